//! Figures of the results, drawn from their saved tables as `krevelen plot` would.

use std::path::PathBuf;

use krevelen_core::search::Range;
use serde::Deserialize;

use super::choices::{Typed, parsed};
use super::records::STUDY;
use super::work::App;
use crate::draw::figure::Figure;
use crate::draw::figure::dataset::Dataset;
use crate::draw::figure::kinds::FigureKind;
use crate::draw::figure::options::FigureOptions;
use crate::error::{Error, Result};
use crate::settings::Settings;
use crate::study::folder::Study;

/// The kinds that are drawn from samples, and those that only a study has. Some of the first serve a study too.
pub(super) fn kinds() -> [Vec<FigureKind>; 2] {
    let (of_study, of_samples) = FigureKind::ALL.iter().partition(|kind| kind.needs_study());
    [of_samples, of_study]
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Wanted {
    kind: String,
    /// None stands for the study.
    samples: Vec<String>,
    options: Typed,
    mz_range: String,
}

pub(super) fn study_folder(app: &App) -> Option<PathBuf> {
    app.work().saved.study.as_ref().map(|_| STUDY.into())
}

impl Wanted {
    pub fn draw(&self, app: &App) -> Result<Figure> {
        let (kind, options) = (self.kind.parse()?, parsed::<FigureOptions>(&self.options)?);
        let mut settings = Settings::default();
        settings.set("mz-range", if self.mz_range.trim().is_empty() { "auto" } else { &self.mz_range })?;
        if self.samples.is_empty() {
            let folder = study_folder(app).ok_or_else(|| Error::Usage("there is no finished study".into()))?;
            return Study::open(folder)?.figure_within(kind, &options, &settings);
        }
        let mz_range: Option<Range> = settings.mz_range.take();
        let open = |name: &String| {
            if options.profile == Some(true) {
                return Ok(Dataset::from(&*super::assigning::analysis_of(app, name)?));
            }
            let (_, sample) = app.work().sample(name)?;
            Dataset::open(&sample.files[0], options.reassign == Some(true), &settings)
        };
        Figure::new(kind, &self.samples.iter().map(open).collect::<Result<Vec<_>>>()?, mz_range, &options)
    }
}

pub(super) fn encoded(figure: &Figure, format: &str) -> Result<Vec<u8>> {
    match format {
        "png" => figure.to_png(),
        "pdf" => figure.to_pdf(),
        "svg" => Ok(figure.to_svg().into()),
        _ => Err(Error::Usage("a figure is saved as svg, png or pdf".into())),
    }
}
