//! A file gives the same result however it was saved, or a message that says why not.

use crate::support::{LEVELS, compile, mgc, read, reread, strings};
use itertools::Itertools;
use mgc::{Document, Level, ReadOptions};
use unicode_normalization::UnicodeNormalization;

/// One language in each notation. `␣` is a space between symbols.
const SAMPLES: [(&str, &str); 24] = [
    (
        "grxml",
        "<grammar xmlns='http://www.w3.org/2001/06/grammar' version='1.0' xml:lang='hsb' root='s'>\n<rule id='s'><one-of><item>␣třinaće␣</item><item>šěsć</item></one-of></rule></grammar>\n",
    ),
    (
        "rbnf",
        "<ldml><rbnf><rulesetGrouping type='SpelloutRules'><ruleset type='spellout-numbering'>\n<rbnfrule value='1'>šěsć;</rbnfrule><rbnfrule value='2'>třinaće;</rbnfrule></ruleset></rulesetGrouping></rbnf></ldml>\n",
    ),
    ("fcfg", "S␣->␣N[F=a]\nN[F=a]␣->␣'třinaće'␣|␣'šěsć'\nN[F=b]␣->␣'tři'\n"),
    ("abnf", "s␣=␣%s\"šěsć\"␣/␣d␣%s\"naće\"\nd␣=␣%s\"tři\"\n"),
    ("bnf", "s␣=␣d,␣\"naće\"␣|␣\"šěsć\";\nd␣=␣\"tři\";\n"),
    ("openfst", "0␣1␣třinaće␣+13\n0␣1␣šěsć␣+6\n1\n"),
    ("mcfg", "%join␣''\nS(x␣y)␣<-␣A(x,␣y)\nA('tři',␣'naće')\nA('šěsć',␣'')\n"),
    ("ccpc", "S␣-->␣A␣[0,0]\nA␣-->␣\"třinaće\"\nA␣-->␣\"šěsć\"\n"),
    ("ermolaeva", "/␣numbers\nt;\ntři␣::␣d;\nnaće␣::␣=>d␣t;\nšěsć␣::␣t;\n"),
    ("directional", "::d=␣cFin\ntřinaće␣::␣d\nšěsć::d\n"),
    ("mgtdb", "start␣=␣'c'\ng␣=␣[(['třinaće'],␣[('cat',␣'c')]),\n␣(['šěsć'],␣[('cat',␣'c')])]\n"),
    ("prolog", "startCategory(c).\n[šěsć]␣::␣([c],␣6).\n[třinaće]␣::␣([c],␣13).\n"),
    ("cfg", "%join ''\nS␣->␣D␣'naće'␣|␣'šěsć'\nD␣->␣'tři'\n"),
    ("compact", "A title\nS␣->␣Dnaće,␣šěsć\nD␣->␣tři\n"),
    ("tuples", "[('S',␣'Dnaće',␣'c2'),\n␣('S',␣'šěsć',␣'c2'),\n␣('D',␣'tři',␣'c1')]\n"),
    ("jsgf", "#JSGF V1.0;\ngrammar␣n;\npublic␣<s>␣=␣třinaće␣|␣šěsć;\n"),
    ("srgs", "#ABNF 1.0;\nroot␣$s;\n$s␣=␣třinaće␣|␣šěsć;\n"),
    ("bnf", "<s>␣::=␣<d>␣\"naće\"␣|␣\"šěsć\"\n<d>␣::=␣\"tři\"\n"),
    ("rbnf", "%spellout-numbering:\n␣1: šěsć;\n␣2: třinaće;\n"),
    ("plain", "%start␣c2\n%join␣\"\"\ntři␣::␣=c1␣c2\nnaće␣::␣c1\nšěsć␣::␣c2\n"),
    (
        "json",
        "{\"format\":␣\"mgc-lexicon\",␣\"version\":␣1,␣\"start\":␣\"c\",␣\"join\":␣\"\",\n\"items\":␣[{\"exponent\":␣\"šěsć\",␣\"features\":␣[\"c\"]},\n{\"exponent\":␣\"třinaće\",␣\"features\":␣[\"c\"]}]}\n",
    ),
    ("prolog", "startCategory(c(_)).\n[šěsć]␣::␣[c].\n['třinaće']␣::␣[c].␣% 13\n"),
    ("table", "13,␣třinaće\n6,␣šěsć\n"),
    ("brackets", "[tři␣::␣=c1,␣cFin],␣λx.x\n[naće␣::␣c1],␣10\n[šěsć␣::␣cFin],␣6\n"),
];

