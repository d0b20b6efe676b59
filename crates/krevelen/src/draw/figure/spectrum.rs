//! Figures along m/z: the peaks, and their errors.

use krevelen_core::assign::Status;
use krevelen_core::search::Range;
use krevelen_report::{Axis, Bar, Chart, Colour, Dot, Entry, Label, Mark, Panel, Stroke, Symbol, Text};

use super::colouring::{Colouring, name};
use super::options::FigureOptions;
use super::points::{self, Cloud};
use super::selection::Selection;
use crate::error::{Error, Result};

/// A panel of more peaks than this gets no labels.
const MOST_LABELLED: usize = 400;
const BINS: f64 = 40.0;
/// More points than a page can show.
const PROFILE_POINTS: usize = 6000;

/// The same colours as in the report.
fn colour_of(status: Status) -> Colour {
    match status {
        Status::Assigned => Colour::category(0),
        Status::Isotopologue => Colour::category(4),
        Status::Unassigned => Colour::category(3),
        Status::Artefact => Colour::category(5),
        _ => Colour::FAINT,
    }
}

/// The formula, with the ion unless it is the usual one, and any isotopes.
fn peak_label(selection: &Selection, row: usize, usual_ion: &str) -> Option<Text> {
    let (data, formula) = (selection.data, Text::formula(&selection.data.formulae[row]?.to_string()));
    let (ion, isotopes) = (data.text("ion", row), data.text("isotopologue", row));
    let text = if ion == usual_ion { formula } else { formula.then(" ").join(&name("ion", ion)) };
    Some(if isotopes.is_empty() { text } else { text.then(" (").join(&Text::formula(isotopes)).then(")") })
}

pub(super) fn sticks(selections: &[Selection], mz_range: Option<Range>, options: &FigureOptions) -> Result<Chart> {
    let (range, mut shown) = (options.x_range.or(mz_range).unwrap_or_default(), selections.to_vec());
    let (mut notes, has_labels) = (Vec::new(), options.labels.is_none());
    if options.labels.as_ref().is_some_and(|labels| labels != "none") {
        return Err(Error::Usage("--labels: a spectrum takes only none".into()));
    }
    for selection in &mut shown {
        let mz = selection.masses()?;
        notes.extend(selection.note_of_unplaced(|row| mz[row].is_some()));
        selection.rows.retain(|row| mz[*row].is_some_and(|mz| range.contains(mz)));
    }
    let by = options.colour.as_deref().filter(|column| *column != "status");
    let colouring =
        by.map(|by| Colouring::new(&shown.iter().map(|one| (one, by)).collect::<Vec<_>>(), options)).transpose()?;
    let mut chart = colouring.as_ref().map_or_else(Chart::default, Colouring::chart);
    let mut span = Vec::new();
    for (part, selection) in shown.iter().enumerate() {
        let (data, mz, heights) = (selection.data, selection.masses()?, selection.data.weights(&[]));
        let (tallest, is_zoomed) =
            (selection.rows.last().map_or(1.0, |row| heights[*row]), selection.rows.len() <= MOST_LABELLED);
        let place = |row: usize| (mz[row].unwrap_or(0.0), 100.0 * heights[row] / tallest);
        let by_status = |row: usize| data.text("status", row).parse().map_or(Colour::FAINT, colour_of);
        let colour =
            |row: usize| colouring.as_ref().map_or_else(|| by_status(row), |colouring| colouring.of(part, row));
        // The assigned peaks are the tall ones, and would hide all others.
        let mut order = selection.rows.clone();
        order.sort_by_key(|row| {
            ["noise", "assigned", "isotopologue"]
                .iter()
                .position(|status| *status == data.text("status", *row))
                .unwrap_or(3)
        });
        let mut marks = vec![Mark::Sticks(
            order.iter().map(|row| Dot::new(place(*row), colour(*row), if is_zoomed { 0.4 } else { 0.15 })).collect(),
        )];
        if options.profile == Some(true) {
            let curve = profile(selection, range)?.into_iter().map(|(mz, height)| (mz, 100.0 * height / tallest));
            marks.insert(0, Mark::Line(curve.collect(), Stroke::new(Colour::GREY, 0.5, 0.0)));
        }
        let usual_ion = selection
            .rows
            .iter()
            .rev()
            .map(|row| data.text("ion", *row))
            .find(|ion| !ion.is_empty())
            .unwrap_or_default();
        let mut title: Text = if shown.len() > 1 { data.name.as_str().into() } else { Text::default() };
        if is_zoomed && has_labels {
            let label = |row: &usize| Some(Label { at: place(*row), text: peak_label(selection, *row, usual_ion)? });
            marks.push(Mark::StickLabels(selection.rows.iter().rev().filter_map(label).collect()));
            if !usual_ion.is_empty() {
                title = title
                    .then(if shown.len() > 1 { ": neutral" } else { "Neutral" })
                    .then(" formulae, seen as ")
                    .join(&name("ion", usual_ion))
                    .then(" unless marked");
            }
        }
        span.extend(selection.rows.iter().map(|row| (place(*row).0, 0.0)));
        let mut x = super::colouring::axis(selection.mass_column());
        x.ends = (range.min.is_finite().then_some(range.min), range.max.is_finite().then_some(range.max));
        let message = selection.rows.is_empty().then(|| "No peaks are selected.".into());
        let y = Axis { last_tick: Some(100.0), ..Axis::new("Relative intensity (%)").zeroed() };
        chart.panels.push(Panel { title, x, y, marks, message, is_bare: false });
    }
    chart.panels.iter_mut().for_each(|panel| panel.marks.push(Mark::Span(span.clone())));
    let present = Status::ALL
        .iter()
        .filter(|status| by.is_none() && shown.iter().any(|one| !one.with_status(&[**status]).rows.is_empty()));
    chart.legend.extend(present.map(|status| Entry(Symbol::Square(colour_of(*status)), status.name().into())));
    Ok(Chart { columns: 1, size_mm: (180.0, 20.0 + 60.0 * shown.len() as f64), notes, ..chart })
}

