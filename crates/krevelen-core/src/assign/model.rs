//! The state of an assignment between its rounds, and what is learned in each.

use rayon::prelude::*;

use super::Options;
use super::background::Background;
use super::candidates::{self, Contest};
use super::claims::{Claims, Made};
use super::classes::Classes;
use super::lattice::Lattice;
use super::mass_error::{MassError, Position};
use super::ratios::Ratios;
use crate::Result;
use crate::calibrate::{Calibrant, Calibrated, Curve};
use crate::search::Search;
use crate::spectrum::Cleaned;
use crate::stats::student_weight;

/// With fewer confident formulae than this, the ridge's own curve is the better one.
const MIN_CALIBRANTS: usize = 40;

/// What is measured and what has been learned: all that weighing reads and does not change.
#[derive(Debug)]
pub(super) struct Knowledge {
    pub cleaned: Cleaned,
    pub calibrated: Calibrated,
    pub search: Search,
    pub options: Options,
    /// One for each signal.
    pub positions: Vec<Position>,
    pub mass_error: MassError,
    pub classes: Classes,
    pub lattice: Lattice,
    pub ratios: Ratios,
    pub background: Background,
}

/// What a round learns, besides the classes and the background.
#[derive(Debug, Clone, Copy)]
pub(super) struct Lesson {
    /// What the believed formulae say of theirs.
    pub neighbours: bool,
    /// The error width and the isotope ratios. They rest on the surest formulae, and so settle early.
    pub instrument: bool,
}

#[derive(Debug)]
pub(super) struct Model {
    pub known: Knowledge,
    /// One for each signal.
    pub contests: Vec<Contest>,
    pub claims: Claims,
    /// Room for the next round's claims.
    pub made: Vec<Made>,
}

impl Model {
    pub fn new(cleaned: Cleaned, calibrated: Calibrated, search: Search, options: Options) -> Result<Self> {
        let mass_error = MassError::new(&cleaned, &calibrated, options.ppm);
        let positions = mass_error.locate(&cleaned, &calibrated.curve);
        let mut contests = candidates::find(&cleaned, &positions, &search, &options)?;
        let (classes, background) =
            rayon::join(|| Classes::new(&mut contests, &cleaned, &search, options.kind), || Background::new(&cleaned));
        let (lattice, claims) = (Lattice::new(options.kind), Claims::none(contests.len()));
        let ratios = Ratios::new(cleaned.instrument().has_isotopologues);
        let known = Knowledge {
            cleaned,
            calibrated,
            search,
            options,
            positions,
            mass_error,
            classes,
            lattice,
            ratios,
            background,
        };
        Ok(Self { known, contests, made: vec![Made::default(); claims.0.len()], claims })
    }

    /// Refits the calibration on the confident formulae whose peaks are their own.
    pub fn recalibrate(&mut self) {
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

    /// Learns the classes, the background and the rest of the lesson from the present probabilities.
    pub fn learn(&mut self, lesson: Lesson) {
        let Knowledge {
            cleaned, calibrated, search, positions, mass_error, classes, lattice, ratios, background, ..
        } = &mut self.known;
        let contests = &mut self.contests;
        let gather = || lesson.neighbours.then(|| lattice.gather(contests, cleaned, positions, search));
        let wholes = || rayon::join(|| classes.refit(cleaned, contests), || background.refit(cleaned, contests));
        let errors = || {
            mass_error.refit(cleaned, positions, contests);
            mass_error.locate(cleaned, &calibrated.curve)
        };
        let instrument = || lesson.instrument.then(|| rayon::join(errors, || ratios.refit(cleaned, contests)).0);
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
    }

    /// The probability of each peak's best formula.
    pub fn best_probabilities(&self) -> Vec<f64> {
        self.contests.par_iter().map(|contest| contest.best().map_or(0.0, |best| best.belief.probability)).collect()
    }
}
