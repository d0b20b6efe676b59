//! The families that a spectrum is tried for, generated from the metals, the acids and the elements.
//!
//! Each line has a prior: the rough share of spectra that hold the family. Evidence outweighs it by many orders of
//! magnitude, unless two families fit the same peaks equally well.

use super::hypothesis::{Change, Hypothesis};
use crate::chem::{Atom, Formula, Ion, Polarity};
use crate::recognise::SampleKind;
use crate::search::ElementRanges;

/// A metal as it is written, how many hydrogens it replaces, and its priors in negative and in positive mode.
type Metal = (&'static str, i32, [f64; 2]);

const RARE: [f64; 2] = [0.002, 0.002];
#[rustfmt::skip]
const METALS: [Metal; 41] = [
    ("Na", 1, [0.2, 0.7]), ("K", 1, [0.05, 0.3]), ("Li", 1, [0.005, 0.01]), ("Ag", 1, [0.002, 0.01]),
    ("Rb", 1, RARE), ("Cs", 1, RARE), ("Cu", 1, RARE), ("Tl", 1, RARE),
    ("Ca", 2, [0.03, 0.005]), ("Mg", 2, [0.01, 0.005]), ("Fe", 2, [0.005, 0.002]), ("Cu", 2, [0.005, 0.002]),
    ("Zn", 2, [0.005, 0.002]), ("Mn", 2, RARE), ("Co", 2, RARE), ("Ni", 2, RARE), ("Sr", 2, RARE), ("Ba", 2, RARE),
    ("Cd", 2, RARE), ("Hg", 2, RARE), ("Pb", 2, RARE), ("Pd", 2, RARE), ("Pt", 2, RARE), ("Sn", 2, RARE),
    ("VO", 2, RARE), ("MoO2", 2, RARE), ("UO2", 2, RARE),
    ("Al", 3, [0.01, 0.002]), ("Fe", 3, [0.01, 0.002]), ("B", 3, [0.005, 0.002]), ("Cr", 3, RARE), ("Mn", 3, RARE),
    ("Co", 3, RARE), ("Ga", 3, RARE), ("Y", 3, RARE), ("La", 3, RARE), ("Ce", 3, RARE), ("Gd", 3, RARE), ("Bi", 3, RARE),
    ("Ti", 4, RARE), ("Zr", 4, RARE),
];
const SODIUM: Metal = METALS[0];

/// What brings the charge in place of a proton or its loss: the anions of the common acids, and ammonium.
#[rustfmt::skip]
const CARRIERS: [(&str, Polarity, f64); 13] = {
    use Polarity::{Negative, Positive};
    [
        ("Cl", Negative, 0.7), ("Br", Negative, 0.05), ("I", Negative, 0.01), ("F", Negative, 0.005),
        ("NO3", Negative, 0.03), ("HSO4", Negative, 0.02), ("H2PO4", Negative, 0.02), ("CF3COO", Negative, 0.03),
        ("HCOO", Negative, 0.05), ("CH3COO", Negative, 0.03), ("CH3SO3", Negative, 0.002), ("ClO4", Negative, 0.002),
        ("NH4", Positive, 0.1),
    ]
};

/// Ions that are no adducts of one molecule with one charge.
#[rustfmt::skip]
const OTHER_IONS: [(&str, f64); 12] = [
    ("[M-H]-", 0.9), ("[M]-.", 0.2), ("[M-2H]2-", 0.3), ("[M-3H]3-", 0.02), ("[2M-H]-", 0.05),
    ("[M+H]+", 0.9), ("[M]+.", 0.3), ("[M+2H]2+", 0.05), ("[M+H+Na]2+", 0.01), ("[M+2Na]2+", 0.02), ("[2M+H]+", 0.05),
    ("[2M+Na]+", 0.05),
];
/// The prior of a salt of a family, such as the chloride adducts of sodium salts, once that family is there.
const SALT_OF_A_FAMILY: f64 = 0.1;

/// Each element with the change that puts one more atom of it in place of hydrogen, in its usual group.
#[rustfmt::skip]
const ELEMENTS: [(&str, &str, f64); 13] = [
    ("N", "NH", 0.3), ("O", "O", 0.3), ("S", "S", 0.1), ("P", "HPO3", 0.03),
    ("F", "H-1F", 0.001), ("Cl", "H-1Cl", 0.01), ("Br", "H-1Br", 0.01), ("I", "H-1I", 0.03),
    ("Se", "Se", 0.002), ("As", "HAsO3", 0.002), ("Si", "SiH2O", 0.002), ("Sb", "HSbO3", 0.001), ("Te", "Te", 0.001),
];
/// The prior of compounds with two atoms of a halogen. No adduct has their mass, so they show substitution.
const TWO_HALOGENS: f64 = 0.01;

#[rustfmt::skip]
const PORPHYRINS: [(&str, f64); 9] = [
    ("VO", 0.1), ("Ni", 0.03), ("Fe", 0.003), ("Cu", 0.003), ("Mg", 0.003), ("Zn", 0.002), ("Co", 0.001), ("Mn", 0.001),
    ("TiO", 0.001),
];
/// Those priors are of oils. In other samples, each has this one.
const PORPHYRINS_ELSEWHERE: f64 = 0.001;

/// The percentages of 13C that labelled molecules are tried with, and the prior of each.
const LABELS: [i32; 5] = [10, 25, 50, 75, 99];
const LABEL: f64 = 0.001;

/// The ion of a molecule with metals in place of hydrogens, and perhaps a carrier.
fn ion_of(polarity: Polarity, metals: &[Metal], carrier: Option<&str>) -> Option<Ion> {
    let (charge, sign) = if polarity == Polarity::Negative { (-1, '-') } else { (1, '+') };
    let hydrogens = if carrier.is_some() { 0 } else { charge } - metals.iter().map(|metal| metal.1).sum::<i32>();
    let counted = |count: usize, text: &str| if count == 1 { text.into() } else { format!("{count}{text}") };
    let mut name = String::from("[M");
    for same in metals.chunk_by(|a, b| a.0 == b.0) {
        name += &format!("+{}", counted(same.len(), same[0].0));
    }
    name.extend(carrier.map(|carrier| format!("+{carrier}")));
    if hydrogens < 0 {
        name += &format!("-{}", counted(-hydrogens as usize, "H"));
    }
    format!("{name}]{sign}").parse().ok()
}

fn of_ion(ion: Ion, prior: f64) -> Hypothesis {
    Hypothesis { name: ion.name().into(), change: Change::Ion(ion), prior }
}

/// The families of ions. Salts of a family are tried only if `is_there` says so of it.
pub fn ions(polarity: Polarity, is_there: impl Fn(&Ion) -> bool) -> Vec<Hypothesis> {
    let others =
        OTHER_IONS.iter().flat_map(|(name, prior)| Ion::known(name).into_iter().map(|ion| of_ion(ion, *prior)));
    let mut all: Vec<Hypothesis> = others.filter(|one| one.ion().map(Ion::polarity) == Some(polarity)).collect();
    let carriers = || CARRIERS.iter().filter(|carrier| carrier.1 == polarity);
    let mut add = |metals: &[Metal], carrier: Option<&str>, prior: f64| {
        let ion = ion_of(polarity, metals, carrier);
        all.extend(ion.clone().map(|ion| of_ion(ion, prior)));
        ion.is_some_and(|ion| is_there(&ion))
    };
    let side = usize::from(polarity == Polarity::Positive);
    let metals: Vec<Metal> = METALS.into_iter().filter(|metal| add(&[*metal], None, metal.2[side])).collect();
    let carriers: Vec<&str> = carriers().filter(|one| add(&[], Some(one.0), one.2)).map(|one| one.0).collect();
    for (at, metal) in metals.iter().enumerate() {
        metals[at..].iter().for_each(|other| _ = add(&[*metal, *other], None, SALT_OF_A_FAMILY));
    }
    // Sodium is everywhere, and its salts may show with a carrier alone.
    let salts = [SODIUM].into_iter().chain(metals.iter().copied().filter(|metal| *metal != SODIUM));
    for (metal, carrier) in salts.flat_map(|metal| carriers.iter().map(move |carrier| (metal, *carrier))) {
        add(&[metal], Some(carrier), SALT_OF_A_FAMILY);
    }
    all
}

/// The families of molecules: one more atom of each element than `searched` holds, the halogens, and the porphyrins.
pub fn elements(searched: &ElementRanges, kind: SampleKind) -> Vec<Hypothesis> {
    let mut all = Vec::new();
    for (symbol, unit, prior) in ELEMENTS {
        let (Some(atom), Ok(unit)) = (Atom::from_symbol(symbol), unit.parse::<Formula>()) else { continue };
        let mut add = |name: String, times: i32, prior: f64| {
            all.push(Hypothesis { name, change: Change::Atoms { unit, times }, prior });
        };
        match searched.of(atom).1 {
            most if most > 0 && !atom.is_halogen() => add(format!("{symbol}{}", most + 1), 1, prior),
            _ => add(symbol.into(), 1, prior),
        }
        if atom.is_halogen() && atom != Atom::F {
            add(format!("{symbol}2"), 2, TWO_HALOGENS);
        }
    }
    let porphyrin = |(centre, prior): (&str, f64)| {
        let prior = if kind == SampleKind::Oil { prior } else { PORPHYRINS_ELSEWHERE };
        Some(Hypothesis {
            name: format!("{centre} porphyrins"),
            change: Change::Porphyrin(centre.parse().ok()?),
            prior,
        })
    };
    all.extend(PORPHYRINS.into_iter().filter_map(porphyrin));
    all
}

/// The labelled copies of the formulae.
pub fn labels() -> impl Iterator<Item = Hypothesis> {
    let label = |percent: i32| Change::Label(f64::from(percent) / 100.0);
    LABELS.into_iter().map(move |percent| Hypothesis {
        name: format!("{percent}% 13C"),
        change: label(percent),
        prior: LABEL,
    })
}

/// What a carrier's ion holds beyond the plain ion, such as HCl or NH3, each with that ion and its prior.
pub fn bridges(polarity: Polarity) -> Vec<(Formula, Hypothesis)> {
    let bridge = |&(carrier, _, prior): &(&str, Polarity, f64)| {
        let ion = ion_of(polarity, &[], Some(carrier))?;
        Some((ion.adduct().with(Atom::H, -ion.charge())?, of_ion(ion, prior)))
    };
    CARRIERS.iter().filter(|carrier| carrier.1 == polarity).filter_map(bridge).collect()
}

/// The ion of one molecule that holds these atoms, if it is one that can be generated.
pub fn ion_holding(atoms: &Formula, polarity: Polarity) -> Option<Ion> {
    let has_its_metals = |ion: &Ion| ion.adduct().atoms().all(|(atom, _)| !atom.is_metal() || atoms.count(atom) > 0);
    let is_it = |ion: &Ion| ion.adduct() == atoms && ion.divisor() == 1.0 && ion.molecules() == 1;
    ions(polarity, has_its_metals).iter().filter_map(Hypothesis::ion).find(|ion| is_it(ion)).cloned()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn names(polarity: Polarity, there: &'static str) -> Vec<String> {
        ions(polarity, |ion| Ion::known(there).contains(ion)).into_iter().map(|one| one.name).collect()
    }

    #[test]
    fn a_metal_replaces_as_many_hydrogens_as_its_valence() {
        let (negative, positive) = (names(Polarity::Negative, "[M-H]-"), names(Polarity::Positive, "[M+H]+"));
        for name in ["[M+Na-2H]-", "[M+Fe-3H]-", "[M+Fe-4H]-", "[M+Al-4H]-", "[M+F]-", "[M+H2PO4]-"] {
            assert!(negative.contains(&name.into()), "{name}");
        }
        for name in ["[M+Li]+", "[M+Ca-H]+", "[M+Fe-2H]+", "[M+NH4]+"] {
            assert!(positive.contains(&name.into()), "{name}");
        }
    }

    #[test]
    fn salts_of_a_family_are_tried_once_it_is_there() {
        assert!(!names(Polarity::Negative, "[M-H]-").contains(&"[M+Na+Cl-H]-".into()));
        assert!(names(Polarity::Negative, "[M+Cl]-").contains(&"[M+Na+Cl-H]-".into()));
        let salts = names(Polarity::Positive, "[M+Na]+,[M+K]+");
        assert!(["[M+2Na-H]+", "[M+Na+K-H]+", "[M+2K-H]+"].iter().all(|name| salts.contains(&(*name).into())));
    }
}
