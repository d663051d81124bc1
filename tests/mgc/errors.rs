//! A snapshot of each error and warning, as the command line shows it.

use crate::support::{Folder, mgc, snapshot};
use itertools::Itertools;

/// Runs each command, parted at spaces, on its own file `in`. None may pass in silence.
fn transcripts(cases: &[(&str, &str)]) -> String {
    let transcript = |&(command, text): &(&str, &str)| {
        let folder = Folder::new()
            .with("in", text)
            .with("lib.gram", "#JSGF V1.0;\ngrammar lib;\n<own> = a;\npublic <x> = a;")
            .with("two.gram", "#JSGF V1.0;\ngrammar two;\npublic <x> = b;")
            .with("lib.abnf", "#ABNF 1.0;\n$x = a;");
        let run = folder.run(&command.split(' ').collect_vec());
        assert!(run.status != 0 || !run.err.is_empty() || run.out.contains("warning"), "{command}: {text}");
        format!("$ mgc {command}\n{}\n", run.transcript())
    };
    cases.iter().map(transcript).join("")
}

fn of_files(texts: &[&str]) -> String {
    transcripts(&texts.iter().map(|&text| ("generate in --count", text)).collect_vec())
}

#[test]
fn cfg() {
    let all_at_once = "%begin S\n%join ' ' x\n| 'a'\nS -> 'open\nS 'a'\nS -> 'a' @\nS -> 'a' @c 'b'\nS -> 'a', 'b'\nS -> ('a')\nS -> 'a' T -> 'b'\nS -> 'a' ;\nTop ->\n | 'a'";
    let meanings = "S -> 'a' => $1\nS -> 'a' => 1 +\nS -> 'a' => f(1";
    let useless = "S -> Digti | Loop | ε | Missing | 'a' [0.5]\nDigit -> 'b'\nLoop -> Loop 'c'";
    snapshot(
        "errors-cfg",
        &of_files(&[
            all_at_once,
            meanings,
            useless,
            "Top -> Top 'a'",
            "%start Sentense\nSentence -> 'a'",
            "S -> 'a' => 1 | 'b'",
            "S -> A => $1 + 1\nA -> 'a'",
            "S -> NP[N=?n]\nNP[N=sg] -> 'he'",
        ]),
    );
}

#[test]
fn movement() {
    snapshot(
        "errors-movement",
        &of_files(&[
            "S(x x) <- A(x)\nS(y) <- A(x)\nS(x) <- A(x, y)\nS(x) <- A('a')\nS(x) <- A(x), A(x)\nA('a') 'b'\nS -> 'a'",
            "S(x, y) <- A(x, y)\nA('a', 'b')",
            "S --> A [0,0;1,0]\nS --> A [0,0\nS --> A\nA \"a\"",
            "S --> A [0,1]\nA --> \"a\"",
            "%start s\na :: =x =>y s\n%adjoin =a >> s\n%adjoin a s\nb :: c= s",
            "t;\na :: =>t t;\nb :: t;",
            "t;\na :: t;\n:: <=t -k;\nb :: t",
            "g = [(['a'], [('cat', 's'), ('adj', 'x')])]",
        ]),
    );
}

#[test]
fn detection_and_decoding() {
    let mut text = of_files(&[
        "",
        "some prose",
        "<?xml version='1.0'?>",
        "S -> a S | b",
        "S -> 'a'\0",
        "# title\nTop –> 'a'",
        "{\\rtf1 S -> 'a'}",
        "PK\u{3}\u{4}",
    ]);
    text += &transcripts(&[
        ("generate missing", ""),
        ("generate corpus:klingon", ""),
        ("generate in --encoding klingon", "S -> 'a'"),
        ("generate in --encoding euc-jp", "S -> '€'"),
        ("generate in --from latex", "S -> 'a'"),
        ("generate in --from cfg", "# nothing"),
        ("generate in --range 1..2", "S -> 'a'"),
        ("generate in", "# coding: latin-1\nS -> 'é'"),
    ]);
    snapshot("errors-input", &(text + &mgc(&["generate", "-"], *b"S -> 'f\xfcnf'").transcript()));
}

#[test]
fn compact_and_tuples() {
    snapshot(
        "errors-compact-tuples",
        &of_files(&[
            "S –> AB\nS -> a, , b, ε # a comment\nstray",
            "[('S', 'a', 'c', 'd'),\n ('NP', 'a'),\n ('S', a),\n ('S', 'a') ('S', 'b')] more",
        ]),
    );
}

