//! A workbook with a sheet of formulae for each class, as PetroOrg writes it, read as one table.

use krevelen_core::chem::Atom;

use crate::{Result, Row, Rows};

const FORMULA: &str = "Molecular Formula";

/// Whether a sheet is named for a class, such as `N1 O5 13C1`, `HC -R` or `No Hit`.
pub(super) fn is_class(name: &str) -> bool {
    let is_atoms = |word: &str| {
        let mut symbols = word.split(|character: char| character.is_ascii_digit()).filter(|symbol| !symbol.is_empty());
        word.ends_with(|last: char| last.is_ascii_digit()) && symbols.all(|symbol| Atom::from_symbol(symbol).is_some())
    };
    let mut words = name.split([' ', '_']).filter(|word| !word.is_empty());
    is_rest(name)
        || words
            .all(|word| ["HC", "-R", "R", "-H"].contains(&word) || word.contains(char::is_alphabetic) && is_atoms(word))
}

pub(super) fn is_rest(name: &str) -> bool {
    ["nohit", "nohits", "unassigned", "isolated"].contains(&name.to_lowercase().replace([' ', '_'], "").as_str())
}

/// The place of the header in a sheet of a class, and of the formula in that.
pub(super) fn header((name, rows): &(String, Rows)) -> Option<(usize, usize)> {
    let formula = |(at, row): (usize, &Row)| Some((at, row.cells().position(|cell| cell == FORMULA)?));
    rows.head().enumerate().find_map(formula).filter(|_| is_class(name))
}

/// The rows of all classes under the first one's header. What follows the formula differs from sheet to sheet, and is
/// worked out from it, so it is dropped.
pub(super) fn joined(name: &str, sheets: Vec<(String, Rows)>) -> Result<Rows> {
    let mut all: Vec<Row> = Vec::new();
    for mut sheet in sheets {
        let Some((at, formula)) = header(&sheet) else { continue };
        let (rows, mut row) = (&mut sheet.1, Row::default());
        rows.skip(at);
        rows.read(&mut row)?;
        let end = (formula + 1..row.width()).find(|column| !row.cell(*column).is_empty()).unwrap_or(usize::MAX);
        let is_same = |first: &Row| first.cells().eq(row.cells().take(formula + 1));
        let cut = |row: &Row, end: usize| {
            let mut kept = Row::at(row.line);
            row.cells().take(end).for_each(|cell| kept.push(cell));
            kept
        };
        match all.first() {
            None => all.push(cut(&row, formula + 1)),
            Some(first) if is_same(first) => {}
            Some(_) => {
                return Err(
                    rows.fault(Some(row.line), "this sheet has other columns than the first; choose one with --sheet")
                );
            }
        }
        while rows.read(&mut row)? {
            all.push(cut(&row, end));
        }
    }
    Rows::of_cells(name, all.into_iter().map(Ok))
}
