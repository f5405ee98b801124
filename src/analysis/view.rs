//! A message together with its verdict. The tree and the records are both made from this.

use super::expert_item::by_name;
use super::{CallLog, ExpertItem, Message, Settings, Subject, Verdict};
use crate::codec::{Accept, AcceptKind, Dialect, Finding, FindingKind, Span};

pub struct View<'a> {
    /// The message without its security header, deciphered if that was possible.
    pub message: Message<'a>,
    pub verdict: &'a Verdict,
    /// The decoded accept, if the message is one.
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
        ExpertItem::new(FindingKind::CaptureTruncated, finding.span, finding.to_string())
    }
}
