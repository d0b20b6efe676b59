//! What can go wrong between a file and its results.

/// Why something could not be done. The message names the cause and, where there is one, the remedy.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A setting or argument makes no sense.
    #[error("{0}")]
    Usage(String),
    /// An input's content is at fault.
    #[error("{0}")]
    Input(String),
    /// The system refused, as it does for a missing file or a full disk.
    #[error("{0}")]
    System(String),
}

/// The result of anything that can fail.
pub type Result<T> = std::result::Result<T, Error>;

impl From<krevelen_core::Error> for Error {
    fn from(error: krevelen_core::Error) -> Self {
        match error {
            krevelen_core::Error::Formula { .. } => Self::Input(error.to_string()),
            _ => Self::Usage(error.to_string()),
        }
    }
}

impl From<krevelen_io::Error> for Error {
    fn from(error: krevelen_io::Error) -> Self {
        if error.is_system { Self::System(error.to_string()) } else { Self::Input(error.to_string()) }
    }
}

impl Error {
    /// Whether a file or folder does not exist.
    #[doc(hidden)]
    pub fn is_not_found(&self) -> bool {
        matches!(self, Self::System(cause) if cause.contains(krevelen_io::NOT_FOUND))
    }

    /// The same error, with the name of what it concerns before it.
    pub(crate) fn about(self, name: &str) -> Self {
        match self {
            Self::Usage(cause) => Self::Usage(format!("{name}: {cause}")),
            Self::Input(cause) => Self::Input(format!("{name}: {cause}")),
            Self::System(cause) => Self::System(format!("{name}: {cause}")),
        }
    }
}
