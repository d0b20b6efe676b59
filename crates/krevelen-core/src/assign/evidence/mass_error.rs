//! How far a centroid strays from its ion's m/z: Student's t, with a width that depends on height and m/z,
//! and a broad part for peaks that hide an unknown neighbour.

use rayon::prelude::*;

use super::factor::Factor;
use super::sites::Unresolved;
use crate::assign::contest::{Candidate, Contest, Position, Remainder};
use crate::calibrate::Calibrated;
use crate::spectrum::{Cleaned, Signal};
use crate::stats::{Regression, bin, dot, student_weight};

/// At first, a peak at the detection limit is taken to stray by this share of its width.
const WEAK_PEAK_WIDTHS: f64 = 0.13;
/// How far a hidden neighbour pulls a centroid, as a share of its width.
const HIDDEN_PULL_WIDTHS: f64 = 0.15;
/// At first, a giant is taken to stand off the curve by this many ppm for each unit of giantness. Real ones at S/N 5,000
/// stand off by up to 0.5 ppm.
const GIANT_PPM: f64 = 0.08;
const FEATURES: usize = 5;
/// The first guess counts as so many peaks.
const PRIOR_PEAKS: f64 = 5.0;
/// No peak is wider than this share of its m/z, whatever the list says.
const WIDEST: f64 = 50e-6;

/// How far space charge moves a single peak off the calibration curve, in ppm.
pub const SPACE_CHARGE_PPM: f64 = 0.1;
/// Crowding is learned for peak widths from 0.25 mDa up, in steps of √2.
const WIDTH_BINS: usize = 16;

/// The density of the centroid if an ion at `mz` gives what the isotopologues leave.
#[inline]
pub fn density_at(position: &Position, mz: f64, remainder: &Remainder) -> f64 {
    let (residual, added) = remainder.residual(mz - position.mz);
    position.density(residual, position.variance + added)
}

/// The density of the centroid, given the isotopologues in the peak and perhaps a weaker monoisotopic ion.
#[inline]
pub fn density(
    position: Position,
    candidate: &mut Candidate,
    remainder: &Remainder,
    other: Option<&Unresolved>,
) -> f64 {
    let (residual, added) = remainder.residual(candidate.found.mz - position.mz);
    candidate.residual = residual as f32;
    let alone = position.density(residual, position.variance + added);
    other.filter(|other| other.probability > 0.0).map_or(alone, |other| {
        let pull = (other.mz - candidate.found.mz) * other.share;
        let merged = position.density(residual - pull, position.variance + added + 0.15 * pull * pull);
        alone + other.probability * (merged - alone)
    })
}

/// The density of a candidate's error, against one that lies anywhere within `window` Da of the peak.
pub fn factor(position: &Position, candidate: &Candidate, window: f64) -> Factor {
    let (error, left) = (position.mz - candidate.found.mz, f64::from(candidate.residual));
    let [ppm, left_ppm] = [error, left].map(|error| error / candidate.found.mz * 1e6);
    let overlap = if (ppm - left_ppm).abs() > 0.02 {
        format!(", or {left_ppm:+.3} less the pull of other ions")
    } else {
        String::new()
    };
    let words = format!("{ppm:+.3} ppm{overlap}, {:.1} standard deviations", left.abs() / position.variance.sqrt());
    Factor { name: "mass error", value: f64::from(candidate.fit) * 2.0 * window, words }
}

fn width_bin(signal: &Signal) -> u8 {
    bin((signal.width / 0.25e-3).log2(), 0.0, 0.5, WIDTH_BINS) as u8
}

/// At first, the wider a peak, the likelier it is to hide another: one in ten at 1 mDa.
fn default_crowding(width_bin: usize) -> f64 {
    (0.03 * 2f64.powf(width_bin as f64 / 2.0)).min(0.4)
}

#[derive(Debug, Clone)]
pub struct MassError {
    spread_ppm: f64,
    /// ln of the variance over the first guess, as a linear function of `features`.
    coefficients: [f64; FEATURES],
    /// The share of peaks with a hidden neighbour, by width.
    crowding: [f64; WIDTH_BINS],
    /// Each signal's bin of that.
    width_bins: Vec<u8>,
}

fn features(signal: &Signal) -> [f64; FEATURES] {
    let weakness = signal.limit / signal.height;
    [1.0, weakness.sqrt(), weakness, (signal.mz / 400.0).clamp(0.25, 4.0).sqrt() * 2.0 - 2.0, signal.giantness() / 2.0]
}

impl MassError {
    /// Without a ridge to show the error, a user's limit is taken for three standard deviations.
    pub fn new(cleaned: &Cleaned, calibrated: &Calibrated, ppm: Option<f64>) -> Self {
        let measured = calibrated.report.error_before_ppm.is_some();
        let spread_ppm = ppm.filter(|_| !measured).map_or(calibrated.spread_ppm, |ppm| ppm / 3.0);
        Self {
            spread_ppm,
            coefficients: [0.0; FEATURES],
            crowding: std::array::from_fn(default_crowding),
            width_bins: cleaned.signals.iter().map(width_bin).collect(),
        }
    }

