//! One derivation of a lexicon, replayed step by step with the merge and move rules.

use itertools::Itertools;

use super::expression::{Exponent, Expression, Operation, Stays};
use super::mcfg::Origin;
use crate::model::lexicon::{Adjunction, Feature, Kind, Lexicon};

/// Text, with the joining text in front of each exponent.
#[derive(Clone, Default)]
struct Spelled(String);

impl Exponent for Spelled {
    fn then(&self, next: &Self) -> Self {
        Self(format!("{}{}", self.0, next.0))
    }
}

/// An item, or the result of an operation.
#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub operation: Option<Operation>,
    /// The exponent and features of the head, then of each mover.
    pub chains: Vec<(String, String)>,
    pub children: Vec<usize>,
    /// The merges and moves that folding left out right above it.
    pub left_out: usize,
}

impl Step {
    /// The expression as the paper writes it: `⟨zig : +zi c2⟩, ⟨vier : -zi⟩`.
    pub fn expression(&self) -> String {
        let colon = if self.operation.is_some() { ":" } else { "::" };
        let chain = |(exponent, features): &(String, String)| {
            format!("⟨{} {colon} {features}⟩", if exponent.is_empty() { "ε" } else { exponent })
        };
        self.chains.iter().map(chain).join(", ")
    }
}

/// One derivation of a string by a lexicon.
#[derive(Clone, Debug)]
pub struct Tree {
    /// Steps come after their children.
    pub(crate) steps: Vec<Step>,
    pub(crate) root: usize,
}

/// A place in a [`Tree`]: an item, or the result of a merge or a move.
#[derive(Clone, Copy, Debug)]
pub struct Node<'a> {
    tree: &'a Tree,
    step: &'a Step,
}

impl<'a> Node<'a> {
    /// The rule that made it, such as `merge-1`. An item has none.
    pub fn rule(self) -> Option<String> {
        self.step.operation.map(|operation| operation.to_string())
    }

    /// The expression as the paper writes it: `⟨zig : +zi c2⟩, ⟨vier : -zi⟩`.
    pub fn expression(self) -> String {
        self.step.expression()
    }

    /// What its head pronounces. Where that may move, it stands between its specifier and its complement, parted by `|`.
    pub fn exponent(self) -> &'a str {
        &self.step.chains[0].0
    }

    /// The features that its head has left, parted by spaces.
    pub fn features(self) -> &'a str {
        &self.step.chains[0].1
    }

    /// In a folded tree, the number of merges and moves that are left out right above it.
    pub fn left_out(self) -> usize {
        self.step.left_out
    }

    /// What it was made from. The selecting phrase comes first.
    pub fn children(self) -> impl ExactSizeIterator<Item = Self> {
        self.step.children.iter().map(move |&child| Self { step: &self.tree.steps[child], ..self })
    }
}

/// A subtree, with what it derives.
struct Built<'a> {
    expression: Expression<'a, Spelled>,
    step: usize,
    /// Whether it is an adapter or a link, straight from the lexicon.
    foldable: bool,
}

impl Tree {
    /// The last step, which gives the whole string.
    pub fn root(&self) -> Node<'_> {
        Node { tree: self, step: &self.steps[self.root] }
    }

    /// `steps` is a derivation in postorder. With `fold`, adapters and links and their steps are left out.
    pub(crate) fn of(steps: &[Origin], lexicon: &Lexicon, fold: bool) -> Self {
        let mut tree = Self { steps: Vec::new(), root: 0 };
        let (kinds, movable) = (lexicon.kinds().collect_vec(), lexicon.movable_heads());
        let mut built: Vec<Built<'_>> = Vec::new();
        for &origin in steps {
            if let Origin::Item(index) = origin {
                let item = &lexicon.items[index];
                let join = if item.exponent.is_empty() { "" } else { &lexicon.join };
                let apart = item.category().is_some_and(|category| movable[category]);
                let expression = Expression::item(Spelled(format!("{join}{}", item.exponent)), &item.features, apart);
                let step = tree.add(None, &expression, Vec::new(), lexicon);
                built.push(Built { expression, step, foldable: kinds[index] != Kind::Word });
                continue;
            }
            let (second, first) = built.pop().zip(built.pop()).expect("an operation has two children");
            let folded = fold && first.foldable;
            built.push(match origin {
                Origin::Adjunction(index) => tree.adjoin(&first, &second, &lexicon.adjunctions[index], lexicon),
                Origin::CovertMerge(stays) => tree.merge(first, second, stays, folded, lexicon),
                _ => tree.merge(first, second, 0, folded, lexicon),
            });
        }
        tree.root = built[0].step;
        tree
    }

    fn adjoin<'a>(&mut self, adjunct: &Built<'a>, host: &Built<'a>, rule: &Adjunction, lexicon: &Lexicon) -> Built<'a> {
        let expression = host.expression.adjoin(&adjunct.expression, rule).expect("the parser found this adjunction");
        let step = self.add(Some(Operation::Adjoin), &expression, vec![host.step, adjunct.step], lexicon);
        Built { expression, step, foldable: false }
    }

    fn merge<'a>(
        &mut self,
        mut selector: Built<'a>,
        mut phrase: Built<'a>,
        mut stays: Stays,
        folded: bool,
        lexicon: &Lexicon,
    ) -> Built<'a> {
        let (ours, theirs) = (&mut selector.expression.head, &mut phrase.expression.head);
        if let Some(way) = ours.features[0].head_movement().filter(|_| lexicon.fuses_heads) {
            let [first, second] =
                way.in_order(&mut ours.exponent, &mut theirs.exponent).map(|head| std::mem::take(head).0);
            let join = if first.is_empty() { "" } else { &lexicon.join };
            ours.exponent = Spelled(format!("{first}{}", second.strip_prefix(join).unwrap_or_default()));
        }
        let before = self.steps.len();
        let (operation, mut expression) =
            selector.expression.merge(&phrase.expression, stays & 1 == 1).expect("the parser found this merge");
        let mut step = self.add(Some(operation), &expression, vec![selector.step, phrase.step], lexicon);
        while expression.head.features[0].licensor().is_some() {
            stays >>= 1;
            let operation = expression.check_licensor(stays & 1 == 1);
            step = self.add(operation, &expression, vec![step], lexicon);
        }
        if folded {
            self.steps[phrase.step].left_out += self.steps.len() - before;
            step = phrase.step;
        }
        Built { expression, step, foldable: false }
    }

    fn add(
        &mut self,
        operation: Option<Operation>,
        expression: &Expression<'_, Spelled>,
        children: Vec<usize>,
        lexicon: &Lexicon,
    ) -> usize {
        let text = |text: &Spelled| text.0.strip_prefix(&lexicon.join).unwrap_or_default().to_owned();
        let features = |features: &[Feature]| features.iter().map(|&feature| lexicon.signed(feature)).join(" ");
        let mut chains =
            expression.chains().map(|chain| (text(&chain.exponent), features(chain.features))).collect_vec();
        if let Some([left, right]) = expression.sides.as_ref().filter(|_| operation.is_some()) {
            let parts = [left, &expression.head.exponent, right].map(text);
            chains[0].0 = parts.iter().map(|part| if part.is_empty() { "ε" } else { part }).join(" | ");
        }
        self.steps.push(Step { operation, chains, children, left_out: 0 });
        self.steps.len() - 1
    }
}
