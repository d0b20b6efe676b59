//! The testimony of all samples, summed so that any one of them can be taken out again.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::others::{Held, Others, Side, ion_key};
use super::testimony::{Claim, Testimony};
use crate::chem::{Formula, Ion, Polarity};
use crate::recognise::{SampleKind, Usual};
use crate::stats::median;

/// No table states a smaller chance of error.
const LEAST_DOUBT: f64 = 1e-6;
/// This share of wrong formulae are real peaks of something else, which recur as right ones do. The rest are strays.
const REAL_BUT_WRONG: f64 = 0.3;
/// Samples err alike, so a family that all doubt must not become sure. Its probability counts by this power.
const SURENESS: i32 = 20;
/// The error is followed in steps of this many Da, where a sample has so many formulae.
const STEP_DA: f64 = 25.0;
const LEAST_IN_STEP: usize = 3;
/// Few studies mix polarities. Before any sample is seen, each polarity counts as so many samples.
const PRIOR_SAMPLES: f64 = 0.01;
/// A kind of mixture is usual if it has this share of the mixtures.
const USUAL_SHARE: f64 = 2.0 / 3.0;

/// Sums over the samples that claim one ion.
#[derive(Debug, Clone, Copy, Default)]
struct Sums {
    claims: f64,
    holders: f64,
    ln_doubt: f64,
    ln_height: f64,
}

/// An ion under the name that is surest.
#[derive(Debug, Clone, Copy)]
struct Named {
    mz: f64,
    formula: Formula,
    ion: u16,
    probability: f32,
}

/// The samples of one polarity.
#[derive(Debug, Clone, Default)]
struct Pool {
    samples: f64,
    ions: Vec<Ion>,
    places: FxHashMap<(u32, i32), usize>,
    named: Vec<Named>,
    sums: Vec<Sums>,
    families: BTreeMap<String, f64>,
    /// For each step of m/z, the number of samples and the sum of their errors.
    errors: BTreeMap<i64, (f64, f64)>,
}

/// The samples of a study.
#[derive(Debug, Clone, Default)]
pub struct Company {
    pools: [Pool; 2],
    kinds: BTreeMap<&'static str, f64>,
}

impl Pool {
    fn place(&mut self, testimony: &Testimony, claim: &Claim) -> usize {
        let (ion, mz) = (testimony.ion(claim), testimony.mz(claim));
        if !self.ions.contains(ion) {
            self.ions.push(ion.clone());
        }
        let own = self.ions.iter().position(|known| known == ion).unwrap_or(0) as u16;
        let named = Named { mz, formula: claim.formula, ion: own, probability: claim.probability };
        let place = *self.places.entry((ion_key(mz), ion.charge())).or_insert(self.named.len());
        if place == self.named.len() {
            self.named.push(named);
            self.sums.push(Sums::default());
        } else if named.probability > self.named[place].probability {
            self.named[place] = named;
        }
        place
    }

    /// Adds a sample, or with a `sign` of −1 takes it out.
    fn count(&mut self, testimony: &Testimony, sign: f64) {
        self.samples += sign;
        let accepted = || testimony.claims.iter().filter(|claim| claim.is_accepted);
        let typical = median(accepted().map(|claim| claim.height.into())).unwrap_or(1.0).max(f64::MIN_POSITIVE);
        for claim in &testimony.claims {
            let (place, probability) = (self.place(testimony, claim), f64::from(claim.probability));
            let sums = &mut self.sums[place];
            sums.claims += sign;
            sums.holders += sign * probability;
            sums.ln_doubt += sign * (1.0 - probability).max(LEAST_DOUBT).ln();
            sums.ln_height += sign * (f64::from(claim.height) / typical).max(1e-9).ln();
        }
        for (name, probability) in testimony.families.iter().filter(|family| family.1 > 0.0) {
            *self.families.entry(name.clone()).or_default() += sign * probability.powi(SURENESS);
        }
        let mut steps: BTreeMap<i64, Vec<f64>> = BTreeMap::new();
        for (claim, mz) in accepted().map(|claim| (claim, testimony.mz(claim))) {
            steps.entry((mz / STEP_DA) as i64).or_default().push((claim.measured / mz - 1.0) * 1e6);
        }
        for (step, errors) in steps.into_iter().filter(|step| step.1.len() >= LEAST_IN_STEP) {
            let (samples, sum) = self.errors.entry(step).or_default();
            (*samples, *sum) = (*samples + sign, *sum + sign * median(errors).unwrap_or(0.0));
        }
    }

