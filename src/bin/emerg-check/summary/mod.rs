//! Records counted up, in memory that does not grow with the capture.

mod calls;
mod gaps;
mod network;
mod routes;
mod tally;

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

pub use calls::{Calls, MAX_RECORDS, Order, Outcomes, PlacedCall};
use emergency_numbers::codec::{FindingKind, Network, Severity, System};
use emergency_numbers::report::{CallRecord, Entry, Finding, Gap, GapCause, Record, Subject};
pub use gaps::Gaps;
pub use network::{NetworkSummary, SentList};
pub use tally::{Count, FrameRef, Tallies, Tally};

const OTHER_TEXTS: &str = "(others of this kind, with other values)";

/// One finding in one network. The order is that of the report: the worst first.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct FindingKey {
    severity: Reverse<Severity>,
    pub name: String,
    pub network: Option<Network>,
}

impl FindingKey {
    pub fn severity(&self) -> Severity {
        self.severity.0
    }
}

#[derive(Debug, Default)]
pub struct Summary {
    pub accepts: u64,
    pub ciphered: u64,
    pub deciphered: u64,
    pub cut: u64,
    /// Messages that a second pass did not find again.
    pub lost: u64,
    /// What the plugin has to say about the key file.
    pub key_notes: BTreeSet<String>,
    pub gaps: BTreeMap<GapCause, Gaps>,
    /// `None` for accepts that name no PLMN.
    pub networks: BTreeMap<Option<Network>, NetworkSummary>,
    pub sim: Tallies<Entry>,
    pub calls: Calls,
    findings: BTreeMap<FindingKey, Tallies<String>>,
}

impl Summary {
    pub fn unread(&self) -> u64 {
        self.gaps.values().map(|gaps| gaps.unread).sum()
    }

    /// Each distinct finding with its text.
    pub fn findings(&self) -> impl Iterator<Item = (&FindingKey, &str, &Tally)> {
        self.findings.iter().flat_map(|(key, texts)| {
            let others = Some((OTHER_TEXTS, &texts.others)).filter(|(_, tally)| tally.count > 0);
            let all = texts.distinct.iter().map(|(text, tally)| (&**text, tally)).chain(others);
            all.map(move |(text, tally)| (key, text, tally))
        })
    }

    /// `imsi` is the gap's, perhaps masked.
    pub fn add_gap(&mut self, place: FrameRef, gap: &Gap, imsi: Option<String>) {
        self.ciphered += u64::from(matches!(gap.cause, GapCause::Ciphered(..)));
        self.cut += u64::from(gap.cause == GapCause::CutMessage);
        if gap.is_reported() {
            // An obstacle has one remedy in EPS and in 5GS, so its gaps are told together.
            let cause = match gap.cause {
                GapCause::Ciphered(_, failure) => GapCause::Ciphered(System::Eps, failure),
                cause => cause,
            };
            self.gaps.entry(cause).or_default().merge(&Gaps::of(gap, imsi, Tally::once(place)));
        }
    }

    pub fn add(&mut self, place: FrameRef, mut record: Record) {
        let (here, network) = (&Tally::once(place), record.network());
        // A list that departs from the plan is reported against that, not also against its predecessor.
        if record.findings.iter().filter_map(Finding::kind).any(FindingKind::departs_from_plan) {
            record.findings.retain(|finding| finding.kind() != Some(FindingKind::ListDiffers));
        }
        for finding in std::mem::take(&mut record.findings) {
            self.add_finding(here, network, finding);
        }
        self.key_notes.extend(record.notes.drain(..));
        self.deciphered += u64::from(record.is_deciphered());
        match record.subject {
            Subject::Accept => {
                self.accepts += 1;
                self.networks.entry(network).or_default().add(record, here);
            }
            Subject::Sim => {
                let codes = record.lists.into_iter().flat_map(|list| list.entries);
                codes.for_each(|code| self.sim.add(code, here));
            }
            Subject::Lost => self.lost += 1,
            // The ledger counts the first two, and the call records the third.
            Subject::Ciphered | Subject::Cut | Subject::Call | Subject::Other => {}
            // The library's enum may grow, and a record of a new kind must not pass for checked.
            _ => self.lost += 1,
        }
    }

    pub fn add_call(&mut self, mut record: CallRecord, place: impl Fn(u32) -> FrameRef) {
        if let Some((frame, finding)) = record.late_finding.take() {
            self.add_finding(&Tally::once(place(frame)), None, finding);
        }
        self.calls.add(PlacedCall::new(record, place));
    }

    fn add_finding(&mut self, here: &Tally, network: Option<Network>, finding: Finding) {
        // A finding that a newer plugin knows and we do not must not pass unseen.
        let severity = finding.kind().map_or(Severity::Error, FindingKind::severity);
        let key = FindingKey { severity: Reverse(severity), name: finding.name, network };
        self.findings.entry(key).or_default().add(finding.text, here);
    }

    /// Adds the summary of a later capture.
    pub fn merge(&mut self, later: &Self) {
        self.accepts += later.accepts;
        self.ciphered += later.ciphered;
        self.deciphered += later.deciphered;
        self.cut += later.cut;
        self.lost += later.lost;
        for (&cause, gaps) in &later.gaps {
            self.gaps.entry(cause).or_default().merge(gaps);
        }
        self.key_notes.extend(later.key_notes.iter().cloned());
        self.sim.merge(&later.sim);
        self.calls.merge(&later.calls);
        for (key, texts) in &later.findings {
            self.findings.entry(key.clone()).or_default().merge(texts);
        }
        for (&network, theirs) in &later.networks {
            self.networks.entry(network).or_default().merge(theirs);
        }
    }
}

#[cfg(test)]
mod tests {

    use super::*;

    #[test]
    fn endless_variety_is_counted_in_bounded_room() {
        let mut summary = Summary::default();
        for frame in 1..=1000 {
            let mut record = Record::new(Subject::Accept, frame);
            record.findings.push(Finding::new(FindingKind::SpareBits, frame.to_string()));
            summary.add(FrameRef { capture: 0, frame }, record);
        }
        assert_eq!(summary.findings().count(), tally::MAX_VARIANTS + 1);
        assert_eq!(summary.findings().map(|(_, _, tally)| tally.count).sum::<u64>(), 1000);
    }
}
