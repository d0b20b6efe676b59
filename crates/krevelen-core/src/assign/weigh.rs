//! One round of weighing: every peak's explanations, then what each one's isotopologues say of it.
//!
//! Peaks exchange claims as in belief propagation: a claim carries its parent's probability without what the target
//! itself contributed, so that no evidence is counted twice.

use rayon::prelude::*;

use super::claims::{BATCH, Claim};
use super::contest::{Candidate, Contest, NONE, Remainder};
use super::evidence::isotopologues::{self, Replies};
use super::evidence::kind::Peak;
use super::evidence::mass_error;
use super::learned::Known;
use super::model::Model;
use super::resting::Prospects;

/// Less likely explanations claim nothing.
const LEAST_CLAIM: f64 = 3e-3;

/// Much of what lies outside the search is clusters, fragments and ions of high charge, which have a parent or a
/// homologue this much less often than a formula does.
const UNKNOWN_HAS_RELATIVES: f64 = 0.15;

/// A claim before it is known to matter.
struct Message {
    target: u32,
    owner: u32,
    link: u32,
    factor: f32,
    /// The probability of the explanation, and that over the factors of its links to this target.
    with: f64,
    without: f64,
}

impl Model {
    /// Leaves the claims of the last weighing in place, each with the probability of the explanation that makes it.
    pub fn hear_last_claims(&mut self) {
        self.claims.fill(&std::mem::take(&mut self.made));
    }

    pub fn weigh(&mut self) {
        self.claims.fill(&self.made);
        self.own_weights.resize(self.contests.len(), 0.0);
        let (known, own_weights) = (self.learned.of(&self.data), &mut self.own_weights);
        let prospects = known.prospects();
        let batches =
            self.contests.par_chunks_mut(BATCH).zip(&mut self.claims.0).zip(own_weights.par_chunks_mut(BATCH));
        batches.enumerate().for_each(|(batch, ((contests, received), own_weights))| {
            for (place, (contest, own_weight)) in contests.iter_mut().zip(own_weights).enumerate() {
                let (at, claims) = (batch * BATCH + place, received.on_mut(place));
                let left = known.overlap().settle(at, claims);
                contest.isotopologue = claims.iter().map(|claim| claim.weight).sum();
                known.weigh_peak(at, contest, left, Some(&prospects));
                *own_weight = contest.settled_weight();
            }
        });
        let replies = Replies { claims: &self.claims, own_weights };
        self.contests.par_chunks_mut(BATCH).zip(&mut self.made).enumerate().for_each(|(batch, (contests, made))| {
            made.claims.clear();
            let mut messages = Vec::new();
            for (at, contest) in (batch * BATCH..).zip(contests) {
                known.weigh_isotopologues(at, contest, &replies);
                known.claim(at, contest, &mut messages, &mut made.claims);
            }
            made.close();
        });
    }
}

