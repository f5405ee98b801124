//! From the link layer to SCTP, or to the payload of TCP or UDP.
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
    /// Wireshark's exported PDUs.
    Exported,
    /// One that exists for mobile signalling.
    Signalling,
    /// Any other, with a number that tells it from the rest.
    Other(u32),
}

impl Link {
    /// From pcap's number of a link type.
    pub fn of(link_type: u16) -> Option<Self> {
        match link_type {
            0 => Some(Self::Loopback),
            1 => Some(Self::Ethernet),
            101 => Some(Self::Ip),
            113 => Some(Self::Cooked),
            252 => Some(Self::Exported),
            276 => Some(Self::Cooked2),
            _ => None,
        }
    }
}

/// What sets frames apart that are not TCP or UDP as far as we can read them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind<'f> {
    Link(u32),
    EtherType(u16),
    IpProtocol(u8),
    Fragment,
    /// The dissector that an exported PDU names.
    Exported(&'f [u8]),
    Unreadable,
}

/// TCP or UDP.
pub struct Segment<'f> {
    /// The source's, then the destination's.
    pub addresses: &'f [u8],
    pub transport: IpProtocol,
    pub ports: [u16; 2],
    pub payload: &'f [u8],
    pub is_cut: bool,
    /// Whether it is UDP whose own length agrees with that of IP, and all there.
    pub is_exact: bool,
}

/// What a frame has above IP.
pub enum Carried<'f> {
    Segment(Segment<'f>),
    /// A whole packet.
    Sctp(&'f [u8]),
    /// ESP, a piece of SCTP, or whatever is on a link for signalling.
    Signalling,
    Other(Kind<'f>),
}

/// With `FRAGMENTS`, a first fragment counts as a segment that is cut.
#[inline(always)]
pub fn carried<const FRAGMENTS: bool>(link: Link, frame: &[u8]) -> Carried<'_> {
    let carried = match link {
        Link::Ip => in_ip::<FRAGMENTS>(frame),
        Link::Loopback => frame.get(4..).and_then(in_ip::<FRAGMENTS>),
        Link::Ethernet => by_ether_type::<FRAGMENTS>(frame, 12, 14),
        Link::Cooked => by_ether_type::<FRAGMENTS>(frame, 14, 16),
        Link::Cooked2 => by_ether_type::<FRAGMENTS>(frame, 0, 20),
        Link::Signalling => Some(Carried::Signalling),
        Link::Other(number) => Some(Carried::Other(Kind::Link(number))),
        Link::Exported => None,
    };
    carried.unwrap_or(Carried::Other(Kind::Unreadable))
}

/// Behind any VLAN tags.
#[inline(always)]
fn by_ether_type<const FRAGMENTS: bool>(
    frame: &[u8],
    type_at: usize,
    header: usize,
) -> Option<Carried<'_>> {
    /// Up to this the field is the length of an IEEE 802.3 frame.
    const LONGEST: u16 = 1500;
    let (mut kind, mut rest) = (frame.get(type_at..)?, frame.get(header..)?);
    loop {
        match EtherType(u16::from_be_bytes(*kind.first_chunk()?)) {
            EtherType::IPV4 | EtherType::IPV6 => return in_ip::<FRAGMENTS>(rest),
            EtherType::VLAN_TAGGED_FRAME | EtherType::PROVIDER_BRIDGING => {
                (kind, rest) = (rest.get(2..)?, rest.get(4..)?)
            }
            EtherType(other) => return Some(Carried::Other(Kind::EtherType(other.max(LONGEST)))),
        }
    }
}

#[inline(always)]
fn in_ip<const FRAGMENTS: bool>(packet: &[u8]) -> Option<Carried<'_>> {
    let (addresses, protocol, is_fragment, start, end) = if packet.first()? >> 4 == 4 {
        let header = Ipv4HeaderSlice::from_slice(packet).ok()?;
        let (start, end) = (header.slice().len(), usize::from(header.total_len()));
        (packet.get(12..20)?, header.protocol(), header.is_fragmenting_payload(), start, end)
    } else {
        let header = Ipv6HeaderSlice::from_slice(packet).ok()?;
        let is_fragment = header.next_header() == IpNumber::IPV6_FRAGMENTATION_HEADER;
        let protocol = if is_fragment { IpNumber(*packet.get(40)?) } else { header.next_header() };
        (
            packet.get(8..40)?,
            protocol,
            is_fragment,
            if is_fragment { 48 } else { 40 },
            40 + usize::from(header.payload_length()),
        )
    };
    // With segmentation offload, the length may be 0.
    let carried = packet.get(start..if end == 0 { packet.len() } else { end.min(packet.len()) })?;
    let is_cut = end > packet.len() || is_fragment;
    let (transport, ports, header, is_exact) = match protocol {
        IpNumber::SCTP if !is_fragment && !is_cut => return Some(Carried::Sctp(carried)),
        IpNumber::SCTP | IpNumber::ENCAPSULATING_SECURITY_PAYLOAD => {
            return Some(Carried::Signalling);
        }
        _ if is_fragment && !(FRAGMENTS && is_first_fragment(packet)) => {
            return Some(Carried::Other(Kind::Fragment));
        }
        IpNumber::TCP => {
            let header = TcpHeaderSlice::from_slice(carried).ok()?;
            let ports = [header.source_port(), header.destination_port()];
            (IpProtocol::Tcp, ports, header.slice(), false)
        }
        IpNumber::UDP => {
            let header = UdpHeaderSlice::from_slice(carried).ok()?;
            let ports = [header.source_port(), header.destination_port()];
            let is_exact = !is_cut && usize::from(header.length()) == carried.len();
            (IpProtocol::Udp, ports, header.slice(), is_exact)
        }
        IpNumber(other) => return Some(Carried::Other(Kind::IpProtocol(other))),
    };
    let payload = carried.get(header.len()..)?;
    Some(Carried::Segment(Segment { addresses, transport, ports, payload, is_cut, is_exact }))
}

fn is_first_fragment(packet: &[u8]) -> bool {
    match *packet {
        [0x40..=0x4f, _, _, _, _, _, high, low, ..] => high & 0x1f == 0 && low == 0,
        _ => matches!(packet.get(42..44), Some([0, 0..=7])),
    }
}
