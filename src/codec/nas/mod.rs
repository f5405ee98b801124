//! The messages between a UE and the core network: MM, GMM, CC, EMM, 5GMM and session management.

pub mod accept;
mod body;
pub mod decode;
pub mod grammar;
pub mod identity;
mod ie;
pub mod legacy;
pub mod message;
pub mod names;
pub mod outline;
pub mod plausible;
pub mod plmn;
pub mod protection;
pub mod route;
pub mod support;
pub mod tai;
