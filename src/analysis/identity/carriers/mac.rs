//! LTE and NR MAC logs: a connection by the log's UE id and the RNTI.
//!
//! A MAC log shows no release. A connection stays until its ids are used again, so there are never
//! more connections than ids.

use foldhash::HashMap;

use super::ids::MacKey;
use super::{Connection, ConnectionId, PduHeader};
use crate::analysis::UeId;
use crate::codec::carriers::rrc;
use crate::codec::{Direction, System};

#[derive(Debug, Default)]
pub struct Log {
    connections: HashMap<MacKey, Connection>,
    /// The only UE that a UE id has stood for; `None` once it has stood for a second, as in logs
    /// that give all the same.
    named: HashMap<(System, u16), Option<UeId>>,
}

/// `None` for a log that gives neither id.
pub fn header(system: System, ue_id: u16, rnti: u16) -> Option<PduHeader> {
    (ue_id != 0 || rnti != 0).then(|| {
        PduHeader::new(ConnectionId::Mac(MacKey { system, ue_id, rnti }), Direction::Unknown)
    })
}

impl Log {
    /// Follows an RRC request, which begins a new connection.
    pub fn open(&mut self, key: MacKey, system: System, request: &[u8]) -> PduHeader {
        self.connections.insert(key, Connection::just_opened());
        // In NR, NAS itself names the UE in every first message.
        let s_tmsi = rrc::s_tmsi(request).filter(|_| system == System::Eps);
        PduHeader { s_tmsi, ..PduHeader::new(ConnectionId::Mac(key), Direction::Uplink) }
    }

    /// A new RNTI without a request is a handover, which the log's UE id may follow.
    pub fn connection(&mut self, key: MacKey) -> &mut Connection {
        self.connections.entry(key).or_insert_with(|| Connection {
            ue: self.named.get(&(key.system, key.ue_id)).copied().flatten(),
            ..Connection::default()
        })
    }

    /// Notes which UE a connection belongs to. `is_same` tells whether another UE is that one.
    pub fn belongs_to(&mut self, key: MacKey, ue: UeId, is_same: impl FnOnce(UeId) -> bool) {
        if key.ue_id != 0 {
            let named = self.named.entry((key.system, key.ue_id)).or_insert(Some(ue));
            *named = named.filter(|&earlier| is_same(earlier));
        }
    }
}
