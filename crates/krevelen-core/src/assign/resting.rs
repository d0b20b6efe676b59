//! Formulae at rest. Most that fit a peak are far behind, or refuted by their isotopologues, and nothing vouches for them.
//! They are kept small, and a round only asks whether each is still so far behind.
//!
//! One wakes when its class has grown, its rivals have fallen or its error has shrunk; or when a kind of evidence expects it.

use rayon::prelude::*;

use super::contest::{Belief, Candidate, Contest, Labels, Link, NONE, Resting};
use super::evidence::isotopologues::{Replies, bar, judge, margin};
use super::evidence::lone::Favours;
use super::evidence::mass_error;
use super::learned::Known;
use super::model::Model;
use crate::search::Found;

/// A formula comes to rest at this share of the weight that wakes it, so that it does not go back and forth.
const SLACK: f64 = 0.3;
/// One whose isotopologues have been looked at needs this probability too.
const LEAST_PROBABILITY: f64 = 3e-6;

/// What every round needs to judge the resting formulae.
pub(super) struct Prospects {
    /// For each class, its odds as in `Lone`, and how far behind its formulae may lie.
    classes: Vec<(f64, f64)>,
    favours: Favours,
}

impl Known<'_> {
    pub(super) fn prospects(&self) -> Prospects {
        let lone = &self.kinds.lone;
        let classes = self.classes.list.iter().map(|class| (lone.of_class(class, 0.0), margin(&class.pattern)));
        Prospects { classes: classes.collect(), favours: lone.favours() }
    }

    /// Puts a peak's hopeless formulae to rest, and wakes those that have come within reach. The woken are the last of
    /// its candidates, and are not yet weighed; the place of the first is returned.
    pub(super) fn review(&self, at: usize, contest: &mut Contest, lone_density: f64, prospects: &Prospects) -> usize {
        let (position, remainder) = (&self.positions[at], contest.remainder);
        let among_giants = (-self.data.cleaned.signals[at].giantness()).exp();
        let (mut least, shared) = (bar(contest) * among_giants, contest.scale * lone_density);
        let needed = LEAST_PROBABILITY * contest.total;
        let best_fit = position.density(0.0, position.variance);
        let mut hopeful = Vec::new();
        for (place, one) in contest.resting.iter().enumerate() {
            let Labels { class, cell, spacing } = one.labels();
            let (count, margin) = prospects.classes[class as usize];
            let odds = shared * count * prospects.favours[usize::from(cell)] * f64::from(spacing);
            let is_within_reach =
                |weight: f64| weight >= least * margin && one.isotopes().is_none_or(|factor| weight * factor >= needed);
            if is_within_reach(odds * best_fit) {
                let weight = odds * mass_error::density_at(position, one.found().mz, &remainder);
                if is_within_reach(weight) {
                    hopeful.push((place, weight / margin));
                    least = least.max(weight * among_giants);
                }
            }
        }
        let scale = contest.scale;
        let is_hopeless = |one: &Candidate| {
            let weight = scale * f64::from(one.alone) * f64::from(one.fit);
            let Belief { links, is_hopeless, isotopes, probability, .. } = one.belief;
            let is_refuted = links.0 != NONE
                && !is_hopeless
                && probability < LEAST_PROBABILITY
                && weight * isotopes < SLACK * needed;
            (is_refuted || weight < SLACK * least * prospects.classes[one.class as usize].1) && !one.is_vouched_for()
        };
        contest.put_to_rest(is_hopeless);
        let awake = contest.candidates.len();
        hopeful.retain(|(_, weight)| *weight >= least);
        contest.wake_places(hopeful.iter().map(|(place, _)| *place));
        awake
    }

    /// A peak's resting formulae, weighed as the last round would have, but with what their isotopologues said earlier.
    pub(super) fn weigh_resting(&self, at: usize, contest: &Contest) -> Vec<Candidate> {
        let peak = self.peak(at, contest.remainder.level);
        let weighed = |one: &Resting| {
            let mut candidate = one.woken();
            self.weigh_formula(at, &peak, &mut candidate, (contest.scale, &contest.remainder));
            let belief = &mut candidate.belief;
            belief.is_hopeless = one.isotopes().is_none();
            belief.isotopes = one.isotopes().unwrap_or(contest.unknown.isotopes.min(1.0));
            belief.probability = belief.weight * belief.isotopes / contest.total;
            candidate
        };
        contest.resting.iter().map(weighed).collect()
    }

    /// Looks at the isotopologues of such a formula again, unless it is hopeless without them. Its links join `links`.
    fn look_again(&self, at: usize, one: &mut Candidate, contest: &Contest, links: &mut Vec<Link>, replies: &Replies) {
        if one.belief.is_hopeless {
            return;
        }
        let (cleaned, first) = (&self.data.cleaned, links.len());
        self.classes.list[one.class as usize].pattern.link(&one.found, &cleaned.signals[at], cleaned, links);
        let belief = &mut one.belief;
        belief.links = (first as u32, links.len() as u32);
        belief.isotopes = judge(&self.overlap(), at, &contest.remainder, &mut links[first..], replies);
        belief.probability = belief.weight * belief.isotopes / contest.total;
    }

    /// Gives the resting formulae their part of the probability. The likeliest wakes if it is the peak's first or second.
    fn count_resting(&self, at: usize, contest: &mut Contest, replies: &Replies) {
        let mut weighed = self.weigh_resting(at, contest);
        let probability = |one: &Candidate| one.belief.probability;
        let best = (0..weighed.len()).max_by(|a, b| probability(&weighed[*a]).total_cmp(&probability(&weighed[*b])));
        let leads = |best: &usize| {
            contest.candidates.iter().filter(|one| probability(one) >= probability(&weighed[*best])).count() < 2
        };
        let mut total = 1.0;
        if let Some(best) = best.filter(leads) {
            let (mut woken, mut links) = (weighed.swap_remove(best), std::mem::take(&mut contest.links));
            self.look_again(at, &mut woken, contest, &mut links, replies);
            links.shrink_to_fit();
            total += probability(&woken);
            contest.links = links;
            contest.resting.swap_remove(best);
            contest.add(woken);
        }
        let at_rest: f64 = weighed.iter().map(probability).sum();
        total += at_rest;
        contest.at_rest =
            (weighed.iter().filter(|one| one.belief.weight > 0.0).count() as u32, (at_rest / total) as f32);
        contest.total *= total;
        contest.unknown.probability /= total;
        contest.candidates.iter_mut().for_each(|one| one.belief.probability /= total);
    }
}

