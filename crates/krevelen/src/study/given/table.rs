//! The rows of one assigned table, as the formulae and intensities of its samples.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;

use krevelen_core::chem::{Formula, Ion};
use krevelen_core::descriptors::{Conventions, Molecule};
use krevelen_io::{Row, Rows, Source};

use super::catalogue::{Catalogue, Entry};
use super::layout::{Heights, Layout};
use crate::error::{Error, Result};
use crate::input::formula_file::FormulaFile;
use crate::results::summary::InputRecord;
use crate::settings::Settings;
use crate::study::metadata::Metadata;

/// The ions that a row's m/z is tried against, unless `--ions` names them.
const USUAL_IONS: &str = "[M-H]-,[M+H]+,[M+Na]+,[M+Cl]-,[M+K]+,[M+NH4]+,[M-2H]2-";
/// An m/z is that of an ion within this many Da. The ions above lie much further apart.
const REACH_DA: f64 = 0.02;
/// What programs write for a formula that a sample lacks.
const ABSENT: [&str; 9] = ["", "-", "na", "n/a", "#n/a", "nan", "null", "nd", "n.d."];
const UNREADABLE: &str = "are left out, since their formula cannot be read";

pub(super) struct GivenSample {
    /// Its name, in a table of several.
    pub label: Option<String>,
    pub entries: Vec<Entry>,
}

pub(super) struct GivenTable {
    pub record: InputRecord,
    pub samples: Vec<GivenSample>,
    pub warnings: Vec<String>,
}

struct Reader<'a> {
    file: FormulaFile,
    layout: Layout,
    settings: &'a Settings,
    conventions: Conventions,
    ions: Vec<Ion>,
    /// What was odd about some rows: how many there are, and the line of the first.
    notes: BTreeMap<&'static str, (usize, u64)>,
}

impl Reader<'_> {
    fn note(&mut self, what: &'static str, row: &Row) {
        self.notes.entry(what).or_insert((0, row.line)).0 += 1;
    }

    /// The neutral formula of a row, with its ion and m/z; `None` for a row without one, and for an isotopologue.
    fn species(&mut self, row: &Row) -> Option<(Formula, Ion, Option<f64>)> {
        if self.layout.status.is_some_and(|status| row.cell(status) != "assigned") {
            return None;
        }
        let formula = match self.file.formula(row) {
            Ok(formula) if !formula?.is_moiety() => formula?,
            _ => {
                self.note(UNREADABLE, row);
                return None;
            }
        };
        if self.layout.status.is_none() && formula.atoms().any(|(atom, _)| atom != atom.element()) {
            self.note("are left out as isotopologues", row);
            return None;
        }
        let mz = self.layout.mz.and_then(|column| self.layout.notation.parse(row.cell(column)));
        let fits = |formula: &Formula, ion: &Ion| mz.is_none_or(|mz| (ion.mz(formula.mass()) - mz).abs() < REACH_DA);
        // A row of added ions names the tallest first.
        let stated: Option<Ion> = self.layout.ion.and_then(|column| row.cell(column).split(';').next()?.parse().ok());
        let is_told = stated.is_some() || self.settings.ions.is_some();
        let ions = if stated.is_some() { stated.as_slice() } else { &self.ions[..] };

        let is_half = |formula: &Formula| Molecule::new(*formula, &self.conventions).has_half_dbe();
        let is_ionic = is_half(&formula);
        let found = if is_ionic {
            // C10H12O5Na fits [M+Na]+ before [M+H]+, so the heaviest adduct goes first.
            let neutral = |ion: &Ion| Some((formula.plus(ion.adduct(), -1)?, ion.clone()));
            let neutrals = ions.iter().filter(|ion| is_told && ion.molecules() == 1).filter_map(neutral);
            let neutrals = neutrals.filter(|(own, ion)| !own.is_moiety() && !is_half(own) && fits(own, ion));
            let heaviest = neutrals.max_by(|a, b| a.1.adduct().mass().total_cmp(&b.1.adduct().mass()));
            heaviest.or_else(|| Some((formula, ions.iter().find(|ion| mz.is_some() && fits(&formula, ion))?.clone())))
        } else if mz.is_some() && stated.is_none() {
            ions.iter().find(|ion| fits(&formula, ion)).map(|ion| (formula, ion.clone()))
        } else {
            (is_told && ions.len() == 1).then(|| (formula, ions[0].clone()))
        };
        let is_known = found.is_some();
        let (formula, ion) = found.unwrap_or((formula, Ion::neutral()));
        let (is_still_ionic, is_at_its_mz) = (is_half(&formula), fits(&formula, &ion));
        if is_still_ionic {
            self.note("have a half-integer DBE and are taken as they stand; if they are the formulae of ions, name those with --ions", row);
        } else if !is_known && !is_at_its_mz {
            self.note(
                "have an m/z that fits no usual ion of their formula, and are taken as M; name their ions with --ions",
                row,
            );
        }
        Some((formula, ion, mz.filter(|_| is_at_its_mz)))
    }

    /// 0 for a formula that the sample lacks.
    fn height(&self, row: &Row, column: usize) -> Result<f64> {
        let cell = row.cell(column);
        match self.layout.notation.parse(cell) {
            Some(height) if height >= 0.0 => Ok(height),
            None if ABSENT.iter().any(|word| word.eq_ignore_ascii_case(cell)) => Ok(0.0),
            _ => {
                let cause = format!("column {:?}: {cell:?} is no intensity", self.file.names[column]);
                Err(self.file.rows.fault(Some(row.line), cause).into())
            }
        }
    }

    fn samples(&mut self, catalogue: &mut Catalogue) -> Result<Vec<GivenSample>> {
        let named = |label: Option<&str>| GivenSample { label: label.map(Into::into), entries: Vec::new() };
        let mut samples: Vec<GivenSample> = match &self.layout.heights {
            Heights::Wide(columns) => columns.iter().map(|column| named(Some(&self.file.names[*column]))).collect(),
            Heights::Long { sample: None, .. } => vec![named(None)],
            Heights::Long { .. } => Vec::new(),
        };
        let (mut row, mut places) = (Row::default(), HashMap::<String, usize>::new());
        while self.file.rows.read(&mut row)? {
            let Some((formula, ion, mz)) = self.species(&row) else { continue };
            let heights: Vec<(usize, f64)> = match &self.layout.heights {
                Heights::Wide(columns) => columns
                    .iter()
                    .enumerate()
                    .map(|(at, column)| Ok((at, self.height(&row, *column)?)))
                    .collect::<Result<_>>()?,
                Heights::Long { sample: Some(column), .. } if row.cell(*column).is_empty() => {
                    self.note("are left out, since they name no sample", &row);
                    continue;
                }
                Heights::Long { intensity, sample } => {
                    let place = sample.map_or(0, |column| {
                        *places.entry(row.cell(column).into()).or_insert_with(|| {
                            samples.push(named(Some(row.cell(column))));
                            samples.len() - 1
                        })
                    });
                    vec![(place, intensity.map_or(Ok(1.0), |column| self.height(&row, column))?)]
                }
            };
            for (place, height) in heights.into_iter().filter(|(_, height)| *height > 0.0) {
                let lacks_mz =
                    self.layout.mz.is_some_and(|column| self.layout.notation.parse(row.cell(column)).is_none());
                samples[place].entries.push(Entry { species: catalogue.place(formula, &ion), mz, lacks_mz, height });
            }
        }
        if self.layout.mz.is_some() {
            take_usual_ion(&mut samples, catalogue);
        }
        Ok(samples)
    }
}

