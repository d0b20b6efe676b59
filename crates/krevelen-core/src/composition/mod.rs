//! What a sample as a whole is made of: shares, means, indices and distributions.

mod distributions;
mod indices;
mod lognormal;
pub(crate) mod member;
mod planar_limit;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::descriptors::{Compute, Conventions, DESCRIPTORS, Descriptor};
use member::{Pooled, pool};

pub use distributions::Distribution;
pub use indices::{HalogenEffect, Indices};
pub use lognormal::LogNormalFit;
pub use member::Member;
pub use planar_limit::PlanarLimit;

/// The part of a sample that falls in one group.
#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Share {
    /// How many distinct formulae.
    pub formulae: usize,
    /// Their percentage of all distinct formulae.
    pub number_percent: f64,
    /// Their percentage of the monoisotopic intensity.
    pub intensity_percent: f64,
    /// How many ions they were seen as; 0 in a summary that was saved without this count.
    #[serde(default)]
    pub ions: usize,
    /// The percentage of all assigned ions that these are; 0 likewise.
    #[serde(default)]
    pub ions_percent: f64,
}

/// The mean of each numeric descriptor, by name.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Means {
    /// Each distinct formula counts once. Only `mz` is a mean of ions, since a formula has no m/z.
    pub number_weighted: BTreeMap<String, f64>,
    /// Each formula counts by the monoisotopic intensities of its ions, added. The mean of the ions is the same.
    pub intensity_weighted: BTreeMap<String, f64>,
    /// Each ion counts once, so a formula that is seen as two ions counts twice.
    #[serde(default)]
    pub ion_number_weighted: BTreeMap<String, f64>,
}

/// The composition of a sample. A formula seen as several ions counts once, with their intensities added, except in
/// the figures that are named for ions.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Composition {
    /// Percent of the summed intensity in each heteroatom class.
    pub classes: BTreeMap<String, f64>,
    /// The same for each ion, in percent of the whole sample.
    pub classes_by_ion: BTreeMap<String, BTreeMap<String, f64>>,
    /// The log-normal fit of each class's DBE distribution.
    pub dbe_fits: BTreeMap<String, LogNormalFit>,
    /// The classes that have no fit, each with the reason.
    pub dbe_fits_missing: BTreeMap<String, String>,
    /// For each class, percent of its summed intensity by DBE.
    pub dbe_distributions: BTreeMap<String, Vec<(f64, f64)>>,
    /// For each class, percent of its summed intensity by carbon number.
    pub carbon_distributions: BTreeMap<String, Vec<(f64, f64)>>,
    /// For each class, its mean DBE, weighted by summed intensity.
    #[serde(default)]
    pub mean_dbe: BTreeMap<String, f64>,
    /// The same of the carbon number.
    #[serde(default)]
    pub mean_carbon_number: BTreeMap<String, f64>,
    /// The planar limit of each class that has one.
    #[serde(default)]
    pub planar_limits: BTreeMap<String, PlanarLimit>,
    /// Weighted means.
    pub means: Means,
    /// For each way to group formulae, such as `compound_class`, the share of each group.
    pub shares: BTreeMap<String, BTreeMap<String, Share>>,
    /// Indices of the whole sample.
    pub indices: Indices,
    /// What counting halogens changes; `None` if there are none.
    pub halogens: Option<HalogenEffect>,
}

/// The groupings and means that every summary holds.
const GROUPINGS: [&str; 5] = ["element_group", "class", "compound_class", "aromaticity", "aromaticity_mod"];
/// Numbers that only label a series, and whose mean says nothing.
const NO_MEAN: [&str; 8] = [
    "nominal_mass",
    "z_star",
    "family_score",
    "family_q",
    "kendrick_mass",
    "kendrick_nominal",
    "kmd",
    "mass_remainder",
];

