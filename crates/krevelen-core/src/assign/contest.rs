//! The plain state of one peak's explanations, which every kind of evidence reads.

use crate::company::ion_key;
use crate::search::Found;
use crate::stats::student;

/// Stands for no place in a list.
pub const NONE: u32 = u32::MAX;

/// Where a signal lies after calibration, and how well that is known.
#[derive(Debug, Clone, Copy)]
pub struct Position {
    pub mz: f64,
    /// In Da².
    pub variance: f64,
    /// The probability that something unseen pulls it, and the variance that this adds.
    pub crowding: f64,
    pub pull_variance: f64,
}

impl Position {
    /// The density per Da of a residual.
    #[inline]
    pub fn density(&self, residual: f64, variance: f64) -> f64 {
        let (narrow, broad) = self.parts(residual, variance);
        narrow + broad
    }

    #[inline]
    pub fn parts(&self, residual: f64, variance: f64) -> (f64, f64) {
        (
            (1.0 - self.crowding) * student(residual, variance),
            self.crowding * student(residual, variance + self.pull_variance),
        )
    }
}

/// One isotopologue, as its places in its class's pattern.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Line {
    pub others: u16,
    pub carbon_13: u8,
    pub light: u8,
}

impl Line {
    /// Whether it holds a rarer isotope of an element other than C, H and O, and so vouches for the class.
    pub fn marks_class(self) -> bool {
        self.others != 0
    }
}

/// One isotopologue of one explanation of a peak.
#[derive(Debug, Clone, Copy)]
pub struct Link {
    pub line: Line,
    /// The signal nearest to its place, or `NONE`.
    pub target: u32,
    /// Its m/z less the monoisotopic one. Lines that the instrument cannot part are one link, at their centroid, and
    /// named after the tallest, which lies `off_centre` from there.
    pub shift: f64,
    pub off_centre: f32,
    pub ratio: f32,
    pub ln_ratio: f32,
    /// How deep it lies in the shadow of taller peaks.
    pub shadow: u8,
    /// The probability that it is not there at all, however tall it should be; and the variance of `ln_ratio`.
    pub absent: f32,
    pub ratio_variance: f32,
    /// The factor by which it raises or lowers its parent's weight, and the parts of that for leading the target
    /// and for being missing.
    pub factor: f32,
    pub leading: f32,
    pub missing: f32,
}

impl Link {
    /// The number of depths of shadow, none included.
    pub const SHADOWS: usize = 4;
}

/// What is left of a peak for a monoisotopic ion.
#[derive(Debug, Clone, Copy, Default)]
pub struct Remainder {
    /// Its share of the height, at least `LEAST_SHARE`, and the variance of that.
    pub share: f64,
    pub share_variance: f64,
    /// ln(height / detection limit).
    pub level: f64,
    /// Where the isotopologues lie, from the centroid, in Da.
    pub load_offset: f64,
}

impl Remainder {
    /// Where the remainder must lie, from the centroid, to balance the isotopologues.
    pub fn offset(&self) -> f64 {
        -self.load_offset * (1.0 - self.share) / self.share
    }

    /// The centroid less where an ion at `offset` from it would put it, and the variance that doubt about the shares adds.
    #[inline]
    pub fn residual(&self, offset: f64) -> (f64, f64) {
        // Software that reports the apex shows less of the pull than a true centroid would.
        let doubt = self.share_variance + 0.2 * (1.0 - self.share).powi(2).min(0.04);
        (-(self.share * offset + (1.0 - self.share) * self.load_offset), (offset - self.load_offset).powi(2) * doubt)
    }
}

/// The standing of one monoisotopic explanation.
#[derive(Debug, Clone, Copy)]
pub struct Belief {
    /// Its weight before its own isotopologues are looked at.
    pub weight: f64,
    /// The factor by which they raise or lower that.
    pub isotopes: f64,
    /// That factor a round earlier.
    pub earlier_isotopes: f64,
    /// Whether it was so far behind that its isotopologues were not looked at.
    pub is_hopeless: bool,
    pub probability: f64,
    /// Its links among the contest's, from and to; `NONE` until they are needed.
    pub links: (u32, u32),
}

impl Default for Belief {
    fn default() -> Self {
        Self {
            weight: 0.0,
            isotopes: 1.0,
            earlier_isotopes: 1.0,
            is_hopeless: false,
            probability: 0.0,
            links: (NONE, NONE),
        }
    }
}

impl Belief {
    pub fn link_range(&self) -> std::ops::Range<usize> {
        if self.links.0 == NONE { 0..0 } else { self.links.0 as usize..self.links.1 as usize }
    }
}

