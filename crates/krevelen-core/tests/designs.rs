//! The statistics of designs against R 4.2.2 with vegan 2.6-4 and SciPy 1.17.1. Each test names the call.

use krevelen_core::study::*;

/// In R: `x <- outer(0:11, 0:9, function(s, f) (s*7 + f*f*3 + s*s*f) %% 11 * (1 + (s >= 6) * f %% 3) + (s^3 + f*s) %% 7)`
fn table() -> Vec<Vec<f64>> {
    let cell = |s: usize, f: usize| {
        ((s * 7 + f * f * 3 + s * s * f) % 11 * (1 + usize::from(s >= 6) * (f % 3)) + (s * s * s + f * s) % 7) as f64
    };
    (0..12).map(|s| (0..10).map(|f| cell(s, f)).collect()).collect()
}

/// `d <- vegdist(x)`
fn bray_curtis() -> Distances {
    Distances::of(&table().iter().map(Vec::as_slice).collect::<Vec<_>>(), Distance::BrayCurtis)
}

/// From each sample's group and block, as digits.
fn design(groups: &str, blocks: &str) -> Design {
    let members = |group: char| groups.match_indices(group).map(|(sample, _)| sample).collect();
    Design::blocked(&['0', '1', '2'].map(members), |sample| Some(blocks.as_bytes()[sample].into()))
}

#[track_caller]
fn assert_near(found: impl IntoIterator<Item = f64>, expected: &[f64]) {
    let found: Vec<f64> = found.into_iter().collect();
    let is_near = found.len() == expected.len() && found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 2e-8);
    assert!(is_near, "{found:?}");
}

/// `adonis2(d ~ block + group, permutations = how(blocks = block), by = "terms")` over every permutation, and
/// `anova(lm(z ~ block + group))` of `z <- betadisper(d, group, type = "centroid", bias.adjust = TRUE)$distances`.
#[test]
fn permanova_and_dispersion_within_blocks_are_vegans() {
    for (groups, blocks, expected, f_of_spread) in [
        ("000000111111", "012345012345", [2.320671662, 0.2249953414, 0.0625], 0.3115394013),
        ("010101010101", "000011112222", [0.9742272381, 0.07527653432, 0.4907407407], 3.881065891),
        ("000011112222", "012301230123", [2.349706922, 0.3065799248, 0.02777777778], 0.499222597),
        ("001011101", "000111122", [0.8801613326, 0.09431684601, 0.5], 0.06563026626),
    ] {
        let test = permanova_of(&bray_curtis(), &design(groups, blocks), 1);
        assert_near([test.pseudo_f, test.r_squared, test.p_value].into_iter().flatten(), &expected);
        assert_near(dispersion(&bray_curtis(), &design(groups, blocks)).f, &[f_of_spread]);
    }
    let four_pairs = permanova_of(&bray_curtis(), &design("00001111", "01230123"), 1);
    assert_eq!((four_pairs.p_value, four_pairs.smallest_p), (None, 0.125));
}

/// `anova(betadisper(d, group, type = "centroid", bias.adjust = TRUE))`, and `pf(F * 4 / 5, 1, 10, lower.tail = FALSE)`.
#[test]
fn dispersion_is_vegans_and_needs_three_in_each_group() {
    let expected = [0.3813649157, 0.2148068621, 0.1815177507, 0.1481186709, 0.1527950671, 0.1593315462];
    assert_near(distances_to_centroid(&bray_curtis(), &[0, 1, 2, 3, 4, 5]), &expected);
    let test = dispersion(&bray_curtis(), &design("000000111111", "000000000000"));
    assert_near(test.f.into_iter().chain(test.p_value), &[0.247588322, 0.6657613477]);
    assert_eq!(dispersion(&bray_curtis(), &design("00111", "00000")).p_value, None);
}

/// `prcomp(x)`, and the least `monoMDS(d, k = 2)$stress` of 300 starts.
#[test]
fn principal_components_and_nmds_are_those_of_r() {
    let table = table();
    let components = principal_components(&table.iter().map(Vec::as_slice).collect::<Vec<_>>());
    assert_near(components.iter().map(|component| component.0.share), &[0.3403787869, 0.2415858273, 0.1527076595]);
    let (scores, loadings) = (&components[0].0.coordinates, &components[0].1);
    let sign = loadings[0].signum();
    assert_near(scores[..3].iter().map(|score| sign * score), &[-16.23270273, -3.177980029, -9.925718218]);
    assert_near(loadings[..3].iter().map(|loading| sign * loading), &[0.2130324116, 0.1900803404, 0.8530752174]);
    let stress = nmds(&bray_curtis(), &ordinate(&bray_curtis()), 1).unwrap().stress;
    assert!((stress - 0.1302858945).abs() < 1e-4, "{stress}");
}

