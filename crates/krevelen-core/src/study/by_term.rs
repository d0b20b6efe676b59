//! PERMANOVA for each term of a linear model (McArdle and Anderson 2001).

use nalgebra::DMatrix;
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::Distances;
use super::linear::{Basis, LinearModel, TermTest};
use super::permanova::{PERMUTATIONS, ROUNDING};

/// Σ_ij a_ij b(order i, order j), of symmetric matrices.
fn trace_in_order(a: &DMatrix<f64>, b: &DMatrix<f64>, order: &[usize]) -> f64 {
    let count = order.len();
    let of_column = |(own, other): (&[f64], &usize)| {
        let other = &b.as_slice()[other * count..][..count];
        own.iter().zip(order).map(|(own, row)| own * other[*row]).sum::<f64>()
    };
    a.as_slice().chunks(count).zip(order).map(of_column).sum()
}

impl LinearModel {
    /// Takes each block's mean from every column.
    fn centre(&self, matrix: &mut DMatrix<f64>) {
        for mut column in matrix.column_iter_mut() {
            for block in &self.blocks {
                let mean = block.iter().map(|sample| column[*sample]).sum::<f64>() / block.len() as f64;
                block.iter().for_each(|sample| column[*sample] -= mean);
            }
        }
    }

    /// Q = X L⁻ᵀ, whose columns are orthonormal.
    fn axes(&self, basis: &Basis) -> DMatrix<f64> {
        let row = |cells: &Vec<(usize, f64)>| {
            basis.coordinates(|column| cells.iter().find(|cell| cell.0 == column).map_or(0.0, |cell| cell.1))
        };
        let rows: Vec<Vec<f64>> = self.cells.iter().map(row).collect();
        let mut axes = DMatrix::from_fn(rows.len(), rows[0].len(), |sample, axis| rows[sample][axis]);
        self.centre(&mut axes);
        axes
    }

    /// Each sample stays in its block. A `shuffle` has a stream of its own, so that the number of threads plays no part.
    fn shuffled(&self, seed: u64, shuffle: u64) -> Vec<usize> {
        let (mut random, mut order) = (ChaCha8Rng::seed_from_u64(seed), vec![0; self.cells.len()]);
        random.set_stream(shuffle);
        for block in &self.blocks {
            let mut dealt = block.clone();
            dealt.shuffle(&mut random);
            block.iter().zip(dealt).for_each(|(place, sample)| order[*place] = sample);
        }
        order
    }

    /// Tests each term on the distances between the model's samples, which are the `places` among them. With G the
    /// matrix −d²/2, centred within blocks, and H = Q Qᵀ:
    ///
    /// SS_term = trace(H_term G),  SS_left = trace G − trace(H_model G)
    ///
    /// What is shuffled is what the terms before it leave of G (Freedman and Lane 1983).
    pub fn permanova(&self, distances: &Distances, places: &[usize], seed: u64) -> Vec<TermTest> {
        let count = places.len();
        let mut products =
            DMatrix::from_fn(count, count, |a, b| -0.5 * distances.between(places[a], places[b]).powi(2));
        let total = -products.sum() / count as f64;
        for _ in 0..2 {
            self.centre(&mut products);
            products.transpose_mut();
        }
        let (whole, freedom_left) = (self.axes(&self.complete.whole), self.freedom_left());
        let of_model = &whole * whole.transpose();
        let test = |basis: &Basis| {
            let axes = self.axes(basis);
            let freedom = axes.ncols() - basis.start;
            let (before, own) = (axes.columns(0, basis.start), axes.columns(basis.start, freedom));
            let (of_term, mut residuals) = (own * own.transpose(), products.clone());
            for _ in 0..2 {
                residuals = (&residuals - before * (before.transpose() * &residuals)).transpose();
            }
            let squares = |order: &[usize]| {
                let [term, model] = [&of_term, &of_model].map(|hat| trace_in_order(hat, &residuals, order));
                (term, residuals.trace() - model)
            };
            let (explained, left) = squares(&(0..count).collect::<Vec<_>>());
            let can_test = freedom > 0 && freedom_left > 0 && left > ROUNDING * total;
            let is_as_far = |shuffle: &u64| {
                let (term, rest) = squares(&self.shuffled(seed, *shuffle));
                term * left >= explained * rest - ROUNDING * total * total
            };
            let as_far = || (0..PERMUTATIONS).into_par_iter().filter(is_as_far).count();
            TermTest {
                freedom,
                freedom_left,
                r_squared: (freedom > 0 && total > 0.0).then(|| explained / total),
                f: can_test.then(|| explained / freedom as f64 / (left / freedom_left as f64)),
                p_value: can_test.then(|| (1 + as_far()) as f64 / (1 + PERMUTATIONS) as f64),
                estimate: None,
            }
        };
        self.complete.by_term.iter().map(test).collect()
    }
}
