//! The work as the page sees it.

use std::path::PathBuf;
use std::sync::atomic::Ordering;

use serde::Serialize;
use serde_json::{Value, json};

use super::choices::{Choices, FIGURE_TITLES, SETTING_TITLES, STUDY_TITLES, declared};
use super::commands::{commands, slashed};
use super::plan::Input;
use super::records::Sample;
use super::work::{App, Stage, Work};
use super::{figures, upload};
use crate::draw::figure::kinds::FigureKind;
use crate::draw::figure::options::FigureOptions;
use crate::draw::report::{listed, methods};
use crate::error::{Error, Result};
use crate::settings::Settings;
use crate::study::options::StudyOptions;

fn paths(files: &[PathBuf]) -> Value {
    files.iter().map(|file| slashed(file)).collect()
}

/// What never changes.
pub(super) fn program() -> Value {
    let [of_samples, of_study] = figures::kinds();
    let takes = |is_of_study: bool| -> serde_json::Map<String, Value> {
        FigureKind::ALL.iter().map(|kind| (kind.to_string(), json!(kind.takes(is_of_study)))).collect()
    };
    json!({
        "figureTakes": { "samples": takes(false), "study": takes(true) },
        "version": env!("CARGO_PKG_VERSION"),
        "settings": declared::<Settings>(SETTING_TITLES),
        "study": declared::<StudyOptions>(STUDY_TITLES),
        "figure": declared::<FigureOptions>(FIGURE_TITLES),
        "sampleFigures": of_samples,
        "studyFigures": of_study,
        "maxFileBytes": upload::MAX_FILE_BYTES,
        "maxFiles": upload::MAX_FILES_IN_DROP,
    })
}

/// A sample in the list. The lists of a large work are asked for often, and so are no tree of values.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct ShownSample<'a> {
    name: &'a str,
    stamp: u64,
    verdict: &'a str,
    tone: &'a str,
    formulae: usize,
    report: Option<String>,
    is_stale: bool,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Entry<'a> {
    id: u64,
    name: &'a str,
    status: Stage,
    is_earlier: bool,
    own: &'a super::choices::Typed,
    uses: &'a [String],
    samples: Vec<ShownSample<'a>>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Overview<'a> {
    folder: Option<std::borrow::Cow<'a, str>>,
    entries: Vec<Entry<'a>>,
    choices: &'a Choices,
    /// Why the study's options allow no run.
    study_fault: Option<String>,
    sheet: &'a [Vec<String>],
    study: Option<Value>,
    study_run: Option<Value>,
    /// The step that an undo takes back.
    undo: Option<&'a str>,
}

fn report(files: &[PathBuf]) -> Option<String> {
    files.iter().find(|file| file.extension().is_some_and(|own| own == "html")).map(|file| slashed(file))
}

fn entry<'a>(work: &'a Work, input: &'a Input) -> Entry<'a> {
    let sample = |own: &'a Sample| ShownSample {
        name: &own.name,
        stamp: own.stamp,
        verdict: &own.verdict,
        tone: &own.tone,
        formulae: own.formulae,
        report: report(&own.files),
        is_stale: !work.is_current(input, own),
    };
    let samples: Vec<ShownSample> = work.samples_of(input).map(sample).collect();
    let uses = work.last_try(input).filter(|_| samples.is_empty()).map_or(&[][..], |last| &last.uses);
    Entry {
        id: input.id,
        name: &input.name,
        status: work.stage(input),
        is_earlier: input.is_earlier,
        own: &input.own,
        uses,
        samples,
    }
}

pub(super) fn overview(work: &Work) -> Overview<'_> {
    let plan = &work.saved.plan;
    let study = work.saved.study.as_ref().map(|study| {
        json!({ "report": report(&study.files), "warnings": study.warnings, "stamp": study.stamp, "changed": work.outdates_study() })
    });
    // A failure is told for as long as another run would meet it.
    let run = work.study_run.as_ref().filter(|run| run.stage.is_pending() || run.recipe == work.recipe()).map(|run| {
        let [done, total] = [&run.progress.done, &run.progress.total].map(|count| count.load(Ordering::Relaxed));
        json!({ "status": run.stage, "done": done, "total": total })
    });
    Overview {
        folder: work.folder.as_ref().map(|folder| folder.to_string_lossy()),
        entries: plan.inputs.iter().map(|input| entry(work, input)).collect(),
        choices: &plan.choices,
        study_fault: plan.choices.study_options().err().map(|error| error.to_string()),
        sheet: &plan.sheet,
        study,
        study_run: run,
        undo: (work.saved.steps > 0).then_some(&work.saved.last_step),
    }
}

/// What can be taken away of a sample, or of the study if none is named: its files, and what it was made with.
pub(super) fn take_away(app: &App, sample: Option<&str>) -> Result<Value> {
    let work = app.work();
    let (files, choices) = match (sample, &work.saved.study) {
        (Some(name), _) => {
            work.sample(name).map(|(_, own)| (own.files, Choices { settings: own.used, ..Choices::default() }))?
        }
        (None, Some(study)) => (
            study.files.clone(),
            Choices { settings: study.recipe.settings.clone(), study: study.recipe.options.clone() },
        ),
        (None, None) => return Err(Error::Usage("there is no finished study".into())),
    };
    let commands = commands(&work);
    drop(work);
    let methods = sample.map_or_else(
        || Ok(study_methods(app).into()),
        |name| details(app, name).map(|mut own| own["methods"].take()),
    )?;
    Ok(json!({ "files": paths(&files), "config": choices.to_toml(), "commands": commands, "methods": methods }))
}

/// What the page says of a sample beside its report.
pub(super) fn details(app: &App, name: &str) -> Result<Value> {
    let (_, sample) = app.work().sample(name)?;
    let summary = sample.summary()?;
    let (paragraph, references) = methods(&summary, true);
    let used: serde_json::Map<_, _> =
        listed(&summary.settings).into_iter().map(|(name, value)| (name, value.into())).collect();
    Ok(json!({
        "input": summary.input.name,
        "readAs": summary.input.read_as,
        "warnings": summary.warnings,
        "used": used,
        "families": summary.families,
        "methods": ([paragraph.as_str()].into_iter().chain(references).collect::<Vec<_>>().join("\n\n")),
        "changes": sample.changes.as_deref(),
    }))
}

/// The study's methods paragraph and references, which only its page holds.
fn study_methods(app: &App) -> Option<String> {
    let page = std::fs::read_to_string(figures::study_folder(app)?.join("study.html")).ok()?;
    krevelen_report::Page::methods_in(&page)
}
