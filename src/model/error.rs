//! Errors, warnings and notes, each with the place in the input that it is about.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A decoded input file.
#[derive(Debug)]
pub(crate) struct SourceFile {
    pub name: String,
    pub text: String,
}

/// A stretch of bytes in a file.
#[derive(Clone, Debug)]
pub(crate) struct Span {
    pub file: Arc<SourceFile>,
    pub range: Range<usize>,
}

impl Span {
    pub fn line(&self) -> usize {
        self.file.text[..self.range.start].matches('\n').count() + 1
    }
}

/// How much a [`Diagnostic`] matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// Something is wrong.
    Error,
    /// Something looks like a mistake, but the work goes on.
    Warning,
    /// Something was done that the user may want to know of.
    Note,
}

/// One message about an input. It displays with the file, the line and the text underlined.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    severity: Severity,
    message: String,
    span: Option<Span>,
    help: Option<String>,
    dead_rules: bool,
}

impl Diagnostic {
    pub(crate) fn new(severity: Severity, message: impl Into<String>) -> Self {
        Self { severity, message: message.into(), span: None, help: None, dead_rules: false }
    }

    /// An error with no place.
    pub fn error(message: impl Into<String>) -> Self {
        Self::new(Severity::Error, message)
    }

    /// A warning with no place.
    pub fn warning(message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, message)
    }

    /// A note with no place.
    pub fn note(message: impl Into<String>) -> Self {
        Self::new(Severity::Note, message)
    }

    pub(crate) fn at(mut self, span: impl Into<Option<Span>>) -> Self {
        self.span = span.into();
        self
    }

    /// Adds a line that says what to do.
    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    /// Marks a warning as one about rules that no derivation can use.
    pub(crate) fn of_dead_rules(self) -> Self {
        Self { dead_rules: true, ..self }
    }

    /// Whether it warns of rules that no derivation can use, so that strings may be missing.
    pub fn marks_dead_rules(&self) -> bool {
        self.dead_rules
    }

    /// A key that sorts messages by file and position.
    pub(crate) fn place(&self) -> Option<(String, usize)> {
        self.span.as_ref().map(|span| (span.file.name.clone(), span.range.start))
    }

    /// How much it matters.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// What it says, without the place.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The name of the file that it points into.
    pub fn file(&self) -> Option<&str> {
        self.span.as_ref().map(|span| span.file.name.as_str())
    }

    /// The line that it points at, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.span.as_ref().map(Span::line)
    }

    /// The characters in that line that it points at, counted from 0.
    pub fn columns(&self) -> Option<Range<usize>> {
        let Span { file, range } = self.span.as_ref()?;
        let start = file.text[..range.start].chars().rev().take_while(|&letter| letter != '\n').count();
        Some(start..start + file.text[range.clone()].chars().take_while(|&letter| letter != '\n').count())
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let level = match self.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
            Severity::Note => Level::NOTE,
        };
        let mut group = Group::with_title(level.primary_title(self.message.as_str()));
        if let Some(span) = &self.span {
            let (text, Range { start, end }) = (&span.file.text, span.range.clone());
            let first = text[..start].rfind('\n').map_or(0, |at| at + 1);
            let last = text[start..].find('\n').map_or(text.len(), |at| start + at);
            group = group.element(
                Snippet::source(&text[first..last])
                    .line_start(span.line())
                    .path(span.file.name.as_str())
                    .annotation(AnnotationKind::Primary.span(start - first..end.min(last) - first)),
            );
        }
        if let Some(help) = &self.help {
            group = group.element(Level::HELP.message(help.as_str()));
        }
        f.write_str(&Renderer::plain().render(&[group]))
    }
}

/// What kind of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input or the request is faulty.
    Input,
    /// One of the [`Limits`](crate::Limits) stopped the work short of an answer.
    Limit,
    /// The verifier rejected the compiler's own result. This is a bug in mgc.
    Inexact,
    /// A deadline or an interrupt ended the work short of an answer.
    Stopped,
}

/// A failure, with every message that belongs to it.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{}", itertools::join(.diagnostics, "\n"))]
pub struct Error {
    kind: ErrorKind,
    diagnostics: Vec<Diagnostic>,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, diagnostics: Vec<Diagnostic>) -> Self {
        Self { kind, diagnostics }
    }

    /// Says that the work is too large.
    pub(crate) fn limit(diagnostic: Diagnostic) -> Self {
        Self::new(ErrorKind::Limit, vec![diagnostic])
    }

    /// Points the messages that have no place yet at `span`.
    pub(crate) fn at(mut self, span: Span) -> Self {
        for diagnostic in &mut self.diagnostics {
            diagnostic.span.get_or_insert_with(|| span.clone());
        }
        self
    }

    /// Puts a message in front that says what led to it.
    pub(crate) fn because(mut self, cause: String) -> Self {
        self.diagnostics.insert(0, Diagnostic::error(cause));
        self
    }

    /// What kind of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The errors, and the warnings that may explain them.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }
}

impl From<mgc_solver::Inconsistent> for Error {
    fn from(fault: mgc_solver::Inconsistent) -> Self {
        Self::new(ErrorKind::Inexact, vec![Diagnostic::error(fault.to_string()).help("this is a bug in mgc")])
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::new(ErrorKind::Input, vec![diagnostic])
    }
}

/// The name among `known` that `name` is most likely a slip for.
pub(crate) fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    // A distance takes time quadratic in the length.
    let length = Some(name.chars().count()).filter(|&length| length <= 80)?;
    let allowed = (length / 3).min(2);
    let lower = name.to_lowercase();
    known
        .into_iter()
        .filter(|other| *other != name && other.len().abs_diff(name.len()) <= 4 * allowed)
        .map(|other| (strsim::osa_distance(&lower, &other.to_lowercase()), other))
        .filter(|&(distance, _)| distance <= allowed)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, other)| other)
}

/// `count` and `noun`, in the plural unless the count is one.
pub(crate) fn counted(count: impl fmt::Display, noun: &str) -> String {
    let count = count.to_string();
    format!("{count} {noun}{}", if count == "1" { "" } else { "s" })
}
