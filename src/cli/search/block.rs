//! Searching a block of whole lines, and printing what is selected.

use std::io::Write;
use std::ops::Range;

use memchr::{memchr, memchr_iter};

use super::arguments::Report;
use super::failure::{Failure, Outcome};
use super::printer::Printer;
use crate::automata::search::{Cursor, LineEnds, Searcher};

/// What came before a block in its file.
#[derive(Clone, Copy)]
pub struct Place {
    pub offset: u64,
    /// Counted only if line numbers are wanted.
    pub lines: u64,
    pub is_binary: bool,
}

/// What was found in a block or a file.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub selected: u64,
    /// A line was selected in binary data, and the printing stopped there.
    pub binary_matches: bool,
}

impl Tally {
    pub fn add(&mut self, other: Self) {
        self.selected += other.selected;
        self.binary_matches |= other.binary_matches;
    }

    pub fn is_final(self, report: Report) -> bool {
        self.binary_matches || self.selected > 0 && report.needs_only_one()
    }
}

/// The means of one thread, which last from file to file.
pub struct Worker<'p> {
    pub searcher: Searcher<'p>,
    pub line_ends: LineEnds,
    /// The ends of the lines with a match, in the block at hand.
    ends: Vec<usize>,
}

impl<'p> Worker<'p> {
    pub fn new(searcher: Searcher<'p>, line_ends: LineEnds) -> Self {
        Self { searcher, line_ends, ends: Vec::new() }
    }

    /// Searches a block. `place_of` is called once if text is to be printed, and before that
    /// happens, with how far the block itself moves the place.
    pub fn search(
        &mut self,
        block: &[u8],
        printer: Printer<'_>,
        place_of: impl FnOnce(Place) -> Place,
        out: &mut impl Write,
    ) -> Outcome<Tally> {
        let options = printer.options;
        self.searcher.find_lines(block, &mut self.ends)?;
        if !options.report.shows_text() {
            let matching = self.ends.len();
            let others = || self.line_ends.count(block).saturating_sub(matching);
            let selected = if options.inverts { others() } else { matching } as u64;
            return Ok(Tally { selected, binary_matches: false });
        }
        let first_zero = self.line_ends.at_zero.then(|| memchr(0, block)).flatten();
        let place = place_of(Place {
            offset: block.len() as u64,
            lines: if options.line_numbers { line_feeds(block) } else { 0 },
            is_binary: first_zero.is_some(),
        });
        let binary_from = if place.is_binary { Some(0) } else { first_zero };
        let (mut tally, mut lines, mut counted_to) = (Tally::default(), place.lines, 0);
        for line in selected_lines(block, &self.ends, self.line_ends, options.inverts) {
            tally.selected += 1;
            if binary_from.is_some_and(|from| from <= line.end) {
                tally.binary_matches = true;
                break;
            }
            if options.line_numbers {
                lines += line_feeds(&block[counted_to..line.start]) + 1;
                counted_to = line.end + 1;
            }
            let (offset, text) = (place.offset + line.start as u64, &block[line]);
            let line = Line { text, content: self.line_ends.content(text), number: lines, offset };
            line.print(&mut self.searcher, printer, out)?;
        }
        Ok(tally)
    }
}

impl Place {
    /// Moves on by the length of a block, and gives the place of that block.
    pub fn pass(&mut self, block: Self) -> Self {
        let after = Self {
            offset: self.offset + block.offset,
            lines: self.lines + block.lines,
            is_binary: self.is_binary || block.is_binary,
        };
        std::mem::replace(self, after)
    }
}

fn line_feeds(text: &[u8]) -> u64 {
    memchr_iter(b'\n', text).count() as u64
}

/// The lines that end at `ends`, or else all the others.
fn selected_lines(
    block: &[u8],
    mut ends: &[usize],
    line_ends: LineEnds,
    inverts: bool,
) -> impl Iterator<Item = Range<usize>> {
    let mut at = 0;
    std::iter::from_fn(move || {
        if !inverts {
            let &end = ends.split_off_first()?;
            return Some(line_ends.start_of_last(&block[..end])..end);
        }
        while at < block.len() {
            let line = at..line_ends.end_of_line(block, at);
            at = line.end + 1;
            match ends {
                [end, later @ ..] if *end == line.end => ends = later,
                _ => return Some(line),
            }
        }
        None
    })
}

struct Line<'t> {
    text: &'t [u8],
    content: &'t [u8],
    number: u64,
    offset: u64,
}

impl Line<'_> {
    fn print(
        &self,
        searcher: &mut Searcher<'_>,
        printer: Printer<'_>,
        out: &mut impl Write,
    ) -> Outcome<()> {
        let options = printer.options;
        let mut cursor = Cursor::at(0);
        let needs_matches =
            !options.inverts && (options.colour || options.report == Report::Matches);
        let mut next_match = || {
            if needs_matches { searcher.next_match(self.content, &mut cursor) } else { Ok(None) }
        };
        if options.report == Report::Matches {
            while let Some(found) = next_match()? {
                (printer.prefix(out, self.number, self.offset + found.start as u64))
                    .and_then(|()| printer.matched(out, &self.text[found]))
                    .and_then(|()| out.write_all(b"\n"))
                    .map_err(Failure::Writing)?;
            }
            return Ok(());
        }
        printer.prefix(out, self.number, self.offset).map_err(Failure::Writing)?;
        let mut printed = 0;
        while let Some(found) = next_match()? {
            (out.write_all(&self.text[printed..found.start]))
                .and_then(|()| printer.matched(out, &self.text[found.clone()]))
                .map_err(Failure::Writing)?;
            printed = found.end;
        }
        (out.write_all(&self.text[printed..]).and_then(|()| out.write_all(b"\n")))
            .map_err(Failure::Writing)
    }
}
