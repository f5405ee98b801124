//! A signalling connection, and what a PDU says about it.

use super::ids::ConnectionId;
use crate::analysis::UeId;
use crate::analysis::identity::directory::Node;
use crate::analysis::state::ConnectionState;
use crate::codec::carriers::event::RadioEvent;
use crate::codec::nas::legacy::{Area, Tmsi};
use crate::codec::{Access, Direction, Guti, Imsi, Plmn};

/// One signalling connection, whichever carrier it is on.
#[derive(Debug, Default)]
pub struct Connection {
    pub ue: Option<UeId>,
    /// Where the UE is, as far as the carrier has told.
    pub access: Option<Access>,
    pub serving: Option<Plmn>,
    pub is_eutra: bool,
    pub(super) area: Option<Area>,
    /// The TMSI or P-TMSI by which the UE has named itself.
    pub claimed_tmsi: Option<u32>,
    /// Whether the carrier has just opened the connection, which has carried no NAS message yet.
    pub(super) is_just_opened: bool,
    pub state: ConnectionState,
}

impl Connection {
    pub(super) fn just_opened() -> Self {
        Self { is_just_opened: true, ..Self::default() }
    }

    /// Follows a NAS message on a carrier that shows no releases. There, a message that can open a
    /// connection begins a new one.
    pub fn on_message(&mut self, may_open: bool) {
        if may_open && !self.is_just_opened {
            *self = Self::default();
        }
        self.is_just_opened = false;
    }

    /// What the target's connection begins with at a handover or a path switch.
    pub(super) fn hand_over(&self) -> Self {
        Self { ue: self.ue, state: self.state.hand_over(), ..Self::default() }
    }
}

/// What a PDU says about the messages in it.
#[derive(Clone, Copy, Debug)]
pub struct PduHeader {
    pub connection: ConnectionId,
    pub direction: Direction,
    /// The scope of an S-TMSI.
    pub node: Node,
    pub imsi: Option<Imsi>,
    /// An S-TMSI from RRC, and the P-TMSI of a local TLLI. They count only if NAS names no UE.
    pub s_tmsi: Option<Guti>,
    pub tmsi: Option<Tmsi>,
    /// On Gb: the P-TMSI that the TLLI is made from, and the area of the phone's cell.
    pub tmsi_in_tlli: Option<u32>,
    pub area: Option<Area>,
    /// Whether the PDU returns a message that the base station could not deliver.
    pub undelivered: bool,
    /// Whether its message is a reject or a switch-off. Gb shows no release after those.
    pub ends_connection: bool,
    /// Whether the PDU tells the core that the security mode on the radio is complete.
    pub is_secured: bool,
    pub event: Option<RadioEvent>,
}

impl PduHeader {
    pub(super) fn new(connection: ConnectionId, direction: Direction) -> Self {
        let (imsi, s_tmsi, tmsi, tmsi_in_tlli, area) = Default::default();
        Self {
            connection,
            direction,
            node: Node::ANY,
            imsi,
            s_tmsi,
            tmsi,
            tmsi_in_tlli,
            area,
            undelivered: false,
            ends_connection: false,
            is_secured: false,
            event: None,
        }
    }
}
