//! Records counted up, in memory that does not grow with the capture.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use emergency_numbers::codec::{FindingKind, Severity};
use emergency_numbers::report::{Entry, Record, Subject};

/// How many places a tally remembers.
const FIRST_PLACES: usize = 5;
/// How many distinct lists of a network, and texts of one finding in it, are told apart.
const MAX_VARIANTS: usize = 100;
const OTHER_TEXTS: &str = "(others of this kind, with other values)";

/// A frame of the capture with this index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    pub capture: usize,
    pub frame: u32,
}

/// How often something was seen, and where first.
#[derive(Clone, Debug, Default)]
pub struct Tally {
    pub count: u64,
    pub first: Vec<Place>,
}

impl Tally {
    fn add(&mut self, count: u64, places: &[Place]) {
        self.count += count;
        for &place in places {
            if self.first.len() < FIRST_PLACES && self.first.last() != Some(&place) {
                self.first.push(place);
            }
        }
    }
}

/// What one PLMN sent.
#[derive(Debug, Default)]
pub struct Network {
    pub messages: BTreeMap<String, u64>,
    /// The valid lists, by kind and sorted entries.
    lists: BTreeMap<(String, Vec<Entry>), Tally>,
    /// Valid lists beyond [`MAX_VARIANTS`] distinct ones.
    pub other_lists: u64,
    /// By kind: the accepts that left their UE without that list.
    pub left_without: BTreeMap<String, Tally>,
}

impl Network {
    pub fn accepts(&self) -> u64 {
        self.messages.values().sum()
    }

    /// Local before extended, and within a kind the commonest first, then the earliest.
    pub fn lists(&self) -> Vec<(&str, &[Entry], &Tally)> {
        let mut lists: Vec<_> = self
            .lists
            .iter()
            .map(|((kind, entries), tally)| (&**kind, &**entries, tally))
            .collect();
        lists.sort_by_key(|&(kind, _, tally)| (Reverse(kind), Reverse(tally.count), &tally.first));
        lists
    }

    fn add_list(&mut self, key: (String, Vec<Entry>), count: u64, places: &[Place]) {
        let kind_is_new = || !self.lists.keys().any(|(kind, _)| *kind == key.0);
        if self.lists.len() < MAX_VARIANTS || self.lists.contains_key(&key) || kind_is_new() {
            self.lists.entry(key).or_default().add(count, places);
        } else {
            self.other_lists += count;
        }
    }
}

/// One finding in one network. The order is that of the report: the worst first.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Topic {
    severity: Reverse<Severity>,
    pub name: String,
    pub plmn: Option<String>,
}

impl Topic {
    pub fn severity(&self) -> Severity {
        self.severity.0
    }
}

#[derive(Debug, Default)]
pub struct Summary {
    pub accepts: u64,
    pub ciphered: u64,
    pub cut: u64,
    /// `None` for accepts that name no PLMN.
    pub networks: BTreeMap<Option<String>, Network>,
    findings: BTreeMap<Topic, BTreeMap<String, Tally>>,
}

impl Summary {
    /// Each distinct finding with its text.
    pub fn findings(&self) -> impl Iterator<Item = (&Topic, &str, &Tally)> {
        self.findings.iter().flat_map(|(topic, texts)| {
            texts.iter().map(move |(text, tally)| (topic, &**text, tally))
        })
    }

    pub fn add(&mut self, capture: usize, record: Record) {
        let here = &[Place { capture, frame: record.frame }];
        for finding in record.findings {
            // A finding that a newer plugin knows and we do not must not pass unseen.
            let severity = FindingKind::from_name(&finding.name)
                .map_or(Severity::Error, FindingKind::severity);
            let topic = Topic {
                severity: Reverse(severity),
                name: finding.name,
                plmn: record.plmn.clone(),
            };
            self.add_finding(topic, finding.text, 1, here);
        }
        self.ciphered += u64::from(record.subject == Subject::Ciphered);
        self.cut += u64::from(record.subject == Subject::Cut);
        if record.subject != Subject::Accept {
            return;
        }
        self.accepts += 1;
        let network = self.networks.entry(record.plmn).or_default();
        *network.messages.entry(record.message.unwrap_or_default()).or_default() += 1;
        for mut list in record.lists.into_iter().filter(|list| list.valid) {
            list.entries.sort_unstable();
            list.entries.dedup();
            network.add_list((list.kind, list.entries), 1, here);
        }
        for kind in record.left_without {
            network.left_without.entry(kind).or_default().add(1, here);
        }
    }

    /// Adds the summary of a later capture.
    pub fn merge(&mut self, later: &Self) {
        self.accepts += later.accepts;
        self.ciphered += later.ciphered;
        self.cut += later.cut;
        for (topic, text, tally) in later.findings() {
            self.add_finding(topic.clone(), text.into(), tally.count, &tally.first);
        }
        for (plmn, theirs) in &later.networks {
            let ours = self.networks.entry(plmn.clone()).or_default();
            ours.other_lists += theirs.other_lists;
            for (message, count) in &theirs.messages {
                *ours.messages.entry(message.clone()).or_default() += count;
            }
            for (key, tally) in &theirs.lists {
                ours.add_list(key.clone(), tally.count, &tally.first);
            }
            for (kind, tally) in &theirs.left_without {
                ours.left_without.entry(kind.clone()).or_default().add(tally.count, &tally.first);
            }
        }
    }

    fn add_finding(&mut self, topic: Topic, text: String, count: u64, places: &[Place]) {
        let texts = self.findings.entry(topic).or_default();
        let has_room = texts.len() < MAX_VARIANTS || texts.contains_key(&text);
        texts
            .entry(if has_room { text } else { OTHER_TEXTS.into() })
            .or_default()
            .add(count, places);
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
        assert_eq!(summary.findings().count(), MAX_VARIANTS + 1);
        assert_eq!(summary.findings().map(|(_, _, tally)| tally.count).sum::<u64>(), 1000);
    }
}