/// A row that lacks the m/z by which its ion would be told gets the table's commonest ion.
fn take_usual_ion(samples: &mut [GivenSample], catalogue: &mut Catalogue) {
    let mut counts: BTreeMap<&str, (usize, &Ion)> = BTreeMap::new();
    for entry in samples.iter().flat_map(|sample| &sample.entries).filter(|entry| entry.mz.is_some()) {
        let ion = &catalogue.species[entry.species as usize].ion;
        counts.entry(ion.name()).or_insert((0, ion)).0 += 1;
    }
    let Some(usual) = counts.into_values().max_by_key(|count| count.0).map(|count| count.1.clone()) else { return };
    for entry in samples.iter_mut().flat_map(|sample| &mut sample.entries).filter(|entry| entry.lacks_mz) {
        let species = &catalogue.species[entry.species as usize];
        if species.ion.charge() == 0 {
            entry.species = catalogue.place(species.formula, &usual);
        }
    }
}

/// Adds up the rows of one formula and ion, and returns how many fewer there are.
fn add_repeats(entries: &mut Vec<Entry>) -> usize {
    let before = entries.len();
    entries.sort_by_key(|entry| entry.species);
    entries.dedup_by(|later, first| {
        let is_repeat = later.species == first.species;
        if is_repeat {
            first.height += later.height;
        }
        is_repeat
    });
    entries.shrink_to_fit();
    before - entries.len()
}

pub(super) fn read(
    path: &Path,
    metadata: &Metadata,
    needs_heights: bool,
    settings: &Settings,
    catalogue: &mut Catalogue,
) -> Result<GivenTable> {
    let source = Source::open(path)?;
    let file = FormulaFile::of(Rows::of_source(&source, &settings.read_options())?, settings)?;
    let layout = Layout::of(&file, metadata, settings)?;
    if needs_heights && matches!(layout.heights, Heights::Long { intensity: None, .. }) {
        let cause = "no column of intensities is recognised. Name it with --intensity-column, or name each sample's column in the metadata, or give --normalise presence";
        return Err(file.rows.fault(None, cause).into());
    }
    let ions = settings.ions.clone().map_or_else(|| Ion::parse_list(USUAL_IONS), Ok)?;
    let mut reader =
        Reader { file, layout, settings, conventions: settings.conventions()?, ions, notes: BTreeMap::new() };
    let mut samples = reader.samples(catalogue)?;
    if let Some(wanted) = settings.sample.as_ref().filter(|_| samples.len() > 1) {
        samples.retain(|sample| sample.label.as_ref() == Some(wanted));
    }
    let is_empty = samples.iter().all(|sample| sample.entries.is_empty());
    if let Some((_, line)) = reader.notes.get(UNREADABLE).filter(|_| is_empty) {
        return Err(reader.file.rows.fault(Some(*line), "this formula cannot be read, and no other is of use").into());
    }
    match &mut samples[..] {
        [] => return Err(Error::Input("no sample has a formula".into()).about(source.name())),
        [only] => only.label = None,
        _ => {}
    }
    let repeats: usize = samples.iter_mut().map(|sample| add_repeats(&mut sample.entries)).sum();
    let note = |(what, (count, line)): (&&str, &(usize, u64))| {
        format!("{}:{line}: rows such as this, {count} in all, {what}", source.name())
    };
    let mut warnings: Vec<String> = reader.notes.iter().map(note).collect();
    if repeats > 0 {
        warnings.push(format!(
            "{}: a sample holds a formula and ion again in {repeats} cases, and the intensities are added",
            source.name()
        ));
    }
    let record = InputRecord {
        name: path.file_name().unwrap_or_default().to_string_lossy().into_owned(),
        checksum: Some(format!("sha256:{}", source.checksum()?)),
        sample: None,
        read_as: Some("a table of formulae".into()),
    };
    Ok(GivenTable { record, samples, warnings })
}
