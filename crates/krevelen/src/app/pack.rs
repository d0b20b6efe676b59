//! What is taken away: the whole work as one zip, with its inputs and the commands that repeat it.

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use krevelen_io::Staged;
use serde::Deserialize;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::choices::{INPUTS, Typed, parsed};
use super::commands::{SCRIPT, script, slashed};
use super::figures;
use super::records::{RESULTS, STUDY};
use super::sorting::files_of_result;
use super::store::WORK;
use super::work::{App, Work, ZIP};
use crate::draw::figure::Figure;
use crate::draw::figure::dataset::Dataset;
use crate::draw::figure::kinds::FigureKind;
use crate::draw::figure::options::FigureOptions;
use crate::error::Result;
use crate::input::files::result_name;
use crate::settings::Settings;
use crate::study::folder::Study;

/// The figures that the zip holds of each sample.
const USUAL_KINDS: [FigureKind; 6] = [
    FigureKind::Spectrum,
    FigureKind::VanKrevelen,
    FigureKind::Kendrick,
    FigureKind::Classes,
    FigureKind::Errors,
    FigureKind::Chromatogram,
];

/// How the figures in the zip are drawn.
#[derive(Deserialize)]
pub(super) struct Figures {
    format: String,
    options: Typed,
}

/// Hands each usual figure to `add`, with its name. A kind that the data cannot give is left out.
fn draw_all(app: &App, wanted: &Figures, mut add: impl FnMut(String, Vec<u8>) -> io::Result<()>) -> io::Result<()> {
    let options: FigureOptions = parsed(&wanted.options).map_err(io::Error::other)?;
    let mut add = |name: &str, kind: FigureKind, figure: Result<Figure>| match figure {
        Ok(figure) => {
            let bytes = figures::encoded(&figure, &wanted.format).map_err(io::Error::other)?;
            add(format!("figures/{name}.{kind}.{}", wanted.format), bytes)
        }
        Err(_) => Ok(()),
    };
    let samples: Vec<_> = app.work().samples().map(|own| own.1.clone()).collect();
    for sample in samples {
        let data = [Dataset::open(&sample.files[0], false, &Settings::default()).map_err(io::Error::other)?];
        for kind in USUAL_KINDS {
            add(&sample.name, kind, Figure::new(kind, &data, None, &options.taken_by(kind, false)))?;
        }
    }
    if let Some(folder) = figures::study_folder(app) {
        let study = Study::open(folder).map_err(io::Error::other)?;
        for kind in figures::kinds()[1].iter().copied() {
            add(STUDY, kind, study.figure(kind, &options.taken_by(kind, true)))?;
        }
    }
    Ok(())
}

/// The dropped files that the plan or any result's record names.
fn sources(work: &Work) -> Vec<PathBuf> {
    let (plan, recipe) = (&work.saved.plan, work.saved.study.as_ref().map(|study| &study.recipe));
    let parts = || recipe.into_iter().flat_map(|recipe| &recipe.parts);
    let assigned = || parts().filter_map(|part| part.assigned_from.as_ref());
    let typed =
        [&plan.choices.settings, &plan.choices.study].into_iter().chain(plan.inputs.iter().map(|input| &input.own));
    let typed = typed.chain(work.samples().map(|own| &own.1.used)).chain(assigned().map(|own| &own.1));
    let named = typed
        .chain(recipe.into_iter().flat_map(|own| [&own.settings, &own.options]))
        .flat_map(Typed::values)
        .map(PathBuf::from);
    let given = plan
        .inputs
        .iter()
        .map(|input| &input.source)
        .chain(parts().map(|part| &part.table))
        .chain(assigned().map(|own| &own.0));
    let is_dropped = |path: &PathBuf| {
        path.starts_with(INPUTS) && path.components().all(|part| matches!(part, std::path::Component::Normal(_)))
    };
    given.cloned().chain(named).chain(recipe.and_then(|recipe| recipe.sheet_file())).filter(is_dropped).collect()
}

/// A file, with the others of its run if it is a peak table; or all within a folder.
fn gather(source: &Path, files: &mut BTreeSet<PathBuf>) {
    let name = source.file_name().and_then(|name| result_name(name.to_str()?));
    files.extend(name.and_then(|name| files_of_result(source, name).ok()).unwrap_or(vec![source.into()]));
    source.read_dir().into_iter().flatten().flatten().for_each(|entry| gather(&entry.path(), files));
}

/// Which results were made from something else than the work now holds.
fn stale(work: &Work) -> Option<String> {
    let samples = work.samples().filter(|(input, sample)| !work.is_current(input, sample));
    let mut lines: Vec<String> =
        samples.map(|(_, sample)| format!("{RESULTS}/{} was made under earlier settings.\n", sample.name)).collect();
    let changed = work.outdates_study();
    lines.extend(
        (!changed.is_empty()).then(|| format!("{STUDY} was made before a change of {}.\n", changed.join(" and "))),
    );
    (!lines.is_empty()).then(|| format!("{}{SCRIPT} makes them as they are here.\n", lines.concat()))
}

/// Writes the zip into the work's folder.
pub(super) fn write(app: &App, figures: Option<&Figures>) -> Result<()> {
    if let Some(wanted) = figures {
        parsed::<FigureOptions>(&wanted.options)?.check_sizes()?;
    }
    let _writing = app.writing();
    let work = app.work_on_disk()?;
    let mut files: BTreeSet<PathBuf> = work.files().map(Path::to_path_buf).collect();
    let (sources, script, stale, saved) = (sources(&work), script(&work), stale(&work), work.saved.to_share()?);
    drop(work);
    sources.iter().for_each(|source| gather(source, &mut files));
    let mut staged = Staged::default();
    staged.add(ZIP.as_ref(), |out| {
        let (mut zip, options) = (ZipWriter::new_stream(out), SimpleFileOptions::default().compression_level(Some(2)));
        for file in files.iter().filter(|file| *file != Path::new(ZIP) && file.is_file()) {
            let is_large = file.metadata()?.len() >= u64::from(u32::MAX);
            zip.start_file(slashed(file), options.large_file(is_large))?;
            io::copy(&mut std::fs::File::open(file)?, &mut zip)?;
        }
        let mut add = |name: String, bytes: Vec<u8>| {
            zip.start_file(name, options)?;
            zip.write_all(&bytes)
        };
        add(WORK.into(), saved)?;
        add(SCRIPT.into(), script.into())?;
        stale.map_or(Ok(()), |words| add("STALE.txt".into(), words.into()))?;
        figures.map_or(Ok(()), |wanted| draw_all(app, wanted, add))?;
        Ok(zip.finish().map(drop)?)
    })?;
    Ok(staged.commit().map(drop)?)
}
