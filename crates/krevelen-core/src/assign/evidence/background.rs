//! The densities of what no searched formula explains: noise, artefacts and unknown compounds.
//!
//! Noise lies evenly over the mass defects and near the detection limit. Unknown compounds lie where the other
//! real peaks do.

use super::classes::{LEVEL_BIN, LEVEL_BINS, normalise};
use crate::assign::contest::Contest;
use crate::spectrum::{Cleaned, Lobes, Signal, spike_densities};
use crate::stats::bin;

const MZ_BIN_DA: f64 = 25.0;
const MZ_BINS: usize = 100;
const DEFECT_BINS: usize = 50;
/// Noise falls off so fast with height that it needs finer bins than compounds do.
const NOISE_LEVEL_BIN: f64 = 0.1;
const NOISE_LEVEL_BINS: usize = 100;
/// Some compounds are always outside the search, however well it fits.
const LEAST_UNKNOWN_SHARE: f64 = 0.002;

#[derive(Debug)]
pub struct Background {
    pub lobes: Lobes,
    pub spikes: Vec<f64>,
    /// Per Da, by m/z.
    noise: [f64; MZ_BINS],
    noise_levels: [f64; NOISE_LEVEL_BINS],
    /// Per Da, by m/z and mass defect.
    unknown: Vec<[f64; DEFECT_BINS]>,
    unknown_levels: [f64; LEVEL_BINS],
}

/// The probabilities of one peak.
struct Shares {
    noise: f64,
    unknown: f64,
    real: f64,
}

fn mz_bin(signal: &Signal) -> usize {
    bin(signal.mz, 0.0, MZ_BIN_DA, MZ_BINS)
}

fn defect_bin(signal: &Signal) -> usize {
    (signal.mz * DEFECT_BINS as f64) as u32 as usize % DEFECT_BINS
}

/// A bin averaged with its neighbours.
fn smoothed(counts: impl Fn(usize) -> f64, at: usize, bins: usize) -> f64 {
    0.5 * counts(at) + 0.25 * (counts(at.saturating_sub(1)) + counts((at + 1).min(bins - 1)))
}

impl Background {
    pub fn new(cleaned: &Cleaned) -> Self {
        let mut background = Self {
            lobes: Lobes::of(cleaned),
            spikes: spike_densities(cleaned),
            noise: [0.0; MZ_BINS],
            noise_levels: [0.0; NOISE_LEVEL_BINS],
            unknown: Vec::new(),
            unknown_levels: [0.0; LEVEL_BINS],
        };
        background.fit(cleaned, |at| {
            let noise = 0.5 * (-4.0 * cleaned.signals[at].level).exp();
            Shares { noise, unknown: 0.2 * (1.0 - noise), real: 1.0 - noise }
        });
        background
    }

    /// Per Da and unit of level.
    pub fn noise(&self, signal: &Signal) -> f64 {
        self.noise[mz_bin(signal)] * self.noise_levels[bin(signal.level, 0.0, NOISE_LEVEL_BIN, NOISE_LEVEL_BINS)]
    }

    /// Per Da and unit of level.
    pub fn unknown(&self, signal: &Signal, level: f64) -> f64 {
        self.unknown[mz_bin(signal)][defect_bin(signal)] * self.unknown_level(level)
    }

    /// The density of the unknown compounds' levels.
    pub fn unknown_level(&self, level: f64) -> f64 {
        self.unknown_levels[bin(level, 0.0, LEVEL_BIN, LEVEL_BINS)]
    }

    pub fn refit(&mut self, cleaned: &Cleaned, contests: &[Contest]) {
        self.lobes.refit(cleaned, |at| contests[at].lobe / contests[at].total);
        self.fit(cleaned, |at| {
            let Contest { noise, lobe, spike, total, unknown, .. } = contests[at];
            Shares {
                noise: noise / total,
                unknown: unknown.probability,
                real: (1.0 - (noise + lobe + spike) / total).max(0.0),
            }
        });
    }

    fn fit(&mut self, cleaned: &Cleaned, shares: impl Fn(usize) -> Shares) {
        let (mut noise, mut unknown, mut real) = ([0.0; MZ_BINS], [0.0; MZ_BINS], [0.0; MZ_BINS]);
        let mut places = vec![[0.0; DEFECT_BINS]; cleaned.signals.last().map_or(0, mz_bin) + 1];
        // Before the data: mostly a steep fall from the limit, and a few lone spikes of any height.
        let fall = |level: f64, scale: f64| (-level / scale).exp() / scale;
        let level_of = |at: usize| at as f64 * NOISE_LEVEL_BIN;
        self.noise_levels = std::array::from_fn(|at| {
            NOISE_LEVEL_BIN * (20.0 * fall(level_of(at), 0.25) + 2.0 * fall(level_of(at), 2.0))
        });
        self.unknown_levels = std::array::from_fn(|at| LEVEL_BIN * 20.0 * fall(at as f64 * LEVEL_BIN, 1.5));
        for (at, signal) in cleaned.signals.iter().enumerate() {
            let (shares, mz) = (shares(at), mz_bin(signal));
            (noise[mz], unknown[mz], real[mz]) =
                (noise[mz] + shares.noise, unknown[mz] + shares.unknown, real[mz] + shares.real);
            places[mz][defect_bin(signal)] += shares.real;
            self.noise_levels[bin(signal.level, 0.0, NOISE_LEVEL_BIN, NOISE_LEVEL_BINS)] += shares.noise;
            self.unknown_levels[bin(signal.level, 0.0, LEVEL_BIN, LEVEL_BINS)] += shares.unknown;
        }
        normalise(&mut self.noise_levels, NOISE_LEVEL_BIN);
        normalise(&mut self.unknown_levels, LEVEL_BIN);
        self.noise = std::array::from_fn(|at| (smoothed(|at| noise[at], at, MZ_BINS) + 0.2) / MZ_BIN_DA);

        let row = |mz: usize| {
            let share = (smoothed(|at| unknown[at], mz, MZ_BINS) + 0.5) / (smoothed(|at| real[at], mz, MZ_BINS) + 1.0);
            let along = |defect: usize| smoothed(|at| places[at][defect % DEFECT_BINS], mz, places.len());
            let count =
                |defect: usize| 0.5 * along(defect) + 0.25 * (along(defect + 1) + along(defect + DEFECT_BINS - 1));
            std::array::from_fn(|defect| {
                share.max(LEAST_UNKNOWN_SHARE) * (count(defect) + 0.02) * DEFECT_BINS as f64 / MZ_BIN_DA
            })
        };
        self.unknown = (0..places.len()).map(row).collect();
    }
}
