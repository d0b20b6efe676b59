//! `krevelen plot`

use std::path::PathBuf;

use rayon::prelude::*;

use super::console::{Console, usage};
use super::flags::{ALL, Flags, Given};
use crate::draw::figure::Figure;
use crate::draw::figure::dataset::Dataset;
use crate::draw::figure::kinds::FigureKind;
use crate::draw::figure::options::FigureOptions;
use crate::error::Result;

/// Draw a figure as SVG, PNG or PDF
#[derive(clap::Args)]
#[command(
    after_help = "--mz-range zooms. The other settings matter only where a peak list is assigned on the way.\n\nExamples:\n  \
    krevelen plot van-krevelen results/river.peaks.csv --colour ai_mod --regions -o river.svg\n  \
    krevelen plot spectrum river.csv --mz-range 400.9-401.3 -o zoom.pdf\n  \
    krevelen plot classes fresh.peaks.csv used.peaks.csv --by class -o oils.png\n  krevelen plot isobars 400 -o isobars.svg\n  \
    krevelen plot fates study-results --width 85 -o fates.pdf"
)]
pub(super) struct Arguments {
    /// What to draw
    #[arg(value_parser = clap::builder::PossibleValuesParser::new(FigureKind::NAMES))]
    kind: String,
    /// Peak tables, peak lists or tables of formulae, or a study's folder; for isobars, a nominal mass; - is standard input
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// The figure to write, ending in .svg, .png or .pdf [default: KIND.svg]
    #[arg(short, long, value_name = "FIGURE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    options: Given<FigureOptions>,
    #[command(flatten)]
    flags: Flags<ALL>,
}

impl Arguments {
    pub fn run(self, console: &Console) -> Result<()> {
        let (kind, options, mut settings) =
            (self.kind.parse()?, self.options.over(FigureOptions::default())?, self.flags.settings()?);
        let output = self.output.unwrap_or_else(|| format!("{kind}.svg").into());
        let (extension, progress) = (crate::draw::figure::extension(&output)?, console.progress("drawing", 1));
        let figure = match (kind, &self.inputs[..]) {
            (FigureKind::Isobars, [mass]) => match mass.to_string_lossy().parse() {
                Ok(mass) => Figure::isobars(mass, &options, &settings)?,
                Err(_) => return usage("isobars takes a whole nominal mass, such as 400"),
            },
            (_, [folder]) if crate::study::folder::Study::may_be_at(folder) => {
                crate::study::folder::Study::open(folder)?.figure_within(kind, &options, &settings)?
            }
            _ => {
                // The whole spectrum is assigned, since a narrow range would leave nothing to calibrate on.
                let mz_range = settings.mz_range.take();
                let open = |input: &PathBuf| Dataset::open(input, options.reassign == Some(true), &settings);
                let datasets: Vec<Result<Dataset>> = self.inputs.par_iter().map(open).collect();
                Figure::new(kind, &datasets.into_iter().collect::<Result<Vec<_>>>()?, mz_range, &options)?
            }
        };
        figure.save(&output)?;
        drop(progress);
        figure.warnings().iter().for_each(|warning| console.warn(warning));
        let missing = if extension == "svg" { String::new() } else { figure.missing_letters() };
        if !missing.is_empty() {
            console.warn(format!("the figure's font lacks {missing}, which show as boxes; save it as SVG, or rename"));
        }
        console.note(format!("The figure is in {}", output.display()));
        Ok(())
    }
}
