//! The protocols that carry NAS. Each gives a PDU's connection, its direction, and any identities
//! in it.

mod associations;
mod connection;
mod gb;
mod ids;
mod mac;
mod ran;
mod sccp;

pub use connection::{Connection, PduHeader};
pub use ids::ConnectionId;
use ids::RanProtocol;

use crate::analysis::{Carrier, PerRadio, Radio};

/// Every open connection of a capture. Look-ups take constant time.
#[derive(Debug, Default)]
pub struct Carriers {
    pub ran: ran::Interfaces,
    sccp: sccp::Connections,
    pub gb: gb::Links,
    pub mac: mac::Log,
    phone_logs: PerRadio<Connection>,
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

    /// Follows a phone log turning out to have many phones. Its open procedures stay open.
    pub fn share_phone_log(&mut self, radio: Radio) {
        std::mem::swap(&mut self.phone_logs[radio], &mut self.unknown);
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
            ConnectionId::PhoneLog(radio) => return &mut self.phone_logs[radio],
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
