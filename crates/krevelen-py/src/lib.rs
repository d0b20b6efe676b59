//! `krevelen._native`: the library as Python sees it. The package in `python/krevelen` gives it its face.

mod convert;
mod results;
mod work;

use std::ffi::OsString;
use std::path::PathBuf;

use krevelen::{FigureKind, FigureOptions, Formula, FormulaFile, SimulateOptions, StudyOptions};
use numpy::PyReadonlyArray1;
use pyo3::prelude::*;

use convert::{Columns, Input, Keywords, columns, raised};
use results::{Analysis, Figure, Study};
use work::work;

#[pyfunction]
fn assign(py: Python, input: Input, name: String, keywords: Keywords) -> PyResult<Vec<Analysis>> {
    let (settings, input) = (keywords.settings()?, input.into_source());
    let analyses = work(py, settings.threads, move |_| match input {
        convert::Source::File(path) => krevelen::assign(path, &settings),
        convert::Source::Table(table) => krevelen::assign_table(&name, table, &settings),
    });
    Ok(analyses?.into_iter().map(Analysis::from).collect())
}

#[pyfunction]
fn read(py: Python<'_>, path: PathBuf, keywords: Keywords) -> PyResult<(Columns<'_>, Vec<String>)> {
    let settings = keywords.settings()?;
    let reading = work(py, settings.threads, move |_| krevelen::read(path, &settings))?;
    Ok((columns(py, &krevelen::peak_list(&reading))?, reading.warnings))
}

#[pyfunction]
fn search<'py>(
    py: Python<'py>,
    masses: PyReadonlyArray1<f64>,
    neutral: bool,
    steps: bool,
    keywords: Keywords,
) -> PyResult<Columns<'py>> {
    let (settings, masses) = (keywords.settings()?, masses.as_array().to_vec());
    let search = if steps { krevelen::search_steps } else { krevelen::search };
    columns(py, &work(py, settings.threads, move |_| search(&masses, neutral, &settings))?)
}

#[pyfunction]
fn describe(py: Python<'_>, formulae: Vec<String>, keywords: Keywords) -> PyResult<Columns<'_>> {
    let settings = keywords.settings()?;
    let table = work(py, settings.threads, move |_| {
        krevelen::describe(&formulae.iter().map(|text| text.parse()).collect::<Result<Vec<Formula>, _>>()?, &settings)
    });
    columns(py, &table?)
}

/// The table, and the formulae whose DBE ends in a half.
#[pyfunction]
fn describe_table<'py>(py: Python<'py>, input: Input, keywords: Keywords) -> PyResult<(Columns<'py>, Vec<String>)> {
    let (settings, input) = (keywords.settings()?, input.into_source());
    let (table, halves) = work(py, settings.threads, move |_| {
        let mut file = match input {
            convert::Source::File(path) => FormulaFile::open(path, &settings)?,
            convert::Source::Table(table) => FormulaFile::of_table("table", table, &settings)?,
        };
        let Some(described) = file.next_rows(usize::MAX)? else { return Ok(Default::default()) };
        described.errors.into_iter().next().map_or(Ok(()), Err)?;
        let table: krevelen::Table = described.table.columns.into_iter().map(krevelen::Column::inferred).collect();
        Ok((table, described.half_dbe.iter().map(|half| half.1.to_string()).collect()))
    })?;
    Ok((columns(py, &table)?, halves))
}

