//! LTE and NR MAC logs: a connection by the log's UE id and the RNTI.
//!
//! A release is not seen here. A session stays until its ids are used again, so there are never
//! more than ids.

use foldhash::HashMap;

use super::{Handle, Tie};
use crate::codec::carriers::rrc;
use crate::codec::{Direction, System};
use crate::ue::UeId;
use crate::ue::session::Session;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Key {
    system: System,
    ue_id: u16,
    rnti: u16,
}

#[derive(Debug, Default)]
pub struct Log {
    sessions: HashMap<Key, Session>,
    /// The only UE that a UE id has stood for; `None` once it has stood for a second, as in logs
    /// that give all the same.
    named: HashMap<(System, u16), Option<UeId>>,
}

/// `None` for a log that gives neither id.
pub fn tie(system: System, ue_id: u16, rnti: u16) -> Option<Tie> {
    (ue_id != 0 || rnti != 0)
        .then(|| Tie::new(Handle::Mac(Key { system, ue_id, rnti }), Direction::Unknown))
}

impl Log {
    /// Follows an RRC request, which begins a new connection.
    pub fn open(&mut self, key: Key, system: System, request: &[u8]) -> Tie {
        self.sessions.insert(key, Session { fresh: true, ..Session::default() });
        // In NR, NAS itself names the UE in every first message.
        let s_tmsi = rrc::s_tmsi(request).filter(|_| system == System::Eps);
        Tie { s_tmsi, ..Tie::new(Handle::Mac(key), Direction::Uplink) }
    }

    /// A new RNTI without a request is a handover, which the log's UE id may follow.
    pub fn session(&mut self, key: Key) -> &mut Session {
        self.sessions.entry(key).or_insert_with(|| Session {
            ue: self.named.get(&(key.system, key.ue_id)).copied().flatten(),
            ..Session::default()
        })
    }

    /// Takes note of whose connection it is. `is_same` compares another UE with that one.
    pub fn belongs_to(&mut self, key: Key, ue: UeId, is_same: impl FnOnce(UeId) -> bool) {
        if key.ue_id != 0 {
            let named = self.named.entry((key.system, key.ue_id)).or_insert(Some(ue));
            *named = named.filter(|&earlier| is_same(earlier));
        }
    }
}
