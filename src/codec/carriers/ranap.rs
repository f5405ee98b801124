//! The RANAP messages on Iu that say where a phone is or who (TS 25.413 9.1).

use super::payload::Payload;
use super::per::{Outcome, Outline};
use crate::codec::nas::legacy::Area;
use crate::codec::{Digits, Direction, Imsi};

pub fn decode(octets: &[u8]) -> Option<Payload> {
    let outline = Outline::decode(octets).filter(|outline| outline.is_whole)?;
    let mut payload = Payload::default();
    match (outline.outcome, outline.code) {
        // INITIAL UE MESSAGE.
        (Outcome::Initiating, 19) => payload.direction = Direction::Uplink,
        // RELOCATION REQUEST and COMMON ID.
        (Outcome::Initiating, 3 | 15) => payload.direction = Direction::Downlink,
        (Outcome::Initiating, 9) => payload.is_reset = true,
        // SECURITY MODE COMPLETE.
        (Outcome::Successful, 6) => payload.is_secured = true,
        _ => return Some(payload),
    }
    let mut rac = None;
    for (id, value) in outline.ies() {
        match (id, value) {
            (15, [_preamble, lai @ ..]) => payload.area = lai.get(..5).and_then(Area::decode),
            (55, &[code]) => rac = Some(code),
            (23, [_choice_and_size, imsi @ ..]) => {
                payload.imsi =
                    Digits::decode(imsi).and_then(|imsi| Imsi::from_digits(imsi.ascii()));
            }
            _ => {}
        }
    }
    payload.area = payload.area.map(|area| Area { rac, ..area });
    Some(payload)
}
