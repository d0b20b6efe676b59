//! The settings as the user typed them, and their declarations as the page's forms need them.

use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::draw::report::listed;
use crate::error::{Error, Result};
use crate::settings::Settings;
use crate::settings::declared::{Declared, Declares, group};
use crate::settings::values::Calibrate;
use crate::stored::FORMAT_VERSION;
use crate::study::options::StudyOptions;

pub(super) const CONFIG: &str = "krevelen.toml";
/// The folder of all that was dropped.
pub(super) const INPUTS: &str = "inputs";

/// The options that a form shows unfolded, with a title in plain words.
type Titles = &'static [(&'static str, &'static str)];
pub(super) const SETTING_TITLES: Titles = &[
    ("preset", "Kind of sample"),
    ("mode", "Polarity"),
    ("elements", "Elements"),
    ("ions", "Ions"),
    ("fdr", "Share of wrong formulae to allow"),
    ("contaminants", "Common contaminants"),
    ("suspects", "Compounds to look for"),
    ("segment", "Segments of an LC run, in minutes"),
];
pub(super) const STUDY_TITLES: Titles = &[
    ("group", "Compare by"),
    ("pair", "Paired by"),
    ("reference", "Control group"),
    ("correlate", "Correlate with"),
    ("replicate", "Injections of one sample"),
    ("model", "Model"),
];
pub(super) const FIGURE_TITLES: Titles = &[
    ("colour", "Colour by"),
    ("title", "Title"),
    ("profile", "Profile under the peaks"),
    ("width", "Width in mm"),
    ("height", "Height in mm"),
    ("dpi", "Resolution of a PNG"),
];
/// The app needs the report, and its threads are started once.
const NOT_OFFERED: [&str; 2] = ["no-report", "threads"];

/// Options by their flags' names, each as it would be typed.
pub(super) type Typed = BTreeMap<String, String>;

#[derive(Clone, PartialEq, Default, Serialize, Deserialize)]
pub(super) struct Choices {
    pub settings: Typed,
    pub study: Typed,
}

/// What the page needs to build a form.
pub(super) fn declared<T: Declares>(titles: Titles) -> Value {
    let describe = |option: &Declared| {
        let help = option.help.trim().replace('`', "");
        let (help, default) = help.split_once("Default: ").unwrap_or((&help, ""));
        json!({
            "name": option.name,
            "title": titles.iter().find(|plain| plain.0 == option.name).map(|plain| plain.1),
            "heading": option.heading(),
            "shape": option.shape,
            "words": option.words,
            "help": help.trim(),
            "byDefault": default.trim_end_matches('.'),
        })
    };
    T::DECLARED.iter().filter(|option| !NOT_OFFERED.contains(&option.name)).map(describe).collect()
}

pub(super) fn parsed<T: Declares>(typed: &Typed) -> Result<T> {
    let mut options = T::default();
    for (name, value) in typed.iter().filter(|(name, _)| !NOT_OFFERED.contains(&name.replace('_', "-").as_str())) {
        options.set_from_text(name, value)?;
    }
    Ok(options)
}

/// The settings that bear on a study. Those of reading do only where it reads the dropped tables themselves.
pub(super) fn for_study(settings: &Typed, reads_inputs: bool) -> Typed {
    let is_of_reading = |name: &str| {
        Settings::DECLARED.iter().any(|own| own.name == name && [group::READ, group::TABLE].contains(&own.group))
    };
    settings.clone().into_iter().filter(|(name, _)| reads_inputs || !is_of_reading(name)).collect()
}

/// Settings may name only files that were dropped.
pub(super) fn confined(settings: Settings) -> Result<Settings> {
    let calibrants = if let Some(Calibrate::File(path)) = &settings.calibrate { Some(path) } else { None };
    only_dropped(&[("calibrate", calibrants), ("suspects", settings.suspects.as_ref())])?;
    settings.check().map(|()| settings)
}

fn only_dropped(files: &[(&str, Option<&PathBuf>)]) -> Result<()> {
    for (flag, path) in files {
        let is_dropped = |path: &Path| {
            path.starts_with(INPUTS) && path.components().all(|part| matches!(part, Component::Normal(_)))
        };
        if let Some(path) = path.filter(|path| !is_dropped(path)) {
            let name = path.display();
            return Err(Error::Usage(format!("--{flag}: the app reads only files that you give it; choose {name}")));
        }
    }
    Ok(())
}

/// Refuses settings that no run could use.
pub(super) fn check_settings(typed: &Typed) -> Result<()> {
    let settings = confined(parsed(typed)?)?;
    settings.calibrants().and_then(|_| settings.suspect_list()).map(drop)
}

impl Choices {
    /// What a config file or a summary asks for.
    pub fn from_file(path: &Path) -> Result<Self> {
        let offered = |(name, _): &(String, String)| !NOT_OFFERED.contains(&name.as_str());
        Ok(Self {
            settings: listed(&Settings::from_file(path)?).into_iter().filter(offered).collect(),
            study: listed(&StudyOptions::from_file(path)?).into_iter().collect(),
        })
    }

    pub fn settings(&self) -> Result<Settings> {
        confined(parsed(&self.settings)?)
    }

    /// Refuses what no run could use.
    pub fn check(&self) -> Result<()> {
        check_settings(&self.settings)?;
        self.study_options().map(drop)
    }

    pub fn study_options(&self) -> Result<StudyOptions> {
        let options: StudyOptions = parsed(&self.study)?;
        only_dropped(&[("transformations", options.transformations.as_ref())]).map(|()| options)
    }

    pub fn to_toml(&self) -> String {
        let lines = |typed: &Typed| -> String {
            let known = Settings::NAMES.iter().chain(StudyOptions::NAMES).filter(|name| !NOT_OFFERED.contains(name));
            let line = |name: &&str| {
                let value = toml::Value::from(typed.get(*name)?.as_str());
                Some(format!("{} = {value}\n", name.replace('-', "_")))
            };
            known.filter_map(line).collect()
        };
        format!("format_version = {FORMAT_VERSION}\n{}\n[study]\n{}", lines(&self.settings), lines(&self.study))
    }
}
