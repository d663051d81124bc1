//! `mgc find`

use std::fmt::Write;
use std::ops::ControlFlow;
use std::path::PathBuf;

use clap::Args;

use super::input::Input;
use super::output::{self, Stream};
use super::{Status, lines};
use crate::{Diagnostic, Match, Result, quote};

/// The output for a long line is written in pieces of about so many bytes.
const PIECE: usize = 1 << 16;

#[derive(Args)]
pub(super) struct Arguments {
    /// The grammar or lexicon
    pub file: PathBuf,
    /// The text. Without it, standard input is read
    text: Option<String>,
    /// Print the text with each match replaced by its meaning
    #[arg(long)]
    replace: bool,
    /// Take capitals and small letters as the same
    #[arg(short, long)]
    ignore_case: bool,
    #[command(flatten)]
    pub input: Input,
}

pub(super) fn run(arguments: &Arguments) -> Result<Status> {
    if arguments.text.is_none() {
        lines::check_free(&arguments.file, "text")?;
    }
    let document = arguments.input.open(&arguments.file)?;
    if arguments.replace && !document.has_meanings() {
        let message = Diagnostic::error(format!("{} has no meanings to put in", document.name()));
        return Err(message.help("give rules or items a meaning with `=>`, or leave --replace out").into());
    }
    let finder = document.finder(arguments.ignore_case)?;
    let (mut stream, mut number, mut has_found) = (Stream::new(), 0_u64, false);
    let mut search = |line: &str, is_last_at_hand: bool| -> Result<ControlFlow<()>> {
        number += 1;
        let (mut out, mut written) = (String::new(), 0);
        for found in finder.find(line.trim_end_matches(['\n', '\r'])) {
            let Match { bytes, characters, meanings, .. } = found?;
            let text = &line[bytes.clone()];
            has_found = true;
            match &meanings[..] {
                _ if !arguments.replace => {
                    let _ = write!(out, "{number}\t{}\t{}\t{text}", characters.start, characters.end);
                    meanings.iter().for_each(|meaning| out.extend(["\t", meaning]));
                    out.push('\n');
                }
                [meaning] => out.extend([&line[std::mem::replace(&mut written, bytes.end)..bytes.start], meaning]),
                _ => {
                    let means = if meanings.is_empty() { "nothing".to_owned() } else { meanings.join(" or ") };
                    output::say(Diagnostic::note(format!(
                        "line {number}: {} means {means}, and is left as it is",
                        quote(text)
                    )));
                }
            }
            if out.len() > PIECE {
                let _ = stream.write(&std::mem::take(&mut out));
            }
        }
        let _ = stream.write(&out);
        let flow = stream.write(if arguments.replace { &line[written..] } else { "" });
        Ok(if is_last_at_hand { stream.flush() } else { flow })
    };
    match &arguments.text {
        Some(text) => text.lines().try_for_each(|line| search(&format!("{line}\n"), false).map(drop))?,
        None => lines::each_line_as_it_is(&arguments.input, search)?,
    }
    stream.finish()?;
    Ok(if has_found || arguments.replace { Status::Yes } else { Status::No })
}
