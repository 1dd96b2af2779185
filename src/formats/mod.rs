//! Reading and writing files: text in any common encoding, and automata in other tools' formats.

mod files;
mod jflap;
pub mod json;
mod mata;

use std::path::Path;

pub use files::{cause, read_all, read_text, write_atomically};
pub use jflap::Labels;

use crate::automata::{Automaton, Budget, Regex};
use crate::syntax::diagnostic::{Diagnostic, Fallible};

pub enum Language {
    Automaton(Automaton),
    Regex(Regex),
}

/// What a file holds, and anything in it that its author may not have meant.
pub struct Loaded {
    pub language: Language,
    pub declares_alphabet: bool,
    /// Where the file puts its states, in pixels from the top left.
    pub positions: Vec<Option<(f64, f64)>>,
    pub warnings: Vec<Diagnostic>,
}

impl Loaded {
    fn automaton(automaton: Automaton, declares_alphabet: bool) -> Self {
        Self {
            language: Language::Automaton(automaton),
            declares_alphabet,
            positions: Vec::new(),
            warnings: Vec::new(),
        }
    }
}

/// The extension of `path`, in lower case.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Reads the automaton or regex in a file. Without a known extension, its first sign decides.
pub fn load(path: &Path, labels: Labels, budget: &Budget) -> Fallible<Loaded> {
    let text = read_text(path, budget)?;
    let loaded = match (extension(path).as_str(), text.trim_start().chars().next()) {
        (_, None) => Err(Diagnostic::unplaced("the file is empty")),
        ("jff" | "jflap", _) | (_, Some('<')) => jflap::read(&text, labels, budget),
        ("json", _) | (_, Some('{')) => {
            json::read(&text, budget).map(|read| Loaded::automaton(read, true))
        }
        ("mata", _) | (_, Some('@')) => mata::read(&text, budget),
        ("fa", _) => {
            Err(Diagnostic::unplaced("it is a script").help("bring in its names with `import`"))
        }
        _ => Err(Diagnostic::unplaced("it is in no format that fa knows")
            .help("`load` reads JFLAP (.jff, .jflap), Mata (.mata) and fa's own .json")),
    };
    loaded.map_err(|mut error| {
        error.message = format!("cannot load `{}`: {}", path.display(), error.message);
        error
    })
}
