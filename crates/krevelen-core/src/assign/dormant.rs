//! Formulae that are far behind sit out the rounds, which spares most of the work on a wide search.
//!
//! One returns when it gains a neighbour or a homologue, or when what beat it falls. All return for the last round, so
//! every formula is weighed on all that was learned.

use rayon::prelude::*;

use super::contest::{Belief, Candidate, Contest, Dormant, Link, NONE};
use super::parameters::Parameters;

/// A less likely formula may sit out, if its isotopologues were not worth looking up.
const LEAST_PROBABILITY: f64 = 1e-6;
/// A rare class grows from round to round on peaks that are compounds outside the search with this probability or more.
const OPEN_TO_NEW_CLASSES: f64 = 0.1;
/// A formula returns once its last weight is this share of the heaviest explanation's.
const WITHIN_REACH: f64 = 1e-2;

/// Which formulae sit out after a round.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Dismiss {
    None,
    /// While classes are still growing.
    OnExplainedPeaks,
    OnAllPeaks,
}

impl Contest {
    /// Sets aside the formulae that are far behind, with their links.
    pub(super) fn dismiss(&mut self, which: Dismiss) {
        let is_open = self.unknown.probability >= OPEN_TO_NEW_CLASSES;
        if which == Dismiss::None || which == Dismiss::OnExplainedPeaks && is_open {
            return;
        }
        let may_sit_out = |candidate: &Candidate| {
            let is_plain = candidate.site == NONE && candidate.opened_at.is_none() && candidate.lists == [false; 2];
            let Belief { is_hopeless, probability, .. } = candidate.belief;
            is_hopeless && probability < LEAST_PROBABILITY && is_plain && candidate.from_series == [0.0; 2]
        };
        let leaving = self.candidates.iter().filter(|candidate| may_sit_out(candidate)).count();
        if leaving == 0 {
            return;
        }
        self.dormant.reserve_exact(leaving);
        let left = self.candidates.extract_if(.., |candidate| may_sit_out(candidate));
        self.dormant.extend(left.map(|candidate| Dormant { found: candidate.found, weight: candidate.belief.weight }));
        self.candidates.shrink_to_fit();
        self.drop_unused_links();
    }

    fn drop_unused_links(&mut self) {
        let of_candidates: usize = self.candidates.iter().map(|candidate| candidate.belief.link_range().len()).sum();
        let used = of_candidates + self.unknown.link_range().len();
        if used == self.links.len() {
            return;
        }
        let mut kept: Vec<Link> = Vec::with_capacity(used);
        let beliefs = self.candidates.iter_mut().map(|candidate| &mut candidate.belief).chain([&mut self.unknown]);
        for belief in beliefs.filter(|belief| belief.links.0 != NONE) {
            let first = kept.len() as u32;
            kept.extend_from_slice(&self.links[belief.link_range()]);
            belief.links = (first, kept.len() as u32);
        }
        self.links = kept;
    }
}

impl Parameters {
    /// Brings back the formulae that have gained a neighbour, or whose rivals have fallen.
    pub(super) fn recall_hopeful(&self, contests: &mut [Contest]) {
        contests.par_iter_mut().with_min_len(256).filter(|contest| !contest.dormant.is_empty()).for_each(|contest| {
            let weights = contest.candidates.iter().map(|candidate| candidate.belief.weight);
            let bar = WITHIN_REACH * weights.fold(contest.unknown.weight.max(contest.isotopologue), f64::max);
            self.recall(contest, |one| one.weight > bar || self.lattice.site_of(&one.found) != NONE);
        });
    }

    pub(super) fn recall_all(&self, contests: &mut [Contest]) {
        contests.par_iter_mut().with_min_len(256).for_each(|contest| {
            contest.candidates.reserve_exact(contest.dormant.len());
            self.recall(contest, |_| true);
            contest.dormant = Vec::new();
        });
    }

    pub(super) fn recall(&self, contest: &mut Contest, is_wanted: impl Fn(&Dormant) -> bool) {
        for Dormant { found, .. } in contest.dormant.extract_if(.., |one| is_wanted(one)) {
            let mut candidate = Candidate { site: self.lattice.site_of(&found), ..Candidate::new(found) };
            self.classes.label(&mut candidate, &self.search);
            contest.candidates.push(candidate);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::assign::evidence::by_hand;

    #[test]
    fn only_a_formula_that_is_far_behind_and_on_no_list_sits_out() {
        let search = by_hand::search("C1-40,H2-80,O0-12");
        let behind = |formula: &str, probability: f64| Candidate {
            belief: Belief { probability, is_hopeless: true, ..Belief::default() },
            ..by_hand::candidate(&search, formula)
        };
        let listed = Candidate { lists: [true, false], ..behind("C16H32O2", 1e-9) };
        let candidates = vec![behind("C16H18O9", 1e-9), behind("C17H20O9", 1e-5), listed];
        let unknown = Belief { probability: 0.5, ..Belief::default() };
        let mut contest = Contest { candidates, unknown, ..Contest::default() };
        contest.dismiss(Dismiss::OnExplainedPeaks);
        assert!(contest.dormant.is_empty());
        contest.dismiss(Dismiss::OnAllPeaks);
        let dormant: Vec<String> = contest.dormant.iter().map(|one| search.formula(&one.found).to_string()).collect();
        assert_eq!((dormant, contest.candidates.len()), (vec!["C16H18O9".to_string()], 2));
    }
}
