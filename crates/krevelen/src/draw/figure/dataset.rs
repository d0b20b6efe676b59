//! The rows that a figure is drawn from: our peak table, or another program's table of formulae.

use std::borrow::Cow;
use std::path::Path;
use std::sync::Arc;

use krevelen_core::chem::{Atom, Formula};
use krevelen_core::descriptors::{Conventions, DESCRIPTORS, Descriptor};
use krevelen_core::transient::Transformed;
use krevelen_io::{Column, Rows, Source, Table};
use krevelen_report::Colour;

use super::foreign::peak_columns;
use crate::error::{Error, Result};
use crate::input::formula_file::FormulaFile;
use crate::results::analysis::Analysis;
use crate::results::tables::formulae::{descriptor_columns, element_columns};
use crate::settings::Settings;
use crate::settings::values::Contaminants;

/// Rows of peaks or of formulae, ready to be drawn.
#[derive(Debug, Clone)]
pub struct Dataset {
    pub(crate) name: String,
    /// The folder of its file, which tells it from another of its name.
    pub(super) folder: Option<String>,
    pub(super) table: Arc<Table>,
    /// Whether it is a part of something that the user named, and the rows that are left out of it.
    pub(super) is_part: bool,
    pub(super) is_hidden: Vec<bool>,
    pub(crate) formulae: Vec<Option<Formula>>,
    pub(super) conventions: Conventions,
    pub(crate) warnings: Vec<String>,
    /// Whether the rows that name a contaminant are left out.
    pub(super) excludes_contaminants: bool,
    /// Words that come first in a legend, in this order,
    pub(super) levels: Vec<String>,
    /// and their colours, if they have their own. The rows then lie in the order of their weights alone.
    pub(super) palette: Vec<Colour>,
    /// What the legend calls a row that has no number on the colour bar.
    pub(super) without_value: &'static str,
    /// Whether its rows are a study's samples.
    pub(super) is_of_samples: bool,
    /// The transient that its peaks were picked from, while that is at hand.
    pub(super) transformed: Option<Arc<Transformed>>,
}

impl From<&Analysis> for Dataset {
    fn from(analysis: &Analysis) -> Self {
        Self {
            name: analysis.name.clone(),
            folder: None,
            table: analysis.peak_table().into(),
            is_part: false,
            is_hidden: Vec::new(),
            formulae: analysis.peaks().iter().map(|peak| Some(peak.call?.formula)).collect(),
            conventions: analysis.conventions.clone(),
            warnings: analysis.summary.warnings.clone(),
            excludes_contaminants: analysis.flagged.are_excluded,
            levels: Vec::new(),
            palette: Vec::new(),
            without_value: "",
            is_of_samples: false,
            transformed: analysis.spectrum.transformed.clone(),
        }
    }
}

/// The datasets, of which those of one name get their folder before it, or else their place after it.
pub(super) fn named_apart(datasets: &[Dataset]) -> Cow<'_, [Dataset]> {
    let mut named = Cow::Borrowed(datasets);
    for (at, data) in datasets.iter().enumerate() {
        let twins = || datasets.iter().filter(|other| other.name == data.name);
        match (&data.folder, twins().filter(|twin| twin.folder == data.folder).count()) {
            _ if twins().count() == 1 => {}
            (Some(folder), 1) => named.to_mut()[at].name = format!("{folder}/{}", data.name),
            _ => named.to_mut()[at].name = format!("{} ({})", data.name, at + 1),
        }
    }
    named
}

fn folder_of(path: &Path) -> Option<String> {
    path.parent().and_then(Path::file_name).map(|folder| folder.to_string_lossy().into_owned())
}

impl Dataset {
    /// Opens our peak table or any table of formulae. A peak list, and with `reassign` any table, is assigned.
    pub fn open(path: impl AsRef<Path>, reassign: bool, settings: &Settings) -> Result<Self> {
        settings.check()?;
        let (path, source) = (path.as_ref(), Source::open(path.as_ref())?);
        let given = if reassign { None } else { Self::of_formulae(path, &source, settings)? };
        let assigned =
            || Ok(Self { folder: folder_of(path), ..Self::from(&crate::input::assign_one(path, &source, settings)?) });
        given.map_or_else(assigned, Ok)
    }

