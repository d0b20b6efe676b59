//! What has been learned of a spectrum.

use super::beyond::Reach;
use super::classes::Classes;
use super::contest::{Contest, Position};
use super::data::Data;
use super::evidence::background::Background;
use super::evidence::isotope_ratios::Ratios;
use super::evidence::kind::Peak;
use super::evidence::list::Kinds;
use super::evidence::mass_error::MassError;
use super::evidence::overlap::Overlap;
use super::families::verdicts::Verdicts;
use crate::calibrate::Calibrated;
use crate::search::Search;

#[derive(Debug)]
pub(super) struct Learned {
    pub calibrated: Calibrated,
    pub search: Search,
    pub reach: Reach,
    /// One for each signal.
    pub positions: Vec<Position>,
    pub mass_error: MassError,
    pub ratios: Ratios,
    pub background: Background,
    pub classes: Classes,
    pub kinds: Kinds,
    pub verdicts: Verdicts,
}

/// The data with what has been learned of it: all that weighing reads.
#[derive(Debug, Clone, Copy)]
pub(super) struct Known<'a> {
    pub data: &'a Data,
    learned: &'a Learned,
}

impl std::ops::Deref for Known<'_> {
    type Target = Learned;

    fn deref(&self) -> &Learned {
        self.learned
    }
}

impl Learned {
    pub fn of<'a>(&'a self, data: &'a Data) -> Known<'a> {
        Known { data, learned: self }
    }
}

/// The probabilities of what gives most of a peak. They add up to 1, and both its status and `explain` rest on them.
#[derive(Debug, Clone, Copy)]
pub struct Standing {
    /// Any of its formulae.
    pub formulae: f64,
    /// A compound outside the search, which may also pass for one of those formulae.
    pub unknown: f64,
    pub isotopologue: f64,
    pub lobe: f64,
    pub spike: f64,
    pub labelled: f64,
    pub noise: f64,
}

impl Known<'_> {
    /// A peak of which a part at `level` is left for an ion of its own.
    #[inline]
    pub fn peak(&self, at: usize, level: f64) -> Peak<'_> {
        let signal = &self.data.cleaned.signals[at];
        let lone_density = self.kinds.lone.density(signal, level, self.background.unknown_level(level));
        Peak { signal, level, lone_density, search: &self.search, classes: &self.classes }
    }

    pub fn overlap(&self) -> Overlap<'_> {
        Overlap { cleaned: &self.data.cleaned, positions: &self.positions, ratios: &self.ratios }
    }

    pub fn standing(&self, at: usize, contest: &Contest) -> Standing {
        let [lobe, mut spike, mut noise, mut isotopologue] =
            [contest.lobe, contest.spike, contest.noise, contest.isotopologue].map(|weight| weight / contest.total);
        // A peak so tall that an ion would show its 13C peak is no noise: it is a lone spike, or else a compound.
        if let Some(has_carbon_13) = self.data.cleaned.has_carbon_13(&self.data.cleaned.signals[at]) {
            let tall = std::mem::take(&mut noise);
            spike += if has_carbon_13 || !self.data.cleaned.may_hold_spikes() { 0.0 } else { tall };
        }
        let mut formulae: f64 =
            contest.candidates.iter().map(|candidate| self.probability(at, contest, candidate)).sum::<f64>()
                + f64::from(contest.at_rest.1);
        let labelled = contest.labelled / contest.total;
        let mut unknown = (1.0 - labelled - lobe - spike - noise - isotopologue - formulae).max(0.0);
        if !contest.is_mostly_own() {
            isotopologue += std::mem::take(&mut formulae) + std::mem::take(&mut unknown);
        }
        Standing { formulae, unknown, isotopologue, lobe, spike, labelled, noise }
    }
}
