//! Formulae as people write them: `C17H20O11`, `C17 H20 O11`, `(CH3)2SO`, `[13C]C5H6`, `C5[13]CH6`, `C6 13C1 H6`, `CH4O-1`.

use std::str::FromStr;

use super::{Atom, Formula};
use crate::{Error, Result};

/// Deeper than any real formula, and shallow enough for the stack.
const MAX_DEPTH: usize = 16;

impl FromStr for Formula {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut parser = Parser { text, chars: text.chars().map(plain).collect(), at: 0 };
        let formula = parser.group(0)?;
        match parser.peek() {
            Some(_) => Err(parser.fault(parser.at, "this bracket closes nothing")),
            None if formula.is_empty() => Err(parser.fault(0, "there are no atoms")),
            None => Ok(formula),
        }
    }
}

/// The keyboard's form of what a word processor sets: subscripts and the true minus.
fn plain(character: char) -> char {
    match character {
        '₀'..='₉' => char::from(b'0' + (u32::from(character) - u32::from('₀')) as u8),
        '−' | '₋' | '–' => '-',
        _ if character.is_whitespace() => ' ',
        _ => character,
    }
}

struct Parser<'a> {
    text: &'a str,
    chars: Vec<char>,
    at: usize,
}

impl Parser<'_> {
    fn peek(&self) -> Option<char> {
        self.chars.get(self.at).copied()
    }

    fn digit_at(&self, at: usize) -> bool {
        self.chars.get(at).is_some_and(char::is_ascii_digit)
    }

    fn fault(&self, at: usize, cause: impl Into<String>) -> Error {
        Error::Formula { text: self.text.into(), position: at + 1, cause: cause.into() }
    }

    /// Everything up to a closing bracket or the end.
    fn group(&mut self, depth: usize) -> Result<Formula> {
        let mut sum = Formula::default();
        loop {
            let start = self.at;
            let part = match self.peek() {
                None | Some(')' | ']') => return Ok(sum),
                Some(' ') => {
                    self.at += 1;
                    continue;
                }
                Some('(' | '[') => self.bracket(depth)?,
                Some('A'..='Z' | '0'..='9') => self.atom()?,
                Some('+' | '-') => {
                    return Err(self.fault(start, "a charge has no place here; give the neutral formula"));
                }
                Some('a'..='z') => return Err(self.fault(start, "an element's symbol starts with a capital letter")),
                Some(other) => return Err(self.fault(start, format!("{other:?} is not part of a formula"))),
            };
            let count = self.count()?;
            sum = sum.plus(&part, count).ok_or_else(|| self.fault(start, "too many atoms, or kinds of atom"))?;
        }
    }

    fn bracket(&mut self, depth: usize) -> Result<Formula> {
        let start = self.at;
        if depth == MAX_DEPTH {
            return Err(self.fault(start, "the brackets are nested too deeply"));
        }
        if let Some(atom) = self.label_before_symbol()? {
            return Ok(atom);
        }
        let closer = if self.peek() == Some('(') { ')' } else { ']' };
        self.at += 1;
        let inner = self.group(depth + 1)?;
        if self.peek() != Some(closer) {
            return Err(self.fault(start, "this bracket is not closed"));
        }
        self.at += 1;
        Ok(inner)
    }

    /// A label whose mass number alone stands in brackets, as in `[13]C`.
    fn label_before_symbol(&mut self) -> Result<Option<Formula>> {
        let start = self.at;
        self.at += 1;
        let mass_number = self.number()?;
        if mass_number.is_none() || !matches!(self.peek(), Some(')' | ']')) {
            self.at = start;
            return Ok(None);
        }
        self.at += 1;
        self.symbol(start, mass_number).map(Some)
    }

    /// A symbol, with the mass number of a label before it.
    fn atom(&mut self) -> Result<Formula> {
        let start = self.at;
        let mass_number = self.number()?;
        self.symbol(start, mass_number)
    }

    fn symbol(&mut self, start: usize, mass_number: Option<i32>) -> Result<Formula> {
        let symbol_at = self.at;
        if !self.peek().is_some_and(|next| next.is_ascii_uppercase()) {
            return Err(self.fault(start, "this number follows no element"));
        }
        self.at += 1 + usize::from(self.chars.get(self.at + 1).is_some_and(char::is_ascii_lowercase));
        let symbol: String = self.chars[symbol_at..self.at].iter().collect();
        let element =
            Atom::from_symbol(&symbol).ok_or_else(|| self.fault(symbol_at, format!("{symbol:?} is not an element")))?;
        let atom = match mass_number {
            None => element,
            Some(number) => (u16::try_from(number).ok().and_then(|number| element.isotope(number)))
                .ok_or_else(|| self.fault(start, format!("{symbol} has no isotope {number}")))?,
        };
        Ok(Formula::default().with(atom, 1).unwrap_or_default())
    }

    fn count(&mut self) -> Result<i32> {
        let negative = self.peek() == Some('-') && self.digit_at(self.at + 1);
        self.at += usize::from(negative);
        Ok(self.number()?.unwrap_or(1) * if negative { -1 } else { 1 })
    }

    fn number(&mut self) -> Result<Option<i32>> {
        let start = self.at;
        while self.digit_at(self.at) {
            self.at += 1;
        }
        if start == self.at {
            return Ok(None);
        }
        let digits: String = self.chars[start..self.at].iter().collect();
        digits.parse().map(Some).map_err(|_| self.fault(start, "this number is too large"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formulae_are_read_as_written_and_printed_in_hill_order() {
        for (written, hill) in [
            ("C17H20O11", "C17H20O11"),
            (" C17 H20 O11 ", "C17H20O11"),
            ("C₁₇H₂₀O₁₁", "C17H20O11"),
            ("(CH3)2SO", "C2H6OS"),
            ("[13C]C5H6", "C5[13C]H6"),
            ("C5 H6 13C1", "C5[13C]H6"),
            ("C6D6", "C6D6"),
            ("C4[13]C4H[2]H3", "C4[13C]4HD3"),
            ("ClCH2Br", "CH2BrCl"),
            ("H2SO4", "H2O4S"),
            ("HCl", "ClH"),
            ("K4[Fe(CN)6]", "C6FeK4N6"),
            ("C43H-20O-31", "C43H-20O-31"),
            ("C6H6N0O1", "C6H6O"),
        ] {
            assert_eq!(written.parse::<Formula>().unwrap().to_string(), hill);
        }
    }

    #[test]
    fn a_fault_is_named_with_its_place() {
        for (written, place, words) in [
            ("C6H6Xx2", 5, "not an element"),
            ("C6(H6", 3, "not closed"),
            ("C6H6)", 5, "closes nothing"),
            ("c6h6", 1, "capital"),
            ("C6H5O-", 6, "charge"),
            ("[99C]H4", 2, "no isotope 99"),
            ("C99999", 1, "too many"),
            ("C6 6", 4, "follows no element"),
            ("", 1, "no atoms"),
        ] {
            let Err(Error::Formula { position, cause, .. }) = written.parse::<Formula>() else { panic!("{written}") };
            assert!(position == place && cause.contains(words), "{written}: {position} {cause}");
        }
    }
}
