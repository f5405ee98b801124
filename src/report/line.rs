//! Every line that the plugin prints.

use std::borrow::Cow;

use super::{CallRecord, CellRecord, Contents, Gap, Record, escape_json};

/// The arguments of tshark's `-z` that print each kind of [`Line`].
pub const RECORDS_ARGUMENT: &str = "emerg,records";
pub const RESULTS_ARGUMENT: &str = "emerg,results";
pub const FAILURES_ARGUMENT: &str = "emerg,failures";
pub const GAPS_ARGUMENT: &str = "emerg,gaps";
pub const CELLS_ARGUMENT: &str = "emerg,cells";
pub const CONTENTS_ARGUMENT: &str = "emerg,contents";

const FAILURE_PREFIX: &str = "failed ";

/// A line of JSON. Its first key tells which kind it is.
#[derive(Debug)]
pub enum Line<'a> {
    /// A message, as it comes.
    Record(Cow<'a, Record>),
    /// A call, at the end of the capture.
    Call(CallRecord),
    /// A call that has failed, unless a further try follows. The word `failed` precedes its JSON.
    FailedCall(CallRecord),
    /// A gap, at the end of the capture.
    Gap(Gap),
    /// A cell, at the end of the capture.
    Cell(CellRecord),
    /// The capture as a whole, at its end.
    Contents(Contents),
}

impl Line<'_> {
    pub fn to_json(&self) -> serde_json::Result<String> {
        Ok(escape_json(match self {
            Self::Record(record) => serde_json::to_string(record)?,
            Self::Call(call) => serde_json::to_string(call)?,
            Self::FailedCall(call) => format!("{FAILURE_PREFIX}{}", serde_json::to_string(call)?),
            Self::Gap(gap) => serde_json::to_string(gap)?,
            Self::Cell(cell) => serde_json::to_string(cell)?,
            Self::Contents(contents) => serde_json::to_string(contents)?,
        }))
    }

    /// `None` for a line that tshark itself has printed.
    pub fn from_json(line: &[u8]) -> Option<serde_json::Result<Self>> {
        use serde_json::from_slice;
        if let Some(call) = line.strip_prefix(FAILURE_PREFIX.as_bytes()) {
            return Some(from_slice(call).map(Self::FailedCall));
        }
        Some(match line.strip_prefix(b"{\"")?.split(|&octet| octet == b'"').next()? {
            b"emerg" => from_slice(line).map(Self::Record),
            b"emerg_call" => from_slice(line).map(Self::Call),
            b"emerg_gap" => from_slice(line).map(Self::Gap),
            b"emerg_cell" => from_slice(line).map(Self::Cell),
            b"emerg_contents" => from_slice(line).map(Self::Contents),
            _ => return None,
        })
    }
}
