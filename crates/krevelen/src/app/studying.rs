//! The study: its sheet, and its run on the results, as `krevelen study results` would.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use krevelen_io::{Column, Format, Staged, Table};

use super::work::{App, RESULTS, SHEET, STUDY, Stage, StudyRun, Work, caught};
use crate::error::{Error, Result};
use crate::input::files::{listing, result_name};
use crate::study::folder::Study;
use crate::study::gather::SAMPLES;
use crate::study::options::StudyOptions;
use crate::study::progress::Progress;

const MAX_CELLS: usize = 200_000;

/// Keeps a sheet, its header first, and writes it for the study to read.
pub(super) fn set_sheet(work: &mut Work, rows: Vec<Vec<String>>) -> Result<()> {
    let Some((header, body)) = rows.split_first() else { return Err(Error::Usage("the sheet has no header".into())) };
    if rows.len() * header.len() > MAX_CELLS {
        return Err(Error::Input(format!("a sheet may have at most {MAX_CELLS} cells in the app")));
    }
    let column = |(at, name): (usize, &String)| Column::texts(name, body.iter().map(|row| row.get(at).cloned()));
    let table: Table = header.iter().enumerate().map(column).collect();
    let mut staged = Staged::default();
    staged.add(SHEET.as_ref(), |out| table.write(Format::Csv, out))?;
    staged.commit()?;
    if rows != work.sheet {
        work.outdate_study();
    }
    work.sheet = rows;
    Ok(())
}

pub(super) fn load_sheet(work: &mut Work, path: &Path) -> Result<()> {
    set_sheet(work, crate::study::metadata::metadata_rows(path)?)
}

impl StudyRun {
    fn new(folder: &Path, stamp: u64) -> Self {
        let (files, of_samples, warnings, progress) = Default::default();
        Self {
            folder: folder.into(),
            stage: Stage::Assigning,
            progress,
            files,
            of_samples,
            warnings,
            stamp,
            is_stale: false,
        }
    }

    /// A folder that someone sent may list any file, so only plain names are taken.
    fn show(&mut self, study: &Study) {
        let summary = study.summary();
        let names = summary.files.iter().map(String::as_str).chain(["study.json"]);
        self.files.clear();
        for name in names.filter(|name| Path::new(name).file_name().is_some_and(|plain| plain == *name)) {
            let file = self.folder.join(name);
            if file.is_file() && !self.files.contains(&file) {
                self.files.push(file);
            }
        }
        let is_of_sample = |file: &PathBuf| {
            let name = file.file_name().and_then(|name| result_name(name.to_str()?));
            summary.samples.iter().flat_map(|sample| sample.tables()).any(|own| Some(own.as_str()) == name)
        };
        self.of_samples = listing(&self.folder.join(SAMPLES)).into_iter().flatten().filter(is_of_sample).collect();
        let failures = summary.failures.iter().map(|failure| failure.cause.clone());
        self.warnings = failures.chain(summary.warnings.iter().cloned()).collect();
        self.stage = Stage::Done;
    }
}

/// Shows an earlier study as it is.
pub(super) fn open(work: &mut Work, folder: &Path) -> Result<()> {
    if work.study.as_ref().is_some_and(|study| study.stage.is_pending()) {
        return Err(Error::Usage("a study is running; wait for it or cancel it, and drop the folder again".into()));
    }
    let mut run = StudyRun::new(folder, work.next_number());
    run.show(&Study::open(folder)?);
    work.study = Some(run);
    Ok(())
}

/// The results; or, where their own formulae are kept, the tables as they were dropped.
pub(super) fn inputs(work: &Work, options: &StudyOptions) -> Vec<PathBuf> {
    if options.keep_formulae == Some(true) {
        work.entries.iter().filter(|entry| !entry.is_sheet).map(|entry| entry.source.clone()).collect()
    } else {
        vec![RESULTS.into()]
    }
}

pub(super) fn start(app: &Arc<App>) -> Result<()> {
    let mut work = app.work_on_disk()?;
    if work.entries.iter().any(|entry| entry.stage.is_pending()) {
        return Err(Error::Usage("the spectra are still being assigned; wait for them, or cancel".into()));
    }
    if work.study.as_ref().is_some_and(|study| study.stage.is_pending()) {
        return Err(Error::Usage("a study is running; wait for it, or cancel it".into()));
    }
    let (settings, options) = (work.choices.settings()?, work.choices.study_options()?);
    let (inputs, sheet) = (inputs(&work, &options), (!work.sheet.is_empty()).then_some(Path::new(SHEET)));
    if work.samples().next().is_none() && options.keep_formulae != Some(true) {
        return Err(Error::Usage("no spectrum has results yet; for tables of formulae, set --keep-formulae".into()));
    }
    let run = StudyRun::new(STUDY.as_ref(), work.next_number());
    let (app, progress) = (app.clone(), run.progress.clone());
    work.study = Some(run);
    std::thread::spawn(move || {
        let outcome = caught(|| Study::run(&inputs, sheet, STUDY.as_ref(), &settings, &options, &*progress));
        let mut work = app.work();
        let Some(run) = work.study.as_mut() else { return };
        match outcome {
            Ok(study) => run.show(&study),
            Err(_) if progress.is_cancelled() => run.stage = Stage::Stopped,
            Err(error) => run.stage = Stage::Failed(error.to_string()),
        }
    });
    Ok(())
}
