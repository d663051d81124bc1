//! `mgc parse`

use std::io::{BufRead, Read};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use unicode_normalization::UnicodeNormalization;

use super::Status;
use super::input::Input;
use super::output::{self, Stream, counted};
use crate::{Diagnostic, Level, Parser, Result, Text, Tree, quote};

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
    file: PathBuf,
    /// The string. Without it, each line of standard input is one
    text: Option<String>,
    /// Draw a derivation instead of printing `yes`
    #[arg(long, value_name = "FORMAT")]
    tree: Option<Drawing>,
    /// Leave the steps of adapters and links out of the tree
    #[arg(long, requires = "tree", alias = "fold-adapters")]
    fold: bool,
    /// Print the string as the tokens of an export, parted by spaces, instead of `yes`
    #[arg(long, conflicts_with = "tree")]
    tokens: bool,
    /// The level at which a grammar is compiled first [default: 1 for --tree, 2 for --tokens]
    #[arg(short = 'O', value_name = "LEVEL")]
    level: Option<Level>,
    #[command(flatten)]
    input: Input,
}

pub(super) fn run(arguments: &Arguments) -> Result<Status> {
    if arguments.text.is_none() && arguments.file == Path::new("-") {
        return Err(Diagnostic::error("standard input cannot hold both the file and the strings")
            .help("give the string as an argument")
            .into());
    }
    let mut document = arguments.input.open(&arguments.file)?;
    if (arguments.tree.is_some() || arguments.tokens) && document.lexicon().is_none() {
        let usual = if arguments.tokens { Level::O2 } else { Level::O1 };
        document = document.compile(&arguments.level.unwrap_or(usual).into())?.to_document();
    }
    let parser = document.parser()?;
    let (mut stream, mut status) = (Stream::new(), Status::Yes);
    let mut answer = |text: &str| -> Result<ControlFlow<()>> {
        let (line, own) = respond(&parser, text, arguments)?;
        status = status.max(own);
        let _ = stream.write(line);
        Ok(stream.flush())
    };
    match &arguments.text {
        Some(text) => drop(answer(text)?),
        None => each_line(arguments, answer)?,
    }
    stream.finish().map(|()| status)
}

/// Answers each line as it comes, unless the text is UTF-16, which is decoded whole.
fn each_line(arguments: &Arguments, mut answer: impl FnMut(&str) -> Result<ControlFlow<()>>) -> Result<()> {
    let failed = |error: std::io::Error| Diagnostic::error(format!("cannot read standard input: {error}"));
    let options = arguments.input.options();
    let mut stdin = std::io::stdin().lock();
    let is_wide = stdin.fill_buf().map_err(failed)?.contains(&0);
    loop {
        let (mut bytes, mut limited) =
            (Vec::new(), (&mut stdin).take((options.limits.file_size as u64).saturating_add(1)));
        let length = if is_wide { limited.read_to_end(&mut bytes) } else { limited.read_until(b'\n', &mut bytes) }
            .map_err(failed)?;
        if length == 0 {
            return Ok(());
        }
        // --encoding is for the file, and applies to the strings only if they are not UTF-8.
        let mut options = options.clone();
        if !is_wide && std::str::from_utf8(&bytes).is_ok() {
            options.encoding = Some("utf-8".to_owned());
        }
        let decoded = Text::from_reader("standard input", &bytes[..], &options)?;
        decoded.warnings().iter().for_each(output::say);
        for line in decoded.as_str().lines() {
            if answer(line)?.is_break() {
                return Ok(());
            }
        }
    }
}

fn respond(parser: &Parser<'_>, text: &str, arguments: &Arguments) -> Result<(String, Status)> {
    let parse = parser.parse(text)?;
    if let Some(front) = parse.read_up_to() {
        let whole = text.nfc().collect::<String>();
        let why = match whole.strip_prefix(front) {
            Some("") => "it ends too early".to_owned(),
            _ if front.is_empty() => "no string of the language begins like it".to_owned(),
            rest => format!(
                "read {} ({}), then stuck at {}",
                quote(front),
                counted(front.chars().count(), "character"),
                quote(rest.unwrap_or("…"))
            ),
        };
        output::say(format!("{} is rejected: {why}", quote(&whole)));
        return Ok((if arguments.tree.is_some() { "" } else { "no\n" }.to_owned(), Status::No));
    }
    if arguments.tokens {
        return Ok((parse.tokens()?.unwrap_or_default().join(" ") + "\n", Status::Yes));
    }
    let Some(drawing) = arguments.tree else {
        let meanings = parse.meanings().inspect_err(|error| output::say(error));
        let status = meanings.as_ref().map_or_else(Status::from, |_| Status::Yes);
        return Ok((
            std::iter::once("yes".to_owned()).chain(meanings.unwrap_or_default()).collect::<Vec<_>>().join("\t") + "\n",
            status,
        ));
    };
    let draw = match drawing {
        Drawing::Text => Tree::to_text,
        Drawing::Svg => Tree::to_svg,
        Drawing::Latex => Tree::to_latex,
    };
    Ok((parse.tree(arguments.fold)?.as_ref().map(draw).unwrap_or_default(), Status::Yes))
}
