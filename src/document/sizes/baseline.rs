//! What changed since a saved `mgc compare --to json`.

use serde_json::Value;

use super::{SizeTable, table};
use crate::model::error::{Diagnostic, Result};
use crate::notation::input::Text;
use crate::optimize::options::Level;

/// A [`SizeTable`] that was saved as JSON.
#[derive(Clone, Debug)]
pub struct Baseline(Vec<Value>);

/// How a table differs from a [`Baseline`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Changes {
    /// One line for each difference.
    pub lines: Vec<String>,
    /// Whether some size is larger than it was.
    pub grew: bool,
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
        Ok(Self(rows.ok_or_else(|| faulty("it is not a table of the format mgc-sizes, version 1".to_owned()))?.clone()))
    }

    /// What changed since. Fails if no row is in both tables, since nothing could then be seen to grow.
    pub fn changes(&self, sizes: &SizeTable) -> Result<Changes> {
        let now = table::json(&sizes.rows);
        let now = now["rows"].as_array().map_or(&[][..], Vec::as_slice);
        let named = |rows: &'_ [Value], name: &Value| rows.iter().position(|row| row["name"] == *name);
        if !now.is_empty() && now.iter().all(|row| named(&self.0, &row["name"]).is_none()) {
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
        let mut changes = Changes { lines: Vec::new(), grew: false };
        let text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
        for row in now {
            let name = text(&row["name"]);
            let Some(old) = named(&self.0, &row["name"]).map(|at| &self.0[at]) else {
                changes.lines.push(format!("{name}: not in the baseline"));
                continue;
            };
            for (measure, path) in &measures {
                let Some((before, after)) =
                    old.pointer(path).zip(row.pointer(path)).filter(|(before, after)| before != after)
                else {
                    continue;
                };
                let grew = before.as_u64().zip(after.as_u64()).is_some_and(|(before, after)| after > before);
                changes.lines.push(format!(
                    "{name}: {measure} {} -> {}{}",
                    text(before),
                    text(after),
                    if grew { " (grew)" } else { "" }
                ));
                changes.grew |= grew;
            }
        }
        let gone = self.0.iter().filter(|old| named(now, &old["name"]).is_none());
        changes.lines.extend(gone.map(|old| format!("{}: only in the baseline", text(&old["name"]))));
        Ok(changes)
    }
}
