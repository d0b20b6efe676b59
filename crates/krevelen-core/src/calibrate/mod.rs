//! The calibration curve and its verdict.
//!
//! Tall peaks are paired with formulae that they might be, and the ridge through error against m/z is traced.

pub(crate) mod anchors;
pub(crate) mod borrowed;
mod curve;
pub(crate) mod differences;
pub(crate) mod drift;
pub(crate) mod listed;
pub(crate) mod ridge;
mod verdict;

pub(crate) use curve::{Calibrant, Curve};
pub use verdict::{Calibrated, Calibration, Source, Verdict};
