//! From probabilities to calls: which formulae the error rate admits, and what each other peak is.

use rayon::prelude::*;

use super::contest::{Contest, NONE};
use super::error_rate;
use super::intensity::{Contribution, share_out};
use super::model::Model;
use super::outcome::{Assignment, PeakResult, Reason, Status};
use crate::spectrum::Spectrum;

/// However much room the error rate leaves, a formula's own odds against it may be at most this many times the rate:
/// at 1%, it must be likelier than not.
const MOST_ODDS_PER_RATE: f64 = 100.0;
/// A line that names a peak gives at least this share of it, and lies within so many widths of its centroid.
const NAMING_SHARE: f64 = 0.25;
const NAMING_WIDTHS: f64 = 0.45;
/// The best candidate of a peak that is mostly its own.
#[derive(Debug, Clone, Copy)]
struct Ranked {
    signal: usize,
    candidate: usize,
    probability: f64,
    q_value: f64,
}

/// Every peak's best candidate, the surest first. The q-value is the running mean of 1 − probability.
fn rank(model: &Model) -> Vec<Ranked> {
    let best = |(signal, contest): (usize, &Contest)| {
        let scored = contest.candidates.iter().map(|candidate| model.known.probability(candidate)).enumerate();
        let (candidate, probability) = scored.max_by(|a, b| a.1.total_cmp(&b.1))?;
        (contest.remainder.share >= 0.5 && probability > 0.0).then_some(Ranked {
            signal,
            candidate,
            probability,
            q_value: 1.0,
        })
    };
    let mut ranked: Vec<Ranked> = model.contests.par_iter().enumerate().filter_map(best).collect();
    ranked.par_sort_by(|a, b| b.probability.total_cmp(&a.probability));
    // One formula gives one peak.
    let mut taken = vec![false; model.known.lattice.sites.len()];
    ranked.retain(|entry| {
        let site = model.contests[entry.signal].candidates[entry.candidate].site;
        site == NONE || !std::mem::replace(&mut taken[site as usize], true)
    });
    let mut wrong = 0.0;
    for (entry, count) in ranked.iter_mut().zip(1..) {
        wrong += 1.0 - entry.probability;
        entry.q_value = (wrong / f64::from(count)).max((1.0 / entry.probability - 1.0) / MOST_ODDS_PER_RATE).min(1.0);
    }
    ranked
}

pub(super) fn conclude(spectrum: &Spectrum, model: Model) -> Assignment {
    let known = &model.known;
    let withheld = known.calibrated.report.withholds() && !known.options.keep_doubtful;
    let mut accepted = rank(&model);
    accepted.truncate(if withheld { 0 } else { accepted.partition_point(|entry| entry.q_value <= known.options.fdr) });
    let probabilities: Vec<f64> = accepted.iter().map(|entry| entry.probability).collect();
    let (peaks, error_rate) =
        rayon::join(|| name_peaks(spectrum, &model, &accepted, withheld), || error_rate::check(&model, &probabilities));
    let mut assignment = Assignment::new(peaks, known.search.space().ions.clone(), &known.cleaned, &known.calibrated);
    assignment.error_rate = error_rate;
    assignment.model = Some(Box::new(model));
    assignment
}

/// What each peak of the spectrum is, given the accepted formulae.
fn name_peaks(spectrum: &Spectrum, model: &Model, accepted: &[Ranked], withheld: bool) -> Vec<PeakResult> {
    let known = &model.known;
    let mut winners: Vec<Option<&Ranked>> = vec![None; model.contests.len()];
    accepted.iter().for_each(|entry| winners[entry.signal] = Some(entry));

    let name = |at: usize, peak: &mut PeakResult| {
        let contest = &model.contests[at];
        let winner = winners[at].map(|entry| entry.candidate);
        let rivals = contest.candidates.iter().enumerate().filter(|(_, candidate)| candidate.belief.weight > 0.0);
        peak.candidates = rivals.clone().count();
        let losers = rivals.filter(|(place, _)| Some(*place) != winner).map(|(_, candidate)| candidate);
        peak.runner_up =
            losers.max_by(|a, b| a.belief.probability.total_cmp(&b.belief.probability)).map(|loser| known.call(loser));
        if let Some(entry) = winners[at] {
            peak.set_call(known.call(&contest.candidates[entry.candidate]), None);
            peak.q_value = Some(entry.q_value);
        } else if let Err(if_isotopologue) = name_isotopologue(model, at, &winners, peak) {
            let reason = reason(model, at, if_isotopologue);
            peak.set_reason(if withheld && reason.status() != Status::Artefact { Reason::Withheld } else { reason });
        }
    };
    let rows = || PeakResult::rows(spectrum, &known.cleaned, &known.calibrated, name);
    let (mut peaks, contributions) = rayon::join(rows, || contributions(model, &winners));
    share_out(&mut peaks, contributions);
    peaks
}

