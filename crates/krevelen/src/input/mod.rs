//! From a file to its spectra, and on to their analyses.

pub(crate) mod files;
pub(crate) mod formula_file;

use std::path::{Path, PathBuf};

use krevelen_io::{Archive, Column, MzList, RawFolder, Reading, Sample, Source, Table};
use rayon::prelude::*;

use crate::error::{Error, Result};
use crate::results::analysis::Analysis;
use crate::results::summary::InputRecord;
use crate::results::tables::peaks::measured_columns;
use crate::settings::Settings;
use crate::settings::values::Calibrate;
use files::{exports_in, spectra_among};

/// Reads the spectra of a file; `-` is standard input. Those of a zip archive are named for their files.
pub fn read(path: impl AsRef<Path>, settings: &Settings) -> Result<Reading> {
    read_source(&Source::open(path.as_ref())?, settings)
}

fn read_source(source: &Source, settings: &Settings) -> Result<Reading> {
    if let Some(export) = only_export(source, settings)? {
        let mut reading = krevelen_io::read(&Source::open(&export)?, &settings.read_options())?;
        reading.warnings.extend(warning_of_export(&export));
        return Ok(reading);
    }
    let Some(mut archive) = Archive::of(source)? else {
        return Ok(krevelen_io::read(source, &settings.read_options())?);
    };
    let (files, mut options) = (named_files(&archive, source)?, settings.read_options());
    // `--sample` names a file, a sample within one as NAME.SAMPLE, or else a sample of every file.
    let wish = options.sample.clone().unwrap_or_default();
    let within = |name: &str| wish.strip_prefix(name).and_then(|rest| rest.strip_prefix('.'));
    let whole_file = files.iter().find(|file| file.1 == wish);
    let files = match whole_file.or_else(|| files.iter().find(|file| within(&file.1).is_some())) {
        Some(file) => {
            options.sample = within(&file.1).map(Into::into);
            std::slice::from_ref(file)
        }
        None => &files[..],
    };
    let mut all = Reading::default();
    for (file, name) in files {
        let reading = krevelen_io::read(&archive.open(file)?, &options)?;
        if all.samples.is_empty() {
            all.description =
                format!("zip archive, {} of its files; {}: {}", files.len(), file.display(), reading.description);
        }
        all.warnings.extend(reading.warnings.iter().map(|warning| format!("{}: {warning}", file.display())));
        for mut sample in reading.samples {
            sample.name = Some(sample_name(name, &sample));
            all.samples.push(sample);
        }
    }
    Ok(all)
}

/// The peak list that stands for a raw folder, if one was exported into it.
fn only_export(source: &Source, settings: &Settings) -> Result<Option<PathBuf>> {
    let mut exports = source.raw_folder().map(|folder| exports_in(folder, settings)).transpose()?.unwrap_or_default();
    if exports.len() > 1 {
        let cause = format!("the folder holds {} peak lists; name one, or give --transform auto", exports.len());
        return Err(Error::Input(cause).about(source.name()));
    }
    Ok(exports.pop())
}

/// Says that a file was taken in place of the transient beside it.
fn warning_of_export(file: &Path) -> Option<String> {
    RawFolder::at(file.parent()?)?.transient()?;
    let name = file.file_name()?.display();
    Some(format!(
        "the exported peak list {name} was taken; for the transient beside it, give the folder with --transform auto"
    ))
}

/// The spectra of an archive, each with its stem for a name, or with its whole path where stems are the same.
fn named_files(archive: &Archive, source: &Source) -> Result<Vec<(PathBuf, String)>> {
    let files = spectra_among(archive.files(), source.name().as_ref())?;
    let stems: Vec<String> = files.iter().map(|file| krevelen_io::stem(file)).collect();
    let named = |(file, stem): (PathBuf, &String)| {
        let is_unique = stems.iter().filter(|other| other.eq_ignore_ascii_case(stem)).count() == 1;
        let name = if is_unique { stem.clone() } else { file.to_string_lossy().replace(['/', '\\'], "-") };
        (file, name)
    };
    Ok(files.into_iter().zip(&stems).map(named).collect())
}

/// Reads a file, or each file of a zip archive, and assigns each of its spectra; most files hold one.
pub fn assign(path: impl AsRef<Path>, settings: &Settings) -> Result<Vec<Analysis>> {
    settings.check()?;
    let (path, source) = (path.as_ref(), Source::open(path.as_ref())?);
    let assign_file = |path: &Path, source: &Source, stem: &str| -> Result<Vec<Analysis>> {
        let (input, samples) = Input::of(path, source, settings)?;
        samples.into_par_iter().map(|sample| input.analyse(&sample_name(stem, &sample), sample, settings)).collect()
    };
    let Some(mut archive) = Archive::of(&source)? else { return assign_file(path, &source, &krevelen_io::stem(path)) };
    let mut analyses = Vec::new();
    for (file, name) in named_files(&archive, &source)? {
        analyses.extend(assign_file(&file, &archive.open(&file)?, &name)?);
    }
    Ok(analyses)
}

