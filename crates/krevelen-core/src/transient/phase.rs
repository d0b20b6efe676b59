//! The phase of each frequency at the start of a transient, found from the spectrum's own peaks.
//!
//! A sweep of R Hz a second excites each ion at its own time, so that
//!
//! ```text
//! phase(f) = a f² + b f + c,    a ≈ ± π / R
//! ```
//!
//! Only a is known beforehand, and the phase turns thousands of times over the spectrum. So a and b are searched for in
//! one band, and the fit then grows outwards. It is taken only if it holds along the whole spectrum.

use std::f64::consts::{PI, TAU};

use rayon::prelude::*;
use realfft::num_complex::{Complex32, Complex64};

use crate::stats::{Regression, median};

/// With fewer clear peaks than this, some function fits by chance.
const LEAST_ANCHORS: usize = 30;
/// The search takes at most so many peaks, in a band over which the quadratic term turns by so many radians.
const SEARCHED: usize = 150;
const BAND_RADIANS: f64 = 600.0;
/// It tries a within this share of π / R, in steps that turn the band's ends by so many radians.
const LEEWAY: f64 = 0.1;
const STEP_RADIANS: f64 = 0.7;
/// Some methods misstate the number of the sweep's steps, so these multiples of a are tried next.
const OTHER_RATES: [f64; 4] = [1.2, 0.83, 1.44, 0.69];
/// It finds b by a transform of the peaks on a grid this fine, in Hz, which reaches delays of 0.1 s.
const GRID_HZ: f64 = 4.0;
/// Among the few million functions that are tried, chance reaches n × coherence² = 17 for n peaks.
const LEAST_POWER: f64 = 22.0;
/// The whole fit needs this coherence, and each stretch of so many peaks this one.
const LEAST_COHERENCE: f64 = 0.8;
const STRETCH: usize = 25;
const LEAST_LOCAL_COHERENCE: f64 = 0.6;
/// What the quadratic leaves is followed in at most so many stretches.
const MOST_KNOTS: usize = 40;

/// A clear peak of the magnitude spectrum.
#[derive(Debug, Clone, Copy)]
pub(super) struct Anchor {
    pub hertz: f64,
    pub radians: f64,
    pub sn: f64,
}

/// A phase function that is beyond doubt.
#[derive(Debug, Clone, PartialEq)]
pub struct Phase {
    curve: Quadratic,
    /// What the curve leaves at some frequencies, as the electronics add; straight between them, and flat beyond.
    knots: Vec<(f64, f64)>,
    /// The frequencies between which it was checked.
    pub(super) range: (f64, f64),
    /// The length of the mean of the peaks' unit phasors about it: 1 if all agree, and near 0 by chance.
    pub coherence: f64,
    /// The median distance of the peaks from it.
    pub residual_degrees: f64,
}

/// radians = Σ coefficient × xⁿ, where x = (f − centre) / span.
#[derive(Debug, Clone, Copy, PartialEq)]
struct Quadratic {
    centre: f64,
    span: f64,
    coefficients: [f64; 3],
}

fn wrapped(radians: f64) -> f64 {
    radians - TAU * (radians / TAU).round()
}

/// The mean of the unit phasors.
fn resultant(radians: impl ExactSizeIterator<Item = f64>) -> Complex64 {
    let count = radians.len().max(1) as f64;
    radians.map(Complex64::cis).sum::<Complex64>() / count
}

impl Quadratic {
    fn terms(&self, hertz: f64) -> [f64; 3] {
        let x = (hertz - self.centre) / self.span;
        [1.0, x, x * x]
    }

    fn at(&self, hertz: f64) -> f64 {
        crate::stats::dot(&self.coefficients, &self.terms(hertz))
    }

    /// Least squares on what is left of each phase, in which peaks far off count little.
    fn refine(&mut self, anchors: &[Anchor]) {
        for _ in 0..4 {
            let mut fit = Regression::new([0.0; 3], 1e-6);
            for anchor in anchors {
                let left = wrapped(anchor.radians - self.at(anchor.hertz));
                fit.add(self.terms(anchor.hertz), left, 1.0 / (1.0 + (left / 0.5).powi(4)));
            }
            self.coefficients.iter_mut().zip(fit.solve()).for_each(|(own, step)| *own += step);
        }
    }

