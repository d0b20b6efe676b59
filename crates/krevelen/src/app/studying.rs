//! The study's run. It is made beside the one that is shown, and replaces that only when it is whole.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::choices::{Choices, INPUTS};
use super::records::{Recipe, STUDY, Studied};
use super::store::{copy_folder, refused, sheet_bytes};
use super::work::{App, Stage, StudyRun, Work, caught};
use crate::error::{Error, Result};
use crate::study::folder::Study;
use crate::study::gather::SAMPLES;
use crate::study::progress::{Progress, go_on};
use crate::words::some_of;

/// The study that is being made, and the one that it replaces.
const NEXT: &str = ".study-next";
const REPLACED: &str = ".study-replaced";

impl Recipe {
    /// Its sheet's file, which is named after its content, so that a later sheet does not replace it.
    pub fn sheet_file(&self) -> Option<PathBuf> {
        // Fowler, Noll and Vo's hash, which unlike the standard library's stays the same in every release.
        let hash = sheet_bytes(&self.sheet)
            .iter()
            .fold(0xcbf2_9ce4_8422_2325u64, |hash, byte| (hash ^ u64::from(*byte)).wrapping_mul(0x100_0000_01b3));
        (!self.sheet.is_empty()).then(|| Path::new(INPUTS).join(format!("sheet-{:08x}.csv", hash >> 32)))
    }
}

/// Makes a finished study the one that is shown.
pub(super) fn put_in_place(work: &mut Work, folder: &Path, recipe: Recipe, is_earlier: bool) -> Result<()> {
    let _ = std::fs::remove_dir_all(REPLACED);
    if Path::new(STUDY).exists() {
        std::fs::rename(STUDY, REPLACED).map_err(|error| refused(STUDY.as_ref(), &error))?;
    }
    if let Err(error) = std::fs::rename(folder, STUDY) {
        let _ = std::fs::rename(REPLACED, STUDY);
        return Err(refused(STUDY.as_ref(), &error));
    }
    let _ = std::fs::remove_dir_all(REPLACED);
    work.saved.study = Some(Studied::new(recipe, is_earlier, work.next_number())?);
    work.study_run = None;
    work.saved.write()
}

/// Refuses a study that would lack some of the spectra without a word.
fn check_inputs(work: &Work, keeps_formulae: bool) -> Result<()> {
    let (inputs, refuse) = (&work.saved.plan.inputs, |cause: &str| Err(Error::Usage(cause.into())));
    let stopped: Vec<&str> =
        inputs.iter().filter(|input| work.stage(input) == Stage::Stopped).map(|input| input.name.as_str()).collect();
    if inputs.iter().any(|input| work.stage(input).is_pending()) {
        refuse("the spectra are still being assigned; wait for them, or cancel")
    } else if work.study_run.as_ref().is_some_and(|run| run.stage.is_pending()) {
        refuse("a study is running; wait for it, or cancel it")
    } else if keeps_formulae && inputs.iter().any(|input| !input.left_out.is_empty()) {
        refuse(
            "--keep-formulae reads whole tables, and some of their samples were removed; choose samples with --where",
        )
    } else if !stopped.is_empty() && !keeps_formulae {
        let (count, all, names) = (stopped.len(), inputs.len(), some_of(&stopped));
        refuse(&format!(
            "the study would lack {count} of {all} inputs, which were cancelled: {names}. Resume them, or remove them"
        ))
    } else {
        Ok(())
    }
}

pub(super) fn start(app: &Arc<App>) -> Result<()> {
    let mut work = app.work_on_disk()?;
    let recipe = work.recipe();
    let choices = Choices { settings: recipe.settings.clone(), study: recipe.options.clone() };
    let (settings, options) = (choices.settings()?, choices.study_options()?);
    check_inputs(&work, options.keep_formulae == Some(true))?;
    if recipe.parts.is_empty() {
        return Err(Error::Usage("no spectrum has results yet; for tables of formulae, set --keep-formulae".into()));
    }
    let sheet = recipe.sheet_file();
    sheet.iter().try_for_each(|file| crate::study::stamp::write(file, &sheet_bytes(&recipe.sheet)))?;
    let (app, progress) = (app.clone(), Arc::default());
    work.study_run =
        Some(StudyRun { recipe: recipe.clone(), stage: Stage::Assigning, progress: Arc::clone(&progress) });
    std::thread::spawn(move || {
        let (next, tables) = (Path::new(NEXT), recipe.parts.iter().map(|part| part.table.clone()).collect::<Vec<_>>());
        let _ = std::fs::remove_dir_all(next);
        // What the last study made of each sample saves its making again.
        let outcome = copy_folder(&Path::new(STUDY).join(SAMPLES), &next.join(SAMPLES))
            .and_then(|()| caught(|| Study::run(&tables, sheet.as_deref(), next, &settings, &options, &*progress)));
        let (_writing, mut work) = (app.writing(), app.work());
        let stage =
            match outcome.and_then(|_| go_on(&*progress)).and_then(|()| put_in_place(&mut work, next, recipe, false)) {
                Ok(()) => return,
                Err(_) if progress.is_cancelled() => Stage::Stopped,
                Err(error) => Stage::Failed(error.to_string()),
            };
        work.study_run.iter_mut().for_each(|run| run.stage = stage.clone());
    });
    Ok(())
}
