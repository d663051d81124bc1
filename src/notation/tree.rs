//! Derivation trees as text, SVG, LaTeX and JSON. Each step is labelled with its rule and its result.
//!
//! In a drawing of a folded tree, a gap stands where steps are left out, and says how many.

use std::fmt::Write;

use itertools::Itertools;
use serde_json::json;
use unicode_width::UnicodeWidthStr;

use super::latex;
use crate::language::derive::tree::{Step, Tree};
use crate::model::error::counted;
use crate::model::text::xml;

impl Tree {
    /// The tree as indented lines.
    pub fn to_text(&self) -> String {
        text(&with_gaps(self))
    }

    /// The tree as an SVG picture.
    pub fn to_svg(&self) -> String {
        Self::all_to_svg(std::slice::from_ref(self))
    }

    /// A LaTeX document that draws the tree with the package forest.
    pub fn to_latex(&self) -> String {
        Self::all_to_latex(std::slice::from_ref(self))
    }

    /// One SVG picture of several trees, each below the last.
    pub fn all_to_svg(trees: &[Self]) -> String {
        let font = "font-family=\"DejaVu Sans Mono, Menlo, Consolas, monospace\" font-size=\"13\"";
        pictures(trees, font, |tree, top, out| svg(&with_gaps(tree), top, out))
    }

    /// One LaTeX document of several trees, each on its own page.
    pub fn all_to_latex(trees: &[Self]) -> String {
        forests(trees.iter().map(|tree| forest(&with_gaps(tree))).collect())
    }

    /// The tree as one line of JSON. Each object has the `rule`, `expression`, `left_out` and `children` of a
    /// [`Node`](crate::language::derive::tree::Node).
    pub fn to_json(&self) -> String {
        let mut out = String::new();
        let mut todo = vec![Some(self.root())];
        while let Some(node) = todo.pop() {
            let Some(node) = node else {
                out += "]}";
                continue;
            };
            let comma = if out.ends_with('}') { "," } else { "" };
            let (rule, expression, left_out) = (json!(node.rule()), json!(node.expression()), node.left_out());
            let _ =
                write!(out, r#"{comma}{{"rule":{rule},"expression":{expression},"left_out":{left_out},"children":["#);
            todo.push(None);
            todo.extend(node.children().map(Some).collect_vec().into_iter().rev());
        }
        out
    }
}

/// The tree with a gap above each place where steps are left out. A gap is a step without chains.
fn with_gaps(tree: &Tree) -> Tree {
    let (mut steps, mut places) = (Vec::new(), Vec::<usize>::new());
    for step in &tree.steps {
        steps.push(Step { children: step.children.iter().map(|&child| places[child]).collect(), ..step.clone() });
        if step.left_out > 0 {
            let children = vec![steps.len() - 1];
            steps.push(Step { operation: None, chains: Vec::new(), children, left_out: step.left_out });
        }
        places.push(steps.len() - 1);
    }
    Tree { steps, root: places[tree.root] }
}

fn is_gap(step: &Step) -> bool {
    step.chains.is_empty()
}

fn caption(step: &Step) -> String {
    if is_gap(step) { format!("({} left out)", counted(step.left_out, "step")) } else { step.expression() }
}

/// One SVG picture of several trees. `draw` draws one from a given height down, and returns its width and height.
pub(super) fn pictures<T>(trees: &[T], font: &str, draw: impl Fn(&T, f64, &mut String) -> (f64, f64)) -> String {
    let (mut body, mut width, mut height) = (String::new(), 0.0_f64, 0.0);
    for tree in trees {
        let top = if body.is_empty() { 0.0 } else { height + 2.0 * GAP };
        let (own_width, own_height) = draw(tree, top, &mut body);
        (width, height) = (width.max(own_width), top + own_height);
    }
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.0}\" height=\"{height:.0}\" viewBox=\"0 0 {width:.0} {height:.0}\" \
         {font} text-anchor=\"middle\" xml:space=\"preserve\">\n\
         <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{body}</svg>\n"
    )
}

/// One LaTeX document with a page for each `forest` environment.
pub(super) fn forests(all: Vec<String>) -> String {
    let class = if all.len() > 1 { "[border=6pt,multi=forest]{standalone}" } else { "[border=6pt]{standalone}" };
    latex::document(class, "forest", &all.concat())
}

/// A tree as lines with branches in front. `node` gives a node's line and its children.
pub(super) fn indented<'a>(root: usize, node: impl Fn(usize) -> (String, &'a [usize])) -> String {
    let mut out = String::new();
    let mut todo = vec![(root, String::new(), String::new())];
    while let Some((place, lead, indent)) = todo.pop() {
        let (line, children) = node(place);
        let _ = writeln!(out, "{lead}{line}");
        for (from_last, &child) in children.iter().rev().enumerate() {
            let (branch, below) = if from_last == 0 { ("└─ ", "   ") } else { ("├─ ", "│  ") };
            todo.push((child, format!("{indent}{branch}"), format!("{indent}{below}")));
        }
    }
    out
}

