//! A plain NAS message, decoded once into all that it means to the analysis.

use super::decode::Decoded;
pub use super::message::Protocol;
use super::procedure::Step;
use crate::codec::{AcceptKind, Direction, Nas, System};

/// The system that a message's protocol discriminator belongs to; `None` before EPS.
pub fn system_of(message: &[u8]) -> Option<System> {
    match message.first()? {
        0x7e => Some(System::FiveGs),
        first => (first & 0xf == 7).then_some(System::Eps),
    }
}

/// `message` without the zeros that a modem's log may have put after it.
pub fn without_padding(message: &[u8]) -> &[u8] {
    &message[..message.iter().rposition(|&octet| octet != 0).map_or(0, |last| last + 1)]
}

/// Whether a plain message that ends here, before its type, may be an accept.
pub fn may_begin_an_accept(message: &[u8]) -> bool {
    match *message {
        [] | [0x7e] | [0x7e, _] => true,
        [first] => matches!(first & 0xf, 5 | 7 | 8),
        _ => false,
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Plain<'a> {
    /// `None` for a message of any other protocol, and for one that ends before its type.
    pub protocol: Option<Protocol>,
    pub decoded: Decoded<'a>,
    pub nas: Option<Nas<'a>>,
    pub step: Option<Step>,
}

impl<'a> Plain<'a> {
    /// `system` is the one whose carrier had the message, and `None` before EPS. A message of
    /// another system means nothing there.
    pub fn decode(system: Option<System>, message: &'a [u8], direction: Direction) -> Self {
        let protocol = match (system, message) {
            (None, [first, ..]) if matches!(first & 0xf, 7 | 0xe) => return Self::default(),
            (None, [first, _, ..]) if first & 0xf == 5 => Some(Protocol::Mm),
            (None, [first, _, ..]) if first & 0xf == 8 => Some(Protocol::Gmm),
            (Some(System::Eps), [0x07, _, ..]) => Some(Protocol::Emm),
            (Some(System::FiveGs), [0x7e, _, _, ..]) => Some(Protocol::FiveGmm),
            _ => None,
        };
        let decoded = Decoded::new(system, message, direction);
        let is_own = protocol.is_some() || system.is_none();
        let nas = is_own.then(|| Nas::decode_inner(message, direction)).flatten();
        if let Some(Nas::Accept(_)) = nas {
            return Self { protocol, decoded, nas, ..Self::default() };
        }
        Self { protocol, decoded, nas, step: is_own.then(|| Step::decode(message)).flatten() }
    }

    /// The EPS SERVICE REQUEST, which is all security header.
    pub fn service_request() -> Self {
        Self {
            protocol: Some(Protocol::Emm),
            step: Some(Step::Service),
            decoded: Decoded::SERVICE_REQUEST,
            ..Self::default()
        }
    }

    pub fn accept(&self) -> Option<AcceptKind> {
        if let Some(Nas::Accept(kind)) = self.nas { Some(kind) } else { None }
    }
}
