//! The JSON lexicon, one item a line.

use itertools::Itertools;
use serde_json::Value;

use super::AS_LICENSEE;
use crate::model::error::Result;
use crate::model::ids::OrderedMap;
use crate::model::lexicon::{Adjunction, BASIC_SIGNS, Feature, Item, Kind, Lexicon, SIGNS, Sign};
use crate::model::text::survives_reading;
use crate::notation::output::{Export, FeatureNames, Written};

pub(crate) fn write(lexicon: &Lexicon, export: &Export<'_>) -> Result<Written> {
    let version = if lexicon.is_basic() { 1 } else { 2 };
    let has_sign = |name: &str| Sign::of(name, if version == 1 { BASIC_SIGNS } else { SIGNS }).0 != Sign::Category;
    let names = FeatureNames::of(lexicon, |name| !has_sign(name));
    let listed = |features: &[Feature]| features.iter().map(|&feature| string(&names.signed(feature))).join(", ");
    let adjunction = |rule: &Adjunction| {
        let (adjunct, host, side) =
            (listed(&rule.adjunct), listed(&rule.host), if rule.on_the_left { "left" } else { "right" });
        format!("\n    {{\"adjunct\": [{adjunct}], \"host\": [{host}], \"side\": \"{side}\"}}")
    };
    let further = match version {
        1 => String::new(),
        _ => format!(
            "  \"fuse\": {}, \"adjunctions\": [{}],\n",
            lexicon.fuses_heads,
            lexicon.adjunctions.iter().map(adjunction).join(",")
        ),
    };
    let meanings = lexicon.has_meanings();
    let item = |(item, kind): (&Item, Kind)| {
        let features = listed(&item.features);
        let meaning =
            if meanings { format!(", \"meaning\": {}", string(&item.meaning.to_string())) } else { String::new() };
        format!(
            "    {{\"exponent\": {}, \"features\": [{features}], \"kind\": \"{}\"{meaning}}}",
            string(&item.exponent),
            kind
        )
    };
    let report = match export.report {
        [] => String::new(),
        fields => format!(
            ",\n  \"report\": {{{}}}",
            fields.iter().map(|(name, value)| format!("\"{name}\": {value}")).join(", ")
        ),
    };
    Ok(format!(
        "{{\n  \"format\": \"mgc-lexicon\", \"version\": {version}, \"start\": {}, \"join\": {},\n{further}  \
         \"items\": [\n{}\n  ]{}{report}\n}}\n",
        string(&names.categories[lexicon.start]),
        string(&lexicon.join),
        lexicon.items.iter().zip(lexicon.kinds()).map(item).join(",\n"),
        legend(lexicon, &names),
    )
    .into())
}

/// The field `legend` with the comma before it, or nothing if the legend is empty.
fn legend(lexicon: &Lexicon, names: &FeatureNames) -> String {
    if lexicon.legend.is_empty() {
        return String::new();
    }
    let mut texts: OrderedMap<&str, [Option<&str>; 2]> = OrderedMap::default();
    for (&feature, text) in &lexicon.legend {
        let [of_category, of_licensee] = texts.entry(names.name(feature)).or_default();
        *(if feature.category().is_some() { of_category } else { of_licensee }) = Some(text);
    }
    let mut entries = texts.iter().map(|(name, texts)| {
        format!("    {}: {}", string(name), string(&texts.iter().flatten().dedup().join(AS_LICENSEE)))
    });
    format!(",\n  \"legend\": {{\n{}\n  }}", entries.join(",\n"))
}

/// A JSON string. Text that reading would normalize is written in escapes, which it leaves alone.
fn string(text: &str) -> String {
    let plain = Value::from(text).to_string();
    if survives_reading(text) {
        return plain;
    }
    plain
        .encode_utf16()
        .map(|unit| {
            char::from_u32(unit.into()).filter(char::is_ascii).map_or_else(|| format!("\\u{unit:04x}"), String::from)
        })
        .collect()
}
