//! How much likelier the peaks at a family's places are with the family than without it.
//!
//! A place has a weight w, which rises with its parent's height. The family gives it a peak at the rate θ·w. The formulae
//! that hold such peaks so far get a rate of the same form, so that the family gains nothing from merely being a cloud:
//!
//! ```text
//! ln L = Σ over peaks of ln(rest + θ′ · w · density as that formula + θ · w · density as a member) − (θ + θ′) · Σ w
//! ```
//!
//! The densities are the model's own, of mass error, height and isotopologues. The rates are fitted by expectation and
//! maximisation.

/// A family has at least so many members. Without that, one that is absent could not be ruled out.
const LEAST_MEMBERS: f64 = 6.0;
/// So many peaks may be single compounds of any kind, so they count for no more than the next best does.
const SINGLE_COMPOUNDS: usize = 4;
const ROUNDS: usize = 24;

/// The three densities of a peak at one of a family's places. The last two are multiplied by w.
#[derive(Debug, Clone, Copy, Default)]
pub struct Contested {
    pub rest: f64,
    pub rival: f64,
    pub member: f64,
}

/// The outcome of a fit.
#[derive(Debug, Clone, Default)]
pub struct Fit {
    /// ln L with the family, less ln L without it.
    pub gain: f64,
    /// θ
    pub rate: f64,
    /// For each peak, the probability that it is a member.
    pub shares: Vec<f64>,
}

impl Fit {
    pub fn members(&self) -> f64 {
        self.shares.iter().sum()
    }
}

impl Contested {
    fn density(&self, [rival, member]: [f64; 2]) -> f64 {
        self.rest + rival * self.rival + member * self.member
    }
}

/// θ′ and θ, where the family has at least so many members, and at first this share of the peaks.
fn rates(peaks: &[Contested], exposure: f64, least: f64, share: f64) -> [f64; 2] {
    let count = peaks.len() as f64;
    let start = [(1.0 - share) * count, (share * count).max(least)].map(|count| count / exposure);
    (0..ROUNDS).fold(start, |rates, _| {
        let (mut rivals, mut members) = (0.0, 0.0);
        for peak in peaks {
            let per_density = 1.0 / peak.density(rates);
            rivals += peak.rival * per_density;
            members += peak.member * per_density;
        }
        [rates[0] * rivals / exposure, (rates[1] * members).max(least) / exposure]
    })
}

/// `exposure` is Σ w. Where the densities are much the same, the family ends near the `share` that it starts with.
pub fn fit(peaks: &[Contested], exposure: f64, share: f64) -> Fit {
    let [without, with] =
        [(0.0, 0.0), (LEAST_MEMBERS, share)].map(|(least, share)| rates(peaks, exposure, least, share));
    let mut gains: Vec<f64> = peaks.iter().map(|peak| (peak.density(with) / peak.density(without)).ln()).collect();
    gains.sort_unstable_by(|a, b| b.total_cmp(a));
    let of_peaks: f64 =
        gains.iter().map(|gain| gain.min(gains.get(SINGLE_COMPOUNDS).map_or(0.0, |most| most.max(0.0)))).sum();
    Fit {
        gain: of_peaks - (with[0] + with[1] - without[0]) * exposure,
        rate: with[1],
        shares: peaks.iter().map(|peak| with[1] * peak.member / peak.density(with)).collect(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn gain(count: usize, rest: f64, rival: f64, member: f64) -> f64 {
        fit(&vec![Contested { rest, rival, member }; count], 100.0, 0.5).gain
    }

    #[test]
    fn peaks_without_a_formula_count_as_poisson_says() {
        // 20 of 100 places have a peak, at a rate of 0.2 where chance gives 1e-4: 20 (ln 2000 − 1).
        assert!((gain(20, 1e-4, 0.0, 1.0) - 20.0 * (2000f64.ln() - 1.0)).abs() < 0.02);
        assert_eq!(gain(0, 1e-4, 0.0, 1.0), -LEAST_MEMBERS);
    }

    #[test]
    fn peaks_of_other_formulae_count_only_by_fitting_better() {
        assert!(gain(20, 1e-12, 1.0, 1.0).abs() < 1e-6);
        assert!((gain(20, 1e-12, 1.0, 3.0) - 20.0 * 3f64.ln()).abs() < 1e-3);
    }
}
