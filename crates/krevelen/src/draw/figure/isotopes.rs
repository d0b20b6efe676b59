//! The measured height of each heavy isotope's line against the expected one.

use std::collections::{BTreeMap, HashMap};

use krevelen_core::assign::single_lines;
use krevelen_core::chem::{Atom, Ion, Isotopologue};
use krevelen_report::{Axis, Chart, Colour, Dot, Entry, Mark, Panel, Stroke, Symbol, Text};

use super::points::radius;
use super::selection::Selection;
use crate::error::{Error, Result};
use crate::words::grouped;

const MOST_ISOTOPES: usize = 6;
const EQUAL: Stroke = Stroke::new(Colour::GREY, 0.6, 3.0);

/// For each isotope, the expected and the measured percentage of the monoisotopic height. A missing line measures 0.
fn ratios(selection: &Selection) -> Result<BTreeMap<Atom, Vec<(f64, f64)>>> {
    let data = selection.data;
    if !data.has("isotopes_seen") {
        let name = &data.name;
        return Err(Error::Input(format!(
            "{name}: isotopes is drawn from a peak table of this version; give --reassign"
        )));
    }
    let (mz, parents, heights) = (data.numbers("mz")?, data.numbers("parent_mz")?, data.weights(&[]));
    let times = data.numbers("time").unwrap_or(vec![None; mz.len()]);
    let key = |mz: Option<f64>, row: usize, label: &str| {
        (mz.map(f64::to_bits), times[row].map(f64::to_bits), label.to_string())
    };
    let lines = (0..mz.len()).filter(|row| parents[*row].is_some());
    let lines: HashMap<_, f64> =
        lines.map(|row| (key(parents[row], row, data.text("isotopologue", row)), heights[row])).collect();
    let (own, mut ratios) = (data.weights(&["intensity_corrected"]), BTreeMap::<Atom, Vec<(f64, f64)>>::new());
    for row in selection.assigned().rows {
        let ion = data.text("ion", row).parse::<Ion>().ok();
        let Some(atoms) = ion.zip(data.formulae[row]).and_then(|(ion, formula)| ion.composition(&formula)) else {
            continue;
        };
        for (isotope, line) in single_lines(&atoms) {
            let is_missing = data.text("isotopes_missing", row).split(' ').any(|name| name == isotope.isotope_name());
            let height = lines.get(&key(mz[row], row, &Isotopologue::label(&line.isotopes))).copied();
            if let Some(height) = height.or(is_missing.then_some(0.0)) {
                ratios.entry(isotope).or_default().push((100.0 * line.ratio, 100.0 * height / own[row]));
            }
        }
    }
    Ok(ratios)
}

fn panel(name: Text, points: &[(f64, f64)]) -> Panel {
    let (seen, missing): (Vec<_>, Vec<_>) = points.iter().copied().partition(|point| point.1 > 0.0);
    let (radius, largest) = (radius(6 * points.len()), points.iter().map(|point| point.0).fold(0.0, f64::max));
    let dots = seen.iter().map(|at| Dot::new(*at, Colour::BLUE, radius));
    let rings = missing.iter().map(|at| Dot { is_hollow: true, ..Dot::new(*at, Colour::RED, radius.max(1.3)) });
    Panel {
        title: name.then(&format!(": {} seen, {} missing", grouped(seen.len()), grouped(missing.len()))),
        x: Axis::new("Expected (%)").zeroed(),
        y: Axis::new("Measured (%)").zeroed(),
        marks: vec![
            Mark::Span(vec![(1.1 * largest, 1.1 * largest)]),
            Mark::Dots(dots.chain(rings).collect()),
            Mark::Line(vec![(0.0, 0.0), (1e4, 1e4)], EQUAL),
        ],
        ..Panel::default()
    }
}

/// A panel for each input and each of its commonest isotopes.
pub(super) fn chart(selections: &[Selection]) -> Result<Chart> {
    let mut panels = Vec::new();
    for selection in selections {
        let mut ratios: Vec<_> = ratios(selection)?.into_iter().collect();
        ratios.sort_by_key(|own| std::cmp::Reverse(own.1.len()));
        let prefix = if selections.len() > 1 { format!("{}, ", selection.data.name) } else { String::new() };
        for (isotope, points) in ratios.iter().take(MOST_ISOTOPES) {
            panels.push(panel(
                Text::from(&prefix).high(&isotope.mass_number().to_string()).then(isotope.symbol()),
                points,
            ));
        }
    }
    if panels.is_empty() {
        panels
            .push(Panel { message: Some("No formula with an isotope's line is selected.".into()), ..Panel::default() });
    }
    let legend = vec![
        Entry(Symbol::Dot(Colour::BLUE), "seen".into()),
        Entry(Symbol::Ring(Colour::RED), "missing".into()),
        Entry(Symbol::Line(EQUAL), "as expected".into()),
    ];
    Ok(Chart { panels, legend, ..Chart::default() })
}
