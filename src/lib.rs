//! 3GPP emergency number lists: a library, and the Wireshark plugin built on it.
//!
//! - [`codec::Accept`] decodes an accept message of 2G to 5G, and finds its lists.
//! - [`codec::list::List`] is one decoded list, and [`codec::list::encode`] writes one.
//! - [`codec::ecc`] decodes and encodes EF_ECC, the list on the SIM.
//! - [`codec::Finding`] names a fault, and the octets that have it.
//! - [`plan::Plan`] is a numbering plan, which a list can be compared with.
//!
//! None of these needs Wireshark. Build with `default-features = false` to leave the plugin out.
#![warn(missing_docs)]

pub mod codec;
pub mod plan;

// These serve the plugin, emerg-check and the fuzz targets. They may change in any release, and so
// may every other item that rustdoc does not show.
#[doc(hidden)]
pub mod analysis;
#[doc(hidden)]
pub mod prefilter;
#[doc(hidden)]
pub mod report;
#[doc(hidden)]
pub mod security;
#[doc(hidden)]
pub mod ue;

#[cfg(feature = "plugin")]
mod dissector;
#[cfg(feature = "plugin")]
mod epan;
#[cfg(feature = "plugin")]
mod exports;
#[cfg(feature = "ipsec-mb")]
mod ipsec_mb;
mod sheet;
