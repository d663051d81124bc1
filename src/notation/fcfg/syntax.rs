//! The rules of a feature grammar, with NLTK's meaning of each sign.
//!
//! `+F` is `F=True`, which is `F=1`. A category without a slash has no gap, and `/?x` shares only the gap's name.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::atoms;
use super::structure::{BUILT_IN, FALSE, Graph, Name, Node, NodeId, SLASH, TRUE, TYPE};
use crate::model::error::{Diagnostic, Error, Result, SourceFile, Span};
use crate::model::ids::OrderedSet;
use crate::model::limits::{Limit, Limits};
use crate::model::meaning::Term;
use crate::model::text::{closing_quotes, is_space};
use crate::notation::cfg::{self, ARROWS, at_line_end, skip_blank};
use crate::notation::input::cursor::Cursor;
use crate::notation::input::{Reading, decode, expression};

const HELP: &str = "a rule is written as in `NP[NUM=?n, -WH] -> 'the' N[NUM=?n]`";
/// Reading recurses into values, so no flag may raise their depth past this.
pub(super) const DEEPEST: usize = 100;

pub(super) enum Part {
    Terminal(String),
    /// The next root of the rule's graph.
    Category(Span),
}

pub(super) struct Production {
    /// Its roots are the left side, and then the categories on the right.
    pub graph: Graph,
    pub parts: Vec<Part>,
    /// What stands behind `=>`.
    pub meaning: Option<Term>,
    /// Formulas, sets and tuples with variables, which mgc does not work out: each with its node and their nodes.
    pub formulas: Vec<(NodeId, Vec<NodeId>, Span)>,
    pub span: Span,
}

pub(super) struct FeatureGrammar {
    pub names: OrderedSet<String>,
    pub productions: Vec<Production>,
    /// One root.
    pub start: Graph,
    pub join: String,
}

/// What the categories of one rule share.
#[derive(Clone, Default)]
struct Scope<'a> {
    graph: Graph,
    variables: FxHashMap<&'a str, NodeId>,
    /// The values that are marked as in `(1)[…]`, in the category being read.
    marked: FxHashMap<&'a str, NodeId>,
    formulas: Vec<(NodeId, Vec<NodeId>, Span)>,
}

impl<'a> Scope<'a> {
    fn variable(&mut self, name: &'a str) -> NodeId {
        *self.variables.entry(name).or_insert_with(|| self.graph.add(Node::Unbound))
    }
}

struct Reader {
    grammar: FeatureGrammar,
    size: usize,
    limits: Limits,
}

pub(super) fn parse(file: &Arc<SourceFile>, reading: &mut Reading<'_>) -> Result<FeatureGrammar> {
    let names = BUILT_IN.into_iter().map(str::to_owned).collect();
    let grammar = FeatureGrammar { names, productions: Vec::new(), start: Graph::default(), join: " ".to_owned() };
    let (mut reader, mut cursor) = (Reader { grammar, size: 0, limits: reading.options.limits }, Cursor::new(file));
    while !cursor.rest.is_empty() {
        reading.recover(reader.statement(&mut cursor))?;
        cursor.skip_line();
        cursor.skip_space();
    }
    if let Some(start) = &reading.options.start {
        let flag = Arc::new(SourceFile { name: "--start".to_owned(), text: decode::normalized(start) });
        reader.start(&mut Cursor::new(&flag))?;
    }
    reading.finish()?;
    let mut grammar = reader.grammar;
    let Some(first) = grammar.productions.first() else {
        return Err(Diagnostic::error(format!("{} has no rules", file.name)).help(HELP).into());
    };
    if grammar.start.roots.is_empty() {
        grammar.start = first.graph.normal(&first.graph.roots[..1]);
    }
    Ok(grammar)
}

/// A name, which may have hyphens but no arrow.
pub(super) fn word<'a>(cursor: &mut Cursor<'a>) -> &'a str {
    let text = cursor.rest;
    let ends = |&(at, letter): &(usize, char)| {
        let is_letter =
            letter.is_alphanumeric() || "_-".contains(letter) || unicode_normalization::char::is_combining_mark(letter);
        !is_letter || ARROWS.iter().any(|arrow| text[at..].starts_with(arrow))
    };
    cursor.take(text.char_indices().find(ends).map_or(text.len(), |(at, _)| at))
}

/// `(1)`
fn mark<'a>(cursor: &mut Cursor<'a>) -> Option<&'a str> {
    cursor.attempt(winnow::combinator::delimited('(', winnow::ascii::digit1, ')'))
}

/// The length of the formula, set or tuple at the front of a text.
pub(super) fn formula_length(text: &str) -> Option<usize> {
    let mut depth = 0_usize;
    for (at, letter) in text.char_indices().take_while(|&(_, letter)| letter != '\n') {
        match letter {
            '>' if text.starts_with('<') && !text[..at].ends_with('-') => return Some(at + 1),
            _ if text.starts_with('<') => {}
            '(' | '{' => depth += 1,
            ')' | '}' if depth == 1 => return Some(at + 1),
            ')' | '}' => depth -= 1,
            _ => {}
        }
    }
    None
}

