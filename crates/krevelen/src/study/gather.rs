//! A study's samples: assigned into its folder, taken from there if nothing has changed, or from earlier runs.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use krevelen_io::{FolderLock, Format, Sample};
use rayon::prelude::*;

use super::lost::Lost;
use super::progress::{Progress, go_on};
use super::stamp::{self, checksum, slimmed, summary_beside};
use super::{peak_table, reread};
use crate::batch::Batch;
use crate::error::{Error, Result};
use crate::input::files::{is_folder, is_spectrum, listing, raw_folders_in, real, result_name};
use crate::results::analysis::Analysis;
use crate::results::summary::Summary;
use crate::settings::Settings;
use crate::settings::declared::{Declares, group};

/// Where a study keeps each sample's results, and within that what each found alone.
pub(crate) const SAMPLES: &str = "samples";
pub(super) const ALONE: &str = ".alone";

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
    /// The formulae that it had alone, and has no more.
    pub lost: Vec<Lost>,
}

impl Gathered {
    pub fn new(name: String, path: &Path, table: PathBuf, summary: Summary) -> Self {
        Self { name, path: path.into(), table, summary, profiles: Vec::new(), lost: Vec::new() }
    }
}

/// A sample, or the input that gave none and why.
pub(super) type Outcome = std::result::Result<Gathered, (PathBuf, Error)>;

