//! A file that is locked by the system, so that the lock ends with its process, however that ends.

use std::fs::{File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

/// A lock on a file that exists for it alone, and that the last holder removes.
#[derive(Debug)]
pub(super) struct LockFile {
    path: PathBuf,
    /// `None` only while it is dropped.
    file: Option<File>,
}

/// Whether a path still leads to an open file, which its last holder may have removed meanwhile.
#[cfg(unix)]
pub(super) fn is_at(file: &File, path: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    let identity = |metadata: std::fs::Metadata| (metadata.dev(), metadata.ino());
    path.metadata().map(identity).is_ok_and(|named| file.metadata().map(identity).is_ok_and(|open| open == named))
}

/// On Windows a lock file cannot be removed while anyone has it open.
#[cfg(not(unix))]
pub(super) fn is_at(_file: &File, _path: &Path) -> bool {
    true
}

#[cfg(not(windows))]
fn open(path: &Path) -> io::Result<File> {
    File::options().read(true).write(true).create(true).truncate(false).open(path)
}

/// Others may read and write it, and not delete it. While its last holder removes it, it does not open for a moment.
#[cfg(windows)]
fn open(path: &Path) -> io::Result<File> {
    use std::os::windows::fs::OpenOptionsExt;
    const SHARE_READ_AND_WRITE: u32 = 3;
    let once = || {
        File::options().read(true).write(true).create(true).truncate(false).share_mode(SHARE_READ_AND_WRITE).open(path)
    };
    (0..20).fold(once(), |opened, _| {
        opened.or_else(|_| {
            std::thread::sleep(std::time::Duration::from_millis(5));
            once()
        })
    })
}

impl LockFile {
    /// `None` if another holds it, or has just removed it. Where the file system has no locks, the run goes on without.
    pub(super) fn take(
        path: &Path,
        lock: fn(&File) -> std::result::Result<(), TryLockError>,
    ) -> io::Result<Option<Self>> {
        let file = open(path)?;
        let is_ours = match lock(&file) {
            Ok(()) => is_at(&file, path),
            Err(TryLockError::WouldBlock) => false,
            Err(TryLockError::Error(_)) => true,
        };
        Ok(is_ours.then(|| Self { path: path.into(), file: Some(file) }))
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
        let Some(file) = self.file.take() else { return };
        let _ = file.unlock();
        if cfg!(windows) {
            drop(file);
            // This fails if another run has it open, which then removes it.
            let _ = std::fs::remove_file(&self.path);
        } else if !matches!(file.try_lock(), Err(TryLockError::WouldBlock)) && is_at(&file, &self.path) {
            let _ = std::fs::remove_file(&self.path);
        }
    }
}

const RENAMING_LOCK: &str = ".krevelen-renaming.lock";
