"""Prints whether Mata finds one automaton included in another, and the seconds that took.

Only the call of `is_included` is timed, not Python's start or the reading of the files.
"""

import sys
import time

from libmata import alphabets, parser
from libmata.nfa import nfa


def main(left_file: str, right_file: str) -> None:
    alphabet = alphabets.OnTheFlyAlphabet()
    left = parser.from_mata(left_file, alphabet)
    right = parser.from_mata(right_file, alphabet)
    started = time.perf_counter()
    is_included: bool = nfa.is_included(left, right, alphabet)
    print(str(is_included).lower(), time.perf_counter() - started)


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2])
