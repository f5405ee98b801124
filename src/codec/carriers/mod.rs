//! The protocols around NAS, as far as they tell whose message it is or give its keys.

mod bssap;
pub mod bssgp;
pub mod diameter;
pub mod event;
pub mod f1ap;
pub mod gsmtap;
pub mod gtpv2;
pub mod json;
#[cfg(feature = "plugin")]
pub mod llc;
mod names;
pub mod path;
pub mod payload;
mod per;
pub mod ran;
pub mod ran_nas;
mod ranap;
pub mod rrc;
pub mod rua;
pub mod sccp;
#[cfg_attr(not(feature = "plugin"), allow(dead_code, reason = "only the plugin locates messages"))]
pub mod sctp;
pub mod sip;
