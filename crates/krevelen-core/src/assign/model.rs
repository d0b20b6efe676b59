//! The state of an assignment between its rounds.

use super::beyond::Reach;
use super::candidates;
use super::claims::{Claims, Made};
use super::classes::Classes;
use super::contest::{Contest, Position};
use super::data::{Data, Outside};
use super::evidence::adducts::Adducts;
use super::evidence::background::Background;
use super::evidence::common::Common;
use super::evidence::isotope_ratios::Ratios;
use super::evidence::list::Kinds;
use super::evidence::lists::Lists;
use super::evidence::lone::Lone;
use super::evidence::mass_error::MassError;
use super::evidence::neighbours::Lattice;
use super::evidence::peers::Peers;
use super::evidence::units::Units;
use super::families::verdicts::Verdicts;
use super::learned::{Known, Learned};
use crate::Result;
use crate::calibrate::Calibrated;
use crate::search::{Search, Walls};
use crate::spectrum::{Cleaned, Signal};

#[derive(Debug)]
pub(super) struct Model {
    pub data: Data,
    pub learned: Learned,
    /// One for each signal.
    pub contests: Vec<Contest>,
    pub claims: Claims,
    /// For each peak, the weight of all explanations but isotopologues, as it was told to their parents.
    pub own_weights: Vec<f64>,
    /// The claims that the last weighing made, which the next one hears.
    pub made: Vec<Made>,
    /// The peaks that the wider search was tried on.
    pub opened: Vec<usize>,
}

impl Model {
    pub fn new(data: Data, calibrated: Calibrated) -> Result<Self> {
        let Data { cleaned, options, .. } = &data;
        let (mut search, mass_error) = (Search::new(&data.start)?, MassError::new(cleaned, &calibrated, options.ppm));
        let positions = mass_error.locate(cleaned, &calibrated);
        let mut contests = candidates::find(cleaned, &positions, &search, options)?;
        let (classes, background) = rayon::join(
            || Classes::new(&mut contests, cleaned, &search, (options.kind, data.clouds)),
            || Background::new(cleaned),
        );
        let reach = Reach::new(&mut search, &data);
        let ratios = Ratios::new(cleaned.instrument().has_isotopologues);
        let kinds = Kinds {
            lone: Lone::new(&contests, cleaned),
            lattice: Lattice::new(options.kind, data.clouds),
            adducts: Adducts::default(),
            lists: Lists::new(reach.entries_among(&positions)),
            common: Common::new(data.clouds),
            units: Units::new(data.clouds),
            peers: Peers::new(&data),
        };
        let verdicts = Verdicts::default();
        let learned =
            Learned { calibrated, search, reach, positions, mass_error, ratios, background, classes, kinds, verdicts };
        Ok(Self::of(data, learned, contests))
    }

    fn of(data: Data, learned: Learned, contests: Vec<Contest>) -> Self {
        let claims = Claims::none(contests.len());
        Self {
            data,
            learned,
            contests,
            made: vec![Made::default(); claims.0.len()],
            claims,
            own_weights: Vec::new(),
            opened: Vec::new(),
        }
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
            let near = candidates::near(search, position.mz, candidates::window(signal, *position, options.ppm));
            let free = near.into_iter().filter(|found| !self.learned.kinds.lattice.is_taken(found));
            let resting = free.filter_map(|found| classes.at_rest(found, search)).collect();
            Contest { resting, total: 1.0, ..Contest::default() }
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
            kinds: self.kinds_for(&cleaned),
            verdicts: Verdicts::default(),
        };
        let (start, walls, outside) = (self.data.start.clone(), Walls::default(), Outside::default());
        Self::of(
            Data {
                cleaned,
                options: *options,
                start,
                clouds: self.data.clouds,
                walls,
                outside,
                company: None,
                is_decoy: true,
            },
            learned,
            contests,
        )
    }

    /// The kinds of evidence for moved peaks, whose formulae must find their own neighbours, parents and series.
    fn kinds_for(&self, moved: &Cleaned) -> Kinds {
        let (Kinds { lone, lists, common, peers, .. }, data) = (&self.learned.kinds, &self.data);
        Kinds {
            lone: lone.for_peaks(moved),
            lattice: Lattice::new(data.options.kind, data.clouds),
            adducts: Adducts::default(),
            lists: *lists,
            common: common.clone(),
            units: Units::new(data.clouds),
            peers: peers.clone(),
        }
    }
}
