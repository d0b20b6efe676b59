//! The densities of what no searched formula explains: noise, artefacts and unknown compounds.
//!
//! Noise lies evenly over the mass defects and near the detection limit. Unknown compounds lie where the other
//! real peaks do.

use super::lone::{LEVEL_BIN, LEVEL_BINS};
use crate::assign::contest::Contest;
use crate::spectrum::{Cleaned, Lobes, Signal, spike_densities};
use crate::stats::{bin, normalise};

const MZ_BIN_DA: f64 = 25.0;
const MZ_BINS: usize = 100;
const DEFECT_BINS: usize = 50;
/// Noise falls off so fast with height that it needs finer bins than compounds do.
const NOISE_LEVEL_BIN: f64 = 0.1;
const NOISE_LEVEL_BINS: usize = 100;
/// Some compounds are always outside the search, however well it fits.
const LEAST_UNKNOWN_SHARE: f64 = 0.002;
/// Where no other real peak lies, a bin of mass defect holds so many: one, spread over the 0.3 Da where ions are.
const LEAST_IN_BIN: f64 = 0.07;

#[derive(Debug)]
pub struct Background {
    pub lobes: Lobes,
    pub spikes: Vec<f64>,
    /// Per Da, by m/z.
    noise: [f64; MZ_BINS],
    noise_levels: [f64; NOISE_LEVEL_BINS],
    /// Per Da, at each signal.
    unknown: Vec<f64>,
    unknown_levels: [f64; LEVEL_BINS],
}

/// The probabilities of one peak.
struct Shares {
    noise: f64,
    unknown: f64,
    real: f64,
}

/// For each labelled molecule that is recognised, so many are not, as their parent is unknown or their peak is shared.
const UNSEEN_LABELS: f64 = 0.5;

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
    pub fn unknown(&self, at: usize, level: f64) -> f64 {
        self.unknown[at] * self.unknown_level(level)
    }

    /// The density of the unknown compounds' levels.
    pub fn unknown_level(&self, level: f64) -> f64 {
        self.unknown_levels[bin(level, 0.0, LEVEL_BIN, LEVEL_BINS)]
    }

    pub fn refit(&mut self, cleaned: &Cleaned, contests: &[Contest]) {
        self.lobes.refit(cleaned, |at| contests[at].lobe / contests[at].total);
        self.fit(cleaned, |at| {
            let Contest { noise, lobe, spike, labelled, total, unknown, .. } = contests[at];
            Shares {
                noise: noise / total,
                unknown: unknown.probability + UNSEEN_LABELS * labelled / total,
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
        let shares: Vec<Shares> = (0..cleaned.signals.len()).map(shares).collect();
        for (signal, shares) in cleaned.signals.iter().zip(&shares) {
            let mz = mz_bin(signal);
            (noise[mz], unknown[mz], real[mz]) =
                (noise[mz] + shares.noise, unknown[mz] + shares.unknown, real[mz] + shares.real);
            places[mz][defect_bin(signal)] += shares.real;
            self.noise_levels[bin(signal.level, 0.0, NOISE_LEVEL_BIN, NOISE_LEVEL_BINS)] += shares.noise;
            self.unknown_levels[bin(signal.level, 0.0, LEVEL_BIN, LEVEL_BINS)] += shares.unknown;
        }
        normalise(&mut self.noise_levels, NOISE_LEVEL_BIN);
        normalise(&mut self.unknown_levels, LEVEL_BIN);
        self.noise = std::array::from_fn(|at| (smoothed(|at| noise[at], at, MZ_BINS) + 0.2) / MZ_BIN_DA);

        let along = |mz: usize, defect: usize| smoothed(|at| places[at][defect % DEFECT_BINS], mz, places.len());
        let row = |mz: usize| -> [f64; DEFECT_BINS] {
            std::array::from_fn(|at| 0.5 * along(mz, at) + 0.25 * (along(mz, at + 1) + along(mz, at + DEFECT_BINS - 1)))
        };
        let counts: Vec<[f64; DEFECT_BINS]> = (0..places.len()).map(row).collect();
        // A peak is no evidence for itself, so what smoothing has left of it in its own bin is taken out.
        let density = |(signal, own): (&Signal, &Shares)| {
            let mz = mz_bin(signal);
            let unknown_here = smoothed(|at| unknown[at], mz, MZ_BINS) - 0.5 * own.unknown;
            let real_here = smoothed(|at| real[at], mz, MZ_BINS) - 0.5 * own.real;
            let share = ((unknown_here + 0.5) / (real_here + 1.0)).max(LEAST_UNKNOWN_SHARE);
            let count = (counts[mz][defect_bin(signal)] - 0.25 * own.real).max(0.0) + LEAST_IN_BIN;
            share * count * DEFECT_BINS as f64 / MZ_BIN_DA
        };
        self.unknown = cleaned.signals.iter().zip(&shares).map(density).collect();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::assign::evidence::by_hand;

    #[test]
    fn noise_is_learned_at_its_rate_and_unknown_compounds_at_the_mass_defect_of_real_peaks() {
        // Each Da holds a real peak at a defect of 0.11, and two of noise.
        let peaks = (200..500).flat_map(|da| {
            [(0.11, 50.0), (0.51, 1.05), (0.71, 1.05)].map(|(defect, height)| (f64::from(da) + defect, height))
        });
        let cleaned = by_hand::cleaned(&peaks.collect::<Vec<_>>());
        let mut background = Background::new(&cleaned);
        background.fit(&cleaned, |at| {
            let real = f64::from(at % 3 == 0);
            Shares { noise: 1.0 - real, unknown: 0.1 * real, real }
        });
        let (real, noise) = (&cleaned.signals[480], &cleaned.signals[481]);
        // 50 in a bin of 25 Da, and the 0.2 that every bin has.
        assert!((background.noise[mz_bin(noise)] - 50.2 / 25.0).abs() < 1e-9);
        assert!(background.noise(noise) > 1e3 * background.noise(real));
        assert!(background.unknown(480, 2.0) > 100.0 * background.unknown(481, 2.0));
    }
}