/// Assigns the spectra of a table in memory, whose columns are recognised as a file's are.
///
/// ```
/// use krevelen::{Column, Table};
///
/// let table = Table::from_iter([
///     Column::numbers("m/z", [353.087_806, 367.103_456].map(Some)),
///     Column::numbers("Intensity", [900.0, 800.0].map(Some)),
/// ]);
/// assert_eq!(krevelen::assign_table("river", table, &Default::default())?[0].peaks().len(), 2);
/// # Ok::<(), krevelen::Error>(())
/// ```
pub fn assign_table(name: &str, table: Table, settings: &Settings) -> Result<Vec<Analysis>> {
    settings.check()?;
    let Reading { samples, description, warnings, columns, .. } =
        krevelen_io::read_table(name, table, &settings.read_options())?;
    let input = Input {
        shown: name.into(),
        record: InputRecord { read_as: Some(description), ..InputRecord::unfiled(name) },
        warnings,
        columns,
    };
    samples.into_par_iter().map(|sample| input.analyse(&sample_name(name, &sample), sample, settings)).collect()
}

/// The peaks of a file as they were read, with the columns `sample`, `time` and `artefact` where they say anything.
pub fn peak_list(reading: &Reading) -> Table {
    let peaks = reading.samples.iter().flat_map(|sample| sample.spectrum.peaks());
    let names = reading.samples.iter().flat_map(|sample| sample.spectrum.peaks().iter().map(|_| sample.name.clone()));
    let (times, marks) = (peaks.clone().map(|peak| peak.time), peaks.clone().map(|peak| Some(peak.artefact?.name())));
    let is_of_transient = reading.samples.iter().any(|sample| sample.spectrum.transformed.is_some());
    measured_columns(peaks)
        .into_iter()
        .chain((reading.samples.len() > 1).then(|| Column::texts("sample", names)))
        .chain(times.clone().any(|time| time.is_some()).then(|| Column::numbers("time", times)))
        .chain(is_of_transient.then(|| Column::texts("artefact", marks)))
        .collect()
}

/// Assigns a file that must hold one sample, or of which `settings` picks one.
pub(crate) fn assign_one(path: &Path, source: &Source, settings: &Settings) -> Result<Analysis> {
    let (input, mut samples) = Input::of(path, source, settings)?;
    if samples.len() > 1 {
        let first = samples[0].name.as_deref().unwrap_or_default();
        return Err(Error::Usage(format!(
            "{} holds {} samples; choose one, as with --sample {first:?}",
            input.shown,
            samples.len()
        )));
    }
    let sample = samples.remove(0);
    input.analyse(&sample_name(&krevelen_io::stem(path), &sample), sample, settings)
}

/// NAME, or NAME.SAMPLE where a file holds several samples.
pub(crate) fn sample_name(stem: &str, sample: &Sample) -> String {
    sample.name.as_ref().map_or(stem.into(), |name| format!("{stem}.{name}"))
}

/// The warning about rows of the calibrant file that hold no m/z.
fn gaps_in_calibrants(settings: &Settings) -> Option<String> {
    let Some(Calibrate::File(path)) = &settings.calibrate else { return None };
    Source::open(path).and_then(|source| MzList::read(&source)).ok()?.warning
}

/// What the samples of one file share.
pub(crate) struct Input {
    shown: String,
    pub record: InputRecord,
    warnings: Vec<String>,
    columns: Vec<(String, String)>,
}

impl Input {
    pub fn read(path: &Path, settings: &Settings) -> Result<(Self, Vec<Sample>)> {
        Self::of(path, &Source::open(path)?, settings)
    }

    pub fn of(path: &Path, source: &Source, settings: &Settings) -> Result<(Self, Vec<Sample>)> {
        let (reading, checksum) = rayon::join(|| read_source(source, settings), || source.checksum());
        let mut reading = reading?;
        reading.warnings.extend(warning_of_export(path));
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let record = InputRecord {
            name,
            checksum: Some(format!("sha256:{}", checksum?)),
            sample: None,
            read_as: Some(reading.description),
        };
        Ok((
            Self { shown: source.name().into(), record, warnings: reading.warnings, columns: reading.columns },
            reading.samples,
        ))
    }

    pub fn analyse(&self, name: &str, sample: Sample, settings: &Settings) -> Result<Analysis> {
        let mut analysis = Analysis::of(name, sample.spectrum, settings).map_err(|error| error.about(&self.shown))?;
        analysis.summary.input = InputRecord { sample: sample.name, ..self.record.clone() };
        let warnings: Vec<String> = self.warnings.iter().cloned().chain(gaps_in_calibrants(settings)).collect();
        for (name, role) in &self.columns {
            analysis.summary.input_columns.entry(role.clone()).or_default().push(name.clone());
        }
        analysis.summary.origin.warnings = warnings.len();
        analysis.summary.warnings.splice(0..0, warnings);
        Ok(analysis)
    }
}
