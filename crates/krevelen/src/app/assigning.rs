//! The queue of inputs. Each is assigned as `krevelen assign` would, in a thread of its own.
//!
//! An assignment cannot be interrupted. One that is cancelled runs to the end of its step, and then writes nothing.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::changes::Changes;
use super::choices::Choices;
use super::work::{App, Entry, RESULTS, Sample, Stage, Work, caught};
use crate::batch::Batch;
use crate::error::Result;
use crate::results::analysis::Analysis;
use crate::settings::Settings;

/// One run of one entry.
struct Job {
    app: Arc<App>,
    entry: u64,
    run: u64,
    source: PathBuf,
    name: String,
    /// Whether the source is a peak table of ours.
    is_table: bool,
    choices: Choices,
    /// The names that other entries' results have.
    taken: Vec<String>,
}

impl Entry {
    /// Ends its run, if it has one.
    pub fn set_aside(&mut self, stage: Stage) {
        self.run = 0;
        self.stage = stage;
    }
}

/// Takes new choices. If the settings differ, every input waits to be assigned again.
pub(super) fn choose(work: &mut Work, choices: Choices) -> Result<()> {
    choices.check()?;
    choices.save()?;
    if choices.settings != work.choices.settings {
        work.entries.iter_mut().filter(|entry| !entry.is_earlier).for_each(|entry| entry.set_aside(Stage::Waiting));
        work.outdate_study();
    }
    work.choices = choices;
    Ok(())
}

pub(super) fn cancel(work: &mut Work) {
    work.entries.iter_mut().filter(|entry| entry.stage.is_pending()).for_each(|entry| entry.set_aside(Stage::Stopped));
}

fn delete<'a>(files: impl IntoIterator<Item = &'a PathBuf>) {
    files.into_iter().for_each(|file| _ = std::fs::remove_file(file));
}

/// Takes an entry and its results out of the work. The input itself stays in its folder.
pub(super) fn remove(app: &App, id: u64) {
    let (_writing, mut work) = (app.writing(), app.work());
    let removed: Vec<Entry> = work.entries.extract_if(.., |entry| entry.id == id).collect();
    let files: Vec<PathBuf> = removed.into_iter().flat_map(|entry| entry.samples).flat_map(|one| one.files).collect();
    if !files.is_empty() {
        delete(&files);
        work.outdate_study();
    }
}

/// Starts waiting entries, one for each core.
pub(super) fn go_on(app: &Arc<App>) {
    let mut work = app.work();
    let running = work.entries.iter().filter(|entry| entry.stage.is_running()).count();
    for _ in running..rayon::current_num_threads() {
        let (run, choices) = (work.next_number(), work.choices.clone());
        let Some(entry) = work.entries.iter_mut().find(|entry| entry.stage == Stage::Waiting) else { return };
        (entry.run, entry.stage) = (run, Stage::Reading);
        let (source, name, is_table, entry) = (entry.source.clone(), entry.name.clone(), entry.is_earlier, entry.id);
        let job = Job { app: app.clone(), entry, run, source, name, is_table, choices, taken: work.names(entry) };
        std::thread::spawn(move || job.finish(caught(|| job.assign())));
    }
}

impl Job {
    /// Changes the entry, unless this run was cancelled.
    fn if_current<T>(&self, change: impl FnOnce(&mut Entry) -> T) -> Option<T> {
        self.app.work().entry(self.entry).filter(|entry| entry.run == self.run).map(change)
    }

    /// Returns the names of the samples that were saved.
    fn assign(&self) -> Result<Vec<String>> {
        let asked = self.choices.settings()?;
        let settings = if self.is_table { asked.for_own_tables() } else { asked };
        let batch = Batch::new(&[], RESULTS.as_ref(), &settings)?;
        self.taken.iter().for_each(|name| _ = batch.claim(name));
        let (input, samples) = batch.samples(&self.source, &self.name)?;
        let mut saved = Vec::new();
        for (name, sample) in samples {
            if self.if_current(|entry| entry.stage = Stage::Assigning).is_none() {
                break;
            }
            self.save(input.analyse(&name, sample, &settings)?)?;
            saved.push(name);
        }
        Ok(saved)
    }

    fn save(&self, analysis: Analysis) -> Result<()> {
        let _writing = self.app.writing();
        let earlier = |entry: &mut Entry| entry.samples.iter().find(|sample| sample.name == analysis.name).cloned();
        let Some(earlier) = self.if_current(earlier) else { return Ok(()) };
        let changes = earlier.as_ref().and_then(|earlier| Changes::since(&earlier.files[0], &analysis).ok());
        let files = analysis.save(Path::new(RESULTS))?;
        delete(earlier.iter().flat_map(|earlier| &earlier.files).filter(|file| !files.contains(file)));

        // The files are on the disk now, even if the run has just been cancelled.
        let mut work = self.app.work();
        let sample = Sample::new(analysis.name.clone(), files, &analysis.summary, work.next_number());
        work.at_hand = Some((sample.stamp, Arc::new(analysis)));
        work.outdate_study();
        if let Some(entry) = work.entry(self.entry) {
            let sample = Sample { changes: changes.map(Arc::new), ..sample };
            match entry.samples.iter_mut().find(|own| own.name == sample.name) {
                Some(own) => *own = sample,
                None => entry.samples.push(sample),
            }
        }
        Ok(())
    }

    /// A run that fails leaves the results of the one before it.
    fn finish(&self, outcome: Result<Vec<String>>) {
        let is_sheet =
            outcome.is_err() && !self.is_table && crate::study::metadata::metadata_rows(&self.source).is_ok();
        let writing = self.app.writing();
        self.if_current(|entry| {
            entry.is_sheet = is_sheet && entry.samples.is_empty();
            match outcome {
                Ok(saved) => {
                    let gone: Vec<Sample> = entry.samples.extract_if(.., |one| !saved.contains(&one.name)).collect();
                    delete(gone.iter().flat_map(|sample| &sample.files));
                    entry.stage = Stage::Done;
                }
                Err(error) => entry.stage = Stage::Failed(error.to_string()),
            }
        });
        drop(writing);
        go_on(&self.app);
    }
}

/// A sample's analysis, made again from its input and its own summary unless it is at hand.
pub(super) fn analysis_of(app: &App, name: &str) -> Result<Arc<Analysis>> {
    let work = app.work();
    let sample = work.sample(name)?;
    if let Some((_, analysis)) = work.at_hand.as_ref().filter(|(stamp, _)| *stamp == sample.stamp) {
        return Ok(analysis.clone());
    }
    let entry = work.entries.iter().find(|entry| entry.samples.iter().any(|own| own.name == name));
    let (source, is_table) = entry.map(|entry| (entry.source.clone(), entry.is_earlier)).unwrap_or_default();
    drop(work);

    let summary_file = Path::new(RESULTS).join(format!("{name}.summary.json"));
    let settings = super::choices::confined(Settings::from_file(&summary_file)?)?;
    let reading = if is_table { Settings::default() } else { settings.as_asked() };
    let (input, samples) = crate::input::Input::read(&source, &reading)?;
    let wanted = sample.summary()?.input.sample.filter(|_| !is_table);
    let own = samples.into_iter().find(|own| own.name == wanted);
    let own = own.ok_or_else(|| crate::error::Error::Input(format!("{} no longer holds {name}", source.display())))?;
    let analysis = Arc::new(input.analyse(name, own, &settings)?);
    app.work().at_hand = Some((sample.stamp, analysis.clone()));
    Ok(analysis)
}
