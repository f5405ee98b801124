//! The UE-associated connections of S1AP, NGAP and their like, through handover and path switch.

use std::hash::{DefaultHasher, Hasher};
use std::num::NonZeroU64;

use foldhash::HashMap;

use super::connection::Connection;
use super::ids::Link;
use crate::analysis::identity::directory::Node;
use crate::codec::carriers::path::{Endpoint, Path};
use crate::codec::ran::{Pdu, Procedure};
use crate::codec::{Direction, System};

#[derive(Debug, Default)]
struct RanConnection {
    core_id: Option<u64>,
    data: Connection,
    has_downlink: bool,
    /// The digest of the container of a handover that has not yet reached its target.
    leaving: Option<NonZeroU64>,
    /// The ids of the last PDU, if one of them was wrong and the PDU was taken for this connection's.
    wrong_ids: Option<Box<(u32, Option<u64>)>>,
    /// The connection that had this RAN id before. It is kept until the core confirms the new core
    /// id, which may be wrong.
    displaced: Option<Box<Self>>,
}

#[derive(Debug, Default)]
struct Association {
    core: Option<Node>,
    /// The index of the same association on other addresses of a multi-homed peer.
    other_path: Option<u32>,
    /// The open connections. They are boxed, since up to half of a map's slots are empty.
    by_ran_id: HashMap<u32, Box<RanConnection>>,
    /// The connections whose HANDOVER REQUEST is not yet acknowledged, by core id.
    arriving: HashMap<u64, Connection>,
}

/// Every open connection of a capture. Look-ups take constant time.
#[derive(Debug, Default)]
pub struct Associations {
    associations: Vec<Association>,
    by_endpoints: HashMap<(System, Endpoint, Endpoint), u32>,
    by_tag: HashMap<(u32, u16, u16), u32>,
    nodes: HashMap<(System, Endpoint), Node>,
    /// The connection of each core id. An entry may be stale, which [`Self::with_core_id`] checks.
    by_core_id: HashMap<(Node, u64), Link>,
    /// For each container: how many handovers are under way, and the source if there is only one.
    leaving: HashMap<NonZeroU64, (u32, Option<Link>)>,
    /// The connection that was released last.
    pub released: Option<Connection>,
}

impl Associations {
    /// Follows a PDU, and gives the open connection that it belongs to.
    pub fn follow(&mut self, path: &Path, pdu: &Pdu<'_>) -> Option<Link> {
        let association = self.association(path, pdu);
        match pdu.procedure {
            Procedure::Restart => {
                let open = self.at(association).by_ran_id.keys().copied().collect::<Vec<_>>();
                for ran_id in open {
                    self.close(Link { association, ran_id });
                }
                // Replaced, not cleared: clearing takes time in proportion to a map's capacity.
                let emptied = self.at(association);
                (emptied.by_ran_id, emptied.arriving) = Default::default();
                return None;
            }
            Procedure::Released => {
                let link = match pdu.ran_id {
                    Some(ran_id) => Link { association, ran_id },
                    None => self.with_core_id(association, pdu.core_id)?,
                };
                if link.association == association && self.fits(link, pdu) {
                    self.released = self.close(link).map(|closed| closed.data);
                }
                return None;
            }
            Procedure::HandoverRequest => {
                self.handover_request(association, pdu);
                return None;
            }
            Procedure::Initial | Procedure::PathSwitch | Procedure::PathSwitchAcknowledge => {}
            Procedure::HandoverRequired | Procedure::HandoverAcknowledge => {}
            Procedure::HandoverNotify | Procedure::Other => {}
        }

        let link = Link { association, ran_id: pdu.ran_id? };
        match pdu.procedure {
            Procedure::Initial => self.open(link, None),
            Procedure::HandoverNotify if self.fits(link, pdu) => {}
            // A capture may lack any of a handover's earlier steps.
            Procedure::HandoverAcknowledge | Procedure::HandoverNotify => {
                let announced =
                    pdu.core_id.and_then(|id| self.at(association).arriving.remove(&id));
                let source = || self.data(self.with_core_id(association, pdu.core_id)?);
                self.open(link, announced.or_else(|| Some(source()?.hand_over())));
            }
            Procedure::PathSwitch => {
                let source = self.with_core_id(association, pdu.core_id);
                let data = source.and_then(|source| Some(self.close(source)?.data.hand_over()));
                self.open(link, data);
            }
            Procedure::PathSwitchAcknowledge if self.get(link).is_some() => {}
            _ if self.fits(link, pdu) => {}
            _ => return self.on_unknown_ids(link, pdu),
        }
        self.apply(link, pdu)
    }

