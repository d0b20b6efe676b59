//! A work on the disk: `work.json`, the steps that can be undone, and the works that were made before.

use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};

use krevelen_io::{Column, Format, Staged, Table};
use serde::{Deserialize, Serialize};

use super::choices::{CONFIG, INPUTS};
use super::plan::Plan;
use super::records::{Outcome, RESULTS, STUDY, Studied};
use crate::error::{Error, Result};
use crate::stored::{FORMAT_VERSION, from_json};
use crate::study::stamp::write;

pub(super) const WORK: &str = "work.json";
pub(super) const SHEET: &str = "metadata.csv";
/// Holds the plan as it was before each step.
const HISTORY: &str = ".history";
/// So many earlier works are offered.
const MOST_RECENT: usize = 12;

/// All that a restart needs.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Saved {
    format_version: u32,
    pub plan: Plan,
    /// By input.
    pub outcomes: BTreeMap<u64, Outcome>,
    pub study: Option<Studied>,
    pub last_number: u64,
    /// How many steps can be undone, and what the last one did.
    pub steps: usize,
    pub last_step: String,
}

#[derive(Serialize, Deserialize)]
struct Before {
    format_version: u32,
    plan: Plan,
    last_step: String,
}

impl Default for Saved {
    fn default() -> Self {
        let (plan, outcomes, study, last_number, steps, last_step) = Default::default();
        Self { format_version: FORMAT_VERSION, plan, outcomes, study, last_number, steps, last_step }
    }
}

pub(super) fn refused(path: &Path, error: &std::io::Error) -> Error {
    Error::System(krevelen_io::Error::io(path.display(), error).to_string())
}

fn to_bytes(value: &impl Serialize) -> Result<Vec<u8>> {
    serde_json::to_vec(value).map_err(|error| Error::System(error.to_string()))
}

pub(super) fn sheet_bytes(rows: &[Vec<String>]) -> Vec<u8> {
    let Some((header, body)) = rows.split_first() else { return Vec::new() };
    let column = |(at, name): (usize, &String)| Column::texts(name, body.iter().map(|row| row.get(at).cloned()));
    let mut bytes = Vec::new();
    header
        .iter()
        .enumerate()
        .map(column)
        .collect::<Table>()
        .write(Format::Csv, &mut bytes)
        .map_or(Vec::new(), |()| bytes)
}

/// A work may come from someone else, so it may name no file outside its own folders.
fn is_within(path: &Path, folders: &[&str]) -> bool {
    let is_plain = path.components().all(|part| matches!(part, Component::Normal(_)));
    is_plain && path.components().count() > 1 && folders.iter().any(|folder| path.starts_with(folder))
}

fn is_plain_name(name: &str) -> bool {
    crate::input::files::file_name(name) == name
}

fn is_confined(plan: &Plan) -> bool {
    plan.inputs.iter().all(|input| is_within(&input.source, &[INPUTS]) && is_plain_name(&input.name))
}

impl Saved {
    /// Reads a work's file.
    pub fn read(folder: &Path) -> Result<Self> {
        let saved: Self = from_json(&folder.join(WORK))?;
        let mut samples = saved.outcomes.values().flat_map(|outcome| &outcome.samples);
        let is_study_confined = |study: &Studied| {
            let mut sources = study
                .recipe
                .parts
                .iter()
                .flat_map(|part| part.assigned_from.iter().map(|own| &own.0).chain([&part.table]));
            sources.all(|path| is_within(path, &[INPUTS, RESULTS]))
                && study.files.iter().chain(&study.of_samples).all(|file| is_within(file, &[STUDY]))
        };
        let is_sound = is_confined(&saved.plan)
            && samples.all(|one| {
                is_plain_name(&one.name)
                    && !one.files.is_empty()
                    && one.files.iter().all(|file| is_within(file, &[RESULTS]))
            })
            && saved.study.iter().all(is_study_confined);
        is_sound
            .then_some(saved)
            .ok_or_else(|| Error::Input(format!("{WORK} names files outside its folder, and is not opened")))
    }

    pub fn write(&self) -> Result<()> {
        write(WORK.as_ref(), &to_bytes(self)?)
    }

    /// The same for someone else, who gets no history.
    pub fn to_share(&self) -> Result<Vec<u8>> {
        to_bytes(&Self { steps: 0, last_step: String::new(), ..self.clone() })
    }

