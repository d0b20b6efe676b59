//! Atoms, formulae, ions and bounds.

use super::*;

fn value_error_type() {
    implements!(ValueError: Send + Sync + Debug + Clone + PartialEq + std::error::Error + Display);
    let _ = |text: String, position: usize, cause: String| ValueError::Formula { text, position, cause };
    let _: fn(String) -> ValueError = ValueError::Invalid;
    let _: fn(String) -> ValueError = ValueError::TooWide;
}

fn atom_type() {
    implements!(Atom: Send + Sync + Clone + Copy + PartialEq + Eq + PartialOrd + Ord + Hash + Default + Display);
    implements!(Atom: Debug);
    let _: Atom = Atom::H;
    let _: Atom = Atom::C;
    let _: Atom = Atom::N;
    let _: Atom = Atom::O;
    let _: Atom = Atom::F;
    let _: Atom = Atom::NA;
    let _: Atom = Atom::P;
    let _: Atom = Atom::S;
    let _: Atom = Atom::CL;
    let _: Atom = Atom::V;
    let _: Atom = Atom::NI;
    let _: Atom = Atom::BR;
    let _: Atom = Atom::I;
    let _: Atom = Atom::C13;
    let _: fn(&str) -> Option<Atom> = Atom::from_symbol;
    let _: fn(Atom, u16) -> Option<Atom> = Atom::isotope;
    let _: fn(Atom) -> &'static str = Atom::symbol;
    let _: fn(Atom) -> f64 = Atom::mass;
    let _: fn(Atom) -> u16 = Atom::mass_number;
    let _: fn(Atom) -> f64 = Atom::abundance;
    fn isotopes(this: Atom) -> impl Iterator<Item = Atom> + Clone {
        Atom::isotopes(this)
    }
    const fn element(this: Atom) -> Atom {
        Atom::element(this)
    }
    const fn is_label(this: Atom) -> bool {
        Atom::is_label(this)
    }
    const fn is_halogen(this: Atom) -> bool {
        Atom::is_halogen(this)
    }
    const fn is_heteroatom(this: Atom) -> bool {
        Atom::is_heteroatom(this)
    }
    const fn is_metal(this: Atom) -> bool {
        Atom::is_metal(this)
    }
    const fn atomic_number(this: Atom) -> u8 {
        Atom::atomic_number(this)
    }
}

fn formula_type() {
    implements!(Formula: Send + Sync + Clone + Copy + PartialEq + Eq + PartialOrd + Ord + Default + Display + Hash);
    implements!(Formula: Debug + Serialize + DeserializeOwned + FromStr<Err = ValueError>);
    let _: usize = Formula::MAX_KINDS;
    let _: fn(Formula, Atom, i32) -> Option<Formula> = Formula::with;
    let _: fn(Formula, &Formula, i32) -> Option<Formula> = Formula::plus;
    let _: fn(&Formula, Atom) -> i32 = Formula::count;
    let _: fn(&Formula, Atom) -> i32 = Formula::element_count;
    let _: fn(&Formula) -> bool = Formula::is_empty;
    let _: fn(&Formula) -> bool = Formula::is_moiety;
    let _: fn(&Formula) -> f64 = Formula::mass;
    let _: fn(&Formula) -> i32 = Formula::nominal_mass;
    let _: fn(&Formula) -> String = Formula::class;
    let _: fn(&Formula) -> String = Formula::element_group;
    implements!(String: From<Formula>);
    fn from_counts(counts: impl IntoIterator<Item = (Atom, i32)>) -> Option<Formula> {
        Formula::from_counts(counts)
    }
    fn atoms(this: &Formula) -> impl Iterator<Item = (Atom, i32)> + Clone + '_ {
        Formula::atoms(this)
    }
    fn hill_order(this: &Formula) -> impl Iterator<Item = (Atom, i32)> {
        Formula::hill_order(this)
    }
}

fn ion_type() {
    implements!(Ion: Send + Sync + Debug + Clone + PartialEq + FromStr<Err = ValueError> + Display + Serialize);
    implements!(Ion: DeserializeOwned);
    let _: fn(&str) -> std::result::Result<Vec<Ion>, ValueError> = Ion::parse_list;
    let _: fn(&Ion) -> &str = Ion::name;
    let _: fn(&Ion) -> &Formula = Ion::adduct;
    let _: fn(&Ion) -> i32 = Ion::charge;
    let _: fn(&Ion) -> i32 = Ion::molecules;
    let _: fn(&Ion) -> Polarity = Ion::polarity;
    let _: fn(&Ion) -> bool = Ion::is_radical;
    let _: fn(&Ion, f64) -> f64 = Ion::mz;
    let _: fn(&Ion, f64) -> f64 = Ion::neutral_mass;
    let _: fn(&Ion, &Formula) -> Option<Formula> = Ion::composition;
}

fn polarity_type() {
    implements!(Polarity: Send + Sync + Debug + Clone + Copy + PartialEq + Eq + PartialOrd + Ord + Hash + Display);
    implements!(Polarity: FromStr<Err = ValueError> + Serialize + DeserializeOwned);
    variants!(Polarity { Negative, Positive });
    let _: &'static [Polarity] = Polarity::ALL;
    let _: &'static [&'static str] = Polarity::NAMES;
    const fn name(this: Polarity) -> &'static str {
        Polarity::name(this)
    }
}

fn valences_type() {
    implements!(Valences: Send + Sync + Debug + Clone + PartialEq + Eq + Default + FromStr<Err = ValueError>);
    implements!(Valences: Display + Serialize + DeserializeOwned);
    let _: fn(&Valences, Atom) -> i32 = Valences::of;
    let _: fn(&Valences, &Formula) -> f64 = Valences::dbe;
}

fn boundary_type() {
    implements!(Boundary: Send + Sync + Debug + Clone + Copy + PartialEq + Eq + PartialOrd + Ord + Hash + Display);
    implements!(Boundary: FromStr<Err = ValueError> + Serialize + DeserializeOwned);
    variants!(Boundary { Fossil, Polyyne, Absolute, Impossible });
    let _: &'static [Boundary] = Boundary::ALL;
    let _: &'static [&'static str] = Boundary::NAMES;
    let _: fn(Boundary, f64) -> f64 = Boundary::highest_dbe;
    const fn name(this: Boundary) -> &'static str {
        Boundary::name(this)
    }
}

fn element_ranges_type() {
    implements!(ElementRanges: Send + Sync + Debug + Clone + PartialEq + Eq + FromStr<Err = ValueError> + Display);
    implements!(ElementRanges: Serialize + DeserializeOwned);
    let _: fn(&ElementRanges, Atom) -> (i32, i32) = ElementRanges::of;
    fn iter(this: &ElementRanges) -> impl Iterator<Item = (Atom, i32, i32)> + '_ {
        ElementRanges::iter(this)
    }
}

fn range_type() {
    implements!(Range: Send + Sync + Debug + Clone + Copy + PartialEq + Default + FromStr<Err = ValueError>);
    implements!(Range: Display + Serialize + DeserializeOwned);
    all_fields!(Range { min: f64, max: f64 });
    let _: Range = Range::ANY;
    let _: fn(&Range, f64) -> bool = Range::contains;
    const fn new(min: f64, max: f64) -> Range {
        Range::new(min, max)
    }
}
