//! The steps of mobility management around an accept: request, challenge, command, reject, detach.

use super::ie::Framing;
use super::protection::{Algorithm, Challenge, Command};
use crate::codec::wire::reader::Reader;
use crate::codec::{Access, Guti, Plmn, System};

/// The causes of a rejected update after which a UE is deregistered (TS 24.301 5.5.3.2.5,
/// TS 24.501 5.5.1.3.5). After any other, such as congestion, it stays registered.
const EMM_DEREGISTERS: [u8; 13] = [3, 6, 7, 8, 9, 10, 11, 12, 14, 35, 40, 42, 78];
const FIVE_GMM_DEREGISTERS: [u8; 11] = [3, 6, 7, 9, 10, 11, 12, 73, 74, 75, 78];

/// What a plain message does in a procedure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// A request that an accept answers.
    Registration {
        /// Of EPS and 5GS: the context that the UE says it has.
        key_set: Option<u8>,
        /// The PLMN of its old GUTI, LAI or RAI.
        from: Option<Plmn>,
    },
    /// Any other message that can be the first on a connection.
    Service,
    /// The UE's confirmation of an accept.
    Complete,
    /// From here on messages are protected, and an accept is to be expected: SECURITY MODE
    /// COMPLETE, or the last readable message before ciphering in 2G.
    Secured,
    /// The end of a registration without an accept.
    Reject {
        /// Whether it also ends an earlier EMM or 5GMM registration.
        deregisters: bool,
    },
    /// A detach or de-registration, by either side, from one access or from both.
    Detach(Option<Access>),
    Challenge(Challenge),
    Command(Command),
}

impl Step {
    /// `None` for a message that is no such step.
    pub fn decode(message: &[u8]) -> Option<Self> {
        let body = |header| Reader::new(message, header, message.len());
        match *message {
            [0x7e, _, kind, ..] => Self::five_gmm(kind, body(3)),
            [0x07, kind, ..] => Self::emm(kind, body(2)),
            [first, kind, ..] if first & 0xf == 5 => Self::mm(kind & 0x3f, body(2)),
            [first, kind, ..] if first & 0xf == 8 => Self::gmm(kind, body(2)),
            // CIPHERING MODE COMMAND (TS 44.018 9.1.9) with its start bit. The answer is ciphered.
            [0x06, 0x35, setting, ..] if setting & 1 == 1 => Some(Self::Secured),
            _ => None,
        }
    }

    /// Whether a UE sends it to open a connection.
    pub fn may_open(self) -> bool {
        matches!(self, Self::Registration { .. } | Self::Service)
    }

    fn reject(body: &[u8], deregistering: &[u8]) -> Self {
        Self::Reject {
            deregisters: body.first().is_some_and(|cause| deregistering.contains(cause)),
        }
    }

    fn update(old_area: Option<&[u8]>) -> Self {
        Self::Registration { key_set: None, from: old_area.and_then(Plmn::decode) }
    }

    /// TS 24.008 table 10.2.
    fn mm(kind: u8, body: Reader<'_>) -> Option<Self> {
        Some(match kind {
            0x08 => Self::update(body.rest().get(1..)),
            0x04 | 0x11 => Self::Reject { deregisters: false },
            0x24 | 0x28 => Self::Service,
            _ => return None,
        })
    }

    /// TS 24.008 table 10.4.
    fn gmm(kind: u8, body: Reader<'_>) -> Option<Self> {
        Some(match kind {
            0x01 => Self::update(None),
            0x08 => Self::update(body.rest().get(1..)),
            0x04 | 0x0b | 0x14 => Self::Reject { deregisters: false },
            0x05 => Self::Detach(Some(Access::ThreeGpp)),
            0x0c => Self::Service,
            0x03 | 0x0a => Self::Complete,
            0x13 => Self::Secured,
            _ => return None,
        })
    }

    /// TS 24.301 table 9.8.1.
    fn emm(kind: u8, mut body: Reader<'_>) -> Option<Self> {
        Some(match kind {
            0x41 | 0x48 => Self::registration(System::Eps, 1, body)?,
            0x44 | 0x54 => Self::Reject { deregisters: true },
            0x4b => Self::reject(body.rest(), &EMM_DEREGISTERS),
            0x4c | 0x4d => Self::Service,
            0x43 | 0x4a => Self::Complete,
            0x5e => Self::Secured,
            // TS 24.301 9.9.3.7: the UE's type 2 and the network's type 3 end only the IMSI attach.
            0x45 => match *body.rest() {
                [kind, 4..=11, ..] if kind & 7 == 2 => return None,
                [kind] | [kind, 0x53, ..] if kind & 7 == 3 => return None,
                _ => Self::Detach(Some(Access::ThreeGpp)),
            },
            0x52 => Self::Challenge(Challenge {
                key_set: body.octet().ok()?.value & 0xf,
                rand: *body.take(16).ok()?.value.first_chunk()?,
                autn: *body.prefixed(1).ok()?.value.first_chunk()?,
                abba: [0; 2],
            }),
            0x5d => Self::command(body.rest(), 7)?,
            _ => return None,
        })
    }

    /// TS 24.501 table 9.7.1.
    fn five_gmm(kind: u8, mut body: Reader<'_>) -> Option<Self> {
        Some(match kind {
            0x41 => Self::registration(System::FiveGs, 2, body)?,
            0x44 => Self::reject(body.rest(), &FIVE_GMM_DEREGISTERS),
            0x58 => Self::Reject { deregisters: true },
            0x4c | 0x4f => Self::Service,
            0x43 => Self::Complete,
            0x5e => Self::Secured,
            // The access type of TS 24.501 9.11.3.20.
            0x45 | 0x47 => Self::Detach(match body.octet().ok()?.value & 3 {
                1 => Some(Access::ThreeGpp),
                2 => Some(Access::Non3gpp),
                _ => None,
            }),
            0x56 => {
                let key_set = body.octet().ok()?.value & 0xf;
                let abba = *body.prefixed(1).ok()?.value.first_chunk()?;
                let value = |iei| {
                    Framing::five_gs(&[(0x21, 17)]).find(body.clone(), iei)?.value.first_chunk()
                };
                Self::Challenge(Challenge {
                    key_set,
                    rand: *value(0x21)?,
                    autn: *value(0x20)?,
                    abba,
                })
            }
            0x5d => Self::command(body.rest(), 0xf)?,
            _ => return None,
        })
    }

    fn registration(system: System, length_octets: usize, mut body: Reader<'_>) -> Option<Self> {
        let key_set = Some(body.octet().ok()?.value >> 4);
        let guti = body.prefixed(length_octets).ok().and_then(|ie| Guti::decode(system, ie.value));
        Some(Self::Registration { key_set, from: guti.and_then(Guti::plmn) })
    }

    fn command(body: &[u8], mask: u8) -> Option<Self> {
        let &[algorithms, key_set] = body.first_chunk()?;
        let (cipher, integrity) = (Algorithm(algorithms >> 4 & mask), Algorithm(algorithms & mask));
        Some(Self::Command(Command { key_set: key_set & 0xf, cipher, integrity }))
    }
}
