//! The top level of RUA PDUs on Iuh (TS 25.468), in the terms of S1AP.

use super::per::{Outline, octet_string};
use super::ran::{Pdu, Procedure};
use crate::codec::{Direction, System};

/// The PDU, and the RANAP message in it.
pub fn decode(octets: &[u8]) -> Option<(Pdu<'_>, &[u8])> {
    let outline = Outline::decode(octets)?;
    let mut pdu = Pdu::of(System::Eps, &[], outline.code, outline.outcome);
    match outline.code {
        1 => (pdu.procedure, pdu.direction) = (Procedure::Initial, Direction::Uplink),
        3 => pdu.procedure = Procedure::Released,
        _ => {}
    }
    let (mut domain, mut context, mut ranap) = (0, None, &[][..]);
    for (id, value) in outline.ies() {
        match (id, value) {
            (7, &[first, ..]) => domain = first >> 7,
            (3, &[a, b, c]) => context = Some([a, b, c]),
            (4, _) => ranap = octet_string(value).unwrap_or_default(),
            _ => {}
        }
    }
    // A context has one connection in each domain.
    pdu.ran_id = context.map(|[a, b, c]| u32::from_be_bytes([domain, a, b, c]));
    Some((pdu, ranap))
}
