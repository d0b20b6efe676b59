//! What has been concluded of the families, and which formulae hang on what is still in doubt.

use rustc_hash::FxHashMap;

use super::family::Family;
use super::hypothesis::{Change, Hypothesis};
use crate::search::Found;

/// A family is listed in the summary if its prior or its probability reaches this.
const WORTH_LISTING: f64 = 0.01;
/// A warning names a family whose doubt takes the probability of so many formulae.
const WORTH_A_WARNING: f64 = 3.0;

/// What became of a family.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Fate {
    /// The preset or the user had it searched from the start.
    Searched,
    /// It was added to the search.
    Kept,
    /// It is not searched, being less likely than not.
    Left,
    /// The user's walls keep it out.
    Walled,
}

#[derive(Debug, Clone)]
pub struct Verdict {
    pub hypothesis: Hypothesis,
    pub fate: Fate,
    /// That ions with its atoms are there, under whatever name; and that they are this family.
    pub presence: f64,
    pub probability: f64,
    /// How many peaks lie at its places.
    pub size: usize,
    /// How many of them it was expected to take.
    pub takes: f64,
    pub evidence: String,
    /// The probability that its doubt takes from formulae, summed over them.
    pub at_stake: f64,
}

/// The name under which an ion with two names is reported.
#[derive(Debug, Clone, Copy)]
pub struct Name {
    pub found: Found,
    /// The probability that no compound of this name is in the peak, and the verdict on the adducts.
    pub doubt: f64,
    pub verdict: usize,
}

#[derive(Debug, Clone, Default)]
pub struct Verdicts {
    pub list: Vec<Verdict>,
    /// For the other atoms and the ion of each class that was added, the verdicts that it hangs on.
    pub of_class: FxHashMap<(u32, u16), Vec<usize>>,
    /// For a signal, the probability that it is of a family that is not searched, and the likeliest such family.
    pub of_peak: FxHashMap<u32, (f64, usize)>,
    /// By molecule and ion, as they were weighed.
    pub names: FxHashMap<(u64, u16), Name>,
}

impl Verdict {
    pub fn is_found(&self) -> bool {
        self.probability > 0.5
    }

    /// The flag that keeps the family in or out.
    fn flag(&self) -> &'static str {
        if self.hypothesis.ion().is_some() { "--ions" } else { "--elements" }
    }

    fn warning(&self) -> Option<String> {
        let (name, flag) = (&self.hypothesis.name, self.flag());
        match self.fate {
            _ if matches!(self.hypothesis.change, Change::Label(_)) => None,
            Fate::Walled => self.is_found().then(|| {
                format!(
                    "the spectrum holds {name}, which {flag} leaves out, so its peaks may get wrong formulae ({}). Add it, or leave out {flag}",
                    self.evidence
                )
            }),
            _ => (self.at_stake >= WORTH_A_WARNING).then(|| {
                format!(
                    "{name} is in doubt (probability {:.2}), and the formulae that hang on that are less sure or withheld. If you know whether the sample holds it, give {flag} with or without it",
                    self.probability
                )
            }),
        }
    }
}

impl Verdicts {
    pub fn named(&self, name: &str) -> Option<usize> {
        self.list.iter().position(|verdict| verdict.hypothesis.name == name)
    }

    /// 0 for a family that was not tried.
    pub fn probability(&self, name: &str) -> f64 {
        self.named(name).map_or(0.0, |at| self.list[at].probability)
    }

    /// Records a verdict in place of any earlier one on the same family, and returns its place.
    pub fn record(&mut self, verdict: Verdict) -> usize {
        let place = self.named(&verdict.hypothesis.name).unwrap_or(self.list.len());
        match self.list.get_mut(place) {
            Some(earlier) => *earlier = verdict,
            None => self.list.push(verdict),
        }
        place
    }

    fn labels(&self) -> impl Iterator<Item = &Verdict> {
        self.list.iter().filter(|verdict| matches!(verdict.hypothesis.change, Change::Label(_)) && verdict.is_found())
    }

    pub fn has_tracer(&self) -> bool {
        self.labels().next().is_some()
    }

    /// Whether chlorine or bromine stands in place of hydrogen.
    pub fn is_halogenated(&self) -> bool {
        ["Cl", "Br", "Cl2", "Br2"].iter().any(|name| self.probability(name) > 0.5)
    }

    pub fn families(&self) -> Vec<Family> {
        let family = |verdict: &Verdict| {
            let Verdict { hypothesis, probability, size, evidence, .. } = verdict;
            let family = Family::new(hypothesis.kind(), &hypothesis.name, verdict.is_found(), *size, evidence.clone());
            Family { probability: Some((probability * 1e6).round() / 1e6), ..family }
        };
        let is_listed = |verdict: &&Verdict| verdict.hypothesis.prior.max(verdict.probability) >= WORTH_LISTING;
        self.list.iter().filter(is_listed).map(family).collect()
    }

    pub fn warnings(&self) -> Vec<String> {
        let of_tracer = self.has_tracer().then(|| {
            "the sample seems to be labelled with 13C. The peaks of labelled molecules get no formula, and have the reason \"labelled\"; to name some, give them as --suspects".into()
        });
        self.list.iter().filter_map(Verdict::warning).chain(of_tracer).collect()
    }
}
