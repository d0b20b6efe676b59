//! A model of the measurement: isotopologues, merging, drift, noise, side lobes and spikes.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::export;
use super::recipe::{Analyser, Recipe};
use super::roughness::Roughness;
use super::species::{Simulation, Species, THRESHOLD, Truth, normal};
use crate::Result;
use crate::chem::{Atom, CARBON_13_SHIFT, Formula, isotopologues};
use crate::spectrum::Spectrum;
use crate::spectrum::peak::Peak;

const LOWEST_MZ: f64 = 150.0;
/// The height of the default noise, in the units of the list.
const NOISE_HEIGHT: f64 = 150_000.0;
/// The standard deviation of ln height from one measurement of a line to the next.
pub(super) const HEIGHT_SCATTER: f64 = 0.06;
/// Lines nearer than this many widths to a taller one's centroid merge with it.
const MERGE_WIDTHS: f64 = 0.9;

/// The share of a labelled molecule's carbon that is 13C.
const LABEL_SHARE: f64 = 0.25;

/// One isotopologue of one species.
#[derive(Clone, Copy)]
pub(super) struct Line {
    pub mz: f64,
    /// In units of the noise.
    pub height: f64,
    pub species: usize,
    isotopes: Formula,
}

/// A peak before calibration error, with the lines in it.
struct Centroid {
    mz: f64,
    height: f64,
    lines: Vec<Line>,
}

struct Optics {
    analyser: Analyser,
    at_400: f64,
}

impl Optics {
    fn width(&self, mz: f64) -> f64 {
        let exponent = match self.analyser {
            Analyser::Icr => 1.0,
            Analyser::Orbitrap => 0.5,
            Analyser::Tof => 0.0,
        };
        mz / self.at_400 * (mz / 400.0).powf(exponent)
    }
}

pub(super) fn measure(recipe: &Recipe, species: &[Species], random: &mut ChaCha8Rng) -> Result<Simulation> {
    let drift = drift(recipe.drift_ppm, random);
    let mut roughness = Roughness::of(recipe);
    let mut lines = lines(species, recipe.noise, &mut roughness, random);
    lines.extend(labelled_lines(species, recipe, random));
    let measured = record(recipe, lines, drift, &mut roughness, random);
    let mut truth = Vec::new();
    for (row, (_, lines)) in measured.iter().enumerate() {
        let total: f64 = lines.iter().map(|line| line.height).sum();
        truth.extend(lines.iter().filter(|line| line.height >= 0.05 * total).map(|line| {
            let Species { formula, ion, .. } = species[line.species].clone();
            Truth { row, share: line.height / total, formula, ion, isotopes: line.isotopes }
        }));
    }
    Ok(Simulation { spectrum: Spectrum::new(measured.into_iter().map(|(peak, _)| peak).collect())?, truth })
}

/// The peaks that some lines give, each with the lines in it. `drift` is the calibration error in ppm.
pub(super) fn record(
    recipe: &Recipe,
    lines: Vec<Line>,
    drift: impl Fn(f64) -> f64,
    roughness: &mut Roughness,
    random: &mut ChaCha8Rng,
) -> Vec<(Peak, Vec<Line>)> {
    let optics = Optics { analyser: recipe.analyser, at_400: resolving_power(recipe) };
    let mut centroids = merge(lines, &optics);
    for centroid in &mut centroids {
        centroid.height += 0.7 * normal(random);
    }
    centroids.retain(|centroid| centroid.height >= THRESHOLD && centroid.mz >= LOWEST_MZ);
    let peaks: Vec<(f64, f64)> = centroids.iter().map(|centroid| (centroid.mz, centroid.height)).collect();
    let mut vanishing = roughness.vanishing(&peaks, |mz| optics.width(mz)).into_iter();
    centroids.retain(|_| vanishing.next() == Some(false));
    add_nuisances(&mut centroids, recipe, &optics, random);

    let mut measured: Vec<(Peak, Vec<Line>)> = Vec::with_capacity(centroids.len());
    for Centroid { mz, height, lines } in centroids {
        let jitter = optics.width(mz) * (0.02f64.powi(2) + 0.06 / height).sqrt() * normal(random);
        // Space charge moves tall peaks a little.
        let mz = (mz + jitter) * (1.0 + (drift(mz) + 0.015 * height.ln() + roughness.shift_ppm(height)) * 1e-6);
        let power = mz / optics.width(mz) * (normal(random) * (0.02 + 0.6 / height)).exp();
        let twin = export::twin(recipe, (mz, height), optics.width(mz), random).map(|twin| (twin, Vec::new()));
        for ((mz, height), lines) in [((mz, height), lines)].into_iter().chain(twin) {
            let peak = Peak::new((mz * 1e6).round() / 1e6, (height * recipe.noise * NOISE_HEIGHT).round());
            measured.push((peak.with_quality(Some((height * 10.0).round() / 10.0), Some(power.round())), lines));
        }
    }
    measured.sort_by(|a, b| a.0.mz.total_cmp(&b.0.mz));
    measured.dedup_by_key(|(peak, _)| peak.mz);
    measured
}

/// At m/z 400.
pub(super) fn resolving_power(recipe: &Recipe) -> f64 {
    recipe.resolving_power.unwrap_or([500_000.0, 170_000.0, 40_000.0][recipe.analyser as usize])
}

/// The calibration error in ppm: an offset, a slope, a bow and a ripple.
pub(super) fn drift(size: f64, random: &mut ChaCha8Rng) -> impl Fn(f64) -> f64 + use<> {
    let (slope, bow, phase) =
        (random.random_range(-0.25..0.25), random.random_range(-0.06..0.06), random.random_range(0.0..6.3));
    move |mz: f64| {
        let along = ((mz - 450.0) / 300.0).min(2.0);
        size * (1.0 + slope * along + bow * along * along) + 0.03 * size.abs().min(3.0) * (mz / 40.0 + phase).sin()
    }
}

