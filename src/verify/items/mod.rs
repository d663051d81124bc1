//! Proves that an edit of a lexicon keeps its strings and their meanings, from the items before and after.
//!
//! It needs no feature states, so a step takes time about linear in the items. Three proofs are tried:
//!
//! | proof | the edits that it covers |
//! |---|---|
//! | Each item that only one side has is [composed](Items::composed) with all that can head its complement, and that gives the other side | factoring, affixes, inlining |
//! | Each item that only one side has is composed of two that both have | a redundant item |
//! | Both have the same [derivation trees](trees), but for categories and links | merging, classes |

mod trees;

use itertools::Itertools;

use crate::language::items::{Items, Sided};
use crate::model::budget::Budget;
use crate::model::ids::OrderedSet;
use crate::model::lexicon::Lexicon;

/// Whether the two are proved equal. Features are matched by name.
pub(crate) fn equal_lexica(first: &Lexicon, second: &Lexicon, budget: &Budget) -> bool {
    let second = second.with_names_of(first);
    let (Ok(mut first), Ok(second)) = (Items::of(first), Items::of(&second)) else { return false };
    first.category_count = second.category_count;
    equal(&first, &second, budget)
}

/// The two must number their features alike.
pub(crate) fn equal(first: &Items, second: &Items, budget: &Budget) -> bool {
    let moves_heads = |items: &Items| items.movable().contains(&true);
    let join_alike = first.head_join == second.head_join || !moves_heads(first) || !moves_heads(second);
    let one_way = |from: &Items, to: &Items| {
        (from.start, &from.adjunctions) == (to.start, &to.adjunctions)
            && (unfolds_to(from, to) || has_spare_items(from, to))
    };
    first.join == second.join
        && join_alike
        && (one_way(second, first) || one_way(first, second) || trees::equal(first, second, budget))
}

fn unfolds_to(from: &Items, to: &Items) -> bool {
    let (by_category, movable, hosts) = (from.by_category(), from.movable(), from.hosts());
    let unfolded = |item: &Sided| -> Option<Vec<Sided>> {
        // With an adjunct, a complement is more than an item and what that selects.
        let (category, _) = item.complement().filter(|&(category, _)| !hosts[category] && !to.items.contains(item))?;
        by_category.get(&category)?.iter().map(|inner| from.composed(item, inner, &movable)).collect()
    };
    let items: OrderedSet<Sided> =
        from.items.iter().flat_map(|item| unfolded(item).unwrap_or_else(|| vec![item.clone()])).collect();
    let mut result =
        Items { items, adjunctions: from.adjunctions.clone(), join: String::new(), head_join: String::new(), ..*from };
    result.trim();
    result.items == to.items
}

fn has_spare_items(from: &Items, to: &Items) -> bool {
    if !to.items.is_subset(&from.items) || from.head_join != to.head_join {
        return false;
    }
    let (by_category, movable) = (to.by_category(), from.movable());
    from.items.difference(&to.items).all(|spare| {
        let outers = by_category.get(&spare.category()).into_iter().flatten();
        let pairs = outers
            .filter_map(|outer| Some([outer].into_iter().cartesian_product(by_category.get(&outer.complement()?.0)?)));
        pairs.flatten().any(|(outer, inner)| to.composed(outer, inner, &movable).as_ref() == Some(spare))
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::language::items::tests::lexicon;

    fn proved(shared: &str, first: &str, second: &str) -> bool {
        let [first, second] = [first, second].map(|items| lexicon(&format!("{shared}\n{items}")));
        equal_lexica(&first, &second, &Budget::default())
    }

    #[test]
    fn stems_and_affixes_must_give_each_word_and_no_other() {
        let parted = "%fuse\nhug :: v\njog :: v\ns :: =>v s\n:: =>v s";
        assert!(proved("", "hug :: s\nhugs :: s\njog :: s\njogs :: s", parted));
        assert!(!proved("", "hug :: s\nhugs :: s\njog :: s", parted));
        assert!(!proved("", "hug :: s\nhugs :: s\njog :: s\njogs :: s", &parted.replace("%fuse\n", "")));
    }

    #[test]
    fn a_meaning_must_come_out_the_same() {
        let with =
            |meaning: &str| proved("%fuse", "ab :: s => 10", &format!("a :: v => 1\nb :: =>v s => λx.{meaning}"));
        assert!(with("10*x") && !with("x + 10"));
    }

    #[test]
    fn an_adjunct_keeps_a_category_from_being_unfolded() {
        assert!(!proved("%adjoin a >> n\nold :: a\nx :: =n s\ncat :: n", "cat :: s", ":: =n s"));
    }

    #[test]
    fn a_link_below_a_raising_head_needs_care_with_specifiers() {
        let (shared, linked) = ("s :: =>m s\nwill :: m\nd :: d", ":: =>h m");
        assert!(proved(&format!("{shared}\nhave :: =d =d h"), "s :: =>h s", linked));
        assert!(!proved(&format!("{shared}\nhave :: =d =d h"), "s :: =>h s", ":: =h m"));
        assert!(!proved(&format!("{shared}\nhave :: =d =d h\nto :: =m s"), "s :: =>h s\nto :: =h s", linked));
        assert!(proved(&format!("{shared}\nhave :: =d h\nto :: =m s"), "s :: =>h s\nto :: =h s", linked));
    }

    #[test]
    fn categories_merge_only_if_they_are_used_alike() {
        let apart = "%adjoin s << p\n%adjoin s << q\non :: =s p\nin :: =s q";
        let merged = "%adjoin s << p\non :: =s p\nin :: =s p";
        assert!(proved("a :: s", apart, merged) && !proved("a :: s\nb :: =p s", apart, merged));
    }
}