    /// Follows a PDU whose ids match no open connection. The capture may have missed the
    /// connection's start, an id may have been reused, or one id may be wrong. A single PDU with a
    /// wrong id must not cost the UE its connection.
    fn on_unknown_ids(&mut self, link: Link, pdu: &Pdu<'_>) -> Option<Link> {
        let other_path =
            self.at(link.association).other_path.map(|association| Link { association, ..link });
        if let Some(other_path) = other_path.filter(|&other| self.fits(other, pdu)) {
            return self.apply(other_path, pdu);
        }
        let is_named = |old: &mut Box<RanConnection>| old.core_id == pdu.core_id;
        if let Some(displaced) =
            self.get_mut(link).and_then(|open| open.displaced.take_if(is_named))
        {
            self.close(link);
            self.at(link.association)
                .by_ran_id
                .insert(link.ran_id, Box::new(RanConnection { core_id: None, ..*displaced }));
            return self.apply(link, pdu);
        }
        // A new connection shows its ids in the downlink first, so in the uplink one is wrong.
        let by_core_id = self
            .with_core_id(link.association, pdu.core_id)
            .filter(|intended| intended.association == link.association);
        if let Some(intended) = self
            .get(link)
            .map(|_| link)
            .or(by_core_id)
            .filter(|_| pdu.direction != Direction::Downlink)
        {
            let ids = (link.ran_id, pdu.core_id);
            if self.get_mut(intended)?.wrong_ids.replace(Box::new(ids)).as_deref() != Some(&ids) {
                return Some(intended);
            }
        }
        let displaced =
            self.close(link).map(|old| Box::new(RanConnection { displaced: None, ..old }));
        self.open(link, None);
        self.apply(link, pdu);
        self.get_mut(link)?.displaced = displaced;
        // The RAN id may be the wrong one, so the core id still leads to its connection.
        if let Some(known) = by_core_id.filter(|_| pdu.direction != Direction::Downlink)
            && let Some(key) = self.at(link.association).core.zip(pdu.core_id)
        {
            self.by_core_id.insert(key, known);
        }
        Some(link)
    }

    /// If this connection has shown no downlink: asks `wanted` of each connection that may be its
    /// downlink, until it is true. That is one with a single id in common, if the other id is
    /// wrong, or one with both ids on another path of a multi-homed node.
    pub fn any_unpaired_downlink(
        &mut self,
        link: Link,
        wanted: &mut dyn FnMut(&mut Connection) -> bool,
    ) -> bool {
        const MAX_ASSOCIATIONS: usize = 256;
        let Some(connection) = self.get_mut(link).filter(|open| !open.has_downlink) else {
            return false;
        };
        let core_id = connection.core_id;
        if connection.displaced.as_mut().is_some_and(|displaced| wanted(&mut displaced.data)) {
            return true;
        }
        let same_core_id = self.with_core_id(link.association, core_id);
        let same_core_id = same_core_id.filter(|other| other.association == link.association);
        let associations = (0..self.associations.len() as u32).rev().take(MAX_ASSOCIATIONS);
        let same_ran_id = associations.map(|association| Link { association, ..link });
        same_core_id.into_iter().chain(same_ran_id).filter(|&other| other != link).any(|other| {
            self.get_mut(other)
                .is_some_and(|other| other.core_id == core_id && wanted(&mut other.data))
        })
    }

    pub fn data(&self, link: Link) -> Option<&Connection> {
        Some(&self.get(link)?.data)
    }

    pub fn data_mut(&mut self, link: Link) -> Option<&mut Connection> {
        Some(&mut self.get_mut(link)?.data)
    }

    /// Which way a PDU of this connection went, by the end of its path that is the core.
    pub fn direction(&self, link: Link, system: System, path: &Path) -> Direction {
        let is_core = |end| self.nodes.get(&(system, end)) == Some(&self.node(link));
        match (is_core(path.source), is_core(path.destination)) {
            (true, false) => Direction::Downlink,
            (false, true) => Direction::Uplink,
            _ => Direction::Unknown,
        }
    }

    /// Whether this is known to be the endpoint of an MME or an AMF.
    pub fn is_core(&self, system: System, endpoint: Endpoint) -> bool {
        self.nodes.contains_key(&(system, endpoint))
    }

    /// The MME or AMF at the end of this connection.
    pub fn node(&self, link: Link) -> Node {
        self.associations[link.association as usize].core.unwrap_or_default()
    }

    fn at(&mut self, association: u32) -> &mut Association {
        &mut self.associations[association as usize]
    }

    fn get(&self, link: Link) -> Option<&RanConnection> {
        self.associations[link.association as usize].by_ran_id.get(&link.ran_id).map(Box::as_ref)
    }

    fn get_mut(&mut self, link: Link) -> Option<&mut RanConnection> {
        self.at(link.association).by_ran_id.get_mut(&link.ran_id).map(Box::as_mut)
    }

