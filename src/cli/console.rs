//! Results to standard output, and everything else to standard error.

use std::io::{self, ErrorKind, IsTerminal, Write};

use crate::automata::text::{is_unprintable, push_printable};
use crate::eval::Host;
use crate::eval::show::Printer;
use crate::eval::value::Value;
use crate::render::{diagnostic, json};
use crate::syntax::diagnostic::{Diagnostic, Fallible, Severity};
use crate::syntax::source::Sources;

/// How many rows of an automaton the REPL shows.
const INTERACTIVE_ROWS: usize = 40;

pub struct Console {
    is_json: bool,
    is_interactive: bool,
    /// Whether the last output, if there was any, was a document, which blank lines set apart.
    after_document: Option<bool>,
}

impl Console {
    pub fn new(is_json: bool, is_interactive: bool) -> Self {
        Self { is_json, is_interactive, after_document: None }
    }

    fn write(&mut self, mut text: String, is_document: bool) -> Fallible<()> {
        let before = self.after_document.replace(is_document).filter(|_| !self.is_interactive);
        if before.is_some_and(|was_document| was_document || is_document) {
            text.insert(0, '\n');
        }
        write_line(text)
    }
}

impl Host for Console {
    fn show(&mut self, value: &Value, printer: Printer<'_>) -> Fallible<()> {
        if self.is_json {
            return write_line(json::value(value, printer)?);
        }
        let max_rows = if self.is_interactive { INTERACTIVE_ROWS } else { usize::MAX };
        self.write(
            Printer { max_rows, ..printer }.show(value)?,
            matches!(value, Value::Document(_) | Value::Verdict(_)),
        )
    }

    fn print(&mut self, values: &[Value], printer: Printer<'_>) -> Fallible<()> {
        if self.is_json {
            return values.iter().try_for_each(|value| self.show(value, printer));
        }
        let pieces = values.iter().map(|value| printer.plain(value));
        self.write(pieces.collect::<Result<Vec<_>, _>>()?.join(" "), false)
    }

    fn report(&mut self, diagnostic: &Diagnostic, sources: &Sources) {
        report(diagnostic, sources);
    }
}

pub fn write_line(mut text: String) -> Fallible<()> {
    let mut output = io::stdout().lock();
    let is_control = |c: char| is_unprintable(c) && !matches!(c, '\n' | '\t');
    if text.contains(is_control) && output.is_terminal() {
        for c in std::mem::take(&mut text).chars() {
            if is_control(c) { push_printable(&mut text, c) } else { text.push(c) }
        }
    }
    text.push('\n');
    output.write_all(text.as_bytes()).map_err(|error| match error.kind() {
        ErrorKind::BrokenPipe => Diagnostic::new(Severity::OutputClosed, ""),
        _ => Diagnostic::unplaced(format!("cannot write the output: {error}")),
    })
}

pub fn report(diagnostic: &Diagnostic, sources: &Sources) {
    let text = diagnostic::render(diagnostic, sources, wants_colour(&io::stderr()));
    // There is nowhere left to say that standard error is closed.
    let _ = io::stderr().write_all(text.as_bytes());
}

pub fn wants_colour(stream: &impl IsTerminal) -> bool {
    stream.is_terminal()
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
}
