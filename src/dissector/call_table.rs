//! `tshark -z emerg,calls`, which the GUI has under Telephony: one row for each call.

use crate::analysis::{Analysis, CallId};
use crate::epan::Table;
use crate::report::{CallRecord, Escaped};

pub const COLUMNS: &[&str] = &[
    "Call",
    "Frame",
    "Start (UTC)",
    "Caller",
    "Request",
    "Domain",
    "Result",
    "Set-up (s)",
    "Duration (s)",
    "Ended by",
    "Reason",
];

/// Adds the calls that have no row yet.
pub fn add_rows(table: &Table<'_>, calls: &[CallId], analysis: &mut Analysis) {
    for &id in calls.iter().filter(|id| !table.has_row(id.number())) {
        set_row(table, &analysis.call_record(id));
    }
}

pub fn set_row(table: &Table<'_>, call: &CallRecord) {
    let seconds = |time: Option<f64>| time.map_or(String::new(), |time| format!("{time:.3}"));
    let cells = [
        call.id.to_string(),
        call.frame.to_string(),
        call.start.to_string(),
        as_text(call.who()),
        call.asked().map_or(String::new(), ToString::to_string),
        call.domain.name().into(),
        call.result.name().into(),
        seconds(call.setup_time),
        seconds(call.duration),
        call.ended_by.map_or("", |side| side.name()).into(),
        Escaped(call.reason.as_deref().unwrap_or_default()).to_string(),
    ];
    table.set_row(call.id, &cells);
}

/// The GUI saves the table as CSV, where a spreadsheet would take `+49…` or `=…` for a formula.
fn as_text(cell: String) -> String {
    if cell.starts_with(['=', '+', '-', '@', '"']) { format!("user {cell}") } else { cell }
}
