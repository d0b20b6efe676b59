//! Parquet's pages under Zstandard and Brotli. The `parquet` crate would need a C library for the one and a large
//! encoder for the other, so it is told that these pages are not compressed, and they are unpacked here.

use std::io::Read;
use std::sync::Arc;

use bytes::Bytes;
use parquet::basic::Compression;
use parquet::bloom_filter::Sbbf;
use parquet::column::page::{Page, PageMetadata, PageReader};
use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::{ParquetMetaData, ParquetMetaDataReader, RowGroupMetaData};
use parquet::file::reader::{FileReader, RowGroupReader};
use parquet::file::serialized_reader::SerializedPageReader;
use parquet::record::reader::RowIter;
use parquet::schema::types::Type;

use crate::unpack::Zstandard;

const BROTLI_BUFFER_BYTES: usize = 4096;

pub(super) struct File {
    bytes: Arc<Bytes>,
    metadata: ParquetMetaData,
}

impl File {
    pub fn new(bytes: Bytes) -> Result<Self> {
        Ok(Self { metadata: ParquetMetaDataReader::new().parse_and_finish(&bytes)?, bytes: Arc::new(bytes) })
    }
}

impl FileReader for File {
    fn metadata(&self) -> &ParquetMetaData {
        &self.metadata
    }

    fn num_row_groups(&self) -> usize {
        self.metadata.num_row_groups()
    }

    fn get_row_group(&self, index: usize) -> Result<Box<dyn RowGroupReader + '_>> {
        Ok(Box::new(Group { bytes: &self.bytes, metadata: self.metadata.row_group(index) }))
    }

    fn get_row_iter(&self, projection: Option<Type>) -> Result<RowIter<'_>> {
        RowIter::from_file(projection, self)
    }
}

struct Group<'a> {
    bytes: &'a Arc<Bytes>,
    metadata: &'a RowGroupMetaData,
}

impl RowGroupReader for Group<'_> {
    fn metadata(&self) -> &RowGroupMetaData {
        self.metadata
    }

    fn num_columns(&self) -> usize {
        self.metadata.num_columns()
    }

    fn get_column_page_reader(&self, index: usize) -> Result<Box<dyn PageReader>> {
        let (column, rows) = (self.metadata.column(index), usize::try_from(self.metadata.num_rows())?);
        let compression = column.compression();
        if !matches!(compression, Compression::ZSTD(_) | Compression::BROTLI(_)) {
            return Ok(Box::new(SerializedPageReader::new(self.bytes.clone(), column, rows, None)?));
        }
        let as_stored = column.clone().into_builder().set_compression(Compression::UNCOMPRESSED).build()?;
        let stored = SerializedPageReader::new(self.bytes.clone(), &as_stored, rows, None)?;
        Ok(Box::new(Pages { stored, compression, most_bytes: u64::try_from(column.uncompressed_size())? }))
    }

    fn get_column_bloom_filter(&self, _index: usize) -> Option<&Sbbf> {
        None
    }

    fn get_row_iter(&self, projection: Option<Type>) -> Result<RowIter<'_>> {
        RowIter::from_row_group(projection, self)
    }
}

/// The pages of one column.
struct Pages {
    stored: SerializedPageReader<Bytes>,
    compression: Compression,
    /// What the whole column is announced to unpack to.
    most_bytes: u64,
}

impl Pages {
    /// A page whose first `plain` bytes were not compressed.
    fn unpacked(&self, page: &[u8], plain: usize) -> Result<Bytes> {
        let fault = |cause: &str| ParquetError::General(cause.into());
        let (plain, packed) = page.split_at_checked(plain).ok_or_else(|| fault("a page is too short"))?;
        let decoder: Box<dyn Read> = match self.compression {
            _ if packed.is_empty() => Box::new(packed),
            Compression::BROTLI(_) => Box::new(brotli_decompressor::Decompressor::new(packed, BROTLI_BUFFER_BYTES)),
            _ => Box::new(Zstandard::new(packed)),
        };
        let mut bytes = plain.to_vec();
        if decoder.take(self.most_bytes + 1).read_to_end(&mut bytes)? as u64 > self.most_bytes {
            return Err(fault("a page is longer than announced"));
        }
        Ok(bytes.into())
    }
}

impl PageReader for Pages {
    fn get_next_page(&mut self) -> Result<Option<Page>> {
        let mut page = self.stored.get_next_page()?;
        match &mut page {
            Some(Page::DataPage { buf, .. } | Page::DictionaryPage { buf, .. }) => *buf = self.unpacked(buf, 0)?,
            Some(Page::DataPageV2 { buf, def_levels_byte_len, rep_levels_byte_len, is_compressed: true, .. }) => {
                *buf = self.unpacked(buf, *def_levels_byte_len as usize + *rep_levels_byte_len as usize)?;
            }
            Some(Page::DataPageV2 { .. }) | None => {}
        }
        Ok(page)
    }

    fn peek_next_page(&mut self) -> Result<Option<PageMetadata>> {
        self.stored.peek_next_page()
    }

    fn skip_next_page(&mut self) -> Result<()> {
        self.stored.skip_next_page()
    }
}

impl Iterator for Pages {
    type Item = Result<Page>;

    fn next(&mut self) -> Option<Self::Item> {
        self.get_next_page().transpose()
    }
}
