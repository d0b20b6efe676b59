//! Panels of points, which most kinds of figure are made of.

use krevelen_report::{Axis, Chart, Colour, Dot, Entry, Mark, Panel, Shape, Stroke, Symbol, Text};

use super::colouring::{Colouring, axis};
use super::markers;
use super::options::FigureOptions;
use super::selection::Selection;
use crate::error::{Error, Result};

/// Ordinary formulae lie below these ratios. One beyond its ratio and this many times the usual ones sets no axis.
const ORDINARY: [(&str, f64); 5] = [("o_c", 1.3), ("n_c", 1.0), ("s_c", 0.6), ("h_c", 2.6), ("hx_c", 2.6)];
const BEYOND_USUAL: f64 = 1.5;
/// The usual ones are this share of the formulae, of at least so many.
const USUAL_SHARE: f64 = 0.95;
const LEAST_CROWD: usize = 20;

/// One panel's worth of points, with a coordinate for each row of the dataset.
pub(super) struct Cloud<'a> {
    pub selection: Selection<'a>,
    pub title: Text,
    pub x: (Axis, Vec<Option<f64>>),
    pub y: (Axis, Vec<Option<f64>>),
    pub colour: String,
    /// A colour for each row in place of the column's; empty for none.
    pub own_colours: Vec<Colour>,
    /// For each axis, the value that ordinary formulae stay below, if it has one.
    pub ordinary: [Option<f64>; 2],
}

impl<'a> Cloud<'a> {
    /// Two columns. It is named after its input if there are `several`.
    pub fn of(selection: Selection<'a>, [x, y, colour]: [&str; 3], several: bool) -> Result<Self> {
        let data = selection.data;
        let title = if several { data.name.as_str().into() } else { Text::default() };
        Ok(Self {
            selection,
            title,
            x: (axis(x), data.numbers(x)?),
            y: (axis(y), data.numbers(y)?),
            colour: colour.into(),
            own_colours: Vec::new(),
            ordinary: [x, y]
                .map(|column| ORDINARY.iter().find(|own| own.0 == column && !data.is_of_samples).map(|own| own.1)),
        })
    }
}

/// Smaller dots for larger crowds.
pub(super) fn radius(count: usize) -> f64 {
    (9.0 / (count.max(1) as f64).powf(0.25)).clamp(0.55, 2.4)
}

/// Takes out the few formulae that would stretch an axis for which no end is given, and counts them.
fn leave_out_odd(clouds: &mut [Cloud], options: &FigureOptions) -> usize {
    let count = |clouds: &[Cloud]| clouds.iter().map(|cloud| cloud.selection.rows.len()).sum::<usize>();
    let before = count(clouds);
    for (side, asked) in [options.x_range, options.y_range].into_iter().enumerate() {
        for Cloud { selection, x, y, ordinary, .. } in clouds.iter_mut().filter(|_| before >= LEAST_CROWD) {
            let Some(ordinary) = ordinary[side].filter(|_| asked.is_none_or(|range| range.max.is_infinite())) else {
                continue;
            };
            let value = |row: &usize| [&x.1, &y.1][side][*row].unwrap_or(0.0);
            let mut values: Vec<f64> = selection.rows.iter().map(value).collect();
            values.sort_by(f64::total_cmp);
            let usual =
                values.get((USUAL_SHARE * values.len().saturating_sub(1) as f64) as usize).copied().unwrap_or(0.0);
            selection.rows.retain(|row| value(row) <= ordinary.max(BEYOND_USUAL * usual));
        }
    }
    before - count(clouds)
}

