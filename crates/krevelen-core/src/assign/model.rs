//! The state of an assignment between its rounds.

use super::beyond::{List, Outside, Reach};
use super::candidates;
use super::claims::{Claims, Made};
use super::classes::Classes;
use super::contest::{Contest, Position};
use super::data::{Data, Options};
use super::evidence::adducts::Adducts;
use super::evidence::background::Background;
use super::evidence::isotope_ratios::Ratios;
use super::evidence::list::Kinds;
use super::evidence::lists::Lists;
use super::evidence::lone::Lone;
use super::evidence::mass_error::MassError;
use super::evidence::neighbours::Lattice;
use super::evidence::units::Units;
use super::learned::{Known, Learned};
use crate::Result;
use crate::calibrate::Calibrated;
use crate::search::Search;
use crate::spectrum::{Cleaned, Signal};

#[derive(Debug)]
pub(super) struct Model {
    pub data: Data,
    pub learned: Learned,
    /// One for each signal.
    pub contests: Vec<Contest>,
    pub claims: Claims,
    /// Room for the next round's claims.
    pub made: Vec<Made>,
    /// The peaks that the wider search was tried on.
    pub opened: Vec<usize>,
}

impl Model {
    pub fn new(
        cleaned: Cleaned,
        calibrated: Calibrated,
        mut search: Search,
        options: Options,
        outside: &Outside,
    ) -> Result<Self> {
        let mass_error = MassError::new(&cleaned, &calibrated, options.ppm);
        let positions = mass_error.locate(&cleaned, &calibrated.curve);
        let mut contests = candidates::find(&cleaned, &positions, &search, &options)?;
        let (classes, background) =
            rayon::join(|| Classes::new(&mut contests, &cleaned, &search, options.kind), || Background::new(&cleaned));
        let reach = Reach::new(&mut search, outside, options.last_resort_ions);
        let (lightest, heaviest) =
            (positions.first().map_or(0.0, |at| at.mz), positions.last().map_or(0.0, |at| at.mz));
        let in_range = |list: List| {
            reach
                .listed_near((lightest + heaviest) / 2.0, (heaviest - lightest) / 2.0)
                .filter(|entry| entry.1 == list)
                .count()
        };
        let lists = Lists::new([List::Contaminants, List::Suspects].map(in_range));
        let ratios = Ratios::new(cleaned.instrument().has_isotopologues);
        let kinds = kinds(Lone::new(&contests, &cleaned), lists, &options);
        let learned = Learned { calibrated, search, reach, positions, mass_error, ratios, background, classes, kinds };
        Ok(Self::of(Data { cleaned, options, is_decoy: false }, learned, contests))
    }

    fn of(data: Data, learned: Learned, contests: Vec<Contest>) -> Self {
        let claims = Claims::none(contests.len());
        Self { data, learned, contests, made: vec![Made::default(); claims.0.len()], claims, opened: Vec::new() }
    }

    pub fn known(&self) -> Known<'_> {
        self.learned.of(&self.data)
    }

    /// A model of some of this one's peaks, all moved by `shift` Da. It begins with all that was learned here, and its
    /// classes may grow.
    pub fn moved(&self, peaks: &[usize], shift: f64) -> Self {
        let (Learned { calibrated, search, ratios, reach, .. }, options) = (&self.learned, &self.data.options);
        let cleaned = self.data.cleaned.moved(peaks, shift);
        let position =
            |at: &usize| Position { mz: self.learned.positions[*at].mz + shift, ..self.learned.positions[*at] };
        let positions: Vec<Position> = peaks.iter().map(position).collect();
        let classes = self.learned.classes.as_given();
        let contest = |(signal, position): (&Signal, &Position)| {
            let mut candidates =
                candidates::near(search, position.mz, candidates::window(signal, *position, options.ppm), options);
            candidates.retain_mut(|candidate| {
                !self.learned.kinds.lattice.is_taken(&candidate.found) && classes.label(candidate, search)
            });
            Contest { candidates, total: 1.0, ..Contest::default() }
        };
        let contests: Vec<Contest> = cleaned.signals.iter().zip(&positions).map(contest).collect();
        let learned = Learned {
            calibrated: calibrated.clone(),
            search: search.clone(),
            reach: reach.clone(),
            positions,
            mass_error: self.learned.mass_error.clone(),
            ratios: ratios.clone(),
            background: Background::new(&cleaned),
            classes,
            kinds: kinds(self.learned.kinds.lone.for_peaks(&cleaned), self.learned.kinds.lists, options),
        };
        Self::of(Data { cleaned, options: *options, is_decoy: true }, learned, contests)
    }
}

/// The kinds of evidence before their first round.
fn kinds(lone: Lone, lists: Lists, options: &Options) -> Kinds {
    let (lattice, units) = (Lattice::new(options.kind), Units::new(options.kind.has_lattice()));
    Kinds { lone, lattice, adducts: Adducts::default(), lists, units }
}