/// The inputs of a study, sorted.
#[derive(Default)]
pub(super) struct Inputs {
    pub lists: Vec<PathBuf>,
    /// The peak tables of earlier runs, each with its name.
    pub results: Vec<(PathBuf, String)>,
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

/// An archive may hold results and a study of them, whose own tables would give each sample again.
fn once_each(mut files: Vec<PathBuf>) -> Vec<PathBuf> {
    let studies = files.iter().filter(|file| file.ends_with("study.json"));
    let inner: Vec<PathBuf> = studies.map(|file| file.with_file_name(SAMPLES)).collect();
    let is_inner = |file: &Path| inner.iter().any(|folder| file.starts_with(folder));
    let has_others = files.iter().any(|file| !is_inner(file) && file.to_string_lossy().ends_with(".summary.json"));
    files
        .retain(|file| !is_inner(file) || !has_others && file.parent().is_some_and(|folder| folder.ends_with(SAMPLES)));
    files
}

impl Inputs {
    /// A folder or an archive gives its peak lists, and the results of any others. The `other_tables` are no samples.
    pub fn find(paths: &[PathBuf], other_tables: [Option<&Path>; 3], settings: &Settings) -> Result<Self> {
        let (mut inputs, mut seen) =
            (Self::default(), other_tables.into_iter().flatten().map(real).collect::<HashSet<_>>());
        for path in paths {
            let is_folder = is_folder(path);
            let files = if is_folder { once_each(listing(path)?) } else { vec![path.clone()] };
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

/// Assigns each sample alone into `folder`.
pub(super) struct Gatherer<'a> {
    folder: PathBuf,
    /// Whether a second assignment follows, so that these results need only serve that.
    lends: bool,
    settings: Settings,
    /// All that a result depends on, beside its input.
    recipe: String,
    progress: &'a dyn Progress,
}

impl<'a> Gatherer<'a> {
    pub fn new(folder: &Path, settings: &Settings, lends: bool, progress: &'a dyn Progress) -> Result<Self> {
        let settings = Settings { no_report: Some(true), threads: None, ..settings.clone() };
        let mut recipe = serde_json::json!([env!("CARGO_PKG_VERSION"), &settings, settings.calibrants()?]).to_string();
        recipe.extend(settings.suspects.as_deref().and_then(checksum));
        Ok(Self { folder: folder.join(SAMPLES), lends, settings, recipe, progress })
    }

    /// The samples in the order of the inputs, earlier results first, and the number of inputs.
    pub fn run(&self, inputs: &Inputs) -> Result<(Vec<Outcome>, usize)> {
        let batch = Batch::new(&inputs.lists, &self.folder, &self.settings)?;
        let (total, names) = (
            inputs.results.len() + batch.len(),
            inputs.results.iter().map(|run| batch.claim(&run.1)).collect::<Vec<_>>(),
        );
        let step = |path: &Path, outcomes: Vec<Result<Gathered>>| {
            self.progress.step(if self.lends { 2 * total } else { total });
            outcomes.into_iter().map(|outcome| outcome.map_err(|error| (path.to_path_buf(), error))).collect::<Vec<_>>()
        };
        let earlier =
            inputs.results.par_iter().zip(names).map(|(run, name)| step(&run.0, vec![self.earlier(run, name)]));
        let fresh = batch.inputs.par_iter().with_max_len(1).map(|input| match input {
            Ok((path, name)) => step(path, self.fresh(&batch, path, name).unwrap_or_else(|error| vec![Err(error)])),
            Err(error) => step(Path::new(""), vec![Err(error.clone())]),
        });
        let outcomes = earlier.collect::<Vec<_>>().into_iter().chain(fresh.collect::<Vec<_>>()).flatten().collect();
        go_on(self.progress).map(|()| (outcomes, total))
    }

    /// An earlier result is assigned anew, from its own peaks, if it was made under other settings than are asked for,
    /// or with the evidence of another study.
    fn earlier(&self, (table, own_name): &(PathBuf, String), name: String) -> Result<Gathered> {
        go_on(self.progress)?;
        let summary = slimmed(&summary_beside(table, own_name))?;
        let (asked, used) = (self.settings.to_map(), summary.settings.to_map());
        let mut deciding =
            Settings::DECLARED.iter().filter(|one| one.group & (group::SEARCH | group::BOUNDS | group::ASSIGN) != 0);
        let agrees = deciding.all(|one| asked.get(one.name).is_none_or(|value| used.get(one.name) == Some(value)));
        if agrees && summary.lent.is_none() {
            return Ok(Gathered::new(name, table, table.clone(), summary));
        }
        let settings = match agrees {
            true => Settings { format: self.settings.format, no_report: Some(true), ..summary.settings.as_asked() },
            // A peak table no longer says how its scans were cut.
            false => Settings { segment: summary.settings.segment, ..self.settings.clone() },
        };
        self.assign(name, table, serde_json::json!([checksum(table), &summary]), |name| {
            let mut analysis = Analysis::of(name, reread::spectrum(table, &summary)?, &settings)?;
            analysis.summary.take_input_from(&summary);
            Ok(analysis)
        })
    }

    fn fresh(&self, batch: &Batch, path: &Path, name: &str) -> Result<Vec<Result<Gathered>>> {
        go_on(self.progress)?;
        let (input, samples) = batch.samples(path, name)?;
        let assign = |(name, sample): (String, Sample)| {
            let source = serde_json::json!([&input.record, &sample.name]);
            self.assign(name, path, source, |name| input.analyse(name, sample, &self.settings))
        };
        Ok(samples.into_par_iter().map(assign).collect())
    }

    fn assign(
        &self,
        name: String,
        path: &Path,
        source: serde_json::Value,
        analyse: impl FnOnce(&str) -> Result<Analysis>,
    ) -> Result<Gathered> {
        go_on(self.progress)?;
        let (folder, format) = match self.lends {
            true => (self.folder.join(ALONE), Format::Csv),
            false => (self.folder.clone(), self.settings.format.unwrap_or(Format::Csv)),
        };
        let (table, summary) = stamp::results((&folder, &name, format), &format!("{source}\n{}", self.recipe), || {
            let analysis = analyse(&name)?;
            if self.lends { analysis.save_briefly(&folder) } else { analysis.save_under_lock(&folder).map(drop) }
        })?;
        Ok(Gathered::new(name, path, table, summary))
    }
}

/// The peak tables of the finished runs in a folder, each with its name.
#[cfg(feature = "app")]
pub(crate) fn earlier_results(folder: &Path) -> Result<Vec<(PathBuf, String)>> {
    Ok(Inputs::find(&[folder.into()], [None; 3], &Settings::default())?.results)
}
