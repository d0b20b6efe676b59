//! `study.json`: the study as a whole.

use krevelen_core::study::{Dispersion, Drift, Fates, Permanova};
use serde::{Deserialize, Serialize};

use super::options::StudyOptions;
use crate::results::summary::InputRecord;
use crate::settings::Settings;

/// One sample of a study.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SampleRecord {
    /// Its name in every table.
    pub name: String,
    /// Where it came from.
    pub input: InputRecord,
    /// Whether it is a blank.
    pub is_blank: bool,
    /// Why it needs a second look.
    pub flags: Vec<String>,
    /// Whether it is a quality control.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_control: bool,
    /// The names of its tables in `samples`, if it was merged or renamed. `input` is then that of the first.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub injections: Vec<String>,
}

impl SampleRecord {
    /// The names of its tables in `samples`.
    pub(crate) fn tables(&self) -> &[String] {
        if self.injections.is_empty() { std::slice::from_ref(&self.name) } else { &self.injections }
    }
}

/// An input that gave no sample.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Failure {
    /// The file, as it was named.
    pub input: String,
    /// The place and the cause.
    pub cause: String,
}

/// How many ions each step took away. A formula counts once for each of its ions, except in `distinct_formulae`.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Steps {
    /// Those that some sample accepted, alone or in the study.
    pub proposed: usize,
    /// Those whose peak other samples give a better formula.
    pub removed_by_rivals: usize,
    /// Those that recur too seldom for the list's error rate.
    pub removed_by_error_rate: usize,
    /// Those that are not clearly above the blanks.
    pub removed_by_blanks: usize,
    /// Those that no group holds often enough.
    pub removed_by_presence: usize,
    /// Those that are compared.
    pub kept: usize,
    /// How many times a kept formula was lent to a sample that would not have had it alone.
    pub gaps_filled: usize,
    /// The distinct neutral formulae of the kept ions; 0 in a study that was saved without this count.
    #[serde(default)]
    pub distinct_formulae: usize,
    /// Those that vary too much in the quality controls.
    #[serde(default)]
    pub removed_by_cv: usize,
    /// Those that do not meet `filter`.
    #[serde(default)]
    pub removed_by_filter: usize,
    /// How many times an ion lay below the common limit in some spectrum; `None` without one.
    #[serde(default)]
    pub below_common_limit: Option<usize>,
}

/// One term of the model.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Term {
    /// Such as `site`, or `site:crop`.
    pub name: String,
    /// The samples that have every value of the model.
    pub samples: usize,
    /// Its degrees of freedom.
    pub freedom: usize,
    /// Its share of the distances' sum of squares, beyond the terms that do not contain it.
    pub r_squared: Option<f64>,
    /// PERMANOVA's F.
    pub pseudo_f: Option<f64>,
    /// PERMANOVA's p-value.
    pub p_value: Option<f64>,
    /// The formulae whose heights were tested. They count as in a [`Comparison`].
    pub tested: usize,
    /// Those that change with it, at an adjusted p of 0.05.
    pub changed: usize,
    /// What the column `estimate` of its rows is, such as "light less dark".
    pub estimate: Option<String>,
}

/// How well technical replicates agree, as the median over the samples that have some.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Replicates {
    /// Those samples.
    pub samples: usize,
    /// Their injections.
    pub injections: usize,
    /// Of the ions that any injection of a sample holds, the percentage that all hold.
    pub shared_percent: f64,
    /// The median coefficient of variation of those ions' heights.
    pub cv_percent: Option<f64>,
}

