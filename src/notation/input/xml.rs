//! Parses XML within the limits. No document type or external entity is ever fetched.

use std::ops::Range;
use std::sync::Arc;

use roxmltree::{Document, Node, ParsingOptions};
use rustc_hash::FxHashMap;

use super::cursor::Cursor;
use crate::model::error::{Diagnostic, Error, Result, SourceFile, Span};
use crate::model::limits::{Limit, Limits};

/// The parser recurses into elements, so no flag may raise their depth past this.
const DEEPEST: usize = 2_000;
/// The parser follows entities that stand in entities so far.
const ENTITY_DEPTH: usize = 10;

pub(crate) struct Xml<'a> {
    document: Document<'a>,
    file: &'a Arc<SourceFile>,
    /// The space before the document, which XML does not allow and editors leave.
    skipped: usize,
}

/// The name of the outermost element, without a prefix, if the text begins like XML.
pub(crate) fn root_name(text: &str) -> Option<&str> {
    let opening = text.trim_start().strip_prefix('<')?;
    let is_declared = opening.starts_with("?xml") || opening.starts_with('!');
    let mut markup = tags(text).skip_while(|tag| tag.starts_with(['?', '!']));
    let tag = markup.next()?;
    let name = tag.split([' ', '\t', '\n', '/']).next()?.rsplit(':').next()?;
    // A rule of BNF or JSGF begins with a name in angle brackets too, but closes none.
    (is_declared || text.contains(&format!("</{name}>")) || tag.ends_with('/')).then_some(name)
}

/// What stands between `<` and `>`, outside comments and character data.
fn tags(text: &str) -> impl Iterator<Item = &str> {
    let mut rest = text;
    std::iter::from_fn(move || {
        loop {
            rest = rest.split_once('<')?.1;
            let opaque = [("!--", "-->"), ("![CDATA[", "]]>"), ("?", "?>")];
            if let Some((opener, closer)) = opaque.into_iter().find(|(opener, _)| rest.starts_with(opener)) {
                rest = rest[opener.len()..].split_once(closer)?.1;
                continue;
            }
            let mut quote = None;
            let ends = |letter: char| {
                match (quote, letter) {
                    (None, '"' | '\'') => quote = Some(letter),
                    (Some(open), _) if open == letter => quote = None,
                    _ => {}
                }
                quote.is_none() && (letter == '>' || letter == '[' && rest.starts_with('!'))
            };
            let (tag, after) = rest.split_at(rest.find(ends)?);
            rest = after;
            return Some(tag);
        }
    })
}

/// An upper bound on the depth of elements. Those in entities may stand anywhere.
fn depth(text: &str) -> usize {
    let (mut open, mut deepest, mut in_entities) = (0_usize, 0, 0);
    for tag in tags(text) {
        match tag.chars().next() {
            Some('!') => in_entities = in_entities.max(tag.matches('<').count()),
            Some('/') => open = open.saturating_sub(1),
            _ if tag.ends_with('/') => {}
            _ => open += 1,
        }
        deepest = deepest.max(open);
    }
    deepest + ENTITY_DEPTH * in_entities
}

/// An upper bound on the bytes of the text once its entities are expanded.
fn expanded_size(text: &str) -> usize {
    let declared = tags(text).filter_map(|tag| {
        let declaration = tag.strip_prefix("!ENTITY")?.trim_start().trim_start_matches('%').trim_start();
        declaration.split_once(char::is_whitespace)
    });
    let declared: Vec<(&str, &str)> = declared.collect();
    let size = |text: &str, sizes: &FxHashMap<&str, usize>| {
        let references = text.split('&').skip(1).filter_map(|rest| sizes.get(rest.split_once(';')?.0));
        references.fold(text.len(), |total, &size| total.saturating_add(size))
    };
    let mut sizes = FxHashMap::default();
    for _ in 0..=ENTITY_DEPTH {
        for &(name, value) in &declared {
            let own = size(value, &sizes).max(sizes.get(name).copied().unwrap_or(0));
            sizes.insert(name, own);
        }
    }
    size(text, &sizes)
}

fn check_limits(file: &SourceFile, limits: Limits) -> Result<()> {
    limits
        .check(Limit::FileSize, expanded_size(&file.text))
        .map_err(|error| error.because(format!("{} has entities that expand too far", file.name)))?;
    let depth = depth(&file.text);
    limits.check(Limit::Nesting, depth.min(DEEPEST))?;
    if depth > DEEPEST {
        let message = Diagnostic::error(format!("{} nests elements deeper than {DEEPEST} levels", file.name));
        return Err(Error::limit(message));
    }
    Ok(())
}

impl<'a> Xml<'a> {
    pub fn parse(file: &'a Arc<SourceFile>, limits: Limits) -> Result<Self> {
        check_limits(file, limits)?;
        let text = file.text.trim_start();
        let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
        let document = Document::parse_with_options(text, options).map_err(|error| {
            let line = text.split('\n').nth(error.pos().row as usize - 1).unwrap_or(text);
            let column = line.char_indices().nth(error.pos().col as usize - 1).map_or(0, |(at, _)| at);
            let help = match error {
                roxmltree::Error::UnknownEntityReference(..) => {
                    "mgc fetches no document type or external entity; write the text in its place"
                }
                _ => "close every element, and write `<` and `&` in text as `&lt;` and `&amp;`",
            };
            Cursor::new(file).over(&line[column..]).error(format!("this is not well-formed XML: {error}"), help)
        })?;
        Ok(Self { document, file, skipped: file.text.len() - text.len() })
    }

    pub fn root(&self) -> Node<'_, 'a> {
        self.document.root_element()
    }

    /// Where a node stands. Of a long one, that is its front.
    pub fn span(&self, node: Node<'_, '_>) -> Span {
        const LONGEST: usize = 200;
        let Range { start, end } = node.range();
        let text = self.file.text.get(self.skipped + start..self.skipped + end).unwrap_or(&self.file.text[..0]);
        let text = text.trim_start();
        let length = text.chars().take(LONGEST).take_while(|&letter| letter != '\n').map(char::len_utf8).sum();
        Cursor::new(self.file).span_of(text[..length].trim_end())
    }

    pub fn error(&self, node: Node<'_, '_>, message: impl Into<String>, help: &str) -> Error {
        Diagnostic::error(message).at(self.span(node)).help(help).into()
    }
}

/// The text right inside an element, without its comments.
pub(crate) fn text_of(element: Node<'_, '_>) -> String {
    element.children().filter(Node::is_text).filter_map(|child| child.text()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_in_comments_and_quotes_does_not_count() {
        let text = "<?xml version='1.0'?><!-- <x> --><!DOCTYPE a [<!ENTITY e '>'>]><p:a b='/>'><c/><d><![CDATA[<e>]]></d></p:a>";
        assert_eq!((root_name(text), depth(text)), (Some("a"), 2));
        assert_eq!(root_name("<grammar> ::= <rule>"), None);
    }

    #[test]
    fn entities_count_as_often_as_they_are_used() {
        let text = "<!DOCTYPE a [<!ENTITY two '&one;&one;'><!ENTITY one '0123456789'>]><a>&two;&two;&two;</a>";
        assert!((60 + text.len()..3 * text.len()).contains(&expanded_size(text)));
    }
}
