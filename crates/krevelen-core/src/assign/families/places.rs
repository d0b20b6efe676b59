//! Where a family's members would lie.

use super::cloud::{Cloud, Parent};
use super::hypothesis::Change;
use crate::assign::contest::NONE;
use crate::chem::{Atom, CARBON_13_SHIFT, Formula, Ion};
use crate::search::{Found, Search};

/// Petroporphyrins have 24 to 60 carbons and a DBE of 17 to 26. Most have these, within so much.
const PORPHYRIN_CARBONS: (f64, f64) = (32.0, 5.0);
const PORPHYRIN_DBE: (f64, f64) = (17.5, 3.0);
/// A labelled line is looked for if it would reach this share of the detection limit, were the copy as tall as its parent.
const WEAKEST_LABEL: f64 = 0.25;

#[derive(Debug, Clone, Copy)]
pub struct Place {
    /// The member's m/z and its C, H and O, with its parent's other atoms and ion.
    pub found: Found,
    /// Its parent's place in the cloud, or `NONE`.
    pub parent: u32,
    /// Its parent's height over the detection limit, or what stands for that.
    pub strength: f64,
}

/// The atoms other than C, H and O of a member whose parent has `others`.
pub fn others_of(change: &Change, others: &Formula) -> Option<Formula> {
    match change {
        Change::Atoms { unit, times } => others.plus(&unit.beyond_cho(), *times),
        Change::Porphyrin(centre) => centre.beyond_cho().with(Atom::N, 4),
        Change::Ion(_) | Change::Label(_) => Some(*others),
    }
}

fn of_porphyrins(centre: &Formula, cloud: &Cloud, ion: &Ion) -> Vec<Place> {
    let bell = |value: i16, (usual, width): (f64, f64)| (-0.5 * ((f64::from(value) - usual) / width).powi(2)).exp();
    let place = |(c, dbe): (i16, i16)| {
        let (h, o) = (2 * (c + 3 - dbe), centre.count(Atom::O) as i16);
        let mass = Formula::cho(c, h, 0).mass() + 4.0 * Atom::N.mass() + centre.mass();
        let strength = 0.02 + bell(c, PORPHYRIN_CARBONS) * bell(dbe, PORPHYRIN_DBE);
        Place { found: Found { mz: ion.mz(mass), others: 0, ion: cloud.ion, c, h, o }, parent: NONE, strength }
    };
    (24..=60).flat_map(|c| (17..=26).map(move |dbe| (c, dbe))).map(place).collect()
}

fn of_parents(cloud: &Cloud, member: impl Fn(&Found) -> Option<Found>) -> Vec<Place> {
    let place =
        |(one, parent): (&Parent, u32)| Some(Place { found: member(&one.found)?, parent, strength: one.strength });
    let mut places = Vec::with_capacity(cloud.parents.len());
    places.extend(cloud.parents.iter().zip(0..).filter_map(place));
    places
}

/// Of an element that is searched, only one atom more than the search holds is in question. Halogens are tried on the
/// formulae without them.
fn of_products(unit: &Formula, times: i32, cloud: &Cloud, search: &Search) -> Vec<Place> {
    let element = unit.beyond_cho().atoms().next().map_or(Atom::O, |(atom, _)| atom);
    let most = if element.is_halogen() { 0 } else { search.space().elements.of(element).1 };
    let (mass, [h, o]) =
        (f64::from(times) * unit.mass(), [Atom::H, Atom::O].map(|atom| (times * unit.count(atom)) as i16));
    of_parents(cloud, |found| {
        let count = if element == Atom::O { found.o.into() } else { search.others(found).count(element) };
        (count == most && found.h + h > 0).then_some(Found {
            mz: found.mz + mass,
            h: found.h + h,
            o: found.o + o,
            ..*found
        })
    })
}

/// Each parent with so many 13C as the binomial law gives, the likeliest number first.
fn of_labels(share: f64, cloud: &Cloud) -> Vec<Place> {
    let mut places = Vec::new();
    for (one, parent) in cloud.parents.iter().zip(0..) {
        let (first, carbons) = (places.len(), i32::from(one.found.c));
        let mut strength = one.strength * (1.0 - share).powi(carbons);
        for heavy in 1..=carbons {
            strength *= f64::from(carbons - heavy + 1) / f64::from(heavy) * share / (1.0 - share);
            let found = Found { mz: one.found.mz + f64::from(heavy) * CARBON_13_SHIFT, ..one.found };
            places.extend((heavy > 1 && strength > WEAKEST_LABEL).then_some(Place { found, parent, strength }));
        }
        places[first..].sort_by(|a, b| b.strength.total_cmp(&a.strength));
    }
    places
}

/// The places of a family whose parents are a cloud.
pub fn places(change: &Change, cloud: &Cloud, search: &Search) -> Vec<Place> {
    let ion = &search.space().ions[usize::from(cloud.ion)];
    match change {
        Change::Ion(other) => {
            // One ion's m/z is a linear function of another's.
            let [at_0, at_1000] = [0.0, 1000.0].map(|mz| other.mz(ion.neutral_mass(mz)));
            let slope = (at_1000 - at_0) / 1000.0;
            of_parents(cloud, |found| Some(Found { mz: at_0 + slope * found.mz, ..*found }))
        }
        Change::Atoms { unit, times } => of_products(unit, *times, cloud, search),
        Change::Label(share) => of_labels(*share, cloud),
        Change::Porphyrin(centre) => of_porphyrins(centre, cloud, ion),
    }
}
