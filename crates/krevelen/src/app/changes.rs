//! Which formulae came, went or were renamed when a spectrum was assigned again.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use krevelen_core::assign::Status;
use krevelen_io::{Row, Rows};
use serde::Serialize;

use crate::error::Result;
use crate::results::analysis::Analysis;

/// So many changes are listed, the tallest peaks first.
const LISTED: usize = 300;

#[derive(Debug, Default, Serialize)]
pub(super) struct Changes {
    /// Distinct formulae.
    came: usize,
    went: usize,
    /// Peaks that have another formula or ion, and all whose name has changed in any way.
    renamed: usize,
    peaks: usize,
    tallest: Vec<Change>,
}

/// A peak's formula and ion in each run; empty for none.
#[derive(Debug, Default, Serialize)]
struct Change {
    mz: f64,
    height: f64,
    before: String,
    after: String,
}

/// Peaks by their m/z as read, to a µDa.
#[derive(Default)]
struct Peaks(BTreeMap<i64, Change>);

impl Peaks {
    fn at(&mut self, mz: f64, height: f64) -> &mut Change {
        self.0.entry((mz * 1e6).round() as i64).or_insert(Change { mz, height, ..Change::default() })
    }
}

impl Changes {
    pub fn since(table: &Path, analysis: &Analysis) -> Result<Self> {
        let (mut rows, mut row, mut peaks) =
            (Rows::open(table, &Default::default())?, Row::default(), Peaks::default());
        rows.read(&mut row)?;
        let [mz, height, status, formula, ion] = ["mz", "intensity", "status", "formula", "ion"]
            .map(|name| row.cells().position(|cell| cell == name).unwrap_or(usize::MAX));
        while rows.read(&mut row)? {
            if row.cell(status) == Status::Assigned.name() {
                let [mz, height] = [mz, height].map(|column| row.cell(column).parse().unwrap_or(0.0));
                peaks.at(mz, height).before = format!("{} {}", row.cell(formula), row.cell(ion));
            }
        }
        for (read, peak) in analysis.spectrum().peaks().iter().zip(analysis.peaks()) {
            if let Some(call) = peak.call.filter(|_| peak.status == Status::Assigned) {
                peaks.at(read.mz, read.intensity).after = format!("{} {}", call.formula, analysis.ions()[call.ion]);
            }
        }
        let formulae = |of: fn(&Change) -> &String| -> BTreeSet<&str> {
            peaks.0.values().filter_map(|peak| Some(of(peak).split_once(' ')?.0)).collect()
        };
        let (before, after) = (formulae(|peak| &peak.before), formulae(|peak| &peak.after));
        let (came, went) = (after.difference(&before).count(), before.difference(&after).count());
        let mut tallest: Vec<Change> = peaks.0.into_values().filter(|peak| peak.before != peak.after).collect();
        let (peaks, renamed) =
            (tallest.len(), tallest.iter().filter(|peak| !peak.before.is_empty() && !peak.after.is_empty()).count());
        tallest.sort_by(|a, b| b.height.total_cmp(&a.height));
        tallest.truncate(LISTED);
        Ok(Self { came, went, renamed, peaks, tallest })
    }
}
