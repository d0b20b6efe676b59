//! One tall peak as a witness of the error: each likely molecule within its reach is a guess.

use crate::calibrate::ridge::{Pair, REACH_PPM, tolerance_ppm};
use crate::spectrum::Signal;
use crate::stats::student;

/// The share of anchors whose formula is among the guesses: of the tall ones, and of those that may be noise.
const AMONG_GUESSES: (f64, f64) = (0.6, 0.08);
const TALL_LEVEL: f64 = 0.5;
/// What all formulae that are not guessed count for, at each anchor.
const UNGUESSED_PRIOR: f64 = 0.05;
pub(super) const STEP_PPM: f64 = 0.2;
pub(super) const STEPS: usize = (2.0 * REACH_PPM / STEP_PPM) as usize + 1;
/// Slopes are tried in steps of this many ppm per 100 Da, so many each way.
pub(super) const SLOPE_STEP: f64 = 0.15;
pub(super) const SLOPES: i32 = 20;
const PIVOT_MZ: f64 = 330.0;
/// The peaks of a rougher instrument scatter so many times as far.
const ROUGH_SCATTER: f64 = 2.5;

/// An error that is straight but for a fixed offset, with ln of its odds.
#[derive(Debug, Clone, Copy)]
pub(super) struct Line {
    pub ppm: f64,
    pub slope: f64,
    pub offset_mda: f64,
    pub merit: f64,
}

impl Line {
    /// The line of this slope that passes through no error.
    pub fn with_slope(slope: f64) -> Self {
        Self { ppm: 0.0, slope, offset_mda: 0.0, merit: 0.0 }
    }

    pub fn at(&self, mz: f64) -> f64 {
        self.ppm + self.slope * (mz - PIVOT_MZ) / 100.0 + 1e3 * self.offset_mda * (1.0 / mz - 1.0 / PIVOT_MZ)
    }
}

/// One anchor with its guesses.
pub(super) struct Witness<'a> {
    pub mz: f64,
    guesses: &'a [Pair],
    /// The scale of its error about the line, in ppm.
    pub scatter: f64,
    among_guesses: f64,
    /// The density that chance gives its error, in the unit of prior × density.
    by_chance: f64,
}

impl<'a> Witness<'a> {
    pub fn new(signal: &Signal, guesses: &'a [Pair], is_rough: bool) -> Self {
        Self {
            mz: signal.mz,
            guesses,
            scatter: 0.8 * tolerance_ppm(signal) * if is_rough { ROUGH_SCATTER } else { 1.0 },
            among_guesses: if signal.level > TALL_LEVEL { AMONG_GUESSES.0 } else { AMONG_GUESSES.1 }
                / if is_rough { 2.0 } else { 1.0 },
            by_chance: (guesses.iter().map(|pair| pair.weight).sum::<f64>() + UNGUESSED_PRIOR) / (2.0 * REACH_PPM),
        }
    }

    /// One guess's part in the anchor's odds, if the error is as expected.
    fn odds(&self, guess: &Pair, expected_ppm: f64) -> f64 {
        self.among_guesses * guess.weight * student(guess.error_ppm - expected_ppm, self.scatter * self.scatter)
            / self.by_chance
    }

    /// ln of its odds at each step of error.
    pub fn profile(&self) -> [f64; STEPS] {
        let (mut sums, reach) = ([1.0 - self.among_guesses; STEPS], 5.0 * self.scatter / STEP_PPM);
        for guess in self.guesses {
            let centre = (guess.error_ppm + REACH_PPM) / STEP_PPM;
            for (at, sum) in sums.iter_mut().enumerate().take((centre + reach) as usize).skip((centre - reach) as usize)
            {
                *sum += self.odds(guess, at as f64 * STEP_PPM - REACH_PPM);
            }
        }
        sums.map(f64::ln)
    }

    /// The guess that holds most of its odds near an expected error, if one does.
    pub fn sure_guess(&self, expected_ppm: f64) -> Option<Pair> {
        let odds = |guess: &Pair| self.odds(guess, expected_ppm);
        let all = self.guesses.iter().map(odds).sum::<f64>() + 1.0 - self.among_guesses;
        let best = self.guesses.iter().max_by(|a, b| odds(a).total_cmp(&odds(b)))?;
        // A contaminant is also one of the plain guesses.
        let same: f64 =
            self.guesses.iter().filter(|guess| (guess.error_ppm - best.error_ppm).abs() < 1e-4).map(odds).sum();
        (same > 0.6 * all).then_some(*best)
    }
}

/// ln of the anchors' odds for a line, as it is moved through each step of error.
pub(super) fn merits(witnesses: &[Witness], profiles: &[[f64; STEPS]], through_zero: Line) -> [f64; STEPS] {
    let mut merits = [0.0; STEPS];
    for (witness, profile) in witnesses.iter().zip(profiles) {
        let (shift, unguessed) =
            ((through_zero.at(witness.mz) / STEP_PPM).round() as isize, (1.0 - witness.among_guesses).ln());
        for (step, merit) in merits.iter_mut().enumerate() {
            *merit += profile.get(step.wrapping_add_signed(shift)).unwrap_or(&unguessed);
        }
    }
    merits
}
