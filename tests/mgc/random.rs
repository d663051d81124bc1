//! Random grammars and damaged lexica against the plain enumerators. A failure prints its seed and a shrunk grammar.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::support::enumerate::{Grammar, Lexicon};
use crate::support::{LEVELS, Random, compile, count, document_of, for_seeds, mgc, read, reread, strings_up_to};
use itertools::Itertools;
use mgc::{
    CompileOptions, Document, Format, Kind, Level, Meanings, Objective, Optimization, ReadOptions, Severity, Verdict,
};

const LONGEST: usize = 5;

fn as_plain_data(document: &Document) -> Lexicon {
    serde_json::from_str(&document.write(Format::Json).unwrap()).unwrap()
}

fn set(document: &Document) -> BTreeSet<String> {
    strings_up_to(document, Some(LONGEST)).into_iter().collect()
}

#[test]
fn every_level_keeps_the_language() {
    let enumerated = for_seeds(3_000, |random, seed| {
        let grammar = Grammar::random(random, seed % 2 == 0, false);
        let Some((document, expected)) = document_of(&grammar).zip(grammar.enumerate(LONGEST)) else { return 0 };
        let expected: BTreeSet<String> = expected.into_keys().collect();
        let case = format!("seed {seed}\n{}", grammar.text());
        assert_eq!(set(&document), expected, "{case}");
        // The search takes most of the time, so only every fourth pair of grammars gets it.
        let levels = &LEVELS[..if seed / 2 % 4 == 0 { 5 } else { 3 }];
        let mut sizes = Vec::new();
        let mut enumerated = 0;
        for &level in levels {
            let compiled = document.compile(&level.into()).unwrap_or_else(|error| panic!("{error}\n{case}"));
            let lexicon = reread(&compiled);
            let case = format!("{case}\n{level}\n{}", compiled.lexicon());
            assert!(compiled.is_proved(), "{case}");
            assert_eq!(set(&lexicon), expected, "{case}");
            if let Some(derived) = as_plain_data(&lexicon).enumerate(LONGEST - 1) {
                assert_eq!(
                    derived.iter().filter(|string| string.len() < LONGEST).collect_vec(),
                    expected.iter().filter(|string| string.len() < LONGEST).collect_vec(),
                    "{case}"
                );
                assert_eq!(as_plain_data(&lexicon).enumerate_with_islands(LONGEST - 1), Some(derived), "{case}");
                enumerated += 1;
            }
            let faults =
                lexicon.mistakes().unwrap().into_iter().filter(|finding| finding.severity() == Severity::Error);
            assert_eq!(faults.map(|fault| fault.to_string()).collect_vec(), [""; 0], "{case}");
            sizes.push(compiled.lexicon().item_count());
        }
        assert!(sizes.is_sorted_by(|lower, higher| lower >= higher), "{sizes:?}\n{case}");
        enumerated
    });
    assert!(enumerated > 4_000, "only {enumerated} lexica were small enough for the plain enumerator");
}

#[test]
fn any_optimizations_may_be_turned_off() {
    use Optimization::{
        Cut, Edits, Factor, Inline, Ladders, Licensees, Links, Markers, Merge, Movement, Movers, Order, Wide,
    };
    let compiled = for_seeds(400, |random, seed| {
        let grammar = Grammar::random(random, seed % 2 == 0, seed % 3 == 0);
        let Some(document) = document_of(&grammar) else { return 0 };
        let mut options = CompileOptions::from(Level::O3);
        options.without =
            [Order, Wide, Merge, Links, Factor, Inline, Cut, Licensees, Markers, Ladders, Movers, Movement, Edits]
                .into_iter()
                .filter(|_| random.random_bool(0.4))
                .collect();
        options.effort = random.random_range(0..=1) as u32;
        options.unrestricted = random.random_bool(0.5);
        options.minimize = if random.random_bool(0.3) { Objective::Bits } else { Objective::Items };
        let case = format!("seed {seed} {:?}\n{}", options.without, grammar.text());
        let compiled = document.compile(&options).unwrap_or_else(|error| panic!("{error}\n{case}"));
        assert_eq!(set(&reread(&compiled)), set(&document), "{case}");
        1
    });
    assert!(compiled > 300);
}

