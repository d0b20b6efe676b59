//! The ions of a simulated sample: a cloud of formulae for each class, pollutants, lone compounds, and their adducts.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::menu::{Bulk, Menu};
use super::recipe::Recipe;
use super::species::{Species, THRESHOLD, bell, known_formula, normal};
use super::{derived, lipids, metabolites};
use crate::chem::{Atom, Formula, Ion, Polarity, Valences};
use crate::descriptors::{Conventions, Form, Molecule};
use crate::stats::quantile;

/// The standard deviation of ln height about a cloud's smooth shape.
const SCATTER: f64 = 0.45;
/// The tallest ion stands at most this far above the threshold, as an instrument's dynamic range allows.
const DYNAMIC_RANGE: f64 = 600.0;
/// An extract has one metabolite for so many of the recipe's compounds, and so a few hundred by default.
const COMPOUNDS_PER_METABOLITE: usize = 8;
/// A phosphate ester has at least so many oxygens.
const PHOSPHATE_OXYGENS: i16 = 4;
/// A haze's N/C, H/C and ln mass: the centre, its standard deviation between draws, and the width of the bell.
const HAZE_SHAPE: [(f64, f64, f64); 3] = [(0.5, 0.04, 0.13), (1.35, 0.07, 0.18), (5.75, 0.05, 0.24)];

/// The formula with these heteroatoms, carbons, oxygens and DBE.
fn build(heteroatoms: &Formula, c: i16, dbe: i16, o: i16) -> Option<Formula> {
    let h = Valences::default().twice_dbe(heteroatoms) as i16 + 2 * (c - dbe);
    Formula::cho(c, h, o).plus(heteroatoms, 1).filter(|_| h >= 4)
}

/// Every ion of a sample. Each step draws after those before it, so a later one leaves their heights as they are.
pub(super) fn draw(recipe: &Recipe, menu: &Menu, random: &mut ChaCha8Rng) -> Vec<Species> {
    let main = menu.main_ion();
    let as_main = |(formula, height): (Formula, f64)| Species { formula, ion: main.clone(), height };
    let mut species = match menu.bulk {
        Bulk::OrganicMatter | Bulk::Oil | Bulk::Haze => clouds(recipe, menu, random),
        Bulk::Metabolites => {
            metabolites::draw(recipe.compounds / COMPOUNDS_PER_METABOLITE, random).into_iter().map(as_main).collect()
        }
        Bulk::Lipids => lipids::draw(random).into_iter().map(as_main).collect(),
        Bulk::None => Vec::new(),
    };
    let unchanged = species.len();
    for (change, ratio) in menu.substitutions {
        species.extend(derived::substituted(&species[..unchanged], &known_formula(change), *ratio, random));
    }
    let precursors: Vec<Species> = species[..unchanged].iter().filter(|one| one.ion == main).cloned().collect();
    for (change, ratio) in &recipe.products {
        species.extend(derived::substituted(&precursors, change, *ratio, random));
    }
    for series in menu.series.iter().copied().flatten() {
        for member in series.draw(random).into_iter().map(as_main) {
            species.retain(|one| one.formula != member.formula || one.ion != member.ion);
            species.push(member);
        }
    }
    species.extend((0..recipe.lone_compounds).filter_map(|_| lone(menu.bulk == Bulk::Oil, &main, random)));
    add_adducts(&mut species, recipe, menu, random);
    bleach(&mut species, recipe.bleaching);
    species
}

/// The sample's own adducts and then the recipe's, each of which replaces any earlier ions of its kind.
fn add_adducts(species: &mut Vec<Species>, recipe: &Recipe, menu: &Menu, random: &mut ChaCha8Rng) {
    let main = menu.main_ion();
    let parents: Vec<Species> = species.iter().filter(|one| one.ion == main).cloned().collect();
    let own = menu.adducts.iter().map(|(name, ratio)| (Ion::known(name).remove(0), *ratio));
    for (ion, ratio) in own.chain(recipe.adducts.iter().cloned()) {
        species.retain(|one| one.ion != ion);
        species.extend(derived::adducts(&parents, &ion, ratio, random));
    }
}

