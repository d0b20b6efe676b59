//! `apexAcquisition.method`: the parameters of an acquisition. Bruker publishes no specification.

use std::collections::HashMap;

use krevelen_core::chem::Polarity;
use krevelen_core::transient::{Acquisition, MassScale};

use super::series::EXPORT;
use crate::error::quoted;
use crate::xml::{self, Step, Tag, Visitor};
use crate::{Result, Source};

/// The samples in one transient: too few to hold a peak, and twice the most that instruments record.
const POINTS: std::ops::RangeInclusive<f64> = 1024.0..=(32 << 20) as f64;
/// No parameter that is read has a longer name or value.
const LONGEST_TEXT: usize = 100;

/// The active parameters, which are the direct children of `paramlist`. A later block repeats their names with zeros.
#[derive(Debug, Default)]
pub struct Method {
    values: HashMap<String, String>,
    /// The open elements.
    path: Vec<String>,
    name: String,
    value: Option<String>,
}

impl Method {
    fn is_in(&self, inner: &[&str]) -> bool {
        self.path.get(1..).is_some_and(|path| path == inner)
    }
}

impl Visitor for Method {
    fn open(&mut self, tag: &Tag) -> Step {
        self.path.push(tag.name().into());
        if self.is_in(&["paramlist", "param"]) {
            (self.name, self.value) = (tag.get("name").unwrap_or_default().into(), None);
        } else if self.is_in(&["paramlist", "param", "value"]) {
            self.value = Some(String::new());
        }
        Ok(())
    }

    fn text(&mut self, text: &str) -> Step {
        let own = match () {
            () if self.is_in(&["paramlist", "param", "name"]) => Some(&mut self.name),
            () if self.is_in(&["paramlist", "param", "value"]) => self.value.as_mut(),
            () => None,
        };
        own.into_iter().filter(|own| own.len() < LONGEST_TEXT).for_each(|own| own.push_str(text));
        Ok(())
    }

    fn close(&mut self, _name: &str) -> Step {
        if self.is_in(&["paramlist", "param"])
            && let Some(value) = self.value.take().filter(|value| !value.trim().is_empty())
        {
            self.values.entry(self.name.trim().into()).or_insert(value.trim().into());
        }
        self.path.pop();
        Ok(())
    }
}

impl Method {
    /// Reads either dialect: a parameter's name is an attribute in the newer, and a child in the older.
    pub fn read(source: &Source) -> Result<Self> {
        let mut method = Self::default();
        xml::walk(source.name(), source.text_stream()?.reader, &mut method)?;
        Ok(method)
    }

    fn number(&self, name: &str) -> std::result::Result<Option<f64>, String> {
        let parse = |text: &String| text.parse().ok().filter(|number: &f64| number.is_finite());
        let refusal = |text: &str| format!("the method's {name} is {}, which is no number", quoted(text));
        self.values.get(name).map(|text| parse(text).ok_or_else(|| refusal(text))).transpose()
    }

    fn needed(&self, name: &str) -> std::result::Result<f64, String> {
        self.number(name)?.ok_or_else(|| format!("the method lacks the parameter {name}; {EXPORT}"))
    }

    fn positive(&self, name: &str) -> Option<f64> {
        self.number(name).ok().flatten().filter(|number| *number > 0.0)
    }

    /// The polarity, and whether that is a record to rely on. The older name has been seen only in positive runs.
    pub(super) fn polarity(&self) -> (Option<Polarity>, bool) {
        let of = |name: &str| match self.number(name) {
            Ok(Some(0.0)) => Some(Polarity::Positive),
            Ok(Some(1.0)) => Some(Polarity::Negative),
            _ => None,
        };
        (of("API_Polarity").or(of("Polarity")), of("API_Polarity").is_some())
    }

    /// Whether every other scan has the other polarity. That meaning is inferred from the parameter's name.
    pub(super) fn alternates(&self) -> bool {
        self.positive("Polarity_Alternate").is_some()
    }

    /// The measurement. `sweep` holds the frequencies of the excitation's steps, where the folder lists them.
    pub fn acquisition(&self, sweep: &[f64]) -> std::result::Result<Acquisition, String> {
        for (name, what) in [("AQ_mod", "was recorded in narrowband mode"), ("BYTORDA", "is stored big-endian")] {
            if self.number(name)?.is_some_and(|value| value != 0.0) {
                return Err(format!("the transient {what} ({name}), which krevelen does not read; {EXPORT}"));
            }
        }
        let (points, highest) = (self.needed("TD")?, self.needed("SW_h")?);
        if !POINTS.contains(&points) || points.fract() != 0.0 {
            let (least, most) = POINTS.into_inner();
            return Err(format!(
                "the transient has {points} points (TD), and the limits are {least} and {most}; {EXPORT}"
            ));
        }
        // ML2 changes its sign between the two forms, and ML3 alone tells them apart.
        let (a, offset, b) = (self.needed("ML1")?, self.needed("ML2")?, self.number("ML3")?.unwrap_or(0.0));
        let scale = MassScale { a, b, c: if b == 0.0 { -offset } else { offset } };
        let multiple = if self.number("QPD_Enabled")? == Some(1.0) { 2 } else { 1 };
        let at_mz = |name: &str| self.positive(name).map(|mz| scale.hertz(mz));
        let band = (
            at_mz("MW_high").unwrap_or(highest / 100.0).max(highest / 1000.0),
            at_mz("MW_low").unwrap_or(highest).min(highest),
        );
        let is_sound = (1e3..1e9).contains(&highest) && band.0 < band.1;
        if !is_sound || ![band.0, band.1].iter().all(|hertz| (1.0..1e6).contains(&scale.mz(*hertz))) {
            return Err(format!("the method's SW_h, ML1, ML2 and ML3 give no range of m/z; {EXPORT}"));
        }

        // With detection at twice the frequency, ML1 is doubled already and the excited band is not.
        let in_hertz = self.positive("EXC_Freq_High").zip(self.positive("EXC_Freq_Low")).map(|(high, low)| high - low);
        let in_mz = at_mz("EXC_low").zip(at_mz("EXC_hi")).map(|(high, low)| (high - low) / f64::from(multiple));
        let step = match sweep {
            [first, .., last] => Some((first - last).abs() / (sweep.len() - 1) as f64),
            _ => in_hertz.or(in_mz).zip(self.positive("L_31")).map(|(span, steps)| span.abs() / steps),
        };
        let sweep_rate = step.zip(self.positive("P_3")).map(|(hertz, microseconds)| hertz / (1e-6 * microseconds));
        Ok(Acquisition { points: points as usize, rate: 2.0 * highest, scale, band, sweep_rate, multiple })
    }
}