#[pyfunction]
fn isobars(py: Python<'_>, first: u32, last: u32, invalid: bool, keywords: Keywords) -> PyResult<Columns<'_>> {
    let settings = keywords.settings()?;
    columns(py, &work(py, settings.threads, move |_| krevelen::isobars(first..=last, invalid, &settings))?)
}

#[pyfunction]
fn simulate(py: Python<'_>, keywords: Keywords) -> PyResult<(Columns<'_>, Columns<'_>)> {
    let mut options = SimulateOptions::default();
    keywords.apply(|name, value| options.set(name, value))?;
    let (peaks, truth) = work(py, None, move |_| options.tables())?;
    Ok((columns(py, &peaks)?, columns(py, &truth)?))
}

#[pyfunction]
fn simulate_file(py: Python, path: PathBuf, keywords: Keywords) -> PyResult<(PathBuf, PathBuf)> {
    let mut options = SimulateOptions::default();
    keywords.apply(|name, value| options.set(name, value))?;
    work(py, None, move |_| options.save(path)).map(Into::into)
}

#[pyfunction]
fn study(
    py: Python,
    inputs: Vec<PathBuf>,
    metadata: Option<PathBuf>,
    folder: PathBuf,
    keywords: Keywords,
) -> PyResult<Study> {
    let mut options = keywords.config().map(StudyOptions::from_file).transpose().map_err(raised)?.unwrap_or_default();
    let settings = keywords.settings_and(StudyOptions::NAMES, |name, value| options.set(name, value))?;
    work(py, settings.threads, move |stop| {
        krevelen::Study::run(&inputs, metadata.as_deref(), &folder, &settings, &options, stop)
    })
    .map(|study| Study(study.into()))
}

/// The peaks, their counts, and the warnings.
#[pyfunction]
fn compare(
    py: Python<'_>,
    ours: Drawn,
    theirs: PathBuf,
    keywords: Keywords,
) -> PyResult<(Columns<'_>, Columns<'_>, Vec<String>)> {
    let settings = keywords.settings()?;
    let agreement = work(py, settings.threads, move |_| match ours {
        Drawn::Analysis(analysis) => analysis.0.compare(theirs, &settings),
        Drawn::File(path) => krevelen::compare(path, theirs, &settings),
        _ => Err(krevelen::Error::Usage("the first of the two is a result or a file".into())),
    })?;
    Ok((columns(py, &agreement.peaks)?, columns(py, &agreement.counts)?, agreement.warnings))
}

#[pyfunction]
fn open_study(folder: PathBuf) -> PyResult<Study> {
    krevelen::Study::open(folder).map(|study| Study(study.into())).map_err(raised)
}

/// What a figure is drawn from.
#[derive(FromPyObject)]
enum Drawn {
    Analysis(Analysis),
    Study(Study),
    NominalMass(u32),
    File(PathBuf),
}

#[pyfunction]
fn plot(py: Python, kind: String, inputs: Vec<Drawn>, keywords: Keywords) -> PyResult<Figure> {
    let mut options = FigureOptions::default();
    let mut settings = keywords.settings_and(FigureOptions::NAMES, |name, value| options.set(name, value))?;
    let figure = work(py, settings.threads, move |_| {
        let (kind, mz_range) = (kind.parse()?, settings.mz_range);
        // The whole spectrum is assigned, and the range only zooms.
        let asked = settings.clone();
        settings.mz_range = None;
        let dataset = |input: &Drawn| match input {
            Drawn::Analysis(analysis) => krevelen::Dataset::from(&*analysis.0).with_kendrick(&settings),
            Drawn::File(path) => krevelen::Dataset::open(path, options.reassign == Some(true), &settings),
            _ => Err(krevelen::Error::Usage("a study is drawn on its own, and a nominal mass only as isobars".into())),
        };
        match &inputs[..] {
            [Drawn::NominalMass(mass)] if kind == FigureKind::Isobars => {
                krevelen::Figure::isobars(*mass, &options, &settings)
            }
            [Drawn::Study(study)] => study.0.figure_within(kind, &options, &asked),
            [Drawn::File(folder)] if krevelen::Study::may_be_at(folder) => {
                krevelen::Study::open(folder)?.figure_within(kind, &options, &asked)
            }
            _ => krevelen::Figure::new(
                kind,
                &inputs.iter().map(dataset).collect::<Result<Vec<_>, _>>()?,
                mz_range,
                &options,
            ),
        }
    });
    figure.map(Figure)
}

/// Runs a command line, and returns its exit status.
#[pyfunction]
fn main(py: Python, arguments: Vec<OsString>) -> u8 {
    py.detach(|| krevelen::cli::run(arguments))
}

#[pymodule(name = "_native")]
mod native {
    #[pymodule_export]
    use super::{
        Analysis, Figure, Study, assign, compare, describe, describe_table, isobars, main, open_study, plot, read,
        search, simulate, simulate_file, study,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
