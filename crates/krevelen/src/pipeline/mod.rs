//! From peaks to formulae: clean, recognise, calibrate, search and weigh.

mod neutral;
pub(crate) mod plan;

use krevelen_core::assign::{self, Assignment, Request};
use krevelen_core::chromatography::Pool;
use krevelen_core::company::Others;
use krevelen_core::recognise::{Preset, Question, Survey, mara_space};
use krevelen_core::spectrum::{Cleaned, Filters, Spectrum};
use krevelen_core::{calibrate, mara};
use krevelen_io::Source;

use crate::error::{Error, Result};
use crate::settings::Settings;
use crate::settings::values::Calibrate;
use plan::Plan;

impl Settings {
    /// The m/z values of the calibrant file, if there is one.
    pub(crate) fn calibrants(&self) -> Result<Vec<f64>> {
        let Some(Calibrate::File(path)) = &self.calibrate else { return Ok(Vec::new()) };
        let list = Source::open(path).and_then(|source| krevelen_io::read_mz_list(&source));
        list.map_err(|error| Error::Usage(format!("--calibrate takes auto, none or a file of calibrants: {error}")))
    }
}

/// Assigns a spectrum, or a run as the pool of its rows. Of a run, the drift of each row in ppm is returned too.
pub(crate) fn run(
    spectrum: &Spectrum,
    asked: &Settings,
    company: Option<Others>,
) -> Result<(Plan, Assignment, Vec<Option<f64>>)> {
    if neutral::is_meant(spectrum, asked) {
        let (anions, as_ions, shift) = neutral::as_anions(spectrum, asked)?;
        let (mut plan, mut assignment, drifts) = run(&anions, &as_ions, company)?;
        neutral::as_molecules(&mut plan, &mut assignment, asked, shift);
        return Ok((plan, assignment, drifts));
    }
    let request = Request { company, ..asked.request()? };
    let question = asked.question(spectrum, &request);
    let Some(mut pool) = Pool::of(spectrum, &asked.filters(), None) else {
        let (plan, assignment) = assign(spectrum, surveyed(spectrum, &asked.filters(), &question), asked, request)?;
        return Ok((plan, assignment, Vec::new()));
    };
    // The filters have been applied to the rows, and so not again to their pool.
    let (mut cleaned, mut survey) = surveyed(&pool.spectrum, &Filters::default(), &question);
    // The run is pooled anew if its formulae show a drift that its shared ions did not.
    if let Some(trend) = survey.trend(&cleaned, &question)
        && let Some(steadier) = Pool::of(spectrum, &asked.filters(), Some(&trend))
    {
        pool = steadier;
        (cleaned, survey) = surveyed(&pool.spectrum, &Filters::default(), &question);
    }
    let (plan, assignment) = assign(&pool.spectrum, (cleaned, survey), asked, request)?;
    Ok((plan, pool.carry_back(spectrum, assignment, asked.ppm), pool.drift_ppm(spectrum)))
}

/// The peaks that take part, and the first look at them.
fn surveyed(spectrum: &Spectrum, filters: &Filters, question: &Question) -> (Cleaned, Survey) {
    let mut cleaned = Cleaned::new(spectrum, filters);
    let survey = Survey::of(&mut cleaned, question);
    (cleaned, survey)
}

fn assign(
    spectrum: &Spectrum,
    (cleaned, survey): (Cleaned, Survey),
    asked: &Settings,
    request: Request,
) -> Result<(Plan, Assignment)> {
    let calibrants = asked.calibrants()?;
    let source = match asked.calibrate {
        Some(Calibrate::None) => calibrate::Source::None,
        Some(Calibrate::File(_)) => calibrate::Source::List(&calibrants),
        _ => calibrate::Source::Auto,
    };
    let calibrated = survey.calibrate(&cleaned, source, request.company.as_ref());
    let warnings = cleaned.warnings();
    if asked.is_mara() {
        let space = asked.over(mara_space(survey.polarity, asked.preset)?);
        let options = asked.mara_options(&cleaned);
        let assignment = mara::assign(spectrum, &cleaned, &calibrated, &space, &options)?;
        let mut plan = Plan::new(asked, spectrum, &survey, asked.preset.unwrap_or(Preset::Any), space)?;
        (plan.settings.ppm, plan.settings.overlap_width) = (Some(options.ppm), Some(options.overlap_width));
        plan.warnings.splice(0..0, warnings);
        return Ok((plan, assignment));
    }
    let fdr = request.options.fdr;
    let (mut assignment, preset) = assign::assign(spectrum, (cleaned, &survey), calibrated, request)?;
    let space = assignment.space.take().map_or_else(|| preset.space(survey.polarity), Ok)?;
    let mut plan = Plan::new(asked, spectrum, &survey, preset, space)?;
    plan.settings.fdr = Some(fdr);
    plan.warnings.splice(0..0, warnings);
    plan.record_findings(asked, &assignment);
    Ok((plan, assignment))
}
