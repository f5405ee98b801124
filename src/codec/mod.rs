//! Octets to values and back.
//!
//! Decoders never panic and never give up early: they return every value that the framing lets
//! them reach, each with its [`Span`], and a [`Finding`] for each fault. Values borrow from the
//! input. Encoders refuse what the specification does not allow.
//!
//! ```
//! use emergency_numbers::codec::list::encode;
//! use emergency_numbers::codec::{Accept, AcceptKind, Category, Dialect};
//!
//! let contents = encode::local(&[("110", Category::POLICE)])?;
//! let mut message = vec![0x05, 0x02, 0x62, 0xf2, 0x10, 0x00, 0x01];
//! message.extend(encode::tlv(0x34, &contents)?);
//!
//! let accept = Accept::decode(AcceptKind::LocationUpdating, &message, &Dialect::default());
//! assert_eq!(accept.plmn.unwrap().value.to_string(), "262-01");
//! let listed = accept.lists[0].listed().next().unwrap();
//! assert_eq!(listed.to_string(), "110=police");
//! # Ok::<(), emergency_numbers::codec::EncodeError>(())
//! ```
#![forbid(unsafe_code)]

mod accept_kind;
pub(crate) mod carriers;
pub(crate) mod cause;
mod direction;
mod findings;
pub mod list;
pub(crate) mod nas;
mod sim;
mod wire;

pub use accept_kind::{AcceptKind, System};
pub(crate) use carriers::ran;
#[doc(hidden)]
pub use carriers::rrc::Rat;
pub(crate) use carriers::sip::Invite;
#[doc(hidden)]
pub use direction::Direction;
pub(crate) use findings::fault::{DISCARDS, and_more};
pub use findings::fault::{Fault, Finding, Findings, MAX_FINDINGS_OF_A_KIND};
pub use findings::kind::{FindingKind, Severity, Topic};
pub use list::category::Category;
pub use list::listed::{Listed, Service};
pub use list::services::{Country, SOS, Services, Urn};
pub use list::sub_services::SubServices;
pub(crate) use list::sub_services::is_label_sequence;
pub use nas::accept::{Accept, Access, Dialect, MAX_LISTS, Presence};
#[doc(hidden)]
pub use nas::identity::Imsi;
pub(crate) use nas::identity::{Guti, Identity};
pub use nas::names::{EXTENDED_IEI, LOCAL_IEI};
pub use nas::plmn::{Network, Nid, Plmn};
#[doc(hidden)]
pub use nas::route::Route;
pub use nas::support::Support;
pub(crate) use sim::apdu;
pub use sim::ecc;
pub use wire::digits::Digits;
pub use wire::encode_error::EncodeError;
#[doc(hidden)]
pub use wire::gsm7;
pub use wire::span::{Span, Spanned};

/// The octets that `text` spells in hexadecimal, white space aside.
#[cfg(test)]
pub(crate) fn hex(text: &str) -> Vec<u8> {
    let digits: Vec<u32> = text.chars().filter_map(|digit| digit.to_digit(16)).collect();
    digits.chunks(2).map(|pair| (pair[0] << 4 | pair[1]) as u8).collect()
}
