//! What a UE holds, what its SIM says, and what it should know when it dials.
//!
//! Everything here is fed in capture order and knows nothing of Wireshark.
#![forbid(unsafe_code)]

mod calls;
mod card;
mod channel;
mod numbers;
mod reason;
mod sim;
mod store;

pub use calls::{KnownNumbers, Source};
pub use card::{Card, EccAccess};
pub use numbers::{MAX_ENTRIES, Numbers, Pool};
pub use reason::{Action, Reason};
pub use sim::{Part, Sim};
pub use store::{Change, Delivery, Held, Offer, Rules, Store};

/// Counted from 1, as Wireshark does.
pub type FrameNumber = u32;
