//! `study.html`

use krevelen_core::descriptors::Descriptor;
use krevelen_io::{Column, Table};
use krevelen_report::{Page, Script};
use serde::Serialize;

use super::{Cells, Common, cells, listed, study_sections};
use crate::draw::figure::kinds::FigureKind;
use crate::draw::figure::study::formulae::{FATE_COLOURS, loading_reach};
use crate::draw::figure::study::labels::{group_of, metadata_columns};
use crate::draw::figure::study::ordination::Axes;
use crate::error::Result;
use crate::results::tables::formulae::descriptor_columns;
use crate::settings::Settings;
use crate::study::compare::Compared;
use crate::study::findings::Findings;
use crate::study::gradients::Correlated;
use crate::study::levels::Level;
use crate::study::matrix::Matrix;
use crate::study::methods;
use crate::study::summary::StudySummary;
use crate::words::grouped;

/// The groups whose means and comparisons the page holds.
pub(crate) const MOST_GROUPS: usize = 24;
/// Each shown column of the samples, with its heading and decimals.
const SHOWN: [(&str, &str, Option<u8>); 13] = [
    ("role", "Role", None),
    ("flags", "Flags", None),
    ("calibration", "Calibration", None),
    ("peaks", "Peaks", Some(0)),
    ("formulae", "Ions", Some(0)),
    ("distinct_formulae", "Formulae", Some(0)),
    ("filled", "Lent", Some(0)),
    ("intensity_explained_percent", "Explained (%)", Some(1)),
    ("median_error_ppm", "Error (ppm)", Some(3)),
    ("replicate_distance", "To replicates", Some(3)),
    ("replicates_shared_percent", "In all injections (%)", Some(0)),
    ("detection_limit_relative", "Relative limit", Some(3)),
    ("ai_mod", "AImod", Some(3)),
];
/// What the page holds of each formula, and of each comparison.
const DESCRIBED: [&str; 5] = ["o_c", "hx_c", "class", "element_group", "compound_class"];
const COMPARED: [&str; 4] = ["log2_fold_change", "p_adjusted", "p_presence_adjusted", "fate"];

type Columns<'a> = Vec<(&'a str, Cells<'a>)>;

#[derive(Serialize)]
struct Contrast<'a> {
    /// The places of the group and of its reference.
    sides: [Option<usize>; 2],
    columns: Columns<'a>,
}

