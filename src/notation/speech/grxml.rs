//! The XML form of the Speech Recognition Grammar Specification 1.0. Its elements become the tokens of the ABNF form.

use std::sync::Arc;

use itertools::Itertools;
use roxmltree::{NS_XML_URI, Node};

use super::{Bracket, Definition, Module, Token, srgs};
use crate::model::error::{Diagnostic, Result, SourceFile, Span};
use crate::model::limits::Limit;
use crate::model::text::is_space;
use crate::notation::input::Reading;
use crate::notation::input::xml::{Xml, text_of};

struct Reader<'a> {
    xml: &'a Xml<'a>,
    module: Module,
    /// The first attribute that SRGS does not have.
    unknown: Option<Diagnostic>,
}

/// What is left to do for a rule.
enum Task<'a> {
    Read(Node<'a, 'a>),
    Put(Token, Span),
}

pub(super) fn parse(file: &Arc<SourceFile>, reading: &mut Reading<'_>) -> Result<Module> {
    let xml = Xml::parse(file, reading.options.limits)?;
    let grammar = xml.root();
    let is_dtmf = grammar.attribute("mode") == Some("dtmf");
    if grammar.tag_name().name() != "grammar" {
        return Err(xml.error(grammar, "this is no SRGS grammar", "its outermost element is `grammar`"));
    } else if !is_dtmf && !grammar.has_attribute((NS_XML_URI, "lang")) {
        let help = "SRGS demands it of a grammar for speech: add an attribute such as xml:lang=\"en\"";
        reading.recover::<()>(Err(xml.error(grammar, "this grammar names no language", help)))?;
    }
    let meta =
        grammar.children().find(|child| child.tag_name().name() == "meta" && child.attribute("name") == Some("base"));
    let base = grammar.attribute((NS_XML_URI, "base")).or_else(|| meta?.attribute("content")).map(str::to_owned);
    let root = grammar.attribute("root").map(|root| (root.to_owned(), xml.span(grammar)));
    let mut reader =
        Reader { xml: &xml, module: Module { base, root, is_xml: true, is_dtmf, ..Module::default() }, unknown: None };
    for child in grammar.children().filter(|child| has_content(*child)) {
        let read = reader.name(child).and_then(|name| match name {
            "rule" => reader.rule(child, reading),
            "meta" | "metadata" | "lexicon" | "tag" => Ok(()),
            _ => Err(xml.error(child, "this cannot stand outside a rule", "put it in a `rule` element")),
        });
        reading.recover(read)?;
    }
    reader.unknown.into_iter().for_each(|warning| reading.report(warning));
    Ok(reader.module)
}

/// Whether it is an element, or text that is not blank.
fn has_content(node: Node<'_, '_>) -> bool {
    node.is_element() || node.is_text() && node.text().is_some_and(|text| !text.chars().all(is_space))
}

fn spaced(text: &str) -> String {
    text.split(is_space).filter(|word| !word.is_empty()).join(" ")
}

/// `2`, `2-5` or `2-`.
fn repeat(counts: &str) -> Option<Token> {
    let count = |text: &str| {
        let digits =
            Some(text.trim()).filter(|digits| !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()));
        digits.map(|digits| digits.parse().unwrap_or(usize::MAX))
    };
    let (least, most) = counts.split_once('-').unwrap_or((counts, counts));
    let least = count(least)?;
    let most = if most.trim().is_empty() { None } else { Some(count(most).filter(|&most| least <= most)?) };
    Some(Token::Repeat { least, most })
}

