//! What a drop holds: spectra, earlier results, an earlier study, settings or a sheet.

use std::path::{Path, PathBuf};

use krevelen_core::simulate::Recipe;
use krevelen_core::transient::Transform;
use krevelen_io::{Archive, RawFolder, Staged};

use super::choices::{CONFIG, Choices};
use super::studying;
use super::work::{App, Entry, RESULTS, SHEET, Sample, Stage, Work, refused};
use crate::batch::Batch;
use crate::error::{Error, Result};
use crate::input::files::{is_spectrum, listing, result_name};
use crate::results::summary::Summary;
use crate::settings::Settings;
use crate::study::gather::earlier_results;

#[derive(Default)]
struct Sorted {
    spectra: Vec<PathBuf>,
    /// Peak tables, each with its name.
    results: Vec<(PathBuf, String)>,
    studies: Vec<PathBuf>,
    config: Option<PathBuf>,
    sheet: Option<PathBuf>,
    /// The files in folders that are none of these.
    passed_over: usize,
}

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|own| extensions.iter().any(|one| own.eq_ignore_ascii_case(one)))
}

fn is_summary(path: &Path) -> bool {
    path.ends_with("study.json") || path.to_string_lossy().ends_with(".summary.json")
}

impl Sorted {
    /// A file that was dropped by itself is tried whatever its name, as one that is named at the prompt is.
    fn add(&mut self, folder: &Path, is_top: bool) -> Result<()> {
        if folder.join("study.json").is_file() {
            self.studies.push(folder.into());
            return Ok(());
        }
        if RawFolder::at(folder).is_some() {
            self.spectra.push(folder.into());
            return Ok(());
        }
        let results = earlier_results(folder)?;
        for file in listing(folder)? {
            let of_result = file.file_name().and_then(|name| result_name(name.to_str()?));
            if results.iter().any(|(_, name)| Some(name.as_str()) == of_result) {
                continue;
            } else if has_extension(&file, &["toml"]) && (is_top || file.ends_with(CONFIG)) {
                self.config = Some(file);
            } else if file.ends_with(SHEET) && folder.join(CONFIG).is_file() {
                self.sheet = Some(file);
            } else if let Ok(Some(mut archive)) = Archive::at(&file) {
                if archive.holds_transient() || archive.files().iter().any(|inner| is_summary(inner)) {
                    let unpacked = file.with_extension("unpacked");
                    archive.unpack(&unpacked)?;
                    self.add(&unpacked, false)?;
                } else {
                    self.spectra.push(file);
                }
            } else if is_top || is_spectrum(&file) {
                self.spectra.push(file);
            } else {
                self.passed_over += 1;
            }
        }
        self.results.extend(results);
        let entries = folder.read_dir().map_err(|error| refused(folder, &error))?;
        let mut folders: Vec<PathBuf> =
            entries.flatten().map(|entry| entry.path()).filter(|path| path.is_dir()).collect();
        folders.sort();
        for inner in folders.into_iter().filter(|inner| !has_extension(inner, &["unpacked"])) {
            // A folder of Waters is one input, which is refused as a whole.
            if has_extension(&inner, &["raw"]) {
                self.spectra.push(inner);
            } else {
                self.add(&inner, false)?;
            }
        }
        Ok(())
    }
}

impl Work {
    fn add_entry(&mut self, source: PathBuf, name: String, stage: Stage) -> &mut Entry {
        let id = self.next_number();
        let entry = Entry { id, source, name, is_earlier: false, is_sheet: false, stage, run: 0, samples: Vec::new() };
        self.entries.push_mut(entry)
    }

