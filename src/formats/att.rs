//! AT&T text, as foma, HFST and OpenFst have it: a line for each move and each accepting state.
//!
//! A state cannot be declared. One that no line would name gets an ε-loop, and a lone ε-loop is
//! read as no more than that.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use super::export::{check_symbols, isolated_states, reserve_moves, with_one_start};
use super::labels::means_epsilon;
use super::{Loaded, on_line, warning};
use crate::automata::text::{is_digits, quoted};
use crate::automata::{Alphabet, Automaton, Budget, Builder, StateId};
use crate::syntax::diagnostic::{Diagnostic, Fallible, abridged, counted};

const EPSILON: &str = "@0@";

/// foma reads lines of about a thousand bytes, and a symbol is written twice on one.
const MAX_SYMBOL: usize = 480;

#[derive(Default)]
struct State<'t> {
    is_accepting: bool,
    /// Each symbol, or the empty text for ε, and its target.
    moves: Vec<(&'t str, u32)>,
}

pub fn read(text: &str, budget: &Budget) -> Fallible<Loaded> {
    // Four fields are two symbols, unless other lines show that the last is a weight.
    let has_one_symbol = text.lines().any(|line| fields(line).len() == 3);
    let mut states: BTreeMap<u32, State<'_>> = BTreeMap::new();
    let mut start = None;
    for (line, number) in text.lines().zip(1..) {
        let fields = fields(line);
        if !fields.is_empty() {
            let source = add_line(&fields, has_one_symbol, &mut states);
            start.get_or_insert(source.map_err(|error| on_line(number, error))?);
        }
        budget.allow_states(states.len())?;
    }
    let start = start.ok_or_else(|| Diagnostic::unplaced("the file is empty"))?;

    let mut builder = Builder::default();
    states.keys().for_each(|&number| _ = builder.state(i64::from(number)));
    let first = builder.state(i64::from(start));
    builder.start(first);
    for ((&number, state), from) in states.iter().zip(0..) {
        if state.is_accepting {
            builder.accept(from);
        }
        for &(symbol, to) in state.moves.iter().filter(|_| state.moves != [("", number)]) {
            budget.spend(16)?;
            let to = builder.state(i64::from(to));
            builder.add_move(from, Some(symbol), to);
        }
    }
    let automaton = builder.finish(budget)?;
    let mut warnings = Vec::new();
    if start != 0 && states.contains_key(&0) {
        warnings.push(
            warning(format!("the start is taken to be {start}, the state of the first line"))
                .note("that is OpenFst's rule; foma always starts in 0"),
        );
    }
    // What foma and fa write for digits has two columns of them, with tabs.
    let symbols = automaton.alphabet().symbols();
    if automaton.alphabet().contains("0")
        && symbols.iter().all(|symbol| is_digits(symbol))
        && !automaton.has_epsilon_moves()
        && (has_one_symbol || !text.contains('\t') || automaton.alphabet().is_spaced())
    {
        warnings.push(
            warning("the label 0 is taken as a symbol, though without a symbol table it is ε")
                .help("if ε is meant, write `<eps>` or `@0@`"),
        );
    }
    Ok(Loaded { warnings, ..Loaded::automaton(automaton, false) })
}

/// Between tabs, as foma writes them, a symbol may be a space or hold one.
fn fields(line: &str) -> Vec<&str> {
    let tabbed: Vec<&str> = line.split('\t').take(8).collect();
    match tabbed[..] {
        [from, to, input, output, ..] if input == output && input.contains(' ') => {
            let symbol = if input == " " { input } else { input.trim_matches(' ') };
            [from.trim(), to.trim(), symbol, symbol]
                .into_iter()
                .chain(tabbed.get(4).copied())
                .collect()
        }
        _ => line.split([' ', '\t']).filter(|field| !field.is_empty()).take(8).collect(),
    }
}

/// Returns the state that the line is about.
fn add_line<'t>(
    fields: &[&'t str],
    has_one_symbol: bool,
    states: &mut BTreeMap<u32, State<'t>>,
) -> Fallible<u32> {
    let source = state_number(fields[0])?;
    let (target, label, weight) = match fields[1..] {
        [] | [_] => {
            states.entry(source).or_default().is_accepting = is_present(fields.get(1).copied())?;
            return Ok(source);
        }
        [target, label] => (target, label, None),
        [target, label, weight] if has_one_symbol => (target, label, Some(weight)),
        [target, input, output] | [target, input, output, _] => {
            if symbol(input)? != symbol(output)? {
                let [input, output] = [input, output].map(|label| quoted(&abridged(label, 20)));
                return Err(Diagnostic::unplaced(format!(
                    "not a finite automaton: a transducer, which reads {input} and writes {output}"
                ))
                .help("keep one side, with OpenFst's `fstproject` or foma's `upper-side net`"));
            }
            (target, input, fields.get(4).copied())
        }
        _ => {
            return Err(Diagnostic::unplaced("this line has more than 5 fields")
                .help("a move is `source target symbol`, and an accepting state stands alone"));
        }
    };
    let (target, symbol) = (state_number(target)?, symbol(label)?);
    states.entry(target).or_default();
    states.entry(source).or_default().moves.extend(is_present(weight)?.then_some((symbol, target)));
    Ok(source)
}

