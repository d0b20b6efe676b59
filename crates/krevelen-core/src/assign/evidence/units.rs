//! Repeating units: a formula that stands outside the lattice lends support to its homologues along CF2, C2H4O and the
//! like, which are of other classes or too far apart for the lattice.
//!
//! A homologue one unit away supports a formula with the odds that a series goes on, and predicts its height. What
//! the formula itself lent that homologue is taken back first.

use rustc_hash::FxHashMap;

use super::factor::Factor;
use super::kind::{Evidence, Lesson, Notice, Peak, Stage};
use crate::assign::contest::{Candidate, Contest, FromSeries};
use crate::chem::{Atom, Formula};
use crate::search::{Beyond, Found, Search};
use crate::stats::student;

/// The units, by the names that the summary gives them.
const UNITS: [(&str, &str); 9] = [
    ("CH2", "CH2"),
    ("H2", "H2"),
    ("O", "O"),
    ("CF2", "CF2"),
    ("C2H4O", "C2H4O"),
    ("C3H6O", "C3H6O"),
    ("siloxane", "C2H6OSi"),
    ("HCN", "HCN"),
    ("NH", "NH"),
];
const LATTICE_STEPS: [&str; 3] = ["CH2", "H2", "O"];
/// Less likely formulae lend nothing.
const LEAST_PRESENCE: f64 = 0.1;
/// A formula stands outside the lattice if its neighbours give less than this share of its odds.
const OUTSIDE: f32 = 0.8;
/// Before any data a series goes on one time in fifty, which counts as so many formulae.
const PRIOR_GOES_ON: f64 = 0.02;
const PRIOR_FORMULAE: f64 = 5.0;
/// The variance of the difference in level between homologues.
const LEVEL_VARIANCE: f64 = 0.5;
/// A unit is found if so many pairs of formulae differ by it, and this share of those that could.
const LEAST_PAIRS: f64 = 3.0;
const LEAST_SHARE: f64 = 0.15;

#[derive(Debug, Clone, Copy)]
struct Unit {
    name: &'static str,
    atoms: Formula,
    /// Its atoms other than C, H and O.
    others: Formula,
    /// Whether the lattice follows it already, within the search space.
    is_lattice_step: bool,
    /// How many formulae hold it, and how many of those have a homologue.
    holders: f64,
    pairs: f64,
}

/// What is believed of a formula outside the lattice.
#[derive(Debug, Clone, Copy)]
struct Member {
    found: Found,
    level: f32,
    presence: f32,
    /// That without suspects, common formulae and other samples.
    unlisted: f32,
    /// That without the support of its lighter homologues, and without that of its heavier ones.
    without: [f32; 2],
    /// The probability that its peak is a compound that is not believed.
    in_doubt: f32,
}

#[derive(Debug, Clone)]
pub struct Units {
    list: Vec<Unit>,
    /// What the members say of their homologues, by ion of a formula.
    messages: FxHashMap<(u64, u16), FromSeries>,
    /// The homologues that are not yet candidates.
    expected: Vec<Found>,
}

fn key(found: &Found) -> (u64, u16) {
    (found.molecule(), found.ion)
}

impl Unit {
    /// The formula with one unit more or less, if it is a molecule within the limits.
    fn step(&self, found: &Found, sign: i32, search: &Search, limits: &Beyond) -> Option<Found> {
        let others = match self.others.is_empty() {
            true => found.others,
            false => search.place_of(&search.others(found).plus(&self.others, sign)?)?,
        };
        let moved = |count: i16, atom: Atom| count + (sign * self.atoms.count(atom)) as i16;
        let ion = search.ion(found);
        let mz = found.mz + f64::from(sign * ion.molecules()) * self.atoms.mass() / ion.divisor();
        let next = Found {
            mz,
            others,
            c: moved(found.c, Atom::C),
            h: moved(found.h, Atom::H),
            o: moved(found.o, Atom::O),
            ..*found
        };
        let counts_hold = [next.c, next.h, next.o]
            .iter()
            .zip(limits.cho)
            .all(|(count, (min, max))| (min..=max).contains(&i32::from(*count)));
        (counts_hold && search.is_within(&next, &limits.bounds)).then_some(next)
    }

