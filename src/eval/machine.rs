//! An automaton as a value: the mathematics, and what is known of where it came from.

use std::cell::OnceCell;
use std::ops::Deref;
use std::rc::Rc;

use super::interning::StateTable;
use super::record::Step;
use super::rules::Built;
use super::value::Value;
use crate::automata::{Automaton, Budget};
use crate::syntax::diagnostic::Fallible;

#[derive(Debug)]
pub struct Machine {
    pub automaton: Automaton,
    /// Whether its alphabet is only the symbols of the regexes and words that it was made from.
    pub is_inferred: bool,
    /// Where a file's author put each state, in pixels from the top left. Empty if nobody did.
    pub positions: Vec<Option<(f64, f64)>>,
    pub origin: Option<Rc<Step>>,
    pub built: Option<Built>,
    /// Rules ask for the fields and the moves over and over, so their values are kept.
    pub(super) fields: [OnceCell<Value>; 4],
    state_table: OnceCell<StateTable>,
}

impl Machine {
    pub fn new(automaton: Automaton) -> Rc<Self> {
        Rc::new(Self::plain(automaton))
    }

    pub fn placed(automaton: Automaton, positions: Vec<Option<(f64, f64)>>) -> Rc<Self> {
        Rc::new(Self { positions, ..Self::plain(automaton) })
    }

    pub(super) fn by_rule(automaton: Automaton, built: Built) -> Rc<Self> {
        Rc::new(Self { built: Some(built), ..Self::plain(automaton) })
    }

    fn plain(automaton: Automaton) -> Self {
        let (positions, origin, built, fields, state_table) = Default::default();
        Self { automaton, is_inferred: false, positions, origin, built, fields, state_table }
    }

    /// Its states as values.
    pub fn state_table(&self, budget: &Budget) -> Fallible<&StateTable> {
        if let Some(table) = self.state_table.get() {
            return Ok(table);
        }
        let mut table = StateTable::default();
        for state in self.states() {
            budget.spend(32)?;
            table.push(Value::from_name(&self.name(state))?);
        }
        Ok(self.state_table.get_or_init(|| table))
    }
}

impl Deref for Machine {
    type Target = Automaton;

    #[inline]
    fn deref(&self) -> &Automaton {
        &self.automaton
    }
}
