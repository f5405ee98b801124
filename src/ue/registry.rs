//! The UEs of a capture with their stored lists, for users of the library.
#![allow(deprecated, reason = "released")]

use super::directory::{Directory, UeData};
use super::{FrameNumber, Node, Store, UeId};
use crate::codec::{Guti, Identity, Imsi, System};

/// One UE's lists, with what it takes to merge two UEs that turn out to be one.
#[derive(Debug, Default)]
pub(crate) struct DatedStore {
    store: Store,
    changed_at: Option<FrameNumber>,
    /// It was switched off or asked for an attach, and no accept has followed yet.
    pub starting: bool,
}

impl DatedStore {
    pub fn get(&self) -> &Store {
        &self.store
    }

    /// For the message in `frame` to change.
    pub fn get_mut(&mut self, frame: FrameNumber) -> &mut Store {
        self.changed_at = Some(frame);
        &mut self.store
    }
}

impl UeData for DatedStore {
    fn merge(&mut self, other: Self) {
        if other.changed_at > self.changed_at {
            (self.store, self.changed_at) = (other.store, other.changed_at);
        }
        self.starting |= other.starting;
    }
}

/// Every UE that a capture has shown. Look-ups take constant time.
#[deprecated = "the plugin no longer uses it"]
#[derive(Debug, Default)]
pub struct Registry(Directory<DatedStore>);

impl Registry {
    /// A UE of which nothing is known yet.
    pub fn add(&mut self) -> UeId {
        self.0.add()
    }

    /// The UE's lists.
    pub fn store(&mut self, id: UeId) -> &Store {
        self.0.data(id).get()
    }

    /// The UE's lists, for the message in `frame` to change.
    pub fn store_mut(&mut self, id: UeId, frame: u32) -> &mut Store {
        self.0.data(id).get_mut(frame)
    }

    /// The UE's number, counted from 1 in the order of first asking.
    pub fn label(&mut self, id: UeId) -> u32 {
        self.0.label(id)
    }

    /// The UE's IMSI, once something has shown it.
    pub fn imsi(&mut self, id: UeId) -> Option<Imsi> {
        self.0.imsi(id)
    }

    /// Sets whether the UE is starting up, and so has no list from before; gives the old value.
    pub fn set_starting(&mut self, id: UeId, starting: bool) -> bool {
        std::mem::replace(&mut self.0.data(id).starting, starting)
    }

    /// The UE that sent `identity` to `node`. `current` is the UE that the connection had so far.
    pub fn identify(
        &mut self,
        current: Option<UeId>,
        identity: Identity,
        additional: Option<Guti>,
        node: Node,
    ) -> UeId {
        self.0.identify(current, identity, additional, node)
    }

    /// Follows `node` giving the UE a GUTI, which its earlier holder thereby loses.
    pub fn assign(&mut self, id: UeId, guti: Guti, node: Node) {
        self.0.assign(id, guti, node);
    }

    /// Follows the UE confirming its newest GUTI: the one before is free (TS 24.301 5.4.1.4).
    pub fn confirm(&mut self, id: UeId, system: System) {
        self.0.confirm(id, system);
    }
}
