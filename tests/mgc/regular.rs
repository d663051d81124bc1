//! What `check` decides from two files alone: regular languages, and a grammar against its own lexicon.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};

use itertools::Itertools;
use mgc::{Document, Level, Proof, ReadOptions, Verdict};

use crate::support::enumerate::Grammar;
use crate::support::{LEVELS, Random, compile, data, document_of, for_seeds, read, reread};

/// The plain enumerator lists strings of up to so many characters.
const LONGEST: usize = 7;

fn compare(first: &str, second: &str) -> Verdict {
    read(first).compare(&read(second)).unwrap()
}

#[track_caller]
fn witnesses(verdict: Verdict) -> [Option<String>; 2] {
    match verdict {
        Verdict::Equal(_) => [None, None],
        Verdict::Different { only_first, only_second, searched_to: None, .. } => [only_first, only_second],
        _ => panic!("not decided: {verdict:?}"),
    }
}

#[test]
fn a_repeat_equals_a_recursion() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures");
    let [a, b] = ["regular-a.gram", "regular-b.cfg"]
        .map(|name| Document::open(folder.join(name), &ReadOptions::default()).unwrap());
    assert_eq!(a.compare(&b).unwrap(), Verdict::Equal(Proof::Regular));
}

#[test]
fn recursions_that_need_no_stack_are_decided() {
    for (first, second) in [
        ("S -> S S | 'a' | 'b'", "S -> 'a' S | 'b' S | 'a' | 'b'"),
        ("S -> S Y | Y S | 'c'\nY -> 'a'", "S -> A 'c' A\nA -> 'a' A | ''"),
        ("S -> S T | 'a'\nT -> 'b' T | 'c' S", "S -> 'a' | 'a' T\nT -> 'b' T | 'c' S"),
        ("S -> 'a' S E | 'b'\nE -> E E | ''", "S -> A 'b'\nA -> A 'a' | ''"),
        ("S -> 'a' S 'a' | 'a'", "S -> S 'a' 'a' | 'a'"),
        ("S -> 'a' S | 'b'", "%join ''\nS -> 'a ' S | 'b'"),
    ] {
        assert_eq!(compare(first, second), Verdict::Equal(Proof::Regular), "{first}");
    }
}

#[test]
fn a_recursion_that_needs_a_stack_never_equals_its_regular_hull() {
    for (first, hull) in [
        ("S -> 'a' S 'b' | 'c'", "S -> 'a' S | S 'b' | 'c'"),
        ("S -> 'a' T | 'c'\nT -> S 'b'", "S -> 'a' S | S 'b' | 'c'"),
        ("S -> 'a' S S | 'b'", "S -> 'a' S | 'b' S | 'b'"),
        ("S -> S S S | 'a'", "S -> S 'a' | 'a'"),
        ("S -> S S 'a' | 'a'", "S -> S 'a' | 'a'"),
    ] {
        assert!(matches!(compare(first, hull), Verdict::Different { .. }), "{first}");
    }
}

#[test]
fn a_difference_is_found_however_long_it_is() {
    let long = "a".repeat(1_000);
    let verdict = compare("%join ''\nS -> 'a' S | 'b'", &format!("%join ''\nS -> T | '{long}'\nT -> 'a' T | 'b'"));
    assert_eq!(witnesses(verdict), [None, Some(long)]);
}

#[test]
fn an_automaton_past_the_limit_proves_nothing() {
    let mut options = ReadOptions::default();
    options.limits.automaton = 100_000;
    let tail = " X".repeat(30);
    let [a, b] = ["A X", "X A"].map(|rule| {
        Document::from_text(&format!("S -> A 'a'{tail}\nA -> {rule} | ''\nX -> 'a' | 'b'"), &options).unwrap()
    });
    assert!(matches!(a.compare(&b), Ok(Verdict::Undecided { .. }) | Err(_)));
}

#[test]
fn shared_names_prove_nothing() {
    let verdict = compare("S -> 'x' T\nT -> '(' T ')' | 'a'", "S -> 'x' T\nT -> '(' T ')' | 'a' | '(' '(' 'b'");
    assert!(matches!(verdict, Verdict::Different { .. }));
}

