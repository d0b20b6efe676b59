//! The figures of a study, drawn from its tables.

use krevelen_core::study::{Merge, leaf_order};
use krevelen_report::{Axis, Bar, Chart, Colour, Entry, Label, Mark, Panel, Stroke, Symbol};

use super::{Study, StudySummary};
use crate::figure::{Series, stacked};
use crate::{Column, Dataset, Error, Figure, FigureKind, FigureOptions, Result, Settings, Table};

/// More samples than this are not named in an ordination.
const MOST_LABELLED: usize = 40;

fn text<'a>(table: &'a Table, column: &str, row: usize) -> &'a str {
    table.column(column).map_or("", |column| column.text(row))
}

fn number(table: &Table, column: &str, row: usize) -> Option<f64> {
    table.column(column)?.number(row)
}

pub(super) fn axis_names(summary: &StudySummary) -> [String; 2] {
    let share = |axis: usize| {
        summary.ordination_shares.get(axis).map_or(String::new(), |share| format!(" ({:.1}%)", 100.0 * share))
    };
    [0, 1].map(|axis| format!("PCo {}{}", axis + 1, share(axis)))
}

/// The columns of the samples that `--group` named. One whose name was taken has `_input` added.
pub(super) fn group_columns<'a>(samples: &'a Table, summary: &StudySummary) -> Vec<&'a str> {
    let named = |name: &str| {
        samples.columns.iter().map(|column| column.name.as_str()).find(|own| own.eq_ignore_ascii_case(name))
    };
    summary.study.group.iter().flatten().filter_map(|name| named(&format!("{name}_input")).or(named(name))).collect()
}

/// Each sample's classes as one bar.
pub(super) fn classes(table: &Table, by: &str, counts: bool) -> Chart {
    let (column, amount) = if counts {
        ("number_percent", "Share of the formulae (%)")
    } else {
        ("intensity_percent", "Share of the intensity (%)")
    };
    let rows: Vec<usize> = (0..table.rows()).filter(|row| text(table, "by", *row) == by).collect();
    let share = |row: &usize| Some((text(table, "class", *row).to_string(), number(table, column, *row)?));
    let samples = rows.chunk_by(|a, b| text(table, "sample", *a) == text(table, "sample", *b));
    let series: Vec<Series> =
        samples.map(|rows| (text(table, "sample", rows[0]).into(), rows.iter().filter_map(share).collect())).collect();
    let mut chart = stacked(&series, by, amount);
    chart.panels[0].message = series.is_empty().then(|| format!("The study has no shares by {by}."));
    chart
}

/// Each sample's kept ions, and its error.
pub(super) fn quality(samples: &Table) -> Chart {
    let rows: Vec<usize> = (0..samples.rows()).filter(|row| text(samples, "role", *row) != "blank").collect();
    let colour = |row: usize| Colour::category(if text(samples, "flags", row).is_empty() { 0 } else { 3 });
    let panel = |(column, label): (&str, &str)| {
        let bar = |(at, row): (usize, &usize)| Bar {
            x: (at as f64 - 0.4, at as f64 + 0.4),
            y: (0.0, number(samples, column, *row).unwrap_or(0.0)),
            colour: colour(*row),
        };
        let x = Axis {
            categories: rows.iter().map(|row| text(samples, "sample", *row).into()).collect(),
            ..Axis::default()
        };
        Panel {
            x,
            y: Axis::new(label).zeroed(),
            marks: vec![Mark::Bars(rows.iter().enumerate().map(bar).collect())],
            ..Panel::default()
        }
    };
    let legend = [(0, "no flag"), (3, "flagged")]
        .map(|(colour, name)| Entry(Symbol::Square(Colour::category(colour)), name.into()));
    let panels = [("formulae", "Ions"), ("median_error_ppm", "Median error (ppm)")].map(panel).into();
    Chart { panels, columns: 2, legend: legend.into(), size_mm: (180.0, 75.0), ..Chart::default() }
}

