//! Spells each rule as a stack of items, one for each row that it builds.
//!
//! An item gathers one row: it checks the movers and selects the phrases that the row is made of, from right to
//! left. Its licensee turns the row into a mover when the next item selects it. The head's row comes last.
//!
//! ```text
//! Copy("a" x, "a" y) <- Copy(x, y)        ε :: =Copy +m2 =a Copy_part -m2         a :: a
//!                                         ε :: =Copy_part +m1 =a Copy -m1
//! ```
//!
//! The invariant: all movers that wait at one time have different licensees, so the shortest-move constraint ends
//! no derivation, and each category has one feature state. Where two would clash, one goes by a spare licensee.
//! The phrase with movers is selected first, so only a rule with two such phrases breaks a specifier island.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::heads::{self, Head};
use super::{legend, licensees};
use crate::model::budget::Budget;
use crate::model::error::Result;
use crate::model::ids::{Category, Id, Licensee, Nt, OrderedMap};
use crate::model::lexicon::{Feature, Item, Lexicon};
use crate::model::limits::Limit;
use crate::model::meaning::Term;
use crate::model::tuples::{Part, Row, TupleGrammar, TupleRule};
use crate::optimize::spell::assembly::{Assembly, category};

/// A category, and the licensee of each of its rows but a head that stays.
#[derive(Clone)]
struct Phrase {
    category: Category,
    licensees: Vec<Option<Licensee>>,
}

/// A part of a row, by how it gets there.
#[derive(Clone, PartialEq)]
enum Piece {
    Text(String),
    /// The argument with this number, which has one row.
    Selected(usize),
    Mover(Licensee),
    /// The head of the first phrase, where it was selected.
    Complement,
}

/// An item without its category, and without the selector of the item below it.
#[derive(Default)]
struct Layer {
    text: String,
    features: Vec<Feature>,
    /// For each selector, the argument that it takes.
    slots: Vec<Option<usize>>,
    licensee: Option<Licensee>,
}

struct Speller<'a> {
    grammar: &'a TupleGrammar,
    assembly: Assembly,
    auxiliaries: FxHashMap<(String, Vec<Feature>, Option<Licensee>, Term), Category>,
    /// For each category, the licensees of each use in the order in which they are checked.
    checked: FxHashMap<Category, Vec<Vec<Licensee>>>,
    meanings: bool,
}

pub(super) fn spell(source: &TupleGrammar, all_move: bool, budget: &Budget) -> Result<Lexicon> {
    let grammar = &with_whole_phrases(&source.padded())?;
    let heads = heads::choose(grammar, all_move);
    let licensees = licensees::assign(grammar, &heads);
    let phrase = |nt: Nt| Phrase { category: category(nt), licensees: licensees[nt].clone() };
    let mut speller = Speller {
        grammar,
        assembly: Assembly::new(&grammar.names, grammar.start, &grammar.join),
        auxiliaries: FxHashMap::default(),
        checked: FxHashMap::default(),
        meanings: grammar.has_meanings(),
    };
    let is_empty = |rule: &&TupleRule| heads[rule.lhs].moves && rule.parts().next().is_none();
    for rule in grammar.rules.iter().sorted_by_key(is_empty) {
        let (lhs, Head { row, .. }) = (phrase(rule.lhs), heads[rule.lhs]);
        let item = match speller.only_order(&lhs).filter(|_| is_empty(&rule)) {
            // Where its movers are always checked in one order, one empty item can be each of them in turn.
            Some(order) => {
                let features =
                    std::iter::once(Feature::Category(lhs.category)).chain(order.into_iter().map(Feature::Licensee));
                Item::new(String::new(), features.collect(), rule.meaning.clone())
            }
            None => {
                let (top, meaning) =
                    speller.stack(rule, rule.arguments.iter().map(|&nt| phrase(nt)).collect(), &lhs, row)?;
                item_of(top, lhs.category, meaning)
            }
        };
        speller.assembly.lexicon.items.push(item);
        budget.check(Limit::Rules, speller.assembly.lexicon.items.len())?;
    }
    let mut lexicon = speller.assembly.finish();
    legend::complete(&mut lexicon, grammar, &licensees);
    Ok(lexicon)
}

