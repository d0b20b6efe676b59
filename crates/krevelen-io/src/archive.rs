//! Zip archives, which stand for folders. A file in one has a path such as `lists.zip/river.csv`.

use std::collections::BTreeMap;
use std::io::Read;
use std::path::{Component, Path, PathBuf};

use zip::result::ZipError;
use zip::{CompressionMethod, ZipArchive};

use crate::source::{MAX_HELD_BYTES, Seekable};
use crate::stream::{Bounded, unpacked_limit};
use crate::{Error, Result, Source, Staged};

/// Files in one archive. Its directory is read again for each of them.
const MAX_FILES: usize = 10_000;
/// The parts by which a workbook, which is a zip archive too, is known.
const WORKBOOK_PARTS: [&str; 4] = ["[Content_Types].xml", "xl/workbook.xml", "xl/workbook.bin", "content.xml"];
/// The folders of vendors' raw data and methods, whose text files are no peak lists.
const VENDOR_FOLDERS: [&str; 3] = [".d", ".raw", ".m"];

/// A zip archive that is no workbook.
pub struct Archive {
    source: Source,
    zip: ZipArchive<Box<dyn Seekable>>,
    /// Each file's index.
    files: BTreeMap<PathBuf, usize>,
}

/// A stored name as a path that cannot lead out of the archive.
fn inner_path(name: &str) -> PathBuf {
    let parts = name.split(['/', '\\']).filter(|part| !["", ".", ".."].contains(part));
    parts.map(|part| part.replace(':', "_")).collect()
}

fn is_hidden(part: Component) -> bool {
    part.as_os_str().to_string_lossy().starts_with('.') || part.as_os_str().eq_ignore_ascii_case("__MACOSX")
}

fn is_out_of_sight(file: &Path) -> bool {
    let hides = |folder: Component| {
        let name = folder.as_os_str().to_string_lossy().to_lowercase();
        is_hidden(folder) || VENDOR_FOLDERS.iter().any(|end| name.ends_with(end))
    };
    file.parent().is_some_and(|folders| folders.components().any(hides))
}

fn unreadable(name: &str, error: &ZipError) -> Error {
    let cause = format!("this zip archive or workbook is damaged, cut off or locked by a password ({error})");
    Error::new(name, None, cause)
}

impl Source {
    /// A file. `-`, and anything else that can be read only once, such as a pipe, is read into memory.
    pub fn open(path: &Path) -> Result<Self> {
        let inner = if path.exists() { None } else { Archive::follow(path)? };
        inner.map_or_else(|| Self::outside_archives(path), Ok)
    }
}

impl Archive {
    /// The archive that an input is; `None` if it is something else.
    pub fn of(source: &Source) -> Result<Option<Self>> {
        if source.raw_folder().is_some()
            || !matches!(source.stream()?.head[..], [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..])
        {
            return Ok(None);
        }
        let damaged = |error: ZipError| unreadable(source.name(), &error);
        let mut zip = ZipArchive::new(source.seekable()?).map_err(damaged)?;
        if WORKBOOK_PARTS.iter().any(|part| zip.index_for_name(part).is_some()) {
            return Ok(None);
        }
        if source.is_in_archive() {
            return Err(source.fault("this is an archive within an archive; unpack the outer one"));
        }
        if zip.len() > MAX_FILES {
            return Err(source.fault(format!("the archive holds more files than the limit of {MAX_FILES}; unpack it")));
        }
        let (mut files, mut size, limit) = (BTreeMap::new(), 0u64, unpacked_limit(source.packed_size()?));
        for index in 0..zip.len() {
            let file = zip.by_index_raw(index).map_err(damaged)?;
            let path = inner_path(&file.name().map_err(damaged)?);
            size = size.saturating_add(file.size());
            if !file.is_dir() && files.insert(path.clone(), index).is_some() {
                return Err(source.fault(format!("the archive holds two files called {path:?}; unpack it")));
            }
        }
        if size > limit {
            return Err(source.fault(format!("it holds more than {} MB, the limit for such a file", limit >> 20)));
        }
        Ok(Some(Self { source: source.clone(), zip, files }))
    }

    /// The archive at a path; `None` if there is something else, or nothing.
    pub fn at(path: &Path) -> Result<Option<Self>> {
        // What cannot be opened is left to whoever reads it, and a pipe must not be drained.
        let source = path.is_file().then(|| Source::outside_archives(path).ok()).flatten();
        source.filter(|source| source.stream().is_ok()).map_or(Ok(None), |source| Self::of(&source))
    }

    /// Its files at any depth, by name, but for those in hidden folders and in vendors' raw data.
    pub fn files(&self) -> Vec<PathBuf> {
        self.files.keys().filter(|file| !is_out_of_sight(file)).cloned().collect()
    }

    /// One of its files, unpacked into memory.
    pub fn open(&mut self, file: &Path) -> Result<Source> {
        let name = Path::new(self.source.name()).join(file).display().to_string();
        let missing = || Error { is_system: true, ..Error::new(&name, None, "the archive holds no such file") };
        let index = *self.files.get(file).ok_or_else(missing)?;
        let packed = self.zip.by_index(index).map_err(|error| unreadable(&name, &error))?;
        if ![CompressionMethod::STORE, CompressionMethod::DEFLATE].contains(&packed.compression()) {
            let cause = "it is packed by another method than Deflate; unpack the archive, or pack it again";
            return Err(Error::new(&name, None, cause));
        }
        // The stated sizes were held against the limit, so no file may be longer than stated.
        let (limit, packed_size, mut bytes) = (packed.size().min(MAX_HELD_BYTES), packed.compressed_size(), Vec::new());
        Bounded::new(packed, limit).read_to_end(&mut bytes).map_err(|error| Error::io(&name, &error))?;
        Ok(Source::from_archive(&name, bytes, packed_size))
    }

    /// Whether it holds a transient, which can be read only from a folder.
    pub fn holds_transient(&self) -> bool {
        self.files.keys().any(|file| file.ends_with("fid") || file.ends_with("ser"))
    }

    /// Writes its files into a folder, but for hidden ones.
    pub fn unpack(&mut self, folder: &Path) -> Result<()> {
        let mut staged = Staged::default();
        for (file, index) in self.files.iter().filter(|(file, _)| !file.components().any(is_hidden)) {
            let packed = self.zip.by_index(*index).map_err(|error| unreadable(self.source.name(), &error))?;
            let size = packed.size();
            staged.add(&folder.join(file), |out| std::io::copy(&mut Bounded::new(packed, size), out).map(drop))?;
            std::mem::take(&mut staged).commit()?;
        }
        Ok(())
    }

    /// The file that a path leads to through an archive; `None` if it leads through none.
    fn follow(path: &Path) -> Result<Option<Source>> {
        let Some(outer) = path.ancestors().skip(1).find(|outer| outer.is_file()) else { return Ok(None) };
        let inner = path.strip_prefix(outer).unwrap_or(path);
        Self::at(outer)?.map(|mut archive| archive.open(inner)).transpose()
    }
}
