//! What a formula's probability hangs on beyond its own peak.
//!
//! The weighing takes the calibration, the searched families and the names as given. Each of those may be wrong:
//!
//! ```text
//! probability = probability in the weighing × Π (1 − doubt)
//! ```

use super::candidates::window;
use super::contest::{Candidate, Contest};
use super::learned::Known;
use crate::chem::Atom;
use crate::search::Found;
use crate::stats::student;

/// The errors of an alias, a series that is really of an unsearched class, centre anywhere within this many standard deviations.
const ALIAS_REACH: f64 = 4.0;
/// The errors of a true series centre on zero within this variance, in the same unit.
const SERIES_VARIANCE: f64 = 0.2;
/// An alias may share many of a formula's lines, so they count by their fourth root, and for at most these odds.
const MOST_FINE_STRUCTURE: f64 = 100.0;
/// The best member of a series has about so many times the odds of another: it is lighter, and shows more lines.
const BEST_OF_SERIES: f64 = 1000.0;
/// At this peak width, a compound with some isotope pattern is as likely to lie outside even the wider search as within
/// it. On a TOF, at 24 ppm, the patterns of Si7, Ni, Cl2 and Zn pass for each other; at 3 ppm their lines stand apart.
const LOOK_ALIKE_WIDTH_PPM: f64 = 17.0;

/// Why a formula may be wrong, however well it fits. A number is the place of a verdict.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Cause {
    /// The curve or the polarity is wrong.
    Calibration,
    /// The family that it belongs to is not there.
    Absent(usize),
    /// The peak belongs to a family that is not searched.
    Rival(usize),
    /// The ion has another name.
    Name(usize),
    /// Its whole series is of a class that is neither searched nor listed.
    Alias,
    /// It is an unsearched compound with much the same isotopologues.
    LookAlike,
}

/// One reason to doubt a formula.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Doubt {
    /// What it is about.
    pub name: &'static str,
    /// The share of the formula's probability that it takes.
    pub share: f64,
    /// What may be so.
    pub words: String,
}

