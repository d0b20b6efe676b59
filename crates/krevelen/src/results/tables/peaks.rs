//! The peak table, and the peak list as read.

use krevelen_core::assign::{Call, PeakResult, Reason, Showing};
use krevelen_core::chem::{Formula, Isotopologue};
use krevelen_core::descriptors::Descriptor;
use krevelen_core::spectrum::Peak;
use krevelen_io::{Column, Table};

use super::formulae::{DECIMALS, FEW_ROWS, descriptor_columns, element_columns, formula_column, probability};
use crate::results::analysis::Analysis;
use crate::results::isotopes;
use crate::results::twins::row_of_ion;

/// `mz`, `intensity`, `sn` and `resolving_power`, with no digit lost.
pub(crate) fn measured_columns<'a>(peaks: impl Iterator<Item = &'a Peak> + Clone) -> [Column; 4] {
    [
        Column::numbers("mz", peaks.clone().map(|peak| Some(peak.mz))),
        Column::numbers("intensity", peaks.clone().map(|peak| Some(peak.intensity))),
        Column::numbers("sn", peaks.clone().map(|peak| peak.sn)),
        Column::numbers("resolving_power", peaks.map(|peak| peak.resolving_power)),
    ]
}

/// Drops the digits that only rounding errors put in a sum of heights.
fn tidy(height: f64) -> f64 {
    let scale = [1e9, 1e6, 1e3, 1.0].into_iter().find(|scale| height * scale < 1e13).unwrap_or(1.0);
    if height < 1e-3 { height } else { (height * scale).round() / scale }
}

/// A row's formula and ion, and how it stands to the monoisotopic peak if it is not that.
struct Name {
    call: Option<Call>,
    label: Option<String>,
    parent: Option<usize>,
}

impl Name {
    /// The lesser half of a split peak repeats the other half's formula, as an isotopologue does. So it has a label too,
    /// and no reader takes it for a second ion.
    fn of(row: usize, analysis: &Analysis) -> Self {
        let peaks = analysis.peaks();
        let is_half = peaks[row].reason == Some(Reason::Split);
        let ion = if is_half { row_of_ion(row, analysis.spectrum.peaks(), peaks) } else { row };
        let PeakResult { call, isotopologue, .. } = peaks[ion];
        let (label, parent) = (isotopologue.map(|own| Isotopologue::label(&own.0)), isotopologue.map(|own| own.1));
        match is_half && call.is_some() {
            true => Self {
                call,
                label: Some(label.map_or("split".into(), |label| label + " split")),
                parent: parent.or(Some(ion)),
            },
            false => Self { call, label, parent },
        }
    }
}

pub(crate) fn peak_rows(analysis: &Analysis, rows: impl Iterator<Item = usize>, descriptors: &[&Descriptor]) -> Table {
    let (all, kendrick) = (analysis.spectrum.peaks(), analysis.conventions.kendrick);
    let rows: Vec<usize> = rows.collect();
    let (measured, peaks): (Vec<&Peak>, Vec<&PeakResult>) =
        rows.iter().map(|row| (&all[*row], &analysis.peaks()[*row])).unzip();
    let names: Vec<Name> = rows.iter().map(|row| Name::of(*row, analysis)).collect();
    let number = |name: &str, decimals: i32, of: &dyn Fn(&PeakResult) -> Option<f64>| {
        Column::rounded(name, decimals, peaks.iter().map(|peak| of(peak)))
    };
    let ion = |call: Option<Call>| call.map(|call| analysis.ions()[call.ion].name().to_string());
    let formulae: Vec<Option<Formula>> = names.iter().map(|name| Some(name.call?.formula)).collect();
    let corrected = |(peak, read): (&PeakResult, &Peak)| {
        Some(if peak.intensity_corrected == read.intensity { read.intensity } else { tidy(peak.intensity_corrected) })
    };
    let results = || {
        [
            number("mz_calibrated", DECIMALS, &|peak| Some(peak.mz_calibrated)),
            Column::texts("status", peaks.iter().map(|peak| Some(peak.status.name()))),
            Column::texts("reason", peaks.iter().map(|peak| Some(peak.reason?.name()))),
            formula_column("formula", &formulae),
            Column::texts("ion", names.iter().map(|name| ion(name.call))),
            Column::texts("isotopologue", names.iter().map(|name| name.label.clone())),
            Column::numbers("parent_mz", names.iter().map(|name| Some(all[name.parent?].mz))),
            number("mz_theoretical", DECIMALS, &|peak| Some(peak.call?.mz)),
            number("error_ppm", 4, &PeakResult::error_ppm),
            number("probability", 6, &|peak| probability(peak.call)),
            number("q_value", 6, &|peak| peak.q_value),
            Column::integers("candidates", peaks.iter().map(|peak| Some(peak.candidates as f64))),
            Column::texts("runner_up", peaks.iter().map(|peak| Some(String::from(peak.runner_up?.formula)))),
            Column::texts("runner_up_ion", peaks.iter().map(|peak| ion(peak.runner_up))),
            number("runner_up_probability", 6, &|peak| probability(peak.runner_up)),
            Column::numbers("intensity_corrected", peaks.iter().copied().zip(measured.iter().copied()).map(corrected)),
            Column::numbers("intensity_summed", peaks.iter().map(|peak| peak.intensity_summed.map(tidy))),
            number("mz_kendrick", DECIMALS, &|peak| Some(kendrick.mass(peak.mz_calibrated))),
            number("mz_kmd", DECIMALS, &|peak| Some(kendrick.defect(peak.mz_calibrated))),
            number("mz_remainder", DECIMALS, &|peak| Some(kendrick.remainder(peak.mz_calibrated))),
        ]
    };
    let searched = analysis.atoms.iter().copied();
    let described = || descriptor_columns(&formulae, descriptors, &analysis.conventions);
    let (results, described) =
        if peaks.len() < FEW_ROWS { (results(), described()) } else { rayon::join(results, described) };
    // Programs may count columns, so those that are added to the table go last.
    let listed = [
        Column::texts("contaminant", formulae.iter().map(|formula| analysis.flagged.family(formula.as_ref()?))),
        Column::texts("suspect", formulae.iter().map(|formula| analysis.suspect_names.get(formula.as_ref()?).cloned())),
    ];
    measured_columns(measured.iter().copied())
        .into_iter()
        .chain(results)
        .chain(element_columns(&formulae, searched))
        .chain(described)
        .chain([number("error_corrected_ppm", 4, &|peak| peak.error_corrected_ppm)])
        .chain(listed)
        .chain(analysis.has_times.then(|| Column::numbers("time", measured.iter().map(|peak| peak.time))))
        .chain([("isotopes_seen", Showing::Seen), ("isotopes_missing", Showing::Missing)].map(|(name, showing)| {
            Column::texts(name, rows.iter().map(|row| isotopes::names(&analysis.isotope_lines[*row], showing)))
        }))
        .chain(
            analysis
                .lent
                .as_ref()
                .map(|lent| Column::integers("lent", rows.iter().map(|row| lent[*row].then_some(1.0)))),
        )
        .collect()
}

impl Analysis {
    /// The peak table: one row for each peak.
    pub fn peak_table(&self) -> Table {
        peak_rows(self, 0..self.peaks().len(), &self.descriptors)
    }
}