    /// The most coherent curve whose a is near ± `expected`, with n × coherence² of its n anchors.
    fn search(anchors: &[Anchor], expected: f64) -> (Self, f64) {
        let (low, high) = (anchors[0].hertz, anchors[anchors.len() - 1].hertz);
        let (centre, span) = ((low + high) / 2.0, ((high - low) / 2.0).max(GRID_HZ));
        let size = (3.0 * 2.0 * span / GRID_HZ) as usize;
        let plan = rustfft::FftPlanner::<f32>::new().plan_fft_forward(size.next_power_of_two());
        let (turns, size) = (expected * span * span, plan.len());
        let steps = (LEEWAY * turns / STEP_RADIANS).ceil() as i32;
        let trials: Vec<f64> = (-steps..=steps)
            .flat_map(|step| [1.0, -1.0].map(|sign| sign * turns + f64::from(step) * STEP_RADIANS))
            .collect();
        let room = || [size, plan.get_inplace_scratch_len()].map(|length| vec![Complex32::ZERO; length]);
        let best_for = |[grid, scratch]: &mut [Vec<Complex32>; 2], quadratic: &f64| {
            let mut curve = Self { centre, span, coefficients: [0.0, 0.0, *quadratic] };
            grid.fill(Complex32::ZERO);
            for anchor in anchors {
                let place = ((anchor.hertz - centre) / GRID_HZ).round().rem_euclid(size as f64) as usize;
                grid[place] += Complex32::cis(wrapped(anchor.radians - curve.at(anchor.hertz)) as f32);
            }
            plan.process_with_scratch(grid, scratch);
            let best = (0..size).max_by_key(|at| grid[*at].norm_sqr().to_bits()).unwrap_or(0);
            curve.coefficients[0] = grid[best].arg().into();
            curve.coefficients[1] = wrapped(TAU * best as f64 / size as f64) * span / GRID_HZ;
            (curve, f64::from(grid[best].norm_sqr()) / anchors.len() as f64)
        };
        let tried: Vec<(Self, f64)> = trials.par_iter().map_init(room, best_for).collect();
        tried.into_iter().max_by(|a, b| a.1.total_cmp(&b.1)).expect("at least one value is tried")
    }
}

/// The tallest anchors of the band that holds most of the tall ones, by rising frequency.
fn searched_band(anchors: &[Anchor], expected: f64) -> Vec<Anchor> {
    let tallest = |mut anchors: Vec<Anchor>, count: usize| {
        anchors.sort_by(|a, b| b.sn.total_cmp(&a.sn));
        anchors.truncate(count);
        anchors.sort_by(|a, b| a.hertz.total_cmp(&b.hertz));
        anchors
    };
    let (tall, width) = (tallest(anchors.to_vec(), 4 * SEARCHED), 2.0 * (BAND_RADIANS / expected).sqrt());
    let band_from = |first: usize| &tall[first..tall.partition_point(|one| one.hertz <= tall[first].hertz + width)];
    tallest((0..tall.len()).map(band_from).max_by_key(|band| band.len()).unwrap_or_default().to_vec(), SEARCHED)
}

impl Phase {
    /// In radians.
    pub(super) fn at(&self, hertz: f64) -> f64 {
        let after = self.knots.partition_point(|knot| knot.0 < hertz);
        let left = match (self.knots.get(after.wrapping_sub(1)), self.knots.get(after)) {
            (Some(a), Some(b)) => a.1 + wrapped(b.1 - a.1) * (hertz - a.0) / (b.0 - a.0),
            (a, b) => a.or(b).map_or(0.0, |only| only.1),
        };
        self.curve.at(hertz) + left
    }

    /// The longest time that an ion circles before the transient starts, in seconds: the phase's slope over 2π.
    pub(super) fn longest_delay(&self) -> f64 {
        let delay = |hertz: f64| (self.curve.at(hertz + 0.5) - self.curve.at(hertz - 0.5)).abs() / TAU;
        delay(self.range.0).max(delay(self.range.1))
    }

