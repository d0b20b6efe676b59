//! How many atoms of each kind a formula may have: `C1-90,H4-200,O0-30,[13C]0-2`.

use std::{fmt, str::FromStr};

use crate::chem::{Atom, Formula};
use crate::{Error, Result};

/// More atoms of one kind than any molecule that a mass alone could identify.
const MAX_COUNT: i32 = 2000;

/// Combinations of heteroatoms past which one mass takes milliseconds and a spectrum minutes.
const MAX_COMBINATIONS: f64 = 250_000.0;

/// A range of counts for each allowed atom. Written with a leading `+`, they add to other ranges.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ElementRanges {
    ranges: Vec<(Atom, i32, i32)>,
    is_addition: bool,
}

impl ElementRanges {
    /// Each atom with its least and greatest count.
    pub fn iter(&self) -> impl Iterator<Item = (Atom, i32, i32)> + '_ {
        self.ranges.iter().copied()
    }

    /// The least and greatest count of an atom; both 0 if it is not allowed.
    pub fn of(&self, atom: Atom) -> (i32, i32) {
        self.iter().find(|range| range.0 == atom).map_or((0, 0), |(_, min, max)| (min, max))
    }

    /// These ranges, widened where needed to admit a formula.
    #[doc(hidden)]
    pub fn admitting(&self, formula: &Formula) -> Self {
        let widened =
            self.iter().map(|(atom, min, max)| (atom, min.min(formula.count(atom)), max.max(formula.count(atom))));
        let added = formula.atoms().filter(|(atom, _)| self.iter().all(|range| range.0 != *atom));
        Self { ranges: widened.chain(added.map(|(atom, count)| (atom, 0, count))).collect(), ..*self }
    }

    /// Whether they were written with a leading `+`.
    #[doc(hidden)]
    pub fn is_addition(&self) -> bool {
        self.is_addition
    }

    /// These ranges, widened to take in others. Every formula that they admitted is still admitted.
    #[doc(hidden)]
    pub fn widened_by(mut self, others: &Self) -> Self {
        for (atom, min, max) in others.iter() {
            match self.ranges.iter_mut().find(|range| range.0 == atom) {
                Some(range) => *range = (atom, range.1.min(min), range.2.max(max)),
                None => self.ranges.push((atom, 0, max)),
            }
        }
        self
    }

    /// Two kinds of atom are kept free for what an ion adds.
    pub(super) fn check_kinds(&self) -> Result<()> {
        let (kinds, most) = (self.ranges.len(), Formula::MAX_KINDS - 2);
        if kinds > most {
            Err(Error::TooWide(format!("{kinds} elements; narrow --elements to {most}")))
        } else {
            Ok(())
        }
    }

    /// These ranges, with their upper ends raised where needed to the counts of some atoms.
    #[doc(hidden)]
    pub fn widened_to(&self, atoms: &Formula) -> Self {
        let mut wider = self.admitting(atoms);
        wider.ranges.iter_mut().for_each(|(atom, min, _)| *min = self.of(*atom).0);
        wider
    }

    /// The ranges of the atoms other than unlabelled C, H and O, over which a search loops.
    pub(super) fn outer(&self) -> Vec<(Atom, i32, i32)> {
        self.iter().filter(|range| ![Atom::C, Atom::H, Atom::O].contains(&range.0)).collect()
    }

    /// Refuses ranges so wide that a search would explode, and says what to narrow.
    #[doc(hidden)]
    pub fn check_breadth(&self) -> Result<()> {
        self.check_kinds()?;
        let mut outer = self.outer();
        let count: f64 = outer.iter().map(|(_, min, max)| f64::from(max - min + 1)).product();
        if count <= MAX_COMBINATIONS {
            return Ok(());
        }
        outer.sort_by_key(|(_, min, max)| min - max);
        let widest: Vec<String> = outer.iter().take(3).map(|(atom, min, max)| format!("{atom}{min}-{max}")).collect();
        Err(Error::TooWide(format!(
            "{count:.0} combinations of heteroatoms, where the limit is {MAX_COMBINATIONS}; narrow {} in --elements",
            widest.join(", ")
        )))
    }

    /// The first atom whose count in `formula` is out of range.
    #[doc(hidden)]
    pub fn first_outside(&self, formula: &Formula) -> Option<Atom> {
        let mut atoms = self.iter().map(|range| range.0).chain(formula.atoms().map(|(atom, _)| atom));
        atoms.find(|&atom| {
            let (least, most) = if atom == Atom::H { self.of_hydrogen_beside(formula) } else { self.of(atom) };
            !(least..=most).contains(&formula.count(atom))
        })
    }

    /// The range of H beside some atoms, whose deuterium counts towards the least.
    pub(super) fn of_hydrogen_beside(&self, atoms: &Formula) -> (i32, i32) {
        let (least, most) = self.of(Atom::H);
        ((least - atoms.count_where(|atom| atom.is_label() && atom.element() == Atom::H)).max(0), most)
    }
}

