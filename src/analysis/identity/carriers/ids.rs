//! How a connection is named on each carrier.

use crate::analysis::Radio;
use crate::analysis::input::Interface;
use crate::codec::System;
use crate::codec::carriers::sccp::Reference;

/// Names a connection on any carrier.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ConnectionId {
    Ran(RanProtocol, Link),
    Sccp(SccpKey),
    Gb(GbKey),
    Mac(MacKey),
    PhoneLog(Radio),
    /// The S1AP or NGAP connection that this PDU has released.
    Released,
    /// For all the messages that nothing ties to a connection. They have no UE, but an answer that
    /// could not be read must be counted here too.
    Unknown,
}

impl ConnectionId {
    /// Whether another UE may take it over with no sign but its first NAS message.
    pub fn is_reused_without_release(self) -> bool {
        matches!(self, Self::Mac(_) | Self::Gb(_))
    }

    pub fn interface(self) -> Interface {
        match self {
            Self::Ran(RanProtocol::S1apOrNgap, _) | Self::Released => Interface::S1OrNg,
            Self::Ran(RanProtocol::F1ap, _) | Self::Mac(_) => Interface::BaseStation,
            Self::Ran(RanProtocol::Rua, _) | Self::Sccp(_) => Interface::AOrIu,
            Self::Gb(_) => Interface::Gb,
            Self::PhoneLog(_) => Interface::PhoneLog,
            Self::Unknown => Interface::Other,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RanProtocol {
    S1apOrNgap,
    F1ap,
    Rua,
}

/// One UE-associated connection.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Link {
    pub(super) association: u32,
    pub(super) ran_id: u32,
}

/// A cell, by our number for it, and a TLLI; `None` for a local TLLI.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct GbKey(pub(super) Option<(u32, u32)>);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct MacKey {
    pub(super) system: System,
    pub(super) ue_id: u16,
    pub(super) rnti: u16,
}

/// One end of a connection: which of the pair's two points, and its reference.
pub(super) type End = (bool, Reference);

/// A pair of signalling points, and the end that its connection is kept under.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SccpKey(pub(super) u32, pub(super) End);
