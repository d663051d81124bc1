//! Links the words that several non-terminals share, wherever that leaves fewer rules.
//!
//! The search could find this too, but [`Grammar::link_shared_words`] does it in one pass at any size.

use crate::model::grammar::Grammar;

pub(crate) fn share_words(grammar: &mut Grammar) {
    let (words, word_count) = grammar.word_ids();
    let mut sharers = vec![Vec::new(); word_count];
    words.iter().enumerate().for_each(|(rule, &word)| sharers[word].push(rule));
    sharers.retain(|rules| rules.len() > 1);
    sharers.iter_mut().for_each(|rules| rules.sort_by_key(|&rule| grammar.rules[rule].lhs));
    grammar.link_shared_words(sharers.into_iter(), |owners, words| owners.len() * words > owners.len() + words);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::optimize::tests::grammar;

    #[test]
    fn words_are_linked_only_where_that_saves_rules() {
        for (text, rules) in [
            (
                r#"S -> A B
                A -> "x" | "y" | "z"
                B -> "x" | "y" | "z""#,
                6,
            ),
            (
                r#"S -> A B
                A -> "x" | "y"
                B -> "x" | "y""#,
                5,
            ),
        ] {
            let mut grammar = grammar(text);
            share_words(&mut grammar);
            assert_eq!(grammar.rules.len(), rules);
            assert_eq!(grammar.names.get("A_shared").is_some(), text.contains('z'));
        }
    }
}
