//! Choosing the right formula, and saying how sure that is. `docs/method.md` explains the model.
//!
//! For each peak, its formulae, the isotopologues of other peaks, an unknown compound, an artefact and noise compete.
//! Each is weighed by the density that it gives to a peak of this m/z and height, and everything that those densities
//! need is learned from the spectrum, in rounds.

mod accept;
mod background;
mod candidates;
mod claims;
mod classes;
mod decoys;
mod explain;
pub(crate) mod intensity;
mod isotopes;
mod lattice;
mod mass_error;
mod model;
mod occupancy;
mod outcome;
mod overlap;
mod ratios;
mod weigh;

pub use explain::{Explanation, IsotopeEvidence, Rival};
pub use outcome::{Assignment, Call, ErrorRate, PeakResult, Reason, Status};

use crate::Result;
use crate::calibrate::{Calibrated, SampleKind};
use crate::search::Search;
use crate::spectrum::{Cleaned, Spectrum};
use model::{Lesson, Model};

/// Rounds in which only isotopologues are passed on, so that they are not mistaken for classes of their own.
const ISOTOPE_ROUNDS: usize = 1;
/// Rounds in which classes compete as wholes. This has one best answer, whereas a wrong series that is given
/// its neighbours too early supports itself.
const CLASS_ROUNDS: usize = 4;
/// Rounds with neighbours, at most. They end once a round moves less than this share of the formulae's probability.
const LATTICE_ROUNDS: usize = 8;
const SETTLED: f64 = 0.003;

/// The choices that an assignment leaves to its user.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The expected share of wrong formulae among those reported.
    pub fdr: f64,
    /// A hard limit on the error after calibration.
    pub ppm: Option<f64>,
    /// In an oil each number of oxygens is a class of its own; in organic matter they are neighbours.
    pub kind: SampleKind,
    /// Whether an ion that is both, such as `[M+Cl]-` of CHO and `[M-H]-` of CHOCl, is named as the adduct.
    pub prefer_adducts: bool,
    /// Whether to report formulae even if the calibration is doubtful or failed.
    pub keep_doubtful: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { fdr: 0.01, ppm: None, kind: SampleKind::OrganicMatter, prefer_adducts: true, keep_doubtful: false }
    }
}

/// Assigns a cleaned and calibrated spectrum.
pub fn assign(
    spectrum: &Spectrum,
    cleaned: Cleaned,
    calibrated: Calibrated,
    search: Search,
    options: &Options,
) -> Result<Assignment> {
    let mut model = Model::new(cleaned, calibrated, search, *options)?;
    (0..ISOTOPE_ROUNDS).for_each(|_| model.weigh());
    model.weigh();
    let mut before = Vec::new();
    for round in 0..CLASS_ROUNDS + LATTICE_ROUNDS {
        let recalibrates = round % 3 == 1;
        if recalibrates {
            model.recalibrate();
        }
        model.learn(Lesson { neighbours: round + 1 >= CLASS_ROUNDS, instrument: recalibrates || round < CLASS_ROUNDS });
        model.weigh();
        let now = if round >= CLASS_ROUNDS { model.best_probabilities() } else { Vec::new() };
        let moved: f64 = now.iter().zip(&before).map(|(now, before): (&f64, &f64)| (now - before).abs()).sum();
        if !before.is_empty() && moved < SETTLED * now.iter().sum::<f64>() {
            break;
        }
        before = now;
    }
    model.made = Vec::new();
    Ok(accept::conclude(spectrum, model))
}
