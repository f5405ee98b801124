//! What each NAS message does to a request.

use crate::codec::Access;
use crate::codec::cause::Cause;
use crate::codec::nas::message::{CallControl, DetachedFrom, Mobility, NasMessage, Protocol};
use crate::codec::nas::message::{RegistrationType, RequestType, ServiceType};
use crate::codec::nas::message::{Session, SessionId, SessionRequestId};
use crate::report::{Attempt, Domain, Outcome, Side};

/// What ties an answer to its request, among one UE's messages.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RequestId {
    /// A UE has one registration or service request open in each protocol.
    Mobility(Protocol),
    Session(SessionRequestId),
    Call(u8),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A request. It has `None` unless it asks for emergency service.
    Asks(Option<Attempt>),
    /// It hands over an emergency session from another access.
    HandsOver(Attempt),
    Proceeds,
    Rings,
    Ends(Outcome, Option<Cause>),
    /// The UE's answer to an accept or a CONNECT.
    Confirms,
    /// An identity request or its response, which decides nothing.
    Identifies(Side),
    /// The UE turns down the default bearer or the PDU session with this id.
    Refuses(u8, Option<Cause>),
    /// It ends all of the UE's requests and calls in this domain: on one access, or else on all.
    EndsAll(Domain, Option<Access>, Side, Option<Cause>),
}

impl RequestId {
    pub fn domain(self, role: Role) -> Domain {
        match (self, role) {
            (Self::Call(_) | Self::Mobility(Protocol::Mm), _)
            | (Self::Mobility(Protocol::Emm), Role::Asks(Some(Attempt::Fallback))) => {
                Domain::CircuitSwitched
            }
            (Self::Mobility(_) | Self::Session(_), _) => Domain::Ims,
        }
    }
}

impl Role {
    /// The request that a message concerns, and its role there. `is_emergency` is true if the UE's
    /// RRC establishment cause was `emergency`. In EPS nothing else marks a service request as one
    /// for an emergency (TS 24.301 annex D).
    pub fn of(message: &NasMessage<'_>, is_emergency: bool) -> Option<(RequestId, Self)> {
        use Outcome::{Abandoned, Accepted, Rejected};
        Some(match *message {
            NasMessage::Mobility(protocol, message) => {
                (RequestId::Mobility(protocol), Self::in_mobility(protocol, message, is_emergency)?)
            }
            NasMessage::Session(id, message) => (
                RequestId::Session(id),
                match message {
                    Session::Request(RequestType::Emergency) => Self::Asks(Some(Attempt::Session)),
                    Session::Request(RequestType::EmergencyHandover) => {
                        Self::HandsOver(Attempt::Session)
                    }
                    Session::Request(RequestType::Other) => Self::Asks(None),
                    Session::Accept(_) => Self::Ends(Accepted, None),
                    Session::Reject(cause) => Self::Ends(Rejected, cause),
                    Session::Confirmation => Self::Confirms,
                    Session::Release(_) => return None,
                },
            ),
            NasMessage::CallControl(call, message) => (
                RequestId::Call(call.id),
                match message {
                    CallControl::Setup(_) | CallControl::EmergencySetup(_) => Self::Asks(None),
                    CallControl::CallProceeding => Self::Proceeds,
                    CallControl::Alerting | CallControl::InBand => Self::Rings,
                    CallControl::Connect => Self::Ends(Accepted, None),
                    CallControl::ConnectAcknowledge => Self::Confirms,
                    CallControl::Clearing(cause) if call.from_caller => {
                        Self::Ends(Abandoned, cause)
                    }
                    CallControl::Clearing(cause) => Self::Ends(Rejected, cause),
                },
            ),
            NasMessage::IdentityRequest(protocol) => {
                (RequestId::Mobility(protocol), Self::Identifies(Side::Network))
            }
            NasMessage::SessionRefusal(SessionId(system, id), cause) => {
                (RequestId::Mobility(system.into()), Self::Refuses(id, cause))
            }
            // TS 24.008 4.5.1.2 a.
            NasMessage::ChannelRelease => (
                RequestId::Mobility(Protocol::Mm),
                Self::EndsAll(Domain::CircuitSwitched, None, Side::Network, None),
            ),
            NasMessage::PagingResponse(_)
            | NasMessage::CipheringModeCommand
            | NasMessage::Other => return None,
        })
    }

    fn in_mobility(protocol: Protocol, message: Mobility, is_emergency: bool) -> Option<Self> {
        use Mobility::*;
        let registration =
            if protocol == Protocol::FiveGmm { Attempt::Registration } else { Attempt::Attach };
        let domain = RequestId::Mobility(protocol).domain(Self::Proceeds);
        Some(match message {
            RegistrationRequest(request) => match request.kind {
                RegistrationType::Emergency => Self::Asks(Some(registration)),
                RegistrationType::EmergencyHandover => Self::HandsOver(registration),
                RegistrationType::Initial | RegistrationType::Update => Self::Asks(None),
            },
            ServiceRequest(ServiceType::Emergency, _) => Self::Asks(Some(Attempt::Service)),
            ServiceRequest(ServiceType::EmergencyFallback, _) => {
                Self::Asks(Some(Attempt::Fallback))
            }
            ServiceRequest(ServiceType::Other, _) => {
                Self::Asks(is_emergency.then_some(Attempt::Service))
            }
            Accept(_) | ServiceAccept => Self::Ends(Outcome::Accepted, None),
            RegistrationReject(_, reject) | ServiceReject(reject) => {
                Self::Ends(Outcome::Rejected, reject.cause)
            }

            ServiceAbort => Self::Ends(Outcome::Abandoned, None),
            RegistrationComplete => Self::Confirms,
            Abort(cause) => Self::EndsAll(domain, None, Side::Network, cause),
            AuthenticationReject => Self::EndsAll(domain, None, Side::Network, None),
            Detach(detach) => Self::EndsAll(
                if detach.from == DetachedFrom::CircuitDomain {
                    Domain::CircuitSwitched
                } else {
                    domain
                },
                // TS 24.501 5.5.2.1.
                if let DetachedFrom::Access(access) = detach.from { Some(access) } else { None },
                if detach.by_ue { Side::Caller } else { Side::Network },
                detach.cause,
            ),
            IdentityResponse(_) => Self::Identifies(Side::Caller),
            AuthenticationRequest(_) => return None,
            SecurityModeCommand(_) | SecurityModeComplete => return None,
            GutiReallocation(_) | TmsiReallocation(_) | ReallocationComplete => return None,
        })
    }

    pub fn sender(self) -> Side {
        match self {
            Self::Asks(_)
            | Self::HandsOver(_)
            | Self::Confirms
            | Self::Refuses(..)
            | Self::Ends(Outcome::Abandoned, _) => Side::Caller,
            Self::Proceeds | Self::Rings | Self::Ends(..) => Side::Network,
            Self::EndsAll(.., side, _) | Self::Identifies(side) => side,
        }
    }

    pub fn cause(self) -> Option<Cause> {
        match self {
            Self::Ends(_, cause) | Self::EndsAll(.., cause) | Self::Refuses(_, cause) => cause,
            Self::Asks(_)
            | Self::HandsOver(_)
            | Self::Proceeds
            | Self::Rings
            | Self::Confirms
            | Self::Identifies(_) => None,
        }
    }
}
