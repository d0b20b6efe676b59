//! What is taken away: the commands that repeat the work, and all of it as one zip.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use krevelen_io::Staged;
use serde::Deserialize;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::choices::{CONFIG, Typed, parsed};
use super::work::{App, RESULTS, SHEET, STUDY, Stage, Work, ZIP};
use super::{figures, studying};
use crate::draw::figure::Figure;
use crate::draw::figure::dataset::Dataset;
use crate::draw::figure::options::{FigureKind, FigureOptions};
use crate::error::Result;
use crate::settings::Settings;
use crate::study::folder::Study;
use crate::study::options::StudyOptions;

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

/// A path with forward slashes, which every system takes.
pub(super) fn slashed(path: &Path) -> String {
    path.components().map(|part| part.as_os_str().to_string_lossy()).collect::<Vec<_>>().join("/")
}

fn quoted<'a>(paths: impl IntoIterator<Item = &'a PathBuf>) -> String {
    let quote = |path: &PathBuf| shlex::try_quote(&slashed(path)).map(String::from).unwrap_or_default();
    paths.into_iter().map(quote).collect::<Vec<_>>().join(" ")
}

/// The commands that write the same files, if they are run in the work's folder.
pub(super) fn commands(work: &Work) -> String {
    let assigned = work.entries.iter().filter(|entry| !entry.is_earlier && entry.stage == Stage::Done);
    let (sources, mut lines) = (quoted(assigned.map(|entry| &entry.source)), String::new());
    if !sources.is_empty() {
        lines += &format!("krevelen assign {sources} --config {CONFIG} -o {RESULTS}\n");
    }
    if work.study.as_ref().is_some_and(|study| study.folder == Path::new(STUDY)) {
        let inputs = quoted(&studying::inputs(work, &parsed::<StudyOptions>(&work.choices.study).unwrap_or_default()));
        let sheet = if work.sheet.is_empty() { String::new() } else { format!(" --metadata {SHEET}") };
        lines += &format!("krevelen study {inputs}{sheet} --config {CONFIG} -o {STUDY}\n");
    }
    lines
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
    let samples: Vec<_> = app.work().samples().cloned().collect();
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

/// Writes the zip into the work's folder.
pub(super) fn write(app: &App, figures: Option<&Figures>) -> Result<()> {
    if let Some(wanted) = figures {
        parsed::<FigureOptions>(&wanted.options)?.check_sizes()?;
    }
    let _writing = app.writing();
    let work = app.work_on_disk()?;
    let (files, commands) = (work.files(), commands(&work));
    let study = work.study.as_ref().map(|study| study.folder.clone()).unwrap_or(STUDY.into());
    drop(work);
    let mut staged = Staged::default();
    staged.add(ZIP.as_ref(), |out| {
        let (mut zip, options) = (ZipWriter::new_stream(out), SimpleFileOptions::default().compression_level(Some(2)));
        for file in files.iter().filter(|file| *file != Path::new(ZIP) && file.is_file()) {
            let name = file.strip_prefix(&study).map_or(file.clone(), |inner| Path::new(STUDY).join(inner));
            let is_large = file.metadata()?.len() >= u64::from(u32::MAX);
            zip.start_file(slashed(&name), options.large_file(is_large))?;
            io::copy(&mut std::fs::File::open(file)?, &mut zip)?;
        }
        let mut add = |name: String, bytes: Vec<u8>| {
            zip.start_file(name, options)?;
            zip.write_all(&bytes)
        };
        add("commands.sh".into(), commands.into())?;
        figures.map_or(Ok(()), |wanted| draw_all(app, wanted, add))?;
        Ok(zip.finish().map(drop)?)
    })?;
    Ok(staged.commit().map(drop)?)
}
