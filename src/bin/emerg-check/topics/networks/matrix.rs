//! Numbers against networks, with the plan's differences marked.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::net::IpAddr;

use emergency_numbers::codec::list::ListKind;
use emergency_numbers::codec::{Listed, Network};
use emergency_numbers::plan::Plan;
use emergency_numbers::report::Fact;

use super::{NetworkSummary, Sent, name};
use crate::run::Run;
use crate::words::{counted, some_of};

/// The networks of one table, so that it fits a printed page.
const COLUMNS: usize = 6;
/// The numbers of one table. A UE need only store 30.
const ROWS: usize = 100;

/// Networks of one country.
pub struct Table {
    pub title: String,
    pub columns: Vec<Column>,
    pub rows: Vec<NumberRow>,
    pub rows_left_out: usize,
}

impl Table {
    pub fn has_nodes(&self) -> bool {
        self.columns.iter().any(|column| !column.nodes.is_empty())
    }
}

pub struct Column {
    pub name: String,
    pub accepts: u64,
    /// In the order of [`Fact::ALL`].
    pub facts: Vec<Option<String>>,
    pub nodes: String,
    /// Whether there is a plan, and it has no rows for this network.
    pub unplanned: bool,
}

pub struct NumberRow {
    pub kind: &'static str,
    pub number: String,
    pub cells: Vec<Vec<Value>>,
}

/// What some of a network's lists have for a number.
pub struct Value {
    /// `None` if they lack it.
    pub services: Option<String>,
    /// How that departs from the plan.
    pub fault: Option<String>,
    /// How often and from where, if the network's lists differ in it.
    pub share: Option<String>,
}

/// The services of each number.
type Numbers = BTreeMap<String, BTreeSet<String>>;

/// One network's lists of one kind.
struct Lists<'o> {
    sent: Vec<(Numbers, &'o Sent)>,
    planned: Option<Numbers>,
    /// How many accepts left their UE without one.
    missing: u64,
}

pub fn tables(run: &Run) -> Vec<Table> {
    let networks = Vec::from_iter(&run.total.networks);
    let country = |network: &Option<Network>| network.map(|network| network.plmn.mcc());
    let countries = networks.chunk_by(|one, next| country(one.0) == country(next.0));
    let tables = countries.flat_map(|networks| networks.chunks(COLUMNS)).map(|networks| {
        let country_name =
            networks[0].1.country.as_ref().map_or(String::new(), |name| format!(", {name}"));
        let title = country(networks[0].0)
            .map_or("Without a PLMN".into(), |mcc| format!("MCC {mcc:03}{country_name}"));
        table(title, networks, run.plan.as_ref())
    });
    tables.collect()
}

fn table(
    title: String,
    networks: &[(&Option<Network>, &NetworkSummary)],
    plan: Option<&Plan>,
) -> Table {
    let mut rows = Vec::new();
    for kind in ListKind::ALL {
        let lists: Vec<_> = networks
            .iter()
            .map(|&(&network, summary)| Lists::new(network, summary, kind, plan))
            .collect();
        let all = lists
            .iter()
            .flat_map(|lists| lists.sent.iter().map(|(numbers, _)| numbers).chain(&lists.planned));
        let numbers: BTreeSet<_> =
            all.flat_map(Numbers::keys).map(|number| (number.len(), number)).collect();
        rows.extend(numbers.into_iter().map(|(_, number)| NumberRow {
            kind: kind.name(),
            number: number.clone(),
            cells: lists.iter().map(|lists| lists.cell(number)).collect(),
        }));
    }
    let columns = networks.iter().map(|&(&network, summary)| {
        let nodes: BTreeSet<_> =
            summary.lists().into_iter().flat_map(|(_, sent)| &sent.nodes).collect();
        let has_rows = |plan: &Plan| network.is_some_and(|network| plan.covers(network));
        Column {
            name: name(network),
            accepts: summary.accepts(),
            facts: Fact::ALL.iter().map(|&fact| summary.fact_in_words(fact)).collect(),
            nodes: some_of(&Vec::from_iter(nodes)),
            unplanned: plan.is_some_and(|plan| !has_rows(plan)),
        }
    });
    let rows_left_out = rows.len().saturating_sub(ROWS);
    rows.truncate(ROWS);
    Table { title, columns: columns.collect(), rows, rows_left_out }
}

fn numbers(entries: impl Iterator<Item = Listed>) -> Numbers {
    entries.fold(Numbers::new(), |mut numbers, Listed { number, service }| {
        numbers.entry(number.into()).or_default().insert(service.to_string().to_ascii_lowercase());
        numbers
    })
}

fn joined(services: &BTreeSet<String>) -> String {
    Vec::from_iter(services.iter().map(|each| each.replace('+', " + "))).join(" | ")
}

impl<'o> Lists<'o> {
    fn new(
        network: Option<Network>,
        summary: &'o NetworkSummary,
        kind: ListKind,
        plan: Option<&Plan>,
    ) -> Self {
        let sent = summary.lists().into_iter().filter(|(list, _)| list.kind == kind);
        let sent = sent.map(|(list, sent)| (numbers(list.entries.iter().cloned()), sent));
        let planned = plan.zip(network).and_then(|(plan, network)| plan.expected_of(network, kind));
        Self {
            sent: sent.collect(),
            planned: planned.map(|rows| numbers(rows.entries())),
            missing: summary.left_without.get(&kind).map_or(0, |tally| tally.count),
        }
    }

    fn cell(&self, number: &str) -> Vec<Value> {
        let planned = self.planned.as_ref().map(|planned| planned.get(number));
        let mut variants = BTreeMap::<_, (u64, BTreeSet<IpAddr>)>::new();
        for (numbers, sent) in &self.sent {
            let (count, nodes) = variants.entry(numbers.get(number)).or_default();
            *count += sent.tally.count;
            nodes.extend(&sent.nodes);
        }
        if self.missing > 0 && planned.flatten().is_some() {
            variants.entry(None).or_default().0 += self.missing;
        }
        if let Some(expected) = planned.flatten().filter(|_| variants.is_empty()) {
            let share = Some(format!("plan: {}; no accept had to carry it", joined(expected)));
            return vec![Value { services: None, fault: None, share }];
        }
        let differ = variants.len() > 1;
        let mut variants = Vec::from_iter(variants);
        variants.sort_by_key(|(_, (count, _))| Reverse(*count));
        let values = variants.into_iter().map(|(services, (count, nodes))| Value {
            services: services.map(joined),
            fault: planned.filter(|&expected| expected != services).map(
                |expected| match expected {
                    Some(expected) => format!("plan: {}", joined(expected)),
                    None => "not in the plan".into(),
                },
            ),
            share: differ.then(|| match Vec::from_iter(nodes) {
                nodes if nodes.is_empty() => counted(count, "accept"),
                nodes => {
                    format!("{} from {}", counted(count, "accept"), some_of(&nodes))
                }
            }),
        });
        values.filter(|value| differ || value.services.is_some() || value.fault.is_some()).collect()
    }
}
