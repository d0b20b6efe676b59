//! The first look at a spectrum: what kind of sample it is, in which polarity, and how far off.

use rayon::prelude::*;

use super::compounds::read_compounds;
use super::kind::{SampleKind, clouds};
use super::mixture::{Sample, read};
use super::plain::Plain;
use super::question::Question;
use super::reading::{Choice, Reading};
use super::trend::trend;
use crate::calibrate::differences::coarse_error;
use crate::calibrate::ridge::Ridge;
use crate::calibrate::{Verdict, anchors};
use crate::chem::{Ion, Polarity};
use crate::spectrum::{Cleaned, Signal, Trend};
use crate::stats::with_odds;

/// A larger error is not corrected, since it may hold a fixed mass that differences cannot show.
pub(super) const MOST_COARSE_PPM: f64 = 400.0;
/// Unusual ions are not tried once the usual ones explain this share of the anchors beyond doubt.
const MOST_OF_THE_ANCHORS: f64 = 0.7;

/// The answer.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Survey {
    /// The kind of sample.
    pub kind: SampleKind,
    /// The polarity.
    pub polarity: Polarity,
    /// False if the other polarity fits nearly as well, or if nothing fits.
    pub polarity_is_clear: bool,
    /// From 0 for single compounds to 1 for a complex mixture.
    pub(crate) clouds: f64,
    pub(super) anchors: Vec<Signal>,
    pub(super) choice: Option<Choice>,
    pub(super) is_too_far_off: bool,
    /// The probability of the polarity where the peaks say nothing of it.
    pub(super) polarity_prior: f64,
}

impl Survey {
    /// Tries each kind and polarity that the question leaves open. A large error is taken out of `cleaned` first.
    pub fn of(cleaned: &mut Cleaned, question: &Question) -> Self {
        let mut anchors = anchors::anchors(cleaned);
        let coarse = question.calibrates_itself.then(|| coarse_error(&anchors)).flatten();
        if coarse.is_some_and(|coarse| coarse.at(anchors[anchors.len() / 2].mz).abs() > MOST_COARSE_PPM) {
            return Self { is_too_far_off: true, ..Self::new(cleaned, Vec::new(), None, 1.0, question) };
        }
        if let Some(coarse) = coarse {
            cleaned.correct(coarse);
            anchors = anchors::anchors(cleaned);
        }
        let mixture = read_mixture(cleaned, &anchors, question);
        let plain = mixture.as_ref().map_or(0.0, |mixture| mixture.trust() * mixture.best.share);
        let clouds = with_odds(clouds(cleaned, &anchors, plain), question.usual.ln_odds_of_mixture);
        let is_settled = clouds >= 0.5 && mixture.as_ref().is_some_and(|mixture| mixture.verdict() == Verdict::Good);
        // Clouds fit the formulae of single compounds in both polarities.
        let may_be_compounds = !is_settled && (clouds < 0.5 || question.polarity.is_some() || cleaned.has_times());
        let compounds = may_be_compounds.then(|| read_compounds(cleaned, &anchors, question)).flatten();
        let of_mixture = mixture.as_ref().map(|mixture| mixture.best.kind).filter(|_| clouds >= 0.5);
        // The reading that suits the kind goes first, and the other stands in if that one is in doubt.
        let (first, second) = if clouds >= 0.5 { (mixture, compounds) } else { (compounds, mixture) };
        let verdict = |choice: &Option<Choice>| choice.as_ref().map_or(Verdict::Failed, Choice::verdict);
        // Among clouds, many a wrong curve gives single compounds. There they can only confirm the mixture's curve.
        let agree = first.as_ref().zip(second.as_ref()).is_some_and(|(a, b)| a.best.agrees_with(&b.best, &anchors));
        let may_stand_in = agree || clouds < 0.5 || cleaned.has_times() || question.rules_out_plain();
        let stands_in = may_stand_in && verdict(&first) != Verdict::Good && verdict(&second) == Verdict::Good;
        let mut choice = if stands_in { second } else { first };
        choice.iter_mut().for_each(|choice| choice.best.kind = of_mixture.unwrap_or(SampleKind::Compounds));
        Self::new(cleaned, anchors, choice, clouds, question)
    }

    fn new(cleaned: &Cleaned, anchors: Vec<Signal>, choice: Option<Choice>, clouds: f64, question: &Question) -> Self {
        let found = choice.as_ref().filter(|choice| choice.verdict() != Verdict::Failed);
        Self {
            kind: question.kind.or(found.map(|found| found.best.kind)).unwrap_or(SampleKind::OrganicMatter),
            polarity: (question.polarity.or(found.map(|found| found.best.polarity)))
                .or(question.hinted_polarity(cleaned))
                .unwrap_or(Polarity::Negative),
            polarity_is_clear: question.polarity.is_some() || found.is_some_and(|found| found.other_polarity < 0.01),
            clouds,
            anchors,
            choice,
            is_too_far_off: false,
            polarity_prior: match question.polarity.or(cleaned.stated_polarity) {
                Some(_) => 1.0,
                None => question.usual.polarity.map_or(0.5, |usual| usual.1),
            },
        }
    }

    /// How the error of a pooled run still drifts with time. A mixture's segments share enough ions to have shown that.
    pub fn trend(&self, cleaned: &Cleaned, question: &Question) -> Option<Trend> {
        let is_mixture = self.kind != SampleKind::Compounds && self.trusted_ridge().is_some();
        (question.calibrates_itself && !is_mixture).then(|| trend(cleaned, &self.anchors, self.polarity, question))?
    }

    /// The ion as which the plain formulae were read, if that is not a usual one.
    pub(crate) fn main_ion(&self) -> Option<&Ion> {
        self.choice.as_ref()?.best.main_ion.as_ref()
    }

    /// The ridge, if it is beyond doubt.
    pub(super) fn trusted_ridge(&self) -> Option<&Ridge> {
        self.choice.as_ref().filter(|choice| choice.verdict() == Verdict::Good).map(|choice| &choice.best.ridge)
    }
}

/// The best reading as a complex mixture.
fn read_mixture(cleaned: &Cleaned, anchors: &[Signal], question: &Question) -> Option<Choice> {
    let sample = Sample::of(cleaned, anchors);
    let stated = (question.kind.or(question.usual.kind), question.hinted_polarity(cleaned));
    let read_as = |sets: Vec<Plain>| -> Vec<Reading> {
        let is_open = |plain: &&Plain| question.is_open(plain.polarity, Some(plain.kind));
        sets.par_iter().filter(is_open).flat_map_iter(|plain| read(&sample, plain, question.ions)).collect()
    };
    let mut readings = read_as(Plain::usual());
    let choice = Choice::among(readings.clone(), anchors, stated)?;
    if question.ions.is_some() || choice.best.share > MOST_OF_THE_ANCHORS && choice.verdict() == Verdict::Good {
        return Some(choice);
    }
    readings.extend(read_as(Plain::unusual()));
    Choice::among(readings, anchors, stated)
}
