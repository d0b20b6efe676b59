//! The tables of a run: one row for each segment, and one for each ion's profile.

use std::collections::{BTreeSet, HashSet};

use krevelen_core::assign::Status;
use krevelen_core::chromatography::{Profile, profiles};
use krevelen_core::composition::{Means, Member};
use krevelen_core::spectrum::Segment;
use krevelen_core::stats::{mean, median};
use krevelen_io::{Column, Table};
use rayon::prelude::*;

use super::formulae::{DECIMALS, formula_column};
use crate::results::analysis::Analysis;

fn place_among(segments: &[Segment], time: f64) -> Option<usize> {
    segments.partition_point(|segment| segment.start <= time).checked_sub(1)
}

impl Analysis {
    /// A row for each segment of a run, with its quality and its means by intensity; `None` without `segment`.
    pub fn segment_table(&self) -> Option<Table> {
        let (segments, read) = (Some(&self.spectrum.segments).filter(|all| !all.is_empty())?, self.spectrum.peaks());
        let mut rows = vec![Vec::new(); segments.len()];
        for (row, peak) in read.iter().enumerate() {
            peak.time.and_then(|time| place_among(segments, time)).into_iter().for_each(|at| rows[at].push(row));
        }
        let assigned = |rows: &[usize]| {
            rows.iter()
                .map(|row| &self.peaks()[*row])
                .filter(|peak| peak.status == Status::Assigned)
                .collect::<Vec<_>>()
        };
        let each = |of: &dyn Fn(&[usize]) -> Option<f64>| rows.iter().map(|rows| of(rows)).collect::<Vec<_>>();
        let total = |rows: &[usize]| rows.iter().map(|row| read[*row].intensity).sum::<f64>() + 0.0;
        let explained = |rows: &[usize]| {
            let named: Vec<usize> = rows.iter().copied().filter(|row| self.peaks()[*row].call.is_some()).collect();
            (total(rows) > 0.0).then(|| 100.0 * total(&named) / total(rows))
        };
        let formulae =
            |rows: &[usize]| assigned(rows).iter().filter_map(|peak| Some(peak.call?.formula)).collect::<HashSet<_>>();
        let errors =
            |rows: &[usize]| assigned(rows).iter().filter_map(|peak| Some(peak.error_ppm()?.abs())).collect::<Vec<_>>();
        let doubts = |rows: &[usize]| {
            assigned(rows).iter().filter_map(|peak| Some(1.0 - peak.call?.probability?)).collect::<Vec<_>>()
        };
        let drifts = |rows: &[usize]| rows.iter().filter_map(|row| *self.drifts_ppm.get(*row)?).collect::<Vec<_>>();
        let mut columns = vec![
            Column::numbers("start", segments.iter().map(|segment| Some(segment.start))),
            Column::numbers("end", segments.iter().map(|segment| Some(segment.end))),
            Column::integers("formulae", each(&|rows| Some(formulae(rows).len() as f64))),
            Column::integers("scans", segments.iter().map(|segment| Some(segment.scans as f64))),
            Column::integers("peaks", each(&|rows| Some(rows.len() as f64))),
            Column::integers("assigned", each(&|rows| Some(assigned(rows).len() as f64))),
            Column::significant("intensity", each(&|rows| Some(total(rows)))),
            Column::rounded("intensity_explained_percent", 2, each(&explained)),
            Column::rounded("median_error_ppm", 4, each(&|rows| median(errors(rows)))),
            Column::rounded("error_rate", 6, each(&|rows| mean(&doubts(rows)))),
            Column::rounded("drift_ppm", 4, each(&|rows| median(drifts(rows)))),
        ];
        let means_of = |rows: &Vec<usize>| {
            let members: Vec<Member> = rows.iter().filter_map(|row| self.assignment.member(*row)).collect();
            Means::of(&self.flagged.counted(&members), &self.conventions, &self.extra)
        };
        let means: Vec<_> = rows.par_iter().map(|rows| means_of(rows).intensity_weighted).collect();
        for name in means.iter().flat_map(|means| means.keys()).collect::<BTreeSet<_>>() {
            columns.push(Column::rounded(name, 6, means.iter().map(|means| means.get(name).copied())));
        }
        Some(Table::from_iter(columns))
    }

    /// A row for each formula and ion of a run or a table of features: when it elutes, and its height in each segment.
    /// `None` if the peaks have no times.
    pub fn elution_table(&self) -> Option<Table> {
        let profiles = self.has_times.then(|| profiles(self.spectrum.peaks(), self.peaks()))?;
        let each = |name: &str, decimals: i32, of: fn(&Profile) -> Option<f64>| {
            Column::rounded(name, decimals, profiles.iter().map(of))
        };
        let formulae: Vec<_> = profiles.iter().map(|profile| Some(profile.call.formula)).collect();
        let mut columns = vec![
            formula_column("formula", &formulae),
            Column::texts("ion", profiles.iter().map(|profile| Some(self.ions()[profile.call.ion].to_string()))),
            each("mz_theoretical", DECIMALS, |profile| Some(profile.call.mz)),
            each("probability", 6, |profile| super::formulae::probability(Some(profile.call))),
            Column::significant("intensity", profiles.iter().map(|profile| Some(profile.intensity()))),
            Column::integers("peaks", profiles.iter().map(|profile| Some(profile.points.len() as f64))),
            each("apex_time", 4, Profile::apex),
            each("mean_time", 4, |profile| Some(profile.mean_time())),
            each("time_spread", 4, |profile| Some(profile.spread())),
            Column::texts("contaminant", profiles.iter().map(|profile| self.flagged.family(&profile.call.formula))),
        ];
        let segments = &self.spectrum.segments;
        let mut heights = vec![vec![0.0; profiles.len()]; segments.len()];
        for (row, profile) in profiles.iter().enumerate() {
            for (time, height) in &profile.points {
                place_among(segments, *time).into_iter().for_each(|at| heights[at][row] += height);
            }
        }
        for (segment, heights) in segments.iter().zip(heights) {
            columns.push(Column::significant(format!("at_{}", segment.middle()), heights.into_iter().map(Some)));
        }
        Some(Table::from_iter(columns))
    }
}
