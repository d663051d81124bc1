//! Rewrites a grammar so that each recursion is *flat*: one that needs no stack.
//!
//! A recursive component is flat if it is right-linear or left-linear, which makes a grammar
//! *strongly regular*, or if it is one non-terminal with rules of the shapes `X -> u X`, `X -> X v`,
//! `X -> X w X` and `X -> t`. The language of that is `u* t v* (w u* t v*)*`.
//!
//! Other components are reduced by *Gaussian elimination* with *Arden's rule*: a member's own loops
//! become stars, and its rules take its place in the other members. The invariant: every
//! non-terminal keeps its language. This undoes the links and auxiliary items of a lexicon.
//!
//! ```text
//! X -> X Y | a      Y -> b Y | c X      becomes      X -> X B c X | a      B -> ε | b B
//! ```
//!
//! Elimination can multiply rules, so it is counted.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::cyclic::Work;
use super::spelled;
use crate::model::error::Result;
use crate::model::grammar::{Grammar, Symbol};
use crate::model::graph::{self, Components};
use crate::model::ids::{Id, Nt};

/// A right side is a list of its own, so it takes the memory of several arcs.
const STEPS_PER_BODY: usize = 8;

/// Elimination stops at a member whose rules would grow past this. A recursion that is not flat grows them doubly exponentially.
const MOST_BODIES: usize = 2_000;

pub(super) type Body = Vec<Symbol>;

/// The right sides of each non-terminal, whose components are all flat.
pub(super) struct Flat {
    pub bodies: Vec<Vec<Body>>,
    pub components: Components,
}

/// The flat form of a trimmed grammar, or `None` if none is found.
pub(super) fn flatten(grammar: &Grammar, work: &mut Work) -> Result<Option<Flat>> {
    let mut bodies = without_silence(grammar);
    // Terminals commute only if all are powers of one text, and then any right side may be reordered.
    let letters = spelled(grammar);
    let commutes = letters.iter().tuple_windows().all(|(a, b)| a.iter().chain(b).eq(b.iter().chain(a)));
    for members in Components::of(&successors(&bodies)).members {
        let mut members: FxHashSet<usize> = members.into_iter().collect();
        loop {
            if commutes {
                members.iter().for_each(|&nt| bodies[nt].iter_mut().for_each(|body| to_the_ends(body, &members)));
            }
            if is_flat(&bodies, &members) || !eliminate_one(&mut bodies, &mut members, work)? {
                break;
            }
        }
    }
    let reached = graph::reachable(&successors(&bodies), [grammar.start.index()]);
    reached.iter().positions(|&is| !is).for_each(|nt| bodies[nt].clear());
    let components = Components::of(&successors(&bodies));
    let flat = components.members.iter().all(|members| is_flat(&bodies, &members.iter().copied().collect()));
    Ok(flat.then_some(Flat { bodies, components }))
}

/// The right sides, without the non-terminals whose only string is the empty one.
fn without_silence(grammar: &Grammar) -> Vec<Vec<Body>> {
    let with_text = grammar.rules.iter().filter(|rule| rule.slots().count() < rule.rhs.len());
    let audible = graph::reachable(&graph::reversed(&grammar.successors()), with_text.map(|rule| rule.lhs.index()));
    let productive = grammar.productive();
    let is_heard = |symbol: &Symbol| symbol.nt().is_none_or(|nt| audible[nt] || !productive[nt]);
    let mut bodies = vec![Vec::new(); grammar.names.len()];
    for rule in &grammar.rules {
        bodies[rule.lhs].push(rule.rhs.iter().copied().filter(is_heard).collect());
    }
    bodies
}

pub(super) fn successors(bodies: &[Vec<Body>]) -> Vec<Vec<usize>> {
    bodies.iter().map(|own| own.iter().flatten().filter_map(|symbol| symbol.nt()).map(Id::index).collect()).collect()
}

fn is_member(symbol: &Symbol, members: &FxHashSet<usize>) -> bool {
    symbol.nt().is_some_and(|nt| members.contains(&nt.index()))
}

/// Puts the members last, and one of several first.
fn to_the_ends(body: &mut Body, members: &FxHashSet<usize>) {
    body.sort_by_key(|symbol| (is_member(symbol, members), *symbol));
    if body.iter().filter(|symbol| is_member(symbol, members)).count() > 1 {
        body.rotate_right(1);
    }
}