#[derive(Serialize)]
struct Data<'a> {
    #[serde(flatten)]
    common: Common,
    samples: Columns<'a>,
    shown: Vec<serde_json::Value>,
    colour_by: &'a str,
    ordinations: [Axes; 3],
    /// What a row of the formulae is.
    rows: &'a str,
    formulae: Columns<'a>,
    groups: Columns<'a>,
    comparisons: Vec<Contrast<'a>>,
    fates: [(&'a str, String); 4],
    variables: Vec<&'a str>,
    /// The column of each component's loadings, and the end of its scale.
    components: Vec<(&'a str, f64)>,
}

/// A column that has a cell for some of the kept formulae, with one for all.
fn spread(name: String, column: Option<&Column>, rows: &[usize], all: usize) -> Column {
    let places = (0..all).map(|row| rows.binary_search(&row).ok().zip(column));
    match column.and_then(Column::as_numbers) {
        Some(_) => Column::numbers(name, places.map(|place| place.and_then(|(at, column)| column.number(at)))),
        None => Column::texts(name, places.map(|place| place.map(|(at, column)| column.text(at).to_string()))),
    }
}

fn formula_columns(matrix: &Matrix, findings: &Findings, settings: &Settings) -> Result<Vec<Column>> {
    let descriptors: Vec<&Descriptor> = DESCRIBED.into_iter().flat_map(Descriptor::named).collect();
    let mut columns = matrix.key_columns(&matrix.kept);
    columns.extend(descriptor_columns(&matrix.formulae(&matrix.kept), &descriptors, &settings.conventions()?));
    columns.extend(findings.loadings.iter().flat_map(|table| table.columns.iter().skip(3).cloned()));
    for Correlated { record, rows, table } in &findings.gradients {
        let own =
            |name: &str| spread(format!("{name}_{}", record.variable), table.column(name), rows, matrix.kept.len());
        columns.extend(["rho", "p_adjusted"].map(own));
    }
    Ok(columns)
}

/// The samples' columns. A numeric one of the user's is coloured as numbers, unless it is one of the `labels`. Groups
/// of several columns get one of their own, which comes first.
fn sample_columns(samples: &Table, summary: &StudySummary, labels: &[&str]) -> Vec<Column> {
    let typed = |column: &Column| {
        if labels.contains(&column.name.as_str()) { column.clone() } else { column.clone().inferred() }
    };
    let by = metadata_columns(samples, &summary.study.group);
    let group = |sample: &crate::study::summary::SampleRecord| {
        Some(summary.groups[group_of(summary, &sample.name)?].name.clone())
    };
    let joint = (by.len() > 1).then(|| Column::texts(by.join(" / "), summary.samples.iter().map(group)));
    joint.into_iter().chain(samples.columns.iter().map(typed)).collect()
}

pub(crate) fn html(
    matrix: &Matrix,
    summary: &StudySummary,
    findings: &Findings,
    settings: &Settings,
) -> Result<String> {
    let [by, pairs] =
        [&summary.study.group, &summary.study.pair].map(|names| metadata_columns(&findings.samples, names));
    let modelled = Some(summary.model_columns().into_iter().map(String::from).collect());
    let mut modelled = metadata_columns(&findings.samples, &modelled);
    let first_modelled = modelled.first().copied();
    let is_number =
        |name: &str| findings.samples.column(name).is_some_and(|own| own.clone().inferred().as_numbers().is_some());
    modelled.retain(|name| !by.contains(name) && !pairs.contains(name) && !is_number(name));
    let labels = [&["sample"][..], &by, &pairs, &modelled].concat();
    let samples = sample_columns(&findings.samples, summary, &labels);
    let has_values = |name: &str| {
        let column = findings.samples.column(name);
        name == "flags"
            || column
                .is_some_and(|own| (0..own.rows()).any(|row| own.number(row).is_some() || !own.text(row).is_empty()))
    };
    let headed = labels.iter().map(|name| (*name, if *name == "sample" { "Sample" } else { *name }, None));
    let shown = headed.chain(SHOWN).filter(|one| has_values(one.0)).map(|(name, heading, decimals)| match decimals {
        Some(decimals) => serde_json::json!([name, heading, decimals]),
        None => serde_json::json!([name, heading]),
    });
    let formulae = formula_columns(matrix, findings, settings)?;
    let means = |(group, levels): (&(String, _), &Vec<Level>)| {
        Column::significant(&group.0, levels.iter().map(|level| Some(level.mean)))
    };
    let groups: Vec<Column> = matrix.groups.iter().zip(&findings.levels).take(MOST_GROUPS).map(means).collect();
    let compared =
        |one: &Compared| COMPARED.map(|name| spread(name.into(), one.table.column(name), &one.rows, matrix.kept.len()));
    let compared: Vec<[Column; 4]> = findings.comparisons.iter().map(compared).collect();
    let place = |name: &String| matrix.groups.iter().position(|group| group.0 == *name);
    let loadings = findings.loadings.iter().flat_map(|table| table.columns.iter().skip(3));
    let has_halogens = matrix
        .formulae(&matrix.kept)
        .iter()
        .flatten()
        .any(|formula| formula.count_where(krevelen_core::chem::Atom::is_halogen) > 0);
    let colour_by = if by.is_empty() { first_modelled.unwrap_or("sample").into() } else { by.join(" / ") };
    let data = Data {
        common: Common::new("study", has_halogens),
        samples: samples.iter().map(cells).collect(),
        shown: shown.collect(),
        colour_by: &colour_by,
        ordinations: [FigureKind::Ordination, FigureKind::Pca, FigureKind::Nmds].map(|kind| Axes::of(kind, summary)),
        rows: summary.rows_in_words(),
        formulae: formulae.iter().map(cells).collect(),
        groups: groups.iter().map(cells).collect(),
        comparisons: (findings.comparisons.iter().zip(&compared))
            .map(|(one, columns)| Contrast {
                sides: [&one.record.group, &one.record.reference].map(place),
                columns: columns.iter().map(cells).collect(),
            })
            .collect(),
        fates: FATE_COLOURS.map(|(fate, colour)| (fate.name(), colour.to_string())),
        variables: summary.gradients.iter().map(|one| one.variable.as_str()).collect(),
        components: loadings
            .filter_map(|column| Some((column.name.as_str(), loading_reach(column.as_numbers()?)?)))
            .collect(),
    };
    let (paragraph, references) = methods::paragraph(matrix, summary);
    let failures = summary.failures.iter().map(|failure| failure.cause.clone());
    let page = Page {
        title: "Study".into(),
        subtitle: format!("{} samples and blanks. krevelen {}.", grouped(summary.samples.len()), summary.version),
        cards: study_sections::cards(summary),
        warnings: failures.chain(summary.warnings.iter().cloned()).collect(),
        script: Script::Study,
        data: serde_json::to_string(&data).unwrap_or_default(),
        sections: study_sections::sections(matrix, summary, findings)?,
        settings: [listed(&summary.study), listed(&methods::common_summary(matrix).0.settings)].concat(),
        methods: paragraph,
        references,
    };
    Ok(page.to_html())
}
