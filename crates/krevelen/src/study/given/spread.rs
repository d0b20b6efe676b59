//! Formulae that run over several cells, as MIDAS and PetroOrg write them: `C`, `26`, `H`, `44`, `13C`, `1`.

use krevelen_core::chem::{Atom, Formula};
use krevelen_io::Row;

use crate::input::formula_file::atom_of;

/// The formula that starts in the cell after `column`. It ends at the first filled cell that names no atom.
pub(super) fn formula_after(row: &Row, column: usize) -> Option<Formula> {
    let mut cells = row.cells().skip(column + 1).filter(|cell| !cell.is_empty());
    let mut counts: Vec<(Atom, i32)> = Vec::new();
    while let Some(atom) = cells.next().and_then(atom_of) {
        counts.push((atom, cells.next()?.parse::<u8>().ok()?.into()));
    }
    Formula::from_counts(counts).filter(|formula| !formula.is_empty())
}