    /// A table with its own formulae; `None` if it has none.
    pub(crate) fn of_formulae(path: &Path, source: &Source, settings: &Settings) -> Result<Option<Self>> {
        let name = krevelen_io::stem(path);
        let name = name.strip_suffix(".peaks").unwrap_or(&name);
        if name == "samples" && path.with_file_name("study.json").is_file() {
            let hint = "a study's samples are drawn from its folder, as in plot ordination FOLDER --x o_c --y h_c";
            return Err(Error::Usage(hint.into()).about(source.name()));
        }
        let summary = path.with_file_name(format!("{name}.summary.json"));
        let (mut treatment_in_run, mut peaks_in_run) = (None, None);
        if summary.is_file() && path.to_string_lossy().contains(".peaks.") {
            // This refuses the table of a later release, whose columns may mean something else.
            let summary = crate::stored::from_json::<serde_json::Value>(&summary)?;
            treatment_in_run = summary["settings"]["contaminants"].as_str().and_then(|word| word.parse().ok());
            peaks_in_run = summary["counts"]["peaks"].as_u64();
        }
        let file = Rows::of_source(source, &settings.read_options())
            .map_err(Error::from)
            .and_then(|rows| FormulaFile::of(rows, settings));
        if let Ok(mut file) = file
            && let Some(described) = file.next_rows(usize::MAX)?
            && (described.formulae.iter().any(Option::is_some) || described.table.column("runner_up").is_some())
        {
            if let Some(peaks) = peaks_in_run.filter(|peaks| *peaks > described.formulae.len() as u64) {
                let cause = format!(
                    "it has {} rows where its summary counts {peaks}; assign it again, or save a part that you chose under another name",
                    described.formulae.len()
                );
                return Err(Error::Input(cause).about(source.name()));
            }
            let table = described.table.columns.into_iter().map(Column::inferred).collect();
            let mut dataset =
                Self { folder: folder_of(path), ..Self::of_table(name, table, described.formulae, settings)? };
            dataset.excludes_contaminants = settings.contaminants.or(treatment_in_run) == Some(Contaminants::Exclude);
            let has_flags = dataset.has("contaminant") && treatment_in_run != Some(Contaminants::Off);
            if dataset.excludes_contaminants && !has_flags {
                dataset
                    .warnings
                    .push("this table flags no contaminants, so none is left out; --reassign finds them".into());
            }
            // A row of another sample has no intensity on purpose.
            let (weights, formulae) = (dataset.weights(&[]), &dataset.formulae);
            let weightless =
                formulae.iter().zip(weights).filter(|(formula, weight)| formula.is_some() && *weight <= 0.0).count();
            if weightless > 0 && settings.sample.is_none() {
                dataset
                    .warnings
                    .push(format!("{weightless} rows with a formula have no intensity above 0, and are not drawn"));
            }
            let faults = described.errors.len();
            dataset.warnings.extend(
                described.errors.first().map(|first| format!("{faults} rows are left out; the first is {first}")),
            );
            // In our own table every formula is neutral, though a salt such as FeCl3 may have such a DBE.
            if let Some((line, formula)) = described.half_dbe.first().filter(|_| !dataset.has("runner_up")) {
                dataset.warnings.push(format!("line {line}: {formula} has a half-integer DBE, so the formulae may be those of ions; --reassign gives neutral ones"));
            }
            return Ok(Some(dataset));
        }
        Ok(None)
    }

    /// This, to be drawn with the Kendrick base and divisor of `settings`, if they give either.
    pub fn with_kendrick(mut self, settings: &Settings) -> Result<Self> {
        if settings.kendrick_base.is_some() || settings.kendrick_divisor.is_some() {
            self.conventions.kendrick = settings.conventions()?.kendrick;
        }
        Ok(self)
    }

