//! The protocols around NAS, as far as they tell whose message it is or give its keys.

pub mod bssap;
pub mod bssgp;
pub mod diameter;
pub mod f1ap;
pub mod gsmtap;
mod per;
pub mod ran;
pub mod ranap;
pub mod rrc;
pub mod rua;
pub mod sccp;
pub mod sip;
