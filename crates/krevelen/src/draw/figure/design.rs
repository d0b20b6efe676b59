//! What a kind of figure is drawn from.

use krevelen_core::search::Range;
use krevelen_report::Chart;

use super::options::FigureOptions;
use super::selection::Selection;
use crate::error::Result;
use crate::study::folder::Study;

/// The names of options, in groups.
type Takes = &'static [&'static [&'static str]];
type FromRows = fn(&[Selection], Option<Range>, &FigureOptions) -> Result<Chart>;
type FromStudy = fn(&Study, &FigureOptions) -> Result<Chart>;

pub(super) struct Design {
    pub takes: Takes,
    /// Draws it from rows of peaks or formulae, which may be those that a study has kept.
    pub from_rows: Option<FromRows>,
    /// Draws it from a study's own tables, with the options that it then takes.
    pub from_study: Option<(Takes, FromStudy)>,
    /// Whether `--groups` names two groups to compare, and not the samples to show.
    pub compares_groups: bool,
}

impl Design {
    pub fn of_mass(takes: Takes) -> Self {
        Self { takes, from_rows: None, from_study: None, compares_groups: false }
    }

    pub fn of_rows(takes: Takes, draw: FromRows) -> Self {
        Self { from_rows: Some(draw), ..Self::of_mass(takes) }
    }

    pub fn of_study(takes: Takes, draw: FromStudy) -> Self {
        Self::of_mass(takes).or_of_study(takes, draw)
    }

    pub fn of_two_groups(takes: Takes, draw: FromStudy) -> Self {
        Self { compares_groups: true, ..Self::of_study(takes, draw) }
    }

    pub fn or_of_study(self, takes: Takes, draw: FromStudy) -> Self {
        Self { from_study: Some((takes, draw)), ..self }
    }
}
