//! Questions that need no spectrum: the formulae of a mass, the isobars of a nominal mass, what a formula says.

use std::collections::BTreeSet;
use std::ops::{Range, RangeInclusive};

use krevelen_core::chem::{Atom, Formula, Ion, Polarity};
use krevelen_core::descriptors::{Conventions, Descriptor};
use krevelen_core::mara::ReferenceTable;
use krevelen_core::recognise::{Preset, mara_space};
use krevelen_core::search::{self, Hit, Match, Search, SearchSpace};
use krevelen_io::{Column, Table};
use rayon::prelude::*;

use crate::error::{Error, Result};
use crate::results::tables::formulae::{DECIMALS, descriptor_columns, element_columns, formula_column};
use crate::settings::Settings;

const DEFAULT_PPM: f64 = 1.0;
/// Rows of one table, past which it would fill the memory.
const MAX_ROWS: usize = 3_000_000;
const HIGHEST_NOMINAL_MASS: u32 = 10_000;

/// `formula`, the counts of its elements, and its descriptors.
fn described(formulae: &[Option<Formula>], descriptors: &[&Descriptor], settings: &Settings) -> Result<Vec<Column>> {
    let present: BTreeSet<Atom> =
        formulae.iter().flatten().flat_map(|formula| formula.atoms().map(|(atom, _)| atom)).collect();
    let columns = [formula_column("formula", formulae)].into_iter().chain(element_columns(formulae, present));
    Ok(columns.chain(descriptor_columns(formulae, descriptors, &settings.conventions()?)).collect())
}

/// The descriptors of formulae. Moieties, which have negative counts, get their make-up from CH4O-1 and C4O-3.
///
/// ```
/// let table = krevelen::describe(&["C10H8".parse()?], &Default::default())?;
/// assert_eq!(table.column("ai").and_then(|ai| ai.number(0)), Some(0.7));
/// # Ok::<(), krevelen::Error>(())
/// ```
pub fn describe(formulae: &[Formula], settings: &Settings) -> Result<Table> {
    let mut settings = settings.clone();
    settings.check()?;
    if formulae.iter().any(Formula::is_moiety) {
        settings.columns.get_or_insert_default().push("moieties".into());
    }
    Ok(described(&formulae.iter().copied().map(Some).collect::<Vec<_>>(), &settings.descriptors()?, &settings)?
        .into_iter()
        .collect())
}

fn search_space(neutral: bool, settings: &Settings) -> Result<SearchSpace> {
    settings.check()?;
    let mut space =
        settings.over(settings.preset.unwrap_or(Preset::Any).space(settings.mode.unwrap_or(Polarity::Negative))?);
    if neutral {
        if settings.ions.is_some() {
            return Err(Error::Usage("a neutral mass has no ion; give --neutral or --ions, not both".into()));
        }
        space.ions = vec![Ion::neutral()];
    }
    Ok(space)
}

/// Every formula within `ppm` of each m/z, or of each neutral mass; the nearest first.
///
/// ```
/// let mut settings = krevelen::Settings::default();
/// settings.set("elements", "C1-40,H2-80,O0-20")?;
/// let table = krevelen::search(&[400.1006], true, &settings)?;
/// assert_eq!(table.column("formula").map(|formula| formula.text(0)), Some("C17H20O11"));
/// # Ok::<(), krevelen::Error>(())
/// ```
pub fn search(masses: &[f64], neutral: bool, settings: &Settings) -> Result<Table> {
    let matches = Matches::of(masses, neutral, settings)?;
    Ok(matches.rows(0..matches.count()))
}

/// The formulae that fit some masses, of which any rows can be made.
pub(crate) struct Matches {
    search: Search,
    hits: Vec<Hit>,
    neutral: bool,
    /// Those beyond C, H and O that any of the formulae has.
    atoms: BTreeSet<Atom>,
    descriptors: Vec<&'static Descriptor>,
    conventions: Conventions,
}

