//! Homologous series: Kendrick and mass-remainder plots, and DBE against carbon number.

use krevelen_core::assign::Status;
use krevelen_core::chem::{Atom, Formula};
use krevelen_core::composition::PlanarLimit;
use krevelen_core::descriptors::Boundary;
use krevelen_report::{Anchor, Axis, Chart, Colour, Entry, Label, Mark, Panel, Stroke, Symbol, Text};

use super::colouring::Colouring;
use super::kendrick::DefectRange;
use super::options::{FigureOptions, MAX_PANELS};
use super::points::{self, Cloud};
use super::selection::Selection;
use crate::error::Result;

/// Panels of one input, unless classes are named.
const USUAL_CLASSES: usize = 6;
const PLANAR: Stroke = Stroke::new(Colour::INK, 0.9, 0.0);

/// The Kendrick or mass-remainder plot of every peak but noise and artefacts.
pub(super) fn by_unit(is_kendrick: bool, selections: &[Selection], options: &FigureOptions) -> Result<Chart> {
    let colour = options.colour.as_deref().unwrap_or(selections[0].usual_views().1);
    let mut clouds = Vec::new();
    for selection in selections {
        let (mass, scale) = (selection.mass_column(), selection.data.conventions.kendrick);
        let signals = selection.with_status(&[Status::Assigned, Status::Isotopologue, Status::Unassigned]);
        let mut cloud = Cloud::of(signals, [mass, mass, colour], selections.len() > 1)?;
        let base = Text::formula(&scale.base().to_string());
        if is_kendrick {
            let unit = if scale.divisor() > 1 { base.then(&format!("/{}", scale.divisor())) } else { base };
            cloud.x.0 = Axis::new(Text::from("Nominal Kendrick mass (").join(&unit).then(")"));
            cloud.y.0 = Axis::new("Kendrick mass defect");
            cloud.x.1.iter_mut().flatten().for_each(|mass| *mass = scale.mass(*mass).round());
            cloud.y.1.iter_mut().flatten().for_each(|mass| *mass = scale.defect(*mass));
        } else {
            cloud.y.0 = Axis::new(Text::from("Mass remainder by ").join(&base).then(" (Da)"));
            cloud.y.1.iter_mut().flatten().for_each(|mass| *mass = scale.remainder(*mass));
        }
        clouds.push(cloud);
    }
    if is_kendrick {
        join_defects(&mut clouds, options);
    }
    points::chart(clouds, options)
}

/// Brings the defects into the range that `--y-range` starts, or else into the one that keeps the cloud whole.
fn join_defects(clouds: &mut [Cloud], options: &FigureOptions) {
    let peaks = clouds
        .iter()
        .flat_map(|cloud| cloud.selection.rows.iter().filter_map(|row| cloud.x.1[*row].zip(cloud.y.1[*row])));
    let range = match options.y_range.map(|range| range.min).filter(|lowest| lowest.is_finite()) {
        Some(lowest) => DefectRange { lowest, slope: 0.0 },
        None => DefectRange::around(&peaks.collect::<Vec<_>>()),
    };
    for Cloud { x, y, .. } in clouds {
        for (nominal, defect) in x.1.iter_mut().flatten().zip(y.1.iter_mut().flatten()) {
            let shift = range.shift(*nominal, *defect);
            *nominal += shift;
            *defect += shift;
        }
    }
}

/// The line over the carbon numbers that it was fitted to, and its equation in the lower right corner, which the
/// boundaries and most clouds leave free.
fn draw_limit(panel: &mut Panel, limit: PlanarLimit) {
    let line = [limit.carbons.0, limit.carbons.1].map(|carbons| (carbons, limit.slope * carbons + limit.intercept));
    let sign = if limit.intercept < 0.0 { '−' } else { '+' };
    let text = format!("{:.2} C {sign} {:.1}", limit.slope, limit.intercept.abs()).into();
    let lower_right = |mark: &Mark| match mark {
        Mark::Span(corners) => Some((corners.last()?.0, corners.first()?.1)),
        _ => None,
    };
    let corner = panel.marks.iter().find_map(lower_right);
    panel.marks.extend([
        Mark::Line(line.into(), PLANAR),
        Mark::Note(Label { at: corner.unwrap_or(line[1]), text }, Anchor::End, (0.0, -3.0)),
    ]);
}

pub(super) fn dbe_carbon(selections: &[Selection], options: &FigureOptions) -> Result<Chart> {
    let (colour, several) = (Colouring::column_or_intensity(options, selections), selections.len() > 1);
    let usual = if several { 3 } else { USUAL_CLASSES };
    let most = options.class.as_ref().map_or(usual, |named| named.len().max(usual)).min(MAX_PANELS / selections.len());
    let (classes, mut limits) = (Selection::largest_classes(selections, most)?, Vec::new());
    let (mut clouds, mut nitrogens) = (Vec::new(), Vec::new());
    for selection in selections {
        let (all, column) = (selection.assigned(), selection.data.column("class")?);
        for class in &classes {
            let rows = all.rows.iter().copied().filter(|row| column.text(*row) == class).collect();
            let mut cloud = Cloud::of(Selection { data: all.data, rows }, ["C", "dbe", colour], several)?;
            cloud.title = cloud.title.then(if several { ": " } else { "" }).join(&Text::formula(class));
            cloud.y.0 = cloud.y.0.zeroed();
            limits.push(PlanarLimit::of(
                cloud.selection.rows.iter().filter_map(|row| cloud.x.1[*row].zip(cloud.y.1[*row])),
            ));
            clouds.push(cloud);
            nitrogens.push(f64::from(class.parse::<Formula>().map_or(0, |atoms| atoms.count(Atom::N))));
        }
    }
    let mut chart = points::chart(clouds, options)?;
    chart.columns = if several && classes.len() <= 3 { classes.len().max(2) } else { 0 };
    if options.no_limits == Some(true) {
        return Ok(chart);
    }
    chart
        .legend
        .extend(limits.iter().any(Option::is_some).then(|| Entry(Symbol::Line(PLANAR), "Fitted planar limit".into())));
    chart
        .panels
        .iter_mut()
        .zip(limits)
        .for_each(|(panel, limit)| limit.into_iter().for_each(|limit| draw_limit(panel, limit)));
    for (boundary, name, colour, dash) in [
        (Boundary::Fossil, "90% rule", 0, 4.0),
        (Boundary::Polyyne, "Polyyne limit", 2, 1.0),
        (Boundary::Absolute, "Absolute limit", 3, 0.0),
    ] {
        let stroke = Stroke::new(Colour::category(colour), 0.7, dash);
        for (panel, nitrogens) in chart.panels.iter_mut().zip(&nitrogens) {
            panel.marks.push(Mark::Line(
                [0.0, 300.0].map(|carbons| (carbons, boundary.highest_dbe(carbons + nitrogens))).into(),
                stroke,
            ));
            panel.x.ends.0 = Some(0.0);
        }
        chart.legend.push(Entry(Symbol::Line(stroke), name.into()));
    }
    Ok(chart)
}
