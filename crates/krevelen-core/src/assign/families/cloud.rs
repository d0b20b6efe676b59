//! The believed formulae of one ion, with their heights: the parents from which a family's members would come.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::assign::contest::{Contest, NONE};
use crate::search::{Found, Search};
use crate::stats::{Regression, dot};

/// A formula is a parent from this probability up.
const BELIEVED: f64 = 0.7;
/// A peak at the detection limit counts as this much taller than no peak, in units of level.
const PRESENCE_LEVEL: f64 = 0.7;

/// A step in carbon, DBE and oxygen.
pub type Step = (i16, i16, i16);

/// The steps to the nearest neighbours, and to the formulae that stand in for a parent as controls. Each is taken both
/// ways.
const AROUND: [Step; 4] = [(1, 0, 0), (0, 1, 0), (0, 0, 1), (1, 1, 0)];
const ASIDE: [Step; 8] = [(2, 0, 0), (0, 2, 0), (0, 0, 2), (1, -1, 0), (1, 0, 1), (-1, 0, 1), (1, 1, 1), (2, 1, 2)];
pub const CONTROLS: usize = 2 * ASIDE.len();

#[derive(Debug, Clone, Copy)]
pub struct Parent {
    pub found: Found,
    /// Its signal.
    pub at: u32,
    /// Its level, raised by `PRESENCE_LEVEL`.
    pub height: f64,
    /// Its height over the detection limit.
    pub strength: f64,
    /// The mean height of its neighbours, where an absent one has 0.
    pub smooth: f64,
    /// What its height has over what that predicts.
    pub detail: f64,
    /// The places of its neighbours and of its controls, or `NONE`.
    pub around: [u32; 2 * AROUND.len()],
    pub aside: [u32; CONTROLS],
}

#[derive(Debug)]
pub struct Cloud {
    pub ion: u16,
    /// By rising m/z.
    pub parents: Vec<Parent>,
    /// The share of their nearest neighbours that are there too.
    pub occupancy: f64,
    places: FxHashMap<u64, u32>,
}

pub fn height_of(level: f64) -> f64 {
    level.max(0.0) + PRESENCE_LEVEL
}

pub fn moved(found: &Found, (c, dbe, o): Step, sign: i16) -> Found {
    Found { c: found.c + sign * c, h: found.h + sign * 2 * (c - dbe), o: found.o + sign * o, ..*found }
}

/// The likeliest formula of each peak that is believed and mostly its own, with its signal.
pub fn believed(contests: &[Contest]) -> impl Iterator<Item = (usize, Found)> {
    let sure = |(at, contest): (usize, &Contest)| {
        let best = contest.best().filter(|best| best.belief.probability > BELIEVED && contest.is_mostly_own())?;
        Some((at, best.found))
    };
    contests.iter().enumerate().filter_map(sure)
}

/// The ions of one molecule and one charge, each with the number of its believed formulae, the commonest first.
pub fn commonest_ions(contests: &[Contest], search: &Search) -> Vec<(u16, usize)> {
    let ions = &search.space().ions;
    let mut sizes: Vec<(u16, usize)> = (0..ions.len() as u16).map(|ion| (ion, 0)).collect();
    believed(contests).for_each(|(_, found)| sizes[usize::from(found.ion)].1 += 1);
    sizes.retain(|(ion, _)| ions[usize::from(*ion)].divisor() == 1.0 && ions[usize::from(*ion)].molecules() == 1);
    sizes.sort_by_key(|(_, size)| std::cmp::Reverse(*size));
    sizes
}

impl Cloud {
    pub fn of(ion: u16, contests: &[Contest]) -> Self {
        let own = believed(contests).filter(|(_, found)| found.ion == ion);
        Self::new(ion, own.map(|(at, found)| (found, at as u32, contests[at].remainder.level)).collect())
    }

    /// From formulae with their signals and levels.
    pub fn new(ion: u16, formulae: Vec<(Found, u32, f64)>) -> Self {
        let places: FxHashMap<u64, u32> = formulae.iter().zip(0..).map(|(one, at)| (one.0.molecule(), at)).collect();
        let place = |found: &Found, steps: &[Step], at: usize| {
            let next = moved(found, steps[at / 2], if at.is_multiple_of(2) { 1 } else { -1 });
            places.get(&next.molecule()).copied().unwrap_or(NONE)
        };
        let height = |place: &u32| formulae.get(*place as usize).map_or(0.0, |one| height_of(one.2));
        let parent = |(found, at, level): &(Found, u32, f64)| {
            let around: [u32; 2 * AROUND.len()] = std::array::from_fn(|at| place(found, &AROUND, at));
            let aside = std::array::from_fn(|at| place(found, &ASIDE, at));
            let smooth = around.iter().map(height).sum::<f64>() / around.len() as f64;
            Parent {
                found: *found,
                at: *at,
                height: height_of(*level),
                strength: level.exp(),
                smooth,
                detail: 0.0,
                around,
                aside,
            }
        };
        let mut parents: Vec<Parent> = formulae.par_iter().with_min_len(1024).map(parent).collect();
        let mut fit = Regression::new([0.0, 0.0], 1e-3);
        parents.iter().for_each(|parent| fit.add([1.0, parent.smooth], parent.height, 1.0));
        let line = fit.solve();
        parents.iter_mut().for_each(|parent| parent.detail = parent.height - dot(&line, &[1.0, parent.smooth]));
        let around = || parents.iter().flat_map(|parent| parent.around);
        let occupancy = around().filter(|place| *place != NONE).count() as f64 / around().count().max(1) as f64;
        Self { ion, parents, occupancy, places }
    }

    pub fn place_of(&self, found: &Found) -> Option<usize> {
        self.places.get(&found.molecule()).map(|place| *place as usize)
    }

    /// The detail of the parent at a place; 0 where there is none.
    pub fn detail_at(&self, place: u32) -> f64 {
        self.parents.get(place as usize).map_or(0.0, |parent| parent.detail)
    }
}
