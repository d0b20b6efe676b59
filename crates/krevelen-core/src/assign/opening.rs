//! Adding candidates to the contests: the listed formulae, the wider search for tall peaks, and the next members of
//! a series.

use rayon::prelude::*;

use super::beyond::{List, Reach};
use super::candidates::window;
use super::contest::{Candidate, Contest};
use super::data::Data;
use super::learned::{Known, Learned};
use super::model::Model;
use crate::search::Found;

/// A peak opens the wider search from this level up, where its 13C peak shows; so many of the tallest do at most.
const LEAST_LEVEL: f64 = 1.9;
const MOST_OPENED: usize = 150;
/// A formula keeps its peak closed if it is so likely, of a class so large, and within so many standard deviations.
const SURE: f64 = 0.9;
const LARGE_CLASS: f64 = 25.0;
const NEAR_SIGMAS: f64 = 3.5;
/// Of the wider search, so many of a peak's likeliest formulae are weighed.
const MOST_KEPT: usize = 30;

impl Known<'_> {
    /// The likeliest formulae of the wider search for a peak, once it is moved by `shift` Da.
    pub fn wider_candidates(&self, at: usize, shift: f64) -> Vec<Candidate> {
        let (signal, mut position) = (&self.data.cleaned.signals[at], self.positions[at]);
        let reach = window(signal, position, self.data.options.ppm);
        position.mz += shift;
        let wider = self.reach.wider_near(&self.search, &self.data.cleaned, signal, &position, reach);
        let merit = |candidate: Candidate| {
            let found = &candidate.found;
            let prior = self.classes.first_guess(found, &self.search);
            // Atoms that a tall isotopologue gives away were only tried because it shows.
            let marks =
                if self.search.others(found).atoms().any(|(atom, _)| atom.abundance() < 0.93) { 1e3 } else { 1.0 };
            (prior * marks * position.density(found.mz - position.mz, position.variance), candidate)
        };
        let mut ranked: Vec<(f64, Candidate)> = wider.into_iter().map(merit).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        ranked.into_iter().take(MOST_KEPT).map(|(_, candidate)| Candidate { is_wider: true, ..candidate }).collect()
    }

    fn is_in_want(&self, at: usize, contest: &Contest) -> bool {
        let is_settled = |best: &Candidate| {
            best.belief.probability > SURE
                && self.classes.list[best.class as usize].members > LARGE_CLASS
                && f64::from(best.residual).abs() < NEAR_SIGMAS * self.positions[at].variance.sqrt()
        };
        self.data.cleaned.signals[at].level > LEAST_LEVEL
            && contest.derived() < SURE
            && contest.is_mostly_own()
            && !contest.best().is_some_and(is_settled)
    }
}

impl Model {
    /// Makes a formula a candidate of a peak, unless the same ion is one already. Returns the candidate that is that ion.
    pub(super) fn admit(&mut self, at: usize, mut candidate: Candidate) -> &mut Candidate {
        let found = candidate.found;
        let (search, contest) = (&self.learned.search, &mut self.contests[at]);
        let place = contest.wake(|known| search.is_same_ion(known, &found)).unwrap_or_else(|| {
            self.learned.classes.enrol(&mut candidate, search);
            contest.add(candidate)
        });
        &mut contest.candidates[place]
    }

    /// Adds the contaminants and suspects. Where one is the same ion as a formula that is not listed, its name stands.
    pub fn add_listed(&mut self) {
        for at in 0..self.contests.len() {
            let (signal, position) = (&self.data.cleaned.signals[at], self.learned.positions[at]);
            let near = self.learned.reach.listed_near(position.mz, window(signal, position, self.data.options.ppm));
            for (found, list) in near.copied().collect::<Vec<_>>() {
                let mut named = Candidate::new(found);
                self.learned.classes.enrol(&mut named, &self.learned.search);
                let is_inner = self.learned.search.admits(&found);
                let candidate = self.admit(at, named);
                // A formula that the space holds has been given its name by the rule for adducts.
                if !is_inner && candidate.lists == [false; 2] {
                    *candidate = named;
                }
                if (candidate.found.molecule(), candidate.found.ion) == (found.molecule(), found.ion) {
                    candidate.lists[usize::from(list == List::Suspects)] = true;
                }
            }
        }
    }

    /// Tries the contaminants and suspects as the ions that have been added.
    pub fn list_anew(&mut self) {
        let Learned { search, reach, positions, kinds, classes, .. } = &mut self.learned;
        let before = std::mem::replace(reach, Reach::new(search, &self.data));
        // A listed radical was weighed under a stand-in, which must go now that radicals are searched.
        let is_stale = |one: &Candidate| before.as_bare(&one.found).is_some() && reach.as_bare(&one.found).is_none();
        self.contests.iter_mut().for_each(|contest| contest.candidates.retain(|one| !is_stale(one)));
        kinds.lists.count_entries(reach.entries_among(positions));
        classes.has_double_charges = search.space().ions.iter().any(|ion| ion.charge().abs() == 2);
        self.add_listed();
    }

    /// Tries the wider search on the tall peaks that have no sure formula of a large class.
    pub fn open_tall_peaks(&mut self) {
        let known = self.known();
        let mut peaks: Vec<usize> =
            (0..self.contests.len()).filter(|at| known.is_in_want(*at, &self.contests[*at])).collect();
        peaks.sort_by(|a, b| known.data.cleaned.signals[*b].height.total_cmp(&known.data.cleaned.signals[*a].height));
        peaks.truncate(MOST_OPENED);
        let wider: Vec<Vec<Candidate>> = peaks.par_iter().map(|at| known.wider_candidates(*at, 0.0)).collect();
        for (at, candidates) in peaks.iter().zip(wider) {
            candidates.into_iter().for_each(|candidate| _ = self.admit(*at, candidate));
        }
        self.opened = peaks;
    }

    /// Makes candidates of formulae that a series expects, where a peak lies within reach.
    pub fn add_expected(&mut self, expected: Vec<Found>) {
        for found in expected {
            let (Data { cleaned, options, .. }, positions) = (&self.data, &self.learned.positions);
            let Some(at) = cleaned.nearest_calibrated(found.mz, |at| positions[at].mz) else { continue };
            if (positions[at].mz - found.mz).abs() < window(&cleaned.signals[at], positions[at], options.ppm) {
                self.admit(at, Candidate::new(found));
            }
        }
    }
}