impl Known<'_> {
    /// From how its neighbours' errors centre.
    fn alias(&self, contest: &Contest, candidate: &Candidate) -> f64 {
        let site = self.kinds.lattice.sites.get(candidate.site as usize);
        let Some(site) = site.filter(|site| site.around.count > 1.0) else { return 0.0 };
        let variance = SERIES_VARIANCE + 1.0 / f64::from(site.around.count);
        let centred = student(f64::from(site.around.z / site.around.support), variance);
        // Lines of its own that an unknown compound would not have speak against an alias too.
        let fine_structure =
            (candidate.belief.isotopes / contest.unknown.isotopes).sqrt().sqrt().clamp(1.0, MOST_FINE_STRUCTURE);
        let alias = self.classes.alias_odds(candidate.class) / fine_structure / (2.0 * ALIAS_REACH);
        // The doubt falls only on what a formula owes to its neighbours. Homologues along CF2 or siloxane are none, and
        // vouch for atoms that an alias would lack.
        let from_unit =
            if self.has_own_unit(candidate) { candidate.from_series[0] + candidate.from_series[1] } else { 0.0 };
        let owed = (candidate.with_neighbours - candidate.alone)
            / (candidate.with_neighbours + candidate.from_list + from_unit);
        f64::from(owed) * alias / (centred + alias)
    }

    /// Any name for one homologue gives a name to all, so a series outside the lattice is only as surely named as its
    /// best member. With o the formula's odds against an unsearched compound without its homologues:
    ///
    /// doubt = the share of its odds that it owes to them × 1 / (1 + `BEST_OF_SERIES` × o)
    fn renamed_series(&self, contest: &Contest, candidate: &Candidate) -> f64 {
        let from_series = candidate.from_series[0] + candidate.from_series[1];
        if from_series == 0.0 || self.has_own_unit(candidate) {
            return 0.0;
        }
        let owed = f64::from(from_series / candidate.prior).min(1.0);
        let odds = candidate.belief.probability / contest.unknown.probability.max(f64::MIN_POSITIVE);
        owed / (1.0 + BEST_OF_SERIES * (1.0 - owed).max(f64::from(candidate.alone / candidate.prior)) * odds)
    }

    fn has_own_unit(&self, candidate: &Candidate) -> bool {
        self.search.others(&candidate.found).count_where(|atom| [Atom::F, Atom::SI].contains(&atom)) > 0
    }

    /// A look-alike of a formula of the wider search may lie anywhere in the window:
    ///
    /// odds = (peak width / `LOOK_ALIKE_WIDTH_PPM`)² / (density of the mass error × width of the window)
    ///
    /// The doubt does not fall on what a formula owes to a list, a parent or a homologue.
    fn look_alike(&self, at: usize, candidate: &Candidate) -> f64 {
        if !candidate.is_wider {
            return 0.0;
        }
        let signal = &self.data.cleaned.signals[at];
        let mass_factor = f64::from(candidate.fit) * 2.0 * window(signal, self.positions[at], None);
        let unresolved = (signal.width / signal.mz * 1e6 / LOOK_ALIKE_WIDTH_PPM).powi(2);
        f64::from(candidate.with_neighbours / (candidate.prior - candidate.from_peers).max(candidate.with_neighbours))
            * unresolved
            / (unresolved + mass_factor)
    }

    /// Each cause with the share of a formula's probability that it takes.
    pub fn doubts(&self, at: usize, contest: &Contest, candidate: &Candidate) -> impl Iterator<Item = (Cause, f64)> {
        let (verdicts, found) = (&self.verdicts, &candidate.found);
        let families = verdicts.of_class.get(&(found.others, found.ion)).into_iter().flatten();
        // A list vouches for its own formulae.
        let unlisted = 1.0 - f64::from(candidate.list_share);
        let absent =
            families.map(move |place| (Cause::Absent(*place), unlisted * (1.0 - verdicts.list[*place].presence)));
        let rival = verdicts.of_peak.get(&(at as u32)).map(|(share, place)| (Cause::Rival(*place), unlisted * share));
        let name =
            verdicts.names.get(&(found.molecule(), found.ion)).map(|name| (Cause::Name(name.verdict), name.doubt));
        [
            (Cause::Calibration, 1.0 - self.calibrated.trust),
            (Cause::Alias, self.alias(contest, candidate).max(self.renamed_series(contest, candidate))),
            (Cause::LookAlike, self.look_alike(at, candidate)),
        ]
        .into_iter()
        .chain(absent)
        .chain(rival)
        .chain(name)
    }

    /// The probability that is reported.
    pub fn probability(&self, at: usize, contest: &Contest, candidate: &Candidate) -> f64 {
        let kept: f64 = self.doubts(at, contest, candidate).map(|(_, share)| 1.0 - share).product();
        (candidate.belief.probability * kept).min(1.0)
    }

    /// A formula under the name that it is reported with.
    pub fn named(&self, found: &Found) -> Found {
        self.verdicts.names.get(&(found.molecule(), found.ion)).map_or(*found, |name| name.found)
    }

    pub fn in_words(&self, (cause, share): (Cause, f64)) -> Doubt {
        let family = |place: usize| &self.verdicts.list[place].hypothesis.name;
        let (name, words) = match cause {
            Cause::Calibration => ("calibration", "the curve or the polarity may be wrong".into()),
            Cause::Absent(place) => ("family", format!("the spectrum may hold no {}", family(place))),
            Cause::Rival(place) => ("family", format!("the peak may be of {}, which is not searched", family(place))),
            Cause::Name(place) => {
                ("name", format!("{} of one molecule has the same atoms as the plain ion of another", family(place)))
            }
            Cause::Alias => ("series", "its whole series may be of a class that was not searched".into()),
            Cause::LookAlike => {
                ("look-alike", "at this resolving power an unsearched compound may show the same isotopologues".into())
            }
        };
        Doubt { name, share, words }
    }
}
