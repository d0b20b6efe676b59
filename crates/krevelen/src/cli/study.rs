//! `krevelen study`

use std::path::PathBuf;

use indicatif::ProgressBar;

use super::console::Console;
use super::flags::{ALL, Flags, Given};
use crate::error::{Error, Result};
use crate::study::folder::Study;
use crate::study::options::StudyOptions;
use crate::study::progress::Progress;
use crate::words::grouped;

/// So many comparisons are printed.
const MOST_COMPARISONS: usize = 6;

/// Assign, align and compare many samples
#[derive(clap::Args)]
#[command(
    after_help = "A run that was stopped goes on where it was. The settings of assign apply to every sample.\n\nExamples:\n  \
    krevelen study spectra/ --metadata samples.csv --group treatment -o results\n  \
    krevelen study spectra/ --metadata samples.csv --group treatment --pair site --reference control\n  \
    krevelen study spectra/ --metadata samples.csv --replicate water --model \"site * crop + DOC\"\n  \
    krevelen study Report.csv --keep-formulae --metadata samples.csv --correlate DOC,salinity\n  \
    krevelen study krevelen-results/ --metadata samples.xlsx --group site --min-presence 0.67"
)]
pub(super) struct Arguments {
    /// Peak lists, results of assign, or folders of either; with --keep-formulae, tables of formulae
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// A table with a column file or sample, perhaps one called role (sample, blank or qc), and any of your own
    #[arg(long, value_name = "FILE")]
    metadata: Option<PathBuf>,
    /// The folder for the results
    #[arg(short, long, value_name = "DIR", default_value = "krevelen-study")]
    output: PathBuf,
    #[command(flatten)]
    options: Given<StudyOptions>,
    #[command(flatten)]
    flags: Flags<ALL>,
}

struct Bar(ProgressBar);

impl Progress for Bar {
    fn step(&self, total: usize) {
        self.0.set_length(total as u64);
        self.0.inc(1);
        if self.0.position() == total as u64 {
            self.0.set_message("comparing");
        }
    }
}

impl Arguments {
    pub fn run(self, console: &Console) -> Result<()> {
        let settings = self.flags.settings()?;
        let options = self
            .options
            .over(self.flags.config.as_deref().map(StudyOptions::from_file).transpose()?.unwrap_or_default())?;
        let study = Study::run(
            &self.inputs,
            self.metadata.as_deref(),
            &self.output,
            &settings,
            &options,
            &Bar(console.progress("assigning", 2)),
        )?;
        let (summary, line) =
            (study.summary(), |what: &str, text: String| console.note(format!("  {what:<12} {text}")));
        let count = |test: fn(&crate::study::summary::SampleRecord) -> bool| {
            grouped(summary.samples.iter().filter(|sample| test(sample)).count())
        };
        console.note(format!(
            "Samples: {}, of which flagged: {}. Blanks: {}.",
            count(|one| !one.is_blank && !one.is_control),
            count(|one| !one.flags.is_empty() && !one.is_control),
            count(|one| one.is_blank)
        ));
        line(
            "formulae",
            format!("{} distinct ones kept, {}", grouped(summary.formulae.distinct_formulae), summary.ions_in_words()),
        );
        line("dropped", summary.steps_in_words());
        if let Some(rate) = summary.error_rate {
            line(
                "wrong",
                format!(
                    "an expected {:.2}% of the listed ions; the samples lent each other {} formulae",
                    100.0 * rate,
                    grouped(summary.formulae.gaps_filled)
                ),
            );
        }
        summary.replicates_in_words().into_iter().for_each(|words| line("replicates", words));
        summary.controls_in_words().into_iter().for_each(|words| line("controls", words));
        summary.permanova_in_words().into_iter().for_each(|words| line("groups", words));
        summary.dispersion_in_words().into_iter().for_each(|words| line("", words));
        let rows = summary.rows_in_words();
        for one in summary.comparisons.iter().take(MOST_COMPARISONS) {
            line("changes", format!("{}: {}", one.title(), one.tests_in_words(rows)));
            one.fates_in_words(rows).into_iter().for_each(|words| line("", words));
        }
        if summary.comparisons.len() > MOST_COMPARISONS {
            line("", format!("comparisons.csv has all {} comparisons", summary.comparisons.len()));
        }
        for one in &summary.terms {
            line("model", format!("{}: {}", one.name, one.in_words(rows)));
        }
        for one in &summary.gradients {
            line("gradient", format!("{}: {}", one.variable, one.in_words(rows)));
        }
        line(
            "written",
            format!(
                "{}; start with {}",
                self.output.display(),
                if settings.no_report == Some(true) { "samples.csv" } else { "study.html" }
            ),
        );
        summary.warnings.iter().for_each(|warning| console.warn(warning));
        summary.failures.iter().for_each(|failure| console.error(&Error::Input(failure.cause.clone())));
        Ok(())
    }
}
