//! MM and GMM (TS 24.008 9.2, 9.4), and the messages of RR that bear on them.

use super::{IMSI_UNKNOWN, SWITCH_OFF, cause, cause_ie, identity_type};
use crate::codec::cause::CauseKind;
use crate::codec::nas::body::Body;
use crate::codec::nas::ie::Framing;
use crate::codec::nas::legacy::Domain::{self, Circuit, Packet};
use crate::codec::nas::legacy::{Area, MobileIdentity, TmsiAllocation, TmsiClaim};
use crate::codec::nas::message::Mobility::{self, *};
use crate::codec::nas::message::{self, Claim, DetachedFrom, NasMessage};
use crate::codec::nas::message::{RegistrationType, Reject, ServiceType};
use crate::codec::nas::names::{gmm, mm, rr};
use crate::codec::{AcceptKind, Access, Direction, Plmn};

/// The TV IEs of ATTACH REQUEST and ROUTING AREA UPDATE REQUEST (TS 24.008 9.4.1, 9.4.14).
const GMM_REQUEST: Framing = Framing::gsm(&[(gmm::P_TMSI_SIGNATURE, 4), (0x17, 2), (0x27, 3)]);

/// TS 44.018 9.1.7, 9.1.9, 9.1.25.
pub fn radio_resource(kind: u8, mut body: Body<'_>) -> Option<NasMessage<'static>> {
    let first = body.octet()?;
    match kind {
        rr::PAGING_RESPONSE => after_classmark(body).map(NasMessage::PagingResponse),
        rr::CHANNEL_RELEASE => Some(NasMessage::ChannelRelease),
        rr::CIPHERING_MODE_COMMAND => (first & 1 == 1).then_some(NasMessage::CipheringModeCommand),
        _ => None,
    }
}

pub fn circuit(kind: u8, mut body: Body<'_>) -> Option<Mobility> {
    Some(match kind {
        mm::LOCATION_UPDATING_ACCEPT => Accept(AcceptKind::LocationUpdating),
        mm::LOCATION_UPDATING_REQUEST => {
            // TS 24.008 10.5.3.5: location updating type 2 is an IMSI attach.
            let is_attach = body.octet()? & 3 == 2;
            let (old_area, _classmark) = (body.v(5), body.octet());
            let kind = if is_attach { RegistrationType::Initial } else { RegistrationType::Update };
            RegistrationRequest(request(
                kind,
                in_old_area(Circuit, body.lv(), old_area, None),
                old_area,
            ))
        }
        mm::LOCATION_UPDATING_REJECT => reject(AcceptKind::LocationUpdating, CauseKind::Mm, body),
        mm::AUTHENTICATION_REJECT => AuthenticationReject,
        mm::IDENTITY_RESPONSE => identity_response(body),
        mm::TMSI_REALLOCATION_COMMAND => {
            let area = Area::decode(body.v(5)?)?;
            TmsiReallocation(TmsiAllocation {
                domain: Circuit,
                name: body.lv().and_then(MobileIdentity::decode),
                area,
            })
        }
        mm::TMSI_REALLOCATION_COMPLETE => ReallocationComplete,
        mm::CM_SERVICE_REQUEST | mm::CM_REESTABLISHMENT_REQUEST => {
            // TS 24.008 10.5.3.3: CM service type 2 is an emergency call.
            let is_emergency = body.octet()? & 0xf == 2 && kind == mm::CM_SERVICE_REQUEST;
            let service = if is_emergency { ServiceType::Emergency } else { ServiceType::Other };
            ServiceRequest(service, after_classmark(body))
        }
        mm::CM_SERVICE_ACCEPT => ServiceAccept,
        mm::ABORT => Abort(cause(CauseKind::Mm, body.octet())),
        mm::CM_SERVICE_REJECT => {
            ServiceReject(Reject::new(cause(CauseKind::Mm, body.octet()), &[]))
        }
        mm::CM_SERVICE_ABORT => ServiceAbort,
        mm::IMSI_DETACH_INDICATION => {
            let _classmark = body.octet();
            let (from, claim) = (DetachedFrom::CircuitDomain, Some(claim(Circuit, body.lv())));
            Detach(message::Detach { by_ue: true, switch_off: true, from, cause: None, claim })
        }
        _ => return None,
    })
}

pub fn packet(kind: u8, mut body: Body<'_>, direction: Direction) -> Option<Mobility> {
    Some(match kind {
        gmm::ATTACH_ACCEPT => Accept(AcceptKind::GmmAttach),
        gmm::ROUTING_AREA_UPDATE_ACCEPT => Accept(AcceptKind::RoutingAreaUpdate),
        gmm::ATTACH_REQUEST => {
            let (_capability, attach_type, _drx) = (body.lv(), body.octet(), body.v(2));
            let kind = match attach_type.map(|octet| octet & 7) {
                // TS 24.008 10.5.5.2.
                Some(4) => RegistrationType::Emergency,
                _ => RegistrationType::Initial,
            };
            let (identity, old_area) = (body.lv(), body.v(6));
            RegistrationRequest(message::RegistrationRequest {
                // TS 24.008 10.5.1.4: an IMEI or an IMEISV.
                has_no_sim: matches!(identity_type(identity), Some(2 | 3)),
                ..request(kind, in_old_routing_area(identity, old_area, body), None)
            })
        }
        gmm::ROUTING_AREA_UPDATE_REQUEST => {
            let (_update_type, old_area) = (body.octet(), body.v(6));
            let claim = in_old_routing_area(None, old_area, body);
            RegistrationRequest(request(RegistrationType::Update, claim, old_area))
        }
        gmm::ATTACH_COMPLETE | gmm::ROUTING_AREA_UPDATE_COMPLETE => RegistrationComplete,
        gmm::ATTACH_REJECT => reject(AcceptKind::GmmAttach, CauseKind::Gmm, body),
        gmm::ROUTING_AREA_UPDATE_REJECT => {
            reject(AcceptKind::RoutingAreaUpdate, CauseKind::Gmm, body)
        }
        gmm::AUTHENTICATION_AND_CIPHERING_RESPONSE => SecurityModeComplete,
        gmm::AUTHENTICATION_AND_CIPHERING_REJECT => AuthenticationReject,
        gmm::IDENTITY_RESPONSE => identity_response(body),
        gmm::P_TMSI_REALLOCATION_COMMAND => {
            let name = body.lv().and_then(MobileIdentity::decode);
            TmsiReallocation(TmsiAllocation {
                domain: Packet,
                name,
                area: Area::decode(body.v(6)?)?,
            })
        }
        gmm::P_TMSI_REALLOCATION_COMPLETE => ReallocationComplete,
        gmm::SERVICE_REQUEST => {
            let _service_type = body.octet();
            ServiceRequest(ServiceType::Other, Some(claim(Packet, body.lv())))
        }
        gmm::DETACH_REQUEST => {
            let detach_type = body.octet()?;
            // TS 24.008 9.4.5: only the UE's has a P-TMSI, only the network's a cause.
            let by_ue = match body.rest().first() {
                Some(&gmm::P_TMSI) => true,
                Some(&gmm::CAUSE) => false,
                _ => direction != Direction::Downlink,
            };
            let cause = cause_ie(CauseKind::Gmm, gmm::CAUSE, &body);
            // TS 24.008 10.5.5.5 and 4.7.4.2.2.
            let from = match (detach_type & 7, by_ue, cause.map(|cause| cause.number)) {
                (2, true, _) | (3, false, _) | (2, false, Some(IMSI_UNKNOWN)) => {
                    DetachedFrom::CircuitDomain
                }
                _ => DetachedFrom::Access(Access::ThreeGpp),
            };
            Detach(message::Detach {
                by_ue,
                switch_off: by_ue && detach_type & SWITCH_OFF != 0,
                from,
                cause,
                claim: body.ie(GMM_REQUEST, gmm::P_TMSI).map(|value| claim(Packet, Some(value))),
            })
        }
        _ => return None,
    })
}

fn request(
    kind: RegistrationType,
    claim: Option<Claim>,
    old_area: Option<&[u8]>,
) -> message::RegistrationRequest {
    message::RegistrationRequest {
        kind,
        is_periodic: false,
        claim,
        has_no_sim: false,
        key_set: None,
        comes_from: old_area.and_then(Plmn::decode),
    }
}

fn reject(asked_for: AcceptKind, kind: CauseKind, mut body: Body<'_>) -> Mobility {
    RegistrationReject(asked_for, Reject::new(cause(kind, body.octet()), &[]))
}

fn identity_response(mut body: Body<'_>) -> Mobility {
    IdentityResponse(
        Some(claim(Circuit, body.lv())).filter(|claim| matches!(claim, Claim::Identity(..))),
    )
}

fn after_classmark(mut body: Body<'_>) -> Option<Claim> {
    body.lv().map(|_classmark| claim(Circuit, body.lv()))
}

/// The identity in a mobile identity IE. A TMSI is taken to be of the area that the phone is in.
fn claim(domain: Domain, identity: Option<&[u8]>) -> Claim {
    let value = match identity.and_then(MobileIdentity::decode) {
        Some(MobileIdentity::Imsi(imsi)) => return Claim::Identity(imsi.into(), None),
        Some(MobileIdentity::Temporary(value)) => Some(value),
        None => None,
    };
    Claim::Tmsi(TmsiClaim { domain, value, area: None, signature: None })
}

/// The identity in a registration request, where a TMSI means nothing without its old area.
fn in_old_area(
    domain: Domain,
    identity: Option<&[u8]>,
    area: Option<&[u8]>,
    signature: Option<u8>,
) -> Option<Claim> {
    Some(match claim(domain, identity) {
        Claim::Tmsi(tmsi) => {
            Claim::Tmsi(TmsiClaim { area: Some(Area::decode(area?)?), signature, ..tmsi })
        }
        imsi @ Claim::Identity(..) => imsi,
    })
}

fn in_old_routing_area<'a>(
    identity: Option<&'a [u8]>,
    area: Option<&[u8]>,
    mut body: Body<'a>,
) -> Option<Claim> {
    let _radio_access_capability = body.lv();
    let signature = body.ie(GMM_REQUEST, gmm::P_TMSI_SIGNATURE).map(|signature| signature[0]);
    in_old_area(Packet, identity.or_else(|| body.ie(GMM_REQUEST, gmm::P_TMSI)), area, signature)
}
