//! The library for the page: requests and answers as JSON. `page/protocol.ts` has their types.

mod request;
mod tasks;

use std::path::{Path, PathBuf};
use std::time::Duration;

use mgc::{CompileOptions, Compiled, Diagnostic, Document, Files, Result, Source};
use serde_json::{Value, json};
use wasm_bindgen::prelude::*;
use web_time::Instant;

use request::{Compiling, Reading, Request};

#[wasm_bindgen]
extern "C" {
    /// The worker defines it.
    #[wasm_bindgen(js_name = reportProgress)]
    fn report_progress(share: f64);
}

/// Each language of a file, which has a name if there are several.
type Languages = Vec<(Option<String>, Result<Document>)>;

/// The open files, and what was last made of them.
#[wasm_bindgen]
#[derive(Default)]
pub struct Session {
    files: Files,
    read: Option<(Reading, Languages)>,
    compiled: Option<((Option<String>, Compiling), Compiled)>,
}

#[wasm_bindgen]
impl Session {
    #[wasm_bindgen(constructor)]
    pub fn new(names: Vec<String>, contents: Vec<js_sys::Uint8Array>) -> Self {
        let files = names.into_iter().map(PathBuf::from).zip(contents.iter().map(js_sys::Uint8Array::to_vec));
        Self { files: Files::in_memory(files), ..Self::default() }
    }

    /// The languages of the main file, the messages, and the answer unless there was an error.
    pub fn ask(&mut self, request: &str) -> Result<String, JsError> {
        let request: Request = serde_json::from_str(request)?;
        let mut messages = Vec::new();
        let answer = self.document(&request).and_then(|document| {
            messages.extend(document.layout().map(Diagnostic::note));
            messages.extend_from_slice(document.warnings());
            tasks::Work { session: self, request: &request, document, messages: &mut messages }.run()
        });
        let answer = answer.inspect_err(|error| messages.extend_from_slice(error.diagnostics())).ok();
        let languages: Vec<_> = self.read.iter().flat_map(|read| &read.1).filter_map(|own| own.0.as_ref()).collect();
        let messages: Vec<Value> = messages.iter().map(with_columns).collect();
        Ok(json!({"languages": languages, "messages": messages, "answer": answer}).to_string())
    }
}

fn with_columns(message: &Diagnostic) -> Value {
    let mut fields = json!(message);
    fields["columns"] = json!(message.columns());
    fields
}

impl Session {
    fn read_each(&self, name: &str, reading: &Reading) -> Languages {
        Document::read_each(Source::Path(Path::new(name)), &reading.options(self.files.clone()))
    }

    /// The chosen language of the main file, or else its first.
    fn document(&mut self, Request { reading, language, .. }: &Request) -> Result<Document> {
        let (_, all) = match self.read.take().filter(|(known, _)| known == reading) {
            Some(known) => self.read.insert(known),
            None => {
                self.compiled = None;
                self.read.insert((reading.clone(), self.read_each(&reading.main, reading)))
            }
        };
        all.iter().find(|own| own.0 == *language).unwrap_or(&all[0]).1.clone()
    }

    fn compiled(&mut self, document: &Document, request: &Request) -> Result<&Compiled> {
        let key = (request.language.clone(), request.compiling.clone());
        let compiled = match self.compiled.take().filter(|(known, _)| *known == key) {
            Some((_, compiled)) => compiled,
            None => document.compile(&options(&request.compiling)?)?,
        };
        Ok(&self.compiled.insert((key, compiled)).1)
    }
}

fn options(compiling: &Compiling) -> Result<CompileOptions> {
    let mut options = CompileOptions::from(compiling.level()?);
    options.variant = compiling.variant;
    options.deadline = compiling.seconds.map(|seconds| Instant::now() + Duration::from_secs(seconds.into()));
    options.on_progress(|done, total| report_progress(done as f64 / total.max(1) as f64));
    Ok(options)
}
