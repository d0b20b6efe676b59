//! What became of every column of a table.

use super::Layout;
use crate::error::quoted;

/// So many columns that were left out are named in a run's one line.
const MOST_NAMED: usize = 6;
const LEFT_OUT: &str = "left out";

impl Layout {
    fn role(&self, column: usize) -> String {
        let is_wide = self.intensities.len() > 1 || !self.beside.is_empty();
        let of_list = |list: &Self| {
            let is_height = list.intensities.binary_search_by_key(&column, |height| height.0).is_ok();
            let roles = [
                (if list.is_neutral { "neutral mass" } else { "m/z" }, Some(list.mz)),
                (if is_wide { "sample" } else { "intensity" }, is_height.then_some(column)),
                ("S/N", list.sn),
                ("resolving power", list.resolving_power.or(list.width_at_half_height)),
                ("name of the sample", list.sample),
                ("scan", list.scan),
                ("time", list.time.map(|time| time.0)),
                ("polarity", list.polarity.or(list.charge.filter(|_| list.has_negative_charges))),
                ("MS level", list.level),
            ];
            roles.into_iter().find(|role| role.1 == Some(column)).map(|role| role.0.to_string())
        };
        let left_out = || self.left_out.get(&column).map_or(LEFT_OUT.into(), |why| format!("{LEFT_OUT}: {why}"));
        self.lists().find_map(of_list).unwrap_or_else(left_out)
    }

    /// Each column's name with its role. Our own peak table needs no such account.
    pub fn roles(&self) -> Vec<(String, String)> {
        let name = |column: usize| match self.names.get(column) {
            Some(name) => Some(name.clone()).filter(|name| !name.is_empty()),
            None => Some(format!("column {}", column + 1)).filter(|_| self.names.is_empty()),
        };
        let columns = (0..self.width.max(self.names.len())).filter(|_| self.own_ions.is_none());
        columns.filter_map(|column| Some((name(column)?, self.role(column)))).collect()
    }

    /// The columns that were left out, in a few words. Those that might have been samples come first.
    pub(super) fn left_out_in_words(&self) -> String {
        let mut left: Vec<(String, String)> =
            self.roles().into_iter().filter(|one| one.1.starts_with(LEFT_OUT)).collect();
        left.sort_by_key(|one| one.1 == LEFT_OUT);
        let named: Vec<String> = left.iter().take(MOST_NAMED).map(|one| quoted(&one.0)).collect();
        match left.len() - named.len() {
            _ if left.is_empty() => String::new(),
            0 => format!("; left out {}", named.join(", ")),
            more => format!("; left out {} and {more} more", named.join(", ")),
        }
    }
}
