//! What a treatment does: the volcano plot, and the reactions beside what chance gives.

use krevelen_core::chem::Formula;
use krevelen_io::Column;
use krevelen_report::{Axis, Bar, Chart, Colour, Entry, Mark, Panel, Stroke, Symbol, Text};

use super::labels::{number, text};
use crate::draw::figure::facets::facets;
use crate::draw::figure::options::FigureOptions;
use crate::draw::figure::points::{self, Cloud};
use crate::draw::figure::selection::Selection;
use crate::error::{Error, Result};
use crate::study::folder::Study;
use crate::study::summary::SIGNIFICANT;
use crate::words::grouped;

const CHANGES: [(&str, Colour); 3] =
    [("higher", Colour::RED), ("lower", Colour::BLUE), ("not shown to differ", Colour::MID)];
const THRESHOLD: Stroke = Stroke::new(Colour::GREY, 0.6, 3.0);
const MOST_REACTIONS: usize = 14;

/// A change of atoms as "+Cl −H".
fn signed(change: &str) -> Text {
    let change: Formula = change.parse().unwrap_or_default();
    let side = |(sign, mark): (i32, &str)| {
        let atoms =
            Formula::from_counts(change.atoms().map(|(atom, count)| (atom, sign * count)).filter(|own| own.1 > 0))?;
        (!atoms.is_empty()).then(|| Text::from(mark).join(&Text::formula(&atoms.to_string())))
    };
    [(1, "+"), (-1, "−")].into_iter().filter_map(side).reduce(|a, b| a.then(" ").join(&b)).unwrap_or_default()
}

impl Study {
    /// The adjusted p-value against the fold change.
    pub(in crate::draw::figure) fn volcano(&self, options: &FigureOptions) -> Result<Chart> {
        let (contrast, mut table) = (self.contrast(options)?, self.table("comparisons")?);
        let point = |row: usize| {
            let change = number(&table, "log2_fold_change", row)? * if contrast.1 { -1.0 } else { 1.0 };
            Some((change, number(&table, "p_adjusted", row)?.max(1e-300))).filter(|_| contrast.holds(&table, row))
        };
        let points: Vec<Option<(f64, f64)>> = (0..table.rows()).map(point).collect();
        if points.iter().all(Option::is_none) {
            return Err(Error::Input("no formula of this comparison has a p-value, so there is no volcano".into()));
        }
        let kind = |(change, p): (f64, f64)| CHANGES[if p > SIGNIFICANT { 2 } else { usize::from(change < 0.0) }].0;
        table.columns.splice(
            0..0,
            [
                Column::numbers("log2_fold_change", points.iter().map(|point| Some((*point)?.0))),
                Column::numbers("surprise", points.iter().map(|point| Some(-(*point)?.1.log10()))),
                Column::texts("change", points.iter().map(|point| point.map(kind))),
            ],
        );
        let mut data = self.dataset(&table, |row| points[row].map(|point| 2.0 - point.1))?;
        if options.colour.is_none() {
            (data.levels, data.palette) = CHANGES.iter().map(|(name, colour)| (name.to_string(), *colour)).unzip();
        }
        let (datasets, colour) =
            (facets(std::slice::from_ref(&data), options)?, options.colour.as_deref().unwrap_or("change"));
        let cloud = |data| {
            let mut cloud = Cloud::of(
                Selection::new(data, options, None)?,
                ["log2_fold_change", "surprise", colour],
                options.facet.is_some(),
            )?;
            cloud.x.0 = Axis::new(Text::from("log").low("2").then(" fold change"));
            cloud.y.0 = Axis::new(Text::from("−log").low("10").then(" adjusted p")).zeroed();
            Ok(cloud)
        };
        let clouds: Vec<Cloud> = datasets.iter().map(cloud).collect::<Result<_>>()?;
        let rows: Vec<usize> = clouds.iter().flat_map(|cloud| cloud.selection.rows.clone()).collect();
        let mut chart = points::chart(clouds, options)?;
        if options.colour.is_none() {
            let count = |name: &str| rows.iter().filter(|row| points[**row].map(kind) == Some(name)).count();
            let entry = |(name, colour): (&str, Colour)| {
                Entry(Symbol::Dot(colour), format!("{name} ({})", grouped(count(name))).into())
            };
            chart.legend.retain(|entry| !matches!(entry.0, Symbol::Dot(_)));
            chart.legend.splice(0..0, CHANGES.map(entry));
            chart.legend_title = Text::default();
        }
        let level = -SIGNIFICANT.log10();
        for panel in &mut chart.panels {
            panel
                .marks
                .extend([Mark::Span(vec![(0.0, level)]), Mark::Line(vec![(-1e3, level), (1e3, level)], THRESHOLD)]);
        }
        chart.legend.push(Entry(Symbol::Line(THRESHOLD), format!("p = {SIGNIFICANT}").into()));
        Ok(Chart { title: contrast.title().into(), ..chart })
    }

    /// The reactions with the most pairs whose precursor falls, each beside the count that chance gives.
    pub(in crate::draw::figure) fn reactions(&self, options: &FigureOptions) -> Result<Chart> {
        self.needs("reaction_counts", "with --group and --reference")?;
        let (contrast, table) = (self.contrast(options)?, self.table("reaction_counts")?);
        let mut rows: Vec<usize> = (0..table.rows()).filter(|row| contrast.holds(&table, *row)).collect();
        if let Some(conditions) = &options.filter {
            let names: Vec<&str> = table.columns.iter().map(|column| column.name.as_str()).collect();
            let column = |name: &str| Ok(table.columns[crate::study::factors::find("column", name, &names)?].clone());
            crate::conditions::keep(&mut rows, conditions, column).map_err(|error| error.about("--filter"))?;
        }
        let count = |column: &str, row: usize| number(&table, column, row).unwrap_or(0.0);
        let any_falls = rows.iter().any(|row| count("falling", *row) > 0.0);
        let (columns, words) = match any_falls {
            true => (["falling", "falling_by_chance"], "Pairs whose precursor falls"),
            false => (["pairs", "pairs_by_chance"], "Pairs of precursor and product"),
        };
        // One step explains more simply what several do too.
        rows.sort_by(|a, b| {
            count("steps", *a)
                .total_cmp(&count("steps", *b))
                .then(count(columns[0], *b).total_cmp(&count(columns[0], *a)))
        });
        rows.retain(|row| count(columns[0], *row) > 0.0);
        rows.truncate(MOST_REACTIONS);
        let colours = [Colour::BLUE, Colour::FAINT];
        let bars = |(at, row): (usize, &usize)| {
            [0, 1].map(|side| {
                let left = at as f64 - 0.4 + 0.4 * side as f64;
                Bar { x: (left, left + 0.4), y: (0.0, count(columns[side], *row)), colour: colours[side] }
            })
        };
        let panel = Panel {
            x: Axis {
                categories: rows.iter().map(|row| signed(text(&table, "difference", *row))).collect(),
                ..Axis::new("Change of the formula")
            },
            y: Axis { is_whole: true, ..Axis::new(words).zeroed() },
            marks: vec![Mark::Bars(rows.iter().enumerate().flat_map(bars).collect())],
            message: rows.is_empty().then(|| "No product has a precursor.".into()),
            ..Panel::default()
        };
        let legend = colours
            .into_iter()
            .zip(["found", "by chance"])
            .map(|(colour, name)| Entry(Symbol::Square(colour), name.into()));
        Ok(Chart {
            title: contrast.0.title().into(),
            panels: vec![panel],
            legend: legend.collect(),
            size_mm: (170.0, 85.0),
            ..Chart::default()
        })
    }
}
