//! Which formulae the error rate admits: of all, of each element group and ion, and once the decoys are heard.

use std::collections::BTreeMap;

use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use super::contest::{Candidate, Contest};
use super::decoys::{Decoy, decoys};
use super::model::Model;
use crate::search::{Found, Search};

/// However much room the error rate leaves, a formula's own odds against it may be at most this many times the rate:
/// at 1%, it must be likelier than not.
const MOST_ODDS_PER_RATE: f64 = 100.0;
/// Errors crowd into small groups, so no group may have more than this many times the rate of all.
const GROUP_RATE_PER_RATE: f64 = 5.0;
/// Among single compounds most groups have one member, and no share of theirs is reported, so twice that will do.
const SINGLE_RATE_PER_RATE: f64 = 10.0;
/// A group is withheld if the decoys find this share of it wrong.
const MOSTLY_DOUBT: f64 = 0.5;

/// Two estimates of the share of wrong formulae among those reported.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ErrorRate {
    /// The mean of 1 − probability.
    pub model: f64,
    /// From how often unexplained peaks get a formula after being moved, singly and as whole families.
    pub decoys: f64,
    /// The part of that which comes from whole families.
    #[serde(default)]
    pub decoy_families: f64,
    /// How many such decoys were tried.
    pub decoys_tried: usize,
    /// How many of them would have been accepted.
    pub decoys_accepted: usize,
    /// False if the decoys show clearly more errors than the model expected. Fewer formulae are then accepted.
    pub agree: bool,
}

/// The error rate in parts.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct GroupRates {
    /// The expected share of wrong formulae in each element group, such as `CHOP`, and each ion: the larger of the
    /// model's estimate and the decoys'.
    #[serde(default)]
    pub by_group: BTreeMap<String, f64>,
    /// The element groups, each with its ion, that were withheld as mostly doubt, and how many formulae each had.
    #[serde(default)]
    pub withheld: BTreeMap<String, usize>,
}

/// The best candidate of a peak that is mostly its own.
#[derive(Debug, Clone, Copy)]
pub(super) struct Ranked {
    pub signal: usize,
    pub candidate: usize,
    pub probability: f64,
    pub q_value: f64,
    /// Its place among the groups.
    group: usize,
    in_study: Option<InStudy>,
}

/// How a formula of one sample counts in its study.
#[derive(Debug, Clone, Copy)]
struct InStudy {
    /// Whether the sample would not have had it alone.
    is_lent: bool,
    /// This sample's share of its row in the study's list, and the chance that the row is wrong.
    share: f64,
    doubt: f64,
}

impl InStudy {
    fn of(model: &Model, candidate: &Candidate, probability: f64) -> Option<Self> {
        let company = model.data.others().and(model.data.company.as_ref())?;
        let held = model.learned.kinds.peers.held(candidate, &model.learned.search);
        let (holders, doubt) = held.map_or((0.0, 1.0), |held| (held.holders.into(), held.doubt.into()));
        let is_lent = !company.had_alone(candidate.key);
        Some(Self { is_lent, share: 1.0 / (1.0 + holders), doubt: f64::min(doubt, 1.0 - probability) })
    }
}

/// The rates that a study holds too: of what was lent, and of its list. Wrong formulae differ from sample to sample,
/// and would pile up there, so each sample answers for its share of the rows.
#[derive(Default, Clone, Copy)]
struct StudyRates {
    lent: Tally,
    list: Tally,
}

impl StudyRates {
    /// With one more formula, and the larger of the rates that it bears on.
    fn with(mut self, entry: &Ranked) -> (Self, f64) {
        let Some(InStudy { is_lent, share, doubt }) = entry.in_study else { return (self, 0.0) };
        self.list.formulae += share;
        self.list.by_model += share * doubt;
        if is_lent {
            self.lent.add_formula(entry.probability);
        }
        (self, self.list.rate().max(if is_lent { self.lent.rate() } else { 0.0 }))
    }
}

/// What the error rate concludes.
#[derive(Debug, Default)]
pub(super) struct Admitted {
    /// The surest first.
    pub accepted: Vec<Ranked>,
    /// The signals whose formula is withheld with its group.
    pub in_doubt: Vec<usize>,
    pub rate: Option<ErrorRate>,
    pub groups: GroupRates,
}

