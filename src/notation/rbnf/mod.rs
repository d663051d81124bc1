//! ICU's rule-based number formats, as CLDR ships them, unrolled into a grammar with meanings.

mod ldml;
mod numbers;
mod spell;
mod syntax;
mod unroll;

use std::path::Path;
use std::sync::Arc;

use icu_locale_core::Locale;
use icu_plurals::PluralRules;
use itertools::Itertools;

use crate::model::Content;
use crate::model::error::{Diagnostic, Error, ErrorKind, Result, SourceFile, nearest};
use crate::model::meaning::Term;
use crate::notation::detect::{Evidence, Line};
use crate::notation::input::{Reading, decode, xml};
use spell::{Plurals, Speller};

pub(super) fn detect(line: Line<'_>) -> Option<Evidence> {
    // One rule set needs no heading. A table of times has digits behind its colons.
    let first_rule = line.text.split_once(':').filter(|(base, rest)| {
        (base.parse::<u64>().is_ok() || *base == "-x") && rest.contains(';') && !rest.starts_with(char::is_numeric)
    });
    if line.opens_file && first_rule.is_some() {
        return Some(Evidence::Hint);
    }
    let (name, rest) = line.text.strip_prefix('%')?.split_once(':')?;
    let opens_rule_set =
        !name.is_empty() && !name.contains(char::is_whitespace) && (rest.is_empty() || rest.contains(';'));
    opens_rule_set.then_some(Evidence::Header)
}

pub(super) fn read(file: &Arc<SourceFile>, reading: &mut Reading<'_>) -> Result<Content> {
    let options = reading.options;
    let name = decode::normalized(options.start.as_deref().unwrap_or("spellout-numbering"));
    let (written, own_locale) = match xml::root_name(&file.text) {
        Some(_) => ldml::written(file, &name, reading)?,
        None => (syntax::written(file, reading)?, None),
    };
    let sets = syntax::parse(&written, reading)?;
    reading.finish()?;
    let public = || sets.iter().enumerate().filter(|(_, set)| !set.name.starts_with("%%"));
    let spellings = [name.clone(), format!("%{name}"), format!("%%{name}")];
    let named = spellings.iter().find_map(|name| sets.iter().position(|set| set.name == *name));
    let only = public().exactly_one().ok().filter(|_| options.start.is_none());
    let Some(set) = named.or(only.map(|(place, _)| place)) else {
        let (name, names) = (name.trim_start_matches('%'), || public().map(|(_, set)| &set.name[1..]));
        let help = match nearest(name, names()) {
            Some(near) => format!("did you mean `{near}`?"),
            None => format!("pick one with --start: {}", names().join(", ")),
        };
        return Err(Diagnostic::error(format!("{} has no rule set `{name}`", file.name)).help(help).into());
    };
    if named.is_none() && sets[set].name != syntax::UNNAMED {
        let only = sets[set].name.trim_start_matches('%');
        reading.report(Diagnostic::note(format!(
            "there is no rule set `{name}`, so the only public one is taken: `{only}`"
        )));
    }
    let (low, high) = options.range.clone().unwrap_or(1..=999_999).into_inner();
    if low > high || high > i64::MAX as u64 {
        return Err(Diagnostic::error(format!("the range {low}..{high} is empty, or goes past 2^63 - 1")).into());
    }
    let speller = Speller::new(sets, plurals(file, options.locale.as_deref(), own_locale.as_deref())?);
    let unrolled = |high| unroll::unroll(&speller, set, low, high, options.limits);
    let mut grammar = unrolled(high).map_err(|error| {
        if error.kind() == ErrorKind::Input {
            where_it_stops(error, low, high, speller.sets[set].name.trim_start_matches('%'), unrolled)
        } else {
            error
        }
    })?;
    if let Some(join) = &options.join {
        grammar.join.clone_from(join);
    }
    if options.drop_meanings {
        grammar.rules.iter_mut().for_each(|rule| rule.meaning = Term::Nothing);
    }
    Ok(Content::Grammar { written_rules: grammar.rules.len(), grammar, rows: None })
}

/// Finds by bisection the first number that fails, and says so before the cause.
fn where_it_stops<T>(mut error: Error, low: u64, high: u64, name: &str, unrolled: impl Fn(u64) -> Result<T>) -> Error {
    let (mut first_unknown, mut failing) = (low, high);
    while first_unknown < failing {
        let middle = first_unknown + (failing - first_unknown) / 2;
        match unrolled(middle) {
            Ok(_) => first_unknown = middle + 1,
            Err(earlier) => (failing, error) = (middle, earlier),
        }
    }
    let mut stop = Diagnostic::error(format!("`{name}` cannot spell {failing}"));
    if failing > low {
        stop = stop.help(format!("it stops at {0}: pass --range {low}..{0}", failing - 1));
    }
    Error::new(error.kind(), std::iter::once(stop).chain(error.diagnostics().iter().cloned()).collect())
}

/// CLDR names its files as in `pt_PT-SpelloutRules.txt`. A file with another name, and no locale of its `own`, needs `--locale`.
fn plurals(file: &SourceFile, locale: Option<&str>, own: Option<&str>) -> Result<Option<Plurals>> {
    let stem = Path::new(&file.name).file_name().and_then(|name| name.to_str()?.split(['-', '.']).next());
    let from_name = stem.filter(|stem| stem.split('_').next().is_some_and(|language| language.len() <= 3));
    let Some(name) = locale.or(own).or(from_name) else { return Ok(None) };
    let rules = name.replace('_', "-").parse::<Locale>().ok().and_then(|locale| {
        let cardinal = PluralRules::try_new_cardinal((&locale).into()).ok()?;
        Some(Plurals {
            locale: name.to_owned(),
            cardinal,
            ordinal: PluralRules::try_new_ordinal((&locale).into()).ok()?,
        })
    });
    match rules {
        None if locale.is_some() => {
            Err(Diagnostic::error(format!("unknown locale `{name}`")).help("write it as in `ru` or `pt-PT`").into())
        }
        rules => Ok(rules),
    }
}
