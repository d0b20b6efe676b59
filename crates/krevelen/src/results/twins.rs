//! The second of two peaks of one ion.

use krevelen_core::assign::{PeakResult, Reason};
use krevelen_core::spectrum::Peak;

/// The row that stands for a row's ion: its own, or for a twin the nearest that is none.
pub(crate) fn row_of_ion(row: usize, measured: &[Peak], results: &[PeakResult]) -> usize {
    let is_ion = |row: &usize| !matches!(results[*row].reason, Some(Reason::Split | Reason::Repeated));
    let sides = [(0..=row).rfind(is_ion), (row..results.len()).find(is_ion)];
    let distance = |other: &usize| (measured[*other].mz - measured[row].mz).abs();
    sides.into_iter().flatten().min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(row)
}
