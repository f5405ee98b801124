//! A finding in a record.

use serde::{Deserialize, Serialize};

use super::Phrase;
use crate::codec::FindingKind;
use crate::codec::list::ListKind;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(from = "FindingJson", into = "FindingJson")]
pub struct Finding {
    pub kind: FindingKind,
    pub text: Phrase,
    /// If a number departs from the plan: its list, and the number in a few words. A report uses
    /// these to name several in one line.
    pub departure: Option<(ListKind, String)>,
}

impl Finding {
    pub fn new(kind: FindingKind, text: impl Into<Phrase>) -> Self {
        Self { kind, text: text.into(), departure: None }
    }
}

/// `text` is always a string. `parts` has it again if it mentions a frame or an identity.
#[derive(Serialize, Deserialize)]
struct FindingJson {
    name: FindingKind,
    #[serde(skip_deserializing)]
    severity: &'static str,
    text: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    parts: Option<Phrase>,
    #[serde(skip_serializing_if = "Option::is_none")]
    departure: Option<(ListKind, String)>,
}

impl From<Finding> for FindingJson {
    fn from(Finding { kind, text, departure }: Finding) -> Self {
        Self {
            name: kind,
            severity: kind.severity().name(),
            text: text.to_string(),
            parts: (!text.has_only_words()).then_some(text),
            departure,
        }
    }
}

impl From<FindingJson> for Finding {
    fn from(FindingJson { name, text, parts, departure, .. }: FindingJson) -> Self {
        Self { kind: name, text: parts.unwrap_or_else(|| text.into()), departure }
    }
}