    fn into_side(self) -> Side {
        let held = |(named, sums): (&Named, &Sums)| Held {
            mz: named.mz,
            formula: named.formula,
            ion: named.ion,
            holders: sums.holders as f32,
            doubt: ((sums.ln_doubt / sums.claims).exp()
                * (REAL_BUT_WRONG + (1.0 - REAL_BUT_WRONG) / sums.holders.max(1.0))) as f32,
            ln_height: (sums.ln_height / sums.claims) as f32,
        };
        let point = |(step, (samples, sum)): (i64, (f64, f64))| ((step as f64 + 0.5) * STEP_DA, sum / samples);
        Side {
            samples: self.samples as usize,
            held: self.named.iter().zip(&self.sums).filter(|one| one.1.claims > 0.0).map(held).collect(),
            ions: self.ions,
            families: self.families.into_iter().map(|(name, sure)| (name, sure.max(0.0))).collect(),
            curve: self.errors.into_iter().filter(|step| step.1.0 > 0.0).map(point).collect(),
        }
    }
}

impl Company {
    /// Adds a sample. One without formulae has nothing to tell.
    pub fn add(&mut self, testimony: &Testimony) {
        self.count(testimony, 1.0);
    }

    fn count(&mut self, testimony: &Testimony, sign: f64) {
        if testimony.vouches && testimony.has_formulae() {
            self.pools[usize::from(testimony.polarity == Polarity::Positive)].count(testimony, sign);
            testimony.kind.into_iter().for_each(|kind| *self.kinds.entry(kind.name()).or_default() += sign);
        }
    }

    /// What the others say to a sample that was added.
    pub fn without(&self, own: &Testimony) -> Others {
        let mut rest = self.clone();
        rest.count(own, -1.0);
        let accepted = own.claims.iter().filter(|claim| claim.is_accepted);
        let alone = accepted.map(|claim| ion_key(own.mz(claim))).collect();
        let mut usual = rest.usual();
        if own.has_formulae() {
            // A sample that has found its own polarity keeps it. Where the others agree, nothing else need be tried.
            usual.polarity = usual.polarity.filter(|usual| usual.0 == own.polarity);
            usual.is_confirmed = usual.likely_polarity().is_some() && (usual.kind == own.kind || usual.kind.is_none());
        }
        Others { usual, sides: rest.pools.map(Pool::into_side), alone }
    }

    fn usual(&self) -> Usual {
        let of = |kind: SampleKind| self.kinds.get(kind.name()).copied().unwrap_or(0.0);
        let compounds = of(SampleKind::Compounds);
        let mixtures = self.kinds.values().sum::<f64>() - compounds;
        let is_usual = |kind: &SampleKind| *kind != SampleKind::Compounds && of(*kind) > USUAL_SHARE * mixtures;
        let [negative, positive] = [0, 1].map(|side| self.pools[side].samples + PRIOR_SAMPLES);
        let polarity = if negative > positive { Polarity::Negative } else { Polarity::Positive };
        Usual {
            kind: SampleKind::ALL.iter().copied().find(is_usual),
            polarity: Some((polarity, negative.max(positive) / (negative + positive))),
            is_confirmed: false,
            ln_odds_of_mixture: ((mixtures + 0.5) / (compounds + 0.5)).ln(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn testimony(probability: f32, chlorine: f64) -> Testimony {
        let formula = Formula::cho(9, 8, 4);
        Testimony {
            vouches: true,
            polarity: Polarity::Negative,
            kind: Some(SampleKind::OrganicMatter),
            families: vec![("Cl".into(), chlorine)],
            ions: Ion::known("[M-H]-"),
            claims: vec![Claim { formula, ion: 0, probability, is_accepted: true, measured: 179.035, height: 5.0 }],
        }
    }

    #[test]
    fn a_sample_is_no_witness_for_itself() {
        let (mut company, all) =
            (Company::default(), [testimony(0.9, 1.0), testimony(0.999, 0.0), testimony(0.6, 1.0)]);
        company.add(&all[0]);
        assert!(company.without(&all[0]).of(Polarity::Negative).is_none());
        all[1..].iter().for_each(|one| company.add(one));
        let others = company.without(&all[2]);
        let side = others.of(Polarity::Negative).unwrap();
        // √(0.1 × 0.001) × (0.3 + 0.7 / 1.899) = 0.00669, and (1 + 0.2) / (2 + 1) = 0.4.
        assert!((side.held[0].holders - 1.899).abs() < 1e-5 && (side.held[0].doubt - 0.00669).abs() < 1e-5);
        assert!((side.prior("Cl", 0.2) - 0.4).abs() < 1e-12);
        assert!(others.of(Polarity::Positive).is_none());
    }
}
