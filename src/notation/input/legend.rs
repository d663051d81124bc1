//! Reads the legend that `plain` and `prolog` hold in comments.

use std::sync::Arc;

use super::cursor::Cursor;
use crate::model::error::SourceFile;
use crate::model::lexicon::print::{LEGEND_HEADING, LEGEND_INDENT};
use crate::model::lexicon::{Feature, Lexicon};

/// Takes the indented comments right below the heading. One that explains no feature of the lexicon is a mere comment.
pub(crate) fn read(file: &Arc<SourceFile>, opener: &str, lexicon: &mut Lexicon) {
    let (heading, front) = (format!("{opener} {LEGEND_HEADING}"), format!("{opener}{LEGEND_INDENT}"));
    let lines = Cursor::new(file).lines().skip_while(|line| line.rest.trim_end() != heading);
    for mut line in lines.skip(1) {
        if !line.eat(&front) {
            return;
        }
        if let Some((feature, text)) = entry(line, lexicon) {
            lexicon.legend.insert(feature, text.to_owned());
        }
    }
}

fn entry<'a>(mut line: Cursor<'a>, lexicon: &Lexicon) -> Option<(Feature, &'a str)> {
    let is_licensee = line.eat("-");
    let name = if line.peek() == Some('"') {
        line.quoted(false).ok().filter(|_| line.eat(":"))?
    } else {
        line.take_while(|letter| letter != ' ').strip_suffix(':')?.to_owned()
    };
    let feature = if is_licensee {
        Feature::Licensee(lexicon.licensees.get(&name)?)
    } else {
        Feature::Category(lexicon.categories.get(&name)?)
    };
    Some((feature, line.rest.trim()))
}
