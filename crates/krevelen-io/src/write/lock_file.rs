//! A file that is locked by the system, so that the lock ends with its process, however that ends.

use std::fs::{File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

/// A lock on a file that exists for it alone, and that the last holder removes.
#[derive(Debug)]
pub(super) struct LockFile {
    pub path: PathBuf,
    pub file: File,
}

/// Whether a path still leads to an open file, which its last holder may have removed meanwhile.
#[cfg(unix)]
pub(super) fn is_at(file: &File, path: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    let identity = |metadata: std::fs::Metadata| (metadata.dev(), metadata.ino());
    path.metadata().map(identity).is_ok_and(|named| file.metadata().map(identity).is_ok_and(|open| open == named))
}

/// Elsewhere that cannot be told, so a lock file is never removed.
#[cfg(not(unix))]
pub(super) fn is_at(_file: &File, _path: &Path) -> bool {
    true
}

impl LockFile {
    /// `None` if another holds it, or has just removed it. Where the file system has no locks, the run goes on without.
    pub(super) fn take(
        path: &Path,
        lock: fn(&File) -> std::result::Result<(), TryLockError>,
    ) -> io::Result<Option<Self>> {
        let file = File::options().read(true).write(true).create(true).truncate(false).open(path)?;
        let is_ours = match lock(&file) {
            Ok(()) => is_at(&file, path),
            Err(TryLockError::WouldBlock) => false,
            Err(TryLockError::Error(_)) => true,
        };
        Ok(is_ours.then(|| Self { path: path.into(), file }))
    }

    /// Waits until no other run renames its files in a folder, so that files that belong together stay together.
    pub fn for_renaming(folder: &Path) -> Option<Self> {
        let wait = |file: &File| file.lock().map_err(TryLockError::Error);
        // A lock file of another user's may not open, and that is no reason to lose the results.
        std::iter::repeat_with(|| Self::take(&folder.join(RENAMING_LOCK), wait)).find_map(io::Result::transpose)?.ok()
    }
}

impl Drop for LockFile {
    fn drop(&mut self) {
        let _ = self.file.unlock();
        let is_last = !matches!(self.file.try_lock(), Err(TryLockError::WouldBlock));
        if cfg!(unix) && is_last && is_at(&self.file, &self.path) {
            let _ = std::fs::remove_file(&self.path);
        }
    }
}

const RENAMING_LOCK: &str = ".krevelen-renaming.lock";