    /// Whether a formula has the atoms of two such units, and so may be part of a series.
    fn is_held_by(&self, found: &Found, search: &Search) -> bool {
        !search.formula(found).plus(&self.atoms, -2).is_none_or(|rest| rest.is_moiety())
    }

    /// The share of holders whose series goes on, on one side.
    fn goes_on(&self) -> f64 {
        ((self.pairs + PRIOR_FORMULAE * PRIOR_GOES_ON) / (self.holders + PRIOR_FORMULAE)).min(0.8)
    }

    fn is_found(&self) -> bool {
        self.pairs >= LEAST_PAIRS && self.pairs >= LEAST_SHARE * self.holders
    }
}

fn members(contests: &[Contest]) -> Vec<Member> {
    let mut members = Vec::new();
    for contest in contests {
        for candidate in contest.candidates.iter().filter(|one| one.belief.probability > LEAST_PRESENCE) {
            let is_outside = |from_list: f32| {
                let by_name = from_list + candidate.from_series[0] + candidate.from_series[1];
                candidate.with_neighbours - candidate.alone < OUTSIDE * (candidate.with_neighbours + by_name)
            };
            if is_outside(candidate.from_list) {
                let presence = candidate.belief.probability as f32;
                let without = candidate.from_series.map(|lent| {
                    let kept = presence * (1.0 - lent / candidate.prior).max(0.0);
                    kept / (kept + (1.0 - presence).max(1e-6))
                });
                let (level, in_doubt) = (contest.remainder.level as f32, contest.in_doubt(LEAST_PRESENCE) as f32);
                let unlisted =
                    if is_outside(candidate.as_contaminant) { presence * candidate.unlisted_share() } else { 0.0 };
                members.push(Member { found: candidate.found, level, presence, unlisted, without, in_doubt });
            }
        }
    }
    members
}

impl Units {
    pub fn new(clouds: f64) -> Self {
        let unit = |(name, atoms): (&'static str, &str)| {
            let atoms: Formula = atoms.parse().ok()?;
            let others = atoms.beyond_cho();
            Some(Unit {
                name,
                atoms,
                others,
                is_lattice_step: clouds == 1.0 && LATTICE_STEPS.contains(&name),
                holders: 0.0,
                pairs: 0.0,
            })
        };
        Self {
            list: UNITS.into_iter().filter_map(unit).collect(),
            messages: FxHashMap::default(),
            expected: Vec::new(),
        }
    }

    /// Learns how often each unit's series go on. Returns the homologues that are now expected.
    fn refit(&mut self, contests: &[Contest], search: &Search, limits: &Beyond) -> Vec<Found> {
        let members = members(contests);
        let by_key: FxHashMap<(u64, u16), &Member> = members.iter().map(|one| (key(&one.found), one)).collect();
        let mut expected = Vec::new();
        self.messages.clear();
        for unit in &mut self.list {
            let is_holder = |one: &&Member| {
                !(unit.is_lattice_step && search.admits(&one.found)) && unit.is_held_by(&one.found, search)
            };
            let holders: Vec<&Member> = members.iter().filter(is_holder).collect();
            let heavier = |one: &&Member| by_key.get(&key(&unit.step(&one.found, 1, search, limits)?)).copied();
            let heavier: Vec<Option<&Member>> = holders.iter().map(heavier).collect();
            let counted = |presence: fn(&Member) -> f32| {
                let pairs = holders.iter().zip(&heavier).map(|(one, next)| presence(one) * next.map_or(0.0, presence));
                let (holders, pairs) = (holders.iter().map(|one| presence(one)).sum::<f32>(), pairs.sum::<f32>());
                Unit { holders: holders.into(), pairs: pairs.into(), ..*unit }
            };
            // A list names many formulae that are in no series, and must not thin out those that are.
            let (all, unlisted) = (counted(|one| one.presence), counted(|one| one.unlisted));
            let strength = |unit: &Unit| (unit.is_found(), unit.goes_on());
            *unit = if strength(&unlisted) > strength(&all) { unlisted } else { all };
            let odds = (unit.goes_on() / (1.0 - unit.goes_on())) as f32;
            for (one, (side, sign)) in holders.iter().flat_map(|one| [(0, 1), (1, -1)].map(|way| (one, way))) {
                let Some(next) = unit.step(&one.found, sign, search, limits).filter(|_| unit.is_found()) else {
                    continue;
                };
                let message = self.messages.entry(key(&next)).or_default();
                let lent = odds * one.without[1 - side];
                if lent > message.odds[side] {
                    (message.odds[side], message.level[side]) = (lent, one.level);
                    message.doubt = message.doubt.max(one.in_doubt / one.presence);
                    expected.push(next);
                }
            }
        }
        expected
    }

