//! Repeated injections as one sample, which holds what most of them hold.

use std::collections::BTreeMap;

use super::{Distance, Distances, Measured, Normalisation, Observed, State, size_factors};
use crate::stats::{median, variation};

/// A peak of one injection, and the weight of its height in the sample's.
#[derive(Debug, Clone, Copy)]
pub struct Source {
    /// The injection's place among those that are merged.
    pub injection: usize,
    /// The peak's place in it.
    pub peak: usize,
    /// The weight.
    pub weight: f64,
}

/// Several injections as one sample.
#[derive(Debug, Clone)]
pub struct Merged {
    /// The sample.
    pub sample: Measured,
    /// What each of its peaks is made of.
    pub sources: Vec<Vec<Source>>,
}

/// How well the injections of one sample agree.
#[derive(Debug, Clone)]
pub struct Agreement {
    /// Of the ions that any of them holds, the share that all hold.
    pub shared: f64,
    /// The median coefficient of variation of those ions' heights, in percent.
    pub cv: Option<f64>,
    /// Each injection's Bray–Curtis distance from the nearest other.
    pub distances: Vec<f64>,
}

impl Merged {
    fn of(mut peaks: Vec<(Observed, Vec<Source>)>, like: &Measured) -> Self {
        peaks.sort_by(|a, b| a.0.mz.total_cmp(&b.0.mz));
        let (peaks, sources) = peaks.into_iter().unzip();
        Self { sample: Measured { peaks, polarity: like.polarity, is_blank: like.is_blank }, sources }
    }

    /// The peaks of several spectra side by side, as those of two polarities are.
    pub fn side_by_side(parts: &[&Measured]) -> Self {
        let peaks = parts.iter().enumerate().flat_map(|(injection, part)| {
            let sourced =
                move |(peak, observed): (usize, &Observed)| (*observed, vec![Source { injection, peak, weight: 1.0 }]);
            part.peaks.iter().enumerate().map(sourced)
        });
        Self::of(peaks.collect(), parts[0])
    }

    /// With s the size of each injection, an ion that more than half of them hold has
    ///
    /// height = Σ_holders h / Σ_holders s × the mean of all s
    ///
    /// which is their mean if all hold it. Any other ion stays as a peak without a formula.
    pub fn of_replicates(injections: &[&Measured]) -> (Self, Agreement) {
        let mut holders: BTreeMap<usize, Vec<(usize, usize)>> = BTreeMap::new();
        for (injection, own) in injections.iter().enumerate() {
            for (peak, (species, _)) in own.peaks.iter().enumerate().filter_map(|(at, peak)| Some((at, peak.call()?))) {
                holders.entry(species).or_default().push((injection, peak));
            }
        }
        let observed = |(injection, peak): &(usize, usize)| injections[*injection].peaks[*peak];
        let mut heights = vec![vec![0.0; holders.len()]; injections.len()];
        for (row, own) in holders.values_mut().enumerate() {
            own.dedup_by_key(|holder| holder.0);
            own.iter().for_each(|holder| heights[holder.0][row] = observed(holder).intensity);
        }
        let shared: Vec<usize> = (0..holders.len()).filter(|row| heights.iter().all(|own| own[*row] > 0.0)).collect();
        let sizes = size_factors(&heights.iter().map(Vec::as_slice).collect::<Vec<_>>(), &shared);
        let sizes: Vec<f64> = sizes.into_iter().map(|size| size.unwrap_or(1.0)).collect();
        let usual_size = sizes.iter().sum::<f64>() / sizes.len() as f64;

        let merged = |own: &Vec<(usize, usize)>| {
            let weight = usual_size / own.iter().map(|holder| sizes[holder.0]).sum::<f64>();
            let peaks = || own.iter().map(observed);
            let surest = peaks().filter_map(|peak| peak.claim).max_by(|a, b| a.1.total_cmp(&b.1));
            let is_held = 2 * own.len() > injections.len();
            let peak = Observed {
                measured: peaks().map(|peak| peak.measured).sum::<f64>() / own.len() as f64,
                mz: peaks().map(|peak| peak.mz).sum::<f64>() / own.len() as f64,
                intensity: weight * peaks().map(|peak| peak.intensity).sum::<f64>(),
                state: if is_held { State::Assigned } else { State::Open },
                claim: surest.filter(|_| is_held),
                is_lent: peaks().all(|peak| peak.is_lent),
            };
            (peak, own.iter().map(|(injection, peak)| Source { injection: *injection, peak: *peak, weight }).collect())
        };
        let unnamed = injections[0].peaks.iter().enumerate().filter(|(_, peak)| peak.call().is_none());
        let unnamed = unnamed.map(|(peak, observed)| (*observed, vec![Source { injection: 0, peak, weight: 1.0 }]));
        let sample = Self::of(holders.values().map(merged).chain(unnamed).collect(), injections[0]);
        (sample, Agreement::of(heights, &sizes, &shared))
    }
}

impl Agreement {
    fn of(mut heights: Vec<Vec<f64>>, sizes: &[f64], shared: &[usize]) -> Self {
        let of_row =
            |row: &usize| variation(&heights.iter().zip(sizes).map(|(own, size)| own[*row] / size).collect::<Vec<_>>());
        let cv = median(shared.iter().filter_map(of_row));
        heights.iter_mut().for_each(|own| Normalisation::Sum.apply(own));
        let apart = Distances::of(&heights.iter().map(Vec::as_slice).collect::<Vec<_>>(), Distance::BrayCurtis);
        let nearest = |one: usize| {
            let others = (0..heights.len()).filter(|other| *other != one);
            others.map(|other| apart.between(one, other)).fold(1.0, f64::min)
        };
        Self {
            shared: shared.len() as f64 / heights[0].len().max(1) as f64,
            cv,
            distances: (0..heights.len()).map(nearest).collect(),
        }
    }
}