/// `scipy.stats.ttest_rel`; `lm(y ~ block + group)` and `anova(lm(y ~ block * group))`.
#[test]
fn the_blocked_test_is_the_paired_t_test_and_the_linear_model() {
    let pairs = [(1.2, 2.8), (1.9, 2.1), (1.4, 3.9), (2.6, 3.0)].map(|(a, b)| [vec![a], vec![b]]);
    let paired = blocked_difference(&[&pairs[..], &[[vec![9.0], vec![]]]].concat());
    assert_near(paired.estimate.into_iter().chain(paired.p_value), &[-1.175, 0.11739608360]);
    assert_eq!((paired.blocks, blocked_difference(&pairs[..2]).p_value), (4, None));
    let blocked =
        blocked_difference(&[[vec![5.1, 5.4], vec![4.2]], [vec![7.3], vec![6.1, 6.4, 6.0]], [vec![3.9], vec![3.1]]]);
    let found = [blocked.estimate, blocked.p_value, blocked.p_interaction];
    assert_near(found.into_iter().flatten(), &[1.0173913043, 0.0005794226743, 0.7058468339]);
    assert_eq!(blocked_difference(&[1.0, 2.0, 4.0].map(|a| [vec![a + 0.1], vec![a]])).p_value, None);
}

/// `scipy.stats.fisher_exact`, `scipy.stats.binomtest(7, 8)` and `mantelhaen.test(exact = TRUE)`.
#[test]
fn presence_is_tested_after_fisher_mcnemar_and_mantel_and_haenszel() {
    let p = |sizes: &[[usize; 2]], holders: &[[usize; 2]]| PresenceTest::new(sizes.into())?.p_value(holders);
    assert_near(p(&[[8, 6]], &[[7, 2]]), &[0.0909090909]);
    assert_near(p(&[[1, 1]; 10], &[&[[1, 0]; 7][..], &[[0, 1], [1, 1], [0, 0]]].concat()), &[0.0703125]);
    assert_near(p(&[[3, 3], [3, 4], [2, 2]], &[[3, 1], [2, 0], [2, 1]]), &[0.01428571429]);
    assert_eq!([p(&[[1, 1]; 4], &[[1, 0]; 4]), p(&[[2, 2]], &[[2, 0]]), p(&[[5, 5]], &[[5, 5]])], [None; 3]);
}

/// `scipy.stats.spearmanr`, with `scipy.stats.permutation_test` over every pairing for eight samples.
#[test]
fn spearmans_rho_is_scipys() {
    let both = |found: Option<Correlation>| [found.unwrap().rho, found.unwrap().p_value.unwrap()];
    let dose = Spearman::new(&[3.0, 8.0, 1.0, 6.0, 2.0, 9.0, 4.0, 4.0]);
    assert_near(both(dose.with(&[0.2, 0.9, 0.1, 0.5, 0.4, 0.7, 0.3, 0.6])), &[0.8503146460, 0.0107142857]);
    assert_near(both(dose.with(&[0.0, 0.9, 0.0, 0.5, 0.0, 0.7, 0.3, 0.0])), &[0.8868086049, 0.0071428571]);
    let (ranks, heights): (Vec<f64>, Vec<f64>) =
        (0..20).map(|at| (f64::from(at), f64::from(at * 7 % 11 + at / 2))).unzip();
    assert_near(both(Spearman::new(&ranks).with(&heights)), &[0.6757195149, 0.0010753794]);
    assert_eq!(dose.with(&[1.0; 8]), None);
    assert_eq!(Spearman::new(&[1.0, 2.0, 3.0]).with(&[1.0, 2.0, 3.0]), Some(Correlation { rho: 1.0, p_value: None }));
}

/// The ranks 1 to 20 in ten pairs of neighbours have D = 4 × 330 / 665, and so are worth 10.076 samples. Then
/// `2 * scipy.stats.t.sf(rho * sqrt((n - 2) / (1 - rho**2)), n - 2)`.
#[test]
fn samples_in_blocks_count_for_fewer_in_a_correlation() {
    let (ranks, heights): (Vec<f64>, Vec<f64>) =
        (0..20).map(|at| (f64::from(at), f64::from(at * 7 % 11 + at / 2))).unzip();
    let p = |block_of: fn(usize) -> usize| Spearman::in_blocks(&ranks, block_of).with(&heights).unwrap().p_value;
    assert_near(p(|at| at / 2), &[0.0311310309]);
    // Pairs of the lowest and the highest rank all have one mean, and cost nothing. Two blocks carry no p-value.
    assert_near(p(|at| at.min(19 - at)), &[0.0010753794]);
    assert_eq!(p(|at| at / 10), None);
}
