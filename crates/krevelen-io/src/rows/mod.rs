//! The rows of a table, streamed, with the first few hundred at hand to recognise it by.

mod row;

use std::collections::VecDeque;

use crate::source::Source;
use crate::text::delimiter::{Delimiter, is_printable, split_ascii, split_names};
use crate::text::lines::{Lines, MAX_LINE_BYTES};
use crate::write::table::Table;
use crate::{Error, Result};

pub(crate) use row::NO_STORED_VALUE;
pub use row::Row;

/// Longer than any preamble, with rows to spare.
const HEAD_ROWS: usize = 400;
/// Of a longer run of comments at the start of a text, only the first and the last half of so many are kept.
const LEADING_COMMENTS: usize = 200;
/// Rows that are split while as many are parsed.
const BATCH_ROWS: usize = 512;

struct Splitter {
    lines: Lines,
    /// Lines that were read to find the delimiter.
    waiting: VecDeque<(u64, String)>,
    delimiter: Delimiter,
    quoted: csv_core::Reader,
    line: String,
}

/// A table, from text or from one sheet of a workbook.
pub struct Rows {
    name: String,
    head: VecDeque<Row>,
    rest: Rest,
}

/// What follows the head.
enum Rest {
    Text(Box<Splitter>),
    Cells(Box<dyn Iterator<Item = Result<Row>>>),
}

impl Rows {
    /// The rows of a table in memory, after one of its names.
    pub fn of_table(name: &str, table: Table) -> Result<Self> {
        let rows = (0..=table.rows()).map(move |line| {
            let mut row = Row::at(line as u64);
            table.columns.iter().for_each(|column| match line.checked_sub(1) {
                None => row.push(&column.name),
                Some(at) => match column.number(at) {
                    Some(number) => row.push_number(number),
                    None => row.push(column.text(at)),
                },
            });
            Ok(row)
        });
        Self::of_cells(name, rows)
    }

    pub(crate) fn of_cells(name: &str, rows: impl Iterator<Item = Result<Row>> + 'static) -> Result<Self> {
        let mut rows = rows.filter(|row| row.as_ref().map_or(true, |row| row.width() > 0));
        let head = rows.by_ref().take(HEAD_ROWS).collect::<Result<_>>()?;
        Ok(Self { name: name.into(), head, rest: Rest::Cells(Box::new(rows)) })
    }

    pub(crate) fn of_text(source: &Source, split_spaces: bool) -> Result<Self> {
        Self::of_lines(Lines::new(source)?, source.name(), split_spaces)
    }

    pub(super) fn of_lines(mut lines: Lines, name: &str, split_spaces: bool) -> Result<Self> {
        let (mut waiting, mut line) = (VecDeque::new(), String::new());
        let mut held = 0;
        while waiting.len() < HEAD_ROWS && held < 16 * MAX_LINE_BYTES && lines.read(&mut line)? {
            if !line.trim().is_empty() || !waiting.is_empty() {
                held += line.len();
                waiting.push_back((lines.number, line.clone()));
            }
            // A row of data that starts with # must still be reported.
            let is_remark = |(_, line): &(u64, String)| {
                line.is_empty() || line.starts_with('#') && !line.contains([',', ';', '\t']) || line.starts_with("# ")
            };
            if waiting.len() > LEADING_COMMENTS && waiting.iter().all(is_remark) {
                held -= waiting.remove(LEADING_COMMENTS / 2).map_or(0, |(_, line)| line.len());
            }
        }
        let delimiter = Delimiter::of(waiting.iter().map(|(_, line)| line.as_str()), split_spaces);
        let mark = if let Delimiter::Byte(mark) = delimiter { mark } else { b'\t' };
        let mut rest = Splitter {
            lines,
            waiting,
            delimiter,
            quoted: csv_core::ReaderBuilder::new().delimiter(mark).build(),
            line,
        };
        let (mut head, mut row) = (VecDeque::new(), Row::default());
        while !rest.waiting.is_empty() && rest.read(&mut row, name)? {
            head.push_back(row.clone());
        }
        Ok(Self { name: name.into(), head, rest: Rest::Text(Box::new(rest)) })
    }

    /// The first rows that have not been read yet.
    pub fn head(&self) -> impl DoubleEndedIterator<Item = &Row> + ExactSizeIterator + Clone {
        self.head.iter().take(HEAD_ROWS)
    }

    /// Passes over rows of the head.
    pub fn skip(&mut self, rows: usize) {
        self.head.drain(..rows.min(self.head.len()));
    }

    /// Reads the next row into `row`; false at the end.
    pub fn read(&mut self, row: &mut Row) -> Result<bool> {
        match (self.head.pop_front(), &mut self.rest) {
            (Some(next), _) => {
                *row = next;
                Ok(true)
            }
            (None, Rest::Text(rest)) => rest.read(row, &self.name),
            (None, Rest::Cells(rest)) => Ok(rest.next().transpose()?.map(|next| *row = next).is_some()),
        }
    }