#[derive(Clone)]
enum Expression {
    Text(&'static str),
    Then(Box<Self>, Box<Self>),
    Or(Box<Self>, Box<Self>),
    Star(Box<Self>),
}

impl Expression {
    fn random(random: &mut Random, depth: usize) -> Self {
        let kind = if depth == 0 { 0 } else { random.random_range(0..7) };
        let mut part = || Box::new(Self::random(random, depth - 1));
        match kind {
            0 => Self::Text(["a", "b", "a", "b", "ab", ""][random.random_range(0..6)]),
            1 | 2 => Self::Then(part(), part()),
            3 | 4 => Self::Or(part(), part()),
            _ => Self::Star(part()),
        }
    }

    /// The same with one part drawn anew.
    fn changed(&self, random: &mut Random) -> Self {
        let mut copy = self.clone();
        match &mut copy {
            Self::Text(_) => return Self::random(random, 1),
            Self::Star(part) => **part = part.changed(random),
            Self::Then(first, second) | Self::Or(first, second) => {
                let part = if random.random_bool(0.5) { first } else { second };
                **part = part.changed(random);
            }
        }
        copy
    }

    fn strings(&self) -> BTreeSet<String> {
        let then = |fronts: &BTreeSet<String>, backs: &BTreeSet<String>| -> BTreeSet<String> {
            let pairs = itertools::iproduct!(fronts, backs).filter(|(front, back)| front.len() + back.len() <= LONGEST);
            pairs.map(|(front, back)| format!("{front}{back}")).collect()
        };
        match self {
            Self::Text(text) => BTreeSet::from([text.to_string()]),
            Self::Then(first, second) => then(&first.strings(), &second.strings()),
            Self::Or(first, second) => &first.strings() | &second.strings(),
            Self::Star(part) => {
                let part = part.strings();
                (0..LONGEST).fold(BTreeSet::from([String::new()]), |all, _| &all | &then(&all, &part))
            }
        }
    }

