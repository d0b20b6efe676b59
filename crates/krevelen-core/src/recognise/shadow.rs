//! The shadow that a family of ions would cast: the peaks that lie where the believed formulae put it, and what can be
//! measured of them.

use rustc_hash::FxHashMap;

use super::first_pass::{FirstPass, Place};
use crate::chem::{Atom, CARBON_13_SHIFT, Formula, Ion};
use crate::search::Found;
use crate::stats::correlation;

/// Control searches are moved by these many tolerances.
const CONTROLS: [f64; 4] = [-7.0, -3.5, 3.5, 7.0];
/// They are made with about so many of the parents, and scaled up.
const CONTROL_PARENTS: usize = 1500;
/// A line must show if it is expected at so many times the detection limit.
const MUST_SHOW: f64 = 1.8;
/// So many tall peaks can show that an isotopologue is there, or that it is not.
const LEAST_MARKS: usize = 5;
/// A peak at the detection limit counts as this much taller than no peak, in units of level.
const PRESENCE_LEVEL: f64 = 0.7;
/// Steps in (C, DBE, O) to the nearest neighbours, each taken both ways.
const AROUND: [Step; 4] = [(1, 0, 0), (0, 1, 0), (0, 0, 1), (1, 1, 0)];

/// A step in carbon, DBE and oxygen.
pub(super) type Step = (i16, i16, i16);

/// The believed formulae of one ion, with their levels.
pub(super) struct Parents {
    pub ion: u16,
    list: Vec<(Found, f64)>,
    places: FxHashMap<u64, usize>,
}

/// The peaks of one family.
pub(super) struct Shadow<'a> {
    pass: &'a FirstPass<'a>,
    pub parents: &'a Parents,
    ion: &'a Ion,
    /// For each parent, the peak where its ion of this family would lie.
    peaks: Vec<Option<usize>>,
    /// The peaks that each control search meets, and how many parents each of theirs stands for.
    controls: [Vec<usize>; CONTROLS.len()],
    stride: usize,
}

/// Of the peaks so tall that a telling isotopologue must show: how many there are, and how many show it.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Marks {
    pub name: &'static str,
    pub expected: usize,
    pub seen: usize,
    /// How many show such a peak a little way off.
    pub by_chance: usize,
}

impl Marks {
    pub fn are_there(&self) -> bool {
        self.seen >= LEAST_MARKS && self.seen > 3 * self.by_chance + 2 && 8 * self.seen > self.expected
    }

    pub fn are_usual(&self) -> bool {
        self.seen >= LEAST_MARKS && 2 * self.seen > self.expected
    }

    pub fn are_missing(&self) -> bool {
        self.expected >= LEAST_MARKS && !self.are_there() && 4 * self.seen < self.expected
    }

    pub fn words(&self) -> String {
        format!("{} of the {} that are tall enough show {}", self.seen, self.expected, self.name)
    }
}

fn moved(found: &Found, (c, dbe, o): Step, sign: i16) -> Found {
    Found { c: found.c + sign * c, h: found.h + sign * 2 * (c - dbe), o: found.o + sign * o, ..*found }
}

/// Whether an ion lies where none of a lower charge can. Half of C20H20O10 is a formula too.
pub(super) fn shows_charge(found: &Found, ion: &Ion) -> bool {
    let charge = ion.charge().abs() as i16;
    charge == 1 || found.c % charge != 0 || found.o % charge != 0
}

impl Parents {
    pub fn of(pass: &FirstPass, ion: u16) -> Self {
        let believed = pass.believed().filter(|(_, found)| found.ion == ion);
        Self::new(ion, believed.map(|(at, found)| (found, pass.cleaned.signals[at].level)).collect())
    }

    /// Those that pass a test.
    pub fn only(&self, keep: impl Fn(&Found) -> bool) -> Self {
        Self::new(self.ion, self.list.iter().filter(|(found, _)| keep(found)).copied().collect())
    }

