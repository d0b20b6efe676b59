//! Whether a spectrum holds ions or classes that are not searched unless they show.

use rustc_hash::FxHashSet;

use super::kind::plain_search;
use super::survey::Survey;
use crate::chem::{Atom, Ion, Polarity};
use crate::search::Search;
use crate::spectrum::{Cleaned, Signal};

/// Each probe looks at so many of the tallest peaks.
const PEAKS: usize = 3000;
/// Control searches are moved by these many tolerances.
const CONTROLS: [f64; 2] = [-3.3, 3.3];

/// Below this resolving power, some plainer series always passes for a porphyrin.
const PORPHYRIN_POWER: f64 = 100_000.0;

/// Something to look for.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Probe {
    /// Radical ions in an oil, as APPI and LDI make.
    Radicals,
    /// Sodium adducts in an oil.
    Sodium,
    /// Organic matter with two chlorines, or in positive mode with a bromine, which no adduct explains.
    Halogens,
    /// Vanadyl porphyrins.
    Vanadyl,
    /// Nickel porphyrins.
    Nickel,
}

impl Survey {
    /// Whether homologous series of the probe's formulae are far commoner than chance makes them.
    pub fn finds(&self, cleaned: &Cleaned, probe: Probe) -> bool {
        let Some(ridge) = self.trusted_ridge() else { return false };
        let (closed, radical) =
            if self.polarity == Polarity::Negative { ("[M-H]-", "[M]-.") } else { ("[M+H]+", "[M]+.") };
        let porphyrin = if self.polarity == Polarity::Negative { "[M-H]-,[M]-." } else { "[M+H]+,[M]+." };
        if matches!(probe, Probe::Vanadyl | Probe::Nickel) && cleaned.instrument().resolving_power < PORPHYRIN_POWER {
            return false;
        }
        // Elements, ions, and the share of the tall peaks that must match.
        let (elements, ions, least_share) = match probe {
            Probe::Radicals => ("C6-120,H4-240,N0-1,S0-1", radical, 0.03),
            Probe::Sodium => ("C6-120,H4-240,N0-2,O1-3,S0-1", "[M+Na]+", 0.03),
            Probe::Halogens if self.polarity == Polarity::Negative => ("C4-60,H2-120,O2-30,Cl2", closed, 0.0),
            Probe::Halogens => ("C4-60,H2-120,O2-30,Cl0-2,Br0-1", closed, 0.0),
            Probe::Vanadyl => ("C24-60,H20-100,N4,O1,V1", porphyrin, 0.0),
            Probe::Nickel => ("C24-60,H20-100,N4,Ni1", porphyrin, 0.0),
        };
        let Some(search) = plain_search(self.kind, elements, Ion::known(ions)) else { return false };
        // A halogen's M+2 peak vouches for a weak one too.
        let least_level = if probe == Probe::Halogens { 0.0 } else { 0.4 };
        let mut tall: Vec<&Signal> = cleaned.signals.iter().filter(|signal| signal.level > least_level).collect();
        if least_share > 0.0 && tall.len() > PEAKS {
            tall.select_nth_unstable_by(PEAKS, |a, b| b.height.total_cmp(&a.height));
            tall.truncate(PEAKS);
        }
        tall.retain(|signal| !cleaned.looks_like_carbon_13(signal));
        let tolerance = (3.0 * ridge.spread_ppm).clamp(0.2, 1.5) * 1e-6;
        let in_series = |moved: f64| {
            let centres =
                tall.iter().map(|signal| (*signal, ridge.curve.corrected(signal.mz, 0.0) * (1.0 + moved * tolerance)));
            count_in_series(&search, centres, tolerance, |signal, atoms| {
                probe != Probe::Halogens || shows_halogens(cleaned, signal, atoms)
            })
        };
        let found = in_series(0.0);
        found >= (least_share * tall.len() as f64).max(8.0)
            && CONTROLS.iter().all(|moved| found > 3.0 * in_series(*moved))
    }
}

/// How many matches have another one CH2 or one O away.
fn count_in_series<'a>(
    search: &Search,
    peaks: impl Iterator<Item = (&'a Signal, f64)>,
    tolerance: f64,
    fits: impl Fn(&Signal, &crate::chem::Formula) -> bool,
) -> f64 {
    let mut found = FxHashSet::default();
    for (signal, mz) in peaks {
        search.scan(mz * (1.0 - tolerance), mz * (1.0 + tolerance), |hit| {
            if fits(signal, search.others(&hit)) {
                found.insert((hit.others, hit.ion, hit.o, search.dbe(&hit), hit.c));
            }
        });
    }
    let has_homologue = |&&(others, ion, o, dbe, c): &&(u32, u16, i16, i32, i16)| {
        let has = |o: i16, c: i16| found.contains(&(others, ion, o, dbe, c));
        has(o, c - 1) || has(o, c + 1) || has(o - 1, c) || has(o + 1, c)
    };
    found.iter().filter(has_homologue).count() as f64
}

/// Whether a peak has the M+2 partner of Cl2 or of Br.
fn shows_halogens(cleaned: &Cleaned, signal: &Signal, atoms: &crate::chem::Formula) -> bool {
    let (shift, expected) = match (atoms.count(Atom::CL), atoms.count(Atom::BR)) {
        (2, 0) => (1.997_050, 0.64),
        (0, 1) => (1.997_953, 0.97),
        _ => return false,
    };
    !cleaned.instrument().has_isotopologues
        || cleaned.partner_ratio(signal, shift).is_some_and(|ratio| (0.7..1.4).contains(&(ratio / expected)))
}
