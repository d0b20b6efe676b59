//! Peaks that are no ions: side lobes and shoulders of tall peaks, and electronic spikes.
//!
//! Each gets a density, per Da and unit of ln height, with which it competes against the formulae.

use super::Cleaned;
use crate::stats::{bin, median};

/// How far from a tall peak its lobes may lie, in peak widths.
const REACH: f64 = 10.0;
const OFFSET_BINS: usize = 80;
const OFFSET_BIN: f64 = 2.0 * REACH / OFFSET_BINS as f64;
/// A lobe is at most a quarter of its peak, as the first of an unapodised signal is: ln 4.
const LEAST_DEPTH: f64 = 1.386;
const DEPTH_BINS: usize = 12;
const DEPTH_BIN: f64 = 0.5;
/// The share of tall peaks taken to have a lobe even where the list shows none.
const FLOOR: f64 = 0.002;

/// A signal's place beside a much taller one.
#[derive(Debug, Clone, Copy)]
struct Beside {
    signal: u32,
    offset: u8,
    depth: u8,
}

/// Where this spectrum's tall peaks have lobes, learned from how often weak peaks stand at one offset and ratio.
#[derive(Debug, Clone)]
pub(crate) struct Lobes {
    beside: Vec<Beside>,
    /// For each depth, how many peaks are tall enough that a lobe so far down would show.
    parents: [f64; DEPTH_BINS],
    pub densities: Vec<f64>,
}

impl Lobes {
    pub fn of(cleaned: &Cleaned) -> Self {
        let signals = &cleaned.signals;
        let (mut beside, mut parents) = (Vec::new(), [0.0; DEPTH_BINS]);
        let mut tallest: Vec<Option<(f64, Beside)>> = vec![None; signals.len()];
        for parent in signals.iter().filter(|signal| signal.level > LEAST_DEPTH) {
            for (depth, count) in parents.iter_mut().enumerate() {
                *count += ((parent.level - LEAST_DEPTH) / DEPTH_BIN - depth as f64).clamp(0.0, 1.0);
            }
            let (from, to) = (
                cleaned.first_from(parent.mz - REACH * parent.width),
                cleaned.first_from(parent.mz + REACH * parent.width),
            );
            for at in (from..to).filter(|at| parent.height > 4.0 * signals[*at].height) {
                if !cleaned.elute_together(&signals[at], parent) {
                    continue;
                }
                let offset = (signals[at].mz - parent.mz) / parent.width;
                // Lobes fade with distance, so of two tall neighbours the one that looms larger is the parent.
                let looming = parent.height / (1.0 + offset * offset);
                if tallest[at].is_none_or(|(other, _)| looming > other) {
                    let depth =
                        bin((parent.height / signals[at].height).ln(), LEAST_DEPTH, DEPTH_BIN, DEPTH_BINS) as u8;
                    let offset = bin(offset, -REACH, OFFSET_BIN, OFFSET_BINS) as u8;
                    tallest[at] = Some((looming, Beside { signal: at as u32, offset, depth }));
                }
            }
        }
        beside.extend(tallest.into_iter().flatten().map(|(_, place)| place));
        let mut lobes = Self { beside, parents, densities: vec![0.0; signals.len()] };
        // At first, lobes are what stands out above the usual count of neighbours at that depth.
        let mut counts = lobes.count(|_| 1.0);
        for row in &mut counts {
            let usual = median(row.iter().copied()).unwrap_or(0.0);
            row.iter_mut().for_each(|count| *count = (*count - usual - (usual + 1.0).sqrt()).max(0.2 * *count));
        }
        lobes.spread(cleaned, &counts, |_| 0.2);
        lobes
    }

    /// Learns the places again from each signal's probability of being a lobe.
    pub fn refit(&mut self, cleaned: &Cleaned, probability: impl Fn(usize) -> f64) {
        self.spread(cleaned, &self.count(&probability), &probability);
    }

    fn count(&self, weight: impl Fn(usize) -> f64) -> [[f64; OFFSET_BINS]; DEPTH_BINS] {
        let mut counts = [[0.0; OFFSET_BINS]; DEPTH_BINS];
        for place in &self.beside {
            counts[usize::from(place.depth)][usize::from(place.offset)] += weight(place.signal as usize);
        }
        counts
    }