    /// Writes the settings and the sheet for the command line to read, where they differ from those of an earlier plan.
    pub fn write_for_commands(&self, before: Option<&Plan>) -> Result<()> {
        if before.is_none_or(|before| before.choices != self.plan.choices) {
            write(CONFIG.as_ref(), self.plan.choices.to_toml().as_bytes())?;
        }
        match before.is_some_and(|before| before.sheet == self.plan.sheet) {
            true => Ok(()),
            false if self.plan.sheet.is_empty() => std::fs::remove_file(SHEET).or(Ok(())),
            false => write(SHEET.as_ref(), &sheet_bytes(&self.plan.sheet)),
        }
    }

    fn step_file(step: usize) -> PathBuf {
        Path::new(HISTORY).join(format!("{step}.json"))
    }

    /// Keeps the present plan, so that the step that follows can be undone.
    pub fn remember(&self) -> Result<()> {
        let before =
            Before { format_version: FORMAT_VERSION, plan: self.plan.clone(), last_step: self.last_step.clone() };
        write(&Self::step_file(self.steps), &to_bytes(&before)?)
    }

    /// The plan before the last step, and the step that led to it.
    pub fn before(&self) -> Result<(Plan, String)> {
        let step = self.steps.checked_sub(1).ok_or_else(|| Error::Usage("there is nothing to undo".into()))?;
        let before: Before = from_json(&Self::step_file(step))?;
        is_confined(&before.plan)
            .then_some((before.plan, before.last_step))
            .ok_or_else(|| Error::Input("that step cannot be undone".into()))
    }
}

/// The first of `work-1`, `work-2` and so on that is new. Only its owner may read it.
pub(super) fn new_folder(home: &Path) -> Result<PathBuf> {
    std::fs::create_dir_all(home).map_err(|error| refused(home, &error))?;
    #[cfg_attr(not(unix), allow(unused_mut))]
    let mut builder = std::fs::DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    let mut number = 0;
    loop {
        number += 1;
        let folder = home.join(format!("work-{number}"));
        match builder.create(&folder) {
            Err(error) if error.kind() == std::io::ErrorKind::AlreadyExists => {}
            made => return made.map(|()| folder).map_err(|error| refused(home, &error)),
        }
    }
}

/// Copies a folder, by second names for its files where the file system allows. No file is ever changed in place.
pub(super) fn copy_folder(from: &Path, to: &Path) -> Result<()> {
    std::fs::create_dir_all(to).map_err(|error| refused(to, &error))?;
    for entry in from.read_dir().into_iter().flatten().flatten() {
        let (path, target) = (entry.path(), to.join(entry.file_name()));
        match entry.file_type() {
            Ok(kind) if kind.is_dir() => copy_folder(&path, &target)?,
            Ok(kind)
                if kind.is_file()
                    && path.extension().is_none_or(|own| own != "lock")
                    && std::fs::hard_link(&path, &target).is_err() =>
            {
                let mut staged = Staged::default();
                staged.add(&target, |out| std::io::copy(&mut std::fs::File::open(&path)?, out).map(drop))?;
                staged.commit()?;
            }
            _ => {}
        }
    }
    Ok(())
}

/// An earlier work, as the page offers it.
#[derive(Serialize)]
pub(super) struct Recent {
    pub name: String,
    /// When it was last changed, in seconds since 1970.
    changed: u64,
    inputs: Vec<String>,
}

/// The works in `home` that hold anything, the latest first.
pub(super) fn recent(home: &Path) -> Vec<Recent> {
    let dated = |entry: std::fs::DirEntry| {
        let changed =
            [WORK, CONFIG].iter().find_map(|file| entry.path().join(file).metadata().ok())?.modified().ok()?;
        Some((changed.duration_since(std::time::UNIX_EPOCH).ok()?, entry.file_name().into_string().ok()?))
    };
    let mut works: Vec<_> = home.read_dir().into_iter().flatten().flatten().filter_map(dated).collect();
    works.sort_by(|a, b| b.cmp(a));
    let described = |(changed, name): (std::time::Duration, String)| {
        let folder = home.join(&name);
        let inputs: Vec<String> = match Saved::read(&folder) {
            Ok(saved) => saved.plan.inputs.into_iter().map(|input| input.name).collect(),
            Err(_) => crate::study::gather::earlier_results(&folder.join(RESULTS))
                .ok()?
                .into_iter()
                .map(|own| own.1)
                .collect(),
        };
        (!inputs.is_empty()).then_some(Recent { name, changed: changed.as_secs(), inputs })
    };
    works.into_iter().filter_map(described).take(MOST_RECENT).collect()
}
