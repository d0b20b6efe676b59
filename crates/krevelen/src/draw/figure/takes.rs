//! The options that each kind of figure takes. Any other is refused, since a figure that passes over an option shows
//! something else than it seems to.

use serde_json::Value;

use super::options::{FigureKind, FigureOptions};
use crate::error::{Error, Result};
use crate::settings::declared::Declares;

const PAGE: &[&str] = &["title", "width", "height", "dpi"];
const AXES: &[&str] = &["x-range", "y-range"];
const ROWS: &[&str] = &["class", "filter"];
const COLOUR: &[&str] = &["colour", "colour-range"];
const CLOUD: &[&str] = &["colour", "colour-range", "shape", "hulls", "facet"];
const DIAGRAM: &[&str] = &["x", "y", "regions", "thresholds", "compare-halogens"];

impl FigureKind {
    /// Whether it is drawn from a study alone.
    #[cfg(feature = "app")]
    pub(crate) fn needs_study(self) -> bool {
        (Self::Ordination..=Self::Means).contains(&self)
            || [Self::Volcano, Self::Reactions, Self::Drift].contains(&self)
    }

    /// The names of the options that it takes, when it is drawn from a study or from tables.
    pub(crate) fn takes(self, is_of_study: bool) -> Vec<&'static str> {
        let own: &[&[&str]] = match self {
            Self::Spectrum if is_of_study => &[ROWS, AXES, COLOUR, &["facet", "labels"]],
            Self::Spectrum => &[ROWS, AXES, COLOUR, &["facet", "labels", "profile"]],
            Self::VanKrevelen | Self::Differences => &[ROWS, AXES, CLOUD, DIAGRAM],
            Self::Fates => &[ROWS, AXES, CLOUD, DIAGRAM, &["pair"]],
            Self::Correlation => &[ROWS, AXES, CLOUD, DIAGRAM, &["variable"]],
            Self::Loadings => &[ROWS, AXES, CLOUD, DIAGRAM, &["component"]],
            Self::Isobars => return [PAGE, AXES].concat(),
            Self::Ternary => &[ROWS, CLOUD],
            Self::Kendrick | Self::MassRemainder | Self::Volcano => &[ROWS, AXES, CLOUD],
            Self::DbeCarbon => &[ROWS, AXES, CLOUD, &["no-limits"]],
            Self::Scatter => &[ROWS, AXES, CLOUD, &["x", "y"]],
            Self::Classes if is_of_study => &[&["class", "by", "count", "absolute", "spread", "y-range"]],
            Self::Classes => &[ROWS, &["by", "count", "absolute", "facet", "y-range"]],
            Self::DbeDistribution | Self::CarbonDistribution => &[ROWS, AXES, &["facet"]],
            Self::Errors => &[ROWS, AXES, COLOUR, &["facet"]],
            Self::Isotopes => &[ROWS, AXES],
            Self::Chromatogram => &[ROWS, AXES, &["by", "y"]],
            Self::Ordination | Self::Pca | Self::Nmds => {
                &[AXES, COLOUR, &["x", "y", "filter", "shape", "hulls", "labels"]]
            }
            Self::Dendrogram | Self::Quality => &[&["y-range"]],
            Self::Upset => &[ROWS, &["by"]],
            Self::Means => &[AXES, COLOUR, &["x", "y", "by", "shape"]],
            Self::Drift => &[AXES, &["y"]],
            Self::Reactions => &[&["filter", "y-range"]],
        };
        [&own.concat(), PAGE, &[if is_of_study { "groups" } else { "reassign" }]].concat()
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
