//! Principal coordinates (Gower 1966), and principal components.

use nalgebra::DMatrix;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::Distances;

const AXES: usize = 3;
/// The leading axes are found by iterating a subspace of this size, which is exact for so few samples and, unlike a
/// full decomposition, quick for thousands.
const SUBSPACE: usize = 32;
const ROUNDS: usize = 60;

/// One axis of an ordination.
#[derive(Debug, Clone, PartialEq)]
pub struct Ordination {
    /// Each sample's place on it. The largest in size is positive.
    pub coordinates: Vec<f64>,
    /// Its eigenvalue over the sum of all, negative ones included.
    pub share: f64,
}

/// The first axes, of which there are up to three.
pub fn ordinate(distances: &Distances) -> Vec<Ordination> {
    let count = distances.samples();
    if count < 2 {
        return Vec::new();
    }
    let halves = DMatrix::from_fn(count, count, |a, b| -0.5 * distances.between(a, b).powi(2));
    let (means, mean) = (halves.column_mean(), halves.mean());
    let centred = DMatrix::from_fn(count, count, |a, b| halves[(a, b)] - means[a] - means[b] + mean);
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let mut basis = DMatrix::from_fn(count, count.min(SUBSPACE), |_, _| random.random_range(-1.0..1.0)).qr().q();
    for _ in (0..ROUNDS).filter(|_| count > SUBSPACE) {
        basis = (&centred * basis).qr().q();
    }
    let small = (basis.transpose() * &centred * &basis).symmetric_eigen();
    let mut order: Vec<usize> =
        (0..basis.ncols()).filter(|axis| small.eigenvalues[*axis] > 1e-9 * centred.trace().max(1e-9)).collect();
    order.sort_by(|a, b| small.eigenvalues[*b].total_cmp(&small.eigenvalues[*a]));
    let axis = |axis: usize| {
        let (vector, value) = (&basis * small.eigenvectors.column(axis), small.eigenvalues[axis]);
        let scale = value.sqrt() * vector[vector.iamax()].signum();
        Ordination { coordinates: vector.iter().map(|place| place * scale).collect(), share: value / centred.trace() }
    };
    order.into_iter().take(AXES).map(axis).collect()
}

/// The first principal components of samples that are centred and not scaled, each with the loading of every formula.
///
/// The scores t are the principal coordinates of the Euclidean distances, and the loadings are Xᵀ t / tᵀ t.
pub fn principal_components(samples: &[&[f64]]) -> Vec<(Ordination, Vec<f64>)> {
    let with_loadings = |axis: Ordination| {
        let squares: f64 = axis.coordinates.iter().map(|score| score * score).sum();
        let mut loadings = vec![0.0; samples[0].len()];
        // The scores add up to 0, so X needs no centring.
        for (sample, score) in samples.iter().zip(&axis.coordinates) {
            loadings.iter_mut().zip(*sample).for_each(|(loading, height)| *loading += height * score / squares);
        }
        (axis, loadings)
    };
    ordinate(&Distances::euclidean(samples)).into_iter().map(with_loadings).collect()
}
