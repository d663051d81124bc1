//! What all moves of the search share: random choices, proofs, and tidying up after a change.

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::clock::{self, Clock};
use super::cost::LadderCosts;
use super::draft::{Change, Draft, RuleId};
use super::meanings::{Many, Meaning, Meanings};
use super::prove::Prover;
use super::readable::Lexemes;
use super::token::{Context, Form, Token, fingerprint, occurrences, slots};
use crate::model::ids::Nt;
use crate::optimize::Optimization;
use crate::optimize::objective::Objective;
use crate::optimize::options::CompileOptions;

/// A move that lengthens bodies or multiplies rules checks these limits for itself.
const LONGEST_BODY: usize = 120;
const MOST_ADDED: usize = 80;
/// The most rules that a walk down the grammar may look at.
const LONGEST_WALK: usize = 3_000;
/// A rule with `n` uses of a non-terminal has `2^n - 1` variants, so none are made for more uses than this.
const MOST_VARIED: usize = 3;

/// One chain of the search. Its methods charge the clock, which those of the draft do not.
#[derive(Clone)]
pub(super) struct Editor {
    pub draft: Draft,
    pub meanings: Meanings,
    pub clock: Clock,
    pub objective: Objective,
    pub may_factor: bool,
    pub may_inline: bool,
    /// Whether it lowers [`Objective::polishing_energy`].
    pub polishes: bool,
    pub ladders: Option<LadderCosts>,
    /// Without it, the draft need not stay readable.
    pub lexemes: Option<Lexemes>,
    random: Pcg64Mcg,
}

impl Editor {
    pub fn new(draft: Draft, meanings: Meanings, options: &CompileOptions) -> Self {
        Self {
            draft,
            meanings,
            clock: Clock::new(),
            objective: Objective::of(options),
            may_factor: options.uses(Optimization::Factor),
            may_inline: options.uses(Optimization::Inline),
            polishes: false,
            ladders: options.uses(Optimization::Ladders).then(LadderCosts::default),
            lexemes: None,
            random: Pcg64Mcg::seed_from_u64(0),
        }
    }

    pub fn seed(&mut self, seed: u64) {
        self.random = Pcg64Mcg::seed_from_u64(seed);
    }

    /// A number below `bound`, the same on every machine.
    pub fn below(&mut self, bound: usize) -> usize {
        ((u64::from(self.random.random::<u32>()) * bound as u64) >> 32) as usize
    }

    pub fn chance(&mut self, percent: usize) -> bool {
        self.below(100) < percent
    }

    pub fn pick<T: Clone>(&mut self, among: &[T]) -> Option<T> {
        let at = self.below(among.len());
        among.get(at).cloned()
    }

    pub fn any_rule(&mut self) -> RuleId {
        let at = self.below(self.draft.live.len());
        self.draft.live[at].0
    }

    /// The place of a random non-terminal of a rule, among those that are no root.
    pub fn any_slot(&mut self, rule: RuleId) -> Option<(usize, Nt)> {
        let open: Many<_> = self.draft[rule]
            .body
            .iter()
            .enumerate()
            .filter_map(|(at, &token)| Some((at, self.draft.open(token)?)))
            .collect();
        self.pick(&open)
    }

    pub fn rules_of(&mut self, nt: Nt) -> Many<RuleId> {
        self.clock.spend(clock::LOOKING_UP + self.draft.symbols[nt].rules.len() / 4);
        Many::from_slice(&self.draft.symbols[nt].rules)
    }

    /// The rules that use `nt`, each once.
    pub fn users_of(&mut self, nt: Nt) -> Many<RuleId> {
        let mut users = Many::from_slice(&self.draft.symbols[nt].uses);
        self.clock.spend(clock::LOOKING_UP + users.len());
        users.sort_unstable();
        users.dedup();
        users
    }

