//! Where bytes come from: a file, an archive, standard input or memory, unpacked if they are packed.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

use crate::stream::{Bounded, Stream, narrowed, unpacked};
use crate::{Error, RawFolder, Result, unpack};

/// The most that is held in memory at once, for standard input and for formats that cannot be streamed.
pub(crate) const MAX_HELD_BYTES: u64 = 1 << 30;

const IS_FOLDER: &str = "this is a folder; give a peak list, or export one from the instrument's software";

pub(crate) const STANDARD_INPUT: &str = "standard input";

/// An input that can be read more than once.
#[derive(Debug, Clone)]
pub struct Source {
    name: String,
    origin: Origin,
    /// The bytes that it took up in an archive, if it is from one.
    size_in_archive: Option<u64>,
}

#[derive(Debug, Clone)]
enum Origin {
    File(PathBuf),
    Raw(RawFolder),
    Memory(std::sync::Arc<[u8]>),
}

impl Source {
    /// A file, a folder of raw data or standard input.
    pub(crate) fn outside_archives(path: &Path) -> Result<Self> {
        let name = if path == Path::new("-") { STANDARD_INPUT.into() } else { path.display().to_string() };
        let held = |reader: &mut dyn Read| {
            Ok(Self::from_bytes(&name, hold(reader).map_err(|error| Error::io(&name, &error))?))
        };
        if path == Path::new("-") {
            return held(&mut io::stdin().lock());
        }
        if let Some(folder) = RawFolder::at(path) {
            return Ok(Self { name, origin: Origin::Raw(folder), size_in_archive: None });
        }
        if path.is_dir() {
            return Err(Error::new(&name, None, IS_FOLDER));
        }
        let mut file = File::open(path).map_err(|error| Error::io(&name, &error))?;
        if path.is_file() {
            Ok(Self { name, origin: Origin::File(path.into()), size_in_archive: None })
        } else {
            held(&mut file)
        }
    }

    /// Bytes in memory, with the name that errors give them.
    pub fn from_bytes(name: &str, bytes: Vec<u8>) -> Self {
        Self { name: name.into(), origin: Origin::Memory(bytes.into()), size_in_archive: None }
    }

    pub(crate) fn from_archive(name: &str, bytes: Vec<u8>, packed_size: u64) -> Self {
        Self { size_in_archive: Some(packed_size), ..Self::from_bytes(name, bytes) }
    }

    /// The folder of raw data that it is, if it is one.
    pub fn raw_folder(&self) -> Option<&RawFolder> {
        if let Origin::Raw(folder) = &self.origin { Some(folder) } else { None }
    }

    pub(crate) fn is_in_archive(&self) -> bool {
        self.size_in_archive.is_some()
    }

    /// The size on the disk, to which the limit on unpacking refers.
    pub(crate) fn packed_size(&self) -> Result<u64> {
        Ok(self.raw()?.1)
    }

    /// The name that errors give it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The SHA-256 of the bytes as stored, in hexadecimal. Of raw data, it is that of the transient and then the method.
    pub fn checksum(&self) -> Result<String> {
        let mut bytes: Box<dyn Read + Send> =
            if self.raw_folder().is_some() { Box::new(io::empty()) } else { self.raw()?.0 };
        for file in self.raw_folder().iter().flat_map(|folder| folder.transient().into_iter().chain(folder.methods())) {
            bytes = Box::new(bytes.chain(File::open(file).map_err(|error| self.io(&error))?));
        }
        let (mut hash, mut reader) = (Sha256::new(), BufReader::with_capacity(1 << 16, bytes));
        loop {
            let bytes = reader.fill_buf().map_err(|error| self.io(&error))?;
            let count = bytes.len();
            if count == 0 {
                return Ok(hash.finalize().iter().map(|byte| format!("{byte:02x}")).collect());
            }
            hash.update(bytes);
            reader.consume(count);
        }
    }

    pub(crate) fn io(&self, error: &io::Error) -> Error {
        Error::io(&self.name, error)
    }

    pub(crate) fn fault(&self, cause: impl std::fmt::Display) -> Error {
        Error::new(&self.name, None, cause)
    }

    fn raw(&self) -> Result<(Box<dyn Read + Send>, u64)> {
        Ok(match &self.origin {
            Origin::File(path) => {
                let file = File::open(path).map_err(|error| self.io(&error))?;
                let size = file.metadata().map_err(|error| self.io(&error))?.len();
                (Box::new(file), size)
            }
            Origin::Raw(_) => return Err(self.fault(IS_FOLDER)),
            Origin::Memory(bytes) => {
                (Box::new(Cursor::new(bytes.clone())), self.size_in_archive.unwrap_or(bytes.len() as u64))
            }
        })
    }

    pub(crate) fn stream(&self) -> Result<Stream> {
        let (raw, size) = self.raw()?;
        unpacked(raw, size).map_err(|error| self.io(&error))
    }

    /// The stream with UTF-16 turned into UTF-8.
    pub(crate) fn text_stream(&self) -> Result<Stream> {
        narrowed(self.stream()?).map_err(|error| self.io(&error))
    }

    pub(crate) fn unpacked_bytes(&self) -> Result<Vec<u8>> {
        hold(&mut self.stream()?.reader).map_err(|error| self.io(&error))
    }

    /// All of the text stream.
    pub(crate) fn text_bytes(&self) -> Result<Vec<u8>> {
        let bytes = hold(&mut self.text_stream()?.reader).map_err(|error| self.io(&error))?;
        let line = |at: usize| 1 + memchr::memchr_iter(b'\n', &bytes[..at]).count() as u64;
        match crate::error::nul_block(&bytes) {
            Some(at) => Err(Error::new(&self.name, Some(line(at)), crate::error::NUL_BLOCK)),
            None => Ok(bytes),
        }
    }

    /// For a format that is not read in order. Only a file that is not packed stays on its disk.
    pub(crate) fn seekable(&self) -> Result<Box<dyn Seekable>> {
        let is_packed = unpack::is_packed(&Stream::of(self.raw()?.0).map_err(|error| self.io(&error))?.head);
        Ok(match &self.origin {
            Origin::File(path) if !is_packed => {
                Box::new(BufReader::new(File::open(path).map_err(|error| self.io(&error))?))
            }
            Origin::Memory(bytes) if !is_packed => Box::new(Cursor::new(bytes.clone())),
            _ => Box::new(Cursor::new(self.unpacked_bytes()?)),
        })
    }
}

pub(crate) trait Seekable: Read + io::Seek {}

impl<T: Read + io::Seek> Seekable for T {}

fn hold(reader: &mut dyn Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    Bounded::new(reader, MAX_HELD_BYTES).read_to_end(&mut bytes)?;
    Ok(bytes)
}
