//! One list of formulae for a study: all that its samples hold, with each sample's peak for each.

use super::cells::{Alignment, Cell};
use super::{Measured, Species, blanks};

/// Aligns samples by formula and ion. Blanks add nothing to the list, and are matched to it by m/z.
///
/// Samples err alike, so a formula is only as probable as it is in its surest sample.
pub fn align(species: &[Species], samples: &[Measured], has_probabilities: bool) -> Alignment {
    let mut surest: Vec<Option<f64>> = vec![None; species.len()];
    for (_, one, probability) in samples.iter().filter(|sample| sample.votes()).flat_map(Measured::calls) {
        surest[one] = Some(probability.max(surest[one].unwrap_or(0.0)));
    }
    let mut list: Vec<(usize, f64)> = (0..species.len()).filter_map(|one| Some((one, surest[one]?))).collect();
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
