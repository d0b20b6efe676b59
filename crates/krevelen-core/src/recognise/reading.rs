//! One reading of a spectrum: a kind of sample, a polarity and the ridge that they give.

use super::kind::{Plain, SampleKind, plain_search};
use crate::calibrate::anchors::stretch_of;
use crate::calibrate::drift::Drift;
use crate::calibrate::ridge::{Pair, REACH_PPM, Ridge, tolerance_ppm};
use crate::calibrate::{Curve, Verdict};
use crate::chem::{Atom, CHLORINE_37_SHIFT, Ion, Polarity};
use crate::search::{Found, Search};
use crate::spectrum::{Cleaned, Signal};
use crate::stats::median;

/// Aliases of the true ridge may be as strong, so several are traced.
const RIDGES: usize = 3;
/// Ridges that explain this share of what the best one does are weighed by their drift too.
pub(super) const TIE: f64 = 0.75;
/// ln of the prior odds of a haze, or of organic matter as radicals alone.
const RARE_KIND: f64 = -6.0;
/// The same of a negative spectrum whose tall peaks are all sodium salts, and in proportion for fewer.
const ALL_SALTS: f64 = -10.0;
/// ln of the odds by which a calibration on single compounds must beat chance, and every other calibration. Peaks of one
/// series are no independent witnesses, so both are high.
const LEAD_OVER_CHANCE: f64 = 18.0;
const LEAD_OVER_NEXT: f64 = 7.0;
/// The mass defect of organic matter, per Da.
const USUAL_MASS_DEFECT: f64 = 0.0004;
/// From this level up, the 37Cl peak of a chlorine stands well above the detection limit.
const CHLORINE_MUST_SHOW: f64 = 1.8;
/// Chlorine is common if this share of the anchors shows it.
const COMMON_CHLORINE: f64 = 0.04;

/// One reading of the spectrum.
#[derive(Debug, Clone)]
pub(super) struct Reading {
    pub kind: SampleKind,
    pub polarity: Polarity,
    pub ridge: Ridge,
    /// The share of anchors on the ridge, beyond chance.
    pub share: f64,
    /// The same with chance left in, by which readings with more or fewer formulae compare fairly.
    pub matched: f64,
    /// The share of anchors in stretches that the ridge runs through.
    pub coverage: f64,
    /// ln of the prior probability and of the drift's likelihood.
    pub plausibility: f64,
    pub fixed_offset_mda: Option<f64>,
    /// Whether it takes aromatic formulae for sodium adducts, as a negative spectrum that is 11 mDa off invites.
    pub has_odd_adducts: bool,
    pub is_of_radicals: bool,
    /// For single compounds, ln of the odds of this calibration against chance and against the next best.
    pub lead: Option<(f64, f64)>,
}

const ADVICE: &str = "Check --mode and --preset; recalibrate in the instrument's software or give --calibrate FILE; \
                      for a calibrated list that is no complex mixture, give --calibrate none";

pub(super) fn no_ridge() -> String {
    format!(
        "no calibration gives the tall peaks formulae more often than chance does, as happens with noise, with fragments or highly charged ions, and below a resolving power of about 20,000. {ADVICE}"
    )
}

impl Reading {
    pub fn doubt(&self) -> Option<(Verdict, String)> {
        if let Some((over_chance, over_next)) = self.lead {
            let cause = "another calibration gives the tall peaks nearly as likely formulae";
            return match () {
                () if over_chance < LEAD_OVER_CHANCE => Some((Verdict::Failed, no_ridge())),
                () if over_next < LEAD_OVER_NEXT => Some((Verdict::Doubtful, format!("{cause}. {ADVICE}"))),
                () => None,
            };
        }
        // Tracing finds a few pairs in anything, so a ridge must hold many, and a fair share of the anchors.
        if self.share < 0.1 || self.ridge.pairs.len() < 15 {
            return Some((Verdict::Failed, no_ridge()));
        }
        let cause = match self.fixed_offset_mda {
            _ if self.share < 0.2 => {
                format!("plain formulae explain only {:.0}% of the tall peaks", 100.0 * self.share)
            }
            _ if self.coverage < 0.75 => {
                format!("plain formulae fit only {:.0}% of the m/z range", 100.0 * self.coverage)
            }
            Some(offset) if offset.abs() > 0.8 => {
                format!(
                    "the errors curve as if every formula were {:.1} mDa off, as wrong formulae or ions would be",
                    offset.abs()
                )
            }
            _ if self.has_odd_adducts => {
                "the peaks fit only as sodium adducts of aromatic formulae, as a miscalibrated negative spectrum does too".into()
            }
            _ => return None,
        };
        Some((Verdict::Doubtful, format!("{cause}. {ADVICE}")))
    }
}

