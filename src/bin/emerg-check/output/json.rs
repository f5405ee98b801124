//! The report for programs. Keys may be added, but none is renamed or removed.

use std::io::{self, Write};

use emergency_numbers::codec::Network;
use serde_json::{Value, json};

use crate::outcome::{Outcome, Status};
use crate::summary::{Sent, Tally};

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
            "unread": capture.summary.unread(),
            "deciphered": capture.summary.deciphered,
            "holds": if capture.summary.accepts == 0 { &capture.contents.protocols[..] } else { &[] },
            "problem": capture.problem,
        })
    });
    let plmn = |network: Option<Network>| network.map(|network| network.plmn.to_string());
    let nid = |network: Option<Network>| Some(network?.nid?.to_string());
    let networks = total.networks.iter().map(|(&network, sendings)| {
        let lists = sendings.lists().into_iter().map(|(kind, entries, Sent { tally, nodes })| {
            json!({
                "kind": kind,
                "entries": entries,
                "count": tally.count,
                "first": first(tally),
                "nodes": nodes,
            })
        });
        json!({
            "plmn": plmn(network),
            "nid": nid(network),
            "accepts": sendings.accepts(),
            "messages": sendings.messages,
            "support": sendings.support,
            "lists": Value::from_iter(lists),
            "other_lists": sendings.other_lists,
        })
    });
    let sim = total.sim.distinct.iter().map(|(code, tally)| {
        json!({"number": code.number, "services": code.services, "first": first(tally)})
    });
    let calls = total.calls.distinct.iter().map(|(call, tally)| {
        json!({
            "number": call.number,
            "services": call.services,
            "unexplained": call.unexplained,
            "count": tally.count,
            "first": first(tally),
        })
    });
    let findings = total.findings().map(|(topic, text, tally)| {
        json!({
            "name": topic.name,
            "severity": topic.severity().name(),
            "plmn": plmn(topic.network),
            "nid": nid(topic.network),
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
        "unread": total.unread(),
        "deciphered": total.deciphered,
        "sim": Value::from_iter(sim),
        "calls": Value::from_iter(calls),
        "captures": Value::from_iter(captures),
        "networks": Value::from_iter(networks),
        "findings": Value::from_iter(findings),
        "problems": Value::from_iter(outcome.all_problems()),
        "notes": outcome.notes,
    });
    serde_json::to_writer_pretty(&mut *out, &report)?;
    writeln!(out)
}
