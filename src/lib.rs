//! 3GPP emergency number lists: a library, and the Wireshark plugin built on it.
#![warn(missing_docs)]

pub mod codec;
pub mod plan;
pub mod ue;