/// One group against another. A formula counts once for each of its ions, or once in all under `sum_ions`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Comparison {
    /// The group.
    pub group: String,
    /// The one that it is set against.
    pub reference: String,
    /// The formulae that both hold.
    pub shared: usize,
    /// Those that only the group holds.
    pub only_group: usize,
    /// Those that only the reference holds.
    pub only_reference: usize,
    /// Those that have enough replicates for a test.
    pub tested: usize,
    /// Those that are higher in the group, at an adjusted p of 0.05.
    pub higher: usize,
    /// Those that are lower.
    pub lower: usize,
    /// The pairs that hold both groups; `None` in a study without pairs.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub pairs: Option<usize>,
    /// Those whose presence could be tested.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub tested_for_presence: usize,
    /// Those that are detected more often in the group, at an adjusted p of 0.05.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub more_often: usize,
    /// Those that are detected less often.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub less_often: usize,
    /// Those that are lost, kept and new; `None` if no pair holds both groups, or the study was saved without them.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fates: Option<Fates>,
}

/// A comparison that was saved without a count is written again without it.
fn is_zero(count: &usize) -> bool {
    *count == 0
}

/// The formulae against one numeric column of the metadata. They count as in a [`Comparison`].
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Gradient {
    /// The column.
    pub variable: String,
    /// The samples, or the pairs, that have a number in it.
    pub samples: usize,
    /// Whether each pair has one value, and so counts once, with the mean of its samples.
    pub is_by_pair: bool,
    /// The formulae that have a p-value.
    pub tested: usize,
    /// Those that rise with it, at an adjusted p of 0.05.
    pub positive: usize,
    /// Those that fall.
    pub negative: usize,
}

/// One group among all. A formula counts once for each of its ions, or once in all under `sum_ions`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct GroupRecord {
    /// Its value in the metadata.
    pub name: String,
    /// Its samples.
    pub samples: Vec<String>,
    /// The formulae that it holds.
    pub formulae: usize,
    /// Those that no other group holds.
    pub unique: usize,
}

/// What a study found, and all that is needed to repeat it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StudySummary {
    /// The version of the folder's layout.
    pub format_version: u32,
    /// `krevelen`.
    pub program: String,
    /// The program's version.
    pub version: String,
    /// The settings that were asked for. Each sample's summary has its resolved ones.
    pub settings: Settings,
    /// The study's own options, resolved.
    pub study: StudyOptions,
    /// What the user should know before trusting the result.
    pub warnings: Vec<String>,
    /// The inputs that gave no sample.
    pub failures: Vec<Failure>,
    /// The samples.
    pub samples: Vec<SampleRecord>,
    /// The formulae, step by step.
    pub formulae: Steps,
    /// The expected share of wrong ones in the list; `None` under mass-remainder analysis.
    pub error_rate: Option<f64>,
    /// The share of the sum of squares along each principal coordinate.
    pub ordination_shares: Vec<f64>,
    /// The groups.
    pub groups: Vec<GroupRecord>,
    /// The formulae that all of them hold.
    pub shared_by_all_groups: Option<usize>,
    /// Whether they differ as wholes.
    pub permanova: Option<Permanova>,
    /// Each group against its reference.
    pub comparisons: Vec<Comparison>,
    /// The files of the folder, beside this one and `samples`.
    pub files: Vec<String>,
    /// Whether the groups differ in spread.
    #[serde(default)]
    pub dispersion: Option<Dispersion>,
    /// The share of the variance along each principal component.
    #[serde(default)]
    pub pca_shares: Vec<f64>,
    /// Kruskal's stress 1 of the NMDS; `None` for fewer than six samples.
    #[serde(default)]
    pub nmds_stress: Option<f64>,
    /// The columns of `correlate` that allowed a correlation.
    #[serde(default)]
    pub gradients: Vec<Gradient>,
    /// The terms of `model`.
    #[serde(default)]
    pub terms: Vec<Term>,
    /// How well the injections of `replicate` agree.
    #[serde(default)]
    pub replicates: Option<Replicates>,
    /// The median `cv_qc` of the kept formulae.
    #[serde(default)]
    pub median_cv_qc: Option<f64>,
    /// The drift in the quality controls.
    #[serde(default)]
    pub drift: Option<Drift>,
}

/// An adjusted p-value up to this counts as a finding.
pub(crate) const SIGNIFICANT: f64 = 0.05;
