//! `krevelen simulate`

use std::path::{Path, PathBuf};

use krevelen_io::Staged;

use super::console::{Console, grouped};
use super::flags::Given;
use crate::{Format, Result, Settings, SimulateOptions};

/// Make a seeded spectrum whose every peak is known
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  krevelen simulate -o river.csv\n  krevelen simulate --sample oil --analyser tof --seed 7 -o oil.csv\n  \
    krevelen simulate --sample soil --roughness 1 --adducts '[M+Na-2H]-=0.05' -o soil.csv"
)]
pub(super) struct Arguments {
    /// The peak list to write; its truth goes beside it as NAME.truth.csv. - prints the peak list alone
    #[arg(short, long, value_name = "FILE", default_value = "simulated.csv")]
    output: PathBuf,
    #[command(flatten)]
    options: Given<SimulateOptions>,
}

impl Arguments {
    pub fn run(self, console: &Console) -> Result<()> {
        let (peaks, truth_table) =
            crate::simulation_tables(&self.options.over(SimulateOptions::default())?.recipe().simulate()?);
        if self.output == Path::new("-") {
            return console.table(&peaks, &Settings::default());
        }
        let list = if self.output.is_dir() { self.output.join("simulated.csv") } else { self.output };
        let name = krevelen_io::stem(&list);
        let (list, truth) = (
            if list.extension().is_some() { list.clone() } else { list.with_extension("csv") },
            list.with_file_name(format!("{name}.truth.csv")),
        );
        let mut staged = Staged::default();
        staged.add(&list, |out| peaks.write(Format::Csv, out))?;
        staged.add(&truth, |out| truth_table.write(Format::Csv, out))?;
        staged.commit()?;
        console.note(format!(
            "{} simulated peaks are in {}, and their truth in {}",
            grouped(peaks.rows()),
            list.display(),
            truth.display()
        ));
        Ok(())
    }
}