    /// The rules that fit a context.
    pub fn fitting(&mut self, context: &Context) -> Many<RuleId> {
        let rules = &self.draft.symbols[context.lhs].rules;
        self.clock.spend(clock::LOOKING_UP + rules.len());
        rules.iter().copied().filter(|&rule| context.filler(&self.draft[rule].body).is_some()).collect()
    }

    /// Every rule and place where `part`, which is not empty, stands.
    pub fn containing(&mut self, part: &[Token]) -> Vec<(RuleId, usize)> {
        let candidates: Many<RuleId> = match part.iter().find_map(|token| token.nt()) {
            Some(nt) => self.users_of(nt),
            None => {
                let bits = fingerprint(part);
                self.clock.spend(self.draft.live.len() / clock::SCANNED_PER_STEP);
                self.draft.live.iter().filter(|(_, own)| bits & !own == 0).map(|&(rule, _)| rule).collect()
            }
        };
        self.clock.spend(clock::TRYING_A_MATCH * candidates.len());
        candidates
            .into_iter()
            .flat_map(|rule| occurrences(&self.draft[rule].body, part).map(move |at| (rule, at)))
            .collect()
    }

    /// Whether `form` might derive something with `nt` in it. A rule `nt -> form` would then close a cycle.
    pub fn may_reach(&mut self, form: &[Token], nt: Nt) -> bool {
        let goal = &self.draft.symbols[nt];
        if goal.root {
            return false;
        }
        let mut stack: Many<Nt> = form.iter().filter_map(|&token| self.draft.open(token)).collect();
        let mut seen: Many<Nt> = Many::new();
        let mut steps = 0;
        while let Some(at) = stack.pop() {
            steps += 1 + seen.len() / clock::SCANNED_PER_STEP;
            if at == nt || steps > LONGEST_WALK {
                self.clock.spend(steps);
                return true;
            }
            let symbol = &self.draft.symbols[at];
            if !seen.contains(&at) && !goal.profile.outgrows(symbol.profile) {
                seen.push(at);
                steps += symbol.rules.len();
                stack.extend(
                    symbol
                        .rules
                        .iter()
                        .flat_map(|&rule| &self.draft[rule].body)
                        .filter_map(|&token| self.draft.open(token)),
                );
            }
        }
        self.clock.spend(steps);
        false
    }

    pub fn add(&mut self, lhs: Nt, body: Form, meaning: Meaning) -> RuleId {
        self.clock.spend(clock::ADDING_A_RULE + self.draft.symbols[lhs].rules.len() / 2);
        self.draft.add(lhs, body, meaning)
    }

    pub fn remove(&mut self, rule: RuleId) {
        self.clock.spend(clock::REMOVING_A_RULE);
        self.draft.remove(rule);
    }

    /// Whether the rule that has `filler` in `context` and means `whole` adds nothing.
    pub fn is_covered(&mut self, context: &Context, filler: &[Token], whole: Meaning, without: Option<RuleId>) -> bool {
        let (present, passing_on) = (self.meanings.present, self.meanings.passing_on());
        let mut prover = Prover::new(&self.draft, &mut self.meanings, &mut self.clock, without);
        if !present {
            return prover.covers(context, (filler, whole), None, &mut Many::new());
        }
        let all = Context::around(context.lhs, &[], 0..0);
        prover.covers(&all, (&context.fill(filler), whole), Some(passing_on), &mut Many::new())
    }

    /// Removes the rules in `context` that `wide`, standing in it, has made needless.
    pub fn prune(&mut self, context: &Context, wide: Nt) {
        for rule in self.fitting(context) {
            let (body, meaning) = (self.draft[rule].body.clone(), self.draft[rule].meaning);
            let filler = context.filler(&body).unwrap_or_default();
            if filler != [Token::of(wide)]
                && self.draft.profile(filler).within(self.draft.symbols[wide].profile)
                && self.is_covered(context, filler, meaning, Some(rule))
            {
                self.remove(rule);
            }
        }
    }

