//! The detection limit along m/z: the height below which the list holds no peaks.
//!
//! It is read from the heights alone, since each vendor defines S/N in its own way.

use super::peak::Peak;
use crate::stats::quantile;

/// The S/N at which lists are usually cut, by which a height in units of the limit becomes an S/N.
pub(super) const SN_AT_LIMIT: f64 = 4.0;
/// Enough peaks that some lie near the limit, and few enough to follow it along m/z.
const PEAKS_PER_WINDOW: usize = 150;
/// A window spans at least the 14 nominal masses over which a mixture's pattern repeats.
const MIN_WINDOW_DA: f64 = 14.0;

/// The detection limit as a line through (m/z, height) points, flat beyond them.
#[derive(Debug, Clone)]
pub(crate) struct DetectionLimit {
    points: Vec<(f64, f64)>,
}

/// Successive stretches of a list, each at least so many Da wide and of so many peaks.
pub(super) fn windows(mut rest: &[Peak], (width, least): (f64, usize)) -> impl Iterator<Item = &[Peak]> {
    std::iter::from_fn(move || {
        let first = rest.first()?;
        let size = rest.partition_point(|peak| peak.mz < first.mz + width).max(least);
        let window;
        (window, rest) = rest.split_at(if rest.len() < size + least / 2 { rest.len() } else { size });
        Some(window)
    })
}

impl DetectionLimit {
    pub fn of(peaks: &[Peak]) -> Self {
        let point = |window: &[Peak]| {
            let mut heights: Vec<f64> = window.iter().map(|peak| peak.intensity).collect();
            Some((window[window.len() / 2].mz, quantile(&mut heights, 0.01)?))
        };
        Self::through(windows(peaks, (MIN_WINDOW_DA, PEAKS_PER_WINDOW)).filter_map(point).collect())
    }

    pub fn through(points: Vec<(f64, f64)>) -> Self {
        Self { points }
    }

    pub fn at(&self, mz: f64) -> f64 {
        let after = self.points.partition_point(|point| point.0 < mz);
        match (self.points.get(after.wrapping_sub(1)), self.points.get(after)) {
            (Some(a), Some(b)) => a.1 + (b.1 - a.1) * (mz - a.0) / (b.0 - a.0),
            (Some(only), None) | (None, Some(only)) => only.1,
            (None, None) => 1.0,
        }
    }
}