pub(super) fn dendrogram(clusters: &Table, summary: &StudySummary) -> Chart {
    let (count, mut names, mut merges) = (clusters.rows() + 1, std::collections::BTreeMap::new(), Vec::new());
    for row in 0..clusters.rows() {
        // A part can only be a sample or an earlier cluster.
        let parts =
            ["left", "right"].map(|side| (number(clusters, side, row).unwrap_or(0.0) as usize).min(count + row - 1));
        names.extend(parts.into_iter().zip(["left_sample", "right_sample"].map(|side| text(clusters, side, row))));
        merges.push(Merge { parts, distance: number(clusters, "distance", row).unwrap_or(0.0) });
    }
    let (order, mut tops) = (leaf_order(&merges), vec![(0.0, 0.0); count]);
    order.iter().enumerate().for_each(|(at, leaf)| tops[*leaf].0 = at as f64);
    let mut marks = Vec::new();
    for Merge { parts, distance } in merges {
        let [left, right] = parts.map(|part| tops[part]);
        marks.push(Mark::Line(
            vec![left, (left.0, distance), (right.0, distance), right],
            Stroke::new(Colour::INK, 0.7, 0.0),
        ));
        tops.push(((left.0 + right.0) / 2.0, distance));
    }
    marks.push(Mark::Span(tops));
    let x = Axis {
        categories: order.iter().map(|leaf| names.get(leaf).copied().unwrap_or_default().into()).collect(),
        ..Axis::default()
    };
    let label = if summary.study.distance == Some(crate::Distance::Jaccard) {
        "Jaccard distance"
    } else {
        "Bray–Curtis distance"
    };
    let panel = Panel {
        x,
        y: Axis::new(label).zeroed(),
        marks,
        message: (count < 2).then(|| "There are too few samples.".into()),
        ..Panel::default()
    };
    Chart { panels: vec![panel], size_mm: (180.0, 85.0), ..Chart::default() }
}

