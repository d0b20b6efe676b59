//! All that the page can ask for. A change edits the plan, and what that outdates follows by itself.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use serde::Deserialize;
use serde_json::{Value, json};

use super::choices::{Typed, check_settings};
use super::commands::slashed;
use super::lookup::{Calculator, shown};
use super::plan::{Input, Plan};
use super::work::App;
use super::{assigning, figures, inputs, pack, peak, state, store, studying};
use crate::error::{Error, Result};
use crate::study::metadata::metadata_rows;

#[derive(Deserialize)]
#[serde(tag = "what", rename_all = "kebab-case", rename_all_fields = "camelCase")]
pub(super) enum Request {
    Program,
    Overview,
    Recent,
    /// Leaves the work for an earlier one, or for a new one.
    Reopen {
        work: Option<String>,
    },
    /// Begins a drop, whose files are then uploaded.
    Open,
    /// Ends a drop of anything.
    Take {
        drop: u64,
        #[serde(default)]
        may_be_sheet: bool,
    },
    /// Ends a drop of one file that a setting is to name, and returns its path.
    Keep {
        drop: u64,
    },
    /// Ends a drop of a study's sheet.
    TakeSheet {
        drop: u64,
    },
    /// Ends a drop of another program's table.
    Compare {
        drop: u64,
        sample: String,
    },
    Example,
    /// Sets the settings of all inputs, or those of one alone.
    Choose {
        settings: Typed,
        entry: Option<u64>,
    },
    /// An option that typing in a `cell` brought about belongs to that step.
    StudyOptions {
        study: Typed,
        cell: Option<String>,
    },
    /// Typing that goes on in one `cell` is one step.
    Sheet {
        rows: Vec<Vec<String>>,
        cell: Option<String>,
    },
    /// Goes on with what was cancelled, and tries an input that failed again.
    Resume {
        entry: Option<u64>,
    },
    /// Removes an input, or one of its samples.
    Remove {
        entry: u64,
        sample: Option<String>,
    },
    /// Makes an input the study's sheet, or the file of a setting.
    UseAs {
        entry: u64,
        role: String,
    },
    Undo,
    Cancel,
    Details {
        sample: String,
    },
    Explain {
        sample: String,
        mz: f64,
        formula: String,
    },
    Profile {
        sample: String,
        range: [f64; 2],
    },
    Study,
    TakeAway {
        sample: Option<String>,
    },
    Preview {
        figure: figures::Wanted,
    },
    Figure {
        figure: figures::Wanted,
        format: String,
    },
    Pack {
        figures: Option<pack::Figures>,
    },
    LookUp {
        calculator: Calculator,
        typed: String,
        settings: Typed,
    },
    Quit,
}

pub(super) enum Reply {
    Json(String),
    Bytes(Vec<u8>),
}

fn input(app: &App, id: u64) -> Result<Input> {
    app.work().saved.plan.input(id).cloned().ok_or_else(|| Error::Usage("that input has been removed".into()))
}

fn only_file(app: &App, drop: u64) -> Result<PathBuf> {
    let folder = app.work().close_drop(drop)?;
    inputs::only_file(&folder)
}

fn choose(app: &App, settings: Typed, entry: Option<u64>) -> Result<()> {
    let step = entry.map_or(Ok("the change of settings".into()), |id| {
        input(app, id).map(|own| format!("the settings of {}", own.name))
    })?;
    app.change(&step, false, |plan| {
        match plan.inputs.iter_mut().find(|input| Some(input.id) == entry) {
            Some(input) => input.own = settings,
            None => plan.choices.settings = settings,
        }
        let mut of_own = plan.inputs.iter().filter(|input| !input.own.is_empty());
        check_settings(&plan.choices.settings)?;
        of_own.try_for_each(|input| check_settings(&plan.wanted(input)).map_err(|error| error.about(&input.name)))
    })?;
    app.work().stopped.clear();
    Ok(())
}

/// An input goes with the last of its samples.
fn remove(app: &App, id: u64, sample: Option<String>) -> Result<()> {
    let own = input(app, id)?;
    let work = app.work();
    let is_alone = work.samples_of(&own).count() < 2 && !work.stage(&own).is_pending();
    drop(work);
    let sample = sample.filter(|name| !is_alone && *name != own.name);
    app.change(&format!("removing {}", sample.as_ref().unwrap_or(&own.name)), false, |plan| {
        plan.inputs.retain(|input| input.id != id || sample.is_some());
        plan.inputs.iter_mut().filter(|input| input.id == id).for_each(|input| input.left_out.extend(sample.clone()));
        Ok(())
    })
}

