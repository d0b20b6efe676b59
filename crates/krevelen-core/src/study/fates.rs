//! What becomes of a formula between a reference and a group.

use serde::{Deserialize, Serialize};

use crate::stats::median;

crate::keywords! {
    /// What becomes of a formula.
    Fate, "fate" {
        /// The reference holds it, and the group would have shown it.
        Lost = "lost",
        /// Both hold it.
        Kept = "kept",
        /// The group holds it, and the reference would have shown it.
        New = "new",
        /// The samples do not decide.
        Uncertain = "uncertain",
    }
}

/// How many formulae meet each fate. A formula counts once for each of its ions, or once in all under `sum_ions`.
#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Fates {
    /// Those that the reference holds, and that the group would have shown at that height.
    pub lost: usize,
    /// Those that both hold.
    pub kept: usize,
    /// Those that the group holds, and that the reference would have shown.
    pub new: usize,
    /// The others that either holds: near the detection limit, in too few samples, or differing from pair to pair.
    pub uncertain: usize,
}

impl FromIterator<Fate> for Fates {
    fn from_iter<I: IntoIterator<Item = Fate>>(fates: I) -> Self {
        let mut counts = Self::default();
        for fate in fates {
            match fate {
                Fate::Lost => counts.lost += 1,
                Fate::Kept => counts.kept += 1,
                Fate::New => counts.new += 1,
                Fate::Uncertain => counts.uncertain += 1,
            }
        }
        counts
    }
}

/// One formula in the replicates on one side of a pair.
#[derive(Debug, Clone, Copy)]
pub struct Sighting {
    /// The replicates.
    pub samples: usize,
    /// Those that hold it.
    pub holders: usize,
}

impl Fate {
    /// The fate in one pair; `None` if neither side holds the formula. One that a side lacks is lost or new if most
    /// replicates of the other side hold it, and `misses` of that side, 0 for the group and 1 for the reference.
    #[doc(hidden)]
    pub fn in_pair([group, reference]: [Sighting; 2], misses: impl Fn(usize) -> bool) -> Option<Self> {
        let is_usual = |side: Sighting| 2 * side.holders > side.samples;
        match (group.holders, reference.holders) {
            (0, 0) => None,
            (0, _) if is_usual(reference) && misses(0) => Some(Self::Lost),
            (_, 0) if is_usual(group) && misses(1) => Some(Self::New),
            (0, _) | (_, 0) => Some(Self::Uncertain),
            _ => Some(Self::Kept),
        }
    }

    /// The fate in more than half of the pairs that decide. Among several pairs, lost and new take at least two.
    #[doc(hidden)]
    pub fn over_pairs(counts: Fates, pairs: usize) -> Option<Self> {
        let decided = counts.lost + counts.kept + counts.new;
        let prevails = |count: usize, least: usize| 2 * count > decided && count >= least.min(pairs);
        let fates = [(Self::Lost, counts.lost, 2), (Self::Kept, counts.kept, 1), (Self::New, counts.new, 2)];
        let fate = fates.into_iter().find(|(_, count, least)| prevails(*count, *least));
        (decided + counts.uncertain > 0).then(|| fate.map_or(Self::Uncertain, |fate| fate.0))
    }
}

/// How tall each sample is as a whole: the median, over the `shared` formulae that it holds, of its height over the
/// geometric mean of all that hold them. Unlike a sum, it does not move when many formulae are lost.
pub fn size_factors(samples: &[&[f64]], shared: &[usize]) -> Vec<Option<f64>> {
    let geometric_mean = |row: &usize| {
        let heights = samples.iter().map(|sample| sample[*row]).filter(|height| *height > 0.0);
        (heights.clone().map(f64::ln).sum::<f64>() / heights.count() as f64).exp()
    };
    let usual: Vec<f64> = shared.iter().map(geometric_mean).collect();
    let factor = |sample: &&[f64]| {
        median(shared.iter().zip(&usual).map(|(row, usual)| sample[*row] / usual).filter(|ratio| *ratio > 0.0))
    };
    samples.iter().map(factor).collect()
}

#[cfg(test)]
mod tests {
    use super::Fate::{Kept, Lost, New, Uncertain};
    use super::*;

    #[test]
    fn one_sample_or_one_pair_of_several_does_not_make_a_loss() {
        let of_three = |holders: [usize; 2], misses: bool| {
            Fate::in_pair(holders.map(|holders| Sighting { samples: 3, holders }), |_| misses)
        };
        assert_eq!(
            [[0, 2], [3, 0], [1, 3], [0, 1]].map(|holders| of_three(holders, true)),
            [Lost, New, Kept, Uncertain].map(Some)
        );
        assert_eq!([of_three([0, 3], false), of_three([0, 0], true)], [Some(Uncertain), None]);
        for (fates, expected) in [
            (&[Lost, Lost, Kept, Uncertain][..], Lost),
            (&[Lost, Lost, Kept, Kept], Uncertain),
            (&[New, Uncertain], Uncertain),
            (&[New], New),
            (&[Kept, Uncertain, Uncertain], Kept),
        ] {
            assert_eq!(Fate::over_pairs(fates.iter().copied().collect(), fates.len()), Some(expected));
        }
    }
}