    /// What its homologues say of a formula.
    #[inline]
    pub fn message(&self, found: &Found) -> Option<&FromSeries> {
        if self.messages.is_empty() { None } else { self.messages.get(&key(found)) }
    }

    /// Each unit's name, whether it was found, and how many pairs of formulae outside the lattice differ by it.
    pub fn findings(&self) -> impl Iterator<Item = (&'static str, bool, usize)> {
        let own = self.list.iter().filter(|unit| !unit.is_lattice_step);
        own.map(|unit| (unit.name, unit.is_found(), unit.pairs.round() as usize))
    }
}

impl Evidence for Units {
    fn learn(&mut self, lesson: &Lesson) {
        if lesson.stage == Stage::Neighbours && !lesson.data.is_decoy {
            self.expected = self.refit(lesson.contests, lesson.search, lesson.limits);
        }
    }

    fn inform(&mut self, notice: &mut Notice) {
        notice.expected.append(&mut self.expected);
    }

    #[inline]
    fn odds(&self, peak: &Peak, candidate: &mut Candidate, before: f64) -> f64 {
        let lent = |message: &FromSeries, side: usize| {
            f64::from(message.odds[side]) * student(peak.level - f64::from(message.level[side]), LEVEL_VARIANCE)
        };
        let from_series =
            self.message(&candidate.found).map_or([0.0; 2], |message| [0, 1].map(|side| lent(message, side)));
        candidate.from_series = from_series.map(|odds| odds as f32);
        before + from_series[0] + from_series[1]
    }

    fn factor(&self, _peak: &Peak, candidate: &Candidate, value: f64) -> Option<Factor> {
        let words = match candidate.from_series.map(|odds| odds > 0.0) {
            [false, false] => return None,
            [true, true] => "it has a homologue on both sides along a repeating unit",
            _ => "it has a homologue along a repeating unit",
        };
        Some(Factor { name: "series", value, words: words.into() })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::chem::Ion;
    use crate::search::{Bounds, SearchSpace};

    #[test]
    fn four_perfluorinated_acids_expect_the_next() {
        let mut search =
            Search::new(&SearchSpace::new("C1-20,H1-4,O2,F1-30".parse().unwrap(), Ion::known("[M-H]-"))).unwrap();
        let acid = |c: i16, search: &mut Search| {
            let others = search.enlist(Formula::default().with(Atom::F, (2 * c - 1).into()).unwrap());
            Found { mz: 12.9936 + 49.996_806 * f64::from(c), others, ion: 0, c, h: 1, o: 2 }
        };
        let contest = |c: i16| {
            let mut candidate = Candidate::new(acid(c, &mut search));
            candidate.belief.probability = 1.0;
            Contest { candidates: vec![candidate], ..Contest::default() }
        };
        let contests: Vec<Contest> = (5..=8).map(contest).collect();
        let mut units = Units::new(1.0);
        let expected =
            units.refit(&contests, &search, &Beyond { cho: [(1, 20), (0, 4), (0, 2)], bounds: Bounds::default() });
        let ninth = acid(9, &mut search);
        assert!(expected.iter().any(|found| key(found) == key(&ninth) && (found.mz - ninth.mz).abs() < 1e-5));
        // Three of four go on, with the prior's 0.1 of 5: 3.1 / 9, or odds of 3.1 / 5.9.
        assert!((units.message(&ninth).unwrap().odds[0] - 3.1 / 5.9).abs() < 1e-4);
        assert_eq!(units.findings().filter(|unit| unit.1).collect::<Vec<_>>(), [("CF2", true, 3)]);
    }
}
