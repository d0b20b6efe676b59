//! The first look at a spectrum: what kind of sample it is, in which polarity, and how far off.

use rayon::prelude::*;

use super::compounds::{is_lattice, read_compounds};
use super::kind::{Plain, SampleKind};
use super::reading::{Reading, TIE, chlorine_marks, no_ridge, plain_share, read};
use super::trend::trend;
use crate::calibrate::anchors;
use crate::calibrate::differences::coarse_error;
use crate::calibrate::listed::{listed, meets_carbon_13};
use crate::calibrate::ridge::Ridge;
use crate::calibrate::{Calibrated, Calibration, Curve, Source, Verdict};
use crate::chem::{Ion, Polarity};
use crate::spectrum::{Cleaned, Signal, Trend};

/// With fewer anchors no ridge can be told from chance.
const MIN_ANCHORS: usize = 20;
/// A ridge beyond doubt stays in the running with this share of the best one's matches, since a wrong ion may catch a
/// second class by chance.
const TIE_BEYOND_DOUBT: f64 = 0.55;
/// Against the drift, explaining all tall peaks counts as this many units of ln likelihood.
const SHARE_WORTH: f64 = 50.0;
/// A lead of this share of the anchors outweighs what the drift says of the polarity.
const SODIUM_DECIDES: f64 = 0.05;
/// A larger error is not corrected, since it may hold a fixed mass that differences cannot show.
const MOST_COARSE_PPM: f64 = 400.0;
/// In a plain mixture, the plain classes explain more than this share of the anchors.
const PLAIN_MIXTURE: f64 = 0.5;
/// The error assumed of tall peaks where nothing shows it, in ppm.
const DEFAULT_SPREAD_PPM: f64 = 1.0;

/// A list of calibrants must find this share of the plain formulae that the spectrum's own ridge finds.
const LEAST_OF_OWN_SHARE: f64 = 0.6;
const PROTON_MASS: f64 = 1.007_276_467;
/// How often a list that is too short to check is taken to be that good, and of the assumed polarity.
const UNCHECKED_TRUST: f64 = 0.7;

/// What is known beforehand.
#[derive(Debug, Clone, Copy, Default)]
pub struct Question<'a> {
    /// The kind of sample.
    pub kind: Option<SampleKind>,
    /// The polarity.
    pub polarity: Option<Polarity>,
    /// The ions.
    pub ions: Option<&'a [Ion]>,
    /// Whether the spectrum is to be calibrated on itself.
    pub calibrates_itself: bool,
}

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
    anchors: Vec<Signal>,
    best: Option<Reading>,
    is_too_far_off: bool,
}

impl Survey {
    /// Tries each kind and polarity that the question leaves open. A large error is taken out of `cleaned` first.
    pub fn of(cleaned: &mut Cleaned, question: &Question) -> Self {
        let mut anchors = anchors::anchors(cleaned);
        let coarse = question.calibrates_itself.then(|| coarse_error(&anchors)).flatten();
        if coarse.is_some_and(|coarse| coarse.at(anchors[anchors.len() / 2].mz).abs() > MOST_COARSE_PPM) {
            return Self { is_too_far_off: true, ..Self::as_mixture(cleaned, Vec::new(), question) };
        }
        if let Some(coarse) = coarse {
            cleaned.correct(coarse);
            anchors = anchors::anchors(cleaned);
        }
        let mut survey = Self::as_mixture(cleaned, anchors, question);
        let is_plain = survey.best.as_ref().is_some_and(|best| best.doubt().is_none() && best.share > PLAIN_MIXTURE);
        let lacks_ridge = cleaned.has_times() && survey.trusted_ridge().is_none();
        if survey.anchors.len() >= MIN_ANCHORS
            && (question.kind == Some(SampleKind::Compounds)
                || !is_plain && (lacks_ridge || !is_lattice(cleaned, &survey.anchors)))
            && let Some((reading, polarity_is_clear)) =
                read_compounds(cleaned, &survey.anchors, question.polarity, question.ions)
            && reading.doubt().is_none_or(|(verdict, _)| verdict != Verdict::Failed && survey.trusted_ridge().is_none())
        {
            survey.kind = question.kind.unwrap_or(SampleKind::Compounds);
            (survey.polarity, survey.polarity_is_clear) = (reading.polarity, polarity_is_clear);
            survey.best = Some(reading);
        }
        survey
    }

