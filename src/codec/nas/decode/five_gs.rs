//! 5GMM (TS 24.501 8.2).

use super::{SWITCH_OFF, cause, cause_ie, identity_type};
use crate::codec::cause::CauseKind;
use crate::codec::nas::body::Body;
use crate::codec::nas::ie::Framing;
use crate::codec::nas::message::Mobility::{self, *};
use crate::codec::nas::message::{
    self, Claim, DetachedFrom, RegistrationType, Reject, ServiceType,
};
use crate::codec::nas::names::five_gmm::*;
use crate::codec::nas::protection::{Challenge, Command};
use crate::codec::{AcceptKind, Access, Guti, Identity, System::FiveGs};

/// The TV IEs of REGISTRATION REQUEST, AUTHENTICATION REQUEST and CONFIGURATION UPDATE COMMAND
/// (TS 24.501 8.2.6, 8.2.1, 8.2.19).
const REQUEST: Framing = Framing::five_gs(&[(0x52, 7)]);
const AUTHENTICATION: Framing = Framing::five_gs(&[(RAND, 17)]);
const CONFIGURATION: Framing = Framing::five_gs(&[(0x46, 2), (0x47, 8)]);
/// The causes of a rejected update or service request after which a UE is deregistered from 3GPP
/// access (TS 24.501 5.5.1.3.5, 5.6.1.5).
const DEREGISTERING: [u16; 12] = [3, 6, 7, 9, 10, 11, 12, 36, 73, 74, 75, 78];

pub fn decode(kind: u8, mut body: Body<'_>) -> Option<Mobility> {
    Some(match kind {
        REGISTRATION_ACCEPT => Accept(AcceptKind::Registration),
        REGISTRATION_REQUEST => request(body)?,
        REGISTRATION_COMPLETE => RegistrationComplete,
        REGISTRATION_REJECT => RegistrationReject(AcceptKind::Registration, reject(body)),
        AUTHENTICATION_REQUEST => AuthenticationRequest(Challenge {
            key_set: body.octet()? & 0xf,
            abba: *body.lv()?.first_chunk()?,
            rand: *body.ie(AUTHENTICATION, RAND)?.first_chunk()?,
            autn: *body.ie(AUTHENTICATION, AUTN)?.first_chunk()?,
        }),
        AUTHENTICATION_REJECT => AuthenticationReject,
        SECURITY_MODE_COMMAND => SecurityModeCommand(Command::decode(FiveGs, body.rest())?),
        SECURITY_MODE_COMPLETE => SecurityModeComplete,
        IDENTITY_RESPONSE => IdentityResponse(claim(body.lv_e(), None)),
        CONFIGURATION_UPDATE_COMMAND => {
            GutiReallocation(Guti::decode(FiveGs, body.ie(CONFIGURATION, GUTI)?)?)
        }
        CONFIGURATION_UPDATE_COMPLETE => ReallocationComplete,
        SERVICE_REQUEST | CONTROL_PLANE_SERVICE_REQUEST => {
            let types = body.octet()?;
            // TS 24.501 9.11.3.50 and 9.11.3.18D.
            let service = match (kind, types >> 4, types & 7) {
                (SERVICE_REQUEST, 3, _) | (CONTROL_PLANE_SERVICE_REQUEST, _, 2) => {
                    ServiceType::Emergency
                }
                (SERVICE_REQUEST, 4, _) | (CONTROL_PLANE_SERVICE_REQUEST, _, 3) => {
                    ServiceType::EmergencyFallback
                }
                _ => ServiceType::Other,
            };
            ServiceRequest(service, claim(body.lv_e().filter(|_| kind == SERVICE_REQUEST), None))
        }
        SERVICE_ACCEPT => ServiceAccept,
        SERVICE_REJECT => ServiceReject(reject(body)),
        DEREGISTRATION_REQUEST | NETWORK_DEREGISTRATION_REQUEST => {
            let (types, by_ue) = (body.octet()?, kind == DEREGISTRATION_REQUEST);
            // TS 24.501 9.11.3.20.
            let from = match types & 3 {
                1 => DetachedFrom::Access(Access::ThreeGpp),
                2 => DetachedFrom::Access(Access::Non3gpp),
                _ => DetachedFrom::BothAccesses,
            };
            let cause = cause_ie(CauseKind::FiveGmm, CAUSE, &body).filter(|_| !by_ue);
            let (switch_off, identity) =
                (by_ue && types & SWITCH_OFF != 0, body.lv_e().filter(|_| by_ue));
            Detach(message::Detach { by_ue, switch_off, from, cause, claim: claim(identity, None) })
        }
        _ => return None,
    })
}

fn reject(mut body: Body<'_>) -> Reject {
    Reject::new(cause(CauseKind::FiveGmm, body.octet()), &DEREGISTERING)
}

fn request(mut body: Body<'_>) -> Option<Mobility> {
    let (types, identity) = (body.octet()?, body.lv_e());
    let guti = |value: Option<&[u8]>| Guti::decode(FiveGs, value?);
    Some(RegistrationRequest(message::RegistrationRequest {
        // TS 24.501 9.11.3.7: onboarding and disaster roaming have initial registrations too.
        kind: match types & 7 {
            1 | 5 | 7 => RegistrationType::Initial,
            4 => RegistrationType::Emergency,
            _ => RegistrationType::Update,
        },
        is_periodic: false,
        claim: claim(identity, guti(body.ie(REQUEST, GUTI))),
        // TS 24.501 9.11.3.4: an IMEI or an IMEISV.
        has_no_sim: matches!(identity_type(identity), Some(3 | 5)),
        key_set: Some(types >> 4),
        comes_from: guti(identity).and_then(Guti::plmn),
    }))
}

fn claim(identity: Option<&[u8]>, additional: Option<Guti>) -> Option<Claim> {
    Some(Claim::Identity(Identity::decode(FiveGs, identity?)?, additional))
}
