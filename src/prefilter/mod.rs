//! What a frame needs, told from its raw octets before Wireshark dissects it.
//!
//! A tree changes what other dissectors do, and adds a third to their work. So a frame gets one at
//! once only if it is signalling that we cannot read ourselves. Only TCP and UDP that cannot carry
//! signalling is skipped. For any other frame, the protocols that Wireshark finds in it tell
//! afterwards, and the prefilter remembers that for the flow.
#![forbid(unsafe_code)]

mod class;
mod exported;
mod headers;
mod heuristics;
mod payload;
mod plain;
mod ports;
mod sip;
#[cfg(test)]
mod tests;
mod watch;

use class::Class;
pub use headers::Link;
use headers::{Carried, Kind, Segment};
pub use heuristics::is_known_heuristic;
use payload::Signature;
use plain::PlainReader;
pub use plain::{Part, PartKind};
use ports::Port;
pub use ports::{IpProtocol, Ports};
pub use sip::RawSip;
pub use watch::Need;
use watch::{Watch, Watches};

use crate::codec::carriers::gsmtap::{Packet, Protocol};
use crate::codec::carriers::rrc::{Channel, PhysicalCell};
use crate::security::{LONGEST_BODY, may_hold_keys, names_a_key};

/// The argument of tshark's `-z` that leaves frames undissected if they need nothing. It is for one
/// pass, and for no other use of the frames than ours.
pub const SKIP_ARGUMENT: &str = "emerg,skip";

const MAX_TUNNELS: u8 = 4;
/// If Wireshark has secrets for a TLS or QUIC connection, it shows HTTP or SIP within so many octets.
const HANDSHAKE: u32 = 64 << 10;

#[derive(Debug, Default)]
pub struct Prefilter {
    ports: Ports,
    watches: Watches,
    reader: PlainReader,
    /// NBAP sets up UDP flows on any port, and those carry RRC.
    has_seen_nbap: bool,
}

impl Prefilter {
    pub fn new(ports: Ports) -> Self {
        Self { ports, ..Self::default() }
    }

    pub fn classify(&mut self, link: Link, frame: &[u8]) -> Need {
        let read = match self.class::<false>(link, frame) {
            Class::Flow(segment, least) => return self.need_of_flow(&segment).max(least),
            Class::Other(kind) => return self.need_of_kind(kind, frame),
            Class::Signalling => None,
            Class::Sctp(packet) => self.reader.start(frame).sctp(packet, &self.ports),
            Class::Gsmtap(packet) => self.reader.start(frame).gsmtap(packet),
            Class::Ran(system, pdu) => self.reader.start(frame).ran(system, pdu),
            Class::Nas(system, message) => self.reader.start(frame).nas(system, message),
            Class::Broadcast(channel, message) => {
                self.reader.start(frame).broadcast(channel, PhysicalCell::default(), message)
            }
        };
        read.map_or(Need::Tree, |()| Need::Parts)
    }

    /// The parts of the last frame, if its need was [`Need::Parts`].
    pub fn parts(&self) -> &[Part] {
        self.reader.parts()
    }

    /// The parts of a frame of system information, as [`Self::classify`] has given them. It is for
    /// later passes, and changes nothing that is remembered.
    pub fn broadcast_again(&mut self, link: Link, frame: &[u8]) -> Option<&[Part]> {
        match self.class::<false>(link, frame) {
            Class::Gsmtap(_) | Class::Broadcast(..) => {
                (self.classify(link, frame) == Need::Parts).then(|| self.parts())
            }
            _ => None,
        }
    }

    /// The SIP in a frame that [`Self::classify`] has given more than [`Need::Nothing`].
    pub fn raw_sip(&self, link: Link, frame: &[u8]) -> Option<RawSip> {
        let Class::Flow(segment, _) = self.class::<true>(link, frame) else { return None };
        RawSip::of(&segment, frame)
    }