    /// The best reading as a complex mixture. The rarer kinds are tried unless organic matter explains most anchors.
    fn as_mixture(cleaned: &Cleaned, anchors: Vec<Signal>, question: &Question) -> Self {
        let (polarity, chlorine) = (question.polarity, chlorine_marks(cleaned, &anchors));
        let read_as = |models: &[Plain]| -> Vec<Reading> {
            let models = models.iter().filter(|model| question.kind.is_none_or(|asked| asked == model.kind()));
            let polarities = || Polarity::ALL.iter().filter(|open| polarity.is_none_or(|asked| asked == **open));
            let cases: Vec<_> =
                models.flat_map(|model| polarities().map(move |polarity| (*model, *polarity))).collect();
            (cases.par_iter().filter(|_| anchors.len() >= MIN_ANCHORS))
                .flat_map_iter(|&(model, polarity)| read(&anchors, &chlorine, model, polarity, question.ions))
                .collect()
        };
        let mut readings = read_as(&[Plain::Oxygenated, Plain::Oil]);
        if !readings.iter().any(|reading| reading.kind == SampleKind::OrganicMatter && reading.share > PLAIN_MIXTURE) {
            // Their dense lattices hold an alias of almost any series, so only a reading beyond doubt counts.
            let rare = read_as(&[Plain::Nitrogenous, Plain::Radicals]);
            readings.extend(rare.into_iter().filter(|reading| reading.doubt().is_none()));
        }
        // Sodium must not decide for positive mode unless negative mode has had its sodium salts too.
        let matched_in = |polarity: Polarity| {
            let organic =
                readings.iter().filter(|one| one.kind == SampleKind::OrganicMatter && one.polarity == polarity);
            organic.map(|one| one.matched).fold(0.0, f64::max)
        };
        if polarity.is_none() && matched_in(Polarity::Positive) > matched_in(Polarity::Negative) + SODIUM_DECIDES {
            readings.extend(read(&anchors, &chlorine, Plain::Salts, Polarity::Negative, None).into_iter().take(1));
        }
        readings.iter_mut().for_each(|reading| reading.has_odd_adducts &= polarity.is_none());
        for r in &readings { eprintln!("read {} {} pairs {}/{} share {:.2} matched {:.2} cov {:.2} plaus {:.1} off {:?} err {:.2} spread {:.2} {:.0?}", r.kind, r.polarity, r.ridge.pairs.len(), anchors.len(), r.share, r.matched, r.coverage, r.plausibility, r.fixed_offset_mda.map(|x| (x*10.0).round()/10.0), r.ridge.curve.ppm(400.0, 0.0), r.ridge.spread_ppm, r.ridge.curve.range); }
        let top = readings.iter().map(|reading| reading.matched).fold(0.0, f64::max);
        readings
            .retain(|reading| reading.matched >= top * if reading.doubt().is_none() { TIE_BEYOND_DOUBT } else { TIE });
        // A header is right more often than not, but some are wrong: it counts as odds of 20 to 1.
        let merit = |reading: &Reading| {
            let header = if Some(reading.polarity) == cleaned.stated_polarity { 3.0 } else { 0.0 };
            reading.plausibility + header + SHARE_WORTH * (reading.matched + reading.share) / 2.0
        };
        readings.sort_by(|a, b| merit(b).total_cmp(&merit(a)));
        let best = readings.first().cloned();
        let found = best.as_ref().filter(|best| best.doubt().is_none_or(|(verdict, _)| verdict != Verdict::Failed));
        let rival = |best: &Reading| {
            readings.iter().any(|other| other.polarity != best.polarity && merit(best) - merit(other) < 2.5)
        };
        Self {
            kind: question.kind.or(found.map(|best| best.kind)).unwrap_or(SampleKind::OrganicMatter),
            polarity: polarity
                .or(found.map(|best| best.polarity))
                .or(cleaned.stated_polarity)
                .unwrap_or(Polarity::Negative),
            polarity_is_clear: polarity.is_some() || found.is_some_and(|best| !rival(best)),
            anchors,
            best,
            is_too_far_off: false,
        }
    }

    /// How the error of a pooled run still drifts with time. A mixture's segments share enough ions to have shown that.
    pub fn trend(&self, cleaned: &Cleaned, question: &Question) -> Option<Trend> {
        let is_mixture = self.kind != SampleKind::Compounds && self.trusted_ridge().is_some();
        (question.calibrates_itself && !is_mixture)
            .then(|| trend(cleaned, &self.anchors, self.polarity, question.ions))?
    }

    /// The ion as which the plain formulae were read, if that is not the usual one.
    pub(crate) fn main_ion(&self) -> Option<&Ion> {
        None
    }

    /// The ridge, if it is beyond doubt.
    pub(super) fn trusted_ridge(&self) -> Option<&Ridge> {
        self.best.as_ref().filter(|best| best.doubt().is_none()).map(|best| &best.ridge)
    }

