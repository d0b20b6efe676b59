//! Plausibility bounds on the neutral formula. None is hidden: each has a flag, and a violation names it.

use std::{fmt, str::FromStr};

use serde::{Deserialize, Serialize};

use crate::chem::{Atom, Formula, Valences};
use crate::descriptors::Boundary;
use crate::{Error, Result};

/// A closed interval, written `0-25`, `-10-10` or `0.3..2.5`. One number is the upper end, and `any` has no ends.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Range {
    /// The lower end.
    pub min: f64,
    /// The upper end.
    pub max: f64,
}

impl Range {
    /// Every number.
    pub const ANY: Self = Self::new(f64::NEG_INFINITY, f64::INFINITY);

    /// The numbers from `min` to `max`.
    pub const fn new(min: f64, max: f64) -> Self {
        Self { min, max }
    }

    /// Whether a value lies within, ends included.
    pub fn contains(&self, value: f64) -> bool {
        self.min <= value && value <= self.max
    }

    /// Whether a ratio of counts lies within. Division rounds correctly, so 3/10 meets an end typed as 0.3 exactly.
    fn contains_ratio(&self, numerator: i32, denominator: i32) -> bool {
        *self == Self::ANY || self.contains(f64::from(numerator) / f64::from(denominator))
    }
}

impl Default for Range {
    fn default() -> Self {
        Self::ANY
    }
}

impl FromStr for Range {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let text = text.trim();
        if text == "any" {
            return Ok(Self::ANY);
        }
        let dash =
            || text.char_indices().skip(1).find(|(_, c)| *c == '-').map(|(at, _)| (&text[..at], &text[at + 1..]));
        let (min, max) = text.split_once("..").or_else(|| text.split_once(':')).or_else(dash).unwrap_or(("", text));
        let end = |end: &str, open: f64| if end.trim().is_empty() { Some(open) } else { end.trim().parse().ok() };
        match (end(min, f64::NEG_INFINITY), end(max, f64::INFINITY)) {
            (Some(min), Some(max)) if min <= max && !text.is_empty() => Ok(Self { min, max }),
            _ => Err(Error::Invalid(format!("{text:?} is not a range; write it like 0-25, -10-10 or any"))),
        }
    }
}

impl fmt::Display for Range {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.min.is_finite(), self.max.is_finite()) {
            (false, false) => f.write_str("any"),
            (false, true) => write!(f, "..{}", self.max),
            (true, false) => write!(f, "{}..", self.min),
            (true, true) if self.max < 0.0 => write!(f, "{}..{}", self.min, self.max),
            (true, true) => write!(f, "{}-{}", self.min, self.max),
        }
    }
}

crate::serde_as_text!(Range);

/// Bounds beyond valence, which always holds: the DBE of a neutral molecule is a whole number, and not negative.
#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Bounds {
    /// Rings plus double bonds.
    pub dbe: Range,
    /// H/C, with halogens counted as hydrogen.
    pub h_c: Range,
    /// O/C.
    pub o_c: Range,
    /// N/C.
    #[serde(default)]
    pub n_c: Range,
    /// DBE less the number of oxygens.
    pub dbe_o: Range,
    /// The most atoms other than C and H.
    pub max_heteroatoms: Option<u32>,
    /// The compositional boundary that must hold.
    pub boundary: Option<Boundary>,
}

/// What the bounds look at. Labels count with their element.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Tally {
    pub c: i32,
    /// With the halogens, which take its place.
    pub h: i32,
    pub n: i32,
    pub o: i32,
    pub heteroatoms: i32,
    pub twice_dbe: i32,
}

impl Tally {
    pub fn of(formula: &Formula, valences: &Valences) -> Self {
        let [c, h, n, o] = [Atom::C, Atom::H, Atom::N, Atom::O].map(|element| formula.element_count(element));
        Self {
            c,
            h: h + formula.count_where(Atom::is_halogen),
            n,
            o,
            heteroatoms: formula.count_where(Atom::is_heteroatom),
            twice_dbe: valences.twice_dbe(formula),
        }
    }

    pub fn with_cho(self, c: i32, h: i32, o: i32) -> Self {
        let (heteroatoms, twice_dbe) = (self.heteroatoms + o, self.twice_dbe + 2 * c - h);
        Self { c: self.c + c, h: self.h + h, n: self.n, o: self.o + o, heteroatoms, twice_dbe }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Rule {
    Valence,
    Dbe,
    HydrogenToCarbon,
    OxygenToCarbon,
    NitrogenToCarbon,
    DbeLessOxygen,
    Heteroatoms,
    Boundary,
}

impl Rule {
    const ALL: [Self; 8] = [
        Self::Valence,
        Self::Dbe,
        Self::HydrogenToCarbon,
        Self::OxygenToCarbon,
        Self::NitrogenToCarbon,
        Self::DbeLessOxygen,
        Self::Heteroatoms,
        Self::Boundary,
    ];
}

/// Why a formula is not searched.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Violation {
    /// The rule that it breaks, in words and numbers.
    pub cause: String,
    /// The flag that lifts the rule, if one can.
    pub remedy: Option<String>,
}

impl Bounds {
    #[inline]
    pub(crate) fn admits(&self, tally: &Tally) -> bool {
        self.broken(tally).next().is_none()
    }