fn item_of(mut layer: Layer, category: Category, meaning: Term) -> Item {
    layer.features.push(Feature::Category(category));
    layer.features.extend(layer.licensee.map(Feature::Licensee));
    Item::new(layer.text, layer.features, meaning)
}

/// Where a rule has several arguments with movers, those whose rows stand side by side are first put together.
fn with_whole_phrases(source: &TupleGrammar) -> Result<TupleGrammar> {
    let (mut grammar, widths) = (source.clone(), source.widths());
    let mut wholes: OrderedMap<(Nt, Row), Nt> = OrderedMap::default();
    for rule in &mut grammar.rules {
        let mut wide = rule.arguments.iter().positions(|&nt| widths[nt] > 1).collect_vec();
        for argument in wide.clone().into_iter().rev() {
            let (nt, is_own) =
                (rule.arguments[argument], |part: &Part| part.source().is_some_and(|own| own.0 == argument));
            let runs = rule.rows.iter().flat_map(|row| row.split(|part| !is_own(part)));
            let Some(run) = runs.into_iter().find(|run| run.len() == widths[nt] && wide.len() > 1) else { continue };
            let (first, row) = (run[0], run.iter().filter_map(|part| Some(Part::of(0, part.source()?.1))).collect());
            let name = format!("{}_whole", &source.names[nt]);
            rule.arguments[argument] = *wholes.entry((nt, row)).or_insert_with(|| grammar.names.fresh(&name));
            for row in &mut rule.rows {
                row.retain(|part| !is_own(part) || *part == first);
                row.iter_mut().filter(|part| **part == first).for_each(|part| *part = Part::of(argument, 0));
            }
            wide.retain(|&other| other != argument);
        }
    }
    let meaning = Term::passed_on(source.has_meanings());
    let rule = |((nt, row), lhs)| TupleRule { lhs, arguments: vec![nt], rows: vec![row], meaning: meaning.clone() };
    grammar.rules.extend(wholes.into_iter().map(rule));
    Ok(grammar)
}

/// The first licensee that is not taken.
fn spare(taken: impl Iterator<Item = Licensee> + Clone) -> Licensee {
    (0..).map(Licensee::new).find(|free| !taken.clone().contains(free)).expect("there are always more")
}

