//! The networks and the SIM in the text report.

use std::collections::{BTreeMap, BTreeSet};

use emergency_numbers::codec::list::{ListKind, Validity};
use emergency_numbers::codec::{Listed, Network};
use emergency_numbers::report::Fact;

use super::{DistinctList, NetworkSummary, Sent, name};
use crate::printer::Printer;
use crate::topics::Summary;
use crate::words::{counted, some_of};

/// How many entries of a list are named. A UE need only store 20.
const MAX_ENTRIES: usize = 30;
/// A list with more entries than this has several on each line.
const MAX_LINES: usize = 6;
/// How many distinct lists of one network and kind are shown without `--verbose`.
const MAX_LISTS: usize = 4;
const ALL_SERVICES: &str = "police+ambulance+fire+marine+mountain";

/// What each network sends.
pub fn lines(summary: &Summary, printer: &Printer<'_>) -> Vec<String> {
    summary
        .networks
        .iter()
        .flat_map(|(&network, summary)| summary.lines(network, printer))
        .collect()
}

pub fn sim_lines(summary: &Summary, printer: &Printer<'_>) -> Vec<String> {
    let mut lines = match printer.is_verbose {
        true => Vec::from_iter(
            summary
                .sim
                .distinct
                .iter()
                .map(|(code, tally)| format!("  {code} ({})", printer.seen(tally))),
        ),
        false => entry_lines(&Vec::from_iter(summary.sim.distinct.keys().cloned()), "  "),
    };
    if !lines.is_empty() {
        lines.insert(0, "On the SIM:".into());
    }
    if let others @ 1.. = summary.sim.others.count {
        lines.push(format!("  and {others} more"));
    }
    lines
}

/// A sentence for each network that sends other lists in one capture than in another.
pub fn differences_between_captures(printer: &Printer<'_>) -> Vec<String> {
    let mut first_seen = BTreeMap::new();
    let mut differences = BTreeMap::new();
    for (index, capture) in printer.run.captures.iter().enumerate() {
        for (&network, summary) in &capture.summary.networks {
            for &kind in &summary.kinds {
                let lists =
                    BTreeSet::from_iter(summary.lists.keys().filter(|list| list.kind == kind));
                let Some(network) = network.filter(|_| !lists.is_empty()) else { continue };
                let (first, expected) =
                    first_seen.entry((network, kind)).or_insert((index, lists.clone()));
                if lists != *expected {
                    differences.entry((network, kind)).or_insert((*first, index));
                }
            }
        }
    }
    Vec::from_iter(differences.into_iter().map(|((network, kind), (first, other))| {
        let (kind, first, other) = (kind.name(), printer.capture(first), printer.capture(other));
        format!("{network} sends different {kind} lists in different captures, such as {first} and {other}.")
    }))
}

impl NetworkSummary {
    /// `260-02 (Poland)`.
    pub fn title(&self, network: Option<Network>) -> String {
        let country = self.country.as_ref().map_or(String::new(), |name| format!(" ({name})"));
        name(network) + &country
    }

    fn lines(&self, network: Option<Network>, printer: &Printer<'_>) -> Vec<String> {
        let lists = self.lists();
        let no_list = match (lists.is_empty(), self.sent_a_list()) {
            (true, true) => ", no valid list",
            (true, false) => ", no list",
            (false, _) => "",
        };
        let mut lines = vec![format!(
            "{}, {}{no_list}",
            self.title(network),
            counted(self.accepts(), "accept")
        )];
        let (most, mut more) =
            (if printer.is_verbose { usize::MAX } else { MAX_LISTS }, self.other_lists);
        let kinds = lists.chunk_by(|one, next| one.0.kind == next.0.kind);
        for (variants, index) in
            kinds.flat_map(|variants| (0..variants.len()).map(move |index| (variants, index)))
        {
            if index >= most {
                more += 1;
                continue;
            }
            let ((list, sent), has_variants) = (variants[index], variants.len() > 1);
            let needs_details = has_variants || printer.is_verbose;
            if lists.len() == 1 && list.kind == ListKind::Local && !needs_details {
                lines.extend(entry_lines(&list.entries, "  "));
            } else {
                lines.push(list_title(list, needs_details.then_some(sent), printer));
                lines.extend(entry_lines(&list.entries, "    "));
            }
        }
        if more > 0 {
            lines.push(format!("  and {}", counted(more, "other list")));
        }
        lines.extend(self.routes.sentences(printer).iter().map(|sentence| format!("  {sentence}")));
        if printer.is_verbose {
            let messages =
                self.messages.iter().map(|(kind, count)| format!("{count} {}", kind.name()));
            lines.push(format!("  Messages: {}", Vec::from_iter(messages).join(", ")));
            let fact_line =
                |&fact: &Fact| Some(format!("  {}: {}", fact.title(), self.fact_in_words(fact)?));
            lines.extend(Fact::ALL.iter().filter_map(fact_line));
        }
        lines
    }
}

fn list_title(list: &DistinctList, sent: Option<&Sent>, printer: &Printer<'_>) -> String {
    let validity =
        if list.validity == Some(Validity::Plmn) { ", valid only in this PLMN" } else { "" };
    let details = sent.map_or(String::new(), |sent| match Vec::from_iter(&sent.nodes) {
        nodes if nodes.is_empty() => format!(" ({})", printer.seen(&sent.tally)),
        nodes => format!(" (from {}; {})", some_of(&nodes), printer.seen(&sent.tally)),
    });
    format!("  {} list{validity}{details}:", list.kind.name())
}

/// The entries in aligned columns.
fn entry_lines(entries: &[Listed], indent: &str) -> Vec<String> {
    let named = &entries[..entries.len().min(MAX_ENTRIES)];
    let digits = named.iter().map(|entry| entry.number.len()).max().unwrap_or(0);
    let mut cells = Vec::from_iter(named.iter().map(|Listed { number, service }| {
        format!("{number:digits$}  {}", service.to_string().replace(ALL_SERVICES, "all services"))
    }));
    if entries.len() > named.len() {
        cells.push(format!("and {} more", entries.len() - named.len()));
    }
    let width = cells.iter().map(String::len).max().unwrap_or(0);
    Vec::from_iter(cells.chunks(cells.len().div_ceil(MAX_LINES).max(1)).map(|row| {
        let row = String::from_iter(row.iter().map(|cell| format!("{cell:width$}    ")));
        format!("{indent}{}", row.trim_end_matches(' '))
    }))
}
