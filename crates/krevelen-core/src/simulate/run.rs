//! A mixture as it elutes from a column, scan by scan.

use std::collections::HashMap;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::instrument::{self, HEIGHT_SCATTER, Line};
use super::recipe::{Recipe, Sample};
use super::roughness::Roughness;
use super::species::{THRESHOLD, bell, normal};
use crate::chem::{Atom, Formula, Ion};
use crate::spectrum::peak::Peak;
use crate::{Error, Result};

/// The standard deviation of a hump, as a share of the run, and of a single compound's peak, in minutes.
const HUMP_WIDTH: f64 = 0.09;
const SHARP_MINUTES: f64 = 0.08;
/// The share of a mixture's formulae that are single compounds.
const SHARP_SHARE: f64 = 0.03;
/// How far the calibration swings in the course of a run, as a share of the recipe's drift.
const SWING: f64 = 0.4;
const MOST_SCANS: usize = 20_000;

/// One ion of a run.
#[derive(Debug, Clone, PartialEq)]
pub struct Eluting {
    /// The neutral formula.
    pub formula: Formula,
    /// The ion.
    pub ion: Ion,
    /// The S/N of its monoisotopic peak in one scan, at its best.
    pub sn: f64,
    /// The centre and the standard deviation of its Gaussian in minutes; `None` in an infusion.
    pub elution: Option<(f64, f64)>,
}

impl Eluting {
    /// Its S/N at a time.
    pub fn sn_at(&self, minutes: f64) -> f64 {
        self.sn * self.elution.map_or(1.0, |(centre, width)| bell(minutes, centre, width))
    }
}

/// A simulated measurement, whose scans are made on demand.
pub struct Run {
    pub(super) recipe: Recipe,
    minutes: Option<f64>,
    /// The number of scans.
    pub scans: usize,
    /// Its truth, by rising m/z.
    pub ions: Vec<Eluting>,
    lines: Vec<Line>,
}

/// On a reversed phase, a formula elutes later the less oxygen it has and the heavier it is.
fn elution(formula: &Formula, is_sharp: bool, minutes: f64, random: &mut ChaCha8Rng) -> (f64, f64) {
    if is_sharp || random.random_bool(SHARP_SHARE) {
        return (minutes * random.random_range(0.05..0.95), SHARP_MINUTES);
    }
    let o_c = f64::from(formula.count(Atom::O)) / f64::from(formula.count(Atom::C).max(1));
    let share = 0.5 + 0.7 * (0.45 - o_c) + (formula.mass() - 450.0) / 2000.0 + 0.03 * normal(random);
    (minutes * share.clamp(0.1, 0.9), HUMP_WIDTH * minutes)
}

impl Run {
    /// A run of so many minutes; without them, an infusion.
    pub fn new(recipe: &Recipe, minutes: Option<f64>, scans: usize) -> Result<Self> {
        if !(1..=MOST_SCANS).contains(&scans) || minutes.is_some_and(|minutes| !(0.1..=1000.0).contains(&minutes)) {
            return Err(Error::Invalid(format!("a run has 1 to {MOST_SCANS} --scans, and 0.1 to 1000 --minutes")));
        }
        let mut species = recipe.mixture()?;
        species.sort_by(|a, b| a.ion.mz(a.formula.mass()).total_cmp(&b.ion.mz(b.formula.mass())));
        // The column is the same for every replicate.
        let (mut column, mut times) = (ChaCha8Rng::seed_from_u64(!recipe.seed), HashMap::new());
        let is_sharp = matches!(recipe.sample, Sample::Metabolites | Sample::Blank);
        let eluting = |one: &super::species::Species| {
            let draw = || minutes.map(|minutes| elution(&one.formula, is_sharp, minutes, &mut column));
            let elution = *times.entry(one.formula).or_insert_with(draw);
            Eluting { formula: one.formula, ion: one.ion.clone(), sn: one.height / recipe.noise, elution }
        };
        let ions = species.iter().map(eluting).collect();
        let mut lines = instrument::lines(&species, recipe.noise, &mut Roughness::of(recipe), &mut recipe.random(1));
        lines.sort_by(|a, b| a.mz.total_cmp(&b.mz));
        Ok(Self { recipe: recipe.clone(), minutes, scans, ions, lines })
    }

    /// The time of a scan, which is counted from 0. An infusion has a scan a second.
    pub fn time(&self, scan: usize) -> f64 {
        (scan as f64 + 0.5) * self.minutes.map_or(1.0 / 60.0, |minutes| minutes / self.scans as f64)
    }

    /// The lines that show in a scan, the calibration error then in ppm, and the draws for the rest of it.
    pub(super) fn moment(&self, scan: usize) -> (Vec<Line>, impl Fn(f64) -> f64 + use<>, ChaCha8Rng) {
        let (time, mut random) = (self.time(scan), self.recipe.random(2 + scan as u64));
        let shares: Vec<f64> = self.ions.iter().map(|ion| ion.sn_at(time) / ion.sn).collect();
        let now = self.lines.iter().map(|line| (line, line.height * shares[line.species]));
        let scattered = |(line, height): (&Line, f64)| {
            let mut line = *line;
            line.height = height * (HEIGHT_SCATTER * normal(&mut random)).exp();
            line
        };
        let lines = now.filter(|(_, height)| *height > 0.1 * THRESHOLD).map(scattered).collect();
        let drift = instrument::drift(self.recipe.drift_ppm, &mut self.recipe.random(0));
        let swing = self.minutes.map_or(0.0, |minutes| SWING * self.recipe.drift_ppm * (5.0 * time / minutes).sin());
        (lines, move |mz: f64| drift(mz) + swing, random)
    }

    /// The centroids of a scan.
    pub fn scan(&self, scan: usize) -> Vec<Peak> {
        let (lines, drift, mut random) = self.moment(scan);
        let measured = instrument::record(&self.recipe, lines, drift, &mut Roughness::of(&self.recipe), &mut random);
        let mut peaks: Vec<Peak> = measured.into_iter().map(|(peak, _)| peak).collect();
        // Spikes and shoulders are drawn without regard to each other, but no scan shows two peaks in half a width.
        peaks.dedup_by(|later, kept| {
            later.resolving_power.is_some_and(|power| later.mz - kept.mz < 0.5 * later.mz / power)
        });
        peaks
    }
}
