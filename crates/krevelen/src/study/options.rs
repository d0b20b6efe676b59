//! What a user may choose of a study, beyond how each sample is assigned.

use std::path::{Path, PathBuf};

use krevelen_core::study::{Distance, Filters, Normalisation, Unit, Weighting};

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
    /// The metadata column that names the sample of each technical replicate. Injections of one value become one sample.
    replicate: Vec<String> = "replicate", STUDY, "COLUMN";
    /// The metadata column that names the sample of each polarity. Both become one sample, with one row a formula.
    join: Vec<String> = "join", STUDY, "COLUMN";
    /// Factors, numbers and interactions to test together, such as `site * crop + DOC`.
    model: String = "model", STUDY, "TERMS";
    /// Cut all samples at the detection limit of the least sensitive one.
    common_limit: bool = "common-limit", STUDY, "";
    /// A formula is left out unless it varies by at most so many percent in the quality controls.
    max_cv: f64 = "max-cv", STUDY, "PERCENT";
    /// The metadata column with the order of injection.
    /// Default: one called order, run_order or injection_order.
    order: String = "order", STUDY, "COLUMN";
    /// Take out the drift that the quality controls show along the order of injection.
    correct_drift: bool = "correct-drift", STUDY, "";
    /// Only formulae that meet a condition, such as `N>0` or `ai_mod>0.5`. Join several with `and`.
    filter: String = "filter", STUDY, "CONDITION";
    /// Only samples whose metadata meet a condition, such as `site=W` or `depth<50`. Join several with `and`.
    only: String = "where", STUDY, "CONDITION";
    /// What a formula counts for in means and shares: intensity, or number.
    /// Default: intensity.
    weighting: Weighting = "weighting", STUDY, "HOW";
    /// Your own transformations: a table with the columns name and formula, such as `chlorination,+Cl -H`.
    transformations: PathBuf = "transformations", STUDY, "FILE";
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
    pub replicate: Vec<String>,
    pub join: Vec<String>,
    pub model: Option<String>,
    pub common_limit: bool,
    pub max_cv: Option<f64>,
    pub order: Option<String>,
    pub correct_drift: bool,
    pub filter: Option<String>,
    pub only: Option<String>,
    pub weighting: Weighting,
    pub units: Option<Vec<Unit>>,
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
        if let Some(most) = self.max_cv.filter(|most| !(1.0..1e9).contains(most)) {
            return Err(Error::Usage(format!("--max-cv is {most}, and must be a percentage of 1 or more, such as 30")));
        }
        let (join, given) = (self.join.clone().unwrap_or_default(), |text: &Option<String>| {
            text.clone().filter(|text| !text.is_empty())
        });
        Ok(Resolved {
            group: self.group.clone().unwrap_or_default(),
            filters,
            normalise: *self.normalise.get_or_insert(Normalisation::Sum),
            distance: *self.distance.get_or_insert(Distance::BrayCurtis),
            seed: *self.seed.get_or_insert(1),
            sum_ions: *self.sum_ions.get_or_insert(false) || !join.is_empty(),
            pair: self.pair.clone().unwrap_or_default(),
            reference: given(&self.reference),
            correlate: self.correlate.clone().unwrap_or_default(),
            keep_formulae: *self.keep_formulae.get_or_insert(false),
            alone: *self.alone.get_or_insert(false),
            replicate: self.replicate.clone().unwrap_or_default(),
            join,
            model: given(&self.model),
            common_limit: self.common_limit == Some(true),
            max_cv: self.max_cv,
            order: given(&self.order),
            correct_drift: self.correct_drift == Some(true),
            filter: given(&self.filter),
            only: given(&self.only),
            units: self.transformations.as_deref().map(super::units::read).transpose()?,
            weighting: *self.weighting.get_or_insert(Weighting::Intensity),
        })
    }
}
