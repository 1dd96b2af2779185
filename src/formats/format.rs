//! Telling a file's format, by its extension or else by its content.

use crate::automata::text::is_digits;

/// A format that automata are both loaded from and saved in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Jflap,
    Mata,
    Att,
    Json,
    /// A transition table, and the byte that is written between its cells.
    Table(u8),
    Script,
    Dot,
}

impl Format {
    pub fn of(extension: &str) -> Option<Self> {
        Some(match extension {
            "jff" | "jflap" => Self::Jflap,
            "mata" => Self::Mata,
            "att" => Self::Att,
            "json" => Self::Json,
            "csv" => Self::Table(b','),
            "tsv" => Self::Table(b'\t'),
            "fa" => Self::Script,
            "dot" | "gv" => Self::Dot,
            _ => return None,
        })
    }

    pub(super) fn of_content(text: &str) -> Option<Self> {
        let lines = text.lines().map(str::trim);
        let lines = lines.filter(|line| !line.is_empty() && !line.starts_with('#')).take(50);
        let first = lines.clone().next()?;
        let starts = |signs: &[&str]| signs.iter().any(|sign| first.starts_with(sign));
        let word = first.split(|c: char| !c.is_alphabetic()).next().unwrap_or("");
        let after_word = first[word.len()..].trim_start();
        let is_numbered = |line: &str| line.split_whitespace().next().is_some_and(is_digits);
        let is_marked = |line: &str| line.contains(['>', '→', '*']);
        let has_cells = |line: &str| line.contains([',', ';', '\t']);
        Some(match &word.to_lowercase()[..] {
            _ if starts(&["<"]) => Self::Jflap,
            _ if starts(&["{"]) => Self::Json,
            _ if starts(&["@"]) => Self::Mata,
            _ if starts(&["//", "/*"]) => Self::Dot,
            "digraph" | "strict" => Self::Dot,
            "graph" if first.contains('{') => Self::Dot,
            "dfa" | "nfa" if after_word.starts_with(['<', '{']) => Self::Script,
            _ if starts(&["let ", "fn ", "set ", "import ", "/", "re\""]) => Self::Script,
            _ if lines.clone().all(is_numbered) => Self::Att,
            "dfa" | "nfa" => Self::Table(b','),
            _ if lines.clone().any(has_cells) && lines.clone().any(is_marked) => Self::Table(b','),
            _ => return None,
        })
    }
}
