//! The RANAP messages on Iu that say where a phone is or who (TS 25.413 9.1).

use super::event::RadioEvent;
use super::names::ranap::*;
use super::payload::Payload;
use super::per::{Outline, PduKind};
use crate::codec::cause::Cause;
use crate::codec::nas::legacy::Area;
use crate::codec::{Digits, Direction, Imsi};

pub fn decode(octets: &[u8]) -> Option<Payload> {
    let outline = Outline::decode(octets).filter(|outline| outline.is_whole)?;
    let mut payload = Payload::default();
    match (outline.kind, outline.code) {
        (PduKind::Initiating, INITIAL_UE_MESSAGE) => payload.direction = Direction::Uplink,
        (PduKind::Initiating, RELOCATION_RESOURCE_ALLOCATION | COMMON_ID) => {
            payload.direction = Direction::Downlink
        }
        (PduKind::Initiating, RESET) => payload.is_reset = true,
        (PduKind::Successful, SECURITY_MODE_CONTROL) => payload.is_secured = true,
        (PduKind::Initiating, code @ (IU_RELEASE | IU_RELEASE_REQUEST)) => {
            let cause =
                outline.ies().find(|ie| ie.0 == CAUSE).and_then(|ie| Cause::decode_ranap(ie.1));
            let event = if code == IU_RELEASE {
                RadioEvent::ReleaseCommand
            } else {
                RadioEvent::ReleaseRequest
            };
            return Some(Payload { event: Some(event(cause)), ..payload });
        }
        _ => return Some(payload),
    }
    let mut rac = None;
    for (id, value) in outline.ies() {
        match (id, value) {
            (LAI, [_preamble, lai @ ..]) => payload.area = lai.get(..5).and_then(Area::decode),
            (RAC, &[code]) => rac = Some(code),
            (PERMANENT_UE_ID, [_choice_and_size, imsi @ ..]) => {
                payload.imsi =
                    Digits::decode(imsi).and_then(|imsi| Imsi::from_digits(imsi.ascii()));
            }
            _ => {}
        }
    }
    payload.area = payload.area.map(|area| Area { rac, ..area });
    Some(payload)
}
