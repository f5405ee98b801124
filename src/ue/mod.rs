//! What a UE holds, what its SIM says, what it should know when it dials, and who it is.
//!
//! Everything here is fed in capture order and knows nothing of Wireshark.
#![forbid(unsafe_code)]

mod associations;
mod calls;
mod card;
mod channel;
mod directory;
mod numbers;
mod reason;
mod sim;
mod store;

pub(crate) use associations::{Associations, ConnectionData};
pub use associations::{Endpoint, Link, Path};
pub use calls::{Knowledge, Source};
pub use card::{Card, EccAccess, Part};
pub(crate) use directory::{Directory, UeData};
pub use directory::{Node, UeId};
pub use numbers::{MAX_ENTRIES, Numbers, Pool};
pub use reason::{Action, Reason};
pub use sim::Sim;
pub use store::{Change, Delivery, Held, Offer, Rules, Store};

/// Counted from 1, as Wireshark does.
pub type FrameNumber = u32;
