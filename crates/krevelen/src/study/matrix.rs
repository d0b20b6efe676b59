//! The study as numbers: formulae by samples, filtered, normalised and compared.

use std::collections::HashSet;

use krevelen_core::chem::{Formula, Polarity};
use krevelen_core::study::{
    self, Alignment, Cell, Detection, Distance, Distances, Exclusion, Measured, Observed, Species,
};

use super::factors::{Factors, label};
use super::given::alignment::align;
use super::member::Member;
use super::merge::Sample;
use super::metadata::Metadata;
use super::options::Resolved;
use super::over_time::{self, Moment};
use super::prepare::Preparation;
use super::rows::RowMap;
use crate::error::Result;
use crate::settings::Settings;
use crate::settings::values::Method;

pub(crate) struct Matrix {
    pub metadata: Metadata,
    pub factors: Factors,
    pub options: Resolved,
    pub preparation: Preparation,
    pub members: Vec<Member>,
    pub measured: Vec<Measured>,
    species: Vec<Species>,
    pub alignment: Alignment,
    /// Each listed ion at each of its times; empty unless the samples are runs.
    pub moments: Vec<Moment>,
    /// The rows of the tables. A cell's own `row` is its ion's place in the list.
    pub rows: RowMap,
    /// For each row, its ratio to the blanks and why it is left out.
    pub verdicts: Vec<(Option<f64>, Option<Exclusion>)>,
    /// For each row, its coefficient of variation in the quality controls.
    pub cvs: Vec<Option<f64>>,
    /// The rows that are kept.
    pub kept: Vec<usize>,
    /// The samples that are compared: no blanks or controls, and none without formulae.
    pub compared: Vec<usize>,
    /// The quality controls that have formulae.
    pub controls: Vec<usize>,
    /// Each group's name and samples, in the metadata's order, but for a named reference, which comes first.
    pub groups: Vec<(String, Vec<usize>)>,
    /// Each pair's name and samples.
    pub pairs: Vec<(String, Vec<usize>)>,
    /// The error rate; `None` under mass-remainder analysis, and for given formulae.
    pub fdr: Option<f64>,
}

impl Matrix {
    pub(super) fn new(
        (samples, preparation): (Vec<Sample>, Preparation),
        species: Vec<Species>,
        (metadata, factors): (Metadata, Factors),
        options: Resolved,
        asked: &Settings,
    ) -> Result<Self> {
        let (mut members, mut measured): (Vec<Member>, Vec<Measured>) = samples.into_iter().unzip();
        let settings = || members.iter().map(|member| &member.gathered.summary.settings);
        let fdr = settings()
            .filter_map(|settings| settings.fdr)
            .reduce(f64::max)
            .filter(|_| settings().all(|settings| settings.method != Some(Method::Mara)));
        let mut alignment = if options.keep_formulae {
            align(&species, &measured)
        } else {
            study::align(&species, &measured, fdr.is_some())
        };
        let (blanks, mut compared): (Vec<usize>, Vec<usize>) =
            (0..members.len()).partition(|one| measured[*one].is_blank);
        compared.retain(|one| !alignment.cells[*one].is_empty());
        let (controls, compared): (Vec<usize>, Vec<usize>) = compared.iter().partition(|one| members[**one].is_control);
        let groups = grouped(&members, &compared, &metadata, &factors.group);
        let sets: Vec<Vec<usize>> = groups.iter().map(|group| group.1.clone()).collect();
        let by_time =
            |tolerance| over_time::moments(&members, &alignment, tolerance, (&options.filters, &sets, &blanks));
        let moments = over_time::tolerance(&members).map(by_time).unwrap_or_default();
        over_time::take_out_blanks(&moments, &mut alignment, &mut measured);
        for ((member, sample), cells) in members.iter_mut().zip(&measured).zip(&alignment.cells) {
            member.raw = vec![0.0; alignment.list.len()];
            cells.iter().for_each(|cell| member.raw[cell.row as usize] = sample.peaks[cell.peak as usize].intensity);
        }
        let rows = if options.sum_ions {
            let formulae: Vec<Formula> = alignment.list.iter().map(|entry| species[entry.0].formula).collect();
            let total = |ion: usize| compared.iter().map(|one| members[*one].raw[ion]).sum();
            RowMap::by_formula(&formulae, &(0..formulae.len()).map(total).collect::<Vec<f64>>())
        } else {
            RowMap::by_ion(alignment.list.len())
        };
        let (verdicts, cvs, kept, pairs) = Default::default();
        let mut matrix = Self {
            metadata,
            factors,
            options,
            preparation,
            members,
            measured,
            species,
            alignment,
            moments,
            rows,
            verdicts,
            cvs,
            kept,
            compared,
            controls,
            groups,
            pairs,
            fdr,
        };
        matrix.sift(&sets, &blanks, asked)?;
        matrix.settle_design();
        Ok(matrix)
    }

