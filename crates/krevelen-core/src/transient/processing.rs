//! One transient, step by step to its peaks.

use rayon::prelude::*;
use realfft::num_complex::Complex32;

use super::acquisition::Acquisition;
use super::fourier::{Fourier, Window};
use super::lines::{self, Line};
use super::phase::{Anchor, Phase};
use super::{absorption, artefacts};
use crate::spectrum::peak::Peak;

/// A peak shows its phase from this S/N, if no other of a third its height lies within so many points.
const ANCHOR_SN: f64 = 7.0;
const ANCHOR_ROOM: f64 = 7.0;
/// How far from its place in magnitude mode a harmonic may show in absorption mode, in points.
const HARMONIC_REACH: f64 = 3.0;

/// The signal that is missed before a transient starts bends the baseline. It may last this share of the transient.
const LONGEST_DELAY: f64 = 0.12;

crate::keywords! {
    /// How a transient becomes a spectrum.
    Transform, "transform" {
        /// Absorption mode if the phase is beyond doubt, and otherwise magnitude mode.
        Auto = "auto",
        /// Narrower peaks, which need the phase of each frequency.
        Absorption = "absorption",
        /// The size of the transform, which needs no phase.
        Magnitude = "magnitude",
    }
}

/// What one transient gave.
#[derive(Debug)]
pub struct Picked {
    /// By rising m/z.
    pub peaks: Vec<Peak>,
    /// The spectrum within the band, by rising frequency.
    pub heights: Vec<f32>,
    /// The phase function, in absorption mode; otherwise why there is none, if one was looked for.
    pub phase: Result<Phase, Option<String>>,
}

/// Picks the transients of one measurement.
pub struct Processor {
    acquisition: Acquisition,
    fourier: Fourier,
}

impl Processor {
    /// Plans the transform.
    pub fn new(acquisition: Acquisition) -> Self {
        Self { acquisition, fourier: Fourier::new(acquisition.points) }
    }

    /// The peaks of a transient: in absorption mode if that is `wanted` and the phase is beyond doubt. `known` is the
    /// phase function of another scan of its series.
    pub fn pick(&mut self, samples: &[f32], wanted: bool, known: Option<&Phase>) -> Picked {
        let (acquisition, bins, step) = (self.acquisition, self.acquisition.bins(), self.acquisition.step());
        let spectrum = self.fourier.transform(samples, Window::Hann);
        let magnitudes: Vec<f32> = spectrum[bins.clone()].par_iter().map(|point| point.norm_sqr().sqrt()).collect();
        let noise = lines::noise(&magnitudes);
        let mut lines = lines::lines(&magnitudes, &noise, bins.start);
        let harmonics = artefacts::harmonics(&lines, acquisition.points);
        artefacts::mark_lobes(&mut lines, Window::Hann);
        artefacts::mark_harmonics(&mut lines, &harmonics, 0.0);

        let find = || {
            let anchors = anchors(&lines, spectrum, step);
            match known {
                Some(known) => known.adapted(&anchors),
                None => Phase::find(&anchors, acquisition.sweep_rate, acquisition.multiple).and_then(|phase| {
                    let is_long_enough = phase.longest_delay() < LONGEST_DELAY * acquisition.seconds();
                    is_long_enough.then_some(phase).ok_or("the transient is too short beside its excitation".into())
                }),
            }
        };
        let phase = match if wanted { find().map_err(Some) } else { Err(None) } {
            Ok(phase) => phase,
            Err(why) => return Picked { peaks: self.peaks(&lines), heights: magnitudes, phase: Err(why) },
        };

        // Both windows have one mean square, so the noise is the same.
        let spectrum = &self.fourier.transform(samples, Window::HalfHann)[bins.clone()];
        let mut heights = absorption::absorption(spectrum, &phase, bins.start, step);
        absorption::level(&mut heights, &noise);
        let mut narrow = lines::lines(&heights, &noise, bins.start);
        artefacts::mark_lobes(&mut narrow, Window::HalfHann);
        artefacts::mark_ripples(&mut narrow, &magnitudes, bins.start);
        artefacts::mark_harmonics(&mut narrow, &harmonics, HARMONIC_REACH);
        let checked = (phase.range.0 / step, phase.range.1 / step);
        let lines = absorption::trusted(narrow, &lines, (&heights, bins.start), checked);
        Picked { peaks: self.peaks(&lines), heights, phase: Ok(phase) }
    }

    fn peaks(&self, lines: &[Line]) -> Vec<Peak> {
        let peak = |line: &Line| {
            let mz = self.acquisition.scale.mz(line.place * self.acquisition.step());
            let unit = 10f64.powi(line.height.log10().floor() as i32 - 6).recip().round().max(1.0);
            let peak = Peak::new((mz * 1e8).round() / 1e8, (line.height * unit).round() / unit);
            let (sn, power) = ((100.0 * line.sn()).round() / 100.0, (line.place / line.width).round());
            Peak { artefact: line.artefact, ..peak.with_quality(Some(sn), Some(power)) }
        };
        lines.iter().rev().map(peak).filter(|peak| peak.fault().is_none()).collect()
    }
}

/// The phase at the centre of each tall line that stands alone. It runs straight across a line.
fn anchors(lines: &[Line], spectrum: &[Complex32], step: f64) -> Vec<Anchor> {
    let is_clear = |at: &usize| {
        let (line, beside) = (&lines[*at], [lines.get(at.wrapping_sub(1)), lines.get(at + 1)]);
        let disturbs =
            |other: &Line| (other.place - line.place).abs() < ANCHOR_ROOM && 3.0 * other.height > line.height;
        line.sn() >= ANCHOR_SN && line.artefact.is_none() && !beside.into_iter().flatten().any(disturbs)
    };
    let anchor = |at: usize| {
        let (line, below) = (&lines[at], lines[at].place as usize);
        let turn = (spectrum[below + 1] * spectrum[below].conj()).arg();
        let radians = f64::from(spectrum[below].arg()) + f64::from(turn) * line.place.fract();
        Anchor { hertz: line.place * step, radians, sn: line.sn() }
    };
    (0..lines.len()).filter(is_clear).map(anchor).collect()
}
