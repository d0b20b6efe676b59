//! How a neutral molecule shows in the spectrum: `[M-H]-`, `[M+Na]+`, `[M-2H]2-`, `[M]+.`.

use std::{fmt, str::FromStr, sync::Arc};

use super::{ELECTRON_MASS, Formula};
use crate::{Error, Result};

crate::keywords! {
    /// The sign of the ions' charge.
    Polarity, "polarity" {
        /// Anions.
        Negative = "neg",
        /// Cations.
        Positive = "pos",
    }
}

/// An adduct and a charge.
///
/// ```
/// use krevelen_core::chem::{Formula, Ion};
/// let ion: Ion = "[M+H]+".parse()?;
/// assert!((ion.mz("C29H41N".parse::<Formula>()?.mass()) - 404.33118).abs() < 1e-5);
/// # Ok::<(), krevelen_core::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Ion {
    name: Arc<str>,
    adduct: Formula,
    charge: i32,
    molecules: i32,
    /// The adduct's mass less the electrons lost, in Da.
    shift: f64,
}

impl Ion {
    fn new(name: &str, adduct: Formula, charge: i32, molecules: i32) -> Self {
        Self { name: name.into(), adduct, charge, molecules, shift: adduct.mass() - f64::from(charge) * ELECTRON_MASS }
    }

    /// The molecule itself, named `M`, for searching neutral masses.
    #[doc(hidden)]
    pub fn neutral() -> Self {
        Self::new("M", Formula::default(), 0, 1)
    }

    /// A permanent cation: `[M]+` or `[M]2+`.
    pub(crate) fn bare(charge: i32) -> Self {
        Self::new(&format!("[M]{}+", count_text(charge)), Formula::default(), charge, 1)
    }

    /// The ion that gains so many protons, or loses them.
    pub(crate) fn of_protons(charge: i32) -> Self {
        let (count, sign) = (count_text(charge.abs()), if charge < 0 { '-' } else { '+' });
        Self::new(&format!("[M{sign}{count}H]{count}{sign}"), Formula::cho(0, charge as i16, 0), charge, 1)
    }

    /// The ions of a list such as `[M-H]-,[M+Cl]-`.
    pub fn parse_list(text: &str) -> Result<Vec<Self>> {
        text.split(',').map(str::parse).collect()
    }

    /// The ions of a list that is written in the source.
    pub(crate) fn known(text: &'static str) -> Vec<Self> {
        Self::parse_list(text).expect("the ions in the source are well formed")
    }

    /// The name, spelt as it was given.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The atoms gained, and with negative counts those lost.
    pub fn adduct(&self) -> &Formula {
        &self.adduct
    }

    /// The signed charge.
    pub fn charge(&self) -> i32 {
        self.charge
    }

    /// How many molecules the ion holds: 2 for `[2M+H]+`.
    pub fn molecules(&self) -> i32 {
        self.molecules
    }

    /// The sign of the charge.
    pub fn polarity(&self) -> Polarity {
        if self.charge < 0 { Polarity::Negative } else { Polarity::Positive }
    }

    /// Whether only electrons were gained or lost.
    pub fn is_radical(&self) -> bool {
        self.adduct.is_empty() && self.charge % 2 != 0
    }

    /// What a mass is divided by to give m/z.
    #[doc(hidden)]
    pub fn divisor(&self) -> f64 {
        f64::from(self.charge.abs().max(1))
    }

    /// The m/z of this ion of a molecule.
    pub fn mz(&self, neutral_mass: f64) -> f64 {
        (neutral_mass * f64::from(self.molecules) + self.shift) / self.divisor()
    }

    /// The mass of the molecule whose ion lies at `mz`.
    pub fn neutral_mass(&self, mz: f64) -> f64 {
        (mz * self.divisor() - self.shift) / f64::from(self.molecules)
    }

