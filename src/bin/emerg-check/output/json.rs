//! The report for programs. Keys may be added, but none is renamed or removed.

use std::collections::BTreeMap;
use std::io::{self, Write};

use emergency_numbers::codec::Network;
use emergency_numbers::report::Fact;
use serde::Serialize;
use serde_json::{Value, json};

use crate::model::{Counted, Report};
use crate::verdict::Status;

pub fn write(out: &mut impl Write, report: &Report<'_>) -> io::Result<()> {
    let total = &report.total;
    let captures = report.captures.iter().map(|capture| {
        let own = json!({
            "file": capture.name,
            "holds": capture.holds,
            "problem": capture.problem,
            "sha256": capture.sha256,
            "start": capture.period.map(|(start, _)| start.to_string()),
            "end": capture.period.map(|(_, end)| end.to_string()),
        });
        joined(own, &capture.section.counts)
    });
    let networks = total.networks.iter().map(|each| {
        let own = json!({
            "accepts": each.summary.accepts(),
            "messages": each.summary.messages,
            "lists": each.lists,
            "other_lists": each.summary.other_lists,
            "country": each.summary.country,
            "node_routes": each.summary.routes.by_node,
            "remarks": each.remarks,
        });
        let facts = Fact::ALL.iter().map(|&fact| (fact, each.summary.values_of(fact)));
        joined(joined(own, BTreeMap::from_iter(facts)), network(each.network))
    });
    let sim = total.sim.iter().filter_map(|Counted { value, seen, .. }| {
        value.map(
            |code| json!({"number": code.number, "services": code.services, "first": seen.first}),
        )
    });
    let calls = total.calls.iter().filter_map(|row| Some(with_outcomes(json!(row.value?), row)));
    let attempts =
        total.attempts.iter().map(|row| with_outcomes(json!({"attempt": row.value}), row));
    let findings = total.findings.iter().map(|finding| {
        let own = json!({"name": finding.name, "severity": finding.severity.name(), "text": finding.text});
        joined(joined(own, network(finding.network)), &finding.seen)
    });
    let unseen_rows = report.unseen_rows.iter().map(|row| {
        let networks = row.networks.to_string();
        let (mcc, mnc) = networks.split_once('-').unwrap_or_default();
        let number = Some(&row.number).filter(|number| !number.is_empty());
        json!({"line": row.line, "mcc": mcc, "mnc": mnc, "list": row.list, "number": number})
    });
    let overview = report.overview.iter().map(|(title, text)| (title.to_lowercase(), text));
    let all = json!({
        "version": env!("CARGO_PKG_VERSION"),
        "wireshark": report.wireshark,
        "options": report.options,
        "plan_sha256": report.plan_sha256,
        "overview": BTreeMap::from_iter(overview),
        "advice": report.advice,
        "unseen_rows": Value::from_iter(unseen_rows),
        "copies": report.copies,
        "status": match report.status {
            Status::Clean => "clean",
            Status::Findings => "findings",
            Status::CouldNotCheck => "could-not-check",
        },
        "sim": Value::from_iter(sim),
        "calls": Value::from_iter(calls),
        "attempts": Value::from_iter(attempts),
        "call_results": total.records.summary.results,
        "call_records": total.records.records(),
        "stories": total.records.stories(),
        "captures": Value::from_iter(captures),
        "networks": Value::from_iter(networks),
        "findings": Value::from_iter(findings),
        "gaps": total.gaps,
        "skipped": report.skipped,
        "problems": report.problems,
        "notes": report.notes,
    });
    serde_json::to_writer_pretty(&mut *out, &joined(all, &total.counts))?;
    writeln!(out)
}

fn with_outcomes<T>(own: Value, row: &Counted<'_, T>) -> Value {
    joined(joined(own, &row.seen), json!({"outcomes": row.outcomes}))
}

fn network(network: Option<Network>) -> Value {
    let nid = network.and_then(|network| network.nid).map(|nid| nid.to_string());
    json!({"plmn": network.map(|network| network.plmn.to_string()), "nid": nid})
}

/// One object with the keys of both.
fn joined(mut object: Value, more: impl Serialize) -> Value {
    if let (Value::Object(keys), Value::Object(more)) = (&mut object, json!(more)) {
        keys.extend(more);
    }
    object
}
