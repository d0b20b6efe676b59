//! The common contaminants, generated from the general formula of each family.

use std::sync::LazyLock;

use crate::chem::{Formula, Ion};

/// A formula that is often a contaminant.
#[derive(Debug, Clone, PartialEq)]
pub struct Contaminant {
    /// The neutral formula. An inorganic ion is a neutral with a plain ion: FeCl4- is Cl3Fe as `[M+Cl]-`.
    pub formula: Formula,
    /// The name of its family.
    pub family: &'static str,
    /// The ions that it is usually seen as, of either polarity.
    pub ions: Vec<Ion>,
}

const ACID: &str = "[M-H]-";
const ESTER_OR_AMIDE: &str = "[M+H]+,[M+Na]+,[M+NH4]+,[M+K]+";
const POLYETHER: &str = "[M+H]+,[M+Na]+,[M+NH4]+,[M+K]+,[M+Cl]-";
const SILOXANE: &str = "[M+H]+,[M+Na]+,[M+NH4]+";
const SILANOL: &str = "[M-H]-,[M+Cl]-,[M+Na]+,[M+NH4]+";

/// Every contaminant. No formula is listed twice.
pub fn catalogue() -> &'static [Contaminant] {
    static CATALOGUE: LazyLock<Catalogue> = LazyLock::new(|| {
        let mut catalogue = Catalogue::default();
        catalogue.add_anionic_surfactants();
        catalogue.add_polyethers();
        catalogue.add_siloxanes();
        catalogue.add_phthalates();
        catalogue.add_fatty_acids();
        catalogue.add_perfluorinated_acids();
        catalogue.add_inorganic_ions();
        catalogue.add_salt_clusters();
        // Thermo's internal calibrant.
        catalogue.add("fluoranthene", "[M]+.,[M]-.", ["C16H10"]);
        catalogue
    });
    &CATALOGUE.entries
}

#[derive(Default)]
struct Catalogue {
    entries: Vec<Contaminant>,
}

/// The formulae `ends` + n `unit`.
fn series(ends: &str, unit: &str, counts: impl IntoIterator<Item = i32>) -> impl Iterator<Item = String> {
    counts.into_iter().map(move |count| format!("{ends}({unit}){count}"))
}

impl Catalogue {
    /// A formula that two families share stays with the first.
    fn add(&mut self, family: &'static str, ions: &'static str, formulae: impl IntoIterator<Item: AsRef<str>>) {
        let ions = Ion::known(ions);
        for text in formulae {
            let formula: Formula = text.as_ref().parse().expect("the formulae in the source are well formed");
            if self.entries.iter().all(|entry| entry.formula != formula) {
                self.entries.push(Contaminant { formula, family, ions: ions.clone() });
            }
        }
    }

    /// H(CH2)n-C6H4-SO3H, H(CH2)n-OSO3H and H(CH2)n-(OC2H4)m-OSO3H
    fn add_anionic_surfactants(&mut self) {
        self.add("alkylbenzene sulfonate", ACID, series("HC6H4SO3H", "CH2", 9..=14));
        self.add("alkyl sulfate", ACID, series("HOSO3H", "CH2", 8..=18));
        for carbons in 12..=15 {
            self.add("alkyl ether sulfate", ACID, series(&format!("H(CH2){carbons}OSO3H"), "OC2H4", 1..=10));
        }
    }

    /// H(OC2H4)nOH, H(OC3H6)nOH, and R(OC2H4)nOH of fatty alcohols and of octyl- and nonylphenol
    fn add_polyethers(&mut self) {
        self.add("polyethylene glycol", POLYETHER, series("HOH", "OC2H4", 3..=30));
        self.add("polypropylene glycol", POLYETHER, series("HOH", "OC3H6", 3..=24));
        for carbons in [10, 12, 13, 14, 15, 16, 18] {
            self.add("alcohol ethoxylate", POLYETHER, series(&format!("H(CH2){carbons}OH"), "OC2H4", 2..=16));
        }
        for carbons in [8, 9] {
            self.add("alkylphenol ethoxylate", POLYETHER, series(&format!("H(CH2){carbons}C6H4OH"), "OC2H4", 2..=20));
        }
    }

    /// [OSi(CH3)2]n and (CH3)3Si[OSi(CH3)2]nCH3, and what water makes of them: H[OSi(CH3)2]nOH, and a ring with OH
    /// in place of one CH3
    fn add_siloxanes(&mut self) {
        self.add("cyclic siloxane", SILOXANE, series("", "OSi(CH3)2", 3..=18));
        self.add("linear siloxane", SILOXANE, series("Si(CH3)4", "OSi(CH3)2", 2..=17));
        self.add("siloxanol", SILANOL, series("HOH", "OSi(CH3)2", 1..=16));
        self.add("siloxanol", SILANOL, series("OSi(CH3)OH", "OSi(CH3)2", 2..=12));
    }

    /// C6H4(COO(CH2)nH)2, and the benzyl butyl and dicyclohexyl esters
    fn add_phthalates(&mut self) {
        self.add("phthalate", ESTER_OR_AMIDE, series("C6H4(COOH)2", "(CH2)2", (1..=11).chain([13])));
        self.add("phthalate", ESTER_OR_AMIDE, ["C6H4(COOC4H9)COOCH2C6H5", "C6H4(COOC6H11)2"]);
    }