impl Matches {
    pub fn of(masses: &[f64], neutral: bool, settings: &Settings) -> Result<Self> {
        let (search, ppm) = (Search::new(&search_space(neutral, settings)?)?, settings.ppm.unwrap_or(DEFAULT_PPM));
        let of_few = |few: &[f64]| {
            let mut hits = Vec::new();
            few.iter().try_for_each(|mz| search.add_matches(*mz, ppm, &mut hits)).map(|()| hits)
        };
        let mut hits: Vec<Hit> = Vec::new();
        for block in masses.chunks(256) {
            let found: Vec<Vec<Hit>> = block.par_chunks(32).map(of_few).collect::<krevelen_core::Result<_>>()?;
            hits.extend(found.into_iter().flatten());
            if hits.len() > MAX_ROWS {
                return Err(Error::Usage(format!(
                    "the search is too wide: over {MAX_ROWS} formulae fit; narrow --ppm or --elements"
                )));
            }
        }
        let (descriptors, conventions) = (settings.descriptors()?, settings.conventions()?);
        Ok(Self { atoms: search.other_atoms(&hits), search, hits, neutral, descriptors, conventions })
    }

    pub fn count(&self) -> usize {
        self.hits.len()
    }

    pub fn rows(&self, rows: Range<usize>) -> Table {
        let hits = || self.hits[rows.clone()].iter();
        let formulae: Vec<Option<Formula>> = hits().map(|hit| Some(self.search.formula(&hit.found))).collect();
        let ion = |hit: &Hit| self.search.space().ions[usize::from(hit.found.ion)].name().to_string();
        let columns = [
            Column::numbers("mz", hits().map(|hit| Some(hit.measured))),
            Column::texts("ion", hits().map(|hit| (!self.neutral).then(|| ion(hit)))),
            Column::rounded("error_ppm", 4, hits().map(|hit| Some((hit.measured / hit.found.mz - 1.0) * 1e6))),
            formula_column("formula", &formulae),
            Column::rounded("mz_theoretical", DECIMALS, hits().map(|hit| Some(hit.found.mz))),
        ];
        columns
            .into_iter()
            .chain(element_columns(&formulae, self.atoms.iter().copied()))
            .chain(descriptor_columns(&formulae, &self.descriptors, &self.conventions))
            .collect()
    }
}

/// The walk by low-mass moieties to the C, H and O of each formula that fits, as in Table 2 of Perdue and Green.
/// Unless `elements` is set, only CHO formulae are walked to.
pub fn search_steps(masses: &[f64], neutral: bool, settings: &Settings) -> Result<Table> {
    let (space, ppm) = (search_space(neutral, settings)?, settings.ppm.unwrap_or(DEFAULT_PPM));
    let (search, mut rows) = (Search::new(&space)?, Vec::new());
    for &mz in masses {
        let others = |found: &Match| {
            (found.ion.clone(), found.formula.only(|atom| ![Atom::C, Atom::H, Atom::O].contains(&atom)))
        };
        let mut starts: Vec<(Ion, Formula)> = Vec::new();
        for start in search
            .matches(mz, ppm)?
            .iter()
            .map(others)
            .filter(|(_, atoms)| settings.elements.is_some() || atoms.is_empty())
        {
            if !starts.contains(&start) {
                starts.push(start);
            }
        }
        if starts.is_empty() {
            starts.push((space.ions[0].clone(), Formula::default()));
        }
        for (ion, atoms) in starts {
            let (mass, tolerance) =
                (ion.neutral_mass(mz), ion.neutral_mass(mz * (1.0 + ppm * 1e-6)) - ion.neutral_mass(mz));
            rows.extend(
                search::walk(mass, tolerance, &atoms, &space.valences).into_iter().map(|step| (mz, ion.clone(), step)),
            );
        }
    }
    let count =
        |atom: Atom| Column::integers(atom.to_string(), rows.iter().map(|row| Some(row.2.formula.count(atom).into())));
    Ok(Table::from_iter([
        Column::numbers("mz", rows.iter().map(|row| Some(row.0))),
        Column::texts("ion", rows.iter().map(|row| (!neutral).then(|| row.1.to_string()))),
        Column::texts("step", rows.iter().map(|row| Some(row.2.action.clone()))),
        Column::texts("formula", rows.iter().map(|row| Some(row.2.formula.to_string()))),
        Column::integers("nominal_mass", rows.iter().map(|row| Some(row.2.formula.nominal_mass().into()))),
        count(Atom::C),
        count(Atom::H),
        count(Atom::O),
        Column::texts("mass", rows.iter().map(|row| Some(format!("{:.4}", row.2.formula.mass())))),
        Column::texts(
            "moieties_to_go",
            rows.iter().map(|row| Some(format!("{:.2}", (row.2.moieties_to_go * 100.0).round() / 100.0 + 0.0))),
        ),
    ]))
}

