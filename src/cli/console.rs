//! Results to standard output, and everything else to standard error.

use std::io::{self, ErrorKind, IsTerminal, Write};

use super::progress;
use crate::automata::text::{is_unprintable, push_printable};
use crate::eval::Host;
use crate::eval::show::Printer;
use crate::eval::value::Value;
use crate::render::{diagnostic, json};
use crate::syntax::diagnostic::{Diagnostic, Fallible, Severity};
use crate::syntax::source::Sources;

pub struct Console {
    is_json: bool,
    /// Whether the last output, if there was any, was a document, which blank lines set apart.
    after_document: Option<bool>,
}

impl Console {
    pub fn new(is_json: bool) -> Self {
        Self { is_json, after_document: None }
    }

    fn write(&mut self, mut text: String, is_document: bool) -> Fallible<()> {
        let before = self.after_document.replace(is_document);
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
        self.write(printer.show(value)?, matches!(value, Value::Document(_) | Value::Verdict(_)))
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

pub fn write_line(text: String) -> Fallible<()> {
    let needs_care = text.contains(is_control) && io::stdout().is_terminal();
    write_raw(&(if needs_care { harmless(&text) } else { text } + "\n"))
}

/// Writes text that may hold escape sequences of our own.
pub fn write_raw(text: &str) -> Fallible<()> {
    progress::clear();
    let mut output = io::stdout().lock();
    let written = output.write_all(text.as_bytes()).and_then(|()| output.flush());
    written.map_err(|error| match error.kind() {
        ErrorKind::BrokenPipe => Diagnostic::new(Severity::OutputClosed, ""),
        _ => Diagnostic::unplaced(format!("cannot write the output: {error}")),
    })
}

fn is_control(c: char) -> bool {
    is_unprintable(c) && !matches!(c, '\n' | '\t')
}

/// `text` with whatever could command a terminal spelt out.
pub fn harmless(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        if is_control(c) { push_printable(&mut shown, c) } else { shown.push(c) }
    }
    shown
}

pub fn report(diagnostic: &Diagnostic, sources: &Sources) {
    write_aside(&diagnostic::render(diagnostic, sources, wants_colour(&io::stderr())));
}

/// Writes to standard error.
pub fn write_aside(text: &str) {
    progress::clear();
    // There is nowhere left to say that standard error is closed.
    let _ = io::stderr().write_all(text.as_bytes());
}

/// Whether `stream` is a terminal that understands escape sequences.
pub fn is_capable(stream: &impl IsTerminal) -> bool {
    stream.is_terminal() && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
}

pub fn wants_colour(stream: &impl IsTerminal) -> bool {
    is_capable(stream) && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

/// The columns and rows of the terminal.
pub fn size() -> (usize, usize) {
    terminal_size::terminal_size()
        .map_or((80, 24), |(width, height)| (width.0.into(), height.0.into()))
}
