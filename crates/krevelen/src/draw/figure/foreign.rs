//! The m/z, intensity and status in another program's table of formulae, which may hold several samples.

use std::collections::BTreeSet;

use krevelen_core::chem::Formula;
use krevelen_core::descriptors::DESCRIPTORS;
use krevelen_io::{Column, Table};

use crate::error::{Error, Result};
use crate::settings::Settings;

/// The columns that our peak table would have, as far as this table can give them.
pub(super) fn peak_columns(
    table: &Table,
    formulae: &[Option<Formula>],
    settings: &Settings,
    warnings: &mut Vec<String>,
) -> Result<Vec<Column>> {
    let own = table.columns.split(|column| column.name == DESCRIPTORS[0].name).next().unwrap_or_default();
    let [mz, intensity] = krevelen_io::peak_columns(own.iter().map(|column| column.name.as_str()));
    let chosen = |wish: &Option<String>, usual: Option<usize>| {
        let Some(wish) = wish else { return Ok(usual.map(|at| &own[at])) };
        let found = table.column(wish).or_else(|| table.columns.get(wish.parse::<usize>().ok()?.checked_sub(1)?));
        found.map(Some).ok_or_else(|| Error::Usage(format!("there is no column {wish:?}")))
    };
    let (mz, intensity) = (chosen(&settings.mz_column, mz)?, chosen(&settings.intensity_column, intensity)?);
    let samples = if settings.intensity_column.is_some() { Vec::new() } else { sample_columns(own) };
    let heights = heights(own, &samples, intensity, settings.sample.as_deref(), warnings)?;
    let status = |formula: &Option<Formula>| match formula {
        Some(formula) if mz.is_some() && formula.atoms().any(|(atom, _)| atom != atom.element()) => {
            Some("isotopologue")
        }
        Some(_) => Some("assigned"),
        None => Some("unassigned"),
    };
    let renamed = [("mz_calibrated", mz), ("mz", mz), ("intensity", heights.as_ref())].map(|(name, column)| {
        let numbers = column?.as_numbers().filter(|numbers| numbers.iter().any(|number| !number.is_nan()))?;
        Some(Column::numbers(name, numbers.iter().copied().map(Some)))
    });
    Ok(renamed.into_iter().flatten().chain([Column::texts("status", formulae.iter().map(status))]).collect())
}

/// The samples of a wide table, as they would be read for assigning. In Formularity's report they follow `Candidates`, up
/// to the `formula` that we add.
fn sample_columns(own: &[Column]) -> Vec<Column> {
    let place = |name: &str| own.iter().position(|column| column.name == name);
    let after = place("El_comp").and(place("Candidates")).map_or(&[][..], |at| &own[at + 1..]);
    let after = after.split(|column| column.name == "formula").next().unwrap_or_default();
    if !after.is_empty() {
        return after.to_vec();
    }
    let given = own.iter().filter(|column| column.name != "formula").cloned().collect();
    let roles =
        krevelen_io::read_table("", given, &Default::default()).map(|reading| reading.columns).unwrap_or_default();
    let is_sample = |column: &&Column| roles.iter().any(|(name, role)| *name == column.name && role == "sample");
    own.iter().filter(is_sample).cloned().collect()
}

/// The intensities of the sample that is asked for, or of all. A row of another sample gets none, and is not drawn.
fn heights(
    own: &[Column],
    samples: &[Column],
    intensity: Option<&Column>,
    wanted: Option<&str>,
    warnings: &mut Vec<String>,
) -> Result<Option<Column>> {
    let rows = 0..own.first().map_or(0, Column::rows);
    let labels = own.iter().find(|column| {
        samples.is_empty() && ["sample", "sample_id", "sampleid", "file"].contains(&column.name.to_lowercase().as_str())
    });
    let mut names: BTreeSet<String> = samples.iter().map(|column| column.name.clone()).collect();
    names.extend(labels.into_iter().flat_map(|labels| rows.clone().map(|row| word(labels, row))));
    let Some(wanted) = wanted else {
        let how = if samples.is_empty() { "they are drawn together" } else { "their mean is drawn" };
        warnings.extend(
            (names.len() > 1).then(|| format!("it holds {} samples, and {how}; choose one with --sample", names.len())),
        );
        let mean = |row: usize| {
            Some(samples.iter().filter_map(|sample| sample.number(row)).sum::<f64>() / samples.len() as f64)
        };
        return Ok(if samples.is_empty() { intensity.cloned() } else { Some(Column::numbers("", rows.map(mean))) });
    };
    if let Some(labels) = labels.filter(|_| names.contains(wanted)) {
        let height = |row: usize| {
            intensity.map_or(Some(1.0), |column| column.number(row)).filter(|_| word(labels, row) == wanted)
        };
        return Ok(Some(Column::numbers("", rows.map(height))));
    }
    let column = own.iter().find(|column| column.name == wanted).cloned();
    let known: Vec<&str> = names.iter().map(String::as_str).collect();
    column.map(Some).ok_or_else(|| krevelen_core::Error::unknown("sample", wanted, &known).into())
}

/// A cell as text; a number in its shortest form.
pub(crate) fn word(column: &Column, row: usize) -> String {
    column.number(row).map_or_else(|| column.text(row).into(), |number| number.to_string())
}