/// A cloud of formulae for each class, as each of the menu's ions.
fn clouds(recipe: &Recipe, menu: &Menu, random: &mut ChaCha8Rng) -> Vec<Species> {
    let (oil, classes) = (menu.bulk == Bulk::Oil, menu.classes);
    let ions: Vec<(Ion, f64)> =
        menu.ions.iter().map(|(name, abundance)| (Ion::known(name).remove(0), *abundance)).collect();
    let centre = [0; 3].map(|_| normal(random));
    // A richer oil has more classes, and heavier members in each.
    let richness = (recipe.compounds as f64 / 5000.0).max(1.0);
    let extras: Vec<Formula> = ["O", "S", "O2", "N", "OS", "O3"]
        .iter()
        .take(richness.log2().ceil() as usize * usize::from(oil))
        .flat_map(|text| text.parse())
        .collect();
    let mut clouds: Vec<(Formula, f64)> =
        classes.iter().map(|(name, abundance)| (name.parse().unwrap_or_default(), *abundance)).collect();
    for (extra, (atoms, abundance)) in
        extras.iter().flat_map(|extra| clouds.clone().into_iter().map(move |class| (extra, class))).collect::<Vec<_>>()
    {
        let atoms = atoms.plus(extra, 1).unwrap_or(atoms);
        if clouds.iter().all(|(known, _)| *known != atoms) && atoms.count(Atom::S) <= 3 {
            clouds.push((atoms, 0.1 * abundance));
        }
    }
    let mut species = Vec::new();
    for (heteroatoms, abundance) in clouds {
        let (abundance, centre) =
            (abundance * (0.4 * normal(random)).exp(), centre.map(|shared| shared + 0.4 * normal(random)));
        let cloud = match menu.bulk {
            Bulk::Oil => oil_cloud(&heteroatoms, centre, &ions[0].0, richness),
            Bulk::Haze => haze_cloud(&heteroatoms, centre),
            _ => nom_cloud(&heteroatoms, centre),
        };
        for (formula, shape) in cloud {
            for (ion, share) in ions.iter().filter(|(_, share)| shape * abundance * share > 1e-6) {
                species.push(Species {
                    formula,
                    ion: ion.clone(),
                    height: abundance * shape * share * (SCATTER * normal(random)).exp(),
                });
            }
        }
    }
    scale(&mut species, recipe.compounds);
    species
}

/// A bell in mass, O/C and H/C, tilted so that oxygen-rich formulae are poorer in hydrogen.
fn nom_cloud(heteroatoms: &Formula, centre: [f64; 3]) -> Vec<(Formula, f64)> {
    let mut cloud = Vec::new();
    let least_oxygens = if heteroatoms.count(Atom::P) > 0 { PHOSPHATE_OXYGENS } else { 1 };
    for (c, dbe) in (6..55i16).flat_map(|c| (0..c * 4 / 5).map(move |dbe| (c, dbe))) {
        for o in least_oxygens..=c.min(30) {
            let (o_c, h_c) = (f64::from(o) / f64::from(c), 2.0 * f64::from(c + 1 - dbe) / f64::from(c));
            let ratios =
                bell(o_c, 0.48 + 0.04 * centre[0], 0.11) * bell(h_c, 1.2 + 0.07 * centre[1] - 0.5 * (o_c - 0.48), 0.19);
            if let Some(formula) = (ratios > 1e-5).then(|| build(heteroatoms, c, dbe, o)).flatten() {
                cloud.push((formula, ratios * bell(formula.mass().ln(), 6.0 + 0.05 * centre[2], 0.19)));
            }
        }
    }
    cloud
}

