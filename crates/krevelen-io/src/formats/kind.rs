//! The kinds of file, told apart by content and never by extension.

use std::io::Read;

use super::{bruker_ascii, mgf, thermo, xml_spreadsheet};
use crate::{Archive, Result, Source};

/// Where its first bytes are all comments, so much of a text is searched for its kind.
const LONG_HEAD_BYTES: u64 = 1 << 20;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Text,
    Sheets(Book),
    Parquet,
    MzMl,
    MzXml,
    OtherXml,
    Mgf,
    BrukerAscii,
    Thermo,
}

/// What holds sheets of cells.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Book {
    /// xlsx, xlsb, xls or ods.
    Binary,
    Html,
    Xml,
}

impl Kind {
    /// By the first bytes, once unpacked.
    pub fn of(source: &Source) -> Result<Self> {
        if let Some(archive) = Archive::of(source)? {
            let example = archive.files().first().map(|file| format!(", as in {}/{}", source.name(), file.display()));
            return Err(
                source.fault(format!("this is a zip archive; name one file in it{}", example.unwrap_or_default()))
            );
        }
        Ok(match &source.stream()?.head[..] {
            [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => Self::Sheets(Book::Binary),
            [b'P', b'A', b'R', b'1', ..0x20, ..] => Self::Parquet,
            head if head.starts_with(thermo::MAGIC) => Self::Thermo,
            _ => {
                let stream = source.text_stream()?;
                let head = String::from_utf8_lossy(&stream.head);
                let (kind, mut more) = (Self::of_text(&head), Vec::new());
                if kind != Self::OtherXml && !(kind == Self::Text && mgf::is_preamble(without_lead(&head))) {
                    return Ok(kind);
                }
                stream.reader.take(LONG_HEAD_BYTES).read_to_end(&mut more).map_err(|error| source.io(&error))?;
                Self::of_text(&String::from_utf8_lossy(&more))
            }
        })
    }

    fn of_text(text: &str) -> Self {
        let text = without_lead(text);
        let is_markup =
            text.starts_with("<?xml") || text.starts_with('<') && (text.contains("</") || text.contains("=\""));
        let has = |marks: &[&str]| marks.iter().any(|mark| text.contains(mark));
        match () {
            () if is_markup && has(&["<mzXML", "<msRun"]) => Self::MzXml,
            () if is_markup && has(&["<mzML", ":mzML", "<indexedmzML"]) => Self::MzMl,
            () if text.starts_with('<') && !has(&["<pk ", "<pk>"]) && is_html(text) => Self::Sheets(Book::Html),
            () if is_markup && xml_spreadsheet::MARKS.iter().all(|mark| has(&[mark])) => Self::Sheets(Book::Xml),
            () if is_markup => Self::OtherXml,
            () if text.split(['\r', '\n']).any(|line| line.trim().eq_ignore_ascii_case("BEGIN IONS")) => Self::Mgf,
            () if bruker_ascii::is_start(text) => Self::BrukerAscii,
            () => Self::Text,
        }
    }
}

fn without_lead(text: &str) -> &str {
    text.trim_start_matches(|first: char| first == '\u{feff}' || first.is_whitespace())
}

fn is_html(text: &str) -> bool {
    let text = text.to_ascii_lowercase();
    text.contains("<html") || text.contains("<!doctype html") || text.contains("<table") && text.contains("<tr")
}
