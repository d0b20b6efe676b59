//! The parts of `study.html` that need no script: the findings at its top, and its tables and charts.

use krevelen_io::Table;
use krevelen_report::{Card, Chart, Section, Tone};

use crate::draw::figure::options::FigureOptions;
use crate::draw::figure::selection::usual_views;
use crate::draw::figure::study as figures;
use crate::error::Result;
use crate::study::findings::Findings;
use crate::study::matrix::Matrix;
use crate::study::summary::{Comparison, StudySummary, Term};
use crate::study::words::p_in_words;
use crate::words::grouped;

/// So many gradients get a card, and so many groups have their means side by side.
const MOST_CARDS: usize = 2;
const MOST_GROUPS: usize = 12;
/// The shares that the table of means shows.
const GROUPINGS: [&str; 3] = ["element_group", "compound_class", "aromaticity_mod"];

fn plain(heading: &'static str, answer: String, detail: String) -> Card {
    Card { heading, answer, detail, tone: Tone::Plain }
}

fn soundness(summary: &StudySummary) -> Card {
    let samples = || summary.samples.iter().filter(|sample| !sample.is_blank && !sample.is_control);
    let (count, flagged, failed) =
        (samples().count(), samples().filter(|sample| !sample.flags.is_empty()).count(), summary.failures.len());
    Card {
        heading: "Are the samples sound?",
        answer: format!("{} of {}", grouped(count - flagged), grouped(count + failed)),
        detail: format!(
            "Flagged: {flagged}. Not read: {failed}. Blanks: {}.",
            summary.samples.iter().filter(|sample| sample.is_blank).count()
        ),
        tone: match (flagged == count, flagged + failed) {
            (true, _) => Tone::Bad,
            (_, 0) => Tone::Good,
            _ => Tone::Doubtful,
        },
    }
}

pub(super) fn cards(summary: &StudySummary) -> Vec<Card> {
    let (steps, rows) = (summary.formulae, summary.rows_in_words());
    let detail = format!("Distinct formulae, {}. {}", summary.ions_in_words(), summary.steps_in_words());
    let mut cards =
        vec![soundness(summary), plain("How many formulae are compared?", grouped(steps.distinct_formulae), detail)];
    cards.extend(summary.error_rate.map(|rate| {
        let filled = grouped(steps.gaps_filled);
        let detail = format!("Of the ions in the study's list. Formulae that a sample owes to the others: {filled}.");
        plain("How many are wrong?", format!("An expected {:.2}%", 100.0 * rate), detail)
    }));
    let counted = |tested: usize, found: usize| {
        if tested == 0 { "Cannot be tested".into() } else { format!("{} {rows}", grouped(found)) }
    };
    cards.extend(summary.comparisons.first().map(|one| {
        let fates = one.fates_in_words(rows).map(|words| format!(" {words}.")).unwrap_or_default();
        let more = if summary.comparisons.len() > 1 { " The other comparisons are below." } else { "" };
        let detail = format!("{}: {}.{fates}{more}", one.title(), one.tests_in_words(rows));
        plain("What changes in height?", counted(one.tested, one.higher + one.lower), detail)
    }));
    cards.extend(summary.permanova.as_ref().map(|test| {
        let detail: Vec<String> =
            [summary.permanova_in_words(), summary.dispersion_in_words()].into_iter().flatten().collect();
        plain(
            "Do the groups differ as wholes?",
            test.p_value.map_or("Cannot be tested".into(), p_in_words),
            detail.join(" "),
        )
    }));
    let strongest =
        summary.terms.iter().max_by(|a, b| a.r_squared.unwrap_or(0.0).total_cmp(&b.r_squared.unwrap_or(0.0)));
    cards.extend(strongest.map(|term| {
        let more = if summary.terms.len() > 1 { " The other terms are below." } else { "" };
        plain("Which term explains most?", term.name.clone(), format!("It {}.{more}", term.in_words(rows)))
    }));
    cards.extend(summary.replicates.zip(summary.replicates_in_words()).map(|(own, detail)| {
        plain("Do the replicates agree?", format!("On {:.0}% of the ions", own.shared_percent), detail)
    }));
    cards.extend(
        summary
            .median_cv_qc
            .zip(summary.controls_in_words())
            .map(|(cv, detail)| plain("How steady are the controls?", format!("A CV of {cv:.0}%"), detail)),
    );
    cards.extend(summary.gradients.iter().take(MOST_CARDS).map(|one| {
        let detail = format!("{}: {}.", one.variable, one.in_words(rows));
        plain("What follows the gradient?", counted(one.tested, one.positive + one.negative), detail)
    }));
    cards
}

