//! One assignment by the evidence, from a calibrated spectrum to its calls.

use super::beyond::Outside;
use super::data::Options;
use super::outcome::Assignment;
use super::trial::Trial;
use crate::Result;
use crate::calibrate::Calibrated;
use crate::recognise::{Discovery, Preset, Survey};
use crate::search::{Search, Walls};
use crate::spectrum::{Cleaned, Spectrum};

/// How often the search may be widened. One family can hide another, but rarely a third.
const WIDENINGS: usize = 2;

/// What the user has asked of an assignment.
#[derive(Debug, Clone, Default)]
pub struct Request {
    pub preset: Option<Preset>,
    pub walls: Walls,
    pub outside: Outside,
    pub options: Options,
}

/// Whenever the first rounds show that the spectrum holds more than was searched, they begin again.
pub fn assign(
    spectrum: &Spectrum,
    (cleaned, survey): (&Cleaned, &Survey),
    calibrated: &Calibrated,
    request: &Request,
) -> Result<(Assignment, Discovery)> {
    let mut found = Discovery::new(request.preset, &request.walls, cleaned, survey)?;
    let mut widenings = if calibrated.is_withheld() { WIDENINGS } else { 0 };
    let plan = |found: &Discovery| -> Result<_> {
        let space = found.space()?;
        let (prefer_adducts, last_resort_ions) = (found.prefers_adducts(), found.last_resorts(&space.ions));
        Ok((space, Options { kind: survey.kind, prefer_adducts, last_resort_ions, ..request.options }))
    };
    loop {
        let (space, options) = plan(&found)?;
        let trial = Trial::new(cleaned.clone(), calibrated.clone(), Search::new(&space)?, &options, &request.outside)?;
        if widenings < WIDENINGS {
            found.widen(&space, &trial.first_pass());
            widenings += 1;
        }
        if plan(&found)? == (space, options) {
            return Ok((trial.finish(spectrum), found));
        }
    }
}
