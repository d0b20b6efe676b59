//! The statistics of a study against SciPy 1.17.1 and scikit-bio 0.7.4, and its alignment on cases worked by hand.

use krevelen_core::chem::{Formula, Ion, Polarity};
use krevelen_core::study::*;

fn table(samples: usize) -> Vec<Vec<f64>> {
    let cell = |s: usize, f: usize| {
        ((s * 7 + f * f * 3 + s * s * f) % 11 * (1 + usize::from(s >= samples / 2) * (f % 3))) as f64
    };
    (0..samples).map(|s| (0..10).map(|f| cell(s, f)).collect()).collect()
}

fn distances(samples: usize, distance: Distance) -> Distances {
    Distances::of(&table(samples).iter().map(Vec::as_slice).collect::<Vec<_>>(), distance)
}

#[track_caller]
fn assert_near(found: impl IntoIterator<Item = f64>, expected: &[f64]) {
    let found: Vec<f64> = found.into_iter().collect();
    assert!(
        found.len() == expected.len() && found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 2e-8),
        "{found:?}"
    );
}

#[test]
fn distances_and_clusters_are_scipys() {
    let (bray, jaccard) = (distances(8, Distance::BrayCurtis), distances(8, Distance::Jaccard));
    assert_near((1..4).map(|other| bray.between(0, other)), &[0.42857143, 0.36170213, 0.37864078]);
    assert_near((1..4).map(|other| jaccard.between(0, other)), &[0.3, 0.1, 0.3]);
    let merges = cluster(&bray);
    assert_eq!(
        merges.iter().map(|merge| merge.parts).collect::<Vec<_>>(),
        [[4, 7], [1, 3], [5, 8], [6, 10], [0, 2], [9, 12], [11, 13]]
    );
    assert_near(
        merges.iter().map(|merge| merge.distance),
        &[0.10160428, 0.2605042, 0.26527403, 0.35288055, 0.36170213, 0.38638803, 0.46173715],
    );
    assert_eq!(leaf_order(&merges), [6, 5, 4, 7, 1, 3, 0, 2]);
}

#[test]
fn principal_coordinates_are_scikit_bios() {
    for (samples, total, eigenvalues, first) in [
        (8, 0.606261859, [0.31583072, 0.12794101, 0.06850777], [0.3553829, 0.10147033]),
        (45, 4.203269986, [1.62609478, 0.93785053, 0.71707138], [0.17953669, 0.16338211]),
    ] {
        let axes = ordinate(&distances(samples, Distance::BrayCurtis));
        assert_near(axes.iter().map(|axis| axis.share * total), &eigenvalues);
        assert_near(axes[..2].iter().map(|axis| axis.coordinates[0].abs()), &first);
    }
}

#[test]
fn permanova_is_scikit_bios_and_needs_replicates() {
    let bray = distances(8, Distance::BrayCurtis);
    // The p-values are from 99,999 shuffles, and may stray by three standard deviations from our exact ones.
    for (groups, pseudo_f, p, splits) in [
        (vec![vec![0, 1, 2, 3], vec![4, 5, 6, 7]], 4.93768174, 0.02896f64, 35),
        (vec![vec![0, 1, 2], vec![3, 4], vec![5, 6, 7]], 1.64544446, 0.20162, 280),
    ] {
        let test = permanova(&bray, &groups, 1);
        assert_near(test.pseudo_f, &[pseudo_f]);
        assert!((test.p_value.unwrap() - p).abs() < 3.0 * (p * (1.0 - p) / 99_999.0).sqrt());
        assert!(test.is_exact && test.permutations == splits && test.p_value >= Some(test.smallest_p));
    }
    assert_eq!(permanova(&bray, &[vec![0, 1, 2], vec![4, 5, 6]], 1).smallest_p, 0.1);
    for groups in [vec![vec![0, 1], vec![4, 5]], vec![vec![0], vec![1], vec![2]], vec![vec![0, 1, 2, 3]]] {
        assert_eq!(permanova(&bray, &groups, 1).p_value, None);
    }
}

#[test]
fn permanova_shuffles_where_the_splits_are_too_many() {
    // Two kinds, seven of each. Of the 1,716 splits, 1 + 7² + 21² = 491 are at least as uneven as five to two.
    let profiles: Vec<&[f64]> = [[&[1.0, 0.0][..]; 7], [&[0.0, 1.0][..]; 7]].concat();
    let groups = [vec![0, 1, 2, 3, 4, 7, 8], vec![5, 6, 9, 10, 11, 12, 13]];
    let (test, p) = (permanova(&Distances::of(&profiles, Distance::Jaccard), &groups, 1), 491.0 / 1716.0f64);
    assert!(!test.is_exact && (test.p_value.unwrap() - p).abs() < 3.0 * (p * (1.0 - p) / 999.0).sqrt());
}

