//! The planar limit of a class: the line along the upper edge of its DBE against carbon number (Cho et al. 2011).

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::stats::median;

/// A line takes so many carbon numbers.
const LEAST_POINTS: usize = 5;
/// The edge ends where it reaches this share of its height. Above that, the detection limit bends it over.
const RISING_SHARE: f64 = 0.8;

/// DBE = slope × C + intercept. A slope near 0.75 means that aromatic rings are added in a row, and 0.25 saturated ones.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PlanarLimit {
    /// In DBE for each carbon.
    pub slope: f64,
    /// The DBE at no carbons.
    pub intercept: f64,
    /// The first and the last carbon number that it was fitted to.
    pub carbons: (f64, f64),
}

impl PlanarLimit {
    /// From each formula's carbon number and DBE; `None` if the edge does not rise over five carbon numbers.
    ///
    /// The edge is the highest DBE at each carbon number. Its slope is the median over all pairs of its points (Theil and
    /// Sen), so that a stray formula does not tilt it.
    #[doc(hidden)]
    pub fn of(formulae: impl Iterator<Item = (f64, f64)>) -> Option<Self> {
        let mut highest = BTreeMap::<i64, f64>::new();
        formulae.for_each(|(carbons, dbe)| {
            _ = highest.entry(carbons as i64).and_modify(|own| *own = own.max(dbe)).or_insert(dbe)
        });
        let mut edge: Vec<(f64, f64)> = highest.into_iter().map(|(carbons, dbe)| (carbons as f64, dbe)).collect();
        let smoothed: Vec<f64> =
            edge.windows(3).filter_map(|three| median(three.iter().map(|point| point.1))).collect();
        let (foot, top) = (*smoothed.first()?, smoothed.iter().copied().fold(0.0, f64::max));
        edge.truncate(2 + smoothed.iter().position(|dbe| *dbe >= foot + RISING_SHARE * (top - foot))?);
        let slopes =
            edge.iter().enumerate().flat_map(|(at, a)| edge[..at].iter().map(move |b| (a.1 - b.1) / (a.0 - b.0)));
        let slope = median(slopes).filter(|slope| *slope > 0.0 && edge.len() >= LEAST_POINTS)?;
        let intercept = median(edge.iter().map(|point| point.1 - slope * point.0))?;
        Some(Self { slope, intercept, carbons: (edge[0].0, edge[edge.len() - 1].0) })
    }
}

#[cfg(test)]
mod tests {
    use super::PlanarLimit;

    #[test]
    fn the_acenes_give_three_quarters_whatever_lies_below_or_astray() {
        // Naphthalene, anthracene and so on have DBE = 0.75 C − 0.5. Their alkyl homologues go on at DBE 28.
        let acenes = (0..8).map(|rings| (f64::from(10 + 4 * rings), f64::from(7 + 3 * rings)));
        let others = (39..70).map(|carbons| (f64::from(carbons), 28.0)).chain([(20.0, 19.0), (22.0, 4.0)]);
        let limit = PlanarLimit::of(acenes.chain(others)).unwrap();
        assert_eq!((limit.slope, limit.intercept, limit.carbons.0), (0.75, -0.5, 10.0));
        assert_eq!(PlanarLimit::of((10..40).map(|carbons| (f64::from(carbons), 1.0))), None);
    }
}
