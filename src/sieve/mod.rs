//! Which frames may matter, told from their raw octets before the host dissects them.
//!
//! Only whole TCP and UDP that is known to lead nowhere is let off. In doubt a frame gets a tree.
#![forbid(unsafe_code)]

mod payload;
mod ports;
#[cfg(test)]
mod tests;

use std::hash::BuildHasher;
use std::net::IpAddr;

use etherparse::{EtherType, LaxNetSlice, LaxSlicedPacket, TransportSlice};
use foldhash::HashMap;
use foldhash::quality::FixedState;
use payload::Sign;
use ports::Port;
pub use ports::{Ports, Transport};

use crate::security::LONGEST_BODY;

/// The argument of tshark's `-z` that leaves frames undissected if they need nothing. It is for one
/// pass, and for no other use of the frames than ours.
pub const SKIP_ARGUMENT: &str = "emerg,skip";

const MOST_TUNNELS: u8 = 4;
/// If the host has secrets for a TLS or QUIC connection, it shows HTTP or SIP within so many octets.
const HANDSHAKE: u32 = 64 << 10;

/// What a frame needs, from the least to the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Need {
    /// It cannot matter.
    Nothing,
    /// It is unlikely to, and the host's protocols will tell.
    Dissection,
    /// It may, so we need the host's items.
    Tree,
}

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

/// What a flow needs in both directions, for so many more octets of payload.
#[derive(Clone, Copy, Debug)]
struct Watch {
    need: Need,
    octets: u32,
}

const FOR_GOOD: Watch = Watch { need: Need::Tree, octets: u32::MAX };

#[derive(Debug, Default)]
pub struct Sieve {
    ports: Ports,
    /// By the digest of the flow.
    watched: HashMap<u64, Watch>,
    /// The innermost flow of the last frame.
    last: Option<Flow>,
    /// NBAP sets up UDP flows on any port, and those carry RRC.
    has_seen_nbap: bool,
}

#[derive(Clone, Copy, Debug)]
struct Flow([(IpAddr, u16); 2]);

impl Flow {
    fn digest(mut self) -> u64 {
        self.0.sort_unstable();
        FixedState::default().hash_one(self.0)
    }
}

impl Sieve {
    pub fn new(ports: Ports) -> Self {
        Self { ports, ..Self::default() }
    }

    pub fn sift(&mut self, link: Link, frame: &[u8]) -> Need {
        self.last = None;
        slice(link, frame).and_then(|packet| self.packet(&packet, 0)).unwrap_or(Need::Tree)
    }

    /// The last frame has mattered after all, so the rest of its flow may.
    pub fn watch_last_flow(&mut self) {
        self.watched.extend(self.last.map(|flow| (flow.digest(), FOR_GOOD)));
    }

    pub fn on_nbap(&mut self) {
        self.has_seen_nbap = true;
    }

    fn packet(&mut self, packet: &LaxSlicedPacket<'_>, depth: u8) -> Option<Need> {
        let (source, destination, carried): (IpAddr, IpAddr, _) = match packet.net.as_ref()? {
            LaxNetSlice::Ipv4(ip) => {
                (ip.header().source().into(), ip.header().destination().into(), ip.payload())
            }
            LaxNetSlice::Ipv6(ip) => {
                (ip.header().source().into(), ip.header().destination().into(), ip.payload())
            }
            LaxNetSlice::Arp(_) => return Some(Need::Dissection),
        };
        // A fragment has no transport here.
        let (transport, ports, payload) = match packet.transport.as_ref()? {
            TransportSlice::Tcp(tcp) => {
                (Transport::Tcp, [tcp.source_port(), tcp.destination_port()], tcp.payload())
            }
            TransportSlice::Udp(udp) => {
                (Transport::Udp, [udp.source_port(), udp.destination_port()], udp.payload())
            }
            _ => return None,
        };
        let flow = Flow([(source, ports[0]), (destination, ports[1])]);
        let need = match self.ports.between(transport, ports) {
            Port::Harmless if self.has_seen_nbap && depth == 0 && transport == Transport::Udp => {
                Need::Tree
            }
            Port::Harmless => self.payload(flow, transport, payload),
            Port::GtpU if depth < MOST_TUNNELS => {
                let inner = payload::in_gtp_u(payload, carried.incomplete)?;
                self.packet(&slice(Link::Ip, inner)?, depth + 1)?
            }
            Port::Vxlan if depth < MOST_TUNNELS => {
                self.packet(&slice(Link::Ethernet, payload.get(8..)?)?, depth + 1)?
            }
            _ => Need::Tree,
        };
        // The snap length may have taken the sign.
        Some(if carried.incomplete { need.max(Need::Dissection) } else { need })
    }

    fn payload(&mut self, flow: Flow, transport: Transport, payload: &[u8]) -> Need {
        self.last = Some(flow);
        let sign = match transport {
            _ if payload.is_empty() => Sign::None,
            Transport::Tcp => payload::in_tcp(payload),
            Transport::Udp => payload::in_udp(payload),
        };
        let watch = match sign {
            Sign::Signalling if transport == Transport::Udp => return Need::Tree,
            Sign::Signalling => Some(FOR_GOOD),
            Sign::Keys => Some(Watch { need: Need::Tree, octets: 2 * LONGEST_BODY as u32 }),
            Sign::Handshake => Some(Watch { need: Need::Dissection, octets: HANDSHAKE }),
            Sign::CipheredTunnel | Sign::None => None,
        };
        let least = if sign == Sign::CipheredTunnel { Need::Dissection } else { Need::Nothing };
        if watch.is_none() && self.watched.is_empty() {
            return least;
        }
        let digest = flow.digest();
        let known = self.watched.get(&digest).copied();
        let Some(mut watch) =
            known.into_iter().chain(watch).max_by_key(|own| (own.need, own.octets))
        else {
            return least;
        };
        if watch.octets != FOR_GOOD.octets {
            watch.octets = watch.octets.saturating_sub(payload.len() as u32);
        }
        match watch.octets {
            0 => self.watched.remove(&digest),
            _ => self.watched.insert(digest, watch),
        };
        watch.need
    }
}

fn slice(link: Link, frame: &[u8]) -> Option<LaxSlicedPacket<'_>> {
    let cooked = |type_at: usize, header| {
        let ether_type = u16::from_be_bytes(*frame.get(type_at..)?.first_chunk()?);
        Some(LaxSlicedPacket::from_ether_type(EtherType(ether_type), frame.get(header..)?))
    };
    match link {
        Link::Ethernet => LaxSlicedPacket::from_ethernet(frame).ok(),
        Link::Ip => LaxSlicedPacket::from_ip(frame).ok(),
        Link::Cooked => cooked(14, 16),
        Link::Cooked2 => cooked(0, 20),
        Link::Loopback => LaxSlicedPacket::from_ip(frame.get(4..)?).ok(),
    }
}
