//! The cells of a workbook's sheets within bounds. Calamine reads xlsx, xlsb, xls and ods.

use std::io::{self, Cursor};

use calamine::{Data, Dimensions, ExcelDateTime, Reader, SheetType, SheetVisible, Sheets};
use krevelen_core::nearest_word;

use super::cells::{MAX_CELLS, Sheet, too_many_cells};
use super::kind::Book;
use super::{html, xml_spreadsheet};
use crate::error::quoted;
use crate::guard::guarded;
use crate::rows::NO_STORED_VALUE;
use crate::source::MAX_HELD_BYTES;
use crate::stream::{Bounded, unpacked_limit};
use crate::xml::{self, Step, Tag, Visitor};
use crate::{Result, Row, Rows, Source};

/// The visible sheets that hold anything, or the one that is asked for by name or by number from 1.
pub(super) fn sheets(source: &Source, book: Book, wanted: Option<&str>) -> Result<Vec<(String, Rows)>> {
    let only_wanted = |mut sheets: Vec<Sheet>| {
        let Some(wanted) = wanted else { return Ok(sheets) };
        let names: Vec<&str> = sheets.iter().map(|sheet| sheet.0.as_str()).collect();
        let at = place_of(wanted, &names).map_err(|cause| source.fault(cause))?;
        Ok(vec![sheets.swap_remove(at)])
    };
    let sheets = match book {
        Book::Binary => binary_sheets(source, wanted)?,
        Book::Html => html::sheets(source).and_then(only_wanted)?,
        Book::Xml => xml_spreadsheet::sheets(source).and_then(only_wanted)?,
    };
    let mut tables = Vec::new();
    for (name, mut rows) in sheets {
        rows.retain(|row| row.width() > 0);
        if !rows.is_empty() {
            let kind = if book == Book::Html { "table" } else { "sheet" };
            let rows = table(&format!("{}, {kind} {}", source.name(), quoted(&name)), rows)?;
            tables.push((name, rows));
        }
    }
    if tables.is_empty() { Err(source.fault("the sheet is empty")) } else { Ok(tables) }
}

fn binary_sheets(source: &Source, wanted: Option<&str>) -> Result<Vec<Sheet>> {
    let damaged = |error: &dyn std::fmt::Display| {
        source.fault(format!("this is no workbook, or it is damaged, cut off or locked by a password ({error})"))
    };
    guarded(source, || {
        let bytes = source.unpacked_bytes()?;
        if bytes.starts_with(b"PK") {
            check_archive(source, &bytes).map_err(|error| damaged(&error))??;
        }
        let mut book =
            calamine::open_workbook_auto_from_rs(Cursor::new(&bytes[..])).map_err(|error| damaged(&error))?;
        let (mut sheets, mut cells) = (Vec::new(), 0);
        for name in choose(&book, wanted).map_err(|cause| source.fault(cause))? {
            let mut rows: Vec<Row> = Vec::new();
            let mut add = |(line, column): (u32, u32), value: &Data| {
                if rows.last().is_none_or(|row| row.line != u64::from(line) + 1) {
                    rows.push(Row::at(u64::from(line) + 1));
                }
                cells += rows.last_mut().map_or(0, |row| push(row, column as usize, value));
                if cells > MAX_CELLS { Err(source.fault(too_many_cells())) } else { Ok(()) }
            };
            // A range is a full rectangle, which one stray cell makes huge; xlsx can be read cell by cell instead.
            if let Sheets::Xlsx(book) = &mut book {
                let mut reader = book.worksheet_cells_reader(&name).map_err(|error| damaged(&error))?;
                while let Some(cell) = reader.next_cell_with_formula_metadata().map_err(|error| damaged(&error))? {
                    match cell.value {
                        calamine::DataRef::Empty if cell.formula.is_none() => {}
                        calamine::DataRef::Empty => add(cell.pos, &Data::String(NO_STORED_VALUE.into()))?,
                        value => add(cell.pos, &value.into())?,
                    }
                }
            } else {
                let range = book.worksheet_range(&name).map_err(|error| damaged(&error))?;
                let (top, left) = range.start().unwrap_or_default();
                range
                    .used_cells()
                    .try_for_each(|(line, column, value)| add((top + line as u32, left + column as u32), value))?;
            }
            let merged = match &mut book {
                Sheets::Xlsx(book) => book.merge_cells_by_sheet_name(&name).unwrap_or_default(),
                Sheets::Xls(book) => book.merge_cells_by_sheet_name(&name).unwrap_or_default(),
                _ => Vec::new(),
            };
            for range in merged {
                cells += fill_down(&mut rows, range);
                if cells > MAX_CELLS {
                    return Err(source.fault(too_many_cells()));
                }
            }
            sheets.push((name, rows));
        }
        Ok(sheets)
    })
}

/// Gives each row that a merged cell reaches down to its value, and says how many cells were written.
fn fill_down(rows: &mut [Row], Dimensions { start: (top, column), end: (bottom, _) }: Dimensions) -> u64 {
    let [from, to] =
        [top, bottom.saturating_add(1)].map(|edge| rows.partition_point(|row| row.line <= u64::from(edge)));
    let Some((first, below)) = rows[from..to.max(from)].split_first_mut() else { return 0 };
    let value = Some(first.cell(column as usize)).filter(|value| !value.is_empty() && first.line == u64::from(top) + 1);
    let fill = |row: &mut Row| {
        let mut filled = Row::at(row.line);
        let own = |at: usize| if at == column as usize { value.unwrap_or_default() } else { row.cell(at) };
        (0..row.cell_count().max(column as usize + 1)).for_each(|at| filled.push(own(at)));
        *row = filled;
        row.cell_count() as u64
    };
    below.iter_mut().filter(|_| value.is_some()).map(fill).sum()
}

