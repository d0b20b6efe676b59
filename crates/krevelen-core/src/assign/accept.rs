//! From probabilities to calls: what each peak is, given the formulae that the error rate admits.

use super::claims::Claim;
use super::doubt::Cause;
use super::error_rate::{Admitted, Ranked, admit};
use super::families::family::Family;
use super::intensity::{Contribution, share_out};
use super::model::Model;
use super::outcome::{Assignment, PeakResult, Reason, Status};
use crate::spectrum::Spectrum;

/// A line that names a peak gives at least this share of it, and lies within so many widths of its centroid.
const NAMING_SHARE: f64 = 0.25;
const NAMING_WIDTHS: f64 = 0.45;
/// A smaller doubt of one formula is left to the error rate, and not spoken of.
const NOTABLE_DOUBT: f64 = 0.05;

pub(super) fn conclude(spectrum: &Spectrum, mut model: Model) -> Assignment {
    model.hear_last_claims();
    model.count_resting();
    count_stakes(&mut model);
    let known = model.known();
    let withheld = known.calibrated.report.withholds() && !known.data.options.keep_doubtful;
    let admitted = if withheld { Admitted::default() } else { admit(&model) };
    let mut peaks = name_peaks(spectrum, &model, &admitted.accepted, withheld);
    for at in admitted.in_doubt {
        peaks[known.data.cleaned.signals[at].row as usize].set_reason(Reason::GroupInDoubt);
    }
    let ions = [&known.search.space().ions[..], &known.reach.bare_ions].concat();
    let mut assignment = Assignment::new(peaks, ions, &known.data.cleaned, &known.calibrated);
    (assignment.error_rate, assignment.group_rates) = (admitted.rate, admitted.groups);
    let unit = |(name, found, pairs): (&str, bool, usize)| {
        Family::new(
            "unit",
            name,
            found,
            pairs,
            format!("{pairs} pairs of formulae outside the main cloud differ by it"),
        )
    };
    let units = known.kinds.units.findings().filter(|_| !withheld).map(unit);
    assignment.families = known.verdicts.families().into_iter().chain(units).collect();
    assignment.warnings = known.verdicts.warnings();
    assignment.space = Some(known.search.space().clone());
    assignment.model = Some(Box::new(model));
    assignment
}

/// Sums, for each family, the probability that its doubt takes from the best formulae.
fn count_stakes(model: &mut Model) {
    let mut stakes = vec![0.0; model.learned.verdicts.list.len()];
    for (at, contest) in model.contests.iter().enumerate() {
        let Some(best) = contest.best().filter(|best| best.belief.probability > 0.5) else { continue };
        for (cause, share) in model.known().doubts(at, contest, best).filter(|(_, share)| *share > NOTABLE_DOUBT) {
            if let Cause::Absent(place) | Cause::Rival(place) | Cause::Name(place) = cause {
                stakes[place] += share * best.belief.probability;
            }
        }
    }
    model.learned.verdicts.list.iter_mut().zip(stakes).for_each(|(verdict, stake)| verdict.at_stake = stake);
}

/// What each peak of the spectrum is, given the accepted formulae.
fn name_peaks(spectrum: &Spectrum, model: &Model, accepted: &[Ranked], withheld: bool) -> Vec<PeakResult> {
    let known = model.known();
    let mut winners: Vec<Option<&Ranked>> = vec![None; model.contests.len()];
    accepted.iter().for_each(|entry| winners[entry.signal] = Some(entry));

    let name = |at: usize, peak: &mut PeakResult| {
        let contest = &model.contests[at];
        let winner = winners[at].map(|entry| entry.candidate);
        let rivals = contest.candidates.iter().enumerate().filter(|(_, candidate)| candidate.belief.weight > 0.0);
        peak.candidates = rivals.clone().count() + contest.at_rest.0 as usize;
        let losers = rivals.filter(|(place, _)| Some(*place) != winner).map(|(_, candidate)| candidate);
        peak.runner_up = losers
            .max_by(|a, b| a.belief.probability.total_cmp(&b.belief.probability))
            .map(|loser| known.call(at, contest, loser));
        if let Some(entry) = winners[at] {
            let candidate = &contest.candidates[entry.candidate];
            peak.set_call(known.call(at, contest, candidate), None);
            peak.error_corrected_ppm = Some(f64::from(candidate.residual) / candidate.found.mz * 1e6);
            peak.q_value = Some(entry.q_value);
        } else if let Err(if_isotopologue) = name_isotopologue(model, at, &winners, peak) {
            let reason = reason(model, at, if_isotopologue);
            peak.set_reason(if withheld && reason.status() != Status::Artefact { Reason::Withheld } else { reason });
        }
    };
    let rows = || PeakResult::rows(spectrum, &known.data.cleaned, &known.calibrated, name);
    let (mut peaks, contributions) = rayon::join(rows, || contributions(model, &winners));
    share_out(&mut peaks, contributions);
    peaks
}