    /// Leaves out the samples that hold no kept formula, and gives the others their pairs.
    fn settle_design(&mut self) {
        let Self { members, compared, groups, .. } = self;
        compared.retain(|one| members[*one].normalised.iter().any(|height| *height > 0.0));
        groups.iter_mut().for_each(|group| group.1.retain(|one| compared.binary_search(one).is_ok()));
        groups.retain(|(name, samples)| !name.is_empty() && !samples.is_empty());
        groups.sort_by_key(|group| Some(&group.0) != self.options.reference.as_ref());
        self.pairs = grouped(members, compared, &self.metadata, &self.factors.pair);
        self.pairs.retain(|pair| !pair.0.is_empty());
        for (place, pair) in self.pairs.iter().enumerate() {
            pair.1.iter().for_each(|one| members[*one].pair = Some(place));
        }
    }

    /// Why the study has no result, if it has none.
    pub(super) fn why_nothing_is_compared(&self) -> Option<&'static str> {
        let (asks_for_tests, profiles) = (self.factors.of_design().next().is_some(), self.profiles());
        match profiles[..] {
            [] if self.alignment.list.is_empty() => Some("no sample has formulae"),
            [] => Some("no sample has a formula that passes the blanks and filters"),
            [_] if asks_for_tests => Some("only one sample has formulae"),
            [first, ..] if asks_for_tests && profiles.iter().all(|other| *other == first) => {
                Some("all samples are identical")
            }
            _ => None,
        }
    }

    pub fn role(&self, sample: usize) -> &'static str {
        match (self.measured[sample].is_blank, self.members[sample].is_control) {
            (true, _) => "blank",
            (_, true) => "qc",
            _ => "sample",
        }
    }

    pub fn name(&self, sample: usize) -> &str {
        &self.members[sample].gathered.name
    }

    /// The formula and ion at a place in the list.
    pub fn species(&self, ion: usize) -> &Species {
        &self.species[self.alignment.list[ion].0]
    }

    /// What a sample could detect. One of two polarities tells of the one that is asked for.
    pub fn detection(&self, sample: usize, polarity: Polarity) -> Detection<'_> {
        let own = self.members[sample].polarities.iter().find(|own| own.polarity == polarity);
        Detection::new(own.unwrap_or(&self.measured[sample]), &self.species)
    }

    /// The tallest ion of a row.
    pub fn main_ion(&self, row: usize) -> &Species {
        self.species(self.rows.ions(row)[0])
    }

    /// The names of a row's ions, the tallest first.
    pub fn ion_names(&self, row: usize) -> String {
        self.rows.ions(row).iter().map(|ion| self.species(*ion).ion.name()).collect::<Vec<_>>().join("; ")
    }

    /// Why a listed ion is left out, if it is.
    pub fn exclusion(&self, ion: usize) -> Option<Exclusion> {
        self.verdicts[self.rows.row_of(ion)].1
    }

    /// The listed ions that are kept.
    pub fn kept_ions(&self) -> impl Iterator<Item = usize> {
        (0..self.alignment.list.len()).filter(|ion| self.exclusion(*ion).is_none())
    }

    /// How many distinct formulae some listed ions have.
    pub fn distinct_formulae(&self, ions: impl Iterator<Item = usize>) -> usize {
        ions.map(|ion| self.species(ion).formula).collect::<HashSet<_>>().len()
    }

    /// A sample's cells, each with its peak.
    pub fn cells(&self, sample: usize) -> impl Iterator<Item = (&Cell, &Observed)> + Clone {
        self.alignment.cells[sample].iter().map(move |cell| (cell, &self.measured[sample].peaks[cell.peak as usize]))
    }

    /// Those of them whose formula is kept.
    pub fn kept_cells(&self, sample: usize) -> impl Iterator<Item = (&Cell, &Observed)> + Clone {
        self.cells(sample).filter(|(cell, _)| self.exclusion(cell.row as usize).is_none())
    }

    /// The normalised intensities of the compared samples.
    pub fn profiles(&self) -> Vec<&[f64]> {
        self.compared.iter().map(|one| &self.members[*one].normalised[..]).collect()
    }

    pub fn distances(&self, distance: Distance) -> Distances {
        Distances::of(&self.profiles(), distance)
    }

    /// Each group's samples as places among the compared ones.
    pub fn group_places(&self) -> Vec<Vec<usize>> {
        self.groups
            .iter()
            .map(|group| group.1.iter().filter_map(|one| self.compared.binary_search(one).ok()).collect())
            .collect()
    }
}

/// Samples without a value in some of the columns make a group without a name, as all do if there are no columns.
fn grouped(members: &[Member], samples: &[usize], metadata: &Metadata, by: &[usize]) -> Vec<(String, Vec<usize>)> {
    let (mut order, mut groups) = (samples.to_vec(), Vec::<(String, Vec<usize>)>::new());
    order.sort_by_key(|one| members[*one].row);
    for one in order {
        let name = label(metadata, members[one].row, by);
        match groups.iter_mut().find(|group| group.0 == name) {
            Some(group) => group.1.push(one),
            None => groups.push((name, vec![one])),
        }
    }
    groups
}
