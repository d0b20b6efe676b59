//! What a treatment makes: its products with their possible precursors, and its by-products by halogen.

use std::collections::{BTreeMap, HashMap};
use std::io::{self, Write};

use krevelen_core::chem::{Atom, Formula};
use krevelen_core::study::{Pairs, Reaction, Unit};
use krevelen_io::{Column, Format, Table};

use super::compare::Compared;
use super::levels::Level;
use super::matrix::Matrix;
use super::summary::SIGNIFICANT;

/// A formula rises or falls if it does so surely and by this log2 factor; or, where nothing can be tested, by the other.
const LEAST_CHANGE: [f64; 2] = [0.5, 1.0];
/// Products whose rows of `reactions.csv` are held as text at a time.
const PRODUCTS_PER_PART: usize = 200;

/// What becomes of a formula, as its tallest ion shows it.
#[derive(Clone, Copy)]
struct Change {
    fate: &'static str,
    log2_fold_change: Option<f64>,
    /// Its mean normalised intensity in the group, over all ions.
    height: f64,
    is_in_reference: bool,
}

impl Change {
    fn is_product(&self) -> bool {
        ["new", "higher"].contains(&self.fate)
    }

    fn falls(&self) -> bool {
        ["lost", "lower"].contains(&self.fate)
    }
}

/// One group's products, against the reference.
pub(super) struct Treatment<'a> {
    names: [String; 2],
    units: &'a [Unit],
    reactions: &'a [Reaction],
    changes: HashMap<Formula, Change>,
    /// By rising mass.
    products: Vec<Formula>,
}

impl<'a> Treatment<'a> {
    pub fn of(
        matrix: &Matrix,
        compared: &Compared,
        [group, reference]: [&[Level]; 2],
        (units, reactions): (&'a [Unit], &'a [Reaction]),
    ) -> Self {
        let [folds, p_values, fates] =
            ["log2_fold_change", "p_adjusted", "fate"].map(|name| compared.table.column(name));
        let mut by_formula: HashMap<Formula, Vec<(usize, usize)>> = HashMap::new();
        for (at, row) in compared.rows.iter().enumerate() {
            by_formula.entry(matrix.main_ion(matrix.kept[*row]).formula).or_default().push((at, *row));
        }
        let change = |(formula, ions): (Formula, Vec<(usize, usize)>)| {
            let size = |(_, row): &&(usize, usize)| group[*row].mean + reference[*row].mean;
            let (at, _) = *ions.iter().max_by(|a, b| size(a).total_cmp(&size(b)))?;
            let is_in = |levels: &[Level]| ions.iter().any(|(_, row)| levels[*row].holders > 0);
            let (fold, p) = (folds?.number(at), p_values?.number(at));
            let least = if compared.record.tested == 0 {
                Some(LEAST_CHANGE[1])
            } else {
                p.filter(|p| *p <= SIGNIFICANT).map(|_| LEAST_CHANGE[0])
            };
            let fate = match (fates?.text(at), fold.zip(least)) {
                ("new", _) if !is_in(reference) => "new",
                ("lost", _) if !is_in(group) => "lost",
                (_, Some((fold, least))) if fold >= least => "higher",
                (_, Some((fold, least))) if fold <= -least => "lower",
                ("kept", _) => "kept",
                _ => "uncertain",
            };
            let height = ions.iter().map(|(_, row)| group[*row].mean * group[*row].holders as f64).sum();
            Some((formula, Change { fate, log2_fold_change: fold, height, is_in_reference: is_in(reference) }))
        };
        let changes: HashMap<Formula, Change> = by_formula.into_iter().filter_map(change).collect();
        let mut products: Vec<Formula> = changes.iter().filter(|own| own.1.is_product()).map(|own| *own.0).collect();
        products.sort_by(|a, b| a.mass().total_cmp(&b.mass()));
        Self {
            names: [&compared.record.group, &compared.record.reference].map(String::clone),
            units,
            reactions,
            changes,
            products,
        }
    }

    fn table(&self, rows: usize, columns: impl IntoIterator<Item = Column>) -> Table {
        let named = |(name, value): (&str, &String)| Column::texts(name, (0..rows).map(|_| Some(value.clone())));
        ["group", "reference"].into_iter().zip(&self.names).map(named).chain(columns).collect()
    }

