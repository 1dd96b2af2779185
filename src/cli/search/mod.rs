//! `fa search`.

use clap::{ArgMatches, Command};

use crate::automata::Budget;
use crate::syntax::diagnostic::Severity;

pub fn command() -> Command {
    Command::new("search").about("Search text, as grep -E does")
}

/// `Severity::FailedAssertion` is the outcome when nothing matches.
pub fn run(_arguments: &ArgMatches, _budget: &Budget) -> Option<Severity> {
    Some(Severity::Error)
}
