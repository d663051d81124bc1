//! Plain enumerators for multiple context-free grammars and for other kinds of Minimalist Grammar, and random inputs for them.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::Random;

/// The enumerators give up beyond so many tuples or expressions.
const MOST: usize = 1_500;

#[derive(Clone, Copy)]
enum Part {
    Letter(char),
    Component(usize, usize),
}

struct Rule {
    lhs: usize,
    arguments: Vec<usize>,
    components: Vec<Vec<Part>>,
    /// It means this, plus its first argument, plus twice its second, and so on.
    constant: i64,
}

/// Its components may be empty, permuted and erased.
pub struct Mcfg {
    widths: Vec<usize>,
    rules: Vec<Rule>,
    meanings: bool,
}

impl Mcfg {
    pub fn random(random: &mut Random, meanings: bool) -> Self {
        let count = random.random_range(2..=5);
        let widths =
            (0..count).map(|nt| if nt == 0 { 1 } else { [1, 2, 2, 3][random.random_range(0..4)] }).collect_vec();
        let mut rules = Vec::new();
        for (lhs, number) in itertools::iproduct!(0..count, 0..3) {
            let arity = if number == 0 && lhs > 0 { 0 } else { [1, 1, 1, 2, 2, 3][random.random_range(0..6)] };
            let arguments = (0..arity).map(|_| random.random_range(usize::from(lhs == 0)..count)).collect_vec();
            let mut parts = arguments
                .iter()
                .enumerate()
                .flat_map(|(at, &nt)| (0..widths[nt]).map(move |own| Part::Component(at, own)))
                .collect_vec();
            parts.retain(|_| random.random_bool(0.93));
            parts.extend(
                (0..random.random_range(0..3)).map(|_| Part::Letter(['a', 'b', 'c'][random.random_range(0..3)])),
            );
            if random.random_bool(0.7) {
                random.shuffle(&mut parts);
            }
            let mut components = vec![Vec::new(); widths[lhs]];
            parts.into_iter().for_each(|part| components[random.random_range(0..widths[lhs])].push(part));
            if number == 0 || random.random_bool(0.55) {
                rules.push(Rule { lhs, arguments, components, constant: random.random_range(0..3) as i64 });
            }
        }
        let grammar = Self { widths, rules, meanings };
        random.show_on_failure(grammar.text());
        grammar
    }

    pub fn text(&self) -> String {
        let line = |rule: &Rule| {
            let part = |part: &Part| match *part {
                Part::Letter(letter) => format!("'{letter}'"),
                Part::Component(at, own) => format!("x{at}_{own}"),
            };
            let argument = |(at, &nt): (usize, &usize)| {
                format!("N{nt}({})", (0..self.widths[nt]).map(|own| format!("x{at}_{own}")).join(", "))
            };
            let left = rule.components.iter().map(|own| format!("'' {}", own.iter().map(part).join(" "))).join(", ");
            let arrow = if rule.arguments.is_empty() { "" } else { " <- " };
            let sum = (1..=rule.arguments.len()).map(|slot| format!(" + {slot} * ${slot}")).join("");
            let meaning = if self.meanings { format!(" => {}{sum}", rule.constant) } else { String::new() };
            format!(
                "N{}({left}){arrow}{}{meaning}\n",
                rule.lhs,
                rule.arguments.iter().enumerate().map(argument).join(", ")
            )
        };
        format!("%join ''\n{}", self.rules.iter().map(line).join(""))
    }

