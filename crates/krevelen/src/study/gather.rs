//! A study's samples: assigned into its folder, taken from there if nothing has changed, or from earlier runs.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use krevelen_io::{FolderLock, Format, Sample, Source, Staged};
use rayon::prelude::*;

use super::peak_table;
use super::progress::{Progress, go_on};
use crate::batch::Batch;
use crate::error::{Error, Result};
use crate::input::Input;
use crate::input::files::{is_folder, is_spectrum, listing, raw_folders_in, real, result_name};
use crate::results::summary::Summary;
use crate::settings::Settings;
use crate::settings::declared::{Declares, group};

/// Where a study keeps each sample's own results.
const SAMPLES: &str = "samples";

/// One sample's results on disk.
pub(crate) struct Gathered {
    pub name: String,
    /// The input as the user named it.
    pub path: PathBuf,
    pub table: PathBuf,
    /// Without the distributions, which are most of its size.
    pub summary: Summary,
    /// Of a run, the times and heights that make up each of its measured peaks; else empty.
    pub profiles: Vec<Vec<(f64, f64)>>,
}

/// The inputs of a study, sorted.
#[derive(Default)]
pub(super) struct Inputs {
    pub lists: Vec<PathBuf>,
    /// The peak tables of earlier runs, each with its name.
    pub results: Vec<(PathBuf, String)>,
}

fn summary_beside(table: &Path, name: &str) -> PathBuf {
    table.with_file_name(format!("{name}.summary.json"))
}

/// The name of the finished run that a file belongs to, with that run's peak table in each format that there is.
fn run_of(file: &Path, exists: impl Fn(&Path) -> bool) -> Option<(&str, Vec<PathBuf>)> {
    let name = result_name(file.file_name()?.to_str()?).filter(|name| exists(&summary_beside(file, name)))?;
    let tables = Format::NAMES.iter().map(|format| file.with_file_name(format!("{name}.peaks.{format}")));
    let tables: Vec<PathBuf> = tables.filter(|table| exists(table)).collect();
    (!tables.is_empty()).then_some((name, tables))
}

/// Keeps other runs out of a study's folders, until the result is dropped.
pub(super) fn lock(folder: &Path) -> Result<[FolderLock; 2]> {
    let outer = FolderLock::alone(folder)?;
    Ok([FolderLock::alone(&folder.join(SAMPLES))?, outer])
}

impl Inputs {
    /// A folder or an archive gives its peak lists, and the results of any others. The `other_tables` are no samples.
    pub fn find(paths: &[PathBuf], other_tables: [Option<&Path>; 2], settings: &Settings) -> Result<Self> {
        let (mut inputs, mut seen) =
            (Self::default(), other_tables.into_iter().flatten().map(real).collect::<HashSet<_>>());
        for path in paths {
            let is_folder = is_folder(path);
            let files = if is_folder { listing(path)? } else { vec![path.clone()] };
            let raw = if is_folder { raw_folders_in(path, &files, settings) } else { Vec::new() };
            // The files of an archive are not on the disk.
            let exists = |file: &Path| file.is_file() || is_folder && files.iter().any(|listed| listed == file);
            let is_left_over = |(table, name): &(PathBuf, String)| {
                let of_list_here = |summary: Summary| {
                    files
                        .iter()
                        .filter(|file| is_spectrum(file))
                        .chain(&raw)
                        .any(|file| file.ends_with(&summary.input.name))
                };
                (files.iter().any(|file| is_spectrum(file)) || !raw.is_empty())
                    && is_folder
                    && Summary::from_file(&summary_beside(table, name)).is_ok_and(of_list_here)
            };
            let mut is_empty = raw.is_empty();
            for file in &files {
                match run_of(file, exists) {
                    Some((name, tables)) if seen.insert(real(&summary_beside(file, name))) => {
                        let table = peak_table::belonging_to(&summary_beside(file, name), tables);
                        inputs.results.extend(table.map(|table| (table, name.into())).filter(|run| !is_left_over(run)));
                    }
                    Some(_) => {}
                    None if is_folder && !is_spectrum(file) || file.to_string_lossy().ends_with(".truth.csv") => {
                        continue;
                    }
                    None => inputs.lists.extend(seen.insert(real(file)).then(|| file.clone())),
                }
                is_empty = false;
            }
            inputs.lists.extend(raw.into_iter().filter(|folder| seen.insert(real(folder))));
            // The batch says what is wrong with an empty folder.
            inputs.lists.extend((is_empty && is_folder).then(|| path.clone()));
        }
        Ok(inputs)
    }
}

fn checksum(path: &Path) -> Option<String> {
    Source::open(path).and_then(|source| source.checksum()).ok()
}

/// Assigns into `folder`.
pub(super) struct Gatherer<'a> {
    folder: PathBuf,
    settings: Settings,
    /// All that a result depends on, beside its input.
    recipe: String,
    progress: &'a dyn Progress,
}

impl<'a> Gatherer<'a> {
    pub fn new(folder: &Path, settings: &Settings, progress: &'a dyn Progress) -> Result<Self> {
        let settings = Settings { no_report: Some(true), threads: None, ..settings.clone() };
        let mut recipe = serde_json::json!([env!("CARGO_PKG_VERSION"), &settings, settings.calibrants()?]).to_string();
        recipe.extend(settings.suspects.as_deref().and_then(checksum));
        Ok(Self { folder: folder.join(SAMPLES), settings, recipe, progress })
    }

