//! Neutral masses. They are assigned as the `[M-H]-` that they would give, and reported as the molecule `M`.

use krevelen_core::assign::Assignment;
use krevelen_core::chem::Ion;
use krevelen_core::search::Range;
use krevelen_core::spectrum::Spectrum;

use super::plan::Plan;
use crate::error::Result;
use crate::settings::Settings;

/// Whether the user, or else the file, says that the masses are neutral.
pub(super) fn is_meant(spectrum: &Spectrum, asked: &Settings) -> bool {
    asked.ions.as_ref().map_or(spectrum.is_neutral, |ions| ions.iter().any(|ion| ion.charge() == 0))
}

/// The same question about anions, and the mass that makes them of the molecules.
pub(super) fn as_anions(spectrum: &Spectrum, asked: &Settings) -> Result<(Spectrum, Settings, f64)> {
    let anion: Ion = "[M-H]-".parse()?;
    let shift = anion.mz(0.0);
    let mz_range = Some(asked.filters().mz_range).map(|range| Range::new(range.min + shift, range.max + shift));
    Ok((spectrum.shifted(shift), Settings { ions: Some(vec![anion]), mode: None, mz_range, ..asked.clone() }, shift))
}

/// Turns the answer about those anions into one about the molecules.
pub(super) fn as_molecules(plan: &mut Plan, assignment: &mut Assignment, asked: &Settings, shift: f64) {
    let molecule = vec![Ion::neutral()];
    assignment.ions.fill(Ion::neutral());
    for peak in &mut assignment.peaks {
        peak.mz_calibrated -= shift;
        peak.call.iter_mut().chain(&mut peak.runner_up).for_each(|call| call.mz -= shift);
    }
    assignment.families.retain(|family| family.kind != "ion");
    assignment.warnings.retain(|warning| !warning.contains("--ions"));
    let rates = &mut assignment.group_rates.by_group;
    rates.remove("[M-H]-").into_iter().for_each(|rate| _ = rates.insert("M".into(), rate));
    plan.space.ions.clone_from(&molecule);
    (plan.settings.ions, plan.settings.mode, plan.settings.mz_range) =
        (Some(molecule), None, Some(asked.filters().mz_range));
    plan.settings.starting_points.remove("mode");
}
