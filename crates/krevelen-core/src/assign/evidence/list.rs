//! The kinds of evidence, in the order in which they are heard. A new one is a line.

use super::adducts::Adducts;
use super::common::Common;
use super::factor::Factor;
use super::kind::{Evidence, Lesson, Notice, Peak};
use super::lists::Lists;
use super::lone::Lone;
use super::neighbours::Lattice;
use super::peers::Peers;
use super::units::Units;
use crate::assign::contest::Candidate;

macro_rules! kinds {
    ($($name:ident: $kind:ty,)+) => {
        #[derive(Debug)]
        pub struct Kinds {
            $(pub $name: $kind,)+
        }

        impl Kinds {
            pub fn learn(&mut self, lesson: &Lesson) {
                rayon::scope(|scope| {
                    $(scope.spawn(|_| self.$name.learn(lesson));)+
                });
            }

            pub fn inform(&mut self, notice: &mut Notice) {
                $(self.$name.inform(notice);)+
            }

            /// The odds, per unit of level, that a formula gives a peak.
            #[inline]
            pub fn odds(&self, peak: &Peak, candidate: &mut Candidate) -> f64 {
                let mut odds = 0.0;
                $(odds = self.$name.odds(peak, candidate, odds);)+
                odds
            }

            /// Factors whose product is those odds over `start`.
            pub fn factors(&self, peak: &Peak, mut candidate: Candidate, start: f64) -> Vec<Factor> {
                let (mut factors, mut odds) = (Vec::new(), 0.0);
                $(
                    let before = if odds > 0.0 { odds } else { start };
                    odds = self.$name.odds(peak, &mut candidate, odds);
                    factors.extend(self.$name.factor(peak, &candidate, odds / before));
                )+
                factors
            }
        }
    };
}

kinds! {
    lone: Lone,
    lattice: Lattice,
    adducts: Adducts,
    lists: Lists,
    common: Common,
    units: Units,
    peers: Peers,
}