#[test]
fn a_file_gives_the_same_lexicon_however_it_was_saved() {
    for (notation, sample) in SAMPLES {
        let open = |bytes: &[u8], encoding: Option<&str>| {
            let mut options = ReadOptions::default();
            options.range = (notation == "rbnf").then_some(1..=2);
            options.encoding = encoding.map(str::to_owned);
            Document::from_bytes("sample", bytes, &options).unwrap_or_else(|error| panic!("{notation}: {error}"))
        };
        let lexicon = |document: &Document| compile(document, Level::O1).lexicon().to_string();
        let text = sample.replace('␣', " ").replace('λ', "\\");
        let clean = open(text.as_bytes(), None);
        assert_eq!(strings(&clean), ["šěsć", "třinaće"], "{notation}");
        let utf16 = |mark: &str, bytes: fn(u16) -> [u8; 2]| {
            format!("{mark}{text}").encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
        };
        for (way, bytes) in [
            ("a byte-order mark", format!("\u{feff}{text}").into_bytes()),
            ("UTF-16LE", utf16("\u{feff}", u16::to_le_bytes)),
            ("UTF-16BE", utf16("\u{feff}", u16::to_be_bytes)),
            ("UTF-16 without a mark", utf16("", u16::to_le_bytes)),
            ("CRLF", text.replace('\n', "\r\n").into_bytes()),
            ("CR", text.replace('\n', "\r").into_bytes()),
            ("no final newline", text.trim_end().into()),
            ("non-breaking spaces", sample.replace('␣', "\u{a0}").into_bytes()),
            ("decomposed accents", text.nfd().collect::<String>().into_bytes()),
        ] {
            assert_eq!(lexicon(&open(&bytes, None)), lexicon(&clean), "{notation} with {way}");
        }
        let legacy = encoding_rs::WINDOWS_1250.encode(&text).0;
        assert_eq!(lexicon(&open(&legacy, Some("windows-1250"))), lexicon(&clean), "{notation}");
        let guessed = Document::from_bytes("sample", &legacy, &ReadOptions::default());
        let said = guessed.map_or_else(|error| error.to_string(), |document| document.warnings()[0].to_string());
        assert!(said.contains("is not UTF-8, and was read as"), "{notation}: {said}");
    }
}

#[test]
fn a_declared_encoding_is_followed() {
    for text in [
        "#JSGF V1.0 windows-1250 hsb;\ngrammar n;\npublic <s> = šěsć;",
        "#ABNF 1.0 windows-1250;\npublic $s = šěsć;",
        "# -*- coding: cp1250 -*-\nS -> 'šěsć'",
        "#JSGF V1.0 Cp1250;\npublic <s> = šěsć;",
    ] {
        let document =
            Document::from_bytes("sample", &encoding_rs::WINDOWS_1250.encode(text).0, &ReadOptions::default()).unwrap();
        assert_eq!((strings(&document), document.warnings().len()), (vec!["šěsć".to_owned()], 0), "{text}");
    }
}

#[track_caller]
fn declaring(label: &str, words: &str, saved_as: &'static encoding_rs::Encoding) -> (Vec<String>, String) {
    let text = format!("#JSGF V1.0 {label};\npublic <s> = {words};");
    let document = Document::from_bytes("sample", &saved_as.encode(&text).0, &ReadOptions::default()).unwrap();
    (strings(&document), document.warnings().iter().map(ToString::to_string).collect())
}

#[test]
fn javas_names_of_encodings_are_followed() {
    use encoding_rs::{EUC_KR, ISO_2022_JP, ISO_8859_2, WINDOWS_1252};
    for (label, word, encoding) in [
        ("JIS", "はい", ISO_2022_JP),
        ("8859_2", "tři", ISO_8859_2),
        ("MS949", "예", EUC_KR),
        ("ISO8859_1", "rätt", WINDOWS_1252),
    ] {
        assert_eq!(declaring(label, word, encoding), (vec![word.to_owned()], String::new()));
    }
}

#[test]
fn sorbian_under_a_wrong_declaration_never_changes_letters_in_silence() {
    for label in ["ISO8859-1", "ISO8859-2", "ISO-8859-15", "US-ASCII", "UTF-8", "windows-1252", "klingon"] {
        for word in ["tři", "pjeć", "šěsć", "dźesać", "połsta", "štwórć"] {
            let (strings, said) = declaring(label, word, encoding_rs::WINDOWS_1250);
            assert!(
                strings == [word] || said.contains(&format!("gives `{}`", strings[0])),
                "{label}: {strings:?} {said}"
            );
        }
    }
    assert_eq!(declaring("ISO8859-2", "šěsć | dźesać", encoding_rs::WINDOWS_1250).0, ["šěsć", "dźesać"]);
    let numerals = "jedyn | dwaj | tři | štyri | pjeć | šěsć | sydom | wosom | dźewjeć | dźesać";
    for (label, saved_as) in [("windows-1250", encoding_rs::ISO_8859_2), ("ISO8859-9", encoding_rs::WINDOWS_1250)] {
        assert!(declaring(label, numerals, saved_as).1.contains(&format!("{} gives", saved_as.name())), "{label}");
    }
    let run = mgc(&["generate", "-", "--encoding", "latin2"], encoding_rs::WINDOWS_1250.encode("S -> 'šěsć'").0);
    assert!(run.err.contains("no letters in ISO-8859-2"), "{run:?}");
}

#[test]
fn one_line_in_another_encoding_leaves_the_others_as_they_are() {
    let run = mgc(&["generate", "-"], ["S -> 'fünf' | 'šěsć'\n".as_bytes(), b"# gepr\xfcft"].concat());
    assert!(run.err.contains("not UTF-8 in every line") && run.err.contains("`geprüft`"), "{run:?}");
    assert_eq!(run.ok(), "fünf\nšěsć\n");
}

