//! The files of a folder of Bruker's raw data.

use std::path::{Path, PathBuf};

const METHOD: &str = "apexAcquisition.method";

/// A folder such as `sample.d`.
#[derive(Debug, Clone, PartialEq)]
pub struct RawFolder(PathBuf);

impl RawFolder {
    /// A folder is one by its extension, or if it holds a transient.
    pub fn at(path: &Path) -> Option<Self> {
        let folder = Self(path.into());
        let is_named = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("d"));
        (path.is_dir() && (is_named || folder.transient().is_some())).then_some(folder)
    }

    /// The folder itself.
    pub fn path(&self) -> &Path {
        &self.0
    }

    /// Its `ser`, which holds a series, or else its `fid`.
    pub fn transient(&self) -> Option<PathBuf> {
        let files = ["ser", "fid"].map(|name| self.0.join(name));
        let filled = files.iter().find(|file| file.is_file() && file.metadata().is_ok_and(|about| about.len() > 0));
        filled.or(files.iter().find(|file| file.is_file())).cloned()
    }

    /// The acquisition's parameters, in each folder of a method that has any.
    pub(crate) fn methods(&self) -> Vec<PathBuf> {
        let inner = self.0.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
        let mut methods: Vec<PathBuf> =
            inner.chain([self.0.clone()]).map(|folder| folder.join(METHOD)).filter(|file| file.is_file()).collect();
        methods.sort();
        methods
    }
}
