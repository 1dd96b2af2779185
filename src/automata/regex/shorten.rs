//! The search for a short regex: which automaton to eliminate, and in which order.

use std::collections::BTreeMap;

use super::eliminate::{Generalised, finished};
use super::simplify::{concat, star, union};
use super::{Expr, Kind, Regex, thompson};
use crate::automata::automaton::Automaton;
use crate::automata::budget::{Budget, LimitExceeded, Limited};
use crate::automata::minimize::minimize;
use crate::automata::reshape::trim;

/// Orders are searched for automata of up to this many states; larger ones go greedily.
const MAX_SEARCHED_STATES: usize = 20;

/// About how many eliminations the search of one automaton may try.
const SEARCH_EFFORT: usize = 1_200;

/// A short regex for the language: the best found from the automaton itself, from its minimal
/// DFA, and from the minimal DFA of its reversal read backwards.
pub fn to_regex(automaton: &Automaton, budget: &Budget) -> Result<Regex, LimitExceeded> {
    finished(&shortest_found(automaton, budget)?, automaton.alphabet(), budget)
}

/// A regex for the same language that is no longer.
pub(crate) fn shorten(regex: &Regex, budget: &Budget) -> Limited<Regex> {
    let regex = regex.expanded(budget)?;
    let found = optional(shortest_found(&thompson(&regex, budget)?, budget))?;
    let candidates = simplified(&regex.expr, budget)?.into_iter().chain(found);
    match candidates.min_by_key(length).filter(|best| length(best) <= length(&regex.expr)) {
        Some(best) => finished(&best, &regex.alphabet, budget),
        None => Ok(regex),
    }
}

fn length(expr: &Expr) -> (usize, usize) {
    (expr.symbols(), expr.nodes())
}

/// A route that grows too large is given up; running out of time ends the whole search.
fn optional<T>(attempt: Limited<T>) -> Limited<Option<T>> {
    match attempt {
        Err(stop @ (LimitExceeded::Interrupted | LimitExceeded::Time(_))) => Err(stop),
        attempt => Ok(attempt.ok()),
    }
}

fn shortest_found(automaton: &Automaton, budget: &Budget) -> Limited<Expr> {
    let given = trim(automaton);
    let modest =
        budget.clone().with_max_states(budget.max_states().min(4 * given.state_count() + 64));
    let mut routes = Vec::new();
    routes.extend(optional(minimize(&given, &modest))?.map(|dfa| trim(&dfa)));
    routes.extend(optional(minimize(&given.mirrored(), &modest))?.map(|dfa| trim(&dfa).mirrored()));
    routes.push(given);
    routes.sort_by_key(Automaton::state_count);

    let mut best = best_order(&routes[0], usize::MAX, budget);
    for route in &routes[1..] {
        if route.state_count() > 3 * routes[0].state_count() + MAX_SEARCHED_STATES && best.is_ok() {
            break;
        }
        let bound = optional(best.clone())?.map_or(usize::MAX, |best| best.symbols());
        if let Some(other) = optional(best_order(route, bound, budget))?
            && best.as_ref().map_or(true, |best| length(&other) < length(best))
        {
            best = Ok(other);
        }
    }
    best
}

/// A beam search over the sets of states eliminated so far, against the greedy order. It is
/// skipped when the greedy result is far longer than `to_beat`.
fn best_order(automaton: &Automaton, to_beat: usize, budget: &Budget) -> Limited<Expr> {
    let whole = Generalised::new(automaton);
    let count = whole.remaining().count();
    if automaton.state_count() > MAX_SEARCHED_STATES {
        return whole.eliminate_rest(budget);
    }
    let greedy = whole.clone().eliminate_rest(budget)?;
    if greedy.symbols() > to_beat.saturating_mul(4).min(5_000) {
        return Ok(greedy);
    }
    let width = (2 * SEARCH_EFFORT / (count * count + 1)).max(1);
    let mut beam = vec![(0u32, whole)];
    for _ in 0..count {
        let mut next: BTreeMap<u32, Generalised> = BTreeMap::new();
        for (gone, graph) in &beam {
            for state in graph.remaining() {
                let mut smaller = graph.clone();
                if optional(smaller.eliminate(state, budget))?.is_none() {
                    continue;
                }
                let gone = gone | 1 << state;
                if next.get(&gone).is_none_or(|other| smaller.weight() < other.weight()) {
                    next.insert(gone, smaller);
                }
            }
        }
        beam = next.into_iter().collect();
        beam.sort_by_cached_key(|(_, graph)| graph.weight());
        beam.truncate(width);
    }
    let searched = beam.pop().map(|(_, graph)| graph.eliminate_rest(budget)).transpose()?;
    Ok(searched.filter(|searched| length(searched) < length(&greedy)).unwrap_or(greedy))
}

/// The expression rebuilt by the simplifying constructors, unless it has counted repeats.
fn simplified(expr: &Expr, budget: &Budget) -> Limited<Option<Expr>> {
    budget.spend(64)?;
    let parts = expr.kind().parts().iter().map(|part| simplified(part, budget));
    let Some(parts) = parts.collect::<Limited<Option<Vec<Expr>>>>()? else { return Ok(None) };
    Ok(match expr.kind() {
        Kind::Union(_) => Some(union(&parts)),
        Kind::Concat(_) => Some(concat(&parts)),
        Kind::Repeat { min: 0, max: None, .. } => Some(star(&parts[0])),
        Kind::Repeat { min: 0, max: Some(1), .. } => Some(union([&Expr::epsilon(), &parts[0]])),
        Kind::Repeat { .. } => None,
        _ => Some(expr.clone()),
    })
}
