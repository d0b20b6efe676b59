//! One round of weighing: every peak's explanations, then what each one's isotopologues say of it.
//!
//! Peaks exchange claims as in belief propagation: a claim carries its parent's probability without what the target
//! itself contributed, so that no evidence is counted twice.

use rayon::prelude::*;

use super::candidates::{Belief, Candidate, Contest, NONE};
use super::claims::{BATCH, Claim, Claims, Predicted};
use super::isotopes::Link;
use super::lattice::Bystander;
use super::model::{Knowledge, Model};
use super::overlap::{Load, Remainder};

/// Isotopologues are not looked up for a formula that is this far behind its best rival, unless they are striking.
const HOPELESS: f64 = 1e-4;
const HOPELESS_IF_STRIKING: f64 = 1e-7;
/// Less likely explanations claim nothing.
const LEAST_CLAIM: f64 = 3e-3;
/// The variance of ln(carbons) of an unknown compound about the sample's mean for its mass.
const UNKNOWN_CARBON_VARIANCE: f64 = 0.06;

/// What a peak tells the peaks that claim it.
pub(super) struct Replies<'a> {
    pub claims: &'a Claims,
    /// For each peak, the weight of all explanations but isotopologues.
    pub own_weights: Vec<f64>,
}

/// A claim before it is known to matter.
struct Bid {
    target: u32,
    owner: u32,
    link: u32,
    factor: f32,
    /// The probability of the explanation, and that over the factors of its links to this target.
    with: f64,
    without: f64,
}

impl Model {
    pub fn weigh(&mut self) {
        let (known, mut own_weights) = (&self.known, vec![0.0; self.contests.len()]);
        let batches =
            self.contests.par_chunks_mut(BATCH).zip(&mut self.claims.0).zip(own_weights.par_chunks_mut(BATCH));
        batches.enumerate().for_each(|(batch, ((contests, received), own_weights))| {
            for (place, (contest, own_weight)) in contests.iter_mut().zip(own_weights).enumerate() {
                let (at, claims) = (batch * BATCH + place, received.on_mut(place));
                let (remainder, room) = known.settle(at, claims);
                contest.isotopologue = claims.iter().map(|claim| claim.weight).sum();
                known.weigh_peak(at, contest, remainder, room);
                *own_weight = contest.settled_weight();
            }
        });
        let replies = Replies { claims: &self.claims, own_weights };
        self.contests.par_chunks_mut(BATCH).zip(&mut self.made).enumerate().for_each(|(batch, (contests, made))| {
            made.claims.clear();
            let mut bids = Vec::new();
            for (at, contest) in (batch * BATCH..).zip(contests) {
                known.weigh_isotopologues(at, contest, &replies);
                known.claim(at, contest, &mut bids, &mut made.claims);
            }
            made.close();
        });
        self.claims.fill(&self.made);
    }
}

impl Knowledge {
    /// The weights of a peak's own explanations, before their isotopologues.
    pub fn weigh_peak(&self, at: usize, contest: &mut Contest, remainder: Remainder, room: f64) {
        let (signal, position) = (&self.cleaned.signals[at], self.positions[at]);
        // A density over the remainder's level becomes one over the whole peak's.
        let scale = room / remainder.share;
        contest.remainder = remainder;
        contest.noise = room * self.background.noise(signal);
        contest.lobe = room * self.background.lobes.densities[at];
        contest.spike = room * self.background.spikes[at];
        contest.unknown.weight = scale * self.background.unknown(signal, remainder.level) / remainder.share;

        let lone_density = self.classes.lone_density(signal, remainder.level);
        let bystanders = self.lattice.bystanders(at);
        for candidate in &mut contest.candidates {
            let lone = self.classes.lone_odds(candidate) * lone_density;
            let prior = lone + self.lattice.weight(candidate.site, signal.level, remainder.level);
            let bystander = bystanders.iter().find(|bystander| bystander.site != candidate.site);
            let fit = self.mass_fit(at, candidate, &remainder, bystander);
            let allowed =
                self.options.ppm.is_none_or(|ppm| (position.mz / candidate.found.mz - 1.0).abs() * 1e6 <= ppm);
            candidate.lone_share = (lone / prior) as f32;
            candidate.contested = self.lattice.contested(candidate);
            candidate.belief.weight = if allowed { scale * prior * fit / f64::from(candidate.contested) } else { 0.0 };
        }
    }

    /// The density of the centroid, given the isotopologues in the peak and perhaps a weaker monoisotopic ion.
    #[inline]
    fn mass_fit(
        &self,
        at: usize,
        candidate: &mut Candidate,
        remainder: &Remainder,
        bystander: Option<&Bystander>,
    ) -> f64 {
        let position = self.positions[at];
        let (residual, added) = remainder.residual(candidate.found.mz - position.mz);
        candidate.residual = residual as f32;
        let alone = position.density(residual, position.variance + added);
        bystander.filter(|bystander| bystander.probability > 0.0).map_or(alone, |bystander| {
            let pull = (bystander.mz - candidate.found.mz) * bystander.share;
            let merged = position.density(residual - pull, position.variance + added + 0.15 * pull * pull);
            alone + bystander.probability * (merged - alone)
        })
    }

