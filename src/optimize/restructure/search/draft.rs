//! The grammar that the search edits: indexed both ways, with a running estimate and an undo journal.
//!
//! The journal is an undo log, like the trail of a backtracking solver. Every change is written to it.
//! [`Draft::undo`] takes changes back, newest first, and [`Draft::commit`] makes them final:
//!
//! ```text
//! remove(A -> x a)     journal: Removed(0)
//! add(A -> x N)        journal: Removed(0), Added(7)
//! undo(0)              rule 7 is detached, and rule 0 attached again
//! ```
//!
//! A rule is live exactly when `live`, its left side's `rules` and its slots' `uses` list it and the
//! estimate counts it. Only `attach` and `detach` change these. The draft has no recursion, since roots
//! are opaque wherever they are used.

use std::sync::Arc;

use smallvec::SmallVec;

use super::meanings::Meaning;
use super::token::{Form, Profile, Texts, Token, fingerprint};
use crate::model::ids::{Id, Nt};
use crate::optimize::objective::Estimate;
use crate::optimize::spell::ladders::Link;

pub(super) type RuleId = usize;

#[derive(Clone, Debug)]
pub(super) struct Production {
    pub lhs: Nt,
    pub body: Form,
    pub meaning: Meaning,
}

#[derive(Clone)]
struct Entry {
    production: Production,
    /// The terminals that stand in the body itself.
    letters: u64,
    /// Its place in `live`, while it is there.
    place: Option<usize>,
}

#[derive(Clone, Default)]
pub(super) struct Symbol {
    pub rules: Vec<RuleId>,
    /// One entry for each occurrence.
    pub uses: Vec<RuleId>,
    pub profile: Profile,
    pub root: bool,
    /// How many rules need it on the left of their last text with nothing on the right, and on the right.
    stranded: i64,
    on_the_right: i64,
}

#[derive(Clone, Copy)]
pub(super) enum Change {
    Added(RuleId),
    Removed(RuleId),
    Created(Nt),
    Profiled(Nt, Profile),
}

#[derive(Clone, Default)]
pub(super) struct Draft {
    entries: Vec<Entry>,
    spare_rules: Vec<RuleId>,
    pub symbols: Vec<Symbol>,
    spare_symbols: Vec<Nt>,
    /// The rules, each with the fingerprint of its body.
    pub live: Vec<(RuleId, u64)>,
    pub journal: Vec<Change>,
    /// The rules that only pass a non-terminal on, if they are being kept track of.
    links: Option<Vec<RuleId>>,
    link_count: i64,
    passing_on: Meaning,
    estimate: Estimate,
    /// Without it, the estimate has no letters and no names. It is set before the first rule is added.
    pub texts: Option<Arc<Texts>>,
}

impl std::ops::Index<RuleId> for Draft {
    type Output = Production;
    fn index(&self, rule: RuleId) -> &Production {
        &self.entries[rule].production
    }
}

impl Draft {
    pub fn new(roots: impl Iterator<Item = bool>, start: Nt, passing_on: Meaning, lists_links: bool) -> Self {
        let symbol = |(nt, root)| Symbol { root, profile: Profile::of_token(Token::terminal(nt)), ..Symbol::default() };
        let mut symbols: Vec<Symbol> = roots.enumerate().map(symbol).collect();
        symbols[start].on_the_right = 1;
        Self { symbols, passing_on, links: lists_links.then(Vec::new), ..Self::default() }
    }

    /// The counts of the lexicon if it uses links alone.
    ///
    /// The items are exact unless rules share an auxiliary item or are too long for one, or `wide` or
    /// `movers` is off. The features are those without movers, less the one of the shared empty item.
    pub fn estimate(&self) -> Estimate {
        self.estimate
    }

    pub fn link_count(&self) -> i64 {
        self.link_count
    }

