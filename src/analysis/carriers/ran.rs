//! The interfaces whose PDUs name their connection by ids: S1AP and NGAP, F1AP, and RUA on Iuh.

use super::{Handle, Tie};
use crate::codec::carriers::ran::Pdu;
use crate::codec::carriers::{f1ap, rua};
use crate::codec::{Direction, System};
use crate::ue::session::Session;
use crate::ue::{Connections, Link, Path};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Interface {
    /// S1AP and NGAP.
    Core,
    F1,
    Iuh,
}

/// By [`Interface`].
#[derive(Debug, Default)]
pub struct Interfaces([Connections; 3]);

impl Interfaces {
    pub fn session(&mut self, interface: Interface, link: Link) -> Option<&mut Session> {
        self.0[interface as usize].session(link)
    }

    fn follow(&mut self, interface: Interface, path: &Path, pdu: &Pdu<'_>) -> Option<(Tie, Link)> {
        let connections = &mut self.0[interface as usize];
        let link = connections.follow(path, pdu)?;
        let direction = match pdu.direction {
            Direction::Unknown => connections.direction(link, pdu.system, path),
            known => known,
        };
        Some((Tie::new(Handle::Ran(interface, link), direction), link))
    }

    pub fn core(&mut self, system: System, path: &Path, octets: &[u8]) -> Option<Tie> {
        let pdu = Pdu::decode(system, octets)?;
        let (tie, link) = self.follow(Interface::Core, path, &pdu)?;
        let node = self.0[Interface::Core as usize].node(link);
        Some(Tie { node, s_tmsi: pdu.s_tmsi, undelivered: pdu.undelivered, ..tie })
    }

    pub fn f1(&mut self, path: &Path, octets: &[u8]) -> Option<Tie> {
        Some(self.follow(Interface::F1, path, &f1ap::decode(octets)?)?.0)
    }

    pub fn iuh(&mut self, path: &Path, octets: &[u8]) -> Option<Tie> {
        let (pdu, payload) = rua::decode(octets)?;
        let (tie, link) = self.follow(Interface::Iuh, path, &pdu)?;
        let session = self.session(Interface::Iuh, link)?;
        session.area = payload.area.or(session.area);
        Some(Tie { imsi: payload.imsi, area: session.area, ..tie })
    }
}
