//! Options in files: TOML written by a user, and the JSON of a summary.

use std::path::Path;

use serde_json::{Map, Value};

use super::Settings;
use super::declared::{Declares, set_value};
use super::values::Calibrate;
use crate::error::{Error, Result};
use crate::stored::check_format_version;

impl Settings {
    /// The settings of a TOML file whose keys are the flags' names, or those that a `NAME.summary.json` records.
    /// A file of calibrants or suspects that a TOML file names is looked for beside it first.
    pub fn from_file(path: &Path) -> Result<Self> {
        let mut settings: Self = from_file(path, None)?;
        let summary = krevelen_io::read_text(path).ok().and_then(|text| serde_json::from_str::<Value>(&text).ok());
        let recorded = summary.and_then(|mut summary| Some(summary.get_mut("starting_points")?.take()));
        settings.starting_points =
            recorded.and_then(|recorded| serde_json::from_value(recorded).ok()).unwrap_or_default();
        let calibrants = if let Some(Calibrate::File(list)) = &mut settings.calibrate { Some(list) } else { None };
        for list in calibrants.into_iter().chain(&mut settings.suspects) {
            if let Some(beside) = path.parent().map(|folder| folder.join(&list)).filter(|beside| beside.is_file()) {
                *list = beside;
            }
        }
        Ok(settings)
    }
}

/// The options of a section, or those at the top of a file.
pub(crate) fn from_file<T: Declares>(path: &Path, section: Option<&str>) -> Result<T> {
    let (text, name) =
        (krevelen_io::read_text(path).map_err(|error| Error::Usage(error.to_string()))?, path.display().to_string());
    let usage = |cause: String| Error::Usage(cause.trim_end().into()).about(&name);
    let mut entries: Map<String, Value> = if text.trim_start().starts_with('{') {
        serde_json::from_str(&text).map_err(|error| usage(error.to_string()))?
    } else {
        toml::from_str(&text).map_err(|error| usage(error.to_string()))?
    };
    check_format_version(entries.remove("format_version").as_ref()).map_err(|error| usage(error.to_string()))?;
    match section.or(entries.contains_key("program").then_some("settings")) {
        Some(section) => entries = entries.get(section).and_then(Value::as_object).cloned().unwrap_or_default(),
        None => entries.retain(|key, value| !(key == "study" && value.is_object())),
    }
    let mut options = T::default();
    for (key, value) in &entries {
        let starts_with_key = |line: &str| {
            line.trim_start().strip_prefix(key.as_str()).is_some_and(|rest| rest.trim_start().starts_with('='))
        };
        let place = text.lines().position(starts_with_key).map_or(name.clone(), |line| format!("{name}:{}", line + 1));
        set_value(&mut options, key, value).map_err(|error| error.about(&place))?;
    }
    Ok(options)
}
