//! Loose settings and a first look at the spectrum, resolved once into all that a run needs.

use std::collections::BTreeSet;

use krevelen_core::chem::{Atom, Formula};
use krevelen_core::company::Others;
use krevelen_core::recognise::{Preset, Question, Survey};
use krevelen_core::search::{Bounds, Range, SearchSpace};
use krevelen_core::spectrum::{Cleaned, Filters, Spectrum};
use krevelen_core::{assign, mara};

use crate::error::Result;
use crate::settings::Settings;
use crate::settings::values::{Calibrate, Contaminants, Method};

pub(crate) struct Plan {
    /// Complete: they give the same run again.
    pub settings: Settings,
    pub space: SearchSpace,
    /// The atoms that were searched or found.
    pub atoms: Vec<Atom>,
    /// The names of the settings that the data decided.
    pub chosen: Vec<String>,
    pub warnings: Vec<String>,
}

impl Settings {
    pub(crate) fn is_mara(&self) -> bool {
        self.method == Some(Method::Mara)
    }

    pub(crate) fn filters(&self) -> Filters {
        let mut filters = Filters::default();
        if self.is_mara() {
            (filters.min_sn, filters.min_relative, filters.mz_range) = (3.0, 0.05, Range::new(150.0, 900.0));
        }
        filters.min_sn = self.min_sn.unwrap_or(filters.min_sn);
        filters.min_relative = self.min_relative.unwrap_or(filters.min_relative);
        filters.mz_range = self.mz_range.unwrap_or(filters.mz_range);
        filters
    }

    /// What these settings ask of an assignment by the evidence.
    pub(crate) fn request(&self) -> Result<assign::Request> {
        let (walls, mut options) = (self.walls(), assign::Options::default());
        options.fdr = self.fdr.unwrap_or(options.fdr);
        (options.ppm, options.keep_doubtful) = (self.ppm, self.keep_doubtful == Some(true));
        let suspects = self.suspect_list()?;
        let outside = assign::Outside {
            elements: walls.elements.clone(),
            bounds: walls.over_bounds(Bounds::default()),
            contaminants: self.contaminants != Some(Contaminants::Off),
            suspects: suspects.iter().filter_map(|suspect| suspect.molecule).collect(),
            cations: suspects.iter().filter_map(|suspect| suspect.cation).collect(),
        };
        Ok(assign::Request { preset: self.preset, walls, outside, options, company: None })
    }

    pub(crate) fn mara_options(&self, cleaned: &Cleaned) -> mara::Options {
        let mut options = mara::Options::published(cleaned.instrument().resolving_power);
        options.ppm = self.ppm.unwrap_or(options.ppm);
        options.overlap_width = self.overlap_width.unwrap_or(options.overlap_width);
        options.keep_doubtful = self.keep_doubtful == Some(true);
        options
    }

    pub(crate) fn question<'a>(&'a self, spectrum: &Spectrum, request: &'a assign::Request) -> Question<'a> {
        let of_ions = self.ions.as_ref().and_then(|ions| Some(ions.first()?.polarity()));
        let polarity = self.mode.or(of_ions).or(spectrum.recorded_polarity());
        Question {
            kind: self.preset.and_then(Preset::kind),
            polarity,
            ions: self.ions.as_deref(),
            elements: request.walls.elements.as_ref(),
            suspects: &request.outside.suspects,
            calibrates_itself: matches!(self.calibrate, None | Some(Calibrate::Auto)),
            usual: request.company.as_ref().map(Others::usual).unwrap_or_default(),
        }
    }
}

impl Plan {
    /// Records what the assignment found beyond the space: the elements of its formulae.
    pub fn record_findings(&mut self, asked: &Settings, assignment: &assign::Assignment) {
        let mut elements = self.space.elements.clone();
        let assigned = assignment.peaks.iter().filter(|peak| peak.status == assign::Status::Assigned);
        for call in assigned
            .filter_map(|peak| peak.call)
            .filter(|call| self.space.elements.first_outside(&call.formula).is_some())
        {
            // A list of elements holds only so many kinds.
            let wider = elements.admitting(&call.formula);
            elements = if wider.iter().count() <= Formula::MAX_KINDS - 2 { wider } else { elements };
        }
        if asked.elements.is_none() {
            self.settings.elements = Some(elements.clone());
            self.settings.note_starting_points(asked);
        }
        let named = assignment.peaks.iter().filter_map(|peak| peak.call);
        let named: BTreeSet<Atom> = named.flat_map(|call| call.formula.hill_order().map(|atom| atom.0)).collect();
        self.atoms = elements.iter().filter(|range| range.2 > 0).map(|range| range.0).chain(named).collect();
    }

    pub fn new(
        asked: &Settings,
        spectrum: &Spectrum,
        survey: &Survey,
        preset: Preset,
        space: SearchSpace,
    ) -> Result<Self> {
        let mut settings = Settings { preset: Some(preset), mode: Some(survey.polarity), ..asked.clone() };
        settings.record(&space);
        settings.note_starting_points(asked);
        let (filters, conventions) = (asked.filters(), asked.conventions()?);
        (settings.min_sn, settings.min_relative, settings.mz_range) =
            (Some(filters.min_sn), Some(filters.min_relative), Some(filters.mz_range));
        (settings.kendrick_base, settings.kendrick_divisor) =
            (Some(conventions.kendrick.base()), Some(conventions.kendrick.divisor()));
        (settings.net_charge, settings.xc_m, settings.xc_n) =
            (Some(conventions.net_charge), Some(conventions.xc_m), Some(conventions.xc_n));
        settings.calibrate.get_or_insert(Calibrate::Auto);
        // How a run is carried out is no part of its result.
        (settings.threads, settings.no_report, settings.format, settings.excel) = (None, None, None, None);
        settings.keep_doubtful.get_or_insert(false);
        settings.method.get_or_insert(Method::Evidence);

        let open = [
            ("preset", asked.preset.is_none() && !asked.is_mara()),
            ("mode", asked.mode.is_none() && asked.ions.is_none()),
            ("ions", asked.ions.is_none() && !asked.is_mara()),
        ];
        let chosen = open.into_iter().filter(|(_, open)| *open).map(|(name, _)| name.into()).collect();
        let warnings = polarity_warnings(asked, spectrum, survey);
        Ok(Self {
            atoms: space.elements.iter().filter(|range| range.2 > 0).map(|range| range.0).collect(),
            settings,
            space,
            chosen,
            warnings,
        })
    }
}

fn polarity_warnings(asked: &Settings, spectrum: &Spectrum, survey: &Survey) -> Vec<String> {
    let (taken, given) = (survey.polarity, asked.mode.is_some() || asked.ions.is_some());
    match spectrum.stated_polarity() {
        Some(stated) if stated != taken && given => {
            vec![format!("the file says mode {stated}; {taken} is used, as asked")]
        }
        Some(stated) if stated != taken => vec![format!(
            "the file says mode {stated}, but the peaks fit {taken}, which is used; --mode overrides this"
        )],
        // In the other cases the calibration is doubtful, and its own warning names --mode.
        None if !survey.polarity_is_clear && asked.calibrate.as_ref().is_some_and(|how| *how != Calibrate::Auto) => {
            vec![format!("the peaks do not settle the polarity; {taken} is assumed. Give --mode to be sure")]
        }
        _ => Vec::new(),
    }
}
