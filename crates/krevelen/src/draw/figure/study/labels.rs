//! What a study's figures look up in its tables: cells, names, groups and pairs.

use krevelen_io::Table;

use crate::study::summary::StudySummary;

pub(super) fn text<'a>(table: &'a Table, column: &str, row: usize) -> &'a str {
    table.column(column).map_or("", |column| column.text(row))
}

pub(super) fn number(table: &Table, column: &str, row: usize) -> Option<f64> {
    table.column(column)?.number(row)
}

/// The columns of the samples that hold some of the metadata's. One whose name was taken has `_input` added.
pub(crate) fn metadata_columns<'a>(samples: &'a Table, names: &Option<Vec<String>>) -> Vec<&'a str> {
    let named = |name: &str| {
        let own = || samples.columns.iter().map(|column| column.name.as_str());
        own().find(|own| *own == name).or_else(|| own().find(|own| own.eq_ignore_ascii_case(name)))
    };
    names.iter().flatten().filter_map(|name| named(&format!("{name}_input")).or(named(name))).collect()
}

/// The place of a sample's group.
pub(crate) fn group_of(summary: &StudySummary, sample: &str) -> Option<usize> {
    summary.groups.iter().position(|group| group.samples.iter().any(|name| name == sample))
}

/// A sample's name in a figure. Where all come from one file, that file's name is left out.
pub(super) fn short_name<'a>(summary: &'a StudySummary, sample: &'a str) -> &'a str {
    let is_one_file = summary.samples.windows(2).all(|two| two[0].input.name == two[1].input.name);
    let own = summary.samples.iter().find(|own| is_one_file && own.name == sample);
    own.and_then(|own| own.input.sample.as_deref()).unwrap_or(sample)
}

/// What the groups are, as the title of a legend.
pub(super) fn group_title(summary: &StudySummary) -> String {
    summary.study.group.as_deref().unwrap_or_default().join(" / ")
}

/// The rows of the samples of each pair. The table holds the metadata as text.
pub(super) fn pair_rows(samples: &Table, summary: &StudySummary) -> Vec<Vec<usize>> {
    let (columns, mut pairs) = (metadata_columns(samples, &summary.study.pair), std::collections::BTreeMap::new());
    for row in 0..samples.rows() {
        let values: Vec<&str> = columns.iter().map(|column| text(samples, column, row)).collect();
        if !values.is_empty() && !values.contains(&"") {
            pairs.entry(values).or_insert_with(Vec::new).push(row);
        }
    }
    pairs.into_values().collect()
}
