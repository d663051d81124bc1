//! Finding strings in running text, and the strings of many meanings. Each is kept in one cell with its document.

use std::ops::ControlFlow;
use std::sync::Arc;

use pyo3::prelude::*;
use self_cell::self_cell;

use crate::document::Document;
use crate::work::{SharedStop, run};

type BorrowingFinder<'a> = mgc::Finder<'a>;

self_cell!(
    struct OwnedFinder {
        owner: mgc::Document,
        #[covariant]
        dependent: BorrowingFinder,
    }
);

#[pyclass(frozen, module = "mgc._core")]
pub struct Finder(Arc<OwnedFinder>, SharedStop);

#[pymethods]
impl Finder {
    #[new]
    fn new(py: Python<'_>, document: &Document, ignore_case: bool) -> PyResult<Self> {
        let document = document.0.clone();
        run(py, move |stop| {
            let finder = OwnedFinder::try_new(document.stopped_by(stop.clone()), |own| own.finder(ignore_case))?;
            Ok(Self(Arc::new(finder), SharedStop::new(stop)))
        })
    }

    /// The first and the one-past-last character of each match, and its meanings.
    fn find(&self, py: Python<'_>, text: String) -> PyResult<Vec<(usize, usize, Vec<String>)>> {
        let finder = self.0.clone();
        self.1.run(py, move || {
            let plain = |found: mgc::Match| (found.characters.start, found.characters.end, found.meanings);
            finder.borrow_dependent().find(&text).map(|found| found.map(plain)).collect()
        })
    }
}

/// At most `most` strings for each value.
#[pyfunction]
pub fn spell(
    py: Python<'_>,
    document: &Document,
    values: Vec<String>,
    max_length: Option<usize>,
    most: usize,
) -> PyResult<Vec<Vec<String>>> {
    let document = document.0.clone();
    run(py, move |stop| {
        let document = document.stopped_by(stop);
        let by_value = document.by_value(max_length)?;
        let strings_of = |value: &String| {
            let mut all = Vec::new();
            by_value.strings(value)?.list(|text| {
                all.push(text.to_owned());
                if all.len() < most { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            })?;
            all.truncate(most);
            Ok(all)
        };
        values.iter().map(strings_of).collect()
    })
}
