//! How real molecules are built: priors on a formula that has no neighbours to vouch for it.
//!
//! Each is a factor against a plain CHO formula of the same size. They are rough, and matter only until the spectrum
//! has shown which classes it holds.

use super::{Atom, Formula};

/// In an extract, by the number of phosphates.
const PHOSPHATES: [f64; 4] = [1.0, 0.25, 0.1, 0.05];
/// By the number of nitrogens beside phosphate: lipids have one, nucleotides two to five, and NAD and coenzyme A seven.
const NITROGEN_WITH_PHOSPHATE: [f64; 8] = [1.0, 0.5, 0.3, 0.25, 0.2, 0.5, 0.1, 0.3];

/// Most large molecules with one phosphate are lipids: long chains with few double bonds, and at most one nitrogen.
const PHOSPHOLIPID: f64 = 6.0;

/// The C, H and O of a formula, and its DBE.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Counts {
    pub c: i32,
    pub h: i32,
    pub o: i32,
    pub dbe: i32,
}

/// How much rarer each atom makes a lone compound in a complex mixture.
pub(crate) fn rarity(atoms: &Formula) -> f64 {
    // A metal comes with the four nitrogens of its porphyrin.
    let porphyrin = atoms.count_where(Atom::is_metal) == 1 && atoms.count(Atom::N) == 4;
    let of_atom = |(atom, count): (Atom, i32)| match atom {
        Atom::N if porphyrin => 0.3,
        Atom::N => 0.35f64.powi(count),
        Atom::O => 0.7f64.powi(count),
        Atom::S => 0.25f64.powi(count),
        Atom::P => 0.1f64.powi(count),
        // Halogens and silicon come in numbers: the first is the surprise. Fluorine comes singly, as CF3, or as a chain.
        Atom::F if count <= 3 => 0.02,
        Atom::F => 0.004,
        Atom::CL | Atom::BR => 0.3 * 0.5f64.powi(count),
        Atom::I | Atom::SI => 0.03 * 0.7f64.powi(count),
        _ if atom.is_label() => 0.1 * 0.5f64.powi(count),
        _ => 0.03f64.powi(count),
    };
    atoms.atoms().map(of_atom).product()
}

/// The same in an extract, where nitrogen and phosphate are common, and come together in nucleotides.
pub(crate) fn rarity_in_extracts(atoms: &Formula) -> f64 {
    let [n, p, s] = [Atom::N, Atom::P, Atom::S].map(|atom| atoms.count(atom));
    let rest = atoms.only(|atom| ![Atom::N, Atom::P, Atom::S].contains(&atom));
    let with_phosphate = |table: &[f64], count: i32| {
        let last = table.len() - 1;
        table[last.min(count as usize)] * 0.4f64.powi((count - last as i32).max(0))
    };
    let of_nitrogen = if p > 0 { with_phosphate(&NITROGEN_WITH_PHOSPHATE, n) } else { 0.55f64.powi(n) };
    of_nitrogen * with_phosphate(&PHOSPHATES, p) * 0.12f64.powi(s) * rarity(&rest)
}

/// The same in a haze, where any number of nitrogens is as likely.
pub(crate) fn rarity_in_hazes(atoms: &Formula) -> f64 {
    0.3f64.powi(atoms.count(Atom::O)) * rarity(&atoms.only(|atom| atom != Atom::N && atom != Atom::O))
}

/// A carbon holds one oxygen, as in a sugar, and a few hold two. Rings and double bonds between carbons leave fewer
/// places. Each oxygen beyond that halves the prior.
fn of_oxygen(c: i32, o: i32, dbe: i32) -> f64 {
    let places = c + 2 - (dbe - c / 4).max(0);
    0.5f64.powi((o - places).max(0))
}

