//! The automata that a construction is tried on: all the small ones, the corners where proofs go
//! wrong, random larger ones, and the neighbours of one that fails.

use crate::automata::{Listing, Random, StateId};

/// What one parameter takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A complete DFA.
    Dfa,
    /// An NFA with no ε-moves.
    Nfa,
    NfaWithOneStart,
}

/// The automata of one kind, over `symbols` symbols.
#[derive(Clone, Copy)]
pub struct Family {
    pub kind: Kind,
    pub symbols: usize,
}

/// The digits of `index`, each in its own base.
pub fn digits(mut index: usize, bases: impl Iterator<Item = usize>) -> Vec<usize> {
    let digit = |base: usize| {
        let digit = index % base;
        index /= base;
        digit
    };
    bases.map(digit).collect()
}

impl Family {
    fn choices(self, states: usize) -> impl Iterator<Item = usize> {
        let cells = std::iter::repeat_n(self.per_cell(states), states * self.symbols);
        let starts = if self.kind == Kind::Nfa { states } else { 1 };
        [1 << states, starts].into_iter().chain(cells)
    }

    fn per_cell(self, states: usize) -> usize {
        if self.kind == Kind::Dfa { states } else { 1 << states }
    }

    /// How many have this many states. The starts are always the first states, which loses
    /// nothing but other names.
    pub fn count(self, states: usize) -> usize {
        self.choices(states).fold(1, usize::saturating_mul)
    }

    pub fn nth(self, states: usize, index: usize) -> Listing {
        let digits = digits(index, self.choices(states));
        let members = |set: usize| (0..states).filter(move |state| set >> state & 1 == 1);
        let targets = |state: usize, symbol: usize| match digits[2 + state * self.symbols + symbol]
        {
            target if self.kind == Kind::Dfa => vec![target],
            set => members(set).collect(),
        };
        let listing = self.listing(states, |state| digits[0] >> state & 1 == 1, targets);
        Listing { starts: (0..=digits[1] as StateId).collect(), ..listing }
    }

    fn listing(
        self,
        states: usize,
        accepts: impl FnMut(usize) -> bool,
        mut targets: impl FnMut(usize, usize) -> Vec<usize>,
    ) -> Listing {
        let mut moves = Vec::new();
        for (from, on) in (0..states).flat_map(|from| (0..self.symbols).map(move |on| (from, on))) {
            moves.extend(targets(from, on).iter().map(|&to| (from as u32, on as u32, to as u32)));
        }
        let accepting = (0..states).map(accepts).collect();
        Listing { is_dfa: self.kind == Kind::Dfa, starts: vec![0], accepting, moves }
    }

    pub fn corners(self) -> Vec<Listing> {
        let two = |accepting: [bool; 2], target: fn(usize, usize) -> usize| {
            self.listing(2, |state| accepting[state], |state, symbol| vec![target(state, symbol)])
        };
        let mut corners = vec![
            // ∅ and Σ*.
            self.listing(1, |_| false, |_, _| vec![0]),
            self.listing(1, |_| true, |_, _| vec![0]),
            // {ε}, Σ⁺, and Σ* with a state too many.
            two([true, false], |_, _| 1),
            two([false, true], |_, _| 1),
            two([true, true], |_, _| 1),
            // An accepting state that nothing reaches.
            two([false, true], |state, _| state),
            // A start that is entered again, and accepts or does not.
            two([true, false], |state, _| 1 - state),
            two([false, true], |_, symbol| usize::from(symbol > 0)),
        ];
        if self.kind != Kind::Dfa {
            corners.push(self.listing(1, |_| true, |_, _| vec![]));
        }
        corners
    }

    /// Automata for the languages with the shortest regexes, the plainest first.
    pub fn plain(self) -> Vec<Listing> {
        let word = |word: &[usize]| {
            let next = |read: usize, symbol: usize| match word.get(read) == Some(&symbol) {
                true => vec![read + 1],
                false => vec![word.len() + 1],
            };
            self.listing(word.len() + 2, |read| read == word.len(), next)
        };
        let star = |of: usize| {
            self.listing(2, |state| state == 0, |state, on| vec![state.max(usize::from(on != of))])
        };
        let trivial = |accepts: bool| self.listing(1, |_| accepts, |_, _| vec![0]);
        let (short, long) = ([word(&[]), word(&[0]), word(&[1])], [word(&[0, 0]), word(&[0, 1])]);
        [&[trivial(false)][..], &short, &[star(0), star(1), trivial(true)], &long].concat()
    }

