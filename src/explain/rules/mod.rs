//! A construction by rule, as the formal definition that a solution needs.

mod moves;
mod states;

use std::rc::Rc;

use super::formula::{Input, Setter, Term, builtin_name};
use super::{Detail, Explainer, Subject, is_same};
use crate::builtins::library;
use crate::document::{Block, Inline, Math};
use crate::eval::rules::Built;
use crate::eval::value::{Closure, Value};
use crate::syntax::ast::{Coercion, Expr, ExprKind, Function, Parameter, Pattern, Shape};
use crate::syntax::diagnostic::{Diagnostic, Fallible};
use crate::syntax::rules::Construction;

/// A longer list of rules is a table in disguise, and is shown as one.
const MAX_RULES: usize = 60;

/// Whether the rules take `parameter` apart as an automaton.
fn is_automaton(parameter: &Parameter, function: &Function) -> bool {
    let is_it =
        |expr: &Expr| expr.as_variable().is_some_and(|name| name.text == parameter.name.text);
    parameter.coercion.is_some()
        || function.body.any(&|expr| match &expr.kind {
            ExprKind::Field(subject, _) => is_it(subject),
            ExprKind::Call(callee, arguments) => {
                matches!(builtin_name(callee), Some("delta" | "delta_star" | "eclose"))
                    && arguments.first().is_some_and(|first| is_it(&first.value))
            }
            _ => false,
        })
}

/// The `let`s that come before the rules, outside the braces and then inside.
fn lets<'c>(
    construction: &'c Construction,
    function: Option<&'c Function>,
) -> Vec<(&'c Pattern, &'c Expr)> {
    let (mut lets, mut body) = (Vec::new(), function.map(|function| &function.body));
    while let Some(ExprKind::Let(pattern, parts)) = body.map(|body| &body.kind) {
        if parts[0].span.end <= construction.opener.start {
            lets.push((pattern, &parts[0]));
        }
        body = Some(&parts[1]);
    }
    lets.extend(construction.lets.iter().map(|(pattern, value)| (pattern, value)));
    lets
}

/// Whether an `alphabet` line only joins the inputs' alphabets.
fn is_inherited(alphabet: &Expr, setter: &Setter<'_>) -> bool {
    match &alphabet.kind {
        ExprKind::Field(subject, field) => {
            &*field.text == "alphabet" && setter.input(subject).is_some()
        }
        ExprKind::Chain(_, links) if links[0].operator == crate::syntax::ast::Operator::Union => {
            alphabet.kind.children().iter().all(|part| is_inherited(part, setter))
        }
        _ => builtin_name(alphabet) == Some("Σ"),
    }
}

