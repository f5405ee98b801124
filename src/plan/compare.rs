//! Compares a list with the plan's rows for its PLMN.

use std::collections::BTreeMap;
use std::fmt;

use super::{PlannedNumber, Rows, cells, service_set};
use crate::codec::list::{List, ListKind, Validity};
use crate::codec::{FindingKind, Listed, MAX_FINDINGS_OF_A_KIND, Network, Service, Span, and_more};

/// The rows for one PLMN and list: its own, and those for any MNC whose number it has no row for.
#[derive(Clone, Copy, Debug)]
pub struct Expected<'p> {
    network: Network,
    kind: ListKind,
    /// The tables that apply, the most specific first.
    tables: [Option<&'p Rows>; 3],
}

/// One way in which an accept departs from the plan. Displays with expected and actual.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Deviation {
    /// The entry, or the list if an entry is missing; empty if the list is missing.
    pub span: Span,
    kind: FindingKind,
    text: String,
    /// The list, and the number in a few words, unless the whole list is missing.
    pub(crate) departure: Option<(ListKind, String)>,
}

impl Deviation {
    /// The finding that it raises.
    pub fn kind(&self) -> FindingKind {
        self.kind
    }
}

impl fmt::Display for Deviation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl<'p> Expected<'p> {
    pub(super) fn new(
        network: Network,
        kind: ListKind,
        mut tables: [Option<&'p Rows>; 3],
    ) -> Option<Self> {
        // A row that says `none` overrides all less specific rows.
        if let Some(none) = tables.iter().position(|rows| rows.is_some_and(Rows::is_empty)) {
            tables[none + 1..].fill(None);
        }
        tables.iter().any(Option::is_some).then_some(Self { network, kind, tables })
    }

    fn row(self, number: &str) -> Option<&'p PlannedNumber> {
        self.tables.into_iter().flatten().find_map(|rows| rows.get(number))
    }

    pub(super) fn rows(self) -> impl Iterator<Item = (&'p Box<str>, &'p PlannedNumber)> {
        let all = self.tables.into_iter().flatten().flatten();
        all.filter(move |(number, row)| {
            self.row(number).is_some_and(|first| std::ptr::eq(first, *row))
        })
    }

    pub(super) fn lines(self) -> impl Iterator<Item = usize> + 'p {
        self.rows().map(|(_, row)| row.line)
    }

    /// Whether the plan says that the network sends no such list.
    pub fn is_none(self) -> bool {
        self.rows().next().is_none()
    }

    /// The entries that the list should have, in the form to compare in.
    pub fn entries(self) -> impl Iterator<Item = Listed> + 'p {
        self.rows().flat_map(|(number, row)| {
            row.services
                .iter()
                .map(|service| Listed { number: number.clone(), service: service.clone() })
        })
    }

    fn deviation(self, kind: FindingKind, span: Span, what: fmt::Arguments<'_>) -> Deviation {
        Deviation {
            span,
            kind,
            text: format!("{} {} list: {what}", self.network, self.kind.name()),
            departure: None,
        }
    }

    fn in_short(self, deviation: Deviation, number: String) -> Deviation {
        Deviation { departure: Some((self.kind, number)), ..deviation }
    }

    /// How a valid list departs from the rows; at most [`MAX_FINDINGS_OF_A_KIND`] of each kind,
    /// of which the last says how many more there are.
    pub fn compare(self, list: &List<'_>) -> Vec<Deviation> {
        let mut sent: BTreeMap<Box<str>, (Span, Vec<Service>)> = BTreeMap::new();
        for (span, listed) in list.entries_read().iter().filter_map(|e| Some((e.span, e.listed()?)))
        {
            sent.entry(listed.number).or_insert((span, Vec::new())).1.push(listed.service);
        }

        let mut missing = self.rows().filter(|(number, _)| !sent.contains_key(*number));
        let first = missing.by_ref().take(MAX_FINDINGS_OF_A_KIND).map(
            |(number, PlannedNumber { services, line, .. })| {
                let services = cells::services_cell(services);
                let what = format_args!(
                    "expected {number}={services} (plan line {line}), but it was not sent"
                );
                let deviation = self.deviation(FindingKind::PlanMissingNumber, list.span, what);
                self.in_short(deviation, format!("{number}={services} (plan line {line})"))
            },
        );
        let missing = capped(first.collect(), missing.count());

        let (mut unexpected, mut wrong) = (Vec::new(), Vec::new());
        for (number, (span, services)) in sent {
            let services = service_set(services);
            let actual = || cells::services_cell(&services);
            match self.row(&number) {
                None => {
                    let lacks = if self.is_none() { "such list" } else { &number };
                    let what =
                        format_args!("{number}={} was sent, but the plan has no {lacks}", actual());
                    let deviation = self.deviation(FindingKind::PlanUnexpectedNumber, span, what);
                    unexpected.push(self.in_short(deviation, format!("{number}={}", actual())));
                }
                Some(row) if row.services != services => {
                    let (expected, line) = (cells::services_cell(&row.services), row.line);
                    let what = format_args!(
                        "expected {number}={expected} (plan line {line}), but {number}={} was sent",
                        actual()
                    );
                    let deviation = self.deviation(FindingKind::PlanWrongServices, span, what);
                    let short =
                        format!("{number}={} in place of {expected} (plan line {line})", actual());
                    wrong.push(self.in_short(deviation, short));
                }
                _ => {}
            }
        }
        [
            missing,
            capped(unexpected, 0),
            capped(wrong, 0),
            Vec::from_iter(self.wrong_validity(list)),
        ]
        .concat()
    }

    fn wrong_validity(self, list: &List<'_>) -> Option<Deviation> {
        let (span, sent) =
            list.validity.map_or((list.span, Validity::Country), |eenlv| (eenlv.span, eenlv.value));
        let differing = self.rows().filter_map(|(_, row)| {
            Some((row.line, row.validity.filter(|&planned| planned != sent)?))
        });
        let (line, planned) = differing.min()?;
        let what = format_args!(
            "expected the validity {} (plan line {line}), but {} was sent",
            planned.name(),
            sent.name()
        );
        Some(self.deviation(FindingKind::PlanWrongValidity, span, what))
    }

    /// The deviation of an accept that leaves the UE without this list.
    pub fn missing_list(self) -> Deviation {
        const NAMED: usize = 8;
        let mut numbers: Vec<&str> = self.rows().take(NAMED + 1).map(|(n, _)| &**n).collect();
        if let Some(more) = numbers.get_mut(NAMED) {
            *more = "...";
        }
        let numbers = numbers.join(", ");
        let what =
            format_args!("expected {numbers}, but no valid list was sent and the UE holds none");
        self.deviation(FindingKind::PlanMissingList, Span::default(), what)
    }
}

/// `uncounted` deviations of the same kind follow those in `all`.
fn capped(mut all: Vec<Deviation>, uncounted: usize) -> Vec<Deviation> {
    let more = all.len().saturating_sub(MAX_FINDINGS_OF_A_KIND) + uncounted;
    all.truncate(MAX_FINDINGS_OF_A_KIND);
    if let Some(last) = all.last_mut().filter(|_| more > 0) {
        last.text += &and_more(more);
        last.departure.iter_mut().for_each(|(_, number)| *number += &and_more(more));
    }
    all
}
