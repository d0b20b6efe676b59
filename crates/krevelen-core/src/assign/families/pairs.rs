//! The believed ions that can be spelt in two ways: with an acid in the adduct, or with it in the molecule.

use super::cloud::{Cloud, moved};
use crate::assign::contest::Contest;
use crate::chem::{Atom, Formula, Ion};
use crate::search::{Found, Search};

/// Less likely formulae keep the name that they were weighed under.
const LEAST_PROBABILITY: f64 = 0.05;

/// The sides of a pair.
pub const ADDUCT: usize = 0;
pub const COMPOUND: usize = 1;

/// One ion under both its names.
pub struct Pair {
    /// Its signal.
    pub at: usize,
    /// The side on which it was weighed.
    pub weighed: usize,
    /// The two molecules, both still with the ion that was weighed.
    pub names: [Found; 2],
    /// What the ion adds to the compound.
    pub base: Formula,
    /// The places of the two parents among the plain ions.
    pub parents: [Option<usize>; 2],
}

/// The halogen of HF, HCl, HBr or HI.
pub fn halogen_of(acid: &Formula) -> Option<Atom> {
    acid.atoms().map(|(atom, _)| atom).find(|atom| atom.is_halogen()).filter(|_| acid.count(Atom::O) == 0)
}

fn holds(atoms: &Formula, part: &Formula) -> bool {
    part.atoms().all(|(atom, count)| atom == Atom::H || atoms.count(atom) >= count)
}

fn is_single(ion: &Ion) -> bool {
    ion.divisor() == 1.0 && ion.molecules() == 1 && !ion.is_radical()
}

/// The best formula of a peak, where that may get another name.
pub struct Nameable {
    at: usize,
    found: Found,
    is_wider: bool,
}

pub fn nameable(contests: &[Contest], search: &Search) -> Vec<Nameable> {
    let of_peak = |(at, contest): (usize, &Contest)| {
        let best =
            contest.best().filter(|best| best.belief.probability > LEAST_PROBABILITY && best.lists == [false; 2])?;
        is_single(search.ion(&best.found)).then_some(Nameable { at, found: best.found, is_wider: best.is_wider })
    };
    contests.iter().enumerate().filter_map(of_peak).collect()
}

/// The pairs of one acid, in the order of their `base`. A single compound of the wider search is among them only if
/// adducts of that acid `are_there`.
pub fn pairs(acid: &Formula, are_there: bool, ions: &[Nameable], plain: &Cloud, search: &mut Search) -> Vec<Pair> {
    let element = acid.beyond_cho();
    let pair = |&Nameable { at, found, is_wider }: &Nameable| {
        let ion = search.ion(&found);
        let weighed = if holds(ion.adduct(), acid) { ADDUCT } else { COMPOUND };
        if weighed == COMPOUND && (is_wider && !are_there || !holds(search.others(&found), &element)) {
            return None;
        }
        let base = ion.adduct().plus(acid, if weighed == ADDUCT { -1 } else { 0 })?;
        let other =
            search.formula(&found).plus(acid, if weighed == ADDUCT { 1 } else { -1 }).filter(|one| !one.is_moiety())?;
        let [c, h, o] = [Atom::C, Atom::H, Atom::O].map(|atom| other.count(atom) as i16);
        let mut names = [Found { others: search.enlist(other.beyond_cho()), c, h, o, ..found }; 2];
        names[weighed] = found;
        // The compound's parent has its carbons, DBE and oxygens, without the acid's own element.
        let [adduct, compound] = &names;
        let step = (compound.c - adduct.c, (search.dbe(compound) - search.dbe(adduct)) as i16, compound.o - adduct.o);
        let parents = [*adduct, moved(adduct, step, 1)].map(|parent| plain.place_of(&parent));
        Some(Pair { at, weighed, names, base, parents })
    };
    let mut pairs: Vec<Pair> = ions.iter().filter_map(pair).collect();
    pairs.sort_by_key(|pair| pair.base);
    pairs
}
