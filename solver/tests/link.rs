//! The fewest links, against brute force.

use std::collections::BTreeSet;
use std::time::Instant;

use itertools::Itertools;
use mgc_solver::{Links, Options, link};

/// A small linear congruential generator, which is all that these tests need.
fn family(seed: u64, sets: usize, members: u32, percent: u64) -> Vec<Vec<u32>> {
    let mut state = seed;
    let mut chance = || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 33) % 100 < percent
    };
    (0..sets).map(|_| (0..members).filter(|_| chance()).collect()).collect()
}

#[track_caller]
fn assert_builds(sets: &[Vec<u32>], found: &Links) {
    let mut held: BTreeSet<(u32, usize)> = found.homes.iter().copied().collect();
    assert!(found.homes.iter().map(|home| home.0).all_unique());
    loop {
        let passed = itertools::iproduct!(&held, &found.links).filter(|((_, at), (narrow, _))| at == narrow);
        let passed =
            passed.map(|(&(member, _), &(_, wide))| (member, wide)).filter(|new| !held.contains(new)).collect_vec();
        if passed.is_empty() {
            break;
        }
        held.extend(passed);
    }
    for (set, category) in sets.iter().zip(&found.categories) {
        let members = held.iter().filter(|(_, at)| at == category).map(|(member, _)| *member).collect_vec();
        assert_eq!(members, *set, "{sets:?}");
    }
    assert!(found.lower_bound <= found.links.len(), "{sets:?}");
}

/// Knows nothing of lattices: any set of members may be a category. The links into a category are
/// the fewest smaller categories that cover it, once the members that live in it are taken off.
fn brute_force(sets: &[Vec<u32>], members: u32) -> usize {
    let mask = |set: &Vec<u32>| set.iter().fold(0_u32, |mask, member| mask | 1 << member);
    let given = sets.iter().map(mask).filter(|&set| set != 0).unique().collect_vec();
    let others = (1..1 << members).filter(|other| !given.contains(other) && given.iter().any(|set| other & !set == 0));
    let cost = |extra: Vec<u32>| -> Option<usize> {
        let categories = [&given[..], &extra].concat();
        let links_into = |&wide: &u32| {
            let is_home = |member: &u32| categories.iter().all(|other| other >> member & 1 == 0 || wide & !other == 0);
            let own = (0..members).filter(is_home).fold(0, |mask, member| mask | 1 << member);
            let below = categories.iter().filter(|&&narrow| narrow != wide && narrow & !wide == 0);
            let covers = |chosen: &Vec<&u32>| chosen.iter().fold(own, |mask, &&narrow| mask | narrow) & wide == wide;
            below.powerset().find(covers).map(|chosen| chosen.len())
        };
        categories.iter().map(links_into).sum()
    };
    // Each member has a home, and beyond those a category pays only if it saves more than its own two links.
    others.powerset().take_while(|extra| extra.len() <= members as usize + 1).filter_map(cost).min().unwrap()
}

#[test]
fn small_families_agree_with_brute_force() {
    let mut with_many_links = 0;
    for seed in 0..150 {
        let sets = family(seed, 3 + seed as usize % 6, 4, 60);
        let found = link(&sets, &Options::default());
        assert_builds(&sets, &found);
        assert_eq!((found.links.len(), found.is_optimal()), (brute_force(&sets, 4), true), "{sets:?}");
        with_many_links += usize::from(found.links.len() > 5);
    }
    assert!(with_many_links > 30, "{with_many_links}");
}

#[test]
fn a_category_that_is_neither_a_set_nor_a_home_is_found() {
    let sets = [vec![0, 1, 2, 3], vec![0, 1, 2, 4], vec![0, 1, 2, 5], vec![0], vec![1], vec![2]];
    let found = link(&sets, &Options::default());
    assert_builds(&sets, &found);
    assert_eq!((found.links.len(), found.lower_bound), (6, 6));
}

#[test]
fn larger_families_are_built_and_mostly_proved() {
    let proved = (0..40).filter(|&seed| {
        let sets = family(seed, 7, 9, 50);
        let found = link(&sets, &Options::default());
        assert_builds(&sets, &found);
        found.is_optimal()
    });
    assert!(proved.count() >= 36);
}

#[test]
fn a_passed_deadline_leaves_a_safe_answer() {
    let sets = family(1, 12, 40, 50);
    let mut options = Options::default();
    options.deadline = Some(Instant::now());
    let found = link(&sets, &options);
    assert_builds(&sets, &found);
    assert!(found.cut_short && !found.is_optimal());
}
