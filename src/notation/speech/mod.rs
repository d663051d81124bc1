//! JSGF, SRGS, BNF and ABNF, which share groups, options and repeats.
//!
//! Each notation's own file turns text into a [`Module`] of definitions made of [`Token`]s. Then
//! [`imports`] loads the files that those refer to, and [`expansion`] turns the tokens into rules.

mod abnf;
mod bnf;
mod difference;
mod equations;
mod expansion;
mod grxml;
mod imports;
mod iso;
mod jsgf;
mod letters;
mod slips;
mod srgs;

use std::sync::Arc;

use winnow::Parser;
use winnow::ascii::multispace0;
use winnow::combinator::delimited;
use winnow::token::take_while;

use crate::model::Content;
use crate::model::error::{Diagnostic, Error, Result, SourceFile, Span};
use crate::model::grammar::Rule;
use crate::model::limits::{Limit, Limits};
use crate::model::text::{is_direction_mark, is_space};
use crate::notation::Format;
use crate::notation::detect::{Evidence, Line};
use crate::notation::input::builder::Builder;
use crate::notation::input::cursor::Cursor;
use crate::notation::input::{Reading, xml};
pub(super) use equations::{abnf_or_bnf, begins_with_equation, detect as detect_equation};
use imports::Modules;
use letters::Letters;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Bracket {
    Group,
    Optional,
    /// BNF's `{ }`: any number of times.
    Repeated,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Token {
    Word(String),
    Rule(Reference),
    /// Matches without a word.
    Null,
    /// Never matches.
    Void,
    /// Has no exact language, which is an error if a derivation uses it.
    Inexact {
        why: &'static str,
        help: &'static str,
    },
    /// Any one of these characters.
    Letters(Letters),
    /// The element before it, without the strings of the element behind it.
    Except,
    Open(Bracket),
    Close(Bracket),
    Bar,
    Repeat {
        least: usize,
        most: Option<usize>,
    },
}

impl Token {
    const GARBAGE: Self = Self::Inexact {
        why: "GARBAGE matches any speech, so it has no exact language",
        help: "list the words that may stand here",
    };
}

/// A rule of this or another grammar. Without a name it is that grammar's root.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Reference {
    /// A JSGF grammar name, or an SRGS file name.
    grammar: Option<String>,
    rule: Option<String>,
}

impl Reference {
    fn local(rule: &str) -> Self {
        Self { grammar: None, rule: Some(rule.to_owned()) }
    }
}

struct Definition {
    name: String,
    public: bool,
    span: Span,
    tokens: Vec<(Token, Span)>,
}

/// One file.
#[derive(Default)]
struct Module {
    /// The name that a JSGF grammar gives itself.
    name: Option<String>,
    /// The address that an SRGS grammar's references start from.
    base: Option<String>,
    /// Whether an SRGS grammar is in XML, and whether it is for the keys of a telephone.
    is_xml: bool,
    is_dtmf: bool,
    /// The files that references give a media type, each with whether that is XML.
    typed: Vec<(String, bool, Span)>,
    /// JSGF imports. Without a rule, one takes all public rules.
    imports: Vec<(Reference, Span)>,
    root: Option<(String, Span)>,
    definitions: Vec<Definition>,
    /// The first weight or tag.
    dropped: Option<Span>,
    warnings: Vec<Diagnostic>,
}

fn parse(file: &Arc<SourceFile>, format: Format, reading: &mut Reading<'_>) -> Result<Module> {
    let mut module = match format {
        Format::Jsgf => statements(file, jsgf::statement, reading)?,
        Format::Srgs if xml::root_name(&file.text).is_some() => grxml::parse(file, reading)?,
        Format::Srgs => statements(file, srgs::statement, reading)?,
        Format::Abnf => abnf::parse(file, reading)?,
        _ => bnf::parse(file, reading)?,
    };
    if module.is_dtmf {
        srgs::name_keys(&mut module);
    }
    Ok(module)
}