/// Words with overlapping memberships, taken in every position, are where licensees and markers could go wrong.
#[test]
fn classes_of_words_are_exact_in_any_slot() {
    let with_markers = AtomicUsize::new(0);
    let with_selects = for_seeds(200, |random, seed| {
        let classes = random.random_range(3..7);
        let mut text = String::from("%join ''\n");
        for head in 0..classes + 2 {
            let mut slot = || format!("C{}", random.random_range(0..classes));
            let (own, other) = (format!("C{}", head % classes), slot());
            text += &match random.random_range(0..6) {
                0 => format!("S -> 'h{head}' {own}\n"),
                1 => format!("S -> {own} 'h{head}' {other}\n"),
                2 => format!("S -> {other} {own} 'h{head}'\n"),
                3 => format!("S -> {own} Inner\nInner -> 'h{head}' {other} | 'i'\n"),
                _ => format!("S -> {own} 'h{head}'\n"),
            };
        }
        for word in 0..random.random_range(8..40) {
            text.extend(
                (0..classes).filter(|_| random.random_bool(0.5)).map(|class| format!("C{class} -> 'w{word}.'\n")),
            );
        }
        let mut options = CompileOptions::default();
        options.effort = 0;
        options.unrestricted = seed % 4 < 2;
        options.without =
            vec![Optimization::Ladders, [Optimization::Licensees, Optimization::Markers][seed as usize % 2]];
        random.show_on_failure(text.clone());
        let document = read(&text);
        let compiled = document.compile(&options).unwrap_or_else(|error| panic!("{error}\nseed {seed}\n{text}"));
        assert_eq!(strings_up_to(&reread(&compiled), None), strings_up_to(&document, None), "seed {seed}\n{text}");
        if compiled.lexicon().count_of(Kind::Marker) > 0 {
            with_markers.fetch_add(1, Ordering::Relaxed);
        }
        usize::from(compiled.lexicon().count_of(Kind::Select) > 0)
    });
    let with_markers = with_markers.into_inner();
    assert!(with_markers > 20 && with_selects > 20, "{with_markers} with markers, {with_selects} with select adapters");
}

/// Lists of thousands of rules take another way through the optimizer.
#[test]
fn long_lists_keep_their_language() {
    for_seeds(3, |random, seed| {
        let symbols = ["'a'", "'b'", "'ca'", "'cb'", "'d'", "'e'", "N", if seed % 2 == 0 { "S" } else { "'f'" }];
        let mut text = format!("%join '{}'\nS -> ''\nN -> 'n' | 'nn'\n", if seed % 3 == 0 { " " } else { "" });
        // Blocks of all combinations, which overlap and differ in length, each with a few rules missing.
        while text.lines().unique().count() < 2_500 {
            let length = random.random_range(1..=5);
            let columns = (0..length).map(|_| symbols.into_iter().filter(|_| random.random_bool(0.6)).collect_vec());
            let rules = columns.collect_vec().into_iter().multi_cartesian_product();
            text.extend(
                rules.filter(|_| random.random_bool(0.998)).map(|rule| format!("S -> 'x' {}\n", rule.join(" "))),
            );
        }
        let (document, level) = (read(&text), if seed % 3 == 1 { Level::O3 } else { Level::O2 });
        let compiled = compile(&document, level);
        assert!(compiled.is_proved() && compiled.lexicon().item_count() < 1_000, "seed {seed}");
        assert_eq!(strings_up_to(&reread(&compiled), Some(8)), strings_up_to(&document, Some(8)), "seed {seed}");
        1
    });
}

