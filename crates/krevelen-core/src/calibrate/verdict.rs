//! A calibration as it is reported and handed on, and how far it can be trusted.

use serde::{Deserialize, Serialize};

use super::anchors::stretch_of;
use super::curve::Curve;
use crate::spectrum::Coarse;

crate::keywords! {
    /// How far a calibration can be trusted.
    Verdict, "verdict" {
        /// The plain classes lie on one smooth curve over the whole range.
        Good = "good",
        /// A curve was found, but it may be one of wrong formulae.
        Doubtful = "doubtful",
        /// No curve was found.
        Failed = "failed",
        /// None was asked for, or there are too few peaks.
        Skipped = "skipped",
    }
}

/// Where a calibration comes from.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Source<'a> {
    /// The spectrum's own formulae.
    Auto,
    /// The m/z are taken as they are.
    None,
    /// Exact m/z values of ions known to be present.
    List(&'a [f64]),
}

/// What the summary says of a calibration.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Calibration {
    /// How far it can be trusted.
    pub verdict: Verdict,
    /// Why not, and what to try.
    pub doubt: Option<String>,
    /// How many peaks the curve was fitted to.
    pub calibrants: usize,
    /// The m/z of the first and last; beyond them the correction is held flat.
    pub mz_range: Option<(f64, f64)>,
    /// The median size of their errors as measured, in ppm.
    pub error_before_ppm: Option<f64>,
    /// The same after calibration, each calibrant by a curve fitted without it.
    pub error_after_ppm: Option<f64>,
    /// The share of the tall peaks that the plain classes explain beyond chance, or of a list's calibrants found.
    pub plain_share: Option<f64>,
}

impl Calibration {
    /// Whether formulae are withheld unless the user asks for them.
    pub fn withholds(&self) -> bool {
        matches!(self.verdict, Verdict::Doubtful | Verdict::Failed)
    }
}

/// A calibration with its curve, as the assignment takes it over.
#[derive(Debug, Clone)]
pub struct Calibrated {
    pub(crate) report: Calibration,
    pub(crate) curve: Curve,
    /// The spread of the tall peaks' errors about the curve, in ppm.
    pub(crate) spread_ppm: f64,
    /// Whether the assignment may refine the curve on its own formulae.
    pub(crate) refine: bool,
    /// The probability that the m/z are as good as `spread_ppm` says; below 1 where nobody vouches for them.
    pub(crate) trust: f64,
    /// For each stretch of m/z, the variance in ppm² that other courses of the error add. Formulae that were found under
    /// this course cannot lessen it.
    pub(crate) unsure: Vec<f64>,
    /// The error that was taken out before the curve.
    pub(crate) coarse: Coarse,
}

impl Calibrated {
    /// Whether formulae are withheld unless the user asks for them.
    pub fn is_withheld(&self) -> bool {
        self.report.withholds()
    }

    /// How unsure the curve is at an m/z, in ppm².
    pub(crate) fn variance(&self, mz: f64) -> f64 {
        self.curve.variance(mz) + self.unsure.get(stretch_of(mz)).or(self.unsure.last()).unwrap_or(&0.0)
    }

    /// Takes a better curve, with the figures that describe it.
    pub(crate) fn adopt(&mut self, curve: Curve) {
        self.report.calibrants = curve.calibrants;
        self.report.mz_range = Some(curve.range);
        let middle = (curve.range.0 + curve.range.1) / 2.0;
        let with_coarse = (self.coarse.at(middle) + curve.ppm(middle, 0.0)).abs();
        self.report.error_before_ppm =
            Some(if self.coarse == Coarse::default() { curve.error_before_ppm } else { with_coarse });
        self.report.error_after_ppm = Some(curve.error_held_out_ppm);
        self.curve = curve;
    }
}
