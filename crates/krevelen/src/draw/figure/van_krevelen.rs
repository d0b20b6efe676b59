//! Van Krevelen diagrams, traditional and halogen-adjusted, and the ternary diagram of Koch and Dittmar.

use krevelen_core::chem::Atom;
use krevelen_core::descriptors::{Descriptor, default_regions};
use krevelen_report::{Anchor, Axis, Chart, Colour, Entry, Label, Mark, Panel, Stroke, Symbol, Text};

use super::colouring::{Colouring, label};
use super::options::FigureOptions;
use super::points::{self, Cloud};
use super::selection::Selection;
use crate::error::{Error, Result};

/// What counts as 100% of H/C, O/C and N/C (Koch and Dittmar 2006, figure 4).
const CORNERS: [(&str, f64); 3] = [("h_c", 2.2), ("o_c", 1.2), ("n_c", 0.5)];
/// The bands of H/C in figure 1 of Chen et al. 2023: where each ends, its name, and its place among the colours.
const BANDS: [(f64, &str, usize); 3] =
    [(1.5, "H/C < 1.5", 5), (2.0, "1.5 ≤ H/C < 2", 2), (f64::INFINITY, "H/C ≥ 2", 6)];
/// The height of a triangle whose sides are 1.
const APEX: f64 = 0.866_025_403_784_438_6;

pub(super) fn diagram(selections: &[Selection], options: &FigureOptions) -> Result<Chart> {
    let selections: Vec<Selection> = selections.iter().map(Selection::assigned).collect();
    let formulae = || {
        selections.iter().flat_map(|selection| selection.rows.iter().filter_map(|row| selection.data.formulae[*row]))
    };
    let has_guides = options.regions == Some(true) || options.thresholds == Some(true);
    let x = options.x.as_deref().unwrap_or(if has_guides { "o_c" } else { selections[0].usual_views().0 });
    let has_halogens = formulae().any(|formula| formula.count_where(Atom::is_halogen) > 0);
    let y = options.y.as_deref().unwrap_or(if has_halogens { "hx_c" } else { "h_c" });
    if has_guides && (x != "o_c" || !["h_c", "hx_c"].contains(&y)) {
        return Err(Error::Usage("--regions and --thresholds lie in the plane of o_c and h_c or hx_c".into()));
    }
    let (colour, several) = (Colouring::column_or_intensity(options, &selections), selections.len() > 1);
    let traditional = Descriptor::named(&format!("{colour}_traditional")).map_or(colour, |descriptor| descriptor.name);
    let has_four_panels = options.compare_halogens == Some(true) && traditional != colour;
    let mut clouds = Vec::new();
    for selection in &selections {
        if options.compare_halogens != Some(true) {
            clouds.push(Cloud::of(selection.clone(), [x, y, colour], several)?);
            continue;
        }
        // Chen et al. 2023, figure 1: the two diagrams, then the adjusted one by each form of the descriptor.
        let plain = if has_four_panels { "none" } else { colour };
        let mut panels = vec![("h_c", plain, "Traditional".into()), ("hx_c", plain, "Halogen-adjusted".into())];
        if has_four_panels {
            panels.extend([
                ("hx_c", traditional, label(traditional)),
                ("hx_c", colour, label(colour).then(" with halogens")),
            ]);
        }
        for (y, colour, title) in panels {
            let mut cloud = Cloud::of(selection.clone(), [x, y, colour], several)?;
            cloud.title = cloud.title.then(if several { ": " } else { "" }).join(&title);
            if has_four_panels && colour == plain {
                cloud.own_colours = selection.data.numbers("h_c")?.into_iter().map(band_colour).collect();
            }
            clouds.push(cloud);
        }
    }
    let mut chart = points::chart(clouds, options)?;
    chart.columns = if options.compare_halogens == Some(true) { 2 } else { 0 };
    if has_four_panels {
        let bands = BANDS.map(|(_, name, colour)| Entry(Symbol::Dot(Colour::category(colour)), name.into()));
        chart.legend.extend(bands);
    }
    if options.regions == Some(true) {
        chart.panels.iter_mut().for_each(outline_regions);
    }
    if options.thresholds == Some(true) {
        let mut carbons: Vec<i32> = formulae().map(|formula| formula.element_count(Atom::C)).collect();
        carbons.sort_unstable();
        let index = if ["ai", "aromaticity"].contains(&colour) { ("ai", 1.0) } else { ("ai_mod", 0.5) };
        draw_thresholds(&mut chart, index, carbons.get(carbons.len() / 2).map_or(20, |median| *median.max(&1)));
    }
    Ok(chart)
}

/// A formula keeps the colour of its H/C in the adjusted diagram, which so shows how far it has moved.
fn band_colour(h_c: Option<f64>) -> Colour {
    let band = h_c.and_then(|h_c| BANDS.iter().find(|band| h_c < band.0));
    band.map_or(Colour::FAINT, |band| Colour::category(band.2))
}

