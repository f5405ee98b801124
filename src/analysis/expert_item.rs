//! A finding with its words, from whichever part raised it.

use std::fmt::Display;
use std::path::Path;

use crate::codec::{AcceptKind, FindingKind, Findings, Span};
use crate::plan::{Deviation, PlanError};
use crate::report::Mention;
use crate::ue::FrameNumber;

/// A finding as Wireshark shows it, whether the codec, the plan or the analysis raised it.
pub struct ExpertItem {
    pub kind: FindingKind,
    pub span: Span,
    pub text: String,
    /// The earlier frame that it refers to.
    pub link: Option<FrameNumber>,
    /// Where the text names that frame, if it does.
    pub mention: Option<Mention>,
}

impl ExpertItem {
    pub(super) fn new(kind: FindingKind, span: Span, text: impl Display) -> Self {
        Self { kind, span, text: text.to_string(), link: None, mention: None }
    }

    /// Appends "frame N" to the text, and then `rest`.
    pub(super) fn mentioning(mut self, frame: FrameNumber, rest: &str) -> Self {
        (self.link, self.mention) =
            (Some(frame), Some(Mention::append(&mut self.text, frame, rest)));
        self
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
        Self::new(deviation.kind(), deviation.span, deviation)
    }
}

/// The error with only the file's name, since a whole path could push the cause off the line.
pub(super) fn by_name(error: &PlanError) -> PlanError {
    let name = error.file.as_deref().and_then(Path::file_name).unwrap_or_default();
    error.clone().in_file(name.as_ref())
}