#[test]
fn every_level_keeps_the_meanings() {
    let compared = for_seeds(400, |random, seed| {
        let grammar = Grammar::random(random, seed % 4 == 0, true);
        let Some((document, expected)) = document_of(&grammar).zip(grammar.enumerate(LONGEST)) else { return 0 };
        let compiled = LEVELS.map(|level| compile(&document, level));
        let case = format!("seed {seed}\n{}", grammar.text());
        assert!(compiled.iter().all(|own| *own.meanings() == Meanings::Proved), "{case}");
        let lexica = compiled.each_ref().map(reread);
        let recompiled = reread(&compile(&lexica[seed as usize % 5], LEVELS[seed as usize / 5 % 5]));
        for own in lexica.iter().chain([&document, &recompiled]) {
            let parser = own.parser().unwrap();
            for (string, values) in expected.iter().filter(|(_, values)| values.len() < 100) {
                let found: BTreeSet<i64> = parser
                    .parse(string)
                    .unwrap()
                    .meanings()
                    .unwrap()
                    .iter()
                    .map(|meaning| meaning.parse().unwrap())
                    .collect();
                assert_eq!(
                    &found,
                    values,
                    "seed {seed}: {string:?}\n{}\n{:?}",
                    grammar.text(),
                    own.lexicon().map(ToString::to_string)
                );
            }
        }
        if let Some(value) = expected.values().flatten().nth(seed as usize % 3).filter(|_| seed % 4 != 0) {
            let lexicon = lexica[seed as usize / 4 % 5].write(Format::Plain).unwrap();
            let listed =
                mgc(&["generate", "-", "--value", &value.to_string(), "--max-length", &LONGEST.to_string()], lexicon)
                    .ok();
            let meaning_it =
                expected.iter().filter(|(_, values)| values.contains(value)).map(|(string, _)| string.as_str());
            assert_eq!(
                listed.lines().sorted().collect_vec(),
                meaning_it.collect_vec(),
                "seed {seed}: {value}\n{}",
                grammar.text()
            );
        }
        expected.len()
    });
    assert!(compared > 1_000, "{compared}");
}

#[test]
fn a_changed_meaning_is_found_just_where_the_enumerator_finds_it() {
    const LONGEST: usize = 40;
    let [found, harmless] = [(); 2].map(|()| std::sync::atomic::AtomicUsize::new(0));
    for_seeds(1_500, |random, seed| {
        let grammar = Grammar::random(random, false, true);
        let Some(document) = document_of(&grammar) else { return 0 };
        let correct = as_plain_data(&reread(&compile(&document, LEVELS[[0, 1, 2, 2, 1, 2, 3, 4][seed as usize % 8]])));
        let mut changed = correct.clone();
        let victim = changed.items[random.random_range(0..correct.items.len())].meaning.as_mut().unwrap();
        let is_polynomial = |meaning: &String| meaning == "()" || !meaning.contains('(');
        if victim == "()" || !correct.items.iter().flat_map(|item| &item.meaning).all(is_polynomial) {
            return 0;
        }
        *victim += if victim.matches('x').count() > 1 && random.random_bool(0.5) { " + x" } else { " + 1" };
        let is_short = strings_up_to(&document, Some(LONGEST)).len().to_string() == count(&document);
        let Some((ours, theirs)) =
            correct.enumerate_meanings(LONGEST).filter(|_| is_short).zip(changed.enumerate_meanings(LONGEST))
        else {
            return 0;
        };
        let changed = read(&serde_json::to_string(&changed).unwrap());
        let case = format!("seed {seed}\n{}\n{}", grammar.text(), changed.lexicon().unwrap());
        let shortest = ours.symmetric_difference(&theirs).map(|(string, _)| string.len()).min();
        let counter = match document.compare_meanings(&changed).unwrap() {
            Meanings::Proved if shortest.is_none() => &harmless,
            Meanings::Different { string, first, second, .. } if shortest == Some(string.len()) => {
                for (listed, all) in [(first, &ours), (second, &theirs)] {
                    let values = all.iter().filter(|(own, _)| *own == string).map(|(_, value)| value.to_string());
                    assert_eq!(listed, values.collect_vec(), "{case}");
                }
                &found
            }
            verdict => panic!("{verdict:?}, but the shortest difference has the length {shortest:?}\n{case}"),
        };
        counter.fetch_add(1, std::sync::atomic::Ordering::Relaxed);
        1
    });
    let [found, harmless] = [found, harmless].map(std::sync::atomic::AtomicUsize::into_inner);
    assert!(found > 400 && harmless > 20, "{found} found, {harmless} harmless");
}

