//! Judging a capture without the host: each message in turn changes what is known, and gets its
//! [`Verdict`]. A [`View`] of the two gives the findings and the record.
//!
//! Five parts each own one kind of state, and none calls another: `identity`, `protection`,
//! `procedures`, `lists` and `calls`. `pipeline.rs` takes a message through them.
#![forbid(unsafe_code)]

mod calls;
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
mod verdict;
mod view;

pub use gap::{Cause, GAPS_ARGUMENT, Gap, Hides};
pub use input::{CapturePoint, Carrier, Input, IpSource, Message, Origin};
pub use pipeline::Analysis;
pub use procedures::{Ledger, LedgerChange};
pub use settings::{LAYOUT_NAMES, RULES_NAMES, Settings, layout_name};
pub use verdict::{
    Accepted, Call, Ciphered, Discard, Plaintext, StoredLists, Subject, Target, UeLabel, Verdict,
};
pub use view::{ExpertItem, View};
