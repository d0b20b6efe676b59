//! A sample's results in a study's folder, which are made again only if they or their sources have changed.

use std::path::{Path, PathBuf};

use krevelen_io::{Format, Source, Staged};

use crate::error::Result;
use crate::results::summary::Summary;

pub(crate) fn checksum(path: &Path) -> Option<String> {
    Source::open(path).and_then(|source| source.checksum()).ok()
}

pub(super) fn summary_beside(table: &Path, name: &str) -> PathBuf {
    table.with_file_name(format!("{name}.summary.json"))
}

pub(crate) fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    let mut staged = Staged::default();
    staged.add(path, |out| out.write_all(bytes))?;
    Ok(staged.commit().map(drop)?)
}

/// A summary without its distributions, which are most of its size.
pub(super) fn slimmed(path: &Path) -> Result<Summary> {
    let mut summary = Summary::from_file(path)?;
    let halogens = summary.composition.halogens;
    summary.composition = Default::default();
    summary.composition.halogens = halogens;
    Ok(summary)
}

/// A sample's peak table and summary, which `make` writes unless they are there. A stamp, written last, holds what
/// they were `made_from` and their checksums.
pub(super) fn results(
    (folder, name, format): (&Path, &str, Format),
    made_from: &str,
    make: impl FnOnce() -> Result<()>,
) -> Result<(PathBuf, Summary)> {
    let table = folder.join(format!("{name}.peaks.{format}"));
    let (summary, file) = (summary_beside(&table, name), folder.join(format!(".{name}.stamp")));
    let stamp = || Some(format!("{made_from}\n{}\n{}\n", checksum(&table)?, checksum(&summary)?));
    if std::fs::read_to_string(&file).ok().is_none_or(|earlier| Some(earlier) != stamp()) {
        make()?;
        write(&file, stamp().unwrap_or_default().as_bytes())?;
    }
    // Read back even if it is fresh, so that a run that was stopped and one that was not see the same digits.
    Ok((table, slimmed(&summary)?))
}
