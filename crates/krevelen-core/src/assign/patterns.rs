//! The isotopologues that an ion should show, and the peaks that lie where they would.

use std::sync::OnceLock;

use super::contest::{Line, Link, NONE};
use crate::chem::{Atom, CARBON_13_SHIFT, Formula, Ion, Isotopologue, isotopologues};
use crate::search::Found;
use crate::spectrum::{Cleaned, Signal};

/// Lines weaker than this share of the detection limit neither show nor move a centroid.
const LEAST_HEIGHT: f64 = 0.3;
/// No spectrum has the range to show weaker lines than this beside their monoisotopic peak.
const LEAST_RATIO: f64 = 2e-4;
/// A line may be lost in the foot of a taller peak up to so many widths away.
pub const FOOT_WIDTHS: f64 = 2.5;

/// Two lines closer than so many widths always give one peak.
const UNRESOLVED_WIDTHS: f64 = 0.7;
/// Up to so many they may, by the shape of the peaks and the error of their width. The spectrum shows whether they do.
const MAY_MERGE_WIDTHS: f64 = 1.4;
/// A taller peak overshadows a line from up to so many widths away.
const SHADOW_WIDTHS: f64 = 12.0;
/// The depths of shadow begin where the taller peak's height over the line's, per width of distance, is this.
const SHADOW_DEPTHS: [f64; Link::SHADOWS - 1] = [0.3, 1.2, 5.0];
const MOST_LOST: f64 = 0.3;
/// A giant loses a line with this probability, for each unit of giantness and of ln(its height / the line's).
const LOST_TO_GIANT: f64 = 0.008;
/// The variance of ln(carbons) of an unknown compound about the sample's mean for its mass.
const UNKNOWN_CARBON_VARIANCE: f32 = 0.06;
/// The lines that an unknown compound may have: shift, usual ratio, variance of its logarithm, and the share of
/// compounds that have it. They are 15N, 34S, 37Cl, 81Br, 18O, 13C with 37Cl, and 37Cl2.
const OPTIONAL_LINES: [(f64, f64, f32, f32); 7] = [
    (0.997_035, 0.008, 0.5, 0.3),
    (1.995_796, 0.05, 0.15, 0.2),
    (1.997_050, 0.55, 0.35, 0.05),
    (1.997_953, 1.2, 0.2, 0.01),
    (2.004_245, 0.012, 0.4, 0.7),
    (3.000_405, 0.09, 0.5, 0.1),
    (3.994_100, 0.25, 0.7, 0.05),
];

/// The same variance and share for the 13C line of a doubly charged compound.
const DOUBLY_CHARGED: (f32, f32) = (0.4, 0.1);

/// The rarer isotopes of H and O that are followed, singly: element, mass number, and how many.
const LIGHT: [(Atom, u16, i32); 5] =
    [(Atom::O, 16, 0), (Atom::O, 18, 1), (Atom::H, 2, 1), (Atom::O, 17, 1), (Atom::O, 18, 2)];

/// What the formulae of one class share of their isotope pattern. C, H and O vary, and are added for each.
#[derive(Debug, Clone)]
pub struct Pattern {
    atoms: Formula,
    /// The lines of those other atoms, the monoisotopic one first. Most classes never need them.
    others: OnceLock<Vec<Isotopologue>>,
    /// The C, H and O that the ion adds.
    added: [i32; 3],
    molecules: i32,
    charge: f64,
    /// Odds against the commonest isotope and mass shift, of 13C and then of each entry of `LIGHT`.
    rare: [(f64, f64); 1 + LIGHT.len()],
    /// Whether the other atoms give a line so tall that it can decide alone, as Cl, Br and Fe do.
    pub is_striking: bool,
}

impl Pattern {
    pub fn new(others: &Formula, ion: &Ion) -> Self {
        let cho = [Atom::C, Atom::H, Atom::O];
        let atoms = ion.adduct().only(|atom| !cho.contains(&atom)).plus(others, ion.molecules()).unwrap_or_default();
        let rare = std::array::from_fn(|at| {
            let (element, mass_number, count) = if at == 0 { (Atom::C, 13, 1) } else { LIGHT[at - 1] };
            let isotope = element.isotope(mass_number).unwrap_or(element);
            (
                (isotope.abundance() / element.abundance()).powi(count),
                f64::from(count) * (isotope.mass() - element.mass()),
            )
        });
        let is_striking =
            atoms.atoms().any(|(atom, count)| !atom.is_label() && f64::from(count) * (1.0 - atom.abundance()) > 0.08);
        Self {
            atoms,
            others: OnceLock::new(),
            added: cho.map(|atom| ion.adduct().count(atom)),
            molecules: ion.molecules(),
            charge: ion.divisor(),
            rare,
            is_striking,
        }
    }

