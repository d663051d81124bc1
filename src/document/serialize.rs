//! Results as JSON, in the shape of `mgc check --to json`. Programs read it, so fields may be added but not changed.

use serde::{Serialize, Serializer};
use serde_json::json;

use crate::model::error::{Diagnostic, Severity};
use crate::verify::Verdict;
use crate::verify::meanings::Meanings;

impl Serialize for Diagnostic {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let severity = match self.severity() {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Note => "note",
        };
        let (message, line, file, rendered) = (self.message(), self.line(), self.file(), self.to_string());
        json!({"severity": severity, "message": message, "line": line, "file": file, "rendered": rendered})
            .serialize(serializer)
    }
}

impl Serialize for Verdict {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Equal(proof) => json!({"result": "equal", "proof": proof.to_string()}),
            Self::Different { only_first, only_second, searched_to, .. } => {
                json!({"result": "different", "only_first": only_first, "only_second": only_second, "searched_to": searched_to})
            }
            Self::Undecided { equal_to, .. } => json!({"result": "undecided", "equal_to": equal_to}),
        }
        .serialize(serializer)
    }
}

impl Serialize for Meanings {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Absent => json!({"result": "none"}),
            Self::Proved => json!({"result": "equal"}),
            Self::Different { string, first, second, .. } => {
                json!({"result": "different", "string": string, "first": first, "second": second})
            }
            Self::Unproved { .. } => json!({"result": "undecided", "reason": self.to_string()}),
        }
        .serialize(serializer)
    }
}
