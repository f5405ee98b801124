//! The requests by which a UE may ask for emergency service, and the answers to them.

use super::ie::Framing;
use super::plain::Protocol;
use crate::codec::System;
use crate::codec::cause::{Cause, CauseKind};
use crate::codec::wire::reader::Reader;
use crate::report::Attempt;

/// What ties an answer to its request, among one UE's messages.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RequestId {
    /// A UE has one registration or service request open in each protocol.
    Mobility(Protocol),
    /// These two by their transaction identifier.
    PdpContext(u8),
    Call(u8),
    /// By its procedure transaction identity.
    Pdn(u8),
    PduSession(u8),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// `None` for a request that is no attempt.
    Asks(Option<Attempt>),
    /// The network is working on it.
    Proceeds,
    Accepts,
    Rejects(Option<Cause>),
    /// The UE gives up.
    Abandons(Option<Cause>),
}

/// A message's part in a transaction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Signal {
    pub id: RequestId,
    pub role: Role,
    /// The message's name.
    pub name: &'static str,
}

/// The TV IEs of UL and DL NAS TRANSPORT (TS 24.501 8.2.10, 8.2.11).
const NAS_TRANSPORT: Framing = Framing::five_gs(&[(0x12, 2), (0x59, 2), (0x58, 2)]);

impl Signal {
    /// `None` for a plain message that has no such part, and for the six accepts. `system` is that
    /// of its carrier, and `None` before EPS; a message of another means nothing there.
    pub fn decode(system: Option<System>, message: &[u8]) -> Option<Self> {
        let own = match message.first()? & 0xf {
            0x2 | 0x7 => Some(System::Eps),
            0xe => Some(System::FiveGs),
            _ => None,
        };
        (own == system).then_some(())?;
        let of = |id| move |(name, role)| Self { id, role, name };
        let mobility = |protocol| of(RequestId::Mobility(protocol));
        match *message {
            [0x7e, _, kind @ (0x67 | 0x68), container, ..] if container & 0xf == 1 => {
                Self::transported(kind == 0x67, Reader::new(message, 4, message.len()))
            }
            [0x7e, _, kind, ref body @ ..] => five_gmm(kind, body).map(mobility(Protocol::FiveGmm)),
            [0x2e, id, _, kind, ref body @ ..] => {
                five_gsm(kind, body).map(of(RequestId::PduSession(id)))
            }
            [0x07, kind, ref body @ ..] => emm(kind, body).map(mobility(Protocol::Emm)),
            [first, second, ref rest @ ..] => match first & 0xf {
                0x2 => esm(*rest.first()?, &rest[1..]).map(of(RequestId::Pdn(second))),
                0x5 => mm(second & 0x3f, rest).map(mobility(Protocol::Mm)),
                0x8 => gmm(second, rest).map(mobility(Protocol::Gmm)),
                0x3 | 0xa => {
                    // TS 24.007 11.2.3.1.3: identifier 7 announces an extension octet, and a set
                    // flag marks the side that did not begin the transaction.
                    let (id, (&kind, body)) = match first >> 4 & 7 {
                        7 => (second & 0x7f, rest.split_first()?),
                        id => (id, (&second, rest)),
                    };
                    match first & 0xf {
                        0x3 => cc(kind & 0x3f, first < 0x80, body).map(of(RequestId::Call(id))),
                        _ => sm(kind, body).map(of(RequestId::PdpContext(id))),
                    }
                }
                _ => None,
            },
            _ => None,
        }
    }

    /// A 5GSM message in its 5GMM transport, which has the request type or the AMF's refusal.
    fn transported(is_uplink: bool, mut body: Reader<'_>) -> Option<Self> {
        let inner = body.prefixed(2).ok()?.value;
        let &[0x2e, id, _, kind] = inner.first_chunk()? else { return None };
        let (name, role) = match kind {
            0xc1 if is_uplink => {
                let asks =
                    NAS_TRANSPORT.values(body).any(|(iei, _)| matches!(iei & 0xf7, 0x83 | 0x84));
                request("PDU SESSION ESTABLISHMENT REQUEST", asks, Attempt::Session)
            }
            0xc1 => reject(
                "DL NAS TRANSPORT",
                CauseKind::FiveGmm,
                NAS_TRANSPORT.find(body, 0x58)?.value,
            ),
            _ => five_gsm(kind, &inner[4..])?,
        };
        Some(Self { id: RequestId::PduSession(id), role, name })
    }
}

