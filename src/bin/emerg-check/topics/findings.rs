//! The findings, counted by kind, network and text.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use emergency_numbers::codec::{FindingKind, Network, Severity, Topic};
use emergency_numbers::report::Finding;

use super::tally::{Tallies, Tally};
use crate::printer::Printer;
use crate::words::counted;

#[derive(Debug, Default)]
pub struct Findings(BTreeMap<(FindingKind, Option<Network>), Tallies<Finding>>);

/// One distinct finding in one network.
#[derive(Clone, Copy)]
pub struct Row<'s> {
    pub kind: FindingKind,
    pub network: Option<Network>,
    /// `None` for all those beyond the limit of distinct texts.
    finding: Option<&'s Finding>,
    pub tally: &'s Tally,
}

impl Findings {
    pub(super) fn add(&mut self, finding: Finding, network: Option<Network>, here: &Tally) {
        self.0.entry((finding.kind, network)).or_default().add(finding, here);
    }

    pub(super) fn merge(&mut self, later: &Self) {
        later.0.iter().for_each(|(&key, texts)| self.0.entry(key).or_default().merge(texts));
    }

    /// The worst first.
    pub fn rows(&self) -> Vec<Row<'_>> {
        let mut rows = Vec::from_iter(self.0.iter().flat_map(|(&(kind, network), texts)| {
            texts.iter().map(move |(finding, tally)| Row { kind, network, finding, tally })
        }));
        rows.sort_by_key(|row| (Reverse(row.kind.severity()), row.kind.name()));
        rows
    }

    /// The kinds that occurred, each once.
    pub fn kinds(&self) -> Vec<FindingKind> {
        let mut kinds = Vec::from_iter(self.0.keys().map(|&(kind, _)| kind));
        kinds.dedup();
        kinds
    }

    pub fn count(&self, is_counted: impl Fn(FindingKind) -> bool) -> u64 {
        let texts = self.0.iter().filter(|((kind, _), _)| is_counted(*kind));
        texts.flat_map(|(_, texts)| texts.iter()).map(|(_, tally)| tally.count).sum()
    }

    /// `2 errors, 1 note`, or `no findings`.
    pub fn totals(&self) -> String {
        let each = [Severity::Error, Severity::Warning, Severity::Note].into_iter().filter_map(
            |severity| {
                let count = self.count(|kind| kind.severity() == severity);
                (count > 0).then(|| counted(count, severity.name()))
            },
        );
        each.reduce(|some, next| format!("{some}, {next}")).unwrap_or("no findings".into())
    }
}

impl Row<'_> {
    pub fn text(&self, printer: &Printer<'_>) -> String {
        match self.finding {
            Some(finding) => printer.phrase(&finding.text),
            None => "(others of this kind, with other values)".into(),
        }
    }

    /// `error out_of_sequence (262-01, frame 2): ...`.
    pub fn line(&self, printer: &Printer<'_>) -> String {
        let network = self.network.map_or(String::new(), |network| format!("{network}, "));
        let (severity, name, seen) =
            (self.kind.severity().name(), self.kind.name(), printer.seen(self.tally));
        format!("{severity} {name} ({network}{seen}): {}", self.text(printer))
    }
}

/// The departures from the plan that were first seen in one accept.
pub struct Departures {
    pub title: String,
    /// What is missing, unexpected or wrong, each with the name of its finding.
    pub items: Vec<(FindingKind, String)>,
}

/// Takes the departures from the plan out of `rows`.
pub fn take_departures(rows: &mut Vec<Row<'_>>, printer: &Printer<'_>) -> Vec<Departures> {
    let mut all = Vec::from_iter(rows.extract_if(.., |row| row.kind.topic() == Topic::Plan));
    all.sort_by_key(|row| row.tally.first[0]);
    let accepts = all.chunk_by(|one, next| one.tally.first[0] == next.tally.first[0]);
    accepts.map(|rows| Departures::of_one_accept(rows, printer)).collect()
}

impl Departures {
    fn of_one_accept(rows: &[Row<'_>], printer: &Printer<'_>) -> Self {
        let Row { network, tally, .. } = rows[0];
        let seen = match rows.iter().all(|row| row.tally.count == tally.count) {
            true => printer.seen(tally),
            false => {
                format!("first in {}, and partly in further accepts", printer.place(tally.first[0]))
            }
        };
        let mut items = Vec::new();
        let mut numbers = BTreeMap::<_, Vec<&str>>::new();
        for row in rows {
            match row.finding.and_then(|finding| finding.departure.as_ref()) {
                Some((list, number)) => numbers.entry((*list, row.kind)).or_default().push(number),
                None => items.push((row.kind, row.text(printer))),
            }
        }
        items.extend(numbers.into_iter().map(|((list, kind), numbers)| {
            let how = match kind {
                FindingKind::PlanMissingNumber => "Missing from",
                FindingKind::PlanUnexpectedNumber => "Unexpected in",
                _ => "Wrong services in",
            };
            (kind, format!("{how} the {} list: {}", list.name(), numbers.join(", ")))
        }));
        let network = super::networks::name(network);
        Self { title: format!("{network} departs from the plan ({seen})"), items }
    }
}

/// A line for each finding. The departures of one accept from the plan stand together.
pub fn lines(mut rows: Vec<Row<'_>>, printer: &Printer<'_>) -> Vec<String> {
    let departures = take_departures(&mut rows, printer).into_iter().flat_map(|accept| {
        let items =
            accept.items.into_iter().map(|(kind, text)| format!("  {text} [{}]", kind.name()));
        [format!("error: {}", accept.title)].into_iter().chain(items)
    });
    departures.chain(rows.iter().map(|row| row.line(printer))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::topics::tally::MAX_VARIANTS;

    #[test]
    fn endless_variety_is_counted_in_bounded_room() {
        let mut findings = Findings::default();
        for frame in 1..=1000 {
            let finding = Finding::new(FindingKind::SpareBits, frame.to_string());
            findings.add(finding, None, &Tally::once(frame.into()));
        }
        assert_eq!(findings.rows().len(), MAX_VARIANTS + 1);
        assert_eq!(findings.totals(), "1000 warnings");
    }
}
