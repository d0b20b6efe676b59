//! Ions that are expected by name, each found from a candidate with the same atoms, whatever that is called.

use rustc_hash::FxHashMap;

use super::kind::Notice;
use crate::assign::contest::{Candidate, Contest};
use crate::chem::{Formula, Ion};
use crate::company::ion_key;
use crate::search::{Bounds, Search};

/// A formula is made a candidate only where a peak lies within so many ppm.
const NEAR_PPM: f64 = 20.0;

#[derive(Debug, Clone, Default)]
pub struct Roster(FxHashMap<(u32, i32), u32>);

impl Roster {
    /// The place of an ion, which is `next` if it is new.
    pub fn enter(&mut self, mz: f64, ion: &Ion, next: usize) -> usize {
        *self.0.entry((ion_key(mz), ion.charge())).or_insert(next as u32) as usize
    }

    pub fn place_of(&self, mz: f64, ion: &Ion) -> Option<usize> {
        self.0.get(&(ion_key(mz), ion.charge())).map(|place| *place as usize)
    }

    #[inline]
    pub fn place(&self, candidate: &Candidate, search: &Search) -> Option<usize> {
        if self.0.is_empty() {
            return None;
        }
        self.0.get(&(candidate.key, search.ion(&candidate.found).charge())).map(|place| *place as usize)
    }

    /// The probability of each of its ions in the spectrum.
    pub fn presence(&self, contests: &[Contest], search: &Search) -> Vec<f32> {
        let mut presence = vec![0.0_f32; self.0.len()];
        for candidate in contests.iter().flat_map(|contest| &contest.candidates) {
            if let Some(place) = self.place(candidate, search) {
                presence[place] = (presence[place] + candidate.belief.probability as f32).min(1.0);
            }
        }
        presence
    }
}

impl Notice<'_> {
    /// Makes a formula a candidate if a peak lies near, its ion is searched, and the user's walls allow it.
    pub fn expect(&mut self, formula: &Formula, ion: &Ion, mz: f64) -> Option<()> {
        let outside = &self.data.outside;
        self.data.cleaned.nearest(mz, NEAR_PPM * 1e-6 * mz)?;
        let ion = self.search.space().ions.iter().position(|searched| searched == ion)?;
        outside.elements.as_ref().is_none_or(|walls| walls.first_outside(formula).is_none()).then_some(())?;
        let found = self.search.enlisted(formula, ion)?;
        let is_within = outside.bounds == Bounds::default() || self.search.is_within(&found, &outside.bounds);
        is_within.then(|| self.expected.push(found))
    }
}
