//! Formulae that are known to be common in extracts: those of much-studied compounds, and lipids.

mod lipids;

use std::sync::LazyLock;

use crate::chem::{Atom, Formula, Ion};

/// A formula with so many names is as common as any. About a hundred have them.
const MOST_NAMES: f64 = 1500.0;
/// These classes are so much rarer as ions that gain or lose only a proton.
const NEUTRAL_LIPIDS: [&str; 3] = ["DG", "TG", "CE"];
const AS_PROTIC_ION: f64 = 0.003;

/// One common formula.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Known {
    pub formula: Formula,
    /// What it is, such as `PC`. An extract holds many of one kind, or few.
    pub kind: &'static str,
    pub is_lipid: bool,
    /// How common it is among its kind, up to 1.
    pub weight: f64,
}

impl Known {
    /// How common it is as an ion. A glyceride or a steryl ester has no basic or acidic group, and takes up a metal or
    /// ammonium.
    pub fn weight_as(&self, ion: &Ion) -> f64 {
        let is_protic = ion.adduct().atoms().all(|(atom, _)| atom == Atom::H);
        self.weight * if is_protic && NEUTRAL_LIPIDS.contains(&self.kind) { AS_PROTIC_ION } else { 1.0 }
    }
}

fn compound(line: &str) -> Option<Known> {
    let (formula, names) = line.split_once(' ')?;
    let (formula, names): (Formula, f64) = (formula.parse().ok()?, names.parse().ok()?);
    let kind = match formula.beyond_cho() {
        others if others.is_empty() => "CHO",
        others if others.count_where(Atom::is_halogen) > 0 => "halogenated",
        _ => "N, P or S",
    };
    Some(Known { formula, kind, is_lipid: false, weight: (names / MOST_NAMES).min(1.0) })
}

/// All of them. A formula may be of several kinds.
pub(crate) fn formulae() -> &'static [Known] {
    static ALL: LazyLock<Vec<Known>> = LazyLock::new(|| {
        let lipid = |(formula, kind, weight)| Known { formula, kind, is_lipid: true, weight };
        let table = include_str!("common_formulae.txt").lines().filter(|line| !line.starts_with('#'));
        table.filter_map(compound).chain(lipids::all().map(lipid)).collect()
    });
    &ALL
}

#[cfg(test)]
mod tests {
    use super::*;

    fn weight(formula: &str, kind: &str) -> f64 {
        let formula: Formula = formula.parse().unwrap();
        formulae().iter().find(|one| one.formula == formula && one.kind == kind).map_or(0.0, |one| one.weight)
    }

    #[test]
    fn every_line_of_the_table_is_read() {
        let lines = include_str!("common_formulae.txt").lines().filter(|line| !line.starts_with('#'));
        assert_eq!(formulae().iter().filter(|one| !one.is_lipid).count(), lines.count());
        assert!(weight("C6H12O6", "CHO") > weight("C8H10N4O2", "N, P or S"));
    }

    #[test]
    fn each_class_has_its_textbook_member() {
        for (kind, formula) in [
            ("FA", "C18H34O2"),         // oleic acid
            ("CAR", "C23H45NO4"),       // palmitoylcarnitine
            ("MG", "C21H40O4"),         // monoolein
            ("DG", "C39H72O5"),         // diolein
            ("TG", "C57H104O6"),        // triolein
            ("CE", "C45H78O2"),         // cholesteryl oleate
            ("PA", "C37H71O8P"),        // 34:1
            ("PC", "C44H86NO8P"),       // 36:1
            ("PE", "C39H76NO8P"),       // 34:1
            ("PG", "C40H77O10P"),       // 34:1
            ("PI", "C47H83O13P"),       // 38:4
            ("PS", "C42H80NO10P"),      // 36:1
            ("ether PC", "C42H84NO7P"), // O-34:1
            ("ether PE", "C43H78NO7P"), // O-38:5
            ("LPA", "C21H41O7P"),       // 18:1
            ("LPC", "C24H50NO7P"),      // 16:0
            ("LPE", "C23H48NO7P"),      // 18:0
            ("LPI", "C27H53O12P"),      // 18:0
            ("Cer", "C34H67NO3"),       // d34:1
            ("HexCer", "C48H91NO8"),    // d42:2
            ("SHexCer", "C48H91NO11S"), // d42:2
            ("SM", "C39H79N2O6P"),      // d34:1
        ] {
            assert!(weight(formula, kind) > 0.05, "{kind} {formula}");
        }
    }
}
