//! The reading of a spectrum that is no complex mixture, such as an extract or a blank.
//!
//! Every likely molecule within reach of an anchor is a guess at the error. For a straight error ε(m/z), the odds
//! against chance are
//!
//! ```text
//! Π over anchors of  1 − π + π · Σ prior × density(error − ε) / (Σ prior / reach)
//! ```
//!
//! with π the share of anchors whose formula is among the guesses. Light peaks have few guesses, and so decide.

use rayon::prelude::*;

use super::course::Course;
use super::kind::SampleKind;
use super::question::Question;
use super::reading::{Choice, Reading};
use super::witness::{Line, SLOPE_STEP, SLOPES, STEP_PPM, STEPS, Witness, merits};
use crate::calibrate::ridge::{Pair, REACH_PPM, Ridge};
use crate::chem::{Atom, CHLORINE_37_SHIFT, Ion, Polarity, molecules};
use crate::contaminants::catalogue;
use crate::search::{Range, Search, SearchSpace};
use crate::spectrum::{Cleaned, Signal};

const ELEMENTS: &str = "C2-60,H2-120,O0-24,N0-7,S0-1,P0-3";
/// So many of the tallest anchors below this m/z are used.
const ANCHORS: usize = 250;
const HEAVIEST_MZ: f64 = 800.0;
/// If no straight error stands out, the polarity is known and the instrument may be a rougher one: these fixed offsets
/// are tried too, in mDa, with peaks that scatter further. That costs this much of ln odds.
const OFFSETS_MDA: [f64; 9] = [0.0, -0.25, 0.25, -0.5, 0.5, -0.75, 0.75, -1.0, 1.0];
const ROUGH_COST: f64 = 3.0;
/// That is not tried once a straight error has these ln odds.
const SURE: f64 = 7.0;
/// A suspect or a common contaminant counts as so many of the plainest formulae.
const LISTED_PRIOR: f64 = 15.0;
/// Elements that give an anchor more formulae than this say nothing of its error.
const MOST_GIVEN: usize = 20;
/// Two lines are different calibrations if they lie so many times the scatter apart, amid the calibrants.
const APART: f64 = 4.0;
/// The merit of chance. Peaks of one series are no independent witnesses, so it is high.
const CHANCE: f64 = 12.0;

pub(super) fn tallest(anchors: &[Signal], count: usize) -> Vec<Signal> {
    let mut tallest: Vec<Signal> = anchors.iter().copied().filter(|signal| signal.mz < HEAVIEST_MZ).collect();
    tallest.sort_by(|a, b| b.height.total_cmp(&a.height));
    tallest.truncate(count);
    tallest.sort_by(|a, b| a.mz.total_cmp(&b.mz));
    tallest
}

/// The best reading as single compounds.
pub(super) fn read_compounds(cleaned: &Cleaned, anchors: &[Signal], question: &Question) -> Option<Choice> {
    // With many chlorines, most tall peaks are isotopologues of a smaller one.
    let may_be_first =
        |signal: &&Signal| !question.rules_out_plain() || cleaned.partner_ratio(signal, -CHLORINE_37_SHIFT).is_none();
    let anchors = tallest(&anchors.iter().filter(may_be_first).copied().collect::<Vec<_>>(), ANCHORS);
    let open = Polarity::ALL.par_iter().filter(|open| question.is_open(**open, None));
    let of_polarity = |open: &Polarity| {
        let Some(guesses) = guesses(&anchors, *open, question) else { return Vec::new() };
        let smooth = read(&anchors, &guesses, *open, false);
        let is_sure = smooth.as_ref().is_some_and(|smooth| smooth.merit - smooth.unknown > SURE);
        let rough = (question.polarity.is_some() && !is_sure).then(|| read(&anchors, &guesses, *open, true));
        smooth.into_iter().chain(rough.flatten()).collect()
    };
    Choice::among(open.flat_map_iter(of_polarity).collect(), &anchors, (None, question.hinted_polarity(cleaned)))
}