/// The pairs of an element group and an ion.
#[derive(Default)]
struct Groups {
    places: FxHashMap<(u32, u16, [bool; 3]), usize>,
    names: Vec<(String, String)>,
}

/// Sums over some formulae, and over the decoys that would have been accepted among them.
#[derive(Debug, Clone, Copy, Default)]
struct Tally {
    formulae: f64,
    by_model: f64,
    by_decoys: f64,
    /// The variance of that from counting.
    variance: f64,
}

impl Groups {
    fn of(&mut self, found: &Found, search: &Search) -> usize {
        let key = (found.others, found.ion, [found.c, found.h, found.o].map(|count| count > 0));
        *self.places.entry(key).or_insert_with(|| {
            let name = (search.formula(found).element_group(), search.ion(found).to_string());
            self.names.iter().position(|known| *known == name).unwrap_or_else(|| {
                self.names.push(name);
                self.names.len() - 1
            })
        })
    }
}

impl Tally {
    fn add_formula(&mut self, probability: f64) {
        self.formulae += 1.0;
        self.by_model += 1.0 - probability;
    }

    fn add_decoy(&mut self, decoy: &Decoy) {
        self.by_decoys += decoy.weight;
        self.variance += decoy.weight * decoy.weight;
    }

    /// No more of a group can be wrong than it holds.
    fn plus(self, group: &Self) -> Self {
        let kept = (group.formulae / group.by_decoys).min(1.0);
        Self {
            formulae: self.formulae + group.formulae,
            by_model: self.by_model + group.by_model,
            by_decoys: self.by_decoys + kept * group.by_decoys,
            variance: self.variance + kept * kept * group.variance,
        }
    }

    /// The share that the decoys find wrong, less twice their counting error.
    fn at_least(&self) -> f64 {
        (self.by_decoys - 2.0 * self.variance.sqrt()) / self.formulae
    }

    fn rate(&self) -> f64 {
        (self.by_model.max(self.by_decoys) / self.formulae).min(1.0)
    }
}

/// Every peak's best candidate, the surest first.
fn rank(model: &Model, groups: &mut Groups) -> Vec<Ranked> {
    let best = |(signal, contest): (usize, &Contest)| {
        let scored = contest
            .candidates
            .iter()
            .map(|candidate| model.known().probability(signal, contest, candidate))
            .enumerate();
        let (candidate, probability) = scored.max_by(|a, b| a.1.total_cmp(&b.1))?;
        let in_study = InStudy::of(model, &contest.candidates[candidate], probability);
        let entry = Ranked { signal, candidate, probability, q_value: 1.0, group: 0, in_study };
        (contest.is_mostly_own() && probability > 0.0).then_some(entry)
    };
    let mut ranked: Vec<Ranked> = model.contests.par_iter().enumerate().filter_map(best).collect();
    ranked.par_sort_by(|a, b| b.probability.total_cmp(&a.probability));
    // One formula gives one peak.
    let mut taken = FxHashSet::with_capacity_and_hasher(ranked.len(), FxBuildHasher);
    ranked.retain_mut(|entry| {
        let found = model.known().named(&model.contests[entry.signal].candidates[entry.candidate].found);
        entry.group = groups.of(&found, &model.learned.search);
        taken.insert((found.molecule(), found.ion))
    });
    ranked
}

/// q = the running mean of 1 − probability, or that of its group over `group_leeway` if that is larger.
/// Formulae that their group's rate turns away do not count against the others.
fn accept(mut ranked: Vec<Ranked>, groups: usize, fdr: f64, group_leeway: f64) -> Vec<Ranked> {
    let (mut all, mut of_group) = (Tally::default(), vec![Tally::default(); groups]);
    let mut study = StudyRates::default();
    ranked.retain_mut(|entry| {
        let (with_it, of_study) = study.with(entry);
        if of_study > fdr {
            return false;
        }
        let group = &mut of_group[entry.group];
        group.add_formula(entry.probability);
        let own_odds = 1.0 / entry.probability - 1.0;
        entry.q_value = (group.rate() / group_leeway).max(own_odds / MOST_ODDS_PER_RATE).max(of_study);
        if entry.q_value <= fdr {
            study = with_it;
            all.add_formula(entry.probability);
            entry.q_value = entry.q_value.max(all.rate()).min(1.0);
        }
        entry.q_value <= fdr || fdr >= 1.0
    });
    ranked
}

