//! Peaks and formulae that are simple enough to work through by hand, for the tests of each kind of evidence.

use crate::assign::contest::{Candidate, Contest, Position, Remainder};
use crate::chem::{Formula, Ion};
use crate::search::{Search, SearchSpace};
use crate::spectrum::peak::Peak;
use crate::spectrum::{Cleaned, Filters, Spectrum};

/// Every peak's standard deviation, in Da.
pub const SIGMA: f64 = 1e-4;

/// Peaks of (m/z, height) that are 1 mDa wide, over a detection limit of 1.
pub fn cleaned(peaks: &[(f64, f64)]) -> Cleaned {
    let spectrum = Spectrum::new(peaks.iter().map(|(mz, height)| Peak::new(*mz, *height)).collect()).unwrap();
    let mut cleaned = Cleaned::new(&spectrum, &Filters::default());
    for signal in &mut cleaned.signals {
        signal.limit = 1.0;
        signal.level = signal.height.ln();
        signal.width = 1e-3;
    }
    cleaned
}

/// Each peak where it was measured, with nothing to pull it.
pub fn positions(cleaned: &Cleaned) -> Vec<Position> {
    let position = |mz: f64| Position { mz, variance: SIGMA * SIGMA, crowding: 0.0, pull_variance: 0.0 };
    cleaned.signals.iter().map(|signal| position(signal.mz)).collect()
}

pub fn search(elements: &str) -> Search {
    Search::new(&SearchSpace::new(elements.parse().unwrap(), Ion::known("[M-H]-"))).unwrap()
}

/// A formula of the search as a candidate.
pub fn candidate(search: &Search, formula: &str) -> Candidate {
    let formula: Formula = formula.parse().unwrap();
    let (mz, mut hits) = (search.space().ions[0].mz(formula.mass()), Vec::new());
    search.scan(mz - 1e-6, mz + 1e-6, |hit| hits.push(hit));
    Candidate::new(hits.into_iter().find(|hit| search.formula(hit) == formula).unwrap())
}

/// A peak that is all its own, with one candidate of this probability.
pub fn contest(mut candidate: Candidate, probability: f64, height: f64) -> Contest {
    candidate.belief.probability = probability;
    candidate.belief.weight = 1.0;
    let remainder = Remainder { share: 1.0, level: height.ln(), ..Remainder::default() };
    Contest { candidates: vec![candidate], remainder, total: 1.0, ..Contest::default() }
}
