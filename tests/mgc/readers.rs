//! Each line of a file is used, or a message names it.

use crate::support::{Folder, count, mgc, read};
use itertools::Itertools;

/// Runs `generate`. `output` has `|` for line ends, or is `None` for a refusal. The messages hold `said`, and are none if that is empty.
#[track_caller]
fn check(text: &str, flags: &[&str], output: Option<&str>, said: &str) {
    let run = mgc(&[&["generate", "-"], flags].concat(), text);
    let found = (run.status == 0).then(|| run.out.lines().join("|"));
    assert_eq!(found.as_deref(), output, "{text}\n{run:#?}");
    assert!(run.err.contains(said) && run.err.is_empty() == said.is_empty() && run.status % 2 == 0, "{text}\n{run:#?}");
}

#[test]
fn tabs_alone_part_the_fields_of_a_line_that_has_them() {
    check("0\t1\tten\t+10\n1\t2\t \t@0@\n2\t3\ttwo\t+2\n3\n", &["--join", ""], Some("ten two"), "");
    check("0\t1\ttwenty\t+20\n1\t2\t\t+0\n2\t3\tone\t+1\n3\n", &["--meanings"], Some("twenty one\t21"), "");
    check("0\t1\thalf past\t+30\n1\n", &[], Some("half past"), "");
    check("0\t1\tone +1\n1\n", &[], Some("one +1"), "this is one symbol");
    check("0 1\tone\t+1\n0\t\t1\t\ttwo\t\t+2\n1\t\n", &["--meanings"], Some("one\t1|two\t2"), "");
    check("0\t1\tone\t\t+1\n1\n", &["--meanings"], Some("one\t1"), "");
    check("0\t1\tone \t+1\n1\n", &[], Some("one "), "this is one symbol");
    check("0 1 mille\u{a0}un\n1\n", &[], Some("mille\u{a0}un"), "");
}

#[test]
fn special_symbols_are_no_words() {
    let spaced =
        "0\t1\tten\tten\t0.000000\n1\t2\t@_SPACE_@\t@_SPACE_@\t0.000000\n2\t3\tpast\tpast\t0.000000\n3\t0.000000\n";
    check(spaced, &["--join", "", "--strict"], Some("ten past"), "weights are dropped");
    check(spaced, &[], Some("ten   past"), "--join \"\"");
    check("0\t1\ta@_TAB_@b\n1\t2\t@_EPSILON_SYMBOL_@\n2\n", &["--count"], Some("1"), "");
    for name in ["@_IDENTITY_SYMBOL_@", "@_UNKNOWN_SYMBOL_@"] {
        check(&format!("0\t1\tone\tone\n1\t2\t{name}\t{name}\n2\n"), &[], None, &format!("`{name}` stands for any"));
    }
}

#[test]
fn flag_diacritics_are_obeyed() {
    let arcs =
        ["0 1 @U.G.F@", "0 2 @U.G.M@", "1 3 una", "2 3 un", "3 4 @U.G.F@", "3 5 @U.G.M@", "4 6 hora", "5 6 minuto"];
    check(&format!("{}\n6", arcs.join("\n").replace(' ', "\t")), &[], Some("una hora|un minuto"), "");
    let tests = ["R.F", "R.F.A", "R.F.B", "D.F", "D.F.A", "D.F.B", "U.F.A", "U.F.B"];
    for (first, passed) in [
        ("P.F.A", "D.F.B|R.F|R.F.A|U.F.A"),
        ("U.F.A", "D.F.B|R.F|R.F.A|U.F.A"),
        ("N.F.A", "D.F.A|D.F.B|R.F|U.F.B"),
        ("C.F", "D.F|D.F.A|D.F.B|U.F.A|U.F.B"),
    ] {
        let paths =
            tests.iter().zip(4..).map(|(test, state)| format!("2 {state} @{test}@\n{state} 3 {test}\n")).join("");
        let text = format!("0 1 @N.F.B@\n1 2 @{first}@\n{paths}3\n");
        assert_eq!(mgc(&["generate", "-"], text).ok().lines().sorted().join("|"), passed, "{first}");
    }
    check("0 1 @R.F@\n1\n", &[], None, "the flag diacritics allow");
    check("0 1 @E.F.G@\n1\n", &[], None, "this flag diacritic");
}

#[test]
fn features_that_are_tested_no_more_do_not_multiply() {
    let step = |at: usize, value| {
        let (from, to) = (2 * at, 2 * at + 2);
        format!("{from} {0} @P.F{at}.{value}@\n{0} {to} @R.F{at}.{value}@\n", from + 1)
    };
    let steps = (0..60).map(|at| step(at, "A") + &step(at, "B")).join("");
    check(&format!("{steps}120 121 end\n121\n"), &[], Some("end"), "");
}

