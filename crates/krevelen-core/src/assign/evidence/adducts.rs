//! Adducts: a formula's main ion, the parent, predicts whether its other ions show and how tall they are.
//!
//! For each other ion, two regressions are learned over the believed parents, with x = (1, the parent's level, O/C,
//! H/C, m/z, whether it has nitrogen):
//!
//! ```text
//! ln odds that the adduct shows = β·x        its level, if it does = γ·x + Student's t
//! ```
//!
//! An adduct without a parent loses weight, by how rare such orphans are among the ion's other formulae.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::factor::{Factor, rough};
use super::kind::{Evidence, Notice, Peak, Stage};
use crate::assign::contest::{Candidate, Contest, FromParent};
use crate::chem::{Atom, Ion};
use crate::search::{Found, Search};
use crate::stats::{Regression, bin, dot, student, student_weight};

const FEATURES: usize = 6;
/// Less likely formulae are neither parents nor adducts.
const LEAST_PRESENCE: f64 = 0.02;
/// Before any data one parent in fifty shows the adduct, more often the taller it is.
const PRIOR_LN_ODDS: [f64; FEATURES] = [-4.0, 1.0, 0.0, 0.0, 0.0, 0.0];
/// Before any data an adduct's level rises half as fast as its parent's, with this variance.
const PRIOR_LEVEL: [f64; FEATURES] = [0.7, 0.5, 0.0, 0.0, 0.0, 0.0];
const PRIOR_VARIANCE: f64 = 0.5;
/// The priors count as so many formulae.
const PRIOR_FORMULAE: f64 = 4.0;
const NEWTON_STEPS: usize = 6;
const MOST_ODDS: f64 = 50.0;
/// Orphans are counted by level, since a weak adduct's parent may well be lost in the noise.
const ORPHAN_BINS: usize = 4;
const ORPHAN_BIN: f64 = 0.7;
const PRIOR_ORPHAN_SHARE: f64 = 0.1;
/// Of the sites that a chance match falls on, about this share has no parent.
const CHANCE_ORPHAN_SHARE: f64 = 0.35;
/// An adduct that is taller than predicted by more than so many standard deviations begins to count as an orphan.
const TOO_TALL: f64 = 2.0;

/// What is believed of one formula as one ion.
#[derive(Debug, Clone, Copy, Default)]
struct Seen {
    presence: f64,
    /// Weighted by presence.
    level: f64,
    /// The probability that its peak is a compound that is not believed.
    in_doubt: f64,
    /// The signal that is likeliest to be it, with that probability.
    surest: (usize, f64),
}

/// What has been learned of one ion that has a parent.
#[derive(Debug, Clone)]
struct Fit {
    parent: u16,
    ln_odds: [f64; FEATURES],
    level: [f64; FEATURES],
    variance: f64,
    /// The factor on an orphan's weight, by its level.
    orphan: [f64; ORPHAN_BINS],
}

/// One believed parent, and what shows of its adduct.
struct Case {
    features: [f64; FEATURES],
    weight: f64,
    presence: f64,
    level: f64,
}

#[derive(Debug, Default)]
pub struct Adducts {
    /// One for each ion of the search; `None` for a main ion.
    fits: Vec<Option<Fit>>,
}

/// The formulae that are believed as one ion, in the order of their peaks.
#[derive(Default)]
struct Believed {
    places: FxHashMap<u64, usize>,
    list: Vec<(Found, Seen)>,
}

impl Believed {
    fn add(&mut self, found: &Found, presence: f64, (at, contest): (usize, &Contest)) {
        let place = *self.places.entry(found.molecule()).or_insert(self.list.len());
        if place == self.list.len() {
            self.list.push((*found, Seen::default()));
        }
        let seen = &mut self.list[place].1;
        seen.presence += presence;
        if presence > seen.surest.1 {
            seen.surest = (at, presence);
        }
        seen.level += presence * contest.remainder.level.max(0.0);
        seen.in_doubt = seen.in_doubt.max(contest.in_doubt(LEAST_PRESENCE));
    }

