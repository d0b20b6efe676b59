//! The odds of a formula that nothing vouches for:
//!
//! ```text
//! odds = lone formulae of its class × the favour of its place in van Krevelen space × the Da for each such formula
//!        × the density of lone formulae at this m/z and height
//! ```

use super::factor::Factor;
use super::heteroatoms::Heteroatoms;
use super::kind::{Evidence, Lesson, Notice, Peak, Stage};
use crate::assign::classes::{CELLS, Class, Classes, corner_of_cell};
use crate::assign::contest::{Candidate, Contest, Resting};
use crate::chem::molecules;
use crate::spectrum::{Cleaned, Signal};
use crate::stats::{bin, normalise};

/// What the prior over classes counts for against the data, in formulae: at least and at most.
const PRIOR_FORMULAE: (f64, f64) = (2.0, 30.0);
/// A few chance matches in a cell that holds few formulae must not make it seem the place to be.
const MOST_FAVOUR: f64 = 5.0;
/// Smaller odds would be lost in single precision.
const LEAST_ODDS: f64 = 1e-30;
const MZ_BIN_DA: f64 = 40.0;
const MZ_BINS: usize = 64;
pub const LEVEL_BIN: f64 = 0.25;
pub const LEVEL_BINS: usize = 48;

/// The favour of each cell of van Krevelen space.
pub type Favours = [f64; CELLS];

#[derive(Debug, Clone)]
pub struct Lone {
    prior_formulae: f64,
    /// Learned among single compounds, with how far the spectrum is of those.
    heteroatoms: Option<(Heteroatoms, f64)>,
    /// For each cell of van Krevelen space: its share of all formulae, its prior share of lone ones, and their count.
    cell_exposure: [f64; CELLS],
    cell_prior: [f64; CELLS],
    cell_lone: [f64; CELLS],
    cell_total: f64,
    /// The densities of lone formulae over m/z and level.
    by_mz: [f64; MZ_BINS],
    by_level: [f64; LEVEL_BINS],
}

impl Lone {
    pub fn new(contests: &[Contest], cleaned: &Cleaned) -> Self {
        let mut lone = Self {
            prior_formulae: PRIOR_FORMULAE.0,
            heteroatoms: None,
            cell_exposure: [1e-9; CELLS],
            cell_prior: [0.0; CELLS],
            cell_lone: [0.0; CELLS],
            cell_total: 0.0,
            by_mz: [0.0; MZ_BINS],
            by_level: [0.0; LEVEL_BINS],
        };
        for labels in contests.iter().flat_map(|contest| &contest.resting).map(Resting::labels) {
            lone.cell_exposure[usize::from(labels.cell)] += f64::from(labels.spacing);
        }
        let exposure: f64 = lone.cell_exposure.iter().sum();
        for (cell, share) in lone.cell_exposure.iter_mut().enumerate() {
            *share = *share / exposure + 0.02 / CELLS as f64;
            let (h_c, o_c) = corner_of_cell(cell);
            lone.cell_prior[cell] = *share * molecules::usual_at(h_c, o_c);
        }
        let total: f64 = lone.cell_prior.iter().sum();
        lone.cell_prior.iter_mut().for_each(|share| *share /= total);
        let peaks = cleaned.signals.iter().map(|signal| (signal.mz, signal.level, signal.level.min(1.0)));
        lone.set_densities(cleaned, peaks);
        lone
    }

    /// What has been learned, as the start for further peaks.
    pub fn for_peaks(&self, further: &Cleaned) -> Self {
        let mut lone = self.clone();
        lone.set_densities(further, further.signals.iter().map(|signal| (signal.mz, signal.level, 1.0)));
        lone
    }

    /// The part of a lone compound's odds that all formulae of a peak share. Among the giants, where few peaks teach
    /// it, it is as likely to be so tall as an `unknown` compound is.
    #[inline]
    pub fn density(&self, signal: &Signal, level: f64, unknown: f64) -> f64 {
        let of_level = self.by_level[bin(level, 0.0, LEVEL_BIN, LEVEL_BINS)];
        self.by_mz[bin(signal.mz, 0.0, MZ_BIN_DA, MZ_BINS)]
            * if signal.giantness() > 0.0 { of_level.max(unknown) } else { of_level }
    }

    /// The rest of those odds. The formula's own part in the counts is left out.
    #[inline]
    fn of_formula(&self, candidate: &Candidate, classes: &Classes) -> f64 {
        let own = candidate.belief.probability * f64::from(candidate.lone_share());
        self.of_class(&classes.list[candidate.class as usize], own)
            * self.favour(usize::from(candidate.cell), own)
            * f64::from(candidate.spacing)
    }

