//! Decoys: a check of the error rate that does not rest on the learned background.
//!
//! Unexplained peaks are moved, each with its isotopologues, and weighed again. Any formula that one then gets is
//! wrong, so their rate of success tells how many peaks without a true formula were accepted. They are moved in two
//! ways: each at random, as noise and lone compounds lie; and all by one mass, as a family of an ion or element that
//! is not searched lies. Such a family keeps its series, and may build a class of its own.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::beyond::List;
use super::candidates;
use super::contest::{Candidate, Contest, NONE};
use super::evidence::isotopologues::Replies;
use super::model::Model;
use crate::search::Found;

/// Enough to see a success rate of a few in a thousand.
const SINGLES: usize = 2000;
/// A decoy lies so many search windows from its peak: clear of its formulae, yet among like masses.
const LEAST_WINDOWS: f64 = 2.0;
const SPREAD_DA: f64 = 0.02;
/// The masses by which families are moved. None is within 0.3 mDa of a common difference between formulae.
const FAMILY_SHIFTS_DA: [f64; 3] = [-0.0133, 0.0059, 0.0167];
/// Families are made of so many of the tallest unexplained peaks, at least and at most.
const FAMILY_PEAKS: (usize, usize) = (20, 500);
/// A decoy is part of a family if it has so many neighbours.
const IN_SERIES: f32 = 1.5;

/// A moved peak that got a formula.
#[derive(Debug, Clone, Copy)]
pub(super) struct Decoy {
    pub found: Found,
    pub probability: f64,
    /// How many real peaks it stands for.
    pub weight: f64,
    pub is_of_family: bool,
}

/// All that got a formula, the surest first, and how many were tried.
pub(super) fn decoys(model: &Model) -> (Vec<Decoy>, usize) {
    let ((mut all, singles), (of_families, in_families)) = rayon::join(|| singles(model), || families(model));
    all.extend(of_families);
    all.sort_by(|a, b| b.probability.total_cmp(&a.probability));
    (all, singles + in_families)
}

fn singles(model: &Model) -> (Vec<Decoy>, usize) {
    let unexplained: f64 = model.contests.iter().map(Contest::unexplained).sum();
    let tries = SINGLES.min(20 * model.contests.len());
    // Peaks are drawn at even steps through their summed probability of being unexplained.
    let (mut random, mut drawn, mut sum) = (ChaCha8Rng::seed_from_u64(1), Vec::new(), 0.0);
    for (at, contest) in model.contests.iter().enumerate() {
        sum += contest.unexplained();
        while (drawn.len() as f64 + 0.5) * unexplained < sum * tries as f64 {
            drawn.push((at, random.random_range(-1.0..1.0)));
        }
    }
    let own_weights: &Vec<f64> = &model.contests.iter().map(Contest::own_weight).collect();
    let (replies, weight) = (Replies { claims: &model.claims, own_weights }, unexplained / drawn.len().max(1) as f64);
    let decoy = |at: usize, draw: f64, weight: f64, is_wider: bool| {
        let (found, probability) = best_when_moved(model, at, draw, is_wider, &replies)?;
        (!is_wider || !model.learned.search.admits(&found)).then_some(Decoy {
            found,
            probability,
            weight,
            is_of_family: false,
        })
    };
    let mut decoys: Vec<Decoy> = drawn.par_iter().filter_map(|(at, draw)| decoy(*at, *draw, weight, false)).collect();
    // The wider search is slow, so each peak that opened it is moved once. Only its own formulae count here.
    let open = model.opened.iter().filter(|at| model.contests[**at].unexplained() > 0.1);
    let opened: Vec<(usize, f64)> = open.map(|at| (*at, random.random_range(-1.0..1.0))).collect();
    decoys.par_extend(
        opened.par_iter().filter_map(|(at, draw)| decoy(*at, *draw, model.contests[*at].unexplained(), true)),
    );
    (decoys, drawn.len() + opened.len())
}

