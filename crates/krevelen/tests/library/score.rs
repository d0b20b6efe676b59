//! An analysis against its simulated truth.

use krevelen::{Analysis, Simulation, Status};

/// A formula is right if it gives a tenth of its peak. Recall is of the peaks that one monoisotopic ion gives 80% of.
#[derive(Debug)]
pub struct Score {
    /// The probability of each call, and whether it is right.
    pub calls: Vec<(f64, bool)>,
    pub false_share: f64,
    pub recall: f64,
    /// The same among the 50 tallest such peaks.
    pub tall_recall: f64,
}

pub fn score(simulation: &Simulation, analysis: &Analysis) -> Score {
    let formula = |row: usize| {
        analysis.peaks()[row].call.filter(|_| analysis.peaks()[row].status == Status::Assigned).map(|call| call.formula)
    };
    let monoisotopic = || simulation.truth.iter().filter(|part| part.isotopes.is_empty());
    let mut right = vec![false; analysis.peaks().len()];
    monoisotopic()
        .filter(|part| part.share >= 0.1 && formula(part.row) == Some(part.formula))
        .for_each(|part| right[part.row] = true);
    let called = analysis.peaks().iter().zip(&right).filter(|(peak, _)| peak.status == Status::Assigned);
    let calls: Vec<(f64, bool)> =
        called.map(|(peak, right)| (peak.call.unwrap().probability.unwrap_or(1.0), *right)).collect();
    let mut clean: Vec<usize> = monoisotopic().filter(|part| part.share >= 0.8).map(|part| part.row).collect();
    let height = |row: &usize| simulation.spectrum.peaks()[*row].intensity;
    clean.sort_by(|a, b| height(b).total_cmp(&height(a)));
    let found = |rows: &[usize]| rows.iter().filter(|row| right[**row]).count() as f64 / rows.len() as f64;
    let false_share = calls.iter().filter(|call| !call.1).count() as f64 / calls.len().max(1) as f64;
    Score { calls, false_share, recall: found(&clean), tall_recall: found(&clean[..clean.len().min(50)]) }
}
