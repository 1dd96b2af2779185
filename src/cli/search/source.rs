//! Opening an input as UTF-8: mapped into memory if it is a large file, and else as a stream.

use std::fs::{File, Metadata};
use std::io::{self, BufRead, BufReader, Cursor, ErrorKind, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8};
use memmap2::Mmap;

use super::utf16::{self, Utf16};

/// A zero byte this early makes the whole file binary. grep looks as far.
const HEAD: usize = 96 << 10;

const BUFFER: usize = 256 << 10;

/// Mapping a smaller file costs more than copying it.
const WORTH_MAPPING: u64 = 512 << 10;

pub struct Source {
    pub bytes: Bytes,
    /// The length of the byte-order mark of UTF-8. A stream has it taken off.
    pub mark: usize,
    pub starts_binary: bool,
}

pub enum Bytes {
    Mapped(Mmap),
    Stream(Box<dyn BufRead>),
}

impl Source {
    /// `None` is standard input. `output` is refused, since reading it would never end.
    pub fn open(path: Option<&Path>, may_map: bool, output: Option<&Metadata>) -> io::Result<Self> {
        let refuse_output =
            |input: &Metadata| match output.is_some_and(|output| is_same_file(output, input)) {
                true => Err(io::Error::other("the output goes to it; send that elsewhere")),
                false => Ok(()),
            };
        let Some(path) = path else {
            file_behind(io::stdin()).iter().try_for_each(refuse_output)?;
            return Self::read(io::stdin(), |_| None);
        };
        let file = File::open(path)?;
        let metadata = file.metadata()?;
        refuse_output(&metadata)?;
        let is_large = metadata.is_file() && metadata.len() >= WORTH_MAPPING;
        Self::read(file, |file| (may_map && is_large).then(|| map(file).ok()).flatten())
    }

    fn read<R: Read + 'static>(
        mut reader: R,
        map: impl Fn(&R) -> Option<Mmap>,
    ) -> io::Result<Self> {
        let head = read_head(&mut reader)?;
        let marked = Encoding::for_bom(&head).or_else(|| Some((utf16::unmarked(&head)?, 0)));
        let (encoding, mark) = marked.unwrap_or((UTF_8, 0));
        let starts_binary = encoding == UTF_8 && memchr::memchr(0, &head).is_some();
        if let Some(mapped) = (encoding == UTF_8).then(|| map(&reader)).flatten() {
            return Ok(Self { bytes: Bytes::Mapped(mapped), mark, starts_binary });
        }
        // A terminal gives its end only once, so an input that has ended is not read again.
        let rest = reader.take(if head.is_empty() { 0 } else { u64::MAX });
        let mut head = Cursor::new(head);
        head.set_position(mark as u64);
        let stream = head.chain(BufReader::with_capacity(BUFFER, rest));
        if encoding == UTF_8 {
            return Ok(Self { bytes: Bytes::Stream(Box::new(stream)), mark, starts_binary });
        }
        let decoded = BufReader::with_capacity(BUFFER, Utf16::new(stream, encoding));
        Ok(Self { bytes: Bytes::Stream(Box::new(decoded)), mark: 0, starts_binary })
    }
}

/// What comes first, with no more waiting on a pipe than it takes to rule out a byte-order mark.
fn read_head(reader: &mut impl Read) -> io::Result<Vec<u8>> {
    let (mut head, mut length) = (vec![0; HEAD], 0);
    while matches!(head[..length], [] | [0xef | 0xfe | 0xff] | [0xef, 0xbb]) {
        match reader.read(&mut head[length..]) {
            Ok(0) => break,
            Ok(more) => length += more,
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    head.truncate(length);
    Ok(head)
}

#[allow(unsafe_code)]
pub fn map(file: &File) -> io::Result<Mmap> {
    // SAFETY: the map is only read, as plain bytes, and no unchecked access depends on their values.
    // Another program could still shorten the file meanwhile, and the system would then end this
    // process. That is the price of searching a line of any length without a copy.
    unsafe { Mmap::map(file) }
}

/// The ordinary file that a standard stream is, if it is one.
#[cfg(unix)]
pub fn file_behind(stream: impl std::os::fd::AsFd) -> Option<Metadata> {
    File::from(stream.as_fd().try_clone_to_owned().ok()?).metadata().ok().filter(Metadata::is_file)
}

#[cfg(unix)]
fn is_same_file(left: &Metadata, right: &Metadata) -> bool {
    use std::os::unix::fs::MetadataExt;
    (left.dev(), left.ino()) == (right.dev(), right.ino())
}

#[cfg(not(unix))]
pub fn file_behind<Stream>(_: Stream) -> Option<Metadata> {
    None
}

#[cfg(not(unix))]
fn is_same_file(_: &Metadata, _: &Metadata) -> bool {
    false
}
