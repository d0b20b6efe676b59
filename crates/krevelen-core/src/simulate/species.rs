//! The ions of a simulated mixture, what is measured of them, and the draws that all parts share.

use rand_chacha::ChaCha8Rng;

use crate::chem::{Formula, Ion};
use crate::spectrum::Spectrum;

/// The S/N from which a peak is listed.
pub(super) const THRESHOLD: f64 = 4.0;

/// One ion that gives at least 5% of a peak.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Truth {
    /// The peak's row in the spectrum.
    pub row: usize,
    /// The ion's share of its height.
    pub share: f64,
    /// The neutral formula.
    pub formula: Formula,
    /// The ion.
    pub ion: Ion,
    /// Its rarer isotopes; empty for the monoisotopic ion.
    pub isotopes: Formula,
}

/// A simulated spectrum.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Simulation {
    /// The peak list, uncalibrated.
    pub spectrum: Spectrum,
    /// By row, and within a row by falling share. A row that is absent is noise or an artefact.
    pub truth: Vec<Truth>,
}

/// One monoisotopic ion, with its height in units of the default noise.
#[derive(Debug, Clone)]
pub(super) struct Species {
    pub formula: Formula,
    pub ion: Ion,
    pub height: f64,
}

/// A formula that is written in the source.
pub(super) fn known_formula(text: &'static str) -> Formula {
    text.parse().expect("the formulae in the source are well formed")
}

/// exp(−½ ((value − centre) / width)²)
pub(super) fn bell(value: f64, centre: f64, width: f64) -> f64 {
    (-0.5 * ((value - centre) / width).powi(2)).exp()
}

/// A draw from the standard normal distribution.
pub(super) fn normal(random: &mut ChaCha8Rng) -> f64 {
    rand::RngExt::sample(random, rand_distr::StandardNormal)
}
