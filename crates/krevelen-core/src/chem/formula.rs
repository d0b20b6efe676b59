//! A molecular formula as a small `Copy` value.

use std::fmt::{self, Write};

use super::Atom;

/// Counts of atoms. A count may be negative, as in the moiety `CH4O-1`.
///
/// ```
/// use krevelen_core::chem::Formula;
/// let dmso: Formula = "(CH3)2SO".parse()?;
/// assert_eq!(dmso.to_string(), "C2H6OS");
/// assert!((dmso.mass() - 78.013936).abs() < 1e-6);
/// # Ok::<(), krevelen_core::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Default)]
pub struct Formula {
    /// Sorted by atom and packed to the front; unused slots are zero, so that equal formulae compare equal.
    slots: [(Atom, i16); Self::MAX_KINDS],
}

impl Formula {
    /// The most kinds of atom in one formula.
    pub const MAX_KINDS: usize = 14;

    /// The formula of these counts, or `None` if it has too many kinds of atom or a count beyond ±32,767.
    pub fn from_counts(counts: impl IntoIterator<Item = (Atom, i32)>) -> Option<Self> {
        counts.into_iter().try_fold(Self::default(), |formula, (atom, count)| formula.with(atom, count))
    }

    /// A formula of carbon, hydrogen and oxygen.
    #[doc(hidden)]
    pub fn cho(c: i16, h: i16, o: i16) -> Self {
        let mut formula = Self::default();
        let present = [(Atom::H, h), (Atom::C, c), (Atom::O, o)].into_iter().filter(|(_, count)| *count != 0);
        formula.slots.iter_mut().zip(present).for_each(|(slot, entry)| *slot = entry);
        formula
    }

    /// This formula with `count` more of `atom`; `None` as for [`Formula::from_counts`].
    pub fn with(mut self, atom: Atom, count: i32) -> Option<Self> {
        if count == 0 {
            return Some(self);
        }
        let at = self.slots.iter().position(|slot| slot.1 == 0 || slot.0 >= atom)?;
        if self.slots[at].0 != atom {
            if self.slots[Self::MAX_KINDS - 1].1 != 0 {
                return None;
            }
            self.slots.copy_within(at..Self::MAX_KINDS - 1, at + 1);
            self.slots[at] = (atom, 0);
        }
        self.slots[at].1 = i16::try_from(count.checked_add(self.slots[at].1.into())?).ok()?;
        if self.slots[at].1 == 0 {
            self.slots.copy_within(at + 1.., at);
            self.slots[Self::MAX_KINDS - 1] = Default::default();
        }
        Some(self)
    }

    /// This formula plus `times` the other; `None` as for [`Formula::from_counts`].
    pub fn plus(self, other: &Self, times: i32) -> Option<Self> {
        other.atoms().try_fold(self, |sum, (atom, count)| sum.with(atom, count.checked_mul(times)?))
    }

