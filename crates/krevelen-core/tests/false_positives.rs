//! On simulated studies with no true effect, each test finds one no more often than its level says.
//! `cargo test -p krevelen-core --test false_positives -- --nocapture` prints the rates.

use krevelen_core::study::*;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rand_distr::{Distribution, StandardNormal};

const LEVEL: f64 = 0.05;
const STUDIES: u64 = 400;
const FORMULAE: usize = 40;

/// Two groups in blocks. The formulae differ in height and from block to block, and the weakest fall below a limit.
struct Simulated {
    samples: Vec<Vec<f64>>,
    /// The samples on each side of each block.
    blocks: Vec<[Vec<usize>; 2]>,
}

impl Simulated {
    fn new(blocks: usize, replicates: [usize; 2], seed: u64) -> Self {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let mut scattered = |around: &[f64], spread: f64| -> Vec<f64> {
            let mut normal = || -> f64 { StandardNormal.sample(&mut random) };
            around.iter().map(|level| level + spread * normal()).collect()
        };
        let (usual, mut study) = (scattered(&[0.0; FORMULAE], 0.7), Self { samples: Vec::new(), blocks: Vec::new() });
        for _ in 0..blocks {
            let own = scattered(&usual, 0.4);
            let mut sample = |_| {
                let levels = scattered(&own, 0.25).into_iter();
                let mut heights: Vec<f64> = levels.map(|level| if level > -0.7 { level.exp() } else { 0.0 }).collect();
                Normalisation::Sum.apply(&mut heights);
                study.samples.push(heights);
                study.samples.len() - 1
            };
            let sides = replicates.map(|count| (0..count).map(&mut sample).collect());
            study.blocks.push(sides);
        }
        study
    }

    /// The p-values of height, presence, correlation, PERMANOVA and dispersion.
    fn p_values(&self, spearman: &Spearman) -> [Vec<Option<f64>>; 5] {
        let logarithms = |formula: usize| {
            let of_side = |side: &Vec<usize>| {
                side.iter().map(|one| self.samples[*one][formula]).filter(|height| *height > 0.0).map(f64::ln).collect()
            };
            self.blocks.iter().map(|sides| sides.each_ref().map(of_side)).collect::<Vec<[Vec<f64>; 2]>>()
        };
        let height = |formula: usize| match &logarithms(formula)[..] {
            [[first, second]] => unpaired_difference(first, second).p_value,
            blocks => blocked_difference(blocks).p_value,
        };
        let test = PresenceTest::new(self.blocks.iter().map(|sides| sides.each_ref().map(Vec::len)).collect());
        let presence = |formula: usize| {
            let holders: Vec<[usize; 2]> =
                logarithms(formula).iter().map(|sides| sides.each_ref().map(Vec::len)).collect();
            test.as_ref()?.p_value(&holders)
        };
        let correlation = |formula: usize| {
            let heights: Vec<f64> = self.samples.iter().map(|sample| sample[formula]).collect();
            spearman.with(&heights)?.p_value
        };
        let groups = [0, 1].map(|side| self.blocks.iter().flat_map(|sides| sides[side].clone()).collect());
        let design = Design::blocked(&groups, |one| Some(one * self.blocks.len() / self.samples.len()));
        let distances =
            Distances::of(&self.samples.iter().map(Vec::as_slice).collect::<Vec<_>>(), Distance::BrayCurtis);
        [
            (0..FORMULAE).map(height).collect(),
            (0..FORMULAE).map(presence).collect(),
            (0..FORMULAE).map(correlation).collect(),
            vec![permanova_of(&distances, &design, 1).p_value],
            vec![dispersion(&distances, &design).p_value],
        ]
    }
}

#[test]
fn no_test_exceeds_its_level() {
    for (blocks, replicates) in [(1, [3, 3]), (1, [4, 8]), (1, [10, 10]), (4, [1, 1]), (12, [1, 1]), (3, [2, 3])] {
        // The variable has ties, and differs far more between blocks than within them: the hardest case.
        let size = replicates[0] + replicates[1];
        let variable: Vec<f64> = (0..blocks * size).map(|one| (2 * one / 3) as f64).collect();
        let spearman =
            if blocks == 1 { Spearman::new(&variable) } else { Spearman::in_blocks(&variable, |one| one / size) };
        let mut all = [const { Vec::new() }; 5];
        for seed in 0..STUDIES {
            let found = Simulated::new(blocks, replicates, seed).p_values(&spearman);
            all.iter_mut().zip(found).for_each(|(all, own)| all.extend(own.into_iter().flatten()));
        }
        assert!(!all[0].is_empty() && !all[4].is_empty());
        let named = ["height", "presence", "correlation", "PERMANOVA", "dispersion"].into_iter().zip(all);
        for (name, p_values) in named.filter(|(_, p_values)| !p_values.is_empty()) {
            let count = p_values.len() as f64;
            let rate = p_values.iter().filter(|p| **p <= LEVEL).count() as f64 / count;
            println!("{blocks} × {replicates:?}, {name}: {:.1}% of {count}", 100.0 * rate);
            let allowed = LEVEL + 3.0 * (LEVEL * (1.0 - LEVEL) / count).sqrt();
            assert!(rate <= allowed, "{blocks} × {replicates:?}, {name}: {rate}");
        }
    }
}
