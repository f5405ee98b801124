//! A and Iu: SCCP connections, by their local references within a pair of signalling points.

use std::collections::VecDeque;

use foldhash::HashMap;

use super::ids::{End, SccpKey};
use super::{Connection, ConnectionId, PduHeader};
use crate::codec::Direction;
use crate::codec::carriers::path::{Endpoint, Path};
use crate::codec::carriers::sccp::{self, MessageType, Reference};

/// How many connections without a confirmation are searched for the other direction of one.
const MAX_UNPAIRED: usize = 64;

#[derive(Debug, Default)]
struct SccpConnection {
    shared: Connection,
    /// Whether it began with a request that the capture shows.
    requested: bool,
    /// The other end's reference, from its confirmation on.
    peer: Option<Reference>,
    /// The direction of the messages that the end it is kept under sends.
    outwards: Direction,
}

#[derive(Debug, Default)]
struct Pair {
    connections: HashMap<End, SccpConnection>,
    /// From a confirming end to the reference that its connection is kept under.
    peers: HashMap<End, Reference>,
    /// The latest connections that carry data although their confirmation is not in the capture.
    unpaired: VecDeque<End>,
}

#[derive(Debug, Default)]
pub struct Connections {
    pairs: Vec<Pair>,
    by_points: HashMap<(Endpoint, Endpoint), u32>,
}

impl Connections {
    pub fn connection(&mut self, SccpKey(pair, end): SccpKey) -> Option<&mut Connection> {
        Some(&mut self.pairs[pair as usize].connections.get_mut(&end)?.shared)
    }

    /// If the capture lacks the confirmation of this connection: asks `wanted` of each such
    /// connection in the opposite direction, until it is true.
    pub fn any_unpaired(
        &mut self,
        SccpKey(pair, end): SccpKey,
        wanted: &mut dyn FnMut(&mut Connection) -> bool,
    ) -> bool {
        let Pair { connections, unpaired, .. } = &mut self.pairs[pair as usize];
        connections.get(&end).is_some_and(|connection| connection.peer.is_none())
            && unpaired.iter().filter(|other| other.0 != end.0).any(|other| {
                let other = connections.get_mut(other).filter(|other| other.peer.is_none());
                other.is_some_and(|other| wanted(&mut other.shared))
            })
    }

    pub fn follow(&mut self, path: &Path, octets: &[u8]) -> Option<PduHeader> {
        let (kind, payload) = sccp::decode(octets)?;
        let Path { source, destination, .. } = *path;
        // Without two points to tell apart, a reference does not say which end it belongs to.
        if source == destination || kind == MessageType::Connectionless && !payload.is_reset {
            return None;
        }
        let points = (source.min(destination), source.max(destination));
        let index = *self.by_points.entry(points).or_insert_with(|| {
            self.pairs.push(Pair::default());
            self.pairs.len() as u32 - 1
        });
        let (from, to) = (source > destination, destination > source);
        let pair = &mut self.pairs[index as usize];
        let end = pair.follow(kind, from, to)?;

        let connection = pair.connections.get_mut(&end)?;
        let is_outwards = match kind {
            MessageType::Data { destination } => end != (to, destination),
            _ => matches!(kind, MessageType::Request { .. }),
        };
        let turned = |way: Direction| if is_outwards { way } else { way.opposite() };
        if payload.direction != Direction::Unknown {
            connection.outwards = turned(payload.direction);
        }
        connection.shared.area = payload.area.or(connection.shared.area);
        let header =
            PduHeader::new(ConnectionId::Sccp(SccpKey(index, end)), turned(connection.outwards));
        Some(PduHeader {
            imsi: payload.imsi,
            is_secured: payload.is_secured,
            event: payload.event,
            area: connection.shared.area,
            ..header
        })
    }
}

impl Pair {
    /// The end that the message's connection is kept under, if it is open afterwards.
    fn follow(&mut self, kind: MessageType, from: bool, to: bool) -> Option<End> {
        match kind {
            MessageType::Request { source } => {
                self.close((from, source));
                let connection = SccpConnection { requested: true, ..SccpConnection::default() };
                self.connections.insert((from, source), connection);
                Some((from, source))
            }
            MessageType::Confirm { destination, source } => {
                let kept_under = (to, destination);
                // A capture at a transfer point has each message twice.
                let awaited = self
                    .connections
                    .get(&kept_under)
                    .is_some_and(|open| open.peer.map_or(open.requested, |peer| peer == source));
                if !awaited {
                    self.close(kept_under);
                }
                if self.peers.get(&(from, source)) != Some(&destination) {
                    self.close((from, source));
                }
                self.connections.entry(kept_under).or_default().peer = Some(source);
                self.peers.insert((from, source), destination);
                Some(kept_under)
            }
            MessageType::Data { destination } => Some(match self.peers.get(&(to, destination)) {
                Some(&reference) => (from, reference),
                // Without the request and its confirmation, the two directions stay apart.
                None => {
                    let end = (to, destination);
                    if self.connections.entry(end).or_default().peer.is_none() {
                        self.remember_unpaired(end);
                    }
                    end
                }
            }),
            MessageType::End { destination, source } => {
                self.close((to, destination));
                if let Some(source) = source {
                    self.close((from, source));
                }
                None
            }
            MessageType::Connectionless => {
                *self = Self::default();
                None
            }
        }
    }

    fn remember_unpaired(&mut self, end: End) {
        if !self.unpaired.contains(&end) {
            self.unpaired.truncate(MAX_UNPAIRED - 1);
            self.unpaired.push_front(end);
        }
    }

    /// Closes the connection that has this end.
    fn close(&mut self, (side, reference): End) {
        let kept_under =
            self.peers.get(&(side, reference)).map_or((side, reference), |&peer| (!side, peer));
        if let Some(peer) = self.connections.remove(&kept_under).and_then(|closed| closed.peer) {
            self.peers.remove(&(!kept_under.0, peer));
        }
    }
}
