//! `krevelen assign`

use std::path::{Path, PathBuf};

use krevelen_core::chem::Ion;

use super::console::{Console, usage};
use super::flags::{ALL, Flags};
use crate::batch::{Batch, Saved};
use crate::draw::report::named::{contaminant_extent, suspect_counts};
use crate::error::Result;
use crate::results::analysis::Analysis;
use crate::results::summary::Summary;
use crate::results::suspects::found::SuspectSummary;
use crate::settings::Settings;
use crate::words::grouped;

/// Past so many files, each sample gets one line.
const FEW: usize = 3;
/// So many families of contaminants, or suspects, are named on a line.
const MOST_NAMES: usize = 5;

/// Calibrate peak lists and assign molecular formulae
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  krevelen assign river.csv\n  krevelen assign spectra/ -o results --fdr 0.05\n  \
    krevelen assign oil.txt --preset petroleum --ions '[M+H]+,[M]+.'")]
pub(super) struct Arguments {
    /// Peak lists, runs or Bruker .d folders, or folders or zip archives of them; - is standard input
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// The folder for the results; - prints the peak table alone
    #[arg(short, long, value_name = "DIR", default_value = "krevelen-results")]
    output: PathBuf,
    #[command(flatten)]
    flags: Flags<ALL>,
}

impl Arguments {
    pub fn run(self, console: &Console) -> Result<()> {
        let settings = self.flags.settings()?;
        if self.output == Path::new("-") {
            let [input] = &self.inputs[..] else { return usage("-o - prints one table; give one input") };
            let analysis = only_sample(input, &settings, console)?;
            report(console, analysis.name(), analysis.summary());
            return console.table(&analysis.peak_table(), &settings);
        }
        let batch = Batch::new(&self.inputs, &self.output, &settings)?;
        let (progress, mut briefly) = (console.progress("assigning", batch.len()), 0);
        batch.run(|outcomes| {
            let brief = batch.len().max(outcomes.len()) > FEW;
            progress.suspend(|| {
                for outcome in &outcomes {
                    match outcome {
                        Ok(saved) if brief => report_briefly(console, saved),
                        Ok(Saved { name, summary, files }) => {
                            report(console, name, summary);
                            let others = files[1..]
                                .iter()
                                .filter_map(|file| file.file_name())
                                .map(|file| file.to_string_lossy());
                            console.note(format!(
                                "  written      {}, with {}",
                                files[0].display(),
                                others.collect::<Vec<_>>().join(", ")
                            ));
                        }
                        Err(error) => console.error(error),
                    }
                }
            });
            briefly += if brief { outcomes.iter().flatten().count() } else { 0 };
            progress.inc(1);
        });
        drop(progress);
        if briefly > 0 {
            console.note(format!("The results of {briefly} samples are in {}", self.output.display()));
        }
        Ok(())
    }
}

/// The analysis of a file that must hold one sample.
pub(super) fn only_sample(input: &Path, settings: &Settings, console: &Console) -> Result<Analysis> {
    let _progress = console.progress("assigning", 1);
    crate::input::assign_one(input, &krevelen_io::Source::open(input)?, settings)
}

fn warn(console: &Console, name: &str, summary: &Summary) {
    summary.warnings.iter().for_each(|warning| console.warn(format!("{name}: {warning}")));
}

fn report_briefly(console: &Console, Saved { name, summary, .. }: &Saved) {
    let (settings, counts) = (&summary.settings, summary.counts);
    let wrong = summary.error_rate.map(|rate| format!(", an expected {:.2}% wrong", 100.0 * rate.model));
    console.note(format!(
        "{name}: {}, {}; {} of {} peaks assigned to {} distinct formulae, {:.1}% of the intensity explained{}; calibration {}",
        settings.preset.map_or("", |preset| preset.name()),
        settings.mode.map_or("neutral masses", |mode| mode.name()),
        grouped(counts.assigned),
        grouped(counts.peaks),
        grouped(counts.distinct_formulae),
        summary.intensity_explained_percent,
        wrong.unwrap_or_default(),
        summary.calibration.verdict
    ));
    if let Some(suspects) = &summary.suspects {
        console.note(format!("  suspects     {}", suspects_line(suspects)));
    }
    warn(console, name, summary);
}

/// The first few names after a colon; nothing if there are none.
fn first_names<'a>(names: impl ExactSizeIterator<Item = &'a String>) -> String {
    let more = names.len().saturating_sub(MOST_NAMES);
    let shown = names.take(MOST_NAMES).map(String::as_str).collect::<Vec<_>>().join("; ");
    match more {
        0 if shown.is_empty() => shown,
        0 => format!(": {shown}"),
        _ => format!(": {shown}; and {} more", grouped(more)),
    }
}

