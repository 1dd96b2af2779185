//! A regex as textbook text.

use super::{class_text, push_escaped};
use crate::automata::text::{only_char, quoted};
use crate::automata::{Alphabet, Budget, Limited, Regex, RegexExpr, RegexKind};

const SIGNS: &str = "+|∪·∘•*?^⁺⁰¹²³⁴⁵⁶⁷⁸⁹ελΛϵɛ𝜀𝜖∅Ø⌀Σ∑∨∩∗⋆(){},.\\\"[<]/";

/// How tightly a piece of text holds together.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Union,
    Concat,
    Atom,
}

/// The text that goes between the slashes. A class that equals `sigma` is written `Σ`.
pub fn regex_text(regex: &Regex, sigma: Option<&Alphabet>, budget: &Budget) -> Limited<String> {
    let mut writer = Writer { text: String::new(), after_exponent: false, sigma, budget };
    writer.write(regex.expanded(budget)?.expr(), Binding::Union)?;
    Ok(writer.text)
}

struct Writer<'a> {
    text: String,
    after_exponent: bool,
    sigma: Option<&'a Alphabet>,
    budget: &'a Budget,
}

impl Writer<'_> {
    fn push(&mut self, text: &str) {
        if std::mem::take(&mut self.after_exponent)
            && text.starts_with(|c: char| c.is_ascii_digit())
        {
            self.text.push(' ');
        }
        self.text.push_str(text);
    }

    fn group(
        &mut self,
        needed: bool,
        inside: impl FnOnce(&mut Self) -> Limited<()>,
    ) -> Limited<()> {
        if needed {
            self.push("(");
        }
        inside(self)?;
        if needed {
            self.push(")");
        }
        Ok(())
    }

    fn write(&mut self, expr: &RegexExpr, context: Binding) -> Limited<()> {
        self.budget.spend(4)?;
        match expr.kind() {
            RegexKind::Empty | RegexKind::Embedded(_) => self.push("∅"),
            RegexKind::Epsilon => self.push("ε"),
            RegexKind::OneOf(symbols) => self.one_of(symbols),
            RegexKind::Union(parts) => self.group(context > Binding::Union, |this| {
                parts.iter().enumerate().try_for_each(|(index, part)| {
                    if index > 0 {
                        this.push("+");
                    }
                    this.write(part, Binding::Union)
                })
            })?,
            RegexKind::Concat(parts) => self.group(context > Binding::Concat, |this| {
                parts.iter().try_for_each(|part| this.write(part, Binding::Concat))
            })?,
            RegexKind::Repeat { body, min, max } => self.repeat(body, *min, *max, context)?,
        }
        Ok(())
    }

    fn one_of(&mut self, symbols: &Alphabet) {
        let chars: Option<Vec<char>> = symbols.symbols().iter().map(|s| only_char(s)).collect();
        let text = match (symbols.symbols(), chars) {
            ([symbol], _) => symbol_text(symbol),
            _ if self.sigma == Some(symbols) => "Σ".into(),
            (_, Some(chars)) => class_text(&chars),
            (all, None) => {
                format!("({})", all.iter().map(|s| symbol_text(s)).collect::<Vec<_>>().join("+"))
            }
        };
        self.push(&text);
    }

    fn repeat(
        &mut self,
        body: &RegexExpr,
        min: usize,
        max: Option<usize>,
        context: Binding,
    ) -> Limited<()> {
        let sign = match (min, max) {
            (0, None) => "*",
            (1, None) => "⁺",
            (0, Some(1)) => "?",
            _ if max == Some(min) => {
                &if min < 10 { format!("^{min}") } else { format!("^{{{min}}}") }
            }
            // The textbook has no sign for a range of counts, so it is spelled with those it has.
            _ => {
                let exactly =
                    |part: RegexExpr, n| if n == 1 { part } else { part.repeat(n, Some(n)) };
                let (required, rest) = match max {
                    None => (min - 1, body.clone().repeat(1, None)),
                    Some(max) => (min, exactly(body.clone().repeat(0, Some(1)), max - min)),
                };
                let required = (required > 0).then(|| exactly(body.clone(), required));
                return self.write(
                    &RegexExpr::concat(required.into_iter().chain([rest]).collect()),
                    context,
                );
            }
        };
        self.write(body, Binding::Atom)?;
        self.push(sign);
        self.after_exponent = sign.ends_with(|c: char| c.is_ascii_digit());
        Ok(())
    }
}

fn symbol_text(symbol: &str) -> String {
    let Some(c) = only_char(symbol) else { return quoted(symbol) };
    let mut text = String::new();
    push_escaped(&mut text, c, SIGNS);
    text
}
