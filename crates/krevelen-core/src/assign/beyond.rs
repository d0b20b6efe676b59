//! Formulae beyond the search space: the wider search that a tall peak opens, and the formulae that are asked for by name.

use super::contest::{Candidate, Position};
use super::data::Data;
use crate::chem::{Atom, Formula, Ion, Polarity};
use crate::contaminants::catalogue;
use crate::search::{Beyond, Bounds, Found, Search};
use crate::spectrum::{Cleaned, Signal};

/// The atoms other than C, H and O that a tall peak is tried with. Each line stands for all its combinations.
const WIDER: [&str; 14] = [
    "N0-10,P0-3,S0-2",
    "N0-4,S3-4",
    "N0-1,P4-6",
    "F1-6,N0-4,S0-1",
    "F7-37,N0-1,S0-1",
    "F6-20,N0-1,S2",
    "F5-20,Cl1,S0-1",
    "Cl1-10,N0-3,S0-1",
    "Cl1-6,P1",
    "Br1-8,Cl0-2,N0-2",
    "I1-4,N0-3",
    "Si1-14",
    "Se1-2,N0-4",
    "B1,N0-2",
];
/// The metals whose isotopes give them away, each with up to six nitrogens.
const METALS: [&str; 5] = ["Fe", "Cu", "Zn", "Ni", "Mo"];
/// An isotopologue of at least this ratio must show before its atoms are tried, within these factors of its height.
const TELLING_RATIO: f64 = 0.05;
const RATIO_LEEWAY: (f64, f64) = (0.35, 1.9);

/// Where a candidate comes from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum List {
    Contaminants,
    Suspects,
}

/// A combination of the wider search, with the shift and ratio of the isotopologue that gives it away.
#[derive(Debug, Clone, Copy)]
struct Wider {
    others: u32,
    mark: Option<(f64, f64)>,
}

/// The wider search and the lists, made ready for one search.
#[derive(Debug, Clone)]
pub(super) struct Reach {
    wider: Vec<Wider>,
    /// The ions that every combination is tried as.
    plain_ions: Vec<u16>,
    /// Those and the halide adducts, for the few combinations whose isotopologue a peak shows.
    marked_ions: Vec<u16>,
    pub limits: Beyond,
    /// By rising m/z.
    pub listed: Vec<(Found, List)>,
    /// Listed ions that add no atoms are weighed as the plain ion with the same atoms, and reported as themselves.
    /// Each has the molecule and ion that it is weighed as, its formula, and its place in `bare_ions`.
    bare: Vec<((u64, u16), Formula, usize)>,
    pub bare_ions: Vec<Ion>,
}

/// The tallest isotopologue of one rarer atom, if it is telling. Silicon's and sulfur's only are in numbers.
fn mark(atoms: &Formula) -> Option<(f64, f64)> {
    let lines = atoms.atoms().flat_map(|(element, count)| {
        let line =
            move |rare: Atom| (rare.mass() - element.mass(), f64::from(count) * rare.abundance() / element.abundance());
        element.isotopes().skip(1).map(line)
    });
    lines.max_by(|a, b| a.1.total_cmp(&b.1)).filter(|line| line.1 > TELLING_RATIO)
}

fn wider_combinations() -> Vec<Formula> {
    let lines = WIDER.map(String::from).into_iter().chain(METALS.map(|metal| format!("{metal}1,N0-6")));
    let combinations = |line: String| crate::search::combinations(&line.parse().ok()?).ok();
    lines.filter_map(combinations).flatten().collect()
}

/// Whether an ion is plain enough to be tried with every combination: a proton, or in positive mode a metal.
fn is_plain(ion: &Ion) -> bool {
    let is_cation = |atom: Atom| ion.polarity() == Polarity::Positive && atom.is_metal();
    let atoms = || ion.adduct().atoms();
    ion.charge().abs() == 1
        && ion.molecules() == 1
        && atoms().count() == 1
        && atoms().all(|(atom, _)| atom == Atom::H || is_cation(atom))
}

fn is_halide_adduct(ion: &Ion) -> bool {
    ion.charge() == -1
        && ion.molecules() == 1
        && ion.adduct().atoms().all(|(atom, _)| atom.is_halogen())
        && !ion.adduct().is_empty()
}