    fn new(ion: u16, list: Vec<(Found, f64)>) -> Self {
        let places = list.iter().enumerate().map(|(place, (found, _))| (found.molecule(), place)).collect();
        Self { ion, list, places }
    }

    pub fn len(&self) -> usize {
        self.list.len()
    }

    fn place(&self, found: &Found) -> Option<usize> {
        self.places.get(&found.molecule()).copied()
    }

    fn height(&self, place: Option<usize>) -> f64 {
        place.map_or(0.0, |place| self.list[place].1 + PRESENCE_LEVEL)
    }
}

/// The isotopologue by which atoms give themselves away: its name, shift and ratio.
fn marker(atoms: &Formula) -> Option<(&'static str, f64, f64)> {
    let lines = [("81Br", Atom::BR, 81), ("37Cl", Atom::CL, 37), ("41K", Atom::K, 41), ("34S", Atom::S, 34)];
    let (name, element, mass_number) = lines.into_iter().find(|line| atoms.count(line.1) > 0)?;
    let isotope = element.isotope(mass_number)?;
    let ratio = f64::from(atoms.count(element)) * isotope.abundance() / element.abundance();
    Some((name, isotope.mass() - element.mass(), ratio))
}

fn exact_mz(pass: &FirstPass, ion: &Ion, parent: &Found) -> f64 {
    ion.mz(pass.search.ion(parent).neutral_mass(parent.mz))
}

impl<'a> Shadow<'a> {
    pub fn new(pass: &'a FirstPass<'a>, parents: &'a Parents, ion: &'a Ion) -> Self {
        let place =
            |(parent, _): &(Found, f64)| shows_charge(parent, ion).then(|| pass.place(exact_mz(pass, ion, parent)))?;
        let places: Vec<Option<Place>> = parents.list.iter().map(place).collect();
        let peaks = places.iter().map(|place| pass.matching(place.as_ref()?, 0.0)).collect();
        let stride = (parents.len() / CONTROL_PARENTS).max(1);
        let control = |moved: f64| {
            places.iter().step_by(stride).flatten().filter_map(|place| pass.matching(place, moved)).collect()
        };
        Self { pass, parents, ion, peaks, controls: CONTROLS.map(control), stride }
    }

    /// The parents whose ion of this family meets a peak, each with that peak.
    pub fn pairs(&self) -> impl Iterator<Item = (&Found, usize)> {
        self.parents.list.iter().zip(&self.peaks).filter_map(|((parent, _), peak)| Some((parent, (*peak)?)))
    }

    /// Forgets the peaks that another family has taken.
    pub fn leave(&mut self, taken: &[bool]) {
        self.peaks.iter_mut().for_each(|peak| *peak = peak.filter(|at| !taken[*at]));
    }

    /// How many peaks that pass a test the control searches meet, in rising order.
    pub fn controls(&self, test: impl Fn(usize) -> bool) -> [f64; 4] {
        let count = |peaks: &Vec<usize>| (self.stride * peaks.iter().filter(|at| test(**at)).count()) as f64;
        let mut counts = self.controls.each_ref().map(count);
        counts.sort_by(f64::total_cmp);
        counts
    }

    /// How many of its peaks have no formula yet, and could have none with the same atoms.
    pub fn new_peaks(&self, is_free: impl Fn(usize) -> bool, may_have_twin: bool) -> usize {
        let is_new = |mz: f64| !may_have_twin || self.pass.search.count(mz - 1e-7, mz + 1e-7) == 0;
        // Nitrate on a formula with the most nitrogen that is searched is more likely a formula with one more.
        let extends_nitrogen =
            |parent: &Found| self.ion.adduct().count(Atom::N) * self.pass.search.others(parent).count(Atom::N) > 0;
        self.pairs()
            .filter(|(parent, at)| {
                is_free(*at) && is_new(exact_mz(self.pass, self.ion, parent)) && !extends_nitrogen(parent)
            })
            .count()
    }

