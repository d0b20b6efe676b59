//! The rounds of an assignment: weigh every peak, learn from the result, and weigh again.

use rayon::prelude::*;

use super::accept;
use super::contest::{Contest, Position};
use super::model::Model;
use super::options::Options;
use super::outcome::Assignment;
use super::parameters::Parameters;
use crate::Result;
use crate::calibrate::{Calibrant, Calibrated, Curve};
use crate::recognise::first_pass::{FirstPass, Observed};
use crate::search::Search;
use crate::spectrum::{Cleaned, Spectrum};
use crate::stats::student_weight;

/// Rounds in which only isotopologues are passed on, so that they are not mistaken for classes of their own.
const ISOTOPE_ROUNDS: usize = 1;
/// Rounds in which classes compete as wholes. This has one best answer, whereas a wrong series that is given
/// its neighbours too early supports itself.
const CLASS_ROUNDS: usize = 4;
/// Rounds with neighbours, at most. They end once a round moves less than this share of the formulae's probability.
const LATTICE_ROUNDS: usize = 8;
const SETTLED: f64 = 0.003;
/// No instrument's calibration is better than this, in ppm, for ions that it was not fitted to.
const LEAST_SIGMA_PPM: f64 = 0.04;
/// With fewer confident formulae than this, the ridge's own curve is the better one.
const MIN_CALIBRANTS: usize = 40;

/// What a round learns, besides the classes and the background.
#[derive(Debug, Clone, Copy)]
pub(super) struct Update {
    /// What the believed formulae say of theirs.
    pub neighbours: bool,
    /// The error width and the isotope ratios. They rest on the surest formulae, and so settle early.
    pub instrument: bool,
}

/// An assignment whose classes have competed, but whose neighbours are still to be heard. From here it is finished,
/// or begun again with a wider search.
#[derive(Debug)]
pub struct Trial(Model);

impl Trial {
    /// Runs the first rounds on a cleaned and calibrated spectrum.
    pub fn new(cleaned: Cleaned, calibrated: Calibrated, search: Search, options: &Options) -> Result<Self> {
        let mut model = Model::new(cleaned, calibrated, search, *options)?;
        (0..=ISOTOPE_ROUNDS).for_each(|_| model.weigh());
        (0..CLASS_ROUNDS - 1).for_each(|round| model.round(round));
        Ok(Self(model))
    }

    /// What is believed of each peak so far.
    pub fn first_pass(&self) -> FirstPass<'_> {
        let known = &self.0.known;
        let observe = |(contest, position): (&Contest, &Position)| Observed {
            mz: position.mz,
            sigma: position.variance.sqrt().max(LEAST_SIGMA_PPM * 1e-6 * position.mz),
            best: contest.best().map(|best| (best.found, best.belief.probability)),
            unexplained: contest.unexplained(),
            derived: (contest.isotopologue + contest.lobe + contest.spike) / contest.total,
        };
        let peaks = self.0.contests.iter().zip(&known.positions).map(observe).collect();
        FirstPass { cleaned: &known.cleaned, search: &known.search, peaks }
    }

    /// Runs the remaining rounds, and names the peaks.
    pub fn finish(self, spectrum: &Spectrum) -> Assignment {
        let mut model = self.0;
        model.settle();
        accept::conclude(spectrum, model)
    }
}

impl Model {
    fn round(&mut self, round: usize) {
        let recalibrates = round % 3 == 1;
        if recalibrates {
            self.recalibrate();
        }
        self.learn(Update { neighbours: round + 1 >= CLASS_ROUNDS, instrument: recalibrates || round < CLASS_ROUNDS });
        self.weigh();
    }

    /// The rounds with neighbours.
    fn settle(&mut self) {
        let mut before = Vec::new();
        for round in CLASS_ROUNDS - 1..CLASS_ROUNDS + LATTICE_ROUNDS {
            self.round(round);
            let now = if round >= CLASS_ROUNDS { self.best_probabilities() } else { Vec::new() };
            let moved: f64 = now.iter().zip(&before).map(|(now, before): (&f64, &f64)| (now - before).abs()).sum();
            if !before.is_empty() && moved < SETTLED * now.iter().sum::<f64>() {
                break;
            }
            before = now;
        }
        self.made = Vec::new();
    }

    /// Refits the calibration on the confident formulae whose peaks are their own.
    fn recalibrate(&mut self) {
        let known = &mut self.known;
        let calibrant = |(at, contest): (usize, &Contest)| {
            let best = contest.best().filter(|best| best.belief.probability > 0.9 && contest.remainder.share > 0.9)?;
            let (signal, position) = (&known.cleaned.signals[at], known.positions[at]);
            let residual = f64::from(best.residual);
            let error_ppm = (signal.mz / (position.mz - residual) - 1.0) * 1e6;
            let weight =
                student_weight(residual * residual / position.variance) * position.mz.powi(2) / position.variance;
            Some(Calibrant { mz: signal.mz, level: signal.level, error_ppm, weight })
        };
        let calibrants: Vec<Calibrant> = self.contests.par_iter().enumerate().filter_map(calibrant).collect();
        if known.calibrated.refine
            && calibrants.len() >= MIN_CALIBRANTS
            && let Some(curve) = Curve::fit(&calibrants, true)
        {
            known.calibrated.adopt(curve);
        }
    }

    /// Learns the classes, the background and what else `update` names from the present probabilities.
    fn learn(&mut self, update: Update) {
        let Parameters {
            cleaned,
            calibrated,
            search,
            positions,
            mass_error,
            classes,
            lattice,
            adducts,
            ratios,
            background,
            ..
        } = &mut self.known;
        let contests = &mut self.contests;
        let gather = || update.neighbours.then(|| lattice.gather(contests, cleaned, positions, search));
        let wholes = || rayon::join(|| classes.refit(cleaned, contests), || background.refit(cleaned, contests));
        let errors = || {
            mass_error.refit(cleaned, positions, contests);
            mass_error.locate(cleaned, &calibrated.curve)
        };
        let instrument = || update.instrument.then(|| rayon::join(errors, || ratios.refit(cleaned, contests)).0);
        let (ties, (_, located)) = rayon::join(gather, || rayon::join(wholes, instrument));
        if let Some(located) = located {
            *positions = located;
        }
        if let Some(ties) = ties {
            if lattice.is_empty() {
                classes.hand_over_to_neighbours();
            }
            lattice.refit(cleaned, classes);
            lattice.inform(ties, contests, search, classes);
        }
        adducts.refit(contests, positions, search);
    }

    /// The probability of each peak's best formula.
    fn best_probabilities(&self) -> Vec<f64> {
        self.contests.par_iter().map(|contest| contest.best().map_or(0.0, |best| best.belief.probability)).collect()
    }
}
