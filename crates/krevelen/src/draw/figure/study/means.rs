//! A panel for each measure: every sample, each group's mean and standard deviation, and the design's test.

use krevelen_core::study::Weighting;
use krevelen_io::Table;
use krevelen_report::{Axis, Chart, Colour, Dot, Entry, Mark, Panel, Stroke, Symbol, Text};

use super::labels::{group_of, number, pair_rows, text};
use super::trends::{ERROR_BAR, USUAL, entry_of_error_bars, error_bar, spread};
use crate::draw::figure::colouring::{label, name};
use crate::draw::figure::options::{FigureOptions, MAX_PANELS};
use crate::error::{Error, Result};
use crate::study::folder::Study;
use crate::study::summary::StudySummary;
use crate::study::words::p_in_words;

const PAIR_LINE: Stroke = Stroke::new(Colour::FAINT, 0.6, 0.0);
const SUMMARY_LINE: Stroke = Stroke::new(Colour::INK, 0.8, 0.0);
/// A group's samples spread this far to each side of it, and its mean stands this far aside.
const SPREAD: f64 = 0.1;
const ASIDE: f64 = 0.27;
/// Stars for adjusted p-values up to these, where there are more than two groups.
const STARS: [(f64, &str); 3] = [(0.001, "***"), (0.01, "**"), (0.05, "*")];

/// The tables that the figure is drawn from. The samples hold their metadata as text.
struct Source<'a> {
    means: &'a Table,
    samples: &'a Table,
    classes: &'a Table,
    injections: Option<&'a Table>,
    summary: &'a StudySummary,
}

impl Source<'_> {
    /// Each sample's value of a measure, by its row.
    fn values(&self, by: &str, measure: &str) -> Vec<Option<f64>> {
        let rows = 0..self.samples.rows();
        if ["mean", "index"].contains(&by) {
            let column = self.samples.column(measure).cloned().map(krevelen_io::Column::inferred);
            return rows.map(|row| column.as_ref()?.number(row)).collect();
        }
        let classes = self.classes;
        let own = (0..classes.rows())
            .filter(|row| text(classes, "by", *row) == by && text(classes, "class", *row) == measure);
        let column = if self.summary.weighting() == Weighting::Number { "number_percent" } else { "intensity_percent" };
        let shares: std::collections::HashMap<&str, Option<f64>> =
            own.map(|row| (text(classes, "sample", row), number(classes, column, row))).collect();
        rows.map(|row| shares.get(text(self.samples, "sample", row)).copied().unwrap_or(Some(0.0))).collect()
    }

    /// From the measure's rows in the table of means, one for each group.
    fn panel(&self, rows: &[usize]) -> Panel {
        let [by, measure] = ["by", "measure"].map(|column| text(self.means, column, rows[0]));
        let (values, groups) = (self.values(by, measure), &self.summary.groups);
        let place = |row: usize| {
            let sample = text(self.samples, "sample", row);
            let group = group_of(self.summary, sample)?;
            let (at, count) =
                (groups[group].samples.iter().position(|own| own == sample)?, groups[group].samples.len());
            let shift = if count > 1 { SPREAD * (2.0 * at as f64 / (count - 1) as f64 - 1.0) } else { 0.0 };
            Some((group, (group as f64 + shift, values[row]?)))
        };
        let mut marks = Vec::new();
        for pair in pair_rows(self.samples, self.summary) {
            let mut places: Vec<(usize, (f64, f64))> = pair.into_iter().filter_map(place).collect();
            places.sort_by_key(|place| place.0);
            let middle = |own: &[(usize, (f64, f64))]| {
                let count = own.len() as f64;
                own.iter().fold((0.0, 0.0), |sum, (_, at)| (sum.0 + at.0 / count, sum.1 + at.1 / count))
            };
            marks.push(Mark::Line(places.chunk_by(|a, b| a.0 == b.0).map(middle).collect(), PAIR_LINE));
        }
        let of_injections = |row: usize| {
            let injections = self.injections.filter(|_| ["mean", "index"].contains(&by))?;
            Some(error_bar(place(row)?.1, spread(injections, text(self.samples, "sample", row), measure)?, ERROR_BAR))
        };
        marks.extend((0..self.samples.rows()).filter_map(of_injections).flatten());
        let radius = if self.samples.rows() > 60 { 1.0 } else { 2.0 };
        let dots =
            (0..self.samples.rows()).filter_map(place).map(|(group, at)| Dot::new(at, Colour::category(group), radius));
        marks.push(Mark::Dots(dots.collect()));

        let p = |row: &usize| number(self.means, "p_adjusted", *row);
        // The first group has a test only where `--groups` leaves out its reference.
        let p_of_first = p(&rows[0]);
        let (mut title, mut spans) = (Text::default(), Vec::new());
        for (group, row) in rows.iter().enumerate() {
            let Some(mean) = number(self.means, "mean", *row) else { continue };
            let (x, spread) = (
                group as f64 + if group == 0 && rows.len() == 2 { -ASIDE } else { ASIDE },
                number(self.means, "sd", *row).unwrap_or(0.0),
            );
            marks.extend(error_bar((x, mean), spread, SUMMARY_LINE));
            marks.push(Mark::Line(vec![(x - 0.07, mean), (x + 0.07, mean)], SUMMARY_LINE));
            match p(row) {
                Some(p) if rows.len() == 2 && p_of_first.is_none() => {
                    title = format!("adjusted {}", p_in_words(p)).into()
                }
                Some(p) => {
                    let stars = STARS.iter().find(|stars| p <= stars.0).map_or("ns", |stars| stars.1);
                    spans.push(((group as f64 - 0.4, group as f64 + 0.4), stars.into()));
                }
                None => {}
            }
        }
        let y = if ["mean", "index"].contains(&by) {
            label(measure)
        } else {
            name(by, measure).then(if self.summary.weighting() == Weighting::Number {
                " (% of formulae)"
            } else {
                " (% of intensity)"
            })
        };
        let x = Axis {
            categories: groups.iter().map(|group| group.name.as_str().into()).collect(),
            spans,
            ..Axis::default()
        };
        Panel { title, x, y: Axis::new(y), marks, ..Panel::default() }
    }
}