/// `None` for a table without rows.
fn tabled(heading: &str, paragraph: String, header: &[&str], rows: Vec<Vec<String>>) -> Option<Section> {
    let header = header.iter().map(|name| name.to_string()).collect();
    let has_rows = !rows.is_empty();
    let rows = [header].into_iter().chain(rows).collect();
    has_rows.then(|| Section { heading: heading.into(), paragraphs: vec![paragraph], rows, chart: None })
}

/// A count of findings, which is no number where nothing was tested.
fn found(tested: usize, count: usize) -> String {
    if tested == 0 { "–".into() } else { grouped(count) }
}

fn comparisons(summary: &StudySummary) -> Option<Section> {
    let header = [
        "Group",
        "Reference",
        "Shared",
        "Only group",
        "Only reference",
        "Tested",
        "Higher",
        "Lower",
        "More often",
        "Less often",
    ];
    let row = |one: &Comparison| {
        let counts = [one.shared, one.only_group, one.only_reference, one.tested].map(grouped);
        let heights = [one.higher, one.lower].map(|count| found(one.tested, count));
        let presence = [one.more_often, one.less_often].map(|count| found(one.tested_for_presence, count));
        [one.group.clone(), one.reference.clone()].into_iter().chain(counts).chain(heights).chain(presence).collect()
    };
    let words = format!(
        "The counts are of {}. The last four count those with an adjusted p of 0.05 or less, for their height and for how often they are detected; a dash means that there are too few samples for the test.",
        summary.rows_in_words()
    );
    tabled("Formulae by group", words, &header, summary.comparisons.iter().map(row).collect())
}

fn gradients(summary: &StudySummary) -> Option<Section> {
    let row = |one: &crate::study::summary::Gradient| {
        let counts = [one.positive, one.negative].map(|count| found(one.tested, count));
        [one.variable.clone(), grouped(one.samples), grouped(one.tested)].into_iter().chain(counts).collect()
    };
    let words = format!("The {} whose Spearman's rho has an adjusted p of 0.05 or less.", summary.rows_in_words());
    tabled(
        "Gradients",
        words,
        &["Variable", "Values", "Tested", "Rise", "Fall"],
        summary.gradients.iter().map(row).collect(),
    )
}

fn text<'a>(table: &'a Table, column: &str, row: usize) -> &'a str {
    table.column(column).map_or("", |column| column.text(row))
}

fn terms(summary: &StudySummary) -> Option<Section> {
    let row = |term: &Term| {
        let dash = || "–".to_string();
        vec![
            term.name.clone(),
            term.freedom.to_string(),
            term.r_squared.map_or_else(dash, |share| format!("{share:.3}")),
            term.pseudo_f.map_or_else(dash, |f| format!("{f:.2}")),
            p_in_table(term.p_value),
            grouped(term.tested),
            found(term.tested, term.changed),
        ]
    };
    let words = format!(
        "PERMANOVA of {} samples, with type II sums of squares: each term is tested beside all others that do not contain it. The last two columns count the {} whose heights were tested, and those with an adjusted p of 0.05 or less.",
        summary.terms.first()?.samples,
        summary.rows_in_words()
    );
    tabled(
        "The model",
        words,
        &["Term", "df", "R²", "F", "p", "Tested", "Change"],
        summary.terms.iter().map(row).collect(),
    )
}

