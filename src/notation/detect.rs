//! Tells the notation of a file from its content.

use std::cmp::Reverse;
use std::sync::Arc;

use super::input::cursor::Cursor;
use super::input::{Reading, xml};
use super::{Format, ccpc, compact, directional, ermolaeva, fcfg, foreign, mgtdb, openfst, rows, speech};
use crate::model::error::{Diagnostic, Error, Result, SourceFile};

/// A line without the space and the `/* */` comment around it.
#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    pub text: &'a str,
    /// Whether nothing but space stands before it.
    pub opens_file: bool,
}

impl<'a> Line<'a> {
    pub fn starts_with(self, prefixes: &[&str]) -> bool {
        prefixes.iter().any(|prefix| self.text.starts_with(prefix))
    }

    /// The name before its first `=`, without `public` or `private`.
    pub fn defined_name(self) -> Option<&'a str> {
        let (left, _) = self.text.split_once('=')?;
        Some(left.trim_start_matches("public").trim_start_matches("private").trim())
    }
}

/// How much a line says for a notation, from least to most. The first line with more than a hint decides.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Evidence {
    /// A hint that gives way to any other in the line.
    Trace,
    /// It could as well be part of a title, so it counts only if no line shows more.
    Hint,
    /// It has the `::` that all notations for lexica share.
    Colons,
    /// It has the arrow of a rule.
    Arrow,
    /// It has a form that only this notation has.
    Syntax,
    /// It names the notation, even where it looks like a comment.
    Header,
}

/// XML, automata and notations whose lines could be another's are known as a whole. So is a table, which has no syntax of its own, where no line shows another notation.
pub(super) fn detect(file: &Arc<SourceFile>, reading: &mut Reading<'_>) -> Result<Format> {
    // A spreadsheet may name its delimiter in a first line, which looks like a rule of EBNF.
    let is_named_table =
        rows::is_named_so(reading.path) || file.text.starts_with("sep=") && file.text.find('\n') == Some("sep=;".len());
    if is_named_table && rows::has_rows(file) || rows::is_own(file) {
        return Ok(Format::Table);
    }
    let text = file.text.trim_start();
    match xml::root_name(text) {
        Some("grammar") => return Ok(Format::Grxml),
        Some("ldml") => return Ok(Format::Rbnf),
        Some(_) if directional::likeness(text) == directional::Likeness::Certain => return Ok(Format::Directional),
        Some(_) => return Err(unknown(file, None)),
        None if openfst::is_automaton(text) => return Ok(Format::Openfst),
        None if ccpc::fits(text) => return Ok(Format::Ccpc),
        None if ermolaeva::fits(file) => return Ok(Format::Ermolaeva),
        None if mgtdb::fits(text) => return Ok(Format::Mgtdb),
        None if directional::likeness(text) == directional::Likeness::Certain => return Ok(Format::Directional),
        None => {}
    }
    let (mut in_comment, mut has_equations, mut first, mut likely) = (false, false, None, None);
    for line in Cursor::new(file).lines() {
        let mut rest = line.rest.trim();
        if in_comment || rest.starts_with("/*") {
            let after = rest.split_once("*/");
            in_comment = after.is_none();
            rest = after.map_or("", |(_, after)| after.trim());
        }
        match strongest(Line { text: rest, opens_file: std::ptr::eq(rest.as_ptr(), text.as_ptr()) }) {
            Some((Format::Cfg, _)) if fcfg::has_features(file, reading.path) => return Ok(Format::Fcfg),
            Some((Format::Cfg, _)) => return compact::or_cfg(file, reading),
            // Any grammar may have `::` in a terminal.
            Some((_, Evidence::Colons)) if has_equations && rest.contains(['"', '\'']) => {}
            Some((Format::Abnf, _)) => has_equations = true,
            Some((format, evidence)) if evidence > Evidence::Hint => return Ok(format),
            Some((format, _)) => likely = likely.or(Some(format)),
            None if rest.is_empty() || is_comment(rest) => {}
            None => first = first.or(Some(line.over(rest))),
        }
    }
    if has_equations && likely.is_none() && speech::begins_with_equation(file) {
        return speech::abnf_or_bnf(file, reading.path);
    }
    if rows::has_rows(file) && likely != Some(Format::Rbnf) && foreign::refusal(file).is_none()
        || likely.is_none() && (is_named_table && !rows::has_marks(file) || reading.options.text_column.is_some())
    {
        return Ok(Format::Table);
    }
    if likely.is_none() && rows::has_only_words(file) {
        reading.report(Diagnostic::note(format!("{} is read as a list of texts, one in each line", file.name)));
        return Ok(Format::Table);
    }
    likely.ok_or_else(|| unknown(file, first))
}

fn unknown(file: &SourceFile, first: Option<Cursor<'_>>) -> Error {
    let second_word = first.and_then(|line| line.rest.split_whitespace().nth(1));
    let help = match second_word.filter(|word| ["–>", "—>", "−>", "=>", "⇒", ":=", ":"].contains(word)) {
        Some(arrow) => format!(
            "write `->` in place of `{arrow}`, or `::=` if the rules have brackets and repeats; terminals stand in quotes"
        ),
        None => "a grammar has rules such as `S -> \"a\" S`, and a lexicon items such as `a :: =s s`; \
                 or name the notation with --from, such as `table` for a list of texts"
            .to_owned(),
    };
    let message = Diagnostic::error(format!("cannot tell the notation of {}", file.name));
    message.at(first.map(|line| line.span_of(line.rest))).help(help).into()
}

fn is_comment(line: &str) -> bool {
    ["#", "%", "//", ";"].iter().any(|opener| line.starts_with(opener))
}

/// The notation with the strongest evidence in this line. Among equals, the first in the table.
fn strongest(line: Line<'_>) -> Option<(Format, Evidence)> {
    let found = Format::ALL.iter().filter_map(|&format| Some((format, format.notation().detect?(line)?)));
    let counts = |&(_, evidence): &(Format, Evidence)| evidence == Evidence::Header || !is_comment(line.text);
    found.filter(counts).min_by_key(|&(_, evidence)| Reverse(evidence))
}
