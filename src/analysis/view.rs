//! A message with its verdict, and all findings on it. The tree and the records both read this.

use std::fmt::Display;
use std::path::Path;

use super::{Accepted, CallLog, Dialling, Discard, Message, Settings, Subject, Target, Verdict};
use crate::codec::list::{List, ListKind};
use crate::codec::{
    Accept, AcceptKind, DISCARDS, Dialect, Finding, FindingKind, Findings, Span, System,
};
use crate::plan::{Deviation, Expected, PlanError};
use crate::report::Mention;
use crate::ue::FrameNumber;

pub struct View<'a> {
    /// Without its security header, and deciphered if it could be.
    pub message: Message<'a>,
    pub verdict: &'a Verdict,
    /// Decoded, if the message is an accept.
    pub accept: Option<&'a Accept<'a>>,
    pub settings: &'a Settings,
    pub calls: &'a CallLog,
}

impl<'a> View<'a> {
    /// `message` is the one that was judged. An accept is decoded into `accept` if that is empty.
    pub fn new<'m: 'a>(
        message: Message<'m>,
        verdict: &'m Verdict,
        accept: &'a mut Option<Accept<'m>>,
        settings: &'a Settings,
        calls: &'a CallLog,
    ) -> Self {
        let message = match &verdict.plaintext {
            Some(plaintext) => Message::whole(&plaintext.octets),
            None => message.without(verdict.header.into()),
        };
        if let (Subject::Accept(accepted), None) = (&verdict.subject, &accept) {
            *accept = Some(message.accept(accepted.kind, accepted.logged, &settings.dialect));
        }
        Self { message, verdict, accept: accept.as_ref(), settings, calls }
    }

    /// The finding on every accept and ciphered message while the key file cannot be read.
    pub fn key_file_finding(&self) -> Option<ExpertItem> {
        let error = self.settings.keys.as_ref()?.as_ref().err()?;
        let concerned = matches!(self.verdict.subject, Subject::Accept(_) | Subject::Ciphered(_));
        (concerned || self.verdict.plaintext.is_some()).then(|| {
            let text = format!("No key of the key file was tried: {}", by_name(error));
            ExpertItem::new(FindingKind::KeysUnreadable, Span::octet(0), text)
        })
    }
}

/// The whole path could push the cause off the end of the line.
fn by_name(error: &PlanError) -> PlanError {
    let name = error.file.as_deref().and_then(Path::file_name).unwrap_or_default();
    error.clone().in_file(name.as_ref())
}

impl<'m> Message<'m> {
    pub(super) fn accept(&self, kind: AcceptKind, logged: bool, dialect: &Dialect) -> Accept<'m> {
        match logged {
            true => Accept::decode_logged(kind, self.octets, self.length, dialect),
            false => Accept::decode_captured(kind, self.octets, self.length, dialect),
        }
    }

    /// The finding on a message that the snap length cut.
    pub fn truncation(&self) -> ExpertItem {
        let finding = Finding::truncated(self.octets.len());
        ExpertItem::new(FindingKind::CaptureTruncated, finding.span, finding)
    }
}

/// A finding as Wireshark shows it, whether the codec, the plan or the analysis raised it.
pub struct ExpertItem {
    pub kind: FindingKind,
    pub span: Span,
    pub text: String,
    /// The earlier frame that it speaks of.
    pub link: Option<FrameNumber>,
    /// Where the text names that frame, if it does.
    pub mention: Option<Mention>,
}

impl ExpertItem {
    pub(super) fn new(kind: FindingKind, span: Span, text: impl Display) -> Self {
        Self { kind, span, text: text.to_string(), link: None, mention: None }
    }

