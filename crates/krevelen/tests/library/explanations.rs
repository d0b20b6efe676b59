//! `explain` against the peak table.

use krevelen::Reason;
use krevelen::SimulatedSample::Wastewater;

use super::{analyse, rough};

/// The probability at the end of a line.
fn probability(line: &str) -> f64 {
    if line.ends_with("below 0.0001") { 0.0 } else { line.rsplit(' ').next().unwrap().parse().unwrap() }
}

#[test]
fn the_probabilities_add_up_to_one_and_agree_with_the_status() {
    let simulation = rough(Wastewater, 1);
    let analysis = analyse(&simulation.spectrum, &[]);
    let mut spikes = 0;
    for (row, (read, peak)) in simulation.spectrum.peaks().iter().zip(analysis.peaks()).enumerate() {
        if row % 7 != 0 && peak.reason != Some(Reason::Spike) || peak.reason == Some(Reason::Repeated) {
            continue;
        }
        let text = analysis.explain(read.mz, None).unwrap();
        let (formulae, others) = text.split_once("Other explanations:\n").unwrap();
        let formulae = formulae.lines().filter(|line| line.starts_with(char::is_numeric));
        let others: Vec<&str> = others.lines().take_while(|line| line.starts_with("   ")).collect();
        let sum: f64 = formulae.chain(others.iter().copied()).map(probability).sum();
        assert!((sum - 1.0).abs() < 2e-3, "{text}");
        if peak.reason == Some(Reason::Spike) {
            let likeliest = others.iter().max_by(|a, b| probability(a).total_cmp(&probability(b))).unwrap();
            assert!(likeliest.contains("spike"), "{text}");
            spikes += 1;
        }
    }
    assert!(spikes > 0);
}

#[test]
fn a_bound_that_keeps_a_formula_out_is_named_unasked() {
    let simulation = rough(Wastewater, 1);
    let part = simulation.truth.iter().find(|part| part.formula.to_string() == "C17H20O9" && part.isotopes.is_empty());
    let mz = simulation.spectrum.peaks()[part.unwrap().row].mz;
    let text = analyse(&simulation.spectrum, &[("dbe", "0-7")]).explain(mz, None).unwrap();
    assert!(text.contains("C17H20O9") && text.contains("--dbe 0-8"), "{text}");
}
