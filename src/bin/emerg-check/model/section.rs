//! What one capture, or a whole run, showed.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::net::IpAddr;

use emergency_numbers::codec::{Network, Route, Severity};
use emergency_numbers::report::{Asked, Attempt, Call, Entry, Fact, Outcome};
use serde::Serialize;

use super::Occurrences;
use super::calls::CallsReport;
use crate::coverage::gap_in_words;
use crate::run::Run;
use crate::summary::{Count, Gaps, NetworkSummary, Outcomes, Summary, Tallies};
use crate::words::{counted, some_of};

/// How many entries of a list are named. A UE need only store 20.
const NAMED: usize = 30;

pub struct Section<'r> {
    pub counts: Counts,
    pub networks: Vec<NetworkReport<'r>>,
    pub sim: Vec<Counted<'r, Entry>>,
    pub attempts: Vec<Counted<'r, Attempt>>,
    pub calls: Vec<Counted<'r, Call>>,
    pub records: CallsReport<'r>,
    pub findings: Vec<FindingRow<'r>>,
    pub gaps: Vec<GapRow<'r>>,
}

#[derive(Serialize)]
pub struct Counts {
    pub accepts: u64,
    pub unread: u64,
    pub deciphered: u64,
    pub ciphered: u64,
    pub cut: u64,
}

pub struct NetworkReport<'r> {
    pub network: Option<Network>,
    pub summary: &'r NetworkSummary,
    pub lists: Vec<ListReport<'r>>,
    /// On its routes.
    pub remarks: Vec<String>,
}

#[derive(Serialize)]
pub struct ListReport<'r> {
    kind: &'r str,
    entries: &'r [Entry],
    nodes: &'r BTreeSet<IpAddr>,
    #[serde(flatten)]
    seen: Occurrences<'r>,
}

/// One distinct thing, in words too.
pub struct Counted<'r, T> {
    /// `None` for all those beyond the limit of distinct ones.
    pub value: Option<&'r T>,
    pub words: String,
    pub seen: Occurrences<'r>,
    /// Empty for all but attempts and calls.
    pub outcomes: BTreeMap<Outcome, u64>,
}

impl<T> Counted<'_, T> {
    /// `2 accepted, 1 rejected`.
    pub fn outcomes_in_words(&self) -> String {
        let each =
            self.outcomes.iter().map(|(outcome, count)| format!("{count} {}", outcome.name()));
        Vec::from_iter(each).join(", ")
    }
}

/// Displays on one line.
pub struct FindingRow<'r> {
    pub severity: Severity,
    pub name: &'r str,
    pub network: Option<Network>,
    pub text: &'r str,
    pub seen: Occurrences<'r>,
}

/// The gaps that have one value of `emerg.gap`.
#[derive(Serialize)]
pub struct GapRow<'r> {
    pub cause: &'static str,
    pub unread: u64,
    pub imsis: Vec<String>,
    #[serde(flatten)]
    pub seen: Occurrences<'r>,
    /// One for each remedy that is needed.
    pub details: Vec<GapDetail<'r>>,
}

#[derive(Serialize)]
pub struct GapDetail<'r> {
    pub text: String,
    #[serde(flatten)]
    pub seen: Occurrences<'r>,
}

impl<'r> Section<'r> {
    pub fn new(run: &'r Run, summary: &'r Summary) -> Self {
        let &Summary { accepts, deciphered, ciphered, cut, ref calls, .. } = summary;
        let outcomes = |own: &Outcomes| own.counts.clone();
        let networks = summary.networks.iter().map(|(&network, summary)| {
            let lists = summary.lists().into_iter().map(|(kind, entries, sent)| ListReport {
                kind: kind.name(),
                entries,
                nodes: &sent.nodes,
                seen: Occurrences::new(run, &sent.tally),
            });
            NetworkReport {
                network,
                summary,
                lists: lists.collect(),
                remarks: remarks(run, summary),
            }
        });
        let findings = summary.findings().map(|(key, text, tally)| FindingRow {
            severity: key.severity(),
            name: &key.name,
            network: key.network,
            text,
            seen: Occurrences::new(run, tally),
        });
        Self {
            counts: Counts { accepts, unread: summary.unread(), deciphered, ciphered, cut },
            networks: networks.collect(),
            sim: rows(run, &summary.sim, Entry::to_string, |_| BTreeMap::new()),
            attempts: rows(run, &calls.attempts, |&own| Asked::Attempt(own).to_string(), outcomes),
            calls: rows(run, &calls.calls, call_in_words, outcomes),
            records: CallsReport::new(run, calls),
            findings: findings.collect(),
            gaps: gap_rows(run, summary),
        }
    }

    /// What each network sends.
    pub fn network_lines(&self) -> Vec<String> {
        self.networks.iter().flat_map(NetworkReport::lines).collect()
    }

    pub fn gap_lines(&self) -> Vec<String> {
        let details =
            self.gaps.iter().flat_map(|row| row.details.iter().map(|detail| (row.cause, detail)));
        details
            .map(|(cause, GapDetail { text, seen })| format!("gap {cause}, {seen}: {text}"))
            .collect()
    }

    /// The SIM's codes, the attempts and the calls.
    pub fn phone_lines(&self) -> Vec<String> {
        let attempts = titled("Requests for emergency service:", &self.attempts);
        [
            titled("On the SIM:", &self.sim),
            attempts,
            titled("Numbers and services called:", &self.calls),
        ]
        .concat()
    }
}

