//! Which frames may matter, told from their raw octets before the host dissects them.
//!
//! Only whole TCP and UDP that is known to lead nowhere is let off. In doubt a frame gets a tree.
#![forbid(unsafe_code)]

mod headers;
mod payload;
mod ports;
#[cfg(test)]
mod tests;

use std::hash::BuildHasher;

use foldhash::HashMap;
use foldhash::quality::FixedState;
pub use headers::Link;
use headers::Segment;
use payload::Sign;
use ports::Port;
pub use ports::{IpProtocol, Ports};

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
    /// NBAP sets up UDP flows on any port, and those carry RRC.
    has_seen_nbap: bool,
}

impl Sieve {
    pub fn new(ports: Ports) -> Self {
        Self { ports, ..Self::default() }
    }

    pub fn sift(&mut self, link: Link, frame: &[u8]) -> Need {
        match self.innermost(link, frame) {
            // The snap length may have taken the sign.
            Some(segment) if segment.is_cut => self.need_of(&segment).max(Need::Dissection),
            Some(segment) => self.need_of(&segment),
            None => Need::Tree,
        }
    }

    /// This frame has mattered after all, so the rest of its flow may.
    pub fn watch_flow_of(&mut self, link: Link, frame: &[u8]) {
        let flow = self.innermost(link, frame).map(|segment| flow_of(&segment));
        self.watched.extend(flow.map(|flow| (flow, FOR_GOOD)));
    }

    pub fn on_nbap(&mut self) {
        self.has_seen_nbap = true;
    }

    /// The segment within any tunnels, if its ports are harmless.
    fn innermost<'f>(&self, link: Link, frame: &'f [u8]) -> Option<Segment<'f>> {
        let mut packet = headers::ip_packet(link, frame)?;
        for tunnels in 0..=MOST_TUNNELS {
            let segment = headers::segment(packet)?;
            let may_be_iub =
                self.has_seen_nbap && tunnels == 0 && segment.transport == IpProtocol::Udp;
            packet = match self.ports.between(segment.transport, segment.ports) {
                Port::Harmless if !may_be_iub => return Some(segment),
                Port::GtpU => payload::in_gtp_u(segment.payload, segment.is_cut)?,
                Port::Vxlan => headers::ip_packet(Link::Ethernet, segment.payload.get(8..)?)?,
                _ => return None,
            };
        }
        None
    }

    fn need_of(&mut self, segment: &Segment<'_>) -> Need {
        let &Segment { transport, payload, .. } = segment;
        let sign = match transport {
            _ if payload.is_empty() => Sign::None,
            IpProtocol::Tcp => payload::in_tcp(payload),
            IpProtocol::Udp => payload::in_udp(payload),
        };
        let watch = match sign {
            Sign::Signalling if transport == IpProtocol::Udp => return Need::Tree,
            Sign::Signalling => Some(FOR_GOOD),
            Sign::Keys => Some(Watch { need: Need::Tree, octets: 2 * LONGEST_BODY as u32 }),
            Sign::Handshake => Some(Watch { need: Need::Dissection, octets: HANDSHAKE }),
            Sign::CipheredTunnel | Sign::None => None,
        };
        let least = if sign == Sign::CipheredTunnel { Need::Dissection } else { Need::Nothing };
        if watch.is_none() && self.watched.is_empty() {
            return least;
        }
        let digest = flow_of(segment);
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

/// The same for both directions.
fn flow_of(segment: &Segment<'_>) -> u64 {
    let (source, destination) = segment.addresses.split_at(segment.addresses.len() / 2);
    let [one, other] = [(segment.ports[0], source), (segment.ports[1], destination)];
    FixedState::default().hash_one((one.min(other), one.max(other)))
}
