//! `--keep-formulae`: the samples of tables that are already assigned, by us or by another program.

mod layout;
mod spread;
mod table;

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use krevelen_core::composition::Member;
use krevelen_core::study::{Alignment, Cell, Measured, Observed, Species, State};
use serde_json::json;

use super::gather::{Gathered, Inputs, go_on};
use super::metadata::Metadata;
use super::summary::Failure;
use super::{Progress, Samples, load, some_of};
use crate::contaminants::Flagged;
use crate::settings::{Declares, group};
use crate::{Batch, Error, Formula, InputRecord, Ion, Polarity, Result, Settings, Summary};
use table::{Entry, GivenSample};

/// Settings of assignment that also say how given formulae are taken.
const USED: [&str; 3] = ["ions", "mode", "contaminants"];

/// The species of all tables.
#[derive(Default)]
struct Catalogue {
    species: Vec<Species>,
    places: HashMap<Formula, Vec<u32>>,
}

impl Catalogue {
    fn place(&mut self, formula: Formula, ion: &Ion) -> u32 {
        let known = self.places.entry(formula).or_default();
        known.iter().copied().find(|one| self.species[*one as usize].ion == *ion).unwrap_or_else(|| {
            self.species.push(Species { formula, ion: ion.clone(), mz: ion.mz(formula.mass()) });
            known.push(self.species.len() as u32 - 1);
            self.species.len() as u32 - 1
        })
    }

    /// The polarity of a sample's ions, if they say it.
    fn polarity(&self, entries: &[Entry]) -> Option<Polarity> {
        let mut ions = entries.iter().map(|entry| &self.species[entry.species as usize].ion);
        ions.find(|ion| ion.charge() != 0).map(Ion::polarity)
    }

    /// The contaminants that stand out in a sample, as `assign` would flag them.
    fn contaminants(&self, entries: &[Entry], settings: &Settings) -> Vec<Formula> {
        let member = |entry: &Entry| {
            let Species { formula, ion, mz } = &self.species[entry.species as usize];
            Member {
                formula: *formula,
                ion: ion.name(),
                mz: *mz,
                intensity: entry.height,
                intensity_summed: entry.height,
            }
        };
        let members: Vec<Member> = entries.iter().map(member).collect();
        let flagged = Flagged::among(&members, settings);
        members.iter().map(|member| member.formula).filter(|formula| flagged.family(formula).is_some()).collect()
    }

    fn peaks(&self, entries: &[Entry]) -> Vec<Observed> {
        let peak = |entry: &Entry| Observed {
            measured: entry.mz.unwrap_or(f64::NAN),
            mz: entry.mz.unwrap_or(self.species[entry.species as usize].mz),
            intensity: entry.height,
            state: State::Assigned,
            claim: Some((entry.species, 1.0)),
        };
        let mut peaks: Vec<Observed> = entries.iter().map(peak).collect();
        peaks.sort_by(|a, b| a.mz.total_cmp(&b.mz));
        peaks
    }
}

/// The summary of a sample that was not assigned here. Its figures of quality are never shown.
fn summary(input: InputRecord, settings: Settings, formulae: usize) -> Result<Summary> {
    let mut summary = json!({
        "format_version": crate::summary::FORMAT_VERSION,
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
        "calibration": { "verdict": crate::Verdict::Skipped, "calibrants": 0 },
        "counts": crate::Counts { peaks: formulae, assigned: formulae, ..Default::default() },
        "reasons": {},
        "intensity_explained_percent": 0.0,
        "tall_unassigned": [],
    });
    if let (Some(summary), serde_json::Value::Object(parts)) =
        (summary.as_object_mut(), json!(crate::Composition::default()))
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
            samples.gathered.push(Gathered {
                name,
                path: path.clone(),
                table: path.clone(),
                summary,
                profiles: Vec::new(),
            });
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

/// Every formula that some sample holds, as it stands: none is settled against a rival, dropped or filled in.
pub(super) fn align(species: &[Species], samples: &[Measured]) -> Alignment {
    let claims = |sample: &Measured| {
        sample.peaks.iter().zip(0u32..).filter_map(|(peak, at)| Some((peak.claim?.0 as usize, at))).collect::<Vec<_>>()
    };
    let held: HashSet<usize> = samples.iter().flat_map(claims).map(|claim| claim.0).collect();
    let mut list: Vec<(usize, f64)> = held.into_iter().map(|one| (one, 1.0)).collect();
    list.sort_by(|a, b| species[a.0].mz.total_cmp(&species[b.0].mz).then(a.0.cmp(&b.0)));
    let mut rows = vec![0; species.len()];
    list.iter().zip(0u32..).for_each(|((one, _), row)| rows[*one] = row);
    let cells = |sample: &Measured| {
        let cell = |(one, peak): (usize, u32)| Cell { row: rows[one], peak, probability: None, is_filled: false };
        let mut cells: Vec<Cell> = claims(sample).into_iter().map(cell).collect();
        cells.sort_by_key(|cell| cell.row);
        cells
    };
    Alignment { proposed: list.len(), cells: samples.iter().map(cells).collect(), list, ..Alignment::default() }
}
