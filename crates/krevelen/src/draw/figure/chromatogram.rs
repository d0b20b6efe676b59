//! Intensity, or a weighted mean, against the retention time.

use krevelen_report::{Axis, Chart, Colour, Dot, Entry, Mark, Panel, Stroke, Symbol, Text};

use super::colouring::{axis, label, name};
use super::foreign::word;
use super::options::FigureOptions;
use super::selection::Selection;
use crate::error::{Error, Result};

/// Rows of more times than this, on no even grid, are features, and are summed in so many bins.
const MOST_TIMES: usize = 2000;
const BINS: f64 = 100.0;
const MOST_LINES: usize = 7;
/// A line of at most so many points shows them.
const MOST_DOTS: usize = 60;

/// The times at which a line has its points.
struct Grid {
    first: f64,
    step: f64,
    count: usize,
    is_of_segments: bool,
}

impl Grid {
    /// The segments' own times, with those of empty ones between them.
    fn of(times: &[Option<f64>]) -> Option<Self> {
        let mut times: Vec<f64> = times.iter().flatten().copied().collect();
        let rows = times.len();
        times.sort_by(f64::total_cmp);
        times.dedup();
        let (first, span) = (*times.first()?, times.last()? - times.first()?);
        let step = times.windows(2).map(|two| two[1] - two[0]).reduce(f64::min).unwrap_or(1.0);
        let is_on_grid = |time: &f64| ((time - first) / step - ((time - first) / step).round()).abs() < 0.01;
        let is_of_segments =
            span / step < MOST_TIMES as f64 && rows >= 10 * times.len() && times.iter().all(is_on_grid);
        let step = if is_of_segments || span == 0.0 { step } else { span / BINS };
        Some(Self { first, step, count: (span / step).round() as usize + 1, is_of_segments })
    }

    fn place(&self, time: f64) -> usize {
        (((time - self.first) / self.step).round() as usize).min(self.count - 1)
    }
}

/// One line for each input, or for each of the commonest values of `--by`.
fn lines<'a>(selections: &[Selection<'a>], options: &FigureOptions) -> Result<Vec<(Text, Selection<'a>)>> {
    if options.by.as_ref().is_some_and(|by| by.len() > 1) {
        return Err(Error::Usage("--by: a chromatogram is drawn by one column".into()));
    }
    let Some(by) = options.by.iter().flatten().next() else {
        return Ok(selections
            .iter()
            .map(|selection| (selection.data.name.as_str().into(), selection.clone()))
            .collect());
    };
    let [selection] = selections else { return Err(Error::Usage("chromatogram takes one input with --by".into())) };
    let (assigned, column) = (selection.assigned(), selection.data.column(by)?);
    let of_value = |(value, _): (String, f64)| {
        let mut own = assigned.clone();
        own.rows.retain(|row| word(&column, *row) == value);
        (name(by, &value), own)
    };
    let (mut values, number) =
        (assigned.shares(&column, &selection.data.weights(&[])), |value: &str| value.parse().unwrap_or(0.0f64));
    values.truncate(MOST_LINES);
    values.sort_by(|a, b| number(&a.0).total_cmp(&number(&b.0)));
    Ok(values.into_iter().map(of_value).collect())
}

/// Each time with the sum of the heights; or, for a column, with Σ height × value / Σ height where there are any.
fn points(selection: &Selection, mean_of: Option<&str>) -> Result<(Vec<(f64, f64)>, Grid)> {
    let data = selection.data;
    let no_times = || Error::Input(format!("{} has no retention times; assign a run with --segment 1", data.name));
    let times = if data.has("time") { data.numbers("time")? } else { return Err(no_times()) };
    let (grid, weights) =
        (Grid::of(&times).ok_or_else(no_times)?, data.weights(mean_of.map_or(&[], |_| &["intensity_corrected"])));
    let (values, rows) = match mean_of {
        Some(column) => (data.numbers(column)?, selection.assigned().rows),
        None => (vec![Some(1.0); times.len()], selection.rows.clone()),
    };
    let mut sums = vec![(0.0, 0.0); grid.count];
    for (time, value, weight) in rows.iter().filter_map(|row| Some((times[*row]?, values[*row]?, weights[*row]))) {
        let (sum, total) = &mut sums[grid.place(time)];
        *sum += weight * value;
        *total += weight;
    }
    let point = |(at, (sum, total)): (usize, (f64, f64))| {
        let value = if mean_of.is_none() { Some(sum) } else { (total > 0.0).then(|| sum / total) };
        Some((grid.first + at as f64 * grid.step, value?))
    };
    Ok((sums.into_iter().enumerate().filter_map(point).collect(), grid))
}

pub(super) fn chart(selections: &[Selection], options: &FigureOptions) -> Result<Chart> {
    let (mean_of, lines) = (options.y.as_deref().filter(|column| *column != "intensity"), lines(selections, options)?);
    let drawn = lines.iter().map(|line| points(&line.1, mean_of)).collect::<Result<Vec<_>>>()?;
    let tallest = drawn.iter().flat_map(|line| &line.0).map(|point| point.1).fold(f64::MIN_POSITIVE, f64::max);
    let (mut chart, mut marks) = (Chart { size_mm: (150.0, 75.0), ..Chart::default() }, Vec::new());
    for (at, ((title, _), (mut points, grid))) in lines.iter().zip(drawn).enumerate() {
        points.iter_mut().filter(|_| mean_of.is_none()).for_each(|point| point.1 *= 100.0 / tallest);
        let stroke = Stroke::new(Colour::category(at), 1.1, 0.0);
        let dots = points.iter().filter(|_| points.len() <= MOST_DOTS).map(|at| Dot::new(*at, stroke.colour, 1.7));
        marks.extend([Mark::Span(points.clone()), Mark::Dots(dots.collect()), Mark::Line(points, stroke)]);
        chart.legend.extend((lines.len() > 1).then(|| Entry(Symbol::Line(stroke), title.clone())));
        chart.notes.extend(
            (!grid.is_of_segments).then(|| format!("the features are pooled in steps of {:.2} minutes", grid.step)),
        );
    }
    let y = match mean_of {
        Some(column) => Axis::new(Text::from("Weighted mean of ").join(&label(column))),
        None => Axis { last_tick: Some(100.0), ..Axis::new("Relative intensity (%)").zeroed() },
    };
    let message = lines.iter().all(|line| line.1.rows.is_empty()).then(|| selections[0].why_empty());
    chart.panels.push(Panel { x: axis("time"), y, marks, message, ..Panel::default() });
    Ok(chart)
}
