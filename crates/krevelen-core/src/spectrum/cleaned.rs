//! The peaks that take part in an assignment, each with its width and its height above the detection limit.

use std::sync::Arc;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::floor::{cut_for, floor_of_hump};
use super::noise::{DetectionLimit, SN_AT_LIMIT};
use super::peak::{Artefact, Peak};
use super::resolution::Resolution;
use super::{Elution, Spectrum, twins};
use crate::chem::{CARBON_13_SHIFT, Polarity};
use crate::search::Range;
use crate::stats::median;

/// Cells of the index by which a peak is found from its m/z.
const INDEX_CELLS: usize = 1 << 15;
/// No more peaks than this are weighed, which bounds the memory.
const MOST_WEIGHED: usize = 750_000;
/// Rounding alone makes a few rows repeat an m/z.
const NOTABLE_REPEATS: usize = 15;
/// Even on a TOF, a third of the 13C peaks lie within so many ppm of their places. A list needs this share.
const EXACT_PPM: f64 = 1.5;
const LEAST_EXACT: f64 = 0.08;
/// No organic ion weighs more per carbon than about this, so its 13C peak is at least so tall.
const MOST_MASS_PER_CARBON: f64 = 40.0;
/// The levels at which space charge begins to show in real spectra, and beyond which it grows no further.
const GIANT_LEVELS: (f64, f64) = (3.4, 8.4);

/// Which peaks are set aside before anything else. They keep their rows.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[non_exhaustive]
pub struct Filters {
    /// The lowest S/N; it is estimated for a list that has none.
    pub min_sn: f64,
    /// The lowest height, in percent of the tallest peak.
    pub min_relative: f64,
    /// The m/z range.
    pub mz_range: Range,
}

/// Why a peak takes no part.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Excluded {
    TooWeak,
    /// It lies within the hump of noise of an average.
    Noise,
    /// It is among the weakest of a list that is too long to weigh whole.
    Surplus,
    OutsideRange,
    Repeated,
    /// It is the lesser half of a split peak.
    Split,
    Marked(Artefact),
}

/// A peak that takes part.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Signal {
    /// Its place in the spectrum.
    pub row: u32,
    /// As measured, less any coarse error.
    pub mz: f64,
    pub height: f64,
    /// The detection limit here.
    pub limit: f64,
    /// ln(height / limit).
    pub level: f64,
    /// The full width at half height, in Da.
    pub width: f64,
}

impl Signal {
    /// How far from its expected place a related peak is looked for before any calibration, in Da.
    fn reach(&self) -> f64 {
        (0.5 * self.width).clamp(1e-6 * self.mz, 8e-6 * self.mz)
    }

    /// How far it is among the giants, whose many ions disturb each other: 0 up to 30 times the detection limit, then
    /// rising with the level.
    #[inline]
    pub fn giantness(&self) -> f64 {
        (self.level - GIANT_LEVELS.0).clamp(0.0, GIANT_LEVELS.1 - GIANT_LEVELS.0)
    }
}

/// A large error that was taken out of the signals' m/z before any formula was tried: ppm + per_da × m/z.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Coarse {
    pub ppm: f64,
    pub per_da: f64,
}

impl Coarse {
    /// In ppm.
    pub fn at(&self, mz: f64) -> f64 {
        self.ppm + self.per_da * mz
    }

    pub fn corrected(&self, mz: f64) -> f64 {
        mz / (1.0 + self.at(mz) * 1e-6)
    }
}

/// What the list shows of the instrument and the software that made it.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Instrument {
    /// The resolving power at m/z 400.
    pub resolving_power: f64,
    /// Whether that was estimated, for want of a column.
    pub resolving_power_estimated: bool,
    /// How it falls with m/z: 1 for FT-ICR, 0.5 for Orbitrap, 0 for TOF.
    pub resolving_power_exponent: f64,
    /// The median height below which the list holds no peaks.
    pub detection_limit: f64,
    /// False if the isotopologues were removed from the list.
    pub has_isotopologues: bool,
}

impl Instrument {
    /// Whether its peaks widen with m/z as those of an FT-ICR do.
    pub(crate) fn is_icr(&self) -> bool {
        self.resolving_power_exponent > 0.75
    }
}

/// A spectrum after cleaning.
#[derive(Debug, Clone)]
pub struct Cleaned {
    pub(crate) signals: Vec<Signal>,
    /// One entry for each peak of the spectrum.
    pub(crate) excluded: Vec<Option<Excluded>>,
    pub(crate) stated_polarity: Option<Polarity>,
    pub(crate) coarse: Coarse,
    instrument: Instrument,
    elution: Option<Arc<Elution>>,
    /// For each cell of m/z, the first signal in or after it.
    index: Vec<u32>,
    cells_per_da: f64,
}

