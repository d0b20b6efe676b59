//! A check of the error rate that does not rest on the learned background.
//!
//! Unexplained peaks are moved at random, each with its isotopologues, and weighed again. Any formula that one then
//! gets is wrong, so their rate of success tells how many peaks without a true formula were accepted. A fixed shift
//! would not do: it lands whole series on other series.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::candidates;
use super::contest::Contest;
use super::evidence::isotopologues::Replies;
use super::model::Model;
use super::outcome::ErrorRate;

/// Enough to see a success rate of a few in a thousand.
const DECOYS: usize = 2000;
/// A decoy lies so many search windows from its peak: clear of its formulae, yet among like masses.
const LEAST_WINDOWS: f64 = 2.0;
const SPREAD_DA: f64 = 0.02;

/// Both estimates, given the probabilities of the accepted formulae in falling order.
pub(super) fn check(model: &Model, accepted: &[f64]) -> Option<ErrorRate> {
    let (&bar, calls) = (accepted.last()?, accepted.len() as f64);
    let unexplained: f64 = model.contests.iter().map(Contest::unexplained).sum();
    let tries = DECOYS.min(20 * model.contests.len());
    // Peaks are drawn at even steps through their summed probability of being unexplained.
    let (mut random, mut drawn, mut sum) = (ChaCha8Rng::seed_from_u64(1), Vec::new(), 0.0);
    for (at, contest) in model.contests.iter().enumerate() {
        sum += contest.unexplained();
        while (drawn.len() as f64 + 0.5) * unexplained < sum * tries as f64 {
            drawn.push((at, random.random_range(-1.0..1.0)));
        }
    }
    let replies =
        Replies { claims: &model.claims, own_weights: model.contests.iter().map(Contest::own_weight).collect() };
    let passed = drawn.par_iter().filter(|(at, draw)| best_probability(model, *at, *draw, &replies) >= bar).count();

    let per_decoy = unexplained / drawn.len().max(1) as f64 / calls;
    let expected = accepted.iter().map(|probability| 1.0 - probability).sum::<f64>() / calls;
    // The decoys disagree if, less twice their counting error, they still show double the model's rate and matter.
    let at_least = (passed as f64 - 2.0 * (passed as f64).sqrt()) * per_decoy;
    let agree = at_least <= (2.0 * expected).max(model.known.options.fdr);
    Some(ErrorRate {
        model: expected,
        decoys: (passed as f64 * per_decoy).min(1.0),
        decoys_tried: drawn.len(),
        decoys_accepted: passed,
        agree,
    })
}

/// The probability of the best formula for a peak that is moved by `draw`, from −1 to 1.
fn best_probability(model: &Model, at: usize, draw: f64, replies: &Replies) -> f64 {
    let (known, real) = (&model.known, &model.contests[at]);
    let window = candidates::window(&known.cleaned.signals[at], known.positions[at], known.options.ppm);
    let shift = draw.signum() * LEAST_WINDOWS * window + draw * SPREAD_DA;
    let mut rivals = candidates::near(&known.search, known.positions[at].mz + shift, window, &known.options);
    rivals.retain_mut(|candidate| {
        candidate.site = known.lattice.site_of(&candidate.found);
        candidate.found.mz -= shift;
        // Where a real peak is the formula already, a stray one would have merged with it.
        let taken = known.lattice.sites.get(candidate.site as usize).is_some_and(|site| site.own.presence > 0.5);
        !taken && known.classes.label(candidate, &known.search)
    });
    let mut decoy = Contest { candidates: rivals, isotopologue: real.isotopologue, ..Contest::default() };
    known.weigh_peak(at, &mut decoy, real.remainder, 1.0);
    known.weigh_isotopologues(at, &mut decoy, replies);
    decoy.best().map_or(0.0, |best| known.probability(best))
}
