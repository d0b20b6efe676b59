//! `study.html`

use krevelen_report::{Card, Page, Script, Section, Tone};
use serde::Serialize;

use super::matrix::Matrix;
use super::{StudySummary, figures};
use crate::report::{Cells, Common, cells, grouped, listed, methods};
use crate::tables::formulae::descriptor_columns;
use crate::{Column, Result, Settings, Table};

/// The groups whose means the page holds.
const MOST_GROUPS: usize = 24;
/// Each shown column of the samples, with its heading and decimals.
const SHOWN: [(&str, &str, Option<u8>); 11] = [
    ("role", "Role", None),
    ("flags", "Flags", None),
    ("calibration", "Calibration", None),
    ("peaks", "Peaks", Some(0)),
    ("formulae", "Ions", Some(0)),
    ("distinct_formulae", "Formulae", Some(0)),
    ("filled", "Filled", Some(0)),
    ("intensity_explained_percent", "Explained (%)", Some(1)),
    ("median_error_ppm", "Error (ppm)", Some(3)),
    ("replicate_distance", "To replicates", Some(3)),
    ("ai_mod", "AImod", Some(3)),
];

#[derive(Serialize)]
struct Data<'a> {
    #[serde(flatten)]
    common: Common,
    samples: Vec<(&'a str, Cells<'a>)>,
    shown: Vec<serde_json::Value>,
    colour_by: &'a str,
    axes: [String; 2],
    formulae: Vec<(&'a str, Cells<'a>)>,
    groups: Vec<(&'a str, Cells<'a>)>,
}

/// The page, from the tables of samples, classes and clusters, and each group's means.
pub(super) fn html(
    matrix: &Matrix,
    summary: &StudySummary,
    [samples, classes, clusters]: [&Table; 3],
    means: &[Vec<f64>],
    settings: &Settings,
) -> Result<String> {
    let formulae = matrix.formulae(&matrix.kept);
    let ratios: Vec<_> =
        settings.descriptors()?.into_iter().filter(|descriptor| ["o_c", "hx_c"].contains(&descriptor.name)).collect();
    let described =
        [matrix.key_columns(&matrix.kept), descriptor_columns(&formulae, &ratios, &settings.conventions()?)].concat();
    let mean =
        |(group, means): (&(String, _), &Vec<f64>)| Column::significant(&group.0, means.iter().map(|mean| Some(*mean)));
    let groups: Vec<Column> = matrix.groups.iter().zip(means).take(MOST_GROUPS).map(mean).collect();
    let by = figures::group_columns(samples, summary);
    // A numeric column of the user's is coloured as numbers, unless it names the samples or their groups.
    let typed = |column: &Column| {
        if column.name == "sample" || by.contains(&column.name.as_str()) {
            column.clone()
        } else {
            column.clone().inferred()
        }
    };
    let columns: Vec<Column> = samples.columns.iter().map(typed).collect();
    let first = ["sample"]
        .into_iter()
        .chain(by.iter().copied())
        .map(|name| (name, if name == "sample" { "Sample" } else { name }, None));
    let shown = first.chain(SHOWN).filter(|one| samples.column(one.0).is_some());
    let halogens = matrix.members.iter().find(|member| member.gathered.summary.composition.halogens.is_some());
    let data = Data {
        common: Common::new("study", halogens.is_some()),
        samples: columns.iter().map(cells).collect(),
        shown: shown
            .map(|(name, heading, decimals)| {
                decimals
                    .map_or(serde_json::json!([name, heading]), |decimals| serde_json::json!([name, heading, decimals]))
            })
            .collect(),
        colour_by: by.first().copied().unwrap_or("sample"),
        axes: figures::axis_names(summary),
        formulae: described.iter().map(cells).collect(),
        groups: groups.iter().map(cells).collect(),
    };
    let typical = halogens.unwrap_or(&matrix.members[matrix.compared.first().copied().unwrap_or(0)]);
    let (mut text, references) = methods(&typical.gathered.summary, false);
    text += &own_methods(matrix, summary);
    let chart = |heading: &str, chart| Section { heading: heading.into(), chart: Some(chart), ..Section::default() };
    let usual = crate::figure::usual_views(formulae.iter().flatten().map(|formula| (*formula, 1.0)))
        .1
        .replace("element_group", "compound_class");
    let charts = [
        chart("Quality", figures::quality(samples)),
        chart("Composition", figures::classes(classes, &usual, false)),
        chart("Clusters", figures::dendrogram(clusters, summary)),
    ];
    let page = Page {
        title: "Study".into(),
        subtitle: format!("{} samples and blanks. krevelen {}.", grouped(summary.samples.len()), summary.version),
        cards: cards(summary),
        warnings: summary
            .failures
            .iter()
            .map(|failure| failure.cause.clone())
            .chain(summary.warnings.iter().cloned())
            .collect(),
        script: Script::Study,
        data: serde_json::to_string(&data).unwrap_or_default(),
        sections: comparisons(summary).into_iter().chain(charts).collect(),
        settings: [listed(&summary.study), listed(&typical.gathered.summary.settings)].concat(),
        methods: text,
        references,
    };
    Ok(page.to_html())
}

