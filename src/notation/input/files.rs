//! The one way to files: those of the machine, or some that were handed over, as in a browser.

use std::collections::BTreeMap;
use std::io::ErrorKind;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use super::{bytes_of, unreadable};
use crate::model::error::Result;
use crate::model::limits::Limits;

/// Where paths lead, for a grammar's imports and the tables of a data set too. By default that is the file system.
#[derive(Clone, Debug, Default)]
pub struct Files {
    in_memory: Option<Arc<BTreeMap<PathBuf, Vec<u8>>>>,
}

/// A path without its `.` parts.
fn plain(path: &Path) -> PathBuf {
    path.components().filter(|part| *part != Component::CurDir).collect()
}

impl Files {
    /// These files and no others, each with its path.
    pub fn in_memory(files: impl IntoIterator<Item = (PathBuf, Vec<u8>)>) -> Self {
        Self { in_memory: Some(Arc::new(files.into_iter().map(|(path, bytes)| (plain(&path), bytes)).collect())) }
    }

    pub(crate) fn read(&self, path: &Path, limits: Limits) -> Result<Vec<u8>> {
        let name = path.display().to_string();
        match &self.in_memory {
            None => bytes_of(std::fs::File::open(path).map_err(|error| unreadable(&name, &error))?, &name, limits),
            Some(files) => {
                let bytes = files.get(&plain(path)).ok_or_else(|| unreadable(&name, &ErrorKind::NotFound.into()))?;
                bytes_of(&bytes[..], &name, limits)
            }
        }
    }

    pub(crate) fn is_file(&self, path: &Path) -> bool {
        self.in_memory.as_ref().map_or_else(|| path.is_file(), |files| files.contains_key(&plain(path)))
    }

    pub(crate) fn is_folder(&self, path: &Path) -> bool {
        let Some(files) = &self.in_memory else { return path.is_dir() };
        !self.is_file(path) && files.keys().any(|file| file.starts_with(plain(path)))
    }

    /// What a folder holds, sorted. The empty path is the current folder.
    pub(crate) fn entries(&self, folder: &Path) -> Vec<PathBuf> {
        let mut names: Vec<_> = match &self.in_memory {
            None => {
                let listed = std::fs::read_dir(if folder.as_os_str().is_empty() { Path::new(".") } else { folder });
                listed.into_iter().flatten().flatten().map(|entry| entry.file_name()).collect()
            }
            Some(files) => {
                let inside = files.keys().filter(|file| file.parent() == Some(&plain(folder)));
                inside.filter_map(|file| Some(file.file_name()?.to_owned())).collect()
            }
        };
        names.sort();
        names.into_iter().map(|name| folder.join(name)).collect()
    }

    /// The one path that all names of a file have in common, if it is one.
    pub(crate) fn resolved(&self, path: &Path) -> Option<PathBuf> {
        let resolved = if self.in_memory.is_some() { plain(path) } else { path.canonicalize().ok()? };
        self.is_file(&resolved).then_some(resolved)
    }
}