    /// A signal's own weight is left out, so that it cannot vouch for itself.
    fn spread(&mut self, cleaned: &Cleaned, counts: &[[f64; OFFSET_BINS]; DEPTH_BINS], own: impl Fn(usize) -> f64) {
        for place in &self.beside {
            let (at, depth, offset) = (place.signal as usize, usize::from(place.depth), usize::from(place.offset));
            let (mut count, mut exposure) = (-own(at), 1.0);
            for (near_depth, row) in counts.iter().enumerate().take(depth + 2).skip(depth.saturating_sub(1)) {
                for (near_offset, seen) in row.iter().enumerate().take(offset + 2).skip(offset.saturating_sub(1)) {
                    let weight =
                        if near_depth == depth { 1.0 } else { 0.3 } * if near_offset == offset { 1.0 } else { 0.3 };
                    count += weight * seen;
                    exposure += weight * self.parents[near_depth];
                }
            }
            let per_cell = count.max(0.0) / exposure + FLOOR / (OFFSET_BINS * DEPTH_BINS / 4) as f64;
            self.densities[at] = per_cell / (OFFSET_BIN * cleaned.signals[at].width * DEPTH_BIN);
        }
    }
}

/// Electronic interference shows as a burst of peaks within about this many Da.
const BURST_DA: f64 = 0.06;
/// The range of ln height over which the peaks of a burst spread.
const BURST_LEVELS: f64 = 3.0;

/// The density of spikes at each signal: above zero within a burst, which is a crowd of peaks of which none has a
/// 13C peak or is one, though some are so tall that they should. A peak with its own 13C peak is no spike, even there.
pub(crate) fn spike_densities(cleaned: &Cleaned) -> Vec<f64> {
    let signals = &cleaned.signals;
    let mut densities = vec![0.0; signals.len()];
    if !cleaned.instrument().has_isotopologues || !cleaned.may_hold_spikes() {
        return densities;
    }
    let related = |at: usize| {
        let ratio = |shift: f64| cleaned.partner_ratio(&signals[at], shift);
        // 13C up and down, and the M+2 isotopes of S, Cl and Br down.
        ratio(crate::chem::CARBON_13_SHIFT).is_some_and(|ratio| (0.03..1.5).contains(&ratio))
            || [-1.003_355, -1.995_796, -1.997_05, -1.997_953]
                .iter()
                .any(|shift| ratio(*shift).is_some_and(|ratio| ratio > 0.4))
    };
    // An inorganic ion has no 13C, but most have 37Cl or 81Br.
    let is_of_halide = |at: usize| {
        let is_alike =
            |shift: &f64| cleaned.partner_ratio(&signals[at], *shift).is_some_and(|ratio| (0.25..4.0).contains(&ratio));
        signals[at].giantness() > 0.0 && [1.997_05, 1.997_953, -1.997_05, -1.997_953].iter().any(is_alike)
    };
    let orphans: Vec<usize> = (0..signals.len()).filter(|at| signals[*at].level > 1.0 && !related(*at)).collect();
    for (first, &start) in orphans.iter().enumerate() {
        let burst = &orphans[first..];
        let burst =
            &burst[..burst.iter().take(50).take_while(|at| signals[**at].mz - signals[start].mz < BURST_DA).count()];
        let tall = burst.iter().filter(|at| cleaned.has_carbon_13(&signals[**at]) == Some(false)).count();
        if burst.len() >= 4 && tall >= 1 || burst.len() >= 3 && tall >= 2 {
            let (low, high) = (signals[start].mz - BURST_DA / 4.0, signals[burst[burst.len() - 1]].mz + BURST_DA / 4.0);
            let within = cleaned.first_from(low)..cleaned.first_from(high);
            for at in within.filter(|at| cleaned.has_carbon_13(&signals[*at]) != Some(true) && !is_of_halide(*at)) {
                densities[at] = densities[at].max(burst.len() as f64 / (BURST_DA * BURST_LEVELS));
            }
        }
    }
    densities
}
