//! Classes as wholes.
//!
//! A class is an ion with the atoms other than C, H and O; in an oil, O counts too. The number of lone formulae in
//! each class is learned, so a class whose members only fit by chance, or lack their isotopologues, fades away.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::assign::contest::{Candidate, Contest, Labels, Resting};
use crate::assign::patterns::Pattern;
use crate::chem::{Atom, Formula, Ion, molecules};
use crate::recognise::SampleKind;
use crate::search::{Found, Search, SearchSpace};
use crate::spectrum::Cleaned;
use crate::stats::bin;

/// A class with so many formulae gives its neighbours half the usual support.
const HALF_TRUST_FORMULAE: f64 = 8.0;
/// Real classes come in families: where N2S is, N2 and NS are too. A class without relatives gets this share of the
/// credit, until it has far more than so many formulae.
const ORPHAN_CREDIT: f64 = 0.05;
const ORPHAN_FORMULAE: f64 = 200.0;
/// A class is so many times as common among samples as its atoms are among lone compounds.
const COMMON_CLASSES: f64 = 2.0;
/// So many fluorines make a chain.
const CHAIN_FLUORINE: i32 = 5;
/// An oil's acids, sulfoxides and sulfonates ionise where their relatives do not.
const POLAR_CLASSES: [&str; 3] = ["O2", "OS", "O3S"];
/// The prior odds that a series of good matches is an alias, and what having no relatives adds to them.
const ALIAS_ODDS: f64 = 0.004;
const ORPHAN_ALIAS_ODDS: f64 = 1.5;
const H_C_CELLS: usize = 12;
const O_C_CELLS: usize = 8;
pub const CELLS: usize = H_C_CELLS * O_C_CELLS;
/// Masses are counted in steps of this many Da.
const COUNT_STEP_DA: f64 = 16.0;

/// For each kind of a class's atoms, the class with one fewer; and the classes with its atoms and a common ion.
#[derive(Debug, Clone, Default)]
struct Relatives {
    smaller: Vec<[Option<u32>; 2]>,
    other_ions: Vec<u32>,
}

#[derive(Debug, Clone)]
pub struct Class {
    /// Its share of lone compounds, before any data.
    pub prior: f64,
    /// The expected number of its formulae, and of those without neighbours.
    pub members: f64,
    pub lone: f64,
    /// Those two numbers among peaks that are not weighed here.
    given: (f64, f64),
    /// `None` if it is plain enough to need none.
    relatives: Option<Relatives>,
    /// From `ORPHAN_CREDIT` to 1, by how well established the best of those is.
    pub credit: f64,
    /// From 0 to 1, by the relatives alone.
    relatedness: f64,
    pub atoms: Formula,
    pub others: u32,
    pub ion: u16,
    /// The prior of the family that added it, or else 1.
    of_family: f64,
    /// How rare its atoms other than C, H and O are.
    rarity: f64,
    /// Whether its ion is a molecule with a halide on it. Where that is the main ion, as the user may say, any molecule
    /// takes one.
    holds_anion: bool,
    pub pattern: Pattern,
}

#[derive(Debug, Clone)]
pub struct Classes {
    kind: SampleKind,
    clouds: f64,
    oxygen_is_class: bool,
    /// The sum of the rarities of the classes within the space, by which a rarity becomes a share.
    total_rarity: f64,
    places: FxHashMap<(u32, u16, i16), u32>,
    pub list: Vec<Class>,
    /// By other atoms and ion, for each class that a family added: that family's prior.
    pub of_families: FxHashMap<(u32, u16), f64>,
    /// CHO formulae per Da, by mass.
    formulae_per_da: Vec<f64>,
    largest: f64,
    /// The mean m/z per carbon of the believed formulae, by which an unknown's 13C peak is guessed.
    pub mass_per_carbon: f64,
    /// Whether doubly charged ions are searched, so that an unknown may be one too.
    pub has_double_charges: bool,
}

