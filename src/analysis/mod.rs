//! Judging a capture without the host: each message in turn changes what is known, and gets its
//! [`Verdict`]. A [`View`] of the two gives the findings and the record.
//!
//! Six parts each own one kind of state, and none calls another: `identity`, `protection`,
//! `procedures`, `lists`, `dialling` and `calls`. `pipeline` takes a message through them.
#![forbid(unsafe_code)]

mod calls;
mod dialling;
mod facts;
mod gap;
mod identity;
mod input;
mod lists;
mod pipeline;
mod procedures;
mod protection;
mod recent;
mod records;
mod settings;
mod state;
#[cfg(test)]
mod tests;

mod ue_id;
mod verdict;
mod view;

pub use calls::{Call, CallId, Event, Log as CallLog, Progress, Try, TryId};
pub use facts::FactValue;
pub use gap::{GAPS_ARGUMENT, Gap, GapCause, Hides};
pub use input::{CapturePoint, Carrier, Input, IpPacket, Message, Origin, Radio};
pub use pipeline::Analysis;
pub use procedures::{Ledger, LedgerChange};
pub use settings::{LAYOUT_NAMES, RULES_NAMES, Settings, layout_name};
use ue_id::UeId;
pub use ue_id::UeLabel;
pub use verdict::{Accepted, Ciphered, Dialling, Discard, Plaintext, Subject, Target, Verdict};
pub use view::{ExpertItem, View};

pub use crate::codec::carriers::path::{Endpoint, Path};