/// How well a formula's C, H and O suit its other atoms.
pub(crate) fn plausibility(others: &Formula, Counts { c, h, o, dbe }: Counts) -> f64 {
    if others.is_empty() {
        return of_oxygen(c, o, dbe);
    }
    let [n, p, s, f, si] = [Atom::N, Atom::P, Atom::S, Atom::F, Atom::SI].map(|atom| others.count(atom));
    // Phosphorus is nearly always phosphate: a chain of n has 3n + 1 oxygens.
    let of_phosphorus = match p {
        0 => 1.0,
        1 if n <= 1 && s == 0 && c >= 18 && (6..=13).contains(&o) && 5 * dbe <= c + 5 => PHOSPHOLIPID,
        _ if o > 3 * p => 1.6f64.powi(p),
        1 => 0.25,
        _ => 0.01,
    };
    // Much fluorine means a saturated chain with few hydrogens left.
    let of_fluorine = match f {
        0..=4 => 1.0,
        _ if dbe <= 2 && c <= f + 2 && h <= f + 4 && 2 * c >= f - 3 => 4.0,
        5..=6 => 0.3,
        _ => 0.01,
    };
    // Several silicons mean a siloxane, or as many trimethylsilyl groups. Either way an oxygen lies between two.
    let of_silicon = match si {
        0..=1 => 1.0,
        _ if o >= si - 1 && c >= si && h >= 4 * si => 3.0,
        _ => 0.1f64.powi((si - 1 - o).max(2)),
    };
    let of_nitrogen = if n > c + 3 { 0.05 } else { 1.0 };
    let on_carbon = o - 3 * (p + s) - p.min(1) - n.min(2);
    of_phosphorus * of_fluorine * of_silicon * of_nitrogen * of_oxygen(c, on_carbon, dbe)
}

/// An anion holds on by hydrogen bonds, which takes several O and N for the size of the molecule:
/// min(1, ((O + N) / C / 0.25)⁴), and at least 1e-4.
pub(crate) fn binds_anions(others: &Formula, Counts { c, o, .. }: Counts) -> f64 {
    let polar_per_carbon = f64::from(o + others.count(Atom::N)) / f64::from(c.max(1));
    (polar_per_carbon / 0.25).powi(4).clamp(1e-4, 1.0)
}

/// Known compounds are mostly rich in hydrogen and poor in oxygen: min(0.1 + (H/C)², 1.5) / (1 + (O/C / 0.7)⁴).
pub(crate) fn usual_at(h_c: f64, o_c: f64) -> f64 {
    (0.1 + h_c * h_c).min(1.5) / (1.0 + (o_c / 0.7).powi(4))
}

/// H/C as the DBE sees it, and O/C without the oxygen of phosphates, so that other atoms do not move a formula.
pub(crate) fn skeleton_ratios(others: &Formula, Counts { c, o, dbe, .. }: Counts) -> (f64, f64) {
    let carbon = f64::from(c.max(1));
    (2.0 * (carbon + 1.0 - f64::from(dbe)) / carbon, f64::from((o - 3 * others.count(Atom::P)).max(0)) / carbon)
}

/// `usual_at` a formula's own place.
pub(crate) fn usual_make_up(others: &Formula, counts: Counts) -> f64 {
    let (h_c, o_c) = skeleton_ratios(others, counts);
    usual_at(h_c.max(0.0), o_c)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::chem::Valences;

    fn of(formula: &str) -> f64 {
        let formula: Formula = formula.parse().unwrap();
        let [c, h, o] = [Atom::C, Atom::H, Atom::O].map(|atom| formula.count(atom));
        let others = formula.only(|atom| ![Atom::C, Atom::H, Atom::O].contains(&atom));
        plausibility(&others, Counts { c, h, o, dbe: Valences::default().twice_dbe(&formula) / 2 })
    }

    #[test]
    fn real_compounds_are_plausible_and_their_usual_aliases_are_not() {
        // ATP, perfluorooctanesulfonic acid, a fluorotelomer sulfonic acid, a cyclic siloxane, oxalic acid and melamine.
        for real in ["C10H16N5O13P3", "C8HF17O3S", "C8H5F13O3S", "C10H30O5Si5", "C2H2O4", "C3H6N6"] {
            assert!(of(real) >= 0.25, "{real}");
        }
        for alias in ["C22H18N2OP2", "C24H9F9O2", "C20H8Si4", "C24H50Si11", "C5H4O12"] {
            assert!(of(alias) < 0.1, "{alias}");
        }
    }
}
