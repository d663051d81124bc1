//! mgc reads back all that it writes: random grammars and lexica with awkward text, through every notation.

use std::collections::BTreeSet;

use crate::support::{Random, for_seeds, read, strings};
use itertools::Itertools;
use mgc::{Document, Format, ReadOptions, WriteOptions};
use serde_json::json;

/// Signs of each notation, and letters that reading drops, parts or normalizes.
#[rustfmt::skip]
const PIECES: &[&str] = &[
    "a", "b", "S", " ", "\"", "'", "\\", "“", "”", "‘", "’", "\t", "\n", "\r", "#", "%", "//", "/*", "*/", "(*", ";", ",",
    ".", ":", "::", "::=", "=", "=>", "->", "<-", "→", "|", "+", "-", "--", "*", "?", "/?", "$1", "@", "_", "^", "(", ")",
    "[", "]", "[0,0]", "[F=a]", "{", "}", "<", ">", "<=", "<eps>", "<0x20>", "@0@", "@_SPACE_@", "@P.F.V@",
    "@_IDENTITY_SYMBOL_@", "ε", "€", "λ", "0", "1", "e1", "1 / 3 S --> \"a\"", "Infinity", "cFin", "%join", "%start",
    "startCategory", ":-", ").", "('cat', 'a')",
    "é", "e\u{301}", "\u{301}", "\u{338}", "\u{212b}", "\u{a0}", "\u{200b}", "\u{200f}", "\u{202e}",
    "\u{feff}", "\u{2028}", "\u{85}", "\u{1}", "\u{0}", "שלוש", "三", "😀",
];

const MEANINGS: [&str; 5] = ["1", "-20", "noon", "f(1, x1)", "λx.g(x)"];

fn pick<'a>(random: &mut Random, from: &[&'a str]) -> &'a str {
    from[random.random_range(0..from.len())]
}

fn awkward(random: &mut Random) -> String {
    (0..random.random_range(1..=3)).map(|_| pick(random, PIECES)).collect()
}

fn join(random: &mut Random) -> String {
    if random.random_bool(0.2) { awkward(random) } else { pick(random, &[" ", ""]).to_owned() }
}

/// Quoted without mgc's help.
fn escaped(text: &str) -> String {
    format!("\"{}\"", text.chars().map(|letter| format!("\\u{{{:x}}}", u32::from(letter))).join(""))
}

/// A finite grammar, which is context-free or has two components.
fn grammar(random: &mut Random) -> String {
    let (join, has_meanings) = (escaped(&join(random)), random.random_bool(0.3));
    let rules: &[&str] = if random.random_bool(0.3) {
        &["S(x _ y) <- A(x, y)", "S(_)", "A(_, _)", "A(_, \"\")"]
    } else {
        &["S -> _ A _", "S -> _", "A -> _ _", "A -> _", "A -> \"\""]
    };
    let mut text = format!("%start S\n%join {join}\n");
    for rule in rules {
        for letter in rule.chars() {
            if letter == '_' { text += &escaped(&awkward(random)) } else { text.push(letter) }
        }
        if has_meanings {
            text += &format!(" => {}", pick(random, &MEANINGS));
        }
        text.push('\n');
    }
    text
}

/// A finite lexicon with a mover, whose names are awkward too.
fn lexicon(random: &mut Random) -> String {
    // A sign at either end of a name would make it another feature.
    let is_sign = |letter| "=+-*<>".contains(letter);
    let [top, middle, low, mover] = ["s", "t", "u", "v"].map(|plain| {
        let name = awkward(random);
        if random.random_bool(0.5) && !name.starts_with(is_sign) && !name.ends_with(is_sign) {
            name
        } else {
            plain.to_owned()
        }
    });
    let features = [
        vec![format!("={middle}"), format!("+{mover}"), top.clone()],
        vec![format!("={low}"), middle.clone()],
        vec![low.clone(), format!("-{mover}")],
        vec![top.clone()],
    ];
    let mut items = Vec::new();
    for features in features.into_iter().skip(if [&top, &middle, &low].iter().all_unique() { 0 } else { 3 }) {
        let exponent = if random.random_bool(0.8) { awkward(random) } else { String::new() };
        items.push(json!({"exponent": exponent, "features": features}));
    }
    random.shuffle(&mut items);
    let text = json!({"format": "mgc-lexicon", "version": 1, "start": top, "join": join(random), "items": items});
    let escape = |letter: char| letter.encode_utf16(&mut [0; 2]).iter().map(|unit| format!("\\u{unit:04x}")).join("");
    text.to_string().chars().map(|letter| if letter.is_ascii() { letter.to_string() } else { escape(letter) }).collect()
}

