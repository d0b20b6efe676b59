//! The state of an assignment between its rounds.

use super::candidates;
use super::claims::{Claims, Made};
use super::contest::Contest;
use super::evidence::adducts::Adducts;
use super::evidence::background::Background;
use super::evidence::classes::Classes;
use super::evidence::isotope_ratios::Ratios;
use super::evidence::mass_error::MassError;
use super::evidence::neighbours::Lattice;
use super::options::Options;
use super::parameters::Parameters;
use crate::Result;
use crate::calibrate::Calibrated;
use crate::search::Search;
use crate::spectrum::Cleaned;

#[derive(Debug)]
pub(super) struct Model {
    pub known: Parameters,
    /// One for each signal.
    pub contests: Vec<Contest>,
    pub claims: Claims,
    /// Room for the next round's claims.
    pub made: Vec<Made>,
}

impl Model {
    pub fn new(cleaned: Cleaned, calibrated: Calibrated, search: Search, options: Options) -> Result<Self> {
        let mass_error = MassError::new(&cleaned, &calibrated, options.ppm);
        let positions = mass_error.locate(&cleaned, &calibrated.curve);
        let mut contests = candidates::find(&cleaned, &positions, &search, &options)?;
        let (classes, background) =
            rayon::join(|| Classes::new(&mut contests, &cleaned, &search, options.kind), || Background::new(&cleaned));
        let (lattice, claims) = (Lattice::new(options.kind), Claims::none(contests.len()));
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
            ratios,
            background,
        };
        Ok(Self { known, contests, made: vec![Made::default(); claims.0.len()], claims })
    }
}
