//! The REPL, driven through a pseudo-terminal.

mod keeping;
mod results;
mod terminal;
mod typing;

/// Words that end in 01.
const NFA: &str = "let M = nfa < start p; accept r; p -0,1-> p -0-> q -1-> r >";

#[track_caller]
fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "no {part:?} in:\n{text}");
}