/// For each anchor, whether it shows the 37Cl peak of one chlorine; `None` if it is too weak to, or if chlorine is rare.
pub(super) fn chlorine_marks(cleaned: &Cleaned, anchors: &[Signal]) -> Vec<Option<bool>> {
    let mark = |signal: &Signal| {
        let shows = cleaned.partner_ratio(signal, CHLORINE_37_SHIFT).is_some_and(|ratio| (0.18..0.45).contains(&ratio));
        (shows || signal.level > CHLORINE_MUST_SHOW).then_some(shows)
    };
    let marks: Vec<Option<bool>> = anchors.iter().map(mark).collect();
    let marked = marks.iter().filter(|mark| **mark == Some(true)).count();
    let is_common = marked >= 10 && marked as f64 > COMMON_CHLORINE * anchors.len() as f64;
    if is_common && cleaned.instrument().resolving_power > 80_000.0 { marks } else { Vec::new() }
}

fn search_of(model: Plain, polarity: Polarity, ions: Option<&[Ion]>, has_chlorine: bool) -> Option<Search> {
    let usual = model.ions(polarity);
    let single =
        ions.map(|ions| ions.iter().filter(|ion| ion.charge().abs() == 1).take(3).cloned().collect::<Vec<_>>());
    let mut ions =
        single.filter(|single| !single.is_empty()).or(ions.map(<[Ion]>::to_vec)).unwrap_or_else(|| Ion::known(usual));
    let chloride = Ion::known("[M+Cl]-").remove(0);
    if has_chlorine && polarity == Polarity::Negative && !ions.contains(&chloride) {
        ions.push(chloride);
    }
    plain_search(model.kind(), model.elements(), ions)
}

/// The share of anchors that have a plain formula under a calibration.
pub(super) fn plain_share(anchors: &[Signal], model: Plain, polarity: Polarity, curve: &Curve) -> f64 {
    let Some(search) = search_of(model, polarity, None, false) else { return 0.0 };
    let has_formula = |signal: &&Signal| {
        let (mz, reach) = (curve.corrected(signal.mz, 0.0), tolerance_ppm(signal) * 1e-6 * signal.mz);
        search.count(mz - reach, mz + reach) > 0
    };
    anchors.iter().filter(has_formula).count() as f64 / anchors.len().max(1) as f64
}

/// The strongest ridges of one kind and polarity. An anchor is paired only with ions that agree with its `chlorine`
/// mark, so that a thousand 37Cl peaks rule out sodium.
pub(super) fn read(
    anchors: &[Signal],
    chlorine: &[Option<bool>],
    model: Plain,
    polarity: Polarity,
    ions: Option<&[Ion]>,
) -> Vec<Reading> {
    let kind = model.kind();
    let Some(search) = search_of(model, polarity, ions, !chlorine.is_empty()) else { return Vec::new() };
    let (mut found, mut pairs): (Vec<Found>, Vec<Pair>) = Default::default();
    for (anchor, signal) in anchors.iter().enumerate() {
        search.scan(signal.mz * (1.0 - REACH_PPM * 1e-6), signal.mz * (1.0 + REACH_PPM * 1e-6), |hit| {
            let kinds_of_heteroatom = search.others(&hit).atoms().count() + usize::from(hit.o > 0);
            let (has_chlorine, mark) =
                (search.ion(&hit).adduct().count(Atom::CL) > 0, chlorine.get(anchor).copied().flatten());
            let is_haze = || (0.2..=1.3).contains(&(f64::from(search.others(&hit).count(Atom::N)) / f64::from(hit.c)));
            if kinds_of_heteroatom <= 2
                && (model != Plain::Nitrogenous || is_haze())
                && mark.is_none_or(|mark| mark == has_chlorine)
            {
                let weight = if kinds_of_heteroatom == 2 || has_chlorine && mark.is_none() { 0.5 } else { 1.0 };
                pairs.push(Pair { anchor, error_ppm: (signal.mz / hit.mz - 1.0) * 1e6, weight, tag: found.len() });
                found.push(hit);
            }
        });
    }
    let mut chance = vec![0.0; anchors.len()];
    pairs.iter().for_each(|pair| chance[pair.anchor] += pair.weight * tolerance_ppm(&anchors[pair.anchor]) / REACH_PPM);
    let mut readings: Vec<Reading> = Vec::new();
    while let Some(ridge) = Ridge::trace(anchors, &pairs) {
        pairs = ridge.others(anchors, &pairs);
        let (share, coverage) = strength(anchors, &ridge, &chance);
        let drift = Drift::of(anchors, &ridge);
        let on_ridge: Vec<Found> = ridge.pairs.iter().map(|pair| found[pair.tag]).collect();
        let is_rare = matches!(model, Plain::Radicals | Plain::Nitrogenous);
        let prior = if is_rare { RARE_KIND } else { 0.0 }
            + chemistry(
                &search,
                kind,
                polarity,
                &on_ridge,
                matches!(model, Plain::Oxygenated | Plain::Salts) && is_rich_in_nitrogen(anchors),
            );
        let has_odd_adducts = has_odd_adducts(&search, &on_ridge);
        let (plausibility, fixed_offset_mda) = (prior + drift.plausibility(), drift.fixed_offset());
        let matched = ridge.pairs.iter().map(|pair| pair.weight).sum::<f64>() / anchors.len() as f64;
        readings.push(Reading {
            kind,
            polarity,
            ridge,
            share,
            matched,
            coverage,
            plausibility,
            fixed_offset_mda,
            has_odd_adducts,
            is_of_radicals: model == Plain::Radicals,
            lead: None,
        });
        if readings.len() == RIDGES || matched < TIE * readings[0].matched {
            break;
        }
    }
    readings
}

