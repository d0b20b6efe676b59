//! Conditions on the rows of a table, such as `ai>0.5 and N=0`, which choose formulae or samples.

use krevelen_core::search::Range;
use krevelen_io::Column;

use crate::error::{Error, Result};

/// Keeps the rows that meet all conditions. `column` finds a column by its name.
pub(crate) fn keep(rows: &mut Vec<usize>, conditions: &str, column: impl Fn(&str) -> Result<Column>) -> Result<()> {
    conditions.split(" and ").try_for_each(|condition| keep_one(rows, condition, &column))
}

fn keep_one(rows: &mut Vec<usize>, condition: &str, column: impl Fn(&str) -> Result<Column>) -> Result<()> {
    let wrong =
        || Error::Usage(format!("{condition:?} is not a condition such as ai>0.5, dbe=5-10 or status=assigned"));
    let (name, rest) = condition.split_at(condition.find(['<', '>', '=', '!']).ok_or_else(wrong)?);
    let wanted = rest.trim_start_matches(['<', '>', '=', '!']);
    let (sign, wanted, column) = (&rest[..rest.len() - wanted.len()], wanted.trim(), column(name.trim())?);
    let is_text = rows.iter().any(|row| !column.text(*row).is_empty());
    let number = || wanted.parse::<f64>().map_err(|_| wrong());
    let listed = |one: &str| match one.trim().parse() {
        Ok(number) => Ok(Range::new(number, number)),
        Err(_) => one.parse().map_err(|_| wrong()),
    };
    let ranges = match sign {
        "=" | "==" | "!=" if is_text || rows.iter().all(|row| column.number(*row).is_none()) => Vec::new(),
        "=" | "==" | "!=" => wanted.split(',').map(listed).collect::<Result<_>>()?,
        _ if is_text => {
            return Err(Error::Usage(format!("column {:?} holds text, which only = and != compare", column.name)));
        }
        ">" => vec![Range::new(number()?.next_up(), f64::INFINITY)],
        ">=" => vec![Range::new(number()?, f64::INFINITY)],
        "<" => vec![Range::new(f64::NEG_INFINITY, number()?.next_down())],
        "<=" => vec![Range::new(f64::NEG_INFINITY, number()?)],
        _ => return Err(wrong()),
    };
    let holds = |row: usize| match column.number(row) {
        Some(number) => ranges.iter().any(|range| range.contains(number)),
        None => is_text && wanted.split(',').chain([wanted]).any(|word| word.trim() == column.text(row)),
    };
    rows.retain(|row| holds(*row) != (sign == "!="));
    Ok(())
}
