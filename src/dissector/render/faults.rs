//! What is wrong with an accept, in a few words for the tree's title and the Info column.

use std::fmt::{self, Display};

use crate::analysis::ExpertItem;
use crate::codec::{Severity, Topic};

/// Displays as ` (list ignored by the UE, 2 departures from the plan)`, or as nothing.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Faults {
    pub is_discarded: bool,
    pub has_ignored_list: bool,
    departures: usize,
    errors: usize,
    warnings: usize,
}

impl Faults {
    pub fn count(&mut self, findings: &[ExpertItem]) {
        for finding in findings {
            match (finding.kind.topic(), finding.kind.severity()) {
                (Topic::Plan, _) => self.departures += 1,
                (_, Severity::Error) => self.errors += 1,
                (_, Severity::Warning) => self.warnings += 1,
                (_, Severity::Note) => {}
            }
        }
    }

    pub fn is_empty(self) -> bool {
        self == Self::default()
    }
}

impl Display for Faults {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let counted = |count, noun, rest| {
            format!("{count} {noun}{}{rest}", if count == 1 { "" } else { "s" })
        };
        let worst = match *self {
            Self { is_discarded: true, .. } => Some("discarded by the UE".into()),
            Self { has_ignored_list: true, .. } => Some("list ignored by the UE".into()),
            Self { errors: count @ 1.., .. } => Some(counted(count, "error", "")),
            Self { warnings: count @ 1.., .. } => Some(counted(count, "warning", "")),
            _ => None,
        };
        let departures =
            (self.departures > 0).then(|| counted(self.departures, "departure", " from the plan"));
        match Vec::from_iter(worst.into_iter().chain(departures)).join(", ") {
            none if none.is_empty() => Ok(()),
            words => write!(f, " ({words})"),
        }
    }
}
