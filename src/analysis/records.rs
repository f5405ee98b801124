//! A message as a [`Record`], for the statistics and `emerg-check`.

use std::net::IpAddr;

use super::{Accepted, ExpertItem, Subject, Target, View};
use crate::codec::ecc::Code;
use crate::codec::list::ListKind;
use crate::codec::{Accept, Category, Presence, Support};
use crate::report::{
    Asked, Call, DECIPHERED, Finding, List, ListSource, MessageKind, Record, Subject as About,
    is_standard_service,
};

impl View<'_> {
    /// The record of the message, or `None` if nothing about it is counted. `source` is the frame's
    /// source address.
    pub fn record(&self, frame: u32, source: Option<IpAddr>) -> Option<Record> {
        let new = |subject| Record::new(subject, frame);
        let mut record = match &self.verdict.subject {
            Subject::Accept(verdict) => {
                let node = source.filter(|_| verdict.from_core);
                Record { node, ..self.accept_record(frame, verdict, self.accept?) }
            }
            Subject::Ecc(access) => {
                let codes = access.codes();
                let findings =
                    codes.iter().flat_map(|code| ExpertItem::all_of(&code.findings, None));
                Record {
                    lists: vec![List::held(ListSource::Sim, codes.iter().filter_map(Code::listed))],
                    findings: findings.map(Finding::from).collect(),
                    ..new(About::Sim)
                }
            }
            Subject::EccCut => {
                Record { findings: vec![self.message.truncation().into()], ..new(About::Sim) }
            }
            Subject::Call(call) => Record {
                call: Some(call.target.record()),
                findings: Vec::from_iter(call.finding().map(Finding::from)),
                ..new(About::Call)
            },
            Subject::Ciphered(hidden) => Record {
                message: Some(MessageKind::Ciphered(hidden.system)),
                ciphered: Some(hidden.failure.name().into()),
                cause: Some(hidden.failure.to_string()),
                unread: hidden.unread,
                ..new(About::Ciphered)
            },
            &Subject::Reject(reject) => Record { reject: Some(reject), ..new(About::Other) },
            Subject::Cut => new(About::Cut),
            Subject::SwitchOff(_) | Subject::Copy(_) | Subject::Other => new(About::Other),
        };
        record.findings.extend(self.key_file_finding().map(Finding::from));
        record.settles = self.verdict.settles.map(u32::from);
        for event in &self.verdict.call_events {
            if let Asked::Attempt(attempt) = self.calls[event.of].asked {
                record.attempt = Some(attempt);
            }
            record.findings.extend(event.findings(self.calls).map(Finding::from));
        }
        if self.verdict.plaintext.is_some() {
            record.ciphered = Some(DECIPHERED.into());
        }
        let counts = record.subject != About::Other
            || record.is_deciphered()
            || record.reject.is_some()
            || record.settles.is_some()
            || !record.findings.is_empty();
        counts.then_some(record)
    }

    fn accept_record(&self, frame: u32, verdict: &Accepted, accept: &Accept<'_>) -> Record {
        let settings = self.settings;
        let expected = verdict.left_without().filter(|&kind| settings.dialect.has(kind));
        let findings =
            accept.lists.iter().flat_map(|list| verdict.list_findings(accept, list, settings));
        let lists = accept.lists.iter().map(|list| {
            let octets = self.message.octets.get(list.span.range()).unwrap_or_default();
            let digits = octets.iter().flat_map(|octet| [octet >> 4, octet & 0xf]);
            List {
                source: ListSource::Network(list.layout.kind()),
                valid: list.is_valid() && !verdict.is_discarded(accept),
                entries: list.listed().collect(),
                validity: list.validity.map(|validity| validity.value),
                hex: digits.map(|digit| char::from_digit(digit.into(), 16)).collect(),
            }
        });
        let is_lacking = |&kind: &ListKind| {
            settings.dialect.has(kind)
                && accept.can_carry(kind)
                && accept.presence(kind) == Presence::Absent
        };
        let lacks =
            ListKind::ALL.into_iter().filter(|_| !verdict.is_discarded(accept)).filter(is_lacking);
        let offers = verdict.offer_with_voice(accept).into_iter().flat_map(|(offered, access)| {
            Support::possible_on(access)
                .with(Support::IMS_VOICE)
                .each()
                .map(move |way| (way, offered.with(way) == offered))
        });
        let facts = verdict.facts(accept);
        Record {
            message: Some(MessageKind::Accept(accept.kind)),
            plmn: verdict.network.map(|network| network.plmn),
            nid: verdict.network.and_then(|network| network.nid),
            lists: lists.collect(),
            left_without: expected.collect(),
            notes: Vec::from_iter(verdict.op_swap.map(|op_swap| op_swap.to_string())),
            lacks: lacks.collect(),
            offers: offers.collect(),
            support: facts.support.clone(),
            facts,
            findings: findings
                .chain(verdict.message_findings(accept, settings))
                .map(Finding::from)
                .collect(),
            ..Record::new(About::Accept, frame)
        }
    }
}

impl Target {
    pub(super) fn record(&self) -> Call {
        match self {
            Self::Number { number, .. } => {
                Call { number: Some(number.to_string()), ..Call::default() }
            }
            Self::Prioritised { user } => Call::to_unlisted(user.to_string()),
            Self::Services { services, candidates, unexplained, is_test, .. } => Call {
                number: None,
                services: Some(services.to_string()),
                unexplained: *unexplained,
                test: *is_test,
                is_private: candidates.is_empty() && !services.split('+').all(is_known_service),
            },
        }
    }
}

/// Whether `service` is the name of a category, or a standard part of a URN.
fn is_known_service(service: &str) -> bool {
    service == "default" || Category::from_name(service).is_some() || is_standard_service(service)
}
