//! A language against a predicate on words.

use super::words::{self, Walker, Word};
use super::{Given, Tester};
use crate::automata::{self, Alphabet, Automaton, EpsilonRemoval};
use crate::eval::value::Value;
use crate::syntax::diagnostic::Fallible;

/// The longer words grow to this length, or to four times the number of states.
const LONG: usize = 100;

#[derive(Debug)]
pub struct Finding {
    pub language: Value,
    /// `None` if two languages were compared exactly.
    pub tried: Option<Tried>,
    pub mismatch: Option<Mismatch>,
}

#[derive(Clone, Debug, Default)]
pub struct Tried {
    pub alphabet: Alphabet,
    /// Every word shorter than this was tried.
    pub all_below: usize,
    pub others: usize,
    pub longest: usize,
    /// A word on which the predicate was given up.
    pub too_slow: Option<String>,
}

#[derive(Clone, Debug)]
pub struct Mismatch {
    pub word: String,
    /// What the definition says of it.
    pub belongs: bool,
}

/// Whether a word belongs, by the definition.
pub(super) type Oracle<'o> = &'o mut dyn FnMut(&mut Tester<'_>, &str) -> Fallible<bool>;

/// An automaton, the definition that it should meet, and how far they have been compared.
pub(super) struct Comparison<'c> {
    automaton: &'c Automaton,
    oracle: Oracle<'c>,
    pub tried: Tried,
    /// The steps that the last word took.
    pub last_cost: u64,
}

impl<'c> Comparison<'c> {
    pub fn new(automaton: &'c Automaton, alphabet: Alphabet, oracle: Oracle<'c>) -> Self {
        Self { automaton, oracle, tried: Tried { alphabet, ..Tried::default() }, last_cost: 0 }
    }

    fn spell(&self, word: &[usize]) -> String {
        self.tried.alphabet.spell(word.iter().copied())
    }

    fn try_word(&mut self, tester: &mut Tester<'_>, word: &[usize]) -> Fallible<Option<Mismatch>> {
        let (word, before) = (self.spell(word), tester.steps());
        let belongs = (self.oracle)(tester, &word)?;
        let is_accepted = tester.interpreter.has_word(self.automaton, &word)?;
        self.last_cost = tester.steps() - before;
        Ok((belongs != is_accepted).then_some(Mismatch { word, belongs }))
    }

    /// Tries words in order while `goes_on` says so of the steps used and the next word.
    pub fn short_words(
        &mut self,
        tester: &mut Tester<'_>,
        goes_on: impl Fn(u64, &[usize]) -> bool,
    ) -> Fallible<Option<Mismatch>> {
        let (start, mut word) = (tester.steps(), Word::new());
        while goes_on(tester.steps() - start, &word) {
            if let Some(mismatch) = self.try_word(tester, &word)? {
                return Ok(Some(mismatch));
            }
            let has_next = words::advance(&mut word, self.tried.alphabet.len());
            self.tried.all_below = word.len();
            if !has_next {
                break;
            }
        }
        Ok(None)
    }

    /// Tries one longer word, unless that takes more than `steps`. A mismatch is shrunk.
    pub fn long_word(
        &mut self,
        tester: &mut Tester<'_>,
        mut word: Word,
        steps: u64,
    ) -> Fallible<Option<Mismatch>> {
        if word.len() < self.tried.all_below {
            return Ok(None);
        }
        let Some(outcome) = tester.optionally(steps, |tester| self.try_word(tester, &word))? else {
            (self.tried.too_slow, self.last_cost) = (Some(self.spell(&word)), steps);
            return Ok(None);
        };
        self.tried.others += 1;
        self.tried.longest = self.tried.longest.max(word.len());
        let Some(mut mismatch) = outcome else { return Ok(None) };
        let end = tester.steps() + 4 * steps;
        loop {
            let mut smaller = None;
            for other in words::simpler(&word) {
                if tester.steps() > end {
                    break;
                }
                let found = tester.optionally(steps, |tester| self.try_word(tester, &other))?;
                if let Some(found) = found.flatten() {
                    smaller = Some((other, found));
                    break;
                }
            }
            let Some(smaller) = smaller else { return Ok(Some(mismatch)) };
            (word, mismatch) = smaller;
        }
    }
}

