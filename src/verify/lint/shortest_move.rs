//! Items that are dead only because of the shortest-move constraint.
//!
//! The constraint ends many derivations in a sound lexicon, so a clash of two movers is no mistake in itself.
//! The feature states are therefore searched again with the constraint lifted. If a dead item then takes part in
//! a complete derivation, that derivation holds a clash, and the clash is reported:
//!
//! ```text
//! ε :: =V +wh +wh C      saw :: =D =D V      who :: D -wh      what :: D -wh
//!
//! ⟨saw : V⟩, ⟨who : -wh⟩, ⟨what : -wh⟩
//! ```
//!
//! Without the constraint the states may be infinitely many, so the search is bounded and may miss a clash.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::error::Diagnostic;
use crate::model::ids::{Category, OrderedMap};
use crate::model::lexicon::{Feature, Lexicon, print};

/// The most movers in one expression, and the most operations tried. They keep the search well under a second.
const MOST_MOVERS: usize = 5;
const MOST_TRIES: usize = 200_000;
/// The most dead items whose derivations are looked through.
const MOST_TRACED: usize = 50;

/// The features that are left, and the item that they are left of.
type Chain<'a> = (&'a [Feature], usize);

#[derive(Default)]
struct Search<'a> {
    /// By their features, the chains of the first expression found: the head, then the movers in order.
    states: OrderedMap<Vec<&'a [Feature]>, Vec<Chain<'a>>>,
    /// For each state, the states that it can be made from. The first way uses only earlier ones.
    ways: Vec<Vec<Vec<usize>>>,
    tries: usize,
}

/// The violations that kill items, and which items are used once the constraint is lifted.
pub(super) fn check(lexicon: &Lexicon, used: &[bool]) -> (Vec<Diagnostic>, Vec<bool>) {
    let mut meant = used.to_vec();
    let usable = || lexicon.items.iter().enumerate().filter(|(_, item)| item.is_well_formed());
    let dead = usable().filter(|(index, item)| !used[*index] && !item.kind().is_adapter()).collect_vec();
    if dead.is_empty() {
        return (Vec::new(), meant);
    }
    let mut search = Search::default();
    usable().for_each(|(index, item)| search.add(vec![(&item.features, index)], Vec::new()));
    search.close();
    let goal = [Feature::Category(lexicon.start)];
    let uses = search.uses(search.states.keys().position(|features| features[..] == [&goal[..]]));
    let mut revived = Vec::new();
    for (index, item) in dead {
        let state = search.states.get_index_of(&vec![&item.features[..]]);
        if let Some(state) = state.filter(|state| uses.contains_key(state)) {
            meant[index] = true;
            revived.push(state);
        }
    }
    let clashes = revived.into_iter().unique().take(MOST_TRACED).filter_map(|state| {
        search.derivation(state, &uses).into_iter().sorted().find_map(|state| clash(&search.states[state]))
    });
    (clashes.unique().map(|clash| finding(lexicon, clash)).collect(), meant)
}

/// The items of the head and of two movers, and the licensee that both show.
fn clash(chains: &[Chain<'_>]) -> Option<([usize; 3], Feature)> {
    let (first, second) = chains[1..].iter().tuple_windows().find(|(a, b)| a.0[0] == b.0[0])?;
    Some(([chains[0].1, first.1, second.1], first.0[0]))
}

fn finding(lexicon: &Lexicon, (items, licensee): ([usize; 3], Feature)) -> Diagnostic {
    let [head, first, mut second] = items.map(|index| &lexicon.items[index]);
    // Items with the same features share a state, and two different words make the clearer example.
    if std::ptr::eq(first, second) {
        let twin = lexicon.items.iter().find(|item| item.features == first.features && item.exponent != first.exponent);
        second = twin.unwrap_or(second);
    }
    let message = format!(
        "the shortest-move constraint is violated: in this item's phrase, `{}` and `{}` both wait to move for `-{}`",
        print::item(first, lexicon),
        print::item(second, lexicon),
        lexicon.name(licensee)
    );
    Diagnostic::error(message)
        .at(head.span.clone())
        .help("give the two movers different licensees, or let one land before the other is merged")
}

/// For each state in a complete derivation but the last, a state above it and the way that this is made.
type Uses<'a> = FxHashMap<usize, Option<(usize, &'a [usize])>>;

