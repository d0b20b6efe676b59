//! The work in hand: what is saved, what is under way, and what follows from the two.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use krevelen_io::FolderLock;
use serde::Serialize;

use super::choices::{CONFIG, INPUTS, Typed, for_study};
use super::plan::{Input, Plan};
use super::records::{Part, Recipe, STUDY, Sample, Studied, Try};
use super::store::{SHEET, Saved, new_folder, refused};
use crate::error::{Error, Result};
use crate::results::analysis::Analysis;
use crate::study::progress::Progress;
use crate::study::stamp::checksum;

pub(super) const ZIP: &str = "krevelen.zip";

pub(super) struct App {
    /// The folder in which each work has its own.
    pub home: PathBuf,
    work: Mutex<Work>,
    /// Held while results are written, removed or packed.
    writing: Mutex<()>,
    /// Held while a drop is taken, so that two do not choose one name.
    pub taking: Mutex<()>,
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

/// The job that may write an input's results. Any other has been cancelled.
pub(super) struct Running {
    pub number: u64,
    pub wanted: Typed,
    pub stage: Stage,
}

/// A study that is under way, or that ended without a result.
pub(super) struct StudyRun {
    pub recipe: Recipe,
    pub stage: Stage,
    pub progress: Arc<Steps>,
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
    lock: Option<FolderLock>,
    pub saved: Saved,
    /// By input.
    pub running: BTreeMap<u64, Running>,
    /// The inputs that were cancelled, and wait for a word to go on.
    pub stopped: BTreeSet<u64>,
    pub study_run: Option<StudyRun>,
    /// The number of files in each drop that is still arriving.
    open_drops: BTreeMap<u64, usize>,
    /// The sample that was last made or asked about, by its stamp.
    pub at_hand: Option<(u64, Arc<Analysis>)>,
    /// The file that leads a browser to the page, until one has come.
    pub signpost: Option<tempfile::NamedTempFile>,
}

/// Runs work on which the page waits, so that a fault in it becomes a message.
pub(super) fn caught<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(work))
        .unwrap_or_else(|_| Err(Error::System("krevelen failed on this input; please report it".into())))
}

impl App {
    pub fn new(home: PathBuf) -> Self {
        let (work, writing, taking, quit) = Default::default();
        Self { home, work, writing, taking, quit }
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
            work.enter(new_folder(&self.home)?, Saved::default())?;
        }
        Ok(work)
    }

    /// Leaves the work in hand for another, or for an empty one.
    pub fn switch_to(&self, folder: Option<PathBuf>) -> Result<()> {
        let (_writing, mut work) = (self.writing(), self.work());
        if work.study_run.as_ref().is_some_and(|run| run.stage.is_pending()) {
            return Err(Error::Usage("a study is running; wait for it, or cancel it".into()));
        }
        match folder {
            Some(folder) if work.folder.as_ref() == Some(&folder) => Ok(()),
            Some(folder) => Saved::read(&folder).and_then(|saved| work.enter(folder, saved)),
            None => work.enter(new_folder(&self.home)?, Saved::default()),
        }
    }

    /// Changes the plan as one step that can be undone. Typing that goes on in one place `continues` its step.
    pub fn change(&self, step: &str, continues: bool, edit: impl FnOnce(&mut Plan) -> Result<()>) -> Result<()> {
        let mut work = self.work_on_disk()?;
        let mut plan = work.saved.plan.clone();
        edit(&mut plan)?;
        if plan != work.saved.plan {
            let is_new = !continues || work.saved.last_step != step;
            if is_new {
                work.saved.remember()?;
            }
            let steps = work.saved.steps + usize::from(is_new);
            work.follow(plan, steps, step.into())?;
        }
        drop(work);
        self.tidy()
    }

    pub fn undo(&self) -> Result<()> {
        let mut work = self.work();
        let ((plan, last_step), steps) = (work.saved.before()?, work.saved.steps - 1);
        work.follow(plan, steps, last_step)?;
        work.stopped.clear();
        drop(work);
        self.tidy()
    }

    /// Removes the results that the plan no longer holds. Their inputs stay, so an undo makes them again.
    pub fn tidy(&self) -> Result<()> {
        let has_surplus = |Saved { plan, outcomes, .. }: &Saved| {
            outcomes
                .iter()
                .any(|(id, own)| plan.input(*id).is_none() || own.samples.iter().any(|one| !plan.holds(*id, &one.name)))
        };
        if !has_surplus(&self.work().saved) {
            return Ok(());
        }
        let (_writing, mut work) = (self.writing(), self.work());
        let Saved { plan, outcomes, .. } = &mut work.saved;
        for (id, outcome) in outcomes.iter_mut() {
            let gone = outcome.samples.extract_if(.., |one| !plan.holds(*id, &one.name));
            gone.flat_map(|one| one.files).for_each(|file| _ = std::fs::remove_file(file));
        }
        outcomes.retain(|id, _| plan.input(*id).is_some());
        work.saved.write()
    }
}

