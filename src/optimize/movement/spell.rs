//! Spells a grammar with movers as the usual wide items. A mover gets a licensee, and a landing checks it last.
//!
//! ```text
//! Landing -> Past Pair            ε     :: =Pair =Past +Day Time
//! Pair    -> "three" Night↑       three :: =Night Pair              at night :: Night -Day
//! ```

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Moving;
use crate::model::error::Result;
use crate::model::grammar::{Rule, Symbol};
use crate::model::ids::{Category, Id, Licensee, Nt};
use crate::model::lexicon::{Feature, Item, Kind, Lexicon};
use crate::model::text::listed;
use crate::optimize::Optimization;
use crate::optimize::options::CompileOptions;
use crate::optimize::spell::assembly::category;
use crate::optimize::spell::emit::emit;
use crate::optimize::spell::shapes::{self, Access, Plan, WideShape};

/// The most words that the legend names for one mover.
const MOST_PARTNERS: usize = 2;

/// The items, with the legend of the licensees.
pub(super) fn lexicon(moving: &Moving, options: &CompileOptions) -> Result<Lexicon> {
    let mut lexicon = items(moving, options)?;
    for (licensee, _) in moving.licensees.iter() {
        lexicon.legend.insert(Feature::Licensee(licensee), agreement(&lexicon, licensee));
    }
    lexicon.tidy();
    Ok(lexicon)
}

pub(super) fn items(moving: &Moving, options: &CompileOptions) -> Result<Lexicon> {
    let rules = moving.grammar.rules.iter().map(|rule| with_mover_out_of_the_way(rule, moving)).try_collect()?;
    let mut plan = shapes::plan(&moving.grammar.with_rules(rules), options.uses(Optimization::Wide))?;
    plan.licensees = moving.licensees.clone();
    add_licensees(&mut plan, moving);
    let mut lexicon = emit(&plan, options.uses(Optimization::Movers))?;
    let landings: FxHashMap<Category, Licensee> =
        moving.landings.iter().map(|(&nt, &licensee)| (category(nt), licensee)).collect();
    for item in &mut lexicon.items {
        let place = item.features.iter().position(|feature| feature.category().is_some()).expect("it has a category");
        if let Some(&licensee) = item.category().and_then(|category| landings.get(&category)) {
            item.features.insert(place, Feature::Licensor(licensee));
        }
    }
    for &landing in moving.landings.keys() {
        inline_if_only_linked(&mut lexicon, category(landing), plan.meanings);
    }
    Ok(lexicon)
}

/// An item has one complement. A mover is heard elsewhere anyway, so it can be selected later.
fn with_mover_out_of_the_way(rule: &Rule, moving: &Moving) -> Result<Rule> {
    let mut rule = rule.clone();
    if matches!(rule.rhs[..], [.., Symbol::Terminal(_), Symbol::Nt(_), Symbol::Nt(last)] if moving.movers.contains_key(&last))
    {
        let slots = rule.slots().count();
        rule.meaning = rule.meaning.renumber(|slot| (slot + 1) % slots)?;
        rule.rhs.rotate_right(1);
    }
    Ok(rule)
}

