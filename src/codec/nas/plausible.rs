//! Telling plaintext from ciphertext where no security mode command says which it is.
//!
//! One EPS ciphertext in 40,000 begins like an accept, so a message type proves nothing. What
//! follows it must be well formed too, to a degree that random octets reach less than once in a
//! thousand million for an accept. Faults further on are the decoder's to find.

use super::decode::Decoded;
use super::grammar::Element;
use super::grammar::Part::{self, Lv, LvE, V};
use super::ie::{self, Framing};
use super::message::{Detach, Mobility, NasMessage};
use super::names::{EXTENDED_IEI, LOCAL_IEI, TEST_PD, emm, esm, five_gmm, five_gsm};
use super::tai::TaiList;
use crate::codec::list::{Layout, List};
use crate::codec::wire::reader::{ReadError, Reader};
use crate::codec::{AcceptKind, Direction, Guti, Spanned, System};

/// The mandatory parts of the other EMM and ESM messages (TS 24.301 8.2, 8.3), by their types.
#[rustfmt::skip]
const MESSAGES: &[(&[u8], &[Part])] = {
    use {emm::*, esm::*};
    &[
        (&[DETACH_ACCEPT, TRACKING_AREA_UPDATE_COMPLETE, SERVICE_ACCEPT, GUTI_REALLOCATION_COMPLETE,
           AUTHENTICATION_REJECT, SECURITY_MODE_COMPLETE, EMM_INFORMATION, ACTIVATE_DEFAULT_ACCEPT,
           ACTIVATE_DEDICATED_ACCEPT, MODIFY_REQUEST, MODIFY_ACCEPT, DEACTIVATE_ACCEPT,
           ESM_INFORMATION_REQUEST, ESM_INFORMATION_RESPONSE, ESM_DUMMY_MESSAGE, REMOTE_UE_REPORT,
           REMOTE_UE_REPORT_RESPONSE], &[]),
        (&[ATTACH_REJECT, DETACH_REQUEST, TRACKING_AREA_UPDATE_REJECT, CONTROL_PLANE_SERVICE_REQUEST,
           SERVICE_REJECT, IDENTITY_REQUEST, AUTHENTICATION_FAILURE, SECURITY_MODE_REJECT, EMM_STATUS,
           CS_SERVICE_NOTIFICATION, ACTIVATE_DEFAULT_REJECT, ACTIVATE_DEDICATED_REJECT, MODIFY_REJECT,
           DEACTIVATE_REQUEST, PDN_CONNECTIVITY_REQUEST, PDN_CONNECTIVITY_REJECT,
           PDN_DISCONNECT_REQUEST, PDN_DISCONNECT_REJECT, BEARER_RESOURCE_ALLOCATION_REJECT,
           BEARER_RESOURCE_MODIFICATION_REJECT, ESM_STATUS], &[V(1)]),
        (&[GUTI_REALLOCATION_COMMAND, AUTHENTICATION_RESPONSE, IDENTITY_RESPONSE,
           DOWNLINK_NAS_TRANSPORT, UPLINK_NAS_TRANSPORT, NOTIFICATION], &[Lv]),
        (&[ATTACH_COMPLETE, ESM_DATA_TRANSPORT], &[LvE]),
        (&[DETACH_REQUEST, TRACKING_AREA_UPDATE_REQUEST, EXTENDED_SERVICE_REQUEST,
           BEARER_RESOURCE_MODIFICATION_REQUEST], &[V(1), Lv]),
        (&[DOWNLINK_GENERIC_NAS_TRANSPORT, UPLINK_GENERIC_NAS_TRANSPORT], &[V(1), LvE]),
        (&[ACTIVATE_DEDICATED_REQUEST, BEARER_RESOURCE_ALLOCATION_REQUEST], &[V(1), Lv, Lv]),
        (&[ATTACH_REQUEST], &[V(1), Lv, Lv, LvE]),
        (&[AUTHENTICATION_REQUEST], &[V(17), Lv]),
        (&[ACTIVATE_DEFAULT_EPS_BEARER_CONTEXT_REQUEST], &[Lv, Lv, Lv]),
    ]
};

