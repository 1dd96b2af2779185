//! `set NAME = VALUE`.

use super::Interpreter;
use super::show::Printer;
use super::value::Value;
use crate::automata::{Alphabet, Budget};
use crate::builtins::NOTATIONS;
use crate::syntax::diagnostic::{Diagnostic, Fallible, did_you_mean, listed};

#[derive(Clone, Default)]
pub struct Settings {
    pub alphabet: Option<Alphabet>,
}

impl Settings {
    pub(super) fn printer<'a>(&'a self, budget: &'a Budget) -> Printer<'a> {
        Printer { sigma: self.alphabet.as_ref(), budget, max_rows: usize::MAX }
    }
}

impl Interpreter {
    pub(super) fn set(&mut self, name: &str, value: &Value) -> Fallible<()> {
        match name {
            "alphabet" => {
                self.settings.alphabet = match value {
                    Value::None => None,
                    _ => Some(value.to_alphabet()?),
                };
                if let Value::Text(text) = value
                    && text.len() > 2
                    && text.chars().skip(1).step_by(2).all(|c| c == ',')
                {
                    return Err(Diagnostic::unplaced(
                        "these commas could be separators or symbols",
                    )
                    .help(
                        "write the symbols side by side, as in \"01\", or as a set: {\"0\", \
                         \",\", \"1\"}",
                    ));
                }
            }
            "max_states" => self.budget = self.budget.clone().with_max_states(value.to_size()?),
            "notation" => {
                let notation = value.to_text()?;
                if !NOTATIONS.contains(&&*notation) {
                    let suggestion = did_you_mean(&notation, NOTATIONS);
                    return Err(Diagnostic::unplaced(format!(
                        "there is no notation {}{suggestion}",
                        value.brief()
                    ))
                    .help(format!("the notations are {}", listed(NOTATIONS, "and"))));
                }
            }
            // The title and the author, like the notation, change documents and never results.
            _ => _ = value.to_text()?,
        }
        Ok(())
    }
}
