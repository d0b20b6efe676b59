//! The trial of all families, between the rounds of an assignment.

use rayon::prelude::*;

use super::catalogue;
use super::cloud::{Cloud, commonest_ions};
use super::court::Court;
use super::hypothesis::{Change, Hypothesis};
use super::places::others_of;
use super::score::Score;
use super::verdicts::{Fate, Verdict};
use crate::assign::evidence::isotopologues::Replies;
use crate::assign::model::Model;
use crate::chem::{Atom, Formula, Ion};
use crate::stats::with_odds;

/// The second commonest ion serves as parents too if it has this share of the first one's formulae.
const SECOND_PARENTS: f64 = 0.1;
/// Two families are kept at once only if at most this share of one's peaks and parents are the other's peaks.
const MOST_OVERLAP: f64 = 0.1;
/// A program that strips a list of 13C seldom knows 37Cl or 65Cu, and leaves them in. So this is added to the ln odds
/// of such a family in a list that is not searched for isotopologues.
const UNMARKED: f64 = -3.0;
/// A true family holds at least this share of the peaks that it was expected to take.
const LEAST_HELD: f64 = 0.3;
/// Less likely families cast no doubt, and are not tried again.
const NEGLIGIBLE: f64 = 1e-3;
/// A family with this prior is tried again all the same once another has been added, which may have hidden it.
const COMMON: f64 = 0.01;

/// A family with its score.
pub struct Tried {
    pub hypothesis: Hypothesis,
    pub score: Score,
}

impl Tried {
    fn ln_odds(&self) -> f64 {
        self.score.total() + (self.hypothesis.prior / (1.0 - self.hypothesis.prior)).ln()
    }

    pub fn probability(&self) -> f64 {
        with_odds(self.hypothesis.prior, self.score.total())
    }

    fn verdict(&self, fate: Fate) -> Verdict {
        let score = &self.score;
        let evidence = format!(
            "{} peaks lie where its members would, and it would take {:.0}. Its score is {:+.1}: {:+.1} for their number, mass errors and isotopologues, and {:+.1} for their heights, which follow their parents' with a correlation of {:.2}",
            score.met,
            score.size(),
            score.total(),
            score.total() - score.heights,
            score.heights,
            score.following.correlation
        );
        let (hypothesis, probability) = (self.hypothesis.clone(), self.probability());
        Verdict {
            hypothesis,
            fate,
            presence: probability,
            probability,
            size: score.met,
            takes: score.size(),
            evidence,
            at_stake: 0.0,
        }
    }

    /// The share of its peaks that are `taken`, or whose parents are.
    fn overlap(&self, taken: &[f64]) -> f64 {
        let of = |at: u32| taken.get(at as usize).copied().unwrap_or(0.0);
        let members = self.score.members.iter();
        members.map(|member| member.share * of(member.at).max(of(member.parent))).sum::<f64>() / self.score.size()
    }
}

impl Model {
    /// The families that are still open.
    fn hypotheses(&self, may_keep: bool) -> Vec<Hypothesis> {
        let (search, verdicts) = (&self.learned.search, &self.learned.verdicts);
        let is_there = |ion: &Ion| {
            let verdict = verdicts.list.iter().find(|verdict| verdict.hypothesis.ion() == Some(ion));
            verdict
                .map_or(search.space().ions.contains(ion), |verdict| verdict.is_found() && verdict.fate != Fate::Left)
        };
        let mut all = catalogue::ions(search.space().ions[0].polarity(), is_there);
        all.extend(catalogue::elements(&search.space().elements, self.data.options.kind));
        all.extend(catalogue::labels());
        if let Some((side, company)) = self.data.others().zip(self.data.company.as_ref()) {
            // A rare family that no sample showed alone is not tried again.
            all.retain(|one| one.prior >= COMMON || side.families.contains_key(&one.name) || !company.was_answered());
            all.iter_mut().for_each(|one| one.prior = side.prior(&one.name, one.prior));
        }
        if !self.learned.ratios.in_use {
            all.iter_mut().filter(|one| one.has_marks()).for_each(|one| one.prior = with_odds(one.prior, UNMARKED));
        }
        all.retain(|hypothesis| {
            let earlier = verdicts.named(&hypothesis.name).map(|at| &verdicts.list[at]);
            let is_open =
                |earlier: &Verdict| earlier.probability > NEGLIGIBLE || may_keep && hypothesis.prior >= COMMON;
            earlier.map_or(may_keep, |earlier| earlier.fate == Fate::Left && is_open(earlier))
        });
        all
    }