/// The spectrum as a curve, moved by the calibration as the nearest peaks were.
fn profile(selection: &Selection, range: Range) -> Result<Vec<(f64, f64)>> {
    let data = selection.data;
    let transformed = data.transformed.as_ref().ok_or_else(|| {
        Error::Usage(format!(
            "--profile: {} is a list of peaks; give the .d folder that holds the transient",
            data.name
        ))
    })?;
    let (measured, calibrated) = (data.numbers("mz")?, selection.masses()?);
    let gains: Vec<(f64, f64)> =
        measured.iter().zip(calibrated).filter_map(|(from, to)| Some(((*from)?, to? / (*from)?))).collect();
    let gain = |mz: f64| gains[gains.partition_point(|gain| gain.0 < mz).min(gains.len() - 1)].1;
    let [low, high] = [range.min.max(1.0), range.max.min(1e6)].map(|mz| mz / gain(mz));
    Ok(transformed
        .profile
        .between(low, high, PROFILE_POINTS)
        .into_iter()
        .map(|(mz, height)| (mz * gain(mz), height))
        .collect())
}

/// A row of three panels for each input: before, after, and the histogram.
pub(super) fn errors(selections: &[Selection], options: &FigureOptions) -> Result<Chart> {
    let (colour, mut panels) = (Colouring::column_or_intensity(options, selections), Vec::new());
    let (mut clouds, mut histograms) = (Vec::new(), Vec::new());
    for selection in selections.iter().map(Selection::assigned) {
        let data = selection.data;
        if !data.has("mz_theoretical") {
            return Err(Error::Input(format!(
                "{}: errors is drawn from krevelen's own assignment; give --reassign",
                data.name
            )));
        }
        let (measured, exact) = (data.numbers("mz")?, data.numbers("mz_theoretical")?);
        let prefix = if selections.len() > 1 { format!("{}: ", data.name) } else { String::new() };
        let is_corrected = data.numbers("error_corrected_ppm").is_ok_and(|errors| errors.iter().any(Option::is_some));
        let (column, after) = if is_corrected {
            ("error_corrected_ppm", "Calibrated, less overlaps")
        } else {
            ("error_ppm", "After calibration")
        };
        for title in ["Before calibration", after] {
            let mut cloud = Cloud::of(selection.clone(), ["mz_calibrated", column, colour], false)?;
            cloud.title = format!("{prefix}{title}").into();
            if title.starts_with("Before") {
                cloud.y.1 = measured
                    .iter()
                    .zip(&exact)
                    .map(|(measured, exact)| Some(((*measured)? / (*exact)? - 1.0) * 1e6))
                    .collect();
            }
            clouds.push(cloud);
        }
        let after = data.numbers(column)?;
        histograms.push(histogram(selection.rows.iter().filter_map(|row| after[*row]).collect()));
    }
    let mut chart = points::chart(clouds, options)?;
    for (pair, histogram) in chart.panels.chunks_mut(2).zip(histograms) {
        for panel in pair.iter_mut() {
            // Each gets its own range, since calibration shrinks the errors many times.
            panel.marks.retain(|mark| !matches!(mark, Mark::Span(_)));
            panel.marks.push(Mark::Line(vec![(0.0, 0.0), (1e5, 0.0)], Stroke::new(Colour::GREY, 0.5, 0.0)));
        }
        panels.extend(pair.iter().cloned().chain([histogram]));
    }
    Ok(Chart { panels, columns: 3, size_mm: (190.0, 60.0 * selections.len() as f64), ..chart })
}

fn histogram(mut errors: Vec<f64>) -> Panel {
    errors.sort_by(|a, b| a.abs().total_cmp(&b.abs()));
    let width = 2.0 * errors.last().map_or(1.0, |largest| largest.abs().max(1e-4)) / BINS;
    let mut counts = std::collections::BTreeMap::<i64, f64>::new();
    errors.iter().for_each(|error| *counts.entry((error / width).round() as i64).or_default() += 1.0);
    let bar = |(bin, count): (i64, f64)| Bar {
        x: ((bin as f64 - 0.5) * width, (bin as f64 + 0.5) * width),
        y: (0.0, count),
        colour: Colour::category(0),
    };
    Panel {
        title: errors
            .get(errors.len() / 2)
            .map(|median| format!("Median size {:.3} ppm", median.abs()))
            .unwrap_or_default()
            .into(),
        message: errors.is_empty().then(|| "No rows are selected.".into()),
        x: Axis::new("Error after (ppm)"),
        y: Axis { is_whole: true, ..Axis::new("Ions").zeroed() },
        marks: vec![Mark::Bars(counts.into_iter().map(bar).collect())],
        is_bare: false,
    }
}
