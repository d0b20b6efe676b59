//! All that the app remembers, so that the page need remember nothing.
//!
//! The process works within the work's own folder, so every path here is relative, as in the commands that repeat it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use krevelen_report::Card;
use serde::Serialize;

use super::changes::Changes;
use super::choices::{CONFIG, Choices, INPUTS};
use crate::error::{Error, Result};
use crate::results::analysis::Analysis;
use crate::results::summary::Summary;
use crate::study::progress::Progress;

pub(super) const RESULTS: &str = "results";
pub(super) const STUDY: &str = "study";
pub(super) const SHEET: &str = "metadata.csv";
pub(super) const ZIP: &str = "krevelen.zip";

pub(super) struct App {
    /// The folder in which the work's own is made.
    pub home: PathBuf,
    work: Mutex<Work>,
    /// Held while results are written, removed or packed.
    writing: Mutex<()>,
    pub quit: tokio::sync::Notify,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(rename_all = "lowercase", tag = "stage", content = "message")]
pub(super) enum Stage {
    Waiting,
    Reading,
    Assigning,
    Done,
    Stopped,
    Failed(String),
}

/// One input, or one result that was opened again.
pub(super) struct Entry {
    pub id: u64,
    pub source: PathBuf,
    pub name: String,
    /// An earlier result stays as it is when the settings change.
    pub is_earlier: bool,
    /// Whether it failed as a spectrum, and reads as a study's sheet.
    pub is_sheet: bool,
    pub stage: Stage,
    /// The run that may write its results. Any other has been cancelled.
    pub run: u64,
    pub samples: Vec<Sample>,
}

/// One sample's results on the disk.
#[derive(Clone)]
pub(super) struct Sample {
    pub name: String,
    /// The peak table first.
    pub files: Vec<PathBuf>,
    /// New whenever the files are.
    pub stamp: u64,
    pub verdict: Card,
    pub formulae: usize,
    pub changes: Option<Arc<Changes>>,
}

pub(super) struct StudyRun {
    pub folder: PathBuf,
    pub stage: Stage,
    pub progress: Arc<Steps>,
    pub files: Vec<PathBuf>,
    /// Each sample's final tables and summary.
    pub of_samples: Vec<PathBuf>,
    pub warnings: Vec<String>,
    pub stamp: u64,
    /// Whether the samples or the settings have changed since.
    pub is_stale: bool,
}

#[derive(Default)]
pub(super) struct Steps {
    pub done: AtomicUsize,
    pub total: AtomicUsize,
    pub is_cancelled: AtomicBool,
}

#[derive(Default)]
pub(super) struct Work {
    pub folder: Option<PathBuf>,
    last_number: u64,
    /// The number of files in each drop that is still arriving.
    open_drops: BTreeMap<usize, usize>,
    drops: usize,
    pub entries: Vec<Entry>,
    pub choices: Choices,
    /// The study's metadata, its header first.
    pub sheet: Vec<Vec<String>>,
    pub study: Option<StudyRun>,
    /// The sample that was last made or asked about, by its stamp.
    pub at_hand: Option<(u64, Arc<Analysis>)>,
    /// The file that leads a browser to the page, until one has come.
    pub signpost: Option<tempfile::NamedTempFile>,
}

pub(super) fn refused(path: &Path, error: &std::io::Error) -> Error {
    Error::System(krevelen_io::Error::io(path.display(), error).to_string())
}

/// Runs work on which the page waits, so that a fault in it becomes a message.
pub(super) fn caught<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(work))
        .unwrap_or_else(|_| Err(Error::System("krevelen failed on this input; please report it".into())))
}

/// The first of `work-1`, `work-2` and so on that is new. Only its owner may read it.
fn new_folder(home: &Path) -> std::io::Result<PathBuf> {
    std::fs::create_dir_all(home)?;
    let mut builder = std::fs::DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    let mut number = 0;
    loop {
        number += 1;
        let folder = home.join(format!("work-{number}"));
        match builder.create(&folder) {
            Err(error) if error.kind() == std::io::ErrorKind::AlreadyExists => {}
            made => return made.map(|()| folder),
        }
    }
}

impl App {
    pub fn new(home: PathBuf) -> Self {
        Self { home, work: Mutex::default(), writing: Mutex::default(), quit: tokio::sync::Notify::new() }
    }

