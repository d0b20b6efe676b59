//! A spectrum less its background.

use super::pairs;
use super::peak::Peak;
use crate::stats::median;

/// An ion is looked for in the background within this range of ppm; the scatter of the shared ions says how far.
const REACH_PPM: (f64, f64) = (3.0, 15.0);
const REACH_IN_MEDIANS: f64 = 12.0;
/// An ion of the background alone wavers in height. It must more than double to count as the sample's too.
const LEAST_RATIO: f64 = 2.0;

/// Subtracts the background's heights, and leaves out the peaks that do not stand clear of it. Both lists are by
/// rising m/z.
pub fn less_background(mut peaks: Vec<Peak>, background: &[Peak]) -> Vec<Peak> {
    let shared = pairs(&peaks, background, |peak| peak.mz, REACH_PPM.1);
    // The sample's ions shift the whole spectrum by their space charge.
    let shift = median(shared.iter().map(|pair| pair.2)).filter(|_| shared.len() >= 10).unwrap_or(0.0);
    let scatter = median(shared.iter().map(|pair| (pair.2 - shift).abs())).unwrap_or(0.0);
    let reach = if shared.len() >= 10 { (REACH_IN_MEDIANS * scatter).max(REACH_PPM.0) } else { REACH_PPM.0 };
    let mut is_kept = vec![true; peaks.len()];
    for (at, behind, _) in shared.into_iter().filter(|pair| (pair.2 - shift).abs() <= reach) {
        let (peak, behind) = (&mut peaks[at], background[behind].intensity);
        is_kept[at] = peak.intensity > LEAST_RATIO * behind;
        peak.sn = peak.sn.map(|sn| (100.0 * sn * (1.0 - behind / peak.intensity)).round() / 100.0);
        peak.intensity -= behind;
    }
    peaks.into_iter().zip(is_kept).filter_map(|(peak, is_kept)| is_kept.then_some(peak)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_peak_loses_the_height_of_its_background_or_goes() {
        let list = |peaks: &[(f64, f64)]| peaks.iter().map(|(mz, height)| Peak::new(*mz, *height)).collect::<Vec<_>>();
        let sample = list(&[(200.0, 50.0), (255.2330, 110.0), (283.2643, 900.0), (300.0, 7.0)]);
        let background = list(&[(255.2331, 100.0), (283.2642, 100.0), (300.003, 500.0)]);
        assert_eq!(less_background(sample, &background), list(&[(200.0, 50.0), (283.2643, 800.0), (300.0, 7.0)]));
    }
}