/// How much rarer than the simplest ions this one is.
fn ion_rarity(ion: &Ion) -> f64 {
    let of_adduct = if ion.adduct().count_where(|atom| atom != Atom::H && atom != Atom::NA) > 0 { 0.1 } else { 1.0 };
    of_adduct * 0.03f64.powi(ion.charge().abs() + ion.molecules() - 2)
}

impl Class {
    /// The rough share of samples in which such a class is large.
    pub fn chance(&self) -> f64 {
        let of_atoms = (COMMON_CLASSES * self.rarity * self.relatedness.max(ORPHAN_CREDIT)).min(1.0);
        (of_atoms * self.of_family).max(1e-6)
    }
}

impl Classes {
    /// Registers the class of every candidate.
    pub fn new(
        contests: &mut [Contest],
        cleaned: &Cleaned,
        search: &Search,
        (kind, clouds): (SampleKind, f64),
    ) -> Self {
        let oxygen_is_class = matches!(kind, SampleKind::Oil | SampleKind::NitrogenRich);
        let highest = cleaned.signals.last().map_or(0.0, |last| last.mz);
        let mut classes = Self {
            kind,
            clouds,
            oxygen_is_class,
            total_rarity: 1.0,
            places: FxHashMap::default(),
            list: Vec::new(),
            of_families: FxHashMap::default(),
            formulae_per_da: count_formulae(search.space(), oxygen_is_class, highest),
            largest: 1.0,
            mass_per_carbon: if kind == SampleKind::Oil { 14.0 } else { 21.0 },
            has_double_charges: search.space().ions.iter().any(|ion| ion.charge().abs() == 2),
        };
        contests.iter().flat_map(Contest::formulae).for_each(|found| classes.register(&found, search));
        contests.par_iter_mut().for_each(|contest| {
            contest.candidates.iter_mut().for_each(|one| _ = classes.label(one, search));
            for one in &mut contest.resting {
                *one = classes.at_rest(one.found(), search).unwrap_or(*one);
            }
        });
        classes.find_relatives(search);
        classes.start(cleaned);
        classes
    }

    /// These classes as the start for further peaks.
    pub fn as_given(&self) -> Self {
        let mut classes = self.clone();
        classes.list.iter_mut().for_each(|class| class.given = (class.members, class.lone));
        classes
    }

    fn key(&self, found: &Found) -> (u32, u16, i16) {
        (found.others, found.ion, if self.oxygen_is_class { found.o } else { 0 })
    }

    fn rarity_of_atoms(&self, atoms: &Formula) -> f64 {
        let is_haze = self.kind == SampleKind::NitrogenRich;
        let in_clouds = if is_haze { molecules::rarity_in_hazes(atoms) } else { molecules::rarity(atoms) };
        in_clouds.powf(self.clouds) * molecules::rarity_in_extracts(atoms).powf(1.0 - self.clouds)
    }

    fn rarity(&self, atoms: &Formula, ion: &Ion) -> f64 {
        self.rarity_of_atoms(atoms) * ion_rarity(ion)
    }

    /// How likely a formula is before any data, against others of its peak.
    pub fn first_guess(&self, found: &Found, search: &Search) -> f64 {
        let (others, counts) = (search.others(found), search.counts(found));
        let make_up = molecules::plausibility(others, counts) * molecules::usual_make_up(others, counts);
        self.rarity(others, search.ion(found)) * make_up * self.spacing(found, search)
    }

    /// The Da of m/z for each formula of a class, where this one lies.
    fn spacing(&self, found: &Found, search: &Search) -> f64 {
        let oxygen = if self.oxygen_is_class { 0.0 } else { 16.0 * f64::from(found.o) };
        let (mass, ion) = (12.0 * f64::from(found.c.max(1)) + f64::from(found.h) + oxygen, search.ion(found));
        let per_da = self.formulae_per_da[bin(mass, 0.0, COUNT_STEP_DA, self.formulae_per_da.len())];
        f64::from(ion.molecules()) / (per_da * ion.divisor())
    }

