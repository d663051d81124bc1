//! The derived tree of a derivation: X-bar labels, indexed traces, complex heads and adjuncts.
//!
//! A phrase stands where it is pronounced, which is the last place that it moved to overtly, and leaves a trace at each
//! place before. A covert move leaves the phrase where it is, and puts the trace where it lands.
//!
//! ```text
//! who :: D -wh    laughs :: =D V    ε :: =V +wh C        [CP [DP(1) [D who]] [C' [C ε] [VP [V laughs] t(1)]]]
//! ```

use std::ops::Range;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::mcfg::Origin;
use crate::model::lexicon::{Feature, Item, Kind, Lexicon, Way};

/// How far a node projects its category.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Bar {
    Head,
    Between,
    Phrase,
    Trace,
}

#[derive(Clone, Debug)]
pub(crate) struct Constituent {
    pub category: String,
    pub bar: Bar,
    /// It is shared by a mover and its traces.
    pub index: Option<usize>,
    /// For a word: its exponent.
    pub exponent: Option<String>,
    /// Where heads fuse, the first has the whole word here, and the others none.
    pub fused: Option<String>,
    pub children: Vec<usize>,
    /// Whether it belongs to an adapter or a link.
    is_foldable: bool,
}

impl Constituent {
    pub fn label(&self) -> String {
        match self.bar {
            Bar::Head => self.category.clone(),
            Bar::Between => format!("{}'", self.category),
            Bar::Phrase => format!("{}P", self.category),
            Bar::Trace => "t".to_owned(),
        }
    }
}

/// One step of a mover, from one node to another.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Arrow {
    pub from: usize,
    pub to: usize,
    pub is_covert: bool,
}

/// The tree that a derivation builds, as syntacticians draw it.
#[derive(Clone, Debug)]
pub struct DerivedTree {
    /// In preorder.
    pub(crate) nodes: Vec<Constituent>,
    pub(crate) arrows: Vec<Arrow>,
}

struct Mover<'a> {
    features: &'a [Feature],
    node: usize,
    /// Its place among the chains.
    chain: usize,
}

struct Phrase<'a> {
    features: &'a [Feature],
    root: usize,
    head: usize,
    is_lexical: bool,
    movers: Vec<Mover<'a>>,
}

struct Builder<'a> {
    lexicon: &'a Lexicon,
    nodes: Vec<Constituent>,
    /// The places of each mover in turn, and whether it came to each covertly.
    chains: Vec<Vec<(usize, bool)>>,
}

impl DerivedTree {
    /// `steps` is a derivation in postorder. With `fold`, adapters and links are left out.
    pub(crate) fn of(steps: &[Origin], lexicon: &Lexicon, fold: bool) -> Self {
        let mut builder = Builder { lexicon, nodes: Vec::new(), chains: Vec::new() };
        let (kinds, mut built) = (lexicon.kinds().collect_vec(), Vec::new());
        for &step in steps {
            let phrase = match step {
                Origin::Item(index) => builder.item(&lexicon.items[index], kinds[index]),
                _ => {
                    let (second, first) = built.pop().zip(built.pop()).expect("an operation has two children");
                    match step {
                        Origin::Adjunction(rule) => {
                            builder.adjoin(first, second, lexicon.adjunctions[rule].on_the_left)
                        }
                        _ => builder.merge(first, second),
                    }
                }
            };
            built.push(phrase);
        }
        let root = builder.complete(&built[0]);
        let mut tree = builder.in_preorder(root);
        if fold {
            tree = tree.folded();
        }
        if lexicon.fuses_heads {
            tree.fuse();
        }
        tree
    }

    /// For each node, the places of its leaves among all leaves.
    pub(crate) fn leaves(&self) -> Vec<Range<usize>> {
        let mut next = self.nodes.iter().filter(|node| node.children.is_empty()).count();
        let mut leaves = vec![0..0; self.nodes.len()];
        for (place, node) in self.nodes.iter().enumerate().rev() {
            leaves[place] = match node.children.first().zip(node.children.last()) {
                Some((&first, &last)) => leaves[first].start..leaves[last].end,
                None => {
                    next -= 1;
                    next..next + 1
                }
            };
        }
        leaves
    }

    /// Gives the first word in each complex head the text of them all.
    fn fuse(&mut self) {
        for place in 0..self.nodes.len() {
            if self.nodes[place].bar != Bar::Head || self.nodes[place].children.len() < 2 {
                continue;
            }
            let last = std::iter::successors(Some(place), |&node| self.nodes[node].children.last().copied()).last();
            let inside = &mut self.nodes[place..=last.unwrap_or(place)];
            let mut word = inside.iter().filter_map(|node| node.exponent.as_deref()).collect::<String>();
            let is_open = |node: &&mut Constituent| {
                node.fused.is_none() && node.exponent.as_ref().is_some_and(|own| !own.is_empty())
            };
            inside.iter_mut().filter(is_open).for_each(|node| node.fused = Some(std::mem::take(&mut word)));
        }
    }

