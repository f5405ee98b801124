//! The protocols around NAS, as far as they tell whose message it is.

pub mod ran;
pub mod sip;
