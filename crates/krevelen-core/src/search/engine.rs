//! The outer loops of the search: ions, and every combination of the atoms other than C, H and O.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::bounds::{Rule, Tally};
use super::moieties::{self, HYDROGEN, Limits, OXYGEN};
use super::{Bounds, ElementRanges, Violation};
use crate::chem::molecules::Counts;
use crate::chem::{Atom, Formula, Ion, Valences};
use crate::{Error, Result};

/// Formulae for one mass past which a list tells nothing.
const MAX_MATCHES: usize = 1_000_000;
/// Above this a mass says nothing about a formula, and counts would overflow.
const MAX_MASS: f64 = 20_000.0;

/// Each has a bit in a word.
const MOST_IONS: usize = 64;

/// Which formulae and ions are considered.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SearchSpace {
    /// The atoms of the neutral molecule.
    pub elements: ElementRanges,
    /// The ions that it may form.
    pub ions: Vec<Ion>,
    /// Plausibility bounds.
    #[serde(flatten)]
    pub bounds: Bounds,
    /// The valences behind the DBE.
    pub valences: Valences,
}

impl SearchSpace {
    /// A space with no bound but valence.
    pub fn new(elements: ElementRanges, ions: Vec<Ion>) -> Self {
        Self { elements, ions, bounds: Bounds::default(), valences: Valences::default() }
    }

    /// Whether a formula lies within the element ranges and the bounds.
    pub fn contains(&self, formula: &Formula) -> bool {
        self.elements.first_outside(formula).is_none() && self.bounds.admits(&Tally::of(formula, &self.valences))
    }

    /// Every reason why a formula lies outside this space; empty if it lies within.
    pub fn violations(&self, formula: &Formula) -> Vec<Violation> {
        let tally = Tally::of(formula, &self.valences);
        let broken: Vec<Rule> = self.bounds.broken(&tally).collect();
        let mut violations: Vec<Violation> = broken.iter().map(|rule| self.bounds.violation(*rule, &tally)).collect();
        if let Some(atom) = self.elements.first_outside(formula) {
            let ((min, max), count) = (self.elements.of(atom), formula.count(atom));
            let cause = format!("it has {count} {atom}, and the search allows {min} to {max}");
            let remedy = Some(format!("--elements {}", self.elements.admitting(formula)));
            violations.insert(0, Violation { cause, remedy });
        }
        violations
    }
}

/// A formula that fits a mass.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Match {
    /// The neutral formula.
    pub formula: Formula,
    /// Its ion.
    pub ion: Ion,
    /// The ion's exact m/z.
    pub mz: f64,
    /// (measured − exact) / exact, in ppm.
    pub error_ppm: f64,
}

/// A match in the compact form that inner loops keep.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Found {
    pub mz: f64,
    /// The place of its atoms other than C, H and O among the search's combinations.
    pub others: u32,
    pub ion: u16,
    pub c: i16,
    pub h: i16,
    pub o: i16,
}

impl Found {
    /// A number that is the same for all ions of one formula, and differs between formulae.
    #[inline]
    pub(crate) fn molecule(&self) -> u64 {
        [self.c, self.h, self.o].iter().fold(u64::from(self.others), |key, count| key << 12 | (*count as u64 & 0xfff))
    }
}

/// One combination of the atoms other than unlabelled C, H and O.
#[derive(Debug, Clone)]
struct Combination {
    atoms: Formula,
    mass: f64,
    tally: Tally,
    limits: Limits,
    /// One bit for each ion that it is searched with.
    ions: u64,
}

impl Combination {
    /// It is not yet searched with any ion.
    fn new(atoms: Formula, space: &SearchSpace) -> Self {
        let [c, o] = [Atom::C, Atom::O].map(|atom| space.elements.of(atom));
        let h = space.elements.of_hydrogen_beside(&atoms);
        let (tally, dbe_o) = (Tally::of(&atoms, &space.valences), space.bounds.dbe_o);
        let twice = |end: f64| (2.0 * end).clamp(-1e5, 1e5);
        let twice_dbe_o = (twice(dbe_o.min).ceil() as i32 + 2 * tally.o, twice(dbe_o.max).floor() as i32 + 2 * tally.o);
        let spare = space.bounds.max_heteroatoms.map_or(o.1, |most| most.min(9999) as i32 - tally.heteroatoms);
        let limits = Limits { c, h, o: (o.0, o.1.min(spare)), twice_dbe: tally.twice_dbe, twice_dbe_o };
        Self { atoms, mass: atoms.mass(), tally, limits, ions: 0 }
    }
}

