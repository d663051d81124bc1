//! LaTeX: users' text made harmless, a document around a body, and the table of a lexicon.

use itertools::Itertools;

use crate::model::error::Result;
use crate::model::lexicon::{Feature, Item, Lexicon, print};
use crate::model::text::is_invisible;
use crate::notation::output::{Export, Written};

/// `text` as it should look in print. A space at an edge is made visible.
pub(crate) fn escape(text: &str) -> String {
    let last = text.chars().count().saturating_sub(1);
    let escaped = text.chars().enumerate().map(|(place, letter)| match letter {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{letter}"),
        '[' | ']' | '*' | ',' | '=' | '-' | '\'' | '`' | '!' | '?' => format!("{{{letter}}}"),
        ' ' if place == 0 || place == last => "\\textvisiblespace{}".to_owned(),
        _ if is_invisible(letter) => "{?}".to_owned(),
        _ => command(letter).map_or_else(|| letter.to_string(), str::to_owned),
    });
    escaped.collect()
}

fn command(letter: char) -> Option<&'static str> {
    Some(match letter {
        '\\' => "\\textbackslash{}",
        '^' => "\\textasciicircum{}",
        '~' => "\\textasciitilde{}",
        '<' => "\\textless{}",
        '>' => "\\textgreater{}",
        '|' => "\\textbar{}",
        '"' => "\\textquotedbl{}",
        'ε' => "\\ensuremath{\\epsilon}",
        'λ' => "\\ensuremath{\\lambda}",
        '⟨' => "\\ensuremath{\\langle}",
        '⟩' => "\\ensuremath{\\rangle}",
        _ => return None,
    })
}

/// An exponent, or ε for the empty one.
pub(super) fn exponent(text: &str) -> String {
    escape(if text.is_empty() { "ε" } else { text })
}

/// A whole document. pdfLaTeX takes Latin scripts; others need LuaLaTeX or XeLaTeX and a font that has them.
pub(crate) fn document(class: &str, packages: &str, body: &str) -> String {
    let fonts = "\\usepackage{iftex}\n\\ifPDFTeX\\usepackage[T1]{fontenc}\\else\\usepackage{fontspec}\\fi";
    format!(
        "\\documentclass{class}\n{fonts}\n\\usepackage{{{packages}}}\n\\begin{{document}}\n{body}\\end{{document}}\n"
    )
}

fn signed(feature: Feature, lexicon: &Lexicon) -> String {
    let name = escape(lexicon.name(feature));
    let signs = feature.signed(" ");
    let (before, behind) = signs.split_once(' ').unwrap_or_default();
    let in_math = |sign: &str| if sign.is_empty() { String::new() } else { format!("${{{sign}}}$") };
    [in_math(before), name, in_math(behind)].concat()
}

/// A table whose cells wrap, or nothing if the legend is empty.
fn legend(lexicon: &Lexicon) -> String {
    if lexicon.legend.is_empty() {
        return String::new();
    }
    let row = |(&feature, text): (&Feature, &String)| {
        let text = escape(text.replace(is_invisible, " ").trim());
        format!("{} & \\raggedright {text} \\tabularnewline\n", signed(feature, lexicon))
    };
    format!(
        "\\begin{{longtable}}{{p{{0.3\\linewidth}}p{{0.6\\linewidth}}}}\n\\caption{{Legend}} \\\\\n\
         \\toprule\nFeature & Stands for \\\\\n\\midrule\n{}\\bottomrule\n\\end{{longtable}}\n",
        lexicon.legend.iter().map(row).join(""),
    )
}

pub(super) fn write(lexicon: &Lexicon, _: &Export<'_>) -> Result<Written> {
    let meanings = lexicon.has_meanings();
    let row = |item: &Item| {
        let features = item.features.iter().map(|&feature| signed(feature, lexicon)).join(" ");
        let meaning = if meanings { format!(" & {}", escape(&item.meaning.to_string())) } else { String::new() };
        format!("{} & {features}{meaning} \\\\\n", exponent(&item.exponent))
    };
    let adjunction = |rule| {
        let text = print::adjunction(rule, |side| side.iter().map(|&feature| signed(feature, lexicon)).join(" "));
        format!(" & {} \\\\\n", text.replace(" >> ", " $\\gg$ ").replace(" << ", " $\\ll$ "))
    };
    let (columns, heading) =
        if meanings { ("lll", "Exponent & Features & Meaning") } else { ("ll", "Exponent & Features") };
    let body = format!(
        "\\begin{{longtable}}{{{columns}}}\n\\caption{{A lexicon with the start category {}}} \\\\\n\
         \\toprule\n{heading} \\\\\n\\midrule\n{}\\bottomrule\n\\end{{longtable}}\n",
        escape(&lexicon.categories[lexicon.start]),
        lexicon.items.iter().map(row).chain(lexicon.adjunctions.iter().map(adjunction)).join(""),
    );
    Ok(document("{article}", "booktabs,longtable", &(body + &legend(lexicon))).into())
}
