//! The evidence for and against each formula of one peak.

use super::candidates;
use super::contest::Candidate;
use super::evidence::neighbours::Lattice;
use super::model::Model;
use super::outcome::{Assignment, Call};
use crate::chem::Isotopologue;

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
    /// The explanations that name no formula of its own, each with its probability.
    pub others: Vec<(&'static str, f64)>,
}

/// One formula with its evidence.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Rival {
    /// The formula and its probability.
    pub call: Call,
    /// Its error in ppm.
    pub error_ppm: f64,
    /// Its error in standard deviations, after allowing for other ions in the peak.
    pub error_sigmas: f64,
    /// How many of its neighbours are present, and how many are looked at.
    pub neighbours: (f64, usize),
    /// The height that they predict.
    pub predicted_height: Option<f64>,
    /// The probability that its series is not an alias, from how the neighbours' errors centre.
    pub series_trust: f64,
    /// The expected number of formulae of its class and ion in the spectrum.
    pub class_size: f64,
    /// Its isotopologues. Empty if none could show, or if it is too far behind for them to matter.
    pub isotopologues: Vec<IsotopeEvidence>,
}

/// One isotopologue of a rival.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct IsotopeEvidence {
    /// Such as `13C1`.
    pub label: String,
    /// Its exact m/z.
    pub mz: f64,
    /// The height that it should have.
    pub expected_height: f64,
    /// The height of the peak that lies there.
    pub seen_height: Option<f64>,
    /// The factor by which it raises or lowers the formula's odds.
    pub factor: f64,
}

impl Assignment {
    /// The likeliest formulae that a row's peak did not get, without their evidence.
    pub fn losers(&self, row: usize, most: usize) -> Vec<Call> {
        let weighed = self.model.as_ref().and_then(|model| {
            let at = model.known.cleaned.signals.binary_search_by_key(&row, |signal| signal.row as usize).ok()?;
            Some((&model.known, &model.contests[at].candidates))
        });
        let Some((known, candidates)) = weighed else { return self.peaks[row].runner_up.into_iter().collect() };
        let taken = self.peaks[row].call.map(|call| (call.mz, call.ion));
        let mut losers: Vec<&Candidate> = candidates
            .iter()
            .filter(|one| one.belief.weight > 0.0 && Some((one.found.mz, one.found.ion.into())) != taken)
            .collect();
        losers.sort_by(|a, b| b.belief.probability.total_cmp(&a.belief.probability));
        losers.into_iter().take(most).map(|loser| known.call(loser)).collect()
    }

    /// How the peak of a row was weighed, with at most `most` rivals. `None` if it was filtered out, or under
    /// mass-remainder analysis.
    pub fn explain(&self, row: usize, most: usize) -> Option<Explanation> {
        let model = self.model.as_ref()?;
        let at = model.known.cleaned.signals.binary_search_by_key(&row, |signal| signal.row as usize).ok()?;
        let (contest, position) = (&model.contests[at], model.known.positions[at]);
        let mut rivals: Vec<&Candidate> =
            contest.candidates.iter().filter(|candidate| candidate.belief.weight > 0.0).collect();
        rivals.sort_by(|a, b| model.known.probability(b).total_cmp(&model.known.probability(a)));
        let window = candidates::window(&model.known.cleaned.signals[at], position, None) / position.mz * 1e6;
        Some(Explanation {
            sigma_ppm: position.variance.sqrt() / position.mz * 1e6,
            window_ppm: model.known.options.ppm.unwrap_or(window),
            own_share: contest.remainder.share,
            rivals: rivals.into_iter().take(most).map(|candidate| rival(model, at, candidate)).collect(),
            others: vec![
                ("an isotopologue of another peak", contest.isotopologue / contest.total),
                ("a compound outside the search", contest.unknown.probability),
                ("a side lobe or shoulder", contest.lobe / contest.total),
                ("an electronic spike", contest.spike / contest.total),
                ("noise", contest.noise / contest.total),
            ],
        })
    }
}

fn rival(model: &Model, at: usize, candidate: &Candidate) -> Rival {
    let (known, contest) = (&model.known, &model.contests[at]);
    let (position, class) = (known.positions[at], &known.classes.list[candidate.class as usize]);
    let site = known.lattice.sites.get(candidate.site as usize);
    let isotopologues = contest.links[candidate.belief.link_range()].iter().map(|link| {
        let line = known.overlap().predict(at, &known.overlap().parent(at, &contest.remainder), link);
        let merged = known.overlap().visibility(link.target as usize, &line).merged;
        IsotopeEvidence {
            label: Isotopologue::label(&class.pattern.isotopes(link.line)),
            mz: candidate.found.mz + link.shift,
            expected_height: line.height,
            seen_height: merged.then(|| known.cleaned.signals[link.target as usize].height),
            factor: link.factor.into(),
        }
    });
    Rival {
        call: known.call(candidate),
        error_ppm: (position.mz / candidate.found.mz - 1.0) * 1e6,
        error_sigmas: f64::from(candidate.residual) / position.variance.sqrt(),
        neighbours: (site.map_or(0.0, |site| site.around.count.into()), Lattice::NEIGHBOURS),
        predicted_height: site
            .filter(|site| site.around.count >= 0.5)
            .map(|site| known.cleaned.signals[at].limit * f64::from(site.level).exp()),
        series_trust: known.series_trust(candidate),
        class_size: class.members,
        isotopologues: isotopologues.collect(),
    }
}
