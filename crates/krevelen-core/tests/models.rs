//! Linear models and PERMANOVA by term, against R 4.2 and vegan 2.6 on one unbalanced design; and their false positives.
//! `cargo test -p krevelen-core --test models -- --nocapture` prints the rates.

use krevelen_core::chem::Polarity;
use krevelen_core::study::*;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rand_distr::{Distribution, StandardNormal};

const SITE: [usize; 14] = [0, 0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2, 2];
const CROP: [usize; 14] = [0, 0, 0, 1, 1, 0, 1, 1, 1, 0, 0, 1, 1, 1];
const BLOCK: [usize; 14] = [0, 1, 2, 0, 1, 2, 0, 1, 2, 0, 1, 2, 0, 1];
const DOC: [f64; 14] = [3.1, 4.0, 2.2, 5.1, 4.4, 6.3, 5.9, 3.8, 4.9, 7.2, 6.1, 5.5, 8.0, 6.6];
const Y: [f64; 14] = [5.2, 6.1, 4.4, 7.9, 7.0, 7.7, 9.4, 7.1, 8.8, 8.1, 7.2, 10.9, 12.6, 11.0];

fn model(terms: &[&[usize]], blocks: &[usize]) -> LinearModel {
    let predictors = [Predictor::Levels(SITE.into()), Predictor::Levels(CROP.into()), Predictor::Numbers(DOC.into())];
    LinearModel::new(&predictors, &terms.iter().map(|term| term.to_vec()).collect::<Vec<_>>(), blocks)
}

/// site * crop + DOC
fn whole(blocks: &[usize]) -> LinearModel {
    model(&[&[0], &[1], &[2], &[0, 1]], blocks)
}

#[track_caller]
fn assert_near(found: Option<f64>, expected: f64, within: f64) {
    assert!(found.is_some_and(|found| (found - expected).abs() <= within), "{found:?} is not {expected}");
}

#[test]
fn each_term_has_the_type_two_test_of_lm() {
    let all = Y.map(Some);
    let some: [Option<f64>; 14] = std::array::from_fn(|at| all[at].filter(|_| ![1, 11].contains(&at)));
    // The differences of the deviances of nested fits; the residual df; and the coefficients of crop and DOC.
    for (tests, expected, left, estimates) in [
        (
            whole(&[0; 14]).test(&all),
            [
                (2, 0.0317748, 10.767345, 7.312016e-3),
                (1, 0.2345284, 158.946415, 4.561851e-6),
                (1, 0.0914851, 62.001996, 1.008481e-4),
                (2, 0.0752086, 25.485484, 6.117954e-4),
            ],
            7,
            [2.276884779, 0.8921108742],
        ),
        (
            whole(&BLOCK).test(&all),
            [
                (2, 0.0327017, 20.049321, 4.092761e-3),
                (1, 0.2503025, 306.919189, 1.110967e-5),
                (1, 0.0554877, 68.038623, 4.269203e-4),
                (2, 0.0591926, 36.290801, 1.054455e-3),
            ],
            5,
            [2.375250016, 1.003738207],
        ),
        (
            whole(&[0; 14]).test(&some),
            [
                (2, 0.0118621, 7.116439, 3.445992e-2),
                (1, 0.2134079, 256.059839, 1.735592e-5),
                (1, 0.0895234, 107.415676, 1.439670e-4),
                (2, 0.0702387, 42.138341, 7.423008e-4),
            ],
            5,
            [2.192614335, 1.063414634],
        ),
    ] {
        for (test, (freedom, r_squared, f, p)) in tests.iter().zip(expected) {
            assert_eq!((test.freedom, test.freedom_left), (freedom, left));
            assert_near(test.r_squared, r_squared, 1e-7);
            assert_near(test.f, f, 1e-6);
            assert_near(test.p_value, p, 1e-6 * p);
        }
        assert_near(tests[1].estimate, estimates[0], 1e-8);
        assert_near(tests[2].estimate, estimates[1], 1e-8);
        assert_eq!([tests[0].estimate, tests[3].estimate], [None; 2]);
    }
    assert!(
        whole(&[0; 14]).test(&[Some(0.1); 14]).iter().all(|test| test.p_value.is_none() && test.r_squared.is_none())
    );
    assert_eq!(model(&[&[0], &[1]], &SITE).freedom(), [0, 1]);
}

fn bray_curtis(samples: &[Vec<f64>]) -> Distances {
    Distances::of(&samples.iter().map(Vec::as_slice).collect::<Vec<_>>(), Distance::BrayCurtis)
}

#[test]
fn each_term_has_the_marginal_test_of_adonis2() {
    let sample = |at: usize| {
        vec![Y[at], 2.0 * DOC[at], ((at + 1) * 7 % 11 + 1) as f64, ((at + 1) * 5 % 7 + SITE[at] + 1) as f64]
    };
    let (distances, places) = (bray_curtis(&(0..14).map(sample).collect::<Vec<_>>()), Vec::from_iter(0..14));
    let additive = model(&[&[0], &[1], &[2]], &[0; 14]).permanova(&distances, &places, 1);
    let crossed = whole(&[0; 14]).permanova(&distances, &places, 1);
    let blocked = model(&[&[1], &[2]], &BLOCK).permanova(&distances, &places, 1);
    // vegan shuffles the samples and not the residuals, so its p-values, of 9,999 shuffles, are only near ours.
    for (test, r_squared, f, p) in [
        (additive[0], 0.00461091, 0.03914, 0.984),
        (additive[1], 0.04302803, 0.73053, 0.542),
        (additive[2], 0.13357169, 2.26777, 0.126),
        (crossed[2], 0.11175843, 2.21090, 0.138),
        (crossed[3], 0.17625835, 1.74345, 0.183),
        (blocked[0], 0.03723584, 0.97007, 0.457),
        (blocked[1], 0.35529585, 9.25617, 0.001),
    ] {
        assert_near(test.r_squared, r_squared, 1e-8);
        assert_near(test.f, f, 1e-5);
        assert_near(test.p_value, p, 0.08);
    }
}

