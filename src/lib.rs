//! 3GPP emergency number lists: a library, and the Wireshark plugin built on it.
//!
//! [`codec`] turns octets into values and findings, [`ue`] follows what a phone holds, and
//! [`plan`] compares lists with a numbering plan. None of them needs Wireshark: build with
//! `default-features = false` to leave the plugin out.
#![warn(missing_docs)]

// These serve the plugin, emerg-check and the fuzz targets, and may change in any release.
#[doc(hidden)]
pub mod analysis;
#[doc(hidden)]
pub mod security;
#[doc(hidden)]
pub mod sieve;

pub mod codec;
#[cfg(feature = "plugin")]
mod dissector;
#[cfg(feature = "plugin")]
mod epan;
#[cfg(feature = "plugin")]
mod exports;
#[cfg(feature = "ipsec-mb")]
mod ipsec_mb;
pub mod plan;
pub mod report;
mod sheet;
pub mod ue;
