//! The readings of a spectrum as a complex mixture. Each is a ridge of plain formulae, with
//!
//! ```text
//! merit = ln prior of the formulae + ln likelihood ratio of the curve + STEEPNESS × ln share of the anchors explained
//! ```
//!
//! The anchors do not count one by one, since a wrong calibration explains whole series at once.

use super::plain::Plain;
use super::reading::Reading;
use crate::calibrate::Curve;
use crate::calibrate::anchors::stretch_of;
use crate::calibrate::drift::Drift;
use crate::calibrate::ridge::{Pair, REACH_PPM, Ridge, tolerance_ppm};
use crate::chem::{Atom, CHLORINE_37_SHIFT, Ion};
use crate::search::{Found, Search};
use crate::spectrum::{Cleaned, Signal};

/// Aliases of the true ridge may be as strong, so several are traced, while they hold this share of the first one's pairs.
const RIDGES: usize = 3;
const STILL_TRACED: f64 = 0.6;
/// The plain classes lead most samples: a reading that explains half as much is 2 to this power times less likely.
const STEEPNESS: f64 = 15.0;
/// Tracing finds about so many pairs in anything.
const TRACED_BY_CHANCE: f64 = 8.0;
/// No anchor is taken to be surer than this of a formula by chance.
const MOST_CHANCE: f64 = 0.9;
/// The merit of the unknown: that the ridge is of other formulae, a fixed mass away from the plain ones. It has a
/// steepness of its own, since any class may make a weak ridge.
const OTHER_FORMULAE: (f64, f64) = (-13.0, 8.5);
/// From this level up, the 37Cl peak of a chlorine stands well above the detection limit.
const CHLORINE_MUST_SHOW: f64 = 1.8;
/// Chlorine is common if this share of the anchors shows it.
const COMMON_CHLORINE: f64 = 0.04;

/// What every reading starts from.
pub(super) struct Sample<'a> {
    anchors: &'a [Signal],
    chlorine: Vec<Option<bool>>,
    is_icr: bool,
}

impl<'a> Sample<'a> {
    pub fn of(cleaned: &Cleaned, anchors: &'a [Signal]) -> Self {
        Self { anchors, chlorine: chlorine_marks(cleaned, anchors), is_icr: cleaned.instrument().is_icr() }
    }
}

/// For each anchor, whether it shows the 37Cl peak of one chlorine; `None` if it is too weak to, or if chlorine is rare.
fn chlorine_marks(cleaned: &Cleaned, anchors: &[Signal]) -> Vec<Option<bool>> {
    let mark = |signal: &Signal| {
        let shows = cleaned.partner_ratio(signal, CHLORINE_37_SHIFT).is_some_and(|ratio| (0.18..0.45).contains(&ratio));
        (shows || signal.level > CHLORINE_MUST_SHOW).then_some(shows)
    };
    let marks: Vec<Option<bool>> = anchors.iter().map(mark).collect();
    let marked = marks.iter().filter(|mark| **mark == Some(true)).count();
    let is_common = marked >= 10 && marked as f64 > COMMON_CHLORINE * anchors.len() as f64;
    if is_common && cleaned.instrument().resolving_power > 80_000.0 { marks } else { Vec::new() }
}

/// The share of anchors that have a plain formula under a calibration.
pub(super) fn plain_share(anchors: &[Signal], plain: &Plain, curve: &Curve) -> f64 {
    let Some(search) = plain.search(None, false) else { return 0.0 };
    let has_formula = |signal: &&Signal| {
        let (mz, reach) = (curve.corrected(signal.mz, 0.0), tolerance_ppm(signal) * 1e-6 * signal.mz);
        search.count(mz - reach, mz + reach) > 0
    };
    anchors.iter().filter(has_formula).count() as f64 / anchors.len().max(1) as f64
}

/// The anchors, each with the plain formulae within reach.
struct Pairs<'a> {
    anchors: &'a [Signal],
    is_icr: bool,
    plain: &'a Plain,
    search: Search,
    found: Vec<Found>,
    pairs: Vec<Pair>,
    /// For each anchor, the weight that it has on any curve by chance.
    chance: Vec<f64>,
}

/// The strongest ridges of one set of plain formulae, and the one that takes the list as it stands. An anchor is
/// paired only with ions that agree with its `chlorine` mark, so that a thousand 37Cl peaks rule out sodium.
pub(super) fn read(sample: &Sample, plain: &Plain, ions: Option<&[Ion]>) -> Vec<Reading> {
    let anchors = sample.anchors;
    let Some(search) = plain.search(ions, !sample.chlorine.is_empty()) else { return Vec::new() };
    let all = Pairs::new(sample, plain, search);
    let mut ridges: Vec<Ridge> = Vec::new();
    let mut left = all.pairs.clone();
    while let Some(ridge) = Ridge::trace(anchors, &left) {
        left = ridge.others(anchors, &left);
        let is_last = ridges.first().is_some_and(|first| ridge.weight() < STILL_TRACED * first.weight());
        ridges.push(ridge);
        if is_last || ridges.len() == RIDGES {
            break;
        }
    }
    let as_it_stands = Ridge::along(anchors, &all.pairs, |_| 0.0);
    ridges.extend(as_it_stands.filter(|own| !ridges.iter().any(|ridge| ridge.agrees_with(own, anchors))));
    ridges.into_iter().map(|ridge| all.reading(ridge)).collect()
}