fn outline_regions(panel: &mut Panel) {
    for region in default_regions() {
        let ((left, right), (low, high)) = (region.o_c, region.h_c);
        let outline = vec![(left, low), (right, low), (right, high), (left, high), (left, low)];
        let name = region.name.replace("unsaturated hydrocarbon", "unsat. HC");
        panel.marks.extend([Mark::Span(outline.clone()), Mark::Line(outline, Stroke::new(Colour::GREY, 0.5, 0.0))]);
        // The lowest region is named at its foot, where few formulae lie.
        let top = if low < 0.5 { low + 0.17 } else { high };
        panel.marks.push(Mark::Caption([(left, low), (right, top)], name));
    }
}

/// For CHO, an index of t lies on H/C = 2 (1 − t) (1 − w O/C) + 2/C, where w is the weight of oxygen. The line
/// moves with the carbon number, so the legend says for which it is drawn.
fn draw_thresholds(chart: &mut Chart, (index, weight): (&str, f64), carbons: i32) {
    for (threshold, dash) in [(0.5, 4.0), (0.67, 1.0)] {
        let stroke = Stroke::new(Colour::INK, 0.8, dash);
        let line = [0.0, 1.0 / weight]
            .map(|o_c| (o_c, 2.0 * (1.0 - threshold) * (1.0 - weight * o_c) + 2.0 / f64::from(carbons)));
        chart.panels.iter_mut().for_each(|panel| panel.marks.push(Mark::Line(line.into(), stroke)));
        chart.legend.push(Entry(
            Symbol::Line(stroke),
            label(index).then(&format!(" = {threshold} at C")).low(&carbons.to_string()),
        ));
    }
}

/// The place of three shares that add up to 1: the first corner is at the top, then left and right.
fn in_triangle([top, _, right]: [f64; 3]) -> (f64, f64) {
    (right + top / 2.0, top * APEX)
}

pub(super) fn ternary(selections: &[Selection], options: &FigureOptions) -> Result<Chart> {
    let (colour, mut clouds) = (Colouring::column_or_intensity(options, selections), Vec::new());
    for selection in selections {
        let mut cloud = Cloud::of(selection.assigned(), ["o_c", "h_c", colour], selections.len() > 1)?;
        let ratios = CORNERS.iter().map(|corner| selection.data.numbers(corner.0)).collect::<Result<Vec<_>>>()?;
        let place = |row: usize| {
            let parts =
                [ratios[0][row]? / CORNERS[0].1, ratios[1][row]? / CORNERS[1].1, ratios[2][row]? / CORNERS[2].1];
            let sum: f64 = parts.iter().sum();
            (sum > 0.0).then(|| in_triangle(parts.map(|part| part / sum)))
        };
        (cloud.x.1, cloud.y.1) = (0..ratios[0].len()).map(|row| place(row).unzip()).unzip();
        clouds.push(Cloud { ordinary: [None; 2], ..cloud });
    }
    let mut chart = points::chart(clouds, options)?;
    for panel in &mut chart.panels {
        (panel.is_bare, panel.x, panel.y) =
            (true, Axis::default().between(-0.12, 1.12), Axis::default().between(-0.17, 0.97));
        panel.marks.splice(0..0, triangle());
    }
    Ok(chart)
}

/// The frame, a grid at every 20%, and the corners' names.
fn triangle() -> Vec<Mark> {
    let mut marks = Vec::new();
    for (corner, (name, full)) in CORNERS.into_iter().enumerate() {
        let place = |mut shares: [f64; 3]| {
            shares.rotate_right(corner);
            in_triangle(shares)
        };
        let (anchor, shift) =
            [(Anchor::Start, (4.0, 1.0)), (Anchor::End, (-4.0, 1.0)), (Anchor::Middle, (0.0, -8.0))][corner];
        for share in [0.0, 0.2, 0.4, 0.6, 0.8] {
            let (from, to) = (place([share, 1.0 - share, 0.0]), place([share, 0.0, 1.0 - share]));
            marks.push(Mark::Line(
                vec![from, to],
                if share == 0.0 { Stroke::new(Colour::INK, 0.6, 0.0) } else { Stroke::new(Colour::FAINT, 0.4, 0.0) },
            ));
            marks.extend(
                (share > 0.0).then(|| {
                    Mark::Note(Label { at: to, text: format!("{:.0}%", 100.0 * share).into() }, anchor, shift)
                }),
            );
        }
        let text: Text = label(name).then(&format!(" / {full}"));
        marks.push(Mark::Note(
            Label { at: place([1.0, 0.0, 0.0]), text },
            Anchor::Middle,
            (0.0, if corner == 0 { 9.0 } else { -12.0 }),
        ));
    }
    marks
}