fn meanings(document: &Document) -> Vec<BTreeSet<String>> {
    let parser = document.parser().unwrap();
    let of = |string: &String| parser.parse(string).unwrap().meanings().unwrap().into_iter().collect();
    strings(document).iter().map(of).collect()
}

/// The joining text, unless `--join` cannot give it, since flags are normalized.
fn join_flag(document: &Document) -> Option<String> {
    let as_cfg = document.write(Format::Cfg).unwrap();
    let directive = as_cfg.lines().find(|line| line.starts_with("%join")).unwrap();
    let joined = strings(&read(&format!("{directive}\nS -> 'x' 'x'"))).remove(0);
    Some(joined[1..joined.len() - 1].to_owned()).filter(|join| unicode_normalization::is_nfc(join))
}

/// Writes a document and reads it back with the flags that the notes name. Returns whether the notation holds it.
fn survives(original: &Document, format: Format, random: &mut Random) -> bool {
    let written = match original.export(&format.into()) {
        Ok(written) => written,
        Err(error) => {
            let is_refusal =
                ["cannot be written", "no way to write"].iter().any(|part| error.to_string().contains(part));
            assert!(is_refusal, "{format}: {error}");
            return false;
        }
    };
    let context = format!("as {format}:\n{}", written.text);
    random.show_on_failure(context.clone());
    let mut tokens = WriteOptions::from(Format::Json);
    tokens.tokens = true;
    let (mut options, mut wanted) = (ReadOptions::default(), original.clone());
    match format {
        Format::Mgtdb | Format::Directional => wanted = read(&original.export(&tokens).unwrap().text),
        Format::Openfst => {
            let Some(join) = join_flag(original) else { return false };
            options.join = Some(join);
        }
        _ => {}
    }
    if format == Format::Directional {
        let note = written.notes[0].to_string();
        options.start = Some(note.split('`').nth(1).unwrap().to_owned());
        // Without a selector on the right, the file is `plain` too.
        options.format = Some(format).filter(|_| !written.text.contains("= "));
    }
    let again = Document::from_text(&written.text, &options).unwrap_or_else(|error| panic!("{error}\n{context}"));
    assert_eq!(strings(&again), strings(&wanted), "{context}");
    if original.has_meanings() && matches!(format, Format::Cfg | Format::Mcfg | Format::Plain | Format::Json) {
        assert_eq!(meanings(&again), meanings(original), "{context}");
    }
    true
}

/// Tables have a test of their own, and LaTeX is not read.
fn notations() -> impl Iterator<Item = Format> {
    let is_left_out = |format: &Format| matches!(format, Format::Table | Format::Latex);
    Format::ALL.iter().copied().filter(move |format| format.check_writable().is_ok() && !is_left_out(format))
}

#[test]
fn random_grammars_read_back() {
    let held = for_seeds(300, |random, _| {
        let text = grammar(random);
        random.show_on_failure(text.clone());
        let original = read(&text);
        notations().filter(|format| !format.needs_lexicon() && survives(&original, *format, random)).count()
    });
    assert!(held > 800, "{held}");
}

#[test]
fn random_grammars_for_nltk_read_back_or_have_a_note() {
    let held = for_seeds(300, |random, _| {
        let original = read(&grammar(random));
        let (mut for_nltk, mut options) = (WriteOptions::from(Format::Cfg), ReadOptions::default());
        for_nltk.nltk = true;
        options.join = join_flag(&original);
        let has_note = |notes: &[mgc::Diagnostic]| notes.iter().any(|note| note.to_string().contains("no escapes"));
        let Ok(written) = original.export(&for_nltk) else { return 0 };
        if has_note(&written.notes) || options.join.is_none() {
            return 0;
        }
        random.show_on_failure(written.text.clone());
        assert_eq!(strings(&Document::from_text(&written.text, &options).unwrap()), strings(&original));
        1
    });
    assert!(held > 30, "{held}");
}

#[test]
fn random_lexica_read_back() {
    let held = for_seeds(300, |random, _| {
        let text = lexicon(random);
        random.show_on_failure(text.clone());
        let original = read(&text);
        notations().filter(|format| survives(&original, *format, random)).count()
    });
    assert!(held > 2000, "{held}");
}