impl<'a> Reader<'a> {
    /// The name of an element of SRGS. Text has the empty name.
    fn name(&self, node: Node<'a, 'a>) -> Result<&'a str> {
        if node.is_element() && node.tag_name().namespace() != self.xml.root().tag_name().namespace() {
            let message =
                format!("`{}` is an extension of SRGS, and its language is not known", node.tag_name().name());
            return Err(self.xml.error(node, message, "write it with the elements of SRGS, or remove it"));
        }
        Ok(node.tag_name().name())
    }

    /// An attribute that an element does not have is refused if it could change the strings, and else warned of.
    fn check_attributes(&mut self, node: Node<'a, 'a>) -> Result<()> {
        let element = node.tag_name().name();
        let known: &[&str] = match element {
            "item" => &["repeat"],
            "rule" => &["id", "scope"],
            "ruleref" => &["uri", "special", "type"],
            "one-of" | "token" => &[],
            _ => return Ok(()),
        };
        let names = node.attributes().filter(|own| own.namespace().is_none()).map(|own| own.name());
        for name in names.filter(|name| !known.contains(name) && !["weight", "repeat-prob"].contains(name)) {
            if element == "item" {
                let help = "it may have `repeat`, `repeat-prob`, `weight` and `xml:lang`";
                return Err(self.xml.error(node, format!("an item has no attribute `{name}`"), help));
            }
            let message = format!("`{element}` has no attribute `{name}`");
            if name == "repeat" {
                return Err(self.xml.error(node, message, "put what is repeated in an `item` with that attribute"));
            }
            self.unknown.get_or_insert_with(|| {
                Diagnostic::warning(message).at(self.xml.span(node)).help("it is left out, with any others like it")
            });
        }
        Ok(())
    }

    fn rule(&mut self, rule: Node<'a, 'a>, reading: &Reading<'_>) -> Result<()> {
        self.check_attributes(rule)?;
        let name = rule.attribute("id").filter(|name| !matches!(*name, "" | "NULL" | "VOID" | "GARBAGE"));
        let name = name.ok_or_else(|| self.xml.error(rule, "this rule has no name of its own", "give it an `id`"))?;
        let (mut tokens, mut tasks) = (Vec::new(), self.inside(rule).rev().collect_vec());
        while let Some(task) = tasks.pop() {
            match task {
                Task::Put(token, span) => tokens.push((token, span)),
                Task::Read(node) => tasks.extend(self.expansion(node)?.into_iter().rev()),
            }
            reading.options.limits.check(Limit::Rules, tokens.len() / 4)?;
        }
        if tokens.is_empty() {
            return Err(self.xml.error(
                rule,
                "this rule is empty",
                "for the empty string, write <ruleref special=\"NULL\"/>",
            ));
        }
        let (public, span) = (rule.attribute("scope") == Some("public"), self.xml.span(rule));
        self.module.definitions.push(Definition { name: name.to_owned(), public, span, tokens });
        Ok(())
    }

    fn inside(&self, element: Node<'a, 'a>) -> impl DoubleEndedIterator<Item = Task<'a>> + use<'a> {
        element.children().filter(|child| has_content(*child)).map(Task::Read)
    }

    fn expansion(&mut self, node: Node<'a, 'a>) -> Result<Vec<Task<'a>>> {
        let (xml, span) = (self.xml, self.xml.span(node));
        let put = |token| Task::Put(token, span.clone());
        let name = self.name(node)?;
        self.check_attributes(node)?;
        if name == "tag" || node.has_attribute("weight") || node.has_attribute("repeat-prob") {
            self.module.dropped.get_or_insert_with(|| span.clone());
        }
        let (mut tasks, mut counts) = (vec![put(Token::Open(Bracket::Group))], None);
        match name {
            "" => return self.words(node).map(|words| words.into_iter().map(Token::Word).map(put).collect()),
            "token" => return Ok(vec![put(Token::Word(spaced(&text_of(node))))]),
            "ruleref" => return self.reference(node).map(|token| vec![put(token)]),
            "tag" => return Ok(vec![put(Token::Null)]),
            "example" => return Ok(Vec::new()),
            "item" => {
                let faulty = || xml.error(node, "faulty repeat", "write `2`, `2-5` or `2-`, the smaller count first");
                counts = node.attribute("repeat").map(|text| repeat(text).ok_or_else(faulty)).transpose()?;
                tasks.extend(std::iter::once(put(Token::Null)).chain(self.inside(node)));
            }
            "one-of" => {
                let items = node.children().filter(|child| has_content(*child)).collect_vec();
                let stray =
                    items.iter().find(|item| item.tag_name().name() != "item").or(items.is_empty().then_some(&node));
                if let Some(&stray) = stray {
                    return Err(xml.error(
                        stray,
                        "`one-of` must hold items, and nothing else",
                        "put each alternative in an `item`",
                    ));
                }
                tasks.extend(items.into_iter().flat_map(|item| [put(Token::Bar), Task::Read(item)]).skip(1));
            }
            other => {
                let help = "a rule holds words, `item`, `one-of`, `ruleref`, `token`, `tag` and `example`";
                return Err(xml.error(node, format!("unexpected element `{other}`"), help));
            }
        }
        tasks.extend(std::iter::once(Token::Close(Bracket::Group)).chain(counts).map(put));
        Ok(tasks)
    }

    /// Spaces part the words, except between double quotes.
    fn words(&self, node: Node<'a, 'a>) -> Result<Vec<String>> {
        let parts = node.text().unwrap_or_default().split('"').collect_vec();
        if parts.len().is_multiple_of(2) {
            return Err(self.xml.error(
                node,
                "a quote here is never closed",
                "close it, or put the word in a `token` element",
            ));
        }
        let words = parts.chunks(2).flat_map(|pair| {
            pair[0].split(is_space).map(str::to_owned).chain(pair.get(1).map(|quoted| spaced(quoted)))
        });
        Ok(words.filter(|word| !word.is_empty()).collect())
    }

    fn reference(&mut self, node: Node<'a, 'a>) -> Result<Token> {
        match (node.attribute("uri").map(str::trim), node.attribute("special")) {
            (Some(address), None) if !address.is_empty() => Ok(Token::Rule(srgs::reference(
                address,
                node.attribute("type"),
                &self.xml.span(node),
                &mut self.module,
            ))),
            (None, Some("NULL")) => Ok(Token::Null),
            (None, Some("VOID")) => Ok(Token::Void),
            (None, Some("GARBAGE")) => Ok(Token::GARBAGE),
            _ => Err(self.xml.error(
                node,
                "faulty reference",
                "give it either a `uri`, or a `special` of NULL, VOID or GARBAGE",
            )),
        }
    }
}
