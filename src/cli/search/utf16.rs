//! Reading UTF-16 as UTF-8.

use std::io::{self, BufRead, Read};

use encoding_rs::{Decoder, Encoding, UTF_16BE, UTF_16LE};

/// The byte order of a text that has no mark, if it is plainly UTF-16: mostly ASCII, and no zero.
pub fn unmarked(head: &[u8]) -> Option<&'static Encoding> {
    let units = head[..head.len().min(512)].as_chunks::<2>().0;
    let is_text_by = |unit_of: fn([u8; 2]) -> u16| {
        let codes = || units.iter().map(|&pair| unit_of(pair));
        let plain = codes().filter(|code| matches!(code, 9 | 10 | 13 | 32..127)).count();
        plain >= 4 && 4 * plain >= 3 * units.len() && codes().all(|code| code >= 9)
    };
    match () {
        _ if is_text_by(u16::from_le_bytes) => Some(UTF_16LE),
        _ if is_text_by(u16::from_be_bytes) => Some(UTF_16BE),
        _ => None,
    }
}

pub struct Utf16<R> {
    reader: R,
    /// Gone once the input has ended.
    decoder: Option<Decoder>,
}

impl<R> Utf16<R> {
    pub fn new(reader: R, encoding: &'static Encoding) -> Self {
        Self { reader, decoder: Some(encoding.new_decoder_without_bom_handling()) }
    }
}

/// The buffer must have room for a few characters.
impl<R: BufRead> Read for Utf16<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(decoder) = &mut self.decoder {
            let input = self.reader.fill_buf()?;
            let is_last = input.is_empty();
            let (_, read, written, _) = decoder.decode_to_utf8(input, buffer, is_last);
            self.reader.consume(read);
            self.decoder.take_if(|_| is_last);
            if written > 0 {
                return Ok(written);
            }
        }
        Ok(0)
    }
}
