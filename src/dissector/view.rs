//! A message with its verdict, and all findings on it. The tree and the records both read this.

use std::fmt::Display;
use std::path::Path;

use super::locate::Message;
use super::preferences::Settings;
use super::verdict::{Accepted, Call, Target, Verdict};
use crate::codec::list::{List, ListKind};
use crate::codec::{Accept, AcceptKind, Dialect, Finding, FindingKind, Findings, Span};
use crate::plan::{Deviation, Expected};

pub struct View<'a> {
    pub message: Message<'a>,
    pub verdict: &'a Verdict,
    /// Decoded, if the message is an accept.
    pub accept: Option<Accept<'a>>,
}

impl<'a> View<'a> {
    /// On a later pass.
    pub fn again(message: Message<'a>, verdict: &'a Verdict, dialect: &Dialect) -> Self {
        let accept = match verdict {
            Verdict::Accept(accepted) => Some(message.accept(accepted.kind, dialect)),
            _ => None,
        };
        Self { message, verdict, accept }
    }
}

impl<'f> Message<'f> {
    pub fn accept(&self, kind: AcceptKind, dialect: &Dialect) -> Accept<'f> {
        Accept::decode_captured(kind, self.octets, self.length, dialect)
    }

    /// The finding on a message that the snap length cut.
    pub fn truncation(&self) -> Remark<'static> {
        let finding = Finding::truncated(self.octets.len());
        Remark::new(FindingKind::CaptureTruncated, finding.span, finding)
    }
}

/// A finding of any origin.
pub struct Remark<'a> {
    pub kind: FindingKind,
    pub span: Span,
    pub text: Box<dyn Display + 'a>,
    /// The earlier frame that it speaks of.
    pub link: Option<u32>,
}

impl<'a> Remark<'a> {
    fn new(kind: FindingKind, span: Span, text: impl Display + 'a) -> Self {
        Self { kind, span, text: Box::new(text), link: None }
    }

    pub fn all_of(findings: &'a Findings) -> impl Iterator<Item = Self> {
        findings.iter().map(|finding| Self::new(finding.fault.kind(), finding.span, finding))
    }
}

impl From<Deviation> for Remark<'_> {
    fn from(deviation: Deviation) -> Self {
        Self::new(deviation.kind(), deviation.span, deviation)
    }
}

impl Accepted {
    fn expected<'p>(&self, kind: ListKind, settings: &'p Settings) -> Option<Expected<'p>> {
        settings.plan.as_ref()?.as_ref().ok()?.expected(self.plmn?, kind)
    }

    /// The findings on one of the accept's lists.
    pub fn list_remarks<'a>(&self, list: &'a List<'_>, settings: &Settings) -> Vec<Remark<'a>> {
        let compared = self.differences.is_some() || settings.plan.is_some();
        if self.quoted || list.findings.is_empty() && !compared {
            return Vec::new();
        }
        let mut remarks: Vec<_> = Remark::all_of(&list.findings).collect();
        if !list.is_valid() {
            return remarks;
        }
        let kind = list.layout.kind();
        let difference = self.differences.as_ref().and_then(|all| all[kind as usize].as_ref());
        if let Some((difference, plmn)) = difference.zip(self.plmn) {
            let remark =
                Remark::new(FindingKind::ListDiffers, list.span, difference.describe(plmn, list));
            remarks.push(Remark { link: Some(difference.frame), ..remark });
        }
        if let Some(expected) = self.expected(kind, settings) {
            remarks.extend(expected.compare(list).into_iter().map(Remark::from));
        }
        remarks
    }

    /// The findings on the accept outside its lists.
    pub fn message_remarks<'a>(
        &self,
        accept: &'a Accept<'_>,
        settings: &Settings,
    ) -> Vec<Remark<'a>> {
        if self.quoted || accept.findings.is_empty() && settings.plan.is_none() {
            return Vec::new();
        }
        let mut remarks: Vec<_> = Remark::all_of(&accept.findings).collect();
        let header = Span::new(0, self.kind.header().len());
        match &settings.plan {
            None => {}
            Some(Ok(_)) => {
                let missing = self.left_without().filter_map(|kind| self.expected(kind, settings));
                remarks.extend(
                    missing.map(|rows| Remark { span: header, ..rows.missing_list().into() }),
                );
            }
            Some(Err(error)) => {
                // The whole path could push the cause off the end of the line.
                let name = error.file.as_deref().and_then(Path::file_name).unwrap_or_default();
                let text = format!("No plan was checked: {}", error.clone().in_file(name.as_ref()));
                remarks.push(Remark::new(FindingKind::PlanUnreadable, header, text));
            }
        }
        remarks
    }

    pub fn left_without(&self) -> impl Iterator<Item = ListKind> + '_ {
        ListKind::ALL.into_iter().filter(|&kind| self.left_without[kind as usize])
    }
}

impl Call {
    pub fn remark(&self) -> Option<Remark<'static>> {
        let Target::Number { number, sources } = &self.target else { return None };
        let sources = sources.iter().map(|source| source.name()).collect::<Vec<_>>().join(", ");
        let text = format!(
            "{number} is an emergency number (known from: {sources}) but was dialled as a normal \
             call; a UE must make an emergency call (TS 22.101 10.1.1)"
        );
        Some(Remark::new(FindingKind::DialledAsNormalCall, self.span, text))
    }
}
