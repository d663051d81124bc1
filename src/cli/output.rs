//! Results go to standard output or replace a file atomically. Everything else goes to standard error.

use std::fmt::Display;
use std::fs;
use std::io::{self, BufWriter, StdoutLock, Write};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use crate::{Diagnostic, Error, Result};
use indicatif::{ProgressBar, ProgressStyle};
use tempfile::NamedTempFile;

/// Prints a line on standard error. If even that fails, there is nobody left to tell.
pub(super) fn say(message: impl Display) {
    let _ = io::stderr().write_all(format!("{message}\n").as_bytes());
}

/// `count` and `noun`, in the plural unless the count is one.
pub(super) fn counted(count: impl Display, noun: &str) -> String {
    let ending = if count.to_string() == "1" { "" } else { "s" };
    format!("{count} {noun}{ending}")
}

/// A bar on standard error, shown only on a terminal.
pub(super) fn progress_bar(template: &str) -> ProgressBar {
    let style = ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::no_length().with_style(style).with_finish(indicatif::ProgressFinish::AndClear)
}

/// Standard output, for results that come piece by piece.
pub(super) struct Stream {
    out: BufWriter<StdoutLock<'static>>,
    failure: Option<io::Error>,
}

impl Stream {
    pub fn new() -> Self {
        Self { out: BufWriter::with_capacity(1 << 16, io::stdout().lock()), failure: None }
    }

    fn attempt(
        &mut self,
        action: impl FnOnce(&mut BufWriter<StdoutLock<'static>>) -> io::Result<()>,
    ) -> ControlFlow<()> {
        if self.failure.is_none() {
            self.failure = action(&mut self.out).err();
        }
        if self.failure.is_none() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }

    pub fn write(&mut self, text: &str) -> ControlFlow<()> {
        self.attempt(|out| out.write_all(text.as_bytes()))
    }

    pub fn flush(&mut self) -> ControlFlow<()> {
        self.attempt(|out| out.flush())
    }

    /// A reader that has gone away is no error.
    pub fn finish(mut self) -> Result<()> {
        let _ = self.flush();
        match self.failure {
            Some(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(unwritable("standard output", &error)),
            _ => Ok(()),
        }
    }
}

fn unwritable(place: impl Display, error: &io::Error) -> Error {
    Diagnostic::error(format!("cannot write to {place}: {error}")).into()
}

pub(super) fn deliver(path: Option<&Path>, text: &str) -> Result<()> {
    Staged::new(path, text)?.commit()
}

/// A result that has yet to take its place. Several are staged first, so that a failure replaces none.
pub(super) enum Staged<'a> {
    StandardOutput(&'a str),
    /// A device or a pipe is written to, not replaced.
    Device(&'a Path, &'a str),
    File(&'a Path, NamedTempFile),
}

impl<'a> Staged<'a> {
    pub fn new(path: Option<&'a Path>, text: &'a str) -> Result<Self> {
        let Some(path) = path.filter(|path| *path != Path::new("-")) else { return Ok(Self::StandardOutput(text)) };
        let staged = match fs::metadata(path).ok() {
            Some(existing) if existing.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
            Some(existing) if !existing.is_file() => Ok(Self::Device(path, text)),
            existing => copy_beside(&resolved(path), text, existing).map(|copy| Self::File(path, copy)),
        };
        staged.map_err(|error| unwritable(path.display(), &error))
    }

    pub fn is_file(&self) -> bool {
        matches!(self, Self::File(..))
    }

    pub fn commit(self) -> Result<()> {
        match self {
            Self::StandardOutput(text) => {
                let mut stream = Stream::new();
                let _ = stream.write(text);
                stream.finish()
            }
            Self::Device(path, text) => fs::write(path, text).map_err(|error| unwritable(path.display(), &error)),
            Self::File(path, copy) => {
                copy.persist(resolved(path)).map(drop).map_err(|failure| unwritable(path.display(), &failure.error))
            }
        }
    }
}

/// Whether a result takes the place of a file at this path, as it does not for `-`, a device or a pipe.
pub(super) fn is_replaced(path: &Path) -> bool {
    path != Path::new("-") && (path.is_file() || !path.exists())
}

pub(super) fn folder(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The file behind a symbolic link, which is replaced while the link stays.
pub(super) fn resolved(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

fn copy_beside(path: &Path, text: &str, existing: Option<fs::Metadata>) -> io::Result<NamedTempFile> {
    // Opening the file ourselves gives it the usual permissions, not those of a temporary file.
    let mut copy = tempfile::Builder::new().prefix(".mgc-").make_in(folder(path), |path| fs::File::create_new(path))?;
    copy.as_file_mut().write_all(text.as_bytes())?;
    if let Some(existing) = existing {
        copy.as_file().set_permissions(existing.permissions())?;
    }
    copy.as_file().sync_data()?;
    Ok(copy)
}
