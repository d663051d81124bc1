//! Errors and warnings, as the package's exceptions take them.

use mgc::{Diagnostic, Error, ErrorKind, Severity};
use pyo3::prelude::*;

/// The severity, the message, the file, the line, and all of that as the command shows it.
pub type Message = (&'static str, String, Option<String>, Option<usize>, String);

pub fn messages(diagnostics: &[Diagnostic]) -> Vec<Message> {
    let message = |own: &Diagnostic| {
        let severity = match own.severity() {
            Severity::Error => "error",
            Severity::Warning => "warning",
            _ => "note",
        };
        (severity, own.message().to_owned(), own.file().map(str::to_owned), own.line(), own.to_string())
    };
    diagnostics.iter().map(message).collect()
}

pub fn raised(py: Python<'_>, error: &Error) -> PyErr {
    let class = match error.kind() {
        ErrorKind::Input => "InputError",
        ErrorKind::Limit | ErrorKind::Stopped => "LimitError",
        _ => "Error",
    };
    let made =
        py.import("mgc._errors").and_then(|module| module.getattr(class)?.call1((messages(error.diagnostics()),)));
    made.map_or_else(|failure| failure, PyErr::from_value)
}