/// Names a peak after the tallest line in it, if that belongs to an accepted formula; else says why not.
fn name_isotopologue(
    model: &Model,
    at: usize,
    winners: &[Option<&Ranked>],
    peak: &mut PeakResult,
) -> Result<(), Reason> {
    let (known, led) = (model.known(), model.known().standing(at, &model.contests[at]).isotopologue);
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
    let mut call = known.call(entry.signal, parent, candidate);
    (call.mz, call.probability) = (call.mz + link.shift + f64::from(link.off_centre), Some(entry.probability * led));
    let allowed = known.data.options.ppm.is_none_or(|ppm| (peak.mz_calibrated / call.mz - 1.0).abs() * 1e6 <= ppm);
    let (signal, line) = (&known.data.cleaned.signals[at], &claim.line);
    let reach = (NAMING_WIDTHS * signal.width)
        .max(4.0 * (known.positions[at].variance + line.offset_variance).sqrt().min(1e-6 * signal.mz));
    let is_central = line.offset.abs() <= reach && line.height >= NAMING_SHARE * signal.height;
    if led < 0.5 || claim.owner as usize != entry.candidate || !allowed || !is_central {
        return Err(Reason::Ambiguous);
    }
    let isotopes = known.classes.list[candidate.class as usize].pattern.isotopes(link.line);
    peak.set_call(call, Some((isotopes, known.data.cleaned.signals[entry.signal].row as usize)));
    peak.q_value = Some(entry.q_value);
    peak.error_corrected_ppm =
        centroid_of_lines(model, at, winners).map(|exact| (peak.mz_calibrated / exact - 1.0) * 1e6);
    Ok(())
}

/// centroid = Σ height × exact m/z / Σ height, over the accepted formulae's lines in a peak.
fn centroid_of_lines(model: &Model, at: usize, winners: &[Option<&Ranked>]) -> Option<f64> {
    let (mut moment, mut height) = (0.0, 0.0);
    for claim in model.claims.on(at).iter().filter(|claim| is_accepted_and_merged(model, claim, winners)) {
        let parent = &model.contests[claim.parent as usize];
        let exact = parent.candidates[claim.owner as usize].found.mz + parent.links[claim.link as usize].shift;
        moment += claim.line.height * exact;
        height += claim.line.height;
    }
    (height > 0.0).then(|| moment / height)
}

fn is_accepted_and_merged(model: &Model, claim: &Claim, winners: &[Option<&Ranked>]) -> bool {
    winners[claim.parent as usize].is_some_and(|entry| entry.candidate == claim.owner as usize)
        && model.known().overlap().visibility(claim.target as usize, &claim.line).merged
}

/// The likeliest of the explanations that name no formula.
fn reason(model: &Model, at: usize, if_isotopologue: Reason) -> Reason {
    let (contest, cleaned) = (&model.contests[at], &model.data.cleaned);
    let probabilities = || contest.candidates.iter().map(|candidate| candidate.belief.probability);
    let (formulae, best) = (probabilities().sum::<f64>(), probabilities().fold(0.0, f64::max));
    let known = model.known();
    let of_families = |(cause, _): &(Cause, f64)| matches!(cause, Cause::Absent(_) | Cause::Rival(_) | Cause::Name(_));
    let doubts = contest.best().into_iter().flat_map(|best| known.doubts(at, contest, best)).filter(of_families);
    let doubt = doubts.max_by(|a, b| a.1.total_cmp(&b.1)).filter(|doubt| doubt.1 > (1.0 - best).max(NOTABLE_DOUBT));
    let compound = match () {
        () if doubt.is_some() => Reason::FamilyInDoubt,
        () if contest.candidates.iter().all(|candidate| candidate.belief.weight == 0.0) => Reason::NoCandidate,
        () if formulae > 0.5 && (formulae - best > 0.2 * formulae || contest.isotopologue / contest.total > 0.2) => {
            Reason::Ambiguous
        }
        () => Reason::WeakEvidence,
    };
    let standing = model.known().standing(at, contest);
    let lobe = if cleaned.instrument().is_icr() { Reason::SideLobe } else { Reason::Shoulder };
    let explanations = [
        (standing.formulae + standing.unknown, compound),
        (standing.isotopologue, if_isotopologue),
        (standing.noise, Reason::NoiseLevel),
        (standing.lobe, lobe),
        (standing.spike, Reason::Spike),
        (standing.labelled, Reason::Labelled),
    ];
    explanations.into_iter().max_by(|a, b| a.0.total_cmp(&b.0)).map_or(compound, |(_, reason)| reason)
}

fn contributions(model: &Model, winners: &[Option<&Ranked>]) -> Vec<Contribution> {
    let row = |signal: u32| model.data.cleaned.signals[signal as usize].row as usize;
    // A line that is taller than a peak with a formula of its own was found to lie elsewhere, or to be lost.
    let has_room = |claim: &Claim| {
        let target = claim.target as usize;
        winners[target].is_none() || claim.line.height < model.data.cleaned.signals[target].height
    };
    let accepted = model.claims.iter().filter(|claim| is_accepted_and_merged(model, claim, winners) && has_room(claim));
    let ratio = |parent: u32, link: u32| f64::from(model.contests[parent as usize].links[link as usize].ratio);
    accepted
        .map(|claim| Contribution {
            parent: row(claim.parent),
            target: row(claim.target),
            ratio: ratio(claim.parent, claim.link),
        })
        .collect()
}