    /// Thompson's construction: arcs that lead from `from` to `to`. A new state is numbered after the arcs so far.
    fn arcs(&self, from: usize, to: usize, arcs: &mut Vec<(usize, &'static str, usize)>) {
        let middle = arcs.len() + 2;
        match self {
            Self::Text(text) => arcs.push((from, text, to)),
            Self::Or(first, second) => [first, second].iter().for_each(|part| part.arcs(from, to, arcs)),
            Self::Then(first, second) => {
                arcs.push((middle, "", middle));
                first.arcs(from, middle, arcs);
                second.arcs(middle, to, arcs);
            }
            Self::Star(part) => {
                arcs.extend([(from, "", middle), (middle, "", to)]);
                part.arcs(middle, middle, arcs);
            }
        }
    }

    /// Adds a non-terminal for this, with each repeat in a shape of its own, and returns its name.
    fn nested(&self, random: &mut Random, rules: &mut Vec<String>) -> String {
        let body = match self {
            Self::Text(text) => format!("'{text}'"),
            Self::Then(first, second) => format!("{} {}", first.nested(random, rules), second.nested(random, rules)),
            Self::Or(first, second) => format!("{} | {}", first.nested(random, rules), second.nested(random, rules)),
            Self::Star(part) => {
                let shape = ["'' | P X", "'' | X P", "'' | P | X X", "'' | P X | X P"][random.random_range(0..4)];
                shape.replace('P', &part.nested(random, rules))
            }
        };
        let name = format!("N{}", rules.len());
        rules.push(format!("{name} -> {}", body.replace('X', &name)));
        name
    }

    /// A right-linear grammar, a left-linear one, or one with nested repeats.
    fn grammar(&self, random: &mut Random) -> String {
        let (mut arcs, mut rules) = (Vec::new(), Vec::new());
        self.arcs(0, 1, &mut arcs);
        let start = match random.random_range(0..3) {
            0 => {
                rules.extend(arcs.iter().map(|(from, text, to)| format!("Q{from} -> '{text}' Q{to}")));
                "Q0\nQ1 -> ''".to_owned()
            }
            1 => {
                rules.extend(arcs.iter().map(|(from, text, to)| format!("Q{to} -> Q{from} '{text}'")));
                "Q1\nQ0 -> ''".to_owned()
            }
            _ => self.nested(random, &mut rules),
        };
        format!("%join ''\n%start {start}\n{}", rules.join("\n"))
    }
}

#[test]
fn random_regular_grammars_are_always_decided() {
    let equal = AtomicUsize::new(0);
    let different = for_seeds(400, |random, seed| {
        let first = Expression::random(random, 4);
        let second = if seed % 3 == 0 { first.clone() } else { first.changed(random) };
        let texts = [&first, &second].map(|expression| expression.grammar(random));
        let case = format!("seed {seed}\n{}", texts.join("\n\n"));
        random.show_on_failure(texts.join("\n\n"));
        let verdict = compare(&texts[0], &texts[1]);
        if verdict == Verdict::Equal(Proof::Regular) {
            equal.fetch_add(1, Ordering::Relaxed);
        }
        assert!(seed % 3 != 0 || matches!(verdict, Verdict::Equal(_)), "{case}");
        let strings = [first.strings(), second.strings()];
        for (side, witness) in witnesses(verdict.clone()).into_iter().enumerate() {
            let expected = strings[side].difference(&strings[1 - side]).min_by_key(|string| string.len());
            assert_eq!(witness.as_ref().filter(|string| string.len() <= LONGEST), expected, "{case}");
            let accepts =
                |side: usize, string| read(&texts[side]).parser().unwrap().parse(string).unwrap().is_accepted();
            assert!(witness.iter().all(|string| accepts(side, string) && !accepts(1 - side, string)), "{case}");
        }
        if matches!(verdict, Verdict::Different { .. }) { 1 } else { 0 }
    });
    let equal = equal.into_inner();
    assert!(equal > 60 && different > 60, "{equal} equal, {different} different");
}

#[test]
fn random_grammars_one_rule_apart_are_never_wrongly_equal() {
    let compared = for_seeds(200, |random, _| {
        let first = Grammar::random(random, true, false);
        let mut second = first.clone();
        let at = random.random_range(0..second.rules.len());
        second.rules[at].rhs.reverse();
        second.rules[at].rhs.truncate(random.random_range(1..4));
        random.show_on_failure(second.text());
        let Some((ours, theirs)) = first.enumerate(4).zip(second.enumerate(4)) else { return 0 };
        if ours.is_empty() || theirs.is_empty() || ours == theirs {
            return 0;
        }
        let verdict = compare(&first.text(), &second.text());
        assert!(matches!(verdict, Verdict::Different { .. }), "{verdict:?}");
        1
    });
    assert!(compared > 15, "only {compared} pairs differ in their short strings");
}

fn is_proved_again(grammar: &Document, level: Level) -> bool {
    matches!(grammar.compare(&reread(&compile(grammar, level))).unwrap(), Verdict::Equal(_))
}

#[test]
fn random_recursive_grammars_equal_their_saved_lexica() {
    let proved = for_seeds(60, |random, _| {
        let Some(grammar) = document_of(&Grammar::random(random, true, false)) else { return 0 };
        for level in LEVELS {
            assert!(is_proved_again(&grammar, level), "{level}");
        }
        1
    });
    assert!(proved > 45, "only {proved} grammars have strings");
}

#[test]
#[ignore = "reads ../shared/data"]
fn speech_grammars_equal_their_saved_lexica() {
    let paths = std::fs::read_dir(data("grammars")).unwrap().map(|entry| entry.unwrap().path());
    for path in paths.filter(|path| path.extension().is_some_and(|ending| ending == "gram")).sorted() {
        let grammar = Document::open(&path, &ReadOptions::default()).unwrap();
        for level in LEVELS {
            assert!(is_proved_again(&grammar, level), "{} at {level}", path.display());
        }
    }
}

#[test]
#[ignore = "reads ../shared/data"]
fn commandtalk_equals_its_saved_lexica() {
    let grammar = Document::open(data("grammars/commandtalk.cfg"), &ReadOptions::default()).unwrap();
    for level in [Level::O1, Level::Og, Level::O2] {
        assert!(is_proved_again(&grammar, level), "{level}");
    }
}
