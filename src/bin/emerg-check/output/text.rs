//! The report for people.

use std::io::{self, Write};

use emergency_numbers::codec::Severity;
use emergency_numbers::report::Escaped;

use super::counted;
use crate::outcome::{Outcome, Status};
use crate::summary::{Summary, Tally, Topic};

/// How many entries of a list are named. A UE need only store 20.
const NAMED: usize = 30;

pub fn write(out: &mut impl Write, outcome: &Outcome) -> io::Result<()> {
    let total = &outcome.total;
    let findings =
        total.findings().map(|(topic, text, tally)| finding(outcome, topic, text, tally));
    let idle = outcome.captures.iter().filter(|c| c.summary.accepts == 0 && c.problem.is_none());
    let idle = idle.map(|capture| format!("{} has no accept message.", capture.name));
    let closing = idle
        .chain(unexamined(total))
        .chain(outcome.notes.iter().cloned())
        .chain([verdict(outcome)]);

    let sections = [networks(outcome, total), findings.collect(), closing.collect()];
    for (index, lines) in sections.iter().filter(|lines| !lines.is_empty()).enumerate() {
        out.write_all(if index == 0 { b"" } else { b"\n" })?;
        lines.iter().try_for_each(|line| writeln!(out, "{}", Escaped(line)))?;
    }
    Ok(())
}

/// What each network sends.
pub fn networks(outcome: &Outcome, summary: &Summary) -> Vec<String> {
    let mut lines = Vec::new();
    for (plmn, network) in &summary.networks {
        let messages: Vec<_> =
            network.messages.iter().map(|(name, count)| format!("{count} {name}")).collect();
        let (plmn, accepts) =
            (plmn.as_deref().unwrap_or("No PLMN named"), counted(network.accepts(), "accept"));
        lines.push(format!("{plmn}: {accepts} ({})", messages.join(", ")));
        let lists = network.lists();
        if lists.is_empty() {
            lines.push("  no valid list".into());
        }
        for (kind, entries, tally) in lists {
            lines.push(format!("  {kind} list, {}", outcome.describe(tally)));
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
            (network.other_lists > 0)
                .then(|| format!("  and {}", counted(network.other_lists, "other list"))),
        );
    }
    lines
}

pub fn finding(outcome: &Outcome, topic: &Topic, text: &str, tally: &Tally) -> String {
    let plmn = topic.plmn.as_ref().map_or(String::new(), |plmn| format!(" [{plmn}]"));
    format!("{} {}{plmn}, {}: {text}", topic.severity().name(), topic.name, outcome.describe(tally))
}

/// What could not be looked into.
pub fn unexamined(summary: &Summary) -> impl Iterator<Item = String> {
    let kinds = [(summary.ciphered, "ciphered NAS message"), (summary.cut, "snap-cut message")];
    let present = kinds.into_iter().filter(|&(count, _)| count > 0);
    present.map(|(count, noun)| format!("{} could not be examined.", counted(count, noun)))
}

fn verdict(outcome: &Outcome) -> String {
    let count = |severity: Severity| {
        let alike = outcome.total.findings().filter(|(topic, ..)| topic.severity() == severity);
        counted(alike.map(|(_, _, tally)| tally.count).sum(), severity.name())
    };
    let word = match outcome.status() {
        Status::Clean => "PASSED",
        Status::Findings => "FAILED",
        Status::CouldNotCheck => "COULD NOT CHECK",
    };
    format!(
        "{word}: {} examined in {}; {}",
        counted(outcome.total.accepts, "accept"),
        counted(outcome.captures.len() as u64, "capture"),
        [Severity::Error, Severity::Warning, Severity::Note].map(count).join(", ")
    )
}