/// Every valid formula of each nominal mass, of C, H and O unless `elements` is set. With `invalid`, also those that
/// break the rules of bonding or the limits of Perdue and Green, and a column `valid` to tell them apart.
///
/// ```
/// assert_eq!(krevelen::isobars(400..=400, false, &Default::default())?.rows(), 53);
/// # Ok::<(), krevelen::Error>(())
/// ```
pub fn isobars(nominal_masses: RangeInclusive<u32>, invalid: bool, settings: &Settings) -> Result<Table> {
    settings.check()?;
    if nominal_masses.is_empty() || *nominal_masses.start() == 0 || *nominal_masses.end() > HIGHEST_NOMINAL_MASS {
        return Err(Error::Usage(format!("nominal masses run from 1 to {HIGHEST_NOMINAL_MASS}, the lower first")));
    }
    let space = settings.over(SearchSpace::new("C1-2000,H0-2000,O0-2000".parse()?, Vec::new()));
    let mut rows = Vec::new();
    for nominal_mass in nominal_masses {
        rows.extend(search::isobars(nominal_mass, &space)?.into_iter().filter(|isobar| invalid || isobar.valid));
        if rows.len() > MAX_ROWS {
            return Err(Error::Usage(format!(
                "there are over {MAX_ROWS} such formulae; narrow the masses or --elements"
            )));
        }
    }
    let mut columns = described(
        &rows.iter().map(|isobar| Some(isobar.formula)).collect::<Vec<_>>(),
        &settings.descriptors()?,
        settings,
    )?;
    if invalid {
        columns.insert(
            1,
            Column::texts("valid", rows.iter().map(|isobar| Some(if isobar.valid { "true" } else { "false" }))),
        );
    }
    Ok(columns.into_iter().collect())
}

/// The reference table of mass-remainder analysis: the remainder of each ion, class and DBE.
pub fn mara_table(settings: &Settings) -> Result<Table> {
    settings.check()?;
    let space = settings.over(mara_space(settings.mode.unwrap_or(Polarity::Positive), settings.preset)?);
    let table = ReferenceTable::new(&space)?;
    let rows = || table.rows().iter();
    Ok(Table::from_iter([
        Column::rounded("mz_remainder", DECIMALS, rows().map(|row| Some(row.remainder))),
        Column::texts("class", rows().map(|row| Some(row.heteroatoms.class()))),
        Column::integers("dbe", rows().map(|row| Some(row.dbe.into()))),
        Column::texts("ion", rows().map(|row| Some(space.ions[row.ion].to_string()))),
    ]))
}

/// A nominal mass as it is typed, or a range of them.
#[cfg(feature = "cli")]
pub(crate) fn nominal_masses(text: &str) -> Result<RangeInclusive<u32>> {
    let (first, last) = text.split_once("..").or(text.split_once('-')).unwrap_or((text, text));
    let ends = first.trim().parse().ok().zip(last.trim().parse().ok());
    ends.map(|(first, last)| first..=last)
        .ok_or_else(|| Error::Usage(format!("{text:?} is not a whole nominal mass, or a range such as 400-414")))
}
