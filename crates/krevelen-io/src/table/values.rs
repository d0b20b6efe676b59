//! What a column's numbers say that it holds.

use super::names::Name;
use crate::error::quoted;
use crate::{Notation, Row};

/// Fewer rows than this show no pattern.
pub(super) const LEAST_ROWS: usize = 8;
/// The m/z of small molecules, with room to spare.
const MZ_RANGE: std::ops::Range<f64> = 10.0..20_000.0;
/// The median m/z of a list is above this, and the median retention time or S/N is not.
const LEAST_TYPICAL_MZ: f64 = 50.0;
/// The tallest peak of a list has at least so many times the median height. A resolving power has not.
const TAIL: f64 = 3.0;
/// Heights and S/N go together at least this closely, as logarithms.
const SN_CORRELATION: f64 = 0.7;
/// The noise, which is height over S/N, varies by such a factor. A relative intensity leaves it none.
const NOISE_SPREAD: std::ops::Range<f64> = 1.03..3.0;
/// Peaks are picked from an S/N in this range.
const SN_THRESHOLDS: std::ops::Range<f64> = 1.5..50.0;
/// From a TOF to the highest field.
const RESOLVING_POWERS: std::ops::Range<f64> = 5e3..2e7;
/// Resolving power goes as m/z to the −1 in an ICR cell and to the −0.5 in an Orbitrap.
const POWER_EXPONENTS: [f64; 2] = [-1.3, -0.3];
/// Below this, it may be a TOF's, which is level or rises a little.
const TOF_POWER: f64 = 1e5;
const TOF_EXPONENT: f64 = 0.3;
/// Two columns are in proportion if their ratio varies by less than this factor, as rounding makes it.
const ROUNDING: f64 = 1.3;
const PROPORTIONAL: f64 = 0.98;
/// Numbers with more decimals than this count as not rounded.
const MOST_DECIMALS: i32 = 6;
/// A number of so many units of its last decimal is rounded by at most 5%.
const FINE_STEPS: f64 = 10.0;
/// A measured resolving power differs from that of the next peak by more than this share. A noise level does not.
const POWER_SCATTER: f64 = 0.02;
/// A frequency follows the m/z more closely than this share.
const EXACT: f64 = 1e-3;
/// No usual adduct is heavier, and no measured m/z is off by a larger share.
const ADDUCT_DA: f64 = 120.0;
const MOST_ERROR: f64 = 1e-4;
/// So many m/z that rise along a row are a spectrum.
const SPECTRUM_IN_A_ROW: usize = 8;
/// Such a row gives up to so many numbers for each peak.
const MOST_CELLS_TO_A_PEAK: usize = 6;

/// One column of a table's first rows, with `None` for a cell that is no number.
pub(super) struct Numbers(Vec<Option<f64>>);

fn quantile(values: impl Iterator<Item = f64>, share: f64) -> Option<f64> {
    krevelen_core::stats::quantile(&mut values.collect::<Vec<_>>(), share)
}

/// In range, with three decimals or more.
pub(super) fn is_like_mz(value: f64) -> bool {
    MZ_RANGE.contains(&value) && (value * 100.0 - (value * 100.0).round()).abs() > 1e-6
}

/// A straight line through the logarithms of two columns.
struct Trend {
    slope: f64,
    standard_error: f64,
    correlation: f64,
    /// The standard deviation about the line.
    scatter: f64,
}

impl Trend {
    fn of(pairs: &[(f64, f64)]) -> Self {
        let count = pairs.len() as f64;
        let mean = |of: fn(&(f64, f64)) -> f64| pairs.iter().map(|pair| of(pair).ln()).sum::<f64>() / count;
        let (mean_x, mean_y) = (mean(|pair| pair.0), mean(|pair| pair.1));
        let (mut xx, mut xy, mut yy) = (0.0, 0.0, 0.0);
        for (x, y) in pairs.iter().map(|(x, y)| (x.ln() - mean_x, y.ln() - mean_y)) {
            xx += x * x;
            xy += x * y;
            yy += y * y;
        }
        let scatter = ((yy - xy * xy / xx).max(0.0) / (count - 2.0)).sqrt();
        Self { slope: xy / xx, standard_error: scatter / xx.sqrt(), correlation: xy / (xx * yy).sqrt(), scatter }
    }
}

impl Numbers {
    pub fn new(data: &[&Row], column: usize, notation: Notation) -> Self {
        Self(data.iter().map(|row| notation.parse(row.cell(column))).collect())
    }

    /// In the notation that the column itself suggests.
    pub fn of(data: &[&Row], column: usize) -> Self {
        Self::new(data, column, Notation::of(data.iter().map(|row| row.cell(column))))
    }

    pub fn values(&self) -> impl Iterator<Item = f64> + Clone {
        self.0.iter().flatten().copied()
    }

    /// The rows in which both columns are positive.
    fn beside(&self, other: &Self) -> Vec<(f64, f64)> {
        let pairs = self.0.iter().zip(&other.0).filter_map(|(own, other)| own.zip(*other));
        pairs.filter(|(own, other)| *own > 0.0 && *other > 0.0).collect()
    }