    /// Each sample, or the input that gave none and why. The order is that of the inputs, earlier results first.
    pub fn run(&self, inputs: &Inputs) -> Result<Vec<std::result::Result<Gathered, (PathBuf, Error)>>> {
        let batch = Batch::new(&inputs.lists, &self.folder, &self.settings)?;
        let (total, names) = (
            inputs.results.len() + batch.len(),
            inputs.results.iter().map(|run| batch.claim(&run.1)).collect::<Vec<_>>(),
        );
        let step = |path: &Path, outcomes: Vec<Result<Gathered>>| {
            self.progress.step(total);
            outcomes.into_iter().map(|outcome| outcome.map_err(|error| (path.to_path_buf(), error))).collect::<Vec<_>>()
        };
        let earlier =
            inputs.results.par_iter().zip(names).map(|(run, name)| step(&run.0, vec![self.earlier(run, name)]));
        let fresh = batch.inputs.par_iter().with_max_len(1).map(|input| match input {
            Ok((path, name)) => step(path, self.fresh(&batch, path, name).unwrap_or_else(|error| vec![Err(error)])),
            Err(error) => step(Path::new(""), vec![Err(error.clone())]),
        });
        let outcomes = earlier.collect::<Vec<_>>().into_iter().chain(fresh.collect::<Vec<_>>()).flatten().collect();
        go_on(self.progress).map(|()| outcomes)
    }

    /// An earlier result is assigned anew, from its own peaks, if it was made under other settings than are asked for.
    fn earlier(&self, (table, own_name): &(PathBuf, String), name: String) -> Result<Gathered> {
        go_on(self.progress)?;
        let summary = slimmed(Summary::from_file(&summary_beside(table, own_name))?);
        let (asked, used) = (self.settings.to_map(), summary.settings.to_map());
        let mut deciding =
            Settings::DECLARED.iter().filter(|one| one.group & (group::SEARCH | group::BOUNDS | group::ASSIGN) != 0);
        if deciding.all(|one| asked.get(one.name).is_none_or(|value| used.get(one.name) == Some(value))) {
            return Ok(Gathered { name, path: table.clone(), table: table.clone(), summary, profiles: Vec::new() });
        }
        let (mut input, mut samples) = Input::read(table, &Settings::default())?;
        // A peak table no longer says how its scans were cut.
        let settings = Settings { segment: summary.settings.segment, ..self.settings.clone() };
        input.record.name = summary.input.name;
        let mut sample = samples.remove(0);
        sample.name = summary.input.sample;
        self.assign(&input, table, name, sample, &settings)
    }

    fn fresh(&self, batch: &Batch, path: &Path, name: &str) -> Result<Vec<Result<Gathered>>> {
        go_on(self.progress)?;
        let (input, samples) = batch.samples(path, name)?;
        Ok(samples
            .into_par_iter()
            .map(|(name, sample)| self.assign(&input, path, name, sample, &self.settings))
            .collect())
    }

    /// A stamp, written last, holds the checksums of the input and of the results, with the settings between them.
    fn assign(
        &self,
        input: &Input,
        path: &Path,
        name: String,
        sample: Sample,
        settings: &Settings,
    ) -> Result<Gathered> {
        go_on(self.progress)?;
        let table = self.folder.join(format!("{name}.peaks.{}", self.settings.format.unwrap_or(Format::Csv)));
        let (summary, stamp_file) = (summary_beside(&table, &name), self.folder.join(format!(".{name}.stamp")));
        let origin = serde_json::json!([&input.record, &sample.name]);
        let stamp = || Some(format!("{origin}\n{}\n{}\n{}\n", self.recipe, checksum(&table)?, checksum(&summary)?));
        if std::fs::read_to_string(&stamp_file).ok().is_none_or(|earlier| Some(earlier) != stamp()) {
            input.analyse(&name, sample, settings)?.save_under_lock(&self.folder)?;
            let mut staged = Staged::default();
            staged.add(&stamp_file, |out| out.write_all(stamp().unwrap_or_default().as_bytes()))?;
            staged.commit()?;
        }
        // Read back even if it is fresh, so that a run that was stopped and one that was not see the same digits.
        Ok(Gathered {
            summary: slimmed(Summary::from_file(&summary)?),
            name,
            path: path.into(),
            table,
            profiles: Vec::new(),
        })
    }
}

fn slimmed(mut summary: Summary) -> Summary {
    let halogens = summary.composition.halogens;
    summary.composition = Default::default();
    summary.composition.halogens = halogens;
    summary
}

/// The peak tables of the finished runs in a folder, each with its name.
#[cfg(feature = "app")]
pub(crate) fn earlier_results(folder: &Path) -> Result<Vec<(PathBuf, String)>> {
    Ok(Inputs::find(&[folder.into()], [None; 2], &Settings::default())?.results)
}

/// One sample with all that is known of it.
pub(crate) struct Member {
    pub gathered: Gathered,
    /// Its row of the metadata.
    pub row: Option<usize>,
    /// Its place among the study's pairs.
    pub pair: Option<usize>,
    /// Its intensity of each listed ion as measured, and of each kept row normalised; 0 where absent.
    pub raw: Vec<f64>,
    pub normalised: Vec<f64>,
}
