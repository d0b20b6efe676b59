//! Axes: their range, and round ticks.

use crate::Text;
use crate::text::SIZE;

/// What an axis shows.
#[derive(Debug, Clone, Default)]
pub struct Axis {
    /// Its name, with the unit.
    pub label: Text,
    /// Its ends. One that is `None` follows the data.
    pub ends: (Option<f64>, Option<f64>),
    /// Names for 0, 1, 2 and so on, in place of numbers.
    pub categories: Vec<Text>,
    /// Whether ticks stand only at whole numbers.
    pub is_whole: bool,
    /// No tick stands past this, as none should past 100%.
    pub last_tick: Option<f64>,
    /// Whether a unit up is as long as a unit across. The axis that has room to spare then grows.
    pub has_unit_across: bool,
    /// Names for places below 0, where no numbers then stand.
    pub below_zero: Vec<(f64, Text)>,
    /// Names for stretches of the axis across, which stand above the panel.
    pub spans: Vec<((f64, f64), Text)>,
}

/// An axis, settled.
pub(crate) struct Ruler {
    pub range: (f64, f64),
    pub ticks: Vec<(f64, Text)>,
}

impl Axis {
    /// An axis that follows the data.
    pub fn new(label: impl Into<Text>) -> Self {
        Self { label: label.into(), ..Self::default() }
    }

    /// This, starting at 0.
    pub fn zeroed(self) -> Self {
        Self { ends: (Some(0.0), self.ends.1), ..self }
    }

    /// This, with fixed ends.
    pub fn between(self, low: f64, high: f64) -> Self {
        Self { ends: (Some(low), Some(high)), ..self }
    }

    /// Settles the axis for data that span `extent` and a length in points.
    pub(crate) fn ruler(&self, extent: Option<(f64, f64)>, length: f64, is_across: bool) -> Ruler {
        if !self.categories.is_empty() {
            let every = (self.categories.len() as f64 * SIZE * 1.1 / length).ceil().max(1.0) as usize;
            let ticks = self.categories.iter().enumerate().step_by(every).map(|(at, name)| (at as f64, name.clone()));
            return Ruler { range: (-0.6, self.categories.len() as f64 - 0.4), ticks: ticks.collect() };
        }
        let (low, high) = extent.unwrap_or((0.0, 1.0));
        let margin =
            if high - low > 1e-9 * high.abs() { 0.04 * (high - low) } else { (0.1 * high.abs()).clamp(0.5, 1.0) };
        let range = match (self.ends.0.unwrap_or(low - margin), self.ends.1.unwrap_or(high + margin)) {
            (low, high) if high > low => (low, high),
            (_, high) if self.ends.0.is_none() => (high - 1.0, high),
            (low, _) => (low, low + 1.0),
        };
        let first = if self.below_zero.is_empty() { range.0 } else { range.0.max(0.0) };
        let length = length * (range.1 - first) / (range.1 - range.0);
        let fits = |ticks: &Vec<(f64, Text)>| {
            let room = |tick: &(f64, Text)| if is_across { tick.1.width(SIZE) + 12.0 } else { 2.3 * SIZE };
            ticks.iter().map(room).fold(0.0, f64::max) * ticks.len() as f64 <= length * 1.1
        };
        let mut choices = (2..=9).rev().map(|most| {
            round_ticks(
                (first, self.last_tick.filter(|last| *last > range.0).map_or(range.1, |last| last.min(range.1))),
                most,
                self.is_whole,
            )
        });
        let numbers = choices.clone().find(fits).or(choices.next_back()).unwrap_or_default();
        Ruler { range, ticks: [numbers, self.below_zero.clone()].concat() }
    }
}

/// At most about `most` ticks, at multiples of 1, 2 or 5 times a power of ten.
pub(crate) fn round_ticks((low, high): (f64, f64), most: usize, is_whole: bool) -> Vec<(f64, Text)> {
    let least = ((high - low) / most as f64).max(if is_whole { 1.0 } else { 1e-300 });
    let power = 10f64.powf(least.log10().floor());
    let step = [1.0, 2.0, 5.0].into_iter().find(|factor| factor * power >= least * 0.999).unwrap_or(10.0) * power;
    let size = low.abs().max(high.abs());
    let exponent = if (1e-3..1e5).contains(&size) { 0 } else { size.log10().floor() as i32 };
    let decimals = (f64::from(exponent) - (step.log10() + 1e-9).floor()).clamp(0.0, 12.0) as usize;
    let tick = |count: i64| {
        let value = count as f64 * step;
        let digits = Text::from(format!("{:.decimals$}", value / 10f64.powi(exponent)).replace('-', "−"));
        match exponent {
            0 => (value, digits),
            _ if count == 0 => (value, "0".into()),
            _ => (value, digits.then("×10").high(&exponent.to_string())),
        }
    };
    ((low / step - 1e-9).ceil() as i64..=(high / step + 1e-9).floor() as i64).take(30).map(tick).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round() {
        let texts =
            |range, is_whole| round_ticks(range, 5, is_whole).into_iter().map(|tick| tick.1).collect::<Vec<_>>();
        assert_eq!(texts((-0.13, 0.31), false), ["−0.1", "0.0", "0.1", "0.2", "0.3"].map(Text::from));
        assert_eq!(texts((400.013, 400.094), false), ["400.02", "400.04", "400.06", "400.08"].map(Text::from));
        assert_eq!(texts((0.5, 2.2), true), ["1", "2"].map(Text::from));
        assert_eq!(texts((0.0, 4.5e7), false)[2], Text::from("2×10").high("7"));
    }
}