    fn get(&self, found: &Found) -> Option<&Seen> {
        self.places.get(&found.molecule()).map(|place| &self.list[*place].1)
    }

    fn size(&self) -> f64 {
        self.list.iter().map(|(_, seen)| seen.presence).sum()
    }
}

impl Seen {
    fn mean_level(&self) -> f64 {
        self.level / self.presence
    }
}

/// Centred on an ordinary formula of organic matter, and scaled so that each spans about one unit either way.
fn features(found: &Found, parent_level: f64, search: &Search) -> [f64; FEATURES] {
    let carbon = f64::from(found.c.max(1));
    let o_c = (f64::from(found.o) / carbon).min(1.2);
    let h_c = (f64::from(found.h) / carbon).min(2.4);
    let has_nitrogen = search.others(found).count(Atom::N) > 0;
    [
        1.0,
        parent_level.min(7.0) - 2.0,
        (o_c - 0.45) * 5.0,
        (h_c - 1.2) * 3.0,
        (carbon - 20.0) / 8.0,
        has_nitrogen.into(),
    ]
}

/// The ion that predicts another: the commonest singly charged one, or for a metal adduct a commoner metal adduct,
/// since potassium binds where sodium does. Ions of higher charge follow no parent.
fn parent_of(ion: usize, ions: &[Ion], sizes: &[f64]) -> Option<u16> {
    let has_metal = |at: usize| ions[at].charge() > 0 && ions[at].adduct().count_where(Atom::is_metal) > 0;
    let is_single = |at: usize| ions[at].charge().abs() == 1;
    let commoner = (0..ions.len()).filter(|at| is_single(*at) && ions[*at].molecules() == 1 && sizes[*at] > sizes[ion]);
    let merit = |at: &usize| (has_metal(ion) && has_metal(*at), sizes[*at] as u64);
    commoner.filter(|_| is_single(ion)).max_by_key(merit).map(|at| at as u16)
}

/// Logistic regression by Newton's method.
fn fit_ln_odds(cases: &[Case], start: [f64; FEATURES], steps: usize) -> [f64; FEATURES] {
    (0..steps).fold(start, |coefficients, _| {
        let mut fit = Regression::new(PRIOR_LN_ODDS, 1.0);
        for case in cases {
            let ln_odds = dot(&coefficients, &case.features);
            let chance = 1.0 / (1.0 + (-ln_odds).exp());
            // The floor shortens the steps that would overshoot from a poor start.
            let information = (chance * (1.0 - chance)).max((case.presence - chance).abs() / 4.0).max(1e-6);
            fit.add(case.features, ln_odds + (case.presence - chance) / information, case.weight * information);
        }
        fit.solve()
    })
}

/// The coefficients of the adducts' level, and the variance about them.
fn fit_level(cases: &[Case]) -> ([f64; FEATURES], f64) {
    let shown = || cases.iter().filter(|case| case.presence > 0.1);
    let mut fit = Regression::new(PRIOR_LEVEL, 1.0);
    shown().for_each(|case| fit.add(case.features, case.level, case.weight * case.presence));
    let coefficients = fit.solve();
    let mut variance = PRIOR_VARIANCE;
    for _ in 0..2 {
        let (mut squares, mut count) = (PRIOR_FORMULAE * PRIOR_VARIANCE, PRIOR_FORMULAE);
        for case in shown() {
            let squared = (case.level - dot(&coefficients, &case.features)).powi(2);
            squares += case.weight * case.presence * student_weight(squared / variance) * squared;
            count += case.weight * case.presence;
        }
        variance = squares / count;
    }
    (coefficients, variance)
}

/// factor = P(no parent | a true adduct) / P(no parent | a chance match), and at most 1.
fn fit_orphans(adducts: &Believed, parents: &Believed) -> [f64; ORPHAN_BINS] {
    let mut counts = [(PRIOR_FORMULAE * PRIOR_ORPHAN_SHARE, PRIOR_FORMULAE); ORPHAN_BINS];
    for (found, seen) in &adducts.list {
        let (orphans, all) = &mut counts[bin(seen.mean_level(), 0.0, ORPHAN_BIN, ORPHAN_BINS)];
        *orphans += seen.presence * (1.0 - parents.get(found).map_or(0.0, |parent| parent.presence.min(1.0)));
        *all += seen.presence;
    }
    counts.map(|(orphans, all)| (orphans / all / CHANCE_ORPHAN_SHARE).clamp(0.01, 1.0))
}

