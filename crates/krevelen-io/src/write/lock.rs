//! One writer to a folder. The locks are the system's, so they end with their process, however it ends.

use std::fs::{File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::lock_file::LockFile;
use crate::{Error, Result};

const FOLDER_LOCK: &str = ".krevelen.lock";
/// A run that ends holds its folder alone for a moment, so a refusal is tried again so often, after such pauses.
const TRIES: usize = 20;
const PAUSE: Duration = Duration::from_millis(25);

/// A folder that a run writes to, until this is dropped. Taking it clears away what killed runs have left there.
#[derive(Debug)]
pub struct FolderLock {
    lock: Option<LockFile>,
    /// The folders that were made for it, the innermost first. They are removed again if nothing is written.
    made: Vec<PathBuf>,
}

impl FolderLock {
    /// For a run whose files all belong together, as a study's do.
    pub fn alone(folder: &Path) -> Result<Self> {
        Self::take(folder, File::try_lock)
    }

    /// For a run that others like it may join, since each sample's files stand on their own.
    pub fn shared(folder: &Path) -> Result<Self> {
        Self::take(folder, File::try_lock_shared)
    }

    fn take(folder: &Path, lock: fn(&File) -> std::result::Result<(), TryLockError>) -> Result<Self> {
        let is_missing = |folder: &&Path| !folder.as_os_str().is_empty() && !folder.exists();
        let mut held = Self { lock: None, made: folder.ancestors().take_while(is_missing).map(Into::into).collect() };
        for _ in 0..TRIES {
            match std::fs::create_dir_all(folder).and_then(|()| LockFile::take(&folder.join(FOLDER_LOCK), lock)) {
                Ok(Some(lock)) => {
                    held.lock = Some(lock);
                    super::staged::clear_abandoned(folder);
                    return Ok(held);
                }
                // A run that wrote nothing has just removed the folder.
                Err(error) if error.kind() == io::ErrorKind::NotFound && !held.made.is_empty() => {}
                Err(error) => return Err(Error::io(folder.display(), &error)),
                Ok(None) => std::thread::sleep(PAUSE),
            }
        }
        let cause = "another run of krevelen is writing to this folder; wait until it ends, or choose another folder";
        Err(Error { is_system: true, ..Error::new(folder.display(), None, cause) })
    }
}

impl Drop for FolderLock {
    fn drop(&mut self) {
        drop(self.lock.take());
        let _ = self.made.iter().try_for_each(std::fs::remove_dir);
    }
}