    /// A row for each of some products and each precursor that the reference holds.
    fn pair_table(&self, products: &[Formula], names: &[String]) -> Table {
        let pairs = products.iter().flat_map(|product| {
            self.reactions.iter().enumerate().filter_map(move |(at, reaction)| {
                let precursor = product.plus(&reaction.change, -1)?;
                Some((
                    at,
                    [
                        (precursor, self.changes.get(&precursor).filter(|own| own.is_in_reference)?),
                        (*product, &self.changes[product]),
                    ],
                ))
            })
        });
        let pairs: Vec<_> = pairs.collect();
        let sides = [(0, "precursor"), (1, "product")];
        let of_side = |side: usize| pairs.iter().map(move |pair| pair.1[side]);
        let formulae = sides.map(|(side, name)| Column::texts(name, of_side(side).map(|own| Some(own.0.to_string()))));
        let folds = sides.map(|(side, name)| {
            Column::rounded(format!("log2_fold_change_{name}"), 3, of_side(side).map(|own| own.1.log2_fold_change))
        });
        let fates =
            sides.map(|(side, name)| Column::texts(format!("fate_{name}"), of_side(side).map(|own| Some(own.1.fate))));
        let reaction = [
            Column::texts("reaction", pairs.iter().map(|pair| Some(names[pair.0].clone()))),
            Column::integers("steps", pairs.iter().map(|pair| Some(self.reactions[pair.0].steps.len() as f64))),
        ];
        self.table(pairs.len(), [formulae, reaction, folds, fates].into_iter().flatten())
    }

    /// `reactions.csv`, with or without its header.
    pub fn write_pairs(&self, is_first: bool, out: &mut dyn Write) -> io::Result<()> {
        let names: Vec<String> = self.reactions.iter().map(|reaction| reaction.name(self.units)).collect();
        if is_first {
            self.pair_table(&[], &names).write(Format::Csv, out)?;
        }
        self.products
            .chunks(PRODUCTS_PER_PART)
            .try_for_each(|part| self.pair_table(part, &names).write_rows(Format::Csv, out))
    }

    /// `reaction_counts.csv`: every single step, and each longer reaction that some product has.
    pub fn count_table(&self) -> Table {
        let held =
            self.changes.iter().filter(|own| own.1.is_in_reference).map(|(formula, own)| (*formula, own.falls()));
        let counts = Reaction::count(self.reactions, &self.products, &held.collect());
        let rows = self
            .reactions
            .iter()
            .zip(counts)
            .filter(|(reaction, counts)| reaction.steps.len() == 1 || counts[0].found > 0);
        let rows: Vec<(&Reaction, [Pairs; 2])> = rows.collect();
        let counted = [(0, "pairs"), (1, "falling")].into_iter().flat_map(|(side, name)| {
            [
                Column::integers(name, rows.iter().map(|row| Some(row.1[side].found as f64))),
                Column::numbers(format!("{name}_by_chance"), rows.iter().map(|row| row.1[side].by_chance)),
            ]
        });
        let keys = [
            Column::texts("reaction", rows.iter().map(|row| Some(row.0.name(self.units)))),
            Column::texts("difference", rows.iter().map(|row| Some(row.0.change.to_string()))),
            Column::integers("steps", rows.iter().map(|row| Some(row.0.steps.len() as f64))),
        ];
        self.table(rows.len(), keys.into_iter().chain(counted))
    }

    /// `byproducts.csv`: the products by their halogens.
    pub fn byproduct_table(&self) -> Table {
        const HALOGENS: [&str; 4] = ["Cl", "Br", "I", "F"];
        let mut by_halogens: BTreeMap<[i32; 4], Vec<&Change>> = BTreeMap::new();
        for product in &self.products {
            let mut counts =
                HALOGENS.map(|symbol| Atom::from_symbol(symbol).map_or(0, |atom| product.element_count(atom)));
            counts.reverse();
            by_halogens.entry(counts).or_default().push(&self.changes[product]);
        }
        let mut heights: Vec<f64> = self.changes.values().map(|own| own.height).collect();
        heights.sort_by(f64::total_cmp);
        let total: f64 = heights.iter().sum();
        let name = |counts: &[i32; 4]| {
            let held = HALOGENS.iter().zip(counts.iter().rev()).filter(|own| *own.1 > 0);
            held.map(|(symbol, count)| format!("{symbol}{count}")).reduce(|a, b| a + &b).unwrap_or("none".into())
        };
        let of_fate = |fate: &'static str| {
            Column::integers(
                fate,
                by_halogens.values().map(|own| Some(own.iter().filter(|one| one.fate == fate).count() as f64)),
            )
        };
        let share = |own: &Vec<&Change>| Some(100.0 * own.iter().map(|one| one.height).sum::<f64>() / total);
        let atoms = (0..HALOGENS.len())
            .map(|at| Column::integers(HALOGENS[at], by_halogens.keys().map(|counts| Some(counts[3 - at].into()))));
        let counts = [
            Column::integers("formulae", by_halogens.values().map(|own| Some(own.len() as f64))),
            of_fate("new"),
            of_fate("higher"),
            Column::rounded("intensity_percent", 4, by_halogens.values().map(share)),
        ];
        let names = Column::texts("halogens", by_halogens.keys().map(|counts| Some(name(counts))));
        self.table(by_halogens.len(), [names].into_iter().chain(atoms).chain(counts))
    }
}