/// For each group, its accepted formulae and the decoys that are as sure as the least sure of them.
fn tallies(accepted: &[Ranked], decoys: &[(usize, Decoy)], groups: usize) -> (Vec<Tally>, Vec<Decoy>) {
    let (mut tallies, mut bars) = (vec![Tally::default(); groups], vec![f64::INFINITY; groups]);
    for entry in accepted {
        tallies[entry.group].add_formula(entry.probability);
        bars[entry.group] = entry.probability;
    }
    // A group of sure formulae would have taken one that is a little less sure too.
    let lowest = accepted.last().map_or(1.0, |last| last.probability);
    let passes = |(group, decoy): &&(usize, Decoy)| {
        let tally = &tallies[*group];
        tally.formulae > 0.0 && decoy.probability >= bars[*group].min(0.95).max(lowest)
    };
    let passed: Vec<(usize, Decoy)> = decoys.iter().filter(passes).copied().collect();
    passed.iter().for_each(|(group, decoy)| tallies[*group].add_decoy(decoy));
    (tallies, passed.into_iter().map(|(_, decoy)| decoy).collect())
}

fn total<'a>(tallies: impl IntoIterator<Item = &'a Tally>) -> Tally {
    tallies.into_iter().filter(|tally| tally.formulae > 0.0).fold(Tally::default(), Tally::plus)
}

/// Drops the least sure tenth of the group in which the decoys find the largest share wrong, and with them its decoys
/// that are no surer.
fn tighten(accepted: &mut Vec<Ranked>, decoys: &mut Vec<(usize, Decoy)>, groups: usize) {
    let (tallies, _) = tallies(accepted, decoys, groups);
    let filled = (0..groups).filter(|group| tallies[*group].formulae > 0.0);
    let wrong = |group: &usize| tallies[*group].by_decoys / tallies[*group].formulae;
    let Some(worst) = filled.max_by(|a, b| wrong(a).total_cmp(&wrong(b))) else { return };
    let (kept, mut seen) = (tallies[worst].formulae as usize * 9 / 10, 0);
    accepted.retain(|entry| {
        seen += usize::from(entry.group == worst);
        entry.group != worst || seen <= kept
    });
    let bar = accepted.iter().rfind(|entry| entry.group == worst).map_or(1.0, |last| last.probability);
    decoys.retain(|(group, decoy)| *group != worst || decoy.probability >= bar);
}

pub(super) fn admit(model: &Model) -> Admitted {
    let (search, fdr, mut groups) = (&model.learned.search, model.data.options.fdr, Groups::default());
    let (ranked, (decoys, decoys_tried)) = rayon::join(|| rank(model, &mut groups), || decoys(model));
    let likely = decoys.into_iter().filter(|decoy| decoy.probability > 0.01);
    let mut decoys: Vec<(usize, Decoy)> = likely.map(|decoy| (groups.of(&decoy.found, search), decoy)).collect();
    let count = groups.names.len();
    let leeway = SINGLE_RATE_PER_RATE + model.data.clouds * (GROUP_RATE_PER_RATE - SINGLE_RATE_PER_RATE);
    let mut admitted = Admitted { accepted: accept(ranked, count, fdr, leeway), ..Admitted::default() };

    let (first, _) = tallies(&admitted.accepted, &decoys, count);
    let is_in_doubt = |entry: &Ranked| first[entry.group].at_least() > MOSTLY_DOUBT.max(fdr);
    for entry in admitted.accepted.extract_if(.., |entry| is_in_doubt(entry)) {
        let (elements, ion) = &groups.names[entry.group];
        *admitted.groups.withheld.entry(format!("{elements} as {ion}")).or_default() += 1;
        admitted.in_doubt.push(entry.signal);
    }
    // The decoys disagree if, less twice their counting error, they still show double the model's rate and matter.
    let disagree = |accepted: &[Ranked], decoys: &[(usize, Decoy)]| {
        let all = total(&tallies(accepted, decoys, count).0);
        all.at_least() > (2.0 * all.by_model / all.formulae).max(fdr)
    };
    let agree = !disagree(&admitted.accepted, &decoys);
    while disagree(&admitted.accepted, &decoys) {
        tighten(&mut admitted.accepted, &mut decoys, count);
    }

    let (tallies, passed) = tallies(&admitted.accepted, &decoys, count);
    let all = total(&tallies);
    let of_families: f64 = passed.iter().filter(|decoy| decoy.is_of_family).map(|decoy| decoy.weight).sum();
    admitted.rate = (all.formulae > 0.0).then(|| ErrorRate {
        model: all.by_model / all.formulae,
        decoys: all.by_decoys / all.formulae,
        decoy_families: of_families.min(all.by_decoys) / all.formulae + 0.0,
        decoys_tried,
        decoys_accepted: passed.len(),
        agree,
    });
    for name in groups.names.iter().flat_map(|(elements, ion)| [elements, ion]) {
        let named = groups.names.iter().zip(&tallies).filter(|((elements, ion), _)| elements == name || ion == name);
        let part = total(named.map(|(_, tally)| tally));
        if part.formulae > 0.0 {
            admitted.groups.by_group.insert(name.clone(), part.rate());
        }
    }
    admitted
}

