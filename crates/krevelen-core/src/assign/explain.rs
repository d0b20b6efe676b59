//! The evidence for and against each formula of one peak.

use super::candidates;
use super::contest::{Candidate, Contest};
use super::doubt::Doubt;
use super::evidence::factor::Factor;
use super::evidence::{isotopologues, mass_error};
use super::learned::Known;
use super::outcome::{Assignment, Call};

/// How one peak was weighed.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Explanation {
    /// The standard deviation of its m/z, in ppm.
    pub sigma_ppm: f64,
    /// How far from it formulae were looked for, in ppm.
    pub window_ppm: f64,
    /// The share of its height that other ions' isotopologues leave.
    pub own_share: f64,
    /// Its formulae, the likeliest first.
    pub rivals: Vec<Rival>,
    /// The explanations that name no formula of its own, each with its probability. With the formulae, they add up to 1.
    pub others: Vec<(&'static str, f64)>,
}

/// One formula with its evidence.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Rival {
    /// The formula, and the probability that it gives most of the peak.
    pub call: Call,
    /// The probability that it is in the peak at all, which is larger where isotopologues give most of it.
    pub presence: f64,
    /// What its probability hangs on beyond its own peak.
    pub doubts: Vec<Doubt>,
    /// Their product is its odds against a compound outside the search.
    pub factors: Vec<Factor>,
}

impl Assignment {
    /// The likeliest formulae that a row's peak did not get, without their evidence.
    pub fn losers(&self, row: usize, most: usize) -> Vec<Call> {
        let Some((model, at)) = self.weighed(row) else { return self.peaks[row].runner_up.into_iter().collect() };
        let (known, contest) = (model.known(), &model.contests[at]);
        let resting = known.weigh_resting(at, contest);
        let taken = self.peaks[row].call.map(|call| (call.mz, call.ion));
        let mut losers: Vec<&Candidate> = contest
            .candidates
            .iter()
            .chain(&resting)
            .filter(|one| one.belief.weight > 0.0 && Some((one.found.mz, known.named(&one.found).ion.into())) != taken)
            .collect();
        losers.sort_by(|a, b| b.belief.probability.total_cmp(&a.belief.probability));
        losers.into_iter().take(most).map(|loser| known.call(at, contest, loser)).collect()
    }

    /// How the peak of a row was weighed, with at most `most` rivals. `None` if it was filtered out, or under
    /// mass-remainder analysis.
    pub fn explain(&self, row: usize, most: usize) -> Option<Explanation> {
        let (model, at) = self.weighed(row)?;
        let (contest, position) = (&model.in_full(at), model.learned.positions[at]);
        let mut rivals: Vec<&Candidate> =
            contest.candidates.iter().filter(|candidate| candidate.belief.weight > 0.0).collect();
        rivals.sort_by(|a, b| {
            model.known().probability(at, contest, b).total_cmp(&model.known().probability(at, contest, a))
        });
        let window = candidates::window(&model.data.cleaned.signals[at], position, None) / position.mz * 1e6;
        let standing = model.known().standing(at, contest);
        Some(Explanation {
            sigma_ppm: position.variance.sqrt() / position.mz * 1e6,
            window_ppm: model.data.options.ppm.unwrap_or(window),
            own_share: contest.remainder.share,
            rivals: rivals
                .into_iter()
                .take(most)
                .map(|candidate| rival(model.known(), at, contest, candidate))
                .collect(),
            others: [
                ("an isotopologue of another peak", standing.isotopologue),
                ("a compound outside the search", standing.unknown),
                ("a side lobe or shoulder", standing.lobe),
                ("an electronic spike", standing.spike),
                ("noise", standing.noise),
            ]
            .into_iter()
            .chain((standing.labelled > 0.0).then_some(("a lighter formula with a label", standing.labelled)))
            .collect(),
        })
    }
}

fn rival(known: Known, at: usize, contest: &Contest, candidate: &Candidate) -> Rival {
    let (signal, position) = (&known.data.cleaned.signals[at], known.positions[at]);
    let window = candidates::window(signal, position, None);
    // What the weights of all this peak's formulae share, such as the share that isotopologues leave.
    let shared = candidate.belief.weight * f64::from(candidate.contested)
        / f64::from(candidate.prior)
        / f64::from(candidate.fit);
    let unknown = contest.unknown.weight / shared * 2.0 * window;
    let mut factors = known.kinds.factors(&known.peak(at, contest.remainder.level), *candidate, unknown);
    factors.insert(1, mass_error::factor(&position, candidate, window));
    factors.extend(isotopologues::factors(&known.overlap(), &known.classes, at, contest, candidate));
    let (call, presence) = (known.call(at, contest, candidate), known.probability(at, contest, candidate));
    let leads = if contest.is_mostly_own() { presence } else { 0.0 };
    Rival {
        call: Call { probability: Some(leads), ..call },
        presence,
        doubts: known.doubts(at, contest, candidate).map(|doubt| known.in_words(doubt)).collect(),
        factors,
    }
}