/// The TV IEs of all those messages; no IEI has two lengths among them.
#[rustfmt::skip]
const FRAMING: Framing = Framing::eps(&[
    (0x13, 6), (0x17, 2), (0x19, 4), (0x32, 2), (0x46, 2), (0x47, 8), (0x52, 6), (0x53, 2),
    (0x55, 5), (0x5b, 2), (0x5c, 3), (0x61, 2), (0x62, 2),
]);
const ESM_FRAMING: Framing = Framing::eps(&[(0x32, 2), (0x58, 2)]);

/// Whether `body` begins with the discriminator of a message that `system` protects.
pub fn has_discriminator(system: System, body: &[u8]) -> bool {
    match (system, body) {
        (System::Eps, [first, ..]) => *first == emm::PD || matches!(first & 0xf, esm::PD | TEST_PD),
        (System::FiveGs, [first, ..]) => matches!(*first, five_gmm::PD | five_gsm::PD),
        (_, []) => false,
    }
}

/// Whether `body` begins like an accept of `system`, however faulty its rest is.
pub fn begins_like_accept(system: System, body: &[u8]) -> bool {
    Decoded::new(Some(system), body, Direction::Downlink).message.accept().is_some()
}

/// Whether `body` is a SECURITY MODE COMPLETE.
pub fn is_security_mode_complete(system: System, body: &[u8]) -> bool {
    let message = Decoded::new(Some(system), body, Direction::Uplink).message;
    matches!(message, NasMessage::Mobility(_, Mobility::SecurityModeComplete))
        && is_plaintext(system, body, body.len())
}

/// Whether `captured`, the start of a body of `length` octets, is too well formed for chance.
pub fn is_plaintext(system: System, captured: &[u8], length: usize) -> bool {
    let reader = |header| Reader::new(captured, header, length);
    use five_gmm::{REGISTRATION_ACCEPT, REGISTRATION_REQUEST, RELAY_KEY_ACCEPT};
    match (system, captured) {
        (System::Eps, [emm::PD, emm::ATTACH_ACCEPT, 1 | 2, ..]) => {
            accept(AcceptKind::EmmAttach, reader(2))
        }
        (System::Eps, [emm::PD, emm::TRACKING_AREA_UPDATE_ACCEPT, 0 | 1 | 4 | 5, ..]) => {
            accept(AcceptKind::TrackingAreaUpdate, reader(2))
        }
        (System::Eps, [emm::PD, kind @ 0..=0x7f, ..]) => {
            other(*kind, reader(2), FRAMING) && names_its_ue(system, captured)
        }
        (System::Eps, [first, _, kind @ 0x80..=0xff, ..]) if first & 0xf == esm::PD => {
            other(*kind, reader(3), ESM_FRAMING)
        }
        (System::FiveGs, [five_gmm::PD, 0..=4, REGISTRATION_ACCEPT, rest @ ..]) => {
            rest.first() == Some(&1) && accept(AcceptKind::Registration, reader(3))
        }
        (System::FiveGs, [five_gmm::PD, 0..=4, REGISTRATION_REQUEST..=RELAY_KEY_ACCEPT, ..]) => {
            names_its_ue(system, captured)
        }
        _ => false,
    }
}

/// A switch-off deletes lists, so it needs its identity as further proof.
fn names_its_ue(system: System, octets: &[u8]) -> bool {
    let NasMessage::Mobility(_, message) =
        Decoded::new(Some(system), octets, Direction::Unknown).message
    else {
        return true;
    };
    !matches!(message, Mobility::Detach(Detach { switch_off: true, claim: None, .. }))
}

