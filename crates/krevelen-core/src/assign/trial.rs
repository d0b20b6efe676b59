//! An assignment in two steps, between which the search may be widened.

use super::accept;
use super::beyond::Outside;
use super::contest::{Contest, Position};
use super::data::Options;
use super::model::Model;
use super::outcome::Assignment;
use crate::Result;
use crate::calibrate::Calibrated;
use crate::recognise::first_pass::{FirstPass, Observed};
use crate::search::Search;
use crate::spectrum::{Cleaned, Spectrum};

/// No instrument's calibration is better than this, in ppm, for ions that it was not fitted to.
const LEAST_SIGMA_PPM: f64 = 0.04;

/// An assignment whose classes have competed, but whose neighbours are still to be heard. From here it is finished,
/// or begun again with a wider search.
#[derive(Debug)]
pub struct Trial(Model);

impl Trial {
    /// Runs the first rounds on a cleaned and calibrated spectrum.
    pub fn new(
        cleaned: Cleaned,
        calibrated: Calibrated,
        search: Search,
        options: &Options,
        outside: &Outside,
    ) -> Result<Self> {
        let mut model = Model::new(cleaned, calibrated, search, *options, outside)?;
        model.add_listed();
        model.let_classes_compete();
        Ok(Self(model))
    }

    /// What is believed of each peak so far.
    pub fn first_pass(&self) -> FirstPass<'_> {
        let (known, data) = (&self.0.learned, &self.0.data);
        let observe = |(contest, position): (&Contest, &Position)| Observed {
            mz: position.mz,
            sigma: position.variance.sqrt().max(LEAST_SIGMA_PPM * 1e-6 * position.mz),
            best: contest.best().map(|best| (best.found, best.belief.probability)),
            unexplained: contest.unexplained(),
            derived: (contest.isotopologue + contest.lobe + contest.spike) / contest.total,
        };
        let peaks = self.0.contests.iter().zip(&known.positions).map(observe).collect();
        FirstPass { cleaned: &data.cleaned, search: &known.search, peaks }
    }

    /// Runs the remaining rounds, and names the peaks.
    pub fn finish(self, spectrum: &Spectrum) -> Assignment {
        let mut model = self.0;
        model.open_tall_peaks();
        model.settle();
        accept::conclude(spectrum, model)
    }
}
