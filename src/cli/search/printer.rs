//! The form of grep's output, and its colours.

use std::io::{self, Write};

use super::arguments::Options;

const NAME: &str = "35";
const NUMBER: &str = "32";
const SEPARATOR: &str = "36";
const MATCH: &str = "01;31";

#[derive(Clone, Copy)]
pub struct Printer<'a> {
    pub options: &'a Options,
    /// The name of the file, if each line is to start with it.
    pub label: Option<&'a [u8]>,
}

impl Printer<'_> {
    #[inline]
    pub fn prefix(self, out: &mut impl Write, line_number: u64, offset: u64) -> io::Result<()> {
        self.label(out)?;
        let numbers = [(self.options.line_numbers, line_number), (self.options.offsets, offset)];
        for (_, number) in numbers.into_iter().filter(|&(is_wanted, _)| is_wanted) {
            self.field(out, NUMBER, itoa::Buffer::new().format(number).as_bytes())?;
        }
        Ok(())
    }

    #[inline]
    pub fn matched(self, out: &mut impl Write, text: &[u8]) -> io::Result<()> {
        self.paint(out, MATCH, text)
    }

    pub fn count(self, out: &mut impl Write, count: u64) -> io::Result<()> {
        self.label(out)?;
        writeln!(out, "{count}")
    }

    pub fn name(self, out: &mut impl Write, name: &[u8]) -> io::Result<()> {
        self.paint(out, NAME, name)?;
        out.write_all(b"\n")
    }

    #[inline]
    pub fn label(self, out: &mut impl Write) -> io::Result<()> {
        self.label.map_or(Ok(()), |name| self.field(out, NAME, name))
    }

    #[inline]
    fn field(self, out: &mut impl Write, colour: &str, text: &[u8]) -> io::Result<()> {
        self.paint(out, colour, text)?;
        self.paint(out, SEPARATOR, b":")
    }

    #[inline]
    fn paint(self, out: &mut impl Write, colour: &str, text: &[u8]) -> io::Result<()> {
        if !self.options.colour {
            return out.write_all(text);
        }
        let pieces = [b"\x1b[", colour.as_bytes(), b"m\x1b[K", text, b"\x1b[m\x1b[K"];
        pieces.into_iter().try_for_each(|piece| out.write_all(piece))
    }
}