impl Speller<'_> {
    fn only_order(&self, phrase: &Phrase) -> Option<Vec<Licensee>> {
        let order = self.checked.get(&phrase.category)?.iter().all_equal_value().ok()?;
        (order.len() == phrase.licensees.len()).then(|| order.clone())
    }

    /// Adds all items of a rule but the top one, which it returns with its meaning.
    fn stack(
        &mut self,
        rule: &TupleRule,
        mut arguments: Vec<Phrase>,
        lhs: &Phrase,
        head: usize,
    ) -> Result<(Layer, Term)> {
        let wide = arguments.iter().positions(|phrase| phrase.licensees.len() > 1).collect_vec();
        let mut waiting: Vec<Licensee> = Vec::new();
        for &argument in &wide {
            let staying =
                arguments[argument].licensees.iter().position(Option::is_none).map(|row| Part::of(argument, row));
            let is_in_place =
                staying.is_none_or(|part| argument == wide[0] && rule.rows.iter().any(|row| row.last() == Some(&part)));
            if !is_in_place || arguments[argument].licensees.iter().flatten().any(|own| waiting.contains(own)) {
                let taken = arguments
                    .iter()
                    .chain([lhs])
                    .flat_map(|phrase| phrase.licensees.iter().flatten().copied())
                    .collect();
                arguments[argument] = self.all_moving(&arguments[argument], &waiting, taken)?;
            }
            waiting.extend(arguments[argument].licensees.iter().flatten());
        }
        let rows = rule.rows.iter().map(|row| self.pieces(row, &arguments)).collect();
        let first = Layer {
            features: wide.iter().map(|&argument| Feature::Selector(arguments[argument].category)).collect(),
            slots: wide.iter().copied().map(Some).collect(),
            ..Layer::default()
        };
        let layers = self.layers(first, rows, &arguments, waiting, lhs, head);
        for phrase in wide.iter().map(|&argument| &arguments[argument]) {
            let order = layers.iter().flat_map(|layer| &layer.features).filter_map(|feature| feature.licensor());
            let order = order.filter(|&licensee| phrase.licensees.contains(&Some(licensee))).unique();
            self.checked.entry(phrase.category).or_default().push(order.collect());
        }
        self.piled(layers, &rule.meaning, lhs.category)
    }

    /// The same rows as movers, none of which clashes with those that are `waiting`.
    fn all_moving(&mut self, phrase: &Phrase, waiting: &[Licensee], mut taken: Vec<Licensee>) -> Result<Phrase> {
        let (mut moved, mut head) = (phrase.clone(), 0);
        for (row, licensee) in
            moved.licensees.iter_mut().enumerate().filter(|(_, own)| own.is_none_or(|own| waiting.contains(&own)))
        {
            (*licensee, head) = (Some(spare(taken.iter().copied())), row);
            taken.extend(*licensee);
        }
        let link = TupleRule::link(Nt::default(), Nt::default(), phrase.licensees.len(), self.meanings);
        let (top, meaning) = self.stack(&link, vec![phrase.clone()], &moved, head)?;
        moved.category = self.auxiliary(top, meaning, phrase.category, "moving");
        Ok(moved)
    }

    fn pieces(&self, row: &Row, arguments: &[Phrase]) -> Vec<Piece> {
        let text = |part: &Part| if let Part::Text(text) = part { Some(&self.grammar.terminals[*text]) } else { None };
        let piece = |run: &[Part]| match run[0].source() {
            None => Piece::Text(run.iter().filter_map(text).join(&self.grammar.join)),
            Some((argument, _)) if arguments[argument].licensees.len() == 1 => Piece::Selected(argument),
            Some((argument, row)) => arguments[argument].licensees[row].map_or(Piece::Complement, Piece::Mover),
        };
        row.chunk_by(|a, b| a.source().is_none() && b.source().is_none()).map(piece).collect()
    }

    /// Orders the rows so that each finds its licensee free. One that cannot is built early, and waits under a spare one.
    fn layers(
        &mut self,
        first: Layer,
        rows: Vec<Vec<Piece>>,
        arguments: &[Phrase],
        mut waiting: Vec<Licensee>,
        lhs: &Phrase,
        head: usize,
    ) -> Vec<Layer> {
        let is_handed_up = |row: usize, pieces: &[Piece]| {
            row != head && lhs.licensees[row].is_some_and(|own| pieces == [Piece::Mover(own)])
        };
        let mut left = rows.into_iter().enumerate().filter(|(row, pieces)| !is_handed_up(*row, pieces)).collect_vec();
        let (mut layers, mut parked, mut layer) = (Vec::new(), Vec::new(), first);
        while !left.is_empty() {
            let is_ready = |(row, pieces): &(usize, Vec<Piece>)| match lhs.licensees[*row] {
                Some(own) if *row != head => !waiting.contains(&own) || pieces.contains(&Piece::Mover(own)),
                _ => left.len() == 1,
            };
            let frees_a_licensee = |(row, pieces): &(usize, Vec<Piece>)| {
                !parked.contains(row) && pieces.iter().any(|piece| matches!(piece, Piece::Mover(_)))
            };
            let next = (left.iter().position(|(_, pieces)| pieces.contains(&Piece::Complement)))
                .or_else(|| left.iter().position(is_ready))
                .or_else(|| left.iter().position(frees_a_licensee))
                .expect("a licensee is taken only by a mover of a row that is still to be built");
            let ready = is_ready(&left[next]);
            let (row, pieces) = left.remove(next);
            waiting.retain(|&own| !pieces.contains(&Piece::Mover(own)));
            layer.licensee = lhs.licensees[row];
            if !ready {
                let licensee = spare(waiting.iter().chain(lhs.licensees.iter().flatten()).copied());
                layer.licensee = Some(licensee);
                left.push((row, vec![Piece::Mover(licensee)]));
                parked.push(row);
            }
            waiting.extend(layer.licensee);
            let is_lexical = layers.is_empty() && layer.features.is_empty();
            self.gather(&mut layer, pieces, arguments, is_lexical);
            layers.push(std::mem::take(&mut layer));
        }
        layers
    }

    /// Gives the item its text, and the features that put the other pieces around it. It `is_lexical` if it has selected nothing.
    fn gather(&mut self, layer: &mut Layer, mut pieces: Vec<Piece>, arguments: &[Phrase], is_lexical: bool) {
        let on_the_right =
            pieces.pop_if(|last| *last == Piece::Complement || is_lexical && matches!(last, Piece::Selected(_)));
        if let Some(Piece::Text(text)) = pieces.pop_if(|last| matches!(last, Piece::Text(_))) {
            layer.text = text;
        }
        let needs_filler = is_lexical && on_the_right.is_none() && !pieces.is_empty();
        pieces.extend(on_the_right.or(needs_filler.then(|| Piece::Text(String::new()))));
        for piece in pieces.into_iter().rev() {
            let (category, slot) = match piece {
                Piece::Text(text) => (self.assembly.word(&text), None),
                Piece::Selected(argument) => (arguments[argument].category, Some(argument)),
                Piece::Mover(licensee) => {
                    layer.features.push(Feature::Licensor(licensee));
                    continue;
                }
                Piece::Complement => continue,
            };
            layer.features.push(Feature::Selector(category));
            layer.slots.push(slot);
        }
    }

    /// The lowest item has the rule's meaning, as a function of all arguments. Each later one supplies its own.
    fn piled(&mut self, layers: Vec<Layer>, meaning: &Term, lhs: Category) -> Result<(Layer, Term)> {
        let later = layers[1..].iter().flat_map(|layer| layer.slots.iter().filter(|slot| slot.is_some()));
        let mut meaning = meaning.abstracted(&layers[0].slots.iter().chain(later).copied().collect_vec())?;
        let mut layers = layers.into_iter();
        let mut top = layers.next().expect("the head's row is always built");
        for mut layer in layers {
            layer.features.insert(0, Feature::Selector(self.auxiliary(top, meaning, lhs, "part")));
            let slots =
                std::iter::once(Some(0)).chain(layer.slots.iter().map(|slot| slot.map(|slot| slot + 1))).collect_vec();
            let applied = slots[1..]
                .iter()
                .flatten()
                .try_fold(Term::passed_on(self.meanings), |function, &slot| function.apply(&Term::Slot(slot)))?;
            (top, meaning) = (layer, applied.abstracted(&slots)?);
        }
        Ok((top, meaning))
    }

    /// The category that has just this item. It is named after `owner`.
    fn auxiliary(&mut self, layer: Layer, meaning: Term, owner: Category, role: &str) -> Category {
        let lexicon = &mut self.assembly.lexicon;
        let key = (layer.text.clone(), layer.features.clone(), layer.licensee, meaning.clone());
        *self.auxiliaries.entry(key).or_insert_with(|| {
            let name = lexicon.categories[owner].to_owned();
            let category = lexicon.categories.fresh(&format!("{name}_{role}"));
            let text = if role == "part" {
                format!("a step on the way to {name}")
            } else {
                format!("{name}, with each component as a mover")
            };
            lexicon.legend.insert(Feature::Category(category), text);
            lexicon.items.push(item_of(layer, category, meaning));
            category
        })
    }
}
