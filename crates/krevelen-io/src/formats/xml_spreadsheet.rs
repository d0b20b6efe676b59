//! Excel's XML Spreadsheet 2003, which programs also save as `.xls`.

use super::cells::{MAX_CELLS, Sheet, too_many_cells};
use crate::rows::NO_STORED_VALUE;
use crate::xml::{self, Step, Tag, Visitor};
use crate::{Result, Row, Source};

/// What such a file has near its start.
pub(super) const MARKS: [&str; 2] = ["urn:schemas-microsoft-com:office:spreadsheet", "Workbook"];
/// The columns of a sheet.
const MAX_COLUMNS: f64 = 16_384.0;

#[derive(Default)]
struct Document {
    sheets: Vec<Sheet>,
    cells: u64,
    cell: Option<Cell>,
    /// A note on a cell has its own `Data`.
    is_in_comment: bool,
}

#[derive(Default)]
struct Cell {
    has_formula: bool,
    merged_columns: usize,
    is_number: bool,
    text: Option<String>,
}

pub(super) fn sheets(source: &Source) -> Result<Vec<Sheet>> {
    let mut document = Document::default();
    let text = crate::text::code_page::decode_page(source.text_bytes()?);
    xml::walk(source.name(), text.as_bytes(), &mut document)?;
    Ok(document.sheets)
}

impl Document {
    fn row(&mut self) -> Option<&mut Row> {
        self.sheets.last_mut()?.1.last_mut()
    }

    fn add_empty_cells(&mut self, count: usize) -> Step {
        self.row().into_iter().for_each(|row| (0..count).for_each(|_| row.push("")));
        self.cells += count as u64 + 1;
        if self.cells > MAX_CELLS { Err(too_many_cells()) } else { Ok(()) }
    }
}

impl Visitor for Document {
    fn open(&mut self, tag: &Tag) -> Step {
        let columns =
            |name: &str| Ok::<_, String>(tag.number(name)?.map_or(0, |count| count.min(MAX_COLUMNS) as usize));
        match (tag.name(), self.sheets.last_mut()) {
            ("Worksheet", _) => self.sheets.push((tag.get("Name").unwrap_or_default().into(), Vec::new())),
            ("Row", Some((_, rows))) => {
                let next = rows.last().map_or(1, |row| row.line.saturating_add(1));
                rows.push(Row::at(tag.number("Index")?.map_or(next, |line| line as u64)));
            }
            ("Cell", _) => {
                let filled = self.row().map_or(0, |row| row.cells().len());
                self.add_empty_cells(columns("Index")?.saturating_sub(filled + 1))?;
                let (has_formula, merged_columns) = (tag.get("Formula").is_some(), columns("MergeAcross")?);
                self.cell = Some(Cell { has_formula, merged_columns, ..Cell::default() });
            }
            ("Comment", _) => self.is_in_comment = true,
            ("Data", _) => {
                if let Some(cell) = self.cell.as_mut().filter(|_| !self.is_in_comment) {
                    cell.is_number = tag.get("Type").is_some_and(|kind| kind == "Number");
                    cell.text = Some(String::new());
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn text(&mut self, text: &str) -> Step {
        let held = self.cell.as_mut().filter(|_| !self.is_in_comment).and_then(|cell| cell.text.as_mut());
        held.map_or(Ok(()), |held| xml::append(held, text))
    }

    fn close(&mut self, name: &str) -> Step {
        self.is_in_comment &= name != "Comment";
        let Some(cell) = self.cell.take_if(|_| name == "Cell") else { return Ok(()) };
        let text = cell.text.as_deref().unwrap_or(if cell.has_formula { NO_STORED_VALUE } else { "" }).trim();
        if let Some(row) = self.row() {
            match text.parse().ok().filter(|_| cell.is_number) {
                Some(number) => row.push_number(number),
                None => row.push(text.strip_suffix("T00:00:00.000").unwrap_or(text)),
            }
        }
        self.add_empty_cells(cell.merged_columns)
    }
}
