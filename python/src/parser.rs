//! Parsing. A parser borrows its document and a parse its parser, so each is kept in one cell with its owner.

use std::sync::Arc;

use pyo3::prelude::*;
use self_cell::self_cell;
use serde_json::json;

use crate::document::Document;
use crate::work::{SharedStop, run};

type BorrowingParser<'a> = mgc::Parser<'a>;
type BorrowingParse<'a> = mgc::Parse<'a>;

self_cell!(
    struct OwnedParser {
        owner: mgc::Document,
        #[covariant]
        dependent: BorrowingParser,
    }
);

self_cell!(
    struct OwnedParse {
        owner: Arc<OwnedParser>,
        #[covariant]
        dependent: BorrowingParse,
    }
);

#[pyclass(frozen, module = "mgc._core")]
pub struct Parser(Arc<OwnedParser>, SharedStop);

#[pymethods]
impl Parser {
    #[new]
    fn new(py: Python<'_>, document: &Document) -> PyResult<Self> {
        let document = document.0.clone();
        run(py, move |stop| {
            let parser = OwnedParser::try_new(document.stopped_by(stop.clone()), |document| document.parser())?;
            Ok(Self(Arc::new(parser), SharedStop::new(stop)))
        })
    }

    fn parse(&self, py: Python<'_>, text: String) -> PyResult<Parse> {
        let parser = self.0.clone();
        let parse = move || OwnedParse::try_new(parser.clone(), |parser| parser.borrow_dependent().parse(&text));
        Ok(Parse(Arc::new(self.1.run(py, parse)?), self.1.clone()))
    }
}

#[pyclass(frozen, module = "mgc._core")]
pub struct Parse(Arc<OwnedParse>, SharedStop);

impl Parse {
    fn ask<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl Fn(&mgc::Parse<'_>) -> mgc::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let parse = self.0.clone();
        self.1.run(py, move || work(parse.borrow_dependent()))
    }
}

#[pymethods]
impl Parse {
    fn read_up_to(&self) -> Option<&str> {
        self.0.borrow_dependent().read_up_to()
    }

    fn unknown_word(&self, py: Python<'_>) -> PyResult<Option<String>> {
        self.ask(py, |parse| Ok(parse.unknown_word()))
    }

    /// As JSON.
    fn rejection(&self, py: Python<'_>) -> PyResult<String> {
        self.ask(py, |parse| Ok(json!(parse.rejection()?).to_string()))
    }

    fn why(&self, py: Python<'_>) -> PyResult<Option<String>> {
        self.ask(py, |parse| parse.why())
    }

    fn derived_trees(&self, py: Python<'_>, fold: bool, most: usize) -> PyResult<Vec<DerivedTree>> {
        self.ask(py, move |parse| Ok(parse.derived_trees(fold, most)?.into_iter().map(DerivedTree).collect()))
    }

    fn meanings(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        self.ask(py, |parse| parse.meanings())
    }

    fn derivations(&self, py: Python<'_>) -> PyResult<Option<String>> {
        self.ask(py, |parse| Ok(parse.derivations()?.map(|count| count.to_string())))
    }

    fn tokens(&self, py: Python<'_>) -> PyResult<Option<Vec<String>>> {
        self.ask(py, |parse| parse.tokens())
    }

    fn trees(&self, py: Python<'_>, fold: bool, most: usize) -> PyResult<Vec<Tree>> {
        self.ask(py, move |parse| Ok(parse.trees(fold, most)?.into_iter().map(Tree).collect()))
    }
}

#[pyclass(frozen, module = "mgc._core")]
pub struct Tree(mgc::Tree);

#[pymethods]
impl Tree {
    fn text(&self) -> String {
        self.0.to_text()
    }

    fn svg(&self) -> String {
        self.0.to_svg()
    }

    fn latex(&self) -> String {
        self.0.to_latex()
    }

    /// In preorder: each node's rule, its head's exponent and features, and the number of its children.
    fn nodes(&self) -> Vec<(Option<String>, &str, &str, usize)> {
        let (mut nodes, mut todo) = (Vec::new(), vec![self.0.root()]);
        while let Some(node) = todo.pop() {
            nodes.push((node.rule(), node.exponent(), node.features(), node.children().len()));
            let first = todo.len();
            todo.extend(node.children());
            todo[first..].reverse();
        }
        nodes
    }
}

#[pyclass(frozen, module = "mgc._core")]
pub struct DerivedTree(mgc::DerivedTree);

#[pymethods]
impl DerivedTree {
    fn text(&self) -> String {
        self.0.to_text()
    }

    fn svg(&self) -> String {
        self.0.to_svg()
    }

    fn latex(&self) -> String {
        self.0.to_latex()
    }

    fn json(&self) -> String {
        self.0.to_json()
    }
}
