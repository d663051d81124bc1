//! Edits of a lexicon, and the variant that keeps its kinds of feature.

use std::collections::BTreeSet;
use std::sync::Mutex;

use itertools::Itertools;
use mgc::{CompileOptions, Compiled, Document, ErrorKind, Level, Meanings, Objective, Variant, Verdict};

use crate::support::movers::{Extended, KINDS};
use crate::support::{
    Folder, LEVELS, case, compile, data, for_seeds, mgc, open, open_with, read, reread, snapshot, steps, strings_up_to,
};

fn options(level: Level, minimize: Objective) -> CompileOptions {
    let mut options = CompileOptions::from(level);
    (options.variant, options.minimize, options.explain) = (Some(Variant::HeadMovement), minimize, true);
    options
}

#[track_caller]
fn with_heads(document: &Document, level: Level, minimize: Objective) -> Compiled {
    let compiled = document.compile(&options(level, minimize)).unwrap_or_else(|error| panic!("{error}"));
    assert!(compiled.is_proved() && compiled.meanings().are_equal(), "{}", compiled.summary());
    compiled
}

#[track_caller]
fn assert_proved_again(source: &Document, compiled: &Compiled) {
    assert!(matches!(source.compare(&reread(compiled)).unwrap(), Verdict::Equal(_)), "{}", compiled.lexicon());
}

#[test]
fn each_kind_of_edit_keeps_the_strings_of_random_lexica() {
    const LONGEST: usize = 4;
    let fired = Mutex::new(Vec::new());
    for kind in KINDS {
        let tried = for_seeds(40, |random, seed| {
            let lexicon = Extended::random(random, kind).with_copies(random);
            let Some(expected) = lexicon.enumerate(LONGEST).filter(|strings| !strings.is_empty()) else { return 0 };
            let document = read(&lexicon.text());
            let minimize = if seed % 4 == 0 { Objective::Bits } else { Objective::Items };
            let compiled = match document.compile(&options(Level::O3, minimize)) {
                Err(error) if error.kind() == ErrorKind::Limit && kind.0 == "fusing" => return 0,
                compiled => compiled.unwrap(),
            };
            let strings = strings_up_to(&reread(&compiled), Some(2 * LONGEST)).into_iter();
            let short: BTreeSet<String> = strings.filter(|text| text.replace(' ', "").len() <= LONGEST).collect();
            assert_eq!(short, expected, "{}", compiled.lexicon());
            assert!(
                compiled.is_proved() && compiled.lexicon().item_count() <= document.lexicon().unwrap().item_count()
            );
            fired.lock().unwrap().extend(steps(&compiled));
            1
        });
        assert!(tried > 5, "{}: {tried}", kind.0);
    }
    let fired = fired.into_inner().unwrap().into_iter().counts();
    for edit in ["drop", "merge", "factor", "affix", "class", "inline", "idle movement"] {
        assert!(fired.contains_key(edit), "{edit} never fired: {fired:?}");
    }
}

#[test]
fn stems_and_affixes_keep_the_meanings_of_random_paradigms() {
    let parted = for_seeds(60, |random, _| {
        let affixes = ["", "s", "ed", "ing"].map(|affix| (affix, random.random_range(1..4), random.random_range(0..3)));
        let (is_prefix, mut text, mut words) =
            (random.random_bool(0.3), "%start s\nit :: d => 100\n".to_owned(), Vec::new());
        for (number, stem) in (1..).zip(["walk", "hug", "jump", "sing"]) {
            for (affix, scale, shift) in affixes {
                let word = if is_prefix { format!("{affix}{stem}") } else { format!("{stem}{affix}") };
                let value = if random.random_bool(0.05) { 77 } else { scale * number + shift };
                text += &format!("{word} :: =d s => λx.{value} + {scale}*x\n");
                words.push((format!("{word} it"), value + 100 * scale));
            }
        }
        let compiled = with_heads(&read(&text), Level::O3, Objective::Items);
        let lexicon = reread(&compiled);
        for (sentence, value) in &words {
            assert_eq!(
                lexicon.parser().unwrap().parse(sentence).unwrap().meanings().unwrap(),
                [value.to_string()],
                "{text}"
            );
        }
        assert_eq!(strings_up_to(&lexicon, None).len(), words.len());
        usize::from(steps(&compiled).contains("affix"))
    });
    assert!(parted > 30, "{parted}");
}

#[test]
fn words_that_share_their_feature_lists_get_a_category() {
    let run = mgc(&["compile", "-", "--explain"], include_str!("../fixtures/cases/names.mg"));
    assert!(run.err.contains("\n18 items") && run.err.contains("proved exact"), "{run:?}");
    snapshot("edits-names", &run.transcript());
}

