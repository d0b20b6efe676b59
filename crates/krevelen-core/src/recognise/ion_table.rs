//! The families of ions that a spectrum is tried for. A new one is a line.

use crate::chem::{Ion, Polarity};

/// How a family stands to the ions of other formulae.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Identity {
    /// No plain ion of another formula has the same atoms.
    Distinct,
    /// It is also the plain ion of a formula with one more N, S or P.
    LikeHeteroatom,
    /// It is also the plain ion of a larger formula of the same elements, from which no height tells it.
    LikeLarger,
}

use Identity::{Distinct, LikeHeteroatom, LikeLarger};

const FAMILIES: [(&str, &str, Identity); 32] = [
    ("[M-H]-", "deprotonated molecules", Distinct),
    ("[M+Cl]-", "chloride adducts", Distinct),
    ("[M+Br]-", "bromide adducts", Distinct),
    ("[M+I]-", "iodide adducts", Distinct),
    ("[M+Na-2H]-", "sodium salts", Distinct),
    ("[M+K-2H]-", "potassium salts", Distinct),
    ("[M+2Na-3H]-", "disodium salts", Distinct),
    ("[M+Ca-3H]-", "calcium salts", Distinct),
    ("[M+Na+Cl-H]-", "chloride adducts of sodium salts", Distinct),
    ("[M+CF3COO]-", "trifluoroacetate adducts", Distinct),
    ("[M+Na+CF3COO-H]-", "trifluoroacetate adducts of sodium salts", Distinct),
    ("[M+NO3]-", "nitrate adducts", LikeHeteroatom),
    ("[M+HSO4]-", "hydrogen sulfate adducts", LikeHeteroatom),
    ("[M+H2PO4]-", "dihydrogen phosphate adducts", LikeHeteroatom),
    ("[M+HCOO]-", "formate adducts", LikeLarger),
    ("[M+CH3COO]-", "acetate adducts", LikeLarger),
    ("[2M-H]-", "dimers", LikeLarger),
    ("[M]-.", "radical anions", Distinct),
    ("[M-2H]2-", "doubly charged ions", Distinct),
    ("[M-3H]3-", "triply charged ions", Distinct),
    ("[M+H]+", "protonated molecules", Distinct),
    ("[M+Na]+", "sodium adducts", Distinct),
    ("[M+K]+", "potassium adducts", Distinct),
    ("[M+2Na-H]+", "sodium adducts of sodium salts", Distinct),
    ("[M+Na+K-H]+", "potassium adducts of sodium salts", Distinct),
    ("[M+2K-H]+", "potassium adducts of potassium salts", Distinct),
    ("[M+NH4]+", "ammonium adducts", LikeHeteroatom),
    ("[2M+H]+", "protonated dimers", LikeLarger),
    ("[2M+Na]+", "sodium-bound dimers", LikeLarger),
    ("[M]+.", "radical cations", Distinct),
    ("[M+2H]2+", "doubly protonated molecules", Distinct),
    ("[M+2Na]2+", "doubly charged sodium adducts", Distinct),
];

/// One line of the table.
#[derive(Debug, Clone)]
pub(super) struct Listed {
    pub ion: Ion,
    pub words: &'static str,
    pub identity: Identity,
}

/// The families of one polarity.
pub(super) fn listed(polarity: Polarity) -> Vec<Listed> {
    let parse =
        |&(name, words, identity): &(&'static str, _, _)| Listed { ion: Ion::known(name).remove(0), words, identity };
    FAMILIES.iter().map(parse).filter(|family| family.ion.polarity() == polarity).collect()
}