/// Puts a value in its column, and says how many cells that added.
fn push(row: &mut Row, column: usize, value: &Data) -> u64 {
    let gap = column.min(1 << 14).saturating_sub(row.cells().len());
    (0..gap).for_each(|_| row.push(""));
    match value {
        Data::Float(number) => row.push_number(*number),
        Data::DateTime(moment) => row.push(&iso_8601(moment)),
        other => row.push(&other.to_string()),
    }
    gap as u64 + 1
}

/// A date, a time or both, which a workbook keeps as a count of days.
fn iso_8601(moment: &ExcelDateTime) -> String {
    let clock = |seconds: u64| format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
    let (days, (year, month, day, ..)) = (moment.as_f64(), moment.to_ymd_hms_milli());
    match (days * 86_400.0).round() as u64 {
        seconds if moment.is_duration() || days < 1.0 => clock(seconds),
        seconds if seconds % 86_400 == 0 => format!("{year:04}-{month:02}-{day:02}"),
        seconds => format!("{year:04}-{month:02}-{day:02} {}", clock(seconds % 86_400)),
    }
}

/// A spreadsheet that opens text of another locale puts each line whole into one cell.
fn table(name: &str, rows: Vec<Row>) -> Result<Rows> {
    let is_line = |row: &&Row| {
        row.cell(0).starts_with(|first: char| first.is_ascii_digit()) && row.cell(0).contains([',', ';', '\t', ' '])
    };
    if rows.iter().any(|row| row.width() > 1) || 2 * rows.iter().filter(is_line).count() <= rows.len() {
        return Rows::of_cells(name, rows.into_iter().map(Ok));
    }
    let text: String = rows.iter().flat_map(|row| [row.cell(0), "\n"]).collect();
    Rows::of_text(&Source::from_bytes(name, text.into_bytes()), true)
}

fn choose(book: &Sheets<Cursor<&[u8]>>, wanted: Option<&str>) -> std::result::Result<Vec<String>, String> {
    let all = book.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let Some(wanted) = wanted else {
        return Ok(all
            .filter(|sheet| sheet.visible == SheetVisible::Visible)
            .map(|sheet| sheet.name.clone())
            .collect());
    };
    let names: Vec<&str> = all.map(|sheet| sheet.name.as_str()).collect();
    Ok(vec![names[place_of(wanted, &names)?].into()])
}

fn place_of(wanted: &str, names: &[&str]) -> std::result::Result<usize, String> {
    let named = names.iter().position(|name| name.trim().to_lowercase() == wanted.trim().to_lowercase());
    let numbered = || wanted.parse::<usize>().ok()?.checked_sub(1).filter(|at| *at < names.len());
    named.or_else(numbered).ok_or_else(|| {
        let near = nearest_word(wanted, names.iter().copied()).or(names.first().copied()).unwrap_or_default();
        format!("--sheet: there is no sheet {}; did you mean {}?", quoted(wanted), quoted(near))
    })
}

/// Unpacks every part once and keeps nothing, since the sizes that an archive states may be false.
fn check_archive(source: &Source, bytes: &[u8]) -> zip::result::ZipResult<Result<()>> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes))?;
    let mut left = unpacked_limit(source.packed_size().unwrap_or(0)).min(MAX_HELD_BYTES);
    for index in 0..archive.len() {
        match io::copy(&mut Bounded::new(archive.by_index(index)?, left), &mut io::sink()) {
            Ok(size) => left -= size,
            Err(error) => return Ok(Err(source.io(&error))),
        }
    }
    let content = archive.by_name("content.xml").ok();
    Ok(content.map_or(Ok(()), |content| xml::walk(source.name(), content, &mut Extent::default())))
}

/// The rectangles that an OpenDocument's sheets span, whose rows and cells may each stand for millions.
#[derive(Default)]
struct Extent {
    earlier_sheets: f64,
    rows: f64,
    columns: f64,
    widest: f64,
    this_sheet: f64,
}

impl Visitor for Extent {
    fn open(&mut self, tag: &Tag) -> Step {
        match tag.name() {
            "table" => *self = Self { earlier_sheets: self.earlier_sheets + self.this_sheet, ..Self::default() },
            "table-row" => {
                (self.rows, self.columns) = (self.rows + tag.number("number-rows-repeated")?.unwrap_or(1.0).abs(), 0.0)
            }
            "table-cell" | "covered-table-cell" => {
                self.columns += tag.number("number-columns-repeated")?.unwrap_or(1.0).abs();
                if ["value-type", "value", "string-value", "formula"].iter().any(|name| tag.get(name).is_some()) {
                    self.widest = self.widest.max(self.columns);
                    self.this_sheet = self.rows * self.widest;
                }
            }
            _ => {}
        }
        if self.earlier_sheets + self.this_sheet > MAX_CELLS as f64 { Err(too_many_cells()) } else { Ok(()) }
    }
}
