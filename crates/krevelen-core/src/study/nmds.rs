//! Non-metric multidimensional scaling in two dimensions (Kruskal 1964), by majorisation.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::{Distances, Ordination};

/// With fewer samples, a plane can hold almost any order of their distances.
const LEAST_SAMPLES: usize = 6;
/// Stress has local minima, so random starts are tried beside the principal coordinates: this many at most, and no
/// more than have so many pairs of samples between them.
const RANDOM_STARTS: usize = 40;
const PAIRS_IN_ALL_STARTS: usize = 200_000;
const MOST_ROUNDS: usize = 500;
/// A search ends once a round lowers the stress by less than this.
const SETTLED: f64 = 1e-7;

type Point = [f64; 2];

/// Samples in a plane, whose distances follow the order of the measured ones as well as they can.
#[derive(Debug, Clone, PartialEq)]
pub struct Nmds {
    /// Each sample's place. The first axis is the longer, and the scale is that of the measured distances.
    pub points: Vec<Point>,
    /// Kruskal's stress 1: √(Σ (d − d̂)² / Σ d²), where d̂ is the monotone regression of d on the measured distance.
    pub stress: f64,
}

#[derive(Clone, Copy)]
struct Pair {
    samples: [u32; 2],
    measured: f64,
    drawn: f64,
}

/// The nearest rising sequence, by pooling adjacent violators.
fn monotone(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut pools: Vec<(f64, usize)> = Vec::new();
    for value in values {
        let (mut sum, mut count) = (value, 1);
        while let Some(last) = pools.pop_if(|last| last.0 * count as f64 > sum * last.1 as f64) {
            sum += last.0;
            count += last.1;
        }
        pools.push((sum, count));
    }
    pools.into_iter().flat_map(|(sum, count)| std::iter::repeat_n(sum / count as f64, count)).collect()
}

/// Sets the drawn distances, and returns their d̂ and the stress. Equal measured distances may be drawn in any order.
fn regress(points: &[Point], pairs: &mut [Pair]) -> (Vec<f64>, f64) {
    for pair in pairs.iter_mut() {
        let [a, b] = pair.samples.map(|sample| points[sample as usize]);
        pair.drawn = ((a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2)).sqrt();
    }
    for equal in pairs.chunk_by_mut(|a, b| a.measured == b.measured) {
        equal.sort_by(|a, b| a.drawn.total_cmp(&b.drawn));
    }
    let fitted = monotone(pairs.iter().map(|pair| pair.drawn));
    let misfit: f64 = pairs.iter().zip(&fitted).map(|(pair, fitted)| (pair.drawn - fitted).powi(2)).sum();
    (fitted, (misfit / pairs.iter().map(|pair| pair.drawn.powi(2)).sum::<f64>()).sqrt())
}

/// Repeats the Guttman transform, x_i ← Σ_j d̂_ij / d_ij (x_i − x_j) / n, with d̂ scaled to the measured distances.
fn descend(mut points: Vec<Point>, mut pairs: Vec<Pair>) -> Nmds {
    let size: f64 = pairs.iter().map(|pair| pair.measured.powi(2)).sum();
    let (mut fitted, mut stress) = regress(&points, &mut pairs);
    for _ in 0..MOST_ROUNDS {
        let scale = (size / fitted.iter().map(|fitted| fitted * fitted).sum::<f64>()).sqrt() / points.len() as f64;
        let mut moved = vec![[0.0; 2]; points.len()];
        for (pair, fitted) in pairs.iter().zip(&fitted).filter(|(pair, _)| pair.drawn > 0.0) {
            let [a, b] = pair.samples.map(|sample| sample as usize);
            for axis in 0..2 {
                let push = scale * fitted / pair.drawn * (points[a][axis] - points[b][axis]);
                moved[a][axis] += push;
                moved[b][axis] -= push;
            }
        }
        let before = stress;
        points = moved;
        (fitted, stress) = regress(&points, &mut pairs);
        if before - stress < SETTLED {
            break;
        }
    }
    Nmds { points, stress }
}

/// Turns centred points to their principal axes, on each of which the largest in size is positive.
fn turn(points: &mut [Point]) {
    let moment = |a: usize, b: usize| points.iter().map(|point| point[a] * point[b]).sum::<f64>();
    let (sin, cos) = (0.5 * (2.0 * moment(0, 1)).atan2(moment(0, 0) - moment(1, 1))).sin_cos();
    points.iter_mut().for_each(|point| *point = [cos * point[0] + sin * point[1], cos * point[1] - sin * point[0]]);
    for axis in 0..2 {
        let largest = points.iter().map(|point| point[axis]).max_by(|a, b| a.abs().total_cmp(&b.abs()));
        points.iter_mut().for_each(|point| point[axis] *= largest.map_or(1.0, f64::signum));
    }
}

/// The best of the searches from the principal `axes` and from random starts. `None` for too few samples.
pub fn nmds(distances: &Distances, axes: &[Ordination], seed: u64) -> Option<Nmds> {
    let count = Some(distances.samples()).filter(|count| *count >= LEAST_SAMPLES && !axes.is_empty())?;
    let pair =
        |a: usize, b: usize| Pair { samples: [a as u32, b as u32], measured: distances.between(a, b), drawn: 0.0 };
    let mut pairs: Vec<Pair> = (0..count).flat_map(|a| (0..a).map(move |b| pair(a, b))).collect();
    pairs.sort_by(|a, b| a.measured.total_cmp(&b.measured));
    let principal = |sample: usize| [0, 1].map(|axis| axes.get(axis).map_or(0.0, |axis| axis.coordinates[sample]));
    let mut starts: Vec<Vec<Point>> = vec![(0..count).map(principal).collect()];
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    for _ in 0..RANDOM_STARTS.min(PAIRS_IN_ALL_STARTS / pairs.len()) {
        starts.push((0..count).map(|_| [(); 2].map(|()| random.random_range(-1.0..1.0))).collect());
    }
    let found: Vec<Nmds> = starts.into_par_iter().map(|start| descend(start, pairs.clone())).collect();
    // Among solutions that fit equally well, the one from the principal coordinates distorts the distances least.
    let is_better = |other: &Nmds, best: &Nmds| other.stress < best.stress - 1e-4;
    let finite = found.into_iter().filter(|found| found.stress.is_finite());
    let mut best = finite.reduce(|best, other| if is_better(&other, &best) { other } else { best })?;
    turn(&mut best.points);
    Some(best)
}

#[cfg(test)]
mod tests {
    #[test]
    fn violators_are_pooled() {
        assert_eq!(super::monotone([1.0, 4.0, 3.0, 2.0, 5.0].into_iter()), [1.0, 3.0, 3.0, 3.0, 5.0]);
    }
}