#[test]
fn tests_of_formulae_are_scipys() {
    assert_near(welch(&[1.2, 1.9, 1.4], &[2.8, 2.1, 3.9, 3.0]), &[0.0223496]);
    assert_eq!([welch(&[1.0, 2.0], &[5.0, 6.0, 7.0]), welch(&[1.0; 3], &[2.0; 3])], [None; 2]);
    let adjusted = benjamini_hochberg(&[Some(0.01), Some(0.04), None, Some(0.03), Some(0.5), Some(0.005)]);
    assert_near(adjusted.into_iter().flatten(), &[0.025, 0.05, 0.05, 0.5, 0.025]);
}

#[test]
fn filters_and_normalisations_follow_their_definitions() {
    for (how, expected) in [
        (Normalisation::Sum, [0.05, 0.0, 0.15, 0.25, 0.55]),
        (Normalisation::Median, [0.25, 0.0, 0.75, 1.25, 2.75]),
        (Normalisation::Presence, [1.0, 0.0, 1.0, 1.0, 1.0]),
    ] {
        let mut heights = [1.0, 0.0, 3.0, 5.0, 11.0];
        how.apply(&mut heights);
        assert_near(heights, &expected);
    }
    let filters = Filters { blank_ratio: 3.0, min_presence: 0.67 };
    let judge = |heights: [f64; 7]| filters.judge(|at| heights[at], &[vec![0, 1, 2], vec![3, 4]], &[5, 6]);
    assert_eq!(judge([8.0, 4.0, 0.0, 0.0, 1.0, 4.0, 0.0]), (Some(3.0), None));
    assert_eq!(judge([8.0, 4.0, 0.0, 0.0, 1.0, 4.0, 2.0]), (Some(2.0), Some(Exclusion::Blank)));
    assert_eq!(judge([8.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0]), (None, Some(Exclusion::Presence)));
}

#[test]
fn transformations_count_pairs_within_a_sample() {
    let formulae: Vec<Formula> =
        ["C6H6", "C7H8", "C7H8", "C7H8O", "C8H10"].iter().map(|text| text.parse().unwrap()).collect();
    let network = Network::of(&formulae, &[&[1.0, 1.0, 0.0, 1.0, 0.0], &[1.0, 0.0, 1.0, 0.0, 1.0]]);
    let counts = |unit: &str| {
        [0, 1].map(|sample| network.counts[sample][TRANSFORMATIONS.iter().position(|one| one.1 == unit).unwrap()])
    };
    assert_eq!(["CH2", "O", "CH2O", "C2H4", "H2"].map(counts), [[1, 2], [1, 0], [1, 0], [0, 1], [0, 0]]);
    assert_eq!(network.edges.len(), 5);
    assert!(TRANSFORMATIONS.iter().all(|one| one.1.parse::<Formula>().is_ok()));
}

#[test]
fn the_list_is_what_the_samples_hold_and_a_blank_is_matched_to_it() {
    let ion: Ion = "[M-H]-".parse().unwrap();
    let named = |formula: Formula| Species { formula, ion: ion.clone(), mz: ion.mz(formula.mass()) };
    let species: Vec<Species> = (10..50).map(|c| named(Formula::cho(c, 20, 6))).collect();
    let peak = |at: usize| {
        let (mz, claim) = (species[at].mz * (1.0 + [1e-7, -1e-7, 0.0][at % 3]), Some((at as u32, 0.9999)));
        Observed { measured: mz, mz, intensity: 10.0, state: State::Assigned, claim, is_lent: false }
    };
    let mut samples =
        vec![Measured { peaks: (0..40).map(peak).collect(), polarity: Polarity::Negative, is_blank: false }; 3];
    let odd = &mut samples[1].peaks;
    (odd[0].claim, odd[0].is_lent, odd[1].state) = (Some((0, 0.99)), true, State::Open);
    // The blank is 3 ppm off, and has half of the peaks.
    samples[2].is_blank = true;
    samples[2].peaks = (0..20)
        .map(peak)
        .map(|peak| Observed { measured: peak.mz * 1.000_003, state: State::Open, claim: None, ..peak })
        .collect();

    let alignment = align(&species, &samples, true);
    assert!(alignment.list.len() == 40 && (alignment.list[0].1 - 0.9999).abs() < 1e-6);
    let cells = alignment.cells[1][..2].iter().map(|cell| (cell.row, cell.is_filled));
    assert_eq!(cells.collect::<Vec<_>>(), [(0, true), (2, false)]);
    assert_eq!(alignment.cells[2].iter().map(|cell| cell.row).collect::<Vec<_>>(), (0..20).collect::<Vec<_>>());
}
