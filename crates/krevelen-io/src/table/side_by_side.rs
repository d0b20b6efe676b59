//! Several peak lists beside each other on one sheet, each with an m/z column of its own.

use std::collections::HashSet;
use std::ops::Range;

use super::Layout;
use super::names::{Name, Role};
use super::values::Numbers;
use crate::options::ReadOptions;
use crate::{Notation, Row};

/// The m/z column of each list, by name or else by values.
fn mz_columns(names: &[Name], data: &[&Row], width: usize) -> Vec<usize> {
    let mut named = Name::best(names, Role::Mz);
    if !named.is_empty() {
        // A name that fits less well, such as "m/z (blank)", may still head a list of its own.
        let is_own_list = |column: &usize| {
            let numbers = Numbers::of(data, *column);
            numbers.is_rising_mz() && !named.iter().any(|best| numbers.follows(&Numbers::of(data, *best)))
        };
        let others =
            (0..names.len()).filter(|column| !named.contains(column) && names[*column].rank(Role::Mz).is_some());
        let others: Vec<usize> = others.filter(is_own_list).collect();
        named.extend(others);
        named.sort_unstable();
        return named;
    }
    let mut lists: Vec<(usize, Numbers)> = Vec::new();
    for column in (0..width).filter(|column| names.get(*column).is_none_or(Name::may_be_mz)) {
        let numbers = Numbers::of(data, column);
        if numbers.is_rising_mz() && !lists.iter().any(|list| numbers.follows(&list.1)) {
            lists.push((column, numbers));
        }
    }
    lists.into_iter().map(|list| list.0).collect()
}

/// The columns of each list. They start at its m/z, or at the names that stand before the m/z in every list.
fn blocks(names: &[Name], mz: &[usize], width: usize) -> Vec<Range<usize>> {
    let repeats = |back: &usize| {
        let before = |column: usize| names.get(column - back).filter(|name| !name.text.is_empty());
        let is_like_first = |pair: &[usize]| {
            pair[1] - pair[0] > *back && before(pair[0]).zip(before(pair[1])).is_some_and(|(a, b)| a.is_like(b))
        };
        mz.windows(2).all(is_like_first)
    };
    let lead = (1..=mz[0]).take_while(repeats).count();
    let ends = mz[1..].iter().map(|next| next - lead).chain([width]);
    mz.iter().zip(ends).map(|(own, end)| own - lead..end).collect()
}

/// What tells the lists apart: a title above each, their headings, or else their order.
fn labels(lists: &[Layout], above: &[&Row]) -> Vec<String> {
    let all_differ = |labels: &Vec<String>| {
        labels.iter().all(|label| !label.is_empty()) && labels.iter().collect::<HashSet<_>>().len() == labels.len()
    };
    let titles = above.iter().rev().map(|row| {
        let title = |list: &Layout| list.columns.clone().map(|column| row.cell(column)).find(|cell| !cell.is_empty());
        lists.iter().map(|list| title(list).unwrap_or_default().to_string()).collect()
    });
    let headings = [|list: &Layout| list.intensities[0].0, |list: &Layout| list.mz].map(|column| {
        let heading = |list: &Layout| list.names.get(column(list)).map(|name| Name::own_words(name));
        lists.iter().map(|list| heading(list).unwrap_or_default()).collect()
    });
    titles.chain(headings).find(all_differ).unwrap_or_else(|| (1..=lists.len()).map(|at| at.to_string()).collect())
}

impl Layout {
    /// A layout for each list; `None` unless there are several, and each has one column of heights.
    pub(super) fn side_by_side(&self, names: &[Name], above: &[&Row], data: &[&Row]) -> Option<Vec<Self>> {
        let width = data.iter().map(|row| row.width()).max()?.max(names.len());
        let mz = Some(mz_columns(names, data, width)).filter(|mz| mz.len() > 1)?;
        let list = |(columns, mz): (Range<usize>, &usize)| {
            let own =
                |(column, name): (usize, &Name)| if columns.contains(&column) { name.clone() } else { Name::new("") };
            let names: Vec<Name> = names.iter().enumerate().map(own).collect();
            let data: Vec<&Row> = data.iter().copied().filter(|row| Notation::is_number(row.cell(*mz))).collect();
            let mut list = Self { columns, width, ..self.clone() };
            (!data.is_empty() && (names.is_empty() || *mz < names.len())).then_some(())?;
            list.choose_beside(*mz, &names, &data, &ReadOptions::default()).ok()?;
            list.width = self.width;
            (list.intensities.len() == 1 && list.sample.is_none()).then_some(list)
        };
        let mut lists: Vec<Self> = blocks(names, &mz, width).into_iter().zip(&mz).map(list).collect::<Option<_>>()?;
        for (label, list) in labels(&lists, above).into_iter().zip(&mut lists) {
            list.intensities[0].1 = Some(label);
        }
        Some(lists)
    }
}