#[test]
fn the_automata_of_one_file_make_one_language() {
    check("0\t1\tone\tone\n1\n--\n0\t1\ttwo\ttwo\n1\n", &["--strict"], Some("one|two"), "`--` parts several");
    check("0 0 a\n0\n--\n--\n0 1 b\n1\n", &["--max-length", "3"], Some("|a|b|a a"), "`--` parts several");
}

#[test]
fn weights_are_read_as_fstcompile_reads_them() {
    let with = |weight: &str| format!("0 1 one <eps> {weight}\n0 1 two <eps>\n1\n");
    for weight in ["inf", "INF", "+inf", "infinity", "Infinity", "1e39"] {
        check(&with(weight), &[], Some("two"), "weights are dropped");
    }
    for weight in ["-inf", "nan", "0x10", "0x1p3", "+1", ".5", "5."] {
        check(&with(weight), &[], Some("one|two"), "weights are dropped");
    }
    for weight in ["1e", "1f", "BadNumber"] {
        check(&with(weight), &[], None, "expected a weight");
    }
    check("0 1 one\n0 2 two\n1\n2\n1 inf\n", &[], Some("two"), "on no path");
    check(
        "0\t1\tone\tone\t0,500000\n0\t1\ttwo\ttwo\t0,000000\n1\t0,000000\n",
        &["--strict"],
        Some("one|two"),
        "weights",
    );
    check("0 1 one -1\n0 1 two -2\n1\n", &["--meanings"], Some("one\t-1|two\t-2"), "fstprint --acceptor");
    check("0 1 one +1\n0 1 two -2\n1\n", &["--meanings"], Some("one\t1|two\t-2"), "");
}

#[test]
fn numbers_in_place_of_symbols_are_warned_of() {
    check("0\t1\t111\t111\n1\t2\t110\t110\n2\t3\t101\t101\n3\n", &[], Some("111 110 101"), "all inputs are numbers");
    check("0 1 111\n1\n", &[], Some("111"), "all inputs are numbers");
    check("0 1 1 +1\n0 1 40 +40\n1\n", &[], Some("1|40"), "");
}

#[test]
fn a_word_that_names_a_file_is_noted() {
    let folder = Folder::new().with("num.txt", "0 1 twenty\n1 2 one\n2\n").with("one.txt", "0 1 uno\n1\n");
    let run = folder.run(&["generate", "num.txt"]);
    assert!(run.err.contains("`one` stands for the file"), "{run:#?}");
    assert_eq!(run.ok(), "twenty uno\n");
}

#[test]
fn a_lowered_head_that_moves_again_is_refused() {
    let items = "c;\nAnn :: d -k;\nsing :: =d v;\ns :: <=v +k t;\n";
    check(&format!("{items}:: =>t c;\n"), &[], None, "`<=` joins here may move again");
    check(&format!("{}:: =>t c;\n", items.replace("<=", "=>")), &[], Some("sings Ann"), "");
    check(&format!("{items}:: =t c;\n"), &[], Some("Ann sings"), "");
}

#[test]
fn weights_before_rules_show_ccpc() {
    let words = "1 / 3 S --> \"one\"\n1 / 3 S --> \"two\"\n1 / 3 S --> \"three\"\n";
    check(words, &["--strict"], Some("one|two|three"), "weights are dropped");
    let decimal = "1.0 S --> A B\n0.5 A --> \"one\"\n5e-1 A --> \"two\"\n1 B --> \"sharp\"\n";
    check(decimal, &["--strict"], Some("one sharp|two sharp"), "weights are dropped");
    check("S --> A A\nA --> B [0,0]\nB --> \"b\"\n", &[], None, "or in its components");
}

#[test]
fn a_string_that_the_notations_own_parser_lacks_is_warned_of() {
    let module = "g = [(['likes'], [('sel','d'),('sel','p'),('cat','v')]), (['of'], [('sel','d'),('cat','p')]),
        (['ann'], [('cat','d')]), (['who'], [('cat','d'),('neg','w')]), ([], [('sel','v'),('pos','w'),('cat','c')])]";
    for text in [module, "likes::d= =p v\nof::d= p\nann::d\nwho::d -w\nε::v= +w c\n"] {
        check(text, &["--start", "c", "--count"], Some("2"), "lose \"who of likes ann\"");
    }
}

#[test]
fn directional_meanings_are_dropped_with_a_note() {
    let text = "runs::=d v::lambda a x pa_run(x)\nann::d::a_ann\n";
    check(text, &["--start", "v"], Some("ann runs"), "second `::`");
    let text = format!("{text}sees::d= =d v::lambda a x lambda a y pa_see(x)\n");
    check(&text, &["--start", "v"], Some("ann runs|ann sees ann"), "second `::`");
}

