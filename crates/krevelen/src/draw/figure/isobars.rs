//! One nominal mass in van Krevelen space, with its negative quadrants (Perdue and Green 2015, figures 2 to 5).

use krevelen_core::chem::Atom;
use krevelen_report::{Axis, Chart, Colour, Dot, Entry, Label, Mark, Panel, Stroke, Symbol, Text};

use super::options::FigureOptions;
use super::points::radius;
use crate::error::Result;
use crate::settings::Settings;

/// The moieties that the paper names, with their O/C and H/C.
const MOIETIES: [(&str, (f64, f64)); 4] =
    [("CH4O-1", (-1.0, 4.0)), ("C4O-3", (-0.75, 0.0)), ("C2H-8O-1", (-0.5, -4.0)), ("CH-12", (0.0, -12.0))];
const MOIETY_LINE: Stroke = Stroke::new(Colour::INK, 0.8, 3.0);
/// The mixing lines through the first three moieties.
const MIXING_LINES: [Stroke; 3] =
    [Stroke::new(Colour::GREY, 0.4, 0.0), Stroke::new(Colour::MID, 0.4, 2.0), Stroke::new(Colour::BLUE, 0.4, 1.0)];
const PATH: Stroke = Stroke::new(Colour::INK, 1.4, 0.0);
/// The steps of the path in C, H and O: to take CH4O-1 away, and where that is not valid, to add C4O-3.
const STEPS: [[i32; 3]; 2] = [[-1, -4, 1], [4, 0, -3]];
/// More formulae than this are not labelled with their family scores.
const MOST_LABELLED: usize = 150;

struct Isobar {
    at: (f64, f64),
    score: Option<i64>,
    is_valid: bool,
    is_cho: bool,
    /// Its atoms of C, H and O.
    counts: [i32; 3],
}

/// A way along the mixing lines, through valid formulae, from the one richest in oxygen of the lowest family to the
/// hydrocarbon poorest in hydrogen. At 400 it leads from C13H20O14 to C33H4, as in the paper's figure 4.
fn path(isobars: &[Isobar]) -> Vec<&Isobar> {
    let valid = || isobars.iter().filter(|isobar| isobar.is_valid && isobar.is_cho);
    let next = |from: &&Isobar| {
        let counts = |step: &[i32; 3]| [0, 1, 2].map(|atom| from.counts[atom] + step[atom]);
        STEPS.iter().find_map(|step| valid().find(|isobar| isobar.counts == counts(step)))
    };
    std::iter::successors(valid().min_by_key(|isobar| (isobar.score, -isobar.counts[2])), next).collect()
}

/// The lines from a moiety through the valid CHO formulae, each to its farthest one.
fn mixing_lines(isobars: &[Isobar], from: (f64, f64), stroke: Stroke) -> Vec<Mark> {
    let mut ends = std::collections::BTreeMap::new();
    for isobar in isobars.iter().filter(|isobar| isobar.is_valid && isobar.is_cho) {
        let slope = ((isobar.at.1 - from.1) / (isobar.at.0 - from.0) * 1e4).round() as i64;
        let end = ends.entry(slope).or_insert(isobar.at);
        *end = if isobar.at.0 > end.0 { isobar.at } else { *end };
    }
    ends.into_values().map(|end| Mark::Line(vec![from, end], stroke)).collect()
}