    /// Copies an earlier run's files among the results, under a name that is free.
    fn add_earlier(&mut self, table: &Path, own_name: &str, name: String) -> Result<()> {
        let summary = Summary::from_file(&table.with_file_name(format!("{own_name}.summary.json")))?;
        let ending = |file: &Path| {
            let file = file.file_name()?.to_str()?;
            (result_name(file) == Some(own_name)).then(|| file[own_name.len()..].to_string())
        };
        let beside = listing(table.parent().unwrap_or(table))?;
        let others = beside.iter().filter(|file| ending(file).is_some_and(|ending| !ending.starts_with(".peaks.")));
        let mut staged = Staged::default();
        for file in [table].into_iter().chain(others.map(PathBuf::as_path)) {
            let copy = Path::new(RESULTS).join(format!("{name}{}", ending(file).unwrap_or_default()));
            staged.add(&copy, |out| std::io::copy(&mut std::fs::File::open(file)?, out).map(drop))?;
        }
        let sample = Sample::new(name.clone(), staged.commit()?, &summary, self.next_number());
        let entry = self.add_entry(table.into(), name, Stage::Done);
        entry.is_earlier = true;
        entry.samples.push(sample);
        Ok(())
    }
}

/// Takes what a drop holds into the work. Returns what the user should know of that.
pub(super) fn take(app: &App, folder: &Path) -> Result<Vec<String>> {
    let mut sorted = Sorted::default();
    sorted.add(folder, true)?;
    // A raw folder stays one input, so that a setting can choose between its transient and an exported list.
    let keeping_raw_folders = Settings { transform: Some(Transform::Auto), ..Settings::default() };
    let batch = Batch::new(&sorted.spectra, RESULTS.as_ref(), &keeping_raw_folders)?;
    let names = Batch::new(&[], RESULTS.as_ref(), &Settings::default())?;
    let (_writing, mut work) = (app.writing(), app.work_on_disk()?);
    work.names(0).iter().for_each(|name| _ = names.claim(name));

    let mut notes = Vec::new();
    for input in batch.inputs {
        match input {
            Ok((source, name)) => _ = work.add_entry(source, names.claim(&name), Stage::Waiting),
            Err(error) => notes.push(error.to_string()),
        }
    }
    for (table, name) in &sorted.results {
        let name_here = names.claim(name);
        if let Err(error) = work.add_earlier(table, name, name_here.clone()) {
            work.add_entry(table.clone(), name_here, Stage::Failed(error.to_string())).is_earlier = true;
        }
    }
    if !sorted.spectra.is_empty() || !sorted.results.is_empty() {
        work.outdate_study();
    }
    let mut outcomes = Vec::new();
    outcomes.extend(sorted.studies.first().map(|folder| studying::open(&mut work, folder)));
    outcomes.extend(sorted.sheet.as_deref().map(|sheet| studying::load_sheet(&mut work, sheet)));
    if let Some(config) = &sorted.config {
        let taken = Choices::from_file(config).and_then(|choices| super::assigning::choose(&mut work, choices));
        notes.extend(taken.is_ok().then(|| format!("The settings are now those of {}.", config.display())));
        outcomes.push(taken);
    }
    notes.extend(outcomes.iter().filter_map(|outcome| outcome.as_ref().err()).map(Error::to_string));
    if sorted.studies.len() > 1 {
        notes.push(format!("The app shows one study at a time, and took {}.", sorted.studies[0].display()));
    }
    if sorted.passed_over > 0 && sorted.results.is_empty() && sorted.studies.is_empty() {
        notes.push(format!("Files that are no peak lists by their names, and were not read: {}.", sorted.passed_over));
    }
    Ok(notes)
}

/// The one file of a drop.
pub(super) fn only_file(folder: &Path) -> Result<PathBuf> {
    let files = if folder.is_dir() { listing(folder)? } else { Vec::new() };
    <[PathBuf; 1]>::try_from(files).map(|[file]| file).map_err(|_| Error::Usage("give one file".into()))
}

/// Writes a simulated river into a drop's folder.
pub(super) fn write_example(folder: &Path) -> Result<()> {
    let (peaks, _) = crate::simulate::simulation_tables(&Recipe::default().simulate()?);
    let mut staged = Staged::default();
    staged.add(&folder.join("simulated-river.csv"), |out| peaks.write(krevelen_io::Format::Csv, out))?;
    Ok(staged.commit().map(drop)?)
}
