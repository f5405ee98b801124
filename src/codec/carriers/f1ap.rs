//! The top level of F1AP PDUs (TS 38.473), in the terms of NGAP: the gNB-DU stands for the base
//! station and the gNB-CU for the core.

use super::per::{Outcome, Outline, integer, is_first_choice};
use super::ran::{Pdu, Procedure, Row};
use crate::codec::wire::reader::Reader;
use crate::codec::{Plmn, System};

/// TS 38.473 9.4.7.
const F1AP: &[Row] = {
    use Procedure::*;
    &[
        (1, true, Restart, Other), // F1 setup
        // UE context setup: at a DU that does not know the UE yet, its answer ends a handover.
        (5, false, Other, HandoverNotify),
        // UE context release: the command may still carry a message.
        (6, false, Other, Released),
        (7, false, Other, Other), // UE context modification
        (11, true, Initial, Other),
        (12, false, Other, Other), // DL RRC message transfer
        (13, true, Other, Other),  // UL RRC message transfer
    ]
};

pub fn decode(octets: &[u8]) -> Option<Pdu<'_>> {
    // This choice has no extension bit, so its index stands one bit higher than in the others.
    let outcome = match octets.first()? {
        0x00 => Outcome::Initiating,
        0x40 => Outcome::Successful,
        _ => return None,
    };
    let outline = Outline::decode(octets)?;
    let mut pdu = Pdu::of(System::FiveGs, F1AP, outline.code, outcome);
    for (id, value) in outline.ies() {
        let number = || integer(&mut Reader::whole(value), 0, 2);
        match id {
            40 => pdu.core_id = number(),
            41 => pdu.ran_id = number().map(|id| id as u32),
            // ResetType, whose first choice is the whole interface.
            48 if is_first_choice(value) => pdu.procedure = Procedure::Restart,
            // NR CGI.
            111 => pdu.serving = value.get(1..).and_then(Plmn::decode_ran),
            _ => {}
        }
    }
    Some(pdu)
}
