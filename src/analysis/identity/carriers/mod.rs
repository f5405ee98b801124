//! The carriers. Each says of a PDU: this connection, this direction, these identities.

mod gb;
mod mac;
mod ran;
mod sccp;

use ran::RanProtocol;

use crate::analysis::Carrier;
use crate::analysis::input::Interface;
use crate::analysis::state::ConnectionState;
use crate::codec::carriers::event::RadioEvent;
use crate::codec::nas::legacy::{Area, Tmsi};
use crate::codec::{Access, Direction, Guti, Imsi, Plmn};
use crate::ue::{ConnectionData, Link, Node, UeId};

/// One signalling connection, whichever carrier it is on.
#[derive(Debug, Default)]
pub struct Connection {
    pub ue: Option<UeId>,
    /// Where the UE is, as far as the carrier has told.
    pub access: Option<Access>,
    pub serving: Option<Plmn>,
    pub is_eutra: bool,
    area: Option<Area>,
    /// The TMSI or P-TMSI by which the UE has named itself.
    pub claimed_tmsi: Option<u32>,
    /// The carrier has shown it being opened, and it has carried no NAS message yet.
    is_just_opened: bool,
    pub state: ConnectionState,
}

impl Connection {
    fn just_opened() -> Self {
        Self { is_just_opened: true, ..Self::default() }
    }

    /// Where the carrier shows no release, a message that may open a connection begins a new one.
    pub fn on_message(&mut self, may_open: bool) {
        if may_open && !self.is_just_opened {
            *self = Self::default();
        }
        self.is_just_opened = false;
    }
}

impl ConnectionData for Connection {
    fn hand_over(&self) -> Self {
        Self { ue: self.ue, state: self.state.hand_over(), ..Self::default() }
    }
}

/// A connection in [`Carriers`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ConnectionId {
    Ran(RanProtocol, Link),
    Sccp(sccp::Key),
    Gb(gb::Key),
    Mac(mac::Key),
    PhoneLog,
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
            Self::PhoneLog => Interface::PhoneLog,
            Self::Unknown => Interface::Other,
        }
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
    /// It returns a message that the base station could not deliver.
    pub undelivered: bool,
    /// Its message is a reject or a switch-off, after which Gb shows no release.
    pub ends_connection: bool,
    /// It tells the core that the security mode on the radio is complete.
    pub is_secured: bool,
    pub event: Option<RadioEvent>,
}

impl PduHeader {
    fn new(connection: ConnectionId, direction: Direction) -> Self {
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

/// Every open connection of a capture. Look-ups take constant time.
#[derive(Debug, Default)]
pub struct Carriers {
    pub ran: ran::Interfaces,
    sccp: sccp::Connections,
    pub gb: gb::Links,
    pub mac: mac::Log,
    phone_log: Connection,
    unknown: Connection,
}

impl Carriers {
    /// Follows a PDU. `outer` is the one around it.
    pub fn follow(
        &mut self,
        carrier: Carrier,
        octets: &[u8],
        outer: Option<&PduHeader>,
    ) -> Option<PduHeader> {
        match carrier {
            Carrier::Ran(system, path) => self.ran.core(system, &path, octets),
            Carrier::F1ap(path) => self.ran.f1(&path, octets),
            Carrier::Rua(path) => self.ran.iuh(&path, octets),
            Carrier::Sccp(path) => self.sccp.follow(&path, octets),
            Carrier::Bssgp { path, bvci } => self.gb.follow(&path, bvci, octets),
            Carrier::Mac { system, ue_id, rnti } => mac::header(system, ue_id, rnti),
            Carrier::RrcRequest(system) => match outer?.connection {
                ConnectionId::Mac(key) => Some(self.mac.open(key, system, octets)),
                _ => outer.copied(),
            },
            Carrier::Gsmtap => None,
        }
    }

    /// The log has turned out to be of many phones. What was open in it stays open.
    pub fn share_phone_log(&mut self) {
        std::mem::swap(&mut self.phone_log, &mut self.unknown);
    }

    pub fn any_unpaired_downlink(
        &mut self,
        id: ConnectionId,
        wanted: &mut dyn FnMut(&mut Connection) -> bool,
    ) -> bool {
        match id {
            ConnectionId::Ran(RanProtocol::S1apOrNgap, link) => {
                self.ran.any_unpaired_downlink(link, wanted)
            }
            ConnectionId::Sccp(key) => self.sccp.any_unpaired(key, wanted),
            _ => false,
        }
    }

    pub fn connection(&mut self, id: ConnectionId) -> &mut Connection {
        let open = match id {
            ConnectionId::PhoneLog => return &mut self.phone_log,
            ConnectionId::Ran(protocol, link) => self.ran.connection(protocol, link),
            ConnectionId::Sccp(key) => self.sccp.connection(key),
            ConnectionId::Gb(key) => Some(self.gb.connection(key)),
            ConnectionId::Mac(key) => Some(self.mac.connection(key)),
            ConnectionId::Released => self.ran.released(),
            ConnectionId::Unknown => None,
        };
        open.unwrap_or_else(|| {
            self.unknown.ue = None;
            &mut self.unknown
        })
    }
}