fn p_in_table(p: Option<f64>) -> String {
    p.map_or("–".into(), |p| p_in_words(p).trim_start_matches(['p', '=', ' ']).into())
}

/// A row for each mean, with each term's share and adjusted p.
fn means_by_term(summary: &StudySummary, table: &Table) -> Option<Section> {
    let number = |column: &str, row: usize| table.column(column)?.number(row);
    let rows: Vec<usize> = (0..table.rows()).filter(|row| text(table, "by", *row) == "mean").collect();
    let of_mean = |own: &[usize]| {
        let of_term = |term: &Term| {
            let row = *own.iter().find(|row| text(table, "term", **row) == term.name)?;
            Some(format!("{:.0}% ({})", 100.0 * number("r2", row)?, p_in_table(number("p_adjusted", row))))
        };
        let cells = summary.terms.iter().map(|term| of_term(term).unwrap_or("–".into()));
        [text(table, "response", own[0]).to_string()].into_iter().chain(cells).collect()
    };
    let header: Vec<&str> = ["Mean"].into_iter().chain(summary.terms.iter().map(|term| term.name.as_str())).collect();
    let words = format!(
        "The share of each mean's variation that a term explains, with its adjusted p. The means are weighted by {}.",
        summary.weighting()
    );
    let means = rows.chunk_by(|a, b| text(table, "response", *a) == text(table, "response", *b));
    tabled("Means by term", words, &header, means.map(of_mean).collect())
}

fn fates(counts: &Table) -> Option<Section> {
    let row = |row: usize| {
        let pair = Some(text(counts, "pair", row)).filter(|pair| !pair.is_empty()).unwrap_or("all samples");
        let numbers = counts.columns.iter().filter_map(|column| Some(grouped(column.number(row)? as usize)));
        [text(counts, "group", row), text(counts, "reference", row), pair]
            .map(String::from)
            .into_iter()
            .chain(numbers)
            .collect()
    };
    // With many pairs, only the rows over all of them are shown.
    let is_shown = |row: &usize| counts.rows() <= 60 || text(counts, "pair", *row).is_empty();
    let words = "A formula is lost or new only where the sample that lacks it has no peak there, although it would have stood well above its detection limit.";
    let header = ["Group", "Reference", "Pair", "Lost", "Kept", "New", "Uncertain"];
    tabled("Lost, kept and new", words.into(), &header, (0..counts.rows()).filter(is_shown).map(row).collect())
}

/// `None` unless some product has a halogen.
fn byproducts(tables: &[Table]) -> Option<Section> {
    let row = |table: &Table, row: usize| {
        let number = |column: &str| table.column(column).and_then(|own| own.number(row)).unwrap_or(0.0);
        let (names, counts) = (
            ["group", "halogens"].map(|column| text(table, column, row).to_string()),
            ["new", "higher"].map(|column| grouped(number(column) as usize)),
        );
        [names, counts].concat().into_iter().chain([format!("{:.2}", number("intensity_percent"))]).collect::<Vec<_>>()
    };
    let rows: Vec<Vec<String>> =
        tables.iter().flat_map(|table| (0..table.rows()).map(move |at| row(table, at))).collect();
    let words = "The formulae that are new or higher than in the reference, by their halogens. reactions.csv has their possible precursors.";
    let has_halogens = rows.iter().any(|row| row[1] != "none");
    tabled("By-products", words.into(), &["Group", "Halogens", "New", "Higher", "Intensity (%)"], rows)
        .filter(|_| has_halogens)
}

/// "0.412 ± 0.035": the standard deviation to two digits, and the mean to the same place.
fn with_spread(mean: f64, spread: Option<f64>) -> String {
    let place = |size: f64, digits: f64| (digits - 1.0 - size.abs().log10().floor()).clamp(0.0, 6.0) as usize;
    match spread.filter(|spread| *spread > 0.0) {
        Some(spread) => format!("{mean:.0$} ± {spread:.0$}", place(spread, 2.0)),
        None if mean == 0.0 => "0".into(),
        None => format!("{mean:.0$}", place(mean, 3.0)),
    }
}

