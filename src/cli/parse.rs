//! `mgc parse`

use std::ops::ControlFlow;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use itertools::Itertools;
use serde::Serialize;
use serde_json::value::RawValue;
use unicode_normalization::UnicodeNormalization;

use super::Status;
use super::answer::{Answer, count_text};
use super::compile::heed_proof;
use super::input::Input;
use super::lines;
use super::output::{self, Stream};
use crate::{DerivedTree, Diagnostic, Error, Level, Parse, Rejection, Result, Tree, quote};

/// The derivations that `--all` draws of one string, unless `--limit` says otherwise.
const MOST_DRAWN: usize = 100;

#[derive(Clone, Copy, ValueEnum)]
enum Drawing {
    Text,
    Svg,
    /// A document for the package forest
    Latex,
}

#[derive(Args)]
pub(super) struct Arguments {
    /// The grammar or lexicon
    pub file: PathBuf,
    /// The string. Without it, each line of standard input is one
    pub text: Option<String>,
    /// Draw a derivation instead of printing `yes`
    #[arg(long, value_name = "FORMAT")]
    tree: Option<Drawing>,
    /// Draw the derived tree, with X-bar labels and traces, as text unless --tree says otherwise
    #[arg(long, conflicts_with = "tokens")]
    derived: bool,
    /// Explain a rejection: the largest phrases that were built, and the nearest miss
    #[arg(long)]
    why: bool,
    /// Draw every derivation, as text unless --tree says otherwise
    #[arg(long, conflicts_with = "tokens")]
    all: bool,
    /// With --all: the most derivations to draw of one string [default: 100]
    #[arg(long, value_name = "N", requires = "all")]
    limit: Option<usize>,
    /// Leave the steps of adapters and links out of the tree
    #[arg(long, alias = "fold-adapters")]
    fold: bool,
    /// Print the string as the tokens of an export, parted by spaces, instead of `yes`
    #[arg(long, conflicts_with = "tree")]
    tokens: bool,
    /// The level at which a grammar is compiled first [default: g for --derived, 1 for --tree, 2 for --tokens]
    #[arg(short = 'O', value_name = "LEVEL")]
    level: Option<Level>,
    #[command(flatten)]
    pub answer: Answer,
    #[command(flatten)]
    pub input: Input,
}

impl Arguments {
    /// How derivations are drawn, if they are asked for by a flag or by the ending of `-o`.
    fn drawing(&self) -> Option<Drawing> {
        match self.answer.ending() {
            _ if self.tree.is_some() || self.tokens => self.tree,
            Some("svg") => Some(Drawing::Svg),
            Some("tex") => Some(Drawing::Latex),
            _ => (self.all || self.derived).then_some(Drawing::Text),
        }
    }

    /// The trees of an accepted string as one drawing, and each as JSON.
    fn draw(&self, parse: &Parse<'_>, drawing: Drawing) -> Result<(String, Vec<String>)> {
        let most = if self.all { self.limit.unwrap_or(MOST_DRAWN) } else { 1 };
        Ok(if self.derived {
            let trees = parse.derived_trees(self.fold, most)?;
            let drawn = match drawing {
                Drawing::Text => trees.iter().map(DerivedTree::to_text).join("\n"),
                Drawing::Svg => DerivedTree::all_to_svg(&trees),
                Drawing::Latex => DerivedTree::all_to_latex(&trees),
            };
            (drawn, trees.iter().map(DerivedTree::to_json).collect())
        } else {
            let trees = parse.trees(self.fold, most)?;
            let drawn = match drawing {
                Drawing::Text => trees.iter().map(Tree::to_text).join("\n"),
                Drawing::Svg => Tree::all_to_svg(&trees),
                Drawing::Latex => Tree::all_to_latex(&trees),
            };
            (drawn, trees.iter().map(Tree::to_json).collect())
        })
    }
}