fn suspects_line(suspects: &SuspectSummary) -> String {
    suspect_counts(suspects) + &first_names(suspects.found.iter().map(|suspect| &suspect.name))
}

fn settings_line(summary: &Summary) -> String {
    let settings = &summary.settings;
    let ions = settings.ions.iter().flatten().map(Ion::name).collect::<Vec<_>>().join(",");
    let first = if summary.mara.is_some() {
        ("method", "mara")
    } else {
        ("preset", settings.preset.map_or("", |preset| preset.name()))
    };
    let parts =
        [first, ("mode", settings.mode.map_or("none", |mode| mode.name())), ("ions", &ions)].map(|(name, value)| {
            format!(
                "{name} {value}{}",
                if summary.chosen_from_data.iter().any(|chosen| chosen == name) { " (auto)" } else { "" }
            )
        });
    format!(
        "{}, elements {}",
        parts.join(", "),
        settings.elements.as_ref().map(ToString::to_string).unwrap_or_default()
    )
}

fn report(console: &Console, name: &str, summary: &Summary) {
    let line = |what: &str, text: String| console.note(format!("  {what:<12} {text}"));
    let (counts, calibration) = (summary.counts, &summary.calibration);
    console.note(format!(
        "{name}: {} peaks ({})",
        grouped(counts.peaks),
        summary.input.read_as.as_deref().unwrap_or_default()
    ));
    line("settings", settings_line(summary));
    let errors = calibration.error_before_ppm.zip(calibration.error_after_ppm).filter(|_| calibration.calibrants > 0);
    let errors = errors.map(|(before, after)| {
        format!(
            ": {} calibrants are off by a median {before:.2} ppm before, {after:.3} after",
            grouped(calibration.calibrants)
        )
    });
    line("calibration", format!("{}{}", calibration.verdict, errors.unwrap_or_default()));
    let [assigned, isotopologues, artefacts, noise, unassigned] =
        [counts.assigned, counts.isotopologue, counts.artefact, counts.noise, counts.unassigned].map(grouped);
    line(
        "peaks",
        format!(
            "{assigned} assigned, {isotopologues} isotopologues, {artefacts} artefacts, {noise} noise, {unassigned} unassigned"
        ),
    );
    let seen = match summary.times {
        Some((first, last)) => format!("{assigned} peaks from {first:.2} to {last:.2} minutes"),
        None => format!("{assigned} ions"),
    };
    line("formulae", format!("{} distinct, seen as {seen}", grouped(counts.distinct_formulae)));
    let median = summary.error_in_words().map(|error| format!(", {error}"));
    line(
        "explained",
        format!("{:.1}% of the intensity{}", summary.intensity_explained_percent, median.unwrap_or_default()),
    );
    if let Some(rate) = summary.error_rate {
        line(
            "wrong",
            format!(
                "an expected {:.2}% of the assigned ions; decoys give {:.2}%",
                100.0 * rate.model,
                100.0 * rate.decoys
            ),
        );
    }
    if let Some(groups) = summary.doubtful_groups() {
        line("", format!("most in {groups}"));
    }
    crate::results::isotopes::in_words(&summary.isotopes).into_iter().for_each(|words| line("isotopes", words));
    if let Some(mara) = summary.mara {
        line(
            "assignments",
            format!("{} single, {} multiple", grouped(mara.single_assignments), grouped(mara.multiple_assignments)),
        );
    }
    if let Some(found) = &summary.contaminants {
        let fate = if summary.settings.excludes_contaminants() { "excluded" } else { "flagged" };
        let families = first_names(found.ranked().into_iter().map(|(family, _)| family));
        line("contaminants", format!("{fate} {}{families}", contaminant_extent(found)));
    }
    if let Some(suspects) = &summary.suspects {
        line("suspects", suspects_line(suspects));
    }
    if let Some(first) = summary.tall_unassigned.first() {
        let tall = summary.tall_unassigned.iter().take(5).map(|peak| format!("{:.5} ({:.0}%)", peak.mz, peak.percent));
        line("left over", format!("tall peaks at m/z {}", tall.collect::<Vec<_>>().join(", ")));
        let sample = if summary.input.sample.is_some() { ", and --sample" } else { "" };
        line("", format!("ask why with: krevelen explain INPUT {:.5}, with this run's flags{sample}", first.mz));
    }
    warn(console, name, summary);
}
