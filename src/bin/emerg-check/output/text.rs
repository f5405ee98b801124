//! The report for people.

use std::collections::BTreeMap;
use std::io::{self, Write};

use emergency_numbers::codec::{Network, Severity};
use emergency_numbers::report::{Call, Entry, Escaped};

use super::{counted, some_of};
use crate::outcome::{Outcome, Status};
use crate::sight;
use crate::summary::{Sendings, Sent, Summary, Tallies, Tally, Topic};

/// How many entries of a list are named. A UE need only store 20.
const NAMED: usize = 30;

pub fn write(out: &mut impl Write, outcome: &Outcome) -> io::Result<()> {
    let total = &outcome.total;
    let findings =
        total.findings().map(|(topic, text, tally)| finding(outcome, topic, text, tally));
    let closing = [
        sight::gaps(outcome),
        outcome.notes.clone(),
        vec![format!("{}: {}", word(outcome), totals(outcome))],
    ];

    let sections = [
        networks(outcome, total),
        sim_and_calls(outcome, total),
        findings.collect(),
        closing.concat(),
    ];
    for (index, lines) in sections.iter().filter(|lines| !lines.is_empty()).enumerate() {
        out.write_all(if index == 0 { b"" } else { b"\n" })?;
        lines.iter().try_for_each(|line| writeln!(out, "{}", Escaped(line)))?;
    }
    Ok(())
}

/// What each network sends.
pub fn networks(outcome: &Outcome, summary: &Summary) -> Vec<String> {
    let mut lines = Vec::new();
    for (&network, sendings) in &summary.networks {
        let accepts = counted(sendings.accepts(), "accept");
        lines.push(format!("{}: {accepts} ({})", name(network), counts(&sendings.messages)));
        if !sendings.support.is_empty() {
            lines.push(format!("  emergency support: {}", support(sendings)));
        }
        let lists = sendings.lists();
        if lists.is_empty() {
            lines.push("  no valid list".into());
        }
        for (kind, entries, sent) in lists {
            let from = if sent.nodes.is_empty() {
                String::new()
            } else {
                format!(" from {}", nodes(sent))
            };
            lines.push(format!("  {kind} list{from}, {}", outcome.describe(&sent.tally)));
            lines.extend(
                entries
                    .iter()
                    .take(NAMED)
                    .map(|entry| format!("    {}={}", entry.number, entry.services)),
            );
            lines.extend(
                (entries.len() > NAMED).then(|| format!("    and {} more", entries.len() - NAMED)),
            );
        }
        lines.extend(
            (sendings.other_lists > 0)
                .then(|| format!("  and {}", counted(sendings.other_lists, "other list"))),
        );
    }
    lines
}

pub fn name(network: Option<Network>) -> String {
    network.map_or("No PLMN named".into(), |network| network.to_string())
}

fn counts(counts: &BTreeMap<String, u64>) -> String {
    counts.iter().map(|(name, count)| format!("{count} {name}")).collect::<Vec<_>>().join(", ")
}

/// `bearer`, or where the accepts differ, `bearer in 2, none in 1`.
pub fn support(sendings: &Sendings) -> String {
    let ways = sendings.support.iter().map(|(way, &count)| match count == sendings.accepts() {
        true => way.clone(),
        false => format!("{way} in {count}"),
    });
    ways.collect::<Vec<_>>().join(", ")
}

pub fn nodes(sent: &Sent) -> String {
    some_of(&Vec::from_iter(&sent.nodes))
}

pub fn sim_and_calls(outcome: &Outcome, summary: &Summary) -> Vec<String> {
    let sections = [("On the SIM:", sim(&summary.sim)), ("Calls:", calls(&summary.calls))];
    let present = sections.into_iter().filter(|(_, rows)| !rows.is_empty());
    let lines = present.flat_map(|(title, rows)| {
        let rows =
            rows.into_iter().map(|(what, tally)| format!("  {what}, {}", outcome.describe(tally)));
        std::iter::once(title.into()).chain(rows)
    });
    lines.collect()
}

fn rows<T>(tallies: &Tallies<T>, describe: impl Fn(&T) -> String) -> Vec<(String, &Tally)> {
    let others = (tallies.others.count > 0).then(|| ("others".into(), &tallies.others));
    tallies.distinct.iter().map(|(thing, tally)| (describe(thing), tally)).chain(others).collect()
}

pub fn sim(codes: &Tallies<Entry>) -> Vec<(String, &Tally)> {
    rows(codes, |code| format!("{}={}", code.number, code.services))
}

pub fn calls(calls: &Tallies<Call>) -> Vec<(String, &Tally)> {
    rows(calls, |call| match (&call.number, call.services.as_deref().unwrap_or_default()) {
        (Some(number), _) => format!("{number} dialled as a normal call"),
        (None, services) if call.unexplained => {
            format!("emergency call for {services} (unexplained: no known number has it)")
        }
        (None, services) => format!("emergency call for {services}"),
    })
}

pub fn finding(outcome: &Outcome, topic: &Topic, text: &str, tally: &Tally) -> String {
    let network = topic.network.map_or(String::new(), |network| format!(" [{network}]"));
    format!(
        "{} {}{network}, {}: {text}",
        topic.severity().name(),
        topic.name,
        outcome.describe(tally)
    )
}

pub fn word(outcome: &Outcome) -> &'static str {
    match outcome.status() {
        Status::Clean => "PASSED",
        Status::Findings => "FAILED",
        Status::CouldNotCheck => "COULD NOT CHECK",
    }
}

pub fn totals(outcome: &Outcome) -> String {
    let total = &outcome.total;
    let count = |severity: Severity| {
        let alike = total.findings().filter(|(topic, ..)| topic.severity() == severity);
        counted(alike.map(|(_, _, tally)| tally.count).sum(), severity.name())
    };
    let mut parts = vec![format!(
        "{} examined in {}",
        counted(total.accepts, "accept"),
        counted(outcome.captures.len() as u64, "capture")
    )];
    parts.extend(
        (total.unread() > 0).then(|| format!("{} unread", counted(total.unread(), "accept"))),
    );
    parts.extend(
        (total.deciphered > 0)
            .then(|| format!("{} deciphered", counted(total.deciphered, "message"))),
    );
    parts.push([Severity::Error, Severity::Warning, Severity::Note].map(count).join(", "));
    parts.join("; ")
}
