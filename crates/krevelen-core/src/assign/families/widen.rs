//! Adding a family to the live model: its classes, its candidates, and a head start on the peaks that it has won.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::hypothesis::Change;
use super::judge::Tried;
use super::places::others_of;
use super::verdicts::Fate;
use crate::assign::candidates::window;
use crate::assign::contest::{Contest, NONE, Position};
use crate::assign::learned::Learned;
use crate::assign::model::Model;
use crate::chem::{Atom, Formula};
use crate::search::Found;

/// A class with so many formulae is searched with the atoms of each kept family too.
const ESTABLISHED: f64 = 8.0;
/// A family with one more oxygen than is searched raises the limit by so many.
const MORE_OXYGEN: i32 = 4;

/// The other atoms and the ion of a class, by their places in the search.
type Class = (u32, u16);

impl Model {
    /// The classes that have enough formulae to be parents of further ones.
    fn established(&self) -> Vec<Class> {
        let sizes = self.learned.classes.sizes();
        let mut classes: Vec<Class> =
            sizes.into_iter().filter(|(_, size)| *size >= ESTABLISHED).map(|one| one.0).collect();
        classes.sort_unstable();
        classes
    }

    /// The classes of a kept family, each with the one that it comes from.
    fn classes_of(&mut self, change: &Change, established: &[Class]) -> Vec<(Class, Option<Class>)> {
        let search = &mut self.learned.search;
        let mut classes = Vec::new();
        match change {
            Change::Ion(ion) => {
                let Some(ion) = search.add_ion(ion) else { return classes };
                let inner = (0..search.inner_combinations()).map(|others| ((others, ion), None));
                classes.extend(established.iter().map(|parent| ((parent.0, ion), Some(*parent))).chain(inner));
            }
            Change::Atoms { unit, times } => {
                for (parent, times) in established.iter().flat_map(|parent| (1..=times + 1).map(move |n| (parent, n))) {
                    let atoms = others_of(&Change::Atoms { unit: *unit, times }, search.atoms_of(parent.0));
                    classes.extend(atoms.map(|atoms| ((search.enlist(atoms), parent.1), Some(*parent))));
                }
            }
            Change::Porphyrin(_) => {
                let plain = others_of(change, &Formula::default()).unwrap_or_default();
                for atoms in [Some(plain), plain.with(Atom::S, 1)].into_iter().flatten() {
                    let others = search.enlist(atoms);
                    classes.extend(established.iter().map(|parent| ((others, parent.1), None)));
                }
            }
            Change::Label(_) => {}
        }
        classes
    }

    /// Adds the classes of all kept families to the search, and returns those that are new.
    fn search_kept_families(&mut self) -> Vec<Class> {
        let (established, mut added) = (self.established(), Vec::new());
        for place in 0..self.learned.verdicts.list.len() {
            let verdict = &self.learned.verdicts.list[place];
            if verdict.fate != Fate::Kept {
                continue;
            }
            for (class, parent) in self.classes_of(&verdict.hypothesis.change.clone(), &established) {
                if self.learned.search.add_class(class) {
                    let of_class = &mut self.learned.verdicts.of_class;
                    let mut hangs_on = parent.and_then(|parent| of_class.get(&parent)).cloned().unwrap_or_default();
                    hangs_on.extend((!hangs_on.contains(&place)).then_some(place));
                    of_class.insert(class, hangs_on);
                    let prior = self.learned.verdicts.list[place].hypothesis.prior;
                    self.learned.classes.of_families.insert(class, prior);
                    added.push(class);
                }
            }
        }
        added
    }

    /// Makes candidates of all formulae that `scan` finds in a range of m/z.
    fn add_candidates(&mut self, scan: impl Fn(&crate::search::Search, f64, f64, &mut Vec<Found>) + Sync) {
        let (Learned { search, classes, positions, .. }, data) = (&mut self.learned, &self.data);
        let near = |((signal, position), contest): ((_, &Position), &Contest)| {
            let (reach, mut found) = (window(signal, *position, data.options.ppm), Vec::new());
            scan(search, position.mz - reach, position.mz + reach, &mut found);
            if found.is_empty() {
                return found;
            }
            // An ion with several names keeps the first.
            let mut all: Vec<(Found, usize)> =
                contest.formulae().map(|known| (known, 0)).chain(found.into_iter().zip(1..)).collect();
            all.sort_unstable_by(|a, b| {
                (search.ion(&a.0).charge().cmp(&search.ion(&b.0).charge())).then(a.0.mz.total_cmp(&b.0.mz))
            });
            let first = |names: &[(Found, usize)]| {
                names.iter().min_by_key(|name| name.1).filter(|name| name.1 > 0).map(|name| name.0)
            };
            all.chunk_by(|a, b| search.is_same_ion(&a.0, &b.0)).filter_map(first).collect()
        };
        let new: Vec<Vec<Found>> =
            data.cleaned.signals.par_iter().zip(&*positions).zip(&self.contests).map(near).collect();
        new.iter().flatten().for_each(|found| classes.register(found, search));
        self.contests.par_iter_mut().zip(new).for_each(|(contest, new)| {
            contest.resting.reserve_exact(new.len());
            contest.resting.extend(new.into_iter().filter_map(|found| classes.at_rest(found, search)));
        });
    }

