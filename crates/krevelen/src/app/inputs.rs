//! Takes what a drop holds into the work, as one step.

use std::path::{Path, PathBuf};
use std::sync::PoisonError;

use krevelen_core::simulate::Recipe;
use krevelen_io::Staged;

use super::choices::{CONFIG, Choices, INPUTS};
use super::plan::{Input, Plan};
use super::records::{RESULTS, STUDY};
use super::sorting::{Sorted, files_of_result, is_sheet};
use super::store::{SHEET, Saved, WORK, copy_folder, new_folder, refused};
use super::studying::put_in_place;
use super::work::App;
use crate::batch::Batch;
use crate::draw::report::listed;
use crate::error::{Error, Result};
use crate::input::files::listing;
use crate::settings::Settings;
use crate::study::folder::Study;
use crate::study::metadata::metadata_rows;

const EXAMPLE: &str = "simulated-river";
const MAX_CELLS: usize = 200_000;

pub(super) fn set_sheet(plan: &mut Plan, rows: Vec<Vec<String>>) -> Result<()> {
    if rows.len() * rows.first().map_or(0, Vec::len) > MAX_CELLS {
        return Err(Error::Input(format!("a sheet may have at most {MAX_CELLS} cells in the app")));
    }
    plan.sheet = rows;
    Ok(())
}

/// Gives a dropped file the name that its results will have, in place of the one that it starts with.
fn renamed(file: &Path, own_name: &str, name: &str) -> Result<PathBuf> {
    let whole = file.file_name().unwrap_or_default().to_string_lossy();
    let target = file.with_file_name(format!("{name}{}", whole.strip_prefix(own_name).unwrap_or(&whole)));
    if target != file {
        std::fs::rename(file, &target).map_err(|error| refused(file, &error))?;
    }
    Ok(target)
}

/// The inputs of a drop, under names that no other has.
fn named_inputs(app: &App, sorted: &Sorted) -> Result<Vec<Input>> {
    let names = Batch::new(&[], RESULTS.as_ref(), &Settings::default())?;
    app.work().names(0).iter().for_each(|name| _ = names.claim(name));
    let spectra = sorted.spectra.iter().map(|file| (file, krevelen_io::stem(file), false));
    let all: Vec<_> = spectra.chain(sorted.results.iter().map(|(table, name)| (table, name.clone(), true))).collect();
    // Every file that can keep its name does, so that none is renamed to that of another.
    let first_claims: Vec<String> =
        all.iter().map(|(_, own_name, _)| names.claim_if_free(own_name).unwrap_or_default()).collect();
    let mut inputs = Vec::new();
    for ((file, own_name, is_earlier), claimed) in all.into_iter().zip(first_claims) {
        let name = if claimed.is_empty() { names.claim(&own_name) } else { claimed };
        let files = if is_earlier { files_of_result(file, &own_name)? } else { vec![file.clone()] };
        let source = files.iter().map(|file| renamed(file, &own_name, &name)).collect::<Result<Vec<_>>>()?.remove(0);
        inputs.push(Input { id: app.work().next_number(), source, name, is_earlier, ..Input::default() });
    }
    Ok(inputs)
}

/// The user's own columns of a study's samples, which stand between `sample` and `role`.
fn sheet_of(study: &Study) -> Result<Vec<Vec<String>>> {
    let samples = study.text_table("samples", |_| true)?;
    let own = samples.columns.split(|column| column.name == "role").next().unwrap_or_default();
    let own: Vec<_> = own.iter().filter(|column| column.name != "sample_input").collect();
    let header = own.iter().map(|column| column.name.trim_end_matches("_input").to_string()).collect();
    let rows = (0..samples.rows()).map(|row| own.iter().map(|column| column.text(row).to_string()).collect());
    Ok(if own.len() > 1 { [header].into_iter().chain(rows).collect() } else { Vec::new() })
}

/// Shows an earlier study. It counts as current if its samples are those of the work, whose plan came with it.
fn show_study(app: &App, study: &Study) -> Result<()> {
    let (_writing, mut work) = (app.writing(), app.work());
    if work.study_run.as_ref().is_some_and(|run| run.stage.is_pending()) {
        return Err(Error::Usage("a study is running; wait for it or cancel it, and drop the folder again".into()));
    }
    let (mut recipe, inputs) = (work.recipe(), &work.saved.plan.inputs);
    let mut own: Vec<&String> = study.summary().samples.iter().flat_map(|sample| sample.tables()).collect();
    let mut here: Vec<&String> = inputs.iter().filter(|input| input.is_earlier).map(|input| &input.name).collect();
    own.sort();
    here.sort();
    let tables = inputs.iter().filter(|_| own == here && here.len() == inputs.len()).map(|input| input.source.clone());
    recipe.parts = tables.map(|table| super::records::Part { table, assigned_from: None }).collect();
    recipe.parts.sort_by(|a, b| a.table.file_name().cmp(&b.table.file_name()));
    let copy = Path::new(".study-dropped");
    let _ = std::fs::remove_dir_all(copy);
    copy_folder(study.folder(), copy).and_then(|()| put_in_place(&mut work, copy, recipe, true))
}

