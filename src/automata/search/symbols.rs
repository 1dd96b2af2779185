//! Reading bytes as characters, and as lines.

use memchr::{memchr_iter, memchr2, memrchr2};

/// The longest character, in bytes.
pub(super) const WIDEST: usize = 4;

pub(super) fn is_continuation(byte: u8) -> bool {
    byte & 0xc0 == 0x80
}

/// How many bytes a character that starts with `lead` has, and the bits that `lead` gives it.
pub(super) fn announced_by(lead: u8) -> Option<(usize, u32)> {
    let length = lead.leading_ones() as usize;
    (2..=WIDEST).contains(&length).then(|| (length, u32::from(lead) & (0x7f >> length)))
}

/// The character that `length` bytes spell, unless UTF-8 forbids that spelling.
pub(super) fn spelled(code: u32, length: usize) -> Option<char> {
    char::from_u32(code).filter(|c| c.len_utf8() == length)
}

/// The symbol at `at` and its length. A damaged character is one symbol, `None`, which nothing
/// matches.
#[inline]
pub(super) fn symbol_at(text: &[u8], at: usize) -> (Option<char>, usize) {
    if text[at].is_ascii() {
        return (Some(text[at].into()), 1);
    }
    let Some((length, mut code)) = announced_by(text[at]) else { return (None, 1) };
    for taken in 1..length {
        match text.get(at + taken) {
            Some(&byte) if is_continuation(byte) => code = code << 6 | u32::from(byte & 0x3f),
            _ => return (None, taken),
        }
    }
    (spelled(code, length), length)
}

/// Where the symbol that holds the byte at `at` starts.
#[inline]
pub(crate) fn symbol_start(text: &[u8], at: usize) -> usize {
    if !text.get(at).is_some_and(|&byte| is_continuation(byte)) {
        return at;
    }
    let lead = (at.saturating_sub(WIDEST - 1)..at).rfind(|&lead| !is_continuation(text[lead]));
    lead.filter(|&lead| lead + symbol_at(text, lead).1 > at).unwrap_or(at)
}

/// What ends a line, besides a line feed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LineEnds {
    /// A zero byte does too, as it does for grep in a binary file.
    pub at_zero: bool,
    /// A carriage return just before the end belongs to the end, and not to the line.
    pub take_return: bool,
}

impl LineEnds {
    fn other(self) -> u8 {
        if self.at_zero { 0 } else { b'\n' }
    }

    pub(super) fn holds(self, byte: u8) -> bool {
        byte == b'\n' || byte == self.other()
    }

    pub fn first_in(self, text: &[u8]) -> Option<usize> {
        memchr2(b'\n', self.other(), text)
    }

    /// Where the line that holds `at` ends: at its ending byte, or else at the end of the text.
    pub fn end_of_line(self, text: &[u8], at: usize) -> usize {
        self.first_in(&text[at..]).map_or(text.len(), |length| at + length)
    }

    /// Where the line that `text` stops in starts.
    pub fn start_of_last(self, text: &[u8]) -> usize {
        memrchr2(b'\n', self.other(), text).map_or(0, |end| end + 1)
    }

    /// The number of lines. The last need not be ended.
    pub fn count(self, text: &[u8]) -> usize {
        let zeros = if self.at_zero { memchr_iter(0, text).count() } else { 0 };
        let is_open = text.last().is_some_and(|&last| !self.holds(last));
        memchr_iter(b'\n', text).count() + zeros + usize::from(is_open)
    }

    /// The part of a line that patterns see.
    pub fn content(self, line: &[u8]) -> &[u8] {
        line.strip_suffix(b"\r").filter(|_| self.take_return).unwrap_or(line)
    }
}
