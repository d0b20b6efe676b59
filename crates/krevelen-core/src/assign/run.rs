//! One assignment by the evidence, from a calibrated spectrum to its calls.

use super::accept;
use super::data::{Data, Options, Outside};
use super::model::Model;
use super::outcome::Assignment;
use crate::Result;
use crate::calibrate::Calibrated;
use crate::chem::Atom;
use crate::company::Others;
use crate::recognise::{Preset, Survey};
use crate::search::Walls;
use crate::spectrum::{Cleaned, Spectrum};

/// How often families may be added. One can hide another, and some are tried only beside another.
const WIDENINGS: usize = 4;

/// What the user has asked of an assignment.
#[derive(Debug, Clone, Default)]
pub struct Request {
    pub preset: Option<Preset>,
    pub walls: Walls,
    pub outside: Outside,
    pub options: Options,
    /// The other samples of its study.
    pub company: Option<Others>,
}

/// Returns the calls, and the preset that describes the sample.
pub fn assign(
    spectrum: &Spectrum,
    (cleaned, survey): (Cleaned, &Survey),
    calibrated: Calibrated,
    request: Request,
) -> Result<(Assignment, Preset)> {
    let Request { preset: asked, walls, outside, options, company } = request;
    let halogens = walls.elements.as_ref().map_or(0, |walls| walls.of(Atom::CL).1 + walls.of(Atom::BR).1);
    let preset = asked.unwrap_or(match Preset::of(survey.kind) {
        Preset::Nom if halogens > 0 => Preset::Halogenated,
        preset => preset,
    });
    let mut start = preset.space(survey.polarity)?;
    start.ions.extend(survey.main_ion().filter(|ion| !start.ions.contains(ion)).cloned());
    let (start, options) = (walls.over(start), Options { kind: survey.kind, ..options });
    let is_withheld = calibrated.is_withheld();
    let data = Data { cleaned, options, start, clouds: survey.clouds, walls, outside, company, is_decoy: false };

    let mut model = Model::new(data, calibrated)?;
    model.add_listed();
    model.let_classes_compete();
    for _ in 0..WIDENINGS {
        if is_withheld || !model.judge_families(true) {
            break;
        }
        model.let_newcomers_compete();
    }
    model.open_tall_peaks();
    model.settle();
    model.doubt_shadows();
    model.judge_families(false);
    model.name_twins();
    let has_turned = asked.is_none() && preset == Preset::Nom && model.learned.verdicts.is_halogenated();
    Ok((accept::conclude(spectrum, model), if has_turned { Preset::Halogenated } else { preset }))
}