#[cfg(test)]
mod tests {
    use super::*;

    fn entries(probabilities: impl Iterator<Item = (usize, f64)>) -> Vec<Ranked> {
        probabilities
            .map(|(group, probability)| Ranked {
                signal: 0,
                candidate: 0,
                probability,
                q_value: 1.0,
                group,
                in_study: None,
            })
            .collect()
    }

    #[test]
    fn a_large_sure_group_does_not_carry_a_small_doubtful_one() {
        // Of all, 20 × 0.2 / 1,020 = 0.4% are wrong; of the small group, 20%.
        let ranked = entries((0..1000).map(|_| (0, 1.0)).chain((0..20).map(|_| (1, 0.8))));
        assert_eq!(accept(ranked.clone(), 2, 0.01, 5.0).len(), 1000);
        assert_eq!(accept(ranked, 2, 0.05, 5.0).len(), 1020);
    }

    #[test]
    fn the_running_mean_sets_the_end_of_the_list() {
        // 0.1 n / (95 + n) is at most 0.01 up to n = 10.
        let ranked = entries((0..95).map(|_| (0, 1.0)).chain((0..50).map(|_| (0, 0.9))));
        assert_eq!(accept(ranked, 1, 0.01, 5.0).len(), 105);
    }

    #[test]
    fn what_is_lent_and_what_is_unique_each_keep_the_rate() {
        let in_study = |extra: InStudy| {
            let mut ranked = entries((0..1000).map(|_| (0, 1.0)).chain((0..50).map(|_| (0, 0.9))));
            let shared = InStudy { is_lent: false, share: 0.05, doubt: 0.0 };
            ranked.iter_mut().for_each(|one| one.in_study = Some(if one.probability < 1.0 { extra } else { shared }));
            accept(ranked, 1, 0.01, 5.0).len() - 1000
        };
        assert_eq!(in_study(InStudy { is_lent: false, share: 0.05, doubt: 0.1 }), 50);
        assert_eq!(in_study(InStudy { is_lent: true, share: 0.05, doubt: 0.1 }), 0);
        // 0.1 n / (50 + n) is at most 0.01 up to n = 5.
        assert_eq!(in_study(InStudy { is_lent: false, share: 1.0, doubt: 0.1 }), 5);
    }

    #[test]
    fn tightening_takes_from_the_group_that_the_decoys_fall_into() {
        let mut accepted = entries((0..200).map(|at| (at % 2, 1.0 - at as f64 * 1e-4)));
        let found = Found { mz: 300.0, others: 0, ion: 0, c: 9, h: 8, o: 4 };
        let decoy = |probability: f64| (0, Decoy { found, probability, weight: 20.0, is_of_family: true });
        let mut decoys = vec![decoy(1.0), decoy(0.981)];
        tighten(&mut accepted, &mut decoys, 2);
        // The 90th of the group has 0.9822, so a formula as sure as the second decoy would now be turned away.
        assert_eq!(decoys.len(), 1);
        let left = |group: usize| accepted.iter().filter(|entry| entry.group == group).count();
        assert_eq!((left(0), left(1)), (90, 100));
    }

    #[test]
    fn decoys_cannot_find_more_of_a_group_wrong_than_it_holds() {
        let small = Tally { formulae: 4.0, by_decoys: 40.0, ..Tally::default() };
        let large = Tally { formulae: 396.0, ..Tally::default() };
        assert!((total([&small, &large]).rate() - 0.01).abs() < 1e-12);
    }
}
