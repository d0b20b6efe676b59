//! What a user may choose of a figure.

use krevelen_core::search::Range;

use crate::error::{Error, Result};
use crate::settings::declared::declare;

declare! {
    /// What a user may choose of a figure. `None` leaves a choice to its kind.
    FigureOptions;
    /// The column across: o_c, n_c or s_c in van-krevelen, and any in scatter. In means, a column of the metadata.
    /// Default: the ratio of the commonest heteroatom.
    x: String = "x", PLOT, "COLUMN";
    /// The column up: h_c or hx_c in van-krevelen, and any in scatter. In means, a list of measures. In chromatogram, the
    /// descriptor whose weighted mean is drawn.
    /// Default: hx_c if there are halogens, else h_c.
    y: String = "y", PLOT, "COLUMN";
    /// The column or descriptor to colour by, or none.
    /// Default: by kind.
    colour: String = "colour", PLOT, "COLUMN";
    /// Only these heteroatom classes, element groups or compound classes, such as `N1,N1S1` or `CHO`.
    class: Vec<String> = "class", PLOT, "LIST";
    /// Only rows that meet a condition, such as `ai>0.5`, `dbe=5-10` or `ion=[M-H]-`. Join several with `and`.
    filter: String = "filter", PLOT, "CONDITION";
    /// What the bars of classes stand for: class, element_group, compound_class, aromaticity or any column.
    /// Several give a set of bars each. In means, a family of measures; in upset, the column that makes the sets;
    /// in chromatogram, the column whose values each get a line.
    /// Default: class for an oil, else element_group.
    by: Vec<String> = "by", PLOT, "LIST";
    /// The groups of a study that are shown. In differences, fates and volcano, `light,dark` sets light against dark.
    /// Default: all, or the first two.
    groups: Vec<String> = "groups", PLOT, "LIST";
    /// Bars count the assigned ions, or a study's distinct formulae, and not intensity.
    count: bool = "count", PLOT, "";
    /// Outline the compound classes in van-krevelen.
    regions: bool = "regions", PLOT, "";
    /// Draw the aromaticity thresholds in van-krevelen.
    thresholds: bool = "thresholds", PLOT, "";
    /// Set the traditional van Krevelen diagram beside the halogen-adjusted one. With a colour such as nosc, two more
    /// panels show its traditional and adjusted values.
    compare_halogens: bool = "compare-halogens", PLOT, "";
    /// Assign the peaks of a table, though it has formulae of its own.
    reassign: bool = "reassign", PLOT, "";
    /// The ends of the axis across, such as 0-1.2.
    x_range: Range = "x-range", PLOT, "RANGE";
    /// The ends of the axis up.
    y_range: Range = "y-range", PLOT, "RANGE";
    /// The numbers at the ends of the colour bar.
    colour_range: Range = "colour-range", PLOT, "RANGE";
    /// A title above the figure.
    title: String = "title", PLOT, "TEXT";
    /// The width in mm.
    /// Default: 120, or 180 for a wide figure.
    width: f64 = "width", PLOT, "MM";
    /// The height in mm.
    /// Default: by kind.
    height: f64 = "height", PLOT, "MM";
    /// The resolution of a PNG.
    /// Default: 300.
    dpi: f64 = "dpi", PLOT, "DPI";
    /// The pair whose fates are shown.
    /// Default: the fates over all pairs.
    pair: String = "pair", PLOT, "NAME";
    /// The column of the metadata that correlation shows.
    /// Default: the first.
    variable: String = "variable", PLOT, "COLUMN";
    /// The principal component that loadings shows: 1, 2 or 3.
    /// Default: 1.
    component: u32 = "component", PLOT, "NUMBER";
    /// Draw the profile under the centroids in spectrum. It needs the .d folder as its input.
    profile: bool = "profile", PLOT, "";
    /// A panel for each value of a column. In a study, that may be a column of the metadata.
    facet: String = "facet", PLOT, "COLUMN";
    /// A shape for each value of a column; six at most.
    shape: String = "shape", PLOT, "COLUMN";
    /// The names beside samples or peaks: none, or in an ordination the column that holds them.
    /// Default: the names, as far as there is room.
    labels: String = "labels", PLOT, "COLUMN";
    /// Draw a line around the points of each colour.
    hulls: bool = "hulls", PLOT, "";
    /// Bars give the number of distinct formulae, and no share.
    absolute: bool = "absolute", PLOT, "";
    /// In a study's classes, draw each group's mean with its standard deviation; without groups, that of the injections.
    spread: bool = "spread", PLOT, "";
    /// Leave the limit lines out of dbe-carbon.
    no_limits: bool = "no-limits", PLOT, "";
}

impl FigureOptions {
    pub(crate) fn check_sizes(&self) -> Result<()> {
        for (name, value, min, max) in [
            ("width", self.width, 50.0, 1000.0),
            ("height", self.height, 35.0, 1000.0),
            ("dpi", self.dpi, 30.0, 2400.0),
        ] {
            if let Some(value) = value.filter(|value| !(min..=max).contains(value)) {
                return Err(Error::Usage(format!("--{name} is {value}, and must be from {min} to {max}")));
            }
        }
        Ok(())
    }
}

/// More panels than this cannot be read.
pub(super) const MAX_PANELS: usize = 24;
