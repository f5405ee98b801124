//! What a UE holds, what its SIM says, what it should know when it dials, and who it is.
//!
//! Everything here is fed in capture order and knows nothing of Wireshark.
#![forbid(unsafe_code)]

mod calls;
mod card;
mod channel;
mod connections;
mod numbers;
mod reason;
mod registry;
pub(crate) mod session;
mod sim;
mod store;

pub use calls::{Knowledge, Source};
pub use card::{Card, EccAccess, Part};
pub use connections::{Connections, Endpoint, Link, Path};
pub use numbers::{MAX_ENTRIES, Numbers, Pool};
pub use reason::{Action, Reason};
pub(crate) use registry::Accepts;
pub use registry::{Node, Registry, UeId};
pub use sim::Sim;
pub use store::{Change, Delivery, Held, Offer, Rules, Store, Update};