impl Study {
    /// Draws `ordination`, `dendrogram`, `quality`, `differences` or `classes`; or any kind that a table of formulae
    /// serves for, from the kept formulae and their mean intensities.
    pub fn figure(&self, kind: FigureKind, options: &FigureOptions) -> Result<Figure> {
        options.check()?;
        let by = options.by.iter().flatten().next().map_or("compound_class", String::as_str);
        match kind {
            FigureKind::Classes => {
                Ok(Figure::of_chart(classes(&self.table("classes")?, by, options.count == Some(true)), options))
            }
            FigureKind::Quality => Ok(Figure::of_chart(quality(&self.table("samples")?), options)),
            FigureKind::Dendrogram => {
                Ok(Figure::of_chart(dendrogram(&self.table("clusters")?, &self.summary), options))
            }
            FigureKind::Ordination => self.ordination(options),
            FigureKind::Differences => self.differences(options),
            _ => {
                let table = self.table("formulae")?;
                let data = self.dataset(
                    &table,
                    |row| text(&table, "excluded", row).is_empty(),
                    |row| number(&table, "mean_intensity", row),
                )?;
                Figure::new(kind, &[data], None, options)
            }
        }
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

    /// The rows of a table that `keeps`, with an intensity.
    fn dataset(
        &self,
        table: &Table,
        keeps: impl Fn(usize) -> bool,
        intensity: impl Fn(usize) -> Option<f64>,
    ) -> Result<Dataset> {
        let heights = Column::numbers("intensity", (0..table.rows()).map(|row| intensity(row).filter(|_| keeps(row))));
        let formulae = (0..table.rows()).map(|row| text(table, "formula", row).parse().ok()).collect();
        Dataset::of_table(
            "the study",
            [heights].into_iter().chain(table.columns.iter().cloned()).collect(),
            formulae,
            &self.summary.settings.for_own_tables(),
        )
    }

    fn ordination(&self, options: &FigureOptions) -> Result<Figure> {
        let (texts, mut options) = (self.text_table("samples")?, options.clone());
        let mut labels = group_columns(&texts, &self.summary);
        labels.retain(|name| ![&options.x, &options.y].iter().any(|axis| axis.as_deref() == Some(*name)));
        let samples = super::with_numbers(texts.clone(), &labels);
        let [across, up] = axis_names(&self.summary);
        let usual = options.x.is_none() && options.y.is_none();
        let (x, y) =
            (options.x.get_or_insert("pcoa_1".into()).clone(), options.y.get_or_insert("pcoa_2".into()).clone());
        options.colour.get_or_insert_with(|| {
            group_columns(&samples, &self.summary).first().map_or("none".into(), |name| name.to_string())
        });
        let mut figure =
            Figure::new(FigureKind::Scatter, &[self.dataset(&samples, |_| true, |_| Some(1.0))?], None, &options)?;
        let panel = &mut figure.chart.panels[0];
        if usual {
            (panel.x.label, panel.y.label) = (across.into(), up.into());
        }
        panel.message = panel.message.take().map(|_| "There are too few samples.".into());
        let label = |row: usize| {
            Some(Label {
                at: number(&samples, &x, row).zip(number(&samples, &y, row))?,
                text: text(&samples, "sample", row).into(),
            })
        };
        panel.marks.extend(
            (samples.rows() <= MOST_LABELLED && options.filter.is_none())
                .then(|| Mark::Labels((0..samples.rows()).filter_map(label).collect())),
        );
        figure.warnings = panel.message.iter().cloned().collect();
        Ok(figure)
    }

    /// The van Krevelen diagram of one pair of groups, with the largest changes on top.
    fn differences(&self, options: &FigureOptions) -> Result<Figure> {
        let (pairs, wanted) = (&self.summary.comparisons, options.groups.as_deref().unwrap_or_default());
        let first = pairs.first().ok_or(Error::Usage("the study compares no groups; run it with --group".into()))?;
        let pair = pairs.iter().find(|pair| wanted.iter().all(|name| [&pair.group, &pair.reference].contains(&name)));
        let pair = pair.ok_or_else(|| {
            Error::Usage(format!("--groups: no such pair was compared; one is {},{}", first.group, first.reference))
        })?;
        let (table, mut options) = (self.table("comparisons")?, options.clone());
        let is_pair =
            |row: usize| text(&table, "group", row) == pair.group && text(&table, "reference", row) == pair.reference;
        let mut sides = [("mean_group", &pair.group), ("mean_reference", &pair.reference)];
        if wanted.first() == Some(&pair.reference) {
            sides.reverse();
        }
        let mean = |side: usize, row: usize| number(&table, sides[side].0, row).unwrap_or(0.0);
        let moved = |row: usize| Some((mean(0, row) - mean(1, row)).abs().max(f64::MIN_POSITIVE));
        // A formula that one group lacks gets the colour of the scale's end.
        let change = (0..table.rows()).map(|row| Some((mean(0, row) / mean(1, row)).log2().clamp(-99.0, 99.0)));
        let shown: Table = [Column::numbers("log2_fold_change_shown", change)]
            .into_iter()
            .chain(table.columns.iter().cloned())
            .collect();
        let is_usual = options.colour.is_none();
        if is_usual {
            (options.colour, options.colour_range) =
                (Some("log2_fold_change_shown".into()), options.colour_range.or(Some(crate::Range::new(-2.0, 2.0))));
        }
        options.title.get_or_insert_with(|| format!("{} against {}", sides[0].1, sides[1].1));
        let mut figure =
            Figure::new(FigureKind::VanKrevelen, &[self.dataset(&shown, is_pair, moved)?], None, &options)?;
        if let Some(scale) = figure.chart.scale.as_mut().filter(|_| is_usual) {
            (scale.label, scale.is_diverging) =
                (krevelen_report::Text::from("log").low("2").then(" fold change"), true);
        }
        Ok(figure)
    }
}