impl Evidence for Adducts {
    /// Learns what parents predict, and tells each candidate what its own does, if they elute together.
    fn inform(&mut self, notice: &mut Notice) {
        let (cleaned, search) = (&notice.data.cleaned, &*notice.search);
        let contests = &mut *notice.contests;
        let ions = &search.space().ions;
        if notice.stage == Stage::Classes || ions.iter().filter(|ion| ion.charge().abs() == 1).count() < 2 {
            return;
        }
        let mut believed: Vec<Believed> = ions.iter().map(|_| Believed::default()).collect();
        for (at, contest) in contests.iter().enumerate() {
            for candidate in contest.candidates.iter().filter(|one| one.belief.probability > LEAST_PRESENCE) {
                believed[usize::from(candidate.found.ion)].add(
                    &candidate.found,
                    candidate.belief.probability,
                    (at, contest),
                );
            }
        }
        let sizes: Vec<f64> = believed.iter().map(Believed::size).collect();
        let parents: Vec<Option<u16>> = (0..ions.len()).map(|ion| parent_of(ion, ions, &sizes)).collect();
        let fit = |(ion, parent): (usize, &Option<u16>)| {
            let parent = (*parent)?;
            let before = self.fits.get(ion).and_then(Option::as_ref).filter(|fit| fit.parent == parent);
            let (adducts, parents) = (&believed[ion], &believed[usize::from(parent)]);
            let cases = cases(parents, adducts, search);
            let (start, steps) = before.map_or((PRIOR_LN_ODDS, NEWTON_STEPS), |fit| (fit.ln_odds, 2));
            let (level, variance) = fit_level(&cases);
            let orphan = fit_orphans(&believed[ion], parents);
            Some(Fit { parent, ln_odds: fit_ln_odds(&cases, start, steps), level, variance, orphan })
        };
        self.fits = parents.par_iter().enumerate().map(fit).collect();
        contests.par_iter_mut().zip(&cleaned.signals).with_min_len(1024).for_each(|(contest, signal)| {
            let parent = |found: &Found| {
                let fit = self.fits[usize::from(found.ion)].as_ref()?;
                let seen = believed[usize::from(fit.parent)].get(found)?;
                cleaned.elute_together(signal, &cleaned.signals[seen.surest.0]).then_some((fit, seen))
            };
            contest.wake_all(|one| parent(&one.found()).is_some());
            for Candidate { found, parent: told, .. } in &mut contest.candidates {
                *told = parent(found).map_or(FromParent::default(), |(fit, seen)| fit.predict(found, seen, search));
            }
        });
    }

    /// Parent and neighbours estimate the same odds, so the better informed of them stands.
    #[inline]
    fn odds(&self, peak: &Peak, candidate: &mut Candidate, before: f64) -> f64 {
        let fit = self.fits.get(usize::from(candidate.found.ion)).and_then(Option::as_ref);
        let (from_parent, if_orphan) =
            fit.map_or((0.0, 1.0), |fit| fit.weights(&candidate.parent, peak.level.max(0.0)));
        let odds = (if_orphan * before).max(from_parent);
        candidate.with_parent = odds as f32;
        odds
    }

    fn factor(&self, peak: &Peak, candidate: &Candidate, value: f64) -> Option<Factor> {
        let fit = self.fits.get(usize::from(candidate.found.ion))?.as_ref()?;
        let parent = &peak.search.space().ions[usize::from(fit.parent)];
        let words = if candidate.parent.presence > 0.0 {
            let height = rough(peak.signal.limit * f64::from(candidate.parent.level).exp());
            format!(
                "its {parent} is there with probability {:.2}, and predicts a height of {height}",
                candidate.parent.presence
            )
        } else {
            format!("its {parent} is not seen")
        };
        Some(Factor { name: "parent", value, words })
    }
}