/// The limits of a search that goes beyond its space.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Beyond {
    /// The least and greatest counts of C, H and O.
    pub cho: [(i32, i32); 3],
    pub bounds: Bounds,
}

/// A search space, made ready for many masses.
///
/// ```
/// use krevelen_core::{chem::Ion, search::{Search, SearchSpace}};
/// let search = Search::new(&SearchSpace::new("C1-40,H2-80,O0-20".parse()?, vec![Ion::neutral()]))?;
/// assert_eq!(search.matches(400.1006, 1.0)?[0].formula.to_string(), "C17H20O11");
/// # Ok::<(), krevelen_core::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Search {
    space: SearchSpace,
    /// Those of the space by rising mass, so that a loop over them can stop early; then any from beyond it.
    combinations: Vec<Combination>,
    inner: usize,
    /// How many ions the space began with, and the classes that have been added since.
    first_ions: usize,
    added: Vec<(u32, u16)>,
    places: FxHashMap<Formula, u32>,
    /// The lightest and heaviest that C, H and O can weigh together.
    cho_mass: (f64, f64),
    bounded: bool,
}

impl Search {
    /// Prepares a search, or refuses one that would explode.
    pub fn new(space: &SearchSpace) -> Result<Self> {
        if !space.valences.keeps_cho() {
            return Err(Error::Invalid("the search needs the valences C=4, H=1 and O=2".into()));
        }
        let [c, h, o] = [Atom::C, Atom::H, Atom::O].map(|atom| space.elements.of(atom));
        if space.ions.len() > MOST_IONS {
            return Err(Error::TooWide(format!("{} ions; narrow --ions to {MOST_IONS}", space.ions.len())));
        }
        let all_ions = (0..space.ions.len()).map(|ion| 1 << ion).sum();
        let prepare = |atoms: Formula| Combination { ions: all_ions, ..Combination::new(atoms, space) };
        let mut combinations: Vec<Combination> = combinations(&space.elements)?.into_iter().map(prepare).collect();
        combinations.retain(|combination| combination.limits.o.1 >= o.0);
        combinations.sort_by(|a, b| a.mass.total_cmp(&b.mass));
        let weigh = |c: i32, h: i32, o: i32| 12.0 * f64::from(c) + HYDROGEN * f64::from(h) + OXYGEN * f64::from(o);
        let cho_mass = (weigh(c.0, 0, o.0), weigh(c.1, h.1, o.1));
        Ok(Self {
            space: space.clone(),
            inner: combinations.len(),
            first_ions: space.ions.len(),
            added: Vec::new(),
            places: FxHashMap::default(),
            combinations,
            cho_mass,
            bounded: space.bounds != Bounds::default(),
        })
    }

    /// What is searched.
    pub fn space(&self) -> &SearchSpace {
        &self.space
    }

    /// Adds every formula within `ppm` of an m/z to `hits`, the nearest first.
    pub fn add_matches(&self, mz: f64, ppm: f64, hits: &mut Vec<Hit>) -> Result<()> {
        if !(mz > 0.0 && mz <= MAX_MASS) {
            return Err(Error::Invalid(format!("m/z {mz} is not between 0 and {MAX_MASS}")));
        }
        if !(ppm > 0.0 && ppm <= 10_000.0) {
            return Err(Error::Invalid(format!("a tolerance of {ppm} ppm is not between 0 and 10,000")));
        }
        let first = hits.len();
        self.scan_while(mz / (1.0 + ppm * 1e-6), mz / (1.0 - ppm * 1e-6), |found| {
            hits.push(Hit { measured: mz, found });
            hits.len() - first <= MAX_MATCHES
        });
        if hits.len() - first > MAX_MATCHES {
            return Err(Error::TooWide(format!("over a million formulae fit {mz}; narrow --ppm or --elements")));
        }
        hits[first..].sort_by(|a, b| (a.found.mz - mz).abs().total_cmp(&(b.found.mz - mz).abs()));
        Ok(())
    }

