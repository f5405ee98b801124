//! The top level of F1AP PDUs (TS 38.473), in the terms of NGAP: the gNB-DU stands for the base
//! station and the gNB-CU for the core.

use super::names::f1ap::*;
use super::per::{Outline, PduKind, integer, is_first_choice};
use super::ran::{ElementaryProcedure, Pdu, Procedure};
use crate::codec::wire::reader::Reader;
use crate::codec::{Direction, Plmn, System};

const F1AP: &[ElementaryProcedure] = {
    use {Direction::*, Procedure::*};
    &[
        (F1_SETUP, Uplink, Restart, Other),
        // At a DU that does not know the UE yet, its answer ends a handover.
        (UE_CONTEXT_SETUP, Downlink, Other, HandoverNotify),
        // The command may still carry a message.
        (UE_CONTEXT_RELEASE, Downlink, Other, Released),
        (UE_CONTEXT_MODIFICATION, Downlink, Other, Other),
        (INITIAL_UL_RRC_TRANSFER, Uplink, Initial, Other),
        (DL_RRC_TRANSFER, Downlink, Other, Other),
        (UL_RRC_TRANSFER, Uplink, Other, Other),
    ]
};

pub fn decode(octets: &[u8]) -> Option<Pdu<'_>> {
    // This choice has no extension bit, so its index stands one bit higher than in the others.
    let kind = match octets.first()? {
        0x00 => PduKind::Initiating,
        0x40 => PduKind::Successful,
        _ => return None,
    };
    let outline = Outline::decode(octets)?;
    let mut pdu = Pdu::of(System::FiveGs, F1AP, outline.code, kind);
    for (id, value) in outline.ies() {
        let number = || integer(&mut Reader::whole(value), 0, 2);
        match id {
            CU_UE_ID => pdu.core_id = number(),
            DU_UE_ID => pdu.ran_id = number().map(|id| id as u32),
            // Its first choice is the whole interface.
            RESET_TYPE if is_first_choice(value) => pdu.procedure = Procedure::Restart,
            NR_CGI => pdu.serving = value.get(1..).and_then(Plmn::decode_ran),
            _ => {}
        }
    }
    Some(pdu)
}