    /// All atoms of this ion of a molecule, or `None` if the molecule lacks what the ion loses.
    pub fn composition(&self, molecule: &Formula) -> Option<Formula> {
        self.adduct.plus(molecule, self.molecules).filter(|atoms| !atoms.is_moiety())
    }
}

impl PartialEq for Ion {
    fn eq(&self, other: &Self) -> bool {
        (self.adduct, self.charge, self.molecules) == (other.adduct, other.charge, other.molecules)
    }
}

/// A count as a name has it, where 1 is not written.
fn count_text(count: i32) -> String {
    if count == 1 { String::new() } else { count.to_string() }
}

/// The number at the start of `text`, 1 if there is none, and the rest.
fn multiplier(text: &str) -> Option<(i32, &str)> {
    let (digits, rest) = text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    let number = if digits.is_empty() { 1 } else { digits.parse().ok()? };
    (1..=99).contains(&number).then_some((number, rest))
}

fn parse_charge(text: &str) -> Option<i32> {
    let text = text.trim_matches(['.', '•', '·', '*']);
    let sign = if text.contains('-') { '-' } else { '+' };
    let (digits, signs) = (text.trim_matches(sign), text.matches(sign).count());
    let size = match (multiplier(digits)?, signs) {
        ((size, ""), 1) => size,
        (_, 2..=9) if digits.is_empty() => signs as i32,
        _ => return None,
    };
    Some(if sign == '-' { -size } else { size })
}

fn parse_ion(name: &str) -> Option<Ion> {
    if name == "M" {
        return Some(Ion::neutral());
    }
    let plain = name.replace(['−', '–'], "-").replace(' ', "");
    let (inside, charge) = plain.strip_prefix('[')?.rsplit_once(']')?;
    let (molecules, rest) = multiplier(inside)?;
    let (mut rest, mut adduct) = (rest.strip_prefix('M')?, Formula::default());
    while !rest.is_empty() {
        let (sign, tail) =
            rest.strip_prefix('+').map(|tail| (1, tail)).or(rest.strip_prefix('-').map(|tail| (-1, tail)))?;
        let (term, next) = tail.split_at(tail.find(['+', '-']).unwrap_or(tail.len()));
        let (times, formula) = multiplier(term)?;
        adduct = adduct.plus(&formula.parse().ok()?, sign * times)?;
        rest = next;
    }
    Some(Ion::new(name, adduct, parse_charge(charge)?, molecules))
}

impl FromStr for Ion {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        parse_ion(text.trim()).ok_or_else(|| {
            Error::Invalid(format!("{text:?} is not an ion; write it like [M-H]-, [M+Na]+, [M-2H]2- or [M]+."))
        })
    }
}

impl fmt::Display for Ion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.name)
    }
}

crate::serde_as_text!(Ion);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn mz_includes_the_electron() {
        let (hydrogen, electron) = (1.007_825_032, 0.000_548_580);
        for (ion, expected) in [
            ("[M-H]-", 400.0 - hydrogen + electron),
            ("[M+H]+", 400.0 + hydrogen - electron),
            ("[M]+.", 400.0 - electron),
            ("[M]•-", 400.0 + electron),
            ("[M-2H]2-", 200.0 - hydrogen + electron),
            ("[M+2H]++", 200.0 + hydrogen - electron),
            ("[2M+Na]+", 800.0 + 22.989_769_282 - electron),
            ("[M-H2O+H]+", 400.0 - hydrogen - 15.994_914_620 - electron),
        ] {
            let ion: Ion = ion.parse().unwrap();
            assert!((ion.mz(400.0) - expected).abs() < 1e-8, "{ion}");
            assert!((ion.neutral_mass(expected) - 400.0).abs() < 1e-7, "{ion}");
        }
    }

    #[test]
    fn what_is_no_ion_is_refused() {
        for text in ["M-H", "[M-H]", "[M-H]0-", "[X+H]+", "[M+Qq]+", "[M+]+", "[MH]+", "[M+H]+-", ""] {
            assert!(text.parse::<Ion>().is_err(), "{text}");
        }
    }
}
