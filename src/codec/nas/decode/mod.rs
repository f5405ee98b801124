//! The one decoder of plain NAS messages: the header here, and each body in its protocol's file.

mod call_control;
mod eps;
mod five_gs;
mod gsm;
mod session;
#[cfg(test)]
mod tests;

use super::body::Body;
use super::message::{CallTransaction, Mobility, NasMessage, Protocol, ServiceType};
use super::names::{MessageName, cc, emm, esm, five_gmm, five_gsm, gmm, mm, rr, sm};
use crate::codec::cause::{Cause, CauseKind};
use crate::codec::{Direction, System};

/// A plain NAS message.
#[derive(Clone, Copy, Debug, Default)]
pub struct Decoded<'a> {
    pub name: MessageName,
    pub message: NasMessage<'a>,
}

impl<'a> Decoded<'a> {
    /// The EPS SERVICE REQUEST, which is all security header.
    pub const SERVICE_REQUEST: Self = Self {
        name: MessageName("SERVICE REQUEST"),
        message: NasMessage::Mobility(
            Protocol::Emm,
            Mobility::ServiceRequest(ServiceType::Other, None),
        ),
    };

    /// `system` is the one whose carrier had the message, and `None` before EPS. A message of
    /// another system means nothing there.
    pub fn new(system: Option<System>, octets: &'a [u8], direction: Direction) -> Self {
        let body = |header| Body::new(octets, header);
        match (system, octets) {
            // An old free5GC repeats the security header type here, and phones take that.
            (Some(System::FiveGs), &[five_gmm::PD, _, kind, ..]) => match kind {
                five_gmm::UL_NAS_TRANSPORT | five_gmm::DL_NAS_TRANSPORT => {
                    session::transported(kind, body(3)).unwrap_or_default()
                }
                _ => Self::mobility(
                    Protocol::FiveGmm,
                    five_gmm::name(kind),
                    five_gs::decode(kind, body(3)),
                ),
            },
            (Some(System::FiveGs), &[five_gsm::PD, id, _, kind, ..]) => {
                Self::of(five_gsm::name(kind), session::five_gs(kind, id, body(4)))
            }
            (Some(System::Eps), &[emm::PD, kind, ..]) => {
                Self::mobility(Protocol::Emm, emm::name(kind), eps::decode(kind, body(2)))
            }
            (Some(System::Eps), &[first, pti, kind, ..]) if first & 0xf == esm::PD => {
                Self::of(esm::name(kind), session::eps(kind, first >> 4, pti, body(3)))
            }
            (None, _) => Self::before_eps(octets, direction).unwrap_or_default(),
            (Some(_), _) => Self::default(),
        }
    }

    fn before_eps(octets: &'a [u8], direction: Direction) -> Option<Self> {
        let mut body = Body::new(octets, 0);
        let first = body.octet()?;
        // TS 24.007 11.2.3.1.3: transaction identifier 7 announces an extension octet.
        let id = match (first & 0xf, first >> 4 & 7) {
            (cc::PD | sm::PD, 7) => body.octet()? & 0x7f,
            (_, id) => id,
        };
        // TS 24.007 11.2.3.2.3: MM and CC keep a sequence number in bits 7 and 8 of the type.
        let kind = body.octet()? & if matches!(first & 0xf, mm::PD | cc::PD) { 0x3f } else { 0xff };
        Some(match first & 0xf {
            rr::PD => Self::of(rr::name(kind), gsm::radio_resource(kind, body)),
            mm::PD => Self::mobility(Protocol::Mm, mm::name(kind), gsm::circuit(kind, body)),
            gmm::PD => {
                Self::mobility(Protocol::Gmm, gmm::name(kind), gsm::packet(kind, body, direction))
            }
            sm::PD => Self::of(sm::name(kind), session::gprs(kind, id, body)),
            cc::PD => {
                let call = CallTransaction { id, from_caller: first & 0x80 == 0 };
                let message = call_control::decode(kind, call, body, direction)?;
                Self { name: cc::name(kind), message: NasMessage::CallControl(call, message) }
            }
            _ => return None,
        })
    }

    fn mobility(protocol: Protocol, name: MessageName, message: Option<Mobility>) -> Self {
        let message = message.map(|message| NasMessage::Mobility(protocol, message));
        // The four protocols number this message differently, and name it alike.
        let is_identity_request = || name == mm::name(mm::IDENTITY_REQUEST);
        Self::of(
            name,
            message
                .or_else(|| is_identity_request().then_some(NasMessage::IdentityRequest(protocol))),
        )
    }

    fn of(name: MessageName, message: Option<NasMessage<'a>>) -> Self {
        Self { name, message: message.unwrap_or_default() }
    }
}

fn cause(kind: CauseKind, number: Option<u8>) -> Option<Cause> {
    Some(Cause { kind, number: number?.into() })
}

/// The type of identity in the value of a mobile identity IE. Each generation has its own numbers.
fn identity_type(identity: Option<&[u8]>) -> Option<u8> {
    Some(identity?.first()? & 7)
}

/// The cause in a network's detach, where it is the first optional IE.
fn cause_ie(kind: CauseKind, iei: u8, body: &Body<'_>) -> Option<Cause> {
    cause(kind, body.rest().strip_prefix(&[iei])?.first().copied())
}

/// The switch-off bit of the detach and de-registration types (TS 24.008 10.5.5.5, TS 24.301
/// 9.9.3.7, TS 24.501 9.11.3.20). In the network's detach type this bit is spare.
const SWITCH_OFF: u8 = 0x08;
/// The cause of a detach from the circuit-switched domain alone.
const IMSI_UNKNOWN: u16 = 2;
