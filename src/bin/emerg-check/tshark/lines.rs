//! The lines that the plugin prints.

use std::io::{self, BufRead};

use emergency_numbers::report::{self, CallRecord, Contents, Gap, Record};

/// What the plugin prints.
pub enum Line {
    Record(Box<Record>),
    Call(Box<CallRecord>),
    /// A call in a live capture that has failed, unless a further try follows.
    FailedCall(Box<CallRecord>),
    Gap(Gap),
    Contents(Contents),
}

pub fn read_lines(stdout: impl BufRead, mut each: impl FnMut(Line)) -> io::Result<()> {
    for line in stdout.split(b'\n') {
        let line = line?;
        if line.starts_with(b"{\"emerg\":") {
            each(Line::Record(serde_json::from_slice(&line)?));
        } else if line.starts_with(b"{\"emerg_call\":") {
            each(Line::Call(serde_json::from_slice(&line)?));
        } else if let Some(call) = line.strip_prefix(report::FAILURE_PREFIX.as_bytes()) {
            each(Line::FailedCall(serde_json::from_slice(call)?));
        } else if line.starts_with(b"{\"emerg_gap\":") {
            each(Line::Gap(serde_json::from_slice(&line)?));
        } else if line.starts_with(b"{\"emerg_contents\":") {
            each(Line::Contents(serde_json::from_slice(&line)?));
        }
    }
    Ok(())
}
