//! The options that each kind of figure takes. Any other is refused, since a figure that passes over an option shows
//! something else than it seems to.

use serde_json::Value;

use super::kinds::FigureKind;
use super::options::FigureOptions;
use crate::error::{Error, Result};
use crate::settings::declared::Declares;

const PAGE: &[&str] = &["title", "width", "height", "dpi"];

impl FigureKind {
    /// Whether it is drawn from a study alone.
    #[cfg(feature = "app")]
    pub(crate) fn needs_study(self) -> bool {
        let design = self.design();
        design.from_study.is_some() && design.from_rows.is_none()
    }

    /// The names of the options that it takes, when it is drawn from a study or from tables.
    pub(crate) fn takes(self, is_of_study: bool) -> Vec<&'static str> {
        let design = self.design();
        let mut own = design.from_study.filter(|_| is_of_study).map_or(design.takes, |of_study| of_study.0).concat();
        // A study keeps no profiles.
        own.retain(|name| !is_of_study || *name != "profile");
        own.extend(PAGE);
        if design.from_rows.is_some() || design.from_study.is_some() {
            own.push(if is_of_study { "groups" } else { "reassign" });
        }
        own
    }
}

impl FigureOptions {
    /// The options that are given, and that a kind does not take.
    fn beyond(&self, kind: FigureKind, is_of_study: bool) -> Vec<String> {
        let (taken, given) = (kind.takes(is_of_study), self.to_map().into_iter());
        given
            .filter(|(name, value)| *value != Value::Bool(false) && !taken.contains(&name.as_str()))
            .map(|own| own.0)
            .collect()
    }

    /// These options, less those that a kind does not take.
    #[cfg(feature = "app")]
    pub(crate) fn taken_by(&self, kind: FigureKind, is_of_study: bool) -> Self {
        let mut own = self.clone();
        self.beyond(kind, is_of_study).iter().for_each(|name| drop(own.set_known(name, None)));
        own
    }

    pub(crate) fn check(&self, kind: FigureKind, is_of_study: bool) -> Result<()> {
        let Some(name) = self.beyond(kind, is_of_study).into_iter().next() else { return self.check_sizes() };
        let flags: Vec<String> = kind.takes(is_of_study).iter().map(|name| format!("--{name}")).collect();
        let source = match (kind.takes(!is_of_study).contains(&name.as_str()), is_of_study) {
            (false, _) => "",
            (_, true) => " of a study",
            (_, false) => " of single samples",
        };
        let takers: Vec<&FigureKind> =
            FigureKind::ALL.iter().filter(|other| other.takes(is_of_study).contains(&name.as_str())).collect();
        let own = if let [only] = takers[..] { format!("is for {only}, and ") } else { String::new() };
        Err(Error::Usage(format!("--{name} {own}has no effect on {kind}{source}, which takes {}", flags.join(", "))))
    }
}