impl Composition {
    /// Sums up a sample, and gives its classes in full. Descriptors in `extra` get a mean, or shares, beside the usual
    /// ones.
    #[doc(hidden)]
    pub fn of(
        members: &[Member],
        conventions: &Conventions,
        extra: &[&'static Descriptor],
    ) -> (Self, Vec<Distribution>) {
        let (mut composition, classes) = rayon::join(
            || Self::without_distributions(members, conventions, extra),
            || distributions::distributions(members, conventions),
        );
        composition.add_distributions(&classes);
        (composition, classes)
    }

    /// The means, shares and indices alone.
    #[doc(hidden)]
    pub fn without_distributions(members: &[Member], conventions: &Conventions, extra: &[&'static Descriptor]) -> Self {
        let pooled = pool(members, conventions);
        let words = summed_up(extra).filter(|one| matches!(one.compute, Compute::Text(_)));
        let (shares, means) = rayon::join(
            || words.map(|one| (one.name.into(), shares(&pooled, one))).collect(),
            || Means::of_pooled(members, &pooled, extra),
        );
        Self { indices: Indices::of(&pooled), halogens: HalogenEffect::of(&pooled), shares, means, ..Self::default() }
    }

    fn add_distributions(&mut self, distributions: &[Distribution]) {
        for distribution in distributions {
            let class = distribution.class.clone();
            if let Some(ion) = &distribution.ion {
                self.classes_by_ion.entry(ion.clone()).or_default().insert(class, distribution.percent);
                continue;
            }
            match &distribution.fit {
                Ok(fit) => drop(self.dbe_fits.insert(class.clone(), *fit)),
                Err(reason) => drop(self.dbe_fits_missing.insert(class.clone(), reason.clone())),
            }
            self.mean_dbe.insert(class.clone(), distribution.mean_dbe);
            self.mean_carbon_number.insert(class.clone(), distribution.mean_carbon_number);
            self.planar_limits.extend(distribution.planar_limit.map(|limit| (class.clone(), limit)));
            self.dbe_distributions.insert(class.clone(), distribution.by_dbe.clone());
            self.carbon_distributions.insert(class.clone(), distribution.by_carbon.clone());
            self.classes.insert(class, distribution.percent);
        }
    }
}

/// The descriptors that get a mean or shares.
fn summed_up(extra: &[&'static Descriptor]) -> impl Iterator<Item = &'static Descriptor> {
    DESCRIPTORS.iter().filter(|descriptor| match descriptor.compute {
        _ if extra.iter().any(|asked| asked.name == descriptor.name) => true,
        Compute::Text(_) => GROUPINGS.contains(&descriptor.name),
        _ => descriptor.is_default && !NO_MEAN.contains(&descriptor.name),
    })
}

impl Means {
    /// The means of some ions.
    #[doc(hidden)]
    pub fn of(members: &[Member], conventions: &Conventions, extra: &[&'static Descriptor]) -> Self {
        Self::of_pooled(members, &pool(members, conventions), extra)
    }

    fn of_pooled(members: &[Member], pooled: &[Pooled], extra: &[&'static Descriptor]) -> Self {
        let mut means = Self::default();
        for descriptor in summed_up(extra).filter(|one| !matches!(one.compute, Compute::Text(_))) {
            let values =
                pooled.iter().filter_map(|one| Some((descriptor.number(&one.molecule)?, one.intensity, one.ions)));
            means.add(descriptor.name, values);
        }
        means.add("mz", members.iter().map(|member| (member.mz, member.intensity, 1)));
        means
    }

    /// Adds the means of one descriptor, from each value with its intensity and its number of ions.
    fn add(&mut self, name: &str, values: impl Iterator<Item = (f64, f64, usize)>) {
        let [mut by_number, mut by_intensity, mut by_ions] = [WeightedMean::default(); 3];
        for (value, intensity, ions) in values {
            by_number.add(value, 1.0);
            by_intensity.add(value, intensity);
            by_ions.add(value, ions as f64);
        }
        if by_intensity.weight > 0.0 {
            self.number_weighted.insert(name.into(), by_number.mean());
            self.intensity_weighted.insert(name.into(), by_intensity.mean());
            self.ion_number_weighted.insert(name.into(), by_ions.mean());
        }
    }
}

/// Σ w x / Σ w
#[derive(Clone, Copy, Default)]
struct WeightedMean {
    sum: f64,
    weight: f64,
}

impl WeightedMean {
    fn add(&mut self, value: f64, weight: f64) {
        self.sum += value * weight;
        self.weight += weight;
    }

    fn mean(self) -> f64 {
        self.sum / self.weight
    }
}

fn shares(pooled: &[Pooled], descriptor: &Descriptor) -> BTreeMap<String, Share> {
    let total = pooled.iter().map(|one| one.intensity).sum::<f64>().max(f64::MIN_POSITIVE);
    let all_ions: usize = pooled.iter().map(|one| one.ions).sum();
    let mut groups: rustc_hash::FxHashMap<_, Share> = Default::default();
    for one in pooled {
        let share = groups.entry(descriptor.text(&one.molecule).unwrap_or("undefined".into())).or_default();
        share.formulae += 1;
        share.number_percent = 100.0 * share.formulae as f64 / pooled.len() as f64;
        share.intensity_percent += 100.0 * (one.intensity / total);
        share.ions += one.ions;
        share.ions_percent = 100.0 * share.ions as f64 / all_ions as f64;
    }
    groups.into_iter().map(|(name, share)| (name.into_owned(), share)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_formula_of_two_ions_counts_once_among_formulae_and_twice_among_ions() {
        let members = [("C10H12O5", "[M+H]+", 10.0), ("C10H12O5", "[M+Na]+", 30.0), ("C10H13NO2", "[M+H]+", 60.0)].map(
            |(formula, ion, intensity)| Member {
                formula: formula.parse().unwrap(),
                ion,
                mz: 200.0,
                intensity,
                intensity_summed: intensity,
            },
        );
        let Composition { means, shares, .. } = Composition::of(&members, &Conventions::default(), &[]).0;
        let cho = shares["element_group"]["CHO"];
        assert_eq!((cho.formulae, cho.ions), (1, 2));
        for (found, expected) in [
            (cho.number_percent, 50.0),
            (cho.ions_percent, 200.0 / 3.0),
            (cho.intensity_percent, 40.0),
            (means.number_weighted["o_c"], (0.5 + 0.2) / 2.0),
            (means.ion_number_weighted["o_c"], (0.5 + 0.5 + 0.2) / 3.0),
            (means.intensity_weighted["o_c"], 0.4 * 0.5 + 0.6 * 0.2),
        ] {
            assert!((found - expected).abs() < 1e-12, "{found} is not {expected}");
        }
    }
}
