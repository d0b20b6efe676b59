//! The C, H and O of a mass, by low-mass moieties (Perdue and Green, Anal. Chem. 2015, 87, 5079).
//!
//! Every CHO formula of one nominal mass is the hydrocarbon with the most carbon, less k C4O-3, plus n CH4O-1:
//!
//! ```text
//! C = C₀ − 4k + n      H = H₀ + 4n      O = 3k − n      DBE − O = DBE₀ − 7k
//! ```
//!
//! So the search steps through k, and one division by the mass of CH4O-1 tells whether n comes out whole.

use std::fmt;

use crate::chem::{Atom, Formula, Valences};

pub(super) const HYDROGEN: f64 = 1.007_825_031_9;
pub(super) const OXYGEN: f64 = 15.994_914_619_3;
const HYDROGEN_EXCESS: f64 = HYDROGEN - 1.0;
const OXYGEN_DEFICIT: f64 = 16.0 - OXYGEN;
/// The mass of CH4O-1.
const METHANE_FOR_OXYGEN: f64 = 4.0 * HYDROGEN_EXCESS + OXYGEN_DEFICIT;
/// The mass of C4O-3.
const CARBON_FOR_OXYGEN: f64 = 3.0 * OXYGEN_DEFICIT;
/// How many CH4O-1 make up for one step of C4O-3.
const STEP: f64 = CARBON_FOR_OXYGEN / METHANE_FOR_OXYGEN;

/// The quotient n is kept in fixed point, so that a step is one addition and the test for a whole number one mask.
const FRACTION_BITS: u32 = 32;
const ONE: f64 = (1u64 << FRACTION_BITS) as f64;
const FIXED_STEP: i64 = (STEP * ONE + 0.5) as i64;
/// Covers the rounding of the steps; every find is checked again by its exact mass.
const FIXED_SLACK: i64 = 1 << 12;

/// In a narrow window, few steps can leave a whole quotient. For each part in which the
/// first quotient's fraction may lie, bit k says whether step k can, so that the walk may leap to those steps.
const PART_BITS: u32 = 7;
const PARTS: usize = 1 << PART_BITS;
const PART: i64 = 1 << (FRACTION_BITS - PART_BITS);
/// One such table for each width of window up to this many parts.
const WIDEST_IN_PARTS: usize = 8;
static LEAPS: [[u64; PARTS]; WIDEST_IN_PARTS] = {
    let (mut leaps, mut at) = ([[0; PARTS]; WIDEST_IN_PARTS], 0);
    while at < WIDEST_IN_PARTS * PARTS * 64 {
        let (parts, part, k) = (at / (PARTS * 64), at / 64 % PARTS, at % 64);
        let last_fraction = ((part as i64 + 1) * PART - 1 + k as i64 * FIXED_STEP) & ((1 << FRACTION_BITS) - 1);
        leaps[parts][part] |= ((last_fraction < (parts as i64 + 2) * PART) as u64) << k;
        at += 1;
    }
    leaps
};

/// The counts that a walk may reach, ends included.
#[derive(Debug, Clone, Copy)]
pub(super) struct Limits {
    pub c: (i32, i32),
    pub h: (i32, i32),
    pub o: (i32, i32),
    /// What the other atoms make of twice the DBE, with the formula's constant 2.
    pub twice_dbe: i32,
    /// Twice DBE − O.
    pub twice_dbe_o: (i32, i32),
}

/// Calls `found(c, h, o, mass)` for each formula within `limits` that weighs from `low` to `high` and whose DBE is
/// whole and not negative.
#[inline]
pub(super) fn find(low: f64, high: f64, limits: &Limits, mut found: impl FnMut(i32, i32, i32, f64)) {
    // Hydrogen lifts a mass above its nominal mass and oxygen lowers it, so several nominal masses may be in reach.
    let whole = high as i32;
    let most_h = limits.h.1.min((whole + 6 * limits.twice_dbe) / 7 + 1);
    let most_o = limits.o.1.min(whole / 16 + 1);
    let lightest = ((low - HYDROGEN_EXCESS * f64::from(most_h)) as i32 + 1).max(1) - i32::from(most_h == 0);
    let heaviest = (high + OXYGEN_DEFICIT * f64::from(most_o)) as i32;
    let width = ((high - low) * (ONE / METHANE_FOR_OXYGEN)) as i64 + 2 * FIXED_SLACK;
    let leaps = LEAPS.get((width / PART) as usize);
    // The DBE is whole only for every other nominal mass.
    let mut nominal = lightest + ((lightest + limits.twice_dbe) & 1);
    while nominal <= heaviest {
        let (c0, h0) = (nominal / 12, nominal % 12);
        let top = (high - f64::from(nominal) - HYDROGEN_EXCESS * f64::from(h0)) * (ONE / METHANE_FOR_OXYGEN);
        let top = top as i64 + FIXED_SLACK;
        let (n_high, n_low) = ((top >> FRACTION_BITS) as i32 + 1, ((top - width) >> FRACTION_BITS) as i32);
        let twice_dbe0 = limits.twice_dbe + 2 * c0 - h0;
        // With n = n₀ + 0.4193 k, each limit is a limit on k. The factors are 1/2.5807, 1/0.4193 and 1/4.4193 in 4096ths.
        let first = (((limits.o.0 + n_low) * 1587) >> 12)
            .max(((((limits.h.0 - h0) >> 2) - n_high) * 9768) >> 12)
            .max((twice_dbe0 - limits.twice_dbe_o.1 + 13).div_euclid(14))
            .max(0);
        let last = (((most_o + n_high) * 1588) >> 12)
            .min(((twice_dbe0 / 2 - n_low) * 927) >> 12)
            .min((twice_dbe0 - limits.twice_dbe_o.0).div_euclid(14));
        let mut visit = |k: i32| {
            let quotient = top + i64::from(k) * FIXED_STEP;
            for n in ((quotient - width) >> FRACTION_BITS) as i32 + 1..(quotient >> FRACTION_BITS) as i32 + 1 {
                let (c, h, o) = (c0 - 4 * k + n, h0 + 4 * n, 3 * k - n);
                let mass = 12.0 * f64::from(c) + HYDROGEN * f64::from(h) + OXYGEN * f64::from(o);
                let within = |count: i32, (min, max): (i32, i32)| (min <= count) & (count <= max);
                let counts_hold = within(c, limits.c) & within(h, limits.h) & within(o, limits.o);
                if counts_hold & (limits.twice_dbe + 2 * c >= h) & (low <= mass) & (mass <= high) {
                    found(c, h, o, mass);
                }
            }
        };
        match leaps.filter(|_| last < 63) {
            Some(leaps) => {
                let allowed = ((1u64 << (last + 1).max(0)) - 1) & (u64::MAX << first.min(63));
                let mut steps = leaps[(top >> (FRACTION_BITS - PART_BITS)) as usize % PARTS] & allowed;
                while steps != 0 {
                    visit(steps.trailing_zeros() as i32);
                    steps &= steps - 1;
                }
            }
            None => (first..last + 1).for_each(visit),
        }
        nominal += 2;
    }
}

