//! The formulae that would fit a peak if a bound did not keep them out.

use krevelen_core::chem::{Atom, Formula};
use krevelen_core::search::{Match, Search, SearchSpace};

/// The elements within which such formulae are looked for.
const BEYOND: &str = "C1-130,H0-260,O0-40,N0-8,S0-4,P0-2";
const SHOWN: usize = 3;

/// For the plainest formulae outside a space that lie within `ppm` of an m/z: the bound and the flag that lifts it.
pub(crate) fn by_bounds(space: &SearchSpace, mz: f64, ppm: f64) -> Vec<String> {
    let ions = space.ions.iter().filter(|ion| ion.charge().abs() == 1).take(2).cloned().collect();
    let search = BEYOND.parse().and_then(|elements| Search::new(&SearchSpace::new(elements, ions)));
    let mut matches: Vec<Match> = search.and_then(|search| search.matches(mz, ppm)).unwrap_or_default();
    matches.retain(|found| !space.contains(&found.formula));
    let rare_atoms = |formula: &Formula| formula.count_where(|atom| atom.is_heteroatom() && atom != Atom::O);
    matches.sort_by_key(|found| rare_atoms(&found.formula));
    let mut lines = Vec::new();
    for found in matches.iter().take(SHOWN) {
        lines.push(format!("   {} as {}, {:+.2} ppm off", found.formula, found.ion, found.error_ppm));
        for violation in space.violations(&found.formula) {
            let remedy = violation.remedy.map_or(String::new(), |remedy| format!("; lift this with {remedy}"));
            lines.push(format!("      {}{remedy}", violation.cause));
        }
    }
    if !lines.is_empty() {
        lines.insert(0, "\nOutside the bounds, these fit too:".into());
    }
    lines
}
