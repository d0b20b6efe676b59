//! The worked values of the papers. Where a paper's print and its arithmetic differ, the arithmetic is the test.

use krevelen_core::chem::{Atom, Formula, Ion};
use krevelen_core::composition::{Composition, LogNormalFit, Member};
use krevelen_core::descriptors::{Conventions, DESCRIPTORS, Descriptor, Kendrick, Molecule};
use krevelen_core::search::{SearchSpace, isobars};

fn under(conventions: &Conventions, formula: &str, name: &str) -> Option<f64> {
    Descriptor::named(name).unwrap().number(&Molecule::new(formula.parse().unwrap(), conventions))
}

fn text(formula: &str, name: &str) -> String {
    Descriptor::named(name)
        .unwrap()
        .text(&Molecule::new(formula.parse().unwrap(), &Conventions::default()))
        .unwrap()
        .into()
}

#[track_caller]
fn check(name: &str, tolerance: f64, values: &[(&str, f64)]) {
    for (formula, expected) in values {
        let value = under(&Conventions::default(), formula, name).unwrap();
        assert!((value - expected).abs() <= tolerance, "{name} of {formula} is {value}, not {expected}");
    }
}

#[test]
fn koch_and_dittmar_worked_values() {
    check(
        "ai",
        0.005,
        &[
            ("C6H6", 0.67),
            ("C10H8", 0.70),
            ("C7H6", 0.71),
            ("C6H8", 0.5),
            ("C32H34O8", 0.33),
            ("C26H28O10", 0.19),
            ("C14H6O8", 0.667),
        ],
    );
    // The zero rule: a negative numerator, and two negative terms.
    check("ai", 0.0, &[("C23H36O12", 0.0), ("C13H20O14", 0.0)]);
    check("ai_mod", 1e-12, &[("C32H34O8", 12.0 / 28.0)]);
    check("ai", 1e-12, &[("C12H9N", 8.0 / 11.0)]);
    check("ai_2006", 1e-12, &[("C12H9N", 8.5 / 11.0)]);
    check(
        "dbe",
        0.0,
        &[("C14H6O8", 12.0), ("C2N2", 4.0), ("C32H36N4OV", 17.0), ("C32H36N4Ni", 17.0), ("C6D6", 4.0), ("C6H5O", 4.5)],
    );
    assert_eq!(
        ["C6H8", "C6H6", "C10H8"].map(|formula| text(formula, "aromaticity")),
        ["non-aromatic", "aromatic", "condensed"]
    );
    // 67/100 exactly.
    assert_eq!(text("C100H68", "aromaticity"), "condensed");
}

#[test]
fn the_artificial_data_set_gives_the_recomputed_counts() {
    let conventions = Conventions::default();
    let [ai, ai_2006, dbe_c] = ["ai", "ai_2006", "dbe_c"].map(|name| Descriptor::named(name).unwrap());
    let (mut cho, mut chno) = (Vec::new(), Vec::new());
    for (c, n, o) in (1..=41).flat_map(|c| (0..=10).flat_map(move |n| (0..=31).map(move |o| (c, n, o)))) {
        for h in (1..=200)
            .filter(|h| 10 * h <= 22 * c && 10 * o <= 12 * c && 2 * n <= c && (h + n) % 2 == 0 && *h <= 2 * c + 2 + n)
        {
            let formula = Formula::cho(c, h, o).with(Atom::N, n.into()).unwrap();
            if (400.0..=500.0).contains(&formula.mass()) {
                chno.push(Molecule::new(formula, &conventions));
                cho.extend((n == 0).then(|| Molecule::new(formula, &conventions)));
            }
        }
    }
    let count = |set: &[Molecule], of: &Descriptor, test: fn(f64) -> bool| {
        set.iter().filter(|molecule| test(of.number(molecule).unwrap())).count()
    };
    assert_eq!(
        [cho.len(), count(&cho, dbe_c, |x| x >= 0.67), count(&cho, ai, |x| x >= 0.67), count(&cho, ai, |x| x > 0.5)],
        [3399, 1269, 885, 1261]
    );
    assert_eq!([chno.len(), count(&chno, ai_2006, |x| x >= 0.67)], [25_790, 9604]);
}

