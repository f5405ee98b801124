//! What a capture showed, one record a message: the lines of `tshark -q -z emerg,records`.
//!
//! The plugin's statistics and `emerg-check` both count these.
#![forbid(unsafe_code)]

mod call_record;
mod contents;
mod escaped;
mod fact;
mod finding;
mod gap;
mod list;
mod record;
mod request;
mod timestamp;

pub use call_record::{
    CallRecord, CallResult, CallStep, Domain, FAILURE_PREFIX, FAILURES_ARGUMENT, RESULTS_ARGUMENT,
    Side, TryRecord,
};
pub use contents::Contents;
pub use escaped::Escaped;
pub use fact::Fact;
pub use finding::{Finding, Mention};
pub use gap::{GAPS_ARGUMENT, Gap, GapCause, Hides};
pub use list::{Entry, List};
pub use record::{Record, Subject};
pub use request::{Asked, Attempt, Call, Outcome, Request, Step};
pub use timestamp::Timestamp;

use crate::codec::System;

/// The argument of tshark's `-z` that prints the records.
pub const ARGUMENT: &str = "emerg,records";
/// The one that prints the [`Contents`] at the end.
pub const CONTENTS_ARGUMENT: &str = "emerg,contents";
pub(crate) const DECIPHERED: &str = "deciphered";

/// Wireshark's protocol for a system's NAS.
pub(crate) fn nas_protocol(system: System) -> &'static str {
    if system == System::Eps { "nas-eps" } else { "nas-5gs" }
}
