//! Errors and warnings, as the package's exceptions take them.

use mgc::{Diagnostic, Error, ErrorKind};
use pyo3::prelude::*;
use serde_json::json;

/// The messages as JSON, which `mgc._errors.messages` reads.
pub fn messages(diagnostics: &[Diagnostic]) -> String {
    json!(diagnostics).to_string()
}

pub fn raised(py: Python<'_>, error: &Error) -> PyErr {
    let class = match error.kind() {
        ErrorKind::Input => "InputError",
        ErrorKind::Limit | ErrorKind::Stopped => "LimitError",
        _ => "Error",
    };
    let made = py.import("mgc._errors").and_then(|module| {
        let messages = module.call_method1("messages", (messages(error.diagnostics()),))?;
        module.call_method1(class, (messages,))
    });
    made.map_or_else(|failure| failure, PyErr::from_value)
}