type Statement = fn(&mut Cursor<'_>, &mut Module, Limits) -> Result<()>;

fn statements(file: &Arc<SourceFile>, statement: Statement, reading: &mut Reading<'_>) -> Result<Module> {
    let (mut module, mut cursor) = (Module::default(), Cursor::new(file));
    loop {
        cursor.skip_space();
        let comments = cursor;
        if reading.recover(cursor.skip_comments("//"))?.is_none() {
            break;
        }
        module.warnings.extend(slips::in_comments(comments.span_to(&cursor)));
        if cursor.rest.is_empty() {
            break;
        }
        // The header is such a line, and all that matters of it is the encoding. People write comments so, too.
        if cursor.eat("#") {
            let is_header = ["JSGF", "ABNF"].iter().any(|name| cursor.rest.starts_with(name));
            cursor.take_while(|letter| letter != '\n' && !(is_header && letter == ';'));
        } else if !cursor.eat(";")
            && reading.recover(statement(&mut cursor, &mut module, reading.options.limits))?.is_none()
        {
            cursor.take_while(|letter| letter != ';');
        }
    }
    std::mem::take(&mut module.warnings)
        .into_iter()
        .chain(slips::in_speech(&module))
        .for_each(|warning| reading.report(warning));
    Ok(module)
}

/// Reads `= tokens ;`. `token` gives `None` for what is dropped.
fn body(
    cursor: &mut Cursor<'_>,
    module: &mut Module,
    limits: Limits,
    token: impl Fn(&mut Cursor<'_>, &mut Module) -> Result<Option<Token>>,
) -> Result<Vec<(Token, Span)>> {
    let rule = *cursor;
    expect(cursor, "=")?;
    let mut tokens = Vec::new();
    loop {
        cursor.skip_comments("//")?;
        if !cursor.take_while(is_direction_mark).is_empty() {
            continue;
        }
        let start = *cursor;
        let found = match cursor.peek() {
            None => return Err(rule.error("this rule never ends", "end it with `;`")),
            Some('=') => {
                return Err(cursor.error("unexpected `=` inside a rule", "is the `;` missing from the rule before?"));
            }
            Some(';') => return expect(cursor, ";").map(|()| tokens),
            Some(letter) => match punctuation(letter) {
                Some(found) => cursor.next_char().map(|_| found),
                None => token(cursor, module)?,
            },
        };
        if start.peek() == Some('"') {
            module.warnings.extend(slips::in_quotes(start.span_to(cursor)));
        }
        tokens.extend(found.map(|found| (found, start.span_to(cursor))));
        limits.check(Limit::Rules, tokens.len() / 4)?;
    }
}

fn faulty(message: impl Into<String>, span: &Span, help: &str) -> Error {
    Diagnostic::error(message).at(span.clone()).help(help).into()
}

fn punctuation(letter: char) -> Option<Token> {
    match letter {
        '|' => Some(Token::Bar),
        '(' => Some(Token::Open(Bracket::Group)),
        ')' => Some(Token::Close(Bracket::Group)),
        '[' => Some(Token::Open(Bracket::Optional)),
        ']' => Some(Token::Close(Bracket::Optional)),
        _ => None,
    }
}

fn expect(cursor: &mut Cursor<'_>, token: &str) -> Result<()> {
    cursor.skip_comments("//")?;
    if cursor.eat(token) {
        Ok(())
    } else {
        Err(cursor.error(format!("expected `{token}`"), "a rule is its name, `=`, its expansion and `;`"))
    }
}

/// An unquoted token, which runs to a space, a comment or one of `reserved`.
fn bare_word<'a>(cursor: &mut Cursor<'a>, reserved: &str) -> &'a str {
    let text = cursor.rest;
    let ends = |&(at, letter): &(usize, char)| {
        is_space(letter) || reserved.contains(letter) || text[at..].starts_with("//") || text[at..].starts_with("/*")
    };
    cursor.take(text.char_indices().find(ends).map_or(text.len(), |(at, _)| at)).trim_end_matches(is_direction_mark)
}

/// A weight such as `/0.5/`, or `/0,5/` as much of the world types it.
fn weight(cursor: &mut Cursor<'_>) -> Result<Option<f64>> {
    let start = *cursor;
    let number = take_while(1.., |letter: char| letter.is_ascii_digit() || ".,+-eEfF".contains(letter))
        .verify_map(|text: &str| text.trim_end_matches(['f', 'F']).replace(',', ".").parse().ok());
    match cursor.attempt(delimited(('/', multispace0), number, (multispace0, '/'))) {
        Some(weight) if weight < 0.0 => {
            Err(start.error("a weight cannot be negative", "make it positive, or remove it"))
        }
        weight => Ok(weight),
    }
}

