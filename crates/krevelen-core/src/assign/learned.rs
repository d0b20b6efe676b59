//! What has been learned of a spectrum.

use super::beyond::Reach;
use super::candidates::window;
use super::classes::Classes;
use super::contest::{Candidate, Contest, Position};
use super::data::Data;
use super::evidence::background::Background;
use super::evidence::isotope_ratios::Ratios;
use super::evidence::kind::Peak;
use super::evidence::list::Kinds;
use super::evidence::mass_error::MassError;
use super::evidence::overlap::Overlap;
use crate::calibrate::Calibrated;
use crate::chem::Atom;
use crate::search::Search;
use crate::stats::student;

/// The errors of an alias, a series that is really of an unsearched class, centre anywhere within this many standard deviations.
const ALIAS_REACH: f64 = 4.0;
/// The errors of a true series centre on zero within this variance, in the same unit.
const SERIES_VARIANCE: f64 = 0.2;
/// An alias may share many of a formula's lines, so they count by their fourth root, and for at most these odds.
const MOST_FINE_STRUCTURE: f64 = 100.0;
/// At this peak width, a compound with some isotope pattern is as likely to lie outside even the wider search as within
/// it. On a TOF, at 24 ppm, the patterns of Si7, Ni, Cl2 and Zn pass for each other; at 3 ppm their lines stand apart.
const LOOK_ALIKE_WIDTH_PPM: f64 = 17.0;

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

    /// The probability that a candidate's series is what it seems, from how its neighbours' errors centre.
    pub fn series_trust(&self, contest: &Contest, candidate: &Candidate) -> f64 {
        let Some(site) = self.kinds.lattice.sites.get(candidate.site as usize).filter(|site| site.around.count > 1.0)
        else {
            return 1.0;
        };
        let variance = SERIES_VARIANCE + 1.0 / f64::from(site.around.count);
        let centred = student(f64::from(site.around.z / site.around.support), variance);
        // Lines of its own that an unknown compound would not have speak against an alias too.
        let fine_structure =
            (candidate.belief.isotopes / contest.unknown.isotopes).sqrt().sqrt().clamp(1.0, MOST_FINE_STRUCTURE);
        let alias = self.classes.alias_odds(candidate.class) / fine_structure / (2.0 * ALIAS_REACH);
        // The doubt falls only on what a formula owes to its neighbours. Homologues along CF2 or siloxane are none, and
        // vouch for atoms that an alias would lack.
        let has_own_unit =
            self.search.others(&candidate.found).count_where(|atom| [Atom::F, Atom::SI].contains(&atom)) > 0;
        let from_unit = if has_own_unit { candidate.from_series[0] + candidate.from_series[1] } else { 0.0 };
        let owed = f64::from(
            (candidate.with_neighbours - candidate.alone)
                / (candidate.with_neighbours + candidate.from_list + from_unit),
        );
        1.0 - owed * alias / (centred + alias)
    }

    /// The probability that a formula of the wider search is not a look-alike: an unsearched compound with much the same
    /// isotopologues, which may lie anywhere in the window.
    ///
    /// odds of a look-alike = (peak width / `LOOK_ALIKE_WIDTH_PPM`)² / (density of the mass error × width of the window)
    ///
    /// The doubt does not fall on what a formula owes to a list, a parent or a homologue.
    pub fn pattern_trust(&self, candidate: &Candidate) -> f64 {
        let Some(at) = candidate.opened_at.map(|at| at as usize) else { return 1.0 };
        let signal = &self.data.cleaned.signals[at];
        let mass_factor = f64::from(candidate.fit) * 2.0 * window(signal, self.positions[at], None);
        let unresolved = (signal.width / signal.mz * 1e6 / LOOK_ALIKE_WIDTH_PPM).powi(2);
        let unaided = f64::from(candidate.with_neighbours / candidate.prior).min(1.0);
        1.0 - unaided * unresolved / (unresolved + mass_factor)
    }

    pub fn standing(&self, at: usize, contest: &Contest) -> Standing {
        let [lobe, mut spike, mut noise, mut isotopologue] =
            [contest.lobe, contest.spike, contest.noise, contest.isotopologue].map(|weight| weight / contest.total);
        // A peak so tall that an ion would show its 13C peak is no noise: it is a lone spike, or else a compound.
        if let Some(has_carbon_13) = self.data.cleaned.has_carbon_13(&self.data.cleaned.signals[at]) {
            let tall = std::mem::take(&mut noise);
            spike += if has_carbon_13 || !self.data.cleaned.may_hold_spikes() { 0.0 } else { tall };
        }
        let mut formulae: f64 = contest.candidates.iter().map(|candidate| self.probability(contest, candidate)).sum();
        let mut unknown = (1.0 - lobe - spike - noise - isotopologue - formulae).max(0.0);
        if !contest.is_mostly_own() {
            isotopologue += std::mem::take(&mut formulae) + std::mem::take(&mut unknown);
        }
        Standing { formulae, unknown, isotopologue, lobe, spike, noise }
    }

    /// The probability that is reported.
    pub fn probability(&self, contest: &Contest, candidate: &Candidate) -> f64 {
        let trust = self.series_trust(contest, candidate) * self.pattern_trust(candidate);
        (candidate.belief.probability * trust).min(1.0) * self.calibrated.trust
    }
}