fn parse_range(entry: &str) -> Result<(Atom, i32, i32)> {
    let fault = |cause: &str| Error::Invalid(format!("element range {entry:?}: {cause}"));
    let (name, counts) = entry.split_at(entry.trim_end_matches(|c: char| c.is_ascii_digit() || c == '-').len());
    let formula: Formula = name.parse().map_err(|_| fault("no such element; write it like N0-3 or [13C]0-2"))?;
    let [(atom, 1)] = formula.atoms().collect::<Vec<_>>()[..] else {
        return Err(fault("give one element a range, with commas between them, like C1-90,H4-200"));
    };
    let (min, max) = counts.split_once('-').unwrap_or((counts, counts));
    match (min.parse(), max.parse()) {
        (Ok(min), Ok(max)) if min > max => Err(fault("the first count is above the second")),
        (Ok(_), Ok(max)) if max > MAX_COUNT => Err(fault(&format!("narrow it to at most {MAX_COUNT} atoms"))),
        (Ok(min), Ok(max)) => Ok((atom, min, max)),
        _ => Err(fault(&format!("the counts are missing; write it like {name}0-3"))),
    }
}

impl FromStr for ElementRanges {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut ranges: Vec<(Atom, i32, i32)> = Vec::new();
        let is_addition = text.trim_start().starts_with('+');
        if text.contains('+') && !is_addition {
            return Err(Error::Invalid(format!("{text:?}: a + goes before the whole list, as in +Se0-2,F0-30")));
        }
        for entry in text.split([',', ' ', '+']).filter(|entry| !entry.is_empty()) {
            let range = parse_range(entry)?;
            if ranges.iter().any(|other| other.0 == range.0) {
                return Err(Error::Invalid(format!("{} has two ranges in {text:?}", range.0)));
            }
            ranges.push(range);
        }
        if ranges.is_empty() {
            return Err(Error::Invalid("no elements are given; write them like C1-90,H4-200,O0-30".into()));
        }
        let parsed = Self { ranges, is_addition };
        parsed.check_kinds().map(|()| parsed)
    }
}

impl fmt::Display for ElementRanges {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let entries: Vec<String> = self.iter().map(|(atom, min, max)| format!("{atom}{min}-{max}")).collect();
        write!(f, "{}{}", if self.is_addition { "+" } else { "" }, entries.join(","))
    }
}

crate::serde_as_text!(ElementRanges);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranges_take_labels_and_single_counts() {
        let ranges: ElementRanges = "C1-90, H4-200,[13C]0-2,D0-4,N2".parse().unwrap();
        assert_eq!(ranges.to_string(), "C1-90,H4-200,[13C]0-2,D0-4,N2-2");
    }

    #[test]
    fn an_addition_widens_and_never_narrows() {
        let added: ElementRanges = "+Se1-2, +N1-6,H0-4".parse().unwrap();
        assert_eq!(added.to_string(), "+Se1-2,N1-6,H0-4");
        let usual: ElementRanges = "C1-90,H2-200,N0-3".parse().unwrap();
        assert_eq!(usual.widened_by(&added).to_string(), "C1-90,H0-200,N0-6,Se0-2");
    }

    #[test]
    fn faulty_ranges_are_refused() {
        for text in ["", "C", "C9-1", "Xx0-1", "C1-5,C1-6", "C1-90H4-200", "C1-99999", "C-3", "+", "C1-5,+N0-1"] {
            assert!(text.parse::<ElementRanges>().is_err(), "{text}");
        }
    }
}
