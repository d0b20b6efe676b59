//! Tables as Excel workbooks. Text is stored as text, so none of it runs.

use std::io::{self, Write};

use rust_xlsxwriter::{DocProperties, ExcelDateTime, Workbook, XlsxError};

use super::table::Table;

/// What a sheet holds, with its header.
const MAX_ROWS: usize = 1 << 20;
const MAX_COLUMNS: usize = 1 << 14;

pub(super) fn write(table: &Table, out: &mut dyn Write) -> io::Result<()> {
    if table.rows() >= MAX_ROWS || table.columns.len() > MAX_COLUMNS {
        return Err(io::Error::other("the table is larger than a sheet; choose --format csv or parquet"));
    }
    out.write_all(&bytes(table).map_err(io::Error::other)?)
}

fn bytes(table: &Table) -> Result<Vec<u8>, XlsxError> {
    let mut book = Workbook::new();
    // A fixed date, so that one table always gives the same bytes.
    book.set_properties(&DocProperties::new().set_creation_datetime(&ExcelDateTime::from_ymd(2000, 1, 1)?));
    let sheet = book.add_worksheet_with_constant_memory()?;
    sheet.set_freeze_panes(1, 0)?;
    for (column, place) in table.columns.iter().zip(0..) {
        sheet.set_column_width(place, column.name.chars().count().clamp(11, 40) as f64 + 1.0)?;
        sheet.write_string(0, place, &column.name)?;
    }
    for (row, line) in (0..table.rows()).zip(1..) {
        for (column, place) in table.columns.iter().zip(0..) {
            match (column.number(row), column.text(row)) {
                (Some(number), _) => sheet.write_number(line, place, number)?,
                (None, "") => continue,
                (None, text) => sheet.write_string(line, place, text)?,
            };
        }
    }
    book.save_to_buffer()
}