    /// Labels a candidate, after registering its class if that is new.
    pub fn enrol(&mut self, candidate: &mut Candidate, search: &Search) {
        self.register(&candidate.found, search);
        self.label(candidate, search);
    }

    /// Adds a formula's class, unless it is there.
    pub fn register(&mut self, found: &Found, search: &Search) {
        let (key, ion) = (self.key(found), search.ion(found));
        if self.places.contains_key(&key) {
            return;
        }
        let atoms = search.others(found).with(Atom::O, key.2.into()).unwrap_or_default();
        let prior = (self.rarity(&atoms, ion) / self.total_rarity).max(1e-30);
        self.places.insert(key, self.list.len() as u32);
        self.list.push(Class {
            prior,
            members: 0.0,
            lone: 0.0,
            given: (0.0, 0.0),
            relatives: Some(Relatives::default()),
            credit: 1.0,
            relatedness: 1.0,
            atoms,
            others: found.others,
            ion: found.ion,
            rarity: self.rarity_of_atoms(search.others(found)),
            of_family: self.of_families.get(&(found.others, found.ion)).copied().unwrap_or(1.0),
            holds_anion: found.ion > 0 && ion.charge() < 0 && ion.adduct().count_where(Atom::is_halogen) > 0,
            pattern: Pattern::new(search.others(found), ion),
        });
    }

    /// Gives a candidate its class, cell and spacing; false if the class is not registered.
    pub fn label(&self, candidate: &mut Candidate, search: &Search) -> bool {
        let Some(Labels { class, cell, spacing }) = self.labels(&candidate.found, search) else { return false };
        (candidate.class, candidate.cell, candidate.spacing) = (class, cell, spacing);
        true
    }

    /// A formula at rest with those labels; `None` if its class is not registered.
    pub fn at_rest(&self, found: Found, search: &Search) -> Option<Resting> {
        Some(Resting::new(found, self.labels(&found, search)?))
    }

    fn labels(&self, found: &Found, search: &Search) -> Option<Labels> {
        let class = *self.places.get(&self.key(found))?;
        let (others, counts) = (search.others(found), search.counts(found));
        let (h_c, o_c) = molecules::skeleton_ratios(others, counts);
        let cell = bin(h_c, 0.0, 0.2, H_C_CELLS) * O_C_CELLS + bin(o_c, 0.0, 0.15, O_C_CELLS);
        let binds = if self.list[class as usize].holds_anion { molecules::binds_anions(others, counts) } else { 1.0 };
        let spacing = (self.spacing(found, search) * molecules::plausibility(others, counts) * binds) as f32;
        Some(Labels { class, cell: cell as u16, spacing })
    }

    pub fn find_relatives(&mut self, search: &Search) {
        let places: FxHashMap<(Formula, u16), u32> =
            self.list.iter().zip(0..).map(|(class, place)| ((class.atoms, class.ion), place)).collect();
        let ions = &search.space().ions;
        let polar: Vec<Formula> = POLAR_CLASSES.iter().flat_map(|class| class.parse()).collect();
        for class in self.list.iter_mut().filter(|class| search.holds((class.others, class.ion))) {
            let (atoms, ion) = (class.atoms, class.ion);
            // A perfluorinated chain or a siloxane is one step from none, however long it is.
            let steps_of = |(atom, count): (Atom, i32)| {
                if atom == Atom::SI || atom == Atom::F && count >= CHAIN_FLUORINE { 1 } else { count }
            };
            let steps = atoms.atoms().map(steps_of).sum::<i32>() + i32::from(ion_rarity(&ions[usize::from(ion)]) < 1.0);
            let needs_none =
                self.oxygen_is_class && ion_rarity(&ions[usize::from(ion)]) == 1.0 && polar.contains(&atoms);
            let stands_alone = steps <= 1 || needs_none || atoms.count_where(Atom::is_metal) > 0;
            // The ions with one halogen may be weighed as its adducts.
            let smaller = |(atom, _): (Atom, i32)| {
                let (rest, alone) = (atoms.with(atom, -1), Formula::default().with(atom, 1));
                let adduct = ions.iter().position(|ion| atom.is_halogen() && Some(*ion.adduct()) == alone);
                let as_adduct = rest.and_then(|rest| rest.with(atom, -1)).zip(adduct.map(|ion| ion as u16));
                [rest.map(|rest| (rest, ion)), as_adduct].map(|class| places.get(&class?).copied())
            };
            // Without its one nitrogen, a class of an oil hardly ionises unless it is polar, so that relative is not missed.
            let rests_on_nitrogen = self.oxygen_is_class
                && atoms.with(Atom::N, -1).is_some_and(|rest| !rest.is_empty() && !polar.contains(&rest));
            let would_show = |one: &(Atom, i32)| !rests_on_nitrogen || *one != (Atom::N, 1);
            let is_common = |other: &u16| *other != ion && ion_rarity(&ions[usize::from(*other)]) == 1.0;
            let other_ions = (0..ions.len() as u16).filter(is_common).filter_map(|other| places.get(&(atoms, other)));
            class.relatives = (!stands_alone).then(|| Relatives {
                smaller: atoms.atoms().filter(would_show).map(smaller).collect(),
                other_ions: other_ions.copied().collect(),
            });
        }
    }