    /// The same, each with its formula and ion spelt out.
    pub fn matches(&self, mz: f64, ppm: f64) -> Result<Vec<Match>> {
        let mut hits = Vec::new();
        self.add_matches(mz, ppm, &mut hits)?;
        let expand = |Hit { found, .. }: &Hit| Match {
            formula: self.formula(found),
            ion: self.ion(found).clone(),
            mz: found.mz,
            error_ppm: (mz / found.mz - 1.0) * 1e6,
        };
        Ok(hits.iter().map(expand).collect())
    }

    /// The atoms other than C, H and O that any of the hits has.
    pub fn other_atoms(&self, hits: &[Hit]) -> BTreeSet<Atom> {
        let mut is_used = vec![false; self.combinations.len()];
        hits.iter().for_each(|hit| is_used[hit.found.others as usize] = true);
        let used = self.combinations.iter().zip(is_used).filter(|(_, is_used)| *is_used);
        used.flat_map(|(combination, _)| combination.atoms.atoms().map(|(atom, _)| atom)).collect()
    }

    /// The number of formulae whose ions lie from `low` to `high`.
    pub fn count(&self, low: f64, high: f64) -> usize {
        let mut count = 0;
        self.scan(low, high, |_| count += 1);
        count
    }

    /// Calls `visit` for each formula whose ion lies from `low` to `high`.
    #[inline]
    pub(crate) fn scan(&self, low: f64, high: f64, mut visit: impl FnMut(Found)) {
        self.scan_while(low, high, |hit| {
            visit(hit);
            true
        });
    }

    /// As `scan`, but stops soon after `visit` returns false.
    #[inline]
    pub(crate) fn scan_while(&self, low: f64, high: f64, mut visit: impl FnMut(Found) -> bool) {
        let mut go_on = true;
        for (ion_index, ion) in self.space.ions[..self.first_ions].iter().enumerate() {
            let (low, high) = (ion.neutral_mass(low), ion.neutral_mass(high).min(MAX_MASS));
            for (index, combination) in self.combinations[..self.inner].iter().enumerate() {
                if high - combination.mass < self.cho_mass.0 || high < low || !go_on {
                    break;
                }
                self.walk((index as u32, ion_index as u16), low, high, |hit| go_on &= visit(hit));
            }
        }
        for class in &self.added {
            self.scan_class(*class, low, high, |hit| go_on = go_on && visit(hit));
        }
    }

    /// Calls `visit` for each formula of one combination and ion that lies from `low` to `high`.
    #[inline]
    pub(crate) fn scan_class(&self, class: (u32, u16), low: f64, high: f64, visit: impl FnMut(Found)) {
        let ion = &self.space.ions[usize::from(class.1)];
        self.walk(class, ion.neutral_mass(low), ion.neutral_mass(high).min(MAX_MASS), visit);
    }

    /// The same for a range of neutral masses.
    #[inline]
    fn walk(&self, (others, ion): (u32, u16), low: f64, high: f64, mut visit: impl FnMut(Found)) {
        let (combination, of_ion) = (&self.combinations[others as usize], &self.space.ions[usize::from(ion)]);
        let (low, high) = (low - combination.mass, high - combination.mass);
        if high < self.cho_mass.0 || low > self.cho_mass.1 {
            return;
        }
        moieties::find(low, high, &combination.limits, |c, h, o, mass| {
            if self.bounded && !self.space.bounds.admits(&combination.tally.with_cho(c, h, o)) {
                return;
            }
            let hit =
                Found { mz: of_ion.mz(mass + combination.mass), others, ion, c: c as i16, h: h as i16, o: o as i16 };
            if self.can_form(&hit) {
                visit(hit);
            }
        });
    }

    /// The place of an ion, which is added to the space's if it is new, but not yet searched. `None` if there is no room.
    pub(crate) fn add_ion(&mut self, ion: &Ion) -> Option<u16> {
        let ions = &mut self.space.ions;
        let place = ions.iter().position(|known| known == ion).unwrap_or(ions.len());
        if place == ions.len() && place < MOST_IONS {
            ions.push(ion.clone());
        }
        (place < MOST_IONS).then_some(place as u16)
    }

