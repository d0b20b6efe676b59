//! The work as the page sees it.

use std::path::PathBuf;
use std::sync::atomic::Ordering;

use serde_json::{Value, json};

use super::choices::{FIGURE_TITLES, SETTING_TITLES, STUDY_TITLES, declared};
use super::pack::{commands, slashed};
use super::work::{App, Entry, Sample, StudyRun, Work};
use super::{figures, upload};
use crate::draw::figure::options::{FigureKind, FigureOptions};
use crate::draw::report::{listed, methods};
use crate::error::Result;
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

pub(super) fn overview(work: &Work) -> Value {
    let sample = |sample: &Sample| {
        json!({
            "name": sample.name,
            "stamp": sample.stamp,
            "verdict": sample.verdict.answer,
            "tone": format!("{:?}", sample.verdict.tone).to_lowercase(),
            "formulae": sample.formulae,
            "files": paths(&sample.files),
        })
    };
    let entry = |entry: &Entry| {
        json!({
            "id": entry.id,
            "name": entry.name,
            "status": entry.stage,
            "isEarlier": entry.is_earlier,
            "isSheet": entry.is_sheet,
            "samples": entry.samples.iter().map(sample).collect::<Value>(),
        })
    };
    let study = |study: &StudyRun| {
        json!({
            "status": study.stage,
            "done": study.progress.done.load(Ordering::Relaxed),
            "total": study.progress.total.load(Ordering::Relaxed),
            "files": paths(&study.files),
            "warnings": study.warnings,
            "stamp": study.stamp,
            "isStale": study.is_stale,
        })
    };
    json!({
        "folder": work.folder.as_ref().map(|folder| folder.to_string_lossy()),
        "entries": work.entries.iter().map(entry).collect::<Value>(),
        "choices": work.choices,
        "sheet": work.sheet,
        "study": work.study.as_ref().map(study),
        "commands": commands(work),
        "config": work.choices.to_toml(),
    })
}

/// What the page says of a sample beside its report.
pub(super) fn details(app: &App, name: &str) -> Result<Value> {
    let sample = app.work().sample(name)?;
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
pub(super) fn study_methods(app: &App) -> Option<String> {
    let page = std::fs::read_to_string(figures::study_folder(app)?.join("study.html")).ok()?;
    krevelen_report::Page::methods_in(&page)
}