type Named = (&'static str, Role);

fn request(name: &'static str, asks: bool, attempt: Attempt) -> Named {
    (name, Role::Asks(asks.then_some(attempt)))
}

/// For a message whose `body` begins with the cause.
fn reject(name: &'static str, kind: CauseKind, body: &[u8]) -> Named {
    (name, Role::Rejects(body.first().map(|&number| Cause { kind, number: number.into() })))
}

/// TS 24.008 table 10.2; CM service type 10.5.3.3.
fn mm(kind: u8, body: &[u8]) -> Option<Named> {
    Some(match kind {
        0x08 => ("LOCATION UPDATING REQUEST", Role::Asks(None)),
        0x24 => request("CM SERVICE REQUEST", body.first()? & 0xf == 2, Attempt::Service),
        0x21 => ("CM SERVICE ACCEPT", Role::Accepts),
        0x22 => reject("CM SERVICE REJECT", CauseKind::Mm, body),
        0x29 => reject("ABORT", CauseKind::Mm, body),
        0x11 => ("AUTHENTICATION REJECT", Role::Rejects(None)),
        0x23 => ("CM SERVICE ABORT", Role::Abandons(None)),
        _ => return None,
    })
}

/// TS 24.008 table 10.4; attach type 10.5.5.2, which follows the MS network capability.
fn gmm(kind: u8, body: &[u8]) -> Option<Named> {
    Some(match kind {
        0x01 => {
            let attach_type = body.get(1 + usize::from(*body.first()?))? & 7;
            request("ATTACH REQUEST", attach_type == 4, Attempt::Attach)
        }
        0x08 => ("ROUTING AREA UPDATE REQUEST", Role::Asks(None)),
        0x04 => reject("ATTACH REJECT", CauseKind::Gmm, body),
        0x14 => ("AUTHENTICATION AND CIPHERING REJECT", Role::Rejects(None)),
        _ => return None,
    })
}

/// TS 24.301 table 9.8.1; EPS attach type 9.9.3.11, service type 9.9.3.27.
fn emm(kind: u8, body: &[u8]) -> Option<Named> {
    Some(match kind {
        0x41 => request("ATTACH REQUEST", body.first()? & 7 == 6, Attempt::Attach),
        0x48 => ("TRACKING AREA UPDATE REQUEST", Role::Asks(None)),
        0x4c => request("EXTENDED SERVICE REQUEST", body.first()? & 0xf == 2, Attempt::Fallback),
        0x4d => ("CONTROL PLANE SERVICE REQUEST", Role::Asks(None)),
        0x44 => reject("ATTACH REJECT", CauseKind::Emm, body),
        0x4e => reject("SERVICE REJECT", CauseKind::Emm, body),
        0x54 => ("AUTHENTICATION REJECT", Role::Rejects(None)),
        // Only the UE's goes on with an identity (8.2.11).
        0x45 if matches!(body.get(1), Some(4..=11)) => ("DETACH REQUEST", Role::Abandons(None)),
        _ => return None,
    })
}

/// TS 24.501 table 9.7.1; registration type 9.11.3.7, service types 9.11.3.50 and 9.11.3.65.
fn five_gmm(kind: u8, body: &[u8]) -> Option<Named> {
    let service = |value, first: u8| match value {
        _ if value == first => Role::Asks(Some(Attempt::Service)),
        _ => Role::Asks((value == first + 1).then_some(Attempt::Fallback)),
    };
    Some(match kind {
        0x41 => request("REGISTRATION REQUEST", body.first()? & 7 == 4, Attempt::Registration),
        0x4c => ("SERVICE REQUEST", service(body.first()? >> 4, 3)),
        0x4f => ("CONTROL PLANE SERVICE REQUEST", service(body.first()? & 7, 2)),
        0x4e => ("SERVICE ACCEPT", Role::Accepts),
        0x44 => reject("REGISTRATION REJECT", CauseKind::FiveGmm, body),
        0x4d => reject("SERVICE REJECT", CauseKind::FiveGmm, body),
        0x58 => ("AUTHENTICATION REJECT", Role::Rejects(None)),
        0x45 => ("DEREGISTRATION REQUEST", Role::Abandons(None)),
        _ => return None,
    })
}

/// TS 24.008 table 10.4a; request type 10.5.6.17, which is optional here.
fn sm(kind: u8, body: &[u8]) -> Option<Named> {
    Some(match kind {
        0x41 => {
            // NSAPI, LLC SAPI, QoS and address are mandatory (9.5.1).
            let mut ies = Reader::new(body, 0, body.len());
            ies.take(2).and_then(|_| ies.prefixed(1)).and_then(|_| ies.prefixed(1)).ok()?;
            let asks =
                Framing::gsm(&[]).values(ies).any(|(iei, _)| matches!(iei & 0xf7, 0xa4 | 0xa6));
            request("ACTIVATE PDP CONTEXT REQUEST", asks, Attempt::Session)
        }
        0x42 => ("ACTIVATE PDP CONTEXT ACCEPT", Role::Accepts),
        0x43 => reject("ACTIVATE PDP CONTEXT REJECT", CauseKind::Sm, body),
        _ => return None,
    })
}

/// TS 24.301 table 9.8.2.
fn esm(kind: u8, body: &[u8]) -> Option<Named> {
    Some(match kind {
        0xd0 => {
            let asks = matches!(body.first()? & 7, 4 | 6);
            request("PDN CONNECTIVITY REQUEST", asks, Attempt::Session)
        }
        0xc1 => ("ACTIVATE DEFAULT EPS BEARER CONTEXT REQUEST", Role::Accepts),
        0xd1 => reject("PDN CONNECTIVITY REJECT", CauseKind::Esm, body),
        _ => return None,
    })
}

/// TS 24.501 table 9.7.2.
fn five_gsm(kind: u8, body: &[u8]) -> Option<Named> {
    Some(match kind {
        0xc2 => ("PDU SESSION ESTABLISHMENT ACCEPT", Role::Accepts),
        0xc3 => reject("PDU SESSION ESTABLISHMENT REJECT", CauseKind::FiveGsm, body),
        _ => return None,
    })
}

/// TS 24.008 table 10.3.
fn cc(kind: u8, from_caller: bool, body: &[u8]) -> Option<Named> {
    let mut ies = Reader::new(body, 0, body.len());
    let (name, cause) = match (kind, from_caller) {
        (0x05, true) => return Some(("SETUP", Role::Asks(None))),
        (0x0e, true) => return Some(("EMERGENCY SETUP", Role::Asks(None))),
        (0x02, false) => return Some(("CALL PROCEEDING", Role::Proceeds)),
        (0x01, false) => return Some(("ALERTING", Role::Proceeds)),
        (0x07, false) => return Some(("CONNECT", Role::Accepts)),
        (0x25, _) => ("DISCONNECT", ies.prefixed(1).ok()),
        (0x2d, _) => ("RELEASE", Framing::gsm(&[]).find(ies, 0x08)),
        (0x2a, _) => ("RELEASE COMPLETE", Framing::gsm(&[]).find(ies, 0x08)),
        _ => return None,
    };
    // 10.5.4.11: without its extension bit, the first octet is followed by the recommendation.
    let value = cause.and_then(|ie| ie.value.get(if *ie.value.first()? < 0x80 { 2 } else { 1 }));
    let cause = value.map(|value| Cause { kind: CauseKind::Cc, number: (value & 0x7f).into() });
    Some((name, if from_caller { Role::Abandons(cause) } else { Role::Rejects(cause) }))
}
