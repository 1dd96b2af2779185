//! Constructors that simplify as they build, by the identities of regular algebra.
//!
//! They take and give expressions made of ∅, ε, classes, union, concatenation and star.

#![expect(clippy::mutable_key_type, reason = "an automaton's lazy names are not hashed")]

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Expr, Kind};

/// Inclusion is only tried between expressions of at most this many nodes.
const MAX_COMPARED_NODES: usize = 120;

/// Inclusion is only tried among the members of a union with at most this many.
const MAX_COMPARED_MEMBERS: usize = 24;

fn factors(expr: &Expr) -> &[Expr] {
    match expr.kind() {
        Kind::Concat(parts) => parts,
        Kind::Epsilon => &[],
        _ => std::slice::from_ref(expr),
    }
}

fn members(expr: &Expr) -> &[Expr] {
    match expr.kind() {
        Kind::Union(parts) => parts,
        Kind::Empty => &[],
        _ => std::slice::from_ref(expr),
    }
}

pub(super) fn concat<'a>(parts: impl IntoIterator<Item = &'a Expr>) -> Expr {
    let mut result: Vec<Expr> = Vec::new();
    for factor in parts.into_iter().flat_map(factors) {
        if *factor.kind() == Kind::Empty {
            return Expr::empty();
        }
        let mut factor = factor.clone();
        while let Some(merged) = result.last().and_then(|last| merge_neighbours(last, &factor)) {
            result.pop();
            factor = merged;
        }
        result.push(factor);
    }
    Expr::concat(result)
}

/// One star for two factors in a row, where there is one.
fn merge_neighbours(left: &Expr, right: &Expr) -> Option<Expr> {
    if !left.is_nullable() || !right.is_nullable() {
        return None;
    }
    // r*s = r* when s holds ε and lies within r*.
    for (large, small) in [(left, right), (right, left)] {
        if large.starred().is_some() && is_within(small, large) {
            return Some(large.clone());
        }
    }
    // r*(sr*)* = (r*s)*r* = (r + s)*
    let (r, s) = (left.starred()?, right.starred()?);
    if let Some((_, rest)) = factors(s).split_last().filter(|(last, _)| *last == left) {
        return Some(star(&union([r, &concat(rest)])));
    }
    let (_, rest) = factors(r).split_first().filter(|(first, _)| *first == right)?;
    Some(star(&union([&concat(rest), s])))
}

pub(super) fn star(body: &Expr) -> Expr {
    // Under a star, ε, inner stars and the order of optional factors add nothing.
    let (mut pending, mut kept) = (vec![body], Vec::new());
    while let Some(expr) = pending.pop() {
        match expr.kind() {
            Kind::Empty | Kind::Epsilon => {}
            Kind::Concat(_) if !expr.is_nullable() => kept.push(expr.clone()),
            Kind::OneOf(_) => kept.push(expr.clone()),
            kind => pending.extend(kind.parts().iter().rev()),
        }
    }
    if kept.len() <= MAX_COMPARED_MEMBERS {
        for index in (0..kept.len()).rev() {
            let member = kept.remove(index);
            let others = Expr::union(kept.clone()).star();
            if !is_within(&member, &others) {
                kept.insert(index, without_optional_ends(&member, &others));
            }
        }
    }
    if kept.is_empty() { Expr::epsilon() } else { union(&kept).star() }
}

/// (r + sr*)* = (r + s)*, and (rr*)* = r*: drops end factors that the star gives anyway.
fn without_optional_ends(member: &Expr, others: &Expr) -> Expr {
    let is_spare = |end: &Expr, rest: &[Expr]| {
        let rest = Expr::concat(rest.to_vec());
        end.is_nullable() && is_within(end, &Expr::union(vec![others.clone(), rest]).star())
    };
    let mut parts = factors(member);
    while parts.len() > 1 && member.nodes() <= MAX_COMPARED_NODES {
        parts = match parts {
            [rest @ .., end] if is_spare(end, rest) => rest,
            [end, rest @ ..] if is_spare(end, rest) => rest,
            _ => break,
        };
    }
    Expr::concat(parts.to_vec())
}

pub(super) fn union<'a>(parts: impl IntoIterator<Item = &'a Expr>) -> Expr {
    let mut seen = FxHashSet::default();
    let mut all: Vec<Expr> =
        parts.into_iter().flat_map(members).filter(|m| seen.insert(*m)).cloned().collect();
    loop {
        if all.iter().any(Expr::is_nullable) {
            all.iter_mut().for_each(widen_to_star);
        }
        drop_included(&mut all);
        if !factor_once(&mut all) {
            break;
        }
    }
    merge_classes(&mut all);
    all.sort_by_key(Expr::symbols);
    Expr::union(all)
}

/// Beside ε, rr* and r*r are r*.
fn widen_to_star(member: &mut Expr) {
    let parts = factors(member);
    let ends = [parts.split_last(), parts.split_first()];
    let widened = ends
        .into_iter()
        .flatten()
        .find(|(end, rest)| end.starred().is_some_and(|body| factors(body) == *rest));
    if let Some((end, _)) = widened {
        *member = end.clone();
    }
}