/// The share of anchors on a ridge beyond chance, and the share of anchors in stretches that it runs through.
fn strength(anchors: &[Signal], ridge: &Ridge, chance: &[f64]) -> (f64, f64) {
    let mut gains: Vec<(usize, f64)> =
        anchors.iter().zip(chance).map(|(signal, chance)| (stretch_of(signal.mz), -chance)).collect();
    ridge.pairs.iter().for_each(|pair| gains[pair.anchor].1 += pair.weight);
    let gain = |part: &[(usize, f64)]| part.iter().map(|gain| gain.1).sum::<f64>() / part.len() as f64;
    let share = gain(&gains);
    let covered: usize =
        gains.chunk_by(|a, b| a.0 == b.0).filter(|stretch| gain(stretch) > share / 4.0).map(<[_]>::len).sum();
    (share.max(0.0), covered as f64 / anchors.len() as f64)
}

/// By the nitrogen rule, an ion of even nominal mass has an odd number of nitrogens. Among the taller anchors of real
/// organic matter, up to 16% do in negative mode, and over 40% may in positive mode.
fn is_rich_in_nitrogen(anchors: &[Signal]) -> bool {
    let middle = median(anchors.iter().map(|signal| signal.height)).unwrap_or(0.0);
    let taller = || anchors.iter().filter(|signal| signal.height >= middle);
    let is_even = |signal: &&Signal| (signal.mz * (1.0 - USUAL_MASS_DEFECT)).round() % 2.0 == 0.0;
    10 * taller().filter(is_even).count() > 3 * taller().count()
}

/// ln of the prior probability of these formulae in this polarity. [M+H]+ and [M-H]- of like composition differ
/// by two electrons only, so what ionises how has to help.
fn chemistry(search: &Search, kind: SampleKind, polarity: Polarity, found: &[Found], is_rich_in_nitrogen: bool) -> f64 {
    let share =
        |test: &dyn Fn(&Found) -> bool| found.iter().filter(|hit| test(hit)).count() as f64 / found.len().max(1) as f64;
    let only_nitrogen = |hit: &Found| hit.o == 0 && search.others(hit).count(Atom::N) == 1;
    let no_acids = share(&|hit| hit.o == 0 && !(only_nitrogen(hit) && search.dbe(hit) >= 9));
    let with_sodium = share(&|hit| search.ion(hit).adduct().count(Atom::NA) > 0);
    match (kind, polarity) {
        // Where nitrogen compounds lead, they are more likely bases than acids.
        (SampleKind::OrganicMatter, Polarity::Negative) if is_rich_in_nitrogen => -3.0 + ALL_SALTS * with_sodium,
        (SampleKind::OrganicMatter, Polarity::Negative) => ALL_SALTS * with_sodium,
        (SampleKind::OrganicMatter, Polarity::Positive) if is_rich_in_nitrogen => 0.0,
        // Organic matter is mostly measured in negative mode, and in positive mode it shows sodium.
        (SampleKind::OrganicMatter, Polarity::Positive) if with_sodium < 0.1 => -7.0,
        // A haze is of bases.
        (SampleKind::NitrogenRich, Polarity::Negative) => -3.0,
        // Of an oil, negative mode shows acids and carbazoles, whose DBE is 9 or more. Other nitrogen is basic.
        (SampleKind::Oil, Polarity::Negative) if no_acids > 0.1 => {
            -5.0 - 12.0 * share(&|hit| only_nitrogen(hit) && search.dbe(hit) < 9)
        }
        (SampleKind::Oil, Polarity::Positive) if share(&|hit| hit.o == 2) > 0.5 => -3.0,
        _ => 0.0,
    }
}

/// Sodium binds to oxygen, so its adducts are rarely of formulae with far more double bonds than oxygens.
fn has_odd_adducts(search: &Search, found: &[Found]) -> bool {
    let sodiated = || found.iter().filter(|hit| search.ion(hit).adduct().count(Atom::NA) > 0);
    let aromatic = sodiated().filter(|hit| search.dbe(hit) - i32::from(hit.o) >= 4).count();
    10 * sodiated().count() > 9 * found.len() && 2 * aromatic > found.len()
}
