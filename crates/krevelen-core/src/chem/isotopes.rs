//! Isotopologues with fine structure: each combination of rarer isotopes is a line of its own.

use super::{Atom, Formula};

/// One line of an isotope pattern.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Isotopologue {
    /// The rarer isotopes that it holds.
    pub isotopes: Formula,
    /// Its mass less the monoisotopic mass, in Da. Negative for 78Se or 54Fe.
    pub shift: f64,
    /// Its abundance over that of the monoisotopic line. Above 1 for Br2.
    pub ratio: f64,
}

impl Isotopologue {
    /// The line that holds no rarer isotope.
    pub fn monoisotopic() -> Self {
        Self { isotopes: Formula::default(), shift: 0.0, ratio: 1.0 }
    }

    /// The name of a set of rarer isotopes, such as `13C1 34S1`.
    pub fn label(isotopes: &Formula) -> String {
        let name = |(atom, count): (Atom, i32)| format!("{}{}{count}", atom.mass_number(), atom.symbol());
        isotopes.atoms().map(name).collect::<Vec<_>>().join(" ")
    }
}

/// Every isotopologue of at least `min_ratio` times the monoisotopic line, which is itself left out.
/// Labelled atoms are taken to be pure.
pub fn isotopologues(formula: &Formula, min_ratio: f64) -> Vec<Isotopologue> {
    let mut lines = vec![Isotopologue::monoisotopic()];
    let natural = formula.atoms().filter(|(atom, count)| !atom.is_label() && *count > 0);
    let rare = natural.flat_map(|(element, count)| element.isotopes().skip(1).map(move |isotope| (isotope, count)));
    // A line too weak now may yet be raised by an isotope that comes later, as 81Br raises 13C2.
    let mut headroom: f64 = rare.clone().map(|(isotope, count)| greatest_gain(isotope, count)).product();
    for (isotope, count) in rare {
        headroom /= greatest_gain(isotope, count);
        let element = isotope.element();
        let (odds, shift) = (isotope.abundance() / element.abundance(), isotope.mass() - element.mass());
        for at in 0..lines.len() {
            let mut line = lines[at];
            let free = count - line.isotopes.element_count(element);
            for taken in 1..=free {
                // The multinomial coefficient, built one atom at a time.
                let factor = odds * f64::from(free - taken + 1) / f64::from(taken);
                line.ratio *= factor;
                let too_weak = line.ratio * headroom < min_ratio || line.ratio == 0.0;
                if too_weak && factor < 1.0 {
                    break;
                }
                let Some(isotopes) = line.isotopes.with(isotope, 1) else { break };
                (line.isotopes, line.shift) = (isotopes, line.shift + shift);
                if !too_weak {
                    lines.push(line);
                }
            }
        }
    }
    lines.retain(|line| line.ratio >= min_ratio && !line.isotopes.is_empty());
    lines
}

/// The largest factor by which putting this isotope in some of `count` places raises a line.
fn greatest_gain(isotope: Atom, count: i32) -> f64 {
    let odds = isotope.abundance() / isotope.element().abundance();
    (1..=count).map(|taken| odds * f64::from(count - taken + 1) / f64::from(taken)).take_while(|f| *f > 1.0).product()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn line(formula: &str, min_ratio: f64, label: &str) -> Isotopologue {
        let lines = isotopologues(&formula.parse().unwrap(), min_ratio);
        *lines.iter().find(|line| Isotopologue::label(&line.isotopes) == label).unwrap()
    }

    #[test]
    fn ratios_are_multinomial() {
        let (carbon, sulfur) = (0.0106 / 0.9894, 0.04365 / 0.9485);
        for (label, ratio) in
            [("13C1", 30.0 * carbon), ("13C2", 435.0 * carbon * carbon), ("13C1 34S1", 60.0 * carbon * sulfur)]
        {
            assert!((line("C30H40S2", 1e-3, label).ratio / ratio - 1.0).abs() < 0.01, "{label}");
        }
    }

    #[test]
    fn the_fine_structure_of_m_plus_2_is_kept_apart() {
        for (label, shift) in [("34S1", 1.995_796), ("18O1", 2.004_245), ("13C2", 2.006_710)] {
            assert!((line("C20H20O10S", 1e-3, label).shift - shift).abs() < 2e-6, "{label}");
        }
    }

    #[test]
    fn lines_may_be_taller_or_lighter_than_the_monoisotopic_one() {
        assert!((line("C6Br6", 10.0, "81Br3").ratio - 20.0 * (0.4935f64 / 0.5065).powi(3)).abs() < 0.2);
        assert!(line("C6Br6", 1.0, "13C1 81Br3").ratio > 1.0);
        assert!(line("C5H11NO2Se", 0.1, "78Se1").shift < -1.99);
    }

    #[test]
    fn all_lines_sum_to_the_whole() {
        let formula: Formula = "C10H8Cl2O3S".parse().unwrap();
        let lightest: f64 = formula.atoms().map(|(atom, count)| atom.abundance().powi(count)).product();
        let sum: f64 = isotopologues(&formula, 1e-10).iter().map(|line| line.ratio).sum();
        assert!(((1.0 + sum) * lightest - 1.0).abs() < 1e-4);
    }
}