    /// Whether a line that vouches for the class could show beside a peak.
    pub fn may_show_a_mark(&self, signal: &Signal) -> bool {
        self.others().get(1).is_some_and(|line| line.ratio * signal.height >= LEAST_HEIGHT * signal.limit)
    }

    fn others(&self) -> &[Isotopologue] {
        self.others.get_or_init(|| {
            let mut lines = vec![Isotopologue { isotopes: Formula::default(), shift: 0.0, ratio: 1.0 }];
            lines.extend(isotopologues(&self.atoms, LEAST_RATIO));
            lines[1..].sort_by(|a, b| b.ratio.total_cmp(&a.ratio));
            lines.truncate(200);
            lines
        })
    }

    /// Adds the links of a formula of this class that would give `signal`.
    pub fn link(&self, found: &Found, signal: &Signal, cleaned: &Cleaned, links: &mut Vec<Link>) {
        let count = |own: i16, added: i32| f64::from(i32::from(own) * self.molecules + added);
        let (c, h, o) = (count(found.c, self.added[0]), count(found.h, self.added[1]), count(found.o, self.added[2]));
        let least = (LEAST_HEIGHT * signal.limit / signal.height).max(LEAST_RATIO);
        let mut lines = Vec::with_capacity(16);
        let ways = [1.0, o, h, o, o * (o - 1.0) / 2.0];
        for (others, line) in self.others().iter().enumerate().take_while(|(at, line)| *at == 0 || line.ratio >= least)
        {
            for (light, (ways, (odds, shift))) in ways.iter().zip(&self.rare[1..]).enumerate() {
                let mut ratio = line.ratio * ways * odds;
                for carbon_13 in 0..12u8 {
                    let taken = f64::from(carbon_13);
                    if ratio < least {
                        break;
                    }
                    let which = Line { others: others as u16, carbon_13, light: light as u8 };
                    if which != Line::default() {
                        let shift = (line.shift + shift + taken * CARBON_13_SHIFT) / self.charge;
                        lines.push(Single { line: which, shift, ratio });
                    }
                    ratio *= self.rare[0].0 * (c - taken) / (taken + 1.0);
                }
            }
        }
        let link = |(tallest, shift, ratio): (Single, f64, f64)| Link {
            off_centre: (tallest.shift - shift) as f32,
            ..Link::new(tallest.line, shift, ratio, signal, cleaned)
        };
        links.extend(unresolved(&mut lines, signal, cleaned).map(link));
    }

    /// The rarer isotopes of a line.
    pub fn isotopes(&self, line: Line) -> Formula {
        let (element, mass_number, count) = LIGHT[usize::from(line.light)];
        let light = element.isotope(mass_number).unwrap_or(element);
        let isotopes = self.others()[usize::from(line.others)].isotopes;
        isotopes
            .with(Atom::C13, line.carbon_13.into())
            .and_then(|isotopes| isotopes.with(light, count))
            .unwrap_or_default()
    }
}

/// One isotopologue.
#[derive(Debug, Clone, Copy)]
struct Single {
    line: Line,
    shift: f64,
    ratio: f64,
}

/// Whether two lines of `signal` give one peak. Where they may, they do if the same peak is nearest to both, and lies
/// nearer to their centroid than to the taller.
fn merge(taller: &Single, other: &Single, signal: &Signal, cleaned: &Cleaned) -> bool {
    let widths = (other.shift - taller.shift).abs() / signal.width;
    if !(UNRESOLVED_WIDTHS..MAY_MERGE_WIDTHS).contains(&widths) {
        return widths < UNRESOLVED_WIDTHS;
    }
    let [peak, others_peak] =
        [taller, other].map(|line| cleaned.partner(signal, line.shift, MAY_MERGE_WIDTHS * signal.width));
    let pull = (other.shift - taller.shift) * other.ratio / (taller.ratio + other.ratio);
    let is_pulled = |at: usize| (cleaned.signals[at].mz - signal.mz - taller.shift) / pull > 0.5;
    peak == others_peak && peak.is_some_and(is_pulled)
}