    fn height(&self, place: Option<usize>) -> f64 {
        place.and_then(|place| self.peaks[place]).map_or(0.0, |at| self.pass.cleaned.signals[at].level + PRESENCE_LEVEL)
    }

    /// The correlation of its heights with those of the formulae one step from its parents. No peak counts as 0.
    pub fn follows(&self, step: Step) -> f64 {
        let pair = |(place, (parent, _)): (usize, &(Found, f64))| {
            let other = if step == (0, 0, 0) { Some(place) } else { self.parents.place(&moved(parent, step, 1)) };
            (self.height(Some(place)), self.parents.height(other))
        };
        correlation(self.parents.list.iter().enumerate().map(pair))
    }

    /// The share of its peaks for which the formula one step from the parent is believed too.
    pub fn share_with(&self, step: Step) -> f64 {
        let present = self.pairs().filter(|(parent, _)| self.parents.place(&moved(parent, step, 1)).is_some());
        present.count() as f64 / self.pairs().count().max(1) as f64
    }

    /// The correlation of what its heights and its parents' have over their own neighbours'. Any two clouds of
    /// formulae are alike on the whole; only an adduct repeats its parents' single ups and downs.
    pub fn follows_in_detail(&self) -> f64 {
        let pair = |(place, (parent, _)): (usize, &(Found, f64))| {
            self.peaks[place]?;
            let (mut own, mut theirs, mut count) = (0.0, 0.0, 0.0);
            for step in AROUND {
                let sides = [1, -1].map(|sign| self.parents.place(&moved(parent, step, sign)));
                if sides.iter().all(|side| self.height(*side) > 0.0) {
                    own += sides.iter().map(|side| self.height(Some(place)) - self.height(*side)).sum::<f64>();
                    let above = |side: &Option<usize>| self.parents.height(Some(place)) - self.parents.height(*side);
                    theirs += sides.iter().map(above).sum::<f64>();
                    count += 2.0;
                }
            }
            (count > 0.0).then(|| ((own / count).clamp(-1.0, 1.0), (theirs / count).clamp(-1.0, 1.0)))
        };
        let pairs: Vec<(f64, f64)> = self.parents.list.iter().enumerate().filter_map(pair).collect();
        // Less twice its standard error, so that a few pairs prove nothing.
        correlation(pairs.iter().copied()) - 2.0 / (pairs.len() as f64 + 1.0).sqrt()
    }

    /// What its peaks show of the isotopologue that these atoms would give, or else that a higher charge would.
    pub fn marks(&self, atoms: &Formula, charge: f64) -> Option<Marks> {
        let carbon_13 = |carbons: i16| ("13C", CARBON_13_SHIFT, 0.0108 * f64::from(carbons));
        let line = |parent: &Found| marker(atoms).or((charge > 1.0).then(|| carbon_13(parent.c)));
        let (cleaned, mut marks) = (self.pass.cleaned, Marks::default());
        for (parent, at) in self.pairs().filter(|_| cleaned.instrument().has_isotopologues) {
            let ((name, shift, ratio), signal) = (line(parent)?, &cleaned.signals[at]);
            if signal.height * ratio > MUST_SHOW * signal.limit {
                let reach = 4.0 * self.pass.peaks[at].sigma;
                let shows = |shift: f64| {
                    let partner = cleaned.nearest(signal.mz + shift / charge, reach.max(0.3 * signal.width));
                    partner.is_some_and(|at| (0.4..1.6).contains(&(cleaned.signals[at].height / signal.height / ratio)))
                };
                marks.name = name;
                marks.expected += 1;
                marks.seen += usize::from(shows(shift));
                marks.by_chance += usize::from(shows(shift + 3.0 * reach.max(signal.width)));
            }
        }
        (marks.expected > 0).then_some(marks)
    }
}