    /// variance = (spread² + giant² + weak²) × exp(coefficients · features), in Da².
    pub fn variance(&self, signal: &Signal) -> f64 {
        let weak = (WEAK_PEAK_WIDTHS * signal.width.min(WIDEST * signal.mz)).powi(2) * signal.limit / signal.height;
        let ppm_squared = self.spread_ppm.powi(2) + (GIANT_PPM * signal.giantness()).powi(2);
        (ppm_squared * (1e-6 * signal.mz).powi(2) + weak)
            * dot(&self.coefficients, &features(signal)).clamp(-5.0, 3.0).exp()
    }

    /// Where each signal lies under a calibration.
    pub fn locate(&self, cleaned: &Cleaned, calibrated: &Calibrated) -> Vec<Position> {
        let position = |(signal, width_bin): (&Signal, &u8)| Position {
            mz: calibrated.curve.corrected(signal.mz, signal.level),
            variance: self.variance(signal) + calibrated.variance(signal.mz) * (1e-6 * signal.mz).powi(2),
            crowding: self.crowding[usize::from(*width_bin)],
            pull_variance: (HIDDEN_PULL_WIDTHS * signal.width).powi(2)
                + (SPACE_CHARGE_PPM * (1.0 + signal.giantness()) * 1e-6 * signal.mz).powi(2),
        };
        cleaned.signals.par_iter().zip(&self.width_bins).with_min_len(2048).map(position).collect()
    }

    /// One step of Fisher scoring on the residuals of the likely formulae.
    pub fn refit(&mut self, cleaned: &Cleaned, positions: &[Position], contests: &[Contest]) {
        let mut fit = Regression::new([0.0; FEATURES], PRIOR_PEAKS);
        let mut counts: [(f64, f64); WIDTH_BINS] =
            std::array::from_fn(|at| (default_crowding(at) * 10.0 * PRIOR_PEAKS, 10.0 * PRIOR_PEAKS));
        for (at, contest) in contests.iter().enumerate().filter(|(_, contest)| contest.remainder.share > 0.9) {
            let (signal, position) = (&cleaned.signals[at], &positions[at]);
            let (mut weight, mut excess) = (0.0, 0.0);
            let (crowded, all) = &mut counts[usize::from(self.width_bins[at])];
            for candidate in contest.candidates.iter().filter(|candidate| candidate.belief.probability > 0.02) {
                let (residual, probability) = (f64::from(candidate.residual), candidate.belief.probability);
                let (narrow, broad) = position.parts(residual, position.variance);
                let (own, z_squared) =
                    (probability * narrow / (narrow + broad), residual * residual / position.variance);
                (*crowded, *all) = (*crowded + probability - own, *all + probability);
                // The information on a t's ln variance is 5/8 of a normal's.
                (weight, excess) = (weight + own, excess + own * (student_weight(z_squared) * z_squared - 1.0) / 0.625);
            }
            if weight > 0.0 {
                fit.add(features(signal), dot(&self.coefficients, &features(signal)) + excess / weight, weight);
            }
        }
        self.coefficients = fit.solve();
        self.crowding = counts.map(|(crowded, all)| (crowded / all).clamp(0.005, 0.6));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::assign::evidence::by_hand;

    /// The factor of a formula that lies `off` Da above a peak, in a window of four standard deviations.
    fn factor_at(off: f64, remainder: Remainder) -> f64 {
        let mut candidate = by_hand::candidate(&by_hand::search("C1-20,H2-40,O0-12"), "C16H18O9");
        let position = by_hand::positions(&by_hand::cleaned(&[(candidate.found.mz - off, 10.0)]))[0];
        candidate.fit = density(position, &mut candidate, &remainder, None) as f32;
        factor(&position, &candidate, 4.0 * by_hand::SIGMA).value
    }

    #[test]
    fn an_error_counts_by_students_t_with_five_degrees_of_freedom() {
        let own = Remainder { share: 1.0, ..Remainder::default() };
        // t(0) = 0.3796 and t(3) = 0.3796 / (1 + 9 / 5)³, each against 1 / 8.
        assert!((factor_at(0.0, own) - 3.037).abs() < 1e-3);
        assert!((factor_at(3.0 * by_hand::SIGMA, own) - 0.1383).abs() < 1e-3);
    }

    #[test]
    fn an_isotopologue_on_one_side_puts_the_formula_on_the_other() {
        // A quarter of the peak lies 0.9 mDa below the centroid, so the rest lies 0.3 mDa above.
        let shared = Remainder { share: 0.75, load_offset: -9e-4, ..Remainder::default() };
        assert!(factor_at(3e-4, shared) > 3.0 * factor_at(0.0, shared));
    }
}
