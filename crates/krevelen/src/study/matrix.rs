//! The study as numbers: formulae by samples, filtered, normalised and compared.

use std::collections::HashSet;

use krevelen_core::chem::Formula;
use krevelen_core::study::{
    self, Alignment, Cell, Detection, Distance, Distances, Exclusion, Measured, Observed, Species,
};

use super::factors::{Factors, label};
use super::gather::Member;
use super::given::alignment::align;
use super::metadata::Metadata;
use super::options::Resolved;
use super::over_time::{self, Moment};
use super::rows::RowMap;
use crate::settings::values::Method;

pub(crate) struct Matrix {
    pub metadata: Metadata,
    pub factors: Factors,
    pub options: Resolved,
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
    /// The rows that are kept.
    pub kept: Vec<usize>,
    /// The samples that are compared: no blanks, and none without formulae.
    pub compared: Vec<usize>,
    /// Each group's name and samples, in the metadata's order, but for a named reference, which comes first.
    pub groups: Vec<(String, Vec<usize>)>,
    /// Each pair's name and samples.
    pub pairs: Vec<(String, Vec<usize>)>,
    /// The error rate; `None` under mass-remainder analysis, and for given formulae.
    pub fdr: Option<f64>,
}

impl Matrix {
    pub fn new(
        mut members: Vec<Member>,
        mut measured: Vec<Measured>,
        species: Vec<Species>,
        (metadata, factors): (Metadata, Factors),
        options: Resolved,
    ) -> Self {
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
        let mut groups = grouped(&members, &compared, &metadata, &factors.group);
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
        let verdicts: Vec<_> = (0..rows.len())
            .map(|row| options.filters.judge(|one| rows.sum(row, &members[one].raw), &sets, &blanks))
            .collect();
        let kept: Vec<usize> = (0..verdicts.len()).filter(|row| verdicts[*row].1.is_none()).collect();
        for one in &compared {
            let member = &mut members[*one];
            member.normalised = kept.iter().map(|row| rows.sum(*row, &member.raw)).collect();
            options.normalise.apply(&mut member.normalised);
        }
        compared.retain(|one| members[*one].normalised.iter().any(|height| *height > 0.0));
        groups.iter_mut().for_each(|group| group.1.retain(|one| compared.binary_search(one).is_ok()));
        groups.retain(|(name, samples)| !name.is_empty() && !samples.is_empty());
        groups.sort_by_key(|group| Some(&group.0) != options.reference.as_ref());
        let mut pairs = grouped(&members, &compared, &metadata, &factors.pair);
        pairs.retain(|pair| !pair.0.is_empty());
        for (place, pair) in pairs.iter().enumerate() {
            pair.1.iter().for_each(|one| members[*one].pair = Some(place));
        }
        Self {
            metadata,
            factors,
            options,
            members,
            measured,
            species,
            alignment,
            moments,
            rows,
            verdicts,
            kept,
            compared,
            groups,
            pairs,
            fdr,
        }
    }

    pub fn name(&self, sample: usize) -> &str {
        &self.members[sample].gathered.name
    }

    /// The formula and ion at a place in the list.
    pub fn species(&self, ion: usize) -> &Species {
        &self.species[self.alignment.list[ion].0]
    }

    /// What a sample could detect.
    pub fn detection(&self, sample: usize) -> Detection<'_> {
        Detection::new(&self.measured[sample], &self.species)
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