fn cases(parents: &Believed, adducts: &Believed, search: &Search) -> Vec<Case> {
    let case = |(found, parent): &(Found, Seen)| {
        let adduct = adducts.get(found);
        Case {
            features: features(found, parent.mean_level(), search),
            weight: parent.presence.min(1.0),
            presence: adduct.map_or(0.0, |adduct| adduct.presence.min(1.0)),
            level: adduct.map_or(0.0, Seen::mean_level),
        }
    };
    parents.list.iter().filter(|(_, parent)| parent.presence > 0.3).map(case).collect()
}

impl Fit {
    fn predict(&self, found: &Found, parent: &Seen, search: &Search) -> FromParent {
        let features = features(found, parent.mean_level(), search);
        FromParent {
            presence: parent.presence.min(1.0) as f32,
            doubt: (parent.in_doubt / parent.presence) as f32,
            odds: dot(&self.ln_odds, &features).exp().min(MOST_ODDS) as f32,
            level: dot(&self.level, &features).max(0.0) as f32,
        }
    }

    /// The odds, per unit of level, that a parent gives its adduct a peak at `level`; and the factor, at most 1, on the
    /// odds that the adduct has from its class and neighbours.
    #[inline]
    fn weights(&self, parent: &FromParent, level: f64) -> (f64, f64) {
        let orphan = self.orphan[bin(level, 0.0, ORPHAN_BIN, ORPHAN_BINS)];
        if parent.presence == 0.0 {
            return (0.0, orphan);
        }
        let (presence, excess) = (f64::from(parent.presence), level - f64::from(parent.level));
        let density = student(excess, self.variance);
        let usual = student(TOO_TALL * self.variance.sqrt(), self.variance);
        let fits = if excess > 0.0 { (density / usual).min(1.0) } else { 1.0 };
        (presence * f64::from(parent.odds) * density, orphan + (1.0 - orphan) * presence * fits)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fit() -> Fit {
        Fit { parent: 0, ln_odds: PRIOR_LN_ODDS, level: PRIOR_LEVEL, variance: 0.25, orphan: [0.05; ORPHAN_BINS] }
    }

    #[test]
    fn a_parent_supports_an_adduct_of_the_height_that_it_predicts() {
        let parent = FromParent { presence: 1.0, doubt: 0.0, odds: 4.0, level: 1.0 };
        // Student's t with 5 degrees of freedom peaks at 0.3796 over its scale.
        let (odds, factor) = fit().weights(&parent, 1.0);
        assert!((odds - 4.0 * 0.3796 / 0.5).abs() < 1e-3 && factor == 1.0);
        // Eight standard deviations too tall: (1.8 / 13.8)³ of the density at two.
        assert!((fit().weights(&parent, 5.0).1 - (0.05 + 0.95 * 0.002_219)).abs() < 1e-5);
        assert_eq!(fit().weights(&FromParent::default(), 1.0), (0.0, 0.05));
    }

    #[test]
    fn the_odds_are_those_of_the_parents_that_show_the_adduct() {
        // One weak parent in five shows it, and four tall ones in five.
        let case = |at: usize| {
            let tall = at % 2 == 1;
            let presence = f64::from(at.is_multiple_of(5) != tall);
            Case { features: [1.0, tall.into(), 0.0, 0.0, 0.0, 0.0], weight: 1.0, presence, level: 0.0 }
        };
        let cases: Vec<Case> = (0..20_000).map(case).collect();
        let [weak, more, ..] = fit_ln_odds(&cases, PRIOR_LN_ODDS, NEWTON_STEPS);
        assert!((weak.exp() - 0.25).abs() < 0.01 && ((weak + more).exp() - 4.0).abs() < 0.1);
    }

    #[test]
    fn potassium_follows_sodium_though_protons_are_commoner() {
        let ions = Ion::known("[M+H]+,[M+Na]+,[M+K]+,[M+2H]2+");
        let parents: Vec<_> = (0..4).map(|ion| parent_of(ion, &ions, &[900.0, 400.0, 100.0, 50.0])).collect();
        assert_eq!(parents, [None, Some(0), Some(1), None]);
    }
}