/// A mover or a silent landing that is only a link needs no item, if the category below can take its place.
fn add_licensees(plan: &mut Plan, moving: &Moving) {
    let planned = plan.items.clone();
    let by_lhs = planned.iter().map(|item| (item.lhs, &item.shape)).into_group_map();
    let users = planned.iter().flat_map(|item| item.shape.selected().map(|nt| (nt, &item.shape))).into_group_map();
    let below = |plan: &Plan, nt: Nt| by_lhs.get(&nt)?.iter().exactly_one().ok().and_then(|shape| plan.link(shape));
    let all_users =
        |nt: Nt, fits: &dyn Fn(&WideShape) -> bool| users.get(&nt).into_iter().flatten().all(|shape| fits(shape));
    // An auxiliary item is taken for a carrier.
    let carrying = moving.carrying();
    let carries = |nt: Nt| carrying.get(nt.index()).is_none_or(|&carries| carries);
    let mut bearers = FxHashMap::default();
    for (&mover, &licensee) in &moving.movers {
        // Elsewhere the phrase then moves as soon as it is selected, which puts it on the left.
        let can_move = |&nt: &Nt| {
            let is_taken = nt == plan.start || plan.access.contains_key(&nt) || moving.landings.contains_key(&nt);
            !is_taken && all_users(nt, &|shape| shape.right != Some(nt) && !shape.selected().any(carries))
        };
        let bearer = below(plan, mover).filter(can_move).unwrap_or(mover);
        plan.access.insert(bearer, Access { class: bearer, licensors: vec![licensee], moves: true });
        plan.access.insert(mover, Access { class: bearer, licensors: Vec::new(), moves: true });
        bearers.insert(bearer, licensee);
    }
    let is_silent = |mover: &Nt| {
        by_lhs.get(mover).into_iter().flatten().all(|shape| shape.text.is_empty() && shape.left.is_empty())
    };
    let heard = moving.movers.iter().filter(|(mover, _)| !is_silent(mover)).map(|(_, licensee)| licensee).collect_vec();
    for (&landing, &licensee) in moving.landings.iter().filter(|(_, licensee)| !heard.contains(licensee)) {
        let is_complement =
            |shape: &WideShape| shape.stranded().is_none() && shape.selected().positions(|nt| nt == landing).eq([0]);
        if let Some(family) =
            below(plan, landing).filter(|_| landing != plan.start && all_users(landing, &is_complement))
        {
            let class = plan.access.get(&family).map_or(family, |access| access.class);
            plan.access.insert(landing, Access { class, licensors: vec![licensee], moves: false });
        }
    }
    plan.items.retain(|item| plan.access.get(&item.lhs).is_none_or(|access| access.class == item.lhs));
    plan.items.iter_mut().for_each(|item| item.licensees.extend(bearers.get(&item.lhs)));
}

/// Puts the items of a landing in the place of the one link that takes it.
fn inline_if_only_linked(lexicon: &mut Lexicon, landing: Category, meanings: bool) {
    let users = lexicon.items.iter().positions(|item| item.selectors().contains(&landing));
    let Ok(place) = users.exactly_one() else { return };
    let link = &lexicon.items[place];
    let passes_on = link.kind() == Kind::Link && link.meaning.is_nothing() != meanings;
    if !passes_on || link.licensors().next().is_some() || landing == lexicon.start {
        return;
    }
    let ending = lexicon.items.remove(place).features.split_off(1);
    for item in lexicon.items.iter_mut().filter(|item| item.category() == Some(landing)) {
        item.features.pop();
        item.features.extend(&ending);
    }
}

/// Says where a licensee lands, and which words take each phrase that has it.
fn agreement(lexicon: &Lexicon, licensee: Licensee) -> String {
    let name = |category: Category| &lexicon.categories[category];
    let having = |feature: Feature| lexicon.items.iter().filter(move |item| item.features.contains(&feature));
    let moves_at_once = |item: &Item, mover| {
        item.features.windows(2).any(|two| two == [Feature::Selector(mover), Feature::Licensor(licensee)])
    };
    let movers = having(Feature::Licensee(licensee)).filter_map(Item::category).unique().collect_vec();
    let pair = |&mover: &Category| {
        let partner = |item: &Item| match item.exponent.trim() {
            "" => item.selectors().find(|&other| other != mover).or(item.category()).map_or("", name).to_owned(),
            word => word.to_owned(),
        };
        let partners = having(Feature::Selector(mover))
            .filter(|item| !moves_at_once(item, mover))
            .map(partner)
            .unique()
            .collect_vec();
        (!partners.is_empty())
            .then(|| format!("{} with {}", name(mover), partners.iter().take(MOST_PARTNERS).join(" or ")))
    };
    let landings =
        having(Feature::Licensor(licensee)).filter(|item| !movers.iter().any(|&mover| moves_at_once(item, mover)));
    let landings = listed(landings.filter_map(Item::category).unique().map(name));
    format!("moves to the front of {landings}, and agrees: {}", listed(movers.iter().filter_map(pair)))
}
