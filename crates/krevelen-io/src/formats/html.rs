//! The tables of an HTML page, which many programs save under the name of a workbook.

use html5gum::{DefaultEmitter, StartTag, Token, Tokenizer};

use super::cells::{MAX_CELLS, Sheet, too_many_cells};
use crate::text::code_page::decode_page;
use crate::{Result, Row, Source};

/// HTML caps a cell at so many columns.
const MAX_SPAN: usize = 1000;
/// Tables within tables.
const MAX_DEPTH: usize = 64;

/// A table that has not been closed yet.
#[derive(Default)]
struct Table {
    rows: Vec<Row>,
    cell: Option<Cell>,
    /// By column, the text of a cell that reaches down from a row above, and the last row that it covers.
    from_above: Vec<(String, usize)>,
}

struct Cell {
    shown: Vec<u8>,
    /// Excel and LibreOffice keep a number's full digits apart from those that they show.
    number: Option<f64>,
    columns: usize,
    rows: usize,
}

impl Cell {
    fn of(tag: &StartTag<()>) -> Self {
        let value = |name: &str| std::str::from_utf8(tag.attributes.get(name.as_bytes())?).ok().map(str::trim);
        let span = |name: &str| value(name).and_then(|span| span.parse().ok()).unwrap_or(1).max(1);
        Self {
            shown: Vec::new(),
            number: value("x:num").or(value("sdval")).and_then(|number| number.parse().ok()),
            columns: span("colspan").min(MAX_SPAN),
            rows: span("rowspan"),
        }
    }

    fn text(&self) -> String {
        String::from_utf8_lossy(&self.shown).split_whitespace().collect::<Vec<_>>().join(" ")
    }
}

impl Table {
    /// Fills the next columns that cells from above cover, and says how many bytes and cells that added.
    fn fill_from_above(&mut self) -> usize {
        let (line, mut added) = (self.rows.len(), 0);
        let Some(row) = self.rows.last_mut() else { return 0 };
        while let Some((text, _)) = self.from_above.get(row.cell_count()).filter(|above| above.1 >= line) {
            row.push(text);
            added += 1 + text.len() / size_of::<usize>();
        }
        added
    }

    /// Ends the open cell, if there is one, and says how many cells that added.
    fn end_cell(&mut self) -> usize {
        let Some(cell) = self.cell.take() else { return 0 };
        if self.rows.is_empty() {
            self.rows.push(Row::at(1));
        }
        let (line, text) = (self.rows.len(), cell.text());
        let row = &mut self.rows[line - 1];
        let first = row.cells().len();
        // A date has a number too, and is wanted as it shows.
        match cell.number.filter(|_| crate::Notation::is_number(&text)) {
            Some(number) => row.push_number(number),
            None => row.push(&text),
        }
        (1..cell.columns).for_each(|_| row.push(""));
        if cell.rows > 1 {
            self.from_above.resize(self.from_above.len().max(first + cell.columns), Default::default());
            for column in first..first + cell.columns {
                self.from_above[column] = (row.cell(column).into(), line.saturating_add(cell.rows - 1));
            }
        }
        cell.columns + self.fill_from_above()
    }

    fn start_row(&mut self) -> usize {
        let added = self.end_cell();
        self.rows.push(Row::at(self.rows.len() as u64 + 1));
        1 + added + self.fill_from_above()
    }
}

/// Each table as a sheet, named by its number from 1.
pub(super) fn sheets(source: &Source) -> Result<Vec<Sheet>> {
    let page = decode_page(source.text_bytes()?);
    let mut emitter = DefaultEmitter::default();
    emitter.naively_switch_states(true);
    let (mut open, mut sheets, mut cells) = (Vec::<Table>::new(), Vec::new(), 0);
    for Ok(token) in Tokenizer::new_with_emitter(page.as_str(), emitter) {
        match (token, open.last_mut()) {
            (Token::StartTag(tag), _) if *tag.name == b"table" => open.push(Table::default()),
            (Token::StartTag(tag), Some(table)) => match (&tag.name[..], &mut table.cell) {
                (b"tr", _) => cells += table.start_row(),
                (b"td" | b"th", _) => {
                    cells += table.end_cell();
                    table.cell = Some(Cell::of(&tag));
                }
                (b"br" | b"p" | b"div", Some(cell)) => cell.shown.push(b' '),
                _ => {}
            },
            (Token::String(text), Some(Table { cell: Some(cell), .. })) => cell.shown.extend_from_slice(&text),
            (Token::EndTag(tag), Some(table)) if matches!(&tag.name[..], b"td" | b"th" | b"tr" | b"table") => {
                cells += table.end_cell();
                let closed = open.pop_if(|_| *tag.name == b"table");
                sheets.extend(closed.map(|table| ((sheets.len() + 1).to_string(), table.rows)));
            }
            _ => {}
        }
        if cells as u64 > MAX_CELLS {
            return Err(source.fault(too_many_cells()));
        }
        if open.len() > MAX_DEPTH {
            return Err(source.fault(format!("the tables nest deeper than the limit of {MAX_DEPTH}")));
        }
    }
    match () {
        () if !open.is_empty() => Err(source.fault("the file is cut off within a table; copy or export it again")),
        () if sheets.is_empty() => Err(source.fault(
            "this is a web page without a table; if you downloaded it, fetch the file itself, and else export the list as text",
        )),
        () => Ok(sheets),
    }
}
