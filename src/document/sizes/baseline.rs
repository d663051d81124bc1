//! What changed since a saved `mgc compare --to json`.

use itertools::Itertools;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{RELEASE, SizeTable, Sizes};
use crate::model::error::{Diagnostic, Result};
use crate::notation::input::Text;
use crate::optimize::Optimization;
use crate::optimize::objective::Objective;
use crate::optimize::options::{CompileOptions, Level};
use crate::optimize::variant::Variant;

/// A [`SizeTable`] that was saved as JSON.
#[derive(Clone, Debug)]
pub struct Baseline {
    rows: Vec<Value>,
    /// The first release saved none.
    options: Option<SavedOptions>,
    /// Whether another release made it. The first two did not say so.
    is_earlier: bool,
}

/// The options that sizes depend on, the level aside.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct SavedOptions {
    minimize: Objective,
    unrestricted: bool,
    mend: bool,
    effort: u32,
    without: Vec<Optimization>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    variant: Option<Variant>,
}

impl SavedOptions {
    pub fn of(options: &CompileOptions) -> Self {
        let CompileOptions { minimize, unrestricted, mend, effort, variant, .. } = *options;
        Self { minimize, unrestricted, mend, effort, variant, without: options.without.clone() }
    }
}

/// How a table differs from a [`Baseline`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Changes {
    /// One line for each difference.
    pub lines: Vec<String>,
    /// Whether some size is larger than it was.
    pub grew: bool,
    /// Whether some language has another count of strings.
    pub strings_differ: bool,
    /// Whether a row is new or gone.
    pub rows_differ: bool,
}

impl Baseline {
    /// Reads a saved table.
    pub fn read(saved: &Text) -> Result<Self> {
        let (name, text) = (&saved.file.name, saved.as_str());
        let faulty = |why: String| {
            Diagnostic::error(format!("{name} is no baseline: {why}")).help("make one with `mgc compare --to json`")
        };
        let whole: Value = serde_json::from_str(text).map_err(|error| faulty(error.to_string()))?;
        let rows = whole["rows"].as_array().filter(|_| whole["format"] == "mgc-sizes" && whole["version"] == 1);
        let rows = rows.ok_or_else(|| faulty("it is not a table of the format mgc-sizes, version 1".to_owned()))?;
        let options =
            Option::deserialize(&whole["options"]).map_err(|error| faulty(format!("in its options, {error}")))?;
        Ok(Self { rows: rows.clone(), options, is_earlier: whole["release"] != RELEASE })
    }

    /// The options that it was made with. A table that records none was made before lexica were
    /// restricted, and is compared as [`unrestricted`](CompileOptions::unrestricted).
    pub fn options(&self) -> CompileOptions {
        match self.options.clone() {
            Some(SavedOptions { minimize, unrestricted, mend, effort, without, variant }) => {
                CompileOptions { minimize, unrestricted, mend, effort, without, variant, ..CompileOptions::default() }
            }
            None => CompileOptions { unrestricted: true, ..CompileOptions::default() },
        }
    }

