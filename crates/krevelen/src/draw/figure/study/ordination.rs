//! The samples on two axes of an ordination, named, and joined where they are a pair.

use krevelen_report::{Chart, Colour, Entry, Label, Mark, Stroke, Symbol};

use super::labels::{number, pair_rows, short_name};
use crate::draw::figure::foreign::word;
use crate::draw::figure::kinds::FigureKind;
use crate::draw::figure::options::FigureOptions;
use crate::draw::figure::points;
use crate::draw::figure::selection::Selection;
use crate::error::Result;
use crate::study::folder::Study;
use crate::study::summary::StudySummary;

/// More samples than this are not named.
const MOST_NAMED: usize = 40;
const PAIR_LINE: Stroke = Stroke::new(Colour::FAINT, 0.7, 0.0);

/// The first two axes of one ordination.
#[derive(serde::Serialize)]
pub(crate) struct Axes {
    name: &'static str,
    /// Their columns in `samples.csv`.
    columns: [&'static str; 2],
    labels: [String; 2],
    doubt: Option<&'static str>,
}

impl Axes {
    /// Those of `ordination`, `pca` or `nmds`.
    pub fn of(kind: FigureKind, summary: &StudySummary) -> Self {
        let labels = |name: &str, shares: &[f64]| {
            let share =
                |axis: usize| shares.get(axis).map_or(String::new(), |share| format!(" ({:.1}%)", 100.0 * share));
            [0, 1].map(|axis| format!("{name} {}{}", axis + 1, share(axis)))
        };
        match kind {
            FigureKind::Pca => Self {
                name: "PCA",
                columns: ["pca_1", "pca_2"],
                labels: labels("PC", &summary.pca_shares),
                doubt: None,
            },
            FigureKind::Nmds => {
                let mut labels = labels("NMDS", &[]);
                labels[0].extend(summary.nmds_stress.map(|stress| format!(" (stress {stress:.3})")));
                Self { name: "NMDS", columns: ["nmds_1", "nmds_2"], labels, doubt: summary.doubt_of_stress() }
            }
            _ => {
                let labels = labels("PCo", &summary.ordination_shares);
                Self { name: "PCoA", columns: ["pcoa_1", "pcoa_2"], labels, doubt: None }
            }
        }
    }
}

impl Study {
    pub(in crate::draw::figure) fn ordination(&self, kind: FigureKind, options: &FigureOptions) -> Result<Chart> {
        let (summary, texts, mut options) = (self.summary(), self.text_table("samples", |_| true)?, options.clone());
        if kind != FigureKind::Ordination {
            self.needs("loadings", "with this version, on samples that differ")?;
        }
        let (axes, samples) = (Axes::of(kind, summary), crate::study::folder::with_numbers(texts.clone(), &[]));
        let data = self.sample_dataset(&texts, &mut options)?;
        let [x, y] = [(&mut options.x, 0), (&mut options.y, 1)]
            .map(|(asked, axis)| asked.get_or_insert(axes.columns[axis].into()).clone());

        let selection = Selection::new(&data, &options, None)?;
        let mut chart = points::scatter(std::slice::from_ref(&selection), &options)?;
        let place = |row: &usize| {
            number(&samples, &x, *row).zip(number(&samples, &y, *row)).filter(|_| selection.rows.contains(row))
        };

        let panel = &mut chart.panels[0];
        for ((axis, column), own) in [(&mut panel.x, &x), (&mut panel.y, &y)].into_iter().zip(0..) {
            if column == axes.columns[own] {
                axis.label = axes.labels[own].as_str().into();
            }
        }
        // Distances on the page stand for distances between samples.
        panel.y.has_unit_across = [&x, &y] == axes.columns;
        if panel.message.is_some() && options.filter.is_none() {
            panel.message = Some("There are too few samples.".into());
        }
        let lines: Vec<Mark> = pair_rows(&texts, summary)
            .iter()
            .flat_map(|rows| spokes(rows.iter().filter_map(place).collect()))
            .collect();
        chart.legend.extend((!lines.is_empty()).then(|| Entry(Symbol::Line(PAIR_LINE), "a pair".into())));
        panel.marks.splice(0..0, lines);
        chart.notes.extend(axes.doubt.map(Into::into));
        let labels = match options.labels.as_deref().unwrap_or("sample") {
            "none" => return Ok(chart),
            column => data.column(column).map_err(|error| error.about("--labels"))?,
        };
        let name =
            |row: &usize| Some(Label { at: place(row)?, text: short_name(summary, &word(&labels, *row)).into() });
        let names: Vec<Label> = selection.rows.iter().filter_map(name).collect();
        if names.len() <= MOST_NAMED || options.labels.is_some() {
            chart.panels[0].marks.push(Mark::Names(names));
        } else {
            chart.notes.push(format!("the samples are not named, since there are more than {MOST_NAMED}"));
        }
        Ok(chart)
    }
}

/// A line from each of a pair's samples to their middle.
fn spokes(points: Vec<(f64, f64)>) -> Vec<Mark> {
    let count = points.len() as f64;
    let middle = points.iter().fold((0.0, 0.0), |sum, point| (sum.0 + point.0 / count, sum.1 + point.1 / count));
    points.iter().filter(|_| count > 1.0).map(|point| Mark::Line(vec![*point, middle], PAIR_LINE)).collect()
}