    #[inline]
    pub(crate) fn broken(&self, tally: &Tally) -> impl Iterator<Item = Rule> {
        let dbe = f64::from(tally.twice_dbe) / 2.0;
        let holds = move |rule: &Rule| match rule {
            Rule::Valence => tally.twice_dbe >= 0 && tally.twice_dbe % 2 == 0,
            Rule::Dbe => self.dbe.contains(dbe),
            Rule::HydrogenToCarbon => self.h_c.contains_ratio(tally.h, tally.c),
            Rule::OxygenToCarbon => self.o_c.contains_ratio(tally.o, tally.c),
            Rule::NitrogenToCarbon => self.n_c.contains_ratio(tally.n, tally.c),
            Rule::DbeLessOxygen => self.dbe_o.contains(dbe - f64::from(tally.o)),
            Rule::Heteroatoms => self.max_heteroatoms.is_none_or(|most| i64::from(tally.heteroatoms) <= most.into()),
            Rule::Boundary => {
                self.boundary.is_none_or(|limit| Boundary::of(tally.twice_dbe, tally.c + tally.n) <= limit)
            }
        };
        Rule::ALL.into_iter().filter(move |rule| !holds(rule))
    }

    pub(crate) fn violation(&self, rule: Rule, tally: &Tally) -> Violation {
        let (dbe, carbon) = (f64::from(tally.twice_dbe) / 2.0, f64::from(tally.c));
        let outside = |name: &str, flag: &str, value: f64, range: Range| {
            let wider =
                Range::new(range.min.min((value * 10.0).floor() / 10.0), range.max.max((value * 10.0).ceil() / 10.0));
            let wider = if value.is_finite() { wider } else { Range::ANY };
            (
                format!("its {name} of {} is outside {range}", (value * 100.0).round() / 100.0),
                Some(format!("{flag} {wider}")),
            )
        };
        let (cause, remedy) = match rule {
            Rule::Valence => (format!("its DBE of {dbe} is not that of a neutral molecule"), None),
            Rule::Dbe => outside("DBE", "--dbe", dbe, self.dbe),
            Rule::HydrogenToCarbon => outside("H/C", "--h-c", f64::from(tally.h) / carbon, self.h_c),
            Rule::OxygenToCarbon => outside("O/C", "--o-c", f64::from(tally.o) / carbon, self.o_c),
            Rule::NitrogenToCarbon => outside("N/C", "--n-c", f64::from(tally.n) / carbon, self.n_c),
            Rule::DbeLessOxygen => outside("DBE - O", "--dbe-o", dbe - f64::from(tally.o), self.dbe_o),
            Rule::Heteroatoms => (
                format!("it has {} heteroatoms, more than {}", tally.heteroatoms, self.max_heteroatoms.unwrap_or(0)),
                Some(format!("--max-heteroatoms {}", tally.heteroatoms)),
            ),
            Rule::Boundary => (
                format!("its DBE of {dbe} is beyond the {} boundary", self.boundary.unwrap_or(Boundary::Absolute)),
                Some("--boundary none".into()),
            ),
        };
        Violation { cause, remedy }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranges_read_back_as_they_print() {
        let infinity = f64::INFINITY;
        for (text, min, max) in [
            ("0-25", 0.0, 25.0),
            ("-10-10", -10.0, 10.0),
            ("-10--2", -10.0, -2.0),
            ("0.3..2.5", 0.3, 2.5),
            ("7", -infinity, 7.0),
            ("200-", 200.0, infinity),
            ("any", -infinity, infinity),
        ] {
            let range: Range = text.parse().unwrap();
            assert_eq!(range, Range::new(min, max));
            assert_eq!(range.to_string().parse::<Range>().unwrap(), range);
        }
        assert!(["5-1", "a-b", "", "nan-1"].iter().all(|text| text.parse::<Range>().is_err()));
    }

    #[test]
    fn a_ratio_exactly_on_an_end_is_within() {
        assert!(Range::new(0.3, 1.2).contains_ratio(9, 30) && Range::new(0.3, 1.2).contains_ratio(42, 35));
    }
}
