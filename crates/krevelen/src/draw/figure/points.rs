//! Panels of points, which most kinds of figure are made of.

use krevelen_report::{Axis, Chart, Colour, Dot, Mark, Panel, Text};

use super::colouring::{Colouring, axis};
use super::options::FigureOptions;
use super::selection::Selection;
use crate::error::{Error, Result};

/// One panel's worth of points, with a coordinate for each row of the dataset.
pub(super) struct Cloud<'a> {
    pub selection: Selection<'a>,
    pub title: Text,
    pub x: (Axis, Vec<Option<f64>>),
    pub y: (Axis, Vec<Option<f64>>),
    pub colour: String,
    /// A colour for each row in place of the column's; empty for none.
    pub own_colours: Vec<Colour>,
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
        })
    }
}

/// Smaller dots for larger crowds.
pub(super) fn radius(count: usize) -> f64 {
    (9.0 / (count.max(1) as f64).powf(0.25)).clamp(0.55, 2.4)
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
    let colouring = Colouring::new(
        &clouds.iter().map(|cloud| (&cloud.selection, cloud.colour.as_str())).collect::<Vec<_>>(),
        options,
    )?;
    clouds.iter_mut().enumerate().for_each(|(part, cloud)| colouring.stack(part, &mut cloud.selection.rows));
    let place = |cloud: &Cloud, row: usize| (cloud.x.1[row].unwrap_or(0.0), cloud.y.1[row].unwrap_or(0.0));
    let all = || clouds.iter().flat_map(|cloud| cloud.selection.rows.iter().map(|row| place(cloud, *row)));
    let corners = [f64::min, f64::max].map(|pick| all().reduce(|a, b| (pick(a.0, b.0), pick(a.1, b.1))));
    let radius = radius(clouds.iter().map(|cloud| cloud.selection.rows.len() * clouds.len().min(6)).max().unwrap_or(0));
    let panel = |(part, cloud): (usize, &Cloud)| {
        let colour = |row: usize| cloud.own_colours.get(row).copied().unwrap_or_else(|| colouring.of(part, row));
        let dots = cloud.selection.rows.iter().map(|row| Dot::new(place(cloud, *row), colour(*row), radius));
        Panel {
            title: cloud.title.clone(),
            x: cloud.x.0.clone(),
            y: cloud.y.0.clone(),
            marks: vec![Mark::Span(corners.into_iter().flatten().collect()), Mark::Dots(dots.collect())],
            message: cloud.selection.rows.is_empty().then(|| cloud.selection.why_empty()),
            is_bare: false,
        }
    };
    Ok(Chart { panels: clouds.iter().enumerate().map(panel).collect(), notes, ..colouring.chart() })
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
