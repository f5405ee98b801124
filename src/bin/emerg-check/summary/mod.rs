//! Records counted up, in memory that does not grow with the capture.

mod network;
mod tally;
mod unread;

use std::cmp::Reverse;
use std::collections::BTreeMap;

use emergency_numbers::codec::{FindingKind, Network, Severity};
use emergency_numbers::report::{Call, Entry, Record, Subject};
use emergency_numbers::security::Obstacle;
pub use network::{NetworkSummary, SentList};
use tally::Place;
pub use tally::{Tallies, Tally};
use unread::Unread;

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
    unread: Unread,
    /// Why accepts could not be read.
    obstacles: Tallies<Obstacle>,
    /// `None` for accepts that name no PLMN.
    pub networks: BTreeMap<Option<Network>, NetworkSummary>,
    pub sim: Tallies<Entry>,
    pub calls: Tallies<Call>,
    findings: BTreeMap<FindingKey, Tallies<String>>,
}

impl Summary {
    pub fn unread(&self) -> u64 {
        self.unread.count()
    }

    pub fn commonest_obstacle(&self) -> Option<Obstacle> {
        self.obstacles.distinct.iter().max_by_key(|(_, tally)| tally.count).map(|(&cause, _)| cause)
    }

    /// Each distinct finding with its text.
    pub fn findings(&self) -> impl Iterator<Item = (&FindingKey, &str, &Tally)> {
        self.findings.iter().flat_map(|(key, texts)| {
            let others = Some((OTHER_TEXTS, &texts.others)).filter(|(_, tally)| tally.count > 0);
            let all = texts.distinct.iter().map(|(text, tally)| (&**text, tally)).chain(others);
            all.map(move |(text, tally)| (key, text, tally))
        })
    }

    pub fn add(&mut self, capture: usize, mut record: Record) {
        let (here, network) =
            (&Tally::once(Place { capture, frame: record.frame }), record.network());
        for finding in std::mem::take(&mut record.findings) {
            // A finding that a newer plugin knows and we do not must not pass unseen.
            let severity = FindingKind::from_name(&finding.name)
                .map_or(Severity::Error, FindingKind::severity);
            let key = FindingKey { severity: Reverse(severity), name: finding.name, network };
            self.findings.entry(key).or_default().add(finding.text, here);
        }
        self.deciphered += u64::from(record.is_deciphered());
        record.settles.into_iter().for_each(|frame| self.unread.settle(frame));
        if record.unread {
            self.unread.add(record.frame);
            record.obstacle.into_iter().for_each(|obstacle| self.obstacles.add(obstacle, here));
        }
        match record.subject {
            Subject::Accept => {
                self.accepts += 1;
                self.networks.entry(network).or_default().add(record, here);
            }
            Subject::Sim => record
                .lists
                .into_iter()
                .flat_map(|list| list.entries)
                .for_each(|code| self.sim.add(code, here)),
            Subject::Call => self.calls.add(record.call.unwrap_or_default(), here),
            Subject::Ciphered => self.ciphered += 1,
            Subject::Cut => self.cut += 1,
            Subject::Lost => self.lost += 1,
            _ => {}
        }
    }

    /// Adds the summary of a later capture.
    pub fn merge(&mut self, later: &Self) {
        self.accepts += later.accepts;
        self.ciphered += later.ciphered;
        self.deciphered += later.deciphered;
        self.cut += later.cut;
        self.lost += later.lost;
        self.unread.merge(&later.unread);
        self.obstacles.merge(&later.obstacles);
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
    use emergency_numbers::report::Finding;

    use super::*;

    #[test]
    fn endless_variety_is_counted_in_bounded_room() {
        let mut summary = Summary::default();
        for frame in 1..=1000 {
            let mut record = Record::new(Subject::Accept, frame);
            record.findings.push(Finding::new(FindingKind::SpareBits, frame.to_string()));
            summary.add(0, record);
        }
        assert_eq!(summary.findings().count(), tally::MAX_VARIANTS + 1);
        assert_eq!(summary.findings().map(|(_, _, tally)| tally.count).sum::<u64>(), 1000);
    }

    #[test]
    fn a_record_settles_only_an_answer_that_was_counted() {
        let mut unread = Unread::default();
        [10, 20].into_iter().for_each(|frame| unread.add(frame));
        [5, 15, 20].into_iter().for_each(|frame| unread.settle(frame));
        assert_eq!(unread.count(), 1);
        (100..10_100).for_each(|frame| unread.add(frame));
        unread.settle(10);
        assert_eq!(unread.count(), 10_000);
    }
}
