//! Runs a file of judgments: sentences that should be accepted, and sentences that should not.

use itertools::Itertools;
use serde::Serialize;

use super::Document;
use crate::language::parser::{Parse, Parser};
use crate::model::error::{Diagnostic, Result, Span};
use crate::model::text::quote;
use crate::notation::input::Text;
use crate::notation::rows;
use crate::optimize::options::Level;

/// Only so many misses are explained, since that takes far longer than parsing.
const MOST_EXPLAINED: usize = 20;

/// How a language fared on some judgments.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Tested {
    /// The number of judgments.
    pub judgments: usize,
    /// Those that it does not bear out.
    pub misses: Vec<Miss>,
}

/// A judgment that a language does not bear out.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Miss {
    /// Its line, counted from 1.
    pub line: usize,
    /// The sentence.
    pub sentence: String,
    /// What went wrong, in one line.
    pub message: String,
    /// A derivation of a sentence that is accepted, or the reason that one is not. Only the first 20 misses have it.
    pub evidence: Option<String>,
}

struct Judgment<'a> {
    line: usize,
    sentence: &'a str,
    is_good: bool,
    meanings: Vec<String>,
}

/// A cell without the spaces around it, and the quotes that a spreadsheet may have put there.
fn bare(cell: &str) -> &str {
    let quoted = cell.trim().strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    quoted.filter(|inner| !inner.contains('"')).unwrap_or(cell).trim()
}

/// Whether a line begins with `yes` and a tab, or with `no`, and the rest of it.
fn verdict(line: &str) -> Option<(bool, &str)> {
    let (first, rest) = line.split_once('\t')?;
    let is = |word| bare(first).eq_ignore_ascii_case(word);
    (is("yes") || is("no")).then(|| (is("yes"), rest))
}

fn read<'a>(text: &'a Text, parser: &Parser<'_>) -> Result<Vec<Judgment<'a>>> {
    let lines = text.as_str().lines().zip(1..).filter(|(line, _)| !line.trim().is_empty() && !line.starts_with("# "));
    let lines = lines.collect_vec();
    let span = |part: &str| {
        let start = part.as_ptr() as usize - text.as_str().as_ptr() as usize;
        Span { file: text.file.clone(), range: start..start + part.len() }
    };
    let accepts = |sentence: &str| parser.parse(sentence).is_ok_and(|parse| parse.is_accepted());
    let with_verdicts = lines.iter().filter_map(|(line, _)| verdict(line)).collect_vec();
    // `yes` and `no` may be sentences of the language, with their meanings behind them.
    let are_sentences = (accepts("yes") || accepts("no")) && !with_verdicts.iter().any(|own| accepts(bare(own.1)));
    let has_verdicts = 2 * with_verdicts.len() > lines.len() && !are_sentences;
    let mut judgments = Vec::new();
    for (whole, line) in lines {
        let (verdict, rest) = match verdict(whole) {
            Some((is_good, rest)) if has_verdicts => (Some(is_good), rest),
            None if has_verdicts => {
                let message = "this line does not begin with `yes` or `no` and a tab, as most others do";
                return Err(Diagnostic::error(message).at(span(whole)).into());
            }
            _ => (None, whole),
        };
        let mut cells = rest.split('\t').map(bare);
        let first = cells.next().unwrap_or_default();
        let (is_good, sentence) = match (verdict, first.strip_prefix('*')) {
            (Some(is_good), _) => (is_good, first),
            (None, Some(sentence)) => (false, sentence.trim_start()),
            (None, None) => (true, first),
        };
        let meaning = |cell: &str| {
            let refusal = Diagnostic::error(format!("{} is no meaning", quote(cell)))
                .at(span(cell))
                .help("a line has a sentence, and behind a tab it may have a number, a time, a date or a term");
            rows::read_value("the meaning", cell, &mut drop).map(|term| term.to_string()).map_err(|_| refusal)
        };
        let meanings = cells.filter(|cell| !cell.is_empty()).map(meaning).try_collect()?;
        judgments.push(Judgment { line, sentence, is_good, meanings });
    }
    if judgments.is_empty() {
        let message = Diagnostic::error(format!("{} has no judgments", text.file.name));
        return Err(message.help("write one sentence a line, with `*` in front of a bad one").into());
    }
    Ok(judgments)
}

impl Judgment<'_> {
    /// What is wrong, if anything is.
    fn fault(&self, parse: &Parse<'_>) -> Result<Option<String>> {
        if !parse.is_accepted() {
            return Ok(self.is_good.then(|| "is judged good, and is rejected".to_owned()));
        }
        if self.meanings.is_empty() {
            return Ok((!self.is_good).then(|| "is judged bad, and is accepted".to_owned()));
        }
        let found = parse.meanings()?;
        let wrong = self.meanings.iter().find(|meaning| found.contains(meaning) != self.is_good);
        Ok(wrong.map(|meaning| match &found[..] {
            _ if !self.is_good => format!("should not mean {meaning}, and does"),
            [] => format!("should mean {meaning}, and has no meaning"),
            _ => format!("should mean {meaning}, and means {}", found.join(" or ")),
        }))
    }
}

impl Document {
    /// Runs judgments, one on a line. `*` marks a bad sentence, and meanings may follow behind tabs. Or else each line
    /// begins with `yes` or `no` and a tab. A grammar is compiled at `-Og` if a derivation is to be shown.
    pub fn test(&self, judgments: &Text) -> Result<Tested> {
        let parser = self.parser()?;
        let judgments = read(judgments, &parser)?;
        let (mut misses, mut accepted) = (Vec::new(), Vec::new());
        for judgment in &judgments {
            let parse = parser.parse(judgment.sentence)?;
            let Some(fault) = judgment.fault(&parse)? else { continue };
            let is_explained = misses.len() < MOST_EXPLAINED;
            if is_explained && parse.is_accepted() {
                accepted.push(misses.len());
            }
            let (sentence, evidence) = (judgment.sentence.to_owned(), if is_explained { parse.why()? } else { None });
            misses.push(Miss {
                line: judgment.line,
                message: format!("{} {fault}", quote(&sentence)),
                sentence,
                evidence,
            });
        }
        let needs_lexicon = !accepted.is_empty() && self.lexicon().is_none();
        let compiled = if needs_lexicon { Some(self.compile(&Level::Og.into())?.to_document()) } else { None };
        let of_compiled = compiled.as_ref().map(Self::parser).transpose()?;
        for miss in accepted {
            let tree = of_compiled.as_ref().unwrap_or(&parser).parse(&misses[miss].sentence)?.tree(true)?;
            misses[miss].evidence = tree.map(|tree| tree.to_text().trim_end().to_owned());
        }
        Ok(Tested { judgments: judgments.len(), misses })
    }
}
