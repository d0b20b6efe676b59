//! Parquet tables, such as our own.

mod pages;

use parquet::file::metadata::RowGroupMetaData;
use parquet::file::reader::FileReader;
use parquet::record::Field;
use parquet::record::reader::RowIter;

use crate::guard::guarded;
use crate::{Result, Row, Rows, Source};

/// The most that one group of rows may unpack to.
const MAX_GROUP_BYTES: i64 = 2 << 30;

fn unpacked_size(group: &RowGroupMetaData) -> i64 {
    let columns = group.columns().iter().map(|column| column.uncompressed_size().max(0));
    columns.fold(0, i64::saturating_add).max(group.total_byte_size())
}

/// The table's rows, after one of its columns' names.
pub(crate) fn rows(source: &Source) -> Result<Rows> {
    let damaged = |source: &Source, error: parquet::errors::ParquetError| {
        source.fault(format!("this Parquet file is damaged, cut off, or compressed by LZO ({error})"))
    };
    guarded(source, || {
        let reader =
            pages::File::new(bytes::Bytes::from(source.unpacked_bytes()?)).map_err(|error| damaged(source, error))?;
        if reader.metadata().row_groups().iter().any(|group| unpacked_size(group) > MAX_GROUP_BYTES) {
            return Err(source.fault("a group of rows unpacks to more than the limit of 2 GB"));
        }
        let mut header = Row::at(1);
        reader.metadata().file_metadata().schema().get_fields().iter().for_each(|field| header.push(field.name()));
        let (mut records, origin, mut line) = (RowIter::from_file_into(Box::new(reader)), source.clone(), 1);
        let rest = std::iter::from_fn(move || {
            line += 1;
            let record = guarded(&origin, || records.next().transpose().map_err(|error| damaged(&origin, error)));
            Some(record.transpose()?.map(|record| {
                let mut row = Row::at(line);
                record.get_column_iter().for_each(|(_, field)| match field {
                    Field::Null => row.push(""),
                    Field::Str(text) => row.push(text),
                    Field::Double(number) => row.push_number(*number),
                    Field::Float(number) => row.push_number((*number).into()),
                    other => row.push(&other.to_string()),
                });
                row
            }))
        });
        Rows::of_cells(source.name(), [Ok(header)].into_iter().chain(rest))
    })
}