#[test]
fn no_attribute_of_grxml_is_dropped_in_silence() {
    let with = |body: &str| format!("<grammar xml:lang='en' root='r'><rule id='r'>{body}</rule></grammar>");
    for body in [
        "<one-of repeat='2'><item>a</item></one-of>",
        "<token repeat='2'>a</token>",
        "<ruleref special='NULL' repeat='2'/>",
    ] {
        check(&with(body), &[], None, "has no attribute `repeat`");
    }
    check(&with("<token display='b'>a</token>"), &[], Some("a"), "has no attribute `display`");
}

#[test]
fn values_are_equal_as_in_nltk() {
    let fits = |wanted: &str, values: &[&str], output| {
        let words = values.iter().zip('a'..).map(|(value, word)| format!("A[F={value}] -> '{word}'\n")).join("");
        check(&format!("S -> A[F={wanted}]\n{words}"), &[], Some(output), "");
    };
    fits("None", &["'None'", "None"], "b");
    fits("(x,y)", &["(x, y)", "('x','y')", "(y,x)", "'(x,y)'", "('x,y')", "((x)+y)"], "a|b|f");
    fits("(1,())", &["(True, ())", "('1',())"], "a");
    fits("[x,y]", &["[x,y]", "[y,x]", "[x]", "[x,y,z]", "[?v, 'y']", "[G=x]"], "a|e");
    fits("[?v,?v]", &["[[G=x],[H=y]]", "[x,y]"], "a");
}

#[test]
fn agreement_in_thousands_of_values_keeps_within_the_limits() {
    let words = (0..3000).map(|at| format!("A[F=[G=v{at}]] -> 'a{at}'\nB[F=[G=v{at}]] -> 'b{at}'\n")).join("");
    let rule = "S -> A[F=?x] B[F=?x]\n";
    for text in [format!("{rule}{words}"), format!("% start S\n{words}{rule}")] {
        assert_eq!(count(&read(&format!("{text}B -> 'any'"))), "6000");
    }
}

#[test]
fn angle_brackets_of_abnf_may_name_any_rule() {
    check("r = <d>\nd = \"1\"\n", &["--from", "abnf"], Some("1"), "");
    check("r = <BIT>\n", &["--from", "abnf"], Some("0|1"), "");
    check("host = <host>\n", &["--from", "abnf"], None, "prose");
}

#[test]
fn names_are_read_as_iso_14977_has_them() {
    check("n = d-z;\nd = \"0\" | \"1\";\nz = \"0\";\n", &[], Some("1"), "");
    check("n = d-z;\nd-z = \"2\" | d | z;\nd = \"0\";\nz = \"0\";\n", &[], Some("0|2"), "");
    check("n = two digits, \"x\";\ntwodigits = \"1\";\n", &[], Some("1x"), "");
    check("n = long\n  name, \"x\";\nlong name = \"a\";\n", &[], Some("ax"), "");
    check("n = long name, \"x\";\nlong\n  name = \"a\";\n", &[], Some("ax"), "");
    check("n = a\n  b, \"x\";\na = \"a\";\nb = \"b\";\n", &[], None, "a comma is missing");
}

#[test]
fn a_refusal_names_the_right_notation() {
    check(
        "[TP\n    [DP [Ann]]\n    [T$'$\n        [will]\n        [VP\n            [sing]\n        ]\n    ]\n]\n",
        &[],
        None,
        "cannot tell",
    );
    let rules = "% two words\ninitial: [S]\n\nS → [[Var 0 0, Var 0 1]] (A)\nA → [[T one], [T sharp]] ()\n";
    check(rules, &[], None, "rustomata");
}

#[test]
fn signs_in_words_and_names_do_not_hide_the_notation() {
    for (items, to, output) in [
        ("\"::\" :: s", "mcfg", "::"),
        ("\"]<<\" :: s", "prolog", "]<<"),
        ("\"<s>\" :: =t s\nb :: t", "directional", "<s> b"),
        ("\"a;\" :: =t s\n\"b c-\" :: t", "directional", "a; b c~"),
    ] {
        let written = mgc(&["convert", "-", "--to", to], format!("%start s\n{items}")).ok();
        check(&written, &["--start", "s"], Some(output), "");
    }
}

#[test]
fn a_terminal_that_begins_with_a_quote_survives_mcfg() {
    let written = mgc(&["convert", "-", "--to", "mcfg"], "S -> '\" x' | 'b'").ok();
    check(&written, &[], Some("b|\" x"), "");
}
