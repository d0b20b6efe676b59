//! `injections.csv`: each spectrum behind the samples, for the spread of replicates and for the drift.

use krevelen_core::composition::Composition;
use krevelen_core::study::median;
use krevelen_io::{Column, Table};
use rayon::prelude::*;

use super::matrix::Matrix;
use super::measures::measure_columns;
use super::member::Injection;
use super::summary::Replicates;
use crate::error::Result;
use crate::settings::Settings;

impl Matrix {
    /// What each injection of each sample is made of, by the kept ions; empty unless the study lists its injections.
    pub fn injection_compositions(&self, settings: &Settings) -> Result<Vec<Vec<Composition>>> {
        let (conventions, extra) = (settings.conventions()?, settings.extra_descriptors()?);
        let kept: std::collections::HashMap<usize, usize> =
            self.kept_ions().map(|ion| (self.alignment.list[ion].0, ion)).collect();
        let composition = |own: &Injection| {
            let members =
                own.heights.iter().filter_map(|(species, height)| Some(self.part(*kept.get(species)?, *height)));
            let members: Vec<_> = members.collect();
            if members.is_empty() {
                Composition::default()
            } else {
                Composition::without_distributions(&members, &conventions, &extra)
            }
        };
        Ok(self.members.par_iter().map(|member| member.injections.iter().map(composition).collect()).collect())
    }

    pub fn injection_table(&self, compositions: Vec<Vec<Composition>>) -> Table {
        let rows: Vec<(usize, &Injection)> = (self.members.iter().enumerate())
            .flat_map(|(one, member)| member.injections.iter().map(move |own| (one, own)))
            .collect();
        let injections = || rows.iter().map(|row| row.1);
        let count =
            |(one, own): &(usize, &Injection)| (!self.measured[*one].is_blank).then_some(own.heights.len() as f64);
        let columns = [
            Column::texts("injection", injections().map(|own| Some(own.name.clone()))),
            Column::texts("sample", rows.iter().map(|row| Some(self.name(row.0).to_string()))),
            Column::texts("role", rows.iter().map(|row| Some(self.role(row.0)))),
            Column::texts("mode", injections().map(|own| Some(own.polarity.name()))),
            Column::numbers("order", injections().map(|own| own.order)),
            Column::integers("formulae", rows.iter().map(count)),
            Column::significant("signal", injections().map(|own| Some(own.signal))),
            Column::significant("detection_limit", injections().map(|own| Some(own.limit?.height))),
            Column::rounded("replicate_distance", 6, injections().map(|own| own.distance)),
        ];
        columns.into_iter().chain(measure_columns(&compositions.concat(), self.options.weighting)).collect()
    }

    /// How well the replicates agree, over all samples that have some.
    pub fn replicates(&self) -> Option<Replicates> {
        let merged = || self.members.iter().filter_map(|member| Some((member, member.agreement.as_ref()?)));
        Some(Replicates {
            samples: merged().count(),
            injections: merged().map(|(member, _)| member.injections.len()).sum(),
            shared_percent: 100.0 * median(merged().map(|(_, agreement)| agreement.shared))?,
            cv_percent: median(merged().filter_map(|(_, agreement)| agreement.cv)),
        })
    }
}
