//! Looking for a word that one automaton accepts and another rejects, without determinising.
//!
//! The search runs over pairs (p, S): a word can lead to the state p on the left, and leads to
//! the set S on the right. A smaller S rejects more, so a pair is skipped when one with the same
//! p and a subset of S is known. That keeps most searches far smaller than the right side's DFA.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::automaton::{Automaton, NO_STATE, StateId};
use super::budget::{Budget, Limited};
use super::classes::{Class, EPSILON};
use super::pool::Pool;
use super::run::Stepper;

pub(super) type SetId = u32;

/// Which word a search should find.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Goal {
    /// Any. Small sets go first, since they rule out the most.
    Any,
    /// A shortest one, if it has at most this many symbols.
    Shortest(usize),
}

/// The subset DFA of an automaton, built as far as it is asked about.
pub(super) struct LazyDfa<'a> {
    automaton: &'a Automaton,
    stepper: Stepper<'a>,
    sets: Pool<StateId>,
    /// For each set, whether it accepts, and a bit for each member modulo 64.
    summaries: Vec<(bool, u64)>,
    successors: FxHashMap<(SetId, Class), SetId>,
}

impl<'a> LazyDfa<'a> {
    pub fn new(automaton: &'a Automaton) -> Self {
        let (stepper, sets) = (Stepper::new(automaton), Pool::new());
        Self { automaton, stepper, sets, summaries: Vec::new(), successors: FxHashMap::default() }
    }

    pub fn start(&mut self) -> SetId {
        let closure = self.stepper.closure(&self.automaton.starts);
        self.intern(closure)
    }

    fn intern(&mut self, mut set: Vec<StateId>) -> SetId {
        // A state with only ε-moves has done its work, and would hide that one set is in another.
        let automaton = self.automaton;
        let reads = |state| automaton.row(state).next().is_some_and(|(label, _)| label != EPSILON);
        set.retain(|&state| automaton.is_accepting(state) || reads(state));
        let (id, is_new) = self.sets.intern(&set);
        if is_new {
            let bits = set.iter().fold(0, |bits, state| bits | 1 << (state % 64));
            self.summaries.push((automaton.any_accepting(&set), bits));
        }
        id
    }

    pub fn step(&mut self, set: SetId, class: Class, budget: &Budget) -> Limited<SetId> {
        if let Some(&next) = self.successors.get(&(set, class)) {
            return Ok(next);
        }
        let next = self.stepper.step(self.sets.get(set), class);
        budget.spend(self.sets.get(set).len() + next.len())?;
        let next = self.intern(next);
        self.successors.insert((set, class), next);
        Ok(next)
    }

    fn is_subset(&self, small: SetId, large: SetId) -> bool {
        if small == large {
            return true;
        }
        if self.summaries[small as usize].1 & !self.summaries[large as usize].1 != 0 {
            return false;
        }
        let mut rest = self.sets.get(large).iter();
        self.sets.get(small).iter().all(|state| rest.find(|&other| other >= state) == Some(state))
    }
}

struct Pair {
    state: StateId,
    set: SetId,
    length: usize,
    came_from: Option<(usize, Class)>,
}

struct Search<'s, 'a> {
    right: &'s mut LazyDfa<'a>,
    goal: Goal,
    pairs: Vec<Pair>,
    by_state: FxHashMap<StateId, Vec<u32>>,
    /// The same pairs by state and last member: a subset of S is filed under a member of S.
    by_member: FxHashMap<(StateId, StateId), Vec<u32>>,
    queue: BinaryHeap<Reverse<(usize, usize)>>,
}

impl Search<'_, '_> {
    /// Whether a known pair, other than the one at `except`, makes `pair` pointless.
    fn is_covered(&self, pair: &Pair, except: usize, budget: &Budget) -> Limited<bool> {
        let mut work = 0;
        let mut any_covers = |known: &Vec<u32>| {
            work += known.len();
            known.iter().any(|&index| {
                let other = &self.pairs[index as usize];
                index as usize != except
                    && (self.goal == Goal::Any || other.length <= pair.length)
                    && self.right.is_subset(other.set, pair.set)
            })
        };
        let members = self.right.sets.get(pair.set);
        let covered = match self.by_state.get(&pair.state) {
            None => false,
            Some(known) if known.len() <= 8 * members.len() => any_covers(known),
            Some(_) => (members.iter().chain(&[NO_STATE]))
                .filter_map(|&member| self.by_member.get(&(pair.state, member)))
                .any(any_covers),
        };
        budget.spend(work).map(|()| covered)
    }

    fn offer(&mut self, pair: Pair, budget: &Budget) -> Limited<()> {
        let index = self.pairs.len();
        if self.is_covered(&pair, index, budget)? {
            return Ok(());
        }
        let members = self.right.sets.get(pair.set);
        let last = members.last().copied().unwrap_or(NO_STATE);
        self.by_state.entry(pair.state).or_default().push(index as u32);
        self.by_member.entry((pair.state, last)).or_default().push(index as u32);
        let rank = if self.goal == Goal::Any { members.len() } else { pair.length };
        self.queue.push(Reverse((rank, index)));
        self.pairs.push(pair);
        budget.allow_states(self.pairs.len())
    }

    fn word_to(&self, index: usize) -> Vec<Class> {
        let back = |&(index, _): &(usize, Class)| self.pairs[index].came_from;
        let steps = std::iter::successors(self.pairs[index].came_from, back);
        let mut word: Vec<Class> =
            steps.map(|(_, label)| label).filter(|&l| l != EPSILON).collect();
        word.reverse();
        word
    }
}

/// A word that `left` accepts from one of `states`, and `right` rejects from `set`.
pub(super) fn find_word(
    (left, states): (&Automaton, &[StateId]),
    (right, set): (&mut LazyDfa<'_>, SetId),
    goal: Goal,
    budget: &Budget,
) -> Limited<Option<Vec<Class>>> {
    let (by_state, by_member, queue) = Default::default();
    let mut search = Search { right, goal, pairs: Vec::new(), by_state, by_member, queue };
    for &state in states {
        search.offer(Pair { state, set, length: 0, came_from: None }, budget)?;
    }
    while let Some(Reverse((_, index))) = search.queue.pop() {
        let Pair { state, set, length, .. } = search.pairs[index];
        if left.is_accepting(state) && !search.right.summaries[set as usize].0 {
            return Ok(Some(search.word_to(index)));
        }
        if search.is_covered(&search.pairs[index], index, budget)? {
            continue;
        }
        for (label, state) in left.row(state) {
            let (set, length) = match label {
                EPSILON => (set, length),
                _ if goal == Goal::Shortest(length) => continue,
                class => (search.right.step(set, class, budget)?, length + 1),
            };
            search.offer(Pair { state, set, length, came_from: Some((index, label)) }, budget)?;
        }
    }
    Ok(None)
}
