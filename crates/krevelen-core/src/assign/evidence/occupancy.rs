//! What neighbours' support is worth: how often a site with so much of it is occupied, and how tall its peak is.
//!
//! Both are learned from the spectrum, the empty sites included.

use rayon::prelude::*;

use super::sites::{Site, Surroundings};
use crate::assign::classes::Classes;
use crate::stats::{Regression, bin, dot, student_weight};

const SUPPORT_BINS: usize = 16;
const LEVEL_BINS: usize = 4;
const LEVEL_BIN: f64 = 0.5;
/// The default occupancy, which equals the support, counts as so many sites in each bin.
const PRIOR_SITES: f64 = 6.0;
/// Before any data a site is as tall as its neighbours, with this variance of its level, which counts as so many sites.
const LIKE_NEIGHBOURS: [f64; 5] = [0.0, 1.0, 0.0, 0.0, 0.0];
const PRIOR_VARIANCE: (f64, f64) = (0.4, 10.0);
const SPREAD_BINS: usize = 3;
const LEAST_SUPPORT: f32 = 1e-6;
/// Sites in one parallel task. It is fixed, so that the sums do not depend on the number of threads.
const BATCH: usize = 2048;

#[derive(Debug)]
pub struct Occupancy {
    /// A site's level, as a linear function of `Surroundings::features`.
    coefficients: [f64; 5],
    variances: [[f64; LEVEL_BINS]; SPREAD_BINS],
}

/// Sums over some sites.
struct Sums {
    /// The occupied sites, all sites, and their support.
    sites: [[[f64; 3]; LEVEL_BINS]; SUPPORT_BINS],
    /// The squared deviations of levels, and their number.
    squares: [[[f64; 2]; LEVEL_BINS]; SPREAD_BINS],
    levels: Regression<5>,
}

impl Surroundings {
    fn mean_level(&self) -> f64 {
        f64::from(self.level / self.support)
    }

    fn features(&self) -> [f64; 5] {
        let (mean, gaps) = (self.mean_level(), f64::from(1.0 - self.support));
        let along_series = f64::from(self.homologue_level - self.homologues * self.level / self.support)
            / (f64::from(self.homologues) + 0.05);
        [1.0, mean, gaps, gaps * mean, along_series]
    }

    /// Bins are finer where support is low, since there the odds change fastest.
    fn bins(&self) -> (usize, usize) {
        (
            bin(f64::from(self.support.sqrt()), 0.0, 1.0 / SUPPORT_BINS as f64, SUPPORT_BINS),
            bin(self.mean_level(), 0.0, LEVEL_BIN, LEVEL_BINS),
        )
    }
}

fn odds_of(support: f64) -> f64 {
    support / (1.02 - support)
}

fn spread_bin(support_bin: usize) -> usize {
    (support_bin * SPREAD_BINS / SUPPORT_BINS * support_bin / 10).min(SPREAD_BINS - 1)
}

impl Sums {
    fn new(prior_strength: f64) -> Self {
        let (sites, squares) = Default::default();
        Self { sites, squares, levels: Regression::new(LIKE_NEIGHBOURS, prior_strength) }
    }

    fn plus(mut self, other: &Self) -> Self {
        let add = |sums: &mut [f64], more: &[f64]| sums.iter_mut().zip(more).for_each(|(sum, more)| *sum += more);
        add(self.sites.as_flattened_mut().as_flattened_mut(), other.sites.as_flattened().as_flattened());
        add(self.squares.as_flattened_mut().as_flattened_mut(), other.squares.as_flattened().as_flattened());
        self.levels.merge(&other.levels);
        self
    }
}

impl Default for Occupancy {
    fn default() -> Self {
        Self { coefficients: LIKE_NEIGHBOURS, variances: [[PRIOR_VARIANCE.0; LEVEL_BINS]; SPREAD_BINS] }
    }
}

impl Occupancy {
    /// Learns from all supported sites, and gives each its odds and level.
    pub fn refit(&mut self, sites: &mut [Site], classes: &Classes) {
        let parts: Vec<Sums> = sites.par_chunks(BATCH).map(|sites| self.sum_up(sites, classes)).collect();
        let (sums, (variance, prior_count)) = (parts.iter().fold(Sums::new(3.0), Sums::plus), PRIOR_VARIANCE);
        self.coefficients = sums.levels.solve();
        self.variances = (sums.squares)
            .map(|row| row.map(|[sum, count]| ((sum + variance * prior_count) / (count + prior_count)).max(0.02)));
        let gain = |[occupied, all, supports]: [f64; 3]| {
            let support = (supports / all.max(1e-9)).max(1e-9);
            let occupancy = ((occupied + PRIOR_SITES * 0.7 * support) / (all + PRIOR_SITES)).min(0.995);
            (occupancy / (1.0 - occupancy) / odds_of(support)).min(30.0)
        };
        let gains = sums.sites.map(|row| row.map(gain));
        sites.par_iter_mut().with_min_len(BATCH).for_each(|site| {
            site.odds = 0.0;
            if site.around.support > LEAST_SUPPORT {
                let (support, level) = site.around.bins();
                let trust = classes.trust(site.class, site.own.presence.into());
                site.odds =
                    (trust * gains[support][level] * odds_of(site.around.support.min(1.0).into())).min(300.0) as f32;
                site.level = dot(&self.coefficients, &site.around.features()).max(0.0) as f32;
                site.level_variance = self.variances[spread_bin(support)][level] as f32;
            }
        });
    }

    fn sum_up(&self, sites: &[Site], classes: &Classes) -> Sums {
        let mut sums = Sums::new(0.0);
        for site in sites.iter().filter(|site| site.around.support > LEAST_SUPPORT) {
            let (presence, (support, level)) = (f64::from(site.own.presence.min(1.0)), site.around.bins());
            let (trust, [occupied, all, supports]) =
                (classes.trust(site.class, presence), &mut sums.sites[support][level]);
            *occupied += presence - f64::from(site.own.lone).min(presence) * 0.5;
            (*all, *supports) = (*all + trust, *supports + trust * f64::from(site.around.support));
            if presence > 0.3 {
                let (features, seen) = (site.around.features(), f64::from(site.own.level / site.own.presence));
                let squared = (seen - dot(&self.coefficients, &features)).powi(2);
                let weight = presence * student_weight(squared / self.variances[spread_bin(support)][level]);
                sums.levels.add(features, seen, weight);
                let [sum, count] = &mut sums.squares[spread_bin(support)][level];
                (*sum, *count) = (*sum + weight * squared, *count + presence);
            }
        }
        sums
    }
}
