//! Files that appear whole or not at all.

use std::fs::{File, TryLockError};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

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

    /// Renames the files into place, in the order in which they were added, and returns their paths.
    pub fn commit(self) -> Result<Vec<PathBuf>> {
        let _turn = self.files.get(1).and_then(|(_, path)| LockFile::for_renaming(folder_of(path)));
        let rename = |(file, path): (NamedTempFile, PathBuf)| match file.persist(&path) {
            Ok(_) => Ok(path),
            Err(refusal) => Err(Error::io(path.display(), &refusal.error)),
        };
        self.files.into_iter().map(rename).collect()
    }
}
