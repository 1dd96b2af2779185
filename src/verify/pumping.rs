//! Testing a pumping argument: for each p, a word that no split survives.

use super::fooling::{Argument, LARGEST, Reach};
use super::{Given, Tester};
use crate::eval::value::Value;
use crate::syntax::diagnostic::Fallible;

/// When a split survives, the numbers of copies up to this one are tried in its place.
pub const OTHER_TIMES: usize = 12;

#[derive(Debug)]
pub struct Finding {
    pub argument: Argument,
    pub word: Given,
    /// A number, or a function of x, y and z, perhaps after p.
    pub times: Given,
    pub reach: Reach,
    pub failure: Option<Failure>,
}

#[derive(Debug)]
pub struct Failure {
    pub p: usize,
    pub word: String,
    pub flaw: Flaw,
}

#[derive(Debug)]
pub enum Flaw {
    /// It has only this many symbols.
    TooShort(usize),
    Outside,
    Survives {
        split: [String; 3],
        times: usize,
        pumped: String,
        /// A number of copies that does leave the language.
        better: Option<usize>,
    },
}

impl Tester<'_> {
    pub fn pumping(&mut self, argument: Argument, word: Given, times: Given) -> Fallible<Finding> {
        let (from, start) = (argument.from, self.steps());
        let mut finding = Finding { argument, word, times, reach: Reach::default(), failure: None };
        for p in from.. {
            let splits = (0..p).flat_map(|x| (x + 1..=p).map(move |xy| [x, xy]));
            let case = |tester: &mut Tester<'_>| tester.try_length(&finding, p, splits);
            let left = (start + self.work / 4 * 3).saturating_sub(self.steps());
            // The first few are not optional, so a predicate that never ends is reported.
            match if p <= from + 1 { case(self).map(Some) } else { self.optionally(left, case) }? {
                Some(None) => finding.reach = Reach { all_up_to: p, largest: p },
                Some(failure) => return Ok(Finding { failure, ..finding }),
                None => break,
            }
        }
        // A word that does not grow with p, or a language that stops counting, only shows later.
        let mut p = finding.reach.all_up_to;
        while p < from + LARGEST && self.steps() < start + self.work {
            p += 1 + p / 4;
            let x = self.random.below(p);
            let splits = [[0, 1], [0, p], [p - 1, p], [x, x + 1 + self.random.below(p - x)]];
            let case = |tester: &mut Tester<'_>| tester.try_length(&finding, p, splits.into_iter());
            match self.optionally(self.work / 20, case)? {
                Some(None) => finding.reach.largest = p,
                Some(failure) => return Ok(Finding { failure, ..finding }),
                None => break,
            }
        }
        Ok(finding)
    }

    /// A split is the lengths of x and of xy.
    fn try_length(
        &mut self,
        finding: &Finding,
        p: usize,
        splits: impl Iterator<Item = [usize; 2]>,
    ) -> Fallible<Option<Failure>> {
        let (language, word) =
            (&finding.argument.language, self.word_from(&finding.word, &[p.into()])?);
        let failure = |flaw| Ok(Some(Failure { p, word: word.clone(), flaw }));
        self.spend(word.len() / 4)?;
        let symbols = self.interpreter.symbols_of(&word);
        if !self.ask_word(language, &word)? {
            return failure(Flaw::Outside);
        }
        if symbols.len() < p {
            return failure(Flaw::TooShort(symbols.len()));
        }
        // The symbols are slices of the word, so their addresses tell where they start.
        let offset = |at: usize| {
            symbols.get(at).map_or(word.len(), |s| s.as_ptr().addr() - word.as_ptr().addr())
        };
        for [x, xy] in splits.map(|split| split.map(offset)) {
            let split = [&word[..x], &word[x..xy], &word[xy..]].map(|part| self.joined(&[part]));
            let times = self.times(&finding.times, p, &split)?;
            let pumped = self.pumped(&split, times)?;
            if self.ask_word(language, &pumped)? {
                let search = |tester: &mut Tester<'_>| tester.leaving_times(language, &split);
                let better = self.optionally(self.work / 10, search)?.flatten();
                return failure(Flaw::Survives { split, times, pumped, better });
            }
        }
        Ok(None)
    }

    fn times(&mut self, times: &Given, p: usize, split: &[String; 3]) -> Fallible<usize> {
        let Some(arity) = times.arity() else {
            return times.value.to_size().map_err(|error| error.or_at(times.span));
        };
        let p = (arity == 4).then(|| p.into());
        let arguments: Vec<Value> =
            p.into_iter().chain(split.iter().map(|part| part[..].into())).collect();
        let count = self.call(times, &arguments)?;
        count.to_size().map_err(|_| times.gave(&count, "a number that is not negative", &arguments))
    }

    fn pumped(&mut self, [x, y, z]: &[String; 3], times: usize) -> Fallible<String> {
        // Each copy may have a space after it.
        let unit = self.joined(&[y, y]).len() - y.len();
        self.interpreter.budget.reserve(times, 4 * unit)?;
        self.spend(10 + (x.len() + times * unit + z.len()) / 32)?;
        let copies = if unit == y.len() { y.repeat(times) } else { format!("{y} ").repeat(times) };
        Ok(self.joined(&[x, &copies, z]))
    }

    fn leaving_times(&mut self, language: &Given, split: &[String; 3]) -> Fallible<Option<usize>> {
        for times in 0..=OTHER_TIMES {
            let pumped = self.pumped(split, times)?;
            if !self.ask_word(language, &pumped)? {
                return Ok(Some(times));
            }
        }
        Ok(None)
    }
}
