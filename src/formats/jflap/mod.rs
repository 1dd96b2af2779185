//! JFLAP's XML files: `.jff` from versions 4 to 7, and `.jflap` from version 8.

mod label;
mod schema;

use rustc_hash::FxHashMap;

pub use self::label::Labels;
use self::schema::{Content, Machine};
use super::{Language, Loaded};
use crate::automata::{Automaton, Budget, Builder, Int, Name, StateId, made_distinct};
use crate::syntax::diagnostic::{Diagnostic, Fallible, Severity, abridged};
use crate::syntax::regex::{self, Dialect};

/// A file with many odd labels has one habit, and a few warnings show it.
const MAX_WARNINGS: usize = 5;

pub fn read(text: &str, labels: Labels, budget: &Budget) -> Fallible<Loaded> {
    budget.reserve(text.len(), 16)?;
    let (mut warnings, mut positions) = (Vec::new(), Vec::new());
    let language = match schema::read(text)? {
        Content::Machine(machine) => {
            positions.extend(machine.states.iter().map(|state| state.position));
            Language::Automaton(build(&machine, labels, &mut warnings, budget)?)
        }
        Content::Expression(text) => {
            let text = label::expression(&text, labels, &mut warnings);
            let pattern =
                regex::parse(&text, 0, Dialect::Jflap, &mut warnings).map_err(|error| {
                    Diagnostic::unplaced(&error.message)
                        .note(format!("the regex is `{}`", abridged(&text, 60)))
                })?;
            Language::Regex(pattern.lower(None, &[], budget)?)
        }
    };
    if warnings.len() > MAX_WARNINGS {
        let more = warnings.split_off(MAX_WARNINGS).len();
        warnings.push(Diagnostic::new(Severity::Warning, format!("and {more} more like these")));
    }
    Ok(Loaded { language, declares_alphabet: false, positions, warnings })
}

fn build(
    machine: &Machine,
    labels: Labels,
    warnings: &mut Vec<Diagnostic>,
    budget: &Budget,
) -> Fallible<Automaton> {
    let names = made_distinct(machine.states.iter().map(|state| state.name()).collect());
    let mut builder = Builder::default();
    let mut ids: FxHashMap<&str, StateId> = FxHashMap::default();
    for (state, name) in machine.states.iter().zip(&names) {
        let id = builder.state(name.clone());
        if ids.insert(&state.id, id).is_some() {
            return Err(Diagnostic::unplaced(format!("two states have the id {}", state.id)));
        }
        if state.is_initial {
            builder.start(id);
        }
        if state.is_final {
            builder.accept(id);
        }
    }
    if !machine.states.iter().any(|state| state.is_initial) {
        return Err(Diagnostic::unplaced("it has no initial state")
            .help("in JFLAP, right-click a state and choose Initial"));
    }
    if labels == Labels::Jflap {
        machine
            .alphabet
            .iter()
            .flat_map(|s| s.split_inclusive(|_| true))
            .for_each(|s| builder.add_symbol(s));
    }
    let state = |id: &str| {
        ids.get(id).copied().ok_or_else(|| {
            Diagnostic::unplaced(format!(
                "a transition names the state id `{}`, which no state has",
                abridged(id, 20)
            ))
        })
    };
    let mut inner_states = 0;
    for transition in &machine.transitions {
        let (from, to) = (state(&transition.from)?, state(&transition.to)?);
        let ends = [&names[from as usize], &names[to as usize]];
        for word in label::words(&transition.label, ends, labels, warnings)? {
            // A label of several symbols is a chain through states called (source, n).
            let symbols: Vec<&str> = word.split_inclusive(|_| true).collect();
            let mut at = from;
            for symbol in &symbols[..symbols.len().saturating_sub(1)] {
                inner_states += 1;
                let next = builder.state(Name::Tuple(
                    [ends[0].clone(), Name::Int(Int::from(inner_states))].into(),
                ));
                builder.add_move(std::mem::replace(&mut at, next), Some(symbol), next);
            }
            builder.add_move(at, symbols.last().copied(), to);
            budget.allow_states(builder.names().len())?;
        }
    }
    Ok(builder.finish(budget)?)
}