    /// Each atom with its count, by atomic number.
    pub fn atoms(&self) -> impl Iterator<Item = (Atom, i32)> + Clone + '_ {
        self.slots.iter().take_while(|slot| slot.1 != 0).map(|&(atom, count)| (atom, count.into()))
    }

    /// The count of exactly this atom: `C` leaves `[13C]` out.
    pub fn count(&self, atom: Atom) -> i32 {
        self.count_where(|other| other == atom)
    }

    /// The count of an element, labels included.
    pub fn element_count(&self, element: Atom) -> i32 {
        self.count_where(|atom| atom.element() == element)
    }

    /// The number of atoms of which `test` holds.
    #[doc(hidden)]
    pub fn count_where(&self, test: impl Fn(Atom) -> bool) -> i32 {
        self.atoms().filter(|(atom, _)| test(*atom)).map(|(_, count)| count).sum()
    }

    /// The part of this formula of which `keep` holds.
    #[doc(hidden)]
    pub fn only(&self, keep: impl Fn(Atom) -> bool) -> Self {
        let mut part = Self::default();
        let kept = self.slots.iter().filter(|slot| slot.1 != 0 && keep(slot.0));
        part.slots.iter_mut().zip(kept).for_each(|(slot, entry)| *slot = *entry);
        part
    }

    /// The atoms other than unlabelled C, H and O.
    pub(crate) fn beyond_cho(&self) -> Self {
        self.only(|atom| ![Atom::C, Atom::H, Atom::O].contains(&atom))
    }

    /// Whether there are no atoms.
    pub fn is_empty(&self) -> bool {
        self.slots[0].1 == 0
    }

    /// Whether a count is negative, so that this is a difference between molecules.
    pub fn is_moiety(&self) -> bool {
        self.atoms().any(|(_, count)| count < 0)
    }

    /// The monoisotopic mass in Da.
    pub fn mass(&self) -> f64 {
        self.atoms().map(|(atom, count)| atom.mass() * f64::from(count)).sum()
    }

    /// The sum of the mass numbers, which is not the rounded mass: C70H142 weighs 983.11 at nominal 982.
    pub fn nominal_mass(&self) -> i32 {
        self.atoms().map(|(atom, count)| i32::from(atom.mass_number()) * count).sum()
    }

    /// The heteroatom class, such as `N1O2`; `HC` where there is no heteroatom.
    pub fn class(&self) -> String {
        let mut counts = Self::default();
        for (atom, count) in self.atoms().filter(|(atom, _)| atom.is_heteroatom()) {
            counts = counts.with(atom.element(), count).unwrap_or(counts);
        }
        let mut class = String::new();
        for (atom, count) in counts.hill_order() {
            push_atoms(&mut class, atom, Some(count));
        }
        if class.is_empty() { "HC".into() } else { class }
    }

    /// The elements without their counts, such as `CHNO`.
    pub fn element_group(&self) -> String {
        let mut symbols: Vec<&str> = self.hill_order().map(|(atom, _)| atom.symbol()).collect();
        symbols.dedup();
        symbols.concat()
    }

    /// Each atom with its count: carbon, hydrogen, then by alphabet; without carbon, all by alphabet.
    pub fn hill_order(&self) -> impl Iterator<Item = (Atom, i32)> + use<> {
        let organic = self.atoms().any(|(atom, _)| atom.element() == Atom::C);
        let letters = |atom: Atom| {
            [0, 1]
                .map(|at| atom.symbol().as_bytes().get(at).copied().unwrap_or(0))
                .into_iter()
                .fold(0u16, |key, letter| key << 8 | u16::from(letter))
        };
        let (mut slots, used) = (self.slots, self.atoms().count());
        slots[..used].sort_unstable_by_key(|(atom, _)| (organic && atom.is_heteroatom(), letters(*atom), *atom));
        slots.into_iter().take(used).map(|(atom, count)| (atom, count.into()))
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&String::from(*self))
    }
}

impl From<Formula> for String {
    fn from(formula: Formula) -> Self {
        let mut text = Self::with_capacity(24);
        formula.hill_order().for_each(|(atom, count)| push_atoms(&mut text, atom, (count != 1).then_some(count)));
        text
    }
}

/// Tables hold a formula in every row, so the usual case goes round the formatting machinery.
fn push_atoms(text: &mut String, atom: Atom, count: Option<i32>) {
    let _ = if atom.is_label() { write!(text, "{atom}") } else { text.write_str(atom.symbol()) };
    match count {
        Some(small @ 0..100) => text.extend(
            [small / 10, small % 10]
                .into_iter()
                .skip(usize::from(small < 10))
                .map(|digit| char::from(b'0' + digit as u8)),
        ),
        Some(count) => _ = write!(text, "{count}"),
        None => {}
    }
}

impl std::hash::Hash for Formula {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.atoms().for_each(|(atom, count)| state.write_i32(count << 8 | i32::from(atom.atomic_number())));
    }
}

impl fmt::Debug for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

crate::serde_as_text!(Formula);
