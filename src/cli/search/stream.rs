//! Searching input that comes piece by piece, and may never end.

use std::io::{BufRead, ErrorKind, Write};

use super::block::{Place, Tally, Worker};
use super::failure::{Failure, Outcome};
use super::printer::Printer;
use super::spool::Spool;
use crate::automata::Budget;
use crate::automata::search::{LongLine, symbol_start};

/// A longer line that will not be printed is searched as it comes, and is not kept.
const LONG_LINE: usize = 1 << 20;

/// The next bytes, or none at the end.
pub fn next_bytes(stream: &mut dyn BufRead) -> Outcome<&[u8]> {
    loop {
        match stream.fill_buf() {
            Ok([]) => return Ok(&[]),
            Ok(_) => return stream.fill_buf().map_err(Failure::Reading),
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return Err(Failure::Reading(error)),
        }
    }
}

pub fn search(
    stream: &mut dyn BufRead,
    mut place: Place,
    worker: &mut Worker<'_>,
    printer: Printer<'_>,
    out: &mut impl Write,
    budget: &Budget,
) -> Outcome<Tally> {
    let (options, line_ends) = (printer.options, worker.line_ends);
    let (mut open_line, mut long_line) = (Spool::new(budget), None::<LongLine>);
    let mut tally = Tally::default();
    while !tally.is_final(options.report) {
        let bytes = next_bytes(stream)?;
        let whole_lines = if open_line.is_empty() { line_ends.start_of_last(bytes) } else { 0 };
        let first_end = line_ends.first_in(bytes);
        let taken = match first_end {
            _ if whole_lines > 0 => whole_lines,
            Some(end) => end + 1,
            None => bytes.len(),
        };
        let mut search = |block: &[u8]| worker.search(block, printer, |by| place.pass(by), out);
        if whole_lines > 0 {
            tally.add(search(&bytes[..taken])?);
        } else if first_end.is_none() && taken > 0 {
            open_line.push(bytes)?;
            if !options.report.shows_text() && open_line.memory.len() > LONG_LINE {
                // The last symbol is kept back, since it may be cut off, or be part of the end.
                let whole = symbol_start(&open_line.memory, open_line.memory.len() - 1);
                let line = long_line.get_or_insert_with(|| worker.searcher.begin_long_line());
                let matches =
                    worker.searcher.read_piece(line, &open_line.memory[..whole], false)?;
                open_line.memory.drain(..whole);
                tally.selected +=
                    u64::from(matches && !options.inverts && options.report.needs_only_one());
            }
        } else if let Some(mut line) = long_line.take() {
            open_line.push(&bytes[..first_end.unwrap_or(0)])?;
            let matches = open_line.take(|rest| {
                Ok(worker.searcher.read_piece(&mut line, line_ends.content(rest), true)?)
            })?;
            tally.selected += u64::from(matches != options.inverts);
        } else {
            open_line.push(&bytes[..taken])?;
            tally.add(open_line.take(search)?);
        }
        if taken == 0 {
            break;
        }
        if taken == bytes.len() {
            // The next read may wait for ever.
            out.flush().map_err(Failure::Writing)?;
        }
        stream.consume(taken);
    }
    Ok(tally)
}