    /// The median and the largest of the positive numbers.
    pub fn sizes(&self) -> Option<(f64, f64)> {
        let positive = self.values().filter(|value| *value > 0.0);
        quantile(positive.clone(), 0.5).zip(positive.reduce(f64::max))
    }

    pub fn counts_rows(&self) -> bool {
        self.0.len() > 2 && self.values().zip(self.values().skip(1)).all(|(one, next)| next == one + 1.0)
    }

    pub fn rows(&self) -> usize {
        self.0.len()
    }

    /// 0 where there is no number.
    pub fn at(&self, row: usize) -> f64 {
        self.0[row].unwrap_or(0.0)
    }

    pub fn are_whole(&self) -> bool {
        self.values().all(|value| value.fract() == 0.0)
    }

    /// Whether enough rows all rise, as no sample's heights do by chance.
    pub fn rises_throughout(&self) -> bool {
        self.values().count() >= LEAST_ROWS && self.values().is_sorted_by(|a, b| a < b)
    }

    /// ln of the ratio between the last and the first decile of the positive numbers.
    pub fn scatter(&self) -> f64 {
        let at = |share: f64| quantile(self.values().filter(|value| *value > 0.0), share).unwrap_or(1.0);
        (at(0.9) / at(0.1)).ln()
    }

    /// Whether this is the same peaks' calculated or neutral mass, or the like: mostly within an adduct's mass of it.
    pub fn is_a_mass_beside(&self, mz: &Self) -> bool {
        let pairs = self.beside(mz);
        let near = pairs.iter().filter(|(own, mz)| (own - mz).abs() < ADDUCT_DA).count();
        pairs.len() >= LEAST_ROWS && 10 * near >= 9 * pairs.len() && !self.are_whole() && self.follows(mz)
    }

    /// Whether this is the same mass within what a measurement is off by.
    pub fn is_within_error_of(&self, mz: &Self) -> bool {
        let pairs = self.beside(mz);
        !pairs.is_empty() && pairs.iter().all(|(own, mz)| (own / mz - 1.0).abs() < MOST_ERROR)
    }

    /// Whether a row that has an m/z lacks a positive number here.
    pub fn has_gaps(&self, mz: &Self) -> bool {
        self.beside(mz).len() < mz.values().count()
    }

    /// Whether most rows have an m/z here.
    pub fn is_like_mz(&self) -> bool {
        2 * self.values().filter(|value| is_like_mz(*value)).count() > self.0.len()
    }

    /// The same for one of several lists on a sheet, which rises and may end early.
    pub fn is_rising_mz(&self) -> bool {
        let count = self.values().count();
        count >= LEAST_ROWS
            && 2 * self.values().filter(|value| is_like_mz(*value)).count() > count
            && self.values().is_sorted()
            && self.has_size_of_mz()
    }

    pub fn has_size_of_mz(&self) -> bool {
        self.sizes().is_some_and(|(typical, most)| typical > LEAST_TYPICAL_MZ && MZ_RANGE.contains(&most))
    }

    /// Whether this moves from row to row as `mz` does, as a calculated, neutral or Kendrick mass would.
    pub fn follows(&self, mz: &Self) -> bool {
        let pairs = self.beside(mz);
        let is_same_step = |two: &&[(f64, f64)]| {
            let (own, other) = (two[1].0 - two[0].0, two[1].1 - two[0].1);
            (own - other).abs() < 0.003 + 0.002 * other.abs()
        };
        2 * pairs.windows(2).filter(is_same_step).count() >= pairs.len()
    }

    /// Whether a few numbers are far above the rest, as heights are.
    pub fn has_tail(&self) -> bool {
        self.sizes().is_some_and(|(typical, most)| most > TAIL * typical)
    }

    /// Whether this hardly changes from one peak to the next, as a noise level or a frequency.
    pub fn is_smooth(&self) -> bool {
        let jumps = self.values().zip(self.values().skip(1)).map(|(one, next)| (next / one - 1.0).abs());
        quantile(jumps, 0.5).is_some_and(|jump| jump < POWER_SCATTER)
    }

    /// The median of the positive numbers, or 0.
    pub fn typical(&self) -> f64 {
        self.sizes().map_or(0.0, |sizes| sizes.0)
    }

    /// Whether this could be heights: never negative, and with a tail.
    pub fn is_like_heights(&self) -> bool {
        self.has_tail() && self.values().all(|value| value >= 0.0)
    }

    /// By what factor the ratio of the heights to this varies, from its first decile to its last.
    fn spread_of_ratio(pairs: &[(f64, f64)]) -> f64 {
        let ratio = |share: f64| quantile(pairs.iter().map(|(height, own)| height / own), share).unwrap_or(f64::NAN);
        ratio(0.9) / ratio(0.1)
    }

