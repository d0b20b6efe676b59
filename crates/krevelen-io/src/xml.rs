//! XML as a stream of nodes, with bounds on depth and size, and a line for each fault.

use std::borrow::Cow;
use std::io::{self, BufRead, BufReader, Read};

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::error::quoted;
use crate::{Error, Notation, Result};

/// mzML nests nine deep.
const MAX_DEPTH: usize = 64;
/// The longest tag or text: a profile of the most points, in Base64.
const MAX_NODE_BYTES: usize = 512 << 20;

/// The cause of a fault, whose place the walk adds.
pub(crate) type Step = std::result::Result<(), String>;

pub(crate) struct Tag<'a>(&'a BytesStart<'a>);

impl Tag<'_> {
    pub fn name(&self) -> &str {
        self.0.local_name().into_inner()
    }

    pub fn get(&self, name: &str) -> Option<Cow<'_, str>> {
        let mut attributes = self.0.attributes();
        let found = attributes.with_checks(false).flatten().find(|one| one.key.local_name().into_inner() == name)?;
        found.normalized_value(XmlVersion::Implicit1_0).ok()
    }

    /// An attribute that must be a number, if it is there.
    pub fn number(&self, name: &str) -> std::result::Result<Option<f64>, String> {
        self.get(name).filter(|text| !text.trim().is_empty()).map(|text| number(name, &text)).transpose()
    }
}

/// A number without thousands separators, with a decimal point or, as some exports have it, a comma.
pub(crate) fn number(what: &str, text: &str) -> std::result::Result<f64, String> {
    Notation::of([text.trim()]).parse(text.trim()).ok_or_else(|| format!("{what} {} is not a number", quoted(text)))
}

/// Adds a piece to an element's text, which comments may split.
pub(crate) fn append(text: &mut String, piece: &str) -> Step {
    if text.len() + piece.len() > MAX_NODE_BYTES {
        return Err(too_long());
    }
    text.push_str(piece);
    Ok(())
}

fn too_long() -> String {
    format!("an element is longer than the limit of {} MB", MAX_NODE_BYTES >> 20)
}

/// What reads one dialect.
pub(crate) trait Visitor {
    fn open(&mut self, tag: &Tag) -> Step;
    fn text(&mut self, _text: &str) -> Step {
        Ok(())
    }
    fn close(&mut self, _name: &str) -> Step {
        Ok(())
    }
}

/// Counts lines, and the bytes of the node being read.
struct Metered<R> {
    inner: R,
    line: u64,
    node_bytes: usize,
    /// The line of the first block of NUL bytes.
    damaged: Option<u64>,
}

impl<R: BufRead> Read for Metered<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

impl<R: BufRead> BufRead for Metered<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.node_bytes > MAX_NODE_BYTES {
            return Err(io::Error::other(too_long()));
        }
        self.inner.fill_buf()
    }

    fn consume(&mut self, count: usize) {
        if let Some(bytes) = self.inner.fill_buf().ok().and_then(|bytes| bytes.get(..count)) {
            let lines_before = |at: usize| memchr::memchr_iter(b'\n', &bytes[..at]).count() as u64;
            self.damaged = self.damaged.or_else(|| Some(self.line + lines_before(crate::error::nul_block(bytes)?)));
            self.line += memchr::memchr_iter(b'\n', bytes).count() as u64;
        }
        self.node_bytes += count;
        self.inner.consume(count);
    }
}

/// Shows a whole document to a visitor. Entities that the document defines are never expanded.
pub(crate) fn walk(file: &str, bytes: impl Read, visitor: &mut impl Visitor) -> Result<()> {
    // Only names and numbers matter, so a letter of a legacy code page may turn into a replacement character.
    let text = encoding_rs_io::DecodeReaderBytesBuilder::new().encoding(Some(encoding_rs::UTF_8)).build(bytes);
    let mut reader = Reader::from_reader(Metered {
        inner: BufReader::with_capacity(1 << 16, text),
        line: 1,
        node_bytes: 0,
        damaged: None,
    });
    reader.config_mut().expand_empty_elements = true;
    let (mut buffer, mut depth, mut has_root) = (Vec::new(), 0, false);
    let cut_off = || Err("the file is cut off; copy or export it again".to_string());
    loop {
        buffer.clear();
        reader.get_mut().node_bytes = 0;
        let step = match reader.read_event_into(&mut buffer) {
            Ok(Event::Start(_)) if depth == MAX_DEPTH => {
                Err(format!("the XML nests deeper than the limit of {MAX_DEPTH}"))
            }
            Ok(Event::Start(start)) => {
                (depth, has_root) = (depth + 1, true);
                visitor.open(&Tag(&start))
            }
            Ok(Event::End(end)) => {
                depth = depth.saturating_sub(1);
                visitor.close(end.local_name().into_inner())
            }
            Ok(Event::Text(text)) => visitor.text(&text),
            Ok(Event::CData(text)) => visitor.text(&text),
            Ok(Event::GeneralRef(name)) => match name.resolve_char_ref() {
                Ok(Some(character)) => visitor.text(character.encode_utf8(&mut [0; 4])),
                _ => visitor.text(quick_xml::escape::resolve_xml_entity(&name).unwrap_or_default()),
            },
            Ok(Event::Eof) if depth == 0 && has_root => return Ok(()),
            Ok(Event::Eof) | Err(quick_xml::Error::Syntax(_)) => cut_off(),
            Ok(_) => Ok(()),
            Err(quick_xml::Error::Io(error)) => Err(Error::io(file, &error).cause),
            Err(error) => Err(format!("the XML is damaged: {error}")),
        };
        if let Some(line) = reader.get_ref().damaged.filter(|_| depth > 0 || step.is_err()) {
            return Err(Error::new(file, Some(line), crate::error::NUL_BLOCK));
        }
        step.map_err(|cause| Error::new(file, Some(reader.get_ref().line), cause))?;
    }
}