fn text(tree: &Tree) -> String {
    indented(tree.root, |place| {
        let step = &tree.steps[place];
        let rule = step.operation.map_or_else(String::new, |operation| format!("{operation}: "));
        (rule + &caption(step), &step.children)
    })
}

fn forest(tree: &Tree) -> String {
    let label = |step: &Step| {
        if is_gap(step) {
            return format!("\\textit{{{}}}", caption(step));
        }
        let colon = if step.operation.is_some() { ":" } else { "::" };
        let chain = |(exponent, features): &(String, String)| {
            format!(
                "$\\langle${} {colon} {}$\\rangle$",
                latex::exponent(exponent),
                latex::escape(features).replace("{-}", "$-$")
            )
        };
        step.operation.map_or_else(String::new, |operation| format!("{operation}: "))
            + &step.chains.iter().map(chain).join(", ")
    };
    let mut body = String::from("\\begin{forest}\n");
    let mut todo = vec![(Some(tree.root), 0)];
    while let Some((step, depth)) = todo.pop() {
        let indent = " ".repeat(depth);
        let Some(step) = step.map(|step| &tree.steps[step]) else {
            let _ = writeln!(body, "{indent}]");
            continue;
        };
        let _ = writeln!(body, "{indent}[{{{}}}{}", label(step), if step.children.is_empty() { "]" } else { "" });
        todo.extend((!step.children.is_empty()).then_some((None, depth)));
        todo.extend(step.children.iter().rev().map(|&child| (Some(child), depth + 1)));
    }
    body + "\\end{forest}\n"
}

/// The width of one character of the 13-pixel monospaced font, the height of a row, and the gap between neighbours.
const CHARACTER: f64 = 7.9;
const ROW: f64 = 62.0;
const GAP: f64 = 18.0;

/// Draws the tree from `top` down, and returns its width and height.
fn svg(tree: &Tree, top: f64, out: &mut String) -> (f64, f64) {
    // A subtree's outline is its left and right edge in each row, measured from its root.
    let mut outlines: Vec<Vec<(f64, f64)>> = Vec::new();
    let mut spread = vec![0.0; tree.steps.len()];
    for (index, step) in tree.steps.iter().enumerate() {
        let half = caption(step).width() as f64 * CHARACTER / 2.0;
        let below = match step.children[..] {
            [left, right] => {
                let (left, right) = (&outlines[left], &outlines[right]);
                let apart = left.iter().zip(right).map(|(a, b)| a.1 - b.0 + GAP).fold(0.0, f64::max) / 2.0;
                spread[index] = apart;
                let shifted = |outline: &[(f64, f64)], by: f64| {
                    outline.iter().map(|edges| (edges.0 + by, edges.1 + by)).collect_vec()
                };
                shifted(left, -apart)
                    .into_iter()
                    .zip_longest(shifted(right, apart))
                    .map(|rows| rows.reduce(|a, b| (a.0, b.1)))
                    .collect()
            }
            [only] => outlines[only].clone(),
            _ => Vec::new(),
        };
        outlines.push(std::iter::once((-half, half)).chain(below).collect());
    }
    let outline = &outlines[tree.root];
    let (left, right) =
        outline.iter().fold((0.0_f64, 0.0_f64), |(left, right), edges| (left.min(edges.0), right.max(edges.1)));
    let (width, height) = (right - left + 2.0 * GAP, outline.len() as f64 * ROW - 20.0);
    let mut todo = vec![(tree.root, GAP - left, top + 22.0)];
    while let Some((index, x, y)) = todo.pop() {
        let step = &tree.steps[index];
        let mut line = |y: f64, style: &str, text: &str| {
            let _ = writeln!(out, "<text x=\"{x:.1}\" y=\"{y:.0}\"{style}>{}</text>", xml(text));
        };
        match step.operation {
            Some(operation) => {
                line(y, " fill=\"#1f5fa8\" font-size=\"12\"", &operation.to_string());
                line(y + 16.0, "", &step.expression());
            }
            None if is_gap(step) => line(y + 8.0, " fill=\"#666\" font-style=\"italic\"", &caption(step)),
            None => line(y, " font-weight=\"bold\"", &step.expression()),
        }
        for (&child, side) in step.children.iter().zip([-1.0, 1.0]) {
            let below = x + side * spread[index];
            let dashes = if is_gap(step) || is_gap(&tree.steps[child]) { " stroke-dasharray=\"3 3\"" } else { "" };
            let _ = writeln!(
                out,
                "<line x1=\"{x:.1}\" y1=\"{:.0}\" x2=\"{below:.1}\" y2=\"{:.0}\" stroke=\"#777\"{dashes}/>",
                y + 23.0,
                y + ROW - 15.0
            );
            todo.push((child, below, y + ROW));
        }
    }
    (width, height)
}
