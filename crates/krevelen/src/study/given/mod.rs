//! `--keep-formulae`: the samples of tables that are already assigned, by us or by another program.

pub(crate) mod alignment;
mod catalogue;
mod layout;
mod table;

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use krevelen_core::chem::Polarity;
use krevelen_core::study::Measured;
use serde_json::json;

use super::gather::{Gathered, Inputs};
use super::load;
use super::metadata::Metadata;
use super::progress::{Progress, go_on};
use super::samples::Samples;
use super::summary::Failure;
use crate::batch::Batch;
use crate::error::{Error, Result};
use crate::results::summary::{InputRecord, Summary};
use crate::settings::Settings;
use crate::settings::declared::{Declares, group};
use crate::words::some_of;
use catalogue::Catalogue;
use table::GivenSample;

/// Settings of assignment that also say how given formulae are taken.
const USED: [&str; 3] = ["ions", "mode", "contaminants"];

/// The summary of a sample that was not assigned here. Its figures of quality are never shown.
fn summary(input: InputRecord, settings: Settings, formulae: usize) -> Result<Summary> {
    let mut summary = json!({
        "format_version": crate::stored::FORMAT_VERSION,
        "program": env!("CARGO_PKG_NAME"),
        "version": env!("CARGO_PKG_VERSION"),
        "input": input,
        "settings": settings,
        "chosen_from_data": [],
        "warnings": [],
        "instrument": {
            "resolving_power": 0.0,
            "resolving_power_estimated": true,
            "resolving_power_exponent": 0.0,
            "detection_limit": 0.0,
            "has_isotopologues": false,
        },
        "calibration": { "verdict": krevelen_core::calibrate::Verdict::Skipped, "calibrants": 0 },
        "counts": crate::results::summary::Counts { peaks: formulae, assigned: formulae, ..Default::default() },
        "reasons": {},
        "intensity_explained_percent": 0.0,
        "tall_unassigned": [],
    });
    if let (Some(summary), serde_json::Value::Object(parts)) =
        (summary.as_object_mut(), json!(krevelen_core::composition::Composition::default()))
    {
        summary.extend(parts);
    }
    serde_json::from_value(summary).map_err(|error| Error::System(error.to_string()))
}

fn unused_settings(settings: &Settings) -> Option<String> {
    let asked = settings.as_asked().to_map();
    let of_assignment =
        Settings::DECLARED.iter().filter(|one| one.group & (group::SEARCH | group::BOUNDS | group::ASSIGN) != 0);
    let unused = of_assignment.filter(|one| asked.contains_key(one.name) && !USED.contains(&one.name));
    let flags: Vec<String> = unused.map(|one| format!("--{}", one.name)).collect();
    (!flags.is_empty())
        .then(|| format!("--keep-formulae assigns nothing, so these have no effect: {}", flags.join(", ")))
}

/// Reads the samples of every table. With `needs_heights`, one that has no intensities is refused.
pub(super) fn read(
    inputs: &Inputs,
    (metadata, needs_heights): (&Metadata, bool),
    folder: &Path,
    settings: &Settings,
    progress: &dyn Progress,
) -> Result<Samples> {
    let (batch, mut samples) = (Batch::new(&inputs.lists, folder, settings)?, Samples::default());
    let results = inputs.results.iter().map(|(table, name)| Ok((table.clone(), batch.claim(name))));
    let files: Vec<Result<(PathBuf, String)>> = results.chain(batch.inputs.iter().cloned()).collect();
    let (mut catalogue, mut contaminants, mut without_ions) = (Catalogue::default(), HashSet::new(), Vec::new());
    for file in &files {
        go_on(progress)?;
        let read = file.clone().and_then(|(path, name)| {
            let table = table::read(&path, metadata, needs_heights, settings, &mut catalogue)?;
            Ok((path, name, table))
        });
        progress.step(files.len());
        let (path, stem, table) = match read {
            Ok(read) => read,
            Err(error) => {
                let input = file.as_ref().map_or(String::new(), |file| file.0.display().to_string());
                samples.failures.push(Failure { input, cause: error.to_string() });
                continue;
            }
        };
        samples.warnings.extend(table.warnings);
        for GivenSample { label, entries } in table.samples {
            let name = label.as_ref().map_or(stem.clone(), |label| batch.claim(label));
            let mode = catalogue.polarity(&entries);
            let own =
                Settings { mode: mode.or(settings.mode), contaminants: settings.contaminants, ..Settings::default() };
            if settings.excludes_contaminants() {
                contaminants.extend(catalogue.contaminants(&entries, &own));
            }
            without_ions.extend((mode.is_none() && !entries.is_empty()).then(|| name.clone()));
            let polarity = own.mode.unwrap_or(Polarity::Negative);
            samples.measured.push(Measured { peaks: catalogue.peaks(&entries), polarity, is_blank: false });
            let summary = summary(InputRecord { sample: label, ..table.record.clone() }, own, entries.len())?;
            samples.gathered.push(Gathered::new(name, &path, path.clone(), summary));
        }
    }
    samples.species = catalogue.species;
    samples.measured.iter_mut().for_each(|sample| load::exclude(sample, &samples.species, &contaminants));
    samples.warnings.extend(unused_settings(settings));
    if !without_ions.is_empty() && samples.species.iter().any(|species| species.ion.charge() != 0) {
        let names: Vec<&str> = without_ions.iter().map(String::as_str).collect();
        samples.warnings.push(format!("the tables do not tell the ions of {}, which so share no row with the other samples; give --sum-ions, or name the ion with --ions", some_of(&names)));
    }
    Ok(samples)
}