    /// Each string of at most `longest` letters with its meanings. A component that is longer is kept only as being so, since it may be erased.
    pub fn enumerate(&self, longest: usize) -> Option<BTreeMap<String, BTreeSet<i64>>> {
        let mut found: Vec<BTreeSet<(Vec<Option<String>>, i64)>> = vec![BTreeSet::new(); self.widths.len()];
        for _ in 0..30 {
            let before = found.clone();
            for rule in &self.rules {
                if rule.arguments.iter().map(|&nt| before[nt].len()).product::<usize>() > 20 * MOST
                    || before[rule.lhs].len() > MOST
                {
                    return None;
                }
                for chosen in rule.arguments.iter().map(|&nt| &before[nt]).multi_cartesian_product() {
                    let text = |part: &Part| match *part {
                        Part::Letter(letter) => Some(letter.to_string()),
                        Part::Component(at, own) => chosen[at].0[own].clone(),
                    };
                    let spelled = |own: &Vec<Part>| {
                        own.iter().map(text).collect::<Option<String>>().filter(|text| text.len() <= longest)
                    };
                    let tuple = rule.components.iter().map(spelled).collect_vec();
                    let value = rule.constant + (1..).zip(&chosen).map(|(factor, own)| factor * own.1).sum::<i64>();
                    if value > 10_000 {
                        return None;
                    }
                    // Meanings of phrases that are too long would pile up. They matter only if those are erased.
                    let is_lost = tuple.iter().all(Option::is_none) && self.meanings && !self.erases();
                    found[rule.lhs].extend((!is_lost).then_some((tuple, if self.meanings { value } else { 0 })));
                }
            }
            if found == before {
                let strings =
                    found[0].iter().filter_map(|(tuple, value)| Some((tuple[0].clone()?, *value))).into_group_map();
                return Some(strings.into_iter().map(|(text, values)| (text, values.into_iter().collect())).collect());
            }
        }
        None
    }

    fn erases(&self) -> bool {
        let used =
            |rule: &Rule| rule.components.iter().flatten().filter(|part| matches!(part, Part::Component(..))).count();
        self.rules.iter().any(|rule| used(rule) < rule.arguments.iter().map(|&nt| self.widths[nt]).sum())
    }
}

/// A lexicon over one-letter words and names. Each feature is its sign, as `plain` writes it around `x`, and its name.
pub struct Extended {
    items: Vec<(&'static str, Vec<Feature>)>,
    /// The adjunct's features, the front of the host's, and whether it adjoins on the left.
    adjunctions: Vec<(Vec<Feature>, Vec<Feature>, bool)>,
    fuses: bool,
}

type Feature = (&'static str, char);

/// The kinds of feature beyond the paper's, each with the signs of its first selectors and later selectors.
pub const KINDS: [(&str, &[&str], &[&str]); 6] = [
    ("sides", &[">x", "<x", "=x"], &[">x", "<x", "=x"]),
    ("raising", &["=>x", "x<=", "=x"], &["=x"]),
    ("hopping", &["x==>", "<==x", "=>x", "=x"], &["=x"]),
    ("fusing", &["=>x", "x==>", "x<=", ">x"], &["<x", ">x"]),
    ("covert", &["=x", "=x", "=>x"], &["=x"]),
    ("adjoining", &["=x", "=x", "=>x"], &["=x"]),
];

/// A capital in a text marks where the mover with that licensee was last pronounced.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Expression {
    /// Specifier, head and complement. Each word has a space in front.
    parts: [String; 3],
    features: Vec<Feature>,
    movers: BTreeMap<char, (String, Vec<Feature>)>,
    lexical: bool,
}

impl Extended {
    pub fn random(random: &mut Random, (kind, first, later): (&str, &[&'static str], &[&'static str])) -> Self {
        let category = |random: &mut Random| ['s', 't', 'u'][random.random_range(0..3)];
        let licensees = |random: &mut Random| {
            ["", "", "", "", "f", "f", "g", "fg"][random.random_range(0..8)]
                .chars()
                .map(|name| ("-x", name))
                .collect_vec()
        };
        let mut items = Vec::new();
        for number in 0..random.random_range(6..10) {
            let mut features = Vec::new();
            for place in 0..if number < 3 { 0 } else { [1, 1, 2][random.random_range(0..3)] } {
                let signs = if place == 0 { first } else { later };
                features.push((signs[random.random_range(0..signs.len())], category(random)));
                for name in ["", "", "", "f", "f", "g", "fg"][random.random_range(0..7)].chars() {
                    features.push((if kind == "covert" && random.random_bool(0.6) { "*x" } else { "+x" }, name));
                }
            }
            features.push((
                "x",
                if number == 3 {
                    's'
                } else if number < 3 {
                    ['t', 'u', 't'][number]
                } else {
                    category(random)
                },
            ));
            features.extend(licensees(random).into_iter().filter(|_| number != 3));
            items.push((["a", "b", "c", "d", ""][random.random_range(0..5)], features));
        }
        let side = |random: &mut Random| [vec![("x", category(random))], licensees(random)].concat();
        let adjunctions = (0..if kind == "adjoining" { 2 } else { 0 })
            .map(|_| (side(random), side(random), random.random_bool(0.5)))
            .collect();
        let lexicon = Self { items, adjunctions, fuses: kind == "fusing" };
        random.show_on_failure(lexicon.text());
        lexicon
    }

