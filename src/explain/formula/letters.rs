//! Choosing letters, so that no letter of a formula means two things.

use std::rc::Rc;

use super::{Setter, Term};
use crate::document::Math;
use crate::syntax::ast::{Expr, ExprKind, Pattern};

/// How many names were bound, and how many letters taken.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Scope(usize, usize);

impl Setter<'_> {
    pub fn scope(&self) -> Scope {
        Scope(self.bound.len(), self.taken.len())
    }

    pub fn leave(&mut self, Scope(bound, taken): Scope) {
        self.bound.truncate(bound);
        self.taken.truncate(taken);
    }

    pub fn reserve(&mut self, letter: &str) {
        self.taken.push(letter.into());
    }

    /// Keeps variables from looking like the symbols that `expr` names.
    pub fn reserve_symbols(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Text(text) if text.chars().count() <= 2 => {
                text.split_inclusive(|_| true).for_each(|symbol| self.reserve(symbol))
            }
            kind => kind.children().into_iter().for_each(|child| self.reserve_symbols(child)),
        }
    }

    /// `wanted` if it is free, and else another letter. It is taken until the scope ends.
    pub fn letter(&mut self, wanted: &str) -> Math {
        let others = match wanted {
            "_" => "xyzuv",
            "a" | "b" | "c" | "d" | "e" => "στρκ",
            _ if wanted.starts_with(char::is_uppercase) => "PRSTUV",
            _ => "rtuvmn",
        };
        let primed =
            (1..).map(|count| format!("{}{}", wanted.replace('_', "x"), "'".repeat(count)));
        let is_used = |name: &str| {
            self.taken.iter().any(|used| **used == *name)
                || self.mentioned.iter().any(|(_, label, _)| *label == Math::identifier(name))
        };
        let mut candidates =
            [wanted.to_string()].into_iter().chain(others.chars().map(String::from)).chain(primed);
        let free = candidates.find(|name| name != "_" && !is_used(name)).unwrap_or_default();
        self.reserve(&free);
        Math::identifier(&free)
    }

    pub fn bind_to(&mut self, name: &Rc<str>, term: Term) {
        self.bound.push((name.clone(), term));
    }

    pub fn bind_name(&mut self, name: &Rc<str>) -> Math {
        let letter = self.letter(name);
        self.bind_to(name, Term::atom(letter.clone()));
        letter
    }

    pub(super) fn bind(&mut self, pattern: &Pattern) -> Math {
        match pattern {
            Pattern::Bind(name) => self.bind_name(&name.text),
            Pattern::Tuple(parts, _) => Math::tuple(parts.iter().map(|part| self.bind(part))),
        }
    }
}