    /// The prior odds that a series of this class is really one of an unsearched class a little way off. The class
    /// that leads the sample is none, since the calibration rests on it; one without relatives may well be.
    pub fn alias_odds(&self, class: u32) -> f64 {
        let class = &self.list[class as usize];
        (ALIAS_ODDS + ORPHAN_ALIAS_ODDS * (1.0 - class.relatedness).powi(4))
            * (1.0 - class.members / self.largest).powi(2)
    }

    /// The first guess: half of the peaks are monoisotopic ions, mostly of the plainest classes.
    fn start(&mut self, cleaned: &Cleaned) {
        let priors: f64 = self.list.iter().map(|class| class.prior).sum();
        let sharpened: f64 = self.list.iter().map(|class| class.prior.powf(1.5)).sum();
        let ions = 0.5 * cleaned.signals.len() as f64;
        self.total_rarity = priors.max(f64::MIN_POSITIVE);
        for class in &mut self.list {
            class.lone = ions * class.prior.powf(1.5) / sharpened;
            class.prior /= priors;
        }
    }

    /// The number of formulae by other atoms and ion, whatever their oxygen.
    pub fn sizes(&self) -> FxHashMap<(u32, u16), f64> {
        let mut sizes = FxHashMap::default();
        self.list.iter().for_each(|class| *sizes.entry((class.others, class.ion)).or_default() += class.members);
        sizes
    }

    /// How far a class is established, from 0 to 1, without the formula whose probability is `own`.
    pub fn trust(&self, class: u32, own: f64) -> f64 {
        let members = (self.list[class as usize].members - own).max(0.0) + 0.1;
        let class = &self.list[class as usize];
        members / (members + HALF_TRUST_FORMULAE / class.credit)
    }

    pub fn refit(&mut self, cleaned: &Cleaned, contests: &[Contest]) {
        self.list.iter_mut().for_each(|class| (class.members, class.lone) = class.given);
        let (mut mass, mut carbon) = (10.0 * self.mass_per_carbon, 10.0);
        for (signal, contest) in cleaned.signals.iter().zip(contests) {
            for candidate in &contest.candidates {
                let (class, probability) = (&mut self.list[candidate.class as usize], candidate.belief.probability);
                class.members += probability;
                class.lone += probability * f64::from(candidate.lone_share());
                (mass, carbon) = (mass + probability * signal.mz, carbon + probability * f64::from(candidate.found.c));
            }
        }
        self.mass_per_carbon = mass / carbon;
        self.largest = self.list.iter().map(|class| class.members).fold(1.0, f64::max);
        for at in 0..self.list.len() {
            let Some(relatives) = &self.list[at].relatives else { continue };
            let known = |class: &Class| class.members / (class.members + 2.0 * HALF_TRUST_FORMULAE);
            let smaller = relatives.smaller.iter().map(|spellings| {
                spellings.iter().flatten().map(|place| known(&self.list[*place as usize])).fold(0.0, f64::max)
            });
            let others = relatives.other_ions.iter().map(|place| &self.list[*place as usize]);
            let related = (others.map(|other| known(other) * other.relatedness))
                .fold(smaller.sum::<f64>() / relatives.smaller.len().max(1) as f64, f64::max);
            // Among single compounds no class follows from another.
            self.list[at].relatedness = 1.0 - self.clouds * (1.0 - related);
            let established =
                self.list[at].relatedness.max(self.list[at].members / (self.list[at].members + ORPHAN_FORMULAE));
            self.list[at].credit = established.max(ORPHAN_CREDIT);
        }
    }

