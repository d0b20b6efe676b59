//! Ions whose height follows a parent's: adducts, and products of substitution.

use std::ops::Range;

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::species::{Species, THRESHOLD, normal};
use crate::chem::{Atom, Formula, Ion};

/// The slopes of ln ratio against O/C that a family may have. Molecules with more oxygen bind more salt.
const OXYGEN_SLOPES: Range<f64> = 1.0..3.0;
/// Its slopes against ln m/z.
const MASS_SLOPES: Range<f64> = -1.0..1.0;
/// The standard deviation of ln ratio about that smooth trend.
const SCATTER: f64 = 0.4;

/// Each parent as another ion, at about `ratio` times its height.
pub(super) fn adducts(parents: &[Species], ion: &Ion, ratio: f64, random: &mut ChaCha8Rng) -> Vec<Species> {
    let heights = parents.iter().zip(heights(parents, ratio, random));
    let possible = heights.filter(|(parent, _)| ion.composition(&parent.formula).is_some());
    possible.map(|(parent, height)| Species { formula: parent.formula, ion: ion.clone(), height }).collect()
}

/// Each parent with its formula changed, such as by `H-1Cl`, at about `ratio` times its height.
pub(super) fn substituted(parents: &[Species], change: &Formula, ratio: f64, random: &mut ChaCha8Rng) -> Vec<Species> {
    let product = |(parent, height): (&Species, f64)| {
        let formula = parent.formula.plus(change, 1).filter(|formula| formula.count(Atom::H) > 0)?;
        Some(Species { formula, ion: parent.ion.clone(), height })
    };
    parents.iter().zip(heights(parents, ratio, random)).filter_map(product).collect()
}

/// ln (height / parent's height) = ln ratio + a O/C + b ln m/z − c + scatter
///
/// The slopes a and b are drawn once for the family. c makes `ratio` the geometric mean over the detectable parents.
fn heights(parents: &[Species], ratio: f64, random: &mut ChaCha8Rng) -> Vec<f64> {
    let oxygen_slope = random.random_range(OXYGEN_SLOPES);
    let mass_slope = random.random_range(MASS_SLOPES);
    let trend = |parent: &Species| {
        let o_c = f64::from(parent.formula.count(Atom::O)) / f64::from(parent.formula.count(Atom::C));
        oxygen_slope * o_c.min(1.0) + mass_slope * parent.ion.mz(parent.formula.mass()).ln()
    };
    let detectable: Vec<f64> = parents.iter().filter(|parent| parent.height >= THRESHOLD).map(trend).collect();
    if detectable.is_empty() {
        return Vec::new();
    }
    let centre = detectable.iter().sum::<f64>() / detectable.len() as f64;
    let height = |parent: &Species| parent.height * ratio * (trend(parent) - centre + SCATTER * normal(random)).exp();
    parents.iter().map(height).collect()
}
