//! The notation of Ermolaeva's optimizer: the start category and `;`, and then items such as `s :: =>v +k t;`.

use std::sync::Arc;

use super::input::cursor::Cursor;
use super::input::{Reading, features};
use crate::model::Content;
use crate::model::error::{Diagnostic, Result, SourceFile};
use crate::model::lexicon::{Item, Lexicon, Sign, Signs, Way};
use crate::model::limits::Limit;
use crate::model::meaning::Term;
use crate::model::text::is_space;

const HELP: &str = "the start category and `;` come first, and then items such as `laugh :: =d v;`";

const SIGNS: &Signs = &[
    ("=>", "", Sign::Directed(Way::RaiseLeft)),
    ("<=", "", Sign::Directed(Way::HopRight)),
    ("=", "", Sign::Directed(Way::Right)),
    ("+", "", Sign::Licensor),
    ("*", "", Sign::Covert),
    ("-", "", Sign::Licensee),
    ("", "=", Sign::Directed(Way::Left)),
    ("", "", Sign::Category),
];

/// The lines without their comments, and without those that have nothing else.
fn lines(file: &Arc<SourceFile>) -> impl Iterator<Item = Cursor<'_>> {
    let lines = Cursor::new(file).lines().map(|mut line| {
        let text = line.take_while(|letter| letter != '/');
        line.over(text.trim_matches(is_space))
    });
    lines.filter(|line| !line.rest.is_empty())
}

/// Whether it begins with a lone name and `;`, and goes on with an item.
pub(super) fn fits(file: &Arc<SourceFile>) -> bool {
    let mut lines = lines(file);
    let Some((start, rest)) = lines.next().and_then(|line| line.rest.split_once(';')) else { return false };
    let item = if rest.is_empty() { lines.next().map_or("", |line| line.rest) } else { rest };
    is_name(start.trim_matches(is_space)) && item.contains("::") && item.ends_with(';')
}

fn is_name(text: &str) -> bool {
    !text.is_empty() && !text.contains(|letter| is_space(letter) || ":#%".contains(letter))
}

pub(super) fn read(file: &Arc<SourceFile>, reading: &mut Reading<'_>) -> Result<Content> {
    let (mut lexicon, mut start) = (Lexicon { fuses_heads: true, ..Lexicon::joined_by(" ") }, None);
    for mut line in lines(file) {
        while !line.rest.is_empty() {
            let whole = line;
            let read = match line.take_through_or_all(";").map(|text| text.trim_matches(is_space)) {
                None => Err(whole.error("this does not end in `;`", HELP)),
                Some(name) if start.is_none() && lexicon.items.is_empty() && is_name(name) => {
                    start = Some(name);
                    Ok(())
                }
                Some(text) => item(line.over(text), &mut lexicon),
            };
            reading.recover(read)?;
            reading.options.limits.check(Limit::Rules, lexicon.items.len())?;
        }
    }
    lexicon.drop_needless_sides();
    reading.recover(check_lowered_heads(&lexicon))?;
    reading.finish_lexicon(lexicon, start, file)
}

/// In her program the head that `<=` joins can move again. After affix hopping it cannot, which gives other strings.
fn check_lowered_heads(lexicon: &Lexicon) -> Result<()> {
    let movable = lexicon.movable_heads();
    let lowers = |item: &&Item| item.features.first().and_then(|first| first.head_movement()) == Some(Way::HopRight);
    let Some(item) = lexicon.items.iter().filter(lowers).find(|item| item.category().is_some_and(|own| movable[own]))
    else {
        return Ok(());
    };
    let message =
        Diagnostic::error("the head that `<=` joins here may move again, which mgc's affix hopping cannot do");
    let help = "where another item raises that head, write `=>` in place of this `<=`, which gives the same strings";
    Err(message.at(item.span.clone()).help(help).into())
}

fn item(start: Cursor<'_>, lexicon: &mut Lexicon) -> Result<()> {
    let parts = start.rest.split_once("::").filter(|(_, features)| !features.contains("::") && !features.is_empty());
    let (word, listed) = parts.ok_or_else(|| start.error("expected an item", HELP))?;
    let features = features::bare(start.over(listed), SIGNS, &[], lexicon)?;
    features::check_order(&features, &start)?;
    let exponent = word.trim_matches(is_space).to_owned();
    lexicon.items.push(Item { exponent, features, meaning: Term::Nothing, span: Some(start.span_of(start.rest)) });
    Ok(())
}
