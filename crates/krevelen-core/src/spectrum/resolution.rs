//! Peak width along m/z, from the list's resolving powers or else from how close its peaks come.

use serde::{Deserialize, Serialize};

use super::peak::Peak;
use crate::stats::{median, quantile};

/// Assumed at m/z 400 where a list is too short to show its own: a modest FT-ICR.
const DEFAULT_POWER: f64 = 300_000.0;
/// A sparse list never shows how close two peaks could be, so no estimate from gaps goes below this.
const LEAST_ESTIMATE: f64 = 30_000.0;
/// Fewer gaps than this have no lower edge to find.
const MIN_GAPS: usize = 300;
/// The share of the gaps that are wider than a peak. Several scans together show that edge more sharply.
const EDGE: f64 = 0.99;
const EDGE_OF_MANY: f64 = 0.997;
const MANY_GAPS: usize = 2000;

/// An m/z, and the distance from there to the next peak.
pub type Gap = (f64, f64);

/// The gaps among peaks by rising m/z.
pub(crate) fn gaps(peaks: &[Peak]) -> Vec<Gap> {
    peaks.windows(2).map(|pair| (pair[0].mz, pair[1].mz - pair[0].mz)).filter(|gap| gap.1 > 0.0).collect()
}

/// The fullest scans of a run that states no resolving power.
#[derive(Debug, Clone, Default)]
pub struct FullestScans(Vec<Vec<Gap>>);

impl FullestScans {
    const MOST: usize = 16;

    /// Considers a scan.
    pub fn add(&mut self, peaks: &[Peak]) {
        let is_fuller = self.0.get(Self::MOST - 1).is_none_or(|least| peaks.len() > least.len() + 1);
        if is_fuller
            && peaks.iter().all(|peak| peak.resolving_power.is_none())
            && peaks.is_sorted_by_key(|peak| peak.mz)
        {
            self.0.push(gaps(peaks));
            self.0.sort_by_key(|gaps| std::cmp::Reverse(gaps.len()));
            self.0.truncate(Self::MOST);
        }
    }

    /// Their gaps by rising m/z; none of a single scan, which is a spectrum like any other.
    pub fn gaps(&self) -> Vec<Gap> {
        let mut all = if self.0.len() > 1 { self.0.concat() } else { Vec::new() };
        all.sort_by(|a, b| a.0.total_cmp(&b.0));
        all
    }
}

/// Resolving power as `at_400 × (400 / mz) ^ exponent`: the exponent is 1 for FT-ICR, ½ for Orbitrap and 0 for TOF.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Resolution {
    pub at_400: f64,
    pub exponent: f64,
    pub is_estimated: bool,
}

impl Resolution {
    /// An average of scans has peaks closer than any one scan can show, so its scans' own gaps go first.
    pub fn of(peaks: &[Peak], of_scans: Option<Self>) -> Self {
        Self::from_column(peaks).or(of_scans).unwrap_or_else(|| Self::from_gaps(&gaps(peaks), EDGE))
    }

    /// From the gaps within single scans, if there are enough.
    pub fn of_scans(gaps: &[Gap]) -> Option<Self> {
        (gaps.len() >= MANY_GAPS).then(|| Self::from_gaps(gaps, EDGE_OF_MANY))
    }

    /// The full width at half height, in Da.
    pub fn width(&self, mz: f64) -> f64 {
        mz / self.at_400 * (mz / 400.0).powf(self.exponent)
    }

    /// A line through the medians of the lower and upper third, which stray values cannot tilt.
    fn from_column(peaks: &[Peak]) -> Option<Self> {
        let known = |peak: &Peak| Some(((400.0 / peak.mz).ln(), peak.resolving_power?.ln()));
        let points: Vec<(f64, f64)> = peaks.iter().step_by(1 + peaks.len() / 3000).filter_map(known).collect();
        let centre = |part: &[(f64, f64)]| Some((median(part.iter().map(|p| p.0))?, median(part.iter().map(|p| p.1))?));
        let third = points.len().div_ceil(3);
        let (low, high) = (centre(&points[..third])?, centre(&points[points.len() - third..])?);
        let exponent = if low.0 - high.0 > 0.1 { ((low.1 - high.1) / (low.0 - high.0)).clamp(-0.5, 1.2) } else { 1.0 };
        let at_400 = median(points.iter().map(|(x, y)| y - exponent * x))?.exp();
        // A column of widths, or of anything else, is no resolving power.
        (1e3..1e8).contains(&at_400).then_some(Self { at_400, exponent, is_estimated: false })
    }

    /// Peaks closer than about one width merge, so the smallest gaps trace the width.
    fn from_gaps(gaps: &[Gap], edge: f64) -> Self {
        if gaps.len() < MIN_GAPS {
            return Self { at_400: DEFAULT_POWER, exponent: 1.0, is_estimated: true };
        }
        let power = |part: &[Gap], exponent: f64| {
            let unit = Self { at_400: 1.0, exponent, is_estimated: true };
            let mut powers: Vec<f64> = part.iter().map(|(mz, gap)| unit.width(*mz) / gap).collect();
            quantile(&mut powers, edge).unwrap_or(DEFAULT_POWER)
        };
        // Only a list that is crowded at modest resolving power can show that it is not from an FT-ICR.
        let (low, high) = gaps.split_at(gaps.len() / 2);
        let unevenness = |exponent: f64| (power(low, exponent) / power(high, exponent)).ln().abs();
        let laws = if power(gaps, 1.0) < DEFAULT_POWER { &[1.0, 0.5, 0.0][..] } else { &[1.0] };
        let exponent = laws.iter().copied().min_by(|a, b| unevenness(*a).total_cmp(&unevenness(*b))).unwrap_or(1.0);
        Self { at_400: power(gaps, exponent).clamp(LEAST_ESTIMATE, 3e6), exponent, is_estimated: true }
    }
}
