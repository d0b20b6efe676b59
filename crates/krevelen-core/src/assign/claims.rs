//! The claims that peaks lay on each other as isotopologues, sorted by the peak that is claimed.

use rayon::prelude::*;

/// Peaks in one parallel task. The result does not depend on it.
pub const BATCH: usize = 256;

/// One explanation of a peak says that its isotopologue lies in another.
#[derive(Debug, Clone, Copy, Default)]
pub struct Claim {
    pub target: u32,
    pub parent: u32,
    /// The parent's candidate, or `NONE` for its unknown compound.
    pub owner: u32,
    pub link: u32,
    /// The probability of that explanation, leaving out what the target says of it.
    pub belief: f64,
    pub line: Predicted,
    /// The probability that the line is there, given that it does not lead the peak.
    pub minor_belief: f64,
    /// The weight of its leading the peak.
    pub weight: f64,
}

/// A line as its parent predicts it.
#[derive(Debug, Clone, Copy, Default)]
pub struct Predicted {
    pub height: f64,
    /// ln(height / detection limit), and its variance from doubt about the parent.
    pub level: f64,
    pub level_variance: f64,
    /// Its m/z less the target's, and the variance of that from the parent's side.
    pub offset: f64,
    pub offset_variance: f64,
    pub ln_ratio: f32,
    /// The probability that it is not there at all, however tall it should be.
    pub absent: f32,
}

/// The claims that one batch of peaks makes, and the first and last peak that they are on.
#[derive(Debug, Clone, Default)]
pub struct Made {
    pub claims: Vec<Claim>,
    reach: (u32, u32),
}

/// The claims on one batch of peaks, by target.
#[derive(Debug, Clone)]
pub struct Received {
    list: Vec<Claim>,
    starts: [u32; BATCH + 1],
}

/// All claims, in batches whose memory serves every round.
#[derive(Debug)]
pub struct Claims(pub Vec<Received>);

impl Made {
    /// Notes how far the claims reach, once all are made.
    pub fn close(&mut self) {
        self.claims.shrink_to(self.claims.len() * 9 / 8);
        let targets = self.claims.iter().map(|claim| claim.target);
        self.reach = targets.fold((u32::MAX, 0), |(first, last), target| (first.min(target), last.max(target)));
    }
}

impl Received {
    /// The claims on a peak, by its place in the batch.
    pub fn on_mut(&mut self, at: usize) -> &mut [Claim] {
        &mut self.list[self.starts[at] as usize..self.starts[at + 1] as usize]
    }

    /// Takes the claims on the batch that starts at `first`, keeping their order within each target.
    fn collect(&mut self, first: usize, made: &[Made]) {
        let near = made.iter().filter(|made| (made.reach.0 as usize) < first + BATCH && made.reach.1 as usize >= first);
        let near: Vec<&[Claim]> = near.map(|made| &made.claims[..]).collect();
        let place = |claim: &Claim| Some((claim.target as usize).wrapping_sub(first)).filter(|at| *at < BATCH);
        self.starts.fill(0);
        near.iter().copied().flatten().filter_map(place).for_each(|at| self.starts[at + 1] += 1);
        (0..BATCH).for_each(|at| self.starts[at + 1] += self.starts[at]);
        let count = self.starts[BATCH] as usize;
        self.list.reserve_exact(count.saturating_sub(self.list.len()));
        self.list.resize(count, Claim::default());
        self.list.shrink_to(count * 9 / 8);
        let mut next = self.starts;
        for (at, claim) in near.iter().copied().flatten().filter_map(|claim| Some((place(claim)?, claim))) {
            self.list[next[at] as usize] = *claim;
            next[at] += 1;
        }
    }
}

impl Claims {
    pub fn none(signals: usize) -> Self {
        Self(vec![Received { list: Vec::new(), starts: [0; BATCH + 1] }; signals.div_ceil(BATCH)])
    }

    /// Replaces all by those that were just made.
    pub fn fill(&mut self, made: &[Made]) {
        self.0.par_iter_mut().enumerate().for_each(|(batch, received)| received.collect(batch * BATCH, made));
    }

    #[inline]
    pub fn on(&self, target: usize) -> &[Claim] {
        let (Received { list, starts }, at) = (&self.0[target / BATCH], target % BATCH);
        &list[starts[at] as usize..starts[at + 1] as usize]
    }

    pub fn iter(&self) -> impl Iterator<Item = &Claim> {
        self.0.iter().flat_map(|received| &received.list)
    }
}
