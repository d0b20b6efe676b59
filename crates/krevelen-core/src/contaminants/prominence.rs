//! Which of a sample's formulae are contaminants. A formula is not a structure: C16H32O2 may be palmitic acid from a
//! glove, or one of a smooth series of acids in an oil. Only its height among its neighbours tells them apart.

use std::collections::HashMap;

use super::catalogue;
use crate::chem::{Formula, Polarity};
use crate::composition::member::Member;

/// A formula stands out if it is more than this many times as tall as its tallest neighbour.
const PROMINENCE: f64 = 2.0;

/// The formulae of the catalogue that stand out in a sample, each with its family.
///
/// A formula is judged by its tallest ion, against the same ion of the formulae that differ from it by CH2, H2 or O and
/// are not in the catalogue. Without such neighbours it stands out. A family that gives no ions of this polarity is
/// passed over.
pub fn prominent(members: &[Member], polarity: Polarity) -> HashMap<Formula, &'static str> {
    let listed: HashMap<Formula, _> = catalogue().iter().map(|entry| (entry.formula, entry)).collect();
    let mut tallest_ions: HashMap<Formula, &Member> = HashMap::new();
    let mut other_heights = rustc_hash::FxHashMap::default();
    for member in members {
        match listed.get(&member.formula) {
            Some(entry) if entry.ions.iter().any(|ion| ion.polarity() == polarity) => {
                let tallest = tallest_ions.entry(member.formula).or_insert(member);
                if member.intensity > tallest.intensity {
                    *tallest = member;
                }
            }
            Some(_) => {}
            None => *other_heights.entry((member.formula, member.ion)).or_insert(0.0) += member.intensity,
        }
    }
    let stands_out = |member: &&Member| {
        let mut heights = neighbours(member.formula).filter_map(|formula| other_heights.get(&(formula, member.ion)));
        heights.all(|height| member.intensity > PROMINENCE * height)
    };
    let family = |member: &Member| (member.formula, listed[&member.formula].family);
    tallest_ions.into_values().filter(stands_out).map(family).collect()
}

/// The formulae one step away in carbon number, DBE or oxygen.
fn neighbours(formula: Formula) -> impl Iterator<Item = Formula> {
    let steps = [Formula::cho(1, 2, 0), Formula::cho(0, 2, 0), Formula::cho(0, 0, 1)];
    steps.into_iter().flat_map(move |step| [formula.plus(&step, -1), formula.plus(&step, 1)]).flatten()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn flagged(ions: &[(&str, &'static str, f64)], polarity: Polarity) -> Vec<String> {
        let member = |&(formula, ion, intensity): &(&str, &'static str, f64)| Member {
            formula: formula.parse().unwrap(),
            ion,
            mz: 0.0,
            intensity,
            intensity_summed: intensity,
        };
        let members: Vec<Member> = ions.iter().map(member).collect();
        let mut formulae: Vec<String> = prominent(&members, polarity).into_keys().map(String::from).collect();
        formulae.sort();
        formulae
    }

    #[test]
    fn a_formula_is_flagged_only_well_above_its_neighbours() {
        for neighbour in ["C14H22O3S", "C15H22O3S", "C15H26O3S", "C15H24O2S", "C15H24O4S"] {
            let beside =
                |height| flagged(&[("C15H24O3S", "[M-H]-", height), (neighbour, "[M-H]-", 10.0)], Polarity::Negative);
            assert_eq!(beside(100.0), ["C15H24O3S"], "{neighbour}");
            assert_eq!(beside(15.0), [""; 0], "{neighbour}");
        }
    }

    #[test]
    fn other_contaminants_and_other_ions_are_no_neighbours() {
        let ions = [("C16H32O2", "[M-H]-", 1.0), ("C17H34O2", "[M-H]-", 1.0), ("C16H32O3", "[M+Cl]-", 9.0)];
        assert_eq!(flagged(&ions, Polarity::Negative), ["C16H32O2", "C17H34O2"]);
    }

    #[test]
    fn a_lone_adduct_does_not_flag_a_formula_of_a_smooth_series() {
        let ions = [("C16H32O2", "[M+Cl]-", 1.0), ("C16H32O2", "[M-H]-", 9.0), ("C16H32O3", "[M-H]-", 9.0)];
        assert_eq!(flagged(&ions, Polarity::Negative), [""; 0]);
    }

    #[test]
    fn an_anion_is_no_phthalate_ester() {
        assert_eq!(flagged(&[("C16H22O4", "[M+H]+", 1.0)], Polarity::Positive), ["C16H22O4"]);
        assert_eq!(flagged(&[("C16H22O4", "[M-H]-", 1.0)], Polarity::Negative), [""; 0]);
    }
}