    /// What changed since. Fails if no row is in both tables, or if a row has no level in both,
    /// since no lexicon could then be seen to grow.
    pub fn changes(&self, sizes: &SizeTable) -> Result<Changes> {
        let now = sizes.json();
        let now = now["rows"].as_array().map_or(&[][..], Vec::as_slice);
        let named = |rows: &'_ [Value], name: &Value| rows.iter().position(|row| row["name"] == *name);
        if !now.is_empty() && now.iter().all(|row| named(&self.rows, &row["name"]).is_none()) {
            return Err(Diagnostic::error("the baseline has none of these languages")
                .help("rows are matched by name; give the files that it was made from")
                .into());
        }
        let mut measures: Vec<(String, String)> =
            ["strings", "rules", "states", "arcs"].map(|name| (name.to_owned(), format!("/{name}"))).into();
        for (lexicon, path) in std::iter::once(("given".to_owned(), "/given".to_owned()))
            .chain(Level::ALL.map(|level| (format!("-{level}"), format!("/levels/{level}"))))
        {
            measures.extend(
                ["items", "features", "bits"].map(|name| (format!("{lexicon} {name}"), format!("{path}/{name}"))),
            );
        }
        let mut changes = Changes { lines: Vec::new(), grew: false, strings_differ: false, rows_differ: false };
        if self.options.as_ref().is_some_and(|saved| *saved != sizes.options) {
            changes.lines.push("the options differ from the baseline's".to_owned());
        }
        let text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
        let mut was_learned_anew = false;
        for (row, Sizes { is_learned, .. }) in now.iter().zip(&sizes.rows) {
            let name = text(&row["name"]);
            let Some(old) = named(&self.rows, &row["name"]).map(|at| &self.rows[at]) else {
                changes.lines.push(format!("{name}: not in the baseline"));
                changes.rows_differ = true;
                continue;
            };
            check_levels(&name, old, row)?;
            for (measure, path) in &measures {
                let Some((before, after)) =
                    old.pointer(path).zip(row.pointer(path)).filter(|(before, after)| before != after)
                else {
                    continue;
                };
                let grew = before.as_u64().zip(after.as_u64()).is_some_and(|(before, after)| after > before);
                let is_learners = self.is_earlier && *is_learned && path.starts_with("/levels/");
                let (remark, fails) = match grew {
                    true if is_learners => (" (rose with the learner)", false),
                    true if self.is_earlier && is_no_worse(old, row, path, sizes.options.minimize) => {
                        (" (rose, but what is minimized did not; the baseline is from an earlier release)", false)
                    }
                    true => (" (grew)", true),
                    false => ("", false),
                };
                changes.lines.push(format!("{name}: {measure} {} -> {}{remark}", text(before), text(after)));
                changes.grew |= fails;
                was_learned_anew |= is_learners;
                changes.strings_differ |= measure == "strings";
            }
        }
        let gone = self.rows.iter().filter(|old| named(now, &old["name"]).is_none()).collect_vec();
        changes.rows_differ |= !gone.is_empty();
        changes.lines.extend(gone.iter().map(|old| format!("{}: only in the baseline", text(&old["name"]))));
        if was_learned_anew {
            let advice = "the baseline is from an earlier release, which learned tables differently: save it anew";
            changes.lines.push(advice.to_owned());
        }
        Ok(changes)
    }
}

/// Whether the compiled lexicon with the measure at `path` is no larger than it was, in what is minimized and what breaks ties.
fn is_no_worse(old: &Value, new: &Value, path: &str, minimize: Objective) -> bool {
    let Some((level, _)) = path.strip_prefix("/levels/").and_then(|rest| rest.split_once('/')) else { return false };
    let is_searched = [Level::O2, Level::O3].iter().any(|searched| searched.to_string() == level);
    let measures = if is_searched { minimize } else { Objective::Items }.measures();
    let [before, after] = [old, new].map(|row| measures.map(|measure| row["levels"][level][measure].as_u64()));
    after <= before
}

/// Fails unless the two rows have a lexicon to compare. The given one will do only where a row has no other.
fn check_levels(name: &str, old: &Value, new: &Value) -> Result<()> {
    let [saved, measured] =
        [old, new].map(|row| row["levels"].as_object().into_iter().flat_map(|levels| levels.keys()).collect_vec());
    let only_given = (saved.is_empty() || measured.is_empty()) && old["given"].is_object() && new["given"].is_object();
    if only_given || measured.iter().any(|level| saved.contains(level)) {
        return Ok(());
    }
    let [saved, measured] = [saved, measured].map(|levels| {
        if levels.is_empty() {
            "no level".to_owned()
        } else {
            levels.iter().map(|level| format!("-{level}")).join(", ")
        }
    });
    Err(Diagnostic::error(format!(
        "no lexicon of {name} was compared: the baseline has {saved}, and this run has {measured}"
    ))
    .help("give -O a level that the baseline has, or save the baseline anew")
    .into())
}