fn cards(summary: &StudySummary) -> Vec<Card> {
    let (samples, steps) = (|| summary.samples.iter().filter(|sample| !sample.is_blank), summary.formulae);
    let (count, flagged, failed) =
        (samples().count(), samples().filter(|sample| !sample.flags.is_empty()).count(), summary.failures.len());
    let mut cards = vec![
        Card {
            heading: "Are the samples sound?",
            answer: format!("{} of {}", grouped(count - flagged), grouped(count + failed)),
            detail: format!("Flagged: {flagged}. Not read: {failed}. Blanks: {}.", summary.samples.len() - count),
            tone: if flagged == count {
                Tone::Bad
            } else if flagged + failed > 0 {
                Tone::Doubtful
            } else {
                Tone::Good
            },
        },
        Card {
            heading: "How many formulae are compared?",
            answer: grouped(steps.distinct_formulae),
            detail: format!("Distinct formulae, {}. {}", summary.ions_in_words(), summary.steps_in_words()),
            tone: Tone::Plain,
        },
    ];
    cards.extend(summary.error_rate.map(|rate| Card {
        heading: "How many are wrong?",
        answer: format!("An expected {:.2}%", 100.0 * rate),
        detail: format!(
            "Of the ions in the study's list. Gaps filled where a peak was measured: {}.",
            grouped(steps.gaps_filled)
        ),
        tone: Tone::Plain,
    }));
    cards.extend(summary.permanova.as_ref().map(|test| Card {
        heading: "Do the groups differ?",
        answer: test.p_value.map_or("Cannot be tested".into(), |p| format!("p = {p}")),
        detail: summary.permanova_in_words().unwrap_or_default(),
        tone: Tone::Plain,
    }));
    cards
}

impl StudySummary {
    /// How the kept formulae were seen, and what is compared.
    pub(crate) fn ions_in_words(&self) -> String {
        let fate = if self.sums_ions() { "added to one row a formula" } else { "compared one by one" };
        format!("seen as {} ions, which are {fate}", grouped(self.formulae.kept))
    }

    /// What the comparisons of groups count.
    pub(crate) fn rows_in_words(&self) -> &'static str {
        if self.sums_ions() { "formulae" } else { "ions" }
    }

    fn sums_ions(&self) -> bool {
        self.study.sum_ions == Some(true)
    }

    pub(crate) fn steps_in_words(&self) -> String {
        let steps = self.formulae;
        let [all, rivals, rate, blanks, presence] = [
            steps.proposed,
            steps.removed_by_rivals,
            steps.removed_by_error_rate,
            steps.removed_by_blanks,
            steps.removed_by_presence,
        ]
        .map(grouped);
        format!(
            "Of {all} ions proposed, {rivals} were dropped because other samples gave the same peak a better formula, {rate} to hold the error rate, {blanks} for being in the blanks and {presence} for being in too few samples."
        )
    }

    pub(crate) fn permanova_in_words(&self) -> Option<String> {
        let test = self.permanova.as_ref()?;
        let share = test
            .r_squared
            .map_or(String::new(), |share| format!("The groups explain {:.0}% of the variation. ", 100.0 * share));
        Some(match test.p_value {
            Some(p) => {
                format!("{share}PERMANOVA gives p = {p:.3}; these samples allow no less than {:.3}.", test.smallest_p)
            }
            None => format!("{share}PERMANOVA gives no p-value: {}.", test.missing.as_deref().unwrap_or_default()),
        })
    }
}

fn comparisons(summary: &StudySummary) -> Option<Section> {
    let header =
        ["Group", "Reference", "Shared", "Only group", "Only reference", "Tested", "Higher", "Lower"].map(String::from);
    let row = |one: &super::Comparison| {
        let counts = [one.shared, one.only_group, one.only_reference, one.tested, one.higher, one.lower].map(grouped);
        [one.group.clone(), one.reference.clone()].into_iter().chain(counts).collect()
    };
    (!summary.comparisons.is_empty()).then(|| Section {
        heading: "Formulae by group".into(),
        paragraphs: vec![format!(
            "The counts are of {}. Higher and lower count those with an adjusted p of 0.05 or less.",
            summary.rows_in_words()
        )],
        rows: [header.into()].into_iter().chain(summary.comparisons.iter().map(row)).collect(),
        chart: None,
    })
}

fn own_methods(matrix: &Matrix, summary: &StudySummary) -> String {
    let (options, filters) = (&matrix.options, matrix.options.filters);
    let sentences = [
        (true, "Samples were aligned by formula and ion.".to_string()),
        (
            matrix.fdr.is_some(),
            "The same error rate was applied to the joint list, and gaps were filled only where a peak was measured."
                .into(),
        ),
        (options.sum_ions, "The intensities of each formula's ions were then added.".into()),
        (
            matrix.measured.iter().any(|sample| sample.is_blank) && filters.blank_ratio > 0.0,
            format!("Formulae below {} times their intensity in the blanks were left out.", filters.blank_ratio),
        ),
        (
            filters.min_presence > 0.0,
            format!(
                "A formula had to be present in {:.0}% of the samples of some group.",
                100.0 * filters.min_presence
            ),
        ),
        (
            true,
            format!(
                "{} ions of {} distinct neutral formulae were kept.",
                grouped(summary.formulae.kept),
                grouped(summary.formulae.distinct_formulae)
            ),
        ),
        (
            true,
            format!(
                "Samples (normalisation: {}) were compared by their {} distances, with principal coordinates and average linkage.",
                options.normalise, options.distance
            ),
        ),
        (
            summary.permanova.as_ref().is_some_and(|test| test.p_value.is_some()),
            format!(
                "Groups were tested by PERMANOVA with {} permutations.",
                summary.permanova.as_ref().map_or(0, |test| test.permutations)
            ),
        ),
        (
            summary.comparisons.iter().any(|one| one.tested > 0),
            "Formulae were tested by Welch's t-test on logarithms, with the correction of Benjamini and Hochberg."
                .into(),
        ),
    ];
    sentences.into_iter().filter(|sentence| sentence.0).map(|sentence| format!(" {}", sentence.1)).collect()
}
