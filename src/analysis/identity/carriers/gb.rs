//! Gb: a phone by its TLLI (TS 23.003 2.6), through P-TMSI reallocation.
//!
//! A local TLLI is a P-TMSI of the cell's routing area, so it needs no state here. A random or
//! foreign one counts within its cell, until the phone takes up its local one.

use foldhash::HashMap;

use super::ids::GbKey;
use super::{Connection, ConnectionId, PduHeader};
use crate::codec::Direction;
use crate::codec::carriers::bssgp::Unitdata;
use crate::codec::carriers::path::Path;
use crate::codec::nas::legacy::{Area, Domain, Tmsi};

const LOCAL: u32 = 0xc000_0000;
const FOREIGN: u32 = 0x8000_0000;

/// The addresses of BSS and SGSN, and the BVCI.
type Cell = ([[u8; 16]; 2], u16);

#[derive(Debug, Default)]
pub struct Links {
    /// For each cell: our number for it, and its routing area.
    cells: HashMap<Cell, (u32, Option<Area>)>,
    connections: HashMap<GbKey, Connection>,
    /// From a local TLLI that a phone was given to the connection that it is to replace.
    moving: HashMap<u32, GbKey>,
    /// The connection of the current PDU, if that has a local TLLI.
    passing: Connection,
}

impl Links {
    pub fn follow(&mut self, path: &Path, bvci: u16, octets: &[u8]) -> Option<PduHeader> {
        let Unitdata { direction, tlli, area, imsi } = Unitdata::decode(octets)?;
        let mut addresses = [path.source.address, path.destination.address];
        addresses.sort_unstable();
        let next = self.cells.len() as u32;
        let cell = self.cells.entry((addresses, bvci)).or_insert((next, None));
        cell.1 = area.or(cell.1);
        let (cell, area) = *cell;

        let tmsi = area.filter(|_| tlli >= LOCAL).map(|area| Tmsi::new(Domain::Packet, area, tlli));
        if tmsi.is_some() {
            self.passing = Connection::just_opened();
            if direction == Direction::Uplink {
                self.finish_move(tlli);
            }
        }
        let connection = ConnectionId::Gb(GbKey(tmsi.is_none().then_some((cell, tlli))));
        let tmsi_in_tlli = (tlli >= FOREIGN).then_some(tlli | LOCAL);
        Some(PduHeader { imsi, tmsi, tmsi_in_tlli, area, ..PduHeader::new(connection, direction) })
    }

    pub fn connection(&mut self, key: GbKey) -> &mut Connection {
        match key {
            GbKey(None) => &mut self.passing,
            _ => self.connections.entry(key).or_default(),
        }
    }

    /// Follows the phone of `key` being given a P-TMSI.
    pub fn on_new_tmsi(&mut self, key: GbKey, packet_tmsi: u32) {
        let tlli = packet_tmsi | LOCAL;
        if self.moving.get(&tlli) != Some(&key) {
            self.finish_move(tlli);
        }
        self.connection(key).claimed_tmsi = Some(tlli);
        self.moving.insert(tlli, key);
    }

    /// Ends the connection that this local TLLI replaces, unless a request has reopened it since.
    fn finish_move(&mut self, tlli: u32) {
        if let Some(old) = self.moving.remove(&tlli)
            && self
                .connections
                .get(&old)
                .is_some_and(|connection| connection.claimed_tmsi == Some(tlli))
        {
            self.close(old);
        }
    }

    /// Follows a reject or a switch-off.
    pub fn close(&mut self, key: GbKey) {
        self.connections.remove(&key);
    }
}