    /// Whether the connection is open and the PDU's core id does not contradict it.
    fn fits(&self, link: Link, pdu: &Pdu<'_>) -> bool {
        self.get(link).is_some_and(|open| open.core_id.zip(pdu.core_id).is_none_or(|(a, b)| a == b))
    }

    fn with_core_id(&self, association: u32, core_id: Option<u64>) -> Option<Link> {
        let core = self.associations[association as usize].core?;
        let link = *self.by_core_id.get(&(core, core_id?))?;
        (self.get(link)?.core_id == core_id).then_some(link)
    }

    fn association(&mut self, path: &Path, pdu: &Pdu<'_>) -> u32 {
        let Path { source, destination, tag } = *path;
        let key = (pdu.system, source.min(destination), source.max(destination));
        let index = *self.by_endpoints.entry(key).or_insert_with(|| {
            self.associations.push(Association::default());
            self.associations.len() as u32 - 1
        });
        if let Some(tag) = tag {
            let first = *self.by_tag.entry((tag, source.port, destination.port)).or_insert(index);
            if first != index {
                self.at(index).other_path = Some(first);
                self.at(first).other_path = Some(index);
            }
        }
        if self.at(index).core.is_none() && pdu.direction != Direction::Unknown {
            let core = if pdu.direction == Direction::Uplink { destination } else { source };
            let next = Node(self.nodes.len() as u32 + 1);
            self.at(index).core = Some(*self.nodes.entry((pdu.system, core)).or_insert(next));
        }
        index
    }

    fn open(&mut self, link: Link, data: Option<Connection>) {
        self.close(link);
        let connection =
            RanConnection { data: data.unwrap_or_default(), ..RanConnection::default() };
        self.at(link.association).by_ran_id.insert(link.ran_id, Box::new(connection));
    }

    fn close(&mut self, link: Link) -> Option<RanConnection> {
        self.set_leaving(link, None);
        let connection = *self.at(link.association).by_ran_id.remove(&link.ran_id)?;
        if let Some(key) = self.at(link.association).core.zip(connection.core_id)
            && self.by_core_id.get(&key) == Some(&link)
        {
            self.by_core_id.remove(&key);
        }
        Some(connection)
    }

    /// Applies a PDU to an open connection.
    fn apply(&mut self, link: Link, pdu: &Pdu<'_>) -> Option<Link> {
        let connection = self.get_mut(link)?;
        connection.wrong_ids = None;
        connection.has_downlink |= pdu.direction == Direction::Downlink;
        if connection.has_downlink {
            connection.displaced = None;
        }
        let core_id = pdu.new_core_id.or(pdu.core_id);
        if let Some(core_id) = core_id {
            let changed = self.get_mut(link)?.core_id.replace(core_id) != Some(core_id);
            if let Some(core) = self.at(link.association).core {
                // After a handover the source still uses the id, but it leads to the target.
                let known = self.by_core_id.entry((core, core_id)).or_insert(link);
                if changed {
                    *known = link;
                }
            }
        }
        if pdu.procedure == Procedure::HandoverRequired {
            self.set_leaving(link, Some(digest(pdu.container)));
        }
        Some(link)
    }

    fn set_leaving(&mut self, link: Link, container: Option<NonZeroU64>) {
        let Some(connection) = self.get_mut(link) else { return };
        if let Some(old) = std::mem::replace(&mut connection.leaving, container)
            && let Some((count, _)) = self.leaving.remove(&old)
            && count > 1
        {
            self.leaving.insert(old, (count - 1, None));
        }
        if let Some(container) = container {
            let (count, source) = self.leaving.entry(container).or_default();
            (*count, *source) = (*count + 1, (*count == 0).then_some(link));
        }
    }

    /// Finds the source of a handover. The core may keep its id for the target or take a new one.
    fn handover_request(&mut self, target: u32, pdu: &Pdu<'_>) {
        let Some(core_id) = pdu.core_id else { return };
        let same_id = self.with_core_id(target, pdu.core_id);
        let is_leaving = |link: &Link| self.get(*link).is_some_and(|open| open.leaving.is_some());
        let same_container = || self.leaving.get(&digest(Some(pdu.container?)))?.1;
        let source = same_id.filter(is_leaving).or_else(same_container).or(same_id);

        self.at(target).arriving.remove(&core_id);
        let Some(source) = source else { return };
        self.set_leaving(source, None);
        if let Some(data) = self.data(source).map(Connection::hand_over) {
            self.at(target).arriving.insert(core_id, data);
        }
    }
}

fn digest(container: Option<&[u8]>) -> NonZeroU64 {
    let mut digest = DefaultHasher::new();
    digest.write(container.unwrap_or_default());
    NonZeroU64::MIN | digest.finish()
}