    /// The number of lone formulae that a class should have, less a formula's `own` part.
    #[inline]
    pub fn of_class(&self, class: &Class, own: f64) -> f64 {
        let usual =
            self.heteroatoms.as_ref().map_or(1.0, |(learned, part)| learned.factor(&class.atoms, own).powf(*part));
        class.credit * (class.lone - own).max(0.0) + self.prior_formulae * class.prior * usual
    }

    #[inline]
    fn favour(&self, cell: usize, own: f64) -> f64 {
        let in_cell = (self.cell_lone[cell] - own).max(0.0) + PRIOR_FORMULAE.1 * self.cell_prior[cell];
        (in_cell / ((self.cell_total + PRIOR_FORMULAE.1) * self.cell_exposure[cell])).min(MOST_FAVOUR)
    }

    pub fn favours(&self) -> Favours {
        std::array::from_fn(|cell| self.favour(cell, 0.0))
    }

    /// Histograms of (m/z, level, weight), over a floor that leaves no m/z or height impossible.
    fn set_densities(&mut self, cleaned: &Cleaned, peaks: impl Iterator<Item = (f64, f64, f64)>) {
        let mz_bin = |signal: Option<&Signal>| signal.map_or(0, |signal| bin(signal.mz, 0.0, MZ_BIN_DA, MZ_BINS));
        let measured = mz_bin(cleaned.signals.first())..=mz_bin(cleaned.signals.last());
        let floor = PRIOR_FORMULAE.1 / measured.clone().count() as f64;
        self.by_mz = std::array::from_fn(|at| if measured.contains(&at) { floor } else { 0.0 });
        self.by_level =
            std::array::from_fn(|at| PRIOR_FORMULAE.1 * LEVEL_BIN / 1.5 * (-(at as f64) * LEVEL_BIN / 1.5).exp());
        for (mz, level, weight) in peaks {
            self.by_mz[bin(mz, 0.0, MZ_BIN_DA, MZ_BINS)] += weight;
            self.by_level[bin(level, 0.0, LEVEL_BIN, LEVEL_BINS)] += weight;
        }
        normalise(&mut self.by_mz, MZ_BIN_DA);
        normalise(&mut self.by_level, LEVEL_BIN);
    }
}

impl Evidence for Lone {
    fn learn(&mut self, lesson: &Lesson) {
        self.cell_lone = [0.0; CELLS];
        let mut lone_peaks = Vec::with_capacity(lesson.contests.len());
        for (signal, contest) in lesson.data.cleaned.signals.iter().zip(lesson.contests) {
            let mut lone_here = 0.0;
            for candidate in &contest.candidates {
                let lone = candidate.belief.probability * f64::from(candidate.lone_share());
                lone_here += lone;
                self.cell_lone[usize::from(candidate.cell)] += lone;
            }
            lone_peaks.push((signal.mz, contest.remainder.level, lone_here));
        }
        self.cell_total = self.cell_lone.iter().sum();
        self.prior_formulae = (0.5 * self.cell_total).clamp(PRIOR_FORMULAE.0, PRIOR_FORMULAE.1);
        self.set_densities(&lesson.data.cleaned, lone_peaks.into_iter());
    }

    fn inform(&mut self, notice: &mut Notice) {
        let clouds = notice.data.clouds;
        let lone = notice.classes.list.iter().map(|class| (&class.atoms, class.prior, class.lone));
        self.heteroatoms = (clouds < 1.0).then(|| (Heteroatoms::of(lone), 1.0 - clouds));
        // Most formulae that were counted as lone are about to be explained by their neighbours.
        if notice.stage == Stage::HandOver {
            let keep = (100.0 / self.cell_total).clamp(0.05, 1.0).max(1.0 - clouds);
            notice.classes.keep_as_lone(keep);
            self.cell_lone.iter_mut().for_each(|count| *count *= keep);
            self.cell_total *= keep;
        }
    }

    #[inline]
    fn odds(&self, peak: &Peak, candidate: &mut Candidate, _before: f64) -> f64 {
        let odds = (self.of_formula(candidate, peak.classes) * peak.lone_density).max(LEAST_ODDS);
        candidate.alone = odds as f32;
        odds
    }

    fn factor(&self, peak: &Peak, candidate: &Candidate, value: f64) -> Option<Factor> {
        let class = &peak.classes.list[candidate.class as usize];
        let words = format!("{:.0} formulae of this class and ion in the spectrum", class.members);
        Some(Factor { name: "class", value, words })
    }
}
