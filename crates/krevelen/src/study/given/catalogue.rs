//! The ions of all given tables, each with its number.

use std::collections::HashMap;

use krevelen_core::chem::{Formula, Ion, Polarity};
use krevelen_core::composition::Member;
use krevelen_core::study::{Observed, Species, State};

use crate::results::contaminants::Flagged;
use crate::settings::Settings;

/// The species of all tables.
#[derive(Default)]
pub(super) struct Catalogue {
    pub species: Vec<Species>,
    pub places: HashMap<Formula, Vec<u32>>,
}

impl Catalogue {
    pub(super) fn place(&mut self, formula: Formula, ion: &Ion) -> u32 {
        let known = self.places.entry(formula).or_default();
        known.iter().copied().find(|one| self.species[*one as usize].ion == *ion).unwrap_or_else(|| {
            self.species.push(Species { formula, ion: ion.clone(), mz: ion.mz(formula.mass()) });
            known.push(self.species.len() as u32 - 1);
            self.species.len() as u32 - 1
        })
    }

    /// The polarity of a sample's ions, if they say it.
    pub(super) fn polarity(&self, entries: &[Entry]) -> Option<Polarity> {
        let mut ions = entries.iter().map(|entry| &self.species[entry.species as usize].ion);
        ions.find(|ion| ion.charge() != 0).map(Ion::polarity)
    }

    /// The contaminants that stand out in a sample, as `assign` would flag them.
    pub(super) fn contaminants(&self, entries: &[Entry], settings: &Settings) -> Vec<Formula> {
        let member = |entry: &Entry| {
            let Species { formula, ion, mz } = &self.species[entry.species as usize];
            Member {
                formula: *formula,
                ion: ion.name(),
                mz: *mz,
                intensity: entry.height,
                intensity_summed: entry.height,
            }
        };
        let members: Vec<Member> = entries.iter().map(member).collect();
        let flagged = Flagged::among(&members, settings);
        members.iter().map(|member| member.formula).filter(|formula| flagged.family(formula).is_some()).collect()
    }

    pub(super) fn peaks(&self, entries: &[Entry]) -> Vec<Observed> {
        let peak = |entry: &Entry| Observed {
            measured: entry.mz.unwrap_or(f64::NAN),
            mz: entry.mz.unwrap_or(self.species[entry.species as usize].mz),
            intensity: entry.height,
            state: State::Assigned,
            claim: Some((entry.species, 1.0)),
            is_lent: false,
        };
        let mut peaks: Vec<Observed> = entries.iter().map(peak).collect();
        peaks.sort_by(|a, b| a.mz.total_cmp(&b.mz));
        peaks
    }
}

/// One formula in one sample.
pub(super) struct Entry {
    /// Its place in the catalogue.
    pub species: u32,
    pub mz: Option<f64>,
    /// Whether its table has a column of m/z, and its row no number there.
    pub lacks_mz: bool,
    pub height: f64,
}
