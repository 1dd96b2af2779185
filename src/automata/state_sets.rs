//! The ways that the subset construction holds a set of states: a bitset while the NFA is small,
//! the non-empty pieces of one when it is larger, and a sorted list otherwise.

use std::hash::Hash;

use super::automaton::{Automaton, StateId};
use super::budget::{Budget, Limited};
use super::classes::EPSILON;
use super::run::Stepper;

/// A way to hold sets of an NFA's states, and to find their successors.
pub(super) trait Subsets {
    type Item: Copy + Eq + Hash + Send + Sync + 'static;

    fn encode(&self, states: &[StateId]) -> Vec<Self::Item>;

    fn members(set: &[Self::Item]) -> impl Iterator<Item = StateId>;

    /// Works out the closed successors of `set`, and returns how much work that was.
    fn expand(&mut self, set: &[Self::Item]) -> usize;

    /// One of the successors from the last `expand`.
    fn successor(&self, class: usize) -> &[Self::Item];
}

/// The positions of the set bits of `word`, each plus `base`.
#[inline]
fn ones(mut word: u64, base: u32) -> impl Iterator<Item = u32> {
    std::iter::from_fn(move || {
        let position = (word != 0).then(|| base + word.trailing_zeros());
        word &= word.wrapping_sub(1);
        position
    })
}

/// Sets as bits. A state's closed successors on all classes lie side by side, so expanding a set
/// is one long OR for each member.
pub(super) struct Bitsets {
    words: usize,
    rows: Vec<u64>,
    successors: Vec<u64>,
}

impl Bitsets {
    pub fn new(nfa: &Automaton, budget: &Budget) -> Limited<Self> {
        let words = nfa.state_count().div_ceil(64).max(1);
        let row_length = words * nfa.classes.count();
        budget.reserve(nfa.state_count(), row_length * size_of::<u64>())?;
        let mut bitsets = Self { words, rows: Vec::new(), successors: vec![0; row_length] };
        let mut stepper = Stepper::new(nfa);
        for state in nfa.states() {
            for class in nfa.classes.all() {
                let closed = bitsets.encode(&stepper.step(&[state], class));
                bitsets.rows.extend(closed);
            }
        }
        Ok(bitsets)
    }
}

impl Subsets for Bitsets {
    type Item = u64;

    fn encode(&self, states: &[StateId]) -> Vec<u64> {
        let mut set = vec![0; self.words];
        states.iter().for_each(|&state| set[state as usize / 64] |= 1 << (state % 64));
        set
    }

    fn members(set: &[u64]) -> impl Iterator<Item = StateId> {
        set.iter().zip((0..).step_by(64)).flat_map(|(&word, base)| ones(word, base))
    }

    fn expand(&mut self, set: &[u64]) -> usize {
        self.successors.fill(0);
        let length = self.successors.len();
        Self::members(set).for_each(|state| {
            let row = &self.rows[state as usize * length..][..length];
            self.successors.iter_mut().zip(row).for_each(|(word, more)| *word |= more);
        });
        length * 8
    }

    fn successor(&self, class: usize) -> &[u64] {
        &self.successors[class * self.words..][..self.words]
    }
}

/// Sets as sorted lists.
pub(super) struct Lists<'a> {
    nfa: &'a Automaton,
    stepper: Stepper<'a>,
    successors: Vec<Vec<StateId>>,
}

impl<'a> Lists<'a> {
    pub fn new(nfa: &'a Automaton) -> Self {
        Self { nfa, stepper: Stepper::new(nfa), successors: vec![Vec::new(); nfa.classes.count()] }
    }
}

impl Subsets for Lists<'_> {
    type Item = StateId;

    fn encode(&self, states: &[StateId]) -> Vec<StateId> {
        states.to_vec()
    }

    fn members(set: &[StateId]) -> impl Iterator<Item = StateId> {
        set.iter().copied()
    }

    fn expand(&mut self, set: &[StateId]) -> usize {
        self.successors.iter_mut().for_each(Vec::clear);
        for &state in set {
            for (class, target) in self.nfa.row(state).take_while(|&(label, _)| label != EPSILON) {
                self.successors[class as usize].push(target);
            }
        }
        self.successors.iter_mut().for_each(|successor| self.stepper.close(successor));
        set.len() + self.successors.iter().map(|successor| successor.len() + 1).sum::<usize>()
    }

    fn successor(&self, class: usize) -> &[StateId] {
        &self.successors[class]
    }
}

