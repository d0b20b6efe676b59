//! How a running study tells of its progress, and is stopped.

use crate::error::{Error, Result};

/// Follows a study as it runs. `()` does nothing.
pub trait Progress: Sync {
    /// One more of `total` steps is done: an input that is assigned alone, or a sample among the others.
    /// It is called from any thread.
    fn step(&self, _total: usize) {}

    /// Whether to stop. What is done stays in the folder, and the next run goes on from there.
    fn is_cancelled(&self) -> bool {
        false
    }
}

impl Progress for () {}

pub(crate) fn go_on(progress: &dyn Progress) -> Result<()> {
    if progress.is_cancelled() {
        Err(Error::System("the study was stopped; run it again to go on".into()))
    } else {
        Ok(())
    }
}