/// The peaks that are not excluded, with their rows and their detection limit.
struct Kept {
    rows: Vec<usize>,
    peaks: Vec<Peak>,
    limit: DetectionLimit,
}

impl Kept {
    fn of(spectrum: &Spectrum, excluded: &[Option<Excluded>]) -> Self {
        let rows: Vec<usize> = (0..excluded.len()).filter(|row| excluded[*row].is_none()).collect();
        let peaks: Vec<Peak> = rows.iter().map(|row| spectrum.peaks()[*row]).collect();
        Self { limit: DetectionLimit::of(&peaks), rows, peaks }
    }

    /// Also excludes the noise and the twins that are settled at once. The pool of a run tells those by its times instead.
    fn without_noise(spectrum: &Spectrum, excluded: &mut [Option<Excluded>]) -> Self {
        let mut kept = Self::of(spectrum, excluded);
        if spectrum.elution.is_none()
            && let Some(floor) = floor_of_hump(&kept.peaks, &kept.limit)
        {
            kept.mark(excluded, Excluded::Noise, |peak| peak.intensity < floor.at(peak.mz));
            kept = Self::of(spectrum, excluded);
        }
        if spectrum.elution.is_none() {
            let repeats = twins::repeats(&kept.peaks, &kept.limit);
            kept = kept.without(spectrum, excluded, Excluded::Repeated, &repeats);
            let halves = twins::halves(&kept.peaks, &kept.limit).unwrap_or_default();
            kept = kept.without(spectrum, excluded, Excluded::Split, &halves);
        }
        if let Some(cut) = cut_for(MOST_WEIGHED, &kept.peaks, &kept.limit) {
            kept.mark(excluded, Excluded::Surplus, |peak| peak.intensity / kept.limit.at(peak.mz) <= cut);
            kept = Self::of(spectrum, excluded);
        }
        kept
    }

    fn without(self, spectrum: &Spectrum, excluded: &mut [Option<Excluded>], why: Excluded, places: &[usize]) -> Self {
        places.iter().for_each(|at| excluded[self.rows[*at]] = Some(why));
        if places.is_empty() { self } else { Self::of(spectrum, excluded) }
    }

    fn mark(&self, excluded: &mut [Option<Excluded>], why: Excluded, is_out: impl Fn(&Peak) -> bool) {
        for (row, _) in self.rows.iter().zip(&self.peaks).filter(|(_, peak)| is_out(peak)) {
            excluded[*row] = Some(why);
        }
    }
}

impl Cleaned {
    /// Applies the filters, and learns the detection limit and peak width.
    pub fn new(spectrum: &Spectrum, filters: &Filters) -> Self {
        let mut excluded = exclude(spectrum.peaks(), filters);
        let Kept { rows, peaks: kept, limit } = Kept::without_noise(spectrum, &mut excluded);
        let resolution = Resolution::of(&kept, spectrum.scan_resolution);
        let signal = |(row, peak): (&usize, &Peak)| {
            let (mz, height, limit) = (peak.mz, peak.intensity, limit.at(peak.mz).min(peak.intensity));
            Signal { row: *row as u32, mz, height, limit, level: (height / limit).ln(), width: resolution.width(mz) }
        };
        let signals: Vec<Signal> = rows.par_iter().zip(&kept).with_min_len(2048).map(signal).collect();
        let (index, cells_per_da) = index_of(&signals);
        let instrument = Instrument {
            resolving_power: resolution.at_400.round(),
            resolving_power_estimated: resolution.is_estimated,
            resolving_power_exponent: resolution.exponent,
            detection_limit: median(signals.iter().map(|signal| signal.limit)).unwrap_or(0.0),
            has_isotopologues: true,
        };
        let mut cleaned = Self {
            signals,
            excluded,
            stated_polarity: spectrum.stated_polarity(),
            coarse: Coarse::default(),
            instrument,
            elution: spectrum.elution.clone(),
            index,
            cells_per_da,
        };
        cleaned.instrument.has_isotopologues = cleaned.shows_isotopologues();
        cleaned
    }

    /// Takes a coarse error out of every signal.
    pub(crate) fn correct(&mut self, coarse: Coarse) {
        self.signals.iter_mut().for_each(|signal| signal.mz = coarse.corrected(signal.mz));
        (self.index, self.cells_per_da) = index_of(&self.signals);
        self.coarse = coarse;
        self.instrument.has_isotopologues = self.shows_isotopologues();
    }

    /// Some of the signals, all moved by `shift` Da.
    pub(crate) fn moved(&self, places: &[usize], shift: f64) -> Self {
        let signals: Vec<Signal> =
            places.iter().map(|at| Signal { mz: self.signals[*at].mz + shift, ..self.signals[*at] }).collect();
        let (index, cells_per_da) = index_of(&signals);
        Self { signals, excluded: Vec::new(), elution: self.elution.clone(), index, cells_per_da, ..*self }
    }

