//! The precursors that a product could have had, and how many such pairs chance gives.

use rustc_hash::{FxHashMap, FxHashSet};

use super::transformations::Unit;
use crate::chem::Formula;

/// The steps of a disinfection or an oxidation: each one's name, and the atoms that it adds.
pub const REACTIONS: [(&str, &str); 10] = [
    ("Cl substitution", "H-1Cl"),
    ("Br substitution", "H-1Br"),
    ("I substitution", "H-1I"),
    ("HOCl addition", "HClO"),
    ("HOBr addition", "HBrO"),
    ("HOI addition", "HIO"),
    ("oxygenation", "O"),
    ("decarboxylation", "C-1O-2"),
    ("dehydrogenation", "H-2"),
    ("hydration", "H2O"),
];
const MOST_STEPS: usize = 3;
/// A further step is not taken if it would give more reactions than this.
const MOST_REACTIONS: usize = 3000;

/// One to three steps.
#[derive(Debug, Clone, PartialEq)]
pub struct Reaction {
    /// Their places among the units, in rising order.
    pub steps: Vec<usize>,
    /// The atoms that they add in all.
    pub change: Formula,
}

/// How many products have a precursor by one reaction.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Pairs {
    /// Those that do.
    pub found: usize,
    /// As many as have one by a decoy reaction; `None` if every decoy is a true reaction too.
    pub by_chance: Option<f64>,
}

impl Reaction {
    /// Each change that some units give, in the fewest steps that give it.
    pub fn all(units: &[Unit]) -> Vec<Self> {
        let mut seen = FxHashSet::from_iter([Formula::default()]);
        let (mut all, mut last) = (Vec::new(), vec![Self { steps: Vec::new(), change: Formula::default() }]);
        for count in 1..=MOST_STEPS {
            let further = |before: &Self| {
                let step = |at: usize| {
                    Some(Self {
                        steps: [&before.steps[..], &[at]].concat(),
                        change: before.change.plus(&units[at].change, 1)?,
                    })
                };
                (before.steps.last().copied().unwrap_or(0)..units.len()).filter_map(step).collect::<Vec<_>>()
            };
            last = last
                .iter()
                .flat_map(further)
                .filter(|next| seen.insert(next.change))
                .take(MOST_REACTIONS.max(units.len()) + 1)
                .collect();
            if count > 1 && all.len() + last.len() > MOST_REACTIONS {
                break;
            }
            all.extend(last.iter().cloned());
        }
        all
    }

    /// Such as "2 × Cl substitution + oxygenation".
    pub fn name(&self, units: &[Unit]) -> String {
        let times = |same: &[usize]| match same.len() {
            1 => units[same[0]].name.clone(),
            count => format!("{count} × {}", units[same[0]].name),
        };
        self.steps.chunk_by(|a, b| a == b).map(times).collect::<Vec<_>>().join(" + ")
    }

    /// A decoy is the reaction with one CH2 more or less, or else two. It is no chemistry, yet leads into the same
    /// homologous series, so it finds as many precursors as the density of the mixture alone gives.
    fn decoys(&self, real: &FxHashSet<Formula>) -> Vec<Formula> {
        let shifted = |times: i32| -> Vec<Formula> {
            let decoys =
                [times, -times].into_iter().filter_map(|times| self.change.plus(&Formula::cho(1, 2, 0), times));
            decoys.filter(|decoy| !decoy.is_empty() && !real.contains(decoy)).collect()
        };
        (1..=MOST_STEPS as i32 + 1).map(shifted).find(|decoys| decoys.len() == 2).unwrap_or_default()
    }

    /// For each reaction, the products with a precursor, and those with one that falls. `precursors` says which do.
    pub fn count(all: &[Self], products: &[Formula], precursors: &FxHashMap<Formula, bool>) -> Vec<[Pairs; 2]> {
        use rayon::prelude::*;
        let real: FxHashSet<Formula> = all.iter().map(|reaction| reaction.change).collect();
        let count = |change: &Formula| {
            let found = products.iter().filter_map(|product| precursors.get(&product.plus(change, -1)?));
            found.fold([0, 0], |[any, falling], falls| [any + 1, falling + usize::from(*falls)])
        };
        let pairs = |reaction: &Self| {
            let (found, decoys) =
                (count(&reaction.change), reaction.decoys(&real).iter().map(count).collect::<Vec<_>>());
            let mean = |side: usize| decoys.iter().map(|own| own[side] as f64).sum::<f64>() / decoys.len() as f64;
            [0, 1].map(|side| Pairs { found: found[side], by_chance: (!decoys.is_empty()).then(|| mean(side)) })
        };
        all.par_iter().map(pairs).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_change_takes_its_fewest_steps_and_a_full_series_is_all_chance() {
        let units = Unit::all(&REACTIONS);
        let all = Reaction::all(&units);
        let place = |change: &str| all.iter().position(|own| own.change == change.parse().unwrap()).unwrap();
        // HOCl is also a substitution and a hydration.
        assert_eq!(all[place("HClO")].name(&units), "HOCl addition");
        assert_eq!(all[place("H-2Cl2O")].name(&units), "2 × Cl substitution + oxygenation");
        let acid = |carbons: i16| Formula::cho(carbons, 2 * carbons, 2);
        let products = [acid(12).plus(&units[0].change, 1).unwrap()];
        let precursors = (10..15).map(|carbons| (acid(carbons), carbons == 12)).collect();
        let expected = [1.0, 0.0].map(|chance| Pairs { found: 1, by_chance: Some(chance) });
        assert_eq!(Reaction::count(&all, &products, &precursors)[place("H-1Cl")], expected);
    }
}
