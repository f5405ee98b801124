//! The plan's rows that no accept was compared with.

use std::collections::BTreeMap;
use std::fmt;

use super::{NONE, Networks, Plan, SUPPORT};
use crate::codec::list::ListKind;
use crate::codec::{Network, Support};

/// What an accept has shown of its network.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shown {
    /// A valid list, or that the UE is left without one.
    Numbers(ListKind),
    /// It has a place for the list, and none. Its UE may hold an earlier one.
    NoList(ListKind),
    /// Whether this is offered.
    Support(Support),
}

/// Displays as `line 6 (260-02 extended 992)`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PlanRow {
    /// Counted from 1.
    pub line: usize,
    /// Its `mcc` and `mnc`.
    pub networks: Networks,
    /// A kind of list, or `support`.
    pub list: &'static str,
    /// Empty in a support row.
    pub number: String,
}

impl fmt::Display for PlanRow {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { line, networks, list, number } = self;
        write!(f, "line {line} ({})", format!("{networks} {list} {number}").trim_end())
    }
}

impl Plan {
    /// All its rows that `shown` says nothing about, in the order of the file.
    #[doc(hidden)]
    pub fn unseen_rows(&self, shown: impl IntoIterator<Item = (Network, Shown)>) -> Vec<PlanRow> {
        let mut rows = BTreeMap::from_iter(self.rows().map(|row| (row.line, row)));
        for line in
            shown.into_iter().flat_map(|(network, shown)| self.lines_judged_by(network, shown))
        {
            rows.remove(&line);
        }
        rows.into_values().collect()
    }

    fn rows(&self) -> impl Iterator<Item = PlanRow> {
        let row = |line, networks, list, number: &str| PlanRow {
            line,
            networks,
            list,
            number: number.into(),
        };
        let numbers = self.tables.iter().flat_map(move |(&(networks, kind), rows)| {
            rows.iter()
                .map(move |(number, planned)| row(planned.line, networks, kind.name(), number))
        });
        let none = self
            .none_lines
            .iter()
            .map(move |(&(networks, kind), &line)| row(line, networks, kind.name(), NONE));
        let support = self.support.iter().flat_map(move |(&networks, rows)| {
            let requiring = rows.iter().filter(|planned| planned.ways != Support::ABSENT);
            requiring.map(move |planned| row(planned.line, networks, SUPPORT, ""))
        });
        numbers.chain(none).chain(support)
    }

    fn lines_judged_by(&self, network: Network, shown: Shown) -> Vec<usize> {
        let kind = match shown {
            Shown::Numbers(kind) | Shown::NoList(kind) => kind,
            Shown::Support(way) => {
                let rows = self.support_rows(network).iter();
                return rows
                    .filter(|row| row.ways.without(way) != row.ways)
                    .map(|row| row.line)
                    .collect();
            }
        };
        match self.expected_of(network, kind) {
            Some(expected) if expected.is_none() => {
                let all = Networks::of(network).into_iter();
                Vec::from_iter(
                    all.flatten()
                        .find_map(|networks| self.none_lines.get(&(networks, kind)).copied()),
                )
            }
            Some(expected) if shown == Shown::Numbers(kind) => expected.lines().collect(),
            Some(_) | None => Vec::new(),
        }
    }
}
