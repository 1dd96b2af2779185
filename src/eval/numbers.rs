//! Arithmetic on small numbers, which is most of the work of a rule, with no values made on the way.
//!
//! Everything here only reads. It gives `None` for all else, errors and overflow included, and the
//! interpreter then works the expression out in full.

use super::value::Value;
use super::{Frame, Interpreter};
use crate::builtins;
use crate::syntax::ast::{Argument, Expr, ExprKind, Link, Operator, Slot};

impl Interpreter {
    #[inline]
    pub(super) fn quick_chain(
        &mut self,
        first: &Expr,
        links: &[Link],
        frame: Frame<'_>,
    ) -> Option<Value> {
        let (last, links) = links.split_last()?;
        let mut steps = 0;
        let left = self.folded(first, links, frame, &mut steps)?;
        let value = applied(left, last.operator, self.number(&last.operand, frame, &mut steps)?)?;
        self.steps += steps;
        Some(value)
    }

    #[inline]
    fn folded(
        &self,
        first: &Expr,
        links: &[Link],
        frame: Frame<'_>,
        steps: &mut u64,
    ) -> Option<i64> {
        links.iter().try_fold(self.number(first, frame, steps)?, |left, link| {
            arithmetic(left, link.operator, self.number(&link.operand, frame, steps)?)
        })
    }

    /// `steps` gets what the full way would have counted.
    fn number(&self, expr: &Expr, frame: Frame<'_>, steps: &mut u64) -> Option<i64> {
        match &expr.kind {
            ExprKind::Int(number) => number.to_i64(),
            ExprKind::Chain(first, links) => {
                *steps += 1;
                self.folded(first, links, frame, steps)
            }
            ExprKind::Call(callee, arguments) => {
                *steps += 3;
                self.digit(callee, arguments, frame)
            }
            _ => match self.named(expr, frame)? {
                Value::Int(number) => number.to_i64(),
                _ => None,
            },
        }
    }

    /// `int(b)`, which is how a rule reads its symbol.
    fn digit(&self, callee: &Expr, arguments: &[Argument], frame: Frame<'_>) -> Option<i64> {
        let (ExprKind::Variable(function), [argument]) = (&callee.kind, arguments) else {
            return None;
        };
        let is_int = matches!(function.slot.get(), Slot::Builtin(index) if builtins::get(index).name == "int");
        match self.named(&argument.value, frame).filter(|_| is_int)? {
            Value::Text(text) => match *text.as_bytes() {
                [digit @ b'0'..=b'9'] => Some((digit - b'0').into()),
                _ => None,
            },
            _ => None,
        }
    }

    #[inline]
    fn named<'a>(&'a self, expr: &Expr, frame: Frame<'a>) -> Option<&'a Value> {
        let ExprKind::Variable(variable) = &expr.kind else { return None };
        match variable.slot.get() {
            Slot::Local(index) => self.stack.get(frame.base + index),
            Slot::Captured(index) => frame.closure?.captured.get(index),
            Slot::Global(index) => self.globals.get(index)?.as_ref(),
            _ => None,
        }
    }
}

/// The same for operands that have been worked out.
#[inline]
pub(super) fn on_small_numbers(left: &Value, operator: Operator, right: &Value) -> Option<Value> {
    let (Value::Int(left), Value::Int(right)) = (left, right) else { return None };
    applied(left.to_i64()?, operator, right.to_i64()?)
}

#[inline]
fn applied(left: i64, operator: Operator, right: i64) -> Option<Value> {
    Some(Value::Bool(match operator {
        Operator::Equal => left == right,
        Operator::Less => left < right,
        Operator::LessEqual => left <= right,
        _ => return Some(Value::Int(arithmetic(left, operator, right)?.into())),
    }))
}

#[inline]
fn arithmetic(left: i64, operator: Operator, right: i64) -> Option<i64> {
    match operator {
        Operator::Add => left.checked_add(right),
        Operator::Subtract => left.checked_sub(right),
        Operator::Multiply => left.checked_mul(right),
        Operator::Div if right > 0 => Some(left.div_euclid(right)),
        Operator::Mod if right > 0 => Some(left.rem_euclid(right)),
        _ => None,
    }
}