    pub fn work(&self) -> MutexGuard<'_, Work> {
        self.work.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Take this before `work`, never after.
    pub fn writing(&self) -> MutexGuard<'_, ()> {
        self.writing.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The work, once it has a folder and the process is in it.
    pub fn work_on_disk(&self) -> Result<MutexGuard<'_, Work>> {
        let mut work = self.work();
        if work.folder.is_none() {
            let entered = new_folder(&self.home).and_then(|folder| std::env::set_current_dir(&folder).map(|()| folder));
            work.folder = Some(entered.map_err(|error| refused(&self.home, &error))?);
            work.choices.save()?;
        }
        Ok(work)
    }
}

impl Stage {
    pub fn is_running(&self) -> bool {
        matches!(self, Self::Reading | Self::Assigning)
    }

    pub fn is_pending(&self) -> bool {
        self.is_running() || *self == Self::Waiting
    }
}

impl Sample {
    pub fn new(name: String, files: Vec<PathBuf>, summary: &Summary, stamp: u64) -> Self {
        let (verdict, formulae) = (crate::draw::report::spectrum::trust(summary), summary.counts.distinct_formulae);
        Self { name, files, stamp, verdict, formulae, changes: None }
    }

    pub fn summary(&self) -> Result<Summary> {
        Summary::from_file(&Path::new(RESULTS).join(format!("{}.summary.json", self.name)))
    }
}

impl Progress for Steps {
    fn step(&self, total: usize) {
        self.total.store(total, Ordering::Relaxed);
        self.done.fetch_add(1, Ordering::Relaxed);
    }

    fn is_cancelled(&self) -> bool {
        self.is_cancelled.load(Ordering::Relaxed)
    }
}

impl Work {
    pub fn next_number(&mut self) -> u64 {
        self.last_number += 1;
        self.last_number
    }

    /// Each drop has a folder of its own, so that a file never replaces another of its name.
    pub fn open_drop(&mut self) -> usize {
        self.drops += 1;
        self.open_drops.insert(self.drops, 0);
        self.drops
    }

    /// The folder for one more file of a drop.
    pub fn place_in_drop(&mut self, drop: usize, most: usize) -> Result<PathBuf> {
        let files = self.open_drops.get_mut(&drop).ok_or_else(|| Error::Usage("drop the files again".into()))?;
        *files += 1;
        if *files > most {
            return Err(Error::Input(format!("one drop may hold at most {most} files")));
        }
        Ok(Path::new(INPUTS).join(drop.to_string()))
    }

    /// The folder of a drop that is complete.
    pub fn close_drop(&mut self, drop: usize) -> Result<PathBuf> {
        let folder = self.place_in_drop(drop, usize::MAX)?;
        self.open_drops.remove(&drop);
        Ok(folder)
    }

    pub fn entry(&mut self, id: u64) -> Option<&mut Entry> {
        self.entries.iter_mut().find(|entry| entry.id == id)
    }

    pub fn samples(&self) -> impl Iterator<Item = &Sample> {
        self.entries.iter().flat_map(|entry| &entry.samples)
    }

    pub fn sample(&self, name: &str) -> Result<Sample> {
        let found = self.samples().find(|sample| sample.name == name).cloned();
        found.ok_or_else(|| Error::Usage(format!("there are no results of {name}")))
    }

    /// The names that results have or will have, but for those of one entry.
    pub fn names(&self, except: u64) -> Vec<String> {
        let others = self.entries.iter().filter(|entry| entry.id != except);
        let of_entry = |entry: &Entry| {
            let samples = entry.samples.iter().map(|sample| sample.name.clone()).filter(|name| *name != entry.name);
            samples.chain([entry.name.clone()]).collect::<Vec<_>>()
        };
        others.flat_map(of_entry).collect()
    }

    /// Every file that the page may have.
    pub fn files(&self) -> Vec<PathBuf> {
        let own = [CONFIG, SHEET, ZIP].map(PathBuf::from).into_iter().filter(|_| self.folder.is_some());
        let of_samples = self.samples().flat_map(|sample| &sample.files);
        own.chain(
            of_samples.chain(self.study.iter().flat_map(|study| study.files.iter().chain(&study.of_samples))).cloned(),
        )
        .collect()
    }

    /// Notes that the study no longer stands for the samples, and stops it if it runs.
    pub fn outdate_study(&mut self) {
        if let Some(study) = self.study.as_mut().filter(|study| study.folder == Path::new(STUDY)) {
            study.is_stale = true;
            study.progress.is_cancelled.store(true, Ordering::Relaxed);
        }
    }
}
