//! What a user may choose of a study, beyond how each sample is assigned.

use std::path::Path;

use krevelen_core::study::{Distance, Filters, Normalisation};

use crate::error::{Error, Result};
use crate::settings::declared::declare;

declare! {
    /// What a user may choose of a study. `None` leaves a choice to the default.
    StudyOptions;
    /// The metadata column whose values are compared. Several are joined, as in `site,treatment`.
    group: Vec<String> = "group", STUDY, "COLUMN";
    /// A formula is left out unless it is so many times taller than in the blanks; 0 keeps all.
    /// Default: 3.
    blank_ratio: f64 = "blank-ratio", STUDY, "RATIO";
    /// A formula is left out unless this share of some group's samples holds it; 0.67 is two of three.
    /// Default: 0.
    min_presence: f64 = "min-presence", STUDY, "SHARE";
    /// How each sample's intensities are scaled: sum, median, presence or none.
    /// Default: sum.
    normalise: Normalisation = "normalise", STUDY, "HOW";
    /// The distance for ordination, clustering and PERMANOVA: bray-curtis or jaccard.
    /// Default: bray-curtis.
    distance: Distance = "distance", STUDY, "NAME";
    /// The seed of PERMANOVA's shuffles and of the starts of NMDS.
    /// Default: 1.
    seed: u32 = "seed", STUDY, "NUMBER";
    /// Add the intensities of a formula's ions, so that each formula has one row.
    sum_ions: bool = "sum-ions", STUDY, "";
    /// The metadata column whose samples of one value belong together, such as a site. Groups are then compared
    /// within each pair.
    pair: Vec<String> = "pair", STUDY, "COLUMN";
    /// The control, against which every other group is set.
    /// Default: each group against those before it in the metadata.
    reference: String = "reference", STUDY, "GROUP";
    /// Numeric metadata columns, such as `DOC,salinity`, with which each formula is correlated.
    correlate: Vec<String> = "correlate", STUDY, "COLUMNS";
    /// Take the input tables' own formulae, and assign nothing.
    keep_formulae: bool = "keep-formulae", STUDY, "";
    /// Give each sample its own result: the samples lend each other no evidence.
    alone: bool = "alone", STUDY, "";
}

/// The options with every default filled in.
pub(crate) struct Resolved {
    pub group: Vec<String>,
    pub filters: Filters,
    pub normalise: Normalisation,
    pub distance: Distance,
    pub seed: u32,
    pub sum_ions: bool,
    pub pair: Vec<String>,
    pub reference: Option<String>,
    pub correlate: Vec<String>,
    pub keep_formulae: bool,
    pub alone: bool,
}

impl StudyOptions {
    /// The options in the section `[study]` of a TOML file, or those that a `study.json` records.
    pub fn from_file(path: &Path) -> Result<Self> {
        crate::settings::config::from_file(path, Some("study"))
    }

    /// Fills in the defaults, here too.
    pub(super) fn resolve(&mut self) -> Result<Resolved> {
        let filters = Filters {
            blank_ratio: *self.blank_ratio.get_or_insert(3.0),
            min_presence: *self.min_presence.get_or_insert(0.0),
        };
        if !(0.0..1e9).contains(&filters.blank_ratio) {
            return Err(Error::Usage(format!("--blank-ratio is {}, and must be 0 or more", filters.blank_ratio)));
        }
        if !(0.0..=1.0).contains(&filters.min_presence) {
            return Err(Error::Usage(format!(
                "--min-presence is {}, and must be a share from 0 to 1; 0.67 is two of three",
                filters.min_presence
            )));
        }
        Ok(Resolved {
            group: self.group.clone().unwrap_or_default(),
            filters,
            normalise: *self.normalise.get_or_insert(Normalisation::Sum),
            distance: *self.distance.get_or_insert(Distance::BrayCurtis),
            seed: *self.seed.get_or_insert(1),
            sum_ions: *self.sum_ions.get_or_insert(false),
            pair: self.pair.clone().unwrap_or_default(),
            reference: self.reference.clone().filter(|name| !name.is_empty()),
            correlate: self.correlate.clone().unwrap_or_default(),
            keep_formulae: *self.keep_formulae.get_or_insert(false),
            alone: *self.alone.get_or_insert(false),
        })
    }
}
