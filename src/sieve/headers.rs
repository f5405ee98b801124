//! From the link layer to the payload of TCP or UDP.
//!
//! This uses etherparse's single headers, since its whole packets cost three times as much.

use etherparse::{
    EtherType, IpNumber, Ipv4HeaderSlice, Ipv6HeaderSlice, TcpHeaderSlice, UdpHeaderSlice,
};

use super::IpProtocol;

/// What a frame begins with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Link {
    Ethernet,
    Ip,
    /// Linux's cooked capture, in its two versions.
    Cooked,
    Cooked2,
    /// An address family in four octets, as on BSD and Windows.
    Loopback,
}

impl Link {
    /// From pcap's number of a link type.
    pub fn of(link_type: u16) -> Option<Self> {
        let known = [
            (0, Self::Loopback),
            (1, Self::Ethernet),
            (101, Self::Ip),
            (113, Self::Cooked),
            (276, Self::Cooked2),
        ];
        known.into_iter().find(|&(number, _)| number == link_type).map(|(_, link)| link)
    }
}

/// Unfragmented TCP or UDP.
pub struct Segment<'f> {
    /// The source's, then the destination's.
    pub addresses: &'f [u8],
    pub transport: IpProtocol,
    pub ports: [u16; 2],
    pub payload: &'f [u8],
    pub is_cut: bool,
}

/// The IP packet in a frame, behind any VLAN tags.
pub fn ip_packet(link: Link, frame: &[u8]) -> Option<&[u8]> {
    let (mut kind, mut rest) = match link {
        Link::Ip => return Some(frame),
        Link::Loopback => return frame.get(4..),
        Link::Ethernet => (frame.get(12..)?, frame.get(14..)?),
        Link::Cooked => (frame.get(14..)?, frame.get(16..)?),
        Link::Cooked2 => (frame, frame.get(20..)?),
    };
    loop {
        match EtherType(u16::from_be_bytes(*kind.first_chunk()?)) {
            EtherType::IPV4 | EtherType::IPV6 => return Some(rest),
            EtherType::VLAN_TAGGED_FRAME | EtherType::PROVIDER_BRIDGING => {
                (kind, rest) = (rest.get(2..)?, rest.get(4..)?)
            }
            _ => return None,
        }
    }
}

pub fn segment(packet: &[u8]) -> Option<Segment<'_>> {
    let (addresses, protocol, start, end) = if packet.first()? >> 4 == 4 {
        let header =
            Ipv4HeaderSlice::from_slice(packet).ok().filter(|own| !own.is_fragmenting_payload())?;
        (
            packet.get(12..20)?,
            header.protocol(),
            header.slice().len(),
            usize::from(header.total_len()),
        )
    } else {
        let header = Ipv6HeaderSlice::from_slice(packet).ok()?;
        (packet.get(8..40)?, header.next_header(), 40, 40 + usize::from(header.payload_length()))
    };
    // With segmentation offload, the length may be 0.
    let carried = packet.get(start..if end == 0 { packet.len() } else { end.min(packet.len()) })?;
    let (transport, ports, header) = match protocol {
        IpNumber::TCP => {
            let header = TcpHeaderSlice::from_slice(carried).ok()?;
            (IpProtocol::Tcp, [header.source_port(), header.destination_port()], header.slice())
        }
        IpNumber::UDP => {
            let header = UdpHeaderSlice::from_slice(carried).ok()?;
            (IpProtocol::Udp, [header.source_port(), header.destination_port()], header.slice())
        }
        _ => return None,
    };
    let payload = carried.get(header.len()..)?;
    Some(Segment { addresses, transport, ports, payload, is_cut: end > packet.len() })
}
