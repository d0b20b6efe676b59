//! The report of one spectrum.

use krevelen_core::assign::{Call, PeakResult, Status};
use krevelen_core::calibrate::Verdict;
use krevelen_core::descriptors::Descriptor;
use krevelen_io::{Column, Table};
use krevelen_report::{Card, Page, Script, Tone};
use rayon::prelude::*;
use serde::Serialize;
use serde_json::value::{RawValue, to_raw_value};

use super::{Common, cells, listed, methods, named};
use crate::draw::figure::kendrick::DefectRange;
use crate::draw::figure::selection::usual_views;
use crate::results::analysis::Analysis;
use crate::results::summary::Summary;
use crate::results::tables::peaks::peak_rows;
use crate::words::grouped;

/// The columns of the peak table that the page holds, and saves with a selection.
const COLUMNS: &str = "mz intensity sn mz_calibrated status reason formula ion isotopologue parent_mz error_ppm probability \
    q_value candidates intensity_corrected intensity_summed mz_kendrick mz_kmd mz_remainder C class h_c hx_c o_c n_c s_c dbe \
    ai_mod nosc aromaticity_mod compound_class element_group contaminant suspect time";
/// The rivals of a peak that are shown; fewer in a large spectrum, whose page would be slow to open.
const RIVALS: usize = 3;
const LARGE: usize = 40_000;
/// No browser opens a page of millions of peaks.
const MOST_SHOWN: usize = 300_000;

#[derive(Serialize)]
struct Data<'a> {
    #[serde(flatten)]
    common: Common,
    /// The Kendrick base, and the ratio and the grouping that are shown at first.
    base: String,
    ratio: &'a str,
    grouping: &'a str,
    excludes_contaminants: bool,
    /// The length of a segment in minutes, if the scans of a run were cut into any.
    segment: Option<f64>,
    /// Whether its peaks were picked from a transient, whose profile the app can draw.
    has_profile: bool,
    defect_range: DefectRange,
    peaks: Vec<Box<RawValue>>,
    rivals: Vec<Box<RawValue>>,
}

impl Analysis {
    /// The report: one HTML page that needs no server and no network.
    pub fn to_html(&self) -> String {
        let (summary, names) = (&self.summary, || COLUMNS.split_whitespace());
        let descriptors: Vec<&Descriptor> = names().flat_map(Descriptor::named).collect();
        let shown = self.rows_shown();
        let (table, rivals) =
            rayon::join(|| peak_rows(self, shown.iter().copied(), &descriptors), || self.rivals(&shown));
        let columns: Vec<&Column> = names().filter_map(|name| table.column(name)).collect();
        let json = |column: &Column| to_raw_value(&cells(column)).unwrap_or_default();
        let counted = self.flagged.counted(&self.assignment.members());
        let (ratio, grouping) = usual_views(counted.iter().map(|member| (member.formula, member.intensity)));
        let signals = self.peaks().iter().filter(|peak| !matches!(peak.status, Status::Noise | Status::Artefact));
        let kendrick = self.conventions.kendrick;
        let on_kendrick_scale =
            |peak: &PeakResult| (kendrick.mass(peak.mz_calibrated), kendrick.defect(peak.mz_calibrated));
        let data = Data {
            common: Common::new(&self.name, summary.composition.halogens.is_some()),
            base: self.conventions.kendrick.base().to_string(),
            ratio,
            grouping,
            excludes_contaminants: self.flagged.are_excluded,
            segment: summary
                .settings
                .segment
                .filter(|_| self.spectrum.segments.iter().any(|segment| segment.scans > 0)),
            has_profile: summary.transient.is_some(),
            defect_range: DefectRange::around(&signals.map(on_kendrick_scale).collect::<Vec<_>>()),
            peaks: columns.into_par_iter().map(json).collect(),
            rivals: rivals.columns.par_iter().map(json).collect(),
        };
        let ((methods, references), input) = (methods(summary, true), &summary.input);
        let read_as = input.read_as.as_ref().map_or(String::new(), |how| format!(" ({how})"));
        let of_part = (shown.len() < self.peaks().len()).then(|| {
            let shown = grouped(shown.len());
            format!(
                "this page shows {shown} peaks, those with a formula and then the tallest; the peak table holds all"
            )
        });
        let page = Page {
            // The name has lost what a file's cannot hold.
            title: input
                .sample
                .as_ref()
                .map_or(self.name.clone(), |sample| format!("{}.{sample}", krevelen_io::stem(input.name.as_ref()))),
            subtitle: format!(
                "{} peaks from {}{read_as}. krevelen {}.",
                grouped(summary.counts.peaks),
                input.name,
                summary.version
            ),
            cards: [trust(summary), explained(summary)].into_iter().chain(made_of(summary, grouping)).collect(),
            warnings: summary.warnings.iter().cloned().chain(of_part).collect(),
            script: Script::Spectrum,
            data: serde_json::to_string(&data).unwrap_or_default(),
            sections: named::sections(summary),
            settings: listed(&summary.settings)
                .into_iter()
                .chain(input.checksum.clone().map(|sum| ("checksum".into(), sum)))
                .collect(),
            methods,
            references,
        };
        page.to_html()
    }

