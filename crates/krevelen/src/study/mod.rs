//! A study: many samples gathered, aligned, compared, and kept in a folder.

mod compare;
mod design;
mod fates;
mod formularity;
mod gather;
mod given;
mod gradients;
mod load;
mod matrix;
mod means;
mod metadata;
mod methods;
mod options;
mod ordinations;
mod over_time;
mod page;
mod peak_table;
mod quality;
mod rows;
mod sections;
mod summary;
mod tables;
mod words;
mod write;

use std::path::{Path, PathBuf};

use krevelen_core::study::{Measured, Normalisation, Species};
use krevelen_io::{Row, Rows};
#[cfg(feature = "app")]
pub(crate) use {gather::earlier_results, metadata::metadata_rows};

use design::Factors;
use gather::{Gathered, Gatherer, Inputs};
use matrix::{Matrix, Member};
use metadata::Metadata;
pub use options::StudyOptions;
pub use summary::{Comparison, Failure, Gradient, GroupRecord, SampleRecord, Steps, StudySummary};
pub(crate) use words::p_in_words;

use crate::files::real;
use crate::{Column, Error, Result, Settings, Table};

/// Columns that stay text even where they hold numbers.
const NAMES: [&str; 7] = ["sample", "SampleID", "group", "reference", "left_sample", "right_sample", "filled_in"];
/// The same, each in one table only. In the others, a column of this name is the user's own.
const NAMES_BY_TABLE: [(&str, &str); 3] = [("fate_counts", "pair"), ("correlations", "variable"), ("means", "measure")];

/// Follows a study as it runs. `()` does nothing.
pub trait Progress: Sync {
    /// One more of `total` inputs is done. It is called from any thread.
    fn step(&self, _total: usize) {}

    /// Whether to stop. What is done stays in the folder, and the next run goes on from there.
    fn is_cancelled(&self) -> bool {
        false
    }
}

impl Progress for () {}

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
}

/// What the inputs gave.
#[derive(Default)]
struct Samples {
    gathered: Vec<Gathered>,
    /// The peaks of each.
    measured: Vec<Measured>,
    species: Vec<Species>,
    failures: Vec<Failure>,
    warnings: Vec<String>,
}

impl Samples {
    /// Assigns the inputs that need it, and reads every peak table back.
    fn assigned(inputs: &Inputs, folder: &Path, settings: &Settings, progress: &dyn Progress) -> Result<Self> {
        let mut failures = Vec::new();
        let mut fail = |path: &Path, error: Error| {
            failures.push(Failure { input: path.display().to_string(), cause: error.to_string() })
        };
        let outcomes = Gatherer::new(folder, settings, progress)?.run(inputs)?;
        let gathered: Vec<_> = outcomes
            .into_iter()
            .filter_map(|outcome| outcome.map_err(|(path, error)| fail(&path, error)).ok())
            .collect();
        let (species, loaded) = load::load_all(&gathered);
        let (mut whole, mut measured) = (Vec::new(), Vec::new());
        for (one, loaded) in gathered.into_iter().zip(loaded) {
            match loaded {
                Ok((peaks, profiles)) => {
                    whole.push(Gathered { profiles, ..one });
                    measured.push(peaks);
                }
                Err(error) => fail(&one.path, error),
            }
        }
        Ok(Self { gathered: whole, measured, species, failures, warnings: Vec::new() })
    }
}

/// A few of many names.
fn some_of(names: &[&str]) -> String {
    match names.len() {
        ..=4 => names.join(", "),
        count => format!("{} and {} more", names[..3].join(", "), count - 3),
    }
}

/// A table of text with its columns of numbers as such, but for names and `labels`.
pub(crate) fn with_numbers(table: Table, labels: &[&str]) -> Table {
    let is_text = |column: &Column| NAMES.iter().chain(labels).any(|name| *name == column.name);
    table.columns.into_iter().map(|column| if is_text(&column) { column } else { column.inferred() }).collect()
}