#[test]
fn halogens_count_like_hydrogen() {
    for (name, value) in [
        ("h_c", 1.0),
        ("hx_c", 4.0),
        ("nosc", 2.0),
        ("nosc_traditional", -1.0),
        ("cox", -1.0),
        ("cho_index", -1.0),
        ("ai", 0.0),
        ("ai_traditional", 1.5),
    ] {
        check(name, 0.0, &[("CHCl3", value)]);
    }
    check("xc", 1e-12, &[("C6Cl6", 2.5), ("C6H12O6", 0.0)]);
    check("xc_traditional", 1e-12, &[("C6Cl6", 19.0 / 7.0)]);
    check("ai_mod_traditional", 1e-12, &[("C6HCl5O", 6.0 / 5.5)]);
    let mut conventions = Conventions::default();
    (conventions.net_charge, conventions.xc_m) = (-1, 0.5);
    // Acetate has the oxidation state of acetic acid, and benzoic acid the Xc of benzene.
    assert_eq!(under(&conventions, "C2H3O2", "nosc"), Some(0.0));
    assert_eq!(under(&conventions, "C7H6O2", "xc"), Some(2.5));
}

#[test]
fn compositional_boundaries() {
    let formulae = ["C10H4", "C24H12", "C2H2", "C2N2", "C60", "CS2", "CH6", "CP4"];
    let expected = ["fossil", "fossil", "polyyne", "polyyne", "absolute", "absolute", "impossible", "impossible"];
    assert_eq!(formulae.map(|formula| text(formula, "boundary")), expected);
}

#[test]
fn family_scores_at_400_and_with_other_atoms() {
    let all = isobars(400, &SearchSpace::new("C1-40,H0-99,O0-30".parse().unwrap(), Vec::new())).unwrap();
    let score = |formula: Formula| under(&Conventions::default(), &formula.to_string(), "family_score").unwrap();
    let count = |wanted: f64| all.iter().filter(|isobar| isobar.valid && score(isobar.formula) == wanted).count();
    assert_eq!([-13.0, -6.0, 1.0, 8.0, 15.0, 22.0, 29.0].map(count), [5, 13, 13, 10, 7, 4, 1]);
    // Equation 13 holds with N, S, P and 13C too.
    for isobar in
        isobars(301, &SearchSpace::new("C1-30,H0-60,O0-9,N0-2,S0-1,P0-1,[13C]0-1".parse().unwrap(), Vec::new()))
            .unwrap()
    {
        assert!(!isobar.valid || (score(isobar.formula) + 6.0) % 7.0 == 0.0, "{}", isobar.formula);
    }
    check("z_star", 0.0, &[("C17H20O11", -6.0), ("C70H142", -12.0)]);
    check("family_q", 0.0, &[("C13H20O14", 1.0), ("C33H4", -5.0)]);
    assert_eq!(under(&Conventions::default(), "CHCl3", "family_score"), None);
}

#[test]
fn nagy_remainders_and_kendrick_defects() {
    let (scale, proton) = (Kendrick::default(), "[M+H]+".parse::<Ion>().unwrap());
    let mz = |formula: &str| proton.mz(formula.parse::<Formula>().unwrap().mass());
    for (mz, remainder) in [
        (mz("C25H51NO4"), 9.91959),
        (404.33116, 11.89296),
        (mz("C29H41N"), 11.89298),
        (mz("C29H41N") + 1.003355, 12.89633),
        (mz("C30H54OS"), 0.88036),
        (mz("C30H57N3O3"), 3.88387),
    ] {
        assert!((scale.remainder(mz) - remainder).abs() < 1e-5, "{mz}");
    }
    assert!(
        (scale.defect(mz("C30H54OS")) - 0.120619).abs() < 3e-6
            && (scale.defect(mz("C30H57N3O3")) - 0.120468).abs() < 3e-6
    );
    check("mass", 1e-6, &[("SH4C-3", 0.003371), ("N2O2C-5", -0.004023)]);
    check("mass_remainder", 1e-9, &[("C3H6", 0.0), ("C37H74", 0.0)]);
    // R/13 = 1.078127 rounds to 1, so one CH2 is 13 on that scale.
    assert!((Kendrick::new("CH2".parse().unwrap(), 13).unwrap().mass(14.015650064) - 13.0).abs() < 1e-8);
    assert!(Kendrick::new("CH2".parse().unwrap(), 40).is_err());
}

#[test]
fn energetics_agree_with_song_et_al() {
    check("lambda", 2e-5, &[("C6H12O6", 0.163369), ("C6H13NO5", 0.173165)]);
    check("lambda_ph0", 2e-6, &[("C6H12O6", 0.192827)]);
    check("gibbs_cox", 1e-9, &[("C6H12O6", 60.3), ("CH4", 174.3)]);
}

