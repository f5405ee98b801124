//! The report for programs. Keys may be added, but none is renamed or removed.

use std::collections::BTreeMap;
use std::io::{self, Write};

use emergency_numbers::codec::{Listed, Network};
use emergency_numbers::report::{Asked, CallRecord, Fact, FrameRef, Phrase, escape_json};
use serde::Serialize;
use serde_json::{Value, json};

use super::{evidence, overview};
use crate::printer::Printer;
use crate::run::Capture;
use crate::topics::calls::Outcomes;
use crate::topics::calls::story::{self, MAX_STORIES, Story};
use crate::topics::cells::Cell;
use crate::topics::networks::{self, NetworkSummary};
use crate::topics::{Summary, Tally};
use crate::verdict::Status;

pub fn write(out: &mut impl Write, printer: &Printer<'_>) -> io::Result<()> {
    writeln!(out, "{}", escape_json(serde_json::to_string_pretty(&Json(printer).report())?))
}

struct Json<'p>(&'p Printer<'p>);

impl Json<'_> {
    fn report(&self) -> Value {
        let (printer, run, total) = (self.0, self.0.run, &self.0.run.total);
        let unseen_rows = run.unseen_rows.iter().map(|row| {
            let (mcc, mnc) = row.networks.cells();
            let number = Some(&row.number).filter(|number| !number.is_empty());
            json!({"line": row.line, "mcc": mcc, "mnc": mnc, "list": row.list, "number": number})
        });
        let mut sim = Vec::from_iter(&total.sim.distinct);
        sim.sort_by_cached_key(|(code, _)| networks::sort_key(code));
        let sim = sim.into_iter().map(|(code, tally)| {
            json!({"number": code.number, "services": code.service.to_string(), "first": self.first(tally)})
        });
        let findings = total.findings.rows().into_iter().map(|row| {
            let own = json!({"name": row.kind, "severity": row.kind.severity().name(), "text": row.text(printer)});
            joined(joined(own, network_keys(row.network)), self.tally(row.tally))
        });
        let mut stories = Vec::from_iter(total.calls.each_story().take(MAX_STORIES));
        story::sort_by_start(&mut stories);
        let overview = overview::topics(run).map(|(title, text)| (title.to_lowercase(), text));
        let report = json!({
            "version": env!("CARGO_PKG_VERSION"),
            "wireshark": evidence::wireshark(run),
            "options": Value::from_iter(run.options.iter().map(|option| printer.phrase(option))),
            "plan_sha256": run.plan_sha256,
            "overview": BTreeMap::from(overview),
            "advice": overview::advice(run),
            "unseen_rows": Value::from_iter(unseen_rows),
            "copies": run.all_captures().map(|capture| capture.contents.copies).sum::<u64>(),
            "sim": Value::from_iter(sim),
            "calls": Value::from_iter(total.calls.calls.distinct.iter().map(|(asked, outcomes)| self.tries(Some(asked), outcomes))),
            "attempts": Value::from_iter(total.calls.attempts.iter().map(|(asked, outcomes)| self.tries(asked, outcomes))),
            "call_records": Value::from_iter(total.calls.by_start().into_iter().map(|call| self.call(call))),
            "stories": Value::from_iter(stories.iter().map(|story| self.story(story))),
            "captures": Value::from_iter(run.captures.iter().map(|capture| self.capture(capture))),
            "networks": Value::from_iter(total.networks.iter().map(|(&network, summary)| self.network(network, summary))),
            "cells": Value::from_iter(total.cells.iter().map(|cell| self.cell(cell))),
            "rejects": Value::from_iter(total.rejects.distinct.iter().map(|(reject, tally)| joined(json!(reject), self.tally(tally)))),
            "findings": Value::from_iter(findings),
            "gaps": self.gaps(),
            "skipped": evidence::skipped(run),
            "problems": Value::from_iter(run.all_problems().map(|problem| printer.phrase(&problem))),
            "notes": Value::from_iter(run.notes.iter().map(|note| printer.phrase(&note.text))),
        });
        joined(report, result_keys(Status::of(run), total))
    }

    fn text(&self, phrase: Option<Phrase>) -> Option<String> {
        phrase.map(|phrase| self.0.phrase(&phrase))
    }

    fn place(&self, place: FrameRef) -> Value {
        json!({"capture": self.0.capture(place.capture), "frame": place.frame})
    }

    fn first(&self, tally: &Tally) -> Value {
        tally.first.iter().map(|&place| self.place(place)).collect()
    }

    fn tally(&self, tally: &Tally) -> Value {
        json!({"count": tally.count, "first": self.first(tally)})
    }

    fn capture(&self, capture: &Capture) -> Value {
        let (run, Capture { summary, contents, .. }) = (self.0.run, capture);
        let keys = json!({
            "file": self.0.mask.path(&capture.name),
            "holds": if summary.accepts == 0 { &contents.protocols[..] } else { &[] },
            "problem": self.text(capture.why_unchecked(&run.policy)),
            "sha256": capture.sha256,
            "start": contents.period.map(|(start, _)| start.to_string()),
            "end": contents.period.map(|(_, end)| end.to_string()),
        });
        let status = Status::of_capture(run, capture).unwrap_or(Status::CouldNotCheck);
        joined(keys, result_keys(status, summary))
    }

    fn network(&self, network: Option<Network>, summary: &NetworkSummary) -> Value {
        let entry = |Listed { number, service }: &Listed| json!({"number": number, "services": service.to_string(), "urn": service.urn()});
        let lists = summary.lists().into_iter().map(|(list, sent)| {
            let entries = Value::from_iter(list.entries.iter().map(entry));
            let keys = json!({"kind": list.kind, "entries": entries, "validity": list.validity, "nodes": sent.nodes, "hex": sent.hex});
            joined(keys, self.tally(&sent.tally))
        });
        let keys = json!({
            "accepts": summary.accepts(),
            "messages": summary.messages,
            "lists": Value::from_iter(lists),
            "other_lists": summary.other_lists,
            "country": summary.country,
            "node_routes": summary.routes.by_node,
            "remarks": summary.routes.remarks(self.0),
        });
        let facts = Fact::ALL.iter().map(|&fact| (fact, summary.values_of(fact)));
        joined(joined(keys, BTreeMap::from_iter(facts)), network_keys(network))
    }

    fn cell(&self, Cell { record, tally }: &Cell) -> Value {
        json!({
            "rat": record.rat,
            "plmns": record.plmns,
            "tac": record.tac,
            "cell": record.cell,
            "offer": record.offer,
            "first": self.first(tally),
        })
    }

    fn tries(&self, asked: Option<&Asked>, outcomes: &Outcomes) -> Value {
        let keys = match asked {
            Some(Asked::Call(call)) => {
                let (number, services) = (self.text(call.number()), self.text(call.services()));
                let keys = json!({"number": number, "services": services, "unexplained": call.unexplained});
                joined(keys, call.test.then(|| json!({"test": true})))
            }
            Some(Asked::Attempt(attempt)) => json!({"attempt": attempt}),
            None => json!({"attempt": null}),
        };
        joined(joined(keys, self.tally(&outcomes.tally)), json!({"outcomes": outcomes.counts}))
    }

    fn call(&self, call: &CallRecord) -> Value {
        json!({
            "id": call.id,
            "result": call.result,
            "reason": self.text(call.reason.clone()),
            "cause": call.cause,
            "who": self.0.phrase(&call.who()),
            "first": [self.place(call.frame)],
            "start": call.start.to_string(),
            "number": self.text(call.number.clone()),
            "services": self.text(call.services.clone()),
            "test": call.test,
            "domain": call.domain,
            "setup_time": call.setup_time,
            "duration": call.duration,
            "ended_by": call.ended_by,
            "transferred": call.transferred,
            "location": call.location,
            "steps": self.steps(call),
        })
    }

    fn steps(&self, call: &CallRecord) -> Value {
        Value::from_iter(call.steps.iter().map(|step| {
            let keys = json!({
                "time": step.time,
                "from_ue": step.from_ue,
                "inner": step.inner,
                "message": self.0.phrase(&step.phrase()),
                "remarks": step.remarks.as_ref().and_then(|text| self.0.mask.free_text(text)),
                "repeats": step.repeats,
            });
            joined(keys, self.place(step.frame))
        }))
    }

    fn story(&self, story: &Story<'_>) -> Value {
        let call = story.call;
        let who = match call.address.filter(|_| call.imsi.is_none()) {
            Some(address) => format!("the caller at {address}"),
            None => self.0.phrase(&call.who()),
        };
        json!({
            "request": self.0.phrase(&story.trouble.asked.phrase()),
            "outcome": story.trouble.outcome,
            "who": who,
            "held": story.held(self.0),
            "steps": self.steps(call),
            "retry": self.text(story.retry.map(|retry| retry.asked.phrase().and(", ").and(retry.outcome.name()))),
            "result": call.result,
            "start": call.start.to_string(),
        })
    }

    /// An object for each value of `emerg.gap`, with a detail for each remedy.
    fn gaps(&self) -> Value {
        let gaps = &self.0.run.total.gaps;
        let mut names = Vec::new();
        for (cause, _) in gaps.iter() {
            names.extend(Some(cause.name()).filter(|name| !names.contains(name)));
        }
        Value::from_iter(names.into_iter().map(|name| {
            let details = gaps.iter().filter(|(cause, _)| cause.name() == name).map(|(cause, count)| {
                joined(json!({"text": self.0.phrase(&count.phrase(cause))}), self.tally(&count.tally))
            });
            let sum = gaps.sum(|cause| cause.name() == name);
            let imsis = Value::from_iter(sum.imsis.iter().map(|imsi| self.0.mask.identity(imsi)));
            let keys = json!({"cause": name, "unread": sum.unread, "imsis": imsis, "details": Value::from_iter(details)});
            joined(keys, self.tally(&sum.tally))
        }))
    }
}

/// The keys that the run and each capture have alike.
fn result_keys(status: Status, summary: &Summary) -> Value {
    json!({
        "status": status.name(),
        "call_results": summary.calls.results,
        "accepts": summary.accepts,
        "unread": summary.gaps.unread(),
        "deciphered": summary.deciphered,
        "ciphered": summary.ciphered,
        "cut": summary.cut,
    })
}

fn network_keys(network: Option<Network>) -> Value {
    json!({"plmn": network.map(|network| network.plmn), "nid": network.and_then(|network| network.nid)})
}

/// One object with the keys of both.
fn joined(mut object: Value, more: impl Serialize) -> Value {
    if let (Value::Object(keys), Value::Object(more)) = (&mut object, json!(more)) {
        keys.extend(more);
    }
    object
}
