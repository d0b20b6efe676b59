//! Which files a path stands for, and what results are called.

use std::path::{Path, PathBuf};

use krevelen_io::{Archive, Format, RawFolder, Source, is_spectrum_name, stem};

use crate::error::{Error, Result};
use crate::settings::Settings;

/// Leaves room for a suffix within the 255 bytes that file systems allow.
pub(crate) const MAX_NAME_BYTES: usize = 200;

/// A name with what no file system takes replaced.
pub(crate) fn file_name(name: &str) -> String {
    let safe = name.replace(|character: char| character.is_control() || "/\\:*?\"<>|".contains(character), "_");
    safe[..safe.floor_char_boundary(MAX_NAME_BYTES)].into()
}

/// The NAME of a file that a run writes.
pub(crate) fn result_name(file: &str) -> Option<&str> {
    let table = file
        .rsplit_once('.')
        .filter(|(_, extension)| Format::NAMES.contains(extension))
        .and_then(|(rest, _)| rest.rsplit_once('.'));
    let table = table
        .filter(|(_, kind)| ["peaks", "classes", "distributions", "segments", "elution"].contains(kind))
        .map(|(name, _)| name);
    table.or(file.strip_suffix(".summary.json")).or(file.strip_suffix(".html"))
}

/// Whether a path is a folder of inputs, or a zip archive, which is taken for one. A damaged archive is left to be
/// refused as a file, so that it does not stop the other inputs.
pub(crate) fn is_folder(path: &Path) -> bool {
    path.is_dir() && RawFolder::at(path).is_none() || matches!(Archive::at(path), Ok(Some(_)))
}

/// The files of a folder or an archive, by name.
pub(crate) fn listing(folder: &Path) -> Result<Vec<PathBuf>> {
    if let Some(archive) = Archive::at(folder)? {
        return Ok(archive.files().iter().map(|file| folder.join(file)).collect());
    }
    let entries = folder.read_dir().and_then(Iterator::collect::<std::io::Result<Vec<_>>>);
    let entries = entries.map_err(|error| krevelen_io::Error::io(folder.display(), &error))?;
    let mut files: Vec<PathBuf> = entries.iter().map(std::fs::DirEntry::path).filter(|path| path.is_file()).collect();
    files.sort();
    Ok(files)
}

/// Whether a file in a folder is taken. Earlier results and the truth of simulated spectra are not.
pub(crate) fn is_spectrum(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    is_spectrum_name(&name) && result_name(&name).is_none() && !name.ends_with(".truth.csv")
}

/// The spectra among the files of a folder, of which there must be some.
pub(crate) fn spectra_among(files: Vec<PathBuf>, folder: &Path) -> Result<Vec<PathBuf>> {
    let files: Vec<PathBuf> = files.into_iter().filter(|path| is_spectrum(path)).collect();
    if files.is_empty() {
        let remedy = match Archive::at(folder) {
            Ok(Some(archive)) if archive.holds_transient() => "unpack it to read its transients",
            _ => "from a vendor's raw folder, export one first",
        };
        return Err(Error::Input(format!("{}: the folder holds no peak lists; {remedy}", folder.display())));
    }
    Ok(files)
}

/// The peak lists that were exported into a raw folder. They are taken unless `--transform` asks for its transient.
pub(crate) fn exports_in(folder: &RawFolder, settings: &Settings) -> Result<Vec<PathBuf>> {
    if settings.transform.is_some() && folder.transient().is_some() {
        return Ok(Vec::new());
    }
    // The instrument keeps XML and text of its own there.
    let holds_peaks = |file: &PathBuf| {
        let options =
            Settings { scans: None, time: None, background: None, segment: None, ..settings.clone() }.read_options();
        is_spectrum(file) && Source::open(file).and_then(|source| krevelen_io::read(&source, &options)).is_ok()
    };
    Ok(listing(folder.path())?.into_iter().filter(holds_peaks).collect())
}

/// The raw folders within a folder that has these files. Beside peak lists, they are those that hold a transient and of
/// which no list of the same name has been exported.
pub(crate) fn raw_folders_in(folder: &Path, files: &[PathBuf], settings: &Settings) -> Vec<PathBuf> {
    let lists: Vec<String> = files.iter().filter(|file| is_spectrum(file)).map(|file| stem(file)).collect();
    let is_wanted = |raw: &RawFolder| {
        lists.is_empty()
            || raw.transient().is_some() && (settings.transform.is_some() || !lists.contains(&stem(raw.path())))
    };
    let inner = folder.read_dir().into_iter().flatten().flatten().filter_map(|entry| RawFolder::at(&entry.path()));
    let mut folders: Vec<PathBuf> = inner.filter(is_wanted).map(|raw| raw.path().into()).collect();
    folders.sort();
    folders
}

/// The inputs that a path stands for: itself, or what a folder holds.
pub(crate) fn inputs_at(path: &Path, settings: &Settings) -> Result<Vec<PathBuf>> {
    if let Some(raw) = RawFolder::at(path) {
        let exports = exports_in(&raw, settings)?;
        return Ok(if exports.is_empty() { vec![path.into()] } else { exports });
    }
    if !is_folder(path) {
        return Ok(vec![path.into()]);
    }
    let files = listing(path)?;
    let raw = raw_folders_in(path, &files, settings);
    let mut inputs =
        spectra_among(files, path).or_else(|error| if raw.is_empty() { Err(error) } else { Ok(Vec::new()) })?;
    for folder in raw {
        inputs.extend(inputs_at(&folder, settings)?);
    }
    Ok(inputs)
}

pub(crate) fn real(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.into())
}