    /// Searches a combination with an ion from now on. Returns whether that is new.
    pub(crate) fn add_class(&mut self, class: (u32, u16)) -> bool {
        let elements = self.space.elements.widened_to(self.atoms_of(class.0));
        let is_new = !self.holds(class) && elements.check_kinds().is_ok();
        if is_new {
            self.combinations[class.0 as usize].ions |= 1 << class.1;
            self.space.elements = elements;
            self.added.push(class);
        }
        is_new
    }

    /// Searches every class up to so many oxygens from now on.
    pub(crate) fn raise_oxygen(&mut self, most: i32) {
        self.cho_mass.1 += OXYGEN * f64::from(most - self.space.elements.of(Atom::O).1);
        self.space.elements = self.space.elements.widened_to(&Formula::cho(0, 0, most as i16));
        for combination in &mut self.combinations {
            combination.limits = Combination::new(combination.atoms, &self.space).limits;
        }
    }

    /// Whether a combination is searched with an ion.
    pub(crate) fn holds(&self, (others, ion): (u32, u16)) -> bool {
        self.combinations[others as usize].ions >> ion & 1 == 1
    }

    /// Whether a formula is of a class that the space did not begin with.
    pub(crate) fn was_added(&self, hit: &Found) -> bool {
        hit.others as usize >= self.inner || usize::from(hit.ion) >= self.first_ions
    }

    /// The number of combinations that the space began with. They come first.
    pub(crate) fn inner_combinations(&self) -> u32 {
        self.inner as u32
    }

    pub(crate) fn atoms_of(&self, others: u32) -> &Formula {
        &self.combinations[others as usize].atoms
    }

    /// Whether the molecule has the atoms that its ion loses.
    #[inline]
    fn can_form(&self, hit: &Found) -> bool {
        let enough = |(atom, change): (Atom, i32)| change > 0 || atom == Atom::H && i32::from(hit.h) + change >= 0;
        self.ion(hit).adduct().atoms().all(enough) || self.ion(hit).composition(&self.formula(hit)).is_some()
    }

    pub(crate) fn ion(&self, hit: &Found) -> &Ion {
        &self.space.ions[usize::from(hit.ion)]
    }

    /// Whether two hits are one ion, under whatever names.
    #[inline]
    pub(crate) fn is_same_ion(&self, one: &Found, other: &Found) -> bool {
        (one.mz - other.mz).abs() < 1e-7 && self.ion(one).charge() == self.ion(other).charge()
    }

    /// Whether an ion lies where none of a lower charge can. Half of C20H20O10 is a formula too.
    pub(crate) fn shows_charge(&self, hit: &Found) -> bool {
        self.shows_charge_as(hit, self.ion(hit))
    }

    /// The same of a formula as another ion.
    pub(crate) fn shows_charge_as(&self, hit: &Found, ion: &Ion) -> bool {
        let charge = ion.divisor() as i32;
        let mut counts = [hit.c, hit.o].map(i32::from).into_iter().chain(self.others(hit).atoms().map(|atom| atom.1));
        charge == 1 || counts.any(|count| count % charge != 0)
    }

    /// The neutral formula of a hit.
    pub fn formula(&self, hit: &Found) -> Formula {
        // `ElementRanges` bounds the kinds and counts of atoms, so the sum always fits.
        Formula::cho(hit.c, hit.h, hit.o).plus(self.others(hit), 1).unwrap_or_default()
    }

    /// The atoms other than C, H and O.
    pub(crate) fn others(&self, hit: &Found) -> &Formula {
        &self.combinations[hit.others as usize].atoms
    }

    pub(crate) fn dbe(&self, hit: &Found) -> i32 {
        (self.combinations[hit.others as usize].tally.twice_dbe + 2 * i32::from(hit.c) - i32::from(hit.h)) / 2
    }

    pub(crate) fn counts(&self, hit: &Found) -> Counts {
        Counts { c: hit.c.into(), h: hit.h.into(), o: hit.o.into(), dbe: self.dbe(hit) }
    }