/// Takes what a drop holds into the work. A lone sheet replaces the study's only where it `may_be_sheet`. Returns what
/// the user should know.
pub(super) fn take(app: &App, folder: &Path, may_be_sheet: bool) -> Result<Vec<String>> {
    let _taking = app.taking.lock().unwrap_or_else(PoisonError::into_inner);
    take_in_turn(app, folder, may_be_sheet)
}

fn take_in_turn(app: &App, folder: &Path, may_be_sheet: bool) -> Result<Vec<String>> {
    let (mut sorted, mut notes) = (Sorted::default(), Vec::new());
    sorted.add(folder, true)?;
    let is_empty = app.work().saved.plan.inputs.is_empty();
    if let ([whole], true) = (&sorted.works[..], is_empty) {
        let own = Saved::read(whole).and_then(|_| new_folder(&app.home))?;
        for name in [INPUTS, RESULTS, STUDY].iter().filter(|name| whole.join(name).is_dir()) {
            copy_folder(&whole.join(name), &own.join(name))?;
        }
        crate::study::stamp::write(&own.join(WORK), &Saved::read(whole)?.to_share()?)?;
        return app.switch_to(Some(own)).map(|()| notes);
    }
    if may_be_sheet && matches!(&sorted.spectra[..], [only] if is_sheet(only)) {
        sorted.sheet = sorted.spectra.pop();
    }
    let inputs = named_inputs(app, &sorted)?;
    let mut note = |error: Error| notes.push(error.to_string());
    let study = sorted.studies.first().and_then(|folder| Study::open(folder).map_err(&mut note).ok());
    let step = match &inputs[..] {
        [] => "the drop".into(),
        [only] => format!("adding {}", only.name),
        several => format!("adding {} inputs", several.len()),
    };
    let mut has_settings = false;
    app.change(&step, false, |plan| {
        plan.inputs.extend(inputs);
        let config =
            sorted.config.as_ref().map(|file| Choices::from_file(file).and_then(|own| own.check().map(|()| own)));
        if let Some(choices) = config.and_then(|choices| choices.map_err(&mut note).ok()) {
            (plan.choices, has_settings) = (choices, true);
        } else if let Some(study) = &study {
            plan.choices.study = listed(&study.summary().study).into_iter().collect();
        }
        let sheet = sorted
            .sheet
            .as_deref()
            .map(metadata_rows)
            .or_else(|| study.as_ref().filter(|_| plan.sheet.is_empty()).map(sheet_of));
        sheet.and_then(|rows| rows.and_then(|rows| set_sheet(plan, rows)).err()).into_iter().for_each(&mut note);
        Ok(())
    })?;
    study.and_then(|study| show_study(app, &study).err()).into_iter().for_each(note);
    notes.extend(
        sorted
            .config
            .filter(|_| has_settings)
            .map(|file| format!("The settings are now those of {}.", file.file_name().unwrap_or_default().display())),
    );
    if sorted.studies.len() > 1 {
        notes.push(format!("The app shows one study at a time, and took {}.", sorted.studies[0].display()));
    }
    if sorted.passed_over > 0 && sorted.results.is_empty() && sorted.studies.is_empty() {
        notes.push(format!("Files that are no peak lists by their names, and were not read: {}.", sorted.passed_over));
    }
    Ok(notes)
}

fn own_drop(app: &App) -> Result<PathBuf> {
    let mut work = app.work_on_disk()?;
    let drop = work.open_drop();
    work.close_drop(drop)
}

/// Opens an earlier work. One from before `work.json` stays as it is, and a new work gets its results, study and sheet.
pub(super) fn reopen(app: &App, name: &str) -> Result<Vec<String>> {
    if !super::store::recent(&app.home).iter().any(|work| work.name == name) {
        return Err(Error::Usage(format!("there is no work called {name}")));
    }
    let folder = app.home.join(name);
    if folder.join(WORK).is_file() {
        return app.switch_to(Some(folder)).map(|()| Vec::new());
    }
    app.switch_to(None)?;
    let drop = own_drop(app)?;
    [RESULTS, STUDY]
        .iter()
        .filter(|name| folder.join(name).is_dir())
        .try_for_each(|name| copy_folder(&folder.join(name), &drop.join(name)))?;
    for file in [CONFIG, SHEET].iter().filter(|name| folder.join(name).is_file()) {
        std::fs::copy(folder.join(file), drop.join(file)).map_err(|error| refused(&folder.join(file), &error))?;
    }
    take(app, &drop, false)
}

/// The one file of a drop.
pub(super) fn only_file(folder: &Path) -> Result<PathBuf> {
    <[PathBuf; 1]>::try_from(listing(folder)?).map(|[file]| file).map_err(|_| Error::Usage("give one file".into()))
}

/// Adds a simulated river, unless the work has it.
pub(super) fn add_example(app: &App) -> Result<()> {
    let _taking = app.taking.lock().unwrap_or_else(PoisonError::into_inner);
    if app.work().saved.plan.inputs.iter().any(|input| input.name == EXAMPLE) {
        return Ok(());
    }
    let ((peaks, _), folder, mut staged) =
        (crate::simulate::simulation_tables(&Recipe::default().simulate()?), own_drop(app)?, Staged::default());
    staged.add(&folder.join(format!("{EXAMPLE}.csv")), |out| peaks.write(krevelen_io::Format::Csv, out))?;
    staged.commit()?;
    take_in_turn(app, &folder, false).map(drop)
}
