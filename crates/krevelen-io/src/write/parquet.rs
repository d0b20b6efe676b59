//! Tables as Parquet, with Snappy compression. An empty cell is null.

use std::borrow::Borrow;
use std::io::{self, Write};
use std::sync::Arc;

use parquet::basic::{Compression, LogicalType, Repetition, Type as Physical};
use parquet::data_type::{ByteArray, ByteArrayType, DoubleType, Int64Type};
use parquet::errors::Result;
use parquet::file::properties::WriterProperties;
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::types::Type;

use super::table::{Column, Table, Values};

/// Writes tables that have the same columns as one file, a group of rows for each, and holds only one at a time.
pub fn write_parquet(parts: impl IntoIterator<Item = impl Borrow<Table>>, out: &mut dyn Write) -> io::Result<()> {
    let mut parts = parts.into_iter().peekable();
    let mut writer = start(parts.peek().map_or(&Table::default(), Borrow::borrow))?;
    for part in parts {
        add(&mut writer, part.borrow())?;
        out.write_all(&std::mem::take(writer.inner_mut()))?;
    }
    out.write_all(&writer.into_inner()?)
}

fn start(table: &Table) -> Result<SerializedFileWriter<Vec<u8>>> {
    let field = |column: &Column| {
        let (physical, logical) = match column.values {
            Values::Integers(_) => (Physical::INT64, None),
            Values::Numbers(_) => (Physical::DOUBLE, None),
            Values::Texts(_) => (Physical::BYTE_ARRAY, Some(LogicalType::String)),
        };
        let field = Type::primitive_type_builder(&column.name, physical).with_logical_type(logical);
        field.with_repetition(Repetition::OPTIONAL).build().map(Arc::new)
    };
    let schema = Type::group_type_builder("table").with_fields(table.columns.iter().map(field).collect::<Result<_>>()?);
    let properties = WriterProperties::builder().set_compression(Compression::SNAPPY).build();
    SerializedFileWriter::new(Vec::new(), Arc::new(schema.build()?), Arc::new(properties))
}

fn add(writer: &mut SerializedFileWriter<Vec<u8>>, table: &Table) -> Result<()> {
    let (mut group, rows) = (writer.next_row_group()?, 0..table.rows());
    for column in &table.columns {
        let Some(mut cells) = group.next_column()? else { break };
        let is_filled = |row: usize| i16::from(column.number(row).is_some() || !column.text(row).is_empty());
        let filled: Vec<i16> = rows.clone().map(is_filled).collect();
        let numbers = rows.clone().filter_map(|row| column.number(row));
        match &column.values {
            Values::Integers(_) => {
                let values: Vec<i64> = numbers.map(|number| number as i64).collect();
                cells.typed::<Int64Type>().write_batch(&values, Some(&filled), None)?
            }
            Values::Numbers(_) => {
                cells.typed::<DoubleType>().write_batch(&numbers.collect::<Vec<_>>(), Some(&filled), None)?
            }
            Values::Texts(texts) => {
                let values: Vec<ByteArray> =
                    texts.iter().filter(|text| !text.is_empty()).map(|text| text.as_ref().into()).collect();
                cells.typed::<ByteArrayType>().write_batch(&values, Some(&filled), None)?
            }
        };
        cells.close()?;
    }
    group.close().map(drop)
}