fn use_as(plan: &mut Plan, input: &Input, role: &str) -> Result<()> {
    plan.inputs.retain(|other| other.id != input.id);
    if role == "sheet" {
        return inputs::set_sheet(plan, metadata_rows(&input.source)?);
    }
    plan.choices.settings.insert(role.into(), slashed(&input.source));
    check_settings(&plan.choices.settings)
}

impl Request {
    pub fn answer(self, app: &Arc<App>) -> Result<Reply> {
        let value = match self {
            Self::Overview => {
                let overview = serde_json::to_string(&state::overview(&app.work())).unwrap_or_default();
                return Ok(Reply::Json(format!(r#"{{"value":{overview}}}"#)));
            }
            Self::Program => state::program(),
            Self::Recent => json!(store::recent(&app.home)),
            Self::Open => app.work_on_disk()?.open_drop().into(),
            Self::Keep { drop } => slashed(&only_file(app, drop)?).into(),
            Self::Compare { drop, sample } => {
                let agreement =
                    assigning::analysis_of(app, &sample)?.compare(only_file(app, drop)?, &Default::default())?;
                json!({ "counts": shown(&agreement.counts)?, "peaks": shown(&agreement.peaks)?, "warnings": agreement.warnings })
            }
            Self::Details { sample } => state::details(app, &sample)?,
            Self::Explain { sample, mz, formula } => {
                peak::explained(&*assigning::analysis_of(app, &sample)?, mz, &formula)?
            }
            Self::Profile { sample, range } => peak::profile(&*assigning::analysis_of(app, &sample)?, range),
            Self::TakeAway { sample } => state::take_away(app, sample.as_deref())?,
            Self::Preview { figure } => {
                let figure = figure.draw(app)?;
                json!({ "svg": figure.to_svg(), "warnings": figure.warnings(), "missingLetters": figure.missing_letters() })
            }
            Self::Figure { figure, format } => return figures::encoded(&figure.draw(app)?, &format).map(Reply::Bytes),
            Self::LookUp { calculator, typed, settings } => calculator.answer(&typed, &settings)?,
            change => {
                let notes = change.carry_out(app);
                assigning::go_on(app);
                Value::from(notes?)
            }
        };
        Ok(Reply::Json(json!({ "value": value }).to_string()))
    }

    /// The requests that change the work. They return what the user should know of that.
    fn carry_out(self, app: &Arc<App>) -> Result<Vec<String>> {
        let step = |cell: Option<&str>, changed: &str| {
            cell.map_or(format!("the change of {changed}"), |cell| format!("typing in {cell}"))
        };
        match self {
            Self::Take { drop, may_be_sheet } => {
                let folder = app.work().close_drop(drop)?;
                return inputs::take(app, &folder, may_be_sheet);
            }
            Self::Reopen { work: Some(name) } => return inputs::reopen(app, &name),
            Self::Reopen { work: None } => app.switch_to(None)?,
            Self::TakeSheet { drop } => {
                let rows = metadata_rows(&only_file(app, drop)?)?;
                app.change("the new sheet", false, |plan| inputs::set_sheet(plan, rows))?;
            }
            Self::Example => inputs::add_example(app)?,
            Self::Choose { settings, entry } => choose(app, settings, entry)?,
            // Options are kept as typed, right or wrong, so that a run never takes earlier ones in their place.
            Self::StudyOptions { study, cell } => {
                app.change(&step(cell.as_deref(), "the study's options"), cell.is_some(), |plan| {
                    plan.choices.study = study;
                    Ok(())
                })?;
            }
            Self::Sheet { rows, cell } => {
                app.change(&step(cell.as_deref(), "the sheet"), cell.is_some(), |plan| inputs::set_sheet(plan, rows))?;
            }
            Self::Resume { entry } => {
                let mut work = app.work();
                work.stopped.clear();
                entry.and_then(|id| work.saved.outcomes.get_mut(&id)).into_iter().for_each(|own| own.last = None);
            }
            Self::Remove { entry, sample } => remove(app, entry, sample)?,
            Self::UseAs { entry, role } => {
                let own = input(app, entry)?;
                app.change(&format!("the use of {}", own.name), false, |plan| use_as(plan, &own, &role))?;
            }
            Self::Undo => app.undo()?,
            Self::Cancel => {
                let mut work = app.work();
                assigning::cancel(&mut work);
                work.study_run.iter().for_each(|run| run.progress.is_cancelled.store(true, Ordering::Relaxed));
            }
            Self::Study => studying::start(app)?,
            Self::Pack { figures } => pack::write(app, figures.as_ref())?,
            Self::Quit => {
                Self::Cancel.carry_out(app)?;
                // Results that are being written are finished first.
                drop(app.writing());
                app.quit.notify_one();
            }
            _ => {}
        }
        Ok(Vec::new())
    }
}
