//! Lines of text in any encoding, with any line end.

use std::io::{BufRead, Cursor, Read};
use std::path::Path;

use encoding_rs::Encoding;

use super::code_page;
use crate::source::Source;
use crate::stream::{Stream, narrowed};
use crate::{Error, Result};

/// A row of a table of ten thousand samples is a tenth of this.
pub(crate) const MAX_LINE_BYTES: usize = 1 << 20;

pub(crate) struct Lines {
    name: String,
    reader: Box<dyn BufRead + Send>,
    bytes: Vec<u8>,
    after_return: bool,
    /// What the lines that are not UTF-8 are in, from the first such line on.
    pub code_page: Option<&'static Encoding>,
    /// The number of the line last read, from 1.
    pub number: u64,
    /// Whether that line had a line end.
    pub ended: bool,
}

impl Lines {
    pub fn new(source: &Source) -> Result<Self> {
        Self::of(source.name(), source.stream()?)
    }

    pub fn of(name: &str, stream: Stream) -> Result<Self> {
        let Stream { head, reader } = narrowed(stream).map_err(|error| Error::io(name, &error))?;
        if head.iter().filter(|byte| **byte < 9).count() > head.len() / 100 {
            return Err(Error::new(
                name,
                None,
                "this is not text, nor a format that krevelen reads; export the peak list as text or mzML",
            ));
        }
        Ok(Self {
            name: name.into(),
            reader,
            bytes: Vec::new(),
            after_return: false,
            code_page: None,
            number: 0,
            ended: true,
        })
    }

    /// Reads the next line into `line`; false at the end.
    pub fn read(&mut self, line: &mut String) -> Result<bool> {
        self.bytes.clear();
        let mut ended = false;
        while !ended {
            let buffer = self
                .reader
                .fill_buf()
                .map_err(|error| Error { line: Some(self.number + 1), ..Error::io(&self.name, &error) })?;
            if buffer.is_empty() {
                break;
            }
            let start = usize::from(std::mem::take(&mut self.after_return) && buffer[0] == b'\n');
            let end = memchr::memchr2(b'\n', b'\r', &buffer[start..]).map(|at| start + at);
            self.bytes.extend_from_slice(&buffer[start..end.unwrap_or(buffer.len())]);
            (ended, self.after_return) = (end.is_some(), end.is_some_and(|end| buffer[end] == b'\r'));
            let used = end.map_or(buffer.len(), |end| end + 1);
            self.reader.consume(used);
            if self.bytes.len() > MAX_LINE_BYTES {
                return Err(Error::new(&self.name, Some(self.number + 1), "the line is longer than the limit of 1 MB"));
            }
        }
        if !ended && self.bytes.is_empty() {
            return Ok(false);
        }
        (self.number, self.ended) = (self.number + 1, ended);
        if crate::error::nul_block(&self.bytes).is_some() {
            return Err(Error::new(&self.name, Some(self.number), crate::error::NUL_BLOCK));
        }
        // Files joined end to end have a byte-order mark each, and DOS ends a file with Ctrl-Z.
        let bytes = self.bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(&self.bytes);
        let bytes = bytes.strip_suffix(b"\x1a").unwrap_or(bytes);
        line.clear();
        match std::str::from_utf8(bytes) {
            Ok(text) => line.push_str(text),
            Err(_) => {
                let bytes = bytes.to_vec();
                let code_page = self.code_page.map_or_else(|| self.detect_code_page(&bytes), Ok)?;
                line.push_str(&code_page.decode_without_bom_handling(&bytes).0);
            }
        }
        Ok(true)
    }

    /// By a line and what follows it, which is read ahead and put back.
    fn detect_code_page(&mut self, line: &[u8]) -> Result<&'static Encoding> {
        let mut ahead = Vec::new();
        let read = self.reader.by_ref().take(code_page::SAMPLE_BYTES as u64).read_to_end(&mut ahead);
        read.map_err(|error| Error::io(&self.name, &error))?;
        let whole_lines = match ahead.len() {
            code_page::SAMPLE_BYTES => memchr::memrchr2(b'\n', b'\r', &ahead).unwrap_or(0),
            all => all,
        };
        let code_page = code_page::detect(&[line, b"\n", &ahead[..whole_lines]].concat());
        let rest = std::mem::replace(&mut self.reader, Box::new(std::io::empty()));
        self.reader = Box::new(Cursor::new(ahead).chain(rest));
        Ok(self.code_page.insert(code_page))
    }
}

/// The whole text of a small file, in whatever encoding and with whatever line ends it was saved.
pub fn read_text(path: &Path) -> Result<String> {
    let (mut lines, mut text, mut line) = (Lines::new(&Source::open(path)?)?, String::new(), String::new());
    while lines.read(&mut line)? {
        text.push_str(&line);
        text.push('\n');
    }
    Ok(text)
}
