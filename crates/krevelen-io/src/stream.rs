//! A stream of bytes: unpacked within limits, with its first bytes at hand.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

use crate::unpack;

/// The most that a file may unpack to: above the largest runs, and reached within a minute.
const MAX_UNPACKED_BYTES: u64 = 16 << 30;
/// Real files shrink to a tenth or a hundredth. One that shrinks a thousandfold is refused after so many bytes.
const MAX_RATIO: u64 = 500;
const RATIO_GRACE_BYTES: u64 = 32 << 20;
/// The bytes by which a format is recognised.
const HEAD_BYTES: u64 = 8192;

/// Unpacked bytes, with their start at hand.
pub(crate) struct Stream {
    pub head: Vec<u8>,
    pub reader: Box<dyn BufRead + Send>,
}

/// The most that so many packed bytes may unpack to.
pub(crate) fn unpacked_limit(size: u64) -> u64 {
    size.saturating_mul(MAX_RATIO).clamp(RATIO_GRACE_BYTES, MAX_UNPACKED_BYTES)
}

/// The bytes of a reader that holds `size` of them, unpacked if they are gzip or Zstandard.
pub(crate) fn unpacked(raw: Box<dyn Read + Send>, size: u64) -> io::Result<Stream> {
    let stream = Stream::of(raw)?;
    if !unpack::is_packed(&stream.head) {
        return Ok(stream);
    }
    Stream::of(Box::new(Bounded::new(unpack::decoder(&stream.head, stream.reader), unpacked_limit(size))))
}

impl Stream {
    pub fn of(mut reader: Box<dyn Read + Send>) -> io::Result<Self> {
        let mut head = Vec::new();
        reader.by_ref().take(HEAD_BYTES).read_to_end(&mut head)?;
        let reader = Box::new(BufReader::with_capacity(1 << 16, Cursor::new(head.clone()).chain(reader)));
        Ok(Self { head, reader })
    }
}

/// A reader that fails past a number of bytes, where `take` would end silently.
pub(crate) struct Bounded<R> {
    pub inner: R,
    pub limit: u64,
    pub read: u64,
}

impl<R> Bounded<R> {
    pub fn new(inner: R, limit: u64) -> Self {
        Self { inner, limit, read: 0 }
    }
}

impl<R: Read> Read for Bounded<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.inner.read(buffer)?;
        self.read += count as u64;
        if self.read > self.limit {
            return Err(io::Error::other(format!(
                "it holds more than {} MB, the limit for such a file",
                self.limit >> 20
            )));
        }
        Ok(count)
    }
}

/// UTF-16 by its byte-order mark, or by the zero in every other byte of plain characters.
fn utf16(head: &[u8]) -> Option<&'static Encoding> {
    let zeros = |first: usize| head.iter().skip(first).step_by(2).filter(|byte| **byte == 0).count() * 2;
    match head {
        [0xff, 0xfe, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] => Some(UTF_16BE),
        _ if zeros(1) > head.len() / 2 && zeros(0) < head.len() / 20 + 1 => Some(UTF_16LE),
        _ if zeros(0) > head.len() / 2 && zeros(1) < head.len() / 20 + 1 => Some(UTF_16BE),
        _ => None,
    }
}

/// The stream with UTF-16 turned into UTF-8. Any other encoding passes as it is.
pub(crate) fn narrowed(stream: Stream) -> std::io::Result<Stream> {
    let Some(encoding) = utf16(&stream.head) else { return Ok(stream) };
    let decoder = encoding_rs_io::DecodeReaderBytesBuilder::new().encoding(Some(encoding)).build(stream.reader);
    Stream::of(Box::new(BufReader::new(decoder)))
}
