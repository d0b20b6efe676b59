//! Whether each heavy isotope of an assigned ion shows, as a reviewer would check it.

use rustc_hash::FxHashSet;

use super::outcome::{Assignment, Status};
use crate::chem::{Atom, Formula, Isotopologue};
use crate::spectrum::Spectrum;

/// Weaker lines are not looked for: 2H and 17O, and 15N or 18O of few atoms, in all but the tallest peaks.
const LEAST_RATIO: f64 = 0.002;
/// A line should show if it is expected at so many times the detection limit.
const MARGIN: f64 = 2.0;
/// Another peak may hide it within so many peak widths, if that has at least this share of its expected height.
const HIDING_WIDTHS: f64 = 1.5;
const HIDING_SHARE: f64 = 0.4;

/// What became of an isotope's line.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Showing {
    /// A peak is named as that isotopologue.
    Seen,
    /// A peak with another name, or none, lies where it would.
    Hidden,
    /// There is no such peak.
    Missing,
}

/// The line of an ion that has one atom of a rarer isotope.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct IsotopeLine {
    /// The isotope.
    pub isotope: Atom,
    /// Whether it should stand clearly above the detection limit.
    pub is_expected: bool,
    /// What became of it.
    pub showing: Showing,
}

/// For n atoms of an element, the line with one rarer isotope has n × its abundance / that of the main one.
pub fn single_lines(ion: &Formula) -> impl Iterator<Item = (Atom, Isotopologue)> {
    let natural = ion.atoms().filter(|(atom, count)| !atom.is_label() && *count > 0 && *atom != Atom::H);
    let rare =
        natural.flat_map(|(element, count)| element.isotopes().skip(1).map(move |isotope| (element, count, isotope)));
    rare.filter_map(|(element, count, isotope)| {
        let odds = isotope.abundance() / element.abundance();
        let (isotopes, shift) = (Formula::default().with(isotope, 1)?, isotope.mass() - element.mass());
        (odds >= LEAST_RATIO).then_some((isotope, Isotopologue { isotopes, shift, ratio: f64::from(count) * odds }))
    })
}

impl Assignment {
    /// For each row, the lines that are seen or should be. A list without isotopologues has none.
    pub fn isotope_lines(&self, spectrum: &Spectrum) -> Vec<Vec<IsotopeLine>> {
        let (rows, instrument) = (spectrum.peaks(), &self.instrument);
        let named: FxHashSet<(Formula, usize)> = self.peaks.iter().filter_map(|peak| peak.isotopologue).collect();
        let mut by_mz: Vec<(f64, f64)> =
            self.peaks.iter().zip(rows).map(|(peak, row)| (peak.mz_calibrated, row.intensity)).collect();
        by_mz.sort_by(|a, b| a.0.total_cmp(&b.0));
        let lines = |row: usize| {
            let peak = &self.peaks[row];
            let call = peak.call.filter(|_| peak.status == Status::Assigned && instrument.has_isotopologues)?;
            let (ion, signal) =
                (&self.ions[call.ion], self.weighed(row).map(|(model, at)| model.data.cleaned.signals[at]));
            let power = instrument.resolving_power * (400.0 / call.mz).powf(instrument.resolving_power_exponent);
            let (limit, width) =
                signal.map_or((instrument.detection_limit, call.mz / power), |own| (own.limit, own.width));
            let line = |(isotope, line): (Atom, Isotopologue)| {
                let (mz, height) =
                    (peak.mz_calibrated + line.shift / ion.divisor(), line.ratio * peak.intensity_corrected);
                let is_expected = height >= MARGIN * limit && mz < by_mz[by_mz.len() - 1].0 + width && mz > by_mz[0].0;
                if named.contains(&(line.isotopes, row)) {
                    return Some(IsotopeLine { isotope, is_expected, showing: Showing::Seen });
                }
                is_expected.then(|| {
                    let after = &by_mz[by_mz.partition_point(|other| other.0 < mz - HIDING_WIDTHS * width)..];
                    let mut near = after.iter().take_while(|other| other.0 <= mz + HIDING_WIDTHS * width);
                    let is_hidden = near.any(|other| other.1 >= HIDING_SHARE * height);
                    IsotopeLine {
                        isotope,
                        is_expected,
                        showing: if is_hidden { Showing::Hidden } else { Showing::Missing },
                    }
                })
            };
            Some(single_lines(&ion.composition(&call.formula)?).filter_map(line).collect())
        };
        (0..rows.len()).map(|row| lines(row).unwrap_or_default()).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_have_the_ratios_of_the_natural_abundances() {
        let ion = "C10H12Cl2S".parse().unwrap();
        let lines: Vec<_> =
            single_lines(&ion).map(|(isotope, line)| (isotope.isotope_name(), (100.0 * line.ratio).round())).collect();
        // 10 × 1.07 / 98.93, 4.37 / 94.85, 0.76 / 94.85 and 2 × 24.24 / 75.76.
        assert_eq!(
            lines,
            [("13C", 11.0), ("34S", 5.0), ("33S", 1.0), ("37Cl", 64.0)]
                .map(|(name, percent)| (name.to_string(), percent))
        );
    }
}