/// From the tables of means, of samples with their metadata as text, and of classes. `--y` names measures, and `--by`
/// a family of them.
pub(crate) fn means(
    [means, samples, classes]: [&Table; 3],
    injections: Option<&Table>,
    summary: &StudySummary,
    options: &FigureOptions,
) -> Result<Chart> {
    let all: Vec<usize> = (0..means.rows()).collect();
    let mut measures: Vec<&[usize]> = all.chunks(summary.groups.len().max(1)).collect();
    let known = |column: &str| {
        // The heteroatom classes are too many to list.
        let rows = all.iter().filter(|row| column == "by" || text(means, "by", **row) != "class");
        let mut names: Vec<&str> = rows.map(|row| text(means, column, *row)).collect();
        names.sort_unstable();
        names.dedup();
        names
    };
    let unknown = |flag: &str, what: &'static str, wanted: &str, column: &str| {
        Error::from(krevelen_core::Error::unknown(what, wanted, &known(column))).about(flag)
    };
    if let Some(families) = &options.by {
        if let Some(other) = families.iter().find(|family| !known("by").contains(&family.as_str())) {
            return Err(unknown("--by", "family of measures", other, "by"));
        }
        measures.retain(|rows| families.iter().any(|family| family == text(means, "by", rows[0])));
    }
    let named = |wanted: &str| measures.iter().copied().find(|rows| text(means, "measure", rows[0]) == wanted);
    let mut chosen: Vec<&[usize]> = match (&options.y, &options.by) {
        (Some(wanted), _) => {
            let find =
                |wanted: &str| named(wanted.trim()).ok_or_else(|| unknown("--y", "measure", wanted.trim(), "measure"));
            wanted.split(',').map(find).collect::<Result<_>>()?
        }
        (None, Some(_)) => measures.clone(),
        (None, None) => USUAL.into_iter().filter_map(named).collect(),
    };
    let mut notes = Vec::new();
    if chosen.len() > MAX_PANELS {
        notes.push(format!("only the first {MAX_PANELS} of {} measures are drawn; name others with --y", chosen.len()));
        chosen.truncate(MAX_PANELS);
    }
    let source = Source { means, samples, classes, injections, summary };
    let panels: Vec<Panel> = chosen.iter().map(|rows| source.panel(rows)).collect();
    let mut legend = vec![Entry(Symbol::Line(SUMMARY_LINE), "mean ± SD".into())];
    legend.extend((!pair_rows(samples, summary).is_empty()).then(|| Entry(Symbol::Line(PAIR_LINE), "a pair".into())));
    legend.extend(injections.map(|_| entry_of_error_bars()));
    if panels.iter().any(|panel| !panel.x.spans.is_empty()) {
        let key =
            format!("against {}: adjusted p ≤ 0.05 *, 0.01 **, 0.001 ***", text(means, "reference", means.rows() - 1));
        legend.push(Entry(Symbol::Line(Stroke::new(Colour::INK, 0.0, 0.0)), key.into()));
    }
    Ok(Chart { panels, legend, notes, ..Chart::default() })
}

impl Study {
    pub(in crate::draw::figure) fn means(&self, options: &FigureOptions) -> Result<Chart> {
        if options.x.is_some() || self.summary().groups.is_empty() {
            return self.means_along(options);
        }
        let given = [
            ("--colour", options.colour.is_some()),
            ("--shape", options.shape.is_some()),
            ("--x-range", options.x_range.is_some()),
        ];
        if let Some((flag, _)) = given.iter().find(|own| own.1) {
            return Err(Error::Usage(format!(
                "{flag} has no effect on means by group; give --x and a column of the metadata too"
            )));
        }
        self.needs("means", "with this version, and --group")?;
        let samples = self.text_table("samples", |_| true)?;
        means(
            [&self.table("means")?, &samples, &self.table("classes")?],
            self.injections().as_ref(),
            self.summary(),
            options,
        )
    }
}