    /// Goes on with the name of an earlier frame, and then with `rest`.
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

impl Accepted {
    fn expected<'p>(&self, kind: ListKind, settings: &'p Settings) -> Option<Expected<'p>> {
        settings.plan.as_ref()?.as_ref().ok()?.expected_of(self.network?, kind)
    }

    /// Whether the UE discards the whole of `accept`.
    pub fn is_discarded(&self, accept: &Accept<'_>) -> bool {
        accept.discarded || self.discard.is_some()
    }

    /// The findings on one of the accept's lists.
    pub fn list_findings(
        &self,
        accept: &Accept<'_>,
        list: &List<'_>,
        settings: &Settings,
    ) -> Vec<ExpertItem> {
        let mut findings: Vec<_> = ExpertItem::all_of(&list.findings, Some(self.kind)).collect();
        if !list.is_valid() || self.is_discarded(accept) {
            return findings;
        }
        let kind = list.layout.kind();
        let difference = self.differences.as_ref().and_then(|all| all[kind].as_ref());
        if let Some((difference, network)) = difference.zip(self.network) {
            let remark = ExpertItem::new(
                FindingKind::ListDiffers,
                list.span,
                difference.describe(network, list, self.kind),
            );
            findings.push(ExpertItem { link: Some(difference.frame), ..remark });
        }
        if let Some(expected) = self.expected(kind, settings) {
            findings.extend(expected.compare(list).into_iter().map(ExpertItem::from));
        }
        findings
    }

    /// The findings on the accept outside its lists.
    pub fn message_findings(&self, accept: &Accept<'_>, settings: &Settings) -> Vec<ExpertItem> {
        let mut findings: Vec<_> = ExpertItem::all_of(&accept.findings, Some(self.kind)).collect();
        let header = Span::new(0, self.kind.header().len());
        if let Some(discard) = self.discard {
            let (kind, what, clause) = match discard {
                Discard::Unprotected => (
                    FindingKind::UnprotectedAccept,
                    "The accept has no security header, though its connection has carried one",
                    "4.4.4.2",
                ),
                Discard::WrongMac => (
                    FindingKind::WrongMac,
                    "The accept's MAC is wrong under the keys that verified the message before it",
                    "4.4.4.2",
                ),
                Discard::Unciphered => (
                    FindingKind::UncipheredAccept,
                    "The accept is not ciphered, though ciphering has begun on its connection",
                    "4.4.5",
                ),
                Discard::ReusedCount(_) => (
                    FindingKind::ReusedCount,
                    "The accept has the NAS COUNT of an earlier message",
                    "4.4.3.2",
                ),
            };
            let specification =
                if self.kind.system() == Some(System::Eps) { "24.301" } else { "24.501" };
            let finding = ExpertItem::new(
                kind,
                header,
                format!("{what}; {DISCARDS} (TS {specification} {clause})"),
            );
            let link = if let Discard::ReusedCount(frame) = discard { Some(frame) } else { None };
            findings.push(ExpertItem { link, ..finding });
        }
        match &settings.plan {
            None => {}
            Some(Ok(plan)) => {
                if let Some((network, (offered, access))) = self.network.zip(self.offer(accept)) {
                    let span = accept.support.map_or(header, |ie| ie.span);
                    let missing = plan.missing_support(network, offered, access);
                    findings.extend(
                        missing.map(|text| {
                            ExpertItem::new(FindingKind::PlanMissingSupport, span, text)
                        }),
                    );
                }
                let missing = self
                    .left_without()
                    .filter_map(|kind| self.expected(kind, settings))
                    .filter(|rows| !rows.is_none());
                findings.extend(
                    missing.map(|rows| ExpertItem { span: header, ..rows.missing_list().into() }),
                );
            }
            Some(Err(error)) => {
                let text = format!("No plan was checked: {}", by_name(error));
                findings.push(ExpertItem::new(FindingKind::PlanUnreadable, header, text));
            }
        }
        findings
    }

    pub fn left_without(&self) -> impl Iterator<Item = ListKind> + '_ {
        self.left_without.iter().filter_map(|(kind, &without)| without.then_some(kind))
    }
}

impl Dialling {
    pub fn finding(&self) -> Option<ExpertItem> {
        let (kind, text) = match &self.target {
            Target::Number { number, sources } => {
                let sources =
                    sources.iter().map(|source| source.name()).collect::<Vec<_>>().join(", ");
                let text = format!(
                    "{number} is an emergency number (known from: {sources}) but was dialled as a \
                     normal call; a UE must make an emergency call (TS 22.101 10.1.1)"
                );
                (FindingKind::DialledAsNormalCall, text)
            }
            Target::Services { services, mixed_ecall: true, .. } => {
                let text = format!(
                    "The category is {services}, but for an eCall a UE sets bit 6 or bit 7 and no \
                     other (TS 24.008 10.5.4.33)"
                );
                (FindingKind::InvalidCallCategory, text)
            }
            Target::Services { .. } => return None,
        };
        Some(ExpertItem::new(kind, self.span, text))
    }
}
