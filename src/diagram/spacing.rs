//! Positions on a line that keep given gaps and pull linked things together, exactly.
//!
//! This linear program is the dual of a minimum-cost flow, and the positions are that flow's
//! potentials. It serves for both the columns and the rows of a layered layout.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

#[derive(Default)]
pub(super) struct Spacing {
    /// Arcs come in pairs, each beside its reverse: the head, the spare capacity and the cost.
    arcs: Vec<(usize, i64, i64)>,
}

impl Spacing {
    fn arc(&mut self, from: usize, to: usize, capacity: i64, cost: i64) {
        self.arcs.extend([(to, capacity, cost), (from, 0, -cost)]);
    }

    /// Requires `later` to be at least `gap` past `earlier`.
    pub fn separate(&mut self, earlier: usize, later: usize, gap: i64) {
        self.arc(earlier, later, i64::MAX / 4, -gap);
    }

    /// Charges `weight` for each unit by which the two are more than `slack` apart.
    pub fn attract(&mut self, one: usize, other: usize, weight: i64, slack: i64) {
        self.arc(one, other, weight, slack);
        self.arc(other, one, weight, slack);
    }

    /// The cheapest positions. `order` lists everything so that each `earlier` comes first.
    pub fn solve(mut self, order: &[usize]) -> Vec<i64> {
        let mut leaving = vec![Vec::new(); order.len()];
        (0..self.arcs.len()).for_each(|arc| leaving[self.arcs[arc ^ 1].0].push(arc));
        let mut position = vec![0; order.len()];
        for &from in order {
            for &(to, _, cost) in
                leaving[from].iter().map(|&arc| &self.arcs[arc]).filter(|arc| arc.1 > i64::MAX / 8)
            {
                position[to] = position[to].max(position[from] - cost);
            }
        }
        // Fill every arc that these positions stretch, and then send the surplus back cheaply.
        let mut surplus = vec![0; order.len()];
        for arc in (0..self.arcs.len()).step_by(2) {
            let ((to, capacity, cost), from) = (self.arcs[arc], self.arcs[arc ^ 1].0);
            if cost + position[to] - position[from] < 0 {
                self.push(arc, capacity, &mut surplus);
            }
        }
        let mut reached: Vec<Option<(i64, usize)>> = vec![None; order.len()];
        for source in 0..order.len() {
            while surplus[source] > 0 {
                let mut queue = BinaryHeap::from([Reverse((0, source, usize::MAX))]);
                let mut settled = Vec::new();
                while let Some(Reverse((distance, at, arc))) = queue.pop() {
                    if reached[at].is_some() {
                        continue;
                    }
                    reached[at] = Some((distance, arc));
                    settled.push((at, distance));
                    if surplus[at] < 0 {
                        break;
                    }
                    for &arc in &leaving[at] {
                        let (to, capacity, cost) = self.arcs[arc];
                        if capacity > 0 && reached[to].is_none() {
                            queue.push(Reverse((
                                distance + cost + position[to] - position[at],
                                to,
                                arc,
                            )));
                        }
                    }
                }
                let (sink, farthest) = settled[settled.len() - 1];
                let into = |at: usize| reached[at].map(|(_, arc)| arc).filter(|_| at != source);
                let path: Vec<usize> =
                    std::iter::successors(into(sink), |&arc| into(self.arcs[arc ^ 1].0)).collect();
                let amount = path
                    .iter()
                    .map(|&arc| self.arcs[arc].1)
                    .fold(surplus[source].min(-surplus[sink]), i64::min);
                path.into_iter().for_each(|arc| self.push(arc, amount, &mut surplus));
                for (at, distance) in settled {
                    position[at] += farthest - distance;
                    reached[at] = None;
                }
            }
        }
        position
    }

    fn push(&mut self, arc: usize, amount: i64, surplus: &mut [i64]) {
        self.arcs[arc].1 -= amount;
        self.arcs[arc ^ 1].1 += amount;
        surplus[self.arcs[arc].0] += amount;
        surplus[self.arcs[arc ^ 1].0] -= amount;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_other_positions_are_cheaper() {
        let mut rng = fastrand::Rng::with_seed(0);
        for _ in 0..200 {
            let mut pair = || (rng.usize(0..2), rng.usize(2..4), rng.i64(0..3), rng.i64(1..5));
            let (gaps, pulls) =
                ([pair(), pair(), (0, 1, 1, 0)], [pair(), pair(), pair(), (2, 3, 0, 1)]);
            let mut spacing = Spacing::default();
            gaps.iter().for_each(|&(a, b, gap, _)| spacing.separate(a, b, gap));
            pulls.iter().for_each(|&(a, b, slack, weight)| spacing.attract(a, b, weight, slack));
            let cost = |at: &[i64]| {
                let total = pulls
                    .iter()
                    .map(|&(a, b, slack, weight)| weight * ((at[a] - at[b]).abs() - slack).max(0));
                gaps.iter().all(|&(a, b, gap, _)| at[b] - at[a] >= gap).then(|| total.sum::<i64>())
            };
            let least =
                (0..1296).filter_map(|n: i64| cost(&[n % 6, n / 6 % 6, n / 36 % 6, n / 216])).min();
            assert_eq!(cost(&spacing.solve(&[0, 1, 2, 3])), least);
        }
    }
}