pub(super) fn detect_jsgf(line: Line<'_>) -> Option<Evidence> {
    if line.starts_with(&["#JSGF"]) {
        return Some(Evidence::Header);
    }
    if line.starts_with(&["grammar ", "public <"]) && line.text.ends_with(';') {
        return Some(Evidence::Syntax);
    }
    line.defined_name().filter(|name| name.starts_with('<') && name.ends_with('>')).map(|_| Evidence::Hint)
}

pub(super) fn detect_srgs(line: Line<'_>) -> Option<Evidence> {
    if line.starts_with(&["#ABNF"]) {
        return Some(Evidence::Header);
    }
    line.defined_name().filter(|name| name.starts_with('$') && !name.ends_with("::")).map(|_| Evidence::Hint)
}

pub(super) fn detect_bnf(line: Line<'_>) -> Option<Evidence> {
    if bnf::has_number(line.text) {
        return Some(Evidence::Syntax);
    }
    let after_name = line.text.strip_prefix('<').and_then(|rest| rest.split_once('>'));
    if after_name.is_some_and(|(_, rest)| rest.trim_start().starts_with("::=")) {
        return Some(Evidence::Syntax);
    }
    line.text.split_once('=').filter(|(left, _)| left.ends_with("::")).map(|_| Evidence::Hint)
}

pub(super) fn read_jsgf(file: &Arc<SourceFile>, reading: &mut Reading<'_>) -> Result<Content> {
    read(file, Format::Jsgf, reading)
}

pub(super) fn read_srgs(file: &Arc<SourceFile>, reading: &mut Reading<'_>) -> Result<Content> {
    read(file, Format::Srgs, reading)
}

/// Either form of SRGS may refer to the other, so they are read as one notation.
pub(super) fn read_grxml(file: &Arc<SourceFile>, reading: &mut Reading<'_>) -> Result<Content> {
    if xml::root_name(&file.text).is_none() {
        let message = Diagnostic::error(format!("{} is not XML", file.name));
        return Err(message.help("the ABNF form of SRGS is called `srgs`").into());
    }
    read(file, Format::Srgs, reading)
}

pub(super) fn read_abnf(file: &Arc<SourceFile>, reading: &mut Reading<'_>) -> Result<Content> {
    read(file, Format::Abnf, reading)
}

pub(super) fn read_bnf(file: &Arc<SourceFile>, reading: &mut Reading<'_>) -> Result<Content> {
    read(file, Format::Bnf, reading)
}

fn read(file: &Arc<SourceFile>, format: Format, reading: &mut Reading<'_>) -> Result<Content> {
    let mut builder =
        Builder::new(if matches!(format, Format::Bnf | Format::Abnf) { "" } else { " " }, reading.options.limits);
    let modules = Modules::load(file, format, &mut builder, reading)?;
    let mut lowering = expansion::Lowering::new(&mut builder, &modules, format, reading.options.limits);
    for (index, module) in modules.iter().enumerate() {
        for definition in &module.definitions {
            reading.recover(lowering.lower(definition, index))?;
        }
    }
    let differences = lowering.differences;
    if !reading.has_errors() {
        difference::settle(differences, &mut builder, reading)?;
    }
    if let Some(span) = modules.iter().find_map(|module| module.dropped.clone()) {
        reading.report(Diagnostic::note("weights and tags are dropped").at(span));
    }
    let main = modules.iter().next().expect("the file itself is the first module");
    let public: Vec<&Definition> = main.definitions.iter().filter(|definition| definition.public).collect();
    let start = match (&main.root, &public[..]) {
        (Some((root, span)), _) => Some((root.clone(), Some(span.clone()))),
        (None, [only]) => Some((only.name.clone(), None)),
        (None, []) => main.definitions.first().map(|first| (first.name.clone(), None)),
        (None, _) => {
            let all = builder.grammar.names.fresh("public");
            for definition in public {
                builder.add(Rule::link(all, modules.own(0, &definition.name), false))?;
            }
            Some((builder.grammar.names[all].to_owned(), None))
        }
    };
    builder.finish(start.as_ref().map(|(name, span)| (name.as_str(), span.clone())), file, reading)
}
