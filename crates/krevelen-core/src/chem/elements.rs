//! Atoms: an element in its natural make-up, or one isotope of it as a label.

use std::fmt;

use super::isotope_table::{ELEMENTS, Isotope};

/// The electron's mass in Da.
pub const ELECTRON_MASS: f64 = 0.000_548_579_909;

/// 13C less 12C in Da: the spacing by which an isotope pattern shows.
pub const CARBON_13_SHIFT: f64 = 1.003_354_835;

/// 37Cl less 35Cl in Da.
pub const CHLORINE_37_SHIFT: f64 = 1.997_049_92;

/// An element such as `C`, or a label such as `[13C]` or `D`.
///
/// An unlabelled element weighs as its commonest isotope, which for Se or Fe is not the lightest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Default)]
pub struct Atom {
    number: u8,
    /// 0 for the natural element, else one more than the isotope's place in the table.
    label: u8,
}

macro_rules! common_atoms {
    ($($name:ident $number:literal $doc:literal,)+) => {
        $(#[doc = $doc] pub const $name: Self = Self { number: $number, label: 0 };)+
    };
}

impl Atom {
    common_atoms! {
        H 1 "Hydrogen.", C 6 "Carbon.", N 7 "Nitrogen.", O 8 "Oxygen.", F 9 "Fluorine.", NA 11 "Sodium.",
        P 15 "Phosphorus.", S 16 "Sulfur.", CL 17 "Chlorine.", K 19 "Potassium.", SI 14 "Silicon.", V 23 "Vanadium.", NI 28 "Nickel.", BR 35 "Bromine.",
        I 53 "Iodine.",
    }
    /// Carbon 13 as a label.
    pub const C13: Self = Self { number: 6, label: 2 };

    /// The element of a symbol, if it has natural isotopes. `D` and `T` are labels of hydrogen.
    pub fn from_symbol(symbol: &str) -> Option<Self> {
        match symbol {
            "D" => Self::H.isotope(2),
            "T" => Self::H.isotope(3),
            _ => (ELEMENTS.iter().position(|(name, isotopes)| *name == symbol && !isotopes.is_empty()))
                .map(|number| Self { number: number as u8, label: 0 }),
        }
    }

    /// One isotope of this element, as a label.
    pub fn isotope(self, mass_number: u16) -> Option<Self> {
        self.isotopes().find(|isotope| isotope.mass_number() == mass_number)
    }

    /// The isotopes of this element as labels, commonest first.
    pub fn isotopes(self) -> impl Iterator<Item = Self> + Clone {
        (1..=ELEMENTS[usize::from(self.number)].1.len() as u8).map(move |label| Self { label, ..self })
    }

    /// The element, without any label.
    pub const fn element(self) -> Self {
        Self { number: self.number, label: 0 }
    }

    /// Whether this is one given isotope.
    pub const fn is_label(self) -> bool {
        self.label != 0
    }

    /// Whether this is F, Cl, Br or I.
    pub const fn is_halogen(self) -> bool {
        matches!(self.number, 9 | 17 | 35 | 53)
    }

    /// Whether this is neither carbon nor hydrogen.
    pub const fn is_heteroatom(self) -> bool {
        !matches!(self.number, 1 | 6)
    }

    /// Whether this is a metal.
    pub const fn is_metal(self) -> bool {
        !matches!(self.number, 1 | 2 | 5..=10 | 14..=18 | 32..=36 | 51..=54)
    }

    /// The element's symbol.
    pub fn symbol(self) -> &'static str {
        ELEMENTS[usize::from(self.number)].0
    }

    /// The atomic number.
    pub const fn atomic_number(self) -> u8 {
        self.number
    }

    /// The exact mass in Da.
    pub fn mass(self) -> f64 {
        self.row().1
    }

    /// The number of nucleons.
    pub fn mass_number(self) -> u16 {
        self.row().0
    }

    /// Its mass number and symbol, such as `34S`.
    #[doc(hidden)]
    pub fn isotope_name(self) -> String {
        format!("{}{}", self.mass_number(), self.symbol())
    }

    /// The natural abundance of this isotope, from 0 to 1.
    pub fn abundance(self) -> f64 {
        self.row().2
    }

    fn row(self) -> Isotope {
        let isotopes = ELEMENTS[usize::from(self.number)].1;
        isotopes.get(usize::from(self.label.saturating_sub(1))).copied().unwrap_or_default()
    }
}

impl fmt::Display for Atom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.is_label(), self.number, self.mass_number()) {
            (false, ..) => f.write_str(self.symbol()),
            (true, 1, 2) => f.write_str("D"),
            (true, _, mass_number) => write!(f, "[{mass_number}{}]", self.symbol()),
        }
    }
}

impl fmt::Debug for Atom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_natural_element_has_abundances_that_sum_to_one() {
        let natural: Vec<Atom> = ELEMENTS.iter().filter_map(|(symbol, _)| Atom::from_symbol(symbol)).collect();
        // The 92 elements to uranium, less Tc, Pm and the six from Po to Ac.
        assert_eq!(natural.len(), 84);
        for atom in natural {
            let sum: f64 = atom.isotopes().map(Atom::abundance).sum();
            assert!((sum - 1.0).abs() < 1e-3, "{atom}: {sum}");
        }
    }

    #[test]
    fn masses_agree_with_nist() {
        let nist = [(Atom::H, 1.007_825_032_23), (Atom::N, 14.003_074_004_43), (Atom::O, 15.994_914_619_57)];
        for (atom, mass) in nist.into_iter().chain([(Atom::S, 31.972_071_174_4), (Atom::C13, 13.003_354_835_07)]) {
            assert!((atom.mass() - mass).abs() < 2e-9, "{atom}");
        }
    }

    #[test]
    fn an_element_weighs_as_its_commonest_isotope() {
        assert_eq!(Atom::from_symbol("Se").unwrap().mass_number(), 80);
        assert_eq!(Atom::from_symbol("Fe").unwrap().mass_number(), 56);
    }
}