impl Model {
    /// Counts the resting formulae in, once the rounds are over.
    pub fn count_resting(&mut self) {
        let (known, replies) =
            (self.learned.of(&self.data), Replies { claims: &self.claims, own_weights: &self.own_weights });
        self.contests.par_iter_mut().enumerate().for_each(|(at, contest)| known.count_resting(at, contest, &replies));
    }

    /// A peak's contest with all its formulae awake, as `explain` lists them.
    pub fn in_full(&self, at: usize) -> Contest {
        let (known, contest) = (self.known(), &self.contests[at]);
        let replies = Replies { claims: &self.claims, own_weights: &self.own_weights };
        let mut full = Contest { resting: Vec::new(), at_rest: (0, 0.0), ..contest.clone() };
        for mut one in known.weigh_resting(at, contest) {
            known.look_again(at, &mut one, contest, &mut full.links, &replies);
            full.candidates.push(one);
        }
        full
    }
}

impl Candidate {
    /// Whether anything but its class speaks for it, or may come to.
    fn is_vouched_for(&self) -> bool {
        let lent = self.from_list + self.from_peers + self.from_series[0] + self.from_series[1] + self.parent.presence;
        self.site != NONE || self.is_wider || lent > 0.0 || self.prior > self.alone
    }
}

impl Contest {
    /// All formulae that fit, awake or not.
    pub fn formulae(&self) -> impl Iterator<Item = Found> {
        self.candidates.iter().map(|one| one.found).chain(self.resting.iter().map(|one| one.found()))
    }