#[test]
fn twin_categories_are_merged_under_head_movement() {
    let source = case("head-redundant.mg");
    let compiled = with_heads(&source, Level::O2, Objective::Items);
    assert_eq!(compiled.lexicon().item_count(), 10);
    assert_proved_again(&source, &compiled);
}

#[test]
fn the_variant_keeps_the_names_and_never_adds_an_item() {
    let source = case("eng.mg");
    let features = |document: &Document| -> BTreeSet<String> {
        document.lexicon().unwrap().items().flat_map(|item| item.features()).collect()
    };
    for level in LEVELS {
        let compiled = with_heads(&source, level, Objective::Items);
        assert!(
            compiled.lexicon().item_count() <= 29 && features(&reread(&compiled)).is_subset(&features(&source)),
            "{}",
            compiled.lexicon()
        );
    }
    let note = compile(&source, Level::O2).notes()[0].to_string();
    assert!(note.contains("from 29 items to") && note.contains("--variant head-movement"), "{note}");
}

#[test]
fn a_table_may_take_the_variant() {
    let forms = itertools::iproduct!(["walk", "jump", "laugh", "talk"], ["", "s", "ed", "ing"])
        .map(|(stem, affix)| format!("'{stem}{affix}'"));
    let compiled = with_heads(&read(&format!("S -> {}", forms.format(" | "))), Level::O3, Objective::Items);
    assert!(
        compiled.lexicon().item_count() <= 8 && compiled.lexicon().to_string().contains("%fuse"),
        "{}",
        compiled.lexicon()
    );
    assert_eq!(compiled.meanings(), &Meanings::Absent);
}

#[test]
fn only_an_earlier_baseline_passes_where_features_were_traded_for_items() {
    let folder = Folder::new().with("g.cfg", "S -> 'a' T | 'b' T\nT -> 'c' | 'd'");
    let mut saved: serde_json::Value =
        serde_json::from_str(&folder.run(&["compare", "g.cfg", "-O2", "--to", "json"]).ok()).unwrap();
    let against =
        |saved: &serde_json::Value| folder.pipe(&["compare", "g.cfg", "-O2", "--baseline", "-"], saved.to_string());
    saved["rows"][0]["levels"]["O2"]["features"] = 1.into();
    saved["rows"][0]["levels"]["O2"]["items"] = 5.into();
    assert_eq!(against(&saved).status, 1);
    saved.as_object_mut().unwrap().remove("release").unwrap();
    assert!(against(&saved).ok().contains("earlier release"));
    saved["rows"][0]["levels"]["O2"]["items"] = 4.into();
    assert_eq!(against(&saved).status, 1);
}

#[test]
#[ignore = "reads ../shared/data"]
fn ermolaevas_lexica_get_no_more_items_and_fewer_bits_than_hers() {
    for name in ["eng_aux", "eng_nat", "eng_long"] {
        let [source, hers] = ["", "_out"].map(|ending| open(&format!("syntax/ermolaeva/{name}{ending}.mg")));
        let [items, bits] =
            [Objective::Items, Objective::Bits].map(|minimize| with_heads(&source, Level::O3, minimize));
        assert!(items.lexicon().item_count() <= hers.lexicon().unwrap().item_count(), "{name}");
        assert!(bits.lexicon().bits() < hers.lexicon().unwrap().bits(), "{name}");
        assert_proved_again(&source, &items);
    }
}

#[test]
#[ignore = "reads ../shared/data"]
fn real_lexica_shrink_and_keep_their_verdicts() {
    for (name, most) in [("ccpc/larsonian1", 175), ("stabler/gh6", 140)] {
        let source = open(&format!("syntax/{name}.pl"));
        let compiled = with_heads(&source, Level::O2, Objective::Items);
        assert!(compiled.lexicon().item_count() <= most, "{name}: {}", compiled.summary());
        let lexicon = reread(&compiled);
        let parser = lexicon.parser().unwrap();
        for line in std::fs::read_to_string(data(&format!("syntax/{name}.sentences.tsv"))).unwrap().lines() {
            let (verdict, sentence) = line.split_once('\t').unwrap();
            assert_eq!(parser.parse(sentence).unwrap().is_accepted(), verdict == "yes", "{name}: {sentence}");
        }
        assert_proved_again(&source, &compiled);
    }
    let alice = open_with("syntax/ccpc/alice.pl", |options| options.start = Some("C".to_owned()));
    assert!(with_heads(&alice, Level::O2, Objective::Items).lexicon().item_count() < 1_200);
}