    /// Uniform automata nearly all look alike, so most of these have some shape.
    pub fn random(self, states: usize, random: &mut Random) -> Listing {
        let (shape, last) = (random.below(7), states - 1);
        let mut accepting: Vec<bool> = (0..states).map(|_| random.below(5) < 2).collect();
        accepting[random.below(states)] = true;
        // Over a large alphabet, symbols fall into a few groups that behave alike.
        let group = |symbol| if self.symbols <= 4 { symbol } else { random.below(4) };
        let groups: Vec<usize> = (0..self.symbols).map(group).collect();
        let mut chooser = Random::new(random.next());
        let mut target = |from: usize, is_chosen: bool| match shape {
            // A finite language, and a single path with a dead state.
            0 => (from + 1 + random.below(2)).min(last),
            1 if is_chosen => (from + 1).min(last),
            1 => last,
            // A dead state, an unreachable state, and a long cycle.
            2 if from == last => last,
            3 => random.below(last.max(1)),
            4 if is_chosen => (from + 1) % states,
            _ => random.below(states),
        };
        let mut cells = Vec::new();
        for from in 0..states {
            let chosen = groups.get(chooser.below(groups.len())).copied();
            for group in 0..4 {
                let count = if self.kind == Kind::Dfa { 1 } else { [0, 1, 1, 2][chooser.below(4)] };
                let mut targets: Vec<_> =
                    (0..count).map(|_| target(from, Some(group) == chosen)).collect();
                targets.dedup();
                cells.push(targets);
            }
        }
        if shape <= 2 {
            accepting[last] = false;
            accepting[last.saturating_sub(1)] = true;
        }
        let targets = |from: usize, symbol: usize| cells[4 * from + groups[symbol]].clone();
        let mut listing = self.listing(states, |state| accepting[state], targets);
        if self.kind == Kind::Nfa && states > 1 && random.below(3) == 0 {
            listing.starts.push(1);
        }
        listing
    }
}

/// How much there is to read in it, besides its states.
pub fn clutter(listing: &Listing) -> usize {
    let moves = listing.moves.iter().filter(|(from, _, to)| !listing.is_dfa || from != to).count();
    moves + listing.starts.len() + listing.accepting.iter().filter(|&&accepts| accepts).count()
}

/// Automata with one state fewer, and then those that differ in one place.
pub fn neighbours(listing: &Listing) -> impl Iterator<Item = Listing> + '_ {
    let states = 0..listing.accepting.len() as StateId;
    let pairs = states.clone().rev().flat_map(|gone| {
        (0..listing.accepting.len() as StateId).filter(move |&q| q != gone).map(move |q| (gone, q))
    });
    let changed = |change: &dyn Fn(&mut Listing)| {
        let mut other = listing.clone();
        change(&mut other);
        other
    };
    let flipped =
        states.clone().map(move |state| changed(&|l| l.accepting[state as usize] ^= true));
    let fewer_starts =
        (1..listing.starts.len()).map(move |at| changed(&|l| _ = l.starts.remove(at)));
    let moves = 0..listing.moves.len();
    let removed = moves.clone().filter(|_| !listing.is_dfa);
    let turned = moves.flat_map(move |at| states.clone().map(move |to| (at, to)));
    (pairs.map(|(gone, heir)| without(listing, gone, heir)).chain(flipped).chain(fewer_starts))
        .chain(removed.map(move |at| changed(&|l| _ = l.moves.remove(at))))
        .chain(turned.map(move |(at, to)| changed(&|l| l.moves[at].2 = to)))
}

/// Drops the state `gone`. What led to it leads to `heir`.
fn without(listing: &Listing, gone: StateId, heir: StateId) -> Listing {
    let renamed = |state: StateId| {
        let state = if state == gone { heir } else { state };
        state - StateId::from(state > gone)
    };
    let mut smaller = listing.clone();
    smaller.accepting.remove(gone as usize);
    smaller.moves.retain(|&(from, ..)| from != gone);
    smaller
        .moves
        .iter_mut()
        .for_each(|(from, _, to)| (*from, *to) = (renamed(*from), renamed(*to)));
    smaller.starts.iter_mut().for_each(|start| *start = renamed(*start));
    smaller.moves.sort_unstable();
    smaller.moves.dedup();
    smaller.starts.sort_unstable();
    smaller.starts.dedup();
    smaller
}
