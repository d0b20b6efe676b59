//! The calibration curve: error in ppm as a penalised spline over m/z, with a term for height.

use nalgebra::{Cholesky, DMatrix, DVector, Dyn};
use rayon::prelude::*;

use crate::stats::median;

/// Knots are no closer than one repeat of a mixture's pattern, and no more than keep the fit instant.
const MIN_KNOT_DA: f64 = 14.0;
const MAX_KNOTS: usize = 56;
/// Penalties on bending, per mean weight of a calibrant, from nearly straight to walking. Cross-validation chooses.
const STIFFNESS: [f64; 5] = [30_000.0, 2000.0, 150.0, 12.0, 1.0];
/// Space charge shifts tall peaks, but only so many calibrants can tell by how much.
const MIN_FOR_HEIGHT_TERM: usize = 200;
const HEIGHT_TERMS: usize = 2;
/// How fast an error may drift where no calibrant shows it.
const DRIFT_PPM_PER_DA: f64 = 0.002;

/// A peak whose true m/z is taken to be known.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Calibrant {
    pub mz: f64,
    /// ln(height / detection limit).
    pub level: f64,
    pub error_ppm: f64,
    pub weight: f64,
}

/// The systematic error of a spectrum. The default is no error at all.
#[derive(Debug, Clone, Default)]
pub(crate) struct Curve {
    pub range: (f64, f64),
    knots: usize,
    /// The highest level among the calibrants; 0 switches the height term off.
    top_level: f64,
    /// One for each knot, then the height terms.
    coefficients: Vec<f64>,
    /// The variance of the curve at each knot, in ppm².
    variances: Vec<f64>,
    pub calibrants: usize,
    pub error_before_ppm: f64,
    pub error_held_out_ppm: f64,
}

type Terms = [(usize, f64); 2 + HEIGHT_TERMS];

impl Curve {
    /// The error in ppm.
    #[inline]
    pub fn ppm(&self, mz: f64, level: f64) -> f64 {
        if self.coefficients.is_empty() { 0.0 } else { evaluate(&self.terms(mz, level), &self.coefficients) }
    }

    pub fn corrected(&self, mz: f64, level: f64) -> f64 {
        mz / (1.0 + self.ppm(mz, level) * 1e-6)
    }

    /// How unsure the curve is at an m/z, in ppm². Beyond its calibrants it is held flat, and the true error may go on
    /// at its mean slope, or drift anew.
    pub fn variance(&self, mz: f64) -> f64 {
        if self.coefficients.is_empty() {
            return 0.0;
        }
        let (low, high) = self.range;
        let slope = (self.coefficients[self.knots - 1] - self.coefficients[0]) / (high - low).max(MIN_KNOT_DA * 10.0);
        let beyond = (low - mz).max(mz - high).max(0.0);
        let within: f64 = self.terms(mz, 0.0)[..2].iter().map(|(knot, share)| self.variances[*knot] * share).sum();
        within + (slope.powi(2) + DRIFT_PPM_PER_DA.powi(2)) * beyond.powi(2)
    }

    fn terms(&self, mz: f64, level: f64) -> Terms {
        let along =
            ((mz - self.range.0) / (self.range.1 - self.range.0).max(1e-9)).clamp(0.0, 1.0) * (self.knots - 1) as f64;
        let knot = (along as i32 as usize).min(self.knots - 2);
        let (past, height) = (along - knot as f64, level.clamp(0.0, self.top_level) / self.top_level.max(1e-9));
        [(knot, 1.0 - past), (knot + 1, past), (self.knots, height), (self.knots + 1, height * height)]
    }

