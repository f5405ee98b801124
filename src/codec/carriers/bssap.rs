//! The BSSMAP messages on the A interface that say where a phone is or who (TS 48.008 3.2.1).

use super::payload::Payload;
use crate::codec::nas::legacy::Area;
use crate::codec::wire::reader::length_value;
use crate::codec::{Direction, Identity, System};

pub fn decode(octets: &[u8]) -> Option<Payload> {
    let [0x00, rest @ ..] = octets else { return None };
    let (kind, elements) = length_value(rest)?.0.split_first()?;
    let first = |iei| length_value(elements.strip_prefix(&[iei])?).map(|(value, _)| value);
    let mut payload = Payload::default();
    match kind {
        // COMPLETE LAYER 3 INFORMATION, which begins with the cell identifier (3.2.2.17).
        0x57 => {
            payload.direction = Direction::Uplink;
            payload.area = match *first(0x05).unwrap_or_default() {
                [0x00, ref cell @ ..] => cell.get(..5).and_then(Area::decode),
                [0x01, high, low, ..] => {
                    Some(Area { plmn: None, lac: u16::from_be_bytes([high, low]), rac: None })
                }
                _ => None,
            };
        }
        // HANDOVER REQUEST.
        0x10 => payload.direction = Direction::Downlink,
        // COMMON ID.
        0x2f => payload.imsi = first(0x08).and_then(|v| Identity::decode(System::Eps, v)?.imsi()),
        // CIPHER MODE COMPLETE.
        0x55 => payload.is_secured = true,
        0x30 => payload.is_reset = true,
        _ => {}
    }
    Some(payload)
}