impl Stage {
    pub fn is_pending(&self) -> bool {
        matches!(self, Self::Waiting | Self::Reading | Self::Assigning)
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
    /// Results that are no longer those that the work recorded are forgotten, and so are made again.
    fn enter(&mut self, folder: PathBuf, mut saved: Saved) -> Result<()> {
        let lock = FolderLock::alone(&folder)?;
        std::env::set_current_dir(&folder).map_err(|error| refused(&folder, &error))?;
        saved.outcomes.values_mut().for_each(|outcome| outcome.samples.retain(Sample::is_on_disk));
        // Numbers never repeat within one start, so that no job of the work before passes for one of this.
        saved.last_number = saved.last_number.max(self.saved.last_number);
        let on_disk = checksum(&Path::new(STUDY).join("study.json"));
        saved.study = saved
            .study
            .filter(|study| study.checksum == on_disk)
            .or_else(|| Studied::new(Recipe::default(), true, 0).ok());
        *self =
            Self { folder: Some(folder), lock: Some(lock), saved, signpost: self.signpost.take(), ..Self::default() };
        self.saved.write().and_then(|()| self.saved.write_for_commands(None))
    }

    /// Lets go of the work's folder.
    pub fn leave(&mut self) {
        self.lock = None;
    }

    /// Takes a plan once it is saved, and stops what it makes needless.
    fn follow(&mut self, plan: Plan, steps: usize, last_step: String) -> Result<()> {
        let mut before = (plan, steps, last_step);
        let mut swap = |saved: &mut Saved| {
            std::mem::swap(&mut before.0, &mut saved.plan);
            std::mem::swap(&mut before.1, &mut saved.steps);
            std::mem::swap(&mut before.2, &mut saved.last_step);
        };
        swap(&mut self.saved);
        self.saved.write().inspect_err(|_| swap(&mut self.saved))?;
        let plan = &self.saved.plan;
        self.running.retain(|id, job| plan.input(*id).is_some_and(|input| plan.wanted(input) == job.wanted));
        if let Some(run) =
            self.study_run.as_ref().filter(|run| run.stage.is_pending() && run.recipe.parts != self.recipe().parts)
        {
            run.progress.is_cancelled.store(true, Ordering::Relaxed);
        }
        self.saved.write_for_commands(Some(&before.0))
    }

    pub fn next_number(&mut self) -> u64 {
        self.saved.last_number += 1;
        self.saved.last_number
    }

    /// Each drop has a folder of its own, so that a file never replaces another of its name.
    pub fn open_drop(&mut self) -> u64 {
        let is_free =
            |drop: &u64| !self.open_drops.contains_key(drop) && !Path::new(INPUTS).join(drop.to_string()).exists();
        let drop = (1..).find(is_free).unwrap_or_default();
        self.open_drops.insert(drop, 0);
        drop
    }

    /// The folder for one more file of a drop.
    pub fn place_in_drop(&mut self, drop: u64, most: usize) -> Result<PathBuf> {
        let files = self.open_drops.get_mut(&drop).ok_or_else(|| Error::Usage("drop the files again".into()))?;
        *files += 1;
        if *files > most {
            return Err(Error::Input(format!("one drop may hold at most {most} files")));
        }
        Ok(Path::new(INPUTS).join(drop.to_string()))
    }

    /// The folder of a drop that is complete.
    pub fn close_drop(&mut self, drop: u64) -> Result<PathBuf> {
        let folder = self.place_in_drop(drop, usize::MAX)?;
        std::fs::create_dir_all(&folder).map_err(|error| refused(&folder, &error))?;
        self.open_drops.remove(&drop);
        Ok(folder)
    }

    /// An input's results, of whatever settings.
    pub fn samples_of<'a>(&'a self, input: &'a Input) -> impl Iterator<Item = &'a Sample> {
        let all = self.saved.outcomes.get(&input.id).into_iter().flat_map(|outcome| &outcome.samples);
        all.filter(|sample| !input.left_out.contains(&sample.name))
    }

    pub fn samples(&self) -> impl Iterator<Item = (&Input, &Sample)> {
        self.saved.plan.inputs.iter().flat_map(|input| self.samples_of(input).map(move |sample| (input, sample)))
    }

    pub fn sample(&self, name: &str) -> Result<(Input, Sample)> {
        let found = self
            .samples()
            .find(|(_, sample)| sample.name == name)
            .map(|(input, sample)| (input.clone(), sample.clone()));
        found.ok_or_else(|| Error::Usage(format!("there are no results of {name}")))
    }

    pub fn is_current(&self, input: &Input, sample: &Sample) -> bool {
        sample.wanted == self.saved.plan.wanted(input)
    }

    /// The last whole try at an input, if it was under the settings in force.
    pub fn last_try(&self, input: &Input) -> Option<&Try> {
        self.saved.outcomes.get(&input.id)?.last.as_ref().filter(|last| last.wanted == self.saved.plan.wanted(input))
    }

    pub fn stage(&self, input: &Input) -> Stage {
        let is_made = |last: &Try, name: &String| {
            input.left_out.contains(name)
                || self.samples_of(input).any(|one| one.name == *name && one.wanted == last.wanted)
        };
        match (self.running.get(&input.id), self.last_try(input)) {
            (Some(job), _) => job.stage.clone(),
            (_, Some(Try { failure: Some(cause), .. })) => Stage::Failed(cause.clone()),
            (_, Some(last)) if last.names.iter().all(|name| is_made(last, name)) => Stage::Done,
            _ if self.stopped.contains(&input.id) => Stage::Stopped,
            _ => Stage::Waiting,
        }
    }

    /// The names that results have or will have, but for those of one input.
    pub fn names(&self, except: u64) -> Vec<String> {
        let of_input = |input: &Input| {
            let samples = self.samples_of(input).map(|sample| &sample.name).chain(&input.left_out);
            samples.filter(|name| **name != input.name).chain([&input.name]).cloned().collect::<Vec<_>>()
        };
        self.saved.plan.inputs.iter().filter(|input| input.id != except).flat_map(of_input).collect()
    }

    /// What a study would be made from now: the current results; or, where their own formulae are kept, the tables as they
    /// were dropped.
    pub fn recipe(&self) -> Recipe {
        let plan = &self.saved.plan;
        let keeps_formulae = plan.choices.study.get("keep-formulae").is_some_and(|value| value == "true");
        let given = |input: &Input| Part { table: input.source.clone(), assigned_from: None };
        let part = |(input, sample): (&Input, &Sample)| match input.is_earlier {
            true => given(input),
            false => Part {
                table: sample.files[0].clone(),
                assigned_from: Some((input.source.clone(), sample.used.clone())),
            },
        };
        let is_sheet =
            |input: &&Input| self.last_try(input).is_some_and(|last| last.uses.iter().any(|own| own == "sheet"));
        let mut parts: Vec<Part> = match keeps_formulae {
            true => plan.inputs.iter().filter(|input| !is_sheet(input)).map(given).collect(),
            false => self.samples().filter(|(input, sample)| self.is_current(input, sample)).map(part).collect(),
        };
        parts.sort_by(|a, b| a.table.file_name().cmp(&b.table.file_name()));
        // A setting that one input has for itself must not be forced on it by the study.
        let mut settings = for_study(&plan.choices.settings, keeps_formulae);
        settings.retain(|name, _| keeps_formulae || plan.inputs.iter().all(|input| !input.own.contains_key(name)));
        Recipe { parts, sheet: plan.sheet.clone(), settings, options: plan.choices.study.clone() }
    }

    /// What has changed since the study was made; empty if it is current.
    pub fn outdates_study(&self) -> Vec<&'static str> {
        let Some(Studied { recipe: then, .. }) = &self.saved.study else { return Vec::new() };
        let (now, mut inputs) = (self.recipe(), self.saved.plan.inputs.iter());
        let lacks_some = inputs.any(|input| !matches!(self.stage(input), Stage::Done | Stage::Failed(_)));
        let changes = [
            (now.parts != then.parts || lacks_some, "the samples"),
            (now.settings != then.settings, "the settings"),
            (now.sheet != then.sheet, "the sheet"),
            (now.options != then.options, "the study's options"),
        ];
        changes.into_iter().filter(|change| change.0).map(|change| change.1).collect()
    }

    /// Every result that the page may have.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        let own = [CONFIG, SHEET, ZIP].map(Path::new).into_iter().filter(|_| self.folder.is_some());
        let of_study = self.saved.study.iter().flat_map(|study| study.files.iter().chain(&study.of_samples));
        own.chain(self.samples().flat_map(|(_, sample)| &sample.files).chain(of_study).map(PathBuf::as_path))
    }
}
