//! The subset construction.
//!
//! One breadth-first loop serves two ways of holding a set: a bitset while the NFA is small, and
//! a sorted list when it is large. Both number the subsets alike.

use std::hash::Hash;

use super::automaton::{Automaton, StateId};
use super::budget::{Budget, LimitExceeded, Limited};
use super::classes::EPSILON;
use super::name::Name;
use super::names::Names;
use super::pool::Pool;
use super::reshape::complete;
use super::run::Stepper;

/// The largest NFA whose subsets are held as bitsets.
const MAX_BITSET_STATES: usize = 256;

/// Builds the DFA whose states are the ε-closed sets that `automaton` can reach, `∅` included.
///
/// States are numbered in the order a student finds them: breadth first, symbols in order. A DFA
/// comes back completed, with its names.
pub fn determinize(automaton: &Automaton, budget: &Budget) -> Result<Automaton, LimitExceeded> {
    if automaton.is_dfa() {
        return complete(automaton, budget);
    }
    let start = Stepper::new(automaton).closure(&automaton.starts);
    if automaton.state_count() <= MAX_BITSET_STATES {
        explore(automaton, Bitsets::new(automaton, budget)?, [start.clone()], &start, budget)
    } else {
        explore(automaton, Lists::new(automaton), [start.clone()], &start, budget)
    }
}

/// The DFA on every subset of the states, reachable or not, smaller subsets first.
pub fn power_set(automaton: &Automaton, budget: &Budget) -> Result<Automaton, LimitExceeded> {
    let count = automaton.state_count();
    budget.allow_states(2usize.saturating_pow(count.min(64) as u32))?;
    let mut masks: Vec<u64> = (0..1 << count).collect();
    masks.sort_by_key(|mask| (mask.count_ones(), !mask.reverse_bits()));
    let subsets = masks.into_iter().map(|mask| Bitsets::members(&[mask]).collect());
    let start = Stepper::new(automaton).closure(&automaton.starts);
    explore(automaton, Bitsets::new(automaton, budget)?, subsets, &start, budget)
}

/// A way to hold sets of an NFA's states, and to find their successors.
trait Subsets {
    type Item: Copy + Eq + Hash + Send + Sync + 'static;

    fn encode(&self, states: &[StateId]) -> Vec<Self::Item>;

    fn members(set: &[Self::Item]) -> impl Iterator<Item = StateId>;

    /// Works out the closed successors of `set`, and returns how much work that was.
    fn expand(&mut self, set: &[Self::Item]) -> usize;

    /// One of the successors from the last `expand`.
    fn successor(&self, class: usize) -> &[Self::Item];
}

fn explore<S: Subsets>(
    nfa: &Automaton,
    mut subsets: S,
    seeds: impl IntoIterator<Item = Vec<StateId>>,
    start: &[StateId],
    budget: &Budget,
) -> Limited<Automaton> {
    let mut pool = Pool::new();
    for seed in seeds {
        budget.spend(16)?;
        pool.intern(&subsets.encode(&seed));
    }
    let (start, _) = pool.intern(&subsets.encode(start));
    let (mut table, mut accepting) = (Vec::new(), Vec::new());
    while accepting.len() < pool.len() {
        let set = pool.get(accepting.len() as u32);
        accepting.push(S::members(set).any(|state| nfa.is_accepting(state)));
        budget.spend(subsets.expand(set))?;
        for class in 0..nfa.classes.count() {
            table.push(pool.intern(subsets.successor(class)).0);
        }
        budget.allow_states(pool.len())?;
    }
    let (sets, source, members) = (pool.into_slices(), nfa.names.clone(), members_of::<S>);
    let members: fn(&[S::Item]) -> Vec<StateId> = members;
    let names = Names::derived(sets.len(), &[&nfa.names], move |state| {
        Name::set(members(sets.get(state)).into_iter().map(|member| source.get(member)))
    });
    Ok(Automaton::from_table(nfa.classes.clone(), names, start, accepting, table))
}

fn members_of<S: Subsets>(set: &[S::Item]) -> Vec<StateId> {
    S::members(set).collect()
}

/// Sets as bits. A state's closed successors on all classes lie side by side, so expanding a set
/// is one long OR for each member.
struct Bitsets {
    words: usize,
    rows: Vec<u64>,
    successors: Vec<u64>,
}

impl Bitsets {
    fn new(nfa: &Automaton, budget: &Budget) -> Limited<Self> {
        let words = nfa.state_count().div_ceil(64).max(1);
        let row_length = words * nfa.classes.count();
        budget.reserve(nfa.state_count(), row_length * size_of::<u64>())?;
        let mut bitsets = Self { words, rows: Vec::new(), successors: vec![0; row_length] };
        let mut stepper = Stepper::new(nfa);
        for state in nfa.states() {
            for class in nfa.classes.all() {
                let closed = bitsets.encode(&stepper.step(&[state], class));
                bitsets.rows.extend(closed);
            }
        }
        Ok(bitsets)
    }
}

impl Subsets for Bitsets {
    type Item = u64;

    fn encode(&self, states: &[StateId]) -> Vec<u64> {
        let mut set = vec![0; self.words];
        states.iter().for_each(|&state| set[state as usize / 64] |= 1 << (state % 64));
        set
    }

    fn members(set: &[u64]) -> impl Iterator<Item = StateId> {
        set.iter().zip((0..).step_by(64)).flat_map(|(&word, base): (_, StateId)| {
            let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
            rests.take_while(|&rest| rest != 0).map(move |rest| base + rest.trailing_zeros())
        })
    }

    fn expand(&mut self, set: &[u64]) -> usize {
        self.successors.fill(0);
        let length = self.successors.len();
        Self::members(set).for_each(|state| {
            let row = &self.rows[state as usize * length..][..length];
            self.successors.iter_mut().zip(row).for_each(|(word, more)| *word |= more);
        });
        length * 8
    }

    fn successor(&self, class: usize) -> &[u64] {
        &self.successors[class * self.words..][..self.words]
    }
}

/// Sets as sorted lists.
struct Lists<'a> {
    nfa: &'a Automaton,
    stepper: Stepper<'a>,
    successors: Vec<Vec<StateId>>,
}

impl<'a> Lists<'a> {
    fn new(nfa: &'a Automaton) -> Self {
        Self { nfa, stepper: Stepper::new(nfa), successors: vec![Vec::new(); nfa.classes.count()] }
    }
}

impl Subsets for Lists<'_> {
    type Item = StateId;

    fn encode(&self, states: &[StateId]) -> Vec<StateId> {
        states.to_vec()
    }

    fn members(set: &[StateId]) -> impl Iterator<Item = StateId> {
        set.iter().copied()
    }

    fn expand(&mut self, set: &[StateId]) -> usize {
        self.successors.iter_mut().for_each(Vec::clear);
        for &state in set {
            for (class, target) in self.nfa.row(state).take_while(|&(label, _)| label != EPSILON) {
                self.successors[class as usize].push(target);
            }
        }
        self.successors.iter_mut().for_each(|successor| self.stepper.close(successor));
        set.len() + self.successors.iter().map(|successor| successor.len() + 1).sum::<usize>()
    }

    fn successor(&self, class: usize) -> &[StateId] {
        &self.successors[class]
    }
}