fn means(summary: &StudySummary, findings: &Findings) -> Result<Option<Section>> {
    let Some(table) = findings.means.as_ref().filter(|_| summary.groups.len() <= MOST_GROUPS) else { return Ok(None) };
    let number = |column: &str, row: usize| table.column(column)?.number(row);
    let mut header = vec!["Measure".to_string()];
    for (at, group) in summary.groups.iter().enumerate() {
        header.push(format!("{} (n = {})", group.name, group.samples.len()));
        header.extend((at > 0).then(|| "Adjusted p".into()));
    }
    let mut rows = vec![header];
    for first in (0..table.rows()).step_by(summary.groups.len()) {
        let [by, measure] = ["by", "measure"].map(|column| text(table, column, first));
        let mut cells = vec![match by {
            "mean" | "index" => measure.to_string(),
            _ if GROUPINGS.contains(&by) => format!("{measure} (% by {})", summary.weighting()),
            _ => continue,
        }];
        for row in first..first + summary.groups.len() {
            cells.push(number("mean", row).map_or("–".into(), |mean| with_spread(mean, number("sd", row))));
            cells.extend((row > first).then(|| p_in_table(number("p_adjusted", row))));
        }
        rows.push(cells);
    }
    let chart = figures::means(
        [table, &findings.samples, &findings.classes],
        findings.injections.as_ref().filter(|_| summary.replicates.is_some()),
        summary,
        &FigureOptions::default(),
    )?;
    let words = format!(
        "The mean and standard deviation of the samples' values, which are weighted by {}. The tests are against {}.",
        summary.weighting(),
        summary.groups[0].name
    );
    Ok(Some(Section { heading: "Group means".into(), paragraphs: vec![words], chart: Some(chart), rows }))
}

pub(super) fn sections(matrix: &Matrix, summary: &StudySummary, findings: &Findings) -> Result<Vec<Section>> {
    let charted =
        |heading: &str, chart: Chart| Section { heading: heading.into(), chart: Some(chart), ..Section::default() };
    let sets: Vec<(String, Vec<bool>)> = (matrix.groups.iter().zip(&findings.levels))
        .map(|(group, levels)| (group.0.clone(), levels.iter().map(|level| level.is_present).collect()))
        .collect();
    let formulae = matrix.formulae(&matrix.kept).into_iter().flatten();
    let usual = usual_views(formulae.map(|formula| (formula, 1.0))).1.replace("element_group", "compound_class");
    let sections = [
        terms(summary),
        findings.terms.as_ref().and_then(|table| means_by_term(summary, table)),
        comparisons(summary),
        fates(&findings.fate_counts),
        byproducts(&findings.byproducts),
        gradients(summary),
        means(summary, findings)?,
        figures::upset(&sets, summary.rows_in_words(), None).map(|chart| charted("Shared formulae", chart)),
        Some(charted("Quality", figures::quality(&findings.samples, summary))),
        Some(charted(
            "Composition",
            figures::classes(
                &findings.classes,
                summary,
                &FigureOptions { by: Some(vec![usual]), ..Default::default() },
            )?,
        )),
        findings
            .injections
            .as_ref()
            .and_then(|table| figures::drift(table, &Default::default()).ok())
            .map(|chart| charted("Drift", chart)),
        Some(charted("Clusters", figures::dendrogram(&findings.clusters, summary))),
    ];
    Ok(sections.into_iter().flatten().collect())
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_mean_has_the_digits_that_its_spread_allows() {
        let cases = [(0.41234, Some(0.03456)), (412.34, Some(23.4)), (1.23456, None), (0.0, Some(0.0))];
        assert_eq!(
            cases.map(|(mean, spread)| super::with_spread(mean, spread)),
            ["0.412 ± 0.035", "412 ± 23", "1.23", "0"]
        );
    }
}
