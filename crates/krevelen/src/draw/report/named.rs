//! What a report and the console say of contaminants, suspects and families.

use krevelen_core::assign::Family;
use krevelen_report::Section;

use crate::results::contaminants::{COMPARED_MEANS, ContaminantSummary};
use crate::results::summary::Summary;
use crate::results::suspects::found::{FoundSuspect, SuspectSummary};
use crate::words::grouped;

/// A less likely family is only named.
const RULED_OUT: f64 = 0.05;

fn formulae(count: usize) -> String {
    if count == 1 { "1 formula".into() } else { format!("{} formulae", grouped(count)) }
}

/// The sections of a spectrum's report.
pub(super) fn sections(summary: &Summary) -> Vec<Section> {
    let excluded = summary.settings.excludes_contaminants();
    let contaminants = summary.contaminants.iter().map(|found| contaminant_section(found, excluded));
    summary.suspects.iter().map(suspect_section).chain(contaminants).chain(family_section(summary)).collect()
}

fn family_section(summary: &Summary) -> Option<Section> {
    let is_open = |family: &&Family| family.found || family.probability.is_some_and(|chance| chance >= RULED_OUT);
    let (found, ruled_out): (Vec<&Family>, Vec<&Family>) = summary.families.iter().partition(is_open);
    let row = |family: &&Family| {
        let probability = family.probability.map(|chance| format!("{chance:.3}")).unwrap_or_default();
        vec![family.name.clone(), family.kind.clone(), probability, family.evidence.clone()]
    };
    let header = (!found.is_empty())
        .then(|| ["Found or in doubt", "Kind", "Probability", "Evidence"].map(String::from).to_vec());
    let ruled_out: Vec<&str> = ruled_out.iter().map(|family| family.name.as_str()).collect();
    (!ruled_out.is_empty()).then(|| Section {
        heading: "Further ions, elements and repeating units".into(),
        paragraphs: vec![format!(
            "Tried and not found: {}. The summary gives the evidence on each.",
            ruled_out.join(", ")
        )],
        rows: header.into_iter().chain(found.iter().map(row)).collect(),
        chart: None,
    })
}

/// Such as "12 formulae with 3.4% of the assigned intensity".
pub(crate) fn contaminant_extent(found: &ContaminantSummary) -> String {
    format!("{} with {:.1}% of the assigned intensity", formulae(found.formulae()), found.intensity_percent)
}

/// Such as "28 of 30 not found, 2 found".
pub(crate) fn suspect_counts(suspects: &SuspectSummary) -> String {
    let [found, listed, not_found] = [suspects.found.len(), suspects.listed(), suspects.not_found].map(grouped);
    format!("{not_found} of {listed} not found, {found} found")
}

fn contaminant_section(found: &ContaminantSummary, excluded: bool) -> Section {
    let fate = if excluded {
        "They are left out of the means, shares and plots of this page, and stay in its table."
    } else {
        "They count in the means, shares and plots of this page; --contaminants exclude leaves them out."
    };
    let mut paragraphs = vec![format!(
        "Formulae of common contaminants are flagged where they stand out from their neighbours, and so are those far outside the kind of a mixture: here {}. {fate}",
        contaminant_extent(found)
    )];
    let pair = |(name, label, _): (&str, &str, f64)| {
        found.mean(name).map(|(with, without)| format!("{label} {with:.2} and {without:.2}"))
    };
    let means: Vec<String> = COMPARED_MEANS.into_iter().filter_map(pair).collect();
    if !means.is_empty() {
        paragraphs.push(format!("Means by intensity, with and without them: {}.", means.join("; ")));
    }
    let mut rows = vec![["Family", "Formulae", "Intensity (%)"].map(String::from).to_vec()];
    for (family, share) in found.ranked() {
        rows.push(vec![family.clone(), grouped(share.formulae), format!("{:.2}", share.intensity_percent)]);
    }
    Section { heading: "Contaminants".into(), paragraphs, rows, chart: None }
}

fn suspect_section(suspects: &SuspectSummary) -> Section {
    let row = |suspect: &FoundSuspect| {
        vec![
            suspect.name.clone(),
            suspect.formula.to_string(),
            suspect.ion.to_string(),
            format!("{:.5}", suspect.mz),
            format!("{:.3e}", suspect.intensity),
            suspect.probability.map(|probability| format!("{probability:.6}")).unwrap_or_default(),
        ]
    };
    let header = ["Name", "Formula", "Tallest ion", "m/z", "Intensity", "Probability"].map(String::from).to_vec();
    let header = (!suspects.found.is_empty()).then_some(header);
    Section {
        heading: "Suspects".into(),
        paragraphs: vec![format!(
            "{}. A suspect is found if a peak got its formula, which any isomer would give too.",
            suspect_counts(suspects)
        )],
        rows: header.into_iter().chain(suspects.found.iter().map(row)).collect(),
        chart: None,
    }
}

/// The sentences for the methods paragraph. One run's own figures are left out unless `of_this_run`.
pub(super) fn methods(summary: &Summary, of_this_run: bool) -> Vec<String> {
    let mut sentences = Vec::new();
    if let Some(suspects) = &summary.suspects {
        let found = of_this_run.then(|| format!(", and the formulae of {} were found", grouped(suspects.found.len())));
        sentences.push(format!(
            "A list of {} suspects was searched{}.",
            grouped(suspects.listed()),
            found.unwrap_or_default()
        ));
    }
    if summary.settings.excludes_contaminants() {
        let extent = summary.contaminants.as_ref().map_or("there were none".into(), contaminant_extent);
        let rest = if of_this_run {
            format!("were excluded from means, shares and figures ({extent})")
        } else {
            "in any sample were excluded from all samples".into()
        };
        sentences.push(format!("Formulae of common contaminants that stood out from their neighbours, and those far outside the kind of a mixture, {rest}."));
    }
    sentences
}
