//! The security header of EPS and 5GS messages (TS 24.301 9.1 and 9.3.1, TS 24.501 9.1 and 9.3), and
//! the parameters that set up a security context.

use serde::{Deserialize, Serialize};

use super::names::{emm, five_gmm};
use crate::codec::System;

/// An AUTHENTICATION REQUEST (TS 24.301 8.2.7, TS 24.501 8.2.1).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Challenge {
    /// The key set identifier that the new context will have.
    pub key_set: u8,
    pub rand: [u8; 16],
    pub autn: [u8; 16],
    /// The ABBA parameter of 5GS. Only values of two octets are defined (TS 33.501 A.7.1).
    pub abba: [u8; 2],
}

/// A SECURITY MODE COMMAND (TS 24.301 8.2.20, TS 24.501 8.2.25).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Command {
    /// The key set identifier. Bit 4 is set for a context that was mapped from another system.
    pub key_set: u8,
    pub cipher: Algorithm,
    pub integrity: Algorithm,
}

impl Command {
    /// From the selected algorithms and the key set identifier, which begin the message's body.
    pub(super) fn decode(system: System, body: &[u8]) -> Option<Self> {
        let (&[algorithms, key_set], mask) =
            (body.first_chunk()?, if system == System::Eps { 7 } else { 0xf });
        let (cipher, integrity) = (Algorithm(algorithms >> 4 & mask), Algorithm(algorithms & mask));
        Some(Self { key_set: key_set & 0xf, cipher, integrity })
    }
}

/// A ciphering or integrity algorithm, by its number (TS 33.401 5.1.3.2, 5.1.4.2).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Algorithm(pub u8);

impl Algorithm {
    pub const NULL: Self = Self(0);
    pub const SNOW_3G: Self = Self(1);
    pub const AES: Self = Self(2);
    pub const ZUC: Self = Self(3);
}

/// A message behind a security header.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Protected<'a> {
    pub system: System,
    header_type: u8,
    pub mac: [u8; 4],
    /// What the MAC covers: the sequence number, then the body. Never empty.
    pub covered: &'a [u8],
}

/// How an EPS or 5GS message begins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Envelope<'a> {
    Plain,
    Protected(Protected<'a>),
    /// The EPS SERVICE REQUEST, which is all header.
    ServiceRequest,
    /// It ends within its header, or has a reserved header type.
    Unreadable,
}

impl<'a> Envelope<'a> {
    pub fn decode(system: System, message: &'a [u8]) -> Self {
        let (header_type, rest) = match (system, message) {
            (System::Eps, [first, rest @ ..]) if first & 0xf == emm::PD => (first >> 4, rest),
            (System::FiveGs, [five_gmm::PD, second, rest @ ..]) => (second & 0xf, rest),
            (_, [] | [five_gmm::PD]) => return Self::Unreadable,
            _ => return Self::Plain,
        };
        match (header_type, rest.split_first_chunk()) {
            (0, _) => Self::Plain,
            (1..=5, Some((&mac, covered @ [_, ..]))) => {
                Self::Protected(Protected { system, header_type, mac, covered })
            }
            (12.., _) if system == System::Eps => Self::ServiceRequest,
            _ => Self::Unreadable,
        }
    }
}

impl<'a> Protected<'a> {
    /// Whether the header says that the body is ciphered, which may be with the null cipher.
    pub fn is_ciphered(&self) -> bool {
        matches!(self.header_type, 2 | 4)
    }

    /// Whether it has the header that only SECURITY MODE COMPLETE has.
    pub fn completes_security_mode(&self) -> bool {
        self.header_type == 4
    }

    /// A MAC of zeros in EPS is that of the null integrity algorithm, which goes with the null
    /// cipher.
    pub fn has_null_integrity(&self) -> bool {
        self.system == System::Eps && self.mac == [0; 4]
    }

    /// The octets before the body.
    pub fn length(&self) -> usize {
        if self.system == System::Eps { 6 } else { 7 }
    }

    pub fn sequence_number(&self) -> u8 {
        self.covered[0]
    }

    pub fn body(&self) -> &'a [u8] {
        &self.covered[1..]
    }
}
