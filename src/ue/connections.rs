//! The connections of S1AP and NGAP with their UEs, for users of the library.
#![allow(deprecated, reason = "released")]

use super::associations::{Associations, ConnectionData};
use super::{Link, Node, Path, UeId};
use crate::codec::ran::Pdu;

impl ConnectionData for Option<UeId> {
    fn hand_over(&self) -> Self {
        *self
    }
}

/// Every open connection of a capture. Look-ups take constant time.
#[deprecated = "the plugin no longer uses it"]
#[derive(Debug, Default)]
pub struct Connections(Associations<Option<UeId>>);

impl Connections {
    /// Follows a PDU, and gives the open connection that it belongs to.
    pub fn follow(&mut self, path: &Path, pdu: &Pdu<'_>) -> Option<Link> {
        self.0.follow(path, pdu)
    }

    /// The UE on this connection, once one is known.
    pub fn ue(&self, link: Link) -> Option<UeId> {
        *self.0.data(link)?
    }

    /// Says whose connection it is.
    pub fn set_ue(&mut self, link: Link, ue: UeId) {
        if let Some(own) = self.0.data_mut(link) {
            *own = Some(ue);
        }
    }

    /// The MME or AMF at the end of this connection.
    pub fn node(&self, link: Link) -> Node {
        self.0.node(link)
    }
}
