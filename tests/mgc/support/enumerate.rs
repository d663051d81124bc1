//! Plain enumerators that share no code with mgc, and random grammars to try them on.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::Random;

#[derive(Clone, Debug)]
pub enum Symbol {
    Terminal(&'static str),
    Nt(usize),
}

/// Its meaning is the constant plus each slot times its factor, and perhaps the product of the first two slots.
#[derive(Clone, Debug)]
pub struct Rule {
    pub lhs: usize,
    pub rhs: Vec<Symbol>,
    pub category: Option<usize>,
    pub constant: i64,
    pub factors: Vec<i64>,
    pub product: bool,
}

#[derive(Clone, Debug)]
pub struct Grammar {
    pub rules: Vec<Rule>,
    pub join: &'static str,
    pub meanings: bool,
}

/// Names that the compiler likes to make up itself.
const NAMES: [&str; 7] = ["S", "O", "S0", "nix", "phrase", "left", "up"];
const CATEGORIES: [&str; 3] = ["cFin", "cnix", "cO"];

impl Grammar {
    /// Words are often reused, so that non-terminals overlap and need licensees.
    pub fn random(random: &mut Random, recursive: bool, meanings: bool) -> Self {
        let count = random.random_range(2..=NAMES.len());
        let with_categories = [0.0, 0.5, 1.0][random.random_range(0..3)];
        let mut rules: Vec<Rule> = Vec::new();
        for lhs in (0..count).rev() {
            let lowest = if recursive { 0 } else { lhs + 1 };
            for _ in 0..random.random_range(1..=5) {
                let reused = (!rules.is_empty() && random.random_bool(0.4))
                    .then(|| rules[random.random_range(0..rules.len())].clone());
                let mut rule = reused.filter(|rule| rule.slots().all(|nt| nt >= lowest)).unwrap_or_else(|| {
                    let length = [0, 1, 1, 1, 2, 2, 3, 4][random.random_range(0..8)];
                    let mut symbol = || match lowest < count && random.random_bool(if lhs == 0 { 0.7 } else { 0.3 }) {
                        true => Symbol::Nt(random.random_range(lowest..count)),
                        false => Symbol::Terminal(["a", "b", "c", "ab", "ca", "b a"][random.random_range(0..6)]),
                    };
                    let rhs = (0..length).map(|_| symbol()).collect_vec();
                    let factors = (0..length).map(|_| [1, 1, 10, -1, 0][random.random_range(0..5)]).collect();
                    Rule {
                        lhs,
                        rhs,
                        category: None,
                        constant: [0, 0, 1, 2, 7][random.random_range(0..5)],
                        factors,
                        product: random.random_bool(0.1),
                    }
                });
                rule.lhs = lhs;
                rule.category = random.random_bool(with_categories).then(|| random.random_range(0..CATEGORIES.len()));
                rules.push(rule);
            }
        }
        let grammar = Self { rules, join: ["", "", " "][random.random_range(0..3)], meanings };
        random.show_on_failure(grammar.text());
        grammar
    }

    pub fn text(&self) -> String {
        let line = |rule: &Rule| {
            let symbols = rule.rhs.iter().map(|symbol| match symbol {
                Symbol::Terminal(text) => format!("'{text}'"),
                Symbol::Nt(nt) => NAMES[*nt].to_owned(),
            });
            let category = rule.category.map(|category| format!("@{}", CATEGORIES[category]));
            let summands = (1..=rule.slots().count())
                .zip(&rule.factors)
                .map(|(slot, factor)| format!(" + {factor} * ${slot}"))
                .join("");
            let meaning =
                format!("=> {}{summands}{}", rule.constant, if rule.multiplies() { " + $1 * $2" } else { "" });
            format!(
                "{} -> {}\n",
                NAMES[rule.lhs],
                symbols.chain(category).chain(self.meanings.then_some(meaning)).join(" ")
            )
        };
        format!("%start S\n%join '{}'\n{}", self.join, self.rules.iter().map(line).join(""))
    }