impl Known<'_> {
    /// The weight of one formula, before its isotopologues. `scale` and `remainder` are those of its contest.
    #[inline]
    pub(super) fn weigh_formula(
        &self,
        at: usize,
        peak: &Peak,
        candidate: &mut Candidate,
        (scale, remainder): (f64, &Remainder),
    ) {
        let (position, prior) = (self.positions[at], self.kinds.odds(peak, candidate));
        let other = self.kinds.lattice.unresolved(at).iter().find(|other| other.site != candidate.site);
        let fit = mass_error::density(position, candidate, remainder, other);
        let allowed =
            self.data.options.ppm.is_none_or(|ppm| (position.mz / candidate.found.mz - 1.0).abs() * 1e6 <= ppm);
        (candidate.prior, candidate.fit) = (prior as f32, fit as f32);
        candidate.contested = self.kinds.lattice.contested(candidate);
        candidate.belief.weight = if allowed { scale * prior * fit / f64::from(candidate.contested) } else { 0.0 };
    }

    /// The weights of a peak's own explanations, before their isotopologues. With `prospects`, formulae rest and wake.
    pub(super) fn weigh_peak(
        &self,
        at: usize,
        contest: &mut Contest,
        (remainder, own_factor): (Remainder, f64),
        prospects: Option<&Prospects>,
    ) {
        let signal = &self.data.cleaned.signals[at];
        // A density over the remainder's level becomes one over the whole peak's.
        let scale = own_factor / remainder.share;
        contest.remainder = remainder;
        contest.scale = scale;
        contest.noise = own_factor * self.background.noise(signal) * self.data.cleaned.noise_odds(signal);
        contest.lobe = own_factor * self.background.lobes.densities[at];
        contest.spike = own_factor * self.background.spikes[at];
        contest.unknown.weight = scale * self.background.unknown(at, remainder.level) / remainder.share;

        let peak = self.peak(at, remainder.level);
        contest.unknown.weight *= self.kinds.peers.of_unknown(&peak, &contest.candidates);
        let weigh = |candidate: &mut Candidate| self.weigh_formula(at, &peak, candidate, (scale, &remainder));
        contest.candidates.iter_mut().for_each(weigh);
        if let Some(prospects) = prospects {
            let woken = self.review(at, contest, peak.lone_density, prospects);
            contest.candidates[woken..].iter_mut().for_each(weigh);
        }
        // The weight of all that could give the peak without a parent or a homologue.
        let allowed = contest.candidates.iter().filter(|one| one.belief.weight > 0.0);
        let unaided = UNKNOWN_HAS_RELATIVES * contest.unknown.weight
            + scale
                * allowed.map(|one| f64::from(one.with_neighbours + one.from_list) * f64::from(one.fit)).sum::<f64>();
        // A parent, a homologue or another sample shows that a compound is here, whatever its formula. What it lends to one formula it
        // therefore lends to the rest in proportion to the doubt about that formula: the lesser of the doubt at the
        // other peak and at this one.
        let lent_to_the_rest = |candidate: &Candidate| {
            let from_series = f64::from(candidate.from_series[0] + candidate.from_series[1]);
            let from_parent = f64::from(candidate.with_parent - candidate.with_neighbours);
            if from_series == 0.0 && from_parent <= 0.0 && candidate.from_peers == 0.0 {
                return 0.0;
            }
            let per_odds = scale * f64::from(candidate.fit);
            let own_doubt = unaided / (per_odds * f64::from(candidate.with_neighbours + candidate.from_list)) - 1.0;
            let lesser = |doubt: f32| f64::from(doubt).min(own_doubt).max(0.0);
            let series_doubt = self.kinds.units.message(&candidate.found).map_or(0.0, |message| message.doubt);
            let peers_doubt = self.kinds.peers.held(candidate, &self.search).map_or(0.0, |held| held.doubt);
            let by_peers = f64::from(candidate.from_peers) * lesser(peers_doubt / (1.0 - peers_doubt));
            per_odds
                * (from_parent * lesser(candidate.parent.doubt)).max(from_series * lesser(series_doubt)).max(by_peers)
        };
        contest.unknown.weight += contest.candidates.iter().map(lent_to_the_rest).fold(0.0, f64::max);
    }

    /// Multiplies in what the isotopologues say, and turns the weights into probabilities.
    pub fn weigh_isotopologues(&self, at: usize, contest: &mut Contest, replies: &Replies) {
        if self.ratios.in_use {
            isotopologues::weigh(&self.overlap(), &self.classes, at, contest, replies);
        }
        contest.total = (contest.own_weight() + contest.isotopologue).max(f64::MIN_POSITIVE);
        contest.unknown.probability = contest.unknown.weight * contest.unknown.isotopes / contest.total;
        for candidate in &mut contest.candidates {
            let probability = candidate.belief.weight * candidate.belief.isotopes / contest.total;
            candidate.belief.probability = probability;
            candidate.odds = (probability / (1.0 - probability).max(1e-6)) as f32 * candidate.contested;
        }
    }

    /// Adds the claims of a peak's likely explanations. `messages` is only room to work in.
    fn claim(&self, at: usize, contest: &Contest, messages: &mut Vec<Message>, claims: &mut Vec<Claim>) {
        messages.clear();
        let beliefs = contest.candidates.iter().map(|candidate| &candidate.belief).zip(0..);
        let mut least_total: f64 = 1.0;
        for (belief, owner) in beliefs.chain([(&contest.unknown, NONE)]).filter(|(belief, _)| belief.probability > 1e-7)
        {
            least_total -= belief.probability;
            for (link, place) in contest.links[belief.link_range()].iter().zip(belief.links.0..) {
                if link.target != NONE {
                    let (with, factor) = (belief.probability, link.factor);
                    messages.push(Message { target: link.target, owner, link: place, factor, with, without: 0.0 });
                }
            }
        }
        messages.sort_by_key(|message| message.target);
        let parent = self.overlap().parent(at, &contest.remainder);
        for rivals in messages.chunk_by_mut(|a, b| a.target == b.target) {
            // Several lines of one explanation may share a target; the explanation counts once.
            let (mut all_with, mut all_without) = (0.0, 0.0);
            for lines in rivals.chunk_by_mut(|a, b| a.owner == b.owner) {
                let without = lines[0].with / lines.iter().map(|message| f64::from(message.factor)).product::<f64>();
                (all_with, all_without) = (all_with + lines[0].with, all_without + without);
                lines.iter_mut().for_each(|message| message.without = without);
            }
            let total = (1.0 - all_with).max(least_total).max(1e-15) + all_without;
            for message in
                rivals.iter().filter(|message| message.without > LEAST_CLAIM * total || message.with > LEAST_CLAIM)
            {
                claims.push(Claim {
                    target: message.target,
                    parent: at as u32,
                    owner: message.owner,
                    link: message.link,
                    belief: message.without / total,
                    line: self.overlap().predict(at, &parent, &contest.links[message.link as usize]),
                    minor_belief: 0.0,
                    weight: message.with,
                });
            }
        }
    }
}