pub(super) fn lines(species: &[Species], noise: f64, roughness: &mut Roughness, random: &mut ChaCha8Rng) -> Vec<Line> {
    let mut lines = Vec::new();
    for (place, one) in species.iter().enumerate() {
        let (mz, height) = (one.ion.mz(one.formula.mass()), one.height / noise);
        let least = 0.1 * THRESHOLD / height;
        if least > 2.0 {
            continue;
        }
        let rare = isotopologues(&one.ion.composition(&one.formula).unwrap_or(one.formula), least);
        let gain = roughness.isotopologue_gain(height);
        let pattern = rare.iter().map(|line| (line.shift, gain * line.ratio, line.isotopes)).chain([(
            0.0,
            1.0,
            Formula::default(),
        )]);
        lines.extend(pattern.map(|(shift, ratio, isotopes)| Line {
            mz: mz + shift / one.ion.divisor(),
            height: height * ratio * (HEIGHT_SCATTER * normal(random)).exp(),
            species: place,
            isotopes,
        }));
    }
    lines
}

/// The labelled copies of some species, as abundant as they are. Their number of 13C atoms is binomial.
fn labelled_lines(species: &[Species], recipe: &Recipe, random: &mut ChaCha8Rng) -> Vec<Line> {
    let mut lines = Vec::new();
    for (place, one) in species.iter().enumerate() {
        if recipe.labelled == 0.0 || !random.random_bool(recipe.labelled) {
            continue;
        }
        let carbons = one.formula.count(Atom::C);
        let mut share = (1.0 - LABEL_SHARE).powi(carbons);
        for heavy in 1..=carbons {
            share *= f64::from(carbons - heavy + 1) / f64::from(heavy) * LABEL_SHARE / (1.0 - LABEL_SHARE);
            lines.push(Line {
                mz: one.ion.mz(one.formula.mass() + f64::from(heavy) * CARBON_13_SHIFT),
                height: one.height / recipe.noise * share * (HEIGHT_SCATTER * normal(random)).exp(),
                species: place,
                isotopes: Formula::default().with(Atom::C13, heavy).unwrap_or_default(),
            });
        }
    }
    lines.retain(|line| line.height > 0.1 * THRESHOLD);
    lines
}

/// The tallest lines gather their unresolved neighbours first.
fn merge(mut lines: Vec<Line>, optics: &Optics) -> Vec<Centroid> {
    lines.sort_by(|a, b| a.mz.total_cmp(&b.mz));
    let mut by_height: Vec<usize> = (0..lines.len()).collect();
    by_height.sort_by(|a, b| lines[*b].height.total_cmp(&lines[*a].height));
    let (mut used, mut centroids) = (vec![false; lines.len()], Vec::new());
    for lead in by_height {
        if used[lead] {
            continue;
        }
        let reach = MERGE_WIDTHS * optics.width(lines[lead].mz);
        let near = lines.partition_point(|line| line.mz < lines[lead].mz - reach)
            ..lines.partition_point(|line| line.mz <= lines[lead].mz + reach);
        let mut parts: Vec<Line> =
            near.filter(|at| !std::mem::replace(&mut used[*at], true)).map(|at| lines[at]).collect();
        parts.sort_by(|a, b| b.height.total_cmp(&a.height));
        let height: f64 = parts.iter().map(|line| line.height).sum();
        centroids.push(Centroid {
            mz: parts.iter().map(|line| line.mz * line.height).sum::<f64>() / height,
            height,
            lines: parts,
        });
    }
    centroids
}

fn add_nuisances(centroids: &mut Vec<Centroid>, recipe: &Recipe, optics: &Optics, random: &mut ChaCha8Rng) {
    let highest = centroids.iter().map(|centroid| centroid.mz).fold(900.0, f64::max);
    let mut extra: Vec<(f64, f64)> = Vec::new();
    for (centroid, side) in centroids.iter().flat_map(|centroid| [(centroid, -1.0), (centroid, 1.0)]) {
        let (widths, ratio) = match optics.analyser {
            Analyser::Icr => (2.0 + 0.1 * normal(random), 0.015 * (0.3 * normal(random)).exp()),
            Analyser::Orbitrap => (random.random_range(1.5..6.0), 0.005 * (0.5 * normal(random)).exp()),
            Analyser::Tof => continue,
        };
        extra.push((centroid.mz + side * widths * optics.width(centroid.mz), centroid.height * ratio));
    }
    for _ in 0..(recipe.noise_peaks * centroids.len().max(1000) as f64) as usize {
        extra.push((random.random_range(LOWEST_MZ..highest), THRESHOLD - 0.6 * (1.0 - random.random::<f64>()).ln()));
    }
    for _ in 0..if recipe.noise_peaks > 0.0 { 3 } else { 0 } {
        let centre = random.random_range(200.0..700.0);
        extra.extend(
            (0..8).map(|_| {
                (centre + random.random_range(-0.03..0.03), THRESHOLD * random.random_range(0.0..3.0f64).exp())
            }),
        );
    }
    centroids.sort_by(|a, b| a.mz.total_cmp(&b.mz));
    let is_clear = |mz: f64| {
        let after = centroids.partition_point(|centroid| centroid.mz < mz - optics.width(mz));
        centroids.get(after).is_none_or(|centroid| centroid.mz > mz + optics.width(mz))
    };
    extra.retain(|(mz, height)| *height >= THRESHOLD && is_clear(*mz));
    centroids.extend(extra.into_iter().map(|(mz, height)| Centroid { mz, height, lines: Vec::new() }));
}
