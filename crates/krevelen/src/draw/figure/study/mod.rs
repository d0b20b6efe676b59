//! The figures of a study, drawn from its tables.

mod changes;
pub(crate) mod formulae;
pub(crate) mod labels;
mod means;
pub(crate) mod ordination;
mod samples;
mod shares;
mod subsets;
mod trends;
mod upset;

pub(crate) use means::means;
pub(crate) use samples::{dendrogram, quality};
pub(crate) use shares::classes;
pub(crate) use trends::drift;
pub(crate) use upset::upset;

use krevelen_core::chem::{Formula, Ion};
use krevelen_core::study::{Distance, Distances, cluster};
use krevelen_io::{Column, Table};
use krevelen_report::Chart;

use super::Figure;
use super::dataset::Dataset;
use super::kinds::FigureKind;
use super::options::FigureOptions;
use crate::error::{Error, Result};
use crate::settings::Settings;
use crate::study::folder::Study;
use labels::text;

impl Study {
    /// Draws a kind that is made for a study, such as `ordination`, `fates` or `means`; or any kind that a table of
    /// formulae serves for, from the kept formulae and their mean intensities.
    pub fn figure(&self, kind: FigureKind, options: &FigureOptions) -> Result<Figure> {
        options.check(kind, true)?;
        match options.groups.as_ref().filter(|_| !kind.design().compares_groups) {
            Some(groups) => self.of_groups(groups)?.draw(kind, options),
            None => self.draw(kind, options),
        }
    }

    /// The clusters of the samples that are shown.
    fn clusters(&self, options: &FigureOptions) -> Result<Table> {
        if options.groups.is_none() {
            return self.table("clusters");
        }
        let table = self.table(self.summary().study.distance.unwrap_or(Distance::BrayCurtis).name())?;
        let names: Vec<&str> = (0..table.rows()).map(|row| text(&table, "sample", row)).collect();
        let between = |a: usize, b: usize| {
            let column = table.column(&format!("{}_sample", names[a])).or(table.column(names[a]));
            column.and_then(|column| column.number(b)).unwrap_or(0.0)
        };
        Ok(crate::study::ordinations::cluster_table(&cluster(&Distances::from_fn(names.len(), between)), &names))
    }

    pub(super) fn classes(&self, options: &FigureOptions) -> Result<Chart> {
        classes(&self.table("classes")?, self.summary(), options)
    }

    pub(super) fn quality(&self, _options: &FigureOptions) -> Result<Chart> {
        Ok(quality(&self.table("samples")?, self.summary()))
    }

    pub(super) fn dendrogram(&self, options: &FigureOptions) -> Result<Chart> {
        Ok(dendrogram(&self.clusters(options)?, self.summary()))
    }

    fn draw(&self, kind: FigureKind, options: &FigureOptions) -> Result<Figure> {
        if let Some((_, draw)) = kind.design().from_study {
            return Figure::of_chart(draw(self, options)?, options);
        }
        let (datasets, rest) = self.formula_datasets(options)?;
        Figure::new(kind, &datasets, None, &rest)
    }

    /// The same as `figure`, with the range of m/z of some settings. One that names a sample is refused.
    #[doc(hidden)]
    pub fn figure_within(&self, kind: FigureKind, options: &FigureOptions, settings: &Settings) -> Result<Figure> {
        if settings.sample.is_some() {
            return Err(Error::Usage(
                "--sample: a study is drawn as a whole; draw one sample from its NAME.peaks.csv".into(),
            ));
        }
        let Some(range) = settings.mz_range else { return self.figure(kind, options) };
        if !kind.takes(true).contains(&"facet") && kind != FigureKind::Upset {
            return Err(Error::Usage(format!(
                "--mz-range has no effect on {kind}; run the study with --filter, such as mz=200-400"
            )));
        }
        let ends = [format!("mz>={}", range.min), format!("mz<={}", range.max)];
        let filter = options.filter.iter().cloned().chain(ends).collect::<Vec<_>>().join(" and ");
        self.figure(kind, &FigureOptions { filter: Some(filter), ..options.clone() })
    }

    /// Refuses a figure whose table the study lacks. `flag` is what makes a study write it.
    fn needs(&self, table: &str, flag: &str) -> Result<()> {
        if self.summary().files.contains(&format!("{table}.csv")) {
            return Ok(());
        }
        Err(Error::Usage(format!("the study has no {table}.csv; run it again {flag}")))
    }

    fn dataset(&self, table: &Table, weight: impl Fn(usize) -> Option<f64>) -> Result<Dataset> {
        weighted(table, weight, &self.summary().settings)
    }
}

/// The rows of a table that have a `weight`. The weightiest are drawn last.
fn weighted(table: &Table, weight: impl Fn(usize) -> Option<f64>, settings: &Settings) -> Result<Dataset> {
    let heights = Column::numbers("intensity", (0..table.rows()).map(weight));
    let formulae: Vec<Option<Formula>> =
        (0..table.rows()).map(|row| text(table, "formula", row).parse().ok()).collect();
    let mz =
        |row: usize| Some(text(table, "ion", row).split("; ").next()?.parse::<Ion>().ok()?.mz(formulae[row]?.mass()));
    let mz = (table.column("ion").is_some() && table.column("mz").is_none())
        .then(|| Column::numbers("mz", (0..table.rows()).map(mz)));
    let table = [heights].into_iter().chain(table.columns.iter().cloned()).chain(mz).collect();
    Dataset::of_own_table("the study", table, formulae, &settings.for_own_tables())
}
