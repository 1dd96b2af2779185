//! Minimisation.

use super::automaton::{Automaton, NO_STATE, StateId};
use super::budget::{Budget, LimitExceeded};
use super::names::Names;
use super::refine::equivalent_states;
use super::reshape::{complete, reachable, trim};
use super::subset::determinize;

/// The minimal complete DFA for the language.
///
/// From a DFA, each class of states keeps the name and the place of its first reachable member.
/// From an NFA, the states are `q0`, `q1`, … in breadth-first order.
pub fn minimize(automaton: &Automaton, budget: &Budget) -> Result<Automaton, LimitExceeded> {
    let dfa = if automaton.is_dfa() {
        complete(&reachable(automaton), budget)?
    } else {
        // The subsets' names are not wanted, and dropping them frees the sets.
        determinize(&trim(automaton), budget)?.renumbered()
    };
    let blocks = equivalent_states(&dfa, budget)?;

    // Subsets are found breadth first, so their classes' first members are in that order too.
    let mut number_of_block = vec![NO_STATE; dfa.state_count()];
    let mut first_members = Vec::new();
    for state in dfa.states() {
        let number = &mut number_of_block[blocks[state as usize] as usize];
        if *number == NO_STATE {
            *number = first_members.len() as StateId;
            first_members.push(state);
        }
    }
    let merged = |&state: &StateId| number_of_block[blocks[state as usize] as usize];
    let table = first_members.iter().flat_map(|&state| dfa.raw_row(state).1).map(merged).collect();
    let accepting = first_members.iter().map(|&state| dfa.is_accepting(state)).collect();
    let names = if automaton.is_dfa() {
        dfa.names.pick(first_members)
    } else {
        Names::numbered(first_members.len())
    };
    Ok(Automaton::from_table(dfa.classes.clone(), names, merged(&dfa.starts[0]), accepting, table))
}

/// The first word of each Myhill–Nerode class, in order.
pub fn nerode_classes(
    automaton: &Automaton,
    budget: &Budget,
) -> Result<Vec<String>, LimitExceeded> {
    let dfa = minimize(automaton, budget)?;
    let mut seen = vec![false; dfa.state_count()];
    seen[dfa.starts[0] as usize] = true;
    let mut found = vec![(dfa.starts[0], Vec::new())];
    let mut words = Vec::new();
    while let Some((state, word)) = found.get_mut(words.len()).map(std::mem::take) {
        for (class, target) in dfa.row(state) {
            if !std::mem::replace(&mut seen[target as usize], true) {
                budget.spend(word.len())?;
                found.push((target, [&word[..], &[class]].concat()));
            }
        }
        words.push(dfa.classes.spell(&word));
    }
    Ok(words)
}
