//! SM (TS 24.008 9.5), ESM (TS 24.301 8.3) and 5GSM (TS 24.501 8.3).

use super::{Decoded, cause};
use crate::codec::System;
use crate::codec::cause::CauseKind;
use crate::codec::nas::body::Body;
use crate::codec::nas::ie::Framing;
use crate::codec::nas::message::{
    Address, NasMessage, RequestType, Session, SessionId, SessionRequestId,
};
use crate::codec::nas::names::{esm, five_gmm, five_gsm, sm};

/// The TV IEs of UL and DL NAS TRANSPORT, and of PDU SESSION ESTABLISHMENT ACCEPT (TS 24.501
/// 8.2.10, 8.2.11, 8.3.2).
const TRANSPORT: Framing = Framing::five_gs(&[(0x12, 2), (0x59, 2), (five_gmm::CAUSE, 2)]);
const ESTABLISHMENT: Framing = Framing::five_gs(&[(0x59, 2), (0x56, 2)]);

/// TS 24.008 10.5.6.17.
fn request(request_type: Option<u8>) -> Session {
    Session::Request(match request_type.map(|octet| octet & 7) {
        Some(4) => RequestType::Emergency,
        Some(6) => RequestType::EmergencyHandover,
        _ => RequestType::Other,
    })
}

/// A status message ends a request with these causes only (TS 24.008 6.1.3.6, TS 24.301 6.7,
/// TS 24.501 6.5.2).
fn status(kind: CauseKind, mut body: Body<'_>) -> Option<Session> {
    let ending: &[u8] = if kind == CauseKind::FiveGsm { &[43, 47, 81, 97] } else { &[81, 97] };
    let number = body.octet().filter(|number| ending.contains(number))?;
    Some(Session::Reject(cause(kind, Some(number))))
}

pub fn gprs(kind: u8, transaction: u8, mut body: Body<'_>) -> Option<NasMessage<'static>> {
    let message = match kind {
        sm::ACTIVATE_PDP_CONTEXT_REQUEST => {
            let (_nsapi_and_sapi, _qos, _address) = (body.v(2), body.lv(), body.lv());
            request(body.half_octet_ie(Framing::gsm(&[]), sm::REQUEST_TYPE))
        }
        sm::ACTIVATE_PDP_CONTEXT_ACCEPT => Session::Accept(None),
        sm::SM_STATUS => status(CauseKind::Sm, body)?,
        sm::ACTIVATE_PDP_CONTEXT_REJECT => Session::Reject(cause(CauseKind::Sm, body.octet())),
        _ => return None,
    };
    Some(NasMessage::Session(SessionRequestId::PdpContext(transaction), message))
}

pub fn eps(kind: u8, bearer: u8, pti: u8, mut body: Body<'_>) -> Option<NasMessage<'static>> {
    let session = SessionId(System::Eps, bearer);
    let message = match kind {
        esm::PDN_CONNECTIVITY_REQUEST => request(body.octet()),
        esm::ACTIVATE_DEFAULT_EPS_BEARER_CONTEXT_REQUEST => {
            let (_qos, _apn) = (body.lv(), body.lv());
            Session::Accept(body.lv().map(|value| (session, addresses(value))))
        }
        esm::PDN_CONNECTIVITY_REJECT => Session::Reject(cause(CauseKind::Esm, body.octet())),
        esm::ACTIVATE_DEFAULT_ACCEPT => Session::Confirmation,
        esm::ACTIVATE_DEFAULT_REJECT => {
            return Some(NasMessage::SessionRefusal(session, cause(CauseKind::Esm, body.octet())));
        }
        esm::ESM_STATUS => status(CauseKind::Esm, body)?,
        esm::DEACTIVATE_REQUEST => Session::Release(session),
        _ => return None,
    };
    Some(NasMessage::Session(SessionRequestId::Pdn(pti), message))
}

pub fn five_gs(kind: u8, id: u8, mut body: Body<'_>) -> Option<NasMessage<'static>> {
    let session = SessionId(System::FiveGs, id);
    let message = match kind {
        five_gsm::PDU_SESSION_ESTABLISHMENT_ACCEPT => {
            let (_types, _qos_rules, _ambr) = (body.octet(), body.lv_e(), body.lv());
            let address = body.ie(ESTABLISHMENT, five_gsm::PDU_ADDRESS);
            Session::Accept(address.map(|value| (session, addresses(value))))
        }
        five_gsm::PDU_SESSION_ESTABLISHMENT_REJECT => {
            Session::Reject(cause(CauseKind::FiveGsm, body.octet()))
        }
        // TS 24.501 6.4.1.3: the UE asks for the release of a session whose accept has errors.
        five_gsm::PDU_SESSION_RELEASE_REQUEST => {
            const REGULAR_DEACTIVATION: u8 = 36;
            let number = *body.ie(ESTABLISHMENT, five_gsm::CAUSE)?.first()?;
            let refusal =
                NasMessage::SessionRefusal(session, cause(CauseKind::FiveGsm, Some(number)));
            return (number != REGULAR_DEACTIVATION).then_some(refusal);
        }
        five_gsm::_5GSM_STATUS => status(CauseKind::FiveGsm, body)?,
        five_gsm::PDU_SESSION_RELEASE_COMMAND => Session::Release(session),
        _ => return None,
    };
    Some(NasMessage::Session(SessionRequestId::PduSession(id), message))
}

/// A 5GSM message in its 5GMM transport, which has the request type or the AMF's refusal.
pub fn transported(kind: u8, mut body: Body<'_>) -> Option<Decoded<'_>> {
    // TS 24.501 9.11.3.40: payload container type 1 is N1 SM information.
    let payload = body.octet().filter(|container| container & 0xf == 1).and(body.lv_e())?;
    let &[five_gsm::PD, id, _, inner, ..] = payload else { return None };
    let (name, message) = if inner != five_gsm::PDU_SESSION_ESTABLISHMENT_REQUEST {
        return Some(Decoded::of(five_gsm::name(inner), five_gs(inner, id, Body::new(payload, 4))));
    } else if kind == five_gmm::UL_NAS_TRANSPORT {
        // TS 24.501 9.11.3.47: an initial emergency request, or an existing emergency session.
        let request_type =
            match body.half_octet_ie(TRANSPORT, five_gmm::REQUEST_TYPE).map(|value| value & 7) {
                Some(3) => RequestType::Emergency,
                Some(4) => RequestType::EmergencyHandover,
                _ => RequestType::Other,
            };
        (five_gsm::name(inner), Session::Request(request_type))
    } else {
        let number = body.ie(TRANSPORT, five_gmm::CAUSE)?.first().copied();
        (five_gmm::name(kind), Session::Reject(cause(CauseKind::FiveGmm, number)))
    };
    Some(Decoded { name, message: NasMessage::Session(SessionRequestId::PduSession(id), message) })
}

/// TS 24.301 9.9.4.9, TS 24.501 9.11.4.10. Zeros stand for an address that DHCP is to give.
fn addresses(value: &[u8]) -> [Option<Address>; 2] {
    let v4 = |at: usize| value.get(at..)?.first_chunk().filter(|v4| **v4 != [0; 4]).copied();
    let v6 = || value.get(1..)?.first_chunk().filter(|v6| **v6 != [0; 8]).copied();
    let (v4, v6) = match value.first().map(|kind| kind & 7) {
        Some(1) => (v4(1), None),
        Some(2) => (None, v6()),
        Some(3) => (v4(9), v6()),
        _ => (None, None),
    };
    [v4.map(Address::V4), v6.map(Address::V6)]
}
