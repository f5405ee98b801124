//! SCCP's connection-oriented messages (ITU-T Q.713 4), and what their users say in them.

use super::payload::Payload;
use super::{bssap, ranap};
use crate::codec::wire::reader::length_value;

/// A local reference: the name that one end has for a connection.
pub type Reference = [u8; 3];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MessageType {
    Request {
        source: Reference,
    },
    Confirm {
        destination: Reference,
        source: Reference,
    },
    Data {
        destination: Reference,
    },
    /// Released, release complete, or refused.
    End {
        destination: Reference,
        source: Option<Reference>,
    },
    Connectionless,
}

/// The message, and what its user data says about its connection.
pub fn decode(octets: &[u8]) -> Option<(MessageType, Payload)> {
    let reference = |at: usize| octets.get(at..)?.first_chunk().copied();
    // A pointer counts from its own octet.
    let pointed = |at: usize| octets.get(at + usize::from(*octets.get(at).filter(|&&p| p > 0)?)..);
    let variable = |at| pointed(at).and_then(length_value).map(|(value, _)| value);
    let (kind, data) = match octets.first()? {
        0x01 => {
            (MessageType::Request { source: reference(1)? }, pointed(6).and_then(optional_data))
        }
        0x02 => (
            MessageType::Confirm { destination: reference(1)?, source: reference(4)? },
            pointed(8).and_then(optional_data),
        ),
        0x03 => (MessageType::End { destination: reference(1)?, source: None }, None),
        0x04 | 0x05 => {
            (MessageType::End { destination: reference(1)?, source: reference(4) }, None)
        }
        0x06 => (MessageType::Data { destination: reference(1)? }, variable(5)),
        0x07 => (MessageType::Data { destination: reference(1)? }, variable(6)),
        0x09 => (MessageType::Connectionless, variable(4)),
        _ => return None,
    };
    // RANAP and BSSAP each state their own length, in another place, which tells them apart.
    let payload = data.and_then(|data| ranap::decode(data).or_else(|| bssap::decode(data)));
    Some((kind, payload.unwrap_or_default()))
}

fn optional_data(mut parameters: &[u8]) -> Option<&[u8]> {
    const DATA: u8 = 0x0f;
    loop {
        let (&name, rest) = parameters.split_first().filter(|(name, _)| **name != 0)?;
        let value;
        (value, parameters) = length_value(rest)?;
        if name == DATA {
            return Some(value);
        }
    }
}
