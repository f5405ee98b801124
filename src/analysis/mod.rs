//! Judges a capture without Wireshark. Each message in turn updates what is known, and gets a
//! [`Verdict`]. A [`View`] of a message and its verdict gives the findings and the record.
//!
//! Six parts each own one kind of state, and none calls another: `identity`, `protection`,
//! `gaps`, `lists`, `dialling` and `calls`. `pipeline` takes a message through them. System
//! information concerns no UE, so it goes to [`Cells`] alone.
#![forbid(unsafe_code)]

mod accept_findings;
mod calls;
mod cells;
mod dialling;
mod expert_item;
mod facts;
mod gaps;
mod history;
mod identity;
mod input;
mod lists;
mod pipeline;
mod protection;
mod radio;
mod recent;
mod records;
mod settings;
mod snapshot;
mod state;
#[cfg(test)]
mod tests;

mod ue_id;
mod verdict;
mod view;

pub use calls::{Call, CallEvent, CallId, EventKind, Log as CallLog, Try, TryId};
pub use cells::{Barring, Broadcast, CellId, Cells, Reception, Sib1, TiedBroadcast};
pub use expert_item::ExpertItem;
pub use facts::FactValue;
pub use gaps::{GapChange, OpenGaps};
pub use input::{CapturePoint, Carrier, Input, IpPacket, Message, Origin};
pub use pipeline::Analysis;
use radio::PerRadio;
pub use radio::Radio;
pub use settings::{LAYOUT_NAMES, RULES_NAMES, Settings, dialled_number, layout_name};
use ue_id::UeId;
pub use ue_id::UeLabel;
pub use verdict::{Accepted, Ciphered, Dialling, Discard, Plaintext, Subject, Target, Verdict};
pub use view::View;

pub use crate::codec::carriers::gsmtap::Type as GsmtapType;
pub use crate::codec::carriers::path::{Endpoint, Path};
pub use crate::codec::carriers::rrc::Establishment;
