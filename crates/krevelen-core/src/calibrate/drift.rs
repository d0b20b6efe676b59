//! Whether a ridge drifts as instruments do.
//!
//! A real error is nearly straight in ppm against m/z. Wrong formulae are off by a fixed mass instead (1.1 mDa for
//! the wrong polarity, 2.4 for the wrong adduct, 15.3 for C4O-3), which bends their ridge as 1/(m/z). The ridge is
//! weighed as a Gaussian process, with and without such a term.

use nalgebra::{DMatrix, DVector};

use super::anchors::stretch_of;
use super::ridge::Ridge;
use crate::spectrum::Signal;
use crate::stats::median;

/// Prior probability, then standard deviations in ppm of the offset, of the slope and bow over `SPAN_DA`, and of
/// ripples: for a list that was calibrated before, one from a well-kept instrument, an ordinary one, and a badly calibrated one.
const REGIMES: [(f64, [f64; 4]); 4] = [
    (0.25, [0.15, 0.2, 0.1, 0.08]),
    (0.2, [0.6, 0.6, 0.3, 0.15]),
    (0.4, [3.0, 1.5, 0.5, 0.15]),
    (0.15, [10.0, 6.0, 1.5, 0.4]),
];
const SPAN_DA: f64 = 300.0;
const RIPPLE_DA: f64 = 70.0;
/// The standard deviation of a fixed offset, if there is one, in mDa.
const OFFSET_MDA: f64 = 8.0;

/// The ridge's median error in each stretch.
pub(crate) struct Drift {
    /// m/z, error and its variance.
    points: Vec<(f64, f64, f64)>,
}

impl Drift {
    pub fn of(anchors: &[Signal], ridge: &Ridge) -> Self {
        let stretches =
            ridge.pairs.chunk_by(|a, b| stretch_of(anchors[a.anchor].mz) == stretch_of(anchors[b.anchor].mz));
        let points = stretches.filter(|pairs| pairs.len() >= 4).filter_map(|pairs| {
            let mz = median(pairs.iter().map(|pair| anchors[pair.anchor].mz))?;
            // Peaks of one stretch share part of their error, so the variance does not fall to nothing.
            let variance = ridge.spread_ppm.powi(2) * (0.1 + 2.0 / pairs.len() as f64) + 0.03f64.powi(2);
            Some((mz, median(pairs.iter().map(|pair| pair.error_ppm))?, variance))
        });
        Self { points: points.collect() }
    }

    /// The ln likelihood of the points as an instrument's drift, less a constant for each point.
    pub fn plausibility(&self) -> f64 {
        self.evidence(0.0).0
    }

    /// The fixed offset in mDa, if the ridge clearly has one.
    pub fn fixed_offset(&self) -> Option<f64> {
        let (with_offset, offset) = self.evidence(OFFSET_MDA);
        (with_offset - self.plausibility() > 4.0).then_some(offset)
    }

    /// The ln marginal likelihood, and the expected fixed offset.
    fn evidence(&self, offset_mda: f64) -> (f64, f64) {
        let count = self.points.len();
        let errors = DVector::from_iterator(count, self.points.iter().map(|point| point.1));
        let per_mda = DVector::from_iterator(count, self.points.iter().map(|point| 1e3 / point.0));
        let weigh = |(prior, [level, slope, bow, ripple]): (f64, [f64; 4])| {
            let covariance = DMatrix::from_fn(count, count, |row, column| {
                let (a, b) = (self.points[row], self.points[column]);
                let along = (a.0 - 450.0) * (b.0 - 450.0) / SPAN_DA.powi(2);
                let smooth = level * level + slope * slope * along + (bow * along).powi(2);
                let local = ripple * ripple * (-0.5 * ((a.0 - b.0) / RIPPLE_DA).powi(2)).exp();
                smooth
                    + local
                    + offset_mda.powi(2) * per_mda[row] * per_mda[column]
                    + if row == column { a.2 } else { 0.0 }
            });
            let factors = covariance.cholesky()?;
            let solved = factors.solve(&errors);
            Some((
                prior.ln() - 0.5 * (errors.dot(&solved) + factors.ln_determinant()),
                offset_mda.powi(2) * per_mda.dot(&solved),
            ))
        };
        REGIMES.into_iter().filter_map(weigh).max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((0.0, 0.0))
    }
}