fn check_depth(cursor: &Cursor<'_>, depth: usize) -> Result<()> {
    if depth > DEEPEST {
        let message = Diagnostic::error(format!("values nest deeper than {DEEPEST} levels here")).at(cursor.here());
        return Err(Error::limit(message));
    }
    Ok(())
}

fn feature_name<'a>(cursor: &mut Cursor<'a>) -> &'a str {
    cursor.take_while(|letter| !is_space(letter) && !"()<>\"'-=[],".contains(letter))
}

/// Whether a bracket opens a list of values, and not of features.
fn opens_list(mut cursor: Cursor<'_>) -> bool {
    if !cursor.eat("[") {
        return false;
    }
    skip_blank(&mut cursor);
    let is_signed = cursor.rest.starts_with(['+', '-', '−']);
    let name = feature_name(&mut cursor);
    skip_blank(&mut cursor);
    let is_empty = name.is_empty() && cursor.peek() == Some(']');
    !(is_signed || is_empty || cursor.eat("=") || cursor.eat("->"))
}

impl Reader {
    fn name(&mut self, text: &str) -> Name {
        self.grammar.names.get_index_of(text).unwrap_or_else(|| self.grammar.names.insert_full(text.to_owned()).0)
    }

    fn start(&mut self, cursor: &mut Cursor<'_>) -> Result<()> {
        let mut scope = Scope::default();
        let root = self.category(cursor, &mut scope, 0)?;
        skip_blank(cursor);
        if !at_line_end(cursor) || !scope.formulas.is_empty() {
            return Err(cursor.error("the start is one category", "write it as in `% start S`"));
        }
        self.grammar.start = scope.graph.normal(&[root]);
        Ok(())
    }

    fn statement(&mut self, cursor: &mut Cursor<'_>) -> Result<()> {
        skip_blank(cursor);
        let start = *cursor;
        if at_line_end(cursor) {
            return Ok(());
        } else if let Some(category) = cfg::printed_start({ *cursor }.skip_line()) {
            return self.start(&mut cursor.over(category));
        } else if cursor.eat("%") {
            skip_blank(cursor);
            let directive = word(cursor);
            skip_blank(cursor);
            return match directive {
                "start" => self.start(cursor),
                "join" if cursor.peek().and_then(closing_quotes).is_some() => {
                    cursor.quoted(false).map(|join| self.grammar.join = join)
                }
                _ => Err(start.error("unknown directive", "the directives are `% start Name` and `%join \"text\"`")),
            };
        }
        let mut left = Scope::default();
        let root = self.category(cursor, &mut left, 0)?;
        left.graph.roots.push(root);
        let span = start.span_to(cursor);
        skip_blank(cursor);
        if !ARROWS.iter().any(|arrow| cursor.eat(arrow)) {
            return Err(cursor.error("expected `->`", HELP));
        }
        loop {
            self.alternative(cursor, left.clone(), &span)?;
            if !cursor.eat("|") {
                return Ok(());
            }
        }
    }

