//! Each way of searching, forced in turn, against the definition of a match.

use std::collections::BTreeSet;
use std::ops::Range;

use fastrand::Rng;

use super::filter::Filter;
use super::look::Side;
use super::sets::{CharSet, WORD_CHARACTERS, holds, set_of};
use super::simulation::Simulation;
use super::*;
use crate::automata::Budget;

const LINE_ENDS: LineEnds = LineEnds { at_zero: true, take_return: true };

/// A cache that is emptied at almost every step, one that is at times, and one that never is.
const CACHES: [usize; 3] = [0, 4 << 10, 1 << 24];

/// Characters of every length, then what is no character: a stray byte, a character cut short, one
/// spelled too long, and a surrogate. None of them can run into the one before.
const PIECES: [&[u8]; 15] = [
    b"a",
    b"a",
    b"a",
    b"b",
    b"b",
    b"c",
    b" ",
    b"\r",
    "é".as_bytes(),
    "→".as_bytes(),
    "𝒜".as_bytes(),
    b"\xff",
    b"\xe2\x86",
    b"\xc1\xa1",
    b"\xed\xa0\x80",
];

fn seeds(count: u64) -> impl Iterator<Item = Rng> {
    let factor = std::env::var("EFFORT").map_or(1, |effort| effort.parse().unwrap());
    (0..count * factor).map(Rng::with_seed)
}

fn random_expr(rng: &mut Rng, depth: usize) -> Expr {
    let letter = |rng: &mut Rng| rng.choice("aaaabbbc é→𝒜".chars().collect::<Vec<_>>()).unwrap();
    let parts = |rng: &mut Rng| (0..rng.usize(2..5)).map(|_| random_expr(rng, depth - 1)).collect();
    let looks = [
        Look::LINE_START,
        Look::LINE_END,
        Look::WORD_START,
        Look::WORD_END,
        Look::WORD_EDGE,
        Look::NO_WORD_EDGE,
    ];
    match rng.usize(if depth == 0 { 0..8 } else { 4..20 }) {
        0 => Expr::Look(rng.choice(looks).unwrap()),
        1 => Expr::OneOf(set_of([(letter(rng), letter(rng))])),
        2 => Expr::NoneOf(set_of([(letter(rng), letter(rng))])),
        3 if rng.usize(0..9) == 0 => Expr::OneOf(WORD_CHARACTERS.clone()),
        3 => Expr::NoneOf(CharSet::empty()),
        4..8 => Expr::Text((0..rng.usize(0..4)).map(|_| letter(rng)).collect()),
        8..14 => Expr::Concat(parts(rng)),
        14..16 => Expr::Union(parts(rng)),
        _ => {
            let min = rng.usize(0..3);
            let spread = if rng.usize(0..5) == 0 { 30 } else { 3 };
            let max = rng.bool().then(|| min + rng.usize(0..spread));
            Expr::Repeat(random_expr(rng, depth - 1).into(), min, max)
        }
    }
}

