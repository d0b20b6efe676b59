//! A finished study, read from its folder.

use std::path::{Path, PathBuf};

use krevelen_io::{Column, Row, Rows, Table};

use super::summary::StudySummary;
use crate::error::{Error, Result};

/// Columns that stay text even where they hold numbers.
pub(super) const NAMES: [&str; 7] =
    ["sample", "SampleID", "group", "reference", "left_sample", "right_sample", "filled_in"];
/// The same, each in one table only. In the others, a column of this name is the user's own.
const NAMES_BY_TABLE: [(&str, &str); 6] = [
    ("terms", "term"),
    ("formula_terms", "term"),
    ("injections", "injection"),
    ("fate_counts", "pair"),
    ("correlations", "variable"),
    ("means", "measure"),
];

/// A finished study, in its folder.
///
/// ```no_run
/// use krevelen::{Settings, Study, StudyOptions};
///
/// let mut options = StudyOptions::default();
/// options.set("group", "treatment")?;
/// let metadata = Some("samples.csv".as_ref());
/// let study = Study::run(&["spectra".into()], metadata, "results".as_ref(), &Settings::default(), &options, &())?;
/// println!("{} ions in {} samples", study.summary().formulae.kept, study.table("samples")?.rows());
/// # Ok::<(), krevelen::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Study {
    folder: PathBuf,
    summary: StudySummary,
    /// Whether its tables give only the samples and groups that the summary lists.
    is_part: bool,
}

/// A table of text with its columns of numbers as such, but for names and `labels`.
pub(crate) fn with_numbers(table: Table, labels: &[&str]) -> Table {
    let is_text = |column: &Column| NAMES.iter().chain(labels).any(|name| *name == column.name);
    table.columns.into_iter().map(|column| if is_text(&column) { column } else { column.inferred() }).collect()
}

impl Study {
    /// Opens the folder of a finished study.
    pub fn open(folder: impl AsRef<Path>) -> Result<Self> {
        let (folder, summary) = (folder.as_ref(), folder.as_ref().join("study.json"));
        if folder.is_dir() && !summary.exists() {
            let cause = "this folder holds no finished study; name the files in it, or gather them with krevelen study";
            return Err(Error::Input(cause.into()).about(&folder.display().to_string()));
        }
        Ok(Self { summary: crate::stored::from_json(&summary)?, folder: folder.into(), is_part: false })
    }

    /// Whether a path is a folder, and not one of an instrument's raw data.
    #[doc(hidden)]
    pub fn may_be_at(path: &Path) -> bool {
        path.join("study.json").is_file() || path.is_dir() && krevelen_io::RawFolder::at(path).is_none()
    }

    /// The study as if it had only some of its samples, beside its quality controls.
    pub(crate) fn showing(&self, shown: std::collections::HashSet<String>) -> Self {
        let mut summary = self.summary.clone();
        summary.samples.retain(|sample| sample.is_control || shown.contains(&sample.name));
        summary.groups.iter_mut().for_each(|group| group.samples.retain(|name| shown.contains(name)));
        summary.groups.retain(|group| !group.samples.is_empty());
        Self { folder: self.folder.clone(), summary, is_part: true }
    }

    /// Its folder.
    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// The study as a whole.
    pub fn summary(&self) -> &StudySummary {
        &self.summary
    }

    /// One of its tables, by the file's name less the extension: `samples`, `formulae`, `long` and so on.
    pub fn table(&self, name: &str) -> Result<Table> {
        let label = NAMES_BY_TABLE.iter().find(|own| own.0 == name).map(|own| own.1);
        Ok(with_numbers(self.text_table(name, |_| true)?, label.as_slice()))
    }

    /// The columns of a table whose names are `wanted`, as text.
    pub(crate) fn text_table(&self, name: &str, wanted: impl Fn(&str) -> bool) -> Result<Table> {
        let written = FILES
            .iter()
            .filter(|file| self.summary.files.iter().any(|own| own == **file) && !file.starts_with("study."));
        let (names, files): (Vec<&str>, Vec<&str>) =
            written.map(|file| (file.split('.').next().unwrap_or(file), *file)).unzip();
        let at = names
            .iter()
            .position(|known| *known == name)
            .ok_or_else(|| krevelen_core::Error::unknown("table", name, &names))?;
        let (mut rows, mut row) = (Rows::open(&self.folder.join(files[at]), &Default::default())?, Row::default());
        rows.read(&mut row)?;
        let named = row.cells().enumerate().filter(|(_, name)| wanted(name));
        let mut columns: Vec<(usize, String, Vec<String>)> =
            named.map(|(at, name)| (at, name.into(), Vec::new())).collect();
        let is_first = |wanted: &str| self.is_part && row.cell(0) == wanted;
        let of_sample = is_first("sample").then_some(0).or(is_first("injection").then_some(1));
        let of_group = is_first("by").then_some(2);
        while rows.read(&mut row)? {
            let lacks_sample =
                of_sample.is_some_and(|at| !self.summary.samples.iter().any(|own| own.name == row.cell(at)));
            if lacks_sample
                || of_group.is_some_and(|at| !self.summary.groups.iter().any(|own| own.name == row.cell(at)))
            {
                continue;
            }
            columns.iter_mut().for_each(|(at, _, cells)| cells.push(row.cell(*at).into()));
        }
        Ok(columns.into_iter().map(|(_, name, cells)| Column::texts(name, cells.into_iter().map(Some))).collect())
    }
}

/// Every file that a study may write, beside its samples' own.
pub(super) const FILES: [&str; 27] = [
    "samples.csv",
    "formulae.csv",
    "normalised.csv",
    "long.parquet",
    "by_time.csv",
    "classes.csv",
    "bray-curtis.csv",
    "jaccard.csv",
    "clusters.csv",
    "comparisons.csv",
    "fates.csv",
    "fate_counts.csv",
    "reactions.csv",
    "reaction_counts.csv",
    "byproducts.csv",
    "means.csv",
    "terms.csv",
    "formula_terms.csv",
    "injections.csv",
    "correlations.csv",
    "loadings.csv",
    "transformations.csv",
    "edges.csv",
    "Report.csv",
    "Report_metadata.csv",
    "study.html",
    "study.json",
];
