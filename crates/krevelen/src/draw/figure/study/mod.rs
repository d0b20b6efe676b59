//! The figures of a study, drawn from its tables.

pub(crate) mod formulae;
pub(crate) mod labels;
mod means;
pub(crate) mod ordination;
mod samples;
mod upset;

pub(crate) use means::means;
pub(crate) use samples::{classes, dendrogram, quality};
pub(crate) use upset::upset;

use krevelen_io::{Column, Table};

use super::Figure;
use super::dataset::Dataset;
use super::options::{FigureKind, FigureOptions};
use crate::error::{Error, Result};
use crate::settings::Settings;
use crate::study::folder::Study;
use labels::{number, text};

impl Study {
    /// Draws a kind that is made for a study, such as `ordination`, `fates` or `means`; or any kind that a table of
    /// formulae serves for, from the kept formulae and their mean intensities.
    pub fn figure(&self, kind: FigureKind, options: &FigureOptions) -> Result<Figure> {
        options.check(kind)?;
        let summary = self.summary();
        let chart = match kind {
            FigureKind::Classes => {
                let by = options.by.iter().flatten().next().map_or("compound_class", String::as_str);
                classes(&self.table("classes")?, summary, by, options.count == Some(true))
            }
            FigureKind::Quality => quality(&self.table("samples")?, summary),
            FigureKind::Dendrogram => dendrogram(&self.table("clusters")?, summary),
            FigureKind::Ordination | FigureKind::Pca | FigureKind::Nmds => self.ordination(kind, options)?,
            FigureKind::Differences => self.differences(options)?,
            FigureKind::Fates => self.fates(options)?,
            FigureKind::Correlation => self.correlation(options)?,
            FigureKind::Loadings => self.loadings(options)?,
            FigureKind::Upset => self.upset(options)?,
            FigureKind::Means => self.means(options)?,
            _ => {
                let table = self.table("formulae")?;
                let height = |row: usize| {
                    number(&table, "mean_intensity", row).filter(|_| text(&table, "excluded", row).is_empty())
                };
                return Figure::new(kind, &[self.dataset(&table, height)?], None, options);
            }
        };
        Ok(Figure::of_chart(chart, options))
    }

    /// Refuses the settings that choose rows of a peak table, and would do nothing to a study's figure.
    #[doc(hidden)]
    pub fn drawn_with(&self, settings: &Settings) -> Result<&Self> {
        let hint = match (&settings.sample, settings.mz_range) {
            (Some(_), _) => "--sample: a study is drawn as a whole; draw one sample from its NAME.peaks.csv",
            (_, Some(_)) => "--mz-range: choose a study's formulae with --filter, such as mass=200-400",
            _ => return Ok(self),
        };
        Err(Error::Usage(hint.into()))
    }

    /// Refuses a figure whose table the study lacks. `flag` is what makes a study write it.
    fn needs(&self, table: &str, flag: &str) -> Result<()> {
        if self.summary().files.contains(&format!("{table}.csv")) {
            return Ok(());
        }
        Err(Error::Usage(format!("the study has no {table}.csv; run it again {flag}")))
    }

    /// The rows of a table that have a `weight`. The weightiest are drawn last.
    fn dataset(&self, table: &Table, weight: impl Fn(usize) -> Option<f64>) -> Result<Dataset> {
        let heights = Column::numbers("intensity", (0..table.rows()).map(weight));
        let formulae = (0..table.rows()).map(|row| text(table, "formula", row).parse().ok()).collect();
        let table = [heights].into_iter().chain(table.columns.iter().cloned()).collect();
        Dataset::of_table("the study", table, formulae, &self.summary().settings.for_own_tables())
    }
}
