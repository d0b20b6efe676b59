//! All that the page can ask for.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use serde::Deserialize;
use serde_json::{Value, json};

use super::choices::{Choices, Typed};
use super::lookup::Calculator;
use super::work::{App, Stage};
use super::{assigning, figures, inputs, pack, peak, state, studying};
use crate::error::Result;

#[derive(Deserialize)]
#[serde(tag = "what", rename_all = "kebab-case")]
pub(super) enum Request {
    Program,
    Overview,
    /// Begins a drop, whose files are then uploaded.
    Open,
    /// Ends a drop of anything.
    Take {
        drop: usize,
    },
    /// Ends a drop of one file that a setting is to name, and returns its path.
    Keep {
        drop: usize,
    },
    /// Ends a drop of a study's sheet.
    TakeSheet {
        drop: usize,
    },
    Example,
    Choose {
        settings: Typed,
        study: Typed,
    },
    Again {
        entry: u64,
    },
    Remove {
        entry: u64,
    },
    UseAsSheet {
        entry: u64,
    },
    Cancel,
    Details {
        sample: String,
    },
    Explain {
        sample: String,
        mz: f64,
        formula: String,
    },
    Sheet {
        rows: Vec<Vec<String>>,
    },
    Study,
    StudyMethods,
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
    Json(Value),
    Bytes(Vec<u8>),
}

impl Request {
    pub fn answer(self, app: &Arc<App>) -> Result<Reply> {
        let value = match self {
            Self::Program => state::program(),
            Self::Overview => state::overview(&app.work()),
            Self::Open => app.work_on_disk()?.open_drop().into(),
            Self::Keep { drop } => pack::slashed(&inputs::only_file(&app.work().close_drop(drop)?)?).into(),
            Self::Take { drop } => {
                let folder = app.work().close_drop(drop)?;
                inputs::take(app, &folder)?.into()
            }
            Self::Details { sample } => state::details(app, &sample)?,
            Self::Explain { sample, mz, formula } => {
                peak::explained(&*assigning::analysis_of(app, &sample)?, mz, &formula)?
            }
            Self::StudyMethods => state::study_methods(app).into(),
            Self::Preview { figure } => {
                let figure = figure.draw(app)?;
                json!({ "svg": figure.to_svg(), "warnings": figure.warnings(), "missingLetters": figure.missing_letters() })
            }
            Self::Figure { figure, format } => return figures::encoded(&figure.draw(app)?, &format).map(Reply::Bytes),
            Self::LookUp { calculator, typed, settings } => calculator.answer(&typed, &settings)?,
            change => change.carry_out(app).map(|()| Value::Null)?,
        };
        assigning::go_on(app);
        Ok(Reply::Json(json!({ "value": value })))
    }

    /// The requests that have nothing to return.
    fn carry_out(self, app: &Arc<App>) -> Result<()> {
        match self {
            Self::TakeSheet { drop } => {
                let mut work = app.work();
                let file = inputs::only_file(&work.close_drop(drop)?)?;
                studying::load_sheet(&mut work, &file)?;
            }
            Self::Example => {
                let drop = app.work_on_disk()?.open_drop();
                let folder = app.work().close_drop(drop)?;
                inputs::write_example(&folder)?;
                inputs::take(app, &folder)?;
            }
            Self::Choose { settings, study } => {
                assigning::choose(&mut *app.work_on_disk()?, Choices { settings, study })?
            }
            Self::Again { entry } => {
                app.work().entry(entry).into_iter().for_each(|entry| entry.set_aside(Stage::Waiting))
            }
            Self::Remove { entry } => assigning::remove(app, entry),
            Self::UseAsSheet { entry } => {
                let source = app.work().entry(entry).map(|entry| entry.source.clone());
                source.map_or(Ok(()), |source| studying::load_sheet(&mut app.work(), &source))?;
                assigning::remove(app, entry);
            }
            Self::Cancel => {
                let mut work = app.work();
                assigning::cancel(&mut work);
                work.study.iter().for_each(|study| study.progress.is_cancelled.store(true, Ordering::Relaxed));
            }
            Self::Sheet { rows } => studying::set_sheet(&mut *app.work_on_disk()?, rows)?,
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
        Ok(())
    }
}
