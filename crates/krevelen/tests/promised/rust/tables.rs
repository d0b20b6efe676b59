//! Tables, files, figures and look-ups.

use super::*;

fn dataset_type() {
    implements!(Dataset: Send + Sync + Debug + Clone);
    let _: fn(Dataset, &Settings) -> Result<Dataset> = Dataset::with_kendrick;
    implements!(Dataset: for<'a> From<&'a Analysis>);
    fn open(path: impl AsRef<Path>, reassign: bool, settings: &Settings) -> Result<Dataset> {
        Dataset::open(path, reassign, settings)
    }
}

fn figure_type() {
    implements!(Figure: Send + Sync + Debug + Clone);
    let _: fn(FigureKind, &[Dataset], Option<Range>, &FigureOptions) -> Result<Figure> = Figure::new;
    let _: fn(u32, &FigureOptions, &Settings) -> Result<Figure> = Figure::isobars;
    let _: fn(&Figure) -> &[String] = Figure::warnings;
    let _: fn(&Figure) -> String = Figure::missing_letters;
    let _: fn(&Figure) -> String = Figure::to_svg;
    let _: fn(&Figure) -> Result<Vec<u8>> = Figure::to_png;
    let _: fn(&Figure) -> Result<Vec<u8>> = Figure::to_pdf;
    fn save(this: &Figure, path: impl AsRef<Path>) -> Result<()> {
        Figure::save(this, path)
    }
}

fn figure_kind_type() {
    implements!(FigureKind: Send + Sync + Debug + Clone + Copy + PartialEq + Eq + PartialOrd + Ord + Hash + Display);
    implements!(FigureKind: FromStr<Err = ValueError> + Serialize + DeserializeOwned);
    variants! { FigureKind {
        Spectrum, VanKrevelen, Isobars, Ternary, Kendrick, MassRemainder, DbeCarbon, Classes, DbeDistribution, Errors,
        Scatter, Ordination, Dendrogram, Quality, Differences,
    }}
    let _: &'static [FigureKind] = FigureKind::ALL;
    let _: &'static [&'static str] = FigureKind::NAMES;
    const fn name(this: FigureKind) -> &'static str {
        FigureKind::name(this)
    }
}

fn figure_options_type() {
    implements!(FigureOptions: Send + Sync + Debug + Clone + PartialEq + Default + Serialize + DeserializeOwned);
    fields! { FigureOptions {
        x: Option<String>, y: Option<String>, colour: Option<String>, class: Option<Vec<String>>,
        filter: Option<String>, by: Option<Vec<String>>, groups: Option<Vec<String>>, count: Option<bool>,
        regions: Option<bool>, thresholds: Option<bool>, compare_halogens: Option<bool>, reassign: Option<bool>,
        x_range: Option<Range>, y_range: Option<Range>, colour_range: Option<Range>, title: Option<String>,
        width: Option<f64>, height: Option<f64>, dpi: Option<f64>,
    }}
    let _: &'static [&'static str] = FigureOptions::NAMES;
    let _: fn(&mut FigureOptions, &str, &str) -> Result<()> = FigureOptions::set;
}

fn described_type() {
    implements!(Described: Send + Sync + Debug + Clone + PartialEq);
    fields! { Described {
        table: Table, formulae: Vec<Option<Formula>>, errors: Vec<Error>, half_dbe: Vec<(u64, Formula)>,
    }}
}

fn formula_file_type() {
    let _: fn(&str, Table, &Settings) -> Result<FormulaFile> = FormulaFile::of_table;
    let _: fn(&mut FormulaFile, usize) -> Result<Option<Described>> = FormulaFile::next_rows;
    let _: fn(&mut FormulaFile) -> Result<Option<Described>> = FormulaFile::next_block;
    fn open(path: impl AsRef<Path>, settings: &Settings) -> Result<FormulaFile> {
        FormulaFile::open(path, settings)
    }
}

fn column_type() {
    implements!(Column: Send + Sync + Debug + Clone + PartialEq);
    fields!(Column { name: String, values: Values });
    let _: fn(&Column) -> Option<&[f64]> = Column::as_numbers;
    let _: fn(&Column, usize) -> Option<f64> = Column::number;
    let _: fn(&Column, usize) -> &str = Column::text;
    let _: fn(&Column) -> usize = Column::rows;
    implements!(Table: FromIterator<Column>);
    fn integers(name: impl Into<String>, values: impl IntoIterator<Item = Option<f64>>) -> Column {
        Column::integers(name, values)
    }
    fn numbers(name: impl Into<String>, values: impl IntoIterator<Item = Option<f64>>) -> Column {
        Column::numbers(name, values)
    }
    fn texts<T: Into<Cow<'static, str>>>(
        name: impl Into<String>,
        values: impl IntoIterator<Item = Option<T>>,
    ) -> Column {
        Column::texts(name, values)
    }
}

fn format_type() {
    implements!(Format: Send + Sync + Debug + Clone + Copy + PartialEq + Eq + PartialOrd + Ord + Hash + Display);
    implements!(Format: FromStr<Err = ValueError> + Serialize + DeserializeOwned);
    variants!(Format { Csv, Tsv, Xlsx, Parquet });
    let _: &'static [Format] = Format::ALL;
    let _: &'static [&'static str] = Format::NAMES;
    const fn name(this: Format) -> &'static str {
        Format::name(this)
    }
}

fn reading_type() {
    implements!(Reading: Send + Sync + Debug + Clone + PartialEq + Default);
    fields!(Reading { samples: Vec<Sample>, description: String, warnings: Vec<String> });
}

fn sample_type() {
    implements!(Sample: Send + Sync + Debug + Clone + PartialEq);
    fields!(Sample { name: Option<String>, spectrum: Spectrum });
}

fn scan_list_type() {
    implements!(ScanList: Send + Sync + Debug + Clone + PartialEq + FromStr<Err = String> + Display);
}

fn table_type() {
    implements!(Table: Send + Sync + Debug + Clone + PartialEq + Default + FromIterator<Column>);
    fields!(Table { columns: Vec<Column> });
    let _: fn(&Table) -> usize = Table::rows;
    let _: for<'a> fn(&'a Table, &str) -> Option<&'a Column> = Table::column;
    let _: fn(&Table, Format, &mut dyn Write) -> std::io::Result<()> = Table::write;
    let _: fn(&Table, &mut dyn Write) -> std::io::Result<()> = Table::write_aligned;
}

fn values_type() {
    implements!(Values: Send + Sync + Debug + Clone + PartialEq);
    let _: fn(Vec<f64>) -> Values = Values::Integers;
    let _: fn(Vec<f64>) -> Values = Values::Numbers;
    let _: fn(Vec<Cow<'static, str>>) -> Values = Values::Texts;
}

fn functions() {
    let _: fn(&[Formula], &Settings) -> Result<Table> = describe;
    let _: fn(RangeInclusive<u32>, bool, &Settings) -> Result<Table> = isobars;
    let _: fn(&Settings) -> Result<Table> = mara_table;
    let _: fn(&[f64], bool, &Settings) -> Result<Table> = search;
    let _: fn(&[f64], bool, &Settings) -> Result<Table> = search_steps;
}
