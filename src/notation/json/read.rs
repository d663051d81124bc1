//! The JSON lexicon. An item's `kind` and the `report` follow from the rest, and are not read.

use std::sync::Arc;

use serde::Deserialize;
use serde_json::value::RawValue;

use super::AS_LICENSEE;
use crate::model::Content;
use crate::model::error::{Diagnostic, Error, Result, SourceFile};
use crate::model::ids::OrderedMap;
use crate::model::lexicon::{Adjunction, BASIC_SIGNS, Feature, Item, Lexicon, SIGNS, Sign, Signs};
use crate::model::limits::Limit;
use crate::model::meaning::Term;
use crate::model::text::is_space;
use crate::notation::detect::{Evidence, Line};
use crate::notation::input::cursor::Cursor;
use crate::notation::input::{Reading, expression, features};

#[derive(Deserialize)]
struct Header {
    format: String,
    version: u64,
}

#[derive(Deserialize)]
struct Contents<'a> {
    start: String,
    join: String,
    #[serde(borrow)]
    items: Vec<&'a RawValue>,
    #[serde(borrow)]
    legend: Option<&'a RawValue>,
}

/// What version 2 adds.
#[derive(Deserialize)]
struct Further<'a> {
    #[serde(default)]
    fuse: bool,
    #[serde(default, borrow)]
    adjunctions: Vec<&'a RawValue>,
}

#[derive(Deserialize)]
struct Adjoining {
    adjunct: Vec<String>,
    host: Vec<String>,
    side: Side,
}

#[derive(Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
enum Side {
    Left,
    Right,
}

#[derive(Deserialize)]
struct Entry {
    exponent: String,
    features: Vec<String>,
    meaning: Option<String>,
}

pub(crate) fn detect(line: Line<'_>) -> Option<Evidence> {
    (line.opens_file && line.starts_with(&["{"])).then_some(Evidence::Header)
}

pub(crate) fn read(file: &Arc<SourceFile>, reading: &mut Reading<'_>) -> Result<Content> {
    let file = &with_plain_spaces(file);
    let whole = Cursor::new(file);
    let Header { format, version } = parse(whole)?;
    if format != "mgc-lexicon" {
        return Err(Diagnostic::error(format!("{} has the format `{format}`, and is no lexicon", file.name))
            .help("a lexicon has \"format\": \"mgc-lexicon\"")
            .into());
    }
    if !matches!(version, 1 | 2) {
        return Err(Diagnostic::error(format!(
            "{} has version {version}, and this mgc reads versions 1 and 2",
            file.name
        ))
        .help("install a newer mgc")
        .into());
    }
    let Contents { start, join, items, legend } = parse(whole)?;
    reading.options.limits.check(Limit::Rules, items.len())?;
    let mut lexicon = Lexicon::joined_by(&join);
    for raw in items {
        let item = reading.recover(item(
            whole.over(raw.get()),
            if version == 1 { BASIC_SIGNS } else { SIGNS },
            &mut lexicon,
        ))?;
        lexicon.items.extend(item);
    }
    if version == 2 {
        let Further { fuse, adjunctions } = parse(whole)?;
        lexicon.fuses_heads = fuse;
        for raw in adjunctions {
            let rule = reading.recover(adjunction(whole.over(raw.get()), &mut lexicon))?;
            lexicon.adjunctions.extend(rule);
        }
    }
    // Version 1 allows any other field, so one of this name that is no legend is passed over.
    if let Some(texts) = legend.and_then(|raw| serde_json::from_str(raw.get()).ok()) {
        explain(&mut lexicon, &texts);
    }
    reading.finish_lexicon(lexicon, Some(&start), file)
}

fn explain(lexicon: &mut Lexicon, texts: &OrderedMap<String, String>) {
    for (name, text) in texts {
        let category = lexicon.categories.get(name).map(Feature::Category);
        let licensee = lexicon.licensees.get(name).map(Feature::Licensee);
        let parted = text.split_once(AS_LICENSEE).filter(|_| category.is_some() && licensee.is_some());
        let (of_category, of_licensee) = parted.unwrap_or((text, text));
        lexicon.legend.extend(category.map(|feature| (feature, of_category.to_owned())));
        lexicon.legend.extend(licensee.map(|feature| (feature, of_licensee.to_owned())));
    }
}

/// The file with each unusual space outside its strings made a plain one, which is all that JSON takes.
fn with_plain_spaces(file: &SourceFile) -> Arc<SourceFile> {
    let (mut in_string, mut escaped) = (false, false);
    let plain = |letter: char| {
        in_string ^= letter == '"' && !escaped;
        escaped = letter == '\\' && !escaped;
        if in_string || letter.is_ascii() || !is_space(letter) { letter } else { ' ' }
    };
    Arc::new(SourceFile { name: file.name.clone(), text: file.text.chars().map(plain).collect() })
}

fn parse<'a, T: Deserialize<'a>>(part: Cursor<'a>) -> Result<T> {
    serde_json::from_str(part.rest).map_err(|error| {
        let line = part.rest.split('\n').nth(error.line().saturating_sub(1)).unwrap_or(part.rest);
        let column = (0..error.column().max(1)).rfind(|&at| line.is_char_boundary(at)).unwrap_or(0);
        let message = error.to_string();
        let cause = message.rsplit_once(" at line ").map_or(message.as_str(), |(cause, _)| cause);
        part.over(&line[column..]).error(
            format!("faulty JSON lexicon: {cause}"),
            "`mgc compile corpus:english-numerals --to json` shows the format",
        )
    })
}

fn features_of(texts: &[String], signs: &Signs, part: Cursor<'_>, lexicon: &mut Lexicon) -> Result<Vec<Feature>> {
    let feature = |text: &String| match Sign::of(text, signs) {
        (_, "") => {
            Err(Diagnostic::error(format!("the feature `{text}` has no name")).at(part.span_of(part.rest)).into())
        }
        (sign, name) => Ok(lexicon.feature(sign, name)),
    };
    texts.iter().map(feature).collect()
}

fn adjunction(part: Cursor<'_>, lexicon: &mut Lexicon) -> Result<Adjunction> {
    let Adjoining { adjunct, host, side } = parse(part)?;
    let sides = [features_of(&adjunct, SIGNS, part, lexicon)?, features_of(&host, SIGNS, part, lexicon)?];
    Ok(Adjunction { on_the_left: side == Side::Left, ..features::adjunction(sides, true, &part)? })
}

fn item(part: Cursor<'_>, signs: &Signs, lexicon: &mut Lexicon) -> Result<Item> {
    let Entry { exponent, features, meaning } = parse(part)?;
    let span = part.span_of(part.rest);
    let faulty = |message: String| Error::from(Diagnostic::error(message).at(span.clone()));
    if features.is_empty() {
        return Err(faulty("this item has no features".to_owned()));
    }
    let features = features_of(&features, signs, part, lexicon)?;
    features::check_order(&features, &part)?;
    let meaning = meaning.map_or(Ok(Term::Nothing), |text| expression::read_alone("meaning", &text));
    let meaning = meaning.map_err(|error| faulty(format!("faulty meaning: {}", error.diagnostics()[0].message())))?;
    Ok(Item { exponent, features, meaning, span: Some(span) })
}
