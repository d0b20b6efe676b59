//! The tables of a study.

use std::collections::HashSet;

use krevelen_core::chem::Formula;
use krevelen_core::composition::{self, Composition, Share};
use krevelen_core::study::{Cell, Distances, Network, TRANSFORMATIONS, Unit, standard_deviation};
use krevelen_io::{Column, Table};
use rayon::prelude::*;

use super::matrix::Matrix;
use super::measures::measure_columns;
use super::member::{Member, side};
use super::ordinations::Ordinations;
use super::quality::Quality;
use crate::error::Result;
use crate::results::summary::Summary;
use crate::results::tables::formulae::{DECIMALS, descriptor_columns, element_columns, formula_column};
use crate::settings::Settings;

/// Our columns, then the user's. One of theirs whose name is taken gets `suffix` added.
pub(super) fn joined(ours: Vec<Column>, mut theirs: Vec<Column>, suffix: &str, at: usize) -> Table {
    let mut taken: HashSet<String> = ours.iter().map(|column| column.name.clone()).collect();
    for column in &mut theirs {
        while !taken.insert(column.name.clone()) {
            column.name += suffix;
        }
    }
    let mut table = Table::from_iter(ours);
    let at = at.min(table.columns.len());
    table.columns.splice(at..at, theirs);
    table
}

