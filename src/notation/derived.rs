//! Derived trees as text, SVG, LaTeX and JSON.
//!
//! In a drawing each leaf has a column to itself. An arrow runs down from where it starts, along below all leaves on its
//! way, and up again, so it crosses no word. A line below a phrase of several leaves shows how much of it moves.

use std::fmt::Write;
use std::ops::Range;

use itertools::Itertools;
use serde_json::json;
use unicode_width::UnicodeWidthStr;

use super::latex;
use super::tree::{forests, indented, pictures};
use crate::language::derive::derived::{Arrow, Bar, Constituent, DerivedTree};
use crate::model::text::{quote, xml};

/// An upper bound on the width of a character in the 15-pixel serif font, and of a capital or a wide letter.
const CHARACTER: f64 = 8.4;
const WIDE_CHARACTER: f64 = 12.5;
const ROW: f64 = 42.0;
/// From a head's label down to its word.
const WORD_BELOW: f64 = 20.0;
const GAP: f64 = 12.0;
const LANE: f64 = 14.0;
/// An arrow leaves and arrives so far beside the middle of a node, so that two at one node stay apart.
const ASIDE: f64 = 3.0;

/// An arrow with what it must pass below.
struct Route {
    arrow: Arrow,
    leaves: Range<usize>,
    /// The earlier routes that share a leaf with it.
    above: Vec<usize>,
    /// Those that stay within the phrase at its start, and at its tip. The line below that phrase is below them.
    inside: [Vec<usize>; 2],
}

impl DerivedTree {
    /// The tree as indented lines. A mover and its traces have one number in brackets.
    pub fn to_text(&self) -> String {
        let line = |place: usize| {
            let node = &self.nodes[place];
            let index = node.index.map(|index| format!("({index})")).unwrap_or_default();
            let word = node.exponent.as_deref().map(|word| match word {
                "" => " ε".to_owned(),
                _ if word.trim() != word || word.contains(char::is_control) => format!(" {}", quote(word)),
                _ => format!(" {word}"),
            });
            (format!("{}{index}{}", node.label(), word.unwrap_or_default()), &node.children[..])
        };
        indented(0, line)
    }

    /// The tree as an SVG picture, with arrows for movement. Those for covert movement are dashed.
    pub fn to_svg(&self) -> String {
        Self::all_to_svg(std::slice::from_ref(self))
    }

    /// A LaTeX document that draws the same with the package forest.
    pub fn to_latex(&self) -> String {
        Self::all_to_latex(std::slice::from_ref(self))
    }

    /// One SVG picture of several trees, each below the last.
    pub fn all_to_svg(trees: &[Self]) -> String {
        pictures(trees, "font-family=\"Times New Roman, Liberation Serif, serif\" font-size=\"15\"", svg)
    }

    /// One LaTeX document of several trees, each on its own page.
    pub fn all_to_latex(trees: &[Self]) -> String {
        forests(trees.iter().map(forest).collect())
    }

    /// The tree as one line of JSON. Each object has a `label`, and an `index` if it is a mover or a trace. A word has
    /// its `text`, and any other node but a trace its `children`. Where heads fuse, each has its `morpheme` too.
    pub fn to_json(&self) -> String {
        let (mut out, mut todo) = (String::new(), vec![Some(0)]);
        while let Some(place) = todo.pop() {
            let Some(node) = place.map(|place| &self.nodes[place]) else {
                out += "]}";
                continue;
            };
            let _ = write!(out, "{}{{\"label\":{}", if out.ends_with('}') { "," } else { "" }, json!(node.label()));
            if let Some(index) = node.index {
                let _ = write!(out, ",\"index\":{index}");
            }
            let _ = match (&node.exponent, &node.fused) {
                (Some(morpheme), Some(word)) => {
                    write!(out, ",\"text\":{},\"morpheme\":{}}}", json!(word), json!(morpheme))
                }
                (Some(word), None) => write!(out, ",\"text\":{}}}", json!(word)),
                (None, _) if node.bar == Bar::Trace => write!(out, "}}"),
                (None, _) => {
                    todo.push(None);
                    todo.extend(node.children.iter().rev().copied().map(Some));
                    write!(out, ",\"children\":[")
                }
            };
        }
        out
    }