impl NetworkReport<'_> {
    /// `260-02 (Poland)`.
    pub fn title(&self) -> String {
        let country =
            self.summary.country.as_ref().map_or(String::new(), |name| format!(" ({name})"));
        format!("{}{country}", network_in_words(self.network))
    }

    /// Why each route is offered, the nodes' if they differ, and the remarks.
    pub fn route_lines(&self) -> Vec<String> {
        let routes = self.summary.values_of(Fact::Route).into_keys().filter_map(Route::from_name);
        let reasons = routes.map(|route| format!("{}: {}", route.name(), route.meaning()));
        let differing =
            self.summary.routes.by_node.iter().filter(|_| self.summary.routes.nodes_differ());
        let nodes = differing.map(|(node, routes)| {
            let each =
                Vec::from_iter(routes.iter().map(|(route, count)| format!("{route} in {count}")));
            format!("{node} offers {}", each.join(", "))
        });
        reasons.chain(nodes).chain(self.remarks.iter().cloned()).collect()
    }

    fn lines(&self) -> Vec<String> {
        let Self { summary, lists, .. } = self;
        let messages = summary.messages.iter().map(|(name, count)| format!("{count} {name}"));
        let (messages, accepts) =
            (Vec::from_iter(messages).join(", "), counted(summary.accepts(), "accept"));
        let mut lines = vec![format!("{}: {accepts} ({messages})", self.title())];
        for &fact in Fact::ALL {
            let values = summary.fact_in_words(fact);
            lines.extend(values.map(|values| format!("  {}: {values}", lower_case(fact.title()))));
        }
        lines.extend(self.route_lines().iter().map(|line| format!("    {line}")));
        if lists.is_empty() {
            lines.push("  no valid list".into());
        }
        for ListReport { kind, entries, nodes, seen } in lists {
            let from = if nodes.is_empty() {
                String::new()
            } else {
                format!(" from {}", some_of(&Vec::from_iter(*nodes)))
            };
            lines.push(format!("  {kind} list{from}, {seen}"));
            lines.extend(entries.iter().take(NAMED).map(|entry| format!("    {entry}")));
            if entries.len() > NAMED {
                lines.push(format!("    and {} more", entries.len() - NAMED));
            }
        }
        if summary.other_lists > 0 {
            lines.push(format!("  and {}", counted(summary.other_lists, "other list")));
        }
        lines
    }
}

impl fmt::Display for FindingRow<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.severity.name(), self.name)?;
        self.network.map_or(Ok(()), |network| write!(f, " [{network}]"))?;
        write!(f, ", {}: {}", self.seen, self.text)
    }
}

fn remarks(run: &Run, summary: &NetworkSummary) -> Vec<String> {
    let remarks = [
        (
            &summary.routes.voice_without_route,
            "IMS voice is offered, and no route for an emergency call",
        ),
        (
            &summary.routes.extended_list_in_vain,
            "The extended list does not apply to the circuit-switched route that is offered (TS 24.301 5.3.7)",
        ),
    ];
    let seen = remarks.into_iter().filter(|(tally, _)| tally.count > 0);
    seen.map(|(tally, text)| format!("{text}; {}", Occurrences::new(run, tally))).collect()
}

/// Within a line. An abbreviation keeps its capitals.
fn lower_case(title: &str) -> String {
    if title.chars().nth(1).is_some_and(char::is_uppercase) {
        title.into()
    } else {
        title.to_lowercase()
    }
}

fn gap_rows<'r>(run: &'r Run, summary: &Summary) -> Vec<GapRow<'r>> {
    let mut names = Vec::new();
    for name in summary.gaps.keys().map(|cause| cause.name()) {
        names.extend(Some(name).filter(|name| !names.contains(name)));
    }
    let row = |name| {
        let (mut all, mut details) = (Gaps::default(), Vec::new());
        for (&cause, gaps) in summary.gaps.iter().filter(|(cause, _)| cause.name() == name) {
            all.merge(gaps);
            details.push(GapDetail {
                text: gap_in_words(cause, gaps),
                seen: Occurrences::new(run, &gaps.tally),
            });
        }
        GapRow {
            cause: name,
            unread: all.unread,
            seen: Occurrences::new(run, &all.tally),
            imsis: all.imsis,
            details,
        }
    };
    names.into_iter().map(row).collect()
}

fn rows<'r, T, C: Count>(
    run: &'r Run,
    tallies: &'r Tallies<T, C>,
    words: fn(&T) -> String,
    outcomes: fn(&C) -> BTreeMap<Outcome, u64>,
) -> Vec<Counted<'r, T>> {
    let distinct = tallies.distinct.iter().map(|(value, count)| (Some(value), count));
    let others = Some((None, &tallies.others)).filter(|(_, others)| others.tally().count > 0);
    let row = |(value, count): (Option<&'r T>, &C)| Counted {
        value,
        words: value.map_or("others".into(), words),
        seen: Occurrences::new(run, count.tally()),
        outcomes: outcomes(count),
    };
    distinct.chain(others).map(row).collect()
}

fn titled<T>(title: &str, rows: &[Counted<'_, T>]) -> Vec<String> {
    let lines = rows.iter().map(|row| match row.outcomes.is_empty() {
        true => format!("  {}, {}", row.words, row.seen),
        false => format!("  {}, {}: {}", row.words, row.seen, row.outcomes_in_words()),
    });
    rows.first().map(|_| title.into()).into_iter().chain(lines).collect()
}

pub(super) fn network_in_words(network: Option<Network>) -> String {
    network.map_or("No PLMN named".into(), |network| network.to_string())
}

fn call_in_words(call: &Call) -> String {
    match (&call.number, Asked::Call(call.clone())) {
        (Some(number), _) => format!("{number} dialled as a normal call"),
        (None, asked) if call.unexplained => {
            format!("{asked} (unexplained: no known number has it)")
        }
        (None, asked) => asked.to_string(),
    }
}
