//! How a message or a list begins.

use emergency_numbers::analysis::Message;
use emergency_numbers::codec::{AcceptKind, Dialect, LOCAL_IEI};

/// The longest header: that of a 5GS message behind its security header.
pub const LONGEST: usize = 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Header {
    Accept,
    /// Any other message of mobility management, also a ciphered one.
    Message,
    List,
}

impl Header {
    pub fn of(octets: &[u8], dialect: &Dialect) -> Option<Self> {
        // TS 24.301 9.1, TS 24.501 9.1.1.
        let (is_ciphered, body) = match *octets {
            [first @ (0x17 | 0x27 | 0x37 | 0x47), _, _, _, _, _, ref body @ ..] => {
                (first & 0x10 == 0, body)
            }
            [0x7e, kind @ 1..=4, _, _, _, _, _, ref body @ ..] => (kind % 2 == 0, body),
            _ => (false, octets),
        };
        match body {
            _ if AcceptKind::ALL.iter().any(|kind| body.starts_with(kind.header())) => {
                Some(Self::Accept)
            }
            [0x07, 0x41..=0x69, ..] | [0x7e, 0, 0x41..=0x6a, ..] => Some(Self::Message),
            [0x05 | 0x08, ..] if Message::whole(body).has_a_known_type() => Some(Self::Message),
            [_, _, ..] if is_ciphered => Some(Self::Message),
            _ => is_list(octets, dialect).then_some(Self::List),
        }
    }
}

pub fn is_list(octets: &[u8], dialect: &Dialect) -> bool {
    let ieis = [Some(LOCAL_IEI), Some(dialect.extended_iei), dialect.country_specific_iei];
    octets.first().is_some_and(|&iei| ieis.contains(&Some(iei)))
}

/// How many octets a list takes according to its length field, given its first octets.
pub fn length_of_list(start: &[u8], dialect: &Dialect) -> Option<usize> {
    match *start {
        [iei, high, low, ..] if iei == dialect.extended_iei => {
            Some(3 + usize::from(u16::from_be_bytes([high, low])))
        }
        [iei, length, ..] if iei != dialect.extended_iei => Some(2 + usize::from(length)),
        _ => None,
    }
}
