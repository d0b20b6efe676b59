//! A table with a row for each sample, and m/z as its headings.

use std::collections::HashSet;

use super::names::{Name, Role};
use super::values::{LEAST_ROWS, is_like_mz};
use crate::text::numbers::is_absent;
use crate::{Notation, Result, Row, Rows};

/// The m/z in a heading such as `301.0712`, `mz=301.0712`, or R's `X301.0712`.
fn mz_in(heading: &str) -> Option<f64> {
    let number = heading.trim_start_matches(|letter: char| "mzMZX/=_: ".contains(letter));
    Notation::of([number]).parse(number).filter(|mz| *mz > 10.0)
}

/// The column at which the m/z start, if they fill the rest of a row that begins with names.
fn first_mz(header: &Row) -> Option<usize> {
    let first = (0..header.width()).rfind(|column| mz_in(header.cell(*column)).is_none())? + 1;
    let masses: Vec<f64> = header.cells().take(header.width()).skip(first).filter_map(mz_in).collect();
    // A program may cut a few headings short, but not all.
    let is_fine = |mz: &&f64| is_like_mz(**mz) || (*mz * 10.0).fract() != 0.0;
    (masses.len() >= LEAST_ROWS && 2 * masses.iter().filter(is_fine).count() > masses.len()).then_some(first)
}

/// The same table with a row for each peak of each sample; any other table as it is.
pub(crate) fn upright(mut rows: Rows, name: &str) -> Result<Rows> {
    let head: Vec<&Row> = rows.head().collect();
    let Some((first, header, body)) =
        head.split_first().and_then(|(header, body)| Some((first_mz(header)?, *header, body)))
    else {
        return Ok(rows);
    };
    // Rows that each begin with a label and hold m/z of their own are spectra, and the first is no header.
    let rises = |row: &&Row| {
        row.cells().skip(first).filter_map(mz_in).take(2 * LEAST_ROWS).is_sorted() && first_mz(row).is_some()
    };
    let differs = |column: &usize| body.iter().map(|row| row.cell(*column)).collect::<HashSet<_>>().len() == body.len();
    let named = Name::best(&Name::all(header)[..first], Role::Sample);
    let is_text = |column: &usize| body.iter().any(|row| !Notation::is_number(row.cell(*column)));
    let label = named.into_iter().chain((0..first).filter(is_text)).chain(0..first).find(differs);
    let Some(label) = label.filter(|_| !body.is_empty() && !body.iter().any(rises)) else { return Ok(rows) };

    let masses: Vec<String> = header.cells().skip(first).filter_map(mz_in).map(|mz| format!("{mz:.9}")).collect();
    let long_row = |line: u64, cells: [&str; 3]| {
        let mut row = Row::at(line);
        cells.into_iter().for_each(|cell| row.push(cell));
        Ok(row)
    };
    let notation = Notation::of(header.cells().skip(first));
    let mut ready = vec![long_row(header.line, ["m/z", "intensity", "sample"])].into_iter();
    rows.skip(1);
    let next = move || loop {
        let mut row = Row::default();
        if let Some(next) = ready.next() {
            return Some(next);
        }
        match rows.read(&mut row) {
            Ok(true) if row.cell_count() < first + masses.len() && rows.is_text() => {
                return Some(Err(rows.fault(Some(row.line), "this row has fewer cells than there are m/z")));
            }
            Ok(true) => {}
            end => return end.err().map(Err),
        }
        let held = masses
            .iter()
            .zip(row.cells().skip(first))
            .filter(|(_, cell)| !is_absent(cell) && notation.parse(cell) != Some(0.0));
        let peak = |(mz, cell): (&String, &str)| {
            let height = notation.parse(cell).map_or(cell.into(), |height| format!("{height:e}"));
            long_row(row.line, [mz, &height, row.cell(label)])
        };
        ready = held.map(peak).collect::<Vec<_>>().into_iter();
    };
    Rows::of_cells(name, std::iter::from_fn(next))
}
