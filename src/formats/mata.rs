//! Mata's explicit format: a header, `%` lines, and then `source symbol target` for each move.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::Loaded;
use crate::automata::text::{has_leading_zero, is_digits};
use crate::automata::{Budget, Builder, Int, Name, StateId};
use crate::syntax::diagnostic::{Diagnostic, Fallible, abridged, counted};

#[derive(Default)]
struct Reader<'t> {
    builder: Builder,
    ids: FxHashMap<Cow<'t, str>, StateId>,
    epsilons: Vec<Cow<'t, str>>,
    has_header: bool,
    has_moves: bool,
    declares_alphabet: bool,
}

pub fn read(text: &str, budget: &Budget) -> Fallible<Loaded> {
    let mut reader = Reader::default();
    let mut fields = Vec::new();
    for (line, number) in text.lines().zip(1..) {
        let goes_on = line.ends_with('\\');
        let result = split(line.strip_suffix('\\').unwrap_or(line), &mut fields)
            .and_then(|()| if goes_on { Ok(()) } else { reader.line(&fields) });
        result.map_err(|problem| Diagnostic::unplaced(format!("line {number}: {problem}")))?;
        budget.allow_states(reader.ids.len())?;
        if !goes_on {
            fields.clear();
        }
    }
    reader.line(&fields).map_err(Diagnostic::unplaced)?;
    if !reader.has_header {
        return Err(Diagnostic::unplaced("it has no `@NFA-explicit` header"));
    }
    Ok(Loaded::automaton(reader.builder.into_nfa(), reader.declares_alphabet))
}

/// Adds the fields of a line, up to any comment. A field in quotes may hold spaces.
fn split<'t>(line: &'t str, fields: &mut Vec<Cow<'t, str>>) -> Result<(), String> {
    let mut rest = line.trim_ascii_start();
    while !rest.is_empty() && !rest.starts_with('#') {
        let end = if let Some(quoted) = rest.strip_prefix('"') {
            let length = crate::syntax::token::length_through(quoted, '"')
                .ok_or("a quote is never closed")?;
            fields.push(quoted[..length - 1].replace("\\\"", "\"").into());
            length + 1
        } else {
            let end =
                rest.bytes().position(|byte| byte.is_ascii_whitespace()).unwrap_or(rest.len());
            fields.push(rest[..end].into());
            end
        };
        rest = rest[end..].trim_ascii_start();
    }
    Ok(())
}

impl<'t> Reader<'t> {
    fn state(&mut self, text: Cow<'t, str>) -> StateId {
        if let Some(&id) = self.ids.get(&*text) {
            return id;
        }
        let number = Int::parse(&text, 10).filter(|_| is_digits(&text) && !has_leading_zero(&text));
        let id = self.builder.state(number.map_or_else(|| Name::from(&*text), Name::Int));
        self.ids.insert(text, id);
        id
    }

    fn line(&mut self, fields: &[Cow<'t, str>]) -> Result<(), String> {
        let Some((first, rest)) = fields.split_first() else { return Ok(()) };
        match (&**first, rest) {
            (header, _) if header.starts_with('@') => self.header(header)?,
            _ if !self.has_header => return Err("the file must start with `@NFA-explicit`".into()),
            (key, _) if key.starts_with('%') => self.key(key, rest)?,
            (_, [symbol, to]) => {
                let (from, to) = (self.state(first.clone()), self.state(to.clone()));
                self.builder.add_move(
                    from,
                    (!self.epsilons.contains(symbol)).then_some(symbol),
                    to,
                );
                self.has_moves = true;
            }
            _ => {
                return Err(format!(
                    "a move is `source symbol target`, but this has {}",
                    counted(fields.len(), "field")
                ));
            }
        }
        Ok(())
    }

    fn header(&mut self, header: &str) -> Result<(), String> {
        if std::mem::replace(&mut self.has_header, true) {
            return Err("a second automaton starts here; put each in a file of its own".into());
        }
        match header {
            "@NFA" | "@NFA-explicit" | "@DFA" | "@DFA-explicit" => Ok(()),
            _ => Err(format!(
                "`{}` is not the explicit format, `@NFA-explicit`",
                abridged(header, 30)
            )),
        }
    }

    fn key(&mut self, key: &str, values: &[Cow<'t, str>]) -> Result<(), String> {
        let is_formula = |value: &Cow<'_, str>| {
            value.starts_with(['!', '&', '(']) || value == "true" || value == "false"
        };
        match key {
            "%Initial" | "%Final" if values.iter().any(is_formula) => {
                return Err(format!("`{key}` is a formula here; list the states instead"));
            }
            "%Initial" | "%Final" | "%States" | "%States-enum" => {
                for value in values.iter().filter(|value| *value != "|") {
                    let state = self.state(value.clone());
                    match key {
                        "%Initial" => self.builder.start(state),
                        "%Final" => self.builder.accept(state),
                        _ => {}
                    }
                }
            }
            "%Alphabet" | "%Alphabet-enum" => {
                values.iter().for_each(|symbol| self.builder.add_symbol(symbol));
                self.declares_alphabet = true;
            }
            "%Epsilon" if self.has_moves => {
                return Err("`%Epsilon` must come before the moves".into());
            }
            "%Epsilon" => self.epsilons.extend_from_slice(values),
            _ if key.starts_with("%Alphabet-") || key.starts_with("%States-") || key == "%Name" => {
            }
            _ => return Err(format!("`{}` is not a key that fa knows", abridged(key, 30))),
        }
        Ok(())
    }
}
