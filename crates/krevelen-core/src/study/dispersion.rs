//! Whether groups differ in spread (Anderson 2006), which PERMANOVA can mistake for a difference in composition.

use nalgebra::DVector;
use serde::{Deserialize, Serialize};

use super::Distances;
use super::design::Design;
use super::significance::{LEAST_REPLICATES, f_test};

/// Whether some groups are more spread out than others (Anderson 2006).
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Dispersion {
    /// F of the analysis of variance of the samples' distances to their groups' centroids, with a term for pairs.
    pub f: Option<f64>,
    /// Its p-value, which allows for the centroid that a group's distances share.
    pub p_value: Option<f64>,
    /// Why there is no p-value.
    pub missing: Option<String>,
}

/// Each sample's distance to the centroid of its group of n, scaled so that small groups do not seem tighter:
///
/// z_i² = n / (n − 1) × (mean_j d_ij² − ½ mean_jk d_jk²)
pub fn distances_to_centroid(distances: &Distances, group: &[usize]) -> Vec<f64> {
    let count = group.len() as f64;
    let mean_square =
        |one: &usize| group.iter().map(|other| distances.between(*one, *other).powi(2)).sum::<f64>() / count;
    let means: Vec<f64> = group.iter().map(mean_square).collect();
    let half = means.iter().sum::<f64>() / count / 2.0;
    means.iter().map(|mean| (count / (count - 1.0) * (mean - half).max(0.0)).sqrt()).collect()
}

/// The mean of F where no group is more spread out. Distances to one centroid correlate by ρ = 1 / (n − 1)², so
///
/// E[MS_between] = Σ (1 − n / N) (1 + (n − 1) ρ) / (groups − 1),  E[MS_within] = Σ (n − 1) (1 − ρ) / (N − groups)
///
/// and their ratio is (n − 1) / (n − 2) for groups of one size: 2 for triplicates.
fn inflation(sizes: &[usize]) -> f64 {
    let (all, groups) = (sizes.iter().sum::<usize>() as f64, sizes.len() as f64);
    let (mut between, mut within) = (0.0, 0.0);
    for size in sizes.iter().map(|size| *size as f64) {
        let correlation = (size - 1.0).powi(-2);
        between += (1.0 - size / all) * (1.0 + (size - 1.0) * correlation) / (groups - 1.0);
        within += (size - 1.0) * (1.0 - correlation) / (all - groups);
    }
    between / within
}

/// Tests the spread of a design's groups.
pub fn dispersion(distances: &Distances, design: &Design) -> Dispersion {
    let none = |why: &str| Dispersion { f: None, p_value: None, missing: Some(why.into()) };
    let sizes = design.sizes();
    let Some(term) = design.group_term().filter(|_| sizes.iter().all(|size| *size >= LEAST_REPLICATES)) else {
        return none("it needs three samples in each group");
    };
    let places = |group: usize| (0..design.labels.len()).filter(move |place| design.labels[*place] == group);
    let mut spreads = vec![0.0; design.samples.len()];
    for group in 0..sizes.len() {
        let samples: Vec<usize> = places(group).map(|place| design.samples[place]).collect();
        places(group).zip(distances_to_centroid(distances, &samples)).for_each(|(place, own)| spreads[place] = own);
    }
    let squares = |values: &[f64]| values.iter().map(|value| value * value).sum::<f64>();
    let size = squares(&spreads);
    design.centre(&mut spreads);
    let sums = DVector::from_fn(sizes.len(), |group, _| places(group).map(|place| spreads[place]).sum::<f64>());
    let between = sums.dot(&(&term.inverse * &sums)).max(0.0);
    let left = squares(&spreads) - between;
    if left <= 1e-12 * size || term.freedom.1 == 0.0 {
        return none("the distances to the centroids do not vary");
    }
    let f = (between / term.freedom.0) / (left / term.freedom.1);
    Dispersion { f: Some(f), p_value: f_test(f / inflation(&sizes), term.freedom), missing: None }
}