    /// Adds copies of items, which may change the language, so that an edit has something to save.
    pub fn with_copies(mut self, random: &mut Random) -> Self {
        let renamed = |features: &[Feature], wanted: &dyn Fn(&str) -> bool, old: char, new: char| {
            features
                .iter()
                .map(|&(sign, name)| (sign, if name == old && wanted(sign) { new } else { name }))
                .collect_vec()
        };
        let (items, old) = (self.items.clone(), ['t', 'u'][random.random_range(0..2)]);
        let lists = (0..3).map(|_| items[random.random_range(0..items.len())].1.clone()).collect_vec();
        let uses = items.iter().map(|(word, features)| (*word, renamed(features, &|sign| sign != "x", old, 'v')));
        match random.random_range(0..5) {
            0 => self.items.extend(["a", "b", "c"].into_iter().cartesian_product(lists)),
            1 => {
                for forms in [["ab", "abc", "abd"], ["ba", "bac", "bad"], ["ca", "cac", "cad"]] {
                    self.items.extend(forms.into_iter().zip(lists.clone()));
                }
            }
            2 => {
                self.items.extend(uses);
                self.items.extend(
                    items.iter().map(|(word, features)| (*word, renamed(features, &|sign| sign == "x", old, 'v'))),
                );
            }
            3 => {
                self.items.extend(uses);
                self.items.extend([
                    ("d", vec![("x", 'v')]),
                    ("c", vec![("=x", 'v'), ("x", 's')]),
                    ("b", vec![("=x", 'v'), ("x", 'v')]),
                ]);
            }
            _ => {
                self.items.push(("", vec![(["=x", "=>x"][random.random_range(0..2)], old), ("x", 's')]));
                self.items.extend(
                    items.iter().map(|(word, features)| (*word, renamed(features, &|sign| sign == "x", old, 's'))),
                );
            }
        }
        random.show_on_failure(self.text());
        self
    }

    pub fn text(&self) -> String {
        let listed =
            |features: &[Feature]| features.iter().map(|(sign, name)| sign.replace('x', &name.to_string())).join(" ");
        let items = self.items.iter().map(|(word, features)| format!("\"{word}\" :: {}\n", listed(features)));
        let adjunctions = self.adjunctions.iter().map(|(adjunct, host, on_the_left)| match on_the_left {
            true => format!("%adjoin {} >> {}\n", listed(adjunct), listed(host)),
            false => format!("%adjoin {} << {}\n", listed(host), listed(adjunct)),
        });
        format!("%start s\n{}{}", if self.fuses { "%fuse\n" } else { "" }, items.chain(adjunctions).join(""))
    }