/// A panel for each cloud, on one scale of colours and with the same ends to their axes.
pub(super) fn chart(mut clouds: Vec<Cloud>, options: &FigureOptions) -> Result<Chart> {
    let mut notes = Vec::new();
    for Cloud { selection, x, y, .. } in &mut clouds {
        notes.extend(selection.note_of_unplaced(|row| x.1[row].is_some() && y.1[row].is_some()));
        let is_shown = |value: Option<f64>, range: Option<krevelen_core::search::Range>| {
            value.is_some_and(|value| range.unwrap_or_default().contains(value))
        };
        selection.rows.retain(|row| is_shown(x.1[*row], options.x_range) && is_shown(y.1[*row], options.y_range));
    }
    let outside = leave_out_odd(&mut clouds, options);
    notes.extend(
        (outside > 0)
            .then(|| format!("{outside} odd formulae lie outside the axes; --x-range and --y-range show them")),
    );
    let selections: Vec<&Selection> = clouds.iter().map(|cloud| &cloud.selection).collect();
    let (shapes, shape_legend) =
        options.shape.as_ref().map(|by| markers::shapes(&selections, by)).transpose()?.unwrap_or_default();
    let colouring = Colouring::new(
        &clouds.iter().map(|cloud| (&cloud.selection, cloud.colour.as_str())).collect::<Vec<_>>(),
        options,
    )?;
    let has_hulls = options.hulls == Some(true);
    if has_hulls && !colouring.has_categories() && clouds.iter().any(|cloud| !cloud.selection.rows.is_empty()) {
        return Err(Error::Usage("--hulls needs a --colour of words, such as a group or element_group".into()));
    }
    clouds.iter_mut().enumerate().for_each(|(part, cloud)| colouring.stack(part, &mut cloud.selection.rows));
    let place = |cloud: &Cloud, row: usize| (cloud.x.1[row].unwrap_or(0.0), cloud.y.1[row].unwrap_or(0.0));
    let all = || clouds.iter().flat_map(|cloud| cloud.selection.rows.iter().map(|row| place(cloud, *row)));
    let corners = [f64::min, f64::max].map(|pick| all().reduce(|a, b| (pick(a.0, b.0), pick(a.1, b.1))));
    let radius = radius(clouds.iter().map(|cloud| cloud.selection.rows.len() * clouds.len().min(6)).max().unwrap_or(0));
    let panel = |(part, cloud): (usize, &Cloud)| {
        let colour = |row: usize| cloud.own_colours.get(row).copied().unwrap_or_else(|| colouring.of(part, row));
        let shape = |row: usize| shapes.get(part).map_or(Shape::Circle, |own| own[row]);
        let dot = |row: &usize| Dot { shape: shape(*row), ..Dot::new(place(cloud, *row), colour(*row), radius) };
        let dots: Vec<Dot> = cloud.selection.rows.iter().map(dot).collect();
        let hulls = if has_hulls { markers::hulls(&dots) } else { Vec::new() };
        Panel {
            title: cloud.title.clone(),
            x: cloud.x.0.clone(),
            y: cloud.y.0.clone(),
            marks: [Mark::Span(corners.into_iter().flatten().collect()), Mark::Dots(dots)]
                .into_iter()
                .chain(hulls)
                .collect(),
            message: cloud.selection.rows.is_empty().then(|| cloud.selection.why_empty()),
            is_bare: false,
        }
    };
    let mut chart = Chart { panels: clouds.iter().enumerate().map(panel).collect(), notes, ..colouring.chart() };
    chart.legend.extend(shape_legend);
    let no_symbol = Symbol::Line(Stroke::new(Colour::INK, 0.0, 0.0));
    chart.legend.extend((outside > 0).then(|| Entry(no_symbol, format!("{outside} outside").into())));
    Ok(chart)
}

pub(super) fn scatter(selections: &[Selection], options: &FigureOptions) -> Result<Chart> {
    let (Some(x), Some(y)) = (&options.x, &options.y) else {
        return Err(Error::Usage("scatter needs two columns, as in --x h_c --y dbe_c".into()));
    };
    let colour = Colouring::column_or_intensity(options, selections);
    // An isotopologue would repeat its parent's point, so it shows only where the status is asked about.
    let asks_status = colour == "status" || options.filter.as_ref().is_some_and(|filter| filter.contains("status"));
    let clouds = selections.iter().cloned().map(|mut selection| {
        selection.rows.retain(|row| asks_status || selection.data.text("status", *row) != "isotopologue");
        Cloud::of(selection, [x, y, colour], selections.len() > 1)
    });
    chart(clouds.collect::<Result<_>>()?, options)
}
