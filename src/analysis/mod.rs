//! Judging a capture without the host: each message in turn changes what is known, and gets its
//! [`Verdict`]. A [`View`] of the two gives the findings and the record.
//!
//! Six parts each own one kind of state, and none calls another: `identity`, `protection`,
//! `procedures`, `lists`, `calls` and `transactions`. `pipeline` takes a message through them.
#![forbid(unsafe_code)]

mod calls;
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
mod transactions;
mod verdict;
mod view;

pub use facts::FactValue;
pub use gap::{GAPS_ARGUMENT, Gap, GapCause, Hides};
pub use input::{CapturePoint, Carrier, Input, IpPacket, Message, Origin};
pub use pipeline::Analysis;
pub use procedures::{Ledger, LedgerChange};
pub use settings::{LAYOUT_NAMES, RULES_NAMES, Settings, layout_name};
pub use transactions::{Event, Progress, Transaction};
pub use verdict::{
    Accepted, Call, Ciphered, Discard, Plaintext, Subject, Target, UeLabel, Verdict,
};
pub use view::{ExpertItem, View};
