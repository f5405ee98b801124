//! SIP messages, as far as they tell whose call it is and what became of it (RFC 3261, TS 24.229).

mod alternative;
mod details;
mod message;
mod syntax;
#[cfg(test)]
mod tests;
pub mod uri;

pub use alternative::Alternative;
pub use details::CorrelationId;
pub(crate) use message::Message;
pub use message::Method;
pub use uri::Invite;