impl<'a> Pairs<'a> {
    fn new(sample: &'a Sample, plain: &'a Plain, search: Search) -> Self {
        let Sample { anchors, ref chlorine, is_icr } = *sample;
        let (mut found, mut pairs, mut chance) = (Vec::new(), Vec::new(), vec![0.0; anchors.len()]);
        for (anchor, signal) in anchors.iter().enumerate() {
            search.scan(signal.mz * (1.0 - REACH_PPM * 1e-6), signal.mz * (1.0 + REACH_PPM * 1e-6), |hit| {
                let has_chlorine = search.ion(&hit).adduct().count(Atom::CL) > 0;
                let of_chlorine = match chlorine.get(anchor).copied().flatten() {
                    Some(mark) => f64::from(u8::from(mark == has_chlorine)),
                    None if has_chlorine => 0.5,
                    None => 1.0,
                };
                let weight = plain.weight(&search, &hit).min(of_chlorine);
                if weight > 0.0 {
                    pairs.push(Pair { anchor, error_ppm: (signal.mz / hit.mz - 1.0) * 1e6, weight, tag: found.len() });
                    found.push(hit);
                    chance[anchor] += weight * tolerance_ppm(signal) / REACH_PPM;
                }
            });
        }
        Self { anchors, is_icr, plain, search, found, pairs, chance }
    }

    fn reading(&self, ridge: Ridge) -> Reading {
        let on_ridge: Vec<Found> = ridge.pairs.iter().map(|pair| self.found[pair.tag]).collect();
        let (prior, drift) = (self.plain.prior(&self.search, &on_ridge), Drift::of(self.anchors, &ridge, self.is_icr));
        let stretches = self.stretches(&ridge);
        let room: f64 = stretches.iter().map(|stretch| stretch.room).sum();
        let is_smooth = |stretch: &&Stretch| drift.smooth.contains(&stretch.number);
        let share_of = |gain: f64| ((gain - TRACED_BY_CHANCE) / room).max(0.0);
        let share = share_of(stretches.iter().map(|stretch| stretch.gain).sum());
        let of_share =
            STEEPNESS * share_of(stretches.iter().filter(is_smooth).map(|one| one.gain).sum()).max(1e-3).ln();
        // Beyond a jump the ridge has to be nearly as strong as before it.
        let is_lost =
            |stretch: &&Stretch| stretch.gain < share * stretch.room * if is_smooth(stretch) { 0.25 } else { 0.75 };
        let weakness = if drift.ln_ratio < of_share {
            format!(
                "the errors curve as if every formula were {:.1} mDa off, as wrong formulae or ions would be",
                drift.offset_mda.abs()
            )
        } else {
            format!("plain formulae explain only {:.0}% of the tall peaks", 100.0 * (of_share / STEEPNESS).exp())
        };
        Reading {
            kind: self.plain.kind,
            polarity: self.plain.polarity,
            main_ion: self.plain.unusual.clone().filter(|_| self.plain.unusual_share(&self.search, &on_ridge) > 0.5),
            lost: stretches.iter().filter(is_lost).map(|stretch| stretch.number).collect(),
            unsure: Vec::new(),
            ridge,
            share,
            merit: prior + drift.ln_ratio + of_share,
            unknown: OTHER_FORMULAE.0 + OTHER_FORMULAE.1 * of_share / STEEPNESS,
            weakness,
        }
    }

    fn stretches(&self, ridge: &Ridge) -> Vec<Stretch> {
        let mut weights = vec![0.0; self.anchors.len()];
        ridge.pairs.iter().for_each(|pair| weights[pair.anchor] = pair.weight);
        let mut stretches: Vec<Stretch> = Vec::new();
        for ((signal, weight), chance) in self.anchors.iter().zip(weights).zip(&self.chance) {
            let (number, chance) = (stretch_of(signal.mz), chance.min(MOST_CHANCE));
            match stretches.last_mut().filter(|last| last.number == number) {
                Some(last) => (last.gain, last.room) = (last.gain + weight - chance, last.room + 1.0 - chance),
                None => stretches.push(Stretch { number, gain: weight - chance, room: 1.0 - chance }),
            }
        }
        stretches
    }
}

/// One stretch of m/z: the anchors that a ridge explains there beyond chance, and those that it could.
struct Stretch {
    number: usize,
    gain: f64,
    room: f64,
}
