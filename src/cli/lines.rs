//! Standard input, line by line.

use std::io::{BufRead, Read};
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

/// Answers each line as it comes, unless the text is UTF-16, which is decoded whole.
pub(super) fn each_line(input: &Input, mut answer: impl FnMut(&str) -> Result<ControlFlow<()>>) -> Result<()> {
    let failed = |error: std::io::Error| Diagnostic::error(format!("cannot read standard input: {error}"));
    let options = input.options();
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
        input.strict.show(decoded.warnings());
        for line in decoded.as_str().lines() {
            if answer(line)?.is_break() {
                return Ok(());
            }
        }
    }
}
