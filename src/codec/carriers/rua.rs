//! The top level of RUA PDUs on Iuh (TS 25.468), in the terms of S1AP.

use super::names::rua::*;
use super::payload::Payload;
use super::per::{Outline, octet_string};
use super::ran::{Pdu, Procedure};
use super::ranap;
use crate::codec::{Direction, System};

/// The PDU, and what the RANAP message in it says.
pub fn decode(octets: &[u8]) -> Option<(Pdu<'_>, Payload)> {
    let outline = Outline::decode(octets)?;
    let mut pdu = Pdu::of(System::Eps, &[], outline.code, outline.kind);
    match outline.code {
        CONNECT => (pdu.procedure, pdu.direction) = (Procedure::Initial, Direction::Uplink),
        DISCONNECT => pdu.procedure = Procedure::Released,
        _ => {}
    }
    let (mut domain, mut context, mut payload) = (0, None, None);
    for (id, value) in outline.ies() {
        match (id, value) {
            (CN_DOMAIN, &[first, ..]) => domain = first >> 7,
            (CONTEXT_ID, &[a, b, c]) => context = Some([a, b, c]),
            (RANAP_MESSAGE, _) => payload = octet_string(value).and_then(ranap::decode),
            _ => {}
        }
    }
    // A context has one connection in each domain.
    pdu.ran_id = context.map(|[a, b, c]| u32::from_be_bytes([domain, a, b, c]));
    Some((pdu, payload.unwrap_or_default()))
}