pub(super) fn chart(nominal_mass: u32, options: &FigureOptions, settings: &Settings) -> Result<Chart> {
    let table = crate::lookup::isobars(nominal_mass..=nominal_mass, true, settings)?;
    let number = |name: &str, row: usize| table.column(name)?.number(row);
    let text = |name: &str, row: usize| table.column(name).map_or("", |column| column.text(row));
    let isobar = |row: usize| {
        let is_cho = text("class", row).trim_end_matches(|last: char| last.is_ascii_digit()) == "O"
            || text("class", row) == "HC";
        let score = number("family_score", row).map(|score| score as i64);
        Some(Isobar {
            at: (number("o_c", row)?, number("h_c", row)?),
            score,
            is_valid: text("valid", row) == "true",
            is_cho,
            counts: {
                let formula: krevelen_core::chem::Formula = text("formula", row).parse().ok()?;
                [Atom::C, Atom::H, Atom::O].map(|atom| formula.count(atom))
            },
        })
    };
    let isobars: Vec<Isobar> = (0..table.rows()).filter_map(isobar).collect();
    let valid = || isobars.iter().filter(|isobar| isobar.is_valid);
    let scores: std::collections::BTreeSet<i64> = valid().filter_map(|isobar| isobar.score).collect();
    let colour = |isobar: &Isobar| {
        scores.iter().position(|score| Some(*score) == isobar.score).map_or(Colour::FAINT, Colour::category)
    };
    let signed = |score: i64| Text::from(score.to_string().replace('-', "−"));

    let panel = |title: &str, (left, right): (f64, f64), (low, high): (f64, f64), radius: f64| {
        let guide = Stroke::new(Colour::INK, 0.3, 0.0);
        let mut marks = vec![
            Mark::Line(vec![(0.0, -50.0), (0.0, 50.0)], guide),
            Mark::Line(vec![(-50.0, 0.0), (50.0, 0.0)], guide),
        ];
        marks.extend(
            MOIETIES.iter().zip(MIXING_LINES).flat_map(|(moiety, stroke)| mixing_lines(&isobars, moiety.1, stroke)),
        );
        marks.push(Mark::Line([-3.0, 2.0].map(|o_c| (o_c, -12.0 - 16.0 * o_c)).into(), MOIETY_LINE));
        let invalid = isobars
            .iter()
            .filter(|isobar| !isobar.is_valid)
            .map(|isobar| Dot { is_hollow: true, ..Dot::new(isobar.at, Colour::GREY, 0.85 * radius) });
        marks.push(Mark::Dots(
            invalid.chain(valid().map(|isobar| Dot::new(isobar.at, colour(isobar), radius))).collect(),
        ));
        marks.push(Mark::Dots(MOIETIES.iter().map(|moiety| Dot::new(moiety.1, Colour::INK, 2.4)).collect()));
        marks.push(Mark::Labels(
            MOIETIES.iter().map(|(name, at)| Label { at: *at, text: Text::formula(name) }).collect(),
        ));
        let message = valid().next().is_none().then(|| format!("No valid formula weighs {nominal_mass}."));
        Panel {
            title: title.into(),
            x: Axis::new("O/C").between(left, right),
            y: Axis::new("H/C").between(low, high),
            marks,
            message,
            is_bare: false,
        }
    };
    let size = radius(6 * valid().count());
    let (right, top) = valid().fold((1.5, 2.7), |(right, top): (f64, f64), isobar| {
        (right.max(1.04 * isobar.at.0), top.max(1.04 * isobar.at.1))
    });
    let mut close = panel(&format!("Nominal mass {nominal_mass}"), (-0.04 * right, right), (-0.045 * top, top), size);
    let path = path(&isobars);
    let first_dots = close.marks.iter().position(|mark| matches!(mark, Mark::Dots(_))).unwrap_or(0);
    close.marks.insert(first_dots, Mark::Line(path.iter().map(|isobar| isobar.at).collect(), PATH));
    let labels = valid().filter_map(|isobar| Some(Label { at: isobar.at, text: signed(isobar.score?) }));
    close.marks.extend((valid().count() <= MOST_LABELLED).then(|| Mark::Labels(labels.collect())));
    let is_framed = options.x_range.or(options.y_range).is_some();
    let whole =
        (!is_framed).then(|| panel("With the negative quadrants", (-1.3, right), (-13.0, top.max(5.5)), 0.55 * size));

    let families = scores
        .iter()
        .take(Colour::DISTINCT)
        .enumerate()
        .map(|(at, score)| Entry(Symbol::Dot(Colour::category(at)), signed(*score)));
    let others = [
        Entry(Symbol::Ring(Colour::GREY), "invalid".into()),
        Entry(Symbol::Line(MOIETY_LINE), "H/C = −12 − 16 O/C".into()),
    ];
    let mixing = MOIETIES
        .iter()
        .zip(MIXING_LINES)
        .map(|((name, _), stroke)| Entry(Symbol::Line(stroke), Text::from("mixing with ").join(&Text::formula(name))));
    let named = |isobar: &Isobar| {
        let [c, h, o] = isobar.counts.map(|count| count as i16);
        Text::formula(&krevelen_core::chem::Formula::cho(c, h, o).to_string())
    };
    let way = match path[..] {
        [first, .., last] => Some(Entry(Symbol::Line(PATH), named(first).then(" to ").join(&named(last)))),
        _ => None,
    };
    let unplaced = table.rows() - isobars.len();
    Ok(Chart {
        notes: (unplaced > 0)
            .then(|| format!("{unplaced} formulae have no carbon, and are not drawn"))
            .into_iter()
            .collect(),
        panels: whole.into_iter().chain([close]).collect(),
        legend: families.chain(others).chain(mixing).chain(way).collect(),
        legend_title: "Family score".into(),
        size_mm: (if is_framed { 150.0 } else { 190.0 }, 90.0),
        ..Chart::default()
    })
}
