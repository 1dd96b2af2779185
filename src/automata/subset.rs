//! The subset construction.
//!
//! One breadth-first loop serves every way of holding a set, so all number the subsets alike.

use super::automaton::{Automaton, StateId};
use super::budget::{Budget, LimitExceeded, Limited};
use super::name::Name;
use super::names::Names;
use super::pool::Pool;
use super::reshape::complete;
use super::run::Stepper;
use super::state_sets::{Bitsets, Lists, Packed, Subsets};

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
    } else if let Some(packed) = Packed::new(automaton) {
        explore(automaton, packed, [start.clone()], &start, budget)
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