    /// The place of a combination of the atoms other than C, H and O, which is added if it lies beyond the space.
    pub(crate) fn enlist(&mut self, atoms: Formula) -> u32 {
        if self.places.is_empty() {
            self.places = self.combinations.iter().zip(0..).map(|(known, place)| (known.atoms, place)).collect();
        }
        *self.places.entry(atoms).or_insert_with(|| {
            self.combinations.push(Combination::new(atoms, &self.space));
            self.combinations.len() as u32 - 1
        })
    }

    /// A formula and ion in the compact form; `None` if the molecule lacks what the ion loses.
    pub(crate) fn enlisted(&mut self, formula: &Formula, ion: usize) -> Option<Found> {
        let of_ion = &self.space().ions[ion];
        let mz = of_ion.composition(formula).map(|_| of_ion.mz(formula.mass()))?;
        let [c, h, o] = [Atom::C, Atom::H, Atom::O].map(|atom| formula.count(atom) as i16);
        Some(Found { mz, others: self.enlist(formula.beyond_cho()), ion: ion as u16, c, h, o })
    }

    /// The place of a combination that has been enlisted, or is of the space once any has.
    pub(crate) fn place_of(&self, atoms: &Formula) -> Option<u32> {
        self.places.get(atoms).copied()
    }

    /// Calls `visit` for each formula of one combination and ion that lies in a range of m/z, within other limits on C,
    /// H and O and other bounds than those of the space.
    pub(crate) fn scan_beyond(
        &self,
        (others, ion): (u32, u16),
        (low, high): (f64, f64),
        beyond: &Beyond,
        mut visit: impl FnMut(Found),
    ) {
        let (combination, of_ion) = (&self.combinations[others as usize], &self.space.ions[usize::from(ion)]);
        let [low, high] = [low, high].map(|mz| of_ion.neutral_mass(mz).min(MAX_MASS) - combination.mass);
        let [c, h, o] = beyond.cho;
        let limits = Limits { c, h, o, twice_dbe: combination.tally.twice_dbe, twice_dbe_o: (-200, 200) };
        if high >= 12.0 {
            moieties::find(low, high, &limits, |c, h, o, mass| {
                let hit = Found {
                    mz: of_ion.mz(mass + combination.mass),
                    others,
                    ion,
                    c: c as i16,
                    h: h as i16,
                    o: o as i16,
                };
                if beyond.bounds.admits(&combination.tally.with_cho(c, h, o)) && self.can_form(&hit) {
                    visit(hit);
                }
            });
        }
    }

    /// Whether a formula lies within bounds other than those of the space.
    pub(crate) fn is_within(&self, hit: &Found, bounds: &Bounds) -> bool {
        let tally = self.combinations[hit.others as usize].tally.with_cho(hit.c.into(), hit.h.into(), hit.o.into());
        hit.c >= 0 && hit.h >= 0 && hit.o >= 0 && bounds.admits(&tally) && self.can_form(hit)
    }

    /// Whether a formula reached by other means than the walk lies within the space.
    pub(crate) fn admits(&self, hit: &Found) -> bool {
        let Combination { tally, limits, .. } = &self.combinations[hit.others as usize];
        let (c, h, o) = (hit.c.into(), hit.h.into(), hit.o.into());
        self.holds((hit.others, hit.ion))
            && [(c, limits.c), (h, limits.h), (o, limits.o)]
                .iter()
                .all(|(count, (min, max))| (min..=max).contains(&count))
            && self.space.bounds.admits(&tally.with_cho(c, h, o))
    }

    /// The number of combinations of ion and heteroatoms that each mass is tried with.
    pub(crate) fn breadth(&self) -> usize {
        self.inner * self.space.ions.len()
    }
}

/// Every combination of the atoms other than unlabelled C, H and O.
pub(crate) fn combinations(elements: &ElementRanges) -> Result<Vec<Formula>> {
    elements.check_breadth()?;
    Ok(elements.outer().iter().fold(vec![Formula::default()], |formulae, &(atom, min, max)| {
        formulae.iter().flat_map(|formula| (min..=max).filter_map(move |count| formula.with(atom, count))).collect()
    }))
}

/// A formula that fits a measured m/z, in a few bytes.
#[derive(Debug, Clone, Copy)]
pub struct Hit {
    /// The m/z that was asked about.
    pub measured: f64,
    /// What fits it.
    pub found: Found,
}