    /// Hands every row that is left to `take`, in order, while the next batch is read. The earliest fault is reported.
    pub(crate) fn for_each(
        &mut self,
        mut take: impl FnMut(&mut Row) -> std::result::Result<(), String> + Send,
    ) -> Result<()> {
        let (mut ready, mut spare, mut goes_on) = (Vec::<Row>::new(), Vec::new(), Ok(true));
        while goes_on.as_ref().is_ok_and(|more| *more) || !ready.is_empty() {
            let mut refusal = None;
            rayon::in_place_scope(|scope| {
                scope.spawn(|_| refusal = ready.iter_mut().find_map(|row| Some((row.line, take(row).err()?))));
                let (mut count, mut bytes) = (0, 0);
                while count < BATCH_ROWS && bytes < MAX_LINE_BYTES && goes_on.as_ref().is_ok_and(|more| *more) {
                    spare.resize_with(spare.len().max(count + 1), Row::default);
                    goes_on = self.read(&mut spare[count]);
                    bytes += spare[count].text.len() + spare[count].ends.len();
                    count += usize::from(matches!(goes_on, Ok(true)));
                }
                spare.truncate(count);
            });
            if let Some((line, cause)) = refusal {
                return Err(self.fault(Some(line), cause));
            }
            std::mem::swap(&mut ready, &mut spare);
        }
        goes_on.map(drop)
    }

    /// Whether the text, now read to its end, stops without a line end.
    pub(crate) fn ends_abruptly(&self) -> bool {
        matches!(&self.rest, Rest::Text(rest) if !rest.lines.ended)
    }

    /// Whether spaces separate the cells, so that an empty one leaves no trace.
    pub(crate) fn hides_empty_cells(&self) -> bool {
        matches!(&self.rest, Rest::Text(rest) if rest.delimiter == Delimiter::Spaces)
    }

    /// Whether semicolons separate the cells, as they do where the comma marks decimals.
    pub fn has_semicolons(&self) -> bool {
        matches!(&self.rest, Rest::Text(rest) if rest.delimiter == Delimiter::Byte(b';'))
    }

    /// Whether this is text, in which a separator that lacks its quotation marks moves the cells after it.
    pub fn is_text(&self) -> bool {
        matches!(self.rest, Rest::Text(_))
    }

    /// The code page that was detected, unless the text so far is Unicode or Windows-1252.
    pub(crate) fn code_page(&self) -> Option<&'static str> {
        let Rest::Text(rest) = &self.rest else { return None };
        rest.lines.code_page.filter(|page| *page != encoding_rs::WINDOWS_1252).map(encoding_rs::Encoding::name)
    }

    /// An error in this table.
    pub fn fault(&self, line: Option<u64>, cause: impl std::fmt::Display) -> Error {
        Error::new(&self.name, line, cause)
    }
}

impl Splitter {
    fn next_line(&mut self) -> Result<Option<u64>> {
        if let Some((number, line)) = self.waiting.pop_front() {
            self.line = line;
            return Ok(Some(number));
        }
        Ok(self.lines.read(&mut self.line)?.then_some(self.lines.number))
    }

    fn read(&mut self, row: &mut Row, name: &str) -> Result<bool> {
        while let Some(number) = self.next_line()? {
            row.line = number;
            row.text.clear();
            row.ends.clear();
            let starts_with_name =
                || self.line.trim_start().starts_with(|first: char| first.is_alphabetic() || first == '#');
            match self.delimiter {
                Delimiter::Spaces if self.line.contains('"') => {
                    self.line.split('"').enumerate().for_each(|(at, part)| match at % 2 {
                        0 => part.split_whitespace().for_each(|cell| row.push(cell)),
                        _ => row.push(part),
                    })
                }
                Delimiter::Spaces
                    if starts_with_name() && !self.line.trim_end().ends_with(|last: char| last.is_ascii_digit()) =>
                {
                    split_names(&self.line).iter().for_each(|name| row.push(name));
                }
                Delimiter::Spaces if is_printable(&self.line) => split_ascii(&self.line, |cell| row.push(cell)),
                Delimiter::Spaces => self.line.split_whitespace().for_each(|cell| row.push(cell)),
                _ if self.line.contains('"') => self.read_quoted(row, name)?,
                Delimiter::Byte(mark) => self.line.split(char::from(mark)).for_each(|cell| row.push(cell)),
                Delimiter::None => row.push(&self.line),
            }
            if !row.text.is_empty() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// A row with quotes, which may run over several lines.
    fn read_quoted(&mut self, row: &mut Row, name: &str) -> Result<()> {
        let (mut cells, mut ends, mut used) = (Vec::new(), Vec::new(), (0, 0));
        loop {
            self.line.push('\n');
            cells.resize(used.0 + self.line.len() + 1, 0);
            ends.resize(used.1 + self.line.len() + 1, 0);
            let (result, _, written, found) =
                self.quoted.read_record(self.line.as_bytes(), &mut cells[used.0..], &mut ends[used.1..]);
            used = (used.0 + written, used.1 + found);
            if result == csv_core::ReadRecordResult::Record {
                break;
            }
            if used.0 + used.1 > MAX_LINE_BYTES || self.next_line()?.is_none() {
                return Err(Error::new(name, Some(row.line), "a quotation mark opens here and is never closed"));
            }
        }
        let mut start = 0;
        for &end in &ends[..used.1] {
            let cell = String::from_utf8_lossy(&cells[start..end]);
            // After a space, as in `a, "b"`, a quotation mark is still meant as one.
            let spaced = cell.strip_prefix(' ').and_then(|cell| cell.trim().strip_prefix('"')?.strip_suffix('"'));
            row.push(spaced.unwrap_or(&cell));
            start = end;
        }
        Ok(())
    }
}
