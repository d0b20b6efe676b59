//! Plain lists of m/z values: masses to search, and calibrants.

use crate::error::{counted, quoted};
use crate::table::names::{Name, Role};
use crate::{Notation, Result, Row, Source};

/// The column of our own peak table that holds the m/z after calibration.
const CALIBRATED: &str = "mz_calibrated";

/// A list of m/z values: one on each line, a column of a table, or a Bruker `.ref` file.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct MzList {
    /// In the list's order. Of our own peak table, they are the calibrated ones.
    pub values: Vec<f64>,
    /// Which rows gave none.
    pub warning: Option<String>,
}

/// The values of an [`MzList`].
pub fn read_mz_list(source: &Source) -> Result<Vec<f64>> {
    MzList::read(source).map(|list| list.values)
}

fn has_decimals(cell: &str) -> bool {
    cell.contains(['.', ',']) && Notation::is_number(cell)
}

/// Whether text holds something like an m/z, as `about 349.0929` does and no column's name would.
fn mentions_mz(cell: &str) -> bool {
    let is_mz = |five: &[u8]| matches!(five, [b'0'..=b'9', b'.' | b',', b'0'..=b'9', b'0'..=b'9', b'0'..=b'9']);
    cell.as_bytes().windows(5).any(is_mz)
}

/// Where the values of a list stand.
struct Place {
    first_row: usize,
    column: usize,
    /// Whether decimal commas have split each value into two cells.
    is_split: bool,
}

impl Place {
    /// `head` holds no comments.
    fn of(head: &[&Row]) -> Option<Self> {
        let has_number = |row: &&Row| row.cells().any(Notation::is_number);
        let clear = head.iter().position(|row| row.cells().any(has_decimals)).or(head.iter().position(has_number))?;
        let named_in = |row: &Row| {
            let calibrated = row.cells().position(|name| name == CALIBRATED);
            let named = calibrated.or_else(|| Name::best(&Name::all(row), Role::Mz).first().copied());
            // A title may hold the word "mass" too, but has no m/z below it.
            named.filter(|column| {
                !has_number(&row) && head[clear..].iter().any(|row| Notation::is_number(row.cell(*column)))
            })
        };
        let header = (0..clear).rev().find_map(|at| Some((at, named_in(head[at])?)));
        let first_cell = |test: fn(&str) -> bool| head[clear].cells().position(test);
        let column = header.map(|header| header.1).or(first_cell(has_decimals)).or(first_cell(Notation::is_number))?;
        // A damaged row must not pass for a header or a title.
        let is_data = |row: &Row| {
            Notation::is_number(row.cell(column)) && (row.width() == head[clear].width() || header.is_some())
                || mentions_mz(row.cell(column))
                || row.lacks_value(column)
        };
        let first_row = match header {
            // Only a row of units may stand below a header.
            Some((at, _)) => (at + 1..clear).find(|at| {
                !head[*at].cell(column).starts_with(['(', '['])
                    && head[*at].cells().any(|cell| cell.contains(|one: char| one.is_ascii_digit()))
                    || is_data(head[*at])
            }),
            None => (0..clear).find(|at| is_data(head[*at])),
        };
        let first_row = first_row.unwrap_or(clear);
        let digits = |cell: &str| !cell.is_empty() && cell.bytes().all(|byte| byte.is_ascii_digit());
        let is_split = first_row.checked_sub(1).is_none_or(|above| head[above].width() == 1)
            && head[first_row..]
                .iter()
                .filter(|row| has_number(row))
                .all(|row| row.width() == 2 && row.cells().take(2).all(digits));
        Some(Self { first_row, column, is_split })
    }
}

impl MzList {
    /// Reads a list to its end.
    pub fn read(source: &Source) -> Result<Self> {
        let mut rows = crate::formats::table(source, &Default::default(), true)?;
        let head: Vec<&Row> = rows.head().filter(|row| !row.is_comment()).collect();
        let place = Place::of(&head).ok_or_else(|| source.fault("there are no m/z values"))?;
        let notation = Notation::of(head[place.first_row..].iter().map(|row| row.cell(place.column)));
        let first_line = head[place.first_row].line;
        let (mut values, mut row, mut lines_without) = (Vec::new(), Row::default(), Vec::new());
        while rows.read(&mut row)? {
            if row.line < first_line || row.is_comment() {
                continue;
            }
            let is_split = place.is_split && row.width() == 2;
            let cell = if is_split { &format!("{}.{}", row.cell(0), row.cell(1)) } else { row.cell(place.column) };
            let fault = |cause: String| rows.fault(Some(row.line), cause);
            row.check_stored([place.column]).map_err(fault)?;
            match notation.parse(cell).filter(|mz| *mz > 0.0) {
                _ if row.is_total(0) => lines_without.push(row.line),
                Some(mz) => values.push(mz),
                None if cell.is_empty() => lines_without.push(row.line),
                None => return Err(fault(format!("m/z {} is not a positive number", quoted(cell)))),
            }
        }
        let warning = lines_without.first().map(|line| {
            let cause =
                format!("{} without an m/z left out, of which this is the first", counted(lines_without.len(), "row"));
            rows.fault(Some(*line), cause).to_string()
        });
        Ok(Self { values, warning })
    }
}

/// The places of the m/z and of the intensity among a table's names.
pub fn peak_columns<'a>(names: impl IntoIterator<Item = &'a str>) -> [Option<usize>; 2] {
    let names: Vec<Name> = names.into_iter().map(Name::new).collect();
    [Role::Mz, Role::Intensity].map(|role| Name::best(&names, role).first().copied())
}