impl Reach {
    pub fn new(search: &mut Search, data: &Data) -> Self {
        let outside = &data.outside;
        let ions = search.space().ions.clone();
        let combinations = match &outside.elements {
            Some(walls) => crate::search::combinations(walls).ok().filter(|all| all.len() < 2000).unwrap_or_default(),
            None => wider_combinations(),
        };
        let wider =
            combinations.into_iter().map(|atoms| Wider { others: search.enlist(atoms), mark: mark(&atoms) }).collect();
        let cho = outside
            .elements
            .as_ref()
            .map_or([(1, 130), (0, 260), (0, 45)], |walls| [Atom::C, Atom::H, Atom::O].map(|atom| walls.of(atom)));

        let mut listed = Vec::new();
        let is_allowed =
            |formula: &Formula| outside.elements.as_ref().is_none_or(|walls| walls.first_outside(formula).is_none());
        for entry in catalogue().iter().filter(|entry| outside.contaminants && is_allowed(&entry.formula)) {
            for ion in (0..ions.len()).filter(|ion| entry.ions.contains(&ions[*ion])) {
                let found = search.enlisted(&entry.formula, ion);
                let is_within =
                    |found: &Found| outside.bounds == Bounds::default() || search.is_within(found, &outside.bounds);
                listed.extend(found.filter(is_within).map(|found| (found, List::Contaminants)));
            }
        }
        let for_suspects = |ion: &usize| *ion == 0 || ions[*ion].charge().abs() == 1 && ions[*ion].molecules() == 1;
        for (formula, ion) in outside
            .suspects
            .iter()
            .flat_map(|formula| (0..ions.len()).filter(for_suspects).map(move |ion| (formula, ion)))
        {
            listed.extend(search.enlisted(formula, ion).map(|found| (found, List::Suspects)));
        }
        let ions_where = |is_tried: fn(&Ion) -> bool| {
            (0..ions.len()).filter(|ion| *ion == 0 || is_tried(&ions[*ion])).map(|ion| ion as u16).collect()
        };
        let mut reach = Self {
            wider,
            plain_ions: ions_where(is_plain),
            marked_ions: ions_where(|ion| is_plain(ion) || is_halide_adduct(ion)),
            limits: Beyond { cho, bounds: outside.bounds },
            listed,
            bare: Vec::new(),
            bare_ions: Vec::new(),
        };
        for (formula, charge) in outside.cations.iter().filter(|_| ions[0].charge() > 0) {
            reach.list_bare(search, formula, Ion::bare(*charge), List::Suspects);
        }
        let are_open = outside.contaminants && data.walls.ions.is_none() && outside.bounds == Bounds::default();
        for entry in catalogue().iter().filter(|entry| are_open && is_allowed(&entry.formula)) {
            let is_unsearched =
                |ion: &&Ion| ion.is_radical() && ion.polarity() == ions[0].polarity() && !ions.contains(ion);
            for ion in entry.ions.iter().filter(is_unsearched) {
                reach.list_bare(search, &entry.formula, ion.clone(), List::Contaminants);
            }
        }
        reach.listed.sort_by(|a, b| a.0.mz.total_cmp(&b.0.mz));
        reach.listed.dedup();
        reach
    }

    fn list_bare(&mut self, search: &mut Search, formula: &Formula, ion: Ion, list: List) -> Option<()> {
        let plain = Ion::of_protons(ion.charge());
        let known = search.space().ions.iter().position(|known| *known == plain);
        let place = known.or_else(|| search.add_ion(&plain).map(usize::from))?;
        let found = search.enlisted(&formula.with(Atom::H, -ion.charge()).filter(|rest| !rest.is_moiety())?, place)?;
        let own = self.bare_ions.iter().position(|known| known.name() == ion.name()).unwrap_or_else(|| {
            self.bare_ions.push(ion);
            self.bare_ions.len() - 1
        });
        self.listed.push((found, list));
        self.bare.push(((found.molecule(), found.ion), *formula, own));
        Some(())
    }

    /// The formula of a listed ion that adds no atoms, and that ion's place in `bare_ions`.
    pub fn as_bare(&self, found: &Found) -> Option<(Formula, usize)> {
        self.bare.iter().find(|bare| bare.0 == (found.molecule(), found.ion)).map(|bare| (bare.1, bare.2))
    }

    /// How many contaminants, and how many suspects, lie within the measured range.
    pub fn entries_among(&self, positions: &[Position]) -> [usize; 2] {
        let [low, high] = [positions.first(), positions.last()].map(|end| end.map_or(0.0, |end| end.mz));
        let entries = || self.listed_near((low + high) / 2.0, (high - low) / 2.0);
        [List::Contaminants, List::Suspects].map(|list| entries().filter(|entry| entry.1 == list).count())
    }

    /// The listed formulae within `window` Da of an m/z.
    pub fn listed_near(&self, mz: f64, window: f64) -> impl Iterator<Item = &(Found, List)> {
        let from = self.listed.partition_point(|entry| entry.0.mz < mz - window);
        self.listed[from..].iter().take_while(move |entry| entry.0.mz <= mz + window)
    }

    /// The formulae outside the space that fit a peak at `position`, and whose telling isotopologue it shows.
    pub fn wider_near(
        &self,
        search: &Search,
        cleaned: &Cleaned,
        signal: &Signal,
        position: &Position,
        window: f64,
    ) -> Vec<Candidate> {
        let reach = (0.6 * signal.width).max(window);
        let shows = |(shift, ratio): (f64, f64)| {
            let near = cleaned.signals[cleaned.first_from(signal.mz + shift - reach)..].iter();
            let mut near = near.take_while(|other| other.mz < signal.mz + shift + reach);
            // A weak line may share its peak with 13C.
            let most = (RATIO_LEEWAY.1 * ratio).max(if ratio < 0.3 { ratio + 0.1 } else { 0.0 });
            near.any(|other| (RATIO_LEEWAY.0 * ratio..most).contains(&(other.height / signal.height)))
        };
        let mut candidates = Vec::new();
        for wider in self.wider.iter().filter(|wider| wider.mark.is_none_or(shows)) {
            for ion in if wider.mark.is_some() { &self.marked_ions } else { &self.plain_ions } {
                search.scan_beyond(
                    (wider.others, *ion),
                    (position.mz - window, position.mz + window),
                    &self.limits,
                    |found| {
                        if !search.admits(&found) {
                            candidates.push(Candidate::new(found));
                        }
                    },
                );
            }
        }
        candidates
    }
}