impl<'a> Search<'a> {
    fn add(&mut self, mut chains: Vec<Chain<'a>>, from: Vec<usize>) {
        if chains.len() > 1 + MOST_MOVERS {
            return;
        }
        chains[1..].sort_unstable();
        let entry = self.states.entry(chains.iter().map(|chain| chain.0).collect());
        let state = entry.index();
        entry.or_insert(chains);
        self.ways.resize(self.states.len(), Vec::new());
        self.ways[state].push(from);
    }

    fn close(&mut self) {
        // By category, the selectors and the phrases that have been seen.
        let mut seen: FxHashMap<Category, (Vec<usize>, Vec<usize>)> = FxHashMap::default();
        let mut next = 0;
        while next < self.states.len() && self.tries < MOST_TRIES {
            match self.states[next][0].0[0] {
                Feature::Selector(category) | Feature::Directed(category, _) => {
                    let (selectors, phrases) = seen.entry(category).or_default();
                    selectors.push(next);
                    phrases.iter().for_each(|&phrase| self.merge(next, phrase));
                }
                Feature::Category(category) => {
                    let (selectors, phrases) = seen.entry(category).or_default();
                    phrases.push(next);
                    selectors.iter().for_each(|&selector| self.merge(selector, next));
                }
                Feature::Licensor(licensee) | Feature::Covert(licensee) => {
                    self.move_any(next, Feature::Licensee(licensee))
                }
                Feature::Licensee(_) => unreachable!("a head has its category before its licensees"),
            }
            next += 1;
        }
    }

    fn merge(&mut self, selector: usize, phrase: usize) {
        let chains = [&self.states[selector][..], &self.states[phrase][..]].concat();
        self.check_off(chains, self.states[selector].len(), vec![selector, phrase]);
    }

    fn move_any(&mut self, state: usize, licensee: Feature) {
        let chains = self.states[state].clone();
        for mover in chains.iter().positions(|chain| chain.0[0] == licensee) {
            self.check_off(chains.clone(), mover, vec![state]);
        }
    }

    /// Takes the first feature off the head and off its `partner`.
    fn check_off(&mut self, mut chains: Vec<Chain<'a>>, partner: usize, from: Vec<usize>) {
        self.tries += 1;
        for place in [0, partner] {
            chains[place].0 = &chains[place].0[1..];
        }
        chains.retain(|chain| !chain.0.is_empty());
        self.add(chains, from);
    }

    fn uses(&self, goal: Option<usize>) -> Uses<'_> {
        let mut uses: Uses<'_> = goal.into_iter().map(|goal| (goal, None)).collect();
        let mut todo = Vec::from_iter(goal);
        while let Some(state) = todo.pop() {
            for way in &self.ways[state] {
                for &part in way {
                    uses.entry(part).or_insert_with(|| {
                        todo.push(part);
                        Some((state, &way[..]))
                    });
                }
            }
        }
        uses
    }

    /// The states of one complete derivation that has `state` in it.
    fn derivation(&self, mut state: usize, uses: &Uses<'_>) -> FxHashSet<usize> {
        let (mut path, mut todo) = (Vec::new(), Vec::new());
        while let Some((above, way)) = uses[&state] {
            todo.extend(way.iter().copied().filter(|&part| part != state));
            path.push(above);
            state = above;
        }
        let mut states = FxHashSet::default();
        while let Some(state) = todo.pop() {
            if states.insert(state) {
                todo.extend(&self.ways[state][0]);
            }
        }
        states.extend(path);
        states
    }
}
