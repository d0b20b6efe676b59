//! Which suspects a spectrum holds.

use std::collections::HashMap;

use krevelen_core::assign::{Assignment, Call, PeakResult, Status};
use krevelen_core::chem::{Formula, Ion};
use serde::{Deserialize, Serialize};

use super::list::SuspectFile;

/// A suspect whose formula was assigned, with its tallest ion. Any isomer would give the same peak.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FoundSuspect {
    /// Its name in the list, or else its formula.
    pub name: String,
    /// The neutral formula, or that of a permanent cation.
    pub formula: Formula,
    /// The ion.
    pub ion: Ion,
    /// The peak's calibrated m/z.
    pub mz: f64,
    /// Its height, less other ions' isotopologues.
    pub intensity: f64,
    /// That the formula is right. Mass-remainder analysis gives none.
    pub probability: Option<f64>,
}

/// What became of a list of suspects.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SuspectSummary {
    /// Those that were found, the tallest first.
    pub found: Vec<FoundSuspect>,
    /// How many were not.
    pub not_found: usize,
    /// The place and the cause for each row of the list that gave no formula. These were not searched.
    pub unread_rows: Vec<String>,
}

impl SuspectSummary {
    pub(crate) fn new(file: SuspectFile, assignment: &Assignment) -> Self {
        let mut tallest: HashMap<Formula, (&PeakResult, Call)> = HashMap::new();
        let assigned = assignment.peaks.iter().filter(|peak| peak.status == Status::Assigned);
        for (peak, call) in assigned.filter_map(|peak| Some((peak, peak.call?))) {
            let best = tallest.entry(call.formula).or_insert((peak, call));
            if peak.intensity_corrected > best.0.intensity_corrected {
                *best = (peak, call);
            }
        }
        let (listed, mut found) = (file.suspects.len(), Vec::new());
        for suspect in file.suspects {
            let Some((peak, call)) = suspect.formulae().find_map(|formula| tallest.get(&formula)) else { continue };
            found.push(FoundSuspect {
                name: suspect.name,
                formula: call.formula,
                ion: assignment.ions[call.ion].clone(),
                mz: peak.mz_calibrated,
                intensity: peak.intensity_corrected,
                probability: crate::results::tables::formulae::probability(Some(*call)),
            });
        }
        found.sort_by(|a, b| b.intensity.total_cmp(&a.intensity));
        Self { not_found: listed - found.len(), found, unread_rows: file.unread }
    }

    /// How many were searched.
    pub(crate) fn listed(&self) -> usize {
        self.found.len() + self.not_found
    }

    /// For each formula that was found, the names of all its suspects in the list's order.
    pub(crate) fn names(&self) -> HashMap<Formula, String> {
        let mut names = HashMap::<Formula, String>::new();
        for FoundSuspect { name, formula, .. } in &self.found {
            names.entry(*formula).and_modify(|all| all.extend(["; ", name])).or_insert_with(|| name.clone());
        }
        names
    }

    pub(crate) fn warning(&self) -> Option<String> {
        Some(match &self.unread_rows[..] {
            [] => return None,
            [only] => format!("one row of --suspects was not searched: {only}"),
            all @ [first, ..] => format!(
                "{} rows of --suspects were not searched, and the summary lists them; the first is {first}",
                all.len()
            ),
        })
    }
}
