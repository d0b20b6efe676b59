//! Indices of a whole sample. One whose formulae are missing has no value, only a reason.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::member::Pooled;
use crate::chem::Formula;
use crate::descriptors::{Form, Molecule};

/// Flerus et al. 2012: the formulae that rise with age, and those that fall.
const IDEG: [&str; 2] =
    ["C17H20O9 C19H22O10 C20H22O10 C20H24O11 C21H26O11", "C13H18O7 C14H20O7 C15H22O7 C15H22O8 C16H24O8"];
/// Medeiros et al. 2016, as listed in the R package ume: terrigenous, and marine.
const ITERR: [&str; 2] = [
    "C13H12O5 C13H12O6 C14H12O5 C14H12O6 C14H14O5 C14H14O6 C14H14O7 C15H14O4 C15H14O5 C15H14O6 C15H14O7 C15H16O5 \
     C15H16O6 C16H14O5 C16H14O6 C16H14O7 C16H16O4 C16H16O5 C16H16O6 C17H16O5 C17H16O6 C17H16O7 C17H16O8 C17H18O5 \
     C17H18O7 C18H16O7 C18H18O6 C18H18O7 C19H16O10 C19H18O7 C19H18O8 C20H18O9 C20H18O10 C20H20O7 C21H20O9 \
     C21H20O10 C22H22O9 C23H22O10 C24H24O10 C25H26O10",
    "C15H19NO6 C15H21NO6 C16H19NO9 C16H21NO8 C17H19NO8 C17H19NO9 C17H20N2O7 C17H21NO7 C17H21NO8 C17H21NO9 C17H22O8 \
     C17H22O9 C17H23NO7 C17H23NO8 C17H24O9 C18H20N2O8 C18H21NO8 C18H21NO9 C18H22O9 C18H22O10 C18H23NO7 C18H23NO8 \
     C18H23NO9 C18H24O8 C18H24O9 C18H24O10 C19H22O10 C19H24O9 C19H24O10 C19H24O11 C19H26O10 C20H24O9 C20H24O10 \
     C20H24O11 C20H26O9 C20H26O10 C20H26O11 C20H26O12 C21H28O12 C22H28O11",
];
/// ume's short form of ITerr.
const ITERR_SHORT: [&str; 2] =
    ["C15H16O6 C17H16O7 C17H16O8 C17H18O7 C18H18O7", "C17H21NO8 C19H22O10 C20H24O9 C20H24O10 C20H26O9"];

/// The indices of a sample.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Indices {
    /// Each index by name: `ideg`, `iterr`, `iterr_short`, `mlb`, `mlb_weighted`, `cram_percent`, `richness`,
    /// `shannon` and `gini_simpson`.
    #[serde(flatten)]
    pub values: BTreeMap<String, Option<f64>>,
    /// Why an index has no value.
    pub missing: BTreeMap<String, String>,
}

impl Indices {
    pub(super) fn of(pooled: &[Pooled]) -> Self {
        let heights: FxHashMap<Formula, f64> = pooled.iter().map(|one| (one.molecule.formula, one.intensity)).collect();
        let total: f64 = pooled.iter().map(|one| one.intensity).sum();
        let if_any = |value: f64| if total > 0.0 { Ok(value) } else { Err("no formulae were assigned".to_string()) };
        let labile = || pooled.iter().filter(|one| one.molecule.is_labile() == Some(true));
        let cram = pooled.iter().filter(|one| one.molecule.is_cram() == Some(true)).count();
        let fractions = || pooled.iter().map(|one| one.intensity / total).filter(|fraction| *fraction > 0.0);
        let mut indices = Self::default();
        for (name, value) in [
            ("ideg", contrast(&heights, IDEG)),
            ("iterr", contrast(&heights, ITERR)),
            ("iterr_short", contrast(&heights, ITERR_SHORT)),
            ("mlb", if_any(100.0 * labile().count() as f64 / pooled.len() as f64)),
            ("mlb_weighted", if_any(100.0 * labile().map(|one| one.intensity).sum::<f64>() / total + 0.0)),
            ("cram_percent", if_any(100.0 * cram as f64 / pooled.len() as f64)),
            ("richness", Ok(pooled.len() as f64)),
            ("shannon", if_any(fractions().map(|p| -p * p.ln()).sum::<f64>() + 0.0)),
            ("gini_simpson", if_any(1.0 - fractions().map(|p| p * p).sum::<f64>())),
        ] {
            indices.values.insert(name.into(), value.as_ref().ok().copied());
            indices.missing.extend(value.err().map(|reason| (name.into(), reason)));
        }
        indices
    }
}

/// The first list's share of the intensity of both, if every formula of both is present.
fn contrast(heights: &FxHashMap<Formula, f64>, lists: [&str; 2]) -> Result<f64, String> {
    let height = |name: &str| heights.get(&name.parse().ok()?).copied().filter(|height| *height > 0.0);
    let names = || lists.iter().flat_map(|list| list.split_whitespace());
    let missing: Vec<&str> = names().filter(|name| height(name).is_none()).collect();
    if !missing.is_empty() {
        let more = if missing.len() > 5 { ", ..." } else { "" };
        let first = missing[..missing.len().min(5)].join(", ");
        return Err(format!("{} of its {} formulae are missing: {first}{more}", missing.len(), names().count()));
    }
    let [first, second] = lists.map(|list| list.split_whitespace().filter_map(height).sum::<f64>());
    Ok(first / (first + second))
}

/// What changes when halogens count like hydrogen (Chen et al. 2023), in percent of the halogenated formulae.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct HalogenEffect {
    /// How many formulae hold a halogen.
    pub formulae: usize,
    /// Their percentage of all formulae.
    pub percent_of_all: f64,
    /// Those whose class by `ai` changes.
    pub aromaticity_changed_percent: f64,
    /// Those whose class by `ai_mod` changes.
    pub aromaticity_mod_changed_percent: f64,
    /// Those whose NOSC goes from below 0 to 0 or more, as the paper counts them.
    pub nosc_sign_changed_percent: f64,
}

impl HalogenEffect {
    pub(super) fn of(pooled: &[Pooled]) -> Option<Self> {
        let halogenated: Vec<&Molecule> =
            pooled.iter().map(|one| &one.molecule).filter(|molecule| molecule.x > 0).collect();
        fn changed<T: PartialEq>(molecules: &[&Molecule], of: impl Fn(&Molecule, Form) -> T) -> f64 {
            let changed =
                molecules.iter().filter(|molecule| of(molecule, Form::Adjusted) != of(molecule, Form::Traditional));
            100.0 * changed.count() as f64 / molecules.len() as f64
        }
        (!halogenated.is_empty()).then(|| Self {
            formulae: halogenated.len(),
            percent_of_all: 100.0 * halogenated.len() as f64 / pooled.len() as f64,
            aromaticity_changed_percent: changed(&halogenated, |m, form| m.ai(form).map(|index| index.aromaticity())),
            aromaticity_mod_changed_percent: changed(&halogenated, |m, form| {
                m.ai_mod(form).map(|index| index.aromaticity())
            }),
            nosc_sign_changed_percent: changed(&halogenated, |m, form| m.nosc(form).map(|nosc| nosc < 0.0)),
        })
    }
}