fn drop_included(all: &mut Vec<Expr>) {
    if all.len() <= MAX_COMPARED_MEMBERS {
        for index in (0..all.len()).rev() {
            let member = all.remove(index);
            if !all.iter().any(|other| is_within(&member, other)) {
                all.insert(index, member);
            }
        }
    }
}

fn merge_classes(all: &mut Vec<Expr>) {
    let mut symbols = Vec::new();
    all.retain(|member| match member.kind() {
        Kind::OneOf(more) => {
            symbols.extend_from_slice(more.symbols());
            false
        }
        _ => true,
    });
    if !symbols.is_empty() {
        all.insert(0, Expr::one_of(crate::automata::Alphabet::new(symbols)));
    }
}

/// rs + rt = r(s + t), or the same at the other end, for the group that saves the most.
fn factor_once(all: &mut Vec<Expr>) -> bool {
    let mut groups: FxHashMap<(bool, &Expr), Vec<usize>> = FxHashMap::default();
    for (index, member) in all.iter().enumerate() {
        let parts = factors(member);
        for (at_front, end) in [(true, parts.first()), (false, parts.last())] {
            end.into_iter().for_each(|end| groups.entry((at_front, end)).or_default().push(index));
        }
    }
    let shared_by = |at_front: bool, group: &[usize]| -> &[Expr] {
        let mut shared = factors(&all[group[0]]);
        for other in group[1..].iter().map(|&index| factors(&all[index])) {
            shared = if at_front {
                &shared[..shared.iter().zip(other).take_while(|(a, b)| a == b).count()]
            } else {
                let pairs = shared.iter().rev().zip(other.iter().rev());
                &shared[shared.len() - pairs.take_while(|(a, b)| a == b).count()..]
            };
        }
        shared
    };
    let candidates = groups.into_iter().filter(|(_, group)| group.len() > 1);
    let best = candidates.map(|((at_front, _), group)| {
        let symbols = shared_by(at_front, &group).iter().map(Expr::symbols);
        let saved = symbols.fold(0, usize::saturating_add).saturating_mul(group.len() - 1);
        (saved, at_front, group)
    });
    let Some((_, at_front, group)) = best.max() else { return false };

    let shared = Expr::concat(shared_by(at_front, &group).to_vec());
    let length = factors(&shared).len();
    let rests = group.iter().map(|&index| factors(&all[index])).map(|parts| {
        Expr::concat(
            if at_front { &parts[length..] } else { &parts[..parts.len() - length] }.to_vec(),
        )
    });
    let rest = union(&rests.collect::<Vec<_>>());
    let merged = if at_front { concat([&shared, &rest]) } else { concat([&rest, &shared]) };
    group.iter().rev().for_each(|&index| _ = all.remove(index));
    all.insert(group[0], merged);
    true
}

/// Whether the shapes alone show that `small`'s language lies in `large`'s. False is no verdict.
fn is_within(small: &Expr, large: &Expr) -> bool {
    let affordable = small.nodes().max(large.nodes()) <= MAX_COMPARED_NODES;
    if !affordable {
        return small == large || *small.kind() == Kind::Epsilon && large.is_nullable();
    }
    Inclusion { steps_left: 400 }.holds(small, large)
}

/// The comparison backtracks, so it gives up after a fixed number of steps.
struct Inclusion {
    steps_left: usize,
}

impl Inclusion {
    fn holds(&mut self, small: &Expr, large: &Expr) -> bool {
        if small == large {
            return true;
        }
        if self.steps_left == 0 || small.is_nullable() && !large.is_nullable() {
            return false;
        }
        self.steps_left -= 1;
        match (small.kind(), large.kind(), large.starred()) {
            (Kind::Empty | Kind::Epsilon, ..) => true,
            (Kind::OneOf(few), Kind::OneOf(many), _) => many.includes(few),
            (Kind::Union(parts), ..) => parts.iter().all(|part| self.holds(part, large)),
            (_, Kind::Union(parts), _) => parts.iter().any(|part| self.holds(small, part)),
            (Kind::Repeat { body, .. }, _, Some(_)) => self.holds(body, large),
            (Kind::Concat(parts), _, Some(body)) => {
                parts.iter().all(|part| self.holds(part, large)) || self.holds(small, body)
            }
            (_, _, Some(body)) => self.holds(small, body),
            (_, Kind::Concat(parts), _) => self.in_sequence(factors(small), parts),
            _ => false,
        }
    }

    fn in_sequence(&mut self, small: &[Expr], large: &[Expr]) -> bool {
        let Some((first, rest)) = small.split_first() else {
            return large.iter().all(Expr::is_nullable);
        };
        let Some((host, later)) = large.split_first().filter(|_| self.steps_left > 0) else {
            return false;
        };
        self.steps_left -= 1;
        // A star can take in the next factor too.
        let onward = if host.starred().is_some() { large } else { later };
        self.holds(first, host) && self.in_sequence(rest, onward)
            || host.is_nullable() && self.in_sequence(small, later)
    }
}