fn state_number(field: &str) -> Fallible<u32> {
    field.parse().map_err(|_| match field {
        "--" => Diagnostic::unplaced("a second automaton starts here")
            .help("put each in a file of its own"),
        _ => Diagnostic::unplaced(format!("`{}` is not a state's number", abridged(field, 20)))
            .help("a move is `source target symbol`, with numbers for the states"),
    })
}

/// In OpenFst's usual weights, 0 is free and infinity is impossible.
fn is_present(weight: Option<&str>) -> Fallible<bool> {
    let Some(weight) = weight else { return Ok(true) };
    match weight.trim().parse::<f64>() {
        Ok(0.0) => Ok(true),
        Ok(f64::INFINITY) => Ok(false),
        _ => Err(Diagnostic::unplaced(format!(
            "`{}` stands where a weight would, and fa has no weighted automata",
            abridged(weight, 20)
        ))
        .help("a move is `source target symbol`; `fstmap --map_type=rmweight` drops weights")),
    }
}

fn is_reserved(label: &str) -> bool {
    label.len() > 2 && label.starts_with('@') && label.ends_with('@')
}

fn symbol(label: &str) -> Fallible<&str> {
    Ok(match label {
        EPSILON | "@_EPSILON_SYMBOL_@" => "",
        "@_SPACE_@" => " ",
        "@_TAB_@" => "\t",
        _ if means_epsilon(label) => "",
        _ if is_reserved(label) => {
            return Err(Diagnostic::unplaced(format!(
                "`{}` is a wildcard or a flag of foma's, which fa does not have",
                abridged(label, 30)
            ))
            .help("in foma, use `close sigma` and `eliminate flags` first"));
        }
        _ => label,
    })
}

fn problem(symbol: &str) -> Option<&'static str> {
    match symbol {
        _ if symbol.contains(char::is_control) => Some("the format has no escapes"),
        _ if symbol != " " && symbol.trim_matches(' ') != symbol => Some("a space is at its end"),
        _ if is_reserved(symbol) || means_epsilon(symbol) => Some("the format reserves it"),
        _ if symbol.len() > MAX_SYMBOL => Some("it is too long for foma"),
        _ => None,
    }
}

/// Four fields with tabs between, starting from state 0, which is the form that all tools share.
pub fn write(
    original: &Automaton,
    warnings: &mut Vec<Diagnostic>,
    budget: &Budget,
) -> Fallible<String> {
    check_symbols(original.alphabet(), "AT&T text", problem)?;
    reserve_moves(original, 32, budget)?;
    let automaton = with_one_start(original, budget)?;
    let start = automaton.starts()[0];
    let number = |state: StateId| if state == start { 0 } else { state + u32::from(state < start) };
    let isolated = isolated_states(&automaton);
    let (mut text, mut used) = (String::new(), BTreeSet::new());
    for from in [start].into_iter().chain(automaton.states().filter(|&state| state != start)) {
        budget.spend(automaton.alphabet().len() + 1)?;
        let mut moves: Vec<_> = automaton.moves_from(from).collect();
        let needs_line =
            from == start && !automaton.is_accepting(from) || isolated.binary_search(&from).is_ok();
        // A real ε-loop that stands alone is written twice, to tell it from a declaration.
        if moves.is_empty() && needs_line || moves == [(None, from)] {
            moves.push((None, from));
        }
        for (symbol, to) in moves {
            used.extend(symbol);
            let symbol = symbol.unwrap_or(EPSILON);
            _ = writeln!(text, "{}\t{}\t{symbol}\t{symbol}", number(from), number(to));
        }
        if automaton.is_accepting(from) {
            _ = writeln!(text, "{}", number(from));
        }
    }
    let unused = original.alphabet().filtered(|symbol| !used.contains(symbol));
    if let Some(first) = unused.symbols().first() {
        let (count, first) = (counted(unused.len(), "symbol"), quoted(first));
        warnings.push(
            warning(format!(
                "AT&T text lists no alphabet, so {count} that no move reads will be lost"
            ))
            .note(format!("the first is {first}"))
            .help("save `dfa(M)`, which has a move on every symbol"),
        );
    }
    if used.iter().any(|symbol| symbol.contains(' ')) {
        warnings.push(
            warning("OpenFst would cut this file's lines at the symbols with spaces")
                .help("give `fstcompile` a tab as its `--fst_field_separator`"),
        );
    }
    Ok(text)
}

pub fn symbol_table(alphabet: &Alphabet) -> Fallible<String> {
    check_symbols(alphabet, "AT&T text", problem)?;
    let symbols = [EPSILON].into_iter().chain(alphabet.symbols().iter().map(|symbol| &**symbol));
    Ok(symbols.enumerate().map(|(number, symbol)| format!("{symbol}\t{number}\n")).collect())
}