fn damage(lexicon: &mut Lexicon, random: &mut Random) {
    let mut any_item = || random.random_range(0..lexicon.items.len());
    let (victim, donor) = (any_item(), lexicon.items[any_item()].clone());
    let given = donor.features[random.random_range(0..donor.features.len())].clone();
    let features = &mut lexicon.items[victim].features;
    let (at, last) = (random.random_range(0..features.len()), features.len() - 1);
    match random.random_range(0..7) {
        0 => features[at] = given,
        1 => features.swap(at, last.min(at + 1)),
        2 if last > 0 => drop(features.remove(at)),
        3 => features.extend(donor.features.into_iter().filter(|feature| feature.starts_with('-'))),
        4 => lexicon.items[victim].exponent = donor.exponent,
        5 if victim > 0 => drop(lexicon.items.remove(victim)),
        _ => features.insert(at, given),
    }
}

#[test]
fn the_verifier_and_the_parser_agree_with_the_enumerator_on_damaged_lexica() {
    let unchanged = AtomicUsize::new(0);
    let different = for_seeds(3_000, |random, seed| {
        let grammar = Grammar::random(random, seed % 2 == 0, false);
        let Some(document) = document_of(&grammar) else { return 0 };
        let mut lexicon = as_plain_data(&reread(&compile(&document, Level::O1)));
        (0..random.random_range(1..3)).for_each(|_| damage(&mut lexicon, random));
        if !lexicon.items.iter().any(|item| item.features.contains(&lexicon.start)) {
            return 0;
        }
        let Some((ours, theirs)) = grammar.enumerate(LONGEST).zip(lexicon.enumerate(LONGEST)) else { return 0 };
        let ours: BTreeSet<String> = ours.into_keys().collect();
        let theirs: BTreeSet<String> = theirs.into_iter().filter(|string| string.len() <= LONGEST).collect();
        let mut options = ReadOptions::default();
        options.limits.automaton = 300_000;
        let damaged = Document::from_text(&serde_json::to_string(&lexicon).unwrap(), &options).unwrap();
        let case = format!("seed {seed}\n{}\n{}", grammar.text(), damaged.lexicon().unwrap());

        let parser = damaged.parser().unwrap();
        for string in ours.union(&theirs) {
            assert_eq!(parser.parse(string).unwrap().is_accepted(), theirs.contains(string), "{string:?}\n{case}");
        }
        let shortest = |has: &BTreeSet<String>, lacks| has.difference(lacks).min_by_key(|string| string.len()).cloned();
        let short = |witness: Option<String>| witness.filter(|witness| witness.len() <= LONGEST);
        match damaged.compare(&document).unwrap_or_else(|error| panic!("{error}\n{case}")) {
            Verdict::Different { only_first, only_second, .. } => {
                assert_eq!(
                    (short(only_first), short(only_second)),
                    (shortest(&theirs, &ours), shortest(&ours, &theirs)),
                    "{case}"
                );
                1
            }
            _ => {
                assert_eq!(theirs, ours, "{case}");
                unchanged.fetch_add(1, Ordering::Relaxed);
                0
            }
        }
    });
    let unchanged = unchanged.into_inner();
    assert!(different > 1_000 && unchanged > 100, "{different} different, {unchanged} unchanged");
}
