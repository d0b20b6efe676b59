//! Neighbours: the formulae of one class form a lattice in carbon number, DBE and oxygen, and real ones come in clouds.
//!
//! Each believed formula lends support to the sites around it; `occupancy` learns what that is worth.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::factor::{Factor, rough};
use super::kind::{Evidence, Lesson, Notice, Peak, Stage};
use super::mass_error::SPACE_CHARGE_PPM;
use super::occupancy::Occupancy;
use super::overlap::LN_LEAST_SHARE;
use super::sites::{Occupant, Site, Surroundings, Unresolved};
use crate::assign::classes::Classes;
use crate::assign::contest::{Candidate, Contest, NONE, Position};
use crate::chem::Formula;
use crate::recognise::SampleKind;
use crate::search::{Found, Search};
use crate::spectrum::Cleaned;
use crate::stats::{student, student_below};

const STEPS: usize = 12;
/// Steps in (C, DBE, O), each taken both ways, with their weights. The first two run along CH2.
type Steps = [(i16, i16, i16, f32); STEPS];
#[rustfmt::skip]
const ORGANIC_MATTER: Steps = [
    (1, 0, 0, 2.0), (2, 0, 0, 1.0), (0, 1, 0, 1.5), (1, 1, 0, 1.0), (0, 0, 1, 1.5), (1, 1, 1, 1.0),
    (1, 0, 1, 1.0), (0, -1, 1, 0.5), (0, 1, 1, 0.7), (1, -1, -1, 0.7), (1, 1, 2, 0.5), (2, 0, 1, 0.5),
];
#[rustfmt::skip]
const OIL: Steps = [
    (1, 0, 0, 2.0), (2, 0, 0, 1.5), (3, 0, 0, 1.0), (4, 0, 0, 0.7), (0, 1, 0, 1.0), (1, 1, 0, 1.0),
    (-1, 1, 0, 0.7), (2, 1, 0, 0.7), (-2, 1, 0, 0.5), (3, 1, 0, 0.4), (0, 2, 0, 0.4), (4, 3, 0, 0.4),
];
/// Less likely formulae lend nothing.
const LEAST_PRESENCE: f32 = 0.02;
/// The share of peaks whose height owes nothing to their neighbours, such as a contaminant on a natural formula,
/// times their density per unit of level.
const ANY_HEIGHT: f64 = 0.01 * 0.2;

#[derive(Debug)]
pub struct Lattice {
    /// How far the spectrum is of clouds, and so how far a neighbour counts.
    clouds: f64,
    steps: Steps,
    places: FxHashMap<u64, u32>,
    pub sites: Vec<Site>,
    neighbours: Vec<[u32; 2 * STEPS]>,
    /// For each signal, the two likeliest.
    unresolved: Vec<[Unresolved; 2]>,
    occupancy: Occupancy,
    /// Those that the candidates have not yet been told of.
    ties: Ties,
}

/// The formulae that have got a site: the place of the contest, and the site.
type Ties = Vec<(u32, u32)>;

fn key(found: &Found) -> u64 {
    found.molecule() << 8 | u64::from(found.ion)
}

impl Lattice {
    pub fn new(kind: SampleKind, clouds: f64) -> Self {
        let mut steps = if matches!(kind, SampleKind::Oil | SampleKind::NitrogenRich) { OIL } else { ORGANIC_MATTER };
        let total: f32 = steps.iter().map(|step| 2.0 * step.3).sum();
        steps.iter_mut().for_each(|step| step.3 /= total);
        let (places, sites, neighbours, unresolved) = Default::default();
        Self {
            clouds,
            steps,
            places,
            sites,
            neighbours,
            unresolved,
            occupancy: Occupancy::default(),
            ties: Ties::new(),
        }
    }

    pub fn site_of(&self, found: &Found) -> u32 {
        self.places.get(&key(found)).copied().unwrap_or(NONE)
    }

    /// Whether a peak is believed to be this formula already.
    pub fn is_taken(&self, found: &Found) -> bool {
        self.sites.get(self.site_of(found) as usize).is_some_and(|site| site.own.presence > 0.5)
    }