    /// What the list shows of the instrument.
    pub fn instrument(&self) -> Instrument {
        self.instrument
    }

    /// What to tell the user of the peaks that were set aside unasked.
    pub fn warnings(&self) -> Vec<String> {
        let count = |why: Excluded| self.excluded.iter().filter(|own| **own == Some(why)).count();
        let (repeated, split) = (count(Excluded::Repeated), count(Excluded::Split));
        let of_surplus = (count(Excluded::Surplus) > 0).then(|| {
            format!(
                "the list is too long to weigh whole, so only the {} peaks that stand highest above the noise were weighed, and the others have the reason \"below threshold\". To weigh those too, take the list in parts with --mz-range",
                self.signals.len()
            )
        });
        let of_repeats = (repeated >= NOTABLE_REPEATS).then(|| {
            format!("{repeated} peaks are listed twice. The taller row of each stands for the ion, and the other has the reason \"repeated m/z\"")
        });
        let of_halves = (split > 0).then(|| {
            format!("{split} peaks are split in two, as by a drifting field or too many ions. One half of each stands for the ion, and the other has the reason \"split peak\", so their intensities read low")
        });
        [of_surplus, of_repeats, of_halves].into_iter().flatten().collect()
    }

    /// The first signal at or above a measured m/z.
    #[inline]
    pub(crate) fn first_from(&self, mz: f64) -> usize {
        let mut at = self.index.get((mz * self.cells_per_da) as usize).map_or(self.signals.len(), |at| *at as usize);
        while self.signals.get(at).is_some_and(|signal| signal.mz < mz) {
            at += 1;
        }
        at
    }

    /// The signal nearest to a measured m/z, if it lies within `reach` Da.
    #[inline]
    pub(crate) fn nearest(&self, mz: f64, reach: f64) -> Option<usize> {
        let after = self.first_from(mz);
        let distance = |at: usize| self.signals.get(at).map_or(f64::INFINITY, |signal| (signal.mz - mz).abs());
        let at = if distance(after.wrapping_sub(1)) < distance(after) { after - 1 } else { after };
        (distance(at) <= reach).then_some(at)
    }

    /// Whether it is the pool of a run or of a table of features.
    pub(crate) fn has_times(&self) -> bool {
        self.elution.is_some()
    }

    /// Whether electronic interference can be among its peaks.
    pub(crate) fn may_hold_spikes(&self) -> bool {
        self.elution.as_ref().is_none_or(|elution| !elution.is_of_features)
    }

    /// When a signal is tallest, in minutes.
    pub(crate) fn apex(&self, signal: &Signal) -> Option<f64> {
        let presence = &self.elution.as_ref()?.peaks[signal.row as usize];
        (!presence.times.is_empty()).then_some(presence.apex)
    }

    /// How much likelier a signal's times are for noise than for an ion.
    #[inline]
    pub(crate) fn noise_odds(&self, signal: &Signal) -> f64 {
        self.elution.as_ref().map_or(1.0, |elution| elution.peaks[signal.row as usize].noise_odds)
    }

    /// Whether `other` shows where `signal` is tallest. Without times, all do.
    #[inline]
    pub(crate) fn elute_together(&self, signal: &Signal, other: &Signal) -> bool {
        self.elution.as_ref().is_none_or(|elution| elution.shows_with(signal.row as usize, other.row as usize))
    }

    /// The signal nearest to `shift` Da from this one, of those within `reach` that elute with it.
    #[inline]
    pub(crate) fn partner(&self, signal: &Signal, shift: f64, reach: f64) -> Option<usize> {
        let mz = signal.mz + shift;
        if self.elution.is_none() {
            return self.nearest(mz, reach);
        }
        let near = self.first_from(mz - reach)..self.first_from(mz + reach);
        let distance = |at: &usize| (self.signals[*at].mz - mz).abs();
        let together = near.filter(|at| self.elute_together(signal, &self.signals[*at]));
        together.min_by(|a, b| distance(a).total_cmp(&distance(b)))
    }

    /// The signal nearest to an exact m/z, given where each lies after calibration.
    pub(crate) fn nearest_calibrated(&self, mz: f64, calibrated: impl Fn(usize) -> f64) -> Option<usize> {
        // The index is of measured m/z; a peak nearby tells how far that is from the calibrated one.
        let near = self.first_from(mz).min(self.signals.len().checked_sub(1)?);
        self.nearest(mz * self.signals[near].mz / calibrated(near), 20e-6 * mz)
    }

