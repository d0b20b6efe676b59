//! From the first look at a spectrum to its calibration, with a verdict and the trust that it deserves.

use super::mixture::plain_share;
use super::plain::Plain;
use super::reading::{Choice, no_ridge};
use super::survey::{MOST_COARSE_PPM, Survey};
use crate::calibrate::borrowed::borrowed;
use crate::calibrate::listed::{listed, meets_carbon_13};
use crate::calibrate::ridge::Ridge;
use crate::calibrate::{Calibrated, Calibration, Curve, Source, Verdict};
use crate::chem::Polarity;
use crate::company::Others;
use crate::spectrum::Cleaned;

/// The error assumed of tall peaks where nothing shows it, in ppm.
const DEFAULT_SPREAD_PPM: f64 = 1.0;
/// A list of calibrants must find this share of the plain formulae that the spectrum's own ridge finds.
const LEAST_OF_OWN_SHARE: f64 = 0.6;
const PROTON_MASS: f64 = 1.007_276_467;
/// How often a list that is too short to check is taken to be that good, and of the assumed polarity.
const UNCHECKED_TRUST: f64 = 0.7;
/// A list with fewer anchors than this may be right although it gives no calibration.
const TOO_FEW_ANCHORS: usize = 20;
/// The trust from which a calibration is called good, and below which it has failed. The error rate covers the rest of
/// the doubt, so that at the usual rate the formulae have dwindled to none where the verdict changes.
const GOOD: f64 = 0.99;
const FAILED: f64 = 0.001;
/// Below this trust the doubt costs formulae, and is spoken of.
const NOTABLE: f64 = 0.997;

impl Choice {
    pub fn verdict(&self) -> Verdict {
        match self.trust() {
            GOOD.. => Verdict::Good,
            _ if 1.0 - self.unknown > FAILED => Verdict::Doubtful,
            _ => Verdict::Failed,
        }
    }
}

impl Survey {
    /// The calibration from a source, with its verdict. A sample that cannot calibrate itself does so on the `others`.
    pub fn calibrate(&self, cleaned: &Cleaned, source: Source, others: Option<&Others>) -> Calibrated {
        let own = self.calibrate_alone(cleaned, source);
        let is_poor = source == Source::Auto && own.report.verdict != Verdict::Good && !self.is_too_far_off;
        others.filter(|_| is_poor).and_then(|others| self.calibrate_on(cleaned, others, &own)).unwrap_or(own)
    }

    /// Formulae of one polarity fit the peaks of the other but for two electrons, so a fit does not settle the polarity.
    fn calibrate_on(&self, cleaned: &Cleaned, others: &Others, own: &Calibrated) -> Option<Calibrated> {
        let found = self.choice.as_ref().filter(|choice| choice.verdict() != Verdict::Failed);
        let trust = found.map_or(self.polarity_prior, |found| 1.0 - found.other_polarity);
        let side = others.of(self.polarity).filter(|_| trust >= GOOD)?;
        let ridge = borrowed(cleaned, &self.anchors, &side.calibrants(), &side.curve)?;
        let doubt = Some(
            "the spectrum is too poor to calibrate itself, and is calibrated on the other samples' formulae".into(),
        );
        let report = Calibration { verdict: Verdict::Good, doubt, plain_share: None, ..own.report.clone() };
        let mut calibrated =
            Calibrated { report, trust, spread_ppm: ridge.spread_ppm, refine: true, unsure: Vec::new(), ..own.clone() };
        calibrated.adopt(ridge.curve);
        Some(calibrated)
    }

    fn calibrate_alone(&self, cleaned: &Cleaned, source: Source) -> Calibrated {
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
                unsure: Vec::new(),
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
        match (source, &self.choice) {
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
            (Source::Auto, _) if self.anchors.len() < TOO_FEW_ANCHORS && self.trusted_ridge().is_none() => {
                let doubt = format!(
                    "too few peaks to calibrate on, so no probability exceeds {UNCHECKED_TRUST} and each peak's best formula is in runner_up. If the m/z are good to about {DEFAULT_SPREAD_PPM} ppm, give --calibrate none"
                );
                Calibrated { trust: UNCHECKED_TRUST, ..none(Verdict::Skipped, Some(doubt), DEFAULT_SPREAD_PPM) }
            }
            (Source::Auto, Some(choice)) if choice.verdict() != Verdict::Failed => {
                let doubt = (choice.trust() < NOTABLE).then(|| (choice.verdict(), choice.doubt()));
                let calibrated = along(&choice.best.ridge, choice.best.share, doubt);
                // Formulae that are asked for in spite of the verdict have their probability given the curve.
                let trust = if calibrated.is_withheld() { 1.0 } else { choice.trust() };
                Calibrated { trust, unsure: choice.best.unsure.clone(), ..calibrated }
            }
            (Source::Auto, _) => none(Verdict::Failed, Some(no_ridge()), DEFAULT_SPREAD_PPM),
        }
    }

    /// A list of calibrants is doubted if it meets 13C peaks, or loses the formulae that the spectrum's own ridge finds.
    fn doubt_of_list(&self, cleaned: &Cleaned, list: &[f64], ridge: &Ridge) -> Option<(Verdict, String)> {
        let proton = if self.polarity == Polarity::Negative { -PROTON_MASS } else { PROTON_MASS };
        let as_ions: Vec<f64> = list.iter().map(|mass| mass + proton).collect();
        let share_under = |curve: &Curve| plain_share(&self.anchors, &Plain::of(self.kind, self.polarity), curve);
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