/// One row of the walk, as in the paper's Table 2.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Step {
    /// What was done.
    pub action: String,
    /// The formula reached.
    pub formula: Formula,
    /// How many CH4O-1 it is from the target.
    pub moieties_to_go: f64,
}

/// The walk from the hydrocarbon of each nominal mass in reach to every formula within `tolerance` Da of `mass`
/// whose atoms other than C, H and O are `others`.
/// If no formula fits, the walk of the nearest even nominal mass is given, to its end.
pub fn walk(mass: f64, tolerance: f64, others: &Formula, valences: &Valences) -> Vec<Step> {
    let (mass, twice_dbe) = ((mass - others.mass()).max(0.0), valences.twice_dbe(others));
    let any = (0, i32::from(i16::MAX));
    let limits = Limits { c: any, h: any, o: any, twice_dbe, twice_dbe_o: (-any.1, any.1) };
    let mut targets: Vec<Formula> = Vec::new();
    find(mass - tolerance, mass + tolerance, &limits, |c, h, o, _| {
        targets.push(Formula::cho(c as i16, h as i16, o as i16))
    });
    let mut nominals: Vec<i32> = targets.iter().map(Formula::nominal_mass).collect();
    nominals.dedup();
    if nominals.is_empty() {
        nominals.push(2 * (mass / 2.0).round() as i32);
    }
    let mut steps = Vec::new();
    let mut record = |action: String, formula: Formula| {
        let moieties_to_go = (mass - formula.mass()) / METHANE_FOR_OXYGEN;
        steps.push(Step { action, formula: formula.plus(others, 1).unwrap_or(formula), moieties_to_go });
    };
    for nominal in nominals {
        let (c0, h0) = ((nominal / 12) as i16, (nominal % 12) as i16);
        let routes: Vec<(MoietyCounts, Formula)> = (targets.iter())
            .filter_map(|target| Some((MoietyCounts::between(&Formula::cho(c0, h0, 0), target)?, *target)))
            .collect();
        let last = routes.iter().map(|(route, _)| -route.c4o_3 as i16).max().unwrap_or(c0 / 4);
        for k in 0..=last {
            let action = if k == 0 { "hydrocarbon with most C" } else { "subtract C4O-3" };
            record(action.into(), Formula::cho(c0 - 4 * k, h0, 3 * k));
            for (route, target) in routes.iter().filter(|(route, _)| route.c4o_3 == -i32::from(k)) {
                record(format!("add {} CH4O-1", route.ch4o_1), *target);
            }
        }
    }
    steps
}

/// A CHO moiety of nominal mass 0 as a sum of the two that span them all.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct MoietyCounts {
    /// How many CH4O-1.
    pub ch4o_1: i32,
    /// How many C4O-3.
    pub c4o_3: i32,
}

impl MoietyCounts {
    /// The make-up of a moiety, if it is of C, H and O and has nominal mass 0.
    pub fn of(moiety: &Formula) -> Option<Self> {
        let cho = moiety.atoms().all(|(atom, _)| [Atom::C, Atom::H, Atom::O].contains(&atom));
        let ch4o_1 = moiety.count(Atom::H) / 4;
        (cho && moiety.nominal_mass() == 0).then(|| Self { ch4o_1, c4o_3: (moiety.count(Atom::C) - ch4o_1) / 4 })
    }

    /// The moieties that lead from one formula to an isobar of it.
    pub fn between(from: &Formula, to: &Formula) -> Option<Self> {
        Self::of(&to.plus(from, -1)?)
    }
}

impl fmt::Display for MoietyCounts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} CH4O-1 {} {} C4O-3", self.ch4o_1, if self.c4o_3 < 0 { '-' } else { '+' }, self.c4o_3.abs())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_constants_are_those_of_the_isotope_table() {
        assert_eq!((HYDROGEN, OXYGEN), (Atom::H.mass(), Atom::O.mass()));
    }
}
