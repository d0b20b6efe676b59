//! `Report.csv` in Formularity's layout, which pykrev and MetaboDirect read.

use std::collections::HashMap;

use krevelen_core::chem::{Atom, Formula};
use krevelen_core::descriptors::{Conventions, Descriptor, Molecule};
use krevelen_io::{Column, Table};

use super::matrix::Matrix;
use super::tables::joined;

/// The layout's elements, in the order of `El_comp`.
const ELEMENTS: [Atom; 6] = [Atom::C, Atom::H, Atom::O, Atom::N, Atom::S, Atom::P];
const CLASSES: [(&str, &str); 8] = [
    ("lipid", "Lipid"),
    ("unsaturated hydrocarbon", "UnsatHC"),
    ("condensed hydrocarbon", "ConHC"),
    ("protein", "Protein"),
    ("amino sugar", "AminoSugar"),
    ("carbohydrate", "Carb"),
    ("lignin", "Lignin"),
    ("tannin", "Tannin"),
];

/// The report, its metadata, and how many formulae it has no columns for. The layout has no place for the ion, so a
/// formula gets one row: its ions' intensities added, at the m/z of the tallest.
pub(super) fn tables(matrix: &Matrix) -> (Table, Table, usize) {
    let mut sums = vec![(0.0, 0.0); matrix.alignment.list.len()];
    for (cell, peak) in matrix.compared.iter().flat_map(|one| matrix.kept_cells(*one)) {
        let (weight, moment) = &mut sums[cell.row as usize];
        (*weight, *moment) =
            (*weight + peak.intensity, *moment + peak.intensity * (peak.mz - matrix.species(cell.row as usize).mz));
    }
    let mut ions: HashMap<Formula, Vec<usize>> = HashMap::new();
    matrix
        .kept_ions()
        .filter(|ion| sums[*ion].0 > 0.0)
        .for_each(|ion| ions.entry(matrix.species(ion).formula).or_default().push(ion));
    let (mut rows, left_out): (Vec<Vec<usize>>, Vec<Vec<usize>>) = ions
        .into_values()
        .partition(|rows| matrix.species(rows[0]).formula.atoms().all(|(atom, _)| ELEMENTS.contains(&atom)));
    rows.iter_mut().for_each(|ions| ions.sort_by(|a, b| sums[*b].0.total_cmp(&sums[*a].0)));
    rows.sort_by_key(|ions| ions[0]);

    let leading = || {
        rows.iter()
            .map(|ions| (matrix.species(ions[0]), matrix.species(ions[0]).mz + sums[ions[0]].1 / sums[ions[0]].0))
    };
    let count = |atom: Atom| {
        Column::integers(atom.to_string(), leading().map(|(species, _)| Some(species.formula.count(atom).into())))
    };
    let constant = |name: &str, value: f64| Column::integers(name, leading().map(|_| Some(value)));
    let letters = |formula: Formula| {
        ELEMENTS.iter().filter(|atom| formula.count(**atom) > 0).map(|atom| atom.symbol()).collect::<String>()
    };
    let (conventions, scheme) = (Conventions::default(), Descriptor::named("compound_class").ok());
    let class = |formula: Formula| {
        let ours = scheme?.text(&Molecule::new(formula, &conventions))?;
        CLASSES.iter().find(|names| names.0 == ours).map(|names| names.1)
    };
    let columns = vec![
        Column::rounded("Mass", 7, leading().map(|(_, mz)| Some(mz))),
        count(Atom::C),
        count(Atom::H),
        count(Atom::O),
        count(Atom::N),
        constant("C13", 0.0),
        count(Atom::S),
        count(Atom::P),
        constant("Na", 0.0),
        Column::texts("El_comp", leading().map(|(species, _)| Some(letters(species.formula)))),
        Column::texts("Class", leading().map(|(species, _)| class(species.formula).or(Some("Other")))),
        Column::rounded("NeutralMass", 7, leading().map(|(species, mz)| Some(species.ion.neutral_mass(mz)))),
        // A formula that was given without an m/z has an error of 0, since MetaboDirect drops rows that have none.
        Column::rounded("Error_ppm", 4, leading().map(|(species, mz)| Some((mz / species.mz - 1.0) * 1e6))),
        constant("Candidates", 1.0),
    ];
    let fixed = columns.len();
    let sample = |one: &usize| {
        Column::numbers(
            matrix.name(*one),
            rows.iter().map(|ions| Some(ions.iter().map(|row| matrix.members[*one].raw[*row]).sum())),
        )
    };
    let report = joined(columns, matrix.compared.iter().map(sample).collect(), "_sample", fixed);
    let names = Column::texts("SampleID", report.columns[fixed..].iter().map(|column| Some(column.name.clone())));
    (report, joined(vec![names], matrix.metadata_columns(&matrix.compared), "_input", 1), left_out.len())
}