    /// The shortest first, so that each runs below those inside it.
    fn routes(&self, leaves: &[Range<usize>]) -> Vec<Route> {
        let spanned = |arrow: &Arrow| {
            let (from, to) = (&leaves[arrow.from], &leaves[arrow.to]);
            (*arrow, from.start.min(to.start)..from.end.max(to.end))
        };
        let mut routes: Vec<Route> = Vec::new();
        for (arrow, passed) in self.arrows.iter().map(spanned).sorted_by_key(|(_, passed)| passed.len()) {
            let shares = |other: &Route| other.leaves.start < passed.end && passed.start < other.leaves.end;
            let inside = [arrow.from, arrow.to].map(|end| {
                let is_inside =
                    |other: &Route| leaves[end].start <= other.leaves.start && other.leaves.end <= leaves[end].end;
                routes.iter().positions(is_inside).collect()
            });
            routes.push(Route { arrow, above: routes.iter().positions(shares).collect(), inside, leaves: passed });
        }
        routes
    }
}

/// A word as it is drawn. One that is only white space is shown by a sign.
fn word(exponent: &str) -> &str {
    match exponent.trim() {
        "" if exponent.is_empty() => "ε",
        "" => "␣",
        word => word,
    }
}

fn width(text: &str) -> f64 {
    let of_letter = |letter: char| {
        let is_wide = letter.is_uppercase() || "mw_".contains(letter) || !letter.is_ascii();
        letter.encode_utf8(&mut [0; 4]).width() as f64 * if is_wide { WIDE_CHARACTER } else { CHARACTER }
    };
    text.chars().map(of_letter).sum()
}

/// The middle of each node. A subtree has a band to itself, within which its label stays.
fn columns(tree: &DerivedTree) -> (Vec<f64>, f64) {
    let own_width = |node: &Constituent| {
        let label = width(&node.label()) + node.index.map_or(0.0, |index| width(&index.to_string()));
        label.max(node.exponent.as_deref().map_or(0.0, |own| width(word(own)))) + GAP
    };
    // How far each band reaches to the left and the right of its node, and each node's place from its parent's.
    let (mut bands, mut middles) = (vec![(0.0, 0.0); tree.nodes.len()], vec![0.0; tree.nodes.len()]);
    for (place, node) in tree.nodes.iter().enumerate().rev() {
        let (left, right) = match node.children[..] {
            [left, right] => {
                let half = (bands[left].1 + bands[right].0) / 2.0;
                (middles[left], middles[right]) = (-half, half);
                (half + bands[left].0, half + bands[right].1)
            }
            [only] => bands[only],
            _ => (0.0, 0.0),
        };
        bands[place] = (f64::max(left, own_width(node) / 2.0), f64::max(right, own_width(node) / 2.0));
    }
    middles[0] = GAP + bands[0].0;
    for (place, node) in tree.nodes.iter().enumerate() {
        node.children.iter().for_each(|&child| middles[child] += middles[place]);
    }
    (middles, bands[0].0 + bands[0].1 + 2.0 * GAP)
}

/// Draws the tree from `top` down, and returns its width and height.
fn svg(tree: &DerivedTree, top: f64, out: &mut String) -> (f64, f64) {
    let ((xs, width), mut ys, mut feet) = (columns(tree), vec![top + 24.0; tree.nodes.len()], Vec::new());
    for (place, node) in tree.nodes.iter().enumerate() {
        let (x, y) = (xs[place], ys[place]);
        let label = xml(&if node.bar == Bar::Between { format!("{}′", node.category) } else { node.label() });
        let style = if node.bar == Bar::Trace { " font-style=\"italic\"" } else { "" };
        let index =
            node.index.map(|index| format!("<tspan dy=\"3\" font-size=\"10\" font-style=\"normal\">{index}</tspan>"));
        let _ = writeln!(out, "<text x=\"{x:.1}\" y=\"{y:.0}\"{style}>{label}{}</text>", index.unwrap_or_default());
        if let Some(exponent) = &node.exponent {
            let (y, word) = (y + WORD_BELOW, xml(word(exponent)));
            let _ = writeln!(out, "<text x=\"{x:.1}\" y=\"{y:.0}\" font-style=\"italic\">{word}</text>");
        }
        for &child in &node.children {
            ys[child] = y + ROW;
            let (below, end) = (xs[child], y + ROW - 15.0);
            let _ = writeln!(out, "<path d=\"M{x:.1} {:.0}L{below:.1} {end:.0}\" stroke=\"black\"/>", y + 6.0);
        }
        if node.children.is_empty() {
            feet.push((x, y + 8.0 + if node.exponent.is_some() { WORD_BELOW } else { 0.0 }));
        }
    }
    let (leaves, mut lanes) = (tree.leaves(), Vec::<f64>::new());
    let lowest = |leaves: &Range<usize>| feet[leaves.clone()].iter().map(|foot| foot.1).fold(0.0, f64::max);
    for Route { arrow, leaves: passed, above, inside } in tree.routes(&leaves) {
        let mut end = |node: usize, inside: &[usize]| {
            let own = &leaves[node];
            let y = inside.iter().map(|&route| lanes[route] + LANE / 2.0).fold(lowest(own), f64::max);
            let (left, right) = (feet[own.start].0, feet[own.end - 1].0);
            if own.len() > 1 {
                let (left, right) = (left - GAP, right + GAP);
                let _ = writeln!(
                    out,
                    "<path d=\"M{left:.1} {:.0}v4H{right:.1}v-4\" fill=\"none\" stroke=\"#555\"/>",
                    y - 4.0
                );
            }
            ((left + right) / 2.0, y)
        };
        let (from, to) = (end(arrow.from, &inside[0]), end(arrow.to, &inside[1]));
        let lane = LANE + above.iter().map(|&route| lanes[route]).chain([from.1, to.1]).fold(lowest(&passed), f64::max);
        lanes.push(lane);
        let aside = ASIDE.copysign(to.0 - from.0);
        let (start, tip) = (from.0 + aside, to.0 - aside);
        let dashes = if arrow.is_covert { " stroke-dasharray=\"4 3\"" } else { "" };
        let path = format!("M{start:.1} {:.0}V{lane:.0}H{tip:.1}V{:.0}", from.1, to.1 + 6.0);
        let _ = writeln!(out, "<path d=\"{path}\" fill=\"none\" stroke=\"#555\"{dashes}/>");
        let _ = writeln!(out, "<path d=\"M{tip:.1} {:.0}l3 7h-6z\" fill=\"#555\"/>", to.1);
    }
    (width, lanes.into_iter().fold(lowest(&leaves[0]), f64::max) + GAP - top)
}