/// Each anchor's guesses, with their priors as weights.
pub(super) fn guesses(anchors: &[Signal], polarity: Polarity, question: &Question) -> Option<Vec<Vec<Pair>>> {
    let usual = if polarity == Polarity::Negative { "[M-H]-" } else { "[M+H]+,[M+Na]+,[M+K]+" };
    let ions = question.ions.map_or_else(|| Ion::known(usual), |ions| ions.iter().take(3).cloned().collect());
    let suspects = question.suspects.iter().flat_map(|suspect| ions.iter().map(|ion| ion.mz(suspect.mass())));
    let mut listed: Vec<f64> = suspects.collect();
    let given = question.elements.and_then(|given| Search::new(&SearchSpace::new(given.clone(), ions.clone())).ok());
    let mut space = SearchSpace::new(ELEMENTS.parse().ok()?, ions);
    (space.bounds.dbe, space.bounds.h_c) = (Range::new(0.0, 22.0), Range::new(0.5, 3.5));
    let search = Search::new(&space).ok()?;
    let of_polarity = catalogue().iter().flat_map(|entry| {
        entry.ions.iter().filter(|ion| ion.polarity() == polarity).map(|ion| ion.mz(entry.formula.mass()))
    });
    listed.extend(of_polarity);
    let of_anchor = |(anchor, signal): (usize, &Signal)| {
        let (low, high) = (signal.mz * (1.0 - REACH_PPM * 1e-6), signal.mz * (1.0 + REACH_PPM * 1e-6));
        let pair =
            |exact: f64, weight: f64| Pair { anchor, error_ppm: (signal.mz / exact - 1.0) * 1e6, weight, tag: 0 };
        let near = listed.iter().filter(|exact| (low..high).contains(*exact));
        let mut pairs: Vec<Pair> = near.map(|exact| pair(*exact, LISTED_PRIOR)).collect();
        // The fewer formulae the user's elements allow, the more each one counts.
        if let Some((given, count)) = given.as_ref().map(|given| (given, given.count(low, high)))
            && count <= MOST_GIVEN
        {
            given.scan(low, high, |hit| pairs.push(pair(hit.mz, LISTED_PRIOR / (count * count) as f64)));
        }
        search.scan(low, high, |hit| {
            let (others, counts) = (search.others(&hit), search.counts(&hit));
            let of_ion = if search.ion(&hit).adduct().count(Atom::K) > 0 { 0.3 } else { 1.0 };
            let prior = molecules::rarity_in_extracts(others) * molecules::plausibility(others, counts);
            pairs.push(pair(hit.mz, of_ion * prior * molecules::usual_make_up(others, counts)));
        });
        pairs
    };
    Some(anchors.par_iter().enumerate().map(of_anchor).collect())
}

/// Every line of one slope and offset. Instruments are mostly off by a few ppm and drift little, which counts too.
fn lines(witnesses: &[Witness], profiles: &[[f64; STEPS]], slope: f64, offset_mda: f64) -> Vec<Line> {
    let through_zero = Line { offset_mda, ..Line::with_slope(slope) };
    let line = |(step, merit): (usize, f64)| {
        let ppm = step as f64 * STEP_PPM - REACH_PPM;
        let prior = -(1.0 + (ppm / 3.0).powi(2)).ln() - 2.0 * (1.0 + (slope / 0.5).powi(2)).ln();
        Line { ppm, merit: merit + prior, ..through_zero }
    };
    merits(witnesses, profiles, through_zero).into_iter().enumerate().map(line).collect()
}

fn read(anchors: &[Signal], guesses: &[Vec<Pair>], polarity: Polarity, is_rough: bool) -> Option<Reading> {
    let witnesses: Vec<Witness> =
        anchors.iter().zip(guesses).map(|(signal, guesses)| Witness::new(signal, guesses, is_rough)).collect();
    let profiles: Vec<[f64; STEPS]> = witnesses.iter().map(Witness::profile).collect();
    let offsets = if is_rough { &OFFSETS_MDA[..] } else { &OFFSETS_MDA[..1] };
    let shapes =
        offsets.iter().flat_map(|offset| (-SLOPES..=SLOPES).map(move |turn| (f64::from(turn) * SLOPE_STEP, *offset)));
    let lines: Vec<Line> = shapes.flat_map(|(slope, offset)| lines(&witnesses, &profiles, slope, offset)).collect();
    let best = *lines.iter().max_by(|a, b| a.merit.total_cmp(&b.merit))?;
    let middle =
        witnesses.iter().filter(|witness| witness.sure_guess(best.at(witness.mz)).is_some()).collect::<Vec<_>>();
    let middle = middle.get(middle.len() / 2)?;
    let others = lines.iter().filter(|line| (line.at(middle.mz) - best.at(middle.mz)).abs() > APART * middle.scatter);
    let next = others.map(|line| line.merit).fold(f64::NEG_INFINITY, f64::max);

    let sure =
        |expected: &dyn Fn(f64) -> f64| witnesses.iter().filter_map(|one| one.sure_guess(expected(one.mz))).collect();
    let course = Course::of(&witnesses, &profiles, Line { ppm: 0.0, ..best });
    let first = Ridge::through(anchors, sure(&|mz| course.ppm(mz)), None)?;
    let ridge = Ridge::through(anchors, sure(&|mz| first.curve.ppm(mz, 0.0)), Some(&first))?;
    let (share, merit) =
        (ridge.pairs.len() as f64 / anchors.len() as f64, best.merit - if is_rough { ROUGH_COST } else { 0.0 });
    let unknown = (next - best.merit + merit).max(CHANCE);
    let weakness = if unknown > CHANCE {
        "another calibration gives the tall peaks nearly as likely formulae"
    } else {
        "the tall peaks have likely formulae hardly more often than by chance"
    };
    Some(Reading {
        kind: SampleKind::Compounds,
        polarity,
        main_ion: None,
        lost: Vec::new(),
        unsure: course.variances(),
        ridge,
        share,
        merit,
        unknown,
        weakness: weakness.into(),
    })
}
