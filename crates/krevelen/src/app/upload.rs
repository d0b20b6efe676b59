//! A dropped file, streamed to the disk. It appears whole or not at all.

use std::io::Write;
use std::path::PathBuf;

use axum::body::{Body, HttpBody};
use http_body_util::BodyExt;

use super::store::refused;
use super::work::App;
use crate::error::{Error, Result};
use crate::input::files::file_name;

pub(super) const MAX_FILE_BYTES: u64 = 32 << 30;
pub(super) const MAX_FILES_IN_DROP: usize = 20_000;
const MAX_DEPTH: usize = 16;

/// A path from the browser, as one that cannot lead out of the folder that it is joined to.
fn inner_path(path: &str) -> Result<PathBuf> {
    let parts: Vec<&str> = path.split('/').collect();
    if parts.len() > MAX_DEPTH || parts.iter().any(|part| part.trim_matches(['.', ' ']).is_empty()) {
        return Err(Error::Input(format!("{path:?} is no file's name, or lies more than {MAX_DEPTH} folders deep")));
    }
    Ok(parts.into_iter().map(file_name).collect())
}

pub(super) async fn receive(app: &App, drop: u64, path: &str, mut body: Body) -> Result<()> {
    let too_large = || Error::Input(format!("{path} is larger than the limit of {} GB", MAX_FILE_BYTES >> 30));
    if body.size_hint().lower() > MAX_FILE_BYTES {
        return Err(too_large());
    }
    let target = app.work().place_in_drop(drop, MAX_FILES_IN_DROP)?.join(inner_path(path)?);
    let folder = target.parent().unwrap_or(&target);
    let mut file = std::fs::create_dir_all(folder)
        .and_then(|()| tempfile::Builder::new().make_in(folder, |path| std::fs::File::create_new(path)));
    let mut size = 0;
    // A browser hears no answer until it has sent all, so the rest is read even if the disk is full.
    while let Some(frame) = body.frame().await {
        let frame = frame.map_err(|_| Error::Input(format!("{path} did not arrive whole; drop it again")))?;
        let bytes = frame.into_data().unwrap_or_default();
        size += bytes.len() as u64;
        if size > MAX_FILE_BYTES {
            return Err(too_large());
        }
        file = file.and_then(|mut file| file.write_all(&bytes).map(|()| file));
    }
    let kept = file.and_then(|file| match target.exists() {
        true => Err(std::io::ErrorKind::AlreadyExists.into()),
        false => std::fs::rename(file.into_temp_path(), &target),
    });
    kept.map_err(|error| refused(path.as_ref(), &error))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_stays_within_its_folder() {
        for leaving in ["../a.csv", "/etc/a", "a/../../b", "a//b", "", ".. /a"] {
            assert!(inner_path(leaving).is_err(), "{leaving}");
        }
        assert_eq!(inner_path(r"C:\..\a.csv").unwrap(), PathBuf::from("C__.._a.csv"));
        assert_eq!(inner_path("river/a b.csv").unwrap(), PathBuf::from("river").join("a b.csv"));
    }
}