#[test]
fn class_edges_are_met_exactly() {
    // O/C 0.3 and H/C 1.5: the corner of lipid, protein and lignin.
    let schemes = [
        "compound_class",
        "compound_class_bs2",
        "compound_class_metabodirect",
        "compound_class_bs1",
        "compound_class_kellerman",
    ];
    assert_eq!(schemes.map(|scheme| text("C20H30O6", scheme)), ["protein", "lipid", "lipid", "protein", "aliphatic"]);
    assert_eq!(
        ["C6H12O6", "C16H32O2", "C10H16N5O13P3"].map(|formula| text(formula, "compound_class_mscc")),
        ["carbohydrate", "lipid", "nucleotide"]
    );
    assert_eq!(
        [text("C14H6O8", "compound_class_perminova"), text("C20H20O7", "compound_class_laszakovits")],
        ["hydrolysable tannin", "lignin"]
    );
    assert_eq!(["C20H26O9", "C16H32O2", "C10H8"].map(|formula| text(formula, "cram")), ["true", "false", "false"]);
}

#[test]
fn without_carbon_nothing_is_made_up() {
    let conventions = Conventions::default();
    let acid = Molecule::new("H2O4S".parse().unwrap(), &conventions);
    assert!(DESCRIPTORS.iter().filter_map(|descriptor| descriptor.number(&acid)).all(f64::is_finite));
    assert!(
        ["h_c", "ai", "ai_mod", "nosc", "xc", "dbe_c", "lambda"]
            .iter()
            .all(|name| under(&conventions, "H2O4S", name).is_none())
    );
}

fn composition(members: &[(&str, f64)]) -> Composition {
    let member = |&(formula, intensity): &(&str, f64)| Member {
        formula: formula.parse().unwrap(),
        ion: "[M-H]-",
        mz: 300.0,
        intensity,
        intensity_summed: intensity,
    };
    Composition::of(&members.iter().map(member).collect::<Vec<_>>(), &Conventions::default(), &[]).0
}

#[test]
fn a_sample_has_weighted_means_shares_and_indices() {
    let sample = composition(&[("C10H20O2", 1.0), ("C10H10O5", 2.0), ("C10H10O5", 1.0), ("C6Cl6", 4.0)]);
    assert!(
        (sample.means.number_weighted["h_c"] - 1.0).abs() < 1e-12
            && (sample.means.intensity_weighted["h_c"] - 5.0 / 8.0).abs() < 1e-12
    );
    assert_eq!(
        (
            sample.shares["element_group"]["CHO"].formulae,
            sample.shares["element_group"]["CHO"].intensity_percent,
            sample.classes["O5"]
        ),
        (2, 50.0, 37.5)
    );
    assert_eq!(
        (sample.indices.values["mlb_weighted"], sample.indices.values["gini_simpson"]),
        (Some(12.5), Some(1.0 - 26.0 / 64.0))
    );
    // Hexachlorobenzene is condensed unless its chlorines count.
    assert_eq!(sample.halogens.unwrap().aromaticity_changed_percent, 100.0);
}

#[test]
fn ideg_needs_all_ten_formulae() {
    let old = ["C17H20O9", "C19H22O10", "C20H22O10", "C20H24O11", "C21H26O11"].map(|formula| (formula, 3.0));
    let all =
        [old, ["C13H18O7", "C14H20O7", "C15H22O7", "C15H22O8", "C16H24O8"].map(|formula| (formula, 1.0))].concat();
    assert_eq!(composition(&all).indices.values["ideg"], Some(0.75));
    let indices = composition(&all[1..]).indices;
    assert!(indices.values["ideg"].is_none() && indices.missing["ideg"].contains("C17H20O9"));
}

#[test]
fn the_log_normal_fit_finds_the_papers_curve_and_refuses_few_points() {
    let curve = |x: f64| {
        100.0 / (x * 0.31 * std::f64::consts::TAU.sqrt()) * (-(x.ln() - 2.2).powi(2) / (2.0 * 0.31 * 0.31)).exp()
    };
    let points: Vec<(f64, f64)> = (6..=14).map(f64::from).map(|x| (x, curve(x))).collect();
    let fit = LogNormalFit::of(&points).unwrap();
    assert!(
        (fit.mu - 2.2).abs() < 1e-5
            && (fit.sigma - 0.31).abs() < 1e-5
            && (fit.area - 100.0).abs() < 1e-3
            && fit.r_squared > 0.999_999
    );
    assert!(LogNormalFit::of(&points[..4]).unwrap_err().to_string().contains("too few"));
}
