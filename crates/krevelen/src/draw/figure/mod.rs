//! Figures: from rows of peaks or formulae to a chart, and on to SVG, PNG or PDF. One file for each family of kinds.

mod bars;
mod chromatogram;
mod colouring;
pub(crate) mod dataset;
mod design;
mod distributions;
mod facets;
pub(crate) mod foreign;
mod isobars;
mod isotopes;
pub(crate) mod kendrick;
pub(crate) mod kinds;
mod markers;
pub(crate) mod options;
mod points;
pub(crate) mod selection;
mod series;
mod spectrum;
pub(crate) mod study;
mod takes;
mod van_krevelen;

use std::path::Path;

use krevelen_core::search::Range;
use krevelen_report::{Axis, Chart};

use crate::error::{Error, Result};
use crate::settings::Settings;
use options::MAX_PANELS;
use selection::Selection;

pub use dataset::Dataset;
pub use kinds::FigureKind;
pub use options::FigureOptions;

/// A figure, ready to be saved.
///
/// ```
/// use krevelen::{Figure, FigureOptions};
///
/// let figure = Figure::isobars(400, &FigureOptions::default(), &Default::default())?;
/// assert!(figure.to_svg().starts_with("<svg"));
/// # Ok::<(), krevelen::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Figure {
    pub(crate) chart: Chart,
    dpi: f64,
    pub(crate) warnings: Vec<String>,
}

impl Figure {
    /// Draws one or more datasets. With `mz_range`, only the peaks within it.
    pub fn new(
        kind: FigureKind,
        datasets: &[Dataset],
        mz_range: Option<Range>,
        options: &FigureOptions,
    ) -> Result<Self> {
        options.check(kind, false)?;
        if datasets.is_empty() || datasets.len() > MAX_PANELS && kind != FigureKind::Classes {
            return Err(Error::Usage(format!("{kind} takes 1 to {MAX_PANELS} inputs")));
        }
        let datasets = &dataset::named_apart(datasets)[..];
        let facets = facets::facets(datasets, options)?;
        let selections =
            facets.iter().map(|data| Selection::new(data, options, mz_range)).collect::<Result<Vec<_>>>()?;
        let mut chart = match kind.design().from_rows {
            Some(draw) => draw(&selections, mz_range, options)?,
            None if kind == FigureKind::Isobars => {
                return Err(Error::Usage("isobars is drawn from a nominal mass, such as 400".into()));
            }
            None => return Err(Error::Usage(format!("{kind} is drawn from the folder of a study"))),
        };
        // A lone panel has no name, and a part must not pass for the whole.
        if let [only] = &facets[..]
            && only.is_part
        {
            chart.title = only.name.as_str().into();
        }
        // What an input warns of may be why a figure is refused.
        let mut figure =
            Self::of_chart(chart, options).map_err(|error| match (error, datasets[0].warnings.last()) {
                (Error::Input(cause), Some(warning)) => {
                    Error::Input(format!("{cause} {}: {warning}", datasets[0].name))
                }
                (error, _) => error,
            })?;
        let named =
            datasets.iter().flat_map(|data| data.warnings.iter().map(|warning| format!("{}: {warning}", data.name)));
        figure.warnings.splice(0..0, named);
        for class in options.class.iter().flatten() {
            let alone = FigureOptions { class: Some(vec![class.clone()]), ..FigureOptions::default() };
            let is_absent = |data: &Dataset| Selection::new(data, &alone, None).is_ok_and(|own| own.rows.is_empty());
            figure
                .warnings
                .extend(datasets.iter().all(is_absent).then(|| format!("--class: no formula is of {class}")));
        }
        Ok(figure)
    }

    /// Draws the formulae of a nominal mass, within the elements and bounds of `settings`.
    pub fn isobars(nominal_mass: u32, options: &FigureOptions, settings: &Settings) -> Result<Self> {
        options.check(FigureKind::Isobars, false)?;
        Self::of_chart(isobars::chart(nominal_mass, options, settings)?, options)
    }

    /// Lays the options over a chart. One without a size gets the usual size for its panels. An empty one is refused.
    pub(crate) fn of_chart(mut chart: Chart, options: &FigureOptions) -> Result<Self> {
        if chart.panels.iter().all(|panel| panel.message.is_some()) {
            let why = chart.panels.first().and_then(|panel| panel.message.as_deref()).unwrap_or_default();
            return Err(Error::Input(format!("the figure would be empty. {why}")));
        }
        if options.colour_range.is_some() && chart.scale.is_none() {
            return Err(Error::Usage("--colour-range needs a --colour of numbers".into()));
        }
        let limit = |axis: &mut Axis, range: Option<Range>| {
            let [low, high] = [range.unwrap_or_default().min, range.unwrap_or_default().max]
                .map(|end| end.is_finite().then_some(end));
            axis.ends = (low.or(axis.ends.0), high.or(axis.ends.1));
        };
        for panel in chart.panels.iter_mut().filter(|panel| !panel.is_bare) {
            limit(&mut panel.x, options.x_range);
            limit(&mut panel.y, options.y_range);
        }
        if let Some(title) = &options.title {
            chart.title = title.into();
        }
        let chart = chart.resized(options.width, options.height);
        let mut warnings: Vec<String> = chart.panels.iter().filter_map(|panel| panel.message.clone()).collect();
        warnings.extend(chart.notes.iter().cloned());
        warnings.dedup();
        let unplaced = chart.unplaced_names();
        warnings.extend(
            (unplaced > 0)
                .then(|| format!("{unplaced} names find no room, and are left out; a larger figure has more")),
        );
        Ok(Self { chart, dpi: options.dpi.unwrap_or(300.0), warnings })
    }

    /// What the user should know of it: that a panel is empty, that it lacks some rows, or what its inputs warned of.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The letters in it that its font lacks. In SVG the viewer's fonts stand in; PNG and PDF show boxes.
    pub fn missing_letters(&self) -> String {
        krevelen_report::missing_letters(&self.chart.to_inline_svg(""))
    }

    /// The figure as SVG, with its font inside.
    pub fn to_svg(&self) -> String {
        self.chart.to_svg()
    }

    /// The figure as PNG.
    pub fn to_png(&self) -> Result<Vec<u8>> {
        krevelen_report::to_png(&self.chart.to_inline_svg(""), self.dpi).map_err(Error::Usage)
    }

    /// The figure as PDF.
    pub fn to_pdf(&self) -> Result<Vec<u8>> {
        krevelen_report::to_pdf(&self.chart.to_inline_svg("")).map_err(Error::Input)
    }

    /// Writes the figure as SVG, PNG or PDF, by the path's extension.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let bytes = match extension(path.as_ref())? {
            "png" => self.to_png()?,
            "pdf" => self.to_pdf()?,
            _ => self.to_svg().into(),
        };
        let mut staged = krevelen_io::Staged::default();
        staged.add(path.as_ref(), |out| out.write_all(&bytes))?;
        Ok(staged.commit().map(drop)?)
    }
}

pub(crate) fn extension(path: &Path) -> Result<&'static str> {
    let known = ["svg", "png", "pdf"]
        .into_iter()
        .find(|known| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(known)));
    known.ok_or_else(|| Error::Usage(format!("{}: a figure's name ends in .svg, .png or .pdf", path.display())))
}