/// Sets as the non-empty 32-bit pieces of a bitset, each below its index in one `u64`. A move
/// sets bits in a scratch array, so neither repeats nor order cost anything.
pub(super) struct Packed {
    pieces_per_class: usize,
    offsets: Vec<usize>,
    /// For each state, the pieces of `scratch` that its moves reach, and their bits.
    moves: Vec<(u32, u32)>,
    scratch: Vec<u32>,
    successors: Vec<u64>,
    bounds: Vec<usize>,
    /// A bit for each piece of `scratch` that is not empty.
    touched: Vec<u64>,
}

impl Packed {
    /// Past this many states times classes, scanning `touched` for each set costs more than sorting.
    const MAX_SCRATCH_BITS: usize = 1 << 20;

    pub fn new(nfa: &Automaton) -> Option<Self> {
        let pieces_per_class = nfa.state_count().div_ceil(32);
        let pieces = pieces_per_class * nfa.classes.count();
        if pieces * 32 > Self::MAX_SCRATCH_BITS || nfa.has_epsilon_moves() {
            return None;
        }
        let (mut offsets, mut moves) = (vec![0], Vec::<(u32, u32)>::new());
        for state in nfa.states() {
            let first = moves.len();
            for (class, target) in nfa.row(state) {
                let (piece, bit) =
                    (class * pieces_per_class as u32 + target / 32, 1 << (target % 32));
                match moves[first..].last_mut() {
                    Some((last, bits)) if *last == piece => *bits |= bit,
                    _ => moves.push((piece, bit)),
                }
            }
            offsets.push(moves.len());
        }
        let (scratch, touched) = (vec![0; pieces], vec![0; pieces.div_ceil(64)]);
        let bounds = vec![0; nfa.classes.count() + 1];
        Some(Self {
            pieces_per_class,
            offsets,
            moves,
            scratch,
            successors: Vec::new(),
            bounds,
            touched,
        })
    }
}

impl Subsets for Packed {
    type Item = u64;

    fn encode(&self, states: &[StateId]) -> Vec<u64> {
        let pack = |piece: &[StateId]| {
            piece
                .iter()
                .fold(u64::from(piece[0] / 32) << 32, |bits, state| bits | 1 << (state % 32))
        };
        states.chunk_by(|a, b| a / 32 == b / 32).map(pack).collect()
    }

    fn members(set: &[u64]) -> impl Iterator<Item = StateId> {
        set.iter().flat_map(|&piece| ones(piece & 0xffff_ffff, (piece >> 32) as u32 * 32))
    }

    fn expand(&mut self, set: &[u64]) -> usize {
        let mut work = self.touched.len();
        let rows = Self::members(set)
            .map(|state| self.offsets[state as usize]..self.offsets[state as usize + 1]);
        // Once a set has more moves than there are pieces, looking at them all is the cheaper way.
        rows.for_each(|row| {
            work += row.len();
            let row = &self.moves[row];
            row.iter().for_each(|&(piece, bits)| self.scratch[piece as usize] |= bits);
            if work < self.scratch.len() {
                row.iter()
                    .for_each(|&(piece, _)| self.touched[piece as usize / 64] |= 1 << (piece % 64));
            }
        });
        if work >= self.scratch.len() {
            for (touched, pieces) in self.touched.iter_mut().zip(self.scratch.chunks(64)) {
                *touched = pieces
                    .iter()
                    .enumerate()
                    .fold(0, |all, (at, &bits)| all | u64::from(bits != 0) << at);
            }
        }
        self.successors.clear();
        let mut class = 0;
        for (touched, base) in self.touched.iter_mut().zip((0..).step_by(64)) {
            for piece in ones(std::mem::take(touched), base).map(|piece| piece as usize) {
                while piece >= (class + 1) * self.pieces_per_class {
                    class += 1;
                    self.bounds[class] = self.successors.len();
                }
                let index = (piece - class * self.pieces_per_class) as u64;
                self.successors
                    .push(index << 32 | u64::from(std::mem::take(&mut self.scratch[piece])));
            }
        }
        self.bounds[class + 1..].fill(self.successors.len());
        work
    }

    fn successor(&self, class: usize) -> &[u64] {
        &self.successors[self.bounds[class]..self.bounds[class + 1]]
    }
}
