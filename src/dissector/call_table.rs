//! `tshark -z emerg,calls`, which the GUI has under Telephony: one row for each call.

use crate::analysis::{Analysis, CallId};
use crate::codec::SOS;
use crate::epan::Table;
use crate::report::{Asked, Call, CallRecord, Domain, Escaped};

const TEXT: bool = false;
const NUMBER: bool = true;

/// The numbers that a call may lack come last.
pub const COLUMNS: &[(&str, bool)] = &[
    ("Call", NUMBER),
    ("Result", TEXT),
    ("Cause", TEXT),
    ("Number or URN", TEXT),
    ("Caller", TEXT),
    ("Tries", NUMBER),
    ("Frame", NUMBER),
    ("Start (UTC)", TEXT),
    ("Domain", TEXT),
    ("Ended by", TEXT),
    ("Set-up (ms)", NUMBER),
    ("Duration (ms)", NUMBER),
];

/// Adds the calls that have no row yet.
pub fn add_rows(table: &Table<'_>, calls: &[CallId], analysis: &mut Analysis) {
    for &id in calls.iter().filter(|id| !table.has_row(id.number())) {
        set_row(table, &analysis.call_record(id));
    }
}

pub fn set_row(table: &Table<'_>, call: &CallRecord) {
    let milliseconds =
        |time: Option<f64>| time.map_or(String::new(), |time| format!("{:.0}", time * 1000.0));
    let rejection = call.steps.iter().rfind(|step| step.is_rejection && call.cause.is_some());
    let reason = || call.reason.clone().unwrap_or_default().to_string();
    let cells = [
        call.id.to_string(),
        call.result.name().into(),
        rejection.map_or_else(reason, |step| step.message.clone()),
        as_text(target(call)),
        as_text(call.who().to_string()),
        call.tries.len().to_string(),
        call.frame.frame.to_string(),
        call.start.to_string(),
        call.domain.name().into(),
        call.ended_by.map_or("", |side| side.name()).into(),
        milliseconds(call.setup_time),
        milliseconds(call.duration),
    ];
    table.set_row(call.id, &cells);
}

/// The number or the URN that the caller asked for. A circuit-switched emergency call has neither.
fn target(call: &CallRecord) -> String {
    match call.asked() {
        Some(Asked::Call(Call { number: Some(number), .. })) => Escaped(number).to_string(),
        Some(Asked::Call(asked)) if call.domain == Domain::Ims => {
            let urn = if asked.test { "urn:service:test.sos" } else { SOS };
            let services = asked.services.as_deref().filter(|&services| services != "default");
            services.map_or(urn.into(), |services| format!("{urn}.{}", Escaped(services)))
        }
        asked => asked.map_or(String::new(), ToString::to_string),
    }
}

/// The GUI saves the table as CSV, where a spreadsheet would take `+49…` or `=…` for a formula.
fn as_text(cell: String) -> String {
    if cell.starts_with(['=', '+', '-', '@', '"']) { format!("user {cell}") } else { cell }
}
