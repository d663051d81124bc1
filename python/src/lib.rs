//! `mgc._core`: the library's public interface as plain data. The package beside it makes that feel like Python.

mod document;
mod errors;
mod finder;
mod options;
mod parser;
mod source;
mod strings;
mod tasks;
mod work;

use pyo3::prelude::*;

#[pymodule]
mod _core {
    #[pymodule_export]
    use super::document::{Compiled, Document};
    #[pymodule_export]
    use super::finder::{Finder, spell};
    #[pymodule_export]
    use super::parser::{DerivedTree, Parse, Parser, Tree};
    #[pymodule_export]
    use super::strings::Stream;
    #[pymodule_export]
    use super::tasks::{Table, compare, corpora, format_of_ending, main, order, questionnaire, quote};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
