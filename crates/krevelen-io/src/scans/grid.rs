//! Whether points are a profile or centroids.

use super::Shape;

/// Two steps of a grid are the same within this share.
const SAME_STEP: f64 = 0.02;
/// A grid whose m/z are rounded has two steps that take turns, so a step is sought among so many before it.
const EARLIER_STEPS: usize = 3;
/// In a grid, at least this share of the steps repeat an earlier one.
const REPEATING_SHARE: f64 = 0.6;
/// So many of the tallest maxima show whether peaks have flanks.
const TALLEST: usize = 15;
/// With a point or more in each half width, both neighbours of a maximum together reach this share of its height.
const FLANKS: f64 = 0.6;

/// Whether (m/z, height) points, in their file's order, are a profile. Centroids that were picked down to the noise
/// are evenly spaced too, but their steps never repeat and their tall peaks have no flanks. A file that says
/// "centroids" is believed unless every sign is against it.
pub(crate) fn is_profile(points: &[(f64, f64)], declared: Shape) -> bool {
    if !krevelen_core::spectrum::is_profile(points.iter().map(|point| point.0), declared == Shape::Profile) {
        return false;
    }
    match declared {
        Shape::Centroids => has_repeating_steps(points) && has_flanks(points),
        Shape::Profile | Shape::Unstated => has_repeating_steps(points) || has_flanks(points),
    }
}

fn has_repeating_steps(points: &[(f64, f64)]) -> bool {
    let repeats = |stretch: &&[(f64, f64)]| {
        let step = |at: usize| stretch[at + 1].0 - stretch[at].0;
        let last = step(EARLIER_STEPS);
        (0..EARLIER_STEPS).any(|at| (step(at) - last).abs() <= SAME_STEP * last.abs())
    };
    let stretches = points.windows(EARLIER_STEPS + 2);
    stretches.clone().filter(repeats).count() as f64 >= REPEATING_SHARE * stretches.len() as f64
}

fn has_flanks(points: &[(f64, f64)]) -> bool {
    let is_maximum = |three: &&[(f64, f64)]| three[1].1 > three[0].1 && three[1].1 >= three[2].1;
    let mut maxima: Vec<&[(f64, f64)]> = points.windows(3).filter(is_maximum).collect();
    maxima.sort_by(|a, b| b[1].1.total_cmp(&a[1].1));
    maxima.truncate(TALLEST);
    // By height, so that one true peak outweighs the maxima of the noise.
    let tops: f64 = maxima.iter().map(|three| three[1].1).sum();
    let flanks: f64 = maxima.iter().map(|three| three[0].1 + three[2].1).sum();
    flanks > FLANKS * tops
}