    /// Fits calibrants that are in order of m/z. Half of them are held out in turn, to choose how far the curve may
    /// bend and to measure its error. `None` if there are fewer than two.
    pub fn fit(calibrants: &[Calibrant], with_height: bool) -> Option<Self> {
        let [first, .., last] = calibrants else { return None };
        let knots = (((last.mz - first.mz) / MIN_KNOT_DA) as usize).clamp(2, MAX_KNOTS);
        let top_level = calibrants.iter().map(|calibrant| calibrant.level).fold(0.0, f64::max);
        let top_level = if with_height && calibrants.len() >= MIN_FOR_HEIGHT_TERM { top_level } else { 0.0 };
        let mut curve =
            Self { range: (first.mz, last.mz), knots, top_level, calibrants: calibrants.len(), ..Self::default() };

        let terms: Vec<Terms> = calibrants.iter().map(|calibrant| curve.terms(calibrant.mz, calibrant.level)).collect();
        let mean_weight = calibrants.iter().map(|calibrant| calibrant.weight).sum::<f64>() / calibrants.len() as f64;
        let mut halves = [0, 1].map(|_| Normal::new(knots));
        for (at, (calibrant, terms)) in calibrants.iter().zip(&terms).enumerate() {
            halves[at % 2].add(terms, calibrant.error_ppm, calibrant.weight / mean_weight);
        }
        let trial = |stiffness: f64| {
            let fits = [halves[1].solve(stiffness)?, halves[0].solve(stiffness)?];
            let residual = |at: usize| (calibrants[at].error_ppm - evaluate(&terms[at], &fits[at % 2])).abs();
            let residuals: Vec<f64> = (0..calibrants.len()).map(residual).collect();
            let loss: f64 =
                residuals.iter().zip(calibrants).map(|(size, calibrant)| size * size * calibrant.weight).sum();
            Some((loss, stiffness, residuals))
        };
        let trials: Vec<_> = STIFFNESS.into_par_iter().filter_map(trial).collect();
        let (loss, stiffness, residuals) = trials.into_iter().min_by(|a, b| a.0.total_cmp(&b.0))?;
        let [a, b] = halves;
        let whole = Normal { matrix: a.matrix + b.matrix, moment: a.moment + b.moment };
        curve.coefficients = whole.solve(stiffness)?;
        // covariance of the coefficients = variance of a calibrant of mean weight × (penalised normal matrix)⁻¹
        let of_calibrant = loss / mean_weight / calibrants.len() as f64;
        curve.variances = (whole.factors(stiffness)?.inverse().diagonal() * of_calibrant).as_slice().to_vec();
        let before = calibrants.iter().map(|calibrant| calibrant.error_ppm.abs());
        let (before, held_out) = rayon::join(|| median(before), || median(residuals));
        (curve.error_before_ppm, curve.error_held_out_ppm) = (before?, held_out?);
        Some(curve)
    }
}

fn evaluate(terms: &Terms, coefficients: &[f64]) -> f64 {
    terms.iter().map(|(at, value)| coefficients[*at] * value).sum()
}

/// The normal equations of a least-squares fit.
struct Normal {
    matrix: DMatrix<f64>,
    moment: DVector<f64>,
}

impl Normal {
    fn new(knots: usize) -> Self {
        let size = knots + HEIGHT_TERMS;
        Self { matrix: DMatrix::zeros(size, size), moment: DVector::zeros(size) }
    }

    fn add(&mut self, terms: &[(usize, f64)], value: f64, weight: f64) {
        for (row, a) in terms {
            self.moment[*row] += weight * a * value;
            terms.iter().for_each(|(column, b)| self.matrix[(*row, *column)] += weight * a * b);
        }
    }

    fn solve(&self, stiffness: f64) -> Option<Vec<f64>> {
        Some(self.factors(stiffness)?.solve(&self.moment).as_slice().to_vec())
    }

    fn factors(&self, stiffness: f64) -> Option<Cholesky<f64, Dyn>> {
        let knots = self.moment.len() - HEIGHT_TERMS;
        let mut penalised = Self { matrix: self.matrix.clone(), moment: self.moment.clone() };
        (2..knots).for_each(|at| penalised.add(&[(at - 2, 1.0), (at - 1, -2.0), (at, 1.0)], 0.0, stiffness));
        // Slight pulls towards a level curve and no height term keep the system solvable for any calibrants.
        (1..knots).for_each(|at| penalised.add(&[(at - 1, 1.0), (at, -1.0)], 0.0, 0.01));
        (knots..knots + HEIGHT_TERMS).for_each(|at| penalised.add(&[(at, 1.0)], 0.0, 0.1));
        penalised.matrix.cholesky()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_curve_follows_mz_and_height_and_is_flat_beyond_its_calibrants() {
        let truth = |mz: f64, level: f64| 3.0 + 0.004 * mz + 0.3 * (mz / 60.0).sin() + 0.05 * level;
        let calibrant = |step: i32| {
            let (mz, level) = (200.0 + 0.5 * f64::from(step), f64::from(step * 7 % 5));
            Calibrant { mz, level, error_ppm: truth(mz, level), weight: 1.0 }
        };
        let curve = Curve::fit(&(0..=1000).map(calibrant).collect::<Vec<_>>(), true).unwrap();
        assert!((curve.ppm(431.0, 3.0) - truth(431.0, 3.0)).abs() < 0.01);
        assert_eq!(curve.ppm(900.0, 1.0), curve.ppm(700.0, 1.0));
    }
}
