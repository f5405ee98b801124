//! What a plain NAS message means. Messages that do the same in each generation share a variant.

use super::legacy::{TmsiAllocation, TmsiClaim};
use super::protection::{Challenge, Command};
use crate::codec::cause::Cause;
use crate::codec::{AcceptKind, Access, Category, Digits, Guti, Identity, Plmn, Spanned, System};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum NasMessage<'a> {
    Mobility(Protocol, Mobility),
    Session(SessionRequestId, Session),
    CallControl(CallTransaction, CallControl<'a>),
    IdentityRequest(Protocol),
    /// The UE turns down the default bearer or the PDU session that it was just given.
    SessionRefusal(SessionId, Option<Cause>),
    /// This and the next two are RR messages. The command is one that starts ciphering.
    PagingResponse(Claim),
    CipheringModeCommand,
    ChannelRelease,
    #[default]
    Other,
}

/// The protocols of mobility management. Each has its own registrations.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Protocol {
    Mm,
    Gmm,
    Emm,
    FiveGmm,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mobility {
    /// An attach, a location, routing or tracking area update, or a 5GS registration.
    RegistrationRequest(RegistrationRequest),
    Accept(AcceptKind),
    RegistrationComplete,
    /// With the accept that the UE had asked for.
    RegistrationReject(AcceptKind, Reject),
    AuthenticationRequest(Challenge),
    AuthenticationReject,
    SecurityModeCommand(Command),
    /// In GMM it is the last message before ciphering: AUTHENTICATION AND CIPHERING RESPONSE.
    SecurityModeComplete,
    /// It has `None` for an equipment identity, which names no subscriber.
    IdentityResponse(Option<Claim>),
    GutiReallocation(Guti),
    TmsiReallocation(TmsiAllocation),
    ReallocationComplete,
    ServiceRequest(ServiceType, Option<Claim>),
    ServiceAccept,
    ServiceReject(Reject),
    /// The network ends all MM connections.
    Abort(Option<Cause>),
    /// The UE withdraws its CM service request.
    ServiceAbort,
    /// A detach, or a de-registration.
    Detach(Detach),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RegistrationRequest {
    pub kind: RegistrationType,
    /// Whether it is a periodic tracking area update.
    pub is_periodic: bool,
    pub claim: Option<Claim>,
    /// Whether the UE names itself by its IMEI, as one without a valid SIM does.
    pub has_no_sim: bool,
    /// Of EPS and 5GS: the security context that the UE says it has.
    pub key_set: Option<u8>,
    /// The PLMN of its old GUTI, LAI or RAI.
    pub comes_from: Option<Plmn>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RegistrationType {
    /// An attach, or an initial registration.
    Initial,
    /// An emergency attach, or an emergency registration.
    Emergency,
    /// An attach that hands over an emergency bearer from another access.
    EmergencyHandover,
    Update,
}

/// What a UE calls itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Claim {
    /// An identity, and the native GUTI that the UE sends beside a mapped one.
    Identity(Identity, Option<Guti>),
    Tmsi(TmsiClaim),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reject {
    pub cause: Option<Cause>,
    /// Whether it also ends an earlier EMM or 5GMM registration.
    pub deregisters: bool,
    /// The cause of the ESM reject within an attach reject.
    pub session_cause: Option<Cause>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ServiceType {
    Emergency,
    /// An emergency call in an older system, to which the UE asks to be sent.
    EmergencyFallback,
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Detach {
    pub by_ue: bool,
    pub switch_off: bool,
    pub from: DetachedFrom,
    pub cause: Option<Cause>,
    pub claim: Option<Claim>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DetachedFrom {
    /// An IMSI detach, or the network's with cause 2. It leaves a packet-switched registration as it is.
    CircuitDomain,
    Access(Access),
    BothAccesses,
}

/// What ties the answer of session management to its request.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SessionRequestId {
    /// The transaction identifier.
    PdpContext(u8),
    /// The procedure transaction identity.
    Pdn(u8),
    PduSession(u8),
}

/// A message about a PDP context, a PDN connection or a PDU session. The address of a PDP context
/// is not followed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Session {
    Request(RequestType),
    Accept(Option<(SessionId, [Option<Address>; 2])>),
    /// The UE's answer to an accept.
    Confirmation,
    /// A reject, or a status message with a cause that ends the request.
    Reject(Option<Cause>),
    Release(SessionId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RequestType {
    Emergency,
    /// The handover of an emergency session from another access.
    EmergencyHandover,
    Other,
}

/// One UE's PDN connection, by its default bearer, or its PDU session.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SessionId(pub System, pub u8);

/// What NAS tells of a UE's address.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Address {
    V4([u8; 4]),
    /// The interface identifier. The prefix comes later, in the user plane.
    V6([u8; 8]),
}

/// The transaction identifier and its flag (TS 24.007 11.2.3.1.3).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CallTransaction {
    pub id: u8,
    /// Whether the sender of the message began the call.
    pub from_caller: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CallControl<'a> {
    /// A SETUP, with the local number that a mobile dials.
    Setup(Option<Spanned<Digits<'a>>>),
    EmergencySetup(Spanned<Category>),
    /// CALL PROCEEDING or PROGRESS.
    CallProceeding,
    /// One of those two with in-band information, such as an announcement.
    InBand,
    Alerting,
    Connect,
    ConnectAcknowledge,
    /// DISCONNECT, RELEASE or RELEASE COMPLETE.
    Clearing(Option<Cause>),
}

impl SessionRequestId {
    /// The protocol of the registration that the session needs.
    pub fn protocol(self) -> Protocol {
        match self {
            Self::PdpContext(_) => Protocol::Gmm,
            Self::Pdn(_) => Protocol::Emm,
            Self::PduSession(_) => Protocol::FiveGmm,
        }
    }
}

impl Reject {
    pub fn new(cause: Option<Cause>, deregistering: &[u16]) -> Self {
        let deregisters = cause.is_some_and(|cause| deregistering.contains(&cause.number));
        Self { cause, deregisters, session_cause: None }
    }
}

impl NasMessage<'_> {
    pub fn accept(&self) -> Option<AcceptKind> {
        if let Self::Mobility(_, Mobility::Accept(kind)) = *self { Some(kind) } else { None }
    }
}

impl From<System> for Protocol {
    fn from(system: System) -> Self {
        if system == System::Eps { Self::Emm } else { Self::FiveGmm }
    }
}

impl Protocol {
    /// `None` before EPS.
    pub fn system(self) -> Option<System> {
        match self {
            Self::Mm | Self::Gmm => None,
            Self::Emm => Some(System::Eps),
            Self::FiveGmm => Some(System::FiveGs),
        }
    }
}