#[test]
fn speech_grammars() {
    let jsgf = "#JSGF V1.0;\ngrammar g;\nimport <lib>;\nimport <lib.own>;\nimport <lib.none>;\nimport <gone.*>;\nimport <lib.x>;\nimport <two.x>;\n\
        <a> = <x>;\n<a> = b;\n<b> = a | | c;\n<c> = (a;\n<d> = a];\n<e> = * a;\n<NULL> = a;\n<f g> = a;\nstray;\n<h> = a\n<i> = b;\n<j> = a };\n<k> = <own>;\n<l> = a {tag";
    let srgs = "#ABNF 1.0;\nroot $a;\n$a = $<https://example.org/g.gram#x>;\n$b = $GARBAGE;\n$c = a<3-2>;\n$d = a*;\n$e = $<lib.abnf>;\n$VOID = a;\n$f = $ ;\n$g = $<>;\nstray;\n$h = a";
    let files = [
        jsgf,
        srgs,
        "#JSGF V1.0;\n/* open",
        "<a> ::= 'x' y\n<b> ::= 'open\nc ::= 'd'",
        "<a> ::= [word] # text",
        "<a> ::= b\n\nSome prose.",
        "#ABNF 1.0;\n$a = /2/ a;",
        "#ABNF 1.0;\nroot $a; root $b;\n$b = a {out = {x};};",
        "#JSGF V1.0;\n<a> = /0/ a | /1/ b # a comment\n;",
        "<a> ::= 0 | ... | 9 | λ",
        "<a> ::= 'a' /* open",
    ];
    snapshot(
        "errors-speech",
        &(of_files(&files) + &mgc(&["generate", "-"], "#JSGF V1.0;\nimport <lib.x>;\n<a> = a;").transcript()),
    );
}

#[test]
fn text_that_was_likely_meant_otherwise() {
    snapshot(
        "errors-doubts",
        &of_files(&[
            "<n> ::= <d> <d> .\n<d> ::= 0-9 | epsilon\n<d> = 2 -- two",
            "<n> ::= 0 | 1\n  Note the order",
            "<key> ::= 1 |\n  # | 0",
            "S ::= NP VP",
            "#JSGF V1.0;\nimport <other.lib.x>;\n/* open\n<a> = a;\n/* shut */\n<b> = <x>? #c \\\n | 3\" a | 5\" 一｜二 {2,3} {open;\n<c> = c {shut};",
            "#ABNF 1.0;\nlanguage en\nroot $a;\n$a = a {x=1; | b {x=2;};",
            "Top -> 'a' | 'b' // both\nTop -> 'c' ; one",
            "Top -> 'a' | 'b' // both",
        ]),
    );
}

#[test]
fn spell_out_rules() {
    let mut text = of_files(&[
        "%a:\n5: x;\n2: y;\n1z: y;\n6: [z;\n7: <%b;\n8: $(plural)$;\n%b",
        "%spellout-ordinal:\n0: a;",
        "%spellout-numbering:\n0: a\n1: b",
        "%spellout-numbering:\n5: a;",
        "%spellout-numbering:\n0: a;\n100: =#,##0=;",
        "%spellout-numbering:\n0: =%other=;",
        "%spellout-numbering:\n0: =%spellout-numbering=;",
    ]);
    let plural = "%spellout-numbering:\n0: $(cardinal,other{a})$;";
    text += &transcripts(&[
        ("generate in --locale xx --range 1..2", "%spellout-numbering:\n0: $(cardinal,one{a}other{b})$;"),
        ("generate in --locale 1 --range 1..2", plural),
    ]);
    snapshot("errors-rbnf", &(text + &mgc(&["generate", "-", "--range", "1..2"], plural).transcript()));
}