    /// The odds that a site gives a peak at `level`, per unit of level, against its being absent or hidden in a peak
    /// at `peak_level`.
    #[inline]
    fn weight(&self, site: u32, peak_level: f64, level: f64) -> f64 {
        let Some(site) = self.sites.get(site as usize).filter(|site| site.odds > 0.0) else { return 0.0 };
        let (odds, mean, variance) = (f64::from(site.odds), f64::from(site.level), f64::from(site.level_variance));
        let room = peak_level + LN_LEAST_SHARE;
        let hidden = if room > 0.0 && odds > 0.05 { student_below(room - mean, variance) } else { 0.0 };
        odds * (student(level.max(0.0) - mean, variance) + ANY_HEIGHT) / (1.0 + odds * hidden)
    }

    /// One formula gives one peak: 1 plus the odds of the other peaks that claim this candidate's.
    #[inline]
    pub fn contested(&self, candidate: &Candidate) -> f32 {
        self.sites
            .get(candidate.site as usize)
            .map_or(1.0, |site| 1.0 + (site.own.odds - candidate.odds * 1.000_001).clamp(0.0, 1e9))
    }

    pub fn unresolved(&self, at: usize) -> &[Unresolved] {
        self.unresolved.get(at).map_or(&[], |pair| pair)
    }

    /// Gathers each site's support from the contests, which it only reads, so that others can meanwhile.
    fn gather(&mut self, contests: &[Contest], cleaned: &Cleaned, positions: &[Position], search: &Search) -> Ties {
        let (known_sites, mut ties) = (self.sites.len(), Ties::new());
        if known_sites == 0 {
            // About as many as a spectrum comes to need; growing there by steps takes longer than filling them.
            self.places.reserve(contests.len());
            self.sites.reserve(2 * contests.len());
            self.neighbours.reserve(contests.len());
            ties.reserve(2 * contests.len());
        }
        self.occupy(contests, positions, &mut ties);
        self.grow(search, positions);
        self.attach(known_sites, contests, cleaned, positions, &mut ties);
        self.lend();
        ties
    }

    fn site(&mut self, found: Found, class: u32) -> u32 {
        *self.places.entry(key(&found)).or_insert_with(|| {
            let (own, around) = Default::default();
            self.sites.push(Site {
                found,
                class,
                peak: NONE,
                row: NONE,
                is_nominated: false,
                own,
                around,
                last_support: 0.0,
                odds: 0.0,
                level: 0.0,
                level_variance: 1.0,
            });
            self.sites.len() as u32 - 1
        })
    }

    /// Carries the candidates' probabilities over to their sites.
    fn occupy(&mut self, contests: &[Contest], positions: &[Position], ties: &mut Ties) {
        for site in &mut self.sites {
            (site.last_support, site.own, site.around) =
                (site.around.support, Occupant::default(), Surroundings::default());
        }
        for (at, (contest, position)) in contests.iter().zip(positions).enumerate() {
            let sigma = (position.variance + (0.5 * SPACE_CHARGE_PPM * 1e-6 * position.mz).powi(2)).sqrt() as f32;
            for candidate in &contest.candidates {
                let (probability, mut site) = (candidate.belief.probability as f32, candidate.site);
                if site == NONE && probability > LEAST_PRESENCE {
                    site = self.site(candidate.found, candidate.class);
                    ties.push((at as u32, site));
                }
                if let Some(Site { own, .. }) = self.sites.get_mut(site as usize) {
                    own.presence += probability;
                    own.level += probability * contest.remainder.level.max(0.0) as f32;
                    own.z += probability * (candidate.residual / sigma).clamp(-4.0, 4.0);
                    own.lone += probability * candidate.lone_share();
                    own.odds += candidate.odds;
                }
            }
        }
    }

