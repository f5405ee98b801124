//! A message as a [`Record`], for the statistics and `emerg-check`.

use std::net::IpAddr;

use super::{Accepted, ExpertItem, Subject, Target, View};
use crate::codec::ecc::Code;
use crate::codec::list::ListKind;
use crate::codec::{Accept, Presence, Support};
use crate::report::{
    Call, DECIPHERED, Fact, Finding, List, Record, Subject as About, nas_protocol,
};

impl From<ExpertItem> for Finding {
    fn from(item: ExpertItem) -> Self {
        Self { mention: item.mention, ..Self::new(item.kind, item.text) }
    }
}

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
                    lists: vec![List::new("ecc", true, codes.iter().filter_map(Code::listed))],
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
                message: Some(nas_protocol(hidden.system).into()),
                ciphered: Some(hidden.failure.name().into()),
                cause: Some(hidden.failure.to_string()),
                unread: hidden.unread,
                ..new(About::Ciphered)
            },
            Subject::Cut => new(About::Cut),
            Subject::SwitchOff(_) | Subject::Copy(_) | Subject::Other => new(About::Other),
        };
        record.findings.extend(self.key_file_finding().map(Finding::from));
        record.settles = self.verdict.settles.map(u32::from);
        for event in &self.verdict.call_events {
            record.steps.extend(event.step(self.calls));
            record.findings.extend(event.findings(self.calls).map(Finding::from));
        }
        if self.verdict.plaintext.is_some() {
            record.ciphered = Some(DECIPHERED.into());
        }
        let counts = record.subject != About::Other
            || record.is_deciphered()
            || record.settles.is_some()
            || !record.steps.is_empty();
        counts.then_some(record)
    }

    fn accept_record(&self, frame: u32, verdict: &Accepted, accept: &Accept<'_>) -> Record {
        let settings = self.settings;
        let expected = verdict.left_without().filter(|&kind| settings.dialect.has(kind));
        let findings =
            accept.lists.iter().flat_map(|list| verdict.list_findings(accept, list, settings));
        let lists = accept.lists.iter().map(|list| {
            let valid = list.is_valid() && !verdict.is_discarded(accept);
            List::new(list.layout.kind().name(), valid, list.listed())
        });
        let is_lacking = |&kind: &ListKind| {
            settings.dialect.has(kind)
                && accept.can_carry(kind)
                && accept.presence(kind) == Presence::Absent
        };
        let lacks =
            ListKind::ALL.into_iter().filter(|_| !verdict.is_discarded(accept)).filter(is_lacking);
        let offers = verdict.offer(accept).into_iter().flat_map(|(offered, access)| {
            Support::possible_on(access)
                .names()
                .map(move |way| (way.into(), offered.names().any(|name| name == way)))
        });
        let names = |fact| {
            Vec::from_iter(verdict.values_of(fact, accept).iter().map(|value| value.name.into()))
        };
        let facts = Fact::ALL.iter().map(|&fact| (fact, names(fact)));
        Record {
            message: Some(accept.kind.name().into()),
            plmn: verdict.network.map(|network| network.plmn.to_string()),
            nid: verdict.network.and_then(|network| Some(network.nid?.to_string())),
            lists: lists.collect(),
            left_without: expected.map(|kind| kind.name().into()).collect(),
            notes: Vec::from_iter(verdict.op_swap.map(|op_swap| op_swap.to_string())),
            lacks: lacks.map(|kind| kind.name().into()).collect(),
            offers: offers.collect(),
            support: names(Fact::Support),
            facts: facts.filter(|(_, names)| !names.is_empty()).collect(),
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
            Self::Services { services, unexplained, is_test, .. } => Call {
                number: None,
                services: Some(services.to_string()),
                unexplained: *unexplained,
                test: *is_test,
            },
        }
    }
}