    fn alternative<'a>(&mut self, cursor: &mut Cursor<'a>, mut scope: Scope<'a>, span: &Span) -> Result<()> {
        let (mut parts, mut meaning) = (Vec::new(), None);
        skip_blank(cursor);
        while !at_line_end(cursor) && cursor.peek() != Some('|') {
            let start = *cursor;
            if meaning.is_some() {
                return Err(start.error("unexpected text after the meaning", "part alternatives with `|`"));
            } else if cursor.eat("=>") {
                let mut line = cursor.over({ *cursor }.skip_line());
                let length = line.rest.len();
                meaning = Some(expression::read(&mut line, scope.graph.roots.len() - 1)?);
                cursor.take(length - line.rest.len());
            } else if cursor.peek().and_then(closing_quotes).is_some() {
                parts.push(Part::Terminal(cfg::terminal(cursor)?));
            } else {
                scope.marked.clear();
                let root = self.category(cursor, &mut scope, 0)?;
                scope.graph.roots.push(root);
                parts.push(Part::Category(start.span_to(cursor)));
            }
            skip_blank(cursor);
        }
        self.size += 16 + scope.graph.nodes.len();
        self.limits.check(Limit::Rules, self.size / 16)?;
        self.grammar.productions.push(Production {
            graph: scope.graph,
            parts,
            meaning,
            formulas: scope.formulas,
            span: span.clone(),
        });
        Ok(())
    }

    /// `Name[features]/Gap`, of which the name or the features may be missing.
    fn category<'a>(&mut self, cursor: &mut Cursor<'a>, scope: &mut Scope<'a>, depth: usize) -> Result<NodeId> {
        let (start, own) = (*cursor, scope.graph.add(Node::Unbound));
        check_depth(&start, depth)?;
        scope.marked.extend(mark(cursor).map(|mark| (mark, own)));
        let mut features = BTreeMap::new();
        match (cursor.eat("?"), word(cursor)) {
            (false, "") if cursor.peek() == Some('[') => {}
            (_, "") => return Err(start.error("expected a category", HELP)),
            (true, name) => features.extend([(TYPE, scope.variable(name))]),
            (false, name) => features.extend([(TYPE, scope.graph.add(Node::Atom(self.name(name))))]),
        }
        if cursor.eat("[") {
            self.features(cursor, scope, &mut features, depth)?;
        }
        let gap =
            if cursor.eat("/") { self.category(cursor, scope, depth + 1)? } else { scope.graph.add(Node::Atom(FALSE)) };
        features.entry(SLASH).or_insert(gap);
        scope.graph.nodes[own] = Node::Features(features);
        Ok(own)
    }

    /// What stands behind `[`, through the `]`.
    fn features<'a>(
        &mut self,
        cursor: &mut Cursor<'a>,
        scope: &mut Scope<'a>,
        features: &mut BTreeMap<Name, NodeId>,
        depth: usize,
    ) -> Result<()> {
        skip_blank(cursor);
        while !cursor.eat("]") {
            let start = *cursor;
            let sign = [("+", TRUE), ("-", FALSE), ("−", FALSE)].into_iter().find(|(sign, _)| cursor.eat(sign));
            let name = feature_name(cursor);
            skip_blank(cursor);
            let value = match sign {
                _ if name.is_empty() => return Err(start.error("expected a feature or `]`", HELP)),
                Some((_, truth)) => scope.graph.add(Node::Atom(truth)),
                None if cursor.eat("->") => {
                    let marked = mark(cursor).and_then(|mark| scope.marked.get(mark));
                    *marked.ok_or_else(|| {
                        start.error("this refers to no value", "mark one before it, as in `[A=(1)[], B->(1)]`")
                    })?
                }
                None if cursor.eat("=") => self.value(cursor, scope, depth)?,
                None => return Err(start.error("this feature has no value", "write `NAME=value`, `+NAME` or `-NAME`")),
            };
            if features.insert(self.name(name), value).is_some() {
                return Err(start.error(format!("`{name}` stands twice in this category"), "keep one"));
            }
            skip_blank(cursor);
            if !cursor.eat(",") && cursor.peek() != Some(']') {
                return Err(cursor.error("expected `,` or `]`", HELP));
            }
            skip_blank(cursor);
        }
        Ok(())
    }

    /// `[x, y]` has a feature for each place. In place of a gap it has its length, so only lists as long fit it.
    fn list<'a>(&mut self, cursor: &mut Cursor<'a>, scope: &mut Scope<'a>, depth: usize) -> Result<NodeId> {
        check_depth(cursor, depth)?;
        let mut features = BTreeMap::new();
        cursor.eat("[");
        while !cursor.eat("]") {
            features.insert(self.name(&format!("*{}*", features.len())), self.value(cursor, scope, depth)?);
            skip_blank(cursor);
            if !cursor.eat(",") && cursor.peek() != Some(']') {
                return Err(cursor.error("expected `,` or `]` in this list", "a feature is written as `NAME=value`"));
            }
            skip_blank(cursor);
        }
        features.insert(SLASH, scope.graph.add(Node::Atom(self.name(&format!("list{}", features.len())))));
        Ok(scope.graph.add(Node::Features(features)))
    }

    fn value<'a>(&mut self, cursor: &mut Cursor<'a>, scope: &mut Scope<'a>, depth: usize) -> Result<NodeId> {
        skip_blank(cursor);
        let (start, mut ahead) = (*cursor, *cursor);
        let (_, is_variable, name) = (mark(&mut ahead), ahead.eat("?") || ahead.eat("@"), word(&mut ahead));
        if opens_list(start) {
            return self.list(cursor, scope, depth + 1);
        } else if ahead.peek() == Some('[') {
            return self.category(cursor, scope, depth + 1);
        } else if let Some(tuple) = atoms::tuple(cursor) {
            return Ok(scope.graph.add(Node::Atom(self.name(&tuple))));
        }
        let atom = match cursor.peek() {
            Some('<' | '{' | '(') => {
                let length =
                    formula_length(cursor.rest).ok_or_else(|| start.error("this value is never closed", "close it"))?;
                let text = cursor.take(length);
                let names = text
                    .split(['?', '@'])
                    .skip(1)
                    .map(|rest| word(&mut start.over(rest)).split('-').next().unwrap_or_default());
                let variables: Vec<NodeId> = names.map(|name| scope.variable(name)).collect();
                let node = scope.graph.add(Node::Atom(self.name(&text.replace(is_space, ""))));
                // Two formulas are equal up to the names of their bound variables, and two sets up to their order.
                // A tuple that comes this far has more than constants.
                if !variables.is_empty() || text.contains(['.', '{']) || text.starts_with('(') {
                    scope.formulas.push((node, variables, start.span_to(cursor)));
                }
                return Ok(node);
            }
            Some(quote) if closing_quotes(quote).is_some() => atoms::of_quoted(cursor.quoted(false)?),
            _ if name.is_empty() => return Err(start.error("expected a value", HELP)),
            _ => {
                *cursor = ahead;
                if is_variable {
                    return Ok(scope.variable(name));
                }
                atoms::of_bare(name)
            }
        };
        Ok(scope.graph.add(Node::Atom(self.name(&atom))))
    }
}