    /// Makes the sites around every believed one, as far as they are searched and measured.
    fn grow(&mut self, search: &Search, positions: &[Position]) {
        let (Some(first), Some(last)) = (positions.first(), positions.last()) else { return };
        let masses = self.steps.map(|(c, dbe, o, _)| Formula::cho(c, 2 * (c - dbe), o).mass());
        for at in 0..self.sites.len() {
            let Site { found, class, row, own, .. } = self.sites[at];
            if row != NONE || own.presence <= LEAST_PRESENCE {
                continue;
            }
            let per_da = f64::from(search.ion(&found).molecules()) / search.ion(&found).divisor();
            let row = std::array::from_fn(|step| {
                let ((c, dbe, o, _), sign) = (self.steps[step / 2], if step % 2 == 0 { 1 } else { -1 });
                let mz = found.mz + f64::from(sign) * masses[step / 2] * per_da;
                let next = Found {
                    mz,
                    c: found.c + sign * c,
                    h: found.h + sign * 2 * (c - dbe),
                    o: found.o + sign * o,
                    ..found
                };
                match self.site_of(&next) {
                    NONE if mz > first.mz - 0.1 && mz < last.mz + 0.1 && search.admits(&next) => self.site(next, class),
                    site => site,
                }
            });
            self.sites[at].row = self.neighbours.len() as u32;
            self.neighbours.push(row);
        }
    }

    /// Ties each new site to the peak that it would lie in, and to the candidates that are its formula.
    fn attach(
        &mut self,
        first_new: usize,
        contests: &[Contest],
        cleaned: &Cleaned,
        positions: &[Position],
        ties: &mut Ties,
    ) {
        let new = self.sites[first_new..].par_iter_mut().enumerate().with_min_len(1024);
        ties.par_extend(new.flat_map_iter(|(place, site)| {
            // The index is of measured m/z; a peak nearby tells how far that is from the calibrated one.
            let near = cleaned.first_from(site.found.mz).min(positions.len() - 1);
            let measured = site.found.mz * cleaned.signals[near].mz / positions[near].mz;
            site.peak = cleaned.nearest(measured, cleaned.signals[near].width).map_or(NONE, |at| at as u32);
            let (after, own) = (cleaned.first_from(measured), key(&site.found));
            (after.saturating_sub(2)..contests.len().min(after + 2)).filter_map(move |at| {
                contests[at]
                    .formulae()
                    .any(|found| key(&found) == own)
                    .then_some((at as u32, (first_new + place) as u32))
            })
        }));
    }

    fn lend(&mut self) {
        for at in 0..self.sites.len() {
            let Site { row, own, last_support, .. } = self.sites[at];
            if own.presence <= LEAST_PRESENCE {
                continue;
            }
            let (level, z, lone) = (own.level / own.presence, own.z / own.presence, own.lone / own.presence);
            for (step, &neighbour) in self.neighbours[row as usize].iter().enumerate() {
                let Some(Site { around, own: theirs, .. }) = self.sites.get_mut(neighbour as usize) else { continue };
                let (weight, mut presence) = (self.steps[step / 2].3, own.presence.min(1.0));
                // Two chance matches must not prove each other: what the neighbour lent is taken back first.
                if last_support > 0.0 && last_support < 0.25 && theirs.presence > LEAST_PRESENCE {
                    let kept =
                        presence * (lone + (1.0 - lone) * (1.0 - weight * theirs.presence / last_support).max(0.0));
                    presence = kept / (kept + (1.0 - presence).max(1e-6));
                }
                let lent = weight * presence;
                (around.support, around.count) = (around.support + lent, around.count + presence);
                (around.level, around.z) = (around.level + lent * level, around.z + lent * z);
                if step < 4 {
                    (around.homologues, around.homologue_level) =
                        (around.homologues + lent, around.homologue_level + lent * level);
                }
            }
        }
    }

    /// Makes a candidate of each expected ion that lies in a peak, however far others have pulled the centroid.
    fn nominate(&mut self, contests: &mut [Contest], search: &Search, classes: &Classes) {
        for (site, place) in self.sites.iter_mut().zip(0..).filter(|(site, _)| !site.is_nominated && site.is_expected())
        {
            site.is_nominated = true;
            let contest = &mut contests[site.peak as usize];
            // Under whatever name: the same ion may be listed as an adduct.
            if !contest.formulae().any(|found| search.is_same_ion(&found, &site.found)) {
                let mut candidate = Candidate { site: place, ..Candidate::new(site.found) };
                classes.label(&mut candidate, search);
                contest.add(candidate);
            }
        }
    }

