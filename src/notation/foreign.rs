//! Names the notations that mgc does not read, so that a refusal can say what to do.

use std::sync::Arc;

use super::input::cursor::Cursor;
use super::input::xml;
use crate::model::error::{Diagnostic, Error, SourceFile};

struct Foreign {
    name: &'static str,
    /// Whether a trimmed line gives it away, in a file with this text.
    shows: fn(&str, &str) -> bool,
    /// What the file must also hold somewhere, if anything.
    needs: &'static [&'static str],
    help: &'static str,
}

const KNOWN: [Foreign; 9] = [
    Foreign {
        name: "JSON in a Markdown fence",
        shows: |line, after| line.starts_with("```") && after.trim_start().starts_with(['{', '[']),
        needs: &[],
        help: "save only what stands between the fences; a JSON lexicon has the fields that `--to json` writes",
    },
    Foreign {
        name: "Markdown",
        shows: |line, _| line.starts_with("```"),
        needs: &[],
        help: "save only what stands between the fences",
    },
    Foreign {
        name: "an ICU resource bundle",
        shows: |line, _| line.starts_with("RBNFRules") && line.contains('{'),
        needs: &[],
        help: "take the same rules from CLDR, as XML or as a file such as de-SpelloutRules.txt",
    },
    Foreign {
        name: "a lexc lexicon",
        shows: |line, _| line.starts_with("LEXICON ") || line.starts_with("Multichar_Symbols"),
        needs: &[],
        help: "list its words as a table, with `hfst-fst2strings` or foma's `print lower-words`",
    },
    Foreign {
        name: "OCaml source",
        shows: |line, _| line.starts_with("let ") && line.contains('='),
        needs: &["(*", ";;", "\nopen ", " in\n", "];", "= [", "=\n"],
        help: "write its rules as `S -> \"a\" S`, or its items as `a :: =s s`, one in each line",
    },
    Foreign {
        name: "an ANTLR grammar",
        shows: |line, after| {
            let declares = line.trim_start_matches("lexer ").trim_start_matches("parser ").starts_with("grammar ");
            declares && line.ends_with(';') && !after.contains("> =") && !after.contains(">=")
        },
        needs: &[":"],
        help: "as `bnf`, write `::=` for `:` and drop the header, actions and lexer commands; pass --join \" \" if it skips spaces",
    },
    Foreign {
        name: "a Lark grammar",
        shows: |line, _| {
            let is_start = line.trim_start_matches(['?', '!']).strip_prefix("start").map(str::trim_start);
            let is_rule = is_start.is_some_and(|rest| rest.starts_with(':') && !rest.starts_with("::"));
            is_rule || line.starts_with("%import ") || line.starts_with("%ignore ")
        },
        needs: &[],
        help: "as `bnf`, write `::=` for `:` and spell out imports and patterns; pass --join \" \" if it ignores spaces",
    },
    Foreign {
        name: "a grammar for rustomata",
        shows: |line, _| line.strip_prefix("initial:").is_some_and(|rest| rest.trim_start().starts_with('[')),
        needs: &["→", "->"],
        help: "as `mcfg`, write `S → [[Var 0 0, T a]] (A)` as `S(x \"a\") <- A(x)`, and name the start with `%start`",
    },
    Foreign {
        name: "a file of Rhasspy's sentences",
        shows: |line, after| {
            let intent = line.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
            let is_name = |name: &str| name.chars().all(|letter| letter.is_alphanumeric() || "_-.:".contains(letter));
            // The leaf of a bracketed tree looks the same, but other brackets there span lines.
            let is_balanced = |line: &str| line.matches('[').count() == line.matches(']').count();
            intent.is_some_and(|name| name.starts_with(char::is_alphabetic) && is_name(name))
                && !after.contains("::")
                && after.lines().all(is_balanced)
        },
        needs: &[],
        help: "as `jsgf`, write each intent as `public <Intent> = one sentence | another;`, and spell out ranges and slots",
    },
];

/// The lines that are looked at. A notation shows itself early.
const HEAD: usize = 200;

/// For a file that could not be read: an error that says what it is, if that is known.
pub(super) fn refusal(file: &Arc<SourceFile>) -> Option<Error> {
    if let Some(root) = xml::root_name(&file.text) {
        let what = match root {
            "grammar" | "ldml" => return None,
            "html" | "HTML" => "a web page".to_owned(),
            other => format!("XML with the root `{other}`"),
        };
        let message = Diagnostic::error(format!("{} is {what}, which mgc does not read", file.name));
        return Some(
            message.help("of XML it reads SRGS grammars and CLDR's spell-out rules; save the raw file").into(),
        );
    }
    let declares_own =
        ["#JSGF", "#ABNF", "%start", "%join", "{"].iter().any(|own| file.text.trim_start().starts_with(own));
    KNOWN.iter().filter(|_| !declares_own).find_map(|Foreign { name, shows, needs, help }| {
        let mut lines = Cursor::new(file).lines().take(HEAD).map(|line| line.span_of(line.rest.trim()));
        let place = lines.find(|span| shows(&file.text[span.range.clone()], &file.text[span.range.end..]))?;
        let message = Diagnostic::error(format!("{} looks like {name}, which mgc does not read", file.name));
        (needs.is_empty() || needs.iter().any(|part| file.text.contains(part)))
            .then(|| message.at(place).help(*help).into())
    })
}
