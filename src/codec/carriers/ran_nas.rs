//! Where the NAS messages lie in a whole PDU of S1AP (TS 36.413 9.3) or NGAP (TS 38.413 9.4).

use super::names::{ngap, s1ap};
use super::per::{Bits, Outline};
use crate::codec::System;

/// From this length on, values come in fragments (X.691 11.9.3.8).
const FRAGMENT: usize = 16384;

/// The procedures that have no container which may hold a NAS message or RRC.
#[rustfmt::skip]
const PLAIN_S1AP: &[u8] = {
    use s1ap::*;
    &[DOWNLINK_NAS_TRANSPORT, UPLINK_NAS_TRANSPORT, INITIAL_UE_MESSAGE, INITIAL_CONTEXT_SETUP,
        UE_CONTEXT_RELEASE, UE_CONTEXT_RELEASE_REQUEST, PAGING, UE_CAPABILITY_INFO, E_RAB_SETUP,
        E_RAB_MODIFY, E_RAB_RELEASE, E_RAB_RELEASE_INDICATION, E_RAB_MODIFICATION_INDICATION,
        UE_CONTEXT_MODIFICATION, PATH_SWITCH_REQUEST, HANDOVER_NOTIFICATION,
        NAS_NON_DELIVERY_INDICATION, ERROR_INDICATION, RESET, S1_SETUP]
};
#[rustfmt::skip]
const PLAIN_NGAP: &[u8] = {
    use ngap::*;
    &[DOWNLINK_NAS_TRANSPORT, UPLINK_NAS_TRANSPORT, INITIAL_UE_MESSAGE, INITIAL_CONTEXT_SETUP,
        UE_CONTEXT_RELEASE, UE_CONTEXT_RELEASE_REQUEST, PAGING, UE_RADIO_CAPABILITY_INFO,
        PDU_SESSION_SETUP, PDU_SESSION_MODIFY, PDU_SESSION_RELEASE, PDU_SESSION_NOTIFY,
        UE_CONTEXT_MODIFICATION, PATH_SWITCH_REQUEST, HANDOVER_NOTIFICATION,
        NAS_NON_DELIVERY_INDICATION, ERROR_INDICATION, NG_RESET, NG_SETUP]
};

/// Calls `found` for each NAS message in wire order. `None` if the PDU may have one that was not
/// found: it is not whole, or has a procedure or an extension that is not known here.
pub fn each_nas<'a>(system: System, pdu: &'a [u8], mut found: impl FnMut(&'a [u8])) -> Option<()> {
    use System::{Eps, FiveGs};
    let plain = if system == Eps { PLAIN_S1AP } else { PLAIN_NGAP };
    let outline = Outline::decode(pdu).filter(|outline| {
        outline.is_whole && pdu.len() < FRAGMENT && plain.contains(&outline.code)
    })?;
    let mut missing = outline.count;
    for (id, value) in outline.ies() {
        let mut bits = Bits::new(value);
        match (system, id) {
            (Eps, s1ap::NAS_PDU) | (FiveGs, ngap::NAS_PDU) => found(bits.octet_string()?),
            (
                Eps,
                s1ap::CONTEXT_SETUP_LIST | s1ap::BEARER_SETUP_LIST | s1ap::BEARER_MODIFY_LIST,
            ) => bearers(bits, &mut found)?,
            (FiveGs, ngap::CONTEXT_SETUP_LIST | ngap::SESSION_SETUP_LIST) => {
                sessions(bits, true, &mut found)?
            }
            (FiveGs, ngap::SESSION_MODIFY_LIST) => sessions(bits, false, &mut found)?,
            _ => {}
        }
        missing -= 1;
    }
    (missing == 0).then_some(())
}

/// A list of E-RABs, each an IE of its own.
fn bearers<'a>(mut list: Bits<'a>, found: &mut impl FnMut(&'a [u8])) -> Option<()> {
    for _ in 0..=list.number(8)? {
        let &[high, low, _criticality] = list.octets(3)? else { return None };
        let mut item = Bits::new(list.octet_string()?);
        let _is_extended = item.flag()?;
        let (has_nas, has_tunnel) = match usize::from(u16::from_be_bytes([high, low])) {
            s1ap::CONTEXT_SETUP_ITEM => (item.flag()?, true),
            s1ap::BEARER_SETUP_ITEM => (true, true),
            s1ap::BEARER_MODIFY_ITEM => (true, false),
            _ => return None,
        };
        let _has_extensions = item.flag()?;
        item.zeros(1)?;
        let _e_rab_id = item.number(4)?;
        pass_quality_of_service(&mut item)?;
        if has_tunnel {
            item.zeros(1)?;
            let address_bits = item.number(8)? + 1;
            let _address_and_teid = item.octets(address_bits.div_ceil(8) + 4)?;
        }
        if has_nas {
            found(item.octet_string()?);
        }
    }
    Some(())
}

/// E-RABLevelQoSParameters (TS 36.413 9.2.1.15).
fn pass_quality_of_service(item: &mut Bits<'_>) -> Option<()> {
    item.zeros(1)?;
    let has_bit_rates = item.flag()?;
    item.zeros(1)?;
    let _qci = item.octets(1)?;
    item.zeros(2)?;
    let _allocation_and_retention = item.number(6)?;
    if has_bit_rates {
        item.zeros(2)?;
        for _ in 0..4 {
            let length = item.number(3)? + 1;
            item.octets(length)?;
        }
    }
    Some(())
}

/// A list of PDU sessions. Its items have no length, so only the last may have extensions.
fn sessions<'a>(
    mut list: Bits<'a>,
    has_slice: bool,
    found: &mut impl FnMut(&'a [u8]),
) -> Option<()> {
    for later in (0..=list.number(8)?).rev() {
        let [is_extended, has_nas, has_extensions] = [list.flag()?, list.flag()?, list.flag()?];
        let _session_id = list.octets(1)?;
        if has_nas {
            found(list.octet_string()?);
        }
        if later == 0 {
            break;
        } else if is_extended || has_extensions {
            return None;
        }
        if has_slice {
            list.zeros(1)?;
            let has_differentiator = list.flag()?;
            list.zeros(1)?;
            let _service_type = list.number(8)?;
            list.octets(if has_differentiator { 3 } else { 0 })?;
        }
        let _transfer = list.octet_string()?;
    }
    Some(())
}