#[test]
fn flags_take_decomposed_accents() {
    let flags = ["generate", "-", "--start", "Fu\u{308}nf", "--join", "e\u{301}", "--value", "fu\u{308}nf"];
    assert_eq!(mgc(&flags, "S -> 'x'\nFünf -> 'a' 'b' => fünf").ok(), "aéb\n");
    assert_eq!(mgc(&flags, "a :: =c Fünf => λx.fünf\nb :: c").ok(), "aéb\n");
}

/// Unicode sorts the accents on a letter by where they stand, across the borders of terminals.
#[test]
fn stacked_accents_parse_whichever_terminals_they_come_from() {
    let pieces = ["e", "ê", "\u{301}", "\u{302}", "\u{323}", "\u{31b}", "\u{323}e"];
    let texts = || std::iter::repeat_n(pieces, 3).multi_cartesian_product();
    let decomposed = |terminals: &[&str]| terminals.concat().nfd().collect::<String>();
    for terminals in texts() {
        let document = read(&format!("%join ''\nS -> '{}'", terminals.join("' '")));
        let parser = document.parser().unwrap();
        for text in texts() {
            let accepted = parser.parse(&text.concat()).unwrap().is_accepted();
            assert_eq!(accepted, decomposed(&text) == decomposed(&terminals), "{terminals:?} on {text:?}");
        }
    }
}

#[test]
fn stacked_accents_keep_their_meanings_at_every_level() {
    let grammar = read("%join ''\nS -> 'ê' '\u{323}' => 1 | 'آ' '\u{64c}' => 2 | 'ê' T => $1\nT -> '\u{323}' => 3");
    for level in LEVELS {
        let lexicon = reread(&compile(&grammar, level));
        let meanings = |text| lexicon.parser().unwrap().parse(text).unwrap().meanings().unwrap().join(" ");
        assert_eq!([meanings("ệ"), meanings("آ\u{64c}")], ["1 3", "2"], "{level}");
    }
}

#[test]
fn a_bare_accent_behind_an_escape_leaves_the_escape_whole() {
    let cases = [("\\n", "\n"), ("\\t", "\t"), ("\\r", "\r"), ("\\u001b", "\u{1b}"), ("\\\\\\n", "\\\n")];
    let json = r#"{"format": "mgc-lexicon", "version": 1, "start": "c", "join": "", "items": [{"exponent": "é@", "features": ["c"]}]}"#;
    let files =
        ["S -> \"é@\"", "%start c\n\"é@\" :: c", "startCategory(c).\n['é@'] :: [c].", "[('S', 'é@', 'c')]", json];
    for (file, (escape, letter)) in files.into_iter().cartesian_product(cases).chain([(json, ("\\f", "\u{c}"))]) {
        let run = mgc(&["generate", "-"], file.replace('@', &format!("{escape}\u{307}")));
        assert!(run.err.contains("an accent is kept apart from this escape"), "{run:#?}");
        assert_eq!(run.ok(), format!("é{letter}\u{307}\n"));
    }
}

#[test]
fn a_decomposed_letter_behind_a_backslash_is_a_letter() {
    let decomposed = |text: &str| mgc(&["generate", "-"], text.nfd().collect::<String>());
    let run = decomposed("S -> 'čas\\řada'");
    assert!(run.err.contains("a backslash before an accented letter") && run.err.contains(":1:10"), "{run:#?}");
    assert_eq!(run.ok(), "čas\\řada\n");
    let run = decomposed("S -> '\\\\řada'");
    assert_eq!((run.err.as_str(), run.out.as_str()), ("", "\\řada\n"));
    assert_eq!(mgc(&["parse", "-", "\\r\u{30c}ada"], "S -> '\\\\řada'").ok(), "yes\n");
}

#[test]
fn a_terminal_that_runs_on_past_a_quote_of_the_other_kind_gets_a_warning() {
    let files = ["Top -> @", "<s> ::= @", "#JSGF V1.0;\npublic <s> = @;", "#ABNF 1.0;\nroot $s;\n$s = @;"];
    let warns = |file: &str, body| {
        let run = mgc(&["generate", "-"], file.replace('@', body));
        assert_eq!((run.status, run.out.lines().count()), (0, 1), "{run:#?}");
        run.err.contains("all this is read as one terminal")
    };
    for file in files {
        for body in ["\"a” | “b\"", "“a\"|\"b”", "\"a” “b\""] {
            assert!(warns(file, body), "{body} in {file}");
        }
        for body in ["\"the “big” “bad” wolf\"", "\"12” pizza\"", "\"a | b\"", "\"a' | 'b\""] {
            assert!(!warns(file, body), "{body} in {file}");
        }
    }
    assert!(warns(files[0], "'o’clock’ | ‘noon'"));
    for body in ["'rock ’n’ roll'", "'the dogs’ owner’s'", r#""a\" | \"b""#] {
        assert!(!warns(files[0], body), "{body}");
    }
}
