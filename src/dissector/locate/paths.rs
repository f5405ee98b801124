//! Between which two nodes a PDU went.

use super::layers::Layer;
use super::{Located, Search};
use crate::analysis::IpPacket;
use crate::codec::carriers::path::{Endpoint, Path};

/// The service indicator of SCCP (ITU-T Q.704 14.2.1).
const SCCP: u8 = 3;

impl<F> Search<'_, '_, F> {
    pub(super) fn path(&self) -> Path {
        let ask = || self.frame.endpoints().map(|(address, port)| Endpoint { address, port });
        let &[source, destination] = self.endpoints.get_or_init(ask);
        Path { source, destination, tag: self.sctp.as_ref().and_then(|packet| packet.tag) }
    }

    pub(super) fn ip_packet(&self) -> IpPacket {
        IpPacket {
            source: self.frame.ip_source(),
            destination: self.frame.ip_destination(),
            in_tunnel: self.layers.has(self.frame, Layer::Gtp),
            is_mobile: self.layers.carries_a_ues_packet(self.frame),
        }
    }

    /// The signalling points of an SCCP message, from the routing label before it. The frame's
    /// addresses are those of its last message only, and one packet may bundle messages of several
    /// points.
    pub(super) fn signalling_points(&self, sccp: &Located<'_>) -> Path {
        let path = self.path();
        let points = if self.layers.has(self.frame, Layer::M3ua) {
            // RFC 4666 3.3.1: OPC, DPC, service indicator, network indicator, priority, SLS.
            sccp.preceding::<12>().filter(|label| label[8] == SCCP).map(|label| {
                let code = |at: usize| {
                    u32::from_be_bytes([label[at], label[at + 1], label[at + 2], label[at + 3]])
                };
                [code(0), code(4)]
            })
        } else if self.layers.has(self.frame, Layer::Mtp3) {
            // Wireshark's address of a point begins with its standard, where 1 is the ITU's. Its
            // label is DPC and OPC in 14 bits each, least significant first (Q.704 2.2.2).
            let is_itu = path.source.address.starts_with(&1u32.to_ne_bytes());
            let label = sccp.preceding().filter(|_| is_itu).map(u32::from_le_bytes);
            label.map(|label| [label >> 14 & 0x3fff, label & 0x3fff])
        } else {
            // Over IPA, the two ends of the TCP connection.
            return path;
        };
        let point = |code: u32| Endpoint { address: u128::from(code).to_be_bytes(), port: 0 };
        let without_ports = [path.source, path.destination].map(|end| Endpoint { port: 0, ..end });
        let [source, destination] = points.map_or(without_ports, |codes| codes.map(point));
        Path { source, destination, tag: None }
    }
}
