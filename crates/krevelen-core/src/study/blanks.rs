//! A study's formulae in its blanks. A good blank has too few compounds to be calibrated on its own, so it is
//! calibrated on the samples: by their median correction, and then by the offset at which most of its peaks meet theirs.

use std::collections::BTreeMap;

use super::cells::{Alignment, Cell};
use super::matching::nearest;
use super::{Measured, Species};
use crate::stats::{median, robust_sd};

/// The samples' correction is followed in steps of this many Da.
const STEP_DA: f64 = 25.0;
/// A blank holds fewer ions, so its error may differ from theirs by up to this many ppm.
const REACH_PPM: f64 = 8.0;
/// Pairs are counted in a window this wide, which is also the least tolerance.
const WINDOW_PPM: f64 = 0.6;
/// The widest tolerance, and that where no offset stands out.
const WIDEST_PPM: f64 = 2.0;
const UNANCHORED_PPM: f64 = 1.0;

/// The median of (m/z, ppm) points in each step, as a line that is flat beyond them.
struct Steps(Vec<(f64, f64)>);

impl Steps {
    fn through(points: impl Iterator<Item = (f64, f64)>, least: usize) -> Self {
        let mut steps: BTreeMap<i64, Vec<f64>> = BTreeMap::new();
        points.for_each(|(mz, ppm)| steps.entry((mz / STEP_DA) as i64).or_default().push(ppm));
        let full = steps.into_iter().filter(|(_, values)| values.len() >= least);
        Self(full.filter_map(|(step, values)| Some(((step as f64 + 0.5) * STEP_DA, median(values)?))).collect())
    }

    fn at(&self, mz: f64) -> Option<f64> {
        let after = self.0.partition_point(|point| point.0 < mz);
        match (self.0.get(after.wrapping_sub(1)), self.0.get(after)) {
            (Some(a), Some(b)) => Some(a.1 + (b.1 - a.1) * (mz - a.0) / (b.0 - a.0)),
            (a, b) => a.or(b).map(|only| only.1),
        }
    }
}

fn ppm(mz: f64, exact: f64) -> f64 {
    (mz / exact - 1.0) * 1e6
}

/// Fills in the cells of every blank.
pub(super) fn match_all(species: &[Species], samples: &[Measured], alignment: &mut Alignment) {
    let voters = || samples.iter().filter(|sample| sample.votes());
    for (place, blank) in samples.iter().enumerate().filter(|(_, sample)| sample.is_blank) {
        // Without formulae of its own, a blank's polarity is only a guess.
        let is_calibrated = blank.calls().next().is_some();
        let alike = voters().filter(|sample| sample.polarity == blank.polarity).count();
        let is_its = |polarity| (polarity == blank.polarity) == (is_calibrated || alike > 0);
        let listed = alignment.list.iter().zip(0u32..).filter(|((one, _), _)| is_its(species[*one].ion.polarity()));
        let targets: Vec<(f64, u32)> = listed.map(|((one, _), row)| (species[*one].mz, row)).collect();
        let teachers: Vec<&Measured> = if is_calibrated {
            vec![blank]
        } else {
            voters().filter(|sample| is_its(sample.polarity)).take(50).collect()
        };
        let usual = Steps::through(
            teachers.iter().flat_map(|sample| sample.calls()).map(|(peak, ..)| (peak.mz, ppm(peak.measured, peak.mz))),
            1,
        );
        let mut mz: Vec<f64> = blank
            .peaks
            .iter()
            .map(|peak| peak.measured / (1.0 + 1e-6 * usual.at(peak.measured).unwrap_or(0.0)))
            .collect();
        let tolerance = anchor(&mut mz, &targets);
        alignment.unanchored_blanks.extend(tolerance.is_none().then_some(place));
        let cell = |&(exact, row): &(f64, u32)| {
            let peak = nearest(&mz, exact, |mz| *mz)
                .filter(|at| ppm(mz[*at], exact).abs() <= tolerance.unwrap_or(UNANCHORED_PPM))?;
            let is_nearest = nearest(&targets, mz[peak], |target| target.0).is_some_and(|at| targets[at].1 == row);
            let is_own = blank.peaks[peak].call().is_some_and(|call| call.0 == alignment.list[row as usize].0);
            is_nearest.then_some(Cell { row, peak: peak as u32, probability: None, is_filled: !is_own })
        };
        alignment.cells[place] = targets.iter().filter_map(cell).collect();
    }
}

/// Moves a blank's m/z onto the targets, and returns the tolerance in ppm; `None` if no offset beats chance.
fn anchor(mz: &mut [f64], targets: &[(f64, u32)]) -> Option<f64> {
    let around = |mz: &f64| {
        let (mz, below) = (*mz, |edge: f64| targets.partition_point(|target| target.0 < edge));
        targets[below(mz * (1.0 - REACH_PPM * 1e-6))..below(mz * (1.0 + REACH_PPM * 1e-6))]
            .iter()
            .map(move |target| (mz, ppm(mz, target.0)))
    };
    let mut pairs: Vec<(f64, f64)> = mz.iter().flat_map(around).collect();
    pairs.sort_by(|a, b| a.1.total_cmp(&b.1));
    let window = |first: usize| &pairs[first..pairs.partition_point(|pair| pair.1 <= pairs[first].1 + WINDOW_PPM)];
    let best = (0..pairs.len()).map(window).max_by_key(|window| window.len())?;
    let chance = (pairs.len() - best.len()) as f64 * WINDOW_PPM / (2.0 * REACH_PPM);
    if (best.len() as f64) < chance + 5.0 * chance.sqrt() + 5.0 {
        return None;
    }
    let offset = best[best.len() / 2].1;
    pairs.retain(|pair| (pair.1 - offset).abs() < 2.5 * WINDOW_PPM);
    let curve = Steps::through(pairs.iter().copied(), 8);
    let error = |mz: f64| curve.at(mz).unwrap_or(offset);
    mz.iter_mut().for_each(|mz| *mz /= 1.0 + 1e-6 * error(*mz));
    Some((3.5 * robust_sd(pairs.iter().map(|pair| pair.1 - error(pair.0)))?).clamp(WINDOW_PPM, WIDEST_PPM))
}
