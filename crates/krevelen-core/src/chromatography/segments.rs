//! What the segments of a run need before they are pooled: one scale of m/z, one of height, and the scatter of an ion.

use super::drift;
use crate::spectrum::peak::Peak;
use crate::spectrum::{DetectionLimit, FullestScans, Gap, Presence, pairs, share_in_next};
use crate::stats::{Regression, dot, median};

/// Rows that share their times are segments if each time has so many, and the next time this share of them.
const LEAST_PEAKS: usize = 20;
const LEAST_SHARED: f64 = 0.2;
/// One ion's rows are pooled within so many standard deviations of a difference, and within this range of ppm.
const REACH_SIGMAS: f64 = 5.0;
const REACH_PPM: (f64, f64) = (0.3, 10.0);
/// The mean of ln |x| for a standard normal x is minus this.
const MEAN_LN_SIZE: f64 = 0.635;
/// Before any data, two segments differ by 0.5 ppm.
const PRIOR_LN_PPM: [f64; 3] = [-0.7 - MEAN_LN_SIZE, 0.0, 0.0];

/// Noise shows in two segments running so much less often than a weak ion does.
const NOISE_RECURS: f64 = 0.02;
/// Ions are alike within so many Da and this mass defect. This share of them elute at any time all the same.
const LIKE_DA: f64 = 15.0;
const LIKE_DEFECT: f64 = 0.025;
const ANY_TIME: f64 = 0.3;

/// A row on the scales of the pool.
#[derive(Debug, Clone, Copy)]
pub(super) struct Scaled {
    pub row: usize,
    pub mz: f64,
    pub height: f64,
    /// How far it may lie from a taller row of its ion, in ppm.
    pub reach_ppm: f64,
}

impl Scaled {
    pub fn reaches(&self, mz: f64) -> bool {
        (self.mz - mz).abs() <= self.reach_ppm * 1e-6 * self.mz
    }
}

/// The rows of each time, by rising time and m/z.
pub(super) struct Segments {
    times: Vec<f64>,
    rows: Vec<Vec<usize>>,
    peaks: Vec<Vec<Peak>>,
}

impl Segments {
    /// `None` if the rows are features. They are segments for certain if they `were_cut` from scans.
    pub fn of(peaks: &[Peak], rows: &[usize], were_cut: bool) -> Option<Self> {
        let mut timed: Vec<(f64, usize)> =
            rows.iter().map(|row| Some((peaks[*row].time?, *row))).collect::<Option<_>>()?;
        timed.sort_by(|a, b| a.0.total_cmp(&b.0));
        let groups = timed.chunk_by(|a, b| a.0 == b.0);
        let rows: Vec<Vec<usize>> = groups.clone().map(|group| group.iter().map(|one| one.1).collect()).collect();
        let peaks: Vec<Vec<Peak>> = rows.iter().map(|rows| rows.iter().map(|row| peaks[*row]).collect()).collect();
        let lists: Vec<&[Peak]> = peaks.iter().map(Vec::as_slice).collect();
        let are_segments = were_cut || timed.len() >= LEAST_PEAKS * rows.len() && share_in_next(&lists) >= LEAST_SHARED;
        are_segments.then(|| Self { times: groups.map(|group| group[0].0).collect(), rows, peaks })
    }

    fn fullest_place(&self) -> usize {
        (0..self.peaks.len()).max_by_key(|at| self.peaks[*at].len()).unwrap_or(0)
    }

    /// Segments whose times lie within so many minutes are next to each other.
    pub fn beside(&self) -> f64 {
        1.5 * self.times.windows(2).map(|two| two[1] - two[0]).reduce(f64::min).unwrap_or(0.0)
    }

