//! Models, replicates and controls, by-products, and the comparison of two tables.

use super::*;

fn keywords() {
    implements!(Weighting: Send + Sync + Debug + Clone + Copy + PartialEq + Eq + Hash + Display + FromStr);
    variants!(Weighting { Intensity, Number });
    variants!(FigureKind { CarbonDistribution, Drift, Isotopes, Reactions, Volcano });
    variants!(SimulatedSample { Lipids });
}

fn options() {
    fields!(Settings { excel: Option<bool> });
    fields! { StudyOptions {
        common_limit: Option<bool>, correct_drift: Option<bool>, filter: Option<String>, join: Option<Vec<String>>,
        max_cv: Option<f64>, model: Option<String>, only: Option<String>, order: Option<String>,
        replicate: Option<Vec<String>>, transformations: Option<PathBuf>, weighting: Option<Weighting>,
    }}
    fields! { FigureOptions {
        absolute: Option<bool>, facet: Option<String>, hulls: Option<bool>, labels: Option<String>,
        no_limits: Option<bool>, shape: Option<String>, spread: Option<bool>,
    }}
    fields! { SimulateOptions {
        labelled: Option<f64>, listed_twice: Option<f64>, products: Option<Vec<(Formula, f64)>>, split: Option<f64>,
    }}
    let _: fn(&SimulateOptions) -> Recipe = SimulateOptions::recipe;
}

fn results() {
    fields!(Summary { isotopes: BTreeMap<String, BTreeMap<String, IsotopeCount>> });
    fields!(IsotopeCount { expected: usize, missing: usize, seen: usize });
    fields! { Composition {
        mean_carbon_number: BTreeMap<String, f64>, mean_dbe: BTreeMap<String, f64>,
        planar_limits: BTreeMap<String, PlanarLimit>,
    }}
    fields!(PlanarLimit { carbons: (f64, f64), intercept: f64, slope: f64 });
}

fn comparisons() {
    let _: fn(PathBuf, PathBuf, &Settings) -> Result<Agreement> = compare;
    let _: fn(&Analysis, PathBuf, &Settings) -> Result<Agreement> = Analysis::compare;
    fields!(Agreement { counts: Table, peaks: Table, warnings: Vec<String> });
    implements!(Agreement: Send + Sync + Debug + Clone + PartialEq);
}

fn studies() {
    fields! { StudySummary {
        drift: Option<Drift>, median_cv_qc: Option<f64>, replicates: Option<Replicates>, terms: Vec<Term>,
    }}
    fields!(SampleRecord { injections: Vec<String>, is_control: bool });
    fields!(Steps { below_common_limit: Option<usize>, removed_by_cv: usize, removed_by_filter: usize });
    fields!(Permanova { r_squared_of_pairs: Option<f64> });
    fields!(Drift { drifting: usize, median_change_percent: f64, tested: usize });
    fields!(Replicates { cv_percent: Option<f64>, injections: usize, samples: usize, shared_percent: f64 });
    fields! { Term {
        changed: usize, estimate: Option<String>, freedom: usize, name: String, p_value: Option<f64>,
        pseudo_f: Option<f64>, r_squared: Option<f64>, samples: usize, tested: usize,
    }}
}

fn records() {
    fn is_record<T: Send + Sync + Debug + Clone + PartialEq + Serialize + DeserializeOwned>() {}
    is_record::<(Drift, IsotopeCount, PlanarLimit, Replicates, Term)>();
}
