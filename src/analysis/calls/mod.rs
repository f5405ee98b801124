//! Call records. One record follows a caller across retries, hops and domains.
//!
//! `nas` and `sip` find the call that a message belongs to, and record its effect in the `log`.
//! `result` decides from a call's state whether the caller got through.

mod call;
mod findings;
mod log;
mod nas;
mod record;
mod result;
mod role;
mod rrc;
mod same_call;
mod sip;

pub use call::{
    Call, CallId, CallMessage, Caller, Moment, NameAndCause, RecentCalls, Request, Try, TryId,
    Unobservable,
};
pub use log::{CallEvent, EventKind, Log};
pub use nas::{ConnectionCalls, NasMatcher, NasScope};
pub use role::{RequestId, Role};
pub use sip::{DialogKey, KnownRequest, Piece, Pieces, SipMatcher, SipMessage};

#[derive(Default)]
pub struct Calls {
    pub log: Log,
    pub nas: NasMatcher,
    pub sip: SipMatcher,
    pub pieces: Pieces,
}
