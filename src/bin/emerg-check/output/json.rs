//! The report for programs. Keys may be added, but none is renamed or removed.

use std::io::{self, Write};

use serde_json::{Value, json};

use crate::outcome::{Outcome, Status};
use crate::summary::Tally;

pub fn write(out: &mut impl Write, outcome: &Outcome) -> io::Result<()> {
    let total = &outcome.total;
    let first = |tally: &Tally| -> Vec<Value> {
        let name = |index: usize| &outcome.captures[index].name;
        tally
            .first
            .iter()
            .map(|at| json!({"capture": name(at.capture), "frame": at.frame}))
            .collect()
    };
    let captures = outcome.captures.iter().map(|capture| {
        json!({
            "file": capture.name,
            "accepts": capture.summary.accepts,
            "ciphered": capture.summary.ciphered,
            "cut": capture.summary.cut,
            "problem": capture.problem,
        })
    });
    let networks = total.networks.iter().map(|(plmn, network)| {
        let lists = network.lists().into_iter().map(|(kind, entries, tally)| {
            json!({"kind": kind, "entries": entries, "count": tally.count, "first": first(tally)})
        });
        json!({
            "plmn": plmn,
            "accepts": network.accepts(),
            "messages": network.messages,
            "lists": Value::from_iter(lists),
            "other_lists": network.other_lists,
        })
    });
    let findings = total.findings().map(|(topic, text, tally)| {
        json!({
            "name": topic.name,
            "severity": topic.severity().name(),
            "plmn": topic.plmn,
            "text": text,
            "count": tally.count,
            "first": first(tally),
        })
    });
    let report = json!({
        "status": match outcome.status() {
            Status::Clean => "clean",
            Status::Findings => "findings",
            Status::CouldNotCheck => "could-not-check",
        },
        "accepts": total.accepts,
        "ciphered": total.ciphered,
        "cut": total.cut,
        "captures": Value::from_iter(captures),
        "networks": Value::from_iter(networks),
        "findings": Value::from_iter(findings),
        "problems": Value::from_iter(outcome.all_problems()),
        "notes": outcome.notes,
    });
    serde_json::to_writer_pretty(&mut *out, &report)?;
    writeln!(out)
}