    /// Adds a candidate. Most peaks have one or two, so no room is kept for more.
    pub fn add(&mut self, candidate: Candidate) -> usize {
        self.candidates.reserve_exact(1);
        self.candidates.push(candidate);
        self.candidates.len() - 1
    }

    /// The place among the candidates of the formula that is wanted, which is woken if need be.
    pub fn wake(&mut self, is_wanted: impl Fn(&Found) -> bool) -> Option<usize> {
        self.candidates.iter().position(|one| is_wanted(&one.found)).or_else(|| {
            let place = self.resting.iter().position(|one| is_wanted(&one.found()))?;
            self.wake_places([place].into_iter());
            Some(self.candidates.len() - 1)
        })
    }

    /// Wakes all that are wanted.
    pub fn wake_all(&mut self, mut is_wanted: impl FnMut(&Resting) -> bool) {
        let places: Vec<usize> = (0..self.resting.len()).filter(|place| is_wanted(&self.resting[*place])).collect();
        self.wake_places(places.into_iter());
    }

    /// The places must rise.
    fn wake_places(&mut self, places: impl DoubleEndedIterator<Item = usize> + ExactSizeIterator) {
        self.candidates.reserve_exact(places.len());
        self.candidates.extend(places.rev().map(|place| self.resting.swap_remove(place).woken()));
    }

    fn put_to_rest(&mut self, is_hopeless: impl Fn(&Candidate) -> bool) {
        let count = self.candidates.iter().filter(|one| is_hopeless(one)).count();
        if count == 0 {
            return;
        }
        self.resting.reserve_exact(count);
        self.resting.extend(self.candidates.extract_if(.., |one| is_hopeless(one)).map(|one| one.at_rest()));
        self.candidates.shrink_to_fit();
        // Their links go too.
        let beliefs = self.candidates.iter_mut().map(|one| &mut one.belief).chain([&mut self.unknown]);
        let mut linked: Vec<_> = beliefs.filter(|belief| belief.links.0 != NONE).collect();
        let mut links = Vec::with_capacity(linked.iter().map(|belief| belief.link_range().len()).sum());
        for belief in &mut linked {
            let first = links.len() as u32;
            links.extend_from_slice(&self.links[belief.link_range()]);
            belief.links = (first, links.len() as u32);
        }
        self.links = links;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::assign::evidence::by_hand;

    #[test]
    fn a_formula_rests_without_its_links_and_wakes_as_it_was() {
        let search = by_hand::search("C1-40,H2-80,O0-12,S0-1");
        let [mut refuted, mut kept] = ["C13H22O9S", "C16H18O9"].map(|formula| by_hand::candidate(&search, formula));
        let cleaned = by_hand::cleaned(&[(kept.found.mz, 1000.0)]);
        let mut links = Vec::new();
        Link::of_unknown(16.0, false, &cleaned.signals[0], &cleaned, &mut links);
        (refuted.class, refuted.belief.isotopes, refuted.belief.links, kept.belief.links) = (7, 0.1, (0, 1), (1, 3));
        let mut contest = Contest { candidates: vec![refuted, kept], links: links.clone(), ..Contest::default() };

        contest.put_to_rest(|one| one.class == 7);
        let shifts = |links: &[Link]| links.iter().map(|link| link.shift).collect::<Vec<_>>();
        assert_eq!(shifts(&contest.links[contest.candidates[0].belief.link_range()]), shifts(&links[1..3]));
        // The next power of two above 0.1.
        assert_eq!((contest.links.len(), contest.resting[0].isotopes()), (2, Some(0.125)));
        assert_eq!(size_of::<Resting>(), 32);

        assert_eq!(contest.wake(|found| *found == refuted.found), Some(1));
        assert_eq!((contest.candidates[1].class, contest.resting.len(), contest.formulae().count()), (7, 0, 2));
    }
}