    /// Says of each pooled peak how much likelier its times are for noise than for an ion. Noise seldom comes twice, and
    /// comes at any time; an ion elutes when others of like mass and mass defect do.
    pub fn weigh_noise(&self, pooled: &[Peak], presences: &mut [Presence]) {
        let beside = self.beside();
        let recurs = |one: &Presence| one.times.iter().skip(1).any(|time| (time - one.apex).abs() <= beside);
        let ions: Vec<(f64, f64)> = pooled
            .iter()
            .zip(&*presences)
            .filter(|(_, one)| recurs(one))
            .map(|(peak, one)| (peak.mz, one.apex))
            .collect();
        for (peak, one) in pooled.iter().zip(presences) {
            let [from, to] = [-LIKE_DA, LIKE_DA].map(|side| ions.partition_point(|ion| ion.0 < peak.mz + side));
            let is_like = |ion: &&(f64, f64)| ((ion.0 - peak.mz) - (ion.0 - peak.mz).round()).abs() < LIKE_DEFECT;
            let is_then = |time: f64| (time - one.apex).abs() <= beside;
            let like = ions[from..to].iter().filter(is_like);
            let by_chance = self.times.iter().filter(|time| is_then(**time)).count() as f64 / self.times.len() as f64;
            let then = like.clone().filter(|ion| is_then(ion.1)).count() as f64 / like.count().max(1) as f64;
            one.noise_odds =
                if recurs(one) { NOISE_RECURS } else { by_chance / (ANY_TIME * by_chance + (1.0 - ANY_TIME) * then) };
        }
    }

    /// The gaps within segments, which show the resolving power as those of the pool cannot.
    pub fn gaps(&self) -> Vec<Gap> {
        let mut fullest = FullestScans::default();
        self.peaks.iter().for_each(|peaks| fullest.add(peaks));
        fullest.gaps()
    }

    /// The rows without the drift, and with heights as if every segment had the same detection limit. An instrument
    /// that regulates its number of ions sees further down where little elutes.
    pub fn scaled(&self) -> Vec<Scaled> {
        let limit_of = |peaks: &Vec<Peak>| {
            let limit = (peaks.len() >= LEAST_PEAKS).then(|| DetectionLimit::of(peaks))?;
            median(peaks.iter().map(|peak| limit.at(peak.mz)))
        };
        let limits: Vec<Option<f64>> = self.peaks.iter().map(limit_of).collect();
        let usual = median(limits.iter().flatten().copied());
        let lowest = self.peaks.iter().flatten().map(|peak| peak.intensity).fold(f64::INFINITY, f64::min);
        let usual = usual.unwrap_or(lowest);
        let mut aligned = Vec::new();
        for ((_, mut peaks), limit) in drift::follow(&self.peaks, self.fullest_place()).into_iter().zip(limits) {
            peaks.iter_mut().for_each(|peak| peak.intensity *= usual / limit.unwrap_or(usual));
            aligned.push(peaks);
        }
        let scatter = Scatter::of(&aligned, usual);
        let scaled = |(row, peak): (&usize, &Peak)| Scaled {
            row: *row,
            mz: peak.mz,
            height: peak.intensity,
            reach_ppm: scatter.reach_ppm(peak),
        };
        self.rows.iter().flatten().zip(aligned.iter().flatten()).map(scaled).collect()
    }
}

/// ln |difference in ppm| = coefficients · (1, ln (m/z / 400), √(limit / height)), of the weaker of an ion's two rows.
struct Scatter {
    coefficients: [f64; 3],
    limit: f64,
}

impl Scatter {
    fn of(segments: &[Vec<Peak>], limit: f64) -> Self {
        let mut differences: Vec<(Peak, f64)> = Vec::new();
        for two in segments.windows(2) {
            for (a, b, ppm) in pairs(&two[0], &two[1], |peak| peak.mz, REACH_PPM.1) {
                let weaker = if two[0][a].intensity < two[1][b].intensity { two[0][a] } else { two[1][b] };
                differences.push((weaker, ppm.abs().max(1e-3)));
            }
        }
        let mut scatter = Self { coefficients: PRIOR_LN_PPM, limit };
        // Different ions pair by chance too. They lie far apart, and drop out in the rounds.
        for _ in 0..4 {
            let mut fit = Regression::new(PRIOR_LN_PPM, 3.0);
            differences.iter().for_each(|(peak, ppm)| fit.add(scatter.features(peak), ppm.ln(), 1.0));
            scatter.coefficients = fit.solve();
            differences.retain(|(peak, ppm)| *ppm < scatter.reach_ppm(peak));
        }
        scatter
    }

    fn features(&self, peak: &Peak) -> [f64; 3] {
        [1.0, (peak.mz / 400.0).ln(), (self.limit / peak.intensity).min(1.0).sqrt()]
    }

    fn reach_ppm(&self, peak: &Peak) -> f64 {
        let sigma = (dot(&self.coefficients, &self.features(peak)) + MEAN_LN_SIZE).exp();
        (REACH_SIGMAS * sigma).clamp(REACH_PPM.0, REACH_PPM.1)
    }
}
