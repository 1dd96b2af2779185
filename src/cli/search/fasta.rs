//! Reading FASTA: a name after each `>`, and then a sequence on any number of lines.

use std::io::{self, BufRead};

use memchr::memchr2;

use super::failure::{Failure, Outcome};
use super::stream::next_bytes;

/// No tool writes a longer name, and without a bound one line could take all memory.
const LONGEST_NAME: usize = 1 << 16;

pub enum Event<'a> {
    Record(&'a [u8]),
    /// More of the sequence, in capitals.
    Bases(&'a [u8]),
    End,
}

#[derive(Clone, Copy, PartialEq)]
enum Inside {
    Nothing,
    Name,
    Remark,
    Sequence,
}

pub struct Reader<'s> {
    stream: &'s mut dyn BufRead,
    inside: Inside,
    has_record: bool,
    line: u64,
    gathered: Vec<u8>,
}

impl<'s> Reader<'s> {
    pub fn new(stream: &'s mut dyn BufRead) -> Self {
        Self { stream, inside: Inside::Nothing, has_record: false, line: 1, gathered: Vec::new() }
    }

    pub fn next(&mut self) -> Outcome<Event<'_>> {
        self.gathered.clear();
        loop {
            let bytes = next_bytes(self.stream)?;
            if bytes.is_empty() {
                return Ok(Event::End);
            }
            let mut rest = bytes;
            let mut has_name = false;
            while let Some(&first) = rest.first() {
                if self.inside == Inside::Nothing {
                    match first {
                        b'>' if !self.gathered.is_empty() => break,
                        b'>' => (self.inside, rest) = (Inside::Name, &rest[1..]),
                        b';' => self.inside = Inside::Remark,
                        _ => self.inside = Inside::Sequence,
                    }
                }
                let end = memchr2(b'\n', b'\r', rest);
                let piece = &rest[..end.unwrap_or(rest.len())];
                let problem = match self.inside {
                    Inside::Name => {
                        let piece = if self.gathered.is_empty() { piece.trim_ascii_start() } else { piece };
                        let space = piece.iter().position(u8::is_ascii_whitespace);
                        self.gathered.extend(&piece[..space.unwrap_or(piece.len())]);
                        has_name = space.or(end).is_some();
                        match self.gathered.len() {
                            0 if has_name => Some("has no name after its `>`; give it one".into()),
                            LONGEST_NAME.. => Some("has a name with no end; put the sequence on the next line".into()),
                            _ => None,
                        }
                    }
                    Inside::Sequence if !self.has_record && !piece.trim_ascii().is_empty() => {
                        Some("should start with `>` and a name, as FASTA does; unpack a compressed file first".into())
                    }
                    Inside::Sequence => add_bases(piece, &mut self.gathered),
                    _ => None,
                };
                if let Some(problem) = problem {
                    let message = format!("line {} {problem}", self.line);
                    return Err(Failure::Reading(io::Error::other(message)));
                }
                rest = &rest[piece.len()..];
                if has_name {
                    (self.inside, self.has_record) = (Inside::Remark, true);
                    break;
                }
                if let Some(&ending) = rest.split_off_first() {
                    self.inside = Inside::Nothing;
                    self.line += u64::from(ending == b'\n');
                }
            }
            let taken = bytes.len() - rest.len();
            self.stream.consume(taken);
            if has_name {
                return Ok(Event::Record(&self.gathered));
            }
            if self.inside != Inside::Name && !self.gathered.is_empty() {
                return Ok(Event::Bases(&self.gathered));
            }
        }
    }
}

/// Appends the letters and gaps of `piece`, or says what is wrong with it.
fn add_bases(piece: &[u8], bases: &mut Vec<u8>) -> Option<String> {
    if piece.iter().fold(true, |all, byte| all & byte.is_ascii_alphabetic()) {
        bases.extend(piece.iter().map(u8::to_ascii_uppercase));
        return None;
    }
    for &byte in piece.iter().filter(|byte| !byte.is_ascii_whitespace()) {
        if !byte.is_ascii_alphabetic() && !matches!(byte, b'-' | b'.' | b'*') {
            let shown = byte.escape_ascii();
            return Some(format!("has `{shown}` in a sequence, which holds only letters and gaps"));
        }
        bases.push(byte.to_ascii_uppercase());
    }
    None
}
