//! A message as a [`Record`], for the statistics and `emerg-check`.

use std::net::IpAddr;

use super::{Accepted, Matter, Remark, Target, View};
use crate::codec::ecc::Code;
use crate::codec::{Accept, System};
use crate::report::{Call, DECIPHERED, Finding, List, Record, Subject};

fn finding(remark: Remark<'_>) -> Finding {
    Finding::new(remark.kind, remark.text.to_string())
}

impl View<'_> {
    /// `None` for a message that nothing counts. `source` is the address that the frame came from.
    pub fn record(&self, frame: u32, source: Option<IpAddr>) -> Option<Record> {
        let new = |subject| Record::new(subject, frame);
        let mut record = match &self.verdict.matter {
            Matter::Accept(verdict) => {
                let node = source.filter(|_| verdict.from_core);
                Record { node, ..self.accept_record(frame, verdict, self.accept?) }
            }
            Matter::Ecc(access) => {
                let codes = access.codes();
                let remarks = codes.iter().flat_map(|code| Remark::all_of(&code.findings));
                Record {
                    lists: vec![List::new("ecc", true, codes.iter().filter_map(Code::listed))],
                    findings: remarks.map(finding).collect(),
                    ..new(Subject::Sim)
                }
            }
            Matter::EccCut => {
                Record { findings: vec![finding(self.message.truncation())], ..new(Subject::Sim) }
            }
            Matter::Call(call) => Record {
                call: Some(match &call.target {
                    Target::Number { number, .. } => {
                        Call { number: Some(number.clone()), ..Call::default() }
                    }
                    Target::Services { services, unexplained, .. } => Call {
                        number: None,
                        services: Some(services.clone()),
                        unexplained: *unexplained,
                    },
                }),
                findings: Vec::from_iter(call.remark().map(finding)),
                ..new(Subject::Call)
            },
            Matter::Hidden(hidden) => Record {
                message: Some(
                    if hidden.system == System::Eps { "nas-eps" } else { "nas-5gs" }.into(),
                ),
                ciphered: Some(hidden.obstacle.name().into()),
                cause: Some(hidden.obstacle.to_string()),
                unread: hidden.unread,
                ..new(Subject::Ciphered)
            },
            Matter::Cut => new(Subject::Cut),
            Matter::SwitchOff(_) | Matter::Copy(_) | Matter::Other => new(Subject::Other),
        };
        record.findings.extend(self.keys_remark().map(finding));
        record.settles = Some(self.verdict.settles).filter(|&frame| frame != 0);
        if self.verdict.plaintext.is_some() {
            record.ciphered = Some(DECIPHERED.into());
        }
        let counts =
            record.subject != Subject::Other || record.is_deciphered() || record.settles.is_some();
        counts.then_some(record)
    }

    fn accept_record(&self, frame: u32, verdict: &Accepted, accept: &Accept<'_>) -> Record {
        let settings = self.settings;
        let expected = verdict.left_without().filter(|&kind| settings.dialect.has(kind));
        let remarks =
            accept.lists.iter().flat_map(|list| verdict.list_remarks(accept, list, settings));
        let lists = accept.lists.iter().map(|list| {
            let valid = list.is_valid() && !verdict.is_discarded(accept);
            List::new(list.layout.kind().name(), valid, list.listed())
        });
        let support = accept.support.iter().flat_map(|support| support.value.ways());
        Record {
            message: Some(accept.kind.name().into()),
            plmn: verdict.network.map(|network| network.plmn.to_string()),
            nid: verdict.network.and_then(|network| Some(network.nid?.to_string())),
            lists: lists.collect(),
            left_without: expected.map(|kind| kind.name().into()).collect(),
            support: support.map(|(name, _)| name.into()).collect(),
            findings: remarks
                .chain(verdict.message_remarks(accept, settings))
                .map(finding)
                .collect(),
            ..Record::new(Subject::Accept, frame)
        }
    }
}
