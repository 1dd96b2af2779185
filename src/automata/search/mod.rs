//! Finding the words of a language inside a text, in time linear in the text.

use std::ops::Range;

use crate::automata::automaton::{Automaton, StateId};
use crate::automata::budget::{Budget, LimitExceeded, Limited};
use crate::automata::classes::{Class, FOREIGN};
use crate::automata::run::Stepper;

/// The leftmost-longest matches that do not overlap and are not empty, as ranges of characters.
pub fn search(
    automaton: &Automaton,
    text: &str,
    budget: &Budget,
) -> Result<Vec<Range<usize>>, LimitExceeded> {
    // Reading backwards gives the longest match from every start in one pass.
    let mut symbols = automaton.classes.encode(text);
    symbols.reverse();
    let backwards = longest_by_end(&automaton.mirrored(), &symbols, budget)?;
    let mut matches: Vec<Range<usize>> = Vec::new();
    for found in backwards.into_iter().rev() {
        let found = symbols.len() - found.end..symbols.len() - found.start;
        if matches.last().is_none_or(|last| last.end <= found.start) {
            matches.push(found);
        }
    }
    Ok(in_characters(automaton, text, matches))
}

/// For each place where a match that is not empty ends, the longest such match.
pub fn search_overlapping(
    automaton: &Automaton,
    text: &str,
    budget: &Budget,
) -> Result<Vec<Range<usize>>, LimitExceeded> {
    let matches = longest_by_end(automaton, &automaton.classes.encode(text), budget)?;
    Ok(in_characters(automaton, text, matches))
}

fn longest_by_end(nfa: &Automaton, text: &[Class], budget: &Budget) -> Limited<Vec<Range<usize>>> {
    let mut stepper = Stepper::new(nfa);
    let starts = stepper.closure(&nfa.starts);
    let first_steps: Vec<_> = nfa.classes.all().map(|on| stepper.step(&starts, on)).collect();
    // Each live state with the earliest start that reaches it, earliest first.
    let mut live: Vec<(StateId, usize)> = Vec::new();
    let mut last_seen = vec![usize::MAX; nfa.state_count()];
    let mut matches = Vec::new();
    for (at, &class) in text.iter().enumerate() {
        budget.spend(4 * live.len() + 1)?;
        let before = std::mem::take(&mut live);
        if class == FOREIGN {
            continue;
        }
        let mut enter = |states: &[StateId], start: usize| {
            let is_new =
                |state: &&StateId| std::mem::replace(&mut last_seen[**state as usize], at) != at;
            live.extend(states.iter().filter(is_new).map(|&state| (state, start)));
        };
        for group in before.chunk_by(|a, b| a.1 == b.1) {
            let states: Vec<StateId> = group.iter().map(|&(state, _)| state).collect();
            enter(&stepper.step(&states, class), group[0].1);
        }
        enter(&first_steps[class as usize], at);
        let earliest = live.iter().find(|&&(state, _)| nfa.is_accepting(state));
        matches.extend(earliest.map(|&(_, start)| start..at + 1));
    }
    Ok(matches)
}

/// Turns ranges of symbols into ranges of characters, which differ when symbols are long.
fn in_characters(nfa: &Automaton, text: &str, matches: Vec<Range<usize>>) -> Vec<Range<usize>> {
    if !nfa.alphabet().is_spaced() {
        return matches;
    }
    let (mut rest, mut end) = (text, 0);
    let places: Vec<Range<usize>> = (nfa.alphabet().split(text).into_iter())
        .map(|symbol| {
            let gap = rest.find(symbol).unwrap_or(0);
            rest = &rest[gap + symbol.len()..];
            let start = end + gap;
            end = start + symbol.chars().count();
            start..end
        })
        .collect();
    matches.into_iter().map(|found| places[found.start].start..places[found.end - 1].end).collect()
}
