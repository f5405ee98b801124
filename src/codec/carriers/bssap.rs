//! The BSSMAP messages on the A interface that say where a phone is or who (TS 48.008 3.2.1).

use super::event::RadioEvent;
use super::payload::Payload;
use crate::codec::cause::{Cause, CauseKind};
use crate::codec::nas::legacy::Area;
use crate::codec::wire::reader::length_value;
use crate::codec::{Direction, Identity, System};

/// Message types (TS 48.008 3.2.2.1) and IEIs (3.2.2).
const HANDOVER_REQUEST: u8 = 0x10;
const CLEAR_COMMAND: u8 = 0x20;
const CLEAR_REQUEST: u8 = 0x22;
const COMMON_ID: u8 = 0x2f;
const RESET: u8 = 0x30;
const CIPHER_MODE_COMPLETE: u8 = 0x55;
const COMPLETE_LAYER_3_INFORMATION: u8 = 0x57;
const CAUSE: u8 = 0x04;
const CELL_IDENTIFIER: u8 = 0x05;
const IMSI: u8 = 0x08;

pub fn decode(octets: &[u8]) -> Option<Payload> {
    let [0x00, rest @ ..] = octets else { return None };
    let (kind, elements) = length_value(rest)?.0.split_first()?;
    let first = |iei| length_value(elements.strip_prefix(&[iei])?).map(|(value, _)| value);
    let cause =
        || Some(Cause { kind: CauseKind::Bssmap, number: (*first(CAUSE)?.first()?).into() });
    let mut payload = Payload::default();
    match *kind {
        COMPLETE_LAYER_3_INFORMATION => {
            payload.direction = Direction::Uplink;
            payload.area = match *first(CELL_IDENTIFIER).unwrap_or_default() {
                [0x00, ref cell @ ..] => cell.get(..5).and_then(Area::decode),
                [0x01, high, low, ..] => {
                    Some(Area { plmn: None, lac: u16::from_be_bytes([high, low]), rac: None })
                }
                _ => None,
            };
        }
        HANDOVER_REQUEST => payload.direction = Direction::Downlink,
        COMMON_ID => {
            payload.imsi = first(IMSI).and_then(|v| Identity::decode(System::Eps, v)?.imsi())
        }
        CIPHER_MODE_COMPLETE => payload.is_secured = true,
        CLEAR_REQUEST => payload.event = Some(RadioEvent::ReleaseRequest(cause())),
        CLEAR_COMMAND => payload.event = Some(RadioEvent::ReleaseCommand(cause())),
        RESET => payload.is_reset = true,
        _ => {}
    }
    Some(payload)
}
