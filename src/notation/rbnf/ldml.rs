//! Spell-out rules in CLDR's XML: `<rbnfrule value="20">twenty[-→→];</rbnfrule>`, or their text in `<rbnfRules>`.

use std::sync::Arc;

use roxmltree::Node;

use super::syntax::{self, WrittenRule, WrittenSet};
use crate::model::error::{Diagnostic, Result, SourceFile};
use crate::notation::input::Reading;
use crate::notation::input::xml::{Xml, text_of};

/// The rule sets of the group that has the `wanted` one, or else of that for spelling out, and the file's language.
pub(super) fn written(
    file: &Arc<SourceFile>,
    wanted: &str,
    reading: &mut Reading<'_>,
) -> Result<(Vec<WrittenSet>, Option<String>)> {
    let xml = Xml::parse(file, reading.options.limits)?;
    let identity = named(xml.root(), "identity").flat_map(|identity| identity.children());
    let parts = identity.filter(|part| matches!(part.tag_name().name(), "language" | "territory"));
    let locale = parts.filter_map(|part| part.attribute("type")).collect::<Vec<_>>().join("-");
    let mut groups = Vec::new();
    for group in named(xml.root(), "rbnf").flat_map(|rbnf| named(rbnf, "rulesetGrouping")) {
        let sets = match named(group, "rbnfRules").next() {
            Some(rules) => {
                // The blank lines keep the numbers of the others.
                let text = "\n".repeat(xml.span(rules).line() - 1) + &text_of(rules);
                syntax::written(&Arc::new(SourceFile { name: file.name.clone(), text }), reading)?
            }
            None => named(group, "ruleset").map(|set| rule_set(set, &xml)).collect::<Result<_>>()?,
        };
        let has_wanted =
            sets.iter().any(|set: &WrittenSet| set.name.trim_start_matches('%') == wanted.trim_start_matches('%'));
        groups.push(((has_wanted, group.attribute("type") == Some("SpelloutRules")), sets));
    }
    let Some((_, sets)) = groups.into_iter().rev().max_by_key(|(fit, _)| *fit) else {
        let help = "take the file from CLDR's folder `rbnf`; a regional locale may leave all rules to its language";
        return Err(Diagnostic::error(format!("{} has no spell-out rules", file.name)).help(help).into());
    };
    Ok((sets, Some(locale).filter(|locale| !locale.is_empty() && locale != "root")))
}

fn named<'a>(parent: Node<'a, 'a>, name: &'static str) -> impl Iterator<Item = Node<'a, 'a>> {
    parent.children().filter(move |child| child.tag_name().name() == name)
}

fn rule_set(set: Node<'_, '_>, xml: &Xml<'_>) -> Result<WrittenSet> {
    let name = set.attribute("type").ok_or_else(|| xml.error(set, "this rule set has no name", "give it a `type`"))?;
    let sign = if set.attribute("access") == Some("private") { "%%" } else { "%" };
    let rule = |rule: Node<'_, '_>| {
        let whole = text_of(rule);
        let text = whole.trim_end().strip_suffix(';').filter(|text| !text.contains(';') || name == "lenient-parse");
        let (Some(text), "rbnfrule") = (text, rule.tag_name().name()) else {
            return Err(xml.error(rule, "expected one rule", "write it as in <rbnfrule value=\"1\">one;</rbnfrule>"));
        };
        let radix = rule.attribute("radix").map(|radix| format!("/{radix}")).unwrap_or_default();
        let lowered = rule.attribute("decexp").map_or(Ok(0), str::parse::<u8>);
        let lowered = lowered.map_err(|_| xml.error(rule, "faulty `decexp`", "it is a small number"))?;
        let descriptor = rule.attribute("value").map(|value| format!("{value}{radix}{}", ">".repeat(lowered.into())));
        Ok(WrittenRule { descriptor, text: text.to_owned(), span: xml.span(rule) })
    };
    let rules = set.children().filter(Node::is_element).map(rule).collect::<Result<_>>()?;
    Ok(WrittenSet { name: format!("{sign}{name}"), span: xml.span(set), rules })
}