    /// Multiplies in what the isotopologues say, and turns the weights into probabilities.
    pub fn weigh_isotopologues(&self, at: usize, contest: &mut Contest, replies: &Replies) {
        if self.ratios.in_use {
            let Contest { candidates, unknown, links, remainder, .. } = contest;
            let (signal, cleaned, parent) = (&self.cleaned.signals[at], &self.cleaned, self.parent(at, remainder));
            let carbons = signal.mz / self.classes.mass_per_carbon;
            ensure_links(unknown, links, |links| Link::of_unknown(carbons, signal, cleaned, links));
            unknown.earlier_isotopes = unknown.isotopes;
            unknown.isotopes =
                self.judge(at, &parent, &mut links[unknown.link_range()], UNKNOWN_CARBON_VARIANCE, replies);

            let best = candidates.iter().map(|candidate| candidate.belief.weight).fold(unknown.weight, f64::max);
            let bar = best.max(contest.isotopologue * HOPELESS);
            for Candidate { belief, found, class, .. } in candidates {
                let pattern = &self.classes.list[*class as usize].pattern;
                belief.earlier_isotopes = belief.isotopes;
                if belief.weight < bar * if pattern.is_striking { HOPELESS_IF_STRIKING } else { HOPELESS } {
                    belief.isotopes = unknown.isotopes.min(1.0);
                    continue;
                }
                ensure_links(belief, links, |links| pattern.link(found, signal, cleaned, links));
                belief.isotopes = self.judge(at, &parent, &mut links[belief.link_range()], 0.0, replies);
            }
        }
        contest.total = (contest.own_weight() + contest.isotopologue).max(f64::MIN_POSITIVE);
        contest.unknown.probability = contest.unknown.weight * contest.unknown.isotopes / contest.total;
        for candidate in &mut contest.candidates {
            let probability = candidate.belief.weight * candidate.belief.isotopes / contest.total;
            candidate.belief.probability = probability;
            candidate.odds = (probability / (1.0 - probability).max(1e-6)) as f32 * candidate.contested;
        }
    }

    /// The product of the links' factors. Each is how much likelier its target, or the lack of one, is with the line.
    fn judge(&self, at: usize, parent: &Predicted, links: &mut [Link], ratio_variance: f64, replies: &Replies) -> f64 {
        let mut product = 1.0;
        for link in links {
            let (line, target) = (self.predict(parent, link, ratio_variance), link.target as usize);
            let fates = self.fates(target, &line);
            let mut leading = 0.0;
            if fates.merged {
                let claims = replies.claims.on(target);
                let rivals: f64 =
                    claims.iter().filter(|claim| claim.parent != at as u32).map(|claim| claim.weight).sum();
                leading = (self.leading_density(target, &line, &Load::of(claims, at as u32))
                    / (replies.own_weights[target] + rivals))
                    .min(1e6);
            }
            (link.leading, link.missing, link.factor) =
                (leading as f32, fates.missing as f32, (fates.minor + leading) as f32);
            product *= f64::from(link.factor);
        }
        product.clamp(1e-60, 1e60)
    }

    /// Adds the claims of a peak's likely explanations. `bids` is only room to work in.
    fn claim(&self, at: usize, contest: &Contest, bids: &mut Vec<Bid>, claims: &mut Vec<Claim>) {
        bids.clear();
        let beliefs = contest.candidates.iter().map(|candidate| &candidate.belief).zip(0..);
        let mut least_total: f64 = 1.0;
        for (belief, owner) in beliefs.chain([(&contest.unknown, NONE)]).filter(|(belief, _)| belief.probability > 1e-7)
        {
            least_total -= belief.probability;
            for (link, place) in contest.links[belief.link_range()].iter().zip(belief.links.0..) {
                if link.target != NONE {
                    let (with, factor) = (belief.probability, link.factor);
                    bids.push(Bid { target: link.target, owner, link: place, factor, with, without: 0.0 });
                }
            }
        }
        bids.sort_by_key(|bid| bid.target);
        let parent = self.parent(at, &contest.remainder);
        for rivals in bids.chunk_by_mut(|a, b| a.target == b.target) {
            // Several lines of one explanation may share a target; the explanation counts once.
            let (mut all_with, mut all_without) = (0.0, 0.0);
            for lines in rivals.chunk_by_mut(|a, b| a.owner == b.owner) {
                let without = lines[0].with / lines.iter().map(|bid| f64::from(bid.factor)).product::<f64>();
                (all_with, all_without) = (all_with + lines[0].with, all_without + without);
                lines.iter_mut().for_each(|bid| bid.without = without);
            }
            let total = (1.0 - all_with).max(least_total).max(1e-15) + all_without;
            for bid in rivals.iter().filter(|bid| bid.without > LEAST_CLAIM * total || bid.with > LEAST_CLAIM) {
                let ratio_variance = if bid.owner == NONE { UNKNOWN_CARBON_VARIANCE } else { 0.0 };
                claims.push(Claim {
                    target: bid.target,
                    parent: at as u32,
                    owner: bid.owner,
                    link: bid.link,
                    belief: bid.without / total,
                    line: self.predict(&parent, &contest.links[bid.link as usize], ratio_variance),
                    minor_belief: 0.0,
                    weight: bid.with,
                });
            }
        }
    }
}

fn ensure_links(belief: &mut Belief, links: &mut Vec<Link>, add: impl FnOnce(&mut Vec<Link>)) {
    if belief.links.0 == NONE {
        let first = links.len() as u32;
        add(links);
        belief.links = (first, links.len() as u32);
    }
}
