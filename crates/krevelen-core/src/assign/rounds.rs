//! The rounds of an assignment: weigh every peak, learn from the result, and weigh again.

use rayon::prelude::*;

use super::contest::Contest;
use super::model::Model;
use super::parameters::Parameters;
use crate::calibrate::{Calibrant, Curve};
use crate::stats::student_weight;

/// Rounds in which only isotopologues are passed on, so that they are not mistaken for classes of their own.
const ISOTOPE_ROUNDS: usize = 1;
/// Rounds in which classes compete as wholes. This has one best answer, whereas a wrong series that is given
/// its neighbours too early supports itself.
const CLASS_ROUNDS: usize = 4;
/// Rounds with neighbours, at most. They end once a round moves less than this share of the formulae's probability.
const LATTICE_ROUNDS: usize = 8;
const SETTLED: f64 = 0.003;
/// With fewer confident formulae than this, the ridge's own curve is the better one.
const MIN_CALIBRANTS: usize = 40;

/// What a round learns, besides the classes and the background.
#[derive(Debug, Clone, Copy)]
struct Update {
    /// What the believed formulae say of theirs.
    neighbours: bool,
    /// The error width and the isotope ratios. They rest on the surest formulae, and so settle early.
    instrument: bool,
}

impl Model {
    /// The rounds without neighbours.
    pub fn let_classes_compete(&mut self) {
        (0..=ISOTOPE_ROUNDS).for_each(|_| self.weigh());
        (0..CLASS_ROUNDS - 1).for_each(|round| self.round(round));
    }

    fn round(&mut self, round: usize) {
        let recalibrates = round % 3 == 1;
        if recalibrates && !self.is_decoy {
            self.recalibrate();
        }
        let instrument = !self.is_decoy && (recalibrates || round < CLASS_ROUNDS);
        let neighbours = round + 1 >= CLASS_ROUNDS && self.known.options.kind.has_lattice();
        self.learn(Update { neighbours, instrument });
        self.known.lists.refit(&self.contests);
        if round >= CLASS_ROUNDS && !self.is_decoy {
            let expected = self.known.units.refit(&self.contests, &self.known.search, &self.known.reach.limits);
            self.add_expected(expected);
        }
        self.weigh();
    }

    /// The rounds with neighbours.
    pub fn settle(&mut self) {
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
        adducts.refit(contests, cleaned, positions, search);
    }

    /// The probability of each peak's best formula.
    fn best_probabilities(&self) -> Vec<f64> {
        self.contests.par_iter().map(|contest| contest.best().map_or(0.0, |best| best.belief.probability)).collect()
    }
}
