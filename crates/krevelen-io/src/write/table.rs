//! Tables, held by column.

use std::borrow::Cow;

use super::digits;

krevelen_core::keywords! {
    /// How a table is stored. The name is the file's extension.
    Format, "format" {
        /// Comma-separated text.
        Csv = "csv",
        /// Tab-separated text.
        Tsv = "tsv",
        /// An Excel workbook of one sheet.
        Xlsx = "xlsx",
        /// Apache Parquet.
        Parquet = "parquet",
    }
}

/// The cells of a column. NaN and the empty text stand for an empty cell.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Values {
    /// Whole numbers.
    Integers(Vec<f64>),
    /// Real numbers, written with the fewest digits that keep their value.
    Numbers(Vec<f64>),
    /// Text, which stays text in a spreadsheet.
    Texts(Vec<Cow<'static, str>>),
}

/// A named column.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Column {
    /// Its name.
    pub name: String,
    /// Its cells.
    pub values: Values,
}

impl Column {
    /// A column of whole numbers.
    pub fn integers(name: impl Into<String>, values: impl IntoIterator<Item = Option<f64>>) -> Self {
        Self { name: name.into(), values: Values::Integers(values.into_iter().map(finite).collect()) }
    }

    /// A column of numbers with no digit lost.
    pub fn numbers(name: impl Into<String>, values: impl IntoIterator<Item = Option<f64>>) -> Self {
        Self { name: name.into(), values: Values::Numbers(values.into_iter().map(finite).collect()) }
    }

    /// A column of numbers rounded to so many decimals.
    #[doc(hidden)]
    pub fn rounded(name: impl Into<String>, decimals: i32, values: impl IntoIterator<Item = Option<f64>>) -> Self {
        let scale = 10f64.powi(decimals);
        Self::numbers(name, values.into_iter().map(|value| value.map(|value| digits::round(value * scale) / scale)))
    }

    /// A column of numbers rounded to seven significant digits.
    #[doc(hidden)]
    pub fn significant(name: impl Into<String>, values: impl IntoIterator<Item = Option<f64>>) -> Self {
        let round = |value: f64| match 6 - value.abs().log10().floor().max(-400.0) as i32 {
            // Only powers of ten up to 10^22 are exact, and only they give the shortest digits.
            decimals @ 0..=22 => (value * 10f64.powi(decimals)).round() / 10f64.powi(decimals),
            _ if value == 0.0 => 0.0,
            _ => format!("{value:.6e}").parse().unwrap_or(value),
        };
        Self::numbers(name, values.into_iter().map(|value| value.map(round)))
    }

    /// A column of text.
    pub fn texts<T: Into<Cow<'static, str>>>(
        name: impl Into<String>,
        values: impl IntoIterator<Item = Option<T>>,
    ) -> Self {
        Self {
            name: name.into(),
            values: Values::Texts(values.into_iter().map(|value| value.map(Into::into).unwrap_or_default()).collect()),
        }
    }

    /// This column as numbers, if it is text in which every cell is a number or empty. `01` is a label.
    #[doc(hidden)]
    pub fn inferred(self) -> Self {
        let Values::Texts(texts) = &self.values else { return self };
        if texts.iter().any(|text| matches!(text.as_bytes(), [b'0', b'0'..=b'9', ..])) {
            return self;
        }
        let notation = crate::Notation::of(texts.iter().take(400).map(|text| text.as_ref()));
        let number = |text: &Cow<str>| {
            if crate::text::numbers::is_absent(text) { Some(None) } else { notation.parse(text).map(Some) }
        };
        let numbers: Option<Vec<Option<f64>>> = texts.iter().map(number).collect();
        match numbers.filter(|numbers| numbers.iter().any(Option::is_some)) {
            Some(numbers) => Self::numbers(self.name, numbers),
            None => self,
        }
    }

    /// Its numbers, with NaN for an empty cell; `None` for a column of text.
    pub fn as_numbers(&self) -> Option<&[f64]> {
        match &self.values {
            Values::Integers(numbers) | Values::Numbers(numbers) => Some(numbers),
            Values::Texts(_) => None,
        }
    }

    /// Its distinct texts, and each row's place among them.
    #[doc(hidden)]
    pub fn as_words(&self) -> (Vec<&str>, Vec<u32>) {
        let (mut words, mut known) = (Vec::new(), rustc_hash::FxHashMap::default());
        let place = |row: usize| {
            *known.entry(self.text(row)).or_insert_with(|| {
                words.push(self.text(row));
                words.len() as u32 - 1
            })
        };
        let places = (0..self.rows()).map(place).collect();
        (words, places)
    }

    /// The number in a row, if there is one.
    pub fn number(&self, row: usize) -> Option<f64> {
        match &self.values {
            Values::Integers(values) | Values::Numbers(values) => {
                values.get(row).copied().filter(|value| !value.is_nan())
            }
            Values::Texts(_) => None,
        }
    }

    /// The text in a row; empty in a column of numbers.
    pub fn text(&self, row: usize) -> &str {
        match &self.values {
            Values::Texts(values) => values.get(row).map_or("", |text| text),
            _ => "",
        }
    }

    /// The number of its cells.
    pub fn rows(&self) -> usize {
        match &self.values {
            Values::Integers(values) | Values::Numbers(values) => values.len(),
            Values::Texts(values) => values.len(),
        }
    }
}

/// Adding 0 turns −0 into 0.
#[inline]
pub(super) fn finite(value: Option<f64>) -> f64 {
    value.filter(|value| value.is_finite()).map_or(f64::NAN, |value| value + 0.0)
}

/// Columns of one length.
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct Table {
    /// The columns, from left to right.
    pub columns: Vec<Column>,
}

impl FromIterator<Column> for Table {
    fn from_iter<I: IntoIterator<Item = Column>>(columns: I) -> Self {
        Self { columns: columns.into_iter().collect() }
    }
}

impl Table {
    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.columns.iter().map(Column::rows).max().unwrap_or(0)
    }

    /// The column of a name.
    pub fn column(&self, name: &str) -> Option<&Column> {
        self.columns.iter().find(|column| column.name == name)
    }
}
