//! The numbers that describe a whole sample: weighted means, indices and class shares.

use std::collections::{BTreeMap, BTreeSet};

use krevelen_core::composition::Composition;
use krevelen_core::study::Weighting;
use krevelen_io::Column;

/// Measures of one kind, whose tests are corrected together.
#[derive(Clone, Copy)]
pub(super) enum Family<'a> {
    Means,
    Indices,
    /// The percentage in each class of a grouping.
    Shares(&'a str),
}

fn means(sample: &Composition, weighting: Weighting) -> &BTreeMap<String, f64> {
    if weighting == Weighting::Number { &sample.means.number_weighted } else { &sample.means.intensity_weighted }
}

impl<'a> Family<'a> {
    pub fn all(samples: &'a [Composition]) -> Vec<Self> {
        let groupings: BTreeSet<&String> = samples.iter().flat_map(|one| one.shares.keys()).collect();
        [Self::Means, Self::Indices].into_iter().chain(groupings.into_iter().map(|by| Self::Shares(by))).collect()
    }

    pub fn name(self) -> &'a str {
        match self {
            Self::Means => "mean",
            Self::Indices => "index",
            Self::Shares(by) => by,
        }
    }

    /// A name that no measure of another family has.
    pub fn full_name(self, measure: &str) -> String {
        if let Self::Shares(by) = self { format!("{by}={measure}") } else { measure.into() }
    }

    /// Those that any of some samples has.
    pub fn measures(self, samples: impl Iterator<Item = &'a Composition>) -> Vec<&'a str> {
        let of_sample = |sample: &'a Composition| -> Vec<&'a String> {
            match self {
                Self::Means => sample.means.intensity_weighted.keys().collect(),
                Self::Indices => {
                    sample.indices.values.iter().filter(|index| index.1.is_some()).map(|index| index.0).collect()
                }
                Self::Shares(by) => sample.shares.get(by).into_iter().flat_map(|shares| shares.keys()).collect(),
            }
        };
        samples.flat_map(of_sample).map(String::as_str).collect::<BTreeSet<_>>().into_iter().collect()
    }

    pub fn value(self, sample: &Composition, measure: &str, weighting: Weighting) -> Option<f64> {
        match self {
            Self::Means => means(sample, weighting).get(measure).copied(),
            Self::Indices => *sample.indices.values.get(measure)?,
            Self::Shares(by) => Some(sample.shares.get(by)?.get(measure).map_or(0.0, |share| match weighting {
                Weighting::Number => share.number_percent,
                _ => share.intensity_percent,
            })),
        }
    }
}

/// A column for each mean and each index.
pub(super) fn measure_columns(samples: &[Composition], weighting: Weighting) -> Vec<Column> {
    let means: BTreeSet<&String> = samples.iter().flat_map(|one| one.means.intensity_weighted.keys()).collect();
    let indices: BTreeSet<&String> = samples.iter().flat_map(|one| one.indices.values.keys()).collect();
    let column = |family: Family, name: &String| {
        Column::rounded(name, 6, samples.iter().map(|one| family.value(one, name, weighting)))
    };
    let means = means.into_iter().map(|name| column(Family::Means, name));
    means.chain(indices.into_iter().map(|name| column(Family::Indices, name))).collect()
}