/// The probability that isotopologues lead a peak: alone, or over a weaker monoisotopic ion.
fn led_by_isotopologues(contest: &Contest) -> f64 {
    if contest.remainder.share < 0.5 {
        1.0 - (contest.noise + contest.lobe + contest.spike) / contest.total
    } else {
        contest.isotopologue / contest.total
    }
}

/// Names a peak after the tallest line in it, if that belongs to an accepted formula; else says why not.
fn name_isotopologue(
    model: &Model,
    at: usize,
    winners: &[Option<&Ranked>],
    peak: &mut PeakResult,
) -> Result<(), Reason> {
    let (known, led) = (&model.known, led_by_isotopologues(&model.contests[at]));
    let belief_in = |parent: u32, owner: u32| {
        let contest = &model.contests[parent as usize];
        contest
            .candidates
            .get(owner as usize)
            .map_or(contest.unknown.probability, |candidate| candidate.belief.probability)
    };
    let merged = model.claims.on(at).iter().filter(|claim| known.overlap().visibility(at, &claim.line).merged);
    let tallest = merged.max_by(|a, b| {
        (a.line.height * belief_in(a.parent, a.owner)).total_cmp(&(b.line.height * belief_in(b.parent, b.owner)))
    });
    let Some((claim, entry)) = tallest.and_then(|claim| Some((claim, winners[claim.parent as usize]?))) else {
        return Err(Reason::ParentUnassigned);
    };
    let parent = &model.contests[entry.signal];
    let (candidate, link) = (&parent.candidates[entry.candidate], &parent.links[claim.link as usize]);
    let mut call = known.call(candidate);
    (call.mz, call.probability) = (call.mz + link.shift, Some(entry.probability * led));
    let allowed = known.options.ppm.is_none_or(|ppm| (peak.mz_calibrated / call.mz - 1.0).abs() * 1e6 <= ppm);
    let (signal, line) = (&known.cleaned.signals[at], &claim.line);
    let reach = (NAMING_WIDTHS * signal.width)
        .max(4.0 * (known.positions[at].variance + line.offset_variance).sqrt().min(1e-6 * signal.mz));
    let is_central = line.offset.abs() <= reach && line.height >= NAMING_SHARE * signal.height;
    if led < 0.5 || claim.owner as usize != entry.candidate || !allowed || !is_central {
        return Err(Reason::Ambiguous);
    }
    let isotopes = known.classes.list[candidate.class as usize].pattern.isotopes(link.line);
    peak.set_call(call, Some((isotopes, known.cleaned.signals[entry.signal].row as usize)));
    peak.q_value = Some(entry.q_value);
    Ok(())
}

/// The likeliest of the explanations that name no formula.
fn reason(model: &Model, at: usize, if_isotopologue: Reason) -> Reason {
    let (contest, cleaned) = (&model.contests[at], &model.known.cleaned);
    let probabilities = || contest.candidates.iter().map(|candidate| candidate.belief.probability);
    let (formulae, best) = (probabilities().sum::<f64>(), probabilities().fold(0.0, f64::max));
    let compound = match () {
        () if contest.candidates.iter().all(|candidate| candidate.belief.weight == 0.0) => Reason::NoCandidate,
        () if formulae > 0.5 && (formulae - best > 0.2 * formulae || contest.isotopologue / contest.total > 0.2) => {
            Reason::Ambiguous
        }
        () => Reason::WeakEvidence,
    };
    let noise =
        if cleaned.has_carbon_13(&cleaned.signals[at]) == Some(false) { Reason::Spike } else { Reason::NoiseLevel };
    let lobe = if cleaned.instrument().resolving_power_exponent > 0.75 { Reason::SideLobe } else { Reason::Shoulder };
    let explanations = [
        (formulae + contest.unknown.probability, compound),
        (led_by_isotopologues(contest) * 1.001, if_isotopologue),
        (contest.noise / contest.total, noise),
        (contest.lobe / contest.total, lobe),
        (contest.spike / contest.total, Reason::Spike),
    ];
    explanations.into_iter().max_by(|a, b| a.0.total_cmp(&b.0)).map_or(compound, |(_, reason)| reason)
}

fn contributions(model: &Model, winners: &[Option<&Ranked>]) -> Vec<Contribution> {
    let row = |signal: u32| model.known.cleaned.signals[signal as usize].row as usize;
    let accepted = model.claims.iter().filter(|claim| {
        winners[claim.parent as usize].is_some_and(|entry| entry.candidate == claim.owner as usize)
            && model.known.overlap().visibility(claim.target as usize, &claim.line).merged
    });
    let ratio = |parent: u32, link: u32| f64::from(model.contests[parent as usize].links[link as usize].ratio);
    accepted
        .map(|claim| Contribution {
            parent: row(claim.parent),
            target: row(claim.target),
            ratio: ratio(claim.parent, claim.link),
        })
        .collect()
}
