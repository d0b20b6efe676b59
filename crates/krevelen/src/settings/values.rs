//! How each kind of setting is read from text and saved in a summary.

use std::path::PathBuf;

use krevelen_core::chem::{Formula, Ion, Polarity, Valences};
use krevelen_core::descriptors::Boundary;
use krevelen_core::recognise::Preset;
use krevelen_core::search::{ElementRanges, Range};
use krevelen_core::simulate::Analyser;
use krevelen_core::simulate::Sample as SimulatedSample;
use krevelen_core::study::{Distance, Normalisation, Weighting};
use krevelen_core::transient::Transform;
use krevelen_io::{Format, ScanList};
use serde_json::Value;

krevelen_core::keywords! {
    /// How formulae are chosen.
    Method, "method" {
        /// By weighing mass error, neighbours and isotopologues, with an error rate.
        Evidence = "evidence",
        /// By mass-remainder analysis, as Nagy et al. published it.
        Mara = "mara",
    }
}

/// How a spectrum is recalibrated.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Calibrate {
    /// On its own formulae.
    Auto,
    /// Not at all.
    None,
    /// On the m/z values in a file.
    File(PathBuf),
}

pub(crate) trait Setting: Sized {
    /// Its values, if they are a few words.
    const WORDS: &'static [&'static str] = &[];

    fn parse(text: &str) -> Result<Self, String>;
    fn to_json(&self) -> Value;

    /// What the word `auto` stands for.
    fn auto() -> Option<Self> {
        None
    }
}

macro_rules! as_text {
    (keywords: $($type:ty),+) => { $(as_text!($type, words: <$type>::NAMES);)+ };
    (plain: $($type:ty),+) => { $(as_text!($type, words: &[]);)+ };
    ($type:ty, words: $words:expr) => {
        impl Setting for $type {
            const WORDS: &'static [&'static str] = $words;

            fn parse(text: &str) -> Result<Self, String> {
                text.parse::<Self>().map_err(|error| error.to_string())
            }
            fn to_json(&self) -> Value {
                self.to_string().into()
            }
        }
    };
}
as_text!(keywords: Preset, Method, Contaminants, Format, Distance, Normalisation, Weighting, Analyser, SimulatedSample);
as_text!(plain: ElementRanges, Range, Valences, Formula, ScanList, String);

macro_rules! as_itself {
    ($($type:ty: $what:literal),+) => {$(
        impl Setting for $type {
            fn parse(text: &str) -> Result<Self, String> {
                text.parse().map_err(|_| format!("{text:?} is not {}", $what))
            }
            fn to_json(&self) -> Value {
                (*self).into()
            }
        }
    )+};
}
as_itself!(f64: "a number", u32: "a whole number of 0 or more", u64: "a whole number of 0 or more", i32: "a whole number", bool: "true or false");

impl Setting for Polarity {
    const WORDS: &'static [&'static str] = Self::NAMES;

    fn parse(text: &str) -> Result<Self, String> {
        match text.to_lowercase().as_str() {
            "negative" | "-" => Ok(Self::Negative),
            "positive" | "+" => Ok(Self::Positive),
            _ => text.parse::<Self>().map_err(|error| error.to_string()),
        }
    }
    fn to_json(&self) -> Value {
        self.name().into()
    }
}

impl Setting for Transform {
    const WORDS: &'static [&'static str] = Self::NAMES;

    fn auto() -> Option<Self> {
        Some(Self::Auto)
    }
    fn parse(text: &str) -> Result<Self, String> {
        text.parse::<Self>().map_err(|error| error.to_string())
    }
    fn to_json(&self) -> Value {
        self.name().into()
    }
}

impl Setting for Boundary {
    const WORDS: &'static [&'static str] = &["fossil", "polyyne", "absolute", "none"];

    fn parse(text: &str) -> Result<Self, String> {
        let limit = text.parse().ok().filter(|boundary| *boundary != Self::Impossible);
        limit.ok_or_else(|| krevelen_core::Error::unknown("boundary", text, Self::WORDS).to_string())
    }
    fn to_json(&self) -> Value {
        self.name().into()
    }
}

/// A limit that can be lifted.
impl<T: Setting> Setting for Option<T> {
    const WORDS: &'static [&'static str] = T::WORDS;

    fn parse(text: &str) -> Result<Self, String> {
        if matches!(text, "none" | "any") { Ok(None) } else { T::parse(text).map(Some) }
    }
    fn to_json(&self) -> Value {
        self.as_ref().map_or("none".into(), T::to_json)
    }
}

impl Setting for Vec<Ion> {
    fn parse(text: &str) -> Result<Self, String> {
        Ion::parse_list(text).map_err(|error| error.to_string())
    }
    fn to_json(&self) -> Value {
        self.iter().map(Ion::name).collect::<Vec<_>>().join(",").into()
    }
}

impl Setting for Vec<String> {
    fn parse(text: &str) -> Result<Self, String> {
        Ok(text.split(',').map(str::trim).filter(|name| !name.is_empty()).map(Into::into).collect())
    }
    fn to_json(&self) -> Value {
        self.join(",").into()
    }
}

impl Setting for PathBuf {
    fn parse(text: &str) -> Result<Self, String> {
        if text.is_empty() { Err("the file's name is empty".into()) } else { Ok(text.into()) }
    }
    fn to_json(&self) -> Value {
        self.display().to_string().into()
    }
}

impl Setting for Calibrate {
    fn auto() -> Option<Self> {
        Some(Self::Auto)
    }
    fn parse(text: &str) -> Result<Self, String> {
        Ok(if text == "none" { Self::None } else { Self::File(text.into()) })
    }
    fn to_json(&self) -> Value {
        match self {
            Self::Auto => "auto".into(),
            Self::None => "none".into(),
            Self::File(path) => path.display().to_string().into(),
        }
    }
}

krevelen_core::keywords! {
    /// What is done about common contaminants.
    Contaminants, "treatment of contaminants" {
        /// They are named, and count like any other formula.
        Flag = "flag",
        /// They are named, and left out of means, shares, class tables, figures and studies.
        Exclude = "exclude",
        /// They are not looked for.
        Off = "off",
    }
}