fn is_flat(bodies: &[Vec<Body>], members: &FxHashSet<usize>) -> bool {
    let none_within = |front: usize, back: usize| {
        let mut all = members.iter().flat_map(|&nt| &bodies[nt]);
        all.all(|body| !body.iter().skip(front).rev().skip(back).any(|symbol| is_member(symbol, members)))
    };
    none_within(0, 1) || none_within(1, 0) || members.len() == 1 && none_within(1, 1)
}

/// Takes the cheapest member out of the recursion. Returns whether one could be.
fn eliminate_one(bodies: &mut Vec<Vec<Body>>, members: &mut FxHashSet<usize>, work: &mut Work) -> Result<bool> {
    let all = members.iter().flat_map(|&nt| &bodies[nt]);
    work.spend(all.clone().map(|body| 1 + body.len()).sum())?;
    let uses = all.flatten().filter_map(|symbol| symbol.nt()).map(Id::index).counts();
    let cost = |nt: usize| {
        let loops = Loops::of(nt, &bodies[nt], members)?;
        let has_loops = !(loops.before.is_empty() && loops.after.is_empty());
        Some((has_loops, loops.exits.len().saturating_mul(uses.get(&nt).copied().unwrap_or(0)), nt))
    };
    let Some((_, _, chosen)) = members.iter().filter_map(|&nt| cost(nt)).min() else { return Ok(false) };
    let Loops { before, after, exits } = Loops::of(chosen, &bodies[chosen], members).expect("it has a cost");
    let (before, after) = (star(bodies, before), star(bodies, after));
    bodies[chosen] = exits.into_iter().map(|exit| before.into_iter().chain(exit).chain(after).collect()).collect();
    members.remove(&chosen);
    for &nt in members.iter().sorted_unstable() {
        let Some(own) = substituted(&bodies[nt], chosen, &bodies[chosen], work)? else { return Ok(false) };
        bodies[nt] = own;
    }
    Ok(true)
}

/// The rules `X -> before X`, `X -> X after` and `X -> exit` of one non-terminal.
#[derive(Default)]
struct Loops {
    before: Vec<Body>,
    after: Vec<Body>,
    exits: Vec<Body>,
}

impl Loops {
    /// `None` if a loop has another shape, or passes through another member.
    fn of(nt: usize, bodies: &[Body], members: &FxHashSet<usize>) -> Option<Self> {
        let own = Symbol::Nt(Nt::new(nt));
        let is_outside = |rest: &[Symbol]| !rest.iter().any(|symbol| is_member(symbol, members));
        let mut loops = Self::default();
        for body in bodies {
            match &body[..] {
                _ if !body.contains(&own) => loops.exits.push(body.clone()),
                [_] => {}
                [rest @ .., last] if *last == own && is_outside(rest) => loops.before.push(rest.to_vec()),
                [first, rest @ ..] if *first == own && is_outside(rest) => loops.after.push(rest.to_vec()),
                _ => return None,
            }
        }
        Some(loops)
    }
}

/// A new non-terminal for any number of the `repeated`, if there are any.
fn star(bodies: &mut Vec<Vec<Body>>, mut repeated: Vec<Body>) -> Option<Symbol> {
    if repeated.is_empty() {
        return None;
    }
    let star = Symbol::Nt(Nt::new(bodies.len()));
    repeated.iter_mut().for_each(|body| body.push(star));
    repeated.push(Body::new());
    bodies.push(repeated);
    Some(star)
}

/// The `bodies` with each of the `fillers` in each place of `nt`, or `None` if they grow too many.
fn substituted(bodies: &[Body], nt: usize, fillers: &[Body], work: &mut Work) -> Result<Option<Vec<Body>>> {
    let (mut open, mut done) = (bodies.to_vec(), Vec::new());
    while let Some(body) = open.pop() {
        let Some(at) = body.iter().position(|&symbol| symbol == Symbol::Nt(Nt::new(nt))) else {
            done.push(body);
            continue;
        };
        if done.len() > bodies.len() + MOST_BODIES {
            return Ok(None);
        }
        for filler in fillers {
            work.spend(STEPS_PER_BODY + body.len() + filler.len())?;
            open.push([&body[..at], filler, &body[at + 1..]].concat());
        }
    }
    done.sort_unstable();
    done.dedup();
    Ok(Some(done))
}
