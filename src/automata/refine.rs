//! Partition refinement: which states of a complete DFA accept the same words.
//!
//! Moore's rounds are the fastest way while each splits many blocks, but a chain needs a round
//! for every state. So once rounds stop paying, Hopcroft's n log n method finishes the job.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::automaton::{Automaton, StateId};
use super::budget::{Budget, Limited};
use super::draft::grouped;

/// How many rounds may fail to add half as many blocks again before Hopcroft's method takes over.
const MAX_SLOW_ROUNDS: usize = 6;

/// A block number, below the number of states, for each state.
pub(super) fn equivalent_states(dfa: &Automaton, budget: &Budget) -> Limited<Vec<u32>> {
    let first = dfa.accepting[0];
    let mut blocks: Vec<u32> = dfa.accepting.iter().map(|&a| u32::from(a != first)).collect();
    let mut count = 1 + usize::from(blocks.contains(&1));
    let mut slow_rounds = 0;
    while count < dfa.state_count() {
        if slow_rounds == MAX_SLOW_ROUNDS {
            return hopcroft(dfa, Partition::new(blocks, count), budget);
        }
        let (refined, refined_count) = moore_round(dfa, &blocks, count, budget)?;
        if refined_count == count {
            break;
        }
        slow_rounds += usize::from(refined_count < count + count / 2);
        (blocks, count) = (refined, refined_count);
    }
    Ok(blocks)
}

/// Separates the states of a block whose moves lead to different blocks.
fn moore_round(
    dfa: &Automaton,
    blocks: &[u32],
    count: usize,
    budget: &Budget,
) -> Limited<(Vec<u32>, usize)> {
    let signature = |state: StateId| {
        std::iter::once(state)
            .chain(dfa.raw_row(state).1.iter().copied())
            .map(|state| blocks[state as usize])
    };
    // A signature that fits in a word is its own key, and then no two need be compared.
    let bits = count.next_power_of_two().trailing_zeros().max(1);
    let is_exact = (dfa.classes.count() + 1) * bits as usize <= 64;
    let key = |state: StateId| match is_exact {
        true => signature(state).fold(0, |key, block| key << bits | u64::from(block)),
        false => signature(state).fold(0, |key, block| FxBuildHasher.hash_one((key, block))),
    };
    // Reading blocks in a loop of its own lets the processor overlap the cache misses.
    let keys: Vec<u64> = dfa.states().map(key).collect();
    let hash = |&(key, ..): &(u64, StateId, u32)| FxBuildHasher.hash_one(key);
    let mut firsts = HashTable::with_capacity((2 * count).min(blocks.len()));
    let mut refined = Vec::with_capacity(blocks.len());
    for (key, state) in keys.into_iter().zip(0..) {
        budget.spend(dfa.classes.count() + 1)?;
        let new = (key, state, firsts.len() as u32);
        let same = |&(other_key, other, _): &(u64, StateId, u32)| {
            other_key == key && (is_exact || signature(other).eq(signature(state)))
        };
        refined.push(firsts.entry(hash(&new), same, hash).or_insert(new).get().2);
    }
    Ok((refined, firsts.len()))
}

fn hopcroft(dfa: &Automaton, mut partition: Partition, budget: &Budget) -> Limited<Vec<u32>> {
    let width = dfa.classes.count();
    budget.reserve(dfa.move_count(), size_of::<(u32, StateId)>())?;
    let moves = dfa.states().flat_map(|from| {
        dfa.raw_row(from).1.iter().zip(0u32..).map(move |(&to, class)| (to as usize, (class, from)))
    });
    let (bounds, incoming) = grouped(dfa.state_count(), moves);

    // Splitting by all the blocks but one also splits by that one, so skip the largest.
    let mut pending: Vec<usize> = (0..partition.spans.len()).collect();
    pending.sort_by_key(|&block| std::cmp::Reverse(partition.members(block).len()));
    pending.remove(0);

    let mut sources = vec![Vec::new(); width];
    let mut classes_seen = Vec::new();
    while let Some(splitter) = pending.pop() {
        for &target in partition.members(splitter) {
            let into = &incoming[bounds[target as usize]..bounds[target as usize + 1]];
            budget.spend(into.len() + 1)?;
            for &(class, source) in into {
                if sources[class as usize].is_empty() {
                    classes_seen.push(class);
                }
                sources[class as usize].push(source);
            }
        }
        for class in classes_seen.drain(..) {
            sources[class as usize].drain(..).for_each(|source| partition.mark(source));
            partition.split_marked(&mut pending);
        }
    }
    Ok(partition.block_of)
}

/// The states in an order where each block is a span, with its marked members first.
struct Partition {
    states: Vec<StateId>,
    position: Vec<u32>,
    block_of: Vec<u32>,
    spans: Vec<Span>,
    touched: Vec<u32>,
}

#[derive(Clone, Copy)]
struct Span {
    start: u32,
    unmarked: u32,
    end: u32,
}

impl Span {
    fn new(start: u32, end: u32) -> Self {
        Self { start, unmarked: start, end }
    }
}

impl Partition {
    fn new(block_of: Vec<u32>, count: usize) -> Self {
        let (bounds, states) = grouped(count, block_of.iter().map(|&b| b as usize).zip(0u32..));
        let mut position = vec![0; states.len()];
        states.iter().zip(0..).for_each(|(&state, at)| position[state as usize] = at);
        let spans = bounds.windows(2).map(|b| Span::new(b[0] as u32, b[1] as u32)).collect();
        Self { states, position, block_of, spans, touched: Vec::new() }
    }

    fn members(&self, block: usize) -> &[StateId] {
        &self.states[self.spans[block].start as usize..self.spans[block].end as usize]
    }

    /// A DFA has one move for each class, so no state is marked twice before a split.
    fn mark(&mut self, state: StateId) {
        let block = self.block_of[state as usize];
        let span = &mut self.spans[block as usize];
        if span.unmarked == span.start {
            self.touched.push(block);
        }
        let (from, to) = (self.position[state as usize], span.unmarked);
        span.unmarked += 1;
        self.position[self.states[to as usize] as usize] = from;
        self.position[state as usize] = to;
        self.states.swap(from as usize, to as usize);
    }

    /// Splits each partly marked block. The smaller part gets a new number, put in `created`.
    fn split_marked(&mut self, created: &mut Vec<usize>) {
        while let Some(block) = self.touched.pop() {
            let Span { start, unmarked, end } = self.spans[block as usize];
            let (marked, rest) = (Span::new(start, unmarked), Span::new(unmarked, end));
            let (smaller, larger) =
                if unmarked - start <= end - unmarked { (marked, rest) } else { (rest, marked) };
            self.spans[block as usize] = larger;
            if smaller.start < smaller.end {
                for at in smaller.start..smaller.end {
                    self.block_of[self.states[at as usize] as usize] = self.spans.len() as u32;
                }
                created.push(self.spans.len());
                self.spans.push(smaller);
            }
        }
    }
}
