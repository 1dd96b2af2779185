//! Any value as part of a document.

use super::writing::{Writer, kind};
use crate::automata::Automaton;
use crate::document::{Block, Inline, Math, Notation};
use crate::eval::Interpreter;
use crate::eval::show::Printer;
use crate::eval::value::Value;
use crate::syntax::diagnostic::{Diagnostic, Fallible};

/// The most signs in one typeset value, and the most rows in one table.
const MAX_PARTS: usize = 20_000;
const MAX_ROWS: usize = 2_000;

fn too_large(value: &Value) -> Diagnostic {
    Diagnostic::limit(format!("{} of this size is too large for a document", value.kind_name()))
        .help("show its `size` or `len`, or a part of it")
}

pub fn typeset(value: &Value, mut printer: Printer<'_>) -> Fallible<Vec<Block>> {
    printer.notation = value.own_alphabet().into_iter().fold(printer.notation, Notation::beside);
    Ok(match value {
        Value::Document(blocks) => blocks.to_vec(),
        Value::Verdict(verdict) => verdict.report.clone(),
        Value::Automaton(machine) if machine.state_count() > MAX_ROWS => {
            return Err(too_large(value));
        }
        Value::Automaton(machine) => vec![Block::Table(Writer::new(printer).table(machine)?)],
        Value::List(items) | Value::Tuple(items)
            if items
                .iter()
                .any(|item| matches!(item, Value::Automaton(_) | Value::Document(_))) =>
        {
            items.iter().map(|item| typeset(item, printer)).collect::<Fallible<Vec<_>>>()?.concat()
        }
        _ => vec![Block::Equations(vec![[Math::default(), Writer::new(printer).value(value)?]])],
    })
}

pub fn typeset_inline(value: &Value, printer: Printer<'_>) -> Fallible<Inline> {
    Writer::new(printer).value(value).map(Inline::Math)
}

/// The 5-tuple, with δ as a table.
pub fn formal(
    automaton: &Automaton,
    name: Option<&str>,
    interpreter: &Interpreter,
) -> Fallible<Vec<Block>> {
    if automaton.state_count() > MAX_ROWS {
        return Err(too_large(&automaton.clone().into()));
    }
    let mut out = Writer::new(interpreter.printer());
    out.say(
        &format!("$# = @T$ is the {} with", kind(automaton)),
        &[&Math::identifier(name.unwrap_or("M"))],
    );
    let symbols = automaton.alphabet().symbols();
    let alphabet = match symbols.len() {
        0..=12 => Math::set(symbols.iter().map(|symbol| Math::symbol(symbol))),
        _ => Math::set([Math::listed_symbols(symbols)]),
    };
    let mut lines = out.parts(automaton, "");
    lines.insert(1, [Math::sign('Σ'), out.equals([alphabet])]);
    out.equations(lines);
    out.say("and $@d$ given by this table:", &[]);
    out.blocks.push(Block::Table(out.table(automaton)?));
    Ok(out.blocks)
}

impl Writer<'_> {
    /// The states, the start and the accepting states, with `mark` after their letters.
    pub fn parts(&self, automaton: &Automaton, mark: &str) -> Vec<[Math; 2]> {
        let starts = automaton.starts();
        let start = match starts {
            [start] => self.state(automaton, *start),
            _ => self.states(automaton, starts.iter().copied()),
        };
        let in_order = |states: &mut dyn Iterator<Item = u32>| {
            Math::set(states.map(|state| self.state(automaton, state)))
        };
        let parts = [
            ("@Q", in_order(&mut automaton.states())),
            ("@s", start),
            ("@F", in_order(&mut automaton.accepting_states())),
        ];
        let line = |(letter, part): (&str, Math)| match self.math(&format!("{letter}{mark}"), &[]) {
            // Where the start is itself called q₀, "q₀ = q₀" would say nothing.
            letter if letter == part => [letter, self.math("~\"is the start state\"", &[])],
            // A new start called s must not be taken for the old one, whose letter may be s too.
            start if letter == "@s" && !mark.is_empty() && part == self.math("@s", &[]) => {
                [start, self.math("~\"is the state called\"~#", &[&part])]
            }
            _ if letter == "@s" && starts.len() != 1 => {
                [Math::upright("starts"), self.equals([part])]
            }
            letter => [letter, self.equals([part])],
        };
        parts.map(line).into()
    }

    pub fn value(&self, value: &Value) -> Fallible<Math> {
        let all = |items: &[Value]| {
            self.printer.budget.spend(64 * items.len())?;
            if items.len() > MAX_PARTS {
                return Err(too_large(value));
            }
            items.iter().map(|item| self.value(item)).collect::<Fallible<Vec<Math>>>()
        };
        Ok(match value {
            Value::Text(text) if text.len() > MAX_PARTS => return Err(too_large(value)),
            // Nothing tells a state from a word, so only a name like q0 gets a subscript.
            Value::Text(text)
                if text.starts_with('q')
                    && text.len() > 1
                    && text[1..].starts_with(|c: char| c.is_ascii_digit()) =>
            {
                Math::identifier(text)
            }
            Value::Text(text) if text.contains(' ') => Math::upright(text.to_string()),
            Value::Text(text) => {
                self.notation.word(&text.split_inclusive(|_| true).collect::<Vec<_>>())
            }
            Value::Tuple(parts) => Math::tuple(all(parts)?),
            Value::List(items) => Math::joined(all(items)?, ',').between('[', ']'),
            Value::Set(members, _) => Math::set(all(members)?),
            Value::Map(entries) => {
                Math::set(all(entries)?.chunks(2).map(|pair| Math::joined(pair.to_vec(), '↦')))
            }
            Value::Regex(regex) => {
                let regex = regex.regex.expanded(self.printer.budget)?;
                if regex.expr().written_nodes() > MAX_PARTS {
                    return Err(too_large(value));
                }
                self.notation.regex(regex.expr(), self.printer.sigma)
            }
            Value::Int(number) if number.bits() <= 4 * MAX_PARTS as u64 => number
                .to_string()
                .chars()
                .map(|c| if c == '-' { Math::upright("−") } else { Math::upright(c) })
                .collect(),
            _ => Math::upright(value.brief()),
        })
    }
}