struct Line(Vec<&'static [u8]>);

impl Line {
    fn random(rng: &mut Rng) -> Self {
        let kinds = rng.usize(4..=PIECES.len());
        Self((0..rng.usize(0..16)).map(|_| PIECES[rng.usize(0..kinds)]).collect())
    }

    fn character(&self, at: usize) -> Option<char> {
        str::from_utf8(self.0.get(at)?).ok()?.chars().next()
    }

    fn side(&self, at: Option<usize>) -> Side {
        match at.filter(|&at| at < self.0.len()).map(|at| self.character(at)) {
            None => Side::Edge,
            Some(Some(c)) if c.is_alphabetic() => Side::Word,
            Some(_) => Side::Other,
        }
    }

    /// Where `expr` can end, if it starts at one of `starts`.
    fn ends(&self, expr: &Expr, starts: BTreeSet<usize>) -> BTreeSet<usize> {
        let read = |starts: BTreeSet<usize>, fits: &dyn Fn(char) -> bool| {
            let fitting = starts.into_iter().filter(|&at| self.character(at).is_some_and(fits));
            fitting.map(|at| at + 1).collect()
        };
        let place = |at: usize| Look::between(self.side(at.checked_sub(1)), self.side(Some(at)));
        match expr {
            _ if starts.is_empty() => starts,
            Expr::Text(text) => text.chars().fold(starts, |at, wanted| read(at, &|c| c == wanted)),
            Expr::OneOf(set) => read(starts, &|c| holds(set, c)),
            Expr::NoneOf(set) => read(starts, &|c| !holds(set, c)),
            Expr::Look(look) => starts.into_iter().filter(|&at| look.meets(place(at))).collect(),
            Expr::Concat(parts) => parts.iter().fold(starts, |at, part| self.ends(part, at)),
            Expr::Union(parts) => parts.iter().flat_map(|p| self.ends(p, starts.clone())).collect(),
            Expr::Repeat(body, min, max) => {
                let mut all = (0..*min).fold(starts, |at, _| self.ends(body, at));
                let mut fresh = all.clone();
                for _ in *min..max.unwrap_or(min + self.0.len()) {
                    fresh = &self.ends(body, fresh) - &all;
                    all.extend(&fresh);
                }
                all
            }
        }
    }

    fn has_match(&self, expr: &Expr) -> bool {
        !self.ends(expr, (0..=self.0.len()).collect()).is_empty()
    }

    fn leftmost_longest(&self, expr: &Expr) -> Vec<Range<usize>> {
        let (mut matches, mut start) = (Vec::new(), 0);
        let offset = |at: usize| self.0[..at].concat().len();
        while start < self.0.len() {
            let end = self.ends(expr, [start].into()).pop_last().filter(|&end| end > start);
            matches.extend(end.map(|end| offset(start)..offset(end)));
            start = end.unwrap_or(start + 1);
        }
        matches
    }
}

fn compiled(expr: &Expr, budget: &Budget) -> Pattern {
    let mut compiler = Compiler::new(Letters::Exact, budget);
    compiler.add_expr(expr).unwrap();
    Pattern::new(compiler.finish(Look::ALWAYS, Look::ALWAYS), Some(LINE_ENDS), budget).unwrap()
}

/// A searcher for each size of cache, and one that is bit-parallel if the pattern allows.
fn searchers<'p>(pattern: &'p Pattern, budget: &'p Budget) -> Vec<Searcher<'p>> {
    let mut bit_parallel = Searcher::new(pattern, 1 << 24, budget);
    bit_parallel.detector.give_up_the_dfa();
    CACHES
        .iter()
        .map(|&cache| Searcher::new(pattern, cache, budget))
        .chain([bit_parallel])
        .collect()
}

#[test]
fn every_machine_selects_the_lines_with_a_match() {
    let budget = Budget::default();
    for mut rng in seeds(250) {
        let expr = random_expr(&mut rng, 3);
        let (mut text, mut expected) = (Vec::new(), Vec::new());
        for _ in 0..rng.choice([5, 120]).unwrap() {
            let mut line = Line::random(&mut rng);
            text.extend(line.0.concat());
            line.0.pop_if(|last| *last == b"\r");
            expected.extend(line.has_match(&expr).then_some(text.len()));
            text.push(rng.choice(*b"\n\n\n\0").unwrap());
        }
        if rng.bool() && !LINE_ENDS.holds(text[text.len() - 2]) {
            text.pop();
        }
        let (pattern, mut found) = (compiled(&expr, &budget), Vec::new());
        for mut searcher in searchers(&pattern, &budget) {
            searcher.find_lines(&text, &mut found).unwrap();
            assert_eq!(found, expected, "{expr:?} in {}", text.escape_ascii());
        }
        let mut searcher = Searcher::new(&pattern, 1 << 24, &budget);
        for factor in pattern.factors().chunks(1).take(6) {
            searcher.filter = Filter::choose(factor, &text, f64::INFINITY);
            searcher.find_lines(&text, &mut found).unwrap();
            assert_eq!(found, expected, "filtered {expr:?} in {}", text.escape_ascii());
        }
    }
}

#[test]
fn every_machine_finds_the_leftmost_longest_matches() {
    let budget = Budget::default();
    for mut rng in seeds(400) {
        let expr = random_expr(&mut rng, 3);
        let pattern = compiled(&expr, &budget);
        let mut searchers = searchers(&pattern, &budget);
        for _ in 0..20 {
            let line = Line::random(&mut rng);
            let (text, expected) = (line.0.concat(), line.leftmost_longest(&expr));
            for searcher in &mut searchers {
                let mut cursor = Cursor::at(0);
                let found = std::iter::from_fn(|| searcher.next_match(&text, &mut cursor).unwrap());
                assert_eq!(Vec::from_iter(found), expected, "{expr:?} in {}", text.escape_ascii());
            }
            let (mut simulation, mut doomed) = (Simulation::new(&pattern.nfa, &budget), Vec::new());
            let mut from = |at| simulation.next_match(&text, at, &mut doomed).unwrap();
            let found = std::iter::successors(from(0), |last| from(last.end));
            assert_eq!(Vec::from_iter(found), expected, "{expr:?} in {}", text.escape_ascii());
        }
    }
}

#[test]
fn a_line_read_in_pieces_matches_as_a_whole_one_does() {
    let budget = Budget::default();
    for mut rng in seeds(300) {
        let expr = random_expr(&mut rng, 3);
        let mut pattern = compiled(&expr, &budget);
        pattern.bit_parallel.take_if(|_| rng.bool());
        let mut searcher = Searcher::new(&pattern, rng.choice(CACHES).unwrap(), &budget);
        for _ in 0..20 {
            let line = Line::random(&mut rng);
            let text = line.0.concat();
            let (first, rest) = text.split_at(symbol_start(&text, rng.usize(0..=text.len())));
            let mut long_line = searcher.begin_long_line();
            searcher.read_piece(&mut long_line, first, false).unwrap();
            let found = searcher.read_piece(&mut long_line, rest, true).unwrap();
            assert_eq!(found, line.has_match(&expr), "{expr:?} in {}", text.escape_ascii());
        }
    }
}