    /// Each string of at most `longest` characters with its meanings, or `None` if there are too many of those.
    pub fn enumerate(&self, longest: usize) -> Option<BTreeMap<String, BTreeSet<i64>>> {
        let mut found: Vec<BTreeSet<(String, i64)>> = vec![BTreeSet::new(); NAMES.len()];
        for _ in 0..40 {
            let before = found.clone();
            for rule in &self.rules {
                let mut partial = BTreeSet::from([(String::new(), Vec::new())]);
                for symbol in &rule.rhs {
                    let choices = match symbol {
                        Symbol::Terminal(text) => vec![(text.to_string(), None)],
                        Symbol::Nt(nt) => found[*nt].iter().map(|(text, value)| (text.clone(), Some(*value))).collect(),
                    };
                    let longer = itertools::iproduct!(&partial, &choices)
                        .filter(|((front, _), (back, _))| front.len() + back.len() <= longest);
                    partial = longer
                        .map(|((front, values), (back, value))| {
                            (joined(front, back, self.join), values.iter().chain(value).copied().collect())
                        })
                        .collect();
                    (partial.len() < 3_000).then_some(())?;
                }
                for (text, values) in partial.into_iter().filter(|(text, _)| text.len() <= longest) {
                    let value = if self.meanings { rule.value(&values) } else { 0 };
                    (value.abs() < 1_000_000).then(|| found[rule.lhs].insert((text, value)))?;
                }
            }
            if found == before {
                return Some(
                    found
                        .swap_remove(0)
                        .into_iter()
                        .into_group_map()
                        .into_iter()
                        .map(|(text, values)| (text, values.into_iter().collect()))
                        .collect(),
                );
            }
        }
        None
    }
}

impl Rule {
    fn slots(&self) -> impl Iterator<Item = usize> {
        self.rhs.iter().filter_map(|symbol| if let Symbol::Nt(nt) = symbol { Some(*nt) } else { None })
    }

    fn multiplies(&self) -> bool {
        self.product && self.slots().count() > 1
    }

    fn value(&self, slots: &[i64]) -> i64 {
        let product = if self.multiplies() { slots[0] * slots[1] } else { 0 };
        self.constant + product + slots.iter().zip(&self.factors).map(|(value, factor)| value * factor).sum::<i64>()
    }
}

fn joined(front: &str, back: &str, join: &str) -> String {
    if front.is_empty() || back.is_empty() { format!("{front}{back}") } else { format!("{front}{join}{back}") }
}

/// A lexicon in mgc's JSON.
#[derive(Clone, Debug, serde::Deserialize, serde::Serialize)]
pub struct Lexicon {
    pub format: String,
    pub version: u32,
    pub start: String,
    pub join: String,
    pub items: Vec<Item>,
}

#[derive(Clone, Debug, serde::Deserialize, serde::Serialize)]
pub struct Item {
    pub exponent: String,
    pub features: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub meaning: Option<String>,
}

type Chain<'a> = (String, &'a [String]);
/// Whether it is lexical, its head, its movers in order, and its meaning.
type Expression<'a> = (bool, Chain<'a>, Vec<Chain<'a>>, Value<'a>);
/// A meaning such as `λx.λy.10*x - y`, or none, with the arguments that it has got.
type Value<'a> = (&'a str, Vec<i64>);

/// Works out a polynomial. No meaning counts as zero.
fn evaluate((meaning, arguments): &Value<'_>) -> i64 {
    let mut parts = meaning.split('.').collect_vec();
    let body = parts.pop().unwrap().replace(" - ", " + -").replace('-', "-1*");
    let factor = |text: &str| match parts.iter().position(|binder| binder.strip_prefix('λ') == Some(text)) {
        Some(place) => arguments[place],
        None if text.is_empty() || text == "()" => 0,
        None => text.parse().unwrap(),
    };
    body.split(" + ").map(|summand| summand.split('*').map(factor).product::<i64>()).sum()
}

impl Lexicon {
    /// The strings of at most `longest` characters, by closing the items under the five rules.
    /// `None` if that takes too many expressions.
    pub fn enumerate(&self, longest: usize) -> Option<BTreeSet<String>> {
        Some(self.closure(longest, false, false)?.into_iter().map(|(string, _)| string).collect())
    }

