//! A suspect as lists write it: a molecule, an ion with its charge, or a salt.

use krevelen_core::chem::{Atom, Formula, Valences};

const HALIDES: [(Atom, &str); 3] = [(Atom::CL, "chloride"), (Atom::BR, "bromide"), (Atom::I, "iodide")];
/// The atoms that carry a permanent charge.
const CHARGED: [Atom; 3] = [Atom::N, Atom::P, Atom::S];

/// A formula with its permanent charge, which is 0 for a molecule.
pub(super) type Charged = (Formula, i32);

/// The text of a formula without its charge, as in `C21H38N+`, `C12H14N2+2`, `[C12H14N2]2+` and `C8F17O3S-`.
fn split_charge(text: &str) -> (&str, i32) {
    let text = text.trim();
    let digits = text.trim_end_matches(|letter: char| letter.is_ascii_digit());
    // After a minus, a number is a negative count.
    if let Some(formula) = digits.strip_suffix('+').filter(|_| digits.len() < text.len()) {
        return (formula, text[digits.len()..].parse().unwrap_or(0));
    }
    let formula = text.trim_end_matches(['+', '⁺', '-', '−', '⁻']);
    let signs = &text[formula.len()..];
    let charge = signs.chars().count() as i32 * if signs.starts_with(['+', '⁺']) { 1 } else { -1 };
    match formula.rsplit_once(']').filter(|_| formula.starts_with('[') && !formula[1..].contains('[') && charge != 0) {
        Some((inner, size)) if !size.is_empty() => {
            size.parse().map_or((text, 0), |size: i32| (&inner[1..], size * charge))
        }
        _ => (formula, charge),
    }
}

/// One part of a salt, with how often it is there, as in `2Cl`.
fn part(text: &str) -> Result<(Charged, i32), String> {
    let (text, charge) = split_charge(text);
    let atoms = text.trim_start_matches(|letter: char| letter.is_ascii_digit());
    let times = text[..text.len() - atoms.len()].parse::<i32>();
    match (text.parse::<Formula>(), atoms.parse::<Formula>(), times) {
        (Ok(formula), ..) => Ok(((formula, charge), 1)),
        (_, Ok(formula), Ok(times @ 1..=9)) => Ok(((formula, charge), times)),
        (Err(error), ..) => Err(error.to_string()),
    }
}

/// What a cell stands for. Of a salt or a hydrate, that is its heaviest part; an anion stands for its acid.
pub(super) fn read(text: &str) -> Result<Charged, String> {
    let mut parts = text.split(['.', '·', '•']).map(part).collect::<Result<Vec<_>, _>>()?;
    parts.sort_by(|a, b| b.0.0.mass().total_cmp(&a.0.0.mass()));
    let ((formula, stated), _) = parts[0];
    let of_counter_ion = |((atoms, _), times): &(Charged, i32)| match atoms.atoms().collect::<Vec<_>>()[..] {
        [(atom, count)] if atom.is_halogen() => count * times,
        [(atom, count)] if atom == Atom::NA || atom == Atom::K => -count * times,
        _ => 0,
    };
    let charge = if stated == 0 { parts[1..].iter().map(of_counter_ion).sum() } else { stated };
    if charge.abs() > 9 {
        return Err(format!("a charge of {charge} is too high"));
    }
    let acid = formula.with(Atom::H, -charge.min(0)).ok_or("too many kinds of atom")?;
    Ok((acid, charge.max(0)))
}

/// The cation that a formula without a charge must be, or that its `name` says it is the halide of.
pub(super) fn cation_in(formula: &Formula, name: &str) -> Option<Formula> {
    let (dbe, name) = (Valences::default().dbe(formula), name.to_lowercase());
    CHARGED.iter().find(|atom| formula.count(**atom) > 0)?;
    if dbe.fract() != 0.0 {
        return Some(*formula);
    }
    let is_salt = |(atom, word): &&(Atom, &str)| {
        formula.count(*atom) > 0
            && (dbe < 0.0 || name.contains("ium") && name.split([' ', '-']).any(|own| own == *word))
    };
    formula.with(HALIDES.iter().find(is_salt)?.0, -1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn charges_and_salts_are_read_as_databases_write_them() {
        for (text, formula, charge) in [
            ("C21H38N+", "C21H38N", 1),
            ("[C27H42NO2]+", "C27H42NO2", 1),
            ("C12H14N2+2", "C12H14N2", 2),
            ("[C12H14N2]2+", "C12H14N2", 2),
            ("C12H14N2.2Cl", "C12H14N2", 2),
            ("Br.C19H42N", "C19H42N", 1),
            ("C17H19NO3·HCl", "C17H19NO3", 0),
            ("C8F17O3S-", "C8HF17O3S", 0),
            ("C12H25O4S.Na", "C12H26O4S", 0),
            ("[13C]8HF15O2", "[13C]8HF15O2", 0),
        ] {
            assert_eq!(read(text), Ok((formula.parse().unwrap(), charge)), "{text}");
        }
    }

    #[test]
    fn a_halide_is_a_salt_only_by_its_valence_or_its_name() {
        let cation = |formula: &str, name: &str| cation_in(&formula.parse().unwrap(), name).map(String::from);
        assert_eq!(cation("C19H42BrN", "CTAB").unwrap(), "C19H42N");
        assert_eq!(cation("C21H38ClN", "cetylpyridinium chloride").unwrap(), "C21H38N");
        assert_eq!(cation("C22H48N", "DDAC").unwrap(), "C22H48N");
        assert_eq!((cation("C8H14ClN5", "atrazine"), cation("C7H5ClO", "benzoyl chloride")), (None, None));
    }
}