    /// Whether this is the heights on another scale. The taller half shows it, where rounding matters least.
    pub fn is_in_proportion(&self, heights: &Self) -> bool {
        let (mut pairs, typical) = (heights.beside(self), heights.typical());
        pairs.retain(|pair| pair.0 >= typical);
        Self::spread_of_ratio(&pairs) < ROUNDING && Trend::of(&pairs).correlation > PROPORTIONAL
    }

    /// The unit of the last decimal that is given.
    pub fn step(&self) -> f64 {
        let divides = |step: &f64| self.values().all(|value| (value / step - (value / step).round()).abs() < 1e-3);
        (0..=MOST_DECIMALS).map(|decimals| 0.1f64.powi(decimals)).find(divides).unwrap_or(0.0)
    }

    /// Whether one factor turns all the heights into these numbers, within the rounding of both.
    pub fn is_rounded_from(&self, heights: &Self) -> bool {
        let (own_error, error, pairs) = (self.step() / 2.0, heights.step() / 2.0, heights.beside(self));
        let least = pairs.iter().map(|(height, own)| (own - own_error) / (height + error)).fold(0.0, f64::max);
        let most = pairs.iter().map(|(height, own)| (own + own_error) / (height - error)).fold(f64::MAX, f64::min);
        pairs.len() >= LEAST_ROWS && least <= most * (1.0 + EXACT) && !heights.is_smooth()
    }

    /// Whether the rounding of a typical number is too fine to hide a noise level that varies.
    pub fn is_fine(&self) -> bool {
        self.typical() >= FINE_STEPS * self.step()
    }

    /// Whether this rises with the heights, from a threshold, but not in exact proportion.
    pub fn is_like_sn(&self, heights: &Self) -> bool {
        let pairs = heights.beside(self);
        NOISE_SPREAD.contains(&Self::spread_of_ratio(&pairs))
            && self.values().reduce(f64::min).is_some_and(|least| SN_THRESHOLDS.contains(&least))
            && Trend::of(&pairs).correlation > SN_CORRELATION
    }

    /// Whether this is of the right size, has no tail, and falls with m/z. Where the first rows span too little m/z
    /// to show a fall, they must allow one, and scatter as measurements do.
    pub fn is_like_resolving_power(&self, mz: &Self) -> bool {
        let pairs = mz.beside(self);
        if pairs.len() < LEAST_ROWS || self.has_gaps(mz) {
            return false;
        }
        let Trend { slope, standard_error, scatter, .. } = Trend::of(&pairs);
        let (lowest, highest) = (slope - 3.0 * standard_error, slope + 3.0 * standard_error);
        let typical = self.typical();
        let (steepest, flattest) =
            (POWER_EXPONENTS[0], if typical < TOF_POWER { TOF_EXPONENT } else { POWER_EXPONENTS[1] });
        let level = pairs.iter().map(|(mz, power)| Some(power / (mz / pairs[0].0).powf(slope.clamp(steepest, 0.0))));
        RESOLVING_POWERS.contains(&typical)
            && !Self(level.collect()).has_tail()
            && (lowest < flattest && highest > steepest)
            && (highest < 0.0 && scatter > EXACT || !self.is_smooth())
    }
}

/// Whether m/z values rise along a row, with a fixed number of other cells between them.
pub(super) fn holds_a_spectrum(row: &Row) -> bool {
    if row.cells().len() < SPECTRUM_IN_A_ROW {
        return false;
    }
    let mz_in = |cell: &str| {
        let first = cell.split([' ', ':']).next()?;
        Notation::of([first]).parse(first).filter(|value| MZ_RANGE.contains(value) && *value > LEAST_TYPICAL_MZ)
    };
    let cells: Vec<Option<f64>> = row.cells().take(SPECTRUM_IN_A_ROW * MOST_CELLS_TO_A_PEAK * 2).map(mz_in).collect();
    let rises = |start: usize, stride: usize| {
        let run: Option<Vec<f64>> = cells[start..]
            .iter()
            .step_by(stride)
            .copied()
            .take(2 * SPECTRUM_IN_A_ROW)
            .take_while(Option::is_some)
            .collect();
        run.is_some_and(|run| {
            run.len() >= SPECTRUM_IN_A_ROW
                && run.is_sorted_by(|a, b| a < b)
                && 2 * run.iter().filter(|value| is_like_mz(**value)).count() > run.len()
        })
    };
    (0..SPECTRUM_IN_A_ROW).any(|start| (1..=MOST_CELLS_TO_A_PEAK).any(|stride| rises(start, stride)))
}

pub(super) type Choice<T> = Result<T, String>;

/// The intensities of two samples are taken to lie within this factor of each other.
pub(super) const LIKE_HEIGHTS: f64 = 300.0;

pub(super) fn among(names: &[Name], columns: impl Iterator<Item = usize>) -> String {
    let named = columns.filter(|column| !names[*column].text.is_empty()).take(12);
    let listed: Vec<String> =
        named.map(|column| format!("{} (column {})", quoted(&names[column].text), column + 1)).collect();
    if listed.is_empty() { String::new() } else { format!(" among {}", listed.join(", ")) }
}
