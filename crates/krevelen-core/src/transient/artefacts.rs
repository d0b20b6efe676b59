//! The lines that taller ones have made: side lobes and harmonics.

use super::fourier::Window;
use super::lines::Line;
use crate::spectrum::peak::Artefact;

/// A line is a lobe unless it rises above so many times the window's own, plus so many standard deviations of noise.
const LOBE_LEEWAY: f64 = 1.5;
const NOISE_LEEWAY: f64 = 3.5;
/// However fast an ion decays, it has this share of its height in magnitude mode.
const LEAST_IN_MAGNITUDE: f64 = 0.35;
/// Harmonics are looked for from this S/N, up to this multiple, within so many points, and below this share of the height.
const LEAST_PARENT_SN: f64 = 50.0;
const HIGHEST_HARMONIC: u8 = 5;
const HARMONIC_POINTS: f64 = 1.5;
const TALLEST_HARMONIC: f64 = 0.2;
/// A multiple has harmonics if at least three parents, and this share of those that could, show one as tall as usual.
const LEAST_SHARE: f64 = 0.3;

fn near(lines: &[Line], place: f64, reach: f64) -> std::ops::Range<usize> {
    lines.partition_point(|line| line.place < place - reach)..lines.partition_point(|line| line.place <= place + reach)
}

/// Marks lines that are in order of frequency.
pub(super) fn mark_lobes(lines: &mut [Line], window: Window) {
    let mut lobes = vec![0.0; lines.len()];
    for parent in lines.iter() {
        // The lobes fall with the cube of the distance, and no longer matter below the noise.
        for at in near(lines, parent.place, 2.0 * parent.sn().cbrt()) {
            lobes[at] += parent.height * window.lobes((lines[at].place - parent.place).abs());
        }
    }
    for (line, lobes) in lines.iter_mut().zip(lobes) {
        if lobes > 0.5 * line.noise && line.height < LOBE_LEEWAY * lobes + NOISE_LEEWAY * line.noise {
            line.artefact = Some(Artefact::SideLobe);
        }
    }
}

/// Marks the lines of absorption mode that the magnitude spectrum, which starts at point `first`, does not bear out. They
/// are ripples of the baseline around a giant.
pub(super) fn mark_ripples(lines: &mut [Line], magnitudes: &[f32], first: usize) {
    for line in lines {
        let below = (line.place as usize).saturating_sub(first);
        let tallest = magnitudes.iter().skip(below).take(2).copied().fold(0.0, f32::max);
        if f64::from(tallest) < LEAST_IN_MAGNITUDE * line.height {
            line.artefact = Some(Artefact::SideLobe);
        }
    }
}

/// The places of the harmonics in a spectrum of so many points. One beyond the last point folds back. A single match
/// may be an ion, as of a higher charge, so a multiple counts only if many tall lines show it.
pub(super) fn harmonics(lines: &[Line], points: usize) -> Vec<f64> {
    let (mut places, last) = (Vec::new(), points as f64);
    let band = lines.first().zip(lines.last()).map_or(0.0..=0.0, |(low, high)| low.place..=high.place);
    for multiple in 2..=HIGHEST_HARMONIC {
        let folded = |parent: &Line| last - (last - (f64::from(multiple) * parent.place) % (2.0 * last)).abs();
        let parents = lines.iter().filter(|line| line.sn() > LEAST_PARENT_SN && band.contains(&folded(line)));
        let harmonic = |parent: &Line| {
            let mut found = lines[near(lines, folded(parent), HARMONIC_POINTS)].iter();
            found
                .find(|line| line.height < TALLEST_HARMONIC * parent.height)
                .map(|line| (line.place, line.height / parent.height))
        };
        let found: Vec<(f64, f64)> = parents.clone().filter_map(harmonic).collect();
        let usual = crate::stats::median(found.iter().map(|one| one.1)).unwrap_or(0.0);
        let could = parents.filter(|parent| usual * parent.sn() > 6.0).count();
        let alike: Vec<f64> = found.iter().filter(|one| one.1 < 4.0 * usual).map(|one| one.0).collect();
        if alike.len() >= 3 && alike.len() as f64 >= LEAST_SHARE * could as f64 {
            places.extend(alike);
        }
    }
    places
}

/// Marks the lines within `reach` points of these places.
pub(super) fn mark_harmonics(lines: &mut [Line], places: &[f64], reach: f64) {
    for place in places {
        let near = near(lines, *place, reach);
        lines[near].iter_mut().for_each(|line| line.artefact = Some(Artefact::Harmonic));
    }
}
