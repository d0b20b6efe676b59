//! Studies.

use super::*;

fn distance_type() {
    implements!(Distance: Send + Sync + Debug + Clone + Copy + PartialEq + Eq + PartialOrd + Ord + Hash + Display);
    implements!(Distance: FromStr<Err = ValueError> + Serialize + DeserializeOwned);
    variants!(Distance { BrayCurtis, Jaccard });
    let _: &'static [Distance] = Distance::ALL;
    let _: &'static [&'static str] = Distance::NAMES;
    const fn name(this: Distance) -> &'static str {
        Distance::name(this)
    }
}

fn normalisation_type() {
    implements!(Normalisation: Send + Sync + Debug + Clone + Copy + PartialEq + Eq + PartialOrd + Ord + Hash);
    implements!(Normalisation: Display + FromStr<Err = ValueError> + Serialize + DeserializeOwned);
    variants!(Normalisation { Sum, Median, Presence, None });
    let _: &'static [Normalisation] = Normalisation::ALL;
    let _: &'static [&'static str] = Normalisation::NAMES;
    const fn name(this: Normalisation) -> &'static str {
        Normalisation::name(this)
    }
}

fn permanova_type() {
    implements!(Permanova: Send + Sync + Debug + Clone + PartialEq + Serialize + DeserializeOwned);
    fields! { Permanova {
        pseudo_f: Option<f64>, r_squared: Option<f64>, p_value: Option<f64>, smallest_p: f64, permutations: u64,
        is_exact: bool, missing: Option<String>,
    }}
}

fn comparison_type() {
    implements!(Comparison: Send + Sync + Debug + Clone + PartialEq + Serialize + DeserializeOwned);
    fields! { Comparison {
        group: String, reference: String, shared: usize, only_group: usize, only_reference: usize, tested: usize,
        higher: usize, lower: usize,
    }}
}

fn failure_type() {
    implements!(Failure: Send + Sync + Debug + Clone + PartialEq + Serialize + DeserializeOwned);
    fields!(Failure { input: String, cause: String });
}

fn group_record_type() {
    implements!(GroupRecord: Send + Sync + Debug + Clone + PartialEq + Serialize + DeserializeOwned);
    fields!(GroupRecord { name: String, samples: Vec<String>, formulae: usize, unique: usize });
}

fn sample_record_type() {
    implements!(SampleRecord: Send + Sync + Debug + Clone + PartialEq + Serialize + DeserializeOwned);
    fields!(SampleRecord { name: String, input: InputRecord, is_blank: bool, flags: Vec<String> });
}

fn steps_type() {
    implements!(Steps: Send + Sync + Debug + Clone + Copy + PartialEq + Serialize + DeserializeOwned);
    fields! { Steps {
        proposed: usize, removed_by_rivals: usize, removed_by_error_rate: usize, removed_by_blanks: usize,
        removed_by_presence: usize, kept: usize, gaps_filled: usize,
    }}
}

fn study_type() {
    implements!(Study: Send + Sync + Debug + Clone);
    let _: fn(&Study, FigureKind, &FigureOptions) -> Result<Figure> = Study::figure;
    let _: fn(&[PathBuf], Option<&Path>, &Path, &Settings, &StudyOptions, &dyn Progress) -> Result<Study> = Study::run;
    let _: fn(&Study) -> &Path = Study::folder;
    let _: fn(&Study) -> &StudySummary = Study::summary;
    let _: fn(&Study, &str) -> Result<Table> = Study::table;
    fn open(folder: impl AsRef<Path>) -> Result<Study> {
        Study::open(folder)
    }
}

fn study_options_type() {
    implements!(StudyOptions: Send + Sync + Debug + Clone + PartialEq + Default + Serialize + DeserializeOwned);
    fields! { StudyOptions {
        group: Option<Vec<String>>, blank_ratio: Option<f64>, min_presence: Option<f64>,
        normalise: Option<Normalisation>, distance: Option<Distance>, seed: Option<u32>,
    }}
    let _: &'static [&'static str] = StudyOptions::NAMES;
    let _: fn(&mut StudyOptions, &str, &str) -> Result<()> = StudyOptions::set;
    let _: fn(&Path) -> Result<StudyOptions> = StudyOptions::from_file;
}

fn study_summary_type() {
    implements!(StudySummary: Send + Sync + Debug + Clone + PartialEq + Serialize + DeserializeOwned);
    fields! { StudySummary {
        format_version: u32, program: String, version: String, settings: Settings, study: StudyOptions,
        warnings: Vec<String>, failures: Vec<Failure>, samples: Vec<SampleRecord>, formulae: Steps,
        error_rate: Option<f64>, ordination_shares: Vec<f64>, groups: Vec<GroupRecord>,
        shared_by_all_groups: Option<usize>, permanova: Option<Permanova>, comparisons: Vec<Comparison>,
        files: Vec<String>,
    }}
}