    /// Adds the families that were just kept, and lets the earlier ones follow the classes that have since been
    /// established. Returns whether any probability has changed.
    pub(super) fn widen(&mut self, kept: &[(usize, Tried)]) -> bool {
        let is_new = |place: &usize| self.learned.verdicts.list[*place].fate == Fate::Kept;
        let oxygen = Change::Atoms { unit: Formula::cho(0, 0, 1), times: 1 };
        let has_new = kept.iter().any(|(place, _)| is_new(place));
        if kept.iter().any(|(place, tried)| is_new(place) && tried.hypothesis.change == oxygen) {
            let most = self.learned.search.space().elements.of(Atom::O).1;
            self.learned.search.raise_oxygen(most + MORE_OXYGEN);
            self.add_candidates(|search, low, high, found| {
                search.scan(low, high, |hit| found.extend((i32::from(hit.o) > most).then_some(hit)));
            });
        }
        let ions = self.learned.search.space().ions.len();
        let added = self.search_kept_families();
        if self.learned.search.space().ions.len() > ions {
            self.list_anew();
        }
        if !added.is_empty() {
            self.add_candidates(|search, low, high, found| {
                added.iter().for_each(|class| search.scan_class(*class, low, high, |hit| found.push(hit)));
            });
        }
        self.learned.classes.find_relatives(&self.learned.search);
        let moved: f64 = kept.iter().map(|(_, tried)| self.give_head_start(tried)).sum();
        has_new || moved > ESTABLISHED
    }

    /// A class that has won its peaks would keep them from a newcomer for many rounds. So the members get their shares
    /// at once, and so do the rest of each rival class, as far as the family took those that it met. Returns the
    /// probability that was moved.
    fn give_head_start(&mut self, tried: &Tried) -> f64 {
        if matches!(tried.hypothesis.change, Change::Label(_)) {
            // A labelled molecule is no formula of its own, but one more account of its peak.
            for member in &tried.score.members {
                let contest = &mut self.contests[member.at as usize];
                contest.labelled += member.weight;
                contest.candidates.iter_mut().for_each(|one| one.belief.probability *= 1.0 - member.share);
            }
            return tried.score.size();
        }
        let (mut moved, mut is_met) = (0.0, vec![false; self.contests.len()]);
        // By how a rival class stands to a class of the family: the shares that the family took, and how many peaks it met.
        let mut taken = FxHashMap::<(u16, u16, Formula), (f64, f64)>::default();
        let classes = &self.learned.classes.list;
        let relation = |rival: u32, own: u32| {
            let (rival, own) = (&classes[rival as usize], &classes[own as usize]);
            (rival.ion, own.ion, rival.atoms.plus(&own.atoms, -1).unwrap_or_default())
        };
        for member in &tried.score.members {
            let contest = &mut self.contests[member.at as usize];
            let is_it = |one: &Found| {
                (one.mz - member.found.mz).abs() < 1e-7 && (one.c, one.o) == (member.found.c, member.found.o)
            };
            let Some(place) = contest.wake(is_it) else { continue };
            if member.holder != NONE && !member.is_held {
                let (shares, count) =
                    taken.entry(relation(member.holder, contest.candidates[place].class)).or_default();
                *shares += member.share;
                *count += 1.0;
            }
            is_met[member.at as usize] = true;
            moved += raise(contest, place, member.share);
        }
        let mut shares = FxHashMap::<(u32, u32), Option<f64>>::default();
        for (contest, _) in self.contests.iter_mut().zip(is_met).filter(|(_, is_met)| !is_met) {
            let Some((holder, held)) = contest.best().map(|best| (best.class, best.belief.probability)) else {
                continue;
            };
            let mut share = |class: u32| {
                let taken =
                    || taken.get(&relation(holder, class)).map(|(shares, count)| shares / (count + ESTABLISHED));
                *shares.entry((holder, class)).or_insert_with(taken)
            };
            contest.wake_all(|one| share(one.labels().class).is_some());
            let alias = contest.candidates.iter().enumerate().find_map(|(place, one)| Some((place, share(one.class)?)));
            if let Some((place, share)) = alias {
                moved += raise(contest, place, share * held);
            }
        }
        moved
    }
}

/// Raises a candidate's probability at the cost of the other formulae, and returns by how much.
fn raise(contest: &mut Contest, place: usize, probability: f64) -> f64 {
    let before = contest.candidates[place].belief.probability;
    if probability <= before {
        return 0.0;
    }
    let kept = (1.0 - probability) / (1.0 - before);
    contest.candidates.iter_mut().for_each(|one| one.belief.probability *= kept);
    contest.unknown.probability *= kept;
    contest.candidates[place].belief.probability = probability;
    probability - before
}