impl Explainer<'_> {
    /// `explain` of a function.
    pub(super) fn function(
        &mut self,
        closure: &Rc<Closure>,
        library_name: Option<&str>,
    ) -> Fallible<()> {
        let Some(construction) = closure.function.construction() else {
            return Err(Diagnostic::unplaced("this function is not a construction by rule").help(
                "its body must be `nfa { … }` or `dfa { … }`; otherwise explain a call of it",
            ));
        };
        self.idea(library_name);
        self.definition(construction, Some(closure));
        Ok(())
    }

    /// The comment at the top of a file of the library.
    fn idea(&mut self, library_name: Option<&str>) {
        let source = library_name.and_then(library::source).unwrap_or_default();
        let comment: Vec<&str> =
            source.lines().map_while(|line| line.strip_prefix('#')).map(str::trim).collect();
        let paragraphs = comment.split(|line| line.is_empty()).filter(|lines| !lines.is_empty());
        self.out
            .blocks
            .extend(paragraphs.map(|lines| Block::Paragraph(vec![Inline::Text(lines.join(" "))])));
    }

    /// The general construction, and then what it is applied to.
    pub(super) fn instance(
        &mut self,
        operation: &str,
        operands: &[Subject],
        built: &Built,
    ) -> Fallible<()> {
        self.idea(Some(operation));
        if self.style.detail == Detail::Brief || built.construction.rules.len() > MAX_RULES {
            return Ok(());
        }
        let labels = self.definition(&built.construction, built.closure.as_ref());
        let mut values = Vec::new();
        for (index, (label, value)) in labels.iter().zip(&built.locals).enumerate() {
            let operand = operands.get(index);
            let own = match (value, operand) {
                (Value::Automaton(_), Some(given)) if is_same(&given.value, value) => {
                    given.label.clone()
                }
                (Value::Automaton(machine), Some(given)) => {
                    self.aside(
                        "To fit the construction, we turn $#$ into",
                        &given.label,
                        machine.clone(),
                    )?
                    .label
                }
                (Value::Automaton(machine), None) => {
                    self.aside("For $#$ we have", label, machine.clone())?.label
                }
                (Value::None | Value::Closure(_), _) => continue,
                _ => self.out.value(value)?,
            };
            values.extend((own != *label).then(|| Math::joined([label.clone(), own], '=')));
        }
        if values.is_empty() {
            self.out.say("We build the states that can be reached.", &[]);
        } else {
            self.out.say(
                "We take $#$, and build the states that can be reached.",
                &[&Math::joined(values, ',')],
            );
        }
        Ok(())
    }

    /// Gives what the text calls each parameter.
    fn definition(
        &mut self,
        construction: &Construction,
        closure: Option<&Rc<Closure>>,
    ) -> Vec<Math> {
        let (mut setter, function) =
            (Setter::new(self.interpreter), closure.map(|closure| &*closure.function));
        setter.enter(closure.cloned());
        construction.expressions().for_each(|expr| setter.reserve_symbols(expr));
        construction
            .rules
            .iter()
            .flat_map(|rule| rule.listed())
            .for_each(|(symbol, _)| setter.reserve(symbol));
        let is_map = |expr: &Expr| {
            matches!(
                expr.kind,
                ExprKind::Collection(Shape::Map, _) | ExprKind::Comprehension(Shape::Map, ..)
            )
        };
        setter.indexes_maps = construction.starts.iter().any(|start| start.any(&is_map));
        setter.builds_dfa = construction.is_dfa;
        let labels =
            function.map_or_else(Vec::new, |function| self.parameters(function, &mut setter));

        let lets = lets(construction, function);
        let definitions: Vec<[Math; 2]> =
            lets.iter().map(|(pattern, value)| setter.define(pattern, value)).collect();
        let (start, are_several) = moves::starts(construction, &mut setter);
        let start_letter = if are_several {
            setter.starts_letter().then(Math::sign('′'))
        } else {
            setter.math("@s'", &[])
        };
        let alphabet = self.own_alphabet(construction, &mut setter);
        let sigma = setter.math(if setter.inputs.is_empty() { "Σ" } else { "Σ'" }, &[]);
        let read = if alphabet.is_some() { sigma.clone() } else { Math::sign('Σ') };
        let states = states::infer(construction, &lets, read, &mut setter)
            .unwrap_or_else(|| setter.math("\"the states reachable from\"~#", &[&start_letter]));
        let mut lines = vec![[setter.math("@Q'", &[]), states]];
        let has_tuple = !are_several && (alphabet.is_none() || setter.inputs.is_empty());
        lines.extend(alphabet.map(|symbols| [sigma, symbols]));
        lines.extend([
            [start_letter.clone(), start],
            [setter.math("@F'", &[]), accepting(construction, &mut setter)],
        ]);

        let kind = if construction.is_dfa { "DFA" } else { "NFA" };
        if has_tuple {
            self.out.go_on(&format!("We build the {kind} $@T'$, where"), &[]);
        } else {
            let noun = if are_several { "starts" } else { "start" };
            let lead = format!(
                "We build the {kind} with states $@Q'$, {noun} $#$, accepting states $@F'$ and moves $@d'$, where"
            );
            self.out.go_on(&lead, &[&start_letter]);
        }
        let mut lines: Vec<[Math; 2]> =
            lines.into_iter().map(|[left, right]| [left, self.out.equals([right])]).collect();
        lines.extend(moves::equations(construction, &mut setter));
        self.out.equations(lines);
        if !construction.is_dfa {
            setter.note("There are no other moves.");
        }
        if are_several {
            setter
                .note("For a single start, add a new state with an @e-move to each of the starts.");
        }
        setter.define_terms(definitions, &mut self.out);
        labels
    }

    fn parameters(&mut self, function: &Function, setter: &mut Setter<'_>) -> Vec<Math> {
        let count = function
            .parameters
            .iter()
            .filter(|parameter| is_automaton(parameter, function))
            .count();
        for letter in ["@Q", "@F", "@s"].map(|letter| setter.math(letter, &[]).to_string()) {
            setter.reserve(if count == 1 { &letter } else { "" });
        }
        let (mut labels, mut sentences) = (Vec::new(), Vec::new());
        for parameter in &function.parameters {
            let name = &parameter.name.text;
            labels.push(setter.bind_name(name));
            if !is_automaton(parameter, function) {
                continue;
            }
            let (label, number) = (labels[labels.len() - 1].clone(), setter.inputs.len() + 1);
            let mark = if count == 1 { Math::default() } else { Math::upright(number.to_string()) };
            let asks_for_starts = function.body.any(&|expr| {
                matches!(&expr.kind, ExprKind::Field(subject, field) if &*field.text == "starts" && subject.mentions(name))
            });
            let start = match parameter.coercion {
                Some(Coercion::Dfa) => "@s".into(),
                _ if asks_for_starts => setter.starts_letter().to_string(),
                _ => "@s".into(),
            };
            let kind = match parameter.coercion {
                Some(Coercion::Dfa) => "a DFA",
                Some(Coercion::Nfa) => "an NFA with no @e-moves",
                None => "an automaton",
            };
            let tuple = self.out.notation.tuple_parts().map(|part| match part {
                'Σ' => Math::sign('Σ'),
                's' => setter.marked(&start, &mark),
                _ => setter.marked(&format!("@{part}"), &mark),
            });
            let (tuple, starts) = (Math::tuple(tuple), setter.marked(&start, &mark));
            let more = if start == "@s" { "" } else { ", whose set of starts is $#$" };
            sentences.push(
                self.out
                    .notation
                    .sentence(&format!("Let $# = #$ be {kind}{more}."), &[&label, &tuple, &starts]),
            );
            setter.inputs.push(Input { name: name.clone(), label, mark, kind: parameter.coercion });
        }
        self.out.say("*Construction.*", &[]);
        sentences.into_iter().for_each(|sentence| self.out.append(sentence));
        let others =
            labels.iter().filter(|label| setter.inputs.iter().all(|input| input.label != **label));
        let others = Math::joined(others.cloned(), ',');
        if !others.0.is_empty() {
            self.out.go_on("Let $#$ be given.", &[&others]);
        }
        labels
    }

    /// The alphabet, unless it is the inputs' own.
    fn own_alphabet(&self, construction: &Construction, setter: &mut Setter<'_>) -> Option<Math> {
        let listed = |alphabet: &crate::automata::Alphabet| {
            Math::set([Math::listed_symbols(alphabet.symbols())])
        };
        let mut item = |item: &Expr| match &item.kind {
            ExprKind::Text(text) if construction.alphabet.len() == 1 => {
                listed(&crate::automata::Alphabet::of_chars(text.chars()))
            }
            _ => match setter.term(item) {
                Term { is_set: true, math, .. } => math,
                Term { math, .. } => Math::set([math]),
            },
        };
        let declared = Math::joined(construction.alphabet.iter().map(&mut item), '∪');
        match &construction.alphabet[..] {
            [] if setter.inputs.is_empty() => {
                self.interpreter.settings.alphabet.as_ref().map(listed)
            }
            items if items.iter().all(|item| is_inherited(item, setter)) => None,
            _ => Some(declared),
        }
    }
}

fn accepting(construction: &Construction, setter: &mut Setter<'_>) -> Math {
    let (mut listed, mut sets) = (Vec::new(), Vec::new());
    for rule in construction.rules.iter().filter(|rule| rule.label.is_none()) {
        let scope = setter.scope();
        let state = moves::written(&rule.from, setter);
        let is_constant = setter.scope() == scope;
        match rule.guard.as_ref().map(|guard| setter.term(guard).math) {
            Some(test) => sets.push(setter.math("{# ∈ @Q' : #}", &[&state, &test])),
            None if is_constant => listed.push(state),
            None => sets.push(setter.math("{# ∈ @Q'}", &[&state])),
        }
        setter.leave(scope);
    }
    sets.extend((!listed.is_empty() || sets.is_empty()).then(|| Math::set(listed)));
    Math::joined(sets, '∪')
}