impl Matrix {
    /// A listed ion as part of a composition.
    pub fn part(&self, ion: usize, intensity: f64) -> composition::Member<'_> {
        let species = self.species(ion);
        composition::Member {
            formula: species.formula,
            ion: species.ion.name(),
            mz: species.mz,
            intensity,
            intensity_summed: intensity,
        }
    }

    /// What each compared sample is made of, by its kept formulae.
    pub fn compositions(&self, settings: &Settings) -> Result<Vec<Composition>> {
        let (conventions, extra) = (settings.conventions()?, settings.extra_descriptors()?);
        let composition = |one: usize| {
            if self.compared.binary_search(&one).is_err() {
                return Composition::default();
            }
            let members = self.kept_cells(one).map(|(cell, peak)| {
                let ion = cell.row as usize;
                self.part(ion, peak.intensity * self.members[one].scales[side(self.species(ion).ion.polarity())])
            });
            Composition::without_distributions(&members.collect::<Vec<_>>(), &conventions, &extra)
        };
        Ok((0..self.members.len()).into_par_iter().map(composition).collect())
    }

    /// The metadata's columns for some samples. A `sample` column that only repeats their names is left out.
    pub fn metadata_columns(&self, samples: &[usize]) -> Vec<Column> {
        let cell = |one: usize, column: usize| self.metadata.cell(self.members[one].row, column);
        let repeats = |column: &usize| {
            self.metadata.sample == Some(*column)
                && samples.iter().all(|one| [self.name(*one), ""].contains(&cell(*one, *column)))
        };
        let column = |column: usize| {
            Column::texts(&self.metadata.names[column], samples.iter().map(|one| Some(cell(*one, column).to_string())))
        };
        (0..self.metadata.names.len()).filter(|column| !repeats(column)).map(column).collect()
    }

    /// `samples.csv`
    pub fn sample_table(
        &self,
        qualities: &[Quality],
        compositions: &[Composition],
        ordinations: &Ordinations,
    ) -> Table {
        let all: Vec<usize> = (0..self.members.len()).collect();
        let summaries = || self.members.iter().map(|member| &member.gathered.summary);
        // Given formulae come from no run of ours, and a merged sample from several.
        let runs = || {
            let is_one_run = |member: &Member| !self.options.keep_formulae && member.injections.len() == 1;
            self.members.iter().map(move |member| is_one_run(member).then_some(&member.gathered.summary))
        };
        let of_run = |name: &str, of: fn(&Summary) -> Option<f64>| Column::rounded(name, 4, runs().map(|run| of(run?)));
        let of_sample = |of: &dyn Fn(usize) -> Option<f64>| {
            all.iter().map(|one| of(*one).filter(|_| !self.measured[*one].is_blank)).collect::<Vec<_>>()
        };
        let wrong = |one: usize| {
            let errors: Vec<f64> =
                self.kept_cells(one).filter_map(|(cell, _)| Some(1.0 - f64::from(cell.probability?))).collect();
            (!errors.is_empty()).then(|| errors.iter().sum::<f64>() / errors.len() as f64)
        };
        let distinct_formulae =
            |one: usize| self.distinct_formulae(self.kept_cells(one).map(|cell| cell.0.row as usize));
        let mut columns = vec![
            Column::texts("sample", all.iter().map(|one| Some(self.name(*one).to_string()))),
            Column::texts("role", all.iter().map(|one| Some(self.role(*one)))),
            Column::texts("flags", qualities.iter().map(|quality| Some(quality.flags.join(", ")))),
            Column::texts("mode", summaries().map(|summary| summary.settings.mode.map(|mode| mode.name()))),
            Column::texts("preset", summaries().map(|summary| summary.settings.preset.map(|preset| preset.name()))),
            Column::texts(
                "calibration",
                summaries().map(|summary| (!self.options.keep_formulae).then(|| summary.calibration.verdict.name())),
            ),
            Column::integers("peaks", runs().map(|run| Some(run?.counts.peaks as f64))),
            Column::integers(
                "assigned",
                self.members.iter().map(|member| {
                    (member.injections.len() == 1).then_some(member.gathered.summary.counts.assigned as f64)
                }),
            ),
            of_run("intensity_explained_percent", |summary| Some(summary.intensity_explained_percent)),
            of_run("median_error_ppm", |summary| summary.median_error_ppm),
            Column::integers("formulae", of_sample(&|one| Some(self.kept_cells(one).count() as f64))),
            Column::integers(
                "filled",
                of_sample(&|one| Some(self.kept_cells(one).filter(|cell| cell.0.is_filled).count() as f64)),
            ),
            Column::rounded("error_rate", 6, of_sample(&wrong)),
            Column::rounded("replicate_distance", 6, qualities.iter().map(|quality| quality.replicate_distance)),
            Column::integers("distinct_formulae", of_sample(&|one| Some(distinct_formulae(one) as f64))),
        ];
        let place = |axis: usize, one: &usize| {
            Some(ordinations.coordinates.get(axis)?.coordinates[self.compared.binary_search(one).ok()?])
        };
        columns.extend(measure_columns(compositions, self.options.weighting));
        columns.extend(
            (0..3).map(|axis| Column::rounded(format!("pcoa_{}", axis + 1), 6, all.iter().map(|one| place(axis, one)))),
        );
        columns.push(Column::texts("warnings", summaries().map(|summary| Some(summary.warnings.join(" / ")))));
        columns.extend(ordinations.sample_columns(self));
        let (limits, agreements) =
            (|| self.members.iter().map(Member::limit), || self.members.iter().map(|one| one.agreement.as_ref()));
        columns.extend([
            Column::significant("detection_limit", limits().map(|limit| Some(limit?.height))),
            Column::significant("detection_limit_relative", limits().map(|limit| Some(limit?.relative))),
            Column::integers("injections", self.members.iter().map(|member| Some(member.injections.len() as f64))),
            Column::rounded("replicates_shared_percent", 2, agreements().map(|own| Some(100.0 * own?.shared))),
            Column::rounded("replicates_cv", 2, agreements().map(|own| own?.cv)),
        ]);
        joined(columns, self.metadata_columns(&all), "_input", 1)
    }

    /// `classes.csv`. Samples of replicates get the standard deviation of their injections.
    pub fn class_table(&self, compositions: &[Composition], of_injections: &[Vec<Composition>]) -> Table {
        let mut rows = Vec::new();
        for (one, composition) in compositions.iter().enumerate() {
            rows.extend(
                composition
                    .shares
                    .iter()
                    .flat_map(|(by, shares)| shares.iter().map(move |(class, share)| (one, by, class, share))),
            );
        }
        let spread = |name: &str, of: fn(&Share) -> f64| {
            let of_row = |(one, by, class, _): &(usize, &String, &String, &Share)| {
                let share = |own: &Composition| Some(own.shares.get(*by)?.get(*class).map_or(0.0, of));
                let shares: Vec<f64> = of_injections[*one].iter().filter_map(share).collect();
                standard_deviation(&shares).filter(|_| self.members[*one].polarities.len() < 2)
            };
            self.members
                .iter()
                .any(|member| member.agreement.is_some())
                .then(|| Column::rounded(name, 5, rows.iter().map(of_row)))
        };
        let spreads = [
            spread("formulae_sd", |share| share.formulae as f64),
            spread("number_percent_sd", |share| share.number_percent),
            spread("intensity_percent_sd", |share| share.intensity_percent),
        ];
        let columns = [
            Column::texts("sample", rows.iter().map(|row| Some(self.name(row.0).to_string()))),
            Column::texts("by", rows.iter().map(|row| Some(row.1.clone()))),
            Column::texts("class", rows.iter().map(|row| Some(row.2.clone()))),
            Column::integers("formulae", rows.iter().map(|row| Some(row.3.formulae as f64))),
            Column::rounded("number_percent", 5, rows.iter().map(|row| Some(row.3.number_percent))),
            Column::rounded("intensity_percent", 5, rows.iter().map(|row| Some(row.3.intensity_percent))),
            Column::integers("ions", rows.iter().map(|row| Some(row.3.ions as f64))),
            Column::rounded("ions_percent", 5, rows.iter().map(|row| Some(row.3.ions_percent))),
        ];
        columns.into_iter().chain(spreads.into_iter().flatten()).collect()
    }

    pub fn formulae(&self, rows: &[usize]) -> Vec<Option<Formula>> {
        rows.iter().map(|row| Some(self.main_ion(*row).formula)).collect()
    }

    /// `formula`, `ion` and `mz` of some rows. A row of several ions has the m/z of the first.
    pub fn key_columns(&self, rows: &[usize]) -> Vec<Column> {
        vec![
            formula_column("formula", &self.formulae(rows)),
            Column::texts("ion", rows.iter().map(|row| Some(self.ion_names(*row)))),
            Column::rounded("mz", DECIMALS, rows.iter().map(|row| Some(self.main_ion(*row).mz))),
        ]
    }

    /// The columns of `formulae.csv` before those of the samples.
    pub fn formula_description(&self, settings: &Settings) -> Result<Vec<Column>> {
        let rows: Vec<usize> = (0..self.verdicts.len()).collect();
        let (mut filled, mut holders) = (vec![Vec::new(); rows.len()], vec![(0.0, 0.0); rows.len()]);
        let row_of = |cell: &Cell| self.rows.row_of(cell.row as usize);
        for one in &self.compared {
            let mut cells: Vec<_> = self.cells(*one).collect();
            cells.sort_by_key(|(cell, _)| row_of(cell));
            for ions in cells.chunk_by(|a, b| row_of(a.0) == row_of(b.0)) {
                let row = row_of(ions[0].0);
                let (count, sum) = &mut holders[row];
                *count += 1.0;
                *sum += ions.iter().map(|(_, peak)| peak.intensity).sum::<f64>();
                filled[row].extend(ions.iter().all(|(cell, _)| cell.is_filled).then(|| self.name(*one)));
            }
        }
        // A formula is at least as probable as its surest ion.
        let probability =
            |row: usize| self.rows.ions(row).iter().map(|ion| self.alignment.list[*ion].1).fold(0.0, f64::max);
        let formulae = self.formulae(&rows);
        let mut columns = self.key_columns(&rows);
        columns.extend([
            Column::rounded(
                "probability",
                6,
                rows.iter().map(|row| self.fdr.map(|_| probability(*row).min(0.999_999))),
            ),
            Column::texts("excluded", self.verdicts.iter().map(|verdict| verdict.1.map(|exclusion| exclusion.name()))),
            Column::rounded("blank_ratio", 3, self.verdicts.iter().map(|verdict| verdict.0)),
            Column::integers("samples", holders.iter().map(|holders| Some(holders.0))),
            Column::significant(
                "mean_intensity",
                holders.iter().map(|holders| Some(holders.1 / self.compared.len() as f64)),
            ),
            Column::texts("filled_in", filled.iter().map(|names| Some(names.join("; ")))),
        ]);
        columns.extend(element_columns(
            &formulae,
            formulae.iter().flatten().flat_map(|formula| formula.atoms().map(|atom| atom.0)),
        ));
        columns.extend(descriptor_columns(&formulae, &settings.descriptors()?, &settings.conventions()?));
        columns.extend((!self.controls.is_empty()).then(|| Column::rounded("cv_qc", 3, self.cvs.iter().copied())));
        Ok(columns)
    }

    /// `formulae.csv`: the whole list, with the intensities before they are normalised.
    pub fn formula_table(&self, settings: &Settings) -> Result<Table> {
        let samples = self.members.iter().map(|member| {
            Column::numbers(
                &member.gathered.name,
                (0..self.rows.len()).map(|row| Some(self.rows.sum(row, &member.raw))),
            )
        });
        Ok(joined(self.formula_description(settings)?, samples.collect(), "_sample", usize::MAX))
    }

    /// `normalised.csv`: the kept formulae in the compared samples.
    pub fn normalised_table(&self) -> Table {
        let column = |one: &usize| {
            Column::significant(self.name(*one), self.members[*one].normalised.iter().map(|height| Some(*height)))
        };
        joined(self.key_columns(&self.kept), self.compared.par_iter().map(column).collect(), "_sample", usize::MAX)
    }

    /// One part of `long.parquet`: a row for each ion in each of some samples. Ions that are added share their
    /// formula's normalised intensity in proportion to their own.
    pub fn long_table(&self, samples: &[usize]) -> Table {
        let cells: Vec<_> =
            samples.iter().flat_map(|one| self.cells(*one).map(move |(cell, peak)| (*one, cell, peak))).collect();
        let ions: Vec<usize> = cells.iter().map(|cell| cell.1.row as usize).collect();
        let normalised = |(cell, ion): (&(usize, _, _), &usize)| {
            let (member, row) = (&self.members[cell.0], self.rows.row_of(*ion));
            let of_row = member.normalised.get(self.kept.binary_search(&row).ok()?)?;
            Some(of_row * (self.weight(cell.0, *ion) / self.weight_of_row(cell.0, row).max(f64::MIN_POSITIVE)))
        };
        let species = || ions.iter().map(|ion| self.species(*ion));
        let keys = [
            formula_column("formula", &species().map(|one| Some(one.formula)).collect::<Vec<_>>()),
            Column::texts("ion", species().map(|one| Some(one.ion.to_string()))),
            Column::rounded("mz", DECIMALS, species().map(|one| Some(one.mz))),
        ];
        let sample = Column::texts("sample", cells.iter().map(|cell| Some(self.name(cell.0).to_string())));
        let measures = [
            Column::numbers("mz_measured", cells.iter().map(|cell| Some(cell.2.measured))),
            Column::numbers("intensity", cells.iter().map(|cell| Some(cell.2.intensity))),
            Column::numbers("normalised", cells.iter().zip(&ions).map(normalised)),
            Column::rounded(
                "probability",
                6,
                cells.iter().map(|cell| Some(f64::from(cell.1.probability?).min(0.999_999))),
            ),
            Column::integers("filled", cells.iter().map(|cell| Some(f64::from(cell.1.is_filled)))),
            Column::texts("excluded", ions.iter().map(|ion| self.exclusion(*ion).map(|exclusion| exclusion.name()))),
        ];
        [sample].into_iter().chain(keys).chain(measures).collect()
    }

    /// A square table of distances.
    pub fn distance_table(&self, distances: &Distances) -> Table {
        let places = 0..self.compared.len();
        let column = |a: usize| {
            Column::rounded(self.name(self.compared[a]), 6, places.clone().map(|b| Some(distances.between(a, b))))
        };
        let names = Column::texts("sample", self.compared.iter().map(|one| Some(self.name(*one).to_string())));
        joined(vec![names], places.clone().map(column).collect(), "_sample", 1)
    }

    /// `transformations.csv` and `edges.csv`
    pub fn network_tables(&self) -> [Table; 2] {
        let (usual, formulae) = (Unit::all(&TRANSFORMATIONS), self.formulae(&self.kept));
        let units = self.options.units.as_ref().unwrap_or(&usual);
        let network = Network::along(units, &formulae.into_iter().flatten().collect::<Vec<_>>(), &self.profiles());
        let difference = |unit: &Unit| {
            let listed = TRANSFORMATIONS.iter().find(|own| own.1.parse() == Ok(unit.change));
            listed.map_or_else(|| unit.change.to_string(), |own| own.1.into())
        };
        let differences: Vec<(&String, String)> = units.iter().map(|unit| (&unit.name, difference(unit))).collect();
        let counts = || {
            self.compared
                .iter()
                .zip(&network.counts)
                .flat_map(|(one, counts)| differences.iter().zip(counts).map(move |pair| (*one, pair)))
        };
        let edges = || network.edges.iter();
        [
            Table::from_iter([
                Column::texts("sample", counts().map(|(one, _)| Some(self.name(one).to_string()))),
                Column::texts("transformation", counts().map(|(_, (kind, _))| Some(kind.0.clone()))),
                Column::texts("difference", counts().map(|(_, (kind, _))| Some(kind.1.clone()))),
                Column::integers("pairs", counts().map(|(_, (_, count))| Some(*count as f64))),
            ]),
            Table::from_iter([
                Column::texts("source", edges().map(|edge| Some(edge.source.to_string()))),
                Column::texts("target", edges().map(|edge| Some(edge.target.to_string()))),
                Column::texts("interaction", edges().map(|edge| Some(units[edge.transformation].name.clone()))),
                Column::rounded(
                    "mass_difference",
                    6,
                    edges().map(|edge| Some(edge.target.mass() - edge.source.mass())),
                ),
                Column::integers("samples", edges().map(|edge| Some(edge.samples as f64))),
            ]),
        ]
    }
}
