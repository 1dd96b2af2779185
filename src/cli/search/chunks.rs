//! Searching a mapped file in chunks, on several threads, with the output in order.

use std::io::{self, BufWriter, Write};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::thread;

use super::block::{Place, Tally, Worker};
use super::failure::{Failure, Outcome};
use super::printer::Printer;
use super::turns::Turns;
use crate::automata::search::LineEnds;

const CHUNK: usize = 256 << 10;

/// The output that a thread gathers before it has to wait for its turn.
const GATHERED: usize = 4 * CHUNK;

struct Shared<'a, W> {
    text: &'a [u8],
    printer: Printer<'a>,
    next_chunk: AtomicUsize,
    place: Turns<Place>,
    output: Turns<&'a mut W>,
}

pub fn search<W: Write + Send>(
    text: &[u8],
    place: Place,
    workers: &mut [Worker<'_>],
    printer: Printer<'_>,
    out: &mut W,
) -> Outcome<Tally> {
    let (place, output) = (Turns::new(place), Turns::new(out));
    let shared = &Shared { text, printer, next_chunk: AtomicUsize::new(0), place, output };
    let Some((own, others)) = workers.split_first_mut() else { return Ok(Tally::default()) };
    thread::scope(|scope| {
        // Chunks are claimed one at a time, so a thread that cannot start is not missed.
        let start =
            |worker| thread::Builder::new().spawn_scoped(scope, || shared.work(worker)).ok();
        let threads: Vec<_> =
            others.iter_mut().take(text.len() / CHUNK).filter_map(start).collect();
        let mut tally = shared.work(own)?;
        for thread in threads {
            tally.add(thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?);
        }
        Ok(tally)
    })
}

impl<W: Write> Shared<'_, W> {
    fn work(&self, worker: &mut Worker<'_>) -> Outcome<Tally> {
        let report = self.printer.options.report;
        let capacity = if report.shows_text() { GATHERED } else { 0 };
        let mut out = BufWriter::with_capacity(capacity, InTurn { output: &self.output, turn: 0 });
        // It is dropped before `out`, whose last write would otherwise wait for a turn.
        let mut guard = CloseUnlessDone { shared: self, is_done: false };
        let mut tally = Tally::default();
        while !self.output.is_closed() {
            let turn = self.next_chunk.fetch_add(1, Relaxed);
            let Some(block) = chunk(self.text, turn, worker.line_ends) else { break };
            out.get_mut().turn = turn;
            let place_of = |by| self.place.finish(turn, |place| place.pass(by)).unwrap_or(by);
            tally.add(worker.search(block, self.printer, place_of, &mut out)?);
            if report.shows_text() {
                out.flush().map_err(Failure::Writing)?;
                // All that came before is printed first, even if the search is to stop here.
                self.output.during(turn, |_| ());
            }
            if tally.is_final(report) {
                return Ok(tally);
            }
            if report.shows_text() {
                self.output.finish(turn, |_| ());
            }
        }
        guard.is_done = true;
        Ok(tally)
    }
}

/// Stops the other threads when one stops early, so that none waits for its turn.
struct CloseUnlessDone<'s, 'a, W> {
    shared: &'s Shared<'a, W>,
    is_done: bool,
}

impl<W> Drop for CloseUnlessDone<'_, '_, W> {
    fn drop(&mut self) {
        if !self.is_done {
            self.shared.output.close();
            self.shared.place.close();
        }
    }
}

struct InTurn<'s, 'a, W> {
    output: &'s Turns<&'a mut W>,
    turn: usize,
}

impl<W: Write> Write for InTurn<'_, '_, W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.output.during(self.turn, |out| out.write(bytes)).unwrap_or(Ok(bytes.len()))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// The lines that start in the chunk with this number. Inside one long line there are none.
fn chunk(text: &[u8], number: usize, line_ends: LineEnds) -> Option<&[u8]> {
    let from = number.checked_mul(CHUNK).filter(|&from| from < text.len())?;
    let last = text.len().min(from + CHUNK) - 1;
    let start = match from.checked_sub(1) {
        None => Some(0),
        Some(before) => line_ends.first_in(&text[before..last]).map(|end| from + end),
    };
    let end = || text.len().min(line_ends.end_of_line(text, last) + 1);
    Some(start.map_or(&[], |start| &text[start..end()]))
}
