//! Ordering a layered layout from top to bottom, by global sifting (Bachmaier and others).
//!
//! Each state and each edge is a block that spans some levels. All blocks share one order, so a
//! long edge is straight. Each block in turn tries every place, and stays where it crosses least.

use crate::automata::{Budget, Limited};

#[derive(Clone, Default)]
pub(super) struct Block {
    pub first: usize,
    pub last: usize,
    /// The blocks that it is joined to on the level before its first, and after its last.
    pub before: Vec<usize>,
    pub after: Vec<usize>,
}

/// Improves `order` until a round gains nothing, or `rounds` are done.
pub(super) fn sift(
    blocks: &[Block],
    order: &mut Vec<usize>,
    rounds: usize,
    budget: &Budget,
) -> Limited<()> {
    let mut rank = vec![0; blocks.len()];
    for _ in 0..rounds {
        let mut has_gained = false;
        for moving in order.clone() {
            budget.spend(4 * blocks.len())?;
            let old_place = order.iter().position(|&block| block == moving).unwrap_or(0);
            order.remove(old_place);
            // The others have odd ranks, which leaves an even one for each place between them.
            order.iter().enumerate().for_each(|(place, &block)| rank[block] = 2 * place + 1);
            let (mut change, mut best, mut at_old_place) = (0, (0, 0), 0);
            for (place, &passed) in order.iter().enumerate() {
                rank[moving] = 2 * place;
                change += swap_change(blocks, &rank, moving, passed);
                best = best.min((change, place + 1));
                at_old_place = if place + 1 == old_place { change } else { at_old_place };
            }
            has_gained |= best.0 < at_old_place;
            order.insert(if best.0 < at_old_place { best.1 } else { old_place }, moving);
        }
        if !has_gained {
            break;
        }
    }
    Ok(())
}

/// How the number of crossings changes when `upper`, just above `lower`, goes below it.
#[inline]
fn swap_change(blocks: &[Block], rank: &[usize], upper: usize, lower: usize) -> i64 {
    let (a, b) = (&blocks[upper], &blocks[lower]);
    let (first, last) = (a.first.max(b.first), a.last.min(b.last));
    if first > last {
        return 0;
    }
    let change = |ours: &[usize], theirs: &[usize]| -> i64 {
        ours.iter()
            .map(|&x| theirs.iter().map(|&y| rank[y].cmp(&rank[x]) as i64).sum::<i64>())
            .sum()
    };
    // Where a block goes on past the levels that the two share, it is joined to itself.
    let (upper, lower) = (&[upper][..], &[lower][..]);
    change(
        if a.first == first { &a.before } else { upper },
        if b.first == first { &b.before } else { lower },
    ) + change(
        if a.last == last { &a.after } else { upper },
        if b.last == last { &b.after } else { lower },
    )
}

pub(super) fn crossings(blocks: &[Block], order: &[usize]) -> usize {
    let mut rank = vec![0; blocks.len()];
    order.iter().enumerate().for_each(|(place, &block)| rank[block] = place);
    let mut gaps = vec![Vec::new(); blocks.iter().map(|block| block.last + 1).max().unwrap_or(0)];
    for (index, block) in blocks.iter().enumerate() {
        gaps[block.first..block.last]
            .iter_mut()
            .for_each(|gap| gap.push((rank[index], rank[index])));
        gaps[block.last].extend(block.after.iter().map(|&next| (rank[index], rank[next])));
    }
    let count = |gap: &Vec<(usize, usize)>| -> usize {
        let turning = gap.iter().filter(|(from, to)| from != to);
        turning
            .map(|a| {
                gap.iter()
                    .filter(|b| (a.0 < b.0 && a.1 > b.1) || (b.0 == b.1 && a.0 > b.0 && a.1 < b.1))
                    .count()
            })
            .sum()
    };
    gaps.iter().map(count).sum()
}
