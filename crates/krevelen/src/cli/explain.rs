//! `krevelen explain`

use std::path::PathBuf;

use krevelen_core::chem::Formula;

use super::assign::only_sample;
use super::console::Console;
use super::flags::{ALL, Flags};
use crate::error::Result;
use crate::settings::Settings;
use crate::study::folder::Study;

/// Say why a peak got its formula, or none
#[derive(clap::Args)]
#[command(after_help = "Give the same settings as to assign, or its summary with --config.\n\nExamples:\n  \
    krevelen explain river.csv 353.0878\n  krevelen explain river.csv 412.9664 --formula C8HF15O2")]
pub(super) struct Arguments {
    /// A peak list; or a peak table in a study's folder, which without settings is weighed as the study did
    input: PathBuf,
    /// The peak's m/z, as read or as calibrated
    mz: f64,
    /// Say why this neutral formula lost, or which bound excluded it
    #[arg(long)]
    formula: Option<Formula>,
    /// Print a table of the peak's explanations and their evidence; the words go to standard error
    #[arg(long)]
    table: bool,
    #[command(flatten)]
    flags: Flags<ALL>,
}

impl Arguments {
    pub fn run(self, console: &Console) -> Result<()> {
        let settings = self.flags.settings()?;
        let analysis = match Study::behind(&self.input).filter(|_| settings == Settings::default()) {
            Some((study, sample)) => study.analysis(&sample)?,
            None => only_sample(&self.input, &settings, console)?,
        };
        if !self.table {
            return console.text(analysis.explain(self.mz, self.formula.as_ref())?);
        }
        let (words, table) = analysis.explain_with_table(self.mz, self.formula.as_ref())?;
        console.note(words);
        console.table(&table, &settings)
    }
}