/// The best formula for a peak that is moved by `draw`, from −1 to 1, with its probability.
fn best_when_moved(model: &Model, at: usize, draw: f64, is_wider: bool, replies: &Replies) -> Option<(Found, f64)> {
    let (known, real) = (model.known(), &model.contests[at]);
    let window = candidates::window(&known.data.cleaned.signals[at], known.positions[at], known.data.options.ppm);
    let shift = draw.signum() * LEAST_WINDOWS * window + draw * SPREAD_DA;
    let near = candidates::near(&known.search, known.positions[at].mz + shift, window);
    let mut rivals: Vec<Candidate> = near.into_iter().map(Candidate::new).collect();
    if is_wider {
        rivals.extend(known.wider_candidates(at, shift));
    }
    for (found, list) in known.reach.listed_near(known.positions[at].mz + shift, window) {
        rivals.retain(|rival| rival.found.molecule() != found.molecule());
        rivals.push(Candidate {
            lists: [*list == List::Contaminants, *list == List::Suspects],
            ..Candidate::new(*found)
        });
    }
    rivals.retain_mut(|candidate| {
        candidate.site = known.kinds.lattice.site_of(&candidate.found);
        candidate.found.mz -= shift;
        // Where a real peak is the formula already, a stray one would have merged with it.
        !known.kinds.lattice.is_taken(&candidate.found) && known.classes.label(candidate, &known.search)
    });
    let mut decoy = Contest { candidates: rivals, isotopologue: real.isotopologue, ..Contest::default() };
    known.weigh_peak(at, &mut decoy, (real.remainder, 1.0), None);
    known.weigh_isotopologues(at, &mut decoy, replies);
    decoy.best().map(|best| (best.found, known.probability(at, &decoy, best)))
}

/// The tallest peaks that are compounds outside the search or their isotopologues, by rising m/z.
fn unknown_peaks(model: &Model) -> Vec<usize> {
    let is_unknown = |at: &usize| {
        let contest = &model.contests[*at];
        // After the last round, a claim's weight is the probability of the explanation that makes it.
        let claimed = |owners: fn(u32) -> bool| -> f64 {
            model
                .claims
                .on(*at)
                .iter()
                .filter(|claim| owners(claim.owner))
                .map(|claim| claim.weight * claim.line.height)
                .sum()
        };
        let of_unknown = claimed(|owner| owner == NONE) / claimed(|_| true).max(f64::MIN_POSITIVE);
        let own = if contest.is_mostly_own() { contest.unknown.probability } else { 0.0 };
        own + of_unknown * contest.isotopologue / contest.total > 0.5
    };
    let mut peaks: Vec<usize> = (0..model.contests.len()).filter(is_unknown).collect();
    peaks.sort_by(|a, b| model.data.cleaned.signals[*b].level.total_cmp(&model.data.cleaned.signals[*a].level));
    peaks.truncate(FAMILY_PEAKS.1);
    peaks.sort_unstable();
    peaks
}

fn families(model: &Model) -> (Vec<Decoy>, usize) {
    let peaks = unknown_peaks(model);
    if peaks.len() < FAMILY_PEAKS.0 {
        return (Vec::new(), 0);
    }
    let of_shift = |shift: &f64| {
        let mut moved = model.moved(&peaks, *shift);
        moved.let_classes_compete();
        moved.settle();
        let decoy = |(at, contest): (usize, &Contest)| {
            let best = contest.best()?;
            let site = moved.learned.kinds.lattice.sites.get(best.site as usize)?;
            (site.around.count >= IN_SERIES).then(|| Decoy {
                found: best.found,
                probability: moved.known().probability(at, contest, best),
                weight: 1.0,
                is_of_family: true,
            })
        };
        moved.contests.iter().enumerate().filter_map(decoy).collect::<Vec<Decoy>>()
    };
    // A family is taken or left as a whole, so one shift may hit by luck. The middle one stands for all.
    let mut trials: Vec<Vec<Decoy>> = FAMILY_SHIFTS_DA.par_iter().map(of_shift).collect();
    let taken = |decoys: &[Decoy]| decoys.iter().map(|decoy| decoy.probability).sum::<f64>();
    trials.sort_by(|a, b| taken(a).total_cmp(&taken(b)));
    (trials.swap_remove(FAMILY_SHIFTS_DA.len() / 2), peaks.len())
}
