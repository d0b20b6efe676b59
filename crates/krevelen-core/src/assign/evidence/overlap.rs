//! Merged peaks: what believed isotopologues put into a peak, where they pull its centroid, and what they leave.
//!
//! This generalises step 4 of mass-remainder analysis (Nagy et al. 2019) to uncertain ions.

use super::isotope_ratios::Ratios;
use crate::assign::claims::{Claim, Predicted};
use crate::assign::contest::{Link, Position, Remainder};
use crate::assign::patterns::FOOT_WIDTHS;
use crate::spectrum::{Cleaned, Signal};
use crate::stats::{student, student_below};

/// An ion that gives less than this share of a peak counts as hidden in it, and its logarithm.
pub const LEAST_SHARE: f64 = 0.3;
pub const LN_LEAST_SHARE: f64 = -1.204;
/// ln(1 − LEAST_SHARE)
const LN_ROOM: f64 = -0.357;
/// What each depth of shadow adds to the variance of a line's level.
const SHADOW_VARIANCE: f64 = 0.02;

/// The sum of several lines within a peak.
#[derive(Debug, Clone, Copy, Default)]
pub struct Load {
    pub height: f64,
    /// Σ height × offset
    pub moment: f64,
    pub variance: f64,
    pub tallest: f64,
}

impl Load {
    /// The lines that lie in a peak without leading it, but for those of one parent.
    pub fn of(claims: &[Claim], except_parent: u32) -> Self {
        let mut load = Self::default();
        for Claim { line, minor_belief, .. } in claims.iter().filter(|claim| claim.parent != except_parent) {
            let height = minor_belief * line.height;
            (load.height, load.moment) = (load.height + height, load.moment + height * line.offset);
            load.variance += height * line.height * (0.02 + line.level_variance + (1.0 - minor_belief).max(0.0));
            load.tallest = load.tallest.max(height);
        }
        load
    }
}

/// How a line shows near a peak.
#[derive(Debug, Clone, Copy)]
pub struct Visibility {
    /// The probability that it does not show at all.
    pub missing: f64,
    /// The probability that it does not lead the peak: it is missing, or hidden under something taller.
    pub minor: f64,
    /// Whether it is near enough to be part of the peak.
    pub merged: bool,
}

/// All that decides how a predicted line fares among the measured peaks.
pub struct Overlap<'a> {
    pub cleaned: &'a Cleaned,
    pub positions: &'a [Position],
    pub ratios: &'a Ratios,
}