fn forest(tree: &DerivedTree) -> String {
    let mut out = String::from(
        "\\begin{forest}\nfor tree={fit=band, align=center, base=top, parent anchor=south, child anchor=north, s sep=4pt, l sep=8pt, l=0pt, inner sep=2pt}\n",
    );
    let (mut todo, mut feet) = (vec![(Some(0), 0)], Vec::new());
    while let Some((place, depth)) = todo.pop() {
        let indent = " ".repeat(depth);
        let Some((place, node)) = place.map(|place| (place, &tree.nodes[place])) else {
            let _ = writeln!(out, "{indent}]");
            continue;
        };
        let mut label = match node.bar {
            Bar::Trace => "\\textit{t}".to_owned(),
            Bar::Between => latex::escape(&node.category) + "$'$",
            _ => latex::escape(&node.label()),
        };
        label.extend(node.index.map(|index| format!("$_{{{index}}}$")));
        if let Some(exponent) = &node.exponent {
            let word = if word(exponent) == "␣" { " " } else { word(exponent) };
            label += &format!("\\\\\\textit{{{}}}", latex::escape(word));
        }
        if node.children.is_empty() {
            feet.push(format!("(n{place})"));
            let _ = writeln!(out, "{indent}[{{{label}}}, name=n{place}]");
        } else {
            let _ = writeln!(out, "{indent}[{{{label}}}");
            todo.push((None, depth));
            todo.extend(node.children.iter().rev().map(|&child| (Some(child), depth + 1)));
        }
    }
    let leaves = tree.leaves();
    for (number, Route { arrow, leaves: passed, above, inside }) in tree.routes(&leaves).into_iter().enumerate() {
        let is_leftward = leaves[arrow.to].start == passed.start;
        let ends = [("from", arrow.from, is_leftward), ("to", arrow.to, !is_leftward)];
        for ((name, node, is_left), inside) in ends.into_iter().zip(inside) {
            let own = &feet[leaves[node].clone()];
            let lanes = inside.iter().map(|route| format!("(below{route})")).join("");
            let _ = writeln!(out, "\\node[fit={}{lanes}, inner sep=0pt] (own) {{}};", own.concat());
            let side = if is_left { "-" } else { "" };
            let _ = writeln!(out, "\\coordinate ({name}) at ([xshift={side}2pt]own.south);");
            if own.len() > 1 {
                out += "\\draw ([yshift=2pt]own.south west) |- (own.south east) -- ++(0,2pt);\n";
            }
        }
        let lanes = above.iter().map(|route| format!("(lane{route})")).join("");
        let _ = writeln!(out, "\\node[fit={}(from)(to){lanes}, inner sep=0pt] (over) {{}};", feet[passed].concat());
        let _ = writeln!(out, "\\coordinate (lane{number}) at ([yshift=-9pt]over.south);");
        let _ = writeln!(out, "\\coordinate (below{number}) at ([yshift=-5pt]from |- lane{number});");
        let style = if arrow.is_covert { ", dashed" } else { "" };
        let _ = writeln!(out, "\\draw[-latex{style}] (from) -- (from |- lane{number}) -| (to);");
    }
    out + "\\end{forest}\n"
}
