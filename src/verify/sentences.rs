//! Checks two languages by parsing sentences of each with the other. It proves nothing, but shares no rewrite with any producer or proof.

use rand::SeedableRng;
use rand_pcg::Pcg64;

use crate::language::parser::Parser;
use crate::language::sentences::Sentences;
use crate::model::error::{Diagnostic, Error, ErrorKind, Result};

/// The most sentences that one side may need for its rules.
const MOST_SENTENCES: usize = 20_000;
/// The random derivations of each side, and the nodes of each that are drawn.
const DRAWN: usize = 12;
const FREE_NODES: usize = 16;

/// A sentence on which two languages differ, or else the number on which they agree.
pub(crate) enum Agreement {
    On(usize),
    Not(String),
}

/// Compares sentences that use every rule of both. Fails if one cannot be made or parsed.
pub(crate) fn with_every_rule(parsers: &[Parser<'_>; 2]) -> Result<Agreement> {
    let mut all = Vec::new();
    for parser in parsers {
        let sentences: Option<Vec<String>> =
            Sentences::of(parser.mcfg()).with_every_rule().take(MOST_SENTENCES).collect();
        let too_large = || Error::limit(Diagnostic::error("its rules need too many sentences, or too long ones"));
        all.extend(sentences.filter(|sentences| sentences.len() < MOST_SENTENCES).ok_or_else(too_large)?);
    }
    all.sort_unstable();
    all.dedup();
    compare(parsers, all, Err)
}

/// Compares the sentences of random derivations, as far as the parsers' limits allow.
pub(crate) fn at_random(parsers: &[Parser<'_>; 2]) -> Result<Agreement> {
    let (mut random, mut all) = (Pcg64::seed_from_u64(0), Vec::new());
    for parser in parsers {
        let sentences = Sentences::of(parser.mcfg());
        all.extend((0..DRAWN).filter_map(|_| sentences.random(&mut random, FREE_NODES)));
    }
    compare(parsers, all, |error| if error.kind() == ErrorKind::Limit { Ok(()) } else { Err(error) })
}

fn compare(parsers: &[Parser<'_>; 2], sentences: Vec<String>, failed: fn(Error) -> Result<()>) -> Result<Agreement> {
    let mut agreed = 0;
    for sentence in sentences {
        let (first, second) = match parsers.each_ref().map(|parser| parser.parse(&sentence)) {
            [Ok(first), Ok(second)] => (first, second),
            [Err(error), _] | [_, Err(error)] => {
                failed(error)?;
                continue;
            }
        };
        // Meanings that cannot be worked out are reported where they are compared.
        let meanings = first.meanings().ok().zip(second.meanings().ok());
        if !first.is_accepted() || !second.is_accepted() || meanings.is_some_and(|(first, second)| first != second) {
            return Ok(Agreement::Not(sentence));
        }
        agreed += 1;
    }
    Ok(Agreement::On(agreed))
}
