//! The alignment of samples whose formulae are given.

use std::collections::HashSet;

use krevelen_core::study::{Alignment, Cell, Measured, Species};

/// Every formula that some sample holds, blanks too, as it stands.
pub(crate) fn align(species: &[Species], samples: &[Measured]) -> Alignment {
    let claims = |sample: &Measured| {
        sample.peaks.iter().zip(0u32..).filter_map(|(peak, at)| Some((peak.claim?.0 as usize, at))).collect::<Vec<_>>()
    };
    let held: HashSet<usize> = samples.iter().flat_map(claims).map(|claim| claim.0).collect();
    let mut list: Vec<(usize, f64)> = held.into_iter().map(|one| (one, 1.0)).collect();
    list.sort_by(|a, b| species[a.0].mz.total_cmp(&species[b.0].mz).then(a.0.cmp(&b.0)));
    let mut rows = vec![0; species.len()];
    list.iter().zip(0u32..).for_each(|((one, _), row)| rows[*one] = row);
    let cells = |sample: &Measured| {
        let cell = |(one, peak): (usize, u32)| Cell { row: rows[one], peak, probability: None, is_filled: false };
        let mut cells: Vec<Cell> = claims(sample).into_iter().map(cell).collect();
        cells.sort_by_key(|cell| cell.row);
        cells
    };
    Alignment { cells: samples.iter().map(cells).collect(), list, ..Alignment::default() }
}
