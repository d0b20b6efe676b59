//! Lists: a formula that the user suspects, or that is a common contaminant, is likelier than its class alone makes it.
//!
//! How much likelier is learned, so that a long list of absent compounds counts for nothing:
//!
//! ```text
//! odds of each entry = (entries that owe their peak to the list + 1) / (entries in range + 20)
//! ```

use super::factor::Factor;
use super::kind::{Evidence, Lesson, Peak};
use crate::assign::contest::Candidate;

/// Before any data, one entry of a short list in twenty is there.
const PRIOR_FOUND: f64 = 1.0;
pub(super) const PRIOR_ENTRIES: f64 = 20.0;
const LEVEL_SCALE: f64 = 3.0;

/// The density of a listed compound's level: it may have any height, and is more often weak.
#[inline]
pub(super) fn level_density(level: f64) -> f64 {
    (-level.max(0.0) / LEVEL_SCALE).exp() / LEVEL_SCALE
}

/// For the contaminants and then for the suspects.
#[derive(Debug, Clone, Copy)]
pub struct Lists {
    entries: [f64; 2],
    found: [f64; 2],
}

impl Lists {
    /// From how many ions of each list lie within the measured range.
    pub fn new(entries: [usize; 2]) -> Self {
        Self { entries: entries.map(|count| count as f64), found: [0.0; 2] }
    }

    pub fn count_entries(&mut self, entries: [usize; 2]) {
        self.entries = entries.map(|count| count as f64);
    }

    /// The part of a candidate's probability that it owes to being listed rather than to its class and neighbours.
    /// What a parent or a series lends is left out, since those are on the list too.
    fn owed(candidate: &Candidate) -> f64 {
        candidate.belief.probability * f64::from(candidate.list_share)
    }

    /// The odds, per unit of level, that a candidate's place on each list gives it a peak. Its own part is left out.
    #[inline]
    fn weights(&self, candidate: &Candidate, level: f64) -> [f64; 2] {
        let odds = |list: usize| {
            ((self.found[list] - Self::owed(candidate)).max(0.0) + PRIOR_FOUND) / (self.entries[list] + PRIOR_ENTRIES)
        };
        [0, 1].map(|list| if candidate.lists[list] { odds(list) * level_density(level) } else { 0.0 })
    }
}

impl Evidence for Lists {
    fn learn(&mut self, lesson: &Lesson) {
        self.found = [0.0; 2];
        for candidate in
            lesson.contests.iter().flat_map(|contest| &contest.candidates).filter(|one| one.from_list > 0.0)
        {
            for list in (0..2).filter(|list| candidate.lists[*list]) {
                self.found[list] += Self::owed(candidate);
            }
        }
    }

    #[inline]
    fn odds(&self, peak: &Peak, candidate: &mut Candidate, before: f64) -> f64 {
        let [as_contaminant, as_suspect] = self.weights(candidate, peak.level);
        let from_list = as_contaminant + as_suspect;
        candidate.as_contaminant = as_contaminant as f32;
        candidate.from_list = from_list as f32;
        candidate.list_share = candidate.from_list / (candidate.with_neighbours + candidate.from_list);
        before + from_list
    }

    fn factor(&self, _peak: &Peak, candidate: &Candidate, value: f64) -> Option<Factor> {
        let words = if candidate.lists[1] { "it is one of the suspects" } else { "it is a common contaminant" };
        (candidate.from_list > 0.0).then(|| Factor { name: "listed", value, words: words.into() })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::Found;

    #[test]
    fn a_long_list_of_absent_suspects_gives_each_little() {
        let suspect = Candidate {
            lists: [false, true],
            ..Candidate::new(Found { mz: 300.0, others: 0, ion: 0, c: 9, h: 8, o: 4 })
        };
        let weight = |entries: usize| Lists::new([0, entries]).weights(&suspect, 0.0)[1] * LEVEL_SCALE;
        assert!((weight(5) - 1.0 / 25.0).abs() < 1e-12 && (weight(9980) - 1e-4).abs() < 1e-12);
        assert_eq!(Lists::new([5, 5]).weights(&Candidate { lists: [false; 2], ..suspect }, 0.0), [0.0; 2]);
    }
}