/// What the main ion of a formula says of another of its ions.
#[derive(Debug, Clone, Copy, Default)]
pub struct FromParent {
    /// The probability that the main ion is there, and the odds that its peak is another compound that lends nothing.
    pub presence: f32,
    pub doubt: f32,
    /// The odds that this ion shows if so, and its expected level.
    pub odds: f32,
    pub level: f32,
}

/// What the lighter and the heavier homologue of a formula say of it.
#[derive(Debug, Clone, Copy, Default)]
pub struct FromSeries {
    /// The odds that it shows, and their own levels.
    pub odds: [f32; 2],
    pub level: [f32; 2],
    /// The odds that they are other compounds that lend nothing.
    pub doubt: f32,
}

/// A formula that fits a peak.
#[derive(Debug, Clone, Copy)]
pub struct Candidate {
    pub found: Found,
    /// Stands for its ion's atoms.
    pub key: u32,
    pub belief: Belief,
    pub class: u32,
    /// Its site in the lattice, or `NONE`.
    pub site: u32,
    /// Its cell of van Krevelen space.
    pub cell: u16,
    /// The Da of m/z for each formula of its class, here, times how plausible it is.
    pub spacing: f32,
    /// The centroid less where this formula would put it, in Da.
    pub residual: f32,
    /// The odds that it gives a peak of this level: as a lone compound, with its neighbours too, with its parent too,
    /// and in all.
    pub alone: f32,
    pub with_neighbours: f32,
    pub with_parent: f32,
    pub prior: f32,
    /// The parts of that which it owes to a list, and to its lighter and heavier homologues.
    pub from_list: f32,
    pub from_series: [f32; 2],
    /// The part of `from_list` that it owes to being a contaminant, and what it owes to the other samples of a study.
    pub as_contaminant: f32,
    pub from_peers: f32,
    /// What it owes to a list, as a share of that and of its odds with its neighbours.
    pub list_share: f32,
    /// Whether it is among the contaminants, and among the suspects.
    pub lists: [bool; 2],
    /// Whether it comes from the wider search that a tall peak opens.
    pub is_wider: bool,
    /// The density of its mass error, per Da.
    pub fit: f32,
    /// Its odds, were no other peak to claim the same formula.
    pub odds: f32,
    /// What such other claims divide its weight by.
    pub contested: f32,
    pub parent: FromParent,
}

impl Candidate {
    /// Its odds without suspects, common formulae and other samples. What is learned of classes and series rests on
    /// these, so that no list lowers or raises another formula's evidence.
    #[inline]
    pub fn unlisted(&self) -> f32 {
        self.with_parent + self.as_contaminant + self.from_series[0] + self.from_series[1]
    }

    /// The part of its probability that it would have on those odds.
    #[inline]
    pub fn unlisted_share(&self) -> f32 {
        let (kept, probability) = ((self.unlisted() / self.prior).min(1.0), self.belief.probability as f32);
        kept / (probability * kept + (1.0 - probability).max(0.0)).max(kept)
    }

    /// The part of its probability that it would have without neighbours or parent too.
    #[inline]
    pub fn lone_share(&self) -> f32 {
        self.unlisted_share() * self.alone / self.with_neighbours.max(self.unlisted())
    }

    pub fn at_rest(&self) -> Resting {
        let isotopes = (!self.belief.is_hopeless).then(|| self.belief.isotopes.log2().ceil() as i8);
        Resting {
            isotopes,
            ..Resting::new(self.found, Labels { class: self.class, cell: self.cell, spacing: self.spacing })
        }
    }

    pub fn new(found: Found) -> Self {
        let belief = Belief::default();
        Self {
            found,
            key: ion_key(found.mz),
            belief,
            class: 0,
            site: NONE,
            cell: 0,
            spacing: 0.0,
            residual: 0.0,
            alone: 1.0,
            with_neighbours: 1.0,
            with_parent: 1.0,
            prior: 1.0,
            from_list: 0.0,
            from_series: [0.0; 2],
            as_contaminant: 0.0,
            from_peers: 0.0,
            list_share: 0.0,
            lists: [false; 2],
            is_wider: false,
            fit: 0.0,
            odds: 0.0,
            contested: 1.0,
            parent: FromParent::default(),
        }
    }
}

/// What the classes say of a formula, as in `Candidate`.
#[derive(Debug, Clone, Copy, Default)]
pub struct Labels {
    pub class: u32,
    pub cell: u16,
    pub spacing: f32,
}