impl Study {
    /// Runs a study of peak lists, folders and earlier results into `folder`. An input that fails does not stop it,
    /// and is listed in the summary's `failures`.
    pub fn run(
        inputs: &[PathBuf],
        metadata: Option<&Path>,
        folder: &Path,
        settings: &Settings,
        options: &StudyOptions,
        progress: &dyn Progress,
    ) -> Result<Self> {
        settings.check()?;
        let mut options = options.clone();
        let other_tables = [metadata, settings.suspects.as_deref()];
        let (mut resolved, inputs) = (options.resolve()?, Inputs::find(inputs, other_tables, settings)?);
        let ours: Vec<PathBuf> = write::FILES.iter().map(|name| real(&folder.join(name))).collect();
        if let Some(input) = inputs
            .lists
            .iter()
            .map(PathBuf::as_path)
            .chain(other_tables.into_iter().flatten())
            .find(|input| ours.contains(&real(input)))
        {
            return Err(Error::Usage(format!(
                "the study would write over its input {}; choose another folder with -o",
                input.display()
            )));
        }
        let metadata = metadata.map(Metadata::read).transpose()?.unwrap_or_default();
        let factors = Factors::of(&metadata, &mut resolved)?;
        let _locks = gather::lock(folder)?;
        let Samples { gathered, mut measured, species, failures, mut warnings } = if resolved.keep_formulae {
            given::read(
                &inputs,
                (&metadata, resolved.normalise != Normalisation::Presence),
                folder,
                settings,
                progress,
            )?
        } else {
            Samples::assigned(&inputs, folder, settings, progress)?
        };
        if gathered.is_empty() {
            let causes: Vec<&str> = failures.iter().take(20).map(|failure| failure.cause.as_str()).collect();
            return Err(Error::Input(format!("no input gave a sample\n{}", causes.join("\n")).trim_end().into()));
        }

        let failed: Vec<String> = failures.iter().map(|failure| failure.input.clone()).collect();
        let rows = metadata.match_rows(&gathered, &failed, &mut warnings);
        measured.iter_mut().zip(&rows).for_each(|(sample, row)| sample.is_blank = metadata.is_blank(*row));
        if measured.iter().all(|sample| sample.is_blank) {
            return Err(Error::Input(
                "the metadata marks every sample as a blank, so there is nothing to study".into(),
            ));
        }
        let members = gathered.into_iter().zip(rows).map(|(gathered, row)| Member {
            gathered,
            row,
            pair: None,
            raw: Vec::new(),
            normalised: Vec::new(),
        });
        let matrix = Matrix::new(members.collect(), measured, species, (metadata, factors), resolved);
        gather::go_on(progress)?;
        matrix.write(folder, settings, &mut matrix.summary(settings, options, failures, warnings))?;
        Self::open(folder)
    }

    /// Opens the folder of a finished study.
    pub fn open(folder: impl AsRef<Path>) -> Result<Self> {
        let (folder, summary) = (folder.as_ref(), folder.as_ref().join("study.json"));
        if folder.is_dir() && !summary.exists() {
            let cause = "this folder holds no finished study; name the files in it, or gather them with krevelen study";
            return Err(Error::Input(cause.into()).about(&folder.display().to_string()));
        }
        Ok(Self { summary: crate::summary::from_json(&summary)?, folder: folder.into() })
    }

    /// Whether a path is a folder, and not one of an instrument's raw data.
    #[doc(hidden)]
    pub fn may_be_at(path: &Path) -> bool {
        path.join("study.json").is_file() || path.is_dir() && krevelen_io::RawFolder::at(path).is_none()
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
        let written = write::FILES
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
        while rows.read(&mut row)? {
            columns.iter_mut().for_each(|(at, _, cells)| cells.push(row.cell(*at).into()));
        }
        Ok(columns.into_iter().map(|(_, name, cells)| Column::texts(name, cells.into_iter().map(Some))).collect())
    }
}
