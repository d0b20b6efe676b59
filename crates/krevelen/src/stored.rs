//! Stored JSON: the version of its format, and how summaries are written and read.

use std::path::Path;

use serde::Serialize;
use serde_json::Value;

use crate::error::{Error, Result};

/// The version of the layout of every file that is written. It rises only with a migration from the one before.
pub(crate) const FORMAT_VERSION: u32 = 1;
/// A figure in a summary keeps so many significant digits.
const DIGITS: usize = 9;

/// Refuses a file that a later release wrote.
pub(crate) fn check_format_version(version: Option<&Value>) -> Result<()> {
    match version.and_then(Value::as_u64).filter(|version| *version > FORMAT_VERSION.into()) {
        Some(version) => Err(Error::Input(format!(
            "its format version is {version}, and this krevelen reads up to {FORMAT_VERSION}; upgrade krevelen"
        ))),
        None => Ok(()),
    }
}

/// A summary as it is saved: its figures are rounded, but not what was given or read.
pub(crate) fn to_json(summary: &impl Serialize) -> String {
    let mut value = serde_json::to_value(summary).unwrap_or_default();
    for (_, part) in value
        .as_object_mut()
        .into_iter()
        .flatten()
        .filter(|(name, _)| !["settings", "study", "tall_unassigned"].contains(&name.as_str()))
    {
        round(part);
    }
    serde_json::to_string_pretty(&value).unwrap_or_default()
}

pub(crate) fn from_json<T: serde::de::DeserializeOwned>(path: &Path) -> Result<T> {
    let (text, name) = (krevelen_io::read_text(path)?, path.display().to_string());
    let fault = |error: serde_json::Error| Error::Input(format!("{name}: this is no summary of krevelen's: {error}"));
    let value: Value = serde_json::from_str(&text).map_err(fault)?;
    check_format_version(value.get("format_version")).map_err(|error| error.about(&name))?;
    serde_json::from_value(value).map_err(fault)
}

pub(crate) fn round(value: &mut Value) {
    match value {
        Value::Number(number) if number.is_f64() => {
            *value = number.as_f64().and_then(|exact| format!("{exact:.*e}", DIGITS - 1).parse::<f64>().ok()).into();
        }
        Value::Array(items) => items.iter_mut().for_each(round),
        Value::Object(entries) => entries.values_mut().for_each(round),
        _ => {}
    }
}
