//! The way back from automata and regexes to text that parses to them again.

mod regex;
mod table;

pub use regex::regex_text;
pub use table::{Table, table_literal};

use super::literal::parse_state_names;
use crate::automata::text::{
    has_leading_zero, is_digits, is_tidied, is_word, names_empty_word, only_char, push_printable,
    quoted, spells_empty_word,
};
use crate::automata::{Name, Symbol};

/// Writes the state names of one literal.
pub struct NameWriter {
    /// `00` and `10` may go bare if one such name has a leading zero and no name is a number.
    bare_digits: bool,
}

impl NameWriter {
    pub fn new(names: impl Iterator<Item = Name>) -> Self {
        let (mut has_zero, mut has_number) = (false, false);
        for name in names {
            has_zero |= name.any_part(&|part| matches!(part, Name::Text(t) if has_leading_zero(t)));
            has_number |= name.any_part(&|part| matches!(part, Name::Int(_)));
        }
        Self { bare_digits: has_zero && !has_number }
    }

    pub fn write(&self, name: &Name) -> String {
        name.written(&|text| if self.bare_digits { is_digits(text) } else { is_primed_name(text) })
    }
}

/// Whether `text` is like `{p,q}'`, and reads back as itself without quotes.
fn is_primed_name(text: &str) -> bool {
    text.ends_with('\'')
        && super::parse_term(text).is_some_and(|term| {
            matches!(term.kind, super::literal::ast::TermKind::Primed(..))
                && parse_state_names(&[text]) == [text.into()]
        })
}

/// A symbol as the label of a move.
pub fn symbol_label(symbol: &str) -> String {
    let is_bare =
        is_word(symbol) && !spells_empty_word(symbol) && !names_empty_word(symbol) && symbol != "Σ";
    if is_bare { symbol.into() } else { quoted(symbol) }
}

/// Several symbols as one label: a short list, or else a class and any long symbols.
pub fn symbols_label(symbols: &[Symbol]) -> String {
    let chars: Vec<char> = symbols.iter().filter_map(|symbol| only_char(symbol)).collect();
    let class = (chars.len() > 3).then(|| class_text(&chars));
    let listed = symbols.iter().filter(|symbol| class.is_none() || only_char(symbol).is_none());
    let listed: Vec<String> = listed.map(|symbol| symbol_label(symbol)).collect();
    class.into_iter().chain(listed).collect::<Vec<_>>().join(",")
}

/// Characters, in order, as `[a-fx]`.
fn class_text(chars: &[char]) -> String {
    let mut text = String::from('[');
    for run in chars.chunk_by(|&a, &b| u32::from(a) + 1 == u32::from(b)) {
        match run {
            [first, _, .., last] => {
                push_escaped(&mut text, *first, r"\[]^-,");
                text.push('-');
                push_escaped(&mut text, *last, r"\[]^-,");
            }
            _ => run.iter().for_each(|&c| push_escaped(&mut text, c, r"\[]^-,")),
        }
    }
    text + "]"
}

/// Appends `c`, with a backslash if it is one of `signs` or a space, which would be skipped.
fn push_escaped(text: &mut String, c: char, signs: &str) {
    match c {
        _ if c == ' ' || signs.contains(c) => text.extend(['\\', c]),
        _ if c.is_whitespace() && !c.is_control() || is_tidied(c) => {
            text.extend(c.escape_unicode())
        }
        _ => push_printable(text, c),
    }
}
