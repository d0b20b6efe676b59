//! One row of a table.

use crate::Notation;
use crate::write::would_run;

/// What stands for a workbook's formula whose result is not in the file, in the style of a spreadsheet's faults.
pub(crate) const NO_STORED_VALUE: &str = "#NO_STORED_VALUE!";

/// One row that is not empty. Its cells are trimmed.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Row {
    /// Its line in the file, or its row in the sheet, from 1.
    pub line: u64,
    pub(super) text: String,
    pub(super) ends: Vec<usize>,
}

impl Row {
    pub(crate) fn at(line: u64) -> Self {
        Self { line, ..Self::default() }
    }

    /// Adds a cell, less the apostrophe by which text is kept from running in a spreadsheet.
    pub(crate) fn push(&mut self, cell: &str) {
        let cell = match cell.as_bytes() {
            [b'0'..=b'9', .., b'0'..=b'9'] => cell,
            _ => cell.trim().strip_prefix('\'').filter(|text| would_run(text)).unwrap_or(cell.trim()),
        };
        self.text.push_str(cell);
        self.ends.push(self.text.len());
    }

    /// Among text cells with decimal commas, exactly three decimals would pass for thousands; a fourth settles it.
    pub(crate) fn push_number(&mut self, number: f64) {
        let text = number.to_string();
        let is_like_thousands = text.split_once('.').is_some_and(|(_, decimals)| decimals.len() == 3);
        self.push(&if is_like_thousands { text + "0" } else { text });
    }

    pub(crate) fn insert_empty(&mut self, column: usize) {
        let column = column.min(self.ends.len());
        self.ends.insert(column, column.checked_sub(1).map_or(0, |before| self.ends[before]));
    }

    /// A cell; empty if the row is too short.
    pub fn cell(&self, column: usize) -> &str {
        let start = column.checked_sub(1).and_then(|before| self.ends.get(before)).copied().unwrap_or(0);
        self.ends.get(column).map_or("", |end| &self.text[start..*end])
    }

    /// Every cell.
    pub fn cells(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        (0..self.ends.len()).map(|column| self.cell(column))
    }

    /// The number of cells.
    pub fn cell_count(&self) -> usize {
        self.ends.len()
    }

    /// The number of cells, less empty ones at the end.
    pub fn width(&self) -> usize {
        (0..self.ends.len()).rfind(|column| !self.cell(*column).is_empty()).map_or(0, |last| last + 1)
    }

    /// Whether the row starts with `#` or `//`. A spreadsheet's #N/A or #DIV/0! is a fault, not a comment.
    pub fn is_comment(&self) -> bool {
        let first = self.cell(0);
        let is_fault = || {
            first.ends_with(['!', '?']) && !first.contains(' ')
                || ["#N/A", "#NV"].contains(&first)
                || first.len() > 2 && first.bytes().all(|byte| byte == b'#') && self.cells().any(Notation::is_number)
        };
        (first.starts_with('#') || first.starts_with("//")) && !is_fault()
    }

    /// Whether a cell marks the row as the sum or the count of those above.
    pub(crate) fn is_total(&self, column: usize) -> bool {
        let label = self.cell(column).trim_end_matches(':');
        ["total", "sum", "summe", "count", "number of peaks"].iter().any(|word| label.eq_ignore_ascii_case(word))
    }

    pub(crate) fn lacks_value(&self, column: usize) -> bool {
        self.cell(column) == NO_STORED_VALUE
    }

    /// Refuses a row in which one of these cells is a spreadsheet's formula that was never calculated.
    pub fn check_stored(&self, columns: impl IntoIterator<Item = usize>) -> Result<(), String> {
        columns.into_iter().find(|column| self.lacks_value(*column)).map_or(Ok(()), |column| {
            Err(format!(
                "row {} has a formula without a stored value in column {}; open the workbook in a spreadsheet and save it again",
                self.line,
                column + 1
            ))
        })
    }
}