    /// The height, over this signal's, of the one that lies `shift` Da from it and elutes with it.
    pub(crate) fn partner_ratio(&self, signal: &Signal, shift: f64) -> Option<f64> {
        self.partner(signal, shift, signal.reach()).map(|at| self.signals[at].height / signal.height)
    }

    /// The same for another compound, such as a homologue, which may elute at any time.
    pub(crate) fn neighbour_ratio(&self, signal: &Signal, shift: f64) -> Option<f64> {
        self.nearest(signal.mz + shift, signal.reach()).map(|at| self.signals[at].height / signal.height)
    }

    /// Whether a signal stands where, and about as tall as, the 13C peak of another would.
    pub(crate) fn looks_like_carbon_13(&self, signal: &Signal) -> bool {
        let most = 1.5 * 0.011 * signal.mz / 12.0;
        self.partner_ratio(signal, -CARBON_13_SHIFT).is_some_and(|parent| parent * most > 1.0)
    }

    /// Whether a signal is so tall that its 13C peak must show, whatever its formula; `None` if it is not.
    pub(crate) fn has_carbon_13(&self, signal: &Signal) -> Option<bool> {
        let least = signal.height * 0.011 * signal.mz / MOST_MASS_PER_CARBON;
        // The 13C peak of a light giant may read as low as this.
        let weakest = (0.1 * least).max(2.0 * signal.limit).min(0.02 * signal.height) / signal.height;
        let found =
            |charge: f64| self.partner_ratio(signal, CARBON_13_SHIFT / charge).is_some_and(|ratio| ratio > weakest);
        (least > 1.5 * signal.limit).then(|| found(1.0) || found(2.0))
    }

    /// Whether the tall peaks have their 13C peaks. Other compounds may lie near those places, but none right on them.
    fn shows_isotopologues(&self) -> bool {
        let mut tall: Vec<(&Signal, bool)> =
            self.signals.iter().filter_map(|signal| Some((signal, self.has_carbon_13(signal)?))).collect();
        tall.sort_by(|a, b| b.0.height.total_cmp(&a.0.height));
        let is_exact = |signal: &Signal| {
            let reach = EXACT_PPM * 1e-6 * signal.mz;
            [1.0, 2.0].iter().any(|charge| self.partner(signal, CARBON_13_SHIFT / charge, reach).is_some())
        };
        let show_it = |peaks: &[(&Signal, bool)]| {
            let shown = peaks.iter().filter(|peak| peak.1).count();
            let exact = peaks.iter().filter(|peak| peak.1 && is_exact(peak.0)).count();
            4 * shown >= peaks.len() && exact as f64 >= LEAST_EXACT * shown as f64
        };
        // In an average of scans the weakest peaks lie far below what one scan could show, so the tallest are asked too.
        tall.len() < 10 || show_it(&tall) || show_it(&tall[..tall.len().min(40)])
    }
}

fn index_of(signals: &[Signal]) -> (Vec<u32>, f64) {
    let cells_per_da = INDEX_CELLS as f64 / (signals.last().map_or(1.0, |last| last.mz) + 1.0);
    let mut index = Vec::with_capacity(INDEX_CELLS);
    for (at, signal) in signals.iter().enumerate() {
        index.resize((signal.mz * cells_per_da) as usize + 1, at as u32);
    }
    (index, cells_per_da)
}

pub(crate) fn exclude(peaks: &[Peak], filters: &Filters) -> Vec<Option<Excluded>> {
    let least_height = peaks.iter().map(|peak| peak.intensity).fold(0.0, f64::max) * filters.min_relative / 100.0;
    let measured = || peaks.iter().copied().filter(|peak| peak.intensity > 0.0).collect::<Vec<_>>();
    let limit = (filters.min_sn > 0.0).then(|| DetectionLimit::of(&measured()));
    let too_noisy = |peak: &Peak| {
        limit
            .as_ref()
            .is_some_and(|limit| peak.sn.unwrap_or(SN_AT_LIMIT * peak.intensity / limit.at(peak.mz)) < filters.min_sn)
    };
    let mut excluded = Vec::with_capacity(peaks.len());
    for twins in peaks.chunk_by(|a, b| a.mz == b.mz) {
        let tallest = (0..twins.len()).rev().max_by(|a, b| twins[*a].intensity.total_cmp(&twins[*b].intensity));
        excluded.extend(twins.iter().enumerate().map(|(at, peak)| match () {
            () if !filters.mz_range.contains(peak.mz) => Some(Excluded::OutsideRange),
            () if peak.intensity < least_height.max(1e-100) || too_noisy(peak) => Some(Excluded::TooWeak),
            () if peak.artefact.is_some() => peak.artefact.map(Excluded::Marked),
            () => (Some(at) != tallest).then_some(Excluded::Repeated),
        }));
    }
    excluded
}
