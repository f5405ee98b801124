//! The carriers. Each says of a PDU: this connection, this direction, these identities.

mod gb;
mod mac;
mod ran;
mod sccp;

use super::Carrier;
use crate::codec::nas::legacy::{Area, Tmsi};
use crate::codec::{Direction, Guti, Imsi};
use crate::ue::session::Session;
use crate::ue::{Link, Node};

/// A connection in [`Carriers`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Handle {
    Ran(ran::Interface, Link),
    Sccp(sccp::Key),
    Gb(gb::Key),
    Mac(mac::Key),
    /// A device's own log, which is all one connection.
    Device,
    /// The messages that nothing ties to a connection. They have no UE, but an answer that could
    /// not be read must be counted here too.
    Stray,
}

impl Handle {
    /// Whether another UE may take it over with no sign but its first NAS message.
    pub fn reopens_unseen(self) -> bool {
        matches!(self, Self::Mac(_) | Self::Gb(_))
    }

    pub fn is_s1ap_or_ngap(self) -> bool {
        matches!(self, Self::Ran(ran::Interface::Core, _))
    }

    /// Whether it runs between the parts of a base station.
    pub fn is_within_base_station(self) -> bool {
        matches!(self, Self::Ran(ran::Interface::F1, _) | Self::Mac(_))
    }
}

/// What a PDU says about the messages in it.
#[derive(Clone, Copy, Debug)]
pub struct Tie {
    pub handle: Handle,
    pub direction: Direction,
    /// The scope of an S-TMSI.
    pub node: Node,
    pub imsi: Option<Imsi>,
    /// These two count only where NAS does not name the UE.
    pub s_tmsi: Option<Guti>,
    pub tmsi: Option<Tmsi>,
    /// On Gb: the P-TMSI that the TLLI is made from, and the area of the phone's cell.
    pub behind_tlli: Option<u32>,
    pub area: Option<Area>,
    /// Its message is one that was seen before, on its way back.
    pub undelivered: bool,
}

impl Tie {
    fn new(handle: Handle, direction: Direction) -> Self {
        let (imsi, s_tmsi, tmsi, behind_tlli, area) = Default::default();
        Self {
            handle,
            direction,
            node: Node::ANY,
            imsi,
            s_tmsi,
            tmsi,
            behind_tlli,
            area,
            undelivered: false,
        }
    }
}

/// Every open connection of a capture. Look-ups take constant time.
#[derive(Debug, Default)]
pub struct Carriers {
    ran: ran::Interfaces,
    sccp: sccp::Connections,
    pub gb: gb::Links,
    pub mac: mac::Log,
    device: Session,
    stray: Session,
}

impl Carriers {
    /// Follows a PDU. `within` is the one around it.
    pub fn follow(&mut self, carrier: Carrier, octets: &[u8], within: Option<&Tie>) -> Option<Tie> {
        match carrier {
            Carrier::Ran(system, path) => self.ran.core(system, &path, octets),
            Carrier::F1ap(path) => self.ran.f1(&path, octets),
            Carrier::Rua(path) => self.ran.iuh(&path, octets),
            Carrier::Sccp(path) => self.sccp.follow(&path, octets),
            Carrier::Bssgp { path, bvci } => self.gb.follow(&path, bvci, octets),
            Carrier::Mac { system, ue_id, rnti } => mac::tie(system, ue_id, rnti),
            Carrier::RrcRequest(system) => match within?.handle {
                Handle::Mac(key) => Some(self.mac.open(key, system, octets)),
                _ => within.copied(),
            },
            Carrier::Gsmtap => None,
        }
    }

    #[inline]
    pub fn session(&mut self, handle: Handle) -> &mut Session {
        let open = match handle {
            Handle::Device => return &mut self.device,
            Handle::Ran(interface, link) => self.ran.session(interface, link),
            Handle::Sccp(key) => self.sccp.session(key),
            Handle::Gb(key) => Some(self.gb.session(key)),
            Handle::Mac(key) => Some(self.mac.session(key)),
            Handle::Stray => None,
        };
        open.unwrap_or_else(|| {
            self.stray.ue = None;
            &mut self.stray
        })
    }
}
