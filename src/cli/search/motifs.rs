//! `--fasta`: finding matches on the strands of each record, and printing them as BED.

use std::io::{self, BufRead, Write};
use std::ops::Range;

use super::block::Tally;
use super::failure::{Failure, Outcome};
use super::fasta::{Event, Reader};
use super::printer::Printer;
use super::spool::Spool;
use crate::automata::Budget;
use crate::automata::search::{Cursor, Pattern, Searcher, dna};

/// If no match can be a quarter as long as this, a sequence is searched in windows of this size.
const WINDOW: usize = 1 << 20;

/// Both strands are searched along the written one, the second with the pattern turned round.
pub struct Strands<'p> {
    searchers: Vec<Searcher<'p>>,
    /// How much a window must overlap the next, if windows can be used.
    overlap: Option<usize>,
    budget: &'p Budget,
}

/// How far the search of a record has come.
#[derive(Default)]
struct Record {
    name: Vec<u8>,
    /// The bases that came before the window.
    passed: u64,
    /// For each strand, where in the window its next match may start.
    resume: [usize; 2],
}

impl<'p> Strands<'p> {
    pub fn new(patterns: &'p [Pattern], budget: &'p Budget) -> Self {
        let searcher = |p| Searcher::new(p, Pattern::share_memory(p, 1).1 / patterns.len(), budget);
        let longest = patterns.first().and_then(Pattern::longest_match);
        let overlap = longest.filter(|&longest| longest < WINDOW / 4);
        Self { searchers: patterns.iter().map(searcher).collect(), overlap, budget }
    }

    pub fn search(
        &mut self,
        stream: &mut dyn BufRead,
        printer: Printer<'_>,
        out: &mut impl Write,
    ) -> Outcome<Tally> {
        let (mut reader, mut window) = (Reader::new(stream), Spool::new(self.budget));
        let (mut record, mut tally) = (Record::default(), Tally::default());
        while !tally.is_final(printer.options.report) {
            let event = reader.next()?;
            if let Event::Bases(bases) = event {
                window.push(bases)?;
                let Some(overlap) = self.overlap.filter(|_| window.memory.len() >= WINDOW) else {
                    continue;
                };
                // One base is kept before the rest, so that `^` does not hold there.
                let dropped = window.memory.len() - overlap - 1;
                tally.add(self.report(&window.memory, dropped + 1, &mut record, printer, out)?);
                window.memory.drain(..dropped);
                record.passed += dropped as u64;
                record.resume = record.resume.map(|at| at.saturating_sub(dropped).max(1));
                continue;
            }
            tally
                .add(window.take(|rest| self.report(rest, rest.len(), &mut record, printer, out))?);
            let Event::Record(name) = event else { break };
            record = Record { name: name.into(), ..Record::default() };
        }
        Ok(tally)
    }

    /// Reports the matches that start before `limit`, by their starts.
    fn report(
        &mut self,
        window: &[u8],
        limit: usize,
        record: &mut Record,
        printer: Printer<'_>,
        out: &mut impl Write,
    ) -> Outcome<Tally> {
        let mut cursors = record.resume.map(Cursor::at);
        let mut next_on = |strand: usize| -> Outcome<Option<Range<usize>>> {
            let Some(searcher) = self.searchers.get_mut(strand) else { return Ok(None) };
            Ok(searcher
                .next_match(window, &mut cursors[strand])?
                .filter(|found| found.start < limit))
        };
        let (mut next, mut tally) = ([next_on(0)?, next_on(1)?], Tally::default());
        let first = |next: &[Option<Range<usize>>; 2]| {
            (0..2)
                .filter_map(|strand| next[strand].as_ref().map(|m| (m.start, m.end, strand)))
                .min()
        };
        while let Some((start, end, strand)) = first(&next) {
            tally.selected += 1;
            if printer.options.report.shows_text() {
                print_bed(record, window, start..end, strand, printer, out)
                    .map_err(Failure::Writing)?;
            }
            (record.resume[strand], next[strand]) = (end, next_on(strand)?);
        }
        if tally.selected > 0 && window.len() >= WINDOW {
            out.flush().map_err(Failure::Writing)?;
        }
        Ok(tally)
    }
}

/// The six columns: record, start, end, the bases as their strand reads them, a score, the strand.
fn print_bed(
    record: &Record,
    window: &[u8],
    found: Range<usize>,
    strand: usize,
    printer: Printer<'_>,
    out: &mut impl Write,
) -> io::Result<()> {
    printer.label(out)?;
    out.write_all(&record.name)?;
    write!(
        out,
        "\t{}\t{}\t",
        record.passed + found.start as u64,
        record.passed + found.end as u64
    )?;
    if strand == 0 {
        out.write_all(&window[found])?;
        return out.write_all(b"\t0\t+\n");
    }
    window[found].iter().rev().try_for_each(|&base| out.write_all(&[dna::opposite(base)]))?;
    out.write_all(b"\t0\t-\n")
}
