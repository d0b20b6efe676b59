//! A result's files, written whole or not at all.

use std::ops::Range;
use std::path::{Path, PathBuf};

use krevelen_io::{FolderLock, Format, Staged, write_in_parts};

use super::analysis::Analysis;
use super::tables::classes::class_tables;
use super::tables::peaks::peak_rows;
use crate::error::Result;

impl Analysis {
    /// Writes the tables, the summary and the report into a folder, and returns their paths. All are written under temporary
    /// names first, so an interrupted run leaves no half file. It fails while a study is writing to the folder.
    pub fn save(&self, folder: &Path) -> Result<Vec<PathBuf>> {
        let _lock = FolderLock::shared(folder)?;
        self.save_under_lock(folder)
    }

    /// The summary, and the peak table as CSV without descriptors: all that a study reads back.
    pub(crate) fn save_briefly(&self, folder: &Path) -> Result<()> {
        let (name, mut staged) = (crate::input::files::file_name(&self.name), Staged::default());
        let rows = |rows: Range<usize>| peak_rows(self, rows, &[]);
        let peaks = folder.join(format!("{name}.peaks.csv"));
        staged.add(&peaks, |out| write_in_parts(self.peaks().len(), rows, Format::Csv, out))?;
        staged.add(&folder.join(format!("{name}.summary.json")), |out| writeln!(out, "{}", self.summary.to_json()))?;
        Ok(staged.commit().map(drop)?)
    }

    /// The same as `save` for a caller that holds the folder's lock.
    pub(crate) fn save_under_lock(&self, folder: &Path) -> Result<Vec<PathBuf>> {
        let (name, mut staged) = (crate::input::files::file_name(&self.name), Staged::default());
        let path = |kind: &str| folder.join(format!("{name}.{kind}.{}", self.format));
        let rows = |rows: Range<usize>| peak_rows(self, rows, &self.descriptors);
        let peaks = || {
            staged.add(&path("peaks"), |out| {
                out.write_all(self.mark).and_then(|()| write_in_parts(self.peaks().len(), rows, self.format, out))
            })
        };
        let rest = || (class_tables(&self.classes), self.summary.to_json(), self.has_report.then(|| self.to_html()));
        let (written, ((classes, distributions), summary, report)) = rayon::join(peaks, rest);
        written?;
        let (segments, elution) = (self.segment_table(), self.elution_table());
        let tables = [
            ("classes", Some(classes)),
            ("distributions", Some(distributions)),
            ("segments", segments),
            ("elution", elution),
        ];
        for (kind, table) in &tables {
            table.iter().try_for_each(|table| {
                staged.add(&path(kind), |out| out.write_all(self.mark).and_then(|()| table.write(self.format, out)))
            })?;
        }
        staged.add(&folder.join(format!("{name}.summary.json")), |out| writeln!(out, "{summary}"))?;
        if let Some(report) = report {
            staged.add(&folder.join(format!("{name}.html")), |out| out.write_all(report.as_bytes()))?;
        }
        // What an earlier run wrote and this one does not would pass for part of this one.
        if folder.join(format!("{name}.summary.json")).is_file() {
            let kinds = ["peaks"].into_iter().chain(tables.iter().map(|table| table.0));
            let earlier = kinds.flat_map(|kind| Format::NAMES.iter().map(move |format| format!("{kind}.{format}")));
            earlier.chain(["html".into()]).for_each(|ending| staged.remove(&folder.join(format!("{name}.{ending}"))));
        }
        Ok(staged.commit()?)
    }
}
