//! The figures of a study, drawn from its tables.

mod formulae;
mod means;
mod ordination;
mod samples;
mod upset;

pub(crate) use formulae::{FATE_COLOURS, loading_reach};
pub(crate) use means::means;
pub(crate) use ordination::Axes;
pub(crate) use samples::{classes, dendrogram, quality};
pub(crate) use upset::upset;

use super::{Dataset, Figure, FigureKind, FigureOptions};
use crate::{Column, Error, Result, Settings, Study, StudySummary, Table};

fn text<'a>(table: &'a Table, column: &str, row: usize) -> &'a str {
    table.column(column).map_or("", |column| column.text(row))
}

fn number(table: &Table, column: &str, row: usize) -> Option<f64> {
    table.column(column)?.number(row)
}

/// The columns of the samples that hold some of the metadata's. One whose name was taken has `_input` added.
pub(crate) fn metadata_columns<'a>(samples: &'a Table, names: &Option<Vec<String>>) -> Vec<&'a str> {
    let named = |name: &str| {
        let own = || samples.columns.iter().map(|column| column.name.as_str());
        own().find(|own| *own == name).or_else(|| own().find(|own| own.eq_ignore_ascii_case(name)))
    };
    names.iter().flatten().filter_map(|name| named(&format!("{name}_input")).or(named(name))).collect()
}

/// The place of a sample's group.
pub(crate) fn group_of(summary: &StudySummary, sample: &str) -> Option<usize> {
    summary.groups.iter().position(|group| group.samples.iter().any(|name| name == sample))
}

/// A sample's name in a figure. Where all come from one file, that file's name is left out.
fn short_name<'a>(summary: &'a StudySummary, sample: &'a str) -> &'a str {
    let is_one_file = summary.samples.windows(2).all(|two| two[0].input.name == two[1].input.name);
    let own = summary.samples.iter().find(|own| is_one_file && own.name == sample);
    own.and_then(|own| own.input.sample.as_deref()).unwrap_or(sample)
}

/// What the groups are, as the title of a legend.
fn group_title(summary: &StudySummary) -> String {
    summary.study.group.as_deref().unwrap_or_default().join(" / ")
}

/// The rows of the samples of each pair. The table holds the metadata as text.
fn pair_rows(samples: &Table, summary: &StudySummary) -> Vec<Vec<usize>> {
    let (columns, mut pairs) = (metadata_columns(samples, &summary.study.pair), std::collections::BTreeMap::new());
    for row in 0..samples.rows() {
        let values: Vec<&str> = columns.iter().map(|column| text(samples, column, row)).collect();
        if !values.is_empty() && !values.contains(&"") {
            pairs.entry(values).or_insert_with(Vec::new).push(row);
        }
    }
    pairs.into_values().collect()
}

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
