//! The messages between a UE and the core network: MM, GMM, CC, EMM and 5GMM.

pub mod accept;
pub mod grammar;
pub mod identity;
mod ie;
pub mod message;
pub mod plmn;
pub mod support;
pub mod tai;
