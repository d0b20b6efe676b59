//! How heights drift along the order of injection, as the quality controls show it, and its correction.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::Measured;
use super::linear::{LinearModel, Predictor};
use super::significance::benjamini_hochberg;
use crate::stats::{Regression, dot, median};

/// A line takes so many controls, and a parabola so many.
pub const LEAST_CONTROLS: usize = 4;
const LEAST_FOR_PARABOLA: usize = 8;
/// An adjusted p-value up to this counts as a drift.
const SIGNIFICANT: f64 = 0.05;

/// How the ions' shares of the signal change along the order of injection, in the quality controls as measured.
#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Drift {
    /// The ions that most of the controls hold.
    pub tested: usize,
    /// Those that rise or fall, at an adjusted p of 0.05.
    pub drifting: usize,
    /// The median change of an ion from the first control to the last, up or down, in percent.
    pub median_change_percent: f64,
}

/// The quality controls of one polarity.
#[derive(Debug, Clone)]
pub struct Controls {
    /// Each one's place in the order of injection, from −1 for the first to 1 for the last.
    places: Vec<f64>,
    ends: (f64, f64),
    /// ln of each one's summed heights, and of its height of each ion that most of them hold.
    totals: Vec<Option<f64>>,
    heights: BTreeMap<usize, Vec<Option<f64>>>,
}

impl Controls {
    /// From each control with its number in the order of injection; `None` if there are too few.
    pub fn new(controls: &[(f64, &Measured)]) -> Option<Self> {
        let orders = || controls.iter().map(|control| control.0);
        let ends = (orders().reduce(f64::min)?, orders().reduce(f64::max)?);
        let mut heights: BTreeMap<usize, Vec<Option<f64>>> = BTreeMap::new();
        for (at, (_, control)) in controls.iter().enumerate() {
            for (peak, species, _) in control.calls().filter(|call| call.0.intensity > 0.0) {
                heights.entry(species).or_insert_with(|| vec![None; controls.len()])[at] = Some(peak.intensity.ln());
            }
        }
        heights.retain(|_, own| own.iter().flatten().count() >= LEAST_CONTROLS.max(controls.len() / 2 + 1));
        let total =
            |(_, control): &(f64, &Measured)| Some(control.calls().map(|call| call.0.intensity).sum::<f64>().ln());
        let mut own = Self { places: Vec::new(), ends, totals: controls.iter().map(total).collect(), heights };
        own.places = orders().map(|order| own.place(order)).collect();
        (ends.1 > ends.0 && !own.heights.is_empty()).then_some(own)
    }

    /// Nothing is known beyond the first and the last control, so the drift is held there.
    fn place(&self, order: f64) -> f64 {
        (2.0 * (order - self.ends.0) / (self.ends.1 - self.ends.0) - 1.0).clamp(-1.0, 1.0)
    }

    /// The drift, from a line through the logarithms of each ion's shares.
    pub fn drift(all: &[Self]) -> Option<Drift> {
        let mut tests = Vec::new();
        for controls in all {
            let places = [Predictor::Numbers(controls.places.clone())];
            let model = LinearModel::new(&places, &[vec![0]], &vec![0; controls.places.len()]);
            let shares = |own: &Vec<Option<f64>>| {
                own.iter().zip(&controls.totals).map(|(own, total)| Some((*own)? - (*total)?)).collect::<Vec<_>>()
            };
            tests.extend(controls.heights.values().map(|own| model.test(&shares(own))[0]));
        }
        let adjusted = benjamini_hochberg(&tests.iter().map(|test| test.p_value).collect::<Vec<_>>());
        let change = median(tests.iter().filter_map(|test| Some((2.0 * test.estimate?).abs())))?;
        Some(Drift {
            tested: tests.len(),
            drifting: adjusted.iter().flatten().filter(|p| **p <= SIGNIFICANT).count(),
            median_change_percent: 100.0 * change.exp_m1(),
        })
    }

    /// A line or a parabola through some logarithms: its value at a place, less the mean of all of them.
    fn excess(&self, logarithms: &[Option<f64>], place: f64, without: Option<usize>) -> f64 {
        let count = logarithms.iter().flatten().count();
        let (mean, bends) = (logarithms.iter().flatten().sum::<f64>() / count as f64, count >= LEAST_FOR_PARABOLA);
        let features = |place: f64| [1.0, place, if bends { place * place } else { 0.0 }];
        let (mut fit, mut reach) = (Regression::new([0.0; 3], 1e-12), (1.0f64, -1.0f64));
        for (at, (own, logarithm)) in self.places.iter().zip(logarithms).enumerate() {
            let Some(logarithm) = logarithm else { continue };
            reach = (reach.0.min(*own), reach.1.max(*own));
            fit.add(features(*own), logarithm - mean, f64::from(Some(at) != without));
        }
        dot(&fit.solve(), &features(place.clamp(reach.0, reach.1)))
    }

    /// The factor that takes the drift from each peak of a sample. An ion that the controls lack follows their sum.
    /// A control is corrected by the others alone, so that it still shows how well the correction works.
    pub fn corrections(&self, sample: &Measured, order: f64, as_control: Option<usize>) -> Vec<f64> {
        let place = self.place(order);
        let of_sum = self.excess(&self.totals, place, as_control);
        let correction = |peak: &super::Observed| {
            let own = peak.call().and_then(|(species, _)| self.heights.get(&species));
            (-own.map_or(of_sum, |own| self.excess(own, place, as_control))).exp()
        };
        sample.peaks.iter().map(correction).collect()
    }
}
