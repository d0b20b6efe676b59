//! The HTML reports: what they say, and the data that their scripts read.

pub(crate) mod methods;
pub(crate) mod named;
pub(crate) mod spectrum;
pub(crate) mod study;
mod study_sections;

use krevelen_io::Column;
use krevelen_report::{Colour, Scale};
use serde::Serialize;

use crate::settings::declared::Declares;

pub(crate) use methods::methods;

/// A column as a script reads it. An empty number becomes null.
#[derive(Serialize)]
#[serde(untagged)]
pub(crate) enum Cells<'a> {
    Numbers(&'a [f64]),
    Texts { words: Vec<&'a str>, places: Vec<u32> },
}

pub(crate) fn cells(column: &Column) -> (&str, Cells<'_>) {
    let words = || {
        let (words, places) = column.as_words();
        Cells::Texts { words, places }
    };
    let cells = column.as_numbers().map_or_else(words, Cells::Numbers);
    (&column.name, cells)
}

/// What every script needs: a name for its downloads, and the colours of the figures.
#[derive(Serialize)]
pub(crate) struct Common {
    name: String,
    has_halogens: bool,
    colours: Vec<String>,
    ramp: Vec<String>,
    diverging: Vec<String>,
}

impl Common {
    pub fn new(name: &str, has_halogens: bool) -> Self {
        let ramp = |is_diverging: bool| {
            let scale = Scale { label: Default::default(), range: (0.0, 32.0), is_logarithmic: false, is_diverging };
            (0..=32).map(|step| scale.colour(step.into()).to_string()).collect()
        };
        let colours = (0..Colour::DISTINCT).map(|place| Colour::category(place).to_string()).collect();
        Self {
            name: crate::input::files::file_name(name),
            has_halogens,
            colours,
            ramp: ramp(false),
            diverging: ramp(true),
        }
    }
}

/// The options that are set, with their values as they would be typed.
pub(crate) fn listed(options: &impl Declares) -> Vec<(String, String)> {
    options
        .to_map()
        .into_iter()
        .map(|(name, value)| (name, value.as_str().map_or_else(|| value.to_string(), Into::into)))
        .collect()
}