    /// Gives a table our names for its m/z, intensity and status.
    pub(crate) fn of_table(
        name: &str,
        mut table: Table,
        formulae: Vec<Option<Formula>>,
        settings: &Settings,
    ) -> Result<Self> {
        let mut warnings = Vec::new();
        if table.column("runner_up").is_some() {
            // Our own descriptors were computed under the run's conventions, and so go before fresh ones.
            for column in &mut table.columns {
                column.name = column.name.trim_end_matches("_input").into();
            }
        } else {
            let ours = peak_columns(&table, &formulae, settings, &mut warnings).map_err(|error| error.about(name))?;
            table.columns.splice(0..0, ours);
        }
        Ok(Self { warnings, ..Self::of_own_table(name, table, formulae, settings)? })
    }

    /// A table whose columns have our names. One without a status has only assigned rows.
    pub(crate) fn of_own_table(
        name: &str,
        mut table: Table,
        formulae: Vec<Option<Formula>>,
        settings: &Settings,
    ) -> Result<Self> {
        if table.column("status").is_none() {
            table.columns.push(Column::texts("status", formulae.iter().map(|formula| formula.map(|_| "assigned"))));
        }
        if let Some(mz) = table.column("mz").filter(|_| table.column("mz_calibrated").is_none()) {
            table.columns.push(Column::numbers("mz_calibrated", (0..mz.rows()).map(|row| mz.number(row))));
        }
        Ok(Self {
            name: name.into(),
            folder: None,
            table: table.into(),
            is_part: false,
            is_hidden: Vec::new(),
            formulae,
            conventions: settings.conventions()?,
            warnings: Vec::new(),
            excludes_contaminants: false,
            levels: Vec::new(),
            palette: Vec::new(),
            without_value: "",
            is_of_samples: false,
            transformed: None,
        })
    }

    /// Some of its rows, under another name.
    pub(super) fn part(&self, name: String, shown: Vec<bool>) -> Self {
        let is_hidden =
            shown.into_iter().enumerate().map(|(row, is_shown)| !is_shown || self.is_excluded(row)).collect();
        Self { name, is_part: true, is_hidden, ..self.clone() }
    }

    pub(super) fn is_excluded(&self, row: usize) -> bool {
        self.is_hidden.get(row) == Some(&true)
            || self.excludes_contaminants && !self.text("contaminant", row).is_empty()
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.table.column(name).is_some()
    }

    /// A column of the table, a descriptor, or the count of an element.
    pub(crate) fn column(&self, name: &str) -> Result<Column> {
        let described =
            || descriptor_columns(&self.formulae, &[Descriptor::named(name).ok()?], &self.conventions).pop();
        let counted =
            || element_columns(&self.formulae, Atom::from_symbol(name)).into_iter().find(|column| column.name == name);
        self.table.column(name).cloned().or_else(described).or_else(counted).ok_or_else(|| {
            let known = self
                .table
                .columns
                .iter()
                .map(|column| column.name.as_str())
                .chain(DESCRIPTORS.iter().map(|one| one.name));
            let near = krevelen_core::nearest_word(name, known).map(|near| format!("; did you mean {near:?}?"));
            Error::Usage(format!("{} has no column {name:?}{}", self.name, near.unwrap_or_default()))
        })
    }

    /// A column that must be of numbers.
    pub(crate) fn numbers(&self, name: &str) -> Result<Vec<Option<f64>>> {
        let column = self.column(name)?;
        if (0..self.formulae.len()).any(|row| !column.text(row).is_empty()) {
            return Err(Error::Usage(format!("{}: column {name:?} holds text, not numbers", self.name)));
        }
        Ok((0..self.formulae.len()).map(|row| column.number(row)).collect())
    }

    pub(crate) fn text(&self, name: &str, row: usize) -> &str {
        self.table.column(name).map_or("", |column| column.text(row))
    }

    /// The first of `names` that the table has, or else its intensity, or else 1 for each row.
    pub(crate) fn weights(&self, names: &[&str]) -> Vec<f64> {
        let column = names.iter().chain(&["intensity"]).find_map(|name| self.table.column(name));
        (0..self.formulae.len()).map(|row| column.map_or(1.0, |column| column.number(row).unwrap_or(0.0))).collect()
    }
}