/// A bell in N/C, H/C and mass, as of the polymers of HCN and CH2 that form in a nitrogen atmosphere.
fn haze_cloud(heteroatoms: &Formula, centre: [f64; 3]) -> Vec<(Formula, f64)> {
    let member = |c: i16, n: i16, dbe: i16| {
        let formula = build(&heteroatoms.with(Atom::N, n.into())?, c, dbe, 0)?;
        let per_carbon = |atom: Atom| f64::from(formula.count(atom)) / f64::from(c);
        let values = [per_carbon(Atom::N), per_carbon(Atom::H), formula.mass().ln()];
        let along = |axis: usize| {
            let (usual, spread, width) = HAZE_SHAPE[axis];
            bell(values[axis], usual + spread * centre[axis], width)
        };
        Some((formula, along(0) * along(1) * along(2)))
    };
    let skeletons = (4..45i16).flat_map(|c| (1..=c.min(24)).map(move |n| (c, n)));
    skeletons.flat_map(|(c, n)| (0..=c).filter_map(move |dbe| member(c, n, dbe))).collect()
}

/// Log-normal in carbon number and in DBE, within the 90% rule.
fn oil_cloud(heteroatoms: &Formula, centre: [f64; 3], ion: &Ion, richness: f64) -> Vec<(Formula, f64)> {
    let [n, s] = [Atom::N, Atom::S].map(|atom| f64::from(heteroatoms.count(atom)));
    // Negative mode shows only the pyrrolic nitrogen of carbazoles and their kin.
    let least_dbe = if ion.polarity() == Polarity::Negative && n > 0.0 { 9 } else { 1 };
    let typical_dbe = (5.0 + 3.5 * n + 2.0 * s).max(f64::from(least_dbe) + 3.0).ln() + 0.08 * centre[0];
    let width = 0.26 * richness.powf(0.25);
    let members = (10..=115i16).flat_map(|c| (least_dbe..=(c * 4 / 5).min(45)).map(move |dbe| (c, dbe)));
    let member = |(c, dbe): (i16, i16)| {
        let shape = bell(f64::from(dbe).ln(), typical_dbe, width + 0.05) / f64::from(dbe)
            * bell(f64::from(c).ln(), 3.45 + 0.06 * centre[1], width);
        Some((build(heteroatoms, c, dbe, 0)?, 8.0 * shape))
    };
    members.filter_map(member).collect()
}

/// Scales the heights so that about `compounds` of them reach the threshold.
fn scale(species: &mut Vec<Species>, compounds: usize) {
    let mut heights: Vec<f64> = species.iter().map(|one| one.height).collect();
    let weakest = quantile(&mut heights, (1.0 - compounds as f64 / species.len() as f64).max(0.0)).unwrap_or(1.0);
    let range = heights.iter().fold(0.0, |tallest, height| height.max(tallest)) / weakest;
    let power = (DYNAMIC_RANGE.ln() / range.ln().max(1e-9)).clamp(0.5, 1.5);
    species.iter_mut().for_each(|one| one.height = THRESHOLD * (one.height / weakest).powf(power));
    species.retain(|one| one.height > 0.02 * THRESHOLD && compounds > 0);
}

/// A pollutant or metabolite: rich in hydrogen, with any heteroatoms.
fn lone(oil: bool, ion: &Ion, random: &mut ChaCha8Rng) -> Option<Species> {
    let mut count = |choices: &[i32]| choices[random.random_range(0..choices.len())];
    let (n, s, p) = (count(&[0, 0, 0, 1, 2]), count(&[0, 0, 0, 1, 2]), if oil { 0 } else { count(&[0, 0, 0, 0, 1]) });
    let heteroatoms = Formula::from_counts([(Atom::N, n), (Atom::S, s), (Atom::P, p)])?;
    let c = random.random_range(9..32);
    let formula =
        build(&heteroatoms, c, random.random_range(0..7), random.random_range(1..=if oil { 4 } else { c / 2 }))?;
    Some(Species { formula, ion: ion.clone(), height: THRESHOLD * (1.5 + 0.8 * normal(random)).exp() })
}

fn bleach(species: &mut [Species], bleaching: f64) {
    let conventions = Conventions::default();
    for one in species.iter_mut().filter(|_| bleaching > 0.0) {
        let index = Molecule::new(one.formula, &conventions).ai_mod(Form::Adjusted).map_or(0.0, |index| index.value());
        one.height *= (-4.0 * bleaching * (index - 0.25)).exp();
    }
}
