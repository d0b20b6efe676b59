//! Readings of a spectrum, each a kind of sample, a polarity and a curve, and the choice among them:
//!
//! ```text
//! probability of a reading = exp(merit) / (Σ exp(merit of each) + exp(merit of the unknown))
//! ```
//!
//! Readings that give the peaks the same m/z and polarity add their probabilities.

use super::kind::SampleKind;
use crate::calibrate::anchors::stretch_of;
use crate::calibrate::ridge::{Pair, Ridge};
use crate::chem::{Ion, Polarity};
use crate::spectrum::Signal;

/// The polarity in a header and the kind of a preset are right more often than not: each counts as odds of 150 to 1.
const STATED: f64 = 5.0;

/// One reading of the spectrum.
#[derive(Debug, Clone)]
pub(super) struct Reading {
    pub kind: SampleKind,
    pub polarity: Polarity,
    /// The ion of most of its formulae, if that is no usual one.
    pub main_ion: Option<Ion>,
    pub ridge: Ridge,
    /// The stretches in which the ridge is lost among chance pairs.
    pub lost: Vec<usize>,
    /// For each stretch, the variance that other courses of the error add, in ppm².
    pub unsure: Vec<f64>,
    /// The share of anchors on the ridge, beyond chance.
    pub share: f64,
    /// ln of its odds, but for a constant.
    pub merit: f64,
    /// The same of all that is not read, such as chance.
    pub unknown: f64,
    /// What speaks most for the unknown.
    pub weakness: String,
}

impl Reading {
    pub fn agrees_with(&self, other: &Self, anchors: &[Signal]) -> bool {
        self.polarity == other.polarity && self.ridge.agrees_with(&other.ridge, anchors)
    }
}

/// What was said of a spectrum without being sure.
pub(super) type Stated = (Option<SampleKind>, Option<Polarity>);

/// The best reading, and how likely it is to be wrong in each way.
#[derive(Debug, Clone)]
pub(super) struct Choice {
    pub best: Reading,
    pub other_polarity: f64,
    pub other_curve: f64,
    pub unknown: f64,
}

impl Choice {
    pub fn among(mut readings: Vec<Reading>, anchors: &[Signal], stated: Stated) -> Option<Self> {
        for reading in &mut readings {
            let agreements = [stated.0 == Some(reading.kind), stated.1 == Some(reading.polarity)];
            let gain = STATED * agreements.iter().filter(|agrees| **agrees).count() as f64;
            (reading.merit, reading.unknown) = (reading.merit + gain, reading.unknown + gain);
        }
        let mut best = readings.iter().max_by(|a, b| a.merit.total_cmp(&b.merit))?.clone();
        let odds = |merit: f64| (merit - best.merit).min(50.0).exp();
        let (mut same, mut other_polarity, mut other_curve, unknown) = (0.0, 0.0, 0.0, odds(best.unknown));
        for reading in &readings {
            // Many sets of formulae trace one ridge, and it counts once.
            let sum: &mut f64 = match () {
                () if reading.polarity != best.polarity => &mut other_polarity,
                () if reading.agrees_with(&best, anchors) => &mut same,
                () => &mut other_curve,
            };
            *sum = sum.max(odds(reading.merit));
        }
        if !best.lost.is_empty() {
            let is_held = |pair: &&Pair| !best.lost.contains(&stretch_of(anchors[pair.anchor].mz));
            let held = best.ridge.pairs.iter().filter(is_held).copied().collect();
            best.ridge = Ridge::through(anchors, held, Some(&best.ridge)).unwrap_or(best.ridge);
        }
        let all = same + other_polarity + other_curve + unknown;
        Some(Self {
            best,
            other_polarity: other_polarity / all,
            other_curve: other_curve / all,
            unknown: unknown / all,
        })
    }

    /// The probability that the polarity and the curve are right.
    pub fn trust(&self) -> f64 {
        (1.0 - self.other_polarity - self.other_curve - self.unknown).max(0.0)
    }

    /// What speaks most against it, with what would settle that.
    pub fn doubt(&self) -> String {
        if self.other_polarity > self.other_curve.max(self.unknown) {
            "the peaks fit both polarities, which give every peak a different formula. Give --mode".into()
        } else if self.other_curve > self.unknown {
            format!("another calibration gives the tall peaks nearly as likely formulae. {ADVICE}")
        } else {
            format!("{}. {ADVICE}", self.best.weakness)
        }
    }
}

const ADVICE: &str = "Check --mode and --preset; recalibrate in the instrument's software or give --calibrate FILE; \
                      for a calibrated list that is no complex mixture, give --calibrate none";

pub(super) fn no_ridge() -> String {
    format!(
        "no calibration gives the tall peaks formulae more often than chance does, as happens with noise, with fragments or highly charged ions, and below a resolving power of about 20,000. {ADVICE}"
    )
}
