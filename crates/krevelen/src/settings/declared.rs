//! How options are declared, so that flags, config keys, Python's keywords and the docs all come from one list.

use serde_json::{Map, Value};

use crate::error::{Error, Result};

/// The commands that a setting belongs to, as bits.
pub(crate) mod group {
    pub const SEARCH: u16 = 1;
    pub const BOUNDS: u16 = 2;
    pub const ASSIGN: u16 = 4;
    pub const DESCRIBE: u16 = 8;
    pub const READ: u16 = 16;
    pub const RUN: u16 = 32;
    pub const PLOT: u16 = 128;
    pub const STUDY: u16 = 256;
    pub const SIMULATE: u16 = 512;
    pub const SHEET: u16 = 64;
    /// The polarity also chooses among a run's scans.
    pub const MODE: u16 = SEARCH | READ;
    pub const TABLE: u16 = READ | SHEET;
}

/// An option as the command line and the docs see it.
#[derive(Debug, Clone, Copy)]
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
pub(crate) struct Declared {
    pub name: &'static str,
    pub group: u16,
    /// What its value looks like; empty for a switch.
    pub shape: &'static str,
    pub help: &'static str,
    /// The values that it takes, if they are a few words.
    #[cfg_attr(not(feature = "app"), allow(dead_code))]
    pub words: &'static [&'static str],
}

#[cfg(feature = "cli")]
impl Declared {
    /// What it is listed under.
    pub fn heading(&self) -> &'static str {
        match self.group {
            group::SEARCH | group::BOUNDS | group::MODE => "What is searched",
            group::ASSIGN => "Assignment",
            group::DESCRIBE => "Descriptors",
            group::READ | group::TABLE => "Reading",
            group::PLOT => "Figure",
            group::STUDY => "Study",
            group::SIMULATE => "Simulation",
            _ => "Output",
        }
    }
}

/// A struct of options.
pub(crate) trait Declares: Default {
    const DECLARED: &'static [Declared];

    /// `None` if there is no such option.
    fn set_known(&mut self, name: &str, text: Option<&str>) -> Option<std::result::Result<(), String>>;

    /// The options that are set, by their flags' names.
    fn to_map(&self) -> Map<String, Value>;

    fn set_from_text(&mut self, name: &str, value: &str) -> Result<()> {
        let (name, value) = (name.replace('_', "-"), value.trim());
        let known = || Self::DECLARED.iter().map(|option| option.name).collect::<Vec<_>>();
        match self.set_known(&name, (value != "auto").then_some(value)) {
            Some(outcome) => outcome.map_err(|cause| Error::Usage(format!("--{name}: {cause}"))),
            None => Err(krevelen_core::Error::unknown("setting", &name, &known()).into()),
        }
    }
}

macro_rules! declare {
    (
        $(#[$meta:meta])* $options:ident $({ $($(#[$inner_meta:meta])* $inner:ident: $inner_type:ty),+ })?;
        $($(#[doc = $doc:literal])+ $field:ident: $type:ty = $name:literal, $group:ident, $shape:literal;)+
    ) => {
        $(#[$meta])*
        #[derive(Debug, Clone, PartialEq, Default)]
        #[non_exhaustive]
        pub struct $options {
            $($(#[doc = $doc])+ pub $field: Option<$type>,)+
            $($($(#[$inner_meta])* pub(crate) $inner: $inner_type,)+)?
        }

        impl $options {
            /// The name of each option's flag.
            pub const NAMES: &'static [&'static str] = &[$($name),+];

            /// Sets an option by its flag's name, from text as it would be typed. `auto` restores the default.
            pub fn set(&mut self, name: &str, value: &str) -> $crate::error::Result<()> {
                $crate::settings::declared::Declares::set_from_text(self, name, value)
            }
        }

        impl serde::Serialize for $options {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
                let entries = $crate::settings::declared::Declares::to_map(self).into_iter();
                serializer.collect_map(entries.map(|(name, value)| (name.replace('-', "_"), value)))
            }
        }

        impl<'de> serde::Deserialize<'de> for $options {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
                let mut options = Self::default();
                for (name, value) in <serde_json::Map<_, _> as serde::Deserialize>::deserialize(deserializer)? {
                    $crate::settings::declared::set_value(&mut options, &name, &value).map_err(serde::de::Error::custom)?;
                }
                Ok(options)
            }
        }

        impl $crate::settings::declared::Declares for $options {
            const DECLARED: &'static [$crate::settings::declared::Declared] = &[$($crate::settings::declared::Declared {
                name: $name,
                group: $crate::settings::declared::group::$group,
                shape: $shape,
                help: concat!($($doc),+),
                words: <$type as $crate::settings::values::Setting>::WORDS,
            }),+];

            fn set_known(&mut self, name: &str, text: Option<&str>) -> Option<std::result::Result<(), String>> {
                use $crate::settings::values::Setting;
                match name {
                    $($name => Some(text.map(<$type as Setting>::parse).transpose().map(|value| {
                        self.$field = value.or_else(<$type as Setting>::auto)
                    })),)+
                    _ => None,
                }
            }

            fn to_map(&self) -> serde_json::Map<String, serde_json::Value> {
                let entries = [$(($name, self.$field.as_ref().map($crate::settings::values::Setting::to_json))),+];
                entries.into_iter().filter_map(|(name, value)| Some((name.to_string(), value?))).collect()
            }
        }
    };
}
pub(crate) use declare;

pub(crate) fn set_value(options: &mut impl Declares, name: &str, value: &Value) -> Result<()> {
    let plain = |value: &Value| value.as_str().map_or_else(|| value.to_string(), Into::into);
    let text = match value {
        // Two numbers are the ends of a range, or else two scans.
        Value::Array(ends) if ends.len() == 2 && ends.iter().all(Value::is_number) && name != "scans" => {
            format!("{}..{}", ends[0], ends[1])
        }
        Value::Array(items) => items.iter().map(plain).collect::<Vec<_>>().join(","),
        Value::Object(_) => {
            return Err(Error::Usage(format!(
                "[{name}]: settings stand at the top of the file; the only section is [study]"
            )));
        }
        other => plain(other),
    };
    options.set_from_text(name, &text)
}
