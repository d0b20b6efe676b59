//! Files that appear whole or not at all.

use std::fs::{File, TryLockError};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::{NamedTempFile, TempPath};

use super::lock_file::LockFile;
use crate::{Error, Result};

const PREFIX: &str = ".krevelen-";
const SUFFIX: &str = ".part";

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A new file, locked for as long as it is open so that it does not pass for abandoned. It is created as any other
/// file is, and so gets the user's usual permissions.
fn create(path: &Path) -> io::Result<File> {
    let file = File::create_new(path)?;
    if matches!(file.try_lock(), Err(TryLockError::WouldBlock)) || !path.exists() {
        // It was cleared away before the lock took hold. This error has another name tried.
        return Err(io::ErrorKind::AlreadyExists.into());
    }
    Ok(file)
}

/// Gives a temporary file its own name. On Windows, tempfile's `persist` fails for paths from 260 letters on.
fn rename(mut temporary: TempPath, path: &Path) -> io::Result<()> {
    std::fs::rename(&temporary, path)?;
    temporary.disable_cleanup(true);
    Ok(())
}

/// Removes the temporary files that no living run holds.
pub(super) fn clear_abandoned(folder: &Path) {
    for entry in folder.read_dir().into_iter().flatten().flatten() {
        let is_ours = entry.file_name().to_str().is_some_and(|name| name.starts_with(PREFIX) && name.ends_with(SUFFIX));
        if is_ours
            && let Ok(file) = File::options().write(true).open(entry.path())
            && file.try_lock().is_ok()
        {
            let _ = std::fs::remove_file(entry.path());
        }
    }
}

/// Files written under temporary names. `commit` gives them their own; dropping this removes them.
#[derive(Debug, Default)]
pub struct Staged {
    files: Vec<(NamedTempFile, PathBuf)>,
    outdated: Vec<PathBuf>,
}

impl Staged {
    /// Writes what will be `path`, making its folder if need be.
    pub fn add(&mut self, path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        let folder = folder_of(path);
        std::fs::create_dir_all(folder).map_err(|error| Error::io(folder.display(), &error))?;
        let written = || {
            let file = tempfile::Builder::new().prefix(PREFIX).suffix(SUFFIX).make_in(folder, create)?;
            let mut out = BufWriter::new(file.as_file());
            fill(&mut out)?;
            out.flush()?;
            drop(out);
            Ok(file)
        };
        let file =
            written().map_err(|error: io::Error| Error { is_system: true, ..Error::io(path.display(), &error) })?;
        self.files.push((file, path.into()));
        Ok(())
    }

    /// Has `commit` remove a file of an earlier run that this one does not replace.
    pub fn remove(&mut self, path: &Path) {
        self.outdated.push(path.into());
    }

    /// Renames the files into place, and returns their paths in the order in which they were added. If one cannot be
    /// replaced, all stay as they were.
    ///
    /// A summary in JSON is what makes files a result. The old one goes first and the new one comes last, so a run that
    /// is killed in between leaves none.
    pub fn commit(mut self) -> Result<Vec<PathBuf>> {
        let paths: Vec<PathBuf> = self.files.iter().map(|file| file.1.clone()).collect();
        let is_summary = |path: &Path| path.extension().is_some_and(|extension| extension == "json");
        let is_group = paths.len() + self.outdated.len() > 1;
        let _turn = paths.first().filter(|_| is_group).and_then(|path| LockFile::for_renaming(folder_of(path)));
        self.outdated.retain(|path| path.is_file() && !paths.contains(path));
        let mut earlier: Vec<&PathBuf> = paths.iter().chain(&self.outdated).filter(|_| is_group).collect();
        earlier.sort_by_key(|path| !is_summary(path));
        self.files.sort_by_key(|file| is_summary(&file.1));
        let (mut aside, mut placed) = (Vec::new(), Vec::new());
        let set_aside = |path: &PathBuf| set_aside(path).map(|old| aside.extend(old.map(|old| (old, path.clone()))));
        let place = |(file, path): (NamedTempFile, PathBuf)| {
            let (_locked, temporary) = file.into_parts();
            rename(temporary, &path).map_err(|error| Error::io(path.display(), &error))?;
            placed.push(path);
            Ok(())
        };
        let outcome =
            earlier.into_iter().try_for_each(set_aside).and_then(|()| self.files.into_iter().try_for_each(place));
        if outcome.is_err() {
            placed.iter().for_each(|path| _ = std::fs::remove_file(path));
            aside.into_iter().rev().for_each(|(old, path)| _ = rename(old, &path));
        }
        outcome.map(|()| paths)
    }
}

/// Moves a file to a temporary name, under which it is removed when that is dropped; `None` if there is no such file.
fn set_aside(path: &Path) -> Result<Option<TempPath>> {
    let moved = || match path.symlink_metadata() {
        Err(_) => Ok(None),
        Ok(about) if about.is_dir() => Err(io::Error::other("a folder has its name")),
        Ok(_) => {
            let aside = tempfile::Builder::new()
                .prefix(PREFIX)
                .suffix(SUFFIX)
                .make_in(folder_of(path), |path| File::create_new(path))?
                .into_temp_path();
            std::fs::rename(path, &aside).map(|()| Some(aside))
        }
    };
    moved().map_err(|error| {
        let cause = format!("it cannot be replaced ({error}), so the earlier result stays; close it if it is open");
        Error { cause, ..Error::io(path.display(), &error) }
    })
}