    /// Without the silent heads of adapters and links, and without a move that only such a head makes.
    fn folded(self) -> Self {
        let Self { mut nodes, arrows } = self;
        // What stands in each node's place, if anything does.
        let mut kept: Vec<Option<usize>> = vec![None; nodes.len()];
        let steps = arrows.iter().into_group_map_by(|arrow| nodes[arrow.to].index);
        // For each index, the traces that are left.
        let mut traces = nodes.iter().filter(|node| node.bar == Bar::Trace).map(|node| node.index).counts();
        for place in (0..nodes.len()).rev() {
            let mut children = nodes[place].children.iter().filter_map(|&child| kept[child]).collect_vec();
            let Constituent { is_foldable, index, bar, .. } = nodes[place];
            if let [mover, trace] = children[..]
                && is_foldable
                && nodes[trace].bar == Bar::Trace
                && nodes[trace].index == nodes[mover].index
            {
                traces.entry(nodes[trace].index).and_modify(|left| *left -= 1);
                children = vec![if nodes[mover].bar == Bar::Trace { trace } else { mover }];
            }
            let has_no_index = |node: usize| traces.get(&nodes[node].index).is_none_or(|&left| left == 0);
            kept[place] = match children[..] {
                [] if is_foldable && index.is_none() => None,
                [only] if (is_foldable || bar == Bar::Between) && (index.is_none() || has_no_index(only)) => {
                    nodes[only].index = index.or(nodes[only].index);
                    Some(only)
                }
                [only] if nodes[only].bar == Bar::Between => {
                    children = std::mem::take(&mut nodes[only].children);
                    Some(place)
                }
                _ => Some(place),
            };
            nodes[place].children = children;
        }
        let chain = |steps: Vec<&Arrow>| {
            let later = steps.iter().map(|step| (step.to, step.is_covert));
            let all = std::iter::once((steps[0].from, false)).chain(later);
            all.filter_map(|(node, is_covert)| Some((kept[node]?, is_covert))).collect()
        };
        let chains = steps.into_iter().sorted_by_key(|chain| chain.0).map(|(_, steps)| chain(steps)).collect_vec();
        in_preorder(&nodes, &chains, kept[0].unwrap_or(0))
    }
}

/// The nodes below `root`. Each chain that has two places among them gets an index, counted from the left.
fn in_preorder(all: &[Constituent], chains: &[Vec<(usize, bool)>], root: usize) -> DerivedTree {
    let (mut order, mut todo) = (Vec::new(), vec![root]);
    while let Some(node) = todo.pop() {
        order.push(node);
        todo.extend(all[node].children.iter().rev());
    }
    let places: FxHashMap<usize, usize> = order.iter().copied().zip(0..).collect();
    let renumbered = |&node: &usize| {
        let children = all[node].children.iter().map(|child| places[child]).collect();
        Constituent { index: None, children, ..all[node].clone() }
    };
    let mut tree = DerivedTree { nodes: order.iter().map(renumbered).collect(), arrows: Vec::new() };
    let left = |chain: &Vec<(usize, bool)>| {
        chain.iter().filter_map(|&(node, is_covert)| Some((*places.get(&node)?, is_covert))).collect_vec()
    };
    let chains = chains.iter().map(left).filter(|chain| chain.len() > 1);
    for (chain, index) in chains.sorted_by_key(|chain| chain.iter().min().copied()).zip(1..) {
        chain.iter().for_each(|&(node, _)| tree.nodes[node].index = Some(index));
        let steps = chain.into_iter().tuple_windows();
        tree.arrows.extend(steps.map(|((from, _), (to, is_covert))| Arrow { from, to, is_covert }));
    }
    tree
}

impl<'a> Builder<'a> {
    fn in_preorder(&self, root: usize) -> DerivedTree {
        in_preorder(&self.nodes, &self.chains, root)
    }

    fn add(&mut self, node: Constituent) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    /// A node of the same category as `head`.
    fn project(&mut self, head: usize, bar: Bar, children: Vec<usize>) -> usize {
        self.add(Constituent { bar, exponent: None, children, ..self.nodes[head].clone() })
    }