    /// Scores the open families, each on the parents that suit it best. The likeliest comes first.
    fn try_all(&self, may_keep: bool) -> Vec<Tried> {
        let sizes = commonest_ions(&self.contests, &self.learned.search);
        let is_common = |ion: &&(u16, usize)| ion.1 as f64 >= SECOND_PARENTS * sizes[0].1 as f64;
        let common: Vec<u16> = sizes.iter().take(2).filter(is_common).map(|ion| ion.0).collect();
        let clouds: Vec<Cloud> = common.par_iter().map(|ion| Cloud::of(*ion, &self.contests)).collect();
        let replies = Replies { claims: &self.claims, own_weights: &self.own_weights };
        let court = Court::new(self.known(), &self.contests, replies);
        let ions = &self.learned.search.space().ions;
        let trial = |hypothesis: Hypothesis| {
            let suits = |(place, cloud): &(usize, &Cloud)| match &hypothesis.change {
                Change::Ion(ion) => *ion != ions[usize::from(cloud.ion)],
                Change::Porphyrin(_) => true,
                Change::Atoms { .. } | Change::Label(_) => *place == 0,
            };
            let scores = clouds.iter().enumerate().filter(suits).map(|(_, cloud)| court.score(&hypothesis, cloud));
            Some(Tried { score: scores.max_by(|a, b| a.total().total_cmp(&b.total()))?, hypothesis })
        };
        let mut tried: Vec<Tried> =
            self.hypotheses(may_keep).into_par_iter().with_max_len(1).filter_map(trial).collect();
        tried.sort_by(|a, b| b.ln_odds().total_cmp(&a.ln_odds()));
        tried
    }

    /// What becomes of a family, were it likelier than not.
    fn fate(&self, hypothesis: &Hypothesis) -> Fate {
        let (space, walls) = (self.learned.search.space(), &self.data.walls);
        let (is_searched, is_walled) = match &hypothesis.change {
            Change::Label(_) => (false, false),
            Change::Ion(ion) => (space.ions.contains(ion), walls.ions.is_some()),
            change => {
                let atoms = others_of(change, &Formula::default()).unwrap_or_default();
                let is_new = |(atom, count): (Atom, i32)| self.data.start.elements.of(atom).1 < count;
                let is_one_more = matches!(change, Change::Atoms { .. }) && atoms.count_where(Atom::is_halogen) == 0;
                (!is_one_more && !atoms.atoms().any(is_new), walls.elements.is_some())
            }
        };
        match (is_searched, is_walled) {
            (true, _) => Fate::Searched,
            (false, true) => Fate::Walled,
            (false, false) => Fate::Kept,
        }
    }

    /// Tries the open families. If it `may_keep` any, it adds those that are likelier than not to the model, and returns
    /// whether another trial may find more. The doubt that the others cast falls on their peaks.
    pub(in crate::assign) fn judge_families(&mut self, may_keep: bool) -> bool {
        let (mut taken, mut kept) = (vec![0.0; self.contests.len()], Vec::new());
        self.learned.verdicts.of_peak.clear();
        let all = self.try_all(may_keep);
        let is_new = |tried: &&Tried| tried.probability() > 0.5 && self.fate(&tried.hypothesis) == Fate::Kept;
        let adds_radicals = all.iter().filter(is_new).any(|tried| tried.hypothesis.ion().is_some_and(Ion::is_radical));
        for tried in all {
            // Porphyrins show best as radicals, so they wait for those.
            let waits = adds_radicals && matches!(tried.hypothesis.change, Change::Porphyrin(_));
            // A family that shares its peaks with a likelier one waits until that one has taken its own.
            let is_clear = may_keep && !waits && tried.probability() > 0.5 && tried.overlap(&taken) <= MOST_OVERLAP;
            let fate = match self.fate(&tried.hypothesis) {
                Fate::Kept if !is_clear => Fate::Left,
                fate => fate,
            };
            let place = self.learned.verdicts.record(tried.verdict(fate));
            if is_clear && matches!(fate, Fate::Kept | Fate::Searched) {
                let others = tried.score.members.iter().filter(|member| !member.is_held);
                others.for_each(|member| taken[member.at as usize] = member.share);
                kept.push((place, tried));
            } else if fate == Fate::Left && tried.probability() > NEGLIGIBLE {
                self.cast_doubt(place, &tried);
            }
        }
        may_keep && self.widen(&kept)
    }

    /// A family that was the shadow of another loses its peaks in the rounds, and with them its probability.
    pub(in crate::assign) fn doubt_shadows(&mut self) {
        let (sizes, verdicts) = (self.learned.classes.sizes(), &mut self.learned.verdicts);
        let mut held = vec![None; verdicts.list.len()];
        for (class, places) in &verdicts.of_class {
            places.iter().for_each(|place| *held[*place].get_or_insert(0.0) += sizes.get(class).unwrap_or(&0.0));
        }
        for (verdict, held) in verdicts.list.iter_mut().zip(held).filter_map(|(verdict, held)| Some((verdict, held?))) {
            let kept: f64 = held / (LEAST_HELD * verdict.takes);
            if kept < 1.0 {
                verdict.presence *= kept * kept;
                verdict.probability = verdict.presence;
                verdict.evidence += &format!(". In the end it held only {held:.0}");
            }
        }
    }

    /// P(the peak is of this family) = P(the family is there) × the peak's share in it
    fn cast_doubt(&mut self, place: usize, tried: &Tried) {
        for member in tried.score.members.iter() {
            let doubt = tried.probability() * member.share;
            if doubt > NEGLIGIBLE {
                let (all, likeliest) = self.learned.verdicts.of_peak.entry(member.at).or_insert((0.0, place));
                *likeliest = if doubt > *all { place } else { *likeliest };
                *all = 1.0 - (1.0 - *all) * (1.0 - doubt);
            }
        }
    }
}
