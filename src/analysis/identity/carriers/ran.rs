//! The interfaces whose PDUs name their connection by ids: S1AP and NGAP, F1AP, and RUA on Iuh.

use super::associations::Associations;
use super::ids::{Link, RanProtocol};
use super::{Connection, ConnectionId, PduHeader};
use crate::codec::carriers::path::Path;
use crate::codec::carriers::ran::Pdu;
use crate::codec::carriers::{f1ap, rua};
use crate::codec::{Direction, System};

/// The associations of each [`RanProtocol`].
#[derive(Debug, Default)]
pub struct Interfaces([Associations; 3]);

impl Interfaces {
    pub fn connection(&mut self, protocol: RanProtocol, link: Link) -> Option<&mut Connection> {
        self.0[protocol as usize].data_mut(link)
    }

    pub fn released(&mut self) -> Option<&mut Connection> {
        self.0[RanProtocol::S1apOrNgap as usize].released.as_mut()
    }

    pub fn is_to_core(&self, system: System, path: &Path) -> bool {
        let is_core = |end| self.0[RanProtocol::S1apOrNgap as usize].is_core(system, end);
        is_core(path.destination) && !is_core(path.source)
    }

    pub fn any_unpaired_downlink(
        &mut self,
        link: Link,
        wanted: &mut dyn FnMut(&mut Connection) -> bool,
    ) -> bool {
        self.0[RanProtocol::S1apOrNgap as usize].any_unpaired_downlink(link, wanted)
    }

    fn follow(
        &mut self,
        protocol: RanProtocol,
        path: &Path,
        pdu: &Pdu<'_>,
    ) -> Option<(PduHeader, Link)> {
        let connections = &mut self.0[protocol as usize];
        let link = connections.follow(path, pdu)?;
        if pdu.access.is_some() || pdu.serving.is_some() {
            let connection = connections.data_mut(link)?;
            (connection.access, connection.serving) = (pdu.access, pdu.serving);
            connection.is_eutra = pdu.is_eutra;
        }
        let direction = match pdu.direction {
            Direction::Unknown => connections.direction(link, pdu.system, path),
            known => known,
        };
        Some((PduHeader::new(ConnectionId::Ran(protocol, link), direction), link))
    }

    pub fn core(&mut self, system: System, path: &Path, octets: &[u8]) -> Option<PduHeader> {
        let pdu = Pdu::decode(system, octets)?;
        self.0[RanProtocol::S1apOrNgap as usize].released = None;
        let Some((header, link)) = self.follow(RanProtocol::S1apOrNgap, path, &pdu) else {
            self.released()?;
            return Some(PduHeader {
                event: pdu.event,
                ..PduHeader::new(ConnectionId::Released, pdu.direction)
            });
        };
        let node = self.0[RanProtocol::S1apOrNgap as usize].node(link);
        Some(PduHeader {
            node,
            s_tmsi: pdu.s_tmsi,
            undelivered: pdu.undelivered,
            event: pdu.event,
            ..header
        })
    }

    pub fn f1(&mut self, path: &Path, octets: &[u8]) -> Option<PduHeader> {
        Some(self.follow(RanProtocol::F1ap, path, &f1ap::decode(octets)?)?.0)
    }

    pub fn iuh(&mut self, path: &Path, octets: &[u8]) -> Option<PduHeader> {
        let (pdu, payload) = rua::decode(octets)?;
        let (header, link) = self.follow(RanProtocol::Rua, path, &pdu)?;
        let connection = self.connection(RanProtocol::Rua, link)?;
        connection.area = payload.area.or(connection.area);
        Some(PduHeader {
            imsi: payload.imsi,
            is_secured: payload.is_secured,
            event: payload.event,
            area: connection.area,
            ..header
        })
    }
}
