//! What a drop holds: spectra, earlier results, an earlier study, settings, a sheet, or a whole work.

use std::path::{Path, PathBuf};

use krevelen_io::{Archive, RawFolder};

use super::choices::{CONFIG, INPUTS};
use super::records::RESULTS;
use super::store::{SHEET, WORK, refused};
use super::work::ZIP;
use crate::error::Result;
use crate::input::files::{is_spectrum, listing, result_name};
use crate::input::formula_file::plain_name;
use crate::settings::Settings;
use crate::settings::values::Calibrate;
use crate::study::gather::earlier_results;
use crate::study::metadata::metadata_rows;

/// A larger file is no sheet and no list of suspects or calibrants.
const MOST_LIST_BYTES: u64 = 16 << 20;

#[derive(Default)]
pub(super) struct Sorted {
    pub spectra: Vec<PathBuf>,
    /// Peak tables, each with its name.
    pub results: Vec<(PathBuf, String)>,
    pub studies: Vec<PathBuf>,
    pub config: Option<PathBuf>,
    pub sheet: Option<PathBuf>,
    /// The folders that have a work's own file.
    pub works: Vec<PathBuf>,
    /// The files in folders that are none of these.
    pub passed_over: usize,
}

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|own| extensions.iter().any(|one| own.eq_ignore_ascii_case(one)))
}

fn is_small(file: &Path) -> bool {
    file.metadata().is_ok_and(|about| about.is_file() && about.len() <= MOST_LIST_BYTES)
}

/// Whether a file names samples, and has neither peaks nor formulae.
pub(super) fn is_sheet(file: &Path) -> bool {
    let Some(header) = is_small(file).then(|| metadata_rows(file).ok()?.into_iter().next()).flatten() else {
        return false;
    };
    let has_formulae = header.iter().any(|name| plain_name(name).ends_with("formula"));
    !has_formulae && krevelen_io::peak_columns(header.iter().map(String::as_str))[0].is_none()
}

/// What a file that is no spectrum could serve as: the study's sheet, or the file of a setting.
pub(super) fn other_uses(file: &Path) -> Vec<String> {
    if !is_small(file) || is_sheet(file) {
        return is_small(file).then(|| "sheet".into()).into_iter().collect();
    }
    let settings =
        Settings { suspects: Some(file.into()), calibrate: Some(Calibrate::File(file.into())), ..Settings::default() };
    let uses = [("suspects", settings.suspect_list().is_ok()), ("calibrate", settings.calibrants().is_ok())];
    uses.into_iter().filter(|own| own.1).map(|own| own.0.into()).collect()
}

/// The files of an earlier run: its peak table, and then all but its other peak tables.
pub(super) fn files_of_result(table: &Path, name: &str) -> Result<Vec<PathBuf>> {
    let is_other = |file: &PathBuf| {
        let file = file.file_name().and_then(|file| file.to_str()).unwrap_or_default();
        result_name(file) == Some(name) && !file[name.len()..].starts_with(".peaks.")
    };
    Ok([table.into()]
        .into_iter()
        .chain(listing(table.parent().unwrap_or(table))?.into_iter().filter(is_other))
        .collect())
}

impl Sorted {
    /// A file that was dropped by itself is tried whatever its name, as one that is named at the prompt is.
    pub fn add(&mut self, folder: &Path, is_top: bool) -> Result<()> {
        if folder.join("study.json").is_file() {
            self.studies.push(folder.into());
            return Ok(());
        }
        if RawFolder::at(folder).is_some() {
            self.spectra.push(folder.into());
            return Ok(());
        }
        self.works.extend(folder.join(WORK).is_file().then(|| folder.into()));
        // A work's inputs and its zip would give each of its results again.
        let is_work =
            folder.join(CONFIG).is_file() && earlier_results(&folder.join(RESULTS)).is_ok_and(|own| !own.is_empty());
        let results = earlier_results(folder)?;
        for file in listing(folder)? {
            let of_result = file.file_name().and_then(|name| result_name(name.to_str()?));
            if results.iter().any(|(_, name)| Some(name.as_str()) == of_result) || file.ends_with(WORK) {
                continue;
            } else if has_extension(&file, &["toml"]) && (is_top || file.ends_with(CONFIG)) {
                self.config = Some(file);
            } else if file.ends_with(SHEET) && (folder.join(CONFIG).is_file() || is_sheet(&file)) {
                self.sheet = Some(file);
            } else if is_work && (file.ends_with(ZIP) || !is_spectrum(&file) || file.ends_with("STALE.txt")) {
                continue;
            } else if let Ok(Some(mut archive)) = Archive::at(&file) {
                let unpacked = file.with_extension("unpacked");
                archive.unpack(&unpacked)?;
                self.add(&unpacked, false)?;
            } else if is_top || is_spectrum(&file) {
                self.spectra.push(file);
            } else {
                self.passed_over += 1;
            }
        }
        self.results.extend(results);
        let entries = folder.read_dir().map_err(|error| refused(folder, &error))?;
        let is_hidden = |path: &Path| path.file_name().is_some_and(|name| name.to_string_lossy().starts_with('.'));
        let mut folders: Vec<PathBuf> =
            entries.flatten().map(|entry| entry.path()).filter(|path| path.is_dir() && !is_hidden(path)).collect();
        folders.retain(|inner| !(is_work && inner.ends_with(INPUTS) || has_extension(inner, &["unpacked"])));
        folders.sort();
        for inner in folders {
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
