//! Which of a run's peak tables its summary belongs to. A run with another `--format` leaves the older table behind.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::time::Duration;

use krevelen_core::assign::Status;
use krevelen_io::{Row, Rows};

use crate::results::summary::{Counts, Summary};

/// Of tables in several formats, the one that has the summary's counts. Among equals it is the one that was written
/// nearest in time, which alone would not do, since copying a folder changes the times.
pub(super) fn belonging_to(summary: &Path, tables: Vec<PathBuf>) -> Option<PathBuf> {
    if tables.len() < 2 {
        return tables.into_iter().next();
    }
    let counts = Summary::from_file(summary).ok().map(|summary| summary.counts);
    let differs = |table: &Path| counts.and_then(|counts| has_counts(table, counts)) != Some(true);
    tables.into_iter().min_by_key(|table| (differs(table), time_between(table, summary).unwrap_or(Duration::MAX)))
}

fn time_between(one: &Path, other: &Path) -> Option<Duration> {
    let written = |path: &Path| path.metadata().and_then(|metadata| metadata.modified()).ok();
    Some(written(one)?.duration_since(written(other)?).unwrap_or_else(|earlier| earlier.duration()))
}

/// `None` if the table cannot be read.
fn has_counts(table: &Path, counts: Counts) -> Option<bool> {
    let (mut rows, mut row) = (Rows::open(table, &Default::default()).ok()?, Row::default());
    rows.read(&mut row).ok()?;
    let place = |name: &str| row.cells().position(|cell| cell == name);
    let (status, formula) = (place("status")?, place("formula")?);
    let statuses = [Status::Assigned, Status::Isotopologue, Status::Artefact, Status::Noise, Status::Unassigned];
    let (mut found, mut formulae) = ([0; 5], HashSet::new());
    while rows.read(&mut row).ok()? {
        found[statuses.iter().position(|one| one.name() == row.cell(status))?] += 1;
        if row.cell(status) == Status::Assigned.name() {
            formulae.insert(row.cell(formula).to_string());
        }
    }
    // The first release did not count the distinct formulae.
    let has_formulae = [0, formulae.len()].contains(&counts.distinct_formulae);
    Some(
        has_formulae
            && found == [counts.assigned, counts.isotopologue, counts.artefact, counts.noise, counts.unassigned],
    )
}
