//! The kinds of evidence. Each learns its parameters from the contests and gives a factor of an explanation's weight.

pub mod adducts;
pub mod background;
pub mod classes;
pub mod factor;
mod heteroatoms;
pub mod isotope_ratios;
pub mod isotopologues;
pub mod lists;
pub mod mass_error;
pub mod neighbours;
mod occupancy;
pub mod overlap;
pub mod sites;
pub mod units;

#[cfg(test)]
mod by_hand;
