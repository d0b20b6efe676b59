//! The state of an assignment between its rounds.

use super::beyond::{List, Outside, Reach};
use super::candidates;
use super::claims::{Claims, Made};
use super::contest::{Contest, Position};
use super::evidence::adducts::Adducts;
use super::evidence::background::Background;
use super::evidence::classes::Classes;
use super::evidence::isotope_ratios::Ratios;
use super::evidence::lists::Lists;
use super::evidence::mass_error::MassError;
use super::evidence::neighbours::Lattice;
use super::evidence::units::Units;
use super::options::Options;
use super::parameters::Parameters;
use crate::Result;
use crate::calibrate::Calibrated;
use crate::search::Search;
use crate::spectrum::{Cleaned, Signal};

#[derive(Debug)]
pub(super) struct Model {
    pub known: Parameters,
    /// One for each signal.
    pub contests: Vec<Contest>,
    pub claims: Claims,
    /// Room for the next round's claims.
    pub made: Vec<Made>,
    /// Whether its peaks were moved on purpose, so that they must teach nothing of the instrument.
    pub is_decoy: bool,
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
        let (lattice, claims) = (Lattice::new(options.kind), Claims::none(contests.len()));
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
        let known = Parameters {
            cleaned,
            calibrated,
            search,
            options,
            positions,
            mass_error,
            classes,
            lattice,
            adducts: Adducts::default(),
            lists,
            units: Units::new(options.kind.has_lattice()),
            reach,
            ratios,
            background,
        };
        Ok(Self {
            known,
            contests,
            made: vec![Made::default(); claims.0.len()],
            claims,
            is_decoy: false,
            opened: Vec::new(),
        })
    }

    /// A model of some of this one's peaks, all moved by `shift` Da. It begins with all that was learned here, and its
    /// classes may grow.
    pub fn moved(&self, peaks: &[usize], shift: f64) -> Self {
        let Parameters { calibrated, search, options, ratios, lists, reach, .. } = &self.known;
        let cleaned = self.known.cleaned.moved(peaks, shift);
        let position = |at: &usize| Position { mz: self.known.positions[*at].mz + shift, ..self.known.positions[*at] };
        let positions: Vec<Position> = peaks.iter().map(position).collect();
        let classes = self.known.classes.as_given(&cleaned);
        let contest = |(signal, position): (&Signal, &Position)| {
            let mut candidates =
                candidates::near(search, position.mz, candidates::window(signal, *position, options.ppm), options);
            candidates.retain_mut(|candidate| {
                !self.known.lattice.is_taken(&candidate.found) && classes.label(candidate, search)
            });
            Contest { candidates, total: 1.0, ..Contest::default() }
        };
        let contests: Vec<Contest> = cleaned.signals.iter().zip(&positions).map(contest).collect();
        let known = Parameters {
            calibrated: calibrated.clone(),
            search: search.clone(),
            options: *options,
            positions,
            mass_error: self.known.mass_error.clone(),
            classes,
            lattice: Lattice::new(options.kind),
            lists: *lists,
            units: Units::new(options.kind.has_lattice()),
            reach: reach.clone(),
            adducts: Adducts::default(),
            ratios: ratios.clone(),
            background: Background::new(&cleaned),
            cleaned,
        };
        let claims = Claims::none(contests.len());
        Self {
            known,
            contests,
            made: vec![Made::default(); claims.0.len()],
            claims,
            is_decoy: true,
            opened: Vec::new(),
        }
    }
}