    /// An acid of n carbons and d double bonds is CnH(2n-2d)O2, and its amide CnH(2n-2d+1)NO.
    fn add_fatty_acids(&mut self) {
        let unsaturated = [(14, 1), (15, 1), (16, 1), (17, 1), (18, 1), (18, 2), (20, 1), (22, 1)];
        let saturated = |carbons: i32| (carbons, 0);
        let acids = (8..=26).map(saturated).chain(unsaturated);
        self.add("fatty acid", "[M-H]-,[M+Na]+", acids.map(|(n, d)| format!("C{n}H{}O2", 2 * (n - d))));
        let amides = (12..=22).map(saturated).chain(unsaturated).filter(|(carbons, _)| carbons % 2 == 0);
        self.add("fatty amide", ESTER_OR_AMIDE, amides.map(|(n, d)| format!("C{n}H{}NO", 2 * (n - d) + 1)));
    }

    /// F(CF2)nCOOH and F(CF2)nSO3H
    fn add_perfluorinated_acids(&mut self) {
        self.add("perfluorocarboxylic acid", ACID, series("FCOOH", "CF2", 1..=17));
        self.add("perfluorosulfonic acid", ACID, series("FSO3H", "CF2", 1..=13));
    }

    /// The anions of mineral acids and of their dimers, and the chloro complexes of metals
    fn add_inorganic_ions(&mut self) {
        let acids = ["H2SO4", "H3PO4", "HNO3", "HClO3", "HClO4", "HBr", "HI", "HIO3"];
        let dimers = ["(H2SO4)2", "(H3PO4)2", "(HNO3)2", "H4P2O7", "NaHSO4", "NaHSO4H2SO4", "NaNO3HNO3"];
        self.add("inorganic ion", ACID, acids.into_iter().chain(dimers));
        self.add("inorganic ion", "[M+Cl]-", ["FeCl3", "FeCl2", "AlCl3", "CuCl", "CuCl2", "ZnCl2", "MgCl2", "CaCl2"]);
    }

    /// (NaX)nNa+ and (NaX)nX-. The anion of a carboxylate is `[M-H]-` of (NaX)nHX.
    fn add_salt_clusters(&mut self) {
        self.add("sodium chloride cluster", "[M+Cl]-,[M+Na]+", series("", "NaCl", 1..=16));
        for (family, anion, most) in [
            ("sodium formate cluster", "HCOO", 14),
            ("sodium acetate cluster", "CH3COO", 12),
            ("sodium trifluoroacetate cluster", "CF3COO", 8),
        ] {
            let salt = format!("Na{anion}");
            self.add(family, "[M+Na]+", series("", &salt, 1..=most));
            self.add(family, ACID, series(&format!("H{anion}"), &salt, 1..=most));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each m/z is the sum of the ion's atomic masses, with its electron.
    #[test]
    fn well_known_ions_are_in_their_families() {
        for (formula, ion, mz, family) in [
            ("C18H30O3S", "[M-H]-", 325.1843, "alkylbenzene sulfonate"),
            ("C12H26O4S", "[M-H]-", 265.1479, "alkyl sulfate"),
            ("C14H30O5S", "[M-H]-", 309.1741, "alkyl ether sulfate"),
            ("C16H34O9", "[M+Na]+", 393.2095, "polyethylene glycol"),
            ("C21H44O8", "[M+Na]+", 447.2928, "polypropylene glycol"),
            ("C20H42O5", "[M+H]+", 363.3105, "alcohol ethoxylate"),
            ("C32H58O10", "[M+Na]+", 625.3922, "alkylphenol ethoxylate"),
            ("C12H36O6Si6", "[M+H]+", 445.1200, "cyclic siloxane"),
            ("C10H30O3Si4", "[M+H]+", 311.1345, "linear siloxane"),
            ("C10H32O6Si5", "[M+Cl]-", 423.0739, "siloxanol"),
            ("C5H16O4Si3", "[M-H]-", 223.0284, "siloxanol"),
            ("C24H38O4", "[M+H]+", 391.2843, "phthalate"),
            ("C16H32O2", "[M-H]-", 255.2330, "fatty acid"),
            ("C22H43NO", "[M+H]+", 338.3417, "fatty amide"),
            ("C8HF15O2", "[M-H]-", 412.9664, "perfluorocarboxylic acid"),
            ("C8HF17O3S", "[M-H]-", 498.9302, "perfluorosulfonic acid"),
            ("H2O4S", "[M-H]-", 96.9601, "inorganic ion"),
            ("Cl3Fe", "[M+Cl]-", 195.8109, "inorganic ion"),
            ("Cl2Na2", "[M+Cl]-", 150.8866, "sodium chloride cluster"),
            ("C3H3Na3O6", "[M+Na]+", 226.9515, "sodium formate cluster"),
            ("C4H7NaO4", "[M-H]-", 141.0169, "sodium acetate cluster"),
            ("C4HF6NaO4", "[M-H]-", 248.9604, "sodium trifluoroacetate cluster"),
        ] {
            let entries: Vec<_> = catalogue().iter().filter(|entry| entry.formula.to_string() == formula).collect();
            let [entry] = entries[..] else { panic!("{formula} is listed {} times", entries.len()) };
            let ion: Ion = ion.parse().unwrap();
            assert_eq!(entry.family, family);
            assert!(entry.ions.contains(&ion), "{formula} {ion}");
            assert!((ion.mz(entry.formula.mass()) - mz).abs() < 1e-4, "{formula} {ion}");
        }
    }

    #[test]
    fn every_entry_can_form_its_ions() {
        for entry in catalogue() {
            assert!(entry.ions.iter().all(|ion| ion.composition(&entry.formula).is_some()), "{entry:?}");
        }
    }
}
