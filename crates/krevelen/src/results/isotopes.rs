//! How often each heavy isotope shows where it should, by element group.

use std::collections::BTreeMap;

use krevelen_core::assign::{IsotopeLine, PeakResult, Showing};
use krevelen_core::chem::Atom;
use serde::{Deserialize, Serialize};

use crate::words::grouped;

/// The ions in which an isotope's line should stand at twice the detection limit.
#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct IsotopeCount {
    /// All of them.
    pub expected: usize,
    /// Those in which a peak is named as that line.
    pub seen: usize,
    /// Those that have no peak there. In the rest, a peak with another name hides the place.
    pub missing: usize,
}

/// By element group, and then by isotope.
pub(crate) type IsotopeCounts = BTreeMap<String, BTreeMap<String, IsotopeCount>>;

pub(crate) fn count(peaks: &[PeakResult], lines: &[Vec<IsotopeLine>]) -> IsotopeCounts {
    let mut by_atoms = std::collections::HashMap::<(String, Atom), IsotopeCount>::new();
    for (call, lines) in peaks.iter().zip(lines).filter_map(|(peak, lines)| Some((peak.call?, lines))) {
        for line in lines.iter().filter(|line| line.is_expected) {
            let count = by_atoms.entry((call.formula.element_group(), line.isotope)).or_default();
            count.expected += 1;
            count.seen += usize::from(line.showing == Showing::Seen);
            count.missing += usize::from(line.showing == Showing::Missing);
        }
    }
    let mut counts = IsotopeCounts::new();
    for ((group, isotope), count) in by_atoms {
        counts.entry(group).or_default().insert(isotope.isotope_name(), count);
    }
    counts
}

/// The names of those of an ion's isotopes that met one fate, such as `13C 34S`.
pub(crate) fn names(lines: &[IsotopeLine], showing: Showing) -> Option<String> {
    let names = lines.iter().filter(|line| line.showing == showing).map(|line| line.isotope.isotope_name());
    names.reduce(|before, name| format!("{before} {name}"))
}

/// The commonest isotopes over all element groups; `None` if no line is expected.
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
pub(crate) fn in_words(counts: &IsotopeCounts) -> Option<String> {
    let mut sums = BTreeMap::<&str, IsotopeCount>::new();
    for (isotope, count) in counts.values().flatten() {
        let sum = sums.entry(isotope).or_default();
        *sum = IsotopeCount {
            expected: sum.expected + count.expected,
            seen: sum.seen + count.seen,
            missing: sum.missing + count.missing,
        };
    }
    let mut sums: Vec<_> = sums.into_iter().collect();
    sums.sort_by_key(|sum| std::cmp::Reverse(sum.1.expected));
    let words = |(isotope, sum): &(&str, IsotopeCount)| {
        format!("{isotope} in {} of {} ({} missing)", grouped(sum.seen), grouped(sum.expected), grouped(sum.missing))
    };
    let words: Vec<String> = sums.iter().take(4).map(words).collect();
    (!words.is_empty()).then(|| format!("seen where expected: {}", words.join(", ")))
}