    /// The RRC message in a frame of GSMTAP version 3, for which Wireshark has no dissector.
    pub fn rrc_of_version_3<'f>(&self, link: Link, frame: &'f [u8]) -> Option<(Channel, &'f [u8])> {
        let Class::Gsmtap(packet) = self.class::<false>(link, frame) else { return None };
        match Packet::decode(packet)? {
            Packet { version: 3, protocol: Protocol::Rrc(channel), payload, .. } => {
                Some((channel, payload))
            }
            _ => None,
        }
    }

    /// Remembers that this frame needed more than it was given. So will the rest of its flow or
    /// kind.
    pub fn watch(&mut self, link: Link, frame: &[u8], need: Need) {
        match self.class::<false>(link, frame) {
            Class::Flow(segment, _) => {
                _ = self.watches.on_segment(&segment, Watch::unlimited(need))
            }
            Class::Other(kind) => _ = self.watches.on_kind(kind, Watch::unlimited(need)),
            _ => {}
        }
    }

    pub fn on_nbap(&mut self) {
        self.has_seen_nbap = true;
    }

    /// Classifies a frame by its headers. It is inlined, like its callees, because it runs on every
    /// frame and its result is large.
    #[inline(always)]
    fn class<'f, const FRAGMENTS: bool>(&self, mut link: Link, mut frame: &'f [u8]) -> Class<'f> {
        if link == Link::Exported {
            match exported::content(frame) {
                exported::Content::Frame(inner, octets) => (link, frame) = (inner, octets),
                exported::Content::Pdu(class) => return class,
            }
        }
        for tunnels in 0..=MAX_TUNNELS {
            let segment = match headers::carried::<FRAGMENTS>(link, frame) {
                Carried::Segment(segment) => segment,
                Carried::Sctp(packet) if tunnels == 0 => return Class::Sctp(packet),
                Carried::Sctp(_) | Carried::Signalling => return Class::Signalling,
                Carried::Other(kind) => return Class::Other(kind),
            };
            let Segment { transport, ports, payload, is_cut, .. } = segment;
            let may_be_iub = self.has_seen_nbap && tunnels == 0 && transport == IpProtocol::Udp;
            let inner = match self.ports.between(transport, ports) {
                Port::Harmless | Port::Other if may_be_iub => return Class::Signalling,
                // The snap length may have taken the signature.
                Port::Harmless if !is_cut => return Class::Flow(segment, Need::Nothing),
                Port::Gsmtap if tunnels == 0 && segment.is_exact => return Class::Gsmtap(payload),
                Port::Gsmtap => return Class::Signalling,
                Port::Gtp if payload::is_gtp_version_2(payload) => return Class::Signalling,
                Port::Gtp => payload::in_gtp_u(payload, is_cut).map(|packet| (Link::Ip, packet)),
                Port::Vxlan => payload.get(8..).map(|frame| (Link::Ethernet, frame)),
                Port::Harmless | Port::Ran(_) | Port::Other => None,
            };
            let Some(inner) = inner else { return Class::Flow(segment, Need::Dissection) };
            (link, frame) = inner;
        }
        Class::Other(Kind::Unreadable)
    }

    fn need_of_flow(&mut self, segment: &Segment<'_>) -> Need {
        let &Segment { transport, payload, .. } = segment;
        let is_tcp = transport == IpProtocol::Tcp;
        let signature = match is_tcp {
            _ if payload.is_empty() => Signature::None,
            true if sip::is_under_tls(segment) => Signature::Carrier,
            true => payload::in_tcp(payload),
            false => payload::in_udp(payload),
        };
        // TCP is classified for the whole flow, UDP for each packet.
        let (least, mut watch) = match signature {
            Signature::None => (Need::Nothing, Watch::NONE),
            Signature::Handshake => (Need::Nothing, Watch { dissection: HANDSHAKE, tree: 0 }),
            Signature::Carrier if is_tcp => (Need::Nothing, Watch::unlimited(Need::Dissection)),
            Signature::Signalling if is_tcp => (Need::Nothing, Watch::unlimited(Need::Tree)),
            Signature::Carrier => (Need::Dissection, Watch::NONE),
            Signature::Signalling => (Need::Tree, Watch::NONE),
        };
        if is_tcp && !payload.is_empty() && may_hold_keys(payload) {
            watch.tree = watch.tree.max(2 * LONGEST_BODY as u32);
        }
        self.watches.on_segment(segment, watch).max(least)
    }

    /// The need of a frame whose headers we cannot read. Wireshark may find TCP in it, and no
    /// protocol would show that this holds a key, so the octets are searched.
    fn need_of_kind(&mut self, kind: Kind<'_>, frame: &[u8]) -> Need {
        let watch = if names_a_key(frame) { Watch::unlimited(Need::Tree) } else { Watch::NONE };
        self.watches.on_kind(kind, watch).max(Need::Dissection)
    }
}
