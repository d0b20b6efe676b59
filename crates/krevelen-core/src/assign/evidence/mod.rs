//! What speaks for and against a formula.
//!
//! Its weight is its odds before its peaks are looked at, times the likelihood of those peaks. The odds come from the
//! kinds of evidence in `list`. The likelihood comes from `mass_error` and `isotopologues`, and `background` gives that
//! of all that is no searched formula.

pub mod adducts;
pub mod background;
pub mod common;
pub mod factor;
mod heteroatoms;
pub mod isotope_ratios;
pub mod isotopologues;
pub mod kind;
pub mod list;
pub mod lists;
pub mod lone;
pub mod mass_error;
pub mod neighbours;
mod novelty;
mod occupancy;
pub mod overlap;
pub mod peers;
mod roster;
pub mod sites;
pub mod units;

#[cfg(test)]
pub mod by_hand;