    fn find_unresolved(&mut self, cleaned: &Cleaned) {
        let (sites, pairs) = (&self.sites, &mut self.unresolved);
        pairs.resize(cleaned.signals.len(), Default::default());
        // Each half of the peaks looks through all sites for its own.
        let half = pairs.len().div_ceil(2).max(1);
        pairs.par_chunks_mut(half).enumerate().for_each(|(part, pairs)| {
            pairs.fill([Unresolved { site: NONE, ..Unresolved::default() }; 2]);
            for (site, place) in sites.iter().zip(0..).filter(|(site, _)| site.is_expected()) {
                let Some(pair) = pairs.get_mut((site.peak as usize).wrapping_sub(part * half)) else { continue };
                let other = site.as_unresolved(place, cleaned);
                if other.probability > pair[0].probability {
                    *pair = [other, pair[0]];
                } else if other.probability > pair[1].probability {
                    pair[1] = other;
                }
            }
        });
    }
}

impl Evidence for Lattice {
    fn learn(&mut self, lesson: &Lesson) {
        if lesson.stage > Stage::Classes && self.clouds > 0.0 {
            self.ties = self.gather(lesson.contests, &lesson.data.cleaned, lesson.positions, lesson.search);
        }
    }

    fn inform(&mut self, notice: &mut Notice) {
        if notice.stage > Stage::Classes && self.clouds > 0.0 {
            self.occupancy.refit(&mut self.sites, notice.classes);
            self.find_unresolved(&notice.data.cleaned);
            for (at, site) in std::mem::take(&mut self.ties) {
                let (contest, own) = (&mut notice.contests[at as usize], key(&self.sites[site as usize].found));
                if let Some(place) = contest.wake(|found| key(found) == own) {
                    contest.candidates[place].site = site;
                }
            }
            self.nominate(notice.contests, notice.search, notice.classes);
        }
    }

    #[inline]
    fn odds(&self, peak: &Peak, candidate: &mut Candidate, before: f64) -> f64 {
        let lent = self.weight(candidate.site, peak.signal.level, peak.level);
        // What neighbours multiply the odds by is raised to the power of `clouds`.
        let odds = if self.clouds == 1.0 { before + lent } else { before * (1.0 + lent / before).powf(self.clouds) };
        candidate.with_neighbours = odds as f32;
        odds
    }

    /// What other peaks' claims on the same formula take is told here too.
    fn factor(&self, peak: &Peak, candidate: &Candidate, value: f64) -> Option<Factor> {
        let site = self.sites.get(candidate.site as usize).filter(|site| site.around.count >= 0.5);
        let mut words = format!("{:.0} of {} present", site.map_or(0.0, |site| site.around.count), 2 * STEPS);
        if let Some(site) = site {
            words += &format!("; they predict a height of {}", rough(peak.signal.limit * f64::from(site.level).exp()));
        }
        if candidate.contested > 1.1 {
            words += "; another peak may be this formula";
        }
        Some(Factor { name: "neighbours", value: value / f64::from(candidate.contested), words })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::assign::evidence::by_hand;

    #[test]
    fn homologues_lend_their_weight_and_height_to_the_site_between_them() {
        let search = by_hand::search("C1-40,H2-80,O0-12");
        let [lighter, between, heavier] =
            ["C15H16O9", "C16H18O9", "C17H20O9"].map(|formula| by_hand::candidate(&search, formula));
        let cleaned = by_hand::cleaned(&[(lighter.found.mz, 4.0), (heavier.found.mz, 16.0)]);
        let contests = [by_hand::contest(lighter, 1.0, 4.0), by_hand::contest(heavier, 1.0, 16.0)];
        let mut lattice = Lattice::new(SampleKind::OrganicMatter, 1.0);
        lattice.gather(&contests, &cleaned, &by_hand::positions(&cleaned), &search);
        let around = lattice.sites[lattice.site_of(&between.found) as usize].around;
        // CH2 weighs 2 on each side, and the twelve steps 11.9. The geometric mean of 4 and 16 is 8.
        assert!(around.count == 2.0 && (around.support - 4.0 / 23.8).abs() < 1e-6);
        assert!(((around.level / around.support).exp() - 8.0).abs() < 1e-4);
        assert!(lattice.is_taken(&lighter.found) && !lattice.is_taken(&between.found));
    }
}
