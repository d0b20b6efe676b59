//! Errors, keywords and tables between the two languages. Columns cross whole, as arrays.

use std::path::{Path, PathBuf};

use krevelen::{Column, Error, Settings, Table, Values};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::exceptions::{PyFileNotFoundError, PyOSError, PyTypeError, PyValueError};
use pyo3::prelude::*;

pub fn raised(error: Error) -> PyErr {
    let message = error.to_string();
    match error {
        _ if error.is_not_found() => PyFileNotFoundError::new_err(message),
        Error::System(_) => PyOSError::new_err(message),
        _ if message.starts_with("unknown setting") => PyTypeError::new_err(message),
        _ => PyValueError::new_err(message),
    }
}

/// Flags' names, with their values as they would be typed.
#[derive(FromPyObject)]
pub struct Keywords(Vec<(String, String)>);

impl Keywords {
    pub fn config(&self) -> Option<&Path> {
        self.0.iter().find(|(name, _)| name == "config").map(|(_, path)| path.as_ref())
    }

    pub fn apply(&self, mut set: impl FnMut(&str, &str) -> krevelen::Result<()>) -> PyResult<()> {
        self.0.iter().try_for_each(|(name, value)| set(name, value)).map_err(raised)
    }

    pub fn settings(&self) -> PyResult<Settings> {
        self.settings_and(&[], |_, _| Ok(()))
    }

    /// The settings. Keywords among `names` go to `set_other` instead.
    pub fn settings_and(
        &self,
        names: &[&str],
        mut set_other: impl FnMut(&str, &str) -> krevelen::Result<()>,
    ) -> PyResult<Settings> {
        let mut settings = self.config().map(Settings::from_file).transpose().map_err(raised)?.unwrap_or_default();
        self.apply(|name, value| match name {
            "config" => Ok(()),
            _ if names.contains(&name) => set_other(name, value),
            _ if Settings::NAMES.contains(&name) => settings.set(name, value),
            _ => Err(krevelen::ValueError::unknown("setting", name, &[Settings::NAMES, names].concat()).into()),
        })?;
        settings.check().map_err(raised)?;
        Ok(settings)
    }
}

#[derive(FromPyObject)]
pub enum Cells<'py> {
    Numbers(PyReadonlyArray1<'py, f64>),
    Texts(Vec<String>),
}

/// A path, or named columns.
#[derive(FromPyObject)]
pub enum Input<'py> {
    File(PathBuf),
    Table(Vec<(String, Cells<'py>)>),
}

/// The same, owned by Rust.
pub enum Source {
    File(PathBuf),
    Table(Table),
}

impl Input<'_> {
    pub fn into_source(self) -> Source {
        let column = |(name, cells): (String, Cells)| match cells {
            Cells::Numbers(numbers) => Column::numbers(name, numbers.as_array().iter().copied().map(Some)),
            Cells::Texts(texts) => Column::texts(name, texts.into_iter().map(Some)),
        };
        match self {
            Self::File(path) => Source::File(path),
            Self::Table(columns) => Source::Table(columns.into_iter().map(column).collect()),
        }
    }
}

/// For each column: its name, its kind, an array, and for text the words that the array's numbers stand for.
pub type Columns<'py> = Vec<(String, &'static str, Bound<'py, PyAny>, Bound<'py, PyAny>)>;

pub fn columns<'py>(py: Python<'py>, table: &Table) -> PyResult<Columns<'py>> {
    let column = |column: &Column| {
        let (kind, array, words) = match column.as_numbers() {
            Some(numbers) => {
                let kind = if matches!(column.values, Values::Integers(_)) { "integer" } else { "number" };
                (kind, PyArray1::from_slice(py, numbers).into_any(), Vec::new())
            }
            None => {
                let (words, places) = column.as_words();
                ("text", places.into_pyarray(py).into_any(), words)
            }
        };
        Ok((column.name.clone(), kind, array, words.into_pyobject(py)?))
    };
    table.columns.iter().map(column).collect()
}
