//! Heteroatom classes, and DBE and carbon number within each (Nagy et al. 2019, figure 5).

use std::collections::BTreeMap;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::LogNormalFit;
use super::member::Member;
use super::planar_limit::PlanarLimit;
use crate::chem::{Atom, Formula};
use crate::descriptors::Conventions;

/// One heteroatom class, of one ion or of all.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Distribution {
    /// The class.
    pub class: String,
    /// The ion; `None` for all ions together.
    pub ion: Option<String>,
    /// How many peaks were assigned to it.
    pub peaks: usize,
    /// Its percentage of the sample's summed intensity.
    pub percent: f64,
    /// Percent of its own summed intensity at each DBE.
    pub by_dbe: Vec<(f64, f64)>,
    /// The same at each carbon number.
    pub by_carbon: Vec<(f64, f64)>,
    /// The log-normal fit of `by_dbe`, or why there is none.
    pub fit: Result<LogNormalFit, String>,
    /// The mean of `by_dbe`.
    pub mean_dbe: f64,
    /// The mean of `by_carbon`.
    pub mean_carbon_number: f64,
    /// The line along its upper edge, if that rises.
    pub planar_limit: Option<PlanarLimit>,
}

#[derive(Default)]
struct Sums {
    peaks: usize,
    intensity: f64,
    by_twice_dbe: FxHashMap<i32, f64>,
    by_carbon: FxHashMap<i32, f64>,
    /// Each ion's carbon number and DBE.
    points: Vec<(f64, f64)>,
}

/// The distributions of every class, pooled and then by ion, the largest first.
pub(super) fn distributions(members: &[Member], conventions: &Conventions) -> Vec<Distribution> {
    // Labels make several sets of heteroatoms one class.
    let (mut names, mut classes): (Vec<String>, FxHashMap<Formula, usize>) = Default::default();
    let (mut ions, mut groups) = (Vec::<&str>::new(), FxHashMap::<(Option<usize>, usize), Sums>::default());
    for member in members.iter().filter(|member| member.intensity_summed > 0.0) {
        let atoms = member.formula.only(Atom::is_heteroatom);
        let class = *classes.entry(atoms).or_insert_with(|| place_in(&mut names, atoms.class()));
        let (twice_dbe, carbons) =
            (conventions.valences.twice_dbe(&member.formula), member.formula.element_count(Atom::C));
        for ion in [None, Some(place_in(&mut ions, member.ion))] {
            let (sums, height) = (groups.entry((ion, class)).or_default(), member.intensity_summed);
            sums.peaks += 1;
            sums.points.push((carbons.into(), 0.5 * f64::from(twice_dbe)));
            sums.intensity += height;
            *sums.by_twice_dbe.entry(twice_dbe).or_default() += height;
            *sums.by_carbon.entry(carbons).or_default() += height;
        }
    }
    let total: f64 = members.iter().map(|member| member.intensity_summed).sum();
    let finish = |((ion, class), sums): ((Option<usize>, usize), Sums)| {
        let percents = |bins: &FxHashMap<i32, f64>, unit: f64| {
            bins.iter()
                .collect::<BTreeMap<_, _>>()
                .into_iter()
                .map(|(at, height)| (f64::from(*at) * unit, 100.0 * height / sums.intensity))
                .collect()
        };
        let by_dbe: Vec<(f64, f64)> = percents(&sums.by_twice_dbe, 0.5);
        let by_carbon: Vec<(f64, f64)> = percents(&sums.by_carbon, 1.0);
        let mean = |percents: &[(f64, f64)]| percents.iter().map(|(value, percent)| value * percent / 100.0).sum();
        Distribution {
            mean_dbe: mean(&by_dbe),
            mean_carbon_number: mean(&by_carbon),
            planar_limit: PlanarLimit::of(sums.points.iter().copied()),
            class: names[class].clone(),
            ion: ion.map(|ion| ions[ion].into()),
            peaks: sums.peaks,
            percent: 100.0 * sums.intensity / total,
            fit: LogNormalFit::of(&by_dbe).map_err(|reason| reason.to_string()),
            by_dbe,
            by_carbon,
        }
    };
    let mut all: Vec<Distribution> = groups.into_par_iter().map(finish).collect();
    all.sort_by(|a, b| a.ion.cmp(&b.ion).then(b.percent.total_cmp(&a.percent)).then(a.class.cmp(&b.class)));
    all
}

/// The place of an item in a list, to which it is added if it is new.
fn place_in<T: PartialEq>(list: &mut Vec<T>, item: T) -> usize {
    list.iter().position(|known| *known == item).unwrap_or_else(|| {
        list.push(item);
        list.len() - 1
    })
}
