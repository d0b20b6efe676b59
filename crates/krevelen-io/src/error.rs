//! An error that names the file, the place and the cause.

use std::fmt;

/// The cause that is given for a missing file, in whatever language the system speaks.
pub const NOT_FOUND: &str = "No such file or directory";

/// A file that cannot be read or written.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub struct Error {
    /// The file, as the user named it.
    pub file: String,
    /// The line or row, counted from 1.
    pub line: Option<u64>,
    /// What is wrong, and what to do.
    pub cause: String,
    /// Whether the system refused, as for a missing file, rather than the content being at fault.
    pub is_system: bool,
}

/// The result of reading or writing.
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// A fault in a file's content.
    pub fn new(file: impl fmt::Display, line: Option<u64>, cause: impl fmt::Display) -> Self {
        Self { file: file.to_string(), line, cause: cause.to_string(), is_system: false }
    }

    /// A fault that came from the system, or from a decoder that reports as the system does.
    pub fn io(file: impl fmt::Display, error: &std::io::Error) -> Self {
        let text = error.to_string();
        let cause = match error.kind() {
            std::io::ErrorKind::UnexpectedEof => "the file is cut off; copy or export it again",
            std::io::ErrorKind::NotFound if error.raw_os_error().is_some() => NOT_FOUND,
            _ => text.split(" (os error").next().unwrap_or(&text),
        };
        Self { is_system: error.raw_os_error().is_some(), ..Self::new(file, None, cause) }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(f, "{}:{line}: {}", self.file, self.cause),
            None => write!(f, "{}: {}", self.file, self.cause),
        }
    }
}

/// A user's text in quotes, cut short and with control characters made visible, for a message.
pub(crate) fn quoted(text: &str) -> String {
    let shown: String = text.chars().take(40).collect();
    format!("{shown:?}{}", if shown.len() < text.len() { "..." } else { "" })
}

/// A number with its noun: `1 row`, `2 rows`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A crash or a failed copy leaves blocks of NUL bytes in place of data.
pub(crate) const NUL_BLOCK: &str = "a block of NUL bytes stands here in place of data; copy or export the file again";

/// Where such a block starts.
pub(crate) fn nul_block(bytes: &[u8]) -> Option<usize> {
    let first = memchr::memchr(0, bytes)?;
    memchr::memmem::find(&bytes[first..], &[0; 4]).map(|at| first + at)
}