    /// The rows that the page holds, by rising m/z.
    fn rows_shown(&self) -> Vec<usize> {
        let mut rows: Vec<usize> = (0..self.peaks().len()).collect();
        if rows.len() > MOST_SHOWN {
            let (is_bare, height) =
                (|row: usize| self.peaks()[row].call.is_none(), |row: usize| self.spectrum.peaks()[row].intensity);
            rows.select_nth_unstable_by(MOST_SHOWN, |a, b| {
                is_bare(*a).cmp(&is_bare(*b)).then(height(*b).total_cmp(&height(*a)))
            });
            rows.truncate(MOST_SHOWN);
            rows.sort_unstable();
        }
        rows
    }

    /// The rivals of the shown rows, each with its peak's place among those.
    fn rivals(&self, shown: &[usize]) -> Table {
        let most = if shown.len() > LARGE { 1 } else { RIVALS };
        let of_place = |at: usize| self.assignment.losers(shown[at], most).into_iter().map(move |call| (at, call));
        let rivals: Vec<(usize, Call)> = (0..shown.len()).into_par_iter().flat_map_iter(of_place).collect();
        let error = |(at, call): &(usize, Call)| Some((self.peaks()[shown[*at]].mz_calibrated / call.mz - 1.0) * 1e6);
        Table::from_iter([
            Column::integers("row", rivals.iter().map(|rival| Some(rival.0 as f64))),
            Column::texts("formula", rivals.iter().map(|rival| Some(rival.1.formula.to_string()))),
            Column::texts("ion", rivals.iter().map(|rival| Some(self.ions()[rival.1.ion].name().to_string()))),
            Column::rounded("error_ppm", 2, rivals.iter().map(error)),
            Column::rounded("probability", 5, rivals.iter().map(|rival| rival.1.probability)),
        ])
    }
}

/// Whether the run can be trusted, in a word or two.
pub(crate) fn trust(summary: &Summary) -> Card {
    let calibration = &summary.calibration;
    let (answer, tone) = match summary.error_rate {
        _ if calibration.withholds() || summary.counts.assigned == 0 => ("No", Tone::Bad),
        Some(rate)
            if rate.agree && calibration.verdict == Verdict::Good && summary.intensity_explained_percent >= 50.0 =>
        {
            (if summary.warnings.is_empty() { "Yes" } else { "Yes, but see below" }, Tone::Good)
        }
        _ => ("With care", Tone::Doubtful),
    };
    let error = summary.error_in_words().map_or(String::new(), |error| format!(", with a {error}"));
    let rate = match summary.error_rate {
        Some(rate) => format!(
            "An expected {:.2}% of the assigned ions have a wrong formula; decoys give {:.2}%.",
            100.0 * rate.model,
            100.0 * rate.decoys
        ),
        None if summary.counts.assigned == 0 => "No formulae were assigned.".into(),
        None => "This method has no error rate.".into(),
    };
    let groups =
        summary.doubtful_groups().map(|groups| format!(" The rate is highest in {groups}.")).unwrap_or_default();
    Card {
        heading: "Can this run be trusted?",
        answer: answer.into(),
        detail: format!("Calibration {}{error}. {rate}{groups}", calibration.verdict),
        tone,
    }
}

fn explained(summary: &Summary) -> Card {
    let counts = summary.counts;
    let [assigned, isotopologues, artefacts, noise, unassigned] =
        [counts.assigned, counts.isotopologue, counts.artefact, counts.noise, counts.unassigned].map(grouped);
    let formulae = grouped(counts.distinct_formulae);
    Card {
        heading: "How much is explained?",
        answer: format!("{:.1}%", summary.intensity_explained_percent),
        detail: format!(
            "Of the intensity. {assigned} ions of {formulae} distinct formulae, {isotopologues} isotopologues, {artefacts} artefacts, {noise} noise and {unassigned} unassigned peaks."
        ),
        tone: Tone::Plain,
    }
}

fn made_of(summary: &Summary, grouping: &str) -> Vec<Card> {
    let composition = &summary.composition;
    let groups =
        composition.shares.get(grouping).into_iter().flatten().map(|(name, share)| (name, share.intensity_percent));
    let mut shares: Vec<(&String, f64)> = if grouping == "class" {
        composition.classes.iter().map(|(name, share)| (name, *share)).collect()
    } else {
        groups.collect()
    };
    shares.sort_by(|a, b| b.1.total_cmp(&a.1));
    let shares: Vec<String> = shares
        .iter()
        .take(6)
        .filter(|share| share.1 >= 0.05)
        .map(|(name, percent)| format!("{percent:.1}% {name}"))
        .collect();
    let Some((largest, others)) = shares.split_first() else { return Vec::new() };
    let mean = |name: &str| composition.means.intensity_weighted.get(name).copied().unwrap_or(0.0);
    let detail =
        if others.is_empty() { "By intensity.".into() } else { format!("By intensity; then {}.", others.join(", ")) };
    vec![
        Card { heading: "What is it made of?", answer: largest.clone(), detail, tone: Tone::Plain },
        Card {
            heading: "What is typical?",
            answer: format!("H/C {:.2}, O/C {:.2}", mean("h_c"), mean("o_c")),
            detail: format!(
                "Means by intensity, with each formula's ions added; m/z {:.0}, DBE {:.1}, AImod {:.2}, NOSC {:.2}.",
                mean("mz"),
                mean("dbe"),
                mean("ai_mod"),
                mean("nosc")
            ),
            tone: Tone::Plain,
        },
    ]
}
