//! Common formulae: in an extract, a well-known compound or a lipid is likelier than its class alone makes it.
//!
//! ```text
//! odds = how common it is × (others of its kind and ion that are there + a few) / (how common all those are + 20)
//! ```
//!
//! A lipid is commoner beside its neighbours in chain length and unsaturation. Among clouds, where every formula has
//! compounds, being known says nothing, and the odds fall to 0.

use rustc_hash::FxHashMap;

use super::factor::Factor;
use super::kind::{Evidence, Lesson, Notice, Peak};
use super::lists::{PRIOR_ENTRIES, level_density};
use super::roster::Roster;
use crate::assign::contest::Candidate;
use crate::chem::Formula;
use crate::known::{Known, formulae};

/// Before any data, so many of a kind are taken to be there: of compounds, and of a class of lipids.
const PRIOR_FOUND: [f64; 2] = [1.0, 0.1];
/// The C and H between a lipid and its neighbours.
const STEPS: [(i16, i16); 2] = [(2, 4), (0, 2)];
/// Each neighbour that is there adds this many times to how common a lipid is.
const PER_NEIGHBOUR: f64 = 2.0;

#[derive(Debug, Clone)]
struct Entry {
    known: &'static Known,
    shelf: usize,
    neighbours: Vec<usize>,
    /// How common it is as this ion, and here; and the probability that it is there.
    usual: f64,
    weight: f64,
    presence: f64,
}

/// The formulae of one kind as one ion.
#[derive(Debug, Clone, Copy, Default)]
struct Shelf {
    weight: f64,
    found: f64,
}

#[derive(Debug, Clone, Default)]
pub struct Common {
    /// How far the spectrum is of single compounds.
    part: f64,
    /// How many of the searched ions have been entered.
    ions: usize,
    roster: Roster,
    entries: Vec<Entry>,
    shelves: Vec<Shelf>,
}

impl Common {
    pub fn new(clouds: f64) -> Self {
        Self { part: 1.0 - clouds, ..Self::default() }
    }

    /// Enters every formula within the measured range as one more ion.
    fn enter(&mut self, ion: usize, notice: &mut Notice) {
        let (ion, signals) = (notice.search.space().ions[ion].clone(), &notice.data.cleaned.signals);
        let (Some(low), Some(high)) = (signals.first(), signals.last()) else { return };
        if ion.charge().abs() > 1 || ion.molecules() > 1 {
            return;
        }
        let (range, first, mut shelves) = (low.mz - 0.1..high.mz + 0.1, self.entries.len(), FxHashMap::default());
        for (known, mz) in formulae().iter().map(|known| (known, ion.mz(known.formula.mass()))) {
            if !range.contains(&mz) {
                continue;
            }
            let next = self.shelves.len() + shelves.len();
            let shelf = *shelves.entry(known.kind).or_insert(next);
            let usual = known.weight_as(&ion);
            let entry = Entry { known, shelf, neighbours: Vec::new(), usual, weight: usual, presence: 0.0 };
            match self.roster.enter(mz, &ion, self.entries.len()) {
                place if place == self.entries.len() => self.entries.push(entry),
                place if usual > self.entries[place].usual => self.entries[place] = entry,
                _ => continue,
            }
            notice.expect(&known.formula, &ion, mz);
        }
        self.shelves.resize(self.shelves.len() + shelves.len(), Shelf::default());
        for entry in self.entries[first..].iter_mut().filter(|entry| entry.known.is_lipid) {
            let steps = STEPS.into_iter().flat_map(|(c, h)| [1, -1].map(|sign| (Formula::cho(c, h, 0), sign)));
            let beside = steps.filter_map(|(step, sign)| entry.known.formula.plus(&step, sign));
            entry.neighbours = beside.filter_map(|next| self.roster.place_of(ion.mz(next.mass()), &ion)).collect();
        }
    }

    fn count(&mut self) {
        self.shelves.fill(Shelf::default());
        for at in 0..self.entries.len() {
            let beside: f64 = self.entries[at].neighbours.iter().map(|next| self.entries[*next].presence).sum();
            let entry = &mut self.entries[at];
            entry.weight = entry.usual * (1.0 + PER_NEIGHBOUR * beside);
            self.shelves[entry.shelf].weight += entry.weight;
            self.shelves[entry.shelf].found += entry.presence;
        }
    }
}

impl Evidence for Common {
    fn learn(&mut self, lesson: &Lesson) {
        if !self.entries.is_empty() && !lesson.data.is_decoy {
            let presence = self.roster.presence(lesson.contests, lesson.search);
            self.entries.iter_mut().zip(presence).for_each(|(entry, presence)| entry.presence = presence.into());
        }
    }

    fn inform(&mut self, notice: &mut Notice) {
        if self.part > 0.0 && !notice.data.is_decoy {
            let searched = notice.search.space().ions.len();
            (std::mem::replace(&mut self.ions, searched)..searched).for_each(|ion| self.enter(ion, notice));
            self.count();
        }
    }

    #[inline]
    fn odds(&self, peak: &Peak, candidate: &mut Candidate, before: f64) -> f64 {
        let Some(entry) = self.roster.place(candidate, peak.search).map(|at| &self.entries[at]) else { return before };
        let shelf = self.shelves[entry.shelf];
        let found = (shelf.found - entry.presence).max(0.0) + PRIOR_FOUND[usize::from(entry.known.is_lipid)];
        let odds = self.part * entry.weight * found / (shelf.weight + PRIOR_ENTRIES) * level_density(peak.level);
        candidate.from_list += odds as f32;
        before + odds
    }

    fn factor(&self, peak: &Peak, candidate: &Candidate, value: f64) -> Option<Factor> {
        let entry = &self.entries[self.roster.place(candidate, peak.search)?];
        let words = match entry.known.is_lipid {
            true => format!("it fits a lipid of the class {}", entry.known.kind),
            false => "well-known compounds have this formula".into(),
        };
        Some(Factor { name: "common", value, words })
    }
}
