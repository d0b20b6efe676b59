//! Homologous series of pollutants: surfactants, glycols, fatty acids and fluorinated acids.

use rand_chacha::ChaCha8Rng;

use super::species::{bell, normal};
use crate::chem::Formula;

/// The standard deviation of ln height about a series' smooth shape.
const SCATTER: f64 = 0.25;
/// The width of that shape, as a share of the number of members.
const WIDTH: f64 = 0.25;

/// Compounds that differ by one repeating unit.
pub(super) struct Series {
    first: &'static str,
    unit: &'static str,
    members: i32,
    /// The S/N in the middle of the series, at the default noise.
    height: f64,
}

const fn series(first: &'static str, unit: &'static str, members: i32, height: f64) -> Series {
    Series { first, unit, members, height }
}

pub(super) const GIANT_SURFACTANTS: &[Series] = &[
    series("C16H26O3S", "CH2", 4, 12_000.0), // alkylbenzene sulfonates
    series("C10H12O5S", "CH2", 8, 3000.0),   // sulfophenyl carboxylates, which they degrade to
    series("C12H26O4S", "CH2", 4, 4000.0),   // alkyl sulfates
    series("C14H30O5S", "C2H4O", 6, 2500.0), // lauryl ether sulfates
];
pub(super) const TRACE_SURFACTANTS: &[Series] = &[
    series("C16H26O3S", "CH2", 4, 600.0),   // alkylbenzene sulfonates
    series("C12H26O4S", "CH2", 4, 250.0),   // alkyl sulfates
    series("C14H30O5S", "C2H4O", 6, 100.0), // lauryl ether sulfates
];
pub(super) const FATTY_ACIDS: &[Series] = &[
    series("C10H20O2", "C2H4", 8, 1500.0), // saturated, with even chains
    series("C11H22O2", "C2H4", 6, 120.0),  // saturated, with odd chains
    series("C14H26O2", "C2H4", 5, 300.0),  // with one double bond
];
pub(super) const GLYCOLS: &[Series] = &[
    series("C8H18O5", "C2H4O", 14, 1500.0), // polyethylene glycol
    series("C9H20O4", "C3H6O", 11, 800.0),  // polypropylene glycol
];
pub(super) const FLUORINATED_ACIDS: &[Series] = &[
    series("C4HF7O2", "CF2", 10, 2000.0),   // perfluoroalkyl carboxylic acids
    series("C4HF9O3S", "CF2", 7, 3000.0),   // perfluoroalkane sulfonic acids
    series("C6H5F9O3S", "C2F4", 4, 1000.0), // fluorotelomer sulfonic acids
];

impl Series {
    /// Each member with its height.
    pub fn draw(&self, random: &mut ChaCha8Rng) -> Vec<(Formula, f64)> {
        let [first, unit]: [Formula; 2] = [self.first, self.unit].map(super::species::known_formula);
        let middle = f64::from(self.members - 1) / 2.0;
        let member = |units: i32| {
            let shape = bell(units.into(), middle, WIDTH * f64::from(self.members));
            Some((first.plus(&unit, units)?, self.height * shape * (SCATTER * normal(random)).exp()))
        };
        (0..self.members).filter_map(member).collect()
    }
}