/// The groups of lines that merge with a taller one: that line, their centroid and their sum.
fn unresolved(lines: &mut Vec<Single>, signal: &Signal, cleaned: &Cleaned) -> impl Iterator<Item = (Single, f64, f64)> {
    lines.sort_unstable_by(|a, b| a.ratio.total_cmp(&b.ratio));
    std::iter::from_fn(move || {
        let tallest = lines.pop()?;
        let (mut moment, mut sum) = (tallest.ratio * tallest.shift, tallest.ratio);
        for near in lines.extract_if(.., |line| merge(&tallest, line, signal, cleaned)) {
            moment += near.ratio * near.shift;
            sum += near.ratio;
        }
        Some((tallest, moment / sum, sum))
    })
}

/// How deep a line lies in the shadow of taller peaks beside it, from 0 for not at all.
fn shadow(mz: f64, height: f64, width: f64, cleaned: &Cleaned) -> u8 {
    let near = cleaned.signals[cleaned.first_from(mz - SHADOW_WIDTHS * width)..].iter();
    let near = near.take_while(|other| other.mz < mz + SHADOW_WIDTHS * width);
    let beside = near.filter(|other| other.height > 1.5 * height && (other.mz - mz).abs() > 0.7 * width);
    let looming = beside.map(|other| other.height / height * width / (other.mz - mz).abs()).fold(0.0, f64::max);
    SHADOW_DEPTHS.iter().filter(|depth| looming >= **depth).count() as u8
}

impl Link {
    fn new(line: Line, shift: f64, ratio: f64, signal: &Signal, cleaned: &Cleaned) -> Self {
        let reach = (FOOT_WIDTHS * signal.width).max(3e-6 * signal.mz);
        let target = cleaned.partner(signal, shift, reach).map_or(NONE, |at| at as u32);
        let (mz, height) = (signal.mz + shift, ratio * signal.height);
        let shadow = if height > signal.limit { shadow(mz, height, signal.width, cleaned) } else { 0 };
        let lost_to_giant = (LOST_TO_GIANT * signal.giantness() * -ratio.ln()).clamp(0.0, MOST_LOST);
        Self {
            line,
            target,
            shift,
            off_centre: 0.0,
            ratio: ratio as f32,
            ln_ratio: (ratio as f32).ln(),
            shadow,
            absent: lost_to_giant as f32,
            ratio_variance: 0.0,
            factor: 1.0,
            leading: 0.0,
            missing: 0.0,
        }
    }

    /// Adds the links of an unknown compound with about so many carbons for each charge. It must have 13C, and may have
    /// the other telling lines, so that a formula gains from them only as far as it predicts them better. Where
    /// `may_be_double`, one of those is 13C at half the distance: that shows a charge of two, and no more.
    pub fn of_unknown(carbons: f64, may_be_double: bool, signal: &Signal, cleaned: &Cleaned, links: &mut Vec<Link>) {
        let (mut ratio, odds) = (1.0, Atom::C13.abundance() / Atom::C.abundance());
        for carbon_13 in 1..=3u8 {
            ratio *= odds * carbons / f64::from(carbon_13);
            if ratio * signal.height >= LEAST_HEIGHT * signal.limit {
                let (line, shift) = (Line { carbon_13, ..Line::default() }, f64::from(carbon_13) * CARBON_13_SHIFT);
                let link = Self::new(line, shift, ratio, signal, cleaned);
                links.push(Self { ratio_variance: UNKNOWN_CARBON_VARIANCE, ..link });
            }
        }
        let (variance, share) = DOUBLY_CHARGED;
        let of_double = may_be_double.then_some((CARBON_13_SHIFT / 2.0, 2.0 * odds * carbons, variance, share));
        for (shift, ratio, ratio_variance, share) in OPTIONAL_LINES.into_iter().chain(of_double) {
            if ratio * signal.height >= signal.limit {
                let link = Self::new(Line::default(), shift, ratio, signal, cleaned);
                links.extend((link.target != NONE).then_some(Self { absent: 1.0 - share, ratio_variance, ..link }));
            }
        }
    }
}