    /// The phase function of anchors in order of frequency, or why there is none. Detection at a `multiple` of the
    /// cyclotron frequency divides a by that.
    pub(super) fn find(anchors: &[Anchor], sweep_rate: Option<f64>, multiple: u8) -> Result<Self, String> {
        let rate = sweep_rate.filter(|rate| (1e5..1e10).contains(rate));
        let expected = PI / rate.ok_or("the method does not say how fast the excitation sweeps")? / f64::from(multiple);
        Self::find_near(anchors, expected).or_else(|cause| {
            OTHER_RATES.iter().find_map(|factor| Self::find_near(anchors, factor * expected).ok()).ok_or(cause)
        })
    }

    fn find_near(anchors: &[Anchor], expected: f64) -> Result<Self, String> {
        let band = searched_band(anchors, expected);
        if band.len() < LEAST_ANCHORS {
            return Err(format!(
                "{} clear peaks lie close enough to find the phase from, and it takes {LEAST_ANCHORS}",
                band.len()
            ));
        }
        let (mut curve, power) = Quadratic::search(&band, expected);
        if power < LEAST_POWER {
            return Err("the peaks' phases follow no sweep".into());
        }
        curve.refine(&band);
        let mut reach = curve.span;
        loop {
            let [from, to] = [-reach, reach].map(|side| anchors.partition_point(|one| one.hertz < curve.centre + side));
            curve.refine(&anchors[from..to]);
            if to - from == anchors.len() {
                return Self::checked(curve, anchors);
            }
            reach *= 1.3;
        }
    }

    /// This function, fitted again to another scan of its series. A scan with few peaks takes it as it is.
    pub(super) fn adapted(&self, anchors: &[Anchor]) -> Result<Self, String> {
        if anchors.len() < 2 * STRETCH {
            return Ok(self.clone());
        }
        let mut curve = self.curve;
        curve.refine(anchors);
        Self::checked(curve, anchors)
    }

    /// A function holds between the outermost stretches that agree with it, if none between them disagrees.
    fn checked(curve: Quadratic, anchors: &[Anchor]) -> Result<Self, String> {
        let left = |anchors: &[Anchor]| resultant(anchors.iter().map(|one| one.radians - curve.at(one.hertz)));
        let count = (anchors.len() / STRETCH).clamp(1, MOST_KNOTS);
        let stretches: Vec<&[Anchor]> =
            (0..count).map(|at| &anchors[at * anchors.len() / count..(at + 1) * anchors.len() / count]).collect();
        let agrees = |stretch: &&[Anchor]| left(stretch).re >= LEAST_LOCAL_COHERENCE;
        let held = stretches.iter().position(agrees).zip(stretches.iter().rposition(agrees));
        let held = held.map_or(&[][..], |(first, last)| &stretches[first..=last]);
        if 10 * held.len() < 9 * count || !held.iter().all(agrees) {
            return Err("no one phase function fits the whole spectrum".into());
        }
        let knot = |stretch: &&[Anchor]| (stretch[stretch.len() / 2].hertz, left(stretch).arg());
        let mut phase = Self {
            curve,
            knots: held.iter().map(knot).collect(),
            range: (0.0, 0.0),
            coherence: 0.0,
            residual_degrees: 0.0,
        };
        let anchors = held.concat();
        let residuals: Vec<f64> = anchors.iter().map(|one| wrapped(one.radians - phase.at(one.hertz))).collect();
        phase.coherence = resultant(residuals.iter().copied()).re;
        phase.residual_degrees = median(residuals.iter().map(|left| left.abs().to_degrees())).unwrap_or(0.0);
        // At either end, three peaks in a row must agree, since one does by chance.
        let sure = |three: &[f64]| three.iter().all(|left| left.abs() < PI / 4.0);
        let ends = residuals.windows(3).position(sure).zip(residuals.windows(3).rposition(sure));
        match ends.filter(|_| phase.coherence >= LEAST_COHERENCE) {
            Some((first, last)) => Ok(Self { range: (anchors[first].hertz, anchors[last + 2].hertz), ..phase }),
            None => Err(format!("the peaks' phases scatter too much, with a coherence of {:.2}", phase.coherence)),
        }
    }
}
