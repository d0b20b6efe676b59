//! Faults that make two peaks of one ion: a field that drifts splits peaks, and some programs list a peak twice.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::recipe::Recipe;
use super::species::{THRESHOLD, normal};

/// Peaks are split from this m/z up, where their width in Da lets the drift show.
const SPLIT_FROM_MZ: f64 = 450.0;
/// The false half lies so many widths below the true one, with this scatter.
const SPLIT_WIDTHS: (f64, f64) = (1.1, 0.12);
/// Its height over the true one's, and the scatter of the logarithm.
const SPLIT_RATIO: (f64, f64) = (0.7, 0.25);
/// A second row of a peak lies within so many ppm of the first, at this share of its height.
const TWICE_PPM: f64 = 0.25;
const TWICE_RATIO: f64 = 0.5;

/// The m/z and height of the second peak that a peak of this width gives, if any.
pub(super) fn twin(
    recipe: &Recipe,
    (mz, height): (f64, f64),
    width: f64,
    random: &mut ChaCha8Rng,
) -> Option<(f64, f64)> {
    let twin = if mz > SPLIT_FROM_MZ && recipe.split > 0.0 && random.random_bool(recipe.split) {
        let widths = SPLIT_WIDTHS.0 + SPLIT_WIDTHS.1 * normal(random);
        (mz - widths * width, height * SPLIT_RATIO.0 * (SPLIT_RATIO.1 * normal(random)).exp())
    } else if recipe.listed_twice > 0.0 && random.random_bool(recipe.listed_twice) {
        (mz * (1.0 + random.random_range(-TWICE_PPM..TWICE_PPM) * 1e-6), height * TWICE_RATIO)
    } else {
        return None;
    };
    (twin.1 >= THRESHOLD).then_some(twin)
}