    /// The calibration from a source, with its verdict.
    pub fn calibrate(&self, cleaned: &Cleaned, source: Source) -> Calibrated {
        let none = |verdict: Verdict, doubt: Option<String>, spread_ppm: f64| {
            let report = Calibration {
                verdict,
                doubt,
                calibrants: 0,
                mz_range: None,
                error_before_ppm: None,
                error_after_ppm: None,
                plain_share: None,
            };
            Calibrated {
                report,
                curve: Curve::default(),
                spread_ppm,
                refine: false,
                trust: 1.0,
                coarse: cleaned.coarse,
            }
        };
        let along = |ridge: &Ridge, share: f64, doubt: Option<(Verdict, String)>| {
            let (verdict, doubt) = doubt.map_or((Verdict::Good, None), |(verdict, doubt)| (verdict, Some(doubt)));
            let mut calibrated = none(verdict, doubt, DEFAULT_SPREAD_PPM);
            calibrated.report.plain_share = Some(share);
            if verdict != Verdict::Failed {
                calibrated.adopt(ridge.curve.clone());
                (calibrated.spread_ppm, calibrated.refine) = (ridge.spread_ppm, source == Source::Auto);
            }
            calibrated
        };
        match (source, &self.best) {
            (Source::None, _) => self.uncalibrated(none(Verdict::Skipped, None, DEFAULT_SPREAD_PPM)),
            (Source::List(list), _) => match listed(cleaned, list) {
                Ok((ridge, share)) => along(&ridge, share, self.doubt_of_list(cleaned, list, &ridge)),
                Err(doubt) => none(Verdict::Failed, Some(doubt), DEFAULT_SPREAD_PPM),
            },
            (Source::Auto, _) if self.is_too_far_off => {
                let doubt = format!(
                    "the differences between the peaks show an error of more than {MOST_COARSE_PPM} ppm. They cannot show how much of that is a fixed mass, and 36 mDa of it would turn every formula into another. Recalibrate in the instrument's software. A spectrum of unit resolution looks like this too, and cannot give formulae"
                );
                none(Verdict::Failed, Some(doubt), DEFAULT_SPREAD_PPM)
            }
            (Source::Auto, _) if self.anchors.len() < MIN_ANCHORS => {
                let doubt = format!(
                    "too few peaks to calibrate on, so no probability exceeds {UNCHECKED_TRUST} and each peak's best formula is in runner_up. If the m/z are good to about {DEFAULT_SPREAD_PPM} ppm, give --calibrate none"
                );
                Calibrated { trust: UNCHECKED_TRUST, ..none(Verdict::Skipped, Some(doubt), DEFAULT_SPREAD_PPM) }
            }
            (Source::Auto, Some(best))
                if best.doubt().is_none()
                    && !self.polarity_is_clear
                    && cleaned.stated_polarity != Some(self.polarity) =>
            {
                let doubt = "the peaks fit both polarities, which give every peak a different formula. Give --mode";
                along(&best.ridge, best.share, Some((Verdict::Doubtful, doubt.into())))
            }
            (Source::Auto, Some(best)) => along(&best.ridge, best.share, best.doubt()),
            (Source::Auto, None) => none(Verdict::Failed, Some(no_ridge()), DEFAULT_SPREAD_PPM),
        }
    }

    /// A list of calibrants is doubted if it meets 13C peaks, or loses the formulae that the spectrum's own ridge finds.
    fn doubt_of_list(&self, cleaned: &Cleaned, list: &[f64], ridge: &Ridge) -> Option<(Verdict, String)> {
        let proton = if self.polarity == Polarity::Negative { -PROTON_MASS } else { PROTON_MASS };
        let as_ions: Vec<f64> = list.iter().map(|mass| mass + proton).collect();
        let share_under = |curve: &Curve| plain_share(&self.anchors, Plain::of(self.kind), self.polarity, curve);
        let own = self.trusted_ridge().map(|own| share_under(&own.curve));
        let listed_share = share_under(&ridge.curve);
        let cause = match own {
            _ if meets_carbon_13(cleaned, list, ridge) => "most calibrants fall on 13C peaks".into(),
            Some(own) if listed_share < LEAST_OF_OWN_SHARE * own => format!(
                "under these calibrants {:.0}% of the tall peaks have a plain formula, and without them {:.0}%",
                100.0 * listed_share,
                100.0 * own
            ),
            _ => return None,
        };
        let are_neutral = listed(cleaned, &as_ions).is_ok_and(|(ions, _)| ions.pairs.len() >= ridge.pairs.len());
        let advice = if are_neutral { "They fit as neutral masses; list the ions' m/z" } else { "Check the list" };
        Some((Verdict::Doubtful, format!("{cause}. {advice}, or leave out --calibrate")))
    }

    /// Without a correction, the ridge's distance from zero is part of the error.
    fn uncalibrated(&self, mut calibrated: Calibrated) -> Calibrated {
        if let Some(ridge) = self.trusted_ridge() {
            let off = ridge.curve.error_before_ppm;
            calibrated.spread_ppm = ridge.spread_ppm.hypot(off);
            (calibrated.report.error_before_ppm, calibrated.report.error_after_ppm) = (Some(off), Some(off));
            if off > 3.0 * ridge.spread_ppm.max(0.2) {
                calibrated.report.verdict = Verdict::Doubtful;
                calibrated.report.doubt = Some(format!("the spectrum is {off:.1} ppm off; leave out --calibrate none"));
            }
        }
        calibrated
    }
}
