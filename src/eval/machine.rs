//! An automaton as a value: the mathematics, and what is known of where it came from.

use std::ops::Deref;
use std::rc::Rc;

use super::record::Step;
use crate::automata::Automaton;

#[derive(Debug)]
pub struct Machine {
    pub automaton: Automaton,
    /// Whether its alphabet is only the symbols of the regexes and words that it was made from.
    pub is_inferred: bool,
    /// Where a file's author put each state, in pixels from the top left. Empty if nobody did.
    pub positions: Vec<Option<(f64, f64)>>,
    pub origin: Option<Rc<Step>>,
}

impl Machine {
    pub fn new(automaton: Automaton) -> Rc<Self> {
        Self::placed(automaton, Vec::new())
    }

    pub fn placed(automaton: Automaton, positions: Vec<Option<(f64, f64)>>) -> Rc<Self> {
        Rc::new(Self { automaton, is_inferred: false, positions, origin: None })
    }
}

impl Deref for Machine {
    type Target = Automaton;

    #[inline]
    fn deref(&self) -> &Automaton {
        &self.automaton
    }
}