impl Tester<'_> {
    pub fn verify_language(&mut self, language: &Given, definition: &Given) -> Fallible<Finding> {
        let interpreter = &*self.interpreter;
        if definition.value.is_language() {
            let (ours, theirs) = interpreter.two_automata(&language.value, &definition.value)?;
            let difference = automata::first_difference(&theirs, &ours, &interpreter.budget)?;
            let mismatch = difference.map(|(word, belongs)| Mismatch { word, belongs });
            // The word is written for both alphabets, and its run must read it so.
            let language = match theirs.alphabet().is_spaced() && !ours.alphabet().is_spaced() {
                true => ours.widened(theirs.alphabet(), &interpreter.budget)?.into(),
                false => language.value.clone(),
            };
            return Ok(Finding { language, tried: None, mismatch });
        }
        let automaton =
            interpreter.automaton(&language.value).map_err(|e| e.or_at(language.span))?;
        let automaton = automaton.widened(&interpreter.set_alphabet(), &interpreter.budget)?;
        let oracle = &mut |tester: &mut Tester<'_>, word: &str| tester.ask_word(definition, word);
        let (tried, mismatch) = self.compare(&automaton, oracle, self.work)?;
        Ok(Finding { language: language.value.clone(), tried: Some(tried), mismatch })
    }

    /// Tries every short word, and then longer ones, for `work` steps.
    pub(super) fn compare(
        &mut self,
        automaton: &Automaton,
        oracle: Oracle<'_>,
        work: u64,
    ) -> Fallible<(Tried, Option<Mismatch>)> {
        let minimal = self.optionally(work, |tester| {
            Ok(automata::minimize(automaton, &tester.interpreter.budget)?)
        })?;
        let automaton = minimal.as_ref().unwrap_or(automaton);
        let alphabet = automaton.alphabet().clone();
        let mut comparison = Comparison::new(automaton, alphabet, oracle);
        let mut mismatch =
            comparison.short_words(self, |used, word| used < work / 2 || word.is_empty())?;
        if mismatch.is_none() && automaton.alphabet().len() > 0 {
            mismatch = self.long_words(automaton, &mut comparison, work / 2)?;
        }
        Ok((comparison.tried, mismatch))
    }

    /// The length only grows slowly, since a definition may take exponential time.
    fn long_words(
        &mut self,
        automaton: &Automaton,
        comparison: &mut Comparison<'_>,
        work: u64,
    ) -> Fallible<Option<Mismatch>> {
        let (end, symbols) = (self.steps() + work, automaton.alphabet().len());
        let budget = &self.interpreter.budget;
        let (inside, outside) = if automaton.is_dfa() && automaton.is_complete() {
            (automaton.clone(), Some(Walker::new(automata::complement(automaton, budget)?)))
        } else {
            (automata::remove_epsilon(automaton, EpsilonRemoval::Before, budget)?, None)
        };
        let inside = Walker::new(inside);
        let cover = inside.cover((work / 400) as usize, &mut self.random);
        let mut length = comparison.tried.all_below;
        let mut ceiling = LONG.max(4 * automaton.state_count().min(2_000)).max(2 * length);
        let mut pending = cover.clone();
        pending.sort_by_key(|word| std::cmp::Reverse(word.len()));
        for round in 0.. {
            if self.steps() >= end {
                break;
            }
            let random = &mut self.random;
            let is_growing = length < ceiling;
            let size = if is_growing { length } else { 1 + random.below(ceiling) };
            let word = match (pending.pop_if(|word| word.len() <= length), round % 8) {
                (Some(word), _) => Some(word),
                (_, 0 | 1) => inside.draw(size, random),
                (_, 2 | 3) => outside.as_ref().and_then(|outside| outside.draw(size, random)),
                (_, 4) => Some(words::blocks(size, symbols, random)),
                (_, 5) => {
                    inside.draw(size / 2, random).map(|w| words::variation(&w, symbols, random))
                }
                (_, 6) => (cover.get(random.below(cover.len())))
                    .map(|word| words::variation(word, symbols, random)),
                _ => None,
            };
            let word = (word.filter(|word| word.len() <= length))
                .unwrap_or_else(|| words::uniform(size, symbols, random));
            self.spend(30 + 2 * word.len())?;
            if let Some(mismatch) = comparison.long_word(self, word, self.work / 10)? {
                return Ok(Some(mismatch));
            }
            if comparison.last_cost > self.work / 100 {
                ceiling = length;
            } else if is_growing && round % 16 == 15 {
                length = ceiling.min(length + 1 + length / 8);
            }
        }
        Ok(None)
    }
}