    /// The links that ladders could replace, in a fixed order, if the draft lists its links.
    pub fn movable_links(&self) -> Option<SmallVec<[Link; 16]>> {
        let links = self.links.as_ref()?.iter().filter_map(|&rule| Some((self[rule].body[0].nt()?, self[rule].lhs)));
        let mut links: SmallVec<_> = links
            .filter(|&(narrow, wide)| {
                self.symbols[narrow].on_the_right + self.symbols[wide].on_the_right == 0 && narrow != wide
            })
            .collect();
        links.sort_unstable();
        Some(links)
    }

    pub fn is_live(&self, rule: RuleId) -> bool {
        self.entries[rule].place.is_some()
    }

    pub fn letters(&self, rule: RuleId) -> u64 {
        self.entries[rule].letters
    }

    /// The non-terminal that `token` is, unless it is a root and so opaque.
    pub fn open(&self, token: Token) -> Option<Nt> {
        token.nt().filter(|&nt| !self.symbols[nt].root)
    }

    pub fn profile_of(&self, token: Token) -> Profile {
        token.nt().map_or_else(|| Profile::of_token(token), |nt| self.symbols[nt].profile)
    }

    pub fn profile(&self, form: &[Token]) -> Profile {
        form.iter().fold(Profile::default(), |profile, &token| profile.then(self.profile_of(token)))
    }

    /// Must be called when a non-terminal's language has changed.
    pub fn refresh(&mut self, nt: Nt) {
        let profile = self.symbols[nt].rules.iter().map(|&rule| self.profile(&self[rule].body)).reduce(Profile::or);
        let old = std::mem::replace(&mut self.symbols[nt].profile, profile.unwrap_or_default());
        self.journal.push(Change::Profiled(nt, old));
    }

    pub fn create(&mut self) -> Nt {
        let nt = self.spare_symbols.pop().unwrap_or_else(|| {
            self.symbols.push(Symbol::default());
            Nt::new(self.symbols.len() - 1)
        });
        debug_assert!(self.symbols[nt].rules.is_empty(), "a spare non-terminal has no rules");
        self.journal.push(Change::Created(nt));
        nt
    }

    /// Adds a rule that is known to be new.
    pub fn push(&mut self, production: Production) -> RuleId {
        let letters =
            production.body.iter().filter(|token| token.nt().is_none()).fold(0, |letters, token| letters | token.bit());
        let entry = Entry { production, letters, place: None };
        let rule = self.spare_rules.pop().unwrap_or(self.entries.len());
        if rule == self.entries.len() {
            self.entries.push(entry)
        } else {
            self.entries[rule] = entry
        }
        self.attach(rule);
        self.journal.push(Change::Added(rule));
        rule
    }

    /// Adds a rule unless it is there already.
    pub fn add(&mut self, lhs: Nt, body: Form, meaning: Meaning) -> RuleId {
        let known =
            self.symbols[lhs].rules.iter().find(|&&rule| self[rule].body == body && self[rule].meaning == meaning);
        known.copied().unwrap_or_else(|| self.push(Production { lhs, body, meaning }))
    }

    /// The rule can still be read until the next commit.
    pub fn remove(&mut self, rule: RuleId) {
        if self.is_live(rule) {
            self.detach(rule);
            self.journal.push(Change::Removed(rule));
        }
    }

    /// Takes back the changes made since the journal had this length.
    pub fn undo(&mut self, mark: usize) {
        debug_assert!(mark <= self.journal.len(), "a mark does not outlast a commit");
        while self.journal.len() > mark {
            match self.journal.pop() {
                Some(Change::Added(rule)) => {
                    self.detach(rule);
                    self.spare_rules.push(rule);
                }
                Some(Change::Removed(rule)) => self.attach(rule),
                Some(Change::Created(nt)) => self.spare_symbols.push(nt),
                Some(Change::Profiled(nt, old)) => self.symbols[nt].profile = old,
                None => {}
            }
        }
    }

    pub fn commit(&mut self) {
        let mut emptied: SmallVec<[Nt; 4]> = SmallVec::new();
        while let Some(change) = self.journal.pop() {
            if let Change::Removed(rule) = change {
                let lhs = self[rule].lhs;
                self.spare_rules.push(rule);
                if self.symbols[lhs].rules.is_empty() && !emptied.contains(&lhs) {
                    emptied.push(lhs);
                }
            }
        }
        self.spare_symbols.extend(emptied);
    }