    /// As `enumerate`, where nothing may move out of a specifier.
    pub fn enumerate_with_islands(&self, longest: usize) -> Option<BTreeSet<String>> {
        Some(self.closure(longest, true, false)?.into_iter().map(|(string, _)| string).collect())
    }

    /// As `enumerate`, with each meaning of each string. All meanings must be polynomials.
    pub fn enumerate_meanings(&self, longest: usize) -> Option<BTreeSet<(String, i64)>> {
        self.closure(longest, false, true)
    }

    fn closure(&self, longest: usize, islands: bool, meanings: bool) -> Option<BTreeSet<(String, i64)>> {
        let mut agenda: Vec<Expression<'_>> = self
            .items
            .iter()
            .map(|item| {
                (
                    true,
                    (item.exponent.clone(), &item.features[..]),
                    Vec::new(),
                    (item.meaning.as_deref().filter(|_| meanings).unwrap_or_default(), Vec::new()),
                )
            })
            .collect();
        let mut seen: BTreeSet<Expression<'_>> = BTreeSet::new();
        let mut by_feature: BTreeMap<&str, Vec<Expression<'_>>> = BTreeMap::new();
        while let Some(mut expression) = agenda.pop() {
            expression.2.sort();
            let (_, (text, features), movers, _) = &expression;
            let length = text.len() + movers.iter().map(|mover| mover.0.len()).sum::<usize>();
            if length > longest
                || features.is_empty()
                || !movers.iter().map(|mover| &mover.1[0]).all_unique()
                || !seen.insert(expression.clone())
            {
                continue;
            }
            (seen.len() < 4_000 && agenda.len() < 100_000).then_some(())?;
            let first = &features[0];
            if let Some(name) = first.strip_prefix('+') {
                agenda.extend(self.moved(&expression, name));
            } else if let Some(name) = first.strip_prefix('=') {
                agenda.extend(
                    by_feature
                        .get(name)
                        .into_iter()
                        .flatten()
                        .filter_map(|phrase| self.merged(&expression, phrase, islands)),
                );
            } else {
                agenda.extend(
                    by_feature
                        .get(format!("={first}").as_str())
                        .into_iter()
                        .flatten()
                        .filter_map(|selector| self.merged(selector, &expression, islands)),
                );
            }
            by_feature.entry(first).or_default().push(expression);
        }
        Some(
            seen.into_iter()
                .filter(|(_, head, movers, _)| movers.is_empty() && head.1 == [self.start.clone()])
                .map(|(_, head, _, value)| (head.0, evaluate(&value)))
                .collect(),
        )
    }

    fn merged<'a>(
        &self,
        (lexical, head, ours, (meaning, arguments)): &Expression<'a>,
        (_, phrase, theirs, value): &Expression<'a>,
        islands: bool,
    ) -> Option<Expression<'a>> {
        if islands && !lexical && !theirs.is_empty() {
            return None;
        }
        let mut movers = [&ours[..], theirs].concat();
        let text = match (phrase.1.len(), lexical) {
            (1, true) => joined(&head.0, &phrase.0, &self.join),
            (1, false) => joined(&phrase.0, &head.0, &self.join),
            _ => {
                movers.push((phrase.0.clone(), &phrase.1[1..]));
                head.0.clone()
            }
        };
        let arguments = arguments.iter().copied().chain((!meaning.is_empty()).then(|| evaluate(value))).collect();
        Some((false, (text, &head.1[1..]), movers, (meaning, arguments)))
    }

    fn moved<'a>(&self, (_, head, movers, value): &Expression<'a>, name: &str) -> Option<Expression<'a>> {
        let mut movers = movers.clone();
        let (text, features) =
            movers.remove(movers.iter().position(|mover| mover.1[0].strip_prefix('-') == Some(name))?);
        if features.len() == 1 {
            return Some((false, (joined(&text, &head.0, &self.join), &head.1[1..]), movers, value.clone()));
        }
        movers.push((text, &features[1..]));
        Some((false, (head.0.clone(), &head.1[1..]), movers, value.clone()))
    }
}