/// Whether all of the message frames, zeros at its end aside.
fn other(kind: u8, reader: Reader<'_>, framing: Framing) -> bool {
    MESSAGES.iter().filter(|(kinds, _)| kinds.contains(&kind)).any(|(_, parts)| {
        let mut reader = reader.clone();
        match parts.iter().try_for_each(|part| part.read(&mut reader).map(drop)) {
            Ok(()) => ie::walk(reader, |iei| framing.format(iei))
                .all(|ie| ie.iei == 0 && ie.length.is_none() || !is_overrun(ie.value)),
            Err(short) => short == ReadError::Missing,
        }
    })
}

fn is_overrun<T>(read: Result<T, ReadError>) -> bool {
    matches!(read, Err(ReadError::Overrun { .. }))
}

/// Whether known IEs lead to the message's end, or to an element whose contents are proof.
fn accept(kind: AcceptKind, mut reader: Reader<'_>) -> bool {
    let grammar = kind.grammar();
    let Some(system) = grammar.system else { return false };
    let proves = |role, octets: Spanned<&[u8]>| match role {
        Element::TaiList => TaiList { system, octets }.is_well_formed(),
        Element::Guti => octets.value.len() == 11 && Guti::decode(system, octets.value).is_some(),
        _ => false,
    };
    for &(part, role) in grammar.mandatory {
        match part.read(&mut reader) {
            Ok(value) if role == Element::TaiList => return proves(role, value),
            Ok(_) => {}
            Err(_) => return false,
        }
    }
    for ie in ie::walk(reader, |iei| grammar.framing.format(iei)) {
        let known = grammar.places[usize::from(ie.iei)] != 0;
        let (true, Ok(value)) = (known, ie.value) else {
            return known && !is_overrun(ie.value);
        };
        let is_list = |layout| List::decode(layout, value.value).findings.is_empty();
        let proof = match grammar.roles.iter().find(|row| row.0 == ie.iei) {
            Some(&(_, role)) => proves(role, value),
            None => {
                ie.iei == LOCAL_IEI && is_list(Layout::Local)
                    || ie.iei == EXTENDED_IEI && is_list(Layout::Extended)
            }
        };
        if proof {
            return true;
        }
    }
    true
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::codec::hex;

    fn plain(system: System, body: &str) -> bool {
        let body = hex(body);
        is_plaintext(system, &body, body.len())
    }

    #[test]
    fn real_messages_are_plaintext_even_with_a_fault_further_on() {
        for body in [
            "0742 01 3e 06 0062f2100001 0003 5201c1 3420 01",
            "0749 00",
            "0749 00 5a3e 3404 09011100",
            "0749 00 5406 0062f2100001 2f40",
            "0745 09 0b f6 62f210 800101 c0000001",
            "0745 02 5302",
            "0743 0003 5200c2",
            "074a 000000",
            "0201d9",
            "5201c1 0109 0403696d73 0501c0000202 5832",
        ] {
            assert!(plain(System::Eps, body), "{body}");
        }
        for body in ["7e0042 0101", "7e0242 0101 77000b f2 62f210 800101 c0000001 2f", "7e0043"] {
            assert!(plain(System::FiveGs, body), "{body}");
        }
    }

    /// The message type and the result are given, which chance does once in 2^22 and 2^30.
    #[test]
    fn random_octets_behind_an_accepts_header_seldom_pass() {
        let mut state = 112u64;
        let mut random = move || {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            (state >> 56) as u8
        };
        for (system, header) in
            [(System::Eps, "074900"), (System::Eps, "074201"), (System::FiveGs, "7e004201")]
        {
            let passed = (0..100_000).filter(|_| {
                let body: Vec<_> =
                    hex(header).into_iter().chain((0..38).map(|_| random())).collect();
                is_plaintext(system, &body, body.len())
            });
            // 2^-22 of this share is below one in a thousand million.
            assert!(passed.count() < 400, "{header}");
        }
    }
}
