//! Measures of whole samples against a column: a time, a factor, or the order of injection.

use krevelen_core::study::standard_deviation;
use krevelen_io::{Column, Table};
use krevelen_report::{Axis, Chart, Colour, Entry, Mark, Stroke, Symbol};

use super::labels::{group_of, group_title, metadata_columns, number, short_name, text};
use crate::draw::figure::colouring::label;
use crate::draw::figure::dataset::Dataset;
use crate::draw::figure::options::{FigureOptions, MAX_PANELS};
use crate::draw::figure::points::{self, Cloud};
use crate::draw::figure::selection::Selection;
use crate::error::{Error, Result};
use crate::study::folder::{Study, with_numbers};

/// The measures that are drawn unless others are asked for.
pub(super) const USUAL: [&str; 6] = ["mass", "h_c", "o_c", "dbe", "ai_mod", "nosc"];
const OF_DRIFT: [&str; 4] = ["signal", "formulae", "mz", "o_c"];
pub(super) const ERROR_BAR: Stroke = Stroke::new(Colour::GREY, 0.6, 0.0);

/// The standard deviation of a measure among a sample's injections of one polarity.
pub(super) fn spread(injections: &Table, sample: &str, measure: &str) -> Option<f64> {
    let rows: Vec<usize> = (0..injections.rows()).filter(|row| text(injections, "sample", *row) == sample).collect();
    let is_one_polarity = rows.iter().all(|row| text(injections, "mode", *row) == text(injections, "mode", rows[0]));
    let values: Vec<f64> = rows.iter().filter_map(|row| number(injections, measure, *row)).collect();
    standard_deviation(&values).filter(|_| is_one_polarity)
}

/// A line from one standard deviation below a point to one above, which the axis reaches.
pub(super) fn error_bar((x, y): (f64, f64), spread: f64, stroke: Stroke) -> [Mark; 2] {
    let ends = vec![(x, y - spread), (x, y + spread)];
    [Mark::Span(ends.clone()), Mark::Line(ends, stroke)]
}

pub(super) fn entry_of_error_bars() -> Entry {
    Entry(Symbol::Line(ERROR_BAR), "SD of the injections".into())
}

