"""Builds the DFA for the binary multiples of a number, breadth first, and prints its size."""

import sys
from collections import deque


def main(divisor: int) -> None:
    moves: dict[int, dict[str, int]] = {0: {}}
    queue = deque([0])
    while queue:
        state = queue.popleft()
        for symbol in "01":
            target = (2 * state + int(symbol)) % divisor
            moves[state][symbol] = target
            if target not in moves:
                moves[target] = {}
                queue.append(target)
    print(len(moves))


if __name__ == "__main__":
    main(int(sys.argv[1]))
