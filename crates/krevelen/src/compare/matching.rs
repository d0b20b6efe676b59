//! Which row of another table is which of our peaks, though the two were calibrated apart.

use std::collections::HashMap;

use krevelen_core::chem::Formula;
use krevelen_core::study::median;

/// Two rows of one formula are one peak within this many ppm, and show how the two scales lie to each other.
const SAME_FORMULA_PPM: f64 = 12.0;
/// The offset at an m/z is the median over so many such rows on each side.
const ANCHORS: usize = 15;
/// Rows are then one peak within so many times the anchors' median miss, and within these limits in ppm.
const MISSES: f64 = 8.0;
const TOLERANCE_PPM: (f64, f64) = (0.6, 5.0);

/// A row's m/z, and its atoms other than hydrogen if it has a formula.
pub(super) type Row = (Option<f64>, Option<Formula>);

fn ppm(theirs: f64, ours: f64) -> f64 {
    (theirs / ours - 1.0) * 1e6
}

/// Their m/z and its offset from ours, for the rows that both name alike.
fn anchors(ours: &[Row], theirs: &[Row]) -> Vec<(f64, f64)> {
    let mut by_formula: HashMap<Formula, Vec<f64>> = HashMap::new();
    ours.iter()
        .filter_map(|(mz, formula)| mz.zip(*formula))
        .for_each(|(mz, formula)| by_formula.entry(formula).or_default().push(mz));
    let anchor = |(mz, formula): &Row| {
        let mz = (*mz)?;
        let mut offsets = by_formula.get(formula.as_ref()?)?.iter().map(|own| ppm(mz, *own));
        Some((mz, offsets.find(|offset| offset.abs() <= SAME_FORMULA_PPM)?))
    };
    let mut anchors: Vec<(f64, f64)> = theirs.iter().filter_map(anchor).collect();
    anchors.sort_by(|a, b| a.0.total_cmp(&b.0));
    anchors
}

/// For each of their rows, our nearest row within the tolerance, and how far it is in ppm.
pub(super) fn nearest(ours: &[Row], theirs: &[Row]) -> Vec<Option<(usize, f64)>> {
    let anchors = anchors(ours, theirs);
    let offset = |mz: f64| {
        let middle = anchors.partition_point(|anchor| anchor.0 < mz);
        median(
            anchors[middle.saturating_sub(ANCHORS)..anchors.len().min(middle + ANCHORS)].iter().map(|anchor| anchor.1),
        )
        .unwrap_or(0.0)
    };
    let miss = median(anchors.iter().map(|(mz, own)| (own - offset(*mz)).abs())).unwrap_or(0.0);
    let tolerance = (MISSES * miss).clamp(TOLERANCE_PPM.0, TOLERANCE_PPM.1);
    let mut by_mz: Vec<(f64, usize)> = ours.iter().enumerate().filter_map(|(row, own)| Some((own.0?, row))).collect();
    by_mz.sort_by(|a, b| a.0.total_cmp(&b.0));
    let find = |(mz, formula): &Row| {
        let mz = (*mz)? / (1.0 + 1e-6 * offset((*mz)?));
        let after = &by_mz[by_mz.partition_point(|own| own.0 < mz * (1.0 - 1e-6 * TOLERANCE_PPM.1))..];
        let near = after
            .iter()
            .take_while(|own| own.0 <= mz * (1.0 + 1e-6 * TOLERANCE_PPM.1))
            .map(|own| (own.1, ppm(mz, own.0).abs()));
        let fits = |(row, miss): &(usize, f64)| *miss <= tolerance || formula.is_some() && ours[*row].1 == *formula;
        near.filter(fits).min_by(|a, b| a.1.total_cmp(&b.1))
    };
    theirs.iter().map(find).collect()
}
