//! The kinds of figure, each with its name, the options that it takes, and what draws it. A new one goes at the end.

use super::design::Design;
use super::{bars, chromatogram, distributions, isotopes, points, series, spectrum, van_krevelen};
use crate::study::folder::Study;

const AXES: &[&str] = &["x-range", "y-range"];
const ROWS: &[&str] = &["class", "filter"];
const COLOUR: &[&str] = &["colour", "colour-range"];
const CLOUD: &[&str] = &["colour", "colour-range", "shape", "hulls", "facet"];
const DIAGRAM: &[&str] = &["x", "y", "regions", "thresholds", "compare-halogens"];
const MAP: &[&str] = &["x", "y", "filter", "shape", "hulls", "labels"];

macro_rules! kinds {
    ($($(#[$doc:meta])* $kind:ident = $name:literal: $design:expr,)+) => {
        krevelen_core::keywords! {
            /// What a figure shows.
            FigureKind, "kind of figure" { $($(#[$doc])* $kind = $name,)+ }
        }

        impl FigureKind {
            pub(super) fn design(self) -> Design {
                match self { $(Self::$kind => $design,)+ }
            }
        }
    };
}

kinds! {
    /// Peaks by status, with their formulae where there is room.
    Spectrum = "spectrum": Design::of_rows(&[ROWS, AXES, COLOUR, &["facet", "labels", "profile"]], spectrum::sticks),
    /// H/C against O/C, N/C or S/C.
    VanKrevelen = "van-krevelen":
        Design::of_rows(&[ROWS, AXES, CLOUD, DIAGRAM], |rows, _, options| van_krevelen::diagram(rows, options)),
    /// The formulae of one nominal mass, with the low-mass moieties.
    Isobars = "isobars": Design::of_mass(&[AXES]),
    /// H/C, O/C and N/C.
    Ternary = "ternary": Design::of_rows(&[ROWS, CLOUD], |rows, _, options| van_krevelen::ternary(rows, options)),
    /// The Kendrick mass defect against the nominal Kendrick mass.
    Kendrick = "kendrick":
        Design::of_rows(&[ROWS, AXES, CLOUD], |rows, _, options| series::by_unit(true, rows, options)),
    /// The mass remainder against m/z.
    MassRemainder = "mass-remainder":
        Design::of_rows(&[ROWS, AXES, CLOUD], |rows, _, options| series::by_unit(false, rows, options)),
    /// DBE against carbon number, by class, with the compositional boundaries.
    DbeCarbon = "dbe-carbon":
        Design::of_rows(&[ROWS, AXES, CLOUD, &["no-limits"]], |rows, _, options| series::dbe_carbon(rows, options)),
    /// The share of each class.
    Classes = "classes":
        Design::of_rows(&[ROWS, &["by", "count", "absolute", "facet", "y-range"]], |rows, _, options| bars::classes(rows, options))
        .or_of_study(&[&["class", "by", "count", "absolute", "spread", "y-range"]], Study::classes),
    /// One class's DBE, with its log-normal fit.
    DbeDistribution = "dbe-distribution":
        Design::of_rows(&[ROWS, AXES, &["facet"]], |rows, _, options| distributions::chart(rows, "dbe", options)),
    /// The mass error before and after calibration.
    Errors = "errors":
        Design::of_rows(&[ROWS, AXES, COLOUR, &["facet"]], |rows, _, options| spectrum::errors(rows, options)),
    /// Any column against any other.
    Scatter = "scatter":
        Design::of_rows(&[ROWS, AXES, CLOUD, &["x", "y"]], |rows, _, options| points::scatter(rows, options)),
    /// A study's samples on their first two principal coordinates.
    Ordination = "ordination":
        Design::of_study(&[AXES, COLOUR, MAP], |study, options| study.ordination(FigureKind::Ordination, options)),
    /// A study's samples, clustered.
    Dendrogram = "dendrogram": Design::of_study(&[&["y-range"]], Study::dendrogram),
    /// The formulae and the mass error of each sample of a study.
    Quality = "quality": Design::of_study(&[&["y-range"]], Study::quality),
    /// The van Krevelen diagram of what differs between two groups of a study.
    Differences = "differences": Design::of_two_groups(&[ROWS, AXES, CLOUD, DIAGRAM], Study::differences),
    /// A study's samples on their first two principal components.
    Pca = "pca": Design::of_study(&[AXES, COLOUR, MAP], |study, options| study.ordination(FigureKind::Pca, options)),
    /// A study's samples by non-metric multidimensional scaling.
    Nmds = "nmds": Design::of_study(&[AXES, COLOUR, MAP], |study, options| study.ordination(FigureKind::Nmds, options)),
    /// The van Krevelen diagram of the loadings on one principal component.
    Loadings = "loadings": Design::of_study(&[ROWS, AXES, CLOUD, DIAGRAM, &["component"]], Study::loadings),
    /// The van Krevelen diagram of the formulae that are lost, kept and new.
    Fates = "fates": Design::of_two_groups(&[ROWS, AXES, CLOUD, DIAGRAM, &["pair"]], Study::fates),
    /// The van Krevelen diagram of each formula's correlation with a column of the metadata.
    Correlation = "correlation": Design::of_study(&[ROWS, AXES, CLOUD, DIAGRAM, &["variable"]], Study::correlation),
    /// How many formulae each combination of a study's groups holds.
    Upset = "upset": Design::of_study(&[ROWS, &["by"]], Study::upset),
    /// The weighted means of a study's samples, by group.
    Means = "means": Design::of_study(&[AXES, COLOUR, &["x", "y", "by", "shape"]], Study::means),
    /// The total, some formulae or a weighted mean against the retention time.
    Chromatogram = "chromatogram":
        Design::of_rows(&[ROWS, AXES, &["by", "y"]], |rows, _, options| chromatogram::chart(rows, options)),
    /// The measured height of each heavy isotope's line against the expected one.
    Isotopes = "isotopes": Design::of_rows(&[ROWS, AXES], |rows, _, _| isotopes::chart(rows)),
    /// One class's carbon numbers.
    CarbonDistribution = "carbon-distribution":
        Design::of_rows(&[ROWS, AXES, &["facet"]], |rows, _, options| distributions::chart(rows, "C", options)),
    /// The p-value against the fold change between two groups of a study.
    Volcano = "volcano": Design::of_two_groups(&[ROWS, AXES, CLOUD], Study::volcano),
    /// The pairs of precursor and product of each reaction, beside what chance gives.
    Reactions = "reactions": Design::of_two_groups(&[&["filter", "y-range"]], Study::reactions),
    /// A study's injections along their order, with the quality controls.
    Drift = "drift": Design::of_study(&[AXES, &["y"]], Study::drift),
}
