//! A finding with its words, from whichever part raised it.

use std::path::Path;

use crate::codec::list::ListKind;
use crate::codec::{AcceptKind, FindingKind, Findings, Span};
use crate::plan::{Deviation, PlanError};
use crate::report::{Finding, Part, Phrase};
use crate::ue::FrameNumber;

/// A finding as Wireshark shows it, whether the codec, the plan or the analysis raised it.
pub struct ExpertItem {
    pub kind: FindingKind,
    pub span: Span,
    pub text: Phrase,
    /// The earlier frame that it refers to.
    pub link: Option<FrameNumber>,
    /// See [`Finding::departure`].
    pub departure: Option<(ListKind, String)>,
}

impl ExpertItem {
    pub(super) fn new(kind: FindingKind, span: Span, text: impl Into<Phrase>) -> Self {
        let text = text.into();
        let mentioned =
            |part: &Part| if let Part::Frame(frame) = *part { Some(frame) } else { None };
        Self { kind, span, link: text.parts().iter().find_map(mentioned), text, departure: None }
    }

    /// `message` is the accept that the findings are on, if any.
    pub fn all_of(findings: &Findings, message: Option<AcceptKind>) -> impl Iterator<Item = Self> {
        findings
            .in_words(message)
            .map(|(finding, text)| Self::new(finding.fault.kind(), finding.span, text))
    }
}

impl From<Deviation> for ExpertItem {
    fn from(deviation: Deviation) -> Self {
        let item = Self::new(deviation.kind(), deviation.span, deviation.to_string());
        Self { departure: deviation.departure, ..item }
    }
}

impl From<ExpertItem> for Finding {
    fn from(ExpertItem { kind, text, departure, .. }: ExpertItem) -> Self {
        Self { kind, text, departure }
    }
}

/// The error with only the file's name, since a whole path could push the cause off the line.
pub(super) fn by_name(error: &PlanError) -> PlanError {
    let name = error.file.as_deref().and_then(Path::file_name).unwrap_or_default();
    error.clone().in_file(name.as_ref())
}
