//! A message as a [`Record`], for the tap's listeners.

use super::preferences::Settings;
use super::verdict::Verdict;
use super::view::{Remark, View};
use crate::codec::System;
use crate::codec::ecc::Code;
use crate::report::{Finding, List, Record, Subject};

pub fn of(frame: u32, view: &View<'_>, settings: &Settings) -> Option<Record> {
    let finding = |remark: Remark<'_>| Finding::new(remark.kind, remark.text.to_string());
    let new = |subject| Record::new(subject, frame);
    Some(match view.verdict {
        Verdict::Accept(verdict) => {
            let accept = view.accept.as_ref().filter(|_| !verdict.quoted)?;
            let expected = verdict.left_without().filter(|&kind| settings.dialect.has(kind));
            let lists = accept.lists.iter();
            let remarks = lists.clone().flat_map(|list| verdict.list_remarks(list, settings));
            Record {
                message: Some(accept.kind.name().into()),
                plmn: verdict.plmn.map(|plmn| plmn.to_string()),
                lists: lists
                    .map(|l| List::new(l.layout.kind().name(), l.is_valid(), l.listed()))
                    .collect(),
                left_without: expected.map(|kind| kind.name().into()).collect(),
                findings: remarks
                    .chain(verdict.message_remarks(accept, settings))
                    .map(finding)
                    .collect(),
                ..new(Subject::Accept)
            }
        }
        Verdict::Ecc(access) => {
            let codes = access.codes();
            Record {
                lists: vec![List::new("ecc", true, codes.iter().filter_map(Code::listed))],
                findings: codes
                    .iter()
                    .flat_map(|code| Remark::all_of(&code.findings))
                    .map(finding)
                    .collect(),
                ..new(Subject::Sim)
            }
        }
        Verdict::EccCut => {
            Record { findings: vec![finding(view.message.truncation())], ..new(Subject::Sim) }
        }
        Verdict::Call(call) => {
            Record { findings: Vec::from_iter(call.remark().map(finding)), ..new(Subject::Call) }
        }
        Verdict::Ciphered(system) => {
            let protocol = if *system == System::Eps { "nas-eps" } else { "nas-5gs" };
            Record { message: Some(protocol.into()), ..new(Subject::Ciphered) }
        }
        Verdict::Cut => new(Subject::Cut),
        Verdict::SwitchOff(_) => return None,
    })
}
