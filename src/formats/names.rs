//! State names in formats where a name is just a string.

use crate::automata::text::{is_digits, is_unprintable, is_word};
use crate::automata::{Automaton, Budget, Limited, Name, made_distinct};
use crate::syntax::literal::parse_state_names;
use crate::syntax::print::NameWriter;

/// Each state's name as a literal has it, but without quotes that only a literal needs.
pub fn printed(automaton: &Automaton, budget: &Budget) -> Limited<Vec<String>> {
    let writer = NameWriter::new(automaton.states().map(|state| automaton.name(state)));
    let print = |state| budget.spend(64).map(|()| print(&automaton.name(state), &writer));
    automaton.states().map(print).collect()
}

fn print(name: &Name, writer: &NameWriter) -> String {
    match name {
        Name::Text(text) if needs_no_quotes(text) => text.to_string(),
        _ => writer.write(name),
    }
}

/// Whether a text that a literal would quote, such as `my state`, can only be read as itself.
fn needs_no_quotes(text: &str) -> bool {
    !is_word(text)
        && !is_digits(text)
        && !text.is_empty()
        && text.trim() == text
        && !text.starts_with(['"', '(', '{', '∅'])
        && !text.contains(is_unprintable)
        && parse_state_names(&[text]) == [text.into()]
}

/// The way back, for names that anyone may have typed: one is a set, a tuple or a number only if
/// it is written exactly as fa would write that. A repeated name gets a prime.
pub fn read(texts: &[String]) -> Vec<Name> {
    let parsed = parse_state_names(&texts.iter().map(String::as_str).collect::<Vec<_>>());
    let writer = NameWriter::new(parsed.iter().cloned());
    let checked = parsed.into_iter().zip(texts).map(|(name, text)| {
        if print(&name, &writer) == *text { name } else { text.as_str().into() }
    });
    made_distinct(checked.collect())
}