/// A formula that fits a peak but is hopeless for now: a `Found` and its `Labels`, packed into 32 bytes.
#[derive(Debug, Clone, Copy)]
pub struct Resting {
    mz: f64,
    others: u32,
    class: u32,
    spacing: f32,
    cho: [i16; 3],
    ion: u16,
    cell: u16,
    /// log2 of the factor of its isotopologues, if they were looked at.
    isotopes: Option<i8>,
}

impl Resting {
    pub fn new(Found { mz, others, ion, c, h, o }: Found, Labels { class, cell, spacing }: Labels) -> Self {
        Self { mz, others, class, spacing, cho: [c, h, o], ion, cell, isotopes: None }
    }

    #[inline]
    pub fn found(&self) -> Found {
        let Self { mz, others, ion, cho: [c, h, o], .. } = *self;
        Found { mz, others, ion, c, h, o }
    }

    #[inline]
    pub fn labels(&self) -> Labels {
        Labels { class: self.class, cell: self.cell, spacing: self.spacing }
    }

    /// The factor of its isotopologues, to within a factor of two above, if they were looked at.
    #[inline]
    pub fn isotopes(&self) -> Option<f64> {
        self.isotopes.map(|power| f64::from_bits(((1023 + i64::from(power)) as u64) << 52))
    }

    pub fn woken(&self) -> Candidate {
        Candidate { class: self.class, cell: self.cell, spacing: self.spacing, ..Candidate::new(self.found()) }
    }
}

/// Everything that may explain one peak.
#[derive(Debug, Clone, Default)]
pub struct Contest {
    pub candidates: Vec<Candidate>,
    pub resting: Vec<Resting>,
    /// After the last round: how many of those are within the user's tolerance, and their probability.
    pub at_rest: (u32, f32),
    /// A real compound whose formula is not searched.
    pub unknown: Belief,
    pub links: Vec<Link>,
    /// What other ions' isotopologues leave of the peak.
    pub remainder: Remainder,
    /// What the weights of all its formulae are multiplied by, for sharing the peak with those isotopologues.
    pub scale: f64,
    // Weights; `total` makes them probabilities.
    pub noise: f64,
    pub lobe: f64,
    pub spike: f64,
    /// A lighter formula with several 13C from a tracer.
    pub labelled: f64,
    pub isotopologue: f64,
    pub total: f64,
}

impl Contest {
    pub fn best(&self) -> Option<&Candidate> {
        self.candidates.iter().max_by(|a, b| a.belief.probability.total_cmp(&b.belief.probability))
    }

    /// Whether other ions' isotopologues leave most of the peak for an ion of its own.
    pub fn is_mostly_own(&self) -> bool {
        self.remainder.share >= 0.5
    }

    /// The probability that another peak, or the instrument, has made it.
    pub fn derived(&self) -> f64 {
        (self.isotopologue + self.lobe + self.spike + self.labelled) / self.total
    }

    /// The level of its own ion; `None` if other peaks make most of it.
    pub fn own_level(&self) -> Option<f64> {
        let is_own = self.is_mostly_own() && self.derived() < 0.5;
        is_own.then_some(self.remainder.level)
    }

    /// The weight of all explanations but other peaks' isotopologues.
    pub fn own_weight(&self) -> f64 {
        self.weight_with(|belief| belief.isotopes)
    }

    /// The same as it is told to a parent, with only the support that has lasted two rounds. In a long pattern, as of
    /// Br4, the second peak could be the parent of the rest too, and the two would unseat each other in turn.
    pub fn settled_weight(&self) -> f64 {
        self.weight_with(|belief| belief.isotopes.min(belief.earlier_isotopes.max(1.0)))
    }

    fn weight_with(&self, isotopes: impl Fn(&Belief) -> f64) -> f64 {
        let beliefs = self.candidates.iter().map(|candidate| &candidate.belief).chain([&self.unknown]);
        self.noise
            + self.lobe
            + self.spike
            + self.labelled
            + beliefs.map(|belief| belief.weight * isotopes(belief)).sum::<f64>()
    }

    /// The probability that the peak is a compound outside the search, or a formula less likely than `least`.
    pub fn in_doubt(&self, least: f64) -> f64 {
        let probabilities = self.candidates.iter().map(|candidate| candidate.belief.probability);
        self.unknown.probability + probabilities.filter(|probability| *probability <= least).sum::<f64>()
    }

    /// The probability that no searched formula has a part in the peak.
    pub fn unexplained(&self) -> f64 {
        let unknown = if self.is_mostly_own() { self.unknown.probability } else { 0.0 };
        unknown + (self.noise + self.lobe + self.spike) / self.total
    }
}
