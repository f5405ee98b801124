//! EMM (TS 24.301 8.2).

use super::{IMSI_UNKNOWN, SWITCH_OFF, cause, cause_ie, identity_type, session};
use crate::codec::cause::CauseKind;
use crate::codec::nas::body::Body;
use crate::codec::nas::ie::Framing;
use crate::codec::nas::message::Mobility::{self, *};
use crate::codec::nas::message::{
    self, Claim, DetachedFrom, RegistrationType, Reject, ServiceType,
};
use crate::codec::nas::message::{NasMessage, RequestType, Session};
use crate::codec::nas::names::emm;
use crate::codec::nas::protection::{Challenge, Command};
use crate::codec::{AcceptKind, Access, Guti, Identity, System::Eps};

/// The TV IEs of ATTACH REQUEST and TRACKING AREA UPDATE REQUEST (TS 24.301 8.2.4, 8.2.29).
const REQUEST: Framing =
    Framing::eps(&[(0x19, 4), (0x55, 5), (0x52, 6), (0x5c, 3), (0x13, 6), (0x17, 2)]);
/// The causes after which a UE is deregistered: of a rejected update, and of a rejected service request
/// (TS 24.301 5.5.3.2.5, 5.6.1.5). After any other, such as congestion, it stays registered.
const ENDING_AN_UPDATE: [u16; 14] = [3, 6, 7, 8, 9, 10, 11, 12, 14, 35, 36, 40, 42, 78];
const ENDING_A_SERVICE: [u16; 13] = [3, 6, 7, 8, 9, 10, 11, 12, 35, 36, 40, 42, 78];

pub fn decode(kind: u8, mut body: Body<'_>) -> Option<Mobility> {
    Some(match kind {
        emm::ATTACH_ACCEPT => Accept(AcceptKind::EmmAttach),
        emm::TRACKING_AREA_UPDATE_ACCEPT => Accept(AcceptKind::TrackingAreaUpdate),
        emm::ATTACH_REQUEST | emm::TRACKING_AREA_UPDATE_REQUEST => request(kind, body)?,
        emm::ATTACH_COMPLETE | emm::TRACKING_AREA_UPDATE_COMPLETE => RegistrationComplete,
        emm::ATTACH_REJECT | emm::TRACKING_AREA_UPDATE_REJECT => {
            let reject = Reject::new(cause(CauseKind::Emm, body.octet()), &ENDING_AN_UPDATE);
            let (asked_for, deregisters) = match kind {
                emm::ATTACH_REJECT => (AcceptKind::EmmAttach, true),
                _ => (AcceptKind::TrackingAreaUpdate, reject.deregisters),
            };
            let session_cause = match esm(body.ie(Framing::eps(&[]), emm::ESM_CONTAINER)) {
                Some(Session::Reject(cause)) => cause,
                _ => None,
            };
            RegistrationReject(asked_for, Reject { deregisters, session_cause, ..reject })
        }
        emm::AUTHENTICATION_REQUEST => AuthenticationRequest(Challenge {
            key_set: body.octet()? & 0xf,
            rand: *body.v(16)?.first_chunk()?,
            autn: *body.lv()?.first_chunk()?,
            abba: [0; 2],
        }),
        emm::AUTHENTICATION_REJECT => AuthenticationReject,
        emm::SECURITY_MODE_COMMAND => SecurityModeCommand(Command::decode(Eps, body.rest())?),
        emm::SECURITY_MODE_COMPLETE => SecurityModeComplete,
        emm::IDENTITY_RESPONSE => IdentityResponse(claim(body.lv(), None)),
        emm::GUTI_REALLOCATION_COMMAND => GutiReallocation(Guti::decode(Eps, body.lv()?)?),
        emm::GUTI_REALLOCATION_COMPLETE => ReallocationComplete,
        // TS 24.301 9.9.3.27: service type 2 is a mobile originating CS fallback emergency call.
        emm::EXTENDED_SERVICE_REQUEST if body.octet()? & 0xf == 2 => {
            ServiceRequest(ServiceType::EmergencyFallback, None)
        }
        emm::EXTENDED_SERVICE_REQUEST | emm::CONTROL_PLANE_SERVICE_REQUEST => {
            ServiceRequest(ServiceType::Other, None)
        }
        emm::SERVICE_ACCEPT => ServiceAccept,
        emm::SERVICE_REJECT => {
            ServiceReject(Reject::new(cause(CauseKind::Emm, body.octet()), &ENDING_A_SERVICE))
        }
        emm::DETACH_REQUEST => detach(body)?,
        _ => return None,
    })
}

fn request(kind: u8, mut body: Body<'_>) -> Option<Mobility> {
    let (types, identity) = (body.octet()?, body.lv());
    let kind = if kind == emm::ATTACH_REQUEST {
        let (_capability, container) = (body.lv(), body.lv_e());
        // TS 24.301 9.9.3.11.
        match (types & 7, esm(container)) {
            (_, Some(Session::Request(RequestType::EmergencyHandover))) => {
                RegistrationType::EmergencyHandover
            }
            (6, _) | (_, Some(Session::Request(RequestType::Emergency))) => {
                RegistrationType::Emergency
            }
            _ => RegistrationType::Initial,
        }
    } else {
        RegistrationType::Update
    };
    let guti = |value: Option<&[u8]>| Guti::decode(Eps, value?);
    Some(RegistrationRequest(message::RegistrationRequest {
        kind,
        // TS 24.301 9.9.3.14.
        is_periodic: kind == RegistrationType::Update && types & 7 == 3,
        claim: claim(identity, guti(body.ie(REQUEST, emm::GUTI))),
        // TS 24.301 9.9.3.12.
        has_no_sim: identity_type(identity) == Some(3),
        key_set: Some(types >> 4),
        comes_from: guti(identity).and_then(Guti::plmn),
    }))
}

fn detach(mut body: Body<'_>) -> Option<Mobility> {
    let detach_type = body.octet()?;
    // TS 24.301 8.2.11: only the UE's goes on with an identity.
    let by_ue = matches!(body.rest(), [4..=11, ..]);
    let cause = cause_ie(CauseKind::Emm, emm::CAUSE, &body);
    // TS 24.301 9.9.3.7: the UE's type 2 and the network's type 3 are an IMSI detach.
    let from = match (detach_type & 7, by_ue) {
        (2, true) => DetachedFrom::CircuitDomain,
        // TS 24.301 5.5.2.3.2: "The UE is still attached for EPS services".
        (2, false) if cause.is_some_and(|cause| cause.number == IMSI_UNKNOWN) => {
            DetachedFrom::CircuitDomain
        }
        (3, false) if matches!(body.rest(), [] | [emm::CAUSE, ..]) => DetachedFrom::CircuitDomain,
        _ => DetachedFrom::Access(Access::ThreeGpp),
    };
    let (switch_off, claim) = (by_ue && detach_type & SWITCH_OFF != 0, claim(body.lv(), None));
    Some(Detach(message::Detach { by_ue, switch_off, from, cause, claim: claim.filter(|_| by_ue) }))
}

fn claim(identity: Option<&[u8]>, additional: Option<Guti>) -> Option<Claim> {
    Some(Claim::Identity(Identity::decode(Eps, identity?)?, additional))
}

/// The message in an ESM message container.
fn esm(container: Option<&[u8]>) -> Option<Session> {
    let &[first, pti, kind, ..] = container? else { return None };
    match session::eps(kind, first >> 4, pti, Body::new(container?, 3))? {
        NasMessage::Session(_, message) => Some(message),
        _ => None,
    }
}
