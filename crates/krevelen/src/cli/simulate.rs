//! `krevelen simulate`

use std::path::{Path, PathBuf};

use super::console::Console;
use super::flags::Given;
use crate::error::Result;
use crate::settings::Settings;
use crate::simulate::SimulateOptions;

/// Make a seeded spectrum whose every peak is known
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  krevelen simulate -o river.csv\n  krevelen simulate --sample oil --analyser tof --seed 7 -o oil.csv\n  \
    krevelen simulate --sample soil --roughness 1 --adducts '[M+Na-2H]-=0.05' -o soil.csv\n  krevelen simulate --minutes 20 -o run.mzML\n  krevelen simulate -o river.d"
)]
pub(super) struct Arguments {
    /// The peak list to write, or a run as NAME.mzML, or a transient as NAME.d; its truth goes beside it as NAME.truth.csv. - prints the peak list alone
    #[arg(short, long, value_name = "FILE", default_value = "simulated.csv")]
    output: PathBuf,
    #[command(flatten)]
    options: Given<SimulateOptions>,
}

impl Arguments {
    pub fn run(self, console: &Console) -> Result<()> {
        let options = self.options.over(SimulateOptions::default())?;
        if self.output == Path::new("-") {
            return console.table(&options.tables()?.0, &Settings::default());
        }
        let [data, truth] = options.save(&self.output)?;
        console.note(format!("The simulated data is in {}, and its truth in {}", data.display(), truth.display()));
        Ok(())
    }
}
