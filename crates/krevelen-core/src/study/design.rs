//! Which samples are compared with which, and the ways in which their groups could have been dealt.

use std::collections::BTreeMap;

use nalgebra::{DMatrix, DVector};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

/// A test gives no p-value if even the clearest result would have one above this. Two triplicates just reach it.
pub const WEAKEST_TEST: f64 = 0.1 + 1e-9;

/// Samples in groups and blocks. Groups are compared within blocks, and a study without pairs is one block.
#[derive(Debug, Clone)]
pub struct Design {
    /// The samples, block by block.
    pub(super) samples: Vec<usize>,
    /// The group of each.
    pub(super) labels: Vec<usize>,
    /// Each block's stretch of `samples`.
    pub(super) blocks: Vec<std::ops::Range<usize>>,
    /// For each group, its number of samples in each block.
    counts: Vec<Vec<usize>>,
}

/// The groups' part of a linear model that has a term for blocks first.
pub(super) struct GroupTerm {
    /// C⁺, the pseudo-inverse of C = diag(n_g) − Σ_b n_b n_bᵀ / N_b, where n_b counts block b's samples by group.
    pub inverse: DMatrix<f64>,
    /// The degrees of freedom of the groups, and those that are left.
    pub freedom: (f64, f64),
}

impl Design {
    /// Groups of independent samples.
    pub fn unpaired(groups: &[Vec<usize>]) -> Self {
        Self::blocked(groups, |_| Some(0))
    }

    /// Groups within blocks. A sample without a block is left out, and so is a block that holds only one group.
    pub fn blocked(groups: &[Vec<usize>], block_of: impl Fn(usize) -> Option<usize>) -> Self {
        let mut blocks: BTreeMap<usize, Vec<(usize, usize)>> = BTreeMap::new();
        for (group, samples) in groups.iter().enumerate() {
            for (sample, block) in samples.iter().filter_map(|sample| Some((*sample, block_of(*sample)?))) {
                blocks.entry(block).or_default().push((sample, group));
            }
        }
        blocks.retain(|_, members| members.iter().any(|member| member.1 != members[0].1));
        let mut present: Vec<usize> = blocks.values().flatten().map(|member| member.1).collect();
        present.sort_unstable();
        present.dedup();
        let counts = vec![vec![0; blocks.len()]; present.len()];
        let mut design = Self { samples: Vec::new(), labels: Vec::new(), blocks: Vec::new(), counts };
        for (block, members) in blocks.into_values().enumerate() {
            design.blocks.push(design.samples.len()..design.samples.len() + members.len());
            for (sample, group) in members {
                let label = present.partition_point(|other| *other < group);
                design.samples.push(sample);
                design.labels.push(label);
                design.counts[label][block] += 1;
            }
        }
        design
    }

    /// The number of samples in each group.
    pub(super) fn sizes(&self) -> Vec<usize> {
        self.counts.iter().map(|counts| counts.iter().sum()).collect()
    }

    /// The earlier groups that have as many samples as this one in every block. Swapping their names changes nothing.
    fn twins(&self, group: usize) -> Vec<usize> {
        (0..group).filter(|earlier| self.counts[*earlier] == self.counts[group]).collect()
    }

    /// The number of ways to split the samples into such groups, each sample staying in its block.
    pub(super) fn splits(&self) -> f64 {
        let ln_factorial = |count: usize| (2..=count).map(|factor| (factor as f64).ln()).sum::<f64>();
        let orders: f64 = self.blocks.iter().map(|block| ln_factorial(block.len())).sum();
        let within_groups: f64 = self.counts.iter().flatten().copied().map(ln_factorial).sum();
        let swaps: f64 = (0..self.counts.len()).map(|group| (1.0 + self.twins(group).len() as f64).ln()).sum();
        (orders - within_groups - swaps).exp().round()
    }

    /// Each of those splits, as the group of each sample.
    pub(super) fn every_split(&self) -> Vec<Vec<usize>> {
        let mut splits = vec![Vec::new()];
        for (block, stretch) in self.blocks.iter().enumerate() {
            let deal = |labels: &Vec<usize>, group: usize| {
                let dealt = labels[stretch.start..].iter().filter(|label| **label == group).count();
                let has_empty_twin = self.twins(group).iter().any(|twin| !labels.contains(twin));
                (dealt < self.counts[group][block] && !has_empty_twin).then(|| [&labels[..], &[group]].concat())
            };
            for _ in stretch.clone() {
                let groups = 0..self.counts.len();
                splits =
                    splits.iter().flat_map(|labels| groups.clone().filter_map(|group| deal(labels, group))).collect();
            }
        }
        splits
    }

    /// A random split. Each `shuffle` has a stream of its own, so that the number of threads plays no part.
    pub(super) fn shuffled(&self, seed: u64, shuffle: u64) -> Vec<usize> {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        random.set_stream(shuffle);
        let mut order: Vec<usize> = (0..self.samples.len()).collect();
        self.blocks.iter().for_each(|block| order[block.clone()].shuffle(&mut random));
        let mut labels = vec![0; order.len()];
        order.iter().zip(&self.labels).for_each(|(place, label)| labels[*place] = *label);
        labels
    }

    /// Takes each block's mean from its values.
    pub(super) fn centre(&self, values: &mut [f64]) {
        for block in &self.blocks {
            let mean = values[block.clone()].iter().sum::<f64>() / block.len() as f64;
            values[block.clone()].iter_mut().for_each(|value| *value -= mean);
        }
    }

    /// `None` if no block holds two groups.
    pub(super) fn group_term(&self) -> Option<GroupTerm> {
        let groups = Some(self.counts.len()).filter(|groups| *groups >= 2)?;
        let sizes = DVector::from_iterator(groups, self.sizes().into_iter().map(|size| size as f64));
        let mut information = DMatrix::from_diagonal(&sizes);
        for (block, stretch) in self.blocks.iter().enumerate() {
            let counts = DVector::from_fn(groups, |group, _| self.counts[group][block] as f64);
            information -= &counts * counts.transpose() / stretch.len() as f64;
        }
        let mut eigen = information.symmetric_eigen();
        eigen.eigenvalues.apply(|value| *value = if *value > 1e-8 { 1.0 / *value } else { 0.0 });
        let rank = eigen.eigenvalues.iter().filter(|value| **value > 0.0).count();
        let left = self.samples.len() - self.blocks.len() - rank;
        Some(GroupTerm { inverse: eigen.recompose(), freedom: (rank as f64, left as f64) })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn splits_are_counted_and_listed_alike() {
        let (first, second) = (vec![0, 2, 4, 6], vec![1, 3, 5, 7]);
        for (design, splits) in [
            // 2⁴ / 2, and the same with a sample that has no partner.
            (Design::blocked(&[first.clone(), second.clone()], |sample| Some(sample / 2)), 8),
            (Design::blocked(&[vec![0, 2, 4, 6, 8], second.clone()], |sample| Some(sample / 2)), 8),
            // (4! / 2! 2!)² / 2, and 8! / 4! 4! / 2.
            (Design::blocked(&[first.clone(), second.clone()], |sample| Some(sample / 4)), 18),
            (Design::unpaired(&[first, second]), 35),
            // 3 × 2: the groups differ in the first block, and so are no twins.
            (Design::blocked(&[vec![0, 1, 3], vec![2, 4]], |sample| Some(sample / 3)), 6),
        ] {
            assert_eq!((design.splits(), design.every_split().len()), (splits as f64, splits));
        }
    }
}