    fn item(&mut self, item: &'a Item, kind: Kind) -> Phrase<'a> {
        let category = Feature::Category(item.category().expect("an item in a derivation is well formed"));
        // In a compiled lexicon, a silent item that only has a category stands in for a phrase that is not there.
        let is_filler = item.features.len() == 1 && self.lexicon.legend.contains_key(&category);
        let head = self.add(Constituent {
            category: self.lexicon.name(category).to_owned(),
            bar: Bar::Head,
            index: None,
            exponent: Some(item.exponent.clone()),
            fused: None,
            children: Vec::new(),
            is_foldable: kind != Kind::Word || is_filler && item.exponent.is_empty(),
        });
        Phrase { features: &item.features, root: head, head, is_lexical: true, movers: Vec::new() }
    }

    /// The maximal projection of a phrase that has nothing left to select.
    fn complete(&mut self, phrase: &Phrase<'_>) -> usize {
        if phrase.root == phrase.head {
            return self.project(phrase.head, Bar::Phrase, vec![phrase.head]);
        }
        self.nodes[phrase.root].bar = Bar::Phrase;
        phrase.root
    }

    fn attach(&mut self, phrase: &mut Phrase<'_>, node: usize, is_left: bool, bar: Bar) {
        let children = if is_left { vec![node, phrase.root] } else { vec![phrase.root, node] };
        phrase.root = self.project(phrase.head, bar, children);
    }

    fn adjoin(&mut self, adjunct: Phrase<'a>, mut host: Phrase<'a>, is_left: bool) -> Phrase<'a> {
        let node = self.complete(&adjunct);
        host.root = self.complete(&host);
        self.attach(&mut host, node, is_left, Bar::Phrase);
        self.nodes[host.root].is_foldable = false;
        host.movers.extend(adjunct.movers);
        host
    }

    /// Leaves a trace in the place of a node, and returns where the node now is.
    fn lift(&mut self, node: usize) -> usize {
        let moved = self.add(self.nodes[node].clone());
        let trace = &mut self.nodes[node];
        (trace.bar, trace.exponent, trace.children, trace.is_foldable) = (Bar::Trace, None, Vec::new(), false);
        moved
    }

    /// The moving head joins the other, and its own place keeps its category above the trace.
    fn join_heads(&mut self, own: usize, selected: usize, way: Way) {
        let (mover, host) = if way.hops() { (own, selected) } else { (selected, own) };
        let (moved, stayed) = (self.add(self.nodes[mover].clone()), self.add(self.nodes[host].clone()));
        let trace = self.project(mover, Bar::Trace, Vec::new());
        let [own, selected] = if way.hops() { [moved, stayed] } else { [stayed, moved] };
        for (node, children) in [(mover, vec![trace]), (host, way.in_order(own, selected).into())] {
            (self.nodes[node].exponent, self.nodes[node].children) = (None, children);
        }
        for node in [mover, host, moved, stayed, trace] {
            self.nodes[node].is_foldable = false;
        }
        self.chains.push(vec![(trace, false), (moved, false)]);
    }

    fn merge(&mut self, mut selector: Phrase<'a>, phrase: Phrase<'a>) -> Phrase<'a> {
        let (feature, node) = (selector.features[0], self.complete(&phrase));
        if let Some(way) = feature.head_movement() {
            self.join_heads(selector.head, phrase.head, way);
        }
        let is_left = match feature {
            Feature::Directed(_, way) => way == Way::Left,
            _ => !selector.is_lexical,
        };
        self.attach(&mut selector, node, is_left, Bar::Between);
        (selector.features, selector.is_lexical) = (&selector.features[1..], false);
        selector.movers.extend(phrase.movers);
        if phrase.features.len() > 1 {
            selector.movers.push(Mover { features: &phrase.features[1..], node, chain: self.chains.len() });
            self.chains.push(vec![(node, false)]);
        }
        while let Some(licensee) = selector.features[0].licensor() {
            let place = selector.movers.iter().position(|mover| mover.features[0] == Feature::Licensee(licensee));
            let mut mover = selector.movers.remove(place.expect("the parser found this move"));
            let is_covert = matches!(selector.features[0], Feature::Covert(_));
            let landed =
                if is_covert { self.project(mover.node, Bar::Trace, Vec::new()) } else { self.lift(mover.node) };
            if is_covert {
                self.nodes[landed].is_foldable = false;
            } else {
                mover.node = landed;
            }
            self.chains[mover.chain].push((landed, is_covert));
            self.attach(&mut selector, landed, true, Bar::Between);
            (selector.features, mover.features) = (&selector.features[1..], &mover.features[1..]);
            if !mover.features.is_empty() {
                selector.movers.push(mover);
            }
        }
        selector
    }
}