impl Overlap<'_> {
    /// The line of the monoisotopic ion that would give what is left of a peak. Its `offset` is its m/z.
    #[inline]
    pub fn parent(&self, at: usize, remainder: &Remainder) -> Predicted {
        let (position, per_share) = (&self.positions[at], 1.0 / (remainder.share * remainder.share));
        Predicted {
            height: remainder.share * self.cleaned.signals[at].height,
            level: remainder.level,
            level_variance: (remainder.share_variance * per_share).min(0.3),
            offset: position.mz + remainder.offset(),
            offset_variance: position.variance * per_share,
            ln_ratio: 0.0,
            absent: 0.0,
        }
    }

    /// The line of a link of the peak `at`, from that peak's own line.
    #[inline]
    pub fn predict(&self, at: usize, parent: &Predicted, link: &Link) -> Predicted {
        let target_mz = self.positions.get(link.target as usize).map_or(0.0, |target| target.mz);
        let (gain, gain_variance) = self.ratios.gain(self.cleaned.signals[at].giantness(), link.ln_ratio);
        Predicted {
            height: parent.height * f64::from(link.ratio) * if gain == 0.0 { 1.0 } else { gain.exp() },
            level: parent.level + f64::from(link.ln_ratio) + gain,
            level_variance: f64::from(link.ratio_variance)
                + gain_variance
                + SHADOW_VARIANCE * f64::from(link.shadow)
                + parent.level_variance,
            absent: self.ratios.absent(link),
            offset: parent.offset + link.shift - target_mz,
            offset_variance: parent.offset_variance,
            ln_ratio: link.ln_ratio,
        }
    }

    #[inline(always)]
    pub fn visibility(&self, target: usize, line: &Predicted) -> Visibility {
        let expect = self.ratios.expect(line.ln_ratio, line.level);
        // Where the height itself is in doubt, so is whether it shows.
        let doubt = if line.level_variance > 0.01 {
            student_below(-line.level, expect.variance + line.level_variance)
        } else {
            0.0
        };
        let missing = 1.0 - (1.0 - expect.missing.max(doubt)) * (1.0 - f64::from(line.absent));
        let Some(signal) = self.cleaned.signals.get(target) else {
            return Visibility { missing, minor: missing, merged: false };
        };
        let reach_squared =
            (signal.width * signal.width).max(16.0 * (self.positions[target].variance + line.offset_variance));
        let merged = line.offset * line.offset < reach_squared;
        let hidden = if merged {
            student_below(signal.level + LN_ROOM - line.level - expect.bias, expect.variance + line.level_variance)
        } else if signal.height > 4.0 * line.height && line.offset.abs() < FOOT_WIDTHS * signal.width {
            0.3
        } else {
            0.0
        };
        Visibility { missing, minor: missing + (1.0 - missing) * hidden, merged }
    }

    /// The density of a peak's m/z and level, if a line leads it and `others` make up the rest.
    #[inline(always)]
    pub fn leading_density(&self, target: usize, line: &Predicted, others: &Load) -> f64 {
        let (signal, height) = (&self.cleaned.signals[target], line.height + others.height);
        let share = line.height / height;
        if share < LEAST_SHARE {
            return 0.0;
        }
        let level = if share > 0.999 { line.level } else { line.level - share.ln() };
        let expect = self.ratios.expect(line.ln_ratio, level);
        let level_variance =
            expect.variance + line.level_variance * share * share + others.variance / (height * height);
        let centroid = (line.height * line.offset + others.moment) / height;
        let variance = self.positions[target].variance
            + line.offset_variance * share * share
            + 0.05 * (line.offset - centroid).powi(2);
        (1.0 - expect.missing)
            * (1.0 - f64::from(line.absent))
            * student(signal.level - level - expect.bias, level_variance)
            * self.positions[target].density(centroid, variance)
    }

    /// Weighs the claims on a peak. Returns what they leave of it, and the factor by which several lines that fill it
    /// only together count against any other explanation.
    pub fn settle(&self, target: usize, claims: &mut [Claim]) -> (Remainder, f64) {
        let signal = &self.cleaned.signals[target];
        if claims.is_empty() {
            return (Remainder { share: 1.0, level: signal.level, ..Remainder::default() }, 1.0);
        }
        // All weights are relative to no line leading. The claims of one parent exclude each other.
        let mut none_leads = 1.0;
        for rivals in claims.chunk_by_mut(|a, b| a.parent == b.parent) {
            let mut not_leading = 1.0;
            for claim in rivals.iter_mut() {
                let visibility = self.visibility(target, &claim.line);
                claim.minor_belief = if visibility.merged {
                    claim.belief * (visibility.minor - f64::from(claim.line.absent)).max(0.0)
                } else {
                    0.0
                };
                not_leading -= claim.belief * (1.0 - visibility.minor);
            }
            let not_leading = not_leading.max(1e-3);
            for claim in rivals {
                (claim.minor_belief, claim.weight) =
                    ((claim.minor_belief / not_leading).min(1.0), claim.belief / not_leading);
            }
            none_leads *= not_leading;
        }
        let mut others = (u32::MAX, Load::default());
        for at in 0..claims.len() {
            if others.0 != claims[at].parent {
                others = (claims[at].parent, Load::of(claims, claims[at].parent));
            }
            claims[at].weight *= self.leading_density(target, &claims[at].line, &others.1);
        }
        let load = Load::of(claims, u32::MAX);
        (remainder(signal, &load), (chance_of_own_ion(signal, &load) / none_leads).min(1.0))
    }
}

fn remainder(signal: &Signal, load: &Load) -> Remainder {
    let share = (1.0 - load.height / signal.height).max(LEAST_SHARE);
    let load_offset = if load.height > 0.0 { load.moment / load.height } else { 0.0 };
    Remainder {
        share,
        share_variance: (load.variance / signal.height.powi(2)).min(0.05),
        level: signal.level + share.ln(),
        load_offset,
    }
}

/// The probability that several lines together leave room for an ion.
fn chance_of_own_ion(signal: &Signal, load: &Load) -> f64 {
    if load.height - load.tallest < 0.1 * signal.height {
        return 1.0;
    }
    let variance = load.variance + (0.25 * signal.limit).powi(2);
    student_below((1.0 - LEAST_SHARE) * signal.height - load.height, variance).max(1e-4)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::assign::evidence::by_hand;

    #[test]
    fn what_isotopologues_leave_of_a_peak_balances_them_about_its_centroid() {
        let signal = by_hand::cleaned(&[(400.0, 100.0)]).signals[0];
        let left = remainder(&signal, &Load { height: 20.0, moment: 20.0 * 4e-4, variance: 0.0, tallest: 20.0 });
        // 20 × 0.4 mDa = 80 × 0.1 mDa
        assert!((left.share - 0.8).abs() < 1e-12 && (left.offset() + 1e-4).abs() < 1e-12);
        assert!((left.level - 80f64.ln()).abs() < 1e-12);
    }

    #[test]
    fn two_lines_that_fill_a_peak_together_leave_no_room_for_an_ion() {
        let signal = by_hand::cleaned(&[(400.0, 100.0)]).signals[0];
        let two_lines = |each: f64| Load { height: 2.0 * each, moment: 0.0, variance: 25.0, tallest: each };
        assert!(chance_of_own_ion(&signal, &two_lines(50.0)) < 0.01);
        assert!(chance_of_own_ion(&signal, &two_lines(20.0)) > 0.99);
    }
}
