//! One list of formulae for a study: all that its samples hold, with each sample's peak for each.

use super::cells::{Alignment, Cell};
use super::{Measured, Species, blanks};

/// No table states a smaller chance of error.
const LEAST_DOUBT: f64 = 1e-6;

/// Aligns samples by formula and ion. Blanks add nothing to the list, and are matched to it by m/z.
///
/// Samples err alike, so a formula's chance of error is the geometric mean of those in its samples, not their product.
pub fn align(species: &[Species], samples: &[Measured], has_probabilities: bool) -> Alignment {
    let mut doubts = vec![(0.0, 0.0); species.len()];
    for (_, one, probability) in samples.iter().filter(|sample| sample.votes()).flat_map(Measured::calls) {
        doubts[one] = (doubts[one].0 + 1.0, doubts[one].1 + (1.0 - probability).max(LEAST_DOUBT).ln());
    }
    let held = doubts.iter().enumerate().filter(|(_, (count, _))| *count > 0.0);
    let mut list: Vec<(usize, f64)> = held.map(|(one, (count, sum))| (one, 1.0 - f64::exp(sum / count))).collect();
    list.sort_by(|a, b| species[a.0].mz.total_cmp(&species[b.0].mz).then(a.0.cmp(&b.0)));
    let mut rows = vec![0; species.len()];
    list.iter().zip(0u32..).for_each(|((one, _), row)| rows[*one] = row);
    let cells = |sample: &Measured| {
        let cell = |(observed, peak): (&super::Observed, u32)| {
            let (one, probability) = observed.call().filter(|_| !sample.is_blank)?;
            let probability = has_probabilities.then_some(probability as f32);
            Some(Cell { row: rows[one], peak, probability, is_filled: observed.is_lent })
        };
        let mut cells: Vec<Cell> = sample.peaks.iter().zip(0..).filter_map(cell).collect();
        cells.sort_by_key(|cell| cell.row);
        cells
    };
    let mut alignment = Alignment { cells: samples.iter().map(cells).collect(), list, ..Alignment::default() };
    blanks::match_all(species, samples, &mut alignment);
    alignment
}