    /// The body and meaning of `user` with `filler` in the place of its token number `at`.
    pub fn expanded(
        &mut self,
        (body, meaning): (&[Token], Meaning),
        at: usize,
        (filler, value): (&[Token], Meaning),
    ) -> Option<(Form, Meaning)> {
        let meaning = self.meanings.inline(&mut self.clock, meaning, slots(&body[..at]), (value, slots(filler)))?;
        let mut whole = Form::from_slice(&body[..at]);
        whole.extend_from_slice(filler);
        whole.extend_from_slice(&body[at + 1..]);
        if whole.len() > LONGEST_BODY {
            return None;
        }
        Some((whole, meaning))
    }

    /// Every way to put `filler` in the place of one or more of the occurrences of `nt` in `user`.
    pub fn variants(&mut self, user: RuleId, nt: Nt, filler: (&[Token], Meaning)) -> Option<Vec<(Form, Meaning)>> {
        let places: Many<usize> = occurrences(&self.draft[user].body, &[Token::of(nt)]).collect();
        let mut variants = vec![(self.draft[user].body.clone(), self.draft[user].meaning)];
        if places.len() > MOST_VARIED {
            return None;
        }
        for &at in places.iter().rev() {
            for known in 0..variants.len() {
                let variant = self.expanded((&variants[known].0, variants[known].1), at, filler)?;
                variants.push(variant);
            }
        }
        variants.swap_remove(0);
        Some(variants)
    }

    /// Replaces `user` by one rule for each rule of the non-terminal at `at`.
    pub fn inline_at(&mut self, user: RuleId, at: usize) -> Option<()> {
        let outer = self.draft[user].clone();
        let rules = self.rules_of(self.draft.open(outer.body[at])?);
        if rules.len() > MOST_ADDED {
            return None;
        }
        self.remove(user);
        for rule in rules {
            let inner = self.draft[rule].clone();
            let (body, meaning) = self.expanded((&outer.body, outer.meaning), at, (&inner.body, inner.meaning))?;
            self.add(outer.lhs, body, meaning);
        }
        Some(())
    }

    pub fn inline_everywhere(&mut self, nt: Nt) -> Option<()> {
        let mark = self.draft.journal.len();
        while let Some(&user) = self.draft.symbols[nt].uses.last() {
            let at = self.draft[user].body.iter().position(|&token| token == Token::of(nt))?;
            // The journal holds the removed rules as well as the added ones.
            if self.draft.journal.len() >= mark + 2 * MOST_ADDED {
                return None;
            }
            self.inline_at(user, at)?;
        }
        self.rules_of(nt).into_iter().for_each(|rule| self.remove(rule));
        Some(())
    }

    /// Drops the non-terminals that the changes since `mark` left unused, and inlines those that no longer pay.
    pub fn tidy(&mut self, mark: usize) {
        let mut seen: Many<Nt> = Many::new();
        let mut next = mark;
        while let Some(&change) = self.draft.journal.get(next) {
            next += 1;
            let Change::Removed(rule) = change else { continue };
            let touched: Many<Nt> = self.draft[rule]
                .body
                .iter()
                .chain([&Token::of(self.draft[rule].lhs)])
                .filter_map(|&token| self.draft.open(token))
                .collect();
            for nt in touched {
                let symbol = &self.draft.symbols[nt];
                if symbol.uses.is_empty() {
                    self.rules_of(nt).into_iter().for_each(|rule| self.remove(rule));
                } else if self.may_inline && (symbol.uses.len() == 1 || symbol.rules.len() == 1) && !seen.contains(&nt)
                {
                    seen.push(nt);
                    let (before, energy) = (self.draft.journal.len(), self.energy());
                    if self.inline_everywhere(nt).is_none() || self.energy() >= energy || !self.stayed_readable(before)
                    {
                        self.draft.undo(before);
                    }
                }
            }
        }
    }
}
