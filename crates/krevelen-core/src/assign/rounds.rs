//! The rounds of an assignment: weigh every peak, learn from the result, and weigh again.

use rayon::prelude::*;

use super::contest::Contest;
use super::evidence::kind::{Lesson, Notice, Stage};
use super::learned::Learned;
use super::model::Model;
use crate::calibrate::{Calibrant, Curve};
use crate::stats::student_weight;

/// Rounds in which only isotopologues are passed on, so that they are not mistaken for classes of their own.
const ISOTOPE_ROUNDS: usize = 1;
/// Rounds in which classes compete as wholes.
const CLASS_ROUNDS: usize = 3;
/// Rounds with neighbours, at most. They end once one moves less than this share of the formulae's probability.
const LATTICE_ROUNDS: usize = 8;
const SETTLED: f64 = 0.003;
/// With fewer confident formulae than this, the ridge's own curve is the better one.
const MIN_CALIBRANTS: usize = 40;

impl Model {
    /// The rounds without neighbours.
    pub fn let_classes_compete(&mut self) {
        (0..=ISOTOPE_ROUNDS).for_each(|_| self.weigh());
        (0..CLASS_ROUNDS).for_each(|round| self.round(Stage::Classes, round == 1, true));
    }

    /// The same once families have been added, whose classes begin from their head start.
    pub fn let_newcomers_compete(&mut self) {
        (0..CLASS_ROUNDS).for_each(|round| self.round(Stage::Classes, round > 0, round > 0));
    }

    fn round(&mut self, stage: Stage, recalibrates: bool, instrument: bool) {
        if recalibrates && !self.data.is_decoy {
            self.recalibrate();
        }
        self.learn(stage, instrument && !self.data.is_decoy);
        self.weigh();
    }

    /// The rounds with neighbours.
    pub fn settle(&mut self) {
        self.round(Stage::HandOver, false, true);
        let mut before = Vec::new();
        for round in 0..LATTICE_ROUNDS {
            self.round(Stage::Neighbours, round % 3 == 0, round % 3 == 0);
            let now = self.best_probabilities();
            let moved: f64 = now.iter().zip(&before).map(|(now, before): (&f64, &f64)| (now - before).abs()).sum();
            if !before.is_empty() && moved < SETTLED * now.iter().sum::<f64>() {
                break;
            }
            before = now;
        }
    }

    /// Refits the calibration on the confident formulae whose peaks are their own.
    fn recalibrate(&mut self) {
        let (cleaned, known) = (&self.data.cleaned, &mut self.learned);
        let calibrant = |(at, contest): (usize, &Contest)| {
            let best = contest.best().filter(|best| best.belief.probability > 0.9 && contest.remainder.share > 0.9)?;
            let (signal, position) = (&cleaned.signals[at], known.positions[at]);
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

    /// Learns from the present probabilities. The error width and the isotope ratios rest on the surest formulae and so
    /// settle early; they are learned only if `instrument` says so.
    fn learn(&mut self, stage: Stage, instrument: bool) {
        let Learned { calibrated, search, reach, positions, mass_error, ratios, background, classes, kinds, .. } =
            &mut self.learned;
        let (data, cleaned, contests) = (&self.data, &self.data.cleaned, &mut self.contests);
        let lesson = Lesson { stage, data, search, limits: &reach.limits, positions, contests };
        let wholes = || rayon::join(|| classes.refit(cleaned, contests), || background.refit(cleaned, contests));
        let errors = || {
            mass_error.refit(cleaned, positions, contests);
            mass_error.locate(cleaned, calibrated)
        };
        let instrument = || instrument.then(|| rayon::join(errors, || ratios.refit(cleaned, contests)).0);
        let ((), (_, located)) = rayon::join(|| kinds.learn(&lesson), || rayon::join(wholes, instrument));
        if let Some(located) = located {
            *positions = located;
        }
        let mut expected = Vec::new();
        kinds.inform(&mut Notice { stage, data, search, classes, contests, expected: &mut expected });
        self.add_expected(expected);
    }

    /// The probability of each peak's best formula.
    fn best_probabilities(&self) -> Vec<f64> {
        self.contests.par_iter().map(|contest| contest.best().map_or(0.0, |best| best.belief.probability)).collect()
    }
}