fn measures<'a>(options: &'a FigureOptions, usual: &[&'a str]) -> Vec<&'a str> {
    options.y.as_ref().map_or(usual.to_vec(), |asked| asked.split(',').map(str::trim).take(MAX_PANELS).collect())
}

/// A panel for each measure, each on its own axis up.
fn panels(data: &Dataset, x: (Axis, Vec<Option<f64>>), measures: &[&str], options: &FigureOptions) -> Result<Chart> {
    let (selection, colour) = (Selection::new(data, options, None)?, options.colour.as_deref().unwrap_or("none"));
    let cloud = |measure: &&str| {
        Ok(Cloud {
            x: x.clone(),
            ..Cloud::of(selection.clone(), [measure, measure, colour], false).map_err(|error| error.about("--y"))?
        })
    };
    let mut chart = points::chart(measures.iter().map(cloud).collect::<Result<_>>()?, options)?;
    chart.panels.iter_mut().for_each(|panel| panel.marks.retain(|mark| !matches!(mark, Mark::Span(_))));
    Ok(chart)
}

impl Study {
    pub(super) fn injections(&self) -> Option<Table> {
        self.summary().replicates.and_then(|_| self.table("injections").ok())
    }

    /// The compared samples with their columns of numbers as such. They are coloured by group, unless the options say.
    pub(super) fn sample_dataset(&self, texts: &Table, options: &mut FigureOptions) -> Result<Dataset> {
        let (summary, mut samples) = (self.summary(), with_numbers(texts.clone(), &[]));
        let group = |row: usize| Some(summary.groups[group_of(summary, text(texts, "sample", row))?].name.clone());
        // The groups are labels even where they are numbers, unless they are an axis too.
        let by_group = format!("{} ", group_title(summary));
        samples.columns.push(Column::texts(&by_group, (0..texts.rows()).map(group)));
        let modelled = Some(summary.model_columns().into_iter().map(String::from).collect());
        let modelled = metadata_columns(texts, &modelled).into_iter().find(|name| Some(*name) != options.x.as_deref());
        let usual = if summary.groups.is_empty() { modelled.unwrap_or("none").into() } else { by_group };
        options.colour.get_or_insert(usual);
        let mut data = self.dataset(&samples, |row| (text(texts, "role", row) == "sample").then_some(1.0))?;
        data.levels = summary.groups.iter().map(|group| group.name.clone()).collect();
        data.is_of_samples = true;
        Ok(data)
    }

    /// Means and indices against `--x`; or else against the first gradient or term of the model, or sample by sample.
    pub(super) fn means_along(&self, options: &FigureOptions) -> Result<Chart> {
        if options.by.is_some() {
            return Err(Error::Usage(
                "--by draws class shares by group; it needs a study with --group, and no --x".into(),
            ));
        }
        let (summary, texts, mut options) = (self.summary(), self.text_table("samples", |_| true)?, options.clone());
        let usual =
            summary.gradients.first().map(|own| own.variable.as_str()).or(summary.model_columns().first().copied());
        let asked = options.x.as_deref().or(usual).unwrap_or("sample").to_string();
        let x = match metadata_columns(&texts, &Some(vec![asked.clone()]))[..] {
            _ if asked == "sample" => "sample",
            [own] => own,
            _ => return Err(Error::Usage(format!("--x: samples.csv has no column {asked:?}"))),
        };
        options.x = Some(x.into());
        let data = self.sample_dataset(&texts, &mut options)?;
        let cells: Vec<&str> = (0..texts.rows()).map(|row| text(&texts, x, row)).collect();
        let (mut axis, mut places) = (Axis::new(label(&asked)), crate::study::numbers::read(&cells, false).0);
        if x == "sample" || 2 * places.iter().flatten().count() <= cells.iter().filter(|cell| !cell.is_empty()).count()
        {
            let sets = self.sets_by(&texts, &[x]);
            // The samples of one value stand a little apart.
            let place = |row: usize| {
                let at = sets.iter().position(|set| set.0 == cells[row])?;
                let (own, count) =
                    (sets[at].1.iter().position(|own| own == text(&texts, "sample", row))?, sets[at].1.len());
                Some(at as f64 + 0.5 * ((own as f64 + 0.5) / count as f64 - 0.5))
            };
            places = (0..texts.rows()).map(place).collect();
            axis.categories = sets.iter().map(|set| short_name(summary, &set.0).into()).collect();
        }
        let measures = measures(&options, &USUAL);
        let mut chart = panels(&data, (axis, places.clone()), &measures, &options)?;
        if let Some(injections) = self.injections() {
            for (panel, measure) in chart.panels.iter_mut().zip(measures) {
                let values = data.numbers(measure)?;
                let bar = |row: usize| {
                    Some(error_bar(
                        (places[row]?, values[row]?),
                        spread(&injections, text(&texts, "sample", row), measure)?,
                        ERROR_BAR,
                    ))
                };
                panel.marks.splice(0..0, (0..texts.rows()).filter_map(bar).flatten());
            }
            chart.legend.push(entry_of_error_bars());
        }
        Ok(chart)
    }

    pub(in crate::draw::figure) fn drift(&self, options: &FigureOptions) -> Result<Chart> {
        self.needs("injections", "with the order of injection in its metadata, and --order")?;
        drift(&self.table("injections")?, options)
    }
}

/// Each injection along the order of injection. A line joins the quality controls.
pub(crate) fn drift(injections: &Table, options: &FigureOptions) -> Result<Chart> {
    let role = |row: usize| text(injections, "role", row);
    let orders: Vec<Option<f64>> = (0..injections.rows()).map(|row| number(injections, "order", row)).collect();
    if orders.iter().all(Option::is_none) {
        return Err(Error::Usage("the study has no order of injection; run it again with --order".into()));
    }
    let mut data = super::weighted(injections, |row| (role(row) != "blank").then_some(1.0), &Default::default())?;
    (data.levels, data.palette, data.is_of_samples) =
        (vec!["sample".into(), "qc".into()], vec![Colour::MID, Colour::RED], true);
    let (measures, options) =
        (measures(options, &OF_DRIFT), FigureOptions { colour: Some("role".into()), ..options.clone() });
    let mut chart = panels(
        &data,
        (Axis { is_whole: true, ..Axis::new("Order of injection") }, orders.clone()),
        &measures,
        &options,
    )?;
    for (panel, measure) in chart.panels.iter_mut().zip(measures) {
        for mode in ["neg", "pos"] {
            let controls =
                (0..injections.rows()).filter(|row| role(*row) == "qc" && text(injections, "mode", *row) == mode);
            let mut line: Vec<(f64, f64)> =
                controls.filter_map(|row| orders[row].zip(number(injections, measure, row))).collect();
            line.sort_by(|a, b| a.0.total_cmp(&b.0));
            panel.marks.extend((line.len() > 1).then_some(Mark::Line(line, Stroke::new(Colour::RED, 0.6, 0.0))));
        }
    }
    Ok(chart)
}