    /// The strings with at most `longest` letters, spaces aside.
    pub fn enumerate(&self, longest: usize) -> Option<BTreeSet<String>> {
        let item = |(word, features): &(&str, Vec<Feature>)| {
            let head = if word.is_empty() { String::new() } else { format!(" {word}") };
            Expression {
                parts: [String::new(), head, String::new()],
                features: features.clone(),
                movers: BTreeMap::new(),
                lexical: true,
            }
        };
        let (mut todo, mut seen) = (self.items.iter().map(item).collect_vec(), BTreeSet::new());
        while let Some(own) = todo.pop() {
            let texts = own.parts.iter().chain(own.movers.values().map(|mover| &mover.0));
            if texts.flat_map(|text| text.chars()).filter(char::is_ascii_lowercase).count() > longest
                || !seen.insert(own.clone())
            {
                continue;
            }
            if seen.len() > MOST {
                return None;
            }
            todo.extend(own.clone().moved());
            for (first, second) in seen.iter().flat_map(|other| [(&own, other), (other, &own)]) {
                todo.extend(self.merged(first, second));
                let fitting = self
                    .adjunctions
                    .iter()
                    .filter(|rule| first.features == rule.0 && second.features.starts_with(&rule.1));
                todo.extend(fitting.filter_map(|rule| second.clone().with(first.parts.concat(), rule.2, first)));
            }
        }
        let complete = seen.iter().filter(|own| own.features == [("x", 's')] && own.movers.is_empty());
        Some(complete.map(|own| own.parts.concat().trim_start().to_owned()).collect())
    }

    fn merged(&self, selector: &Expression, phrase: &Expression) -> Option<Expression> {
        let (sign, name) = selector.features[0];
        if ["x", "+x", "*x"].contains(&sign) || phrase.features[0] != ("x", name) {
            return None;
        }
        let (mut result, mut parts) = (selector.clone(), phrase.parts.clone());
        let joined = |first: &str, second: &str| {
            format!("{first}{}", if self.fuses && !first.is_empty() { second.trim_start() } else { second })
        };
        let (own, other) = (&selector.parts[1], &phrase.parts[1]);
        (result.parts[1], parts[1]) = match sign {
            "=>x" => (joined(other, own), String::new()),
            "x<=" => (joined(own, other), String::new()),
            "x==>" => (String::new(), joined(other, own)),
            "<==x" => (String::new(), joined(own, other)),
            _ => (own.clone(), other.clone()),
        };
        result.features.remove(0);
        let (mut text, on_the_left) = (parts.concat(), sign == "<x" || sign == "=x" && !selector.lexical);
        if let Some(&(_, licensee)) = phrase.features.get(1) {
            let mover =
                (std::mem::replace(&mut text, licensee.to_uppercase().to_string()), phrase.features[1..].to_vec());
            if result.movers.insert(licensee, mover).is_some() {
                return None;
            }
        }
        result.with(text, on_the_left, phrase)
    }
}

impl Expression {
    /// With more text on one side, and with the movers of `other`.
    fn with(mut self, text: String, on_the_left: bool, other: &Self) -> Option<Self> {
        if on_the_left {
            self.parts[0].insert_str(0, &text)
        } else {
            self.parts[2] += &text
        }
        self.lexical = false;
        other.movers.iter().all(|(&name, mover)| self.movers.insert(name, mover.clone()).is_none()).then_some(self)
    }

    fn moved(mut self) -> Option<Self> {
        let (sign, name) = self.features.remove(0);
        let (text, mut features) = self.movers.remove(&name).filter(|_| ["+x", "*x"].contains(&sign))?;
        features.remove(0);
        let landing = features.first().map_or(text.clone(), |next| next.1.to_uppercase().to_string());
        let (old_place, new_place) = if sign == "*x" { (landing.as_str(), "") } else { ("", landing.as_str()) };
        for own in self.parts.iter_mut().chain(self.movers.values_mut().map(|mover| &mut mover.0)) {
            *own = own.replace(name.to_ascii_uppercase(), old_place);
        }
        self.parts[0].insert_str(0, new_place);
        match features.first() {
            Some(&(_, next)) => self.movers.insert(next, (text, features)).is_none().then_some(self),
            None => Some(self),
        }
    }
}