fn scattered(around: &[f64], spread: f64, random: &mut ChaCha8Rng) -> Vec<f64> {
    around.iter().map(|level| level + spread * Distribution::<f64>::sample(&StandardNormal, random)).collect()
}

/// The share of some p-values up to 0.05, which must not exceed that by more than chance in so many studies.
#[track_caller]
fn rate(name: &str, p_values: &[Option<f64>], studies: u64) -> (f64, f64) {
    let tested = || p_values.iter().flatten();
    let rate = tested().filter(|p| **p <= 0.05).count() as f64 / tested().count() as f64;
    println!("{name}: {:.1}% of {}", 100.0 * rate, tested().count());
    (rate, 0.05 + 3.0 * (0.05 * 0.95 / studies as f64).sqrt())
}

#[test]
fn a_term_without_effect_keeps_its_level_beside_a_strong_one() {
    const STUDIES: u64 = 300;
    let (design, places) = (whole(&[0; 14]), Vec::from_iter(0..14));
    let (mut of_wholes, mut of_heights) = (Vec::new(), Vec::new());
    for seed in 0..STUDIES {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let usual = scattered(&[0.0; 30], 0.7, &mut random);
        let sites = [0; 3].map(|_| scattered(&usual, 0.5, &mut random));
        let heights = |site: &usize| {
            scattered(&sites[*site], 0.25, &mut random)
                .into_iter()
                .map(|level| if level > -1.0 { level.exp() } else { 0.0 })
                .collect()
        };
        let samples: Vec<Vec<f64>> = SITE.iter().map(heights).collect();
        of_wholes.extend(design.permanova(&bray_curtis(&samples), &places, seed)[1..].iter().map(|test| test.p_value));
        for formula in 0..30 {
            let logarithms: Vec<_> =
                samples.iter().map(|own| (own[formula] > 0.0).then(|| own[formula].ln())).collect();
            of_heights.extend(design.test(&logarithms)[1..].iter().map(|test| test.p_value));
        }
    }
    for (rate, allowed) in
        [rate("PERMANOVA by term", &of_wholes, 3 * STUDIES), rate("heights by term", &of_heights, 30 * STUDIES)]
    {
        assert!(rate <= allowed, "{rate}");
    }
}

/// A spectrum of the formulae whose level is above a limit. The heavy ones are the weak ones.
fn spectrum(levels: &[f64], limit: f64, gain: f64) -> Measured {
    let peak = |(at, level): (usize, &f64)| {
        let (mz, claim) = (200.0 + at as f64, Some((at as u32, 1.0)));
        (*level > limit).then(|| Observed {
            measured: mz,
            mz,
            intensity: gain * level.exp(),
            state: State::Assigned,
            claim,
            is_lent: false,
        })
    };
    Measured {
        peaks: levels.iter().enumerate().filter_map(peak).collect(),
        polarity: Polarity::Negative,
        is_blank: false,
    }
}

/// Welch's test of the mean m/z by number, between the two halves of some samples.
fn p_of_mean(samples: &[Measured]) -> Option<f64> {
    let mean =
        |sample: &Measured| sample.heights().map(|own| own.0 as f64).sum::<f64>() / sample.heights().count() as f64;
    let means: Vec<f64> = samples.iter().map(mean).collect();
    welch(&means[..means.len() / 2], &means[means.len() / 2..])
}

#[test]
fn merged_replicates_and_a_common_limit_keep_the_level_that_is_lost_without_them() {
    const STUDIES: u64 = 300;
    let mut found = [const { Vec::new() }; 4];
    for seed in 0..STUDIES {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let usual = scattered(&Vec::from_iter((0..600).map(|at| -f64::from(at) / 400.0)), 1.0, &mut random);
        let waters = [0; 8].map(|_| scattered(&usual, 0.4, &mut random));
        let injections: Vec<Measured> = waters
            .iter()
            .flat_map(|water| [water; 3])
            .map(|water| spectrum(&scattered(water, 0.1, &mut random), -1.5, 1.0))
            .collect();
        let merged = injections.chunks(3).map(|own| Merged::of_replicates(&own.iter().collect::<Vec<_>>()).0.sample);
        // The second group is measured with less sensitivity, and at another gain.
        let mut unequal: Vec<Measured> = (0..8)
            .map(|at| if at < 4 { spectrum(&waters[at], -1.5, 1.0) } else { spectrum(&waters[at], -0.7, 5.0) })
            .collect();
        let as_measured = p_of_mean(&unequal);
        let common = CommonLimit::of(&unequal.iter().collect::<Vec<_>>());
        unequal.iter_mut().for_each(|sample| _ = common.cut(sample));
        let own = [p_of_mean(&injections), p_of_mean(&merged.collect::<Vec<_>>()), as_measured, p_of_mean(&unequal)];
        found.iter_mut().zip(own).for_each(|(all, own)| all.push(own));
    }
    let names = ["injections counted apart", "replicates merged", "unequal limits", "one limit"];
    let [apart, merged, unequal, common] = std::array::from_fn(|at| rate(names[at], &found[at], STUDIES));
    assert!(apart.0 > 0.15 && unequal.0 > 0.5 && merged.0 <= merged.1 && common.0 <= common.1);
}
