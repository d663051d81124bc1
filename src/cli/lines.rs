//! Standard input, line by line.

use std::io::{BufRead, BufReader, Read};
use std::ops::ControlFlow;
use std::path::Path;

use super::input::Input;
use crate::{Diagnostic, Result, Text};

/// Fails if the grammar is to come from standard input, which holds `what`.
pub(super) fn check_free(file: &Path, what: &str) -> Result<()> {
    if file != Path::new("-") {
        return Ok(());
    }
    let message = Diagnostic::error(format!("standard input cannot hold both the file and the {what}"));
    Err(message.help("give the file by its path").into())
}

/// Answers each line as it comes, decoded as a grammar would be.
pub(super) fn each_line(input: &Input, mut answer: impl FnMut(&str) -> Result<ControlFlow<()>>) -> Result<()> {
    each_piece(input, |bytes, is_wide, _| {
        for line in decoded(input, bytes, is_wide)?.as_str().lines() {
            if answer(line)?.is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        Ok(ControlFlow::Continue(()))
    })
}

/// As [`each_line`], but UTF-8 stays as it is, and a line keeps its end. Also says whether the next must be waited for.
pub(super) fn each_line_as_it_is(
    input: &Input,
    mut answer: impl FnMut(&str, bool) -> Result<ControlFlow<()>>,
) -> Result<()> {
    let (longest, mut is_first) = (input.options().limits.file_size, true);
    each_piece(input, |bytes, is_wide, is_last_at_hand| {
        let mark = if std::mem::take(&mut is_first) { "\u{feff}" } else { "" };
        if let Some(line) = std::str::from_utf8(bytes).ok().filter(|_| !is_wide && bytes.len() <= longest) {
            return answer(line.strip_prefix(mark).unwrap_or(line), is_last_at_hand);
        }
        for line in decoded(input, bytes, is_wide)?.as_str().split_inclusive('\n') {
            if answer(line, is_last_at_hand)?.is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        Ok(ControlFlow::Continue(()))
    })
}

/// --encoding is for the file, and applies to the lines only if they are not UTF-8.
fn decoded(input: &Input, bytes: &[u8], is_wide: bool) -> Result<Text> {
    let mut options = input.options();
    if !is_wide && std::str::from_utf8(bytes).is_ok() {
        options.encoding = Some("utf-8".to_owned());
    }
    Text::from_reader("standard input", bytes, &options).inspect(|text| input.strict.show(text.warnings()))
}

/// A piece is a line, unless the text is UTF-16, which is taken whole. `take` is told which, and whether more is at hand.
fn each_piece(input: &Input, mut take: impl FnMut(&[u8], bool, bool) -> Result<ControlFlow<()>>) -> Result<()> {
    let failed = |error: std::io::Error| Diagnostic::error(format!("cannot read standard input: {error}"));
    let most = (input.options().limits.file_size as u64).saturating_add(1);
    let (mut stdin, mut bytes) = (BufReader::new(std::io::stdin().lock()), Vec::new());
    let is_wide = stdin.fill_buf().map_err(failed)?.contains(&0);
    loop {
        bytes.clear();
        let mut limited = (&mut stdin).take(most);
        let length = if is_wide { limited.read_to_end(&mut bytes) } else { limited.read_until(b'\n', &mut bytes) };
        if length.map_err(failed)? == 0 || take(&bytes, is_wide, !stdin.buffer().contains(&b'\n'))?.is_break() {
            return Ok(());
        }
    }
}