#[test]
fn lexica() {
    let json = |rest: &str| {
        format!(
            "{{\"format\": \"mgc-lexicon\", \"version\": 1, \"start\": \"c\", \"join\": \"\", \"items\": [\n{rest}\n]}}"
        )
    };
    snapshot(
        "errors-lexica",
        &of_files(&[
            "%begin c\na :: c\nstray\nb ::\nc :: = d\nd :: c => 1 2",
            "%start sentense\na :: sentence",
            "a :: c",
            "∅ :: cFin",
            "a :: D= =D V // directional\nb :: =>V T",
            "showParse([a]).\n[s] :: [=>'V', t].",
            "%start s\na :: =s s",
            "startCategory(c).\nstartCategory(d).\n[a] : [c].\n[b] :: [].\n[c :: [c].\n[d] :: [+''].\n:- open",
            "startCategory(c).\n[a] :: [=d c]\n[b] :: [d]. & junk",
            "[a :: cFin]\nstray\n[b :: ]\n[c :: =, d]",
            "{\"format\": \"other\", \"version\": 1}",
            "{\"format\": \"mgc-lexicon\", \"version\": 3}",
            "{\"format\": \"mgc-lexicon\",, }",
            &json(
                "{\"exponent\": \"a\"},\n{\"exponent\": \"a\", \"features\": []},\n{\"exponent\": \"a\", \"features\": [\"=\"]},\n{\"exponent\": \"a\", \"features\": [\"c\"], \"meaning\": \"1 +\"}",
            ),
        ]),
    );
}

#[test]
fn mistakes_in_lexica() {
    let slips = "%start s\na :: c -x -y\nb :: c -y\nb :: c -y\nw :: =c +x s\nv :: =c +y s\nε :: =c +x +y c -y\nu :: =thing s\nt :: thign\nr :: c -z\nq :: s +x\nε :: =c +k c";
    let cases = [slips, include_str!("../fixtures/zigvier.mg"), "%start s\na :: =s s"].map(|text| ("check in", text));
    snapshot("errors-check", &transcripts(&[&cases[..], &[("check in", "S -> 'a' | Missing")]].concat()));
}

#[test]
fn commands() {
    let copy = include_str!("../fixtures/copy.mg");
    snapshot(
        "errors-commands",
        &transcripts(&[
            ("convert in --to cfg", copy),
            ("compile in --variant no-empty", copy),
            ("compile in --variant no-empty", "S -> 'a' | ''"),
            ("convert in --to prolog", "%start s\na :: <x s\nb :: x"),
            ("compile in --mend", copy),
            ("compile in", "%start s\na :: =s s"),
            ("compile in -o ./in", "S -> 'a'"),
            ("order in", "a, b # a comment"),
            ("compile in --to jsgf", "S -> 'a'"),
            ("compile in -O1 --dump-after optimize", "S -> 'a'"),
            ("compile in --to brackets", "S -> 'a\\nb'"),
            ("convert in --to brackets", "S -> 'a'"),
            ("convert in --to openfst", "S -> 'a' S | 'a'"),
            ("convert in --to openfst", "S -> 'a'"),
            ("generate in --random 1", "S -> 'a' S | 'a'"),
            ("generate in --value 1", "S -> 'a'"),
            ("generate in --value 1)", "S -> 'a' => 1"),
            ("generate in --value 2", "S -> 'a' => 1"),
            ("generate in --value 2", "S -> 'a' S => $1 - 1 | 'b' => 9"),
            ("generate in --random 1 --max-length 1", "S -> 'ab'"),
            ("compile in -o out.json", "S -> 'a'"),
            ("check - -", ""),
            ("parse -", ""),
            ("parse in a", "S -> S => $1 + 1 | 'a' => 0"),
            ("parse in a", "S -> 'a' => (λx.x(x))(λx.x(x))"),
            ("compare in --baseline in", "S -> 'a'"),
            ("compare corpus:iso-dates -O0 --baseline in", "{\"format\": \"mgc-sizes\", \"version\": 1, \"rows\": []}"),
        ]),
    );
}

#[test]
fn limits() {
    snapshot(
        "errors-limits",
        &transcripts(&[
            ("generate in --max-file-size 4", "S -> 'a'"),
            ("generate in --max-rules 1", "S -> 'a' | 'b'"),
            ("generate in --max-nesting 1", "#JSGF V1.0;\n<s> = ((a));"),
            ("generate in", "#ABNF 1.0;\n$s = a<1000000000>;"),
            ("generate in --max-import-depth 0", "#JSGF V1.0;\nimport <lib.x>;\n<s> = <x>;"),
            ("generate in --max-states 2", "%start s\na :: =c s\nb :: c"),
            ("generate in --max-automaton 2", "S -> 'abc'"),
        ]),
    );
}