    /// Keeps a share of the formulae that were counted as lone.
    pub fn keep_as_lone(&mut self, share: f64) {
        self.list.iter_mut().for_each(|class| class.lone = class.given.1 + (class.lone - class.given.1) * share);
    }
}

/// The least H/C and O/C of a cell of van Krevelen space.
pub fn corner_of_cell(cell: usize) -> (f64, f64) {
    (0.2 * (cell / O_C_CELLS) as f64, 0.15 * (cell % O_C_CELLS) as f64)
}

/// How many formulae of one class lie in a Da, by the mass of their C, H and (unless it makes the class) O.
fn count_formulae(space: &SearchSpace, oxygen_is_class: bool, highest_mz: f64) -> Vec<f64> {
    let most = |atom: Atom| space.elements.of(atom).1;
    let oxygen = if oxygen_is_class { 0 } else { most(Atom::O) };
    let elements = format!("C0-{},H0-{},O0-{oxygen}", most(Atom::C), most(Atom::H)).parse();
    let mut plain = SearchSpace { ions: vec![Ion::neutral()], ..space.clone() };
    let search = elements.and_then(|elements| {
        plain.elements = elements;
        Search::new(&plain)
    });
    let heaviest = highest_mz.min(2500.0) * space.ions.iter().map(Ion::divisor).fold(1.0, f64::max).min(2.0);
    let mut most_so_far: f64 = 0.3;
    let per_da = |step: usize| {
        let mass = (step as f64 + 0.5) * COUNT_STEP_DA;
        // Where the element ranges run out the count falls, but the few formulae left are no likelier for that.
        most_so_far = most_so_far.max(search.as_ref().map_or(0, |search| search.count(mass, mass + 2.0)) as f64 / 2.0);
        most_so_far
    };
    (0..=(heaviest / COUNT_STEP_DA) as usize).map(per_da).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::assign::evidence::by_hand;

    #[test]
    fn a_class_counts_its_members_but_a_formula_does_not_vouch_for_itself() {
        let search = by_hand::search("C1-40,H2-80,O0-12,S0-1,P0-1");
        let formulae = (10..20).map(|c| format!("C{c}H{}O5S", 2 * c - 2)).chain(["C25H45O5P".into()]);
        let contest = |formula: String| by_hand::contest(by_hand::candidate(&search, &formula), 0.8, 10.0);
        let mut contests: Vec<Contest> = formulae.map(contest).collect();
        let cleaned =
            by_hand::cleaned(&contests.iter().map(|one| (one.candidates[0].found.mz, 10.0)).collect::<Vec<_>>());
        let mut classes = Classes::new(&mut contests, &cleaned, &search, (SampleKind::OrganicMatter, 1.0));
        classes.refit(&cleaned, &contests);
        let [sulfur, phosphorus] = [0, 10].map(|at| contests[at].candidates[0].class);
        assert!((classes.list[sulfur as usize].members - 8.0).abs() < 1e-9);
        // (8 − 0.8 + 0.1) / (7.3 + 8), and 0.1 / (0.1 + 8)
        assert!((classes.trust(sulfur, 0.8) - 7.3 / 15.3).abs() < 1e-9);
        assert!((classes.trust(phosphorus, 0.8) - 0.1 / 8.1).abs() < 1e-9);
    }
}