pub(super) fn run(arguments: &Arguments) -> Result<Status> {
    if arguments.text.is_none() {
        lines::check_free(&arguments.file, "strings")?;
    }
    if arguments.fold && arguments.drawing().is_none() {
        return Err(Diagnostic::error("--fold needs a tree to fold").help("pass --tree, --derived or --all").into());
    }
    let source = arguments.input.open(&arguments.file)?;
    let mut document = source.clone();
    if (arguments.drawing().is_some() || arguments.tokens) && document.lexicon().is_none() {
        let usual = match arguments {
            Arguments { tokens: true, .. } => Level::O2,
            Arguments { derived: true, .. } => Level::Og,
            _ => Level::O1,
        };
        let compiled = document.compile(&arguments.level.unwrap_or(usual).into())?;
        heed_proof(&compiled, &arguments.input.strict);
        document = compiled.to_document();
    }
    let parser = document.parser()?;
    // A rejection is explained in the user's own names, and not in those of a compiled lexicon.
    let is_compiled = source.lexicon().is_none() && document.lexicon().is_some();
    let explainer = if arguments.why && is_compiled { Some(source.parser()?) } else { None };
    let (mut stream, mut gathered, mut status) = (Stream::new(), String::new(), Status::Yes);
    let mut answer = |text: &str| -> Result<ControlFlow<()>> {
        let respond = if arguments.answer.is_json() { as_json } else { as_text };
        let parse = match (parser.parse(text)?, &explainer) {
            (parse, Some(explainer)) if !parse.is_accepted() => explainer.parse(text)?,
            (parse, _) => parse,
        };
        let (line, line_status) = respond(&parse, text, arguments)?;
        status = status.max(line_status);
        if arguments.answer.path().is_some() {
            gathered += &line;
            return Ok(ControlFlow::Continue(()));
        }
        let _ = stream.write(&line);
        Ok(stream.flush())
    };
    match &arguments.text {
        Some(text) => drop(answer(text)?),
        None => lines::each_line(&arguments.input, answer)?,
    }
    stream.finish()?;
    match arguments.answer.path() {
        // A rejection is an answer, but a rejected string has no drawing to put in a file's place.
        Some(path) if status > Status::No || status == Status::No && gathered.is_empty() => {
            output::say(Diagnostic::note(format!("{} is not written", path.display())));
        }
        Some(path) => arguments.input.strict.deliver(Some(path), &gathered)?,
        None => {}
    }
    Ok(status)
}

fn as_text(parse: &Parse<'_>, text: &str, arguments: &Arguments) -> Result<(String, Status)> {
    let quoted = quote(&text.nfc().collect::<String>());
    if !parse.is_accepted() {
        let is_drawn = arguments.drawing().is_some();
        let why = if arguments.why { parse.why()? } else { parse.rejection()?.map(|rejection| rejection.reason) };
        let why = why.unwrap_or_default();
        // A file that is meant for a drawing takes no prose.
        if arguments.why && !(is_drawn && arguments.answer.path().is_some()) {
            return Ok((format!("no\n{}", why.lines().map(|line| format!("  {line}\n")).join("")), Status::No));
        }
        output::say(format!("{quoted} is rejected: {why}"));
        return Ok((if is_drawn { "" } else { "no\n" }.to_owned(), Status::No));
    }
    let count = match parse.derivations() {
        Ok(Some(count)) => count.to_string(),
        Ok(None) => "infinitely many".to_owned(),
        Err(_) => "very many".to_owned(),
    };
    let tell = |more: &str| {
        if count != "1" {
            output::say(format!("{quoted} has {count} derivations{more}"));
        }
    };
    if let Some(drawing) = arguments.drawing() {
        let (drawn, trees) = arguments.draw(parse, drawing)?;
        tell(&match trees.len().to_string() {
            _ if !arguments.all => "; --all draws them".to_owned(),
            shown if shown != count => format!("; --limit stops the drawing at {shown}"),
            _ => String::new(),
        });
        return Ok((drawn, Status::Yes));
    }
    tell("");
    if arguments.tokens {
        return Ok((parse.tokens()?.unwrap_or_default().join(" ") + "\n", Status::Yes));
    }
    let meanings = parse.meanings().inspect_err(|error| output::say(error));
    let status = meanings.as_ref().map_or_else(Status::from, |_| Status::Yes);
    Ok((std::iter::once("yes".to_owned()).chain(meanings.unwrap_or_default()).join("\t") + "\n", status))
}

/// The answer for one string. `meanings` and `derivations` are null where a limit stopped the work.
#[derive(Serialize)]
struct Line<'a> {
    format: &'static str,
    version: u32,
    text: &'a str,
    accepted: bool,
    meanings: Option<Vec<String>>,
    derivations: Option<String>,
    rejection: Option<Rejection>,
    #[serde(skip_serializing_if = "Option::is_none")]
    why: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    tokens: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    trees: Option<Vec<Box<RawValue>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    drawing: Option<String>,
}

fn as_json(parse: &Parse<'_>, text: &str, arguments: &Arguments) -> Result<(String, Status)> {
    let mut status = if parse.is_accepted() { Status::Yes } else { Status::No };
    let mut failed = |error: &Error| {
        output::say(error);
        status = status.max(Status::from(error));
    };
    let mut line = Line {
        format: "mgc-parse",
        version: 1,
        text,
        accepted: parse.is_accepted(),
        meanings: parse.meanings().inspect_err(&mut failed).ok(),
        derivations: parse.derivations().inspect_err(&mut failed).ok().map(|count| count_text(count.as_ref())),
        rejection: parse.rejection()?,
        why: if arguments.why { parse.why()? } else { None },
        tokens: if arguments.tokens { parse.tokens()? } else { None },
        trees: None,
        drawing: None,
    };
    if let Some(drawing) = arguments.drawing() {
        let (drawn, trees) = arguments.draw(parse, drawing)?;
        line.drawing = (!trees.is_empty()).then_some(drawn);
        let raw = |tree: String| RawValue::from_string(tree).expect("a tree is written as JSON");
        line.trees = Some(trees.into_iter().map(raw).collect());
    }
    Ok((serde_json::to_string(&line).expect("all its keys are text") + "\n", status))
}