    fn attach(&mut self, rule: RuleId) {
        debug_assert!(!self.is_live(rule));
        let Entry { production: Production { lhs, body, .. }, place, .. } = &mut self.entries[rule];
        *place = Some(self.live.len());
        self.live.push((rule, fingerprint(body)));
        self.symbols[*lhs].rules.push(rule);
        body.iter().filter_map(|token| token.nt()).for_each(|nt| self.symbols[nt].uses.push(rule));
        self.count(rule, 1);
    }

    fn detach(&mut self, rule: RuleId) {
        let Some(place) = self.entries[rule].place.take() else { return };
        debug_assert_eq!(self.live[place].0, rule);
        self.live.swap_remove(place);
        if let Some(&(moved, _)) = self.live.get(place) {
            self.entries[moved].place = Some(place);
        }
        let take_out =
            |list: &mut Vec<RuleId>| list.iter().rposition(|&other| other == rule).map(|at| list.swap_remove(at));
        let Production { lhs, body, .. } = &self.entries[rule].production;
        take_out(&mut self.symbols[*lhs].rules);
        for nt in body.iter().filter_map(|token| token.nt()) {
            take_out(&mut self.symbols[nt].uses);
        }
        self.count(rule, -1);
    }

    /// Mirrors how `shapes` and `emit` will spell the rule. `sign` is 1 to count it in, and -1 to count it out.
    fn count(&mut self, rule: RuleId, sign: i64) {
        let body = &self.entries[rule].production.body;
        let is_slot = |token: &&Token| token.nt().is_some();
        let slots = body.iter().filter(is_slot).count() as i64;
        let runs =
            body.chunk_by(|a, b| a.nt().is_some() == b.nt().is_some()).filter(|run| run[0].nt().is_none()).count()
                as i64;
        let trailing = body.iter().rev().take_while(is_slot).count();
        // One item for each run of text, and one more for slots that no text can take.
        let items = runs + i64::from(runs == 0 || trailing > 1);
        // The slot whose side is settled: `w X` needs it on the right, and `X w` strands it. In `u X w` it can go either way.
        let mut before_text = body.iter().rev().skip_while(|token| token.nt().is_none());
        let side = match (runs, trailing) {
            (1.., 1) => body[body.len() - 1].nt().map(|nt| (nt, 0, sign)),
            (1.., 0) => {
                let nt = before_text.next().and_then(|token| token.nt());
                nt.filter(|_| before_text.next().is_none_or(|token| token.nt().is_some())).map(|nt| (nt, sign, 0))
            }
            _ => None,
        };
        if body.len() == 1 && slots == 1 && self.entries[rule].production.meaning == self.passing_on {
            self.link_count += sign;
            match &mut self.links {
                Some(links) if sign > 0 => links.push(rule),
                Some(links) => links.retain(|&other| other != rule),
                None => {}
            }
        }
        self.estimate.items += sign * items;
        // A selector for each slot and each auxiliary item, a category for each item, and one for a stranded slot.
        self.estimate.features += sign * (slots + 2 * items - 1 + i64::from(trailing == 0 && slots > 0));
        if let Some(texts) = &self.texts {
            // A non-terminal has a name while it has a rule, and each auxiliary item has one of its own.
            let rules = self.symbols[self.entries[rule].production.lhs].rules.len();
            self.estimate.names += sign * (items - 1 + i64::from(rules == usize::from(sign > 0)));
            self.estimate.letters += sign * texts.letters(body) as i64;
        }
        self.estimate.tokens += sign * body.len() as i64;
        if let Some((nt, stranded, on_the_right)) = side {
            let symbol = &mut self.symbols[nt];
            self.estimate.conflicts -= i64::from(symbol.stranded > 0 && symbol.on_the_right > 0);
            symbol.stranded += stranded;
            symbol.on_the_right += on_the_right;
            debug_assert!(symbol.stranded >= 0 && symbol.on_the_right >= 0);
            self.estimate.conflicts += i64::from(symbol.stranded > 0 && symbol.on_the_right > 0);
        }
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;
    use rand::{Rng, SeedableRng};
    use rand_pcg::Pcg64Mcg;

    use super::*;
    use crate::optimize::restructure::search::tests::Fixture;
    use crate::optimize::spell::{emit::emit, shapes};

    #[test]
    fn undo_restores_the_rules_and_the_estimate() {
        let mut fixture = Fixture::new(
            r#"S -> "x" N | N "y"
                N -> "a" | "b""#,
        );
        let before = (fixture.rules(), fixture.editor.draft.estimate());
        let (rule, body) = (fixture.rule("S -> N y"), fixture.form("N N a"));
        let draft = &mut fixture.editor.draft;
        draft.remove(rule);
        let nt = draft.create();
        draft.add(nt, body, Meaning::default());
        assert_ne!(draft.estimate(), before.1);
        draft.undo(0);
        assert_eq!(draft.create(), nt);
        assert_eq!((fixture.rules(), fixture.editor.draft.estimate()), before);
    }

    #[test]
    fn a_rule_is_added_once() {
        let mut fixture = Fixture::new(r#"S -> "a" | "b""#);
        let (rule, body) = (fixture.rule("S -> a"), fixture.form("a"));
        assert_eq!(fixture.editor.draft.add(fixture.source.start, body, Meaning::default()), rule);
        assert!(fixture.editor.draft.journal.is_empty());
    }

    /// No terminal stands twice in it, so rules can share only an auxiliary item without text.
    fn random_grammar(seed: u64) -> String {
        let mut random = Pcg64Mcg::seed_from_u64(seed);
        let (count, mut words, mut text) = (5_u32, 0, String::new());
        for lhs in 0..count {
            for _ in 0..random.random_range(1..=2_u32) {
                text += &format!("N{lhs} ->");
                for _ in 0..random.random_range(1..=5_u32) {
                    if lhs + 1 < count && random.random_bool(0.5) {
                        text += &format!(" N{}", random.random_range(lhs + 1..count));
                    } else {
                        words += 1;
                        text += &format!(" \"w{words}\"");
                    }
                }
                text.push('\n');
            }
        }
        text
    }

    #[test]
    fn letters_and_names_are_what_is_emitted() {
        let source = crate::optimize::tests::grammar("S -> N 'für' 'a' N 'b' | N 'c'\nN -> 'ab' | 'd' 'e'");
        let options = crate::CompileOptions { minimize: crate::Objective::Bits, ..Default::default() };
        let budget = super::super::Schedule::new(&source, false, &options);
        let (editor, _) = super::super::to_draft(&source, &[true, false], &budget);
        let size = emit(&shapes::plan(&source, true).unwrap(), false).unwrap().size();
        assert_eq!(options.minimize.estimated_cost(&editor.draft.estimate()), options.minimize.cost(size));
    }

    #[test]
    fn the_estimate_is_what_is_emitted() {
        let mut compared = 0;
        for seed in 0..500 {
            let text = random_grammar(seed);
            let Fixture { editor, source, .. } = Fixture::new(&text);
            let tails =
                source.rules.iter().map(|rule| rule.rhs.iter().rev().map_while(|symbol| symbol.nt()).collect_vec());
            if !tails.filter(|tail| tail.len() > 1).all_unique() {
                continue;
            }
            compared += 1;
            let (estimate, plan) = (editor.draft.estimate(), shapes::plan(&source, true).unwrap());
            assert_eq!(estimate.linked_items(), emit(&plan, true).unwrap().size().items as i64, "{text}");
            // Without movers, each stranded slot has `=nix`, and the shared empty item has one feature.
            let unmoved = emit(&plan, false).unwrap().size();
            let empty_item = i64::from(plan.items.iter().any(|item| item.shape.stranded().is_some()));
            assert_eq!(estimate.items + empty_item, unmoved.items as i64, "{text}");
            assert_eq!(estimate.features + empty_item, unmoved.features as i64, "{text}");
        }
        assert!(compared > 300, "{compared}");
    }
}
