//! The addresses that session management gives a UE and takes away.

use super::ie::Framing;
use crate::codec::System;
use crate::codec::wire::reader::Reader;

/// One UE's PDN connection, by its default bearer, or its PDU session.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SessionId(pub System, pub u8);

/// What NAS tells of a UE's address.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Address {
    V4([u8; 4]),
    /// The interface identifier. The prefix comes later, in the user plane.
    V6([u8; 8]),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SessionEvent {
    Opened(SessionId, [Option<Address>; 2]),
    Closed(SessionId),
}

impl SessionEvent {
    /// Reads an ESM message, or a 5GSM message within DL NAS TRANSPORT.
    pub fn decode(message: &[u8]) -> Option<Self> {
        let body = |header| Reader::new(message, header, message.len());
        match *message {
            // TS 24.501 8.2.11: payload container type 1 is N1 SM information.
            [0x7e, _, 0x68, kind, ..] if kind & 0xf == 1 => {
                Self::five_gsm(body(4).prefixed(2).ok()?.value)
            }
            [first, _, kind, ..] if first & 0xf == 2 => {
                Self::esm(SessionId(System::Eps, first >> 4), kind, body(3))
            }
            _ => None,
        }
    }

    /// TS 24.301 8.3.6: QoS and APN precede the address. 8.3.12 deactivates a bearer.
    fn esm(id: SessionId, kind: u8, mut body: Reader<'_>) -> Option<Self> {
        match kind {
            0xc1 => {
                body.prefixed(1).and_then(|_| body.prefixed(1)).ok()?;
                Some(Self::Opened(id, addresses(body.prefixed(1).ok()?.value)))
            }
            0xcd => Some(Self::Closed(id)),
            _ => None,
        }
    }

    /// TS 24.501 8.3.2: the types, QoS rules and AMBR precede the optional IEs. 8.3.14 releases.
    fn five_gsm(message: &[u8]) -> Option<Self> {
        let &[0x2e, id, _, kind] = message.first_chunk()? else { return None };
        let (id, mut body) =
            (SessionId(System::FiveGs, id), Reader::new(message, 5, message.len()));
        match kind {
            0xc2 => {
                body.prefixed(2).and_then(|_| body.prefixed(1)).ok()?;
                let address = Framing::five_gs(&[(0x59, 2), (0x56, 2)]).find(body, 0x29)?;
                Some(Self::Opened(id, addresses(address.value)))
            }
            0xd3 => Some(Self::Closed(id)),
            _ => None,
        }
    }
}

/// TS 24.301 9.9.4.9, TS 24.501 9.11.4.10. Zeros stand for an address that DHCP is to give.
fn addresses(value: &[u8]) -> [Option<Address>; 2] {
    let v4 = |at: usize| value.get(at..)?.first_chunk().filter(|v4| **v4 != [0; 4]).copied();
    let v6 = || value.get(1..)?.first_chunk().filter(|v6| **v6 != [0; 8]).copied();
    let (v4, v6) = match value.first().map(|kind| kind & 7) {
        Some(1) => (v4(1), None),
        Some(2) => (None, v6()),
        Some(3) => (v4(9), v6()),
        _ => (None, None),
    };
    [v4.map(Address::V4), v6.map(Address::V6)]
}
