//! Reading whole, plain frames of the common carriers without Wireshark.
//!
//! Each method gives `None` if the frame may hold anything that it has not found.

use std::ops::Range;

use foldhash::HashMap;

use super::Ports;
use crate::codec::carriers::gsmtap::{Packet, Protocol};
use crate::codec::carriers::rrc::{Channel, Content, Establishment, PhysicalCell};
use crate::codec::carriers::{ran_nas, sctp};
use crate::codec::{Rat, System};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PartKind {
    Sctp,
    /// A PDU of S1AP or NGAP.
    Ran(System),
    Gsmtap,
    Nas(System),
    /// RRC's SECURITY MODE COMPLETE.
    RadioSecured(Rat),
    RrcEstablishment(Rat, Establishment),
    /// System information. It is its frame's only part.
    Broadcast(Channel, PhysicalCell),
}

/// What Wireshark's tree would have had an item for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Part {
    pub kind: PartKind,
    /// Within the frame.
    pub octets: Range<usize>,
}

#[derive(Debug, Default)]
pub struct PlainReader {
    /// The address of the frame's first octet.
    base: usize,
    /// In wire order.
    parts: Vec<Part>,
    /// The last TSN of each direction of an association, by its ports and tag.
    tsns: HashMap<[u8; 8], u32>,
}

impl PlainReader {
    /// All that is read next lies within `frame`.
    pub fn start(&mut self, frame: &[u8]) -> &mut Self {
        self.base = frame.as_ptr().addr();
        self.parts.clear();
        self
    }

    pub fn parts(&self) -> &[Part] {
        &self.parts
    }

    fn add(&mut self, kind: PartKind, octets: &[u8]) {
        let start = octets.as_ptr().addr() - self.base;
        self.parts.push(Part { kind, octets: start..start + octets.len() });
    }

    pub fn sctp(&mut self, packet: &[u8], ports: &Ports) -> Option<()> {
        let &[association @ .., _, _, _, _] = packet.first_chunk::<12>()?;
        let [a, b, c, d, ..] = association;
        let ends = [[a, b], [c, d]].map(u16::from_be_bytes);
        self.add(PartKind::Sctp, packet);
        let (mut count, mut is_new, mut is_read) = (0, true, true);
        for data in (sctp::Packet { octets: packet, length: packet.len() }).messages() {
            let Some(data) = data else {
                is_read = false;
                continue;
            };
            count += 1;
            is_new &= self.advances(association, data.tsn);
            let system = ports.ran_over_sctp(ends, data.protocol);
            is_read &= system.and_then(|system| self.ran(system, data.message)).is_some();
        }
        // Wireshark skips a chunk that it takes for a retransmission. With one chunk in the packet,
        // the frame's protocols show that. With several, they do not show which one it was.
        (is_read && (is_new || count == 1)).then_some(())
    }

    fn advances(&mut self, association: [u8; 8], tsn: u32) -> bool {
        let last = self.tsns.entry(association).or_insert(tsn.wrapping_sub(1));
        let advances = tsn.wrapping_sub(*last).cast_signed() > 0;
        if advances {
            *last = tsn;
        }
        advances
    }

    pub fn ran(&mut self, system: System, pdu: &[u8]) -> Option<()> {
        self.add(PartKind::Ran(system), pdu);
        let mut is_read = true;
        ran_nas::each_nas(system, pdu, |message| is_read &= self.nas(system, message).is_some())?;
        is_read.then_some(())
    }

    pub fn nas(&mut self, system: System, message: &[u8]) -> Option<()> {
        (!message.is_empty()).then(|| self.add(PartKind::Nas(system), message))
    }

    pub fn broadcast(
        &mut self,
        channel: Channel,
        heard_on: PhysicalCell,
        message: &[u8],
    ) -> Option<()> {
        if channel.content(message)? == Content::Broadcast {
            self.add(PartKind::Broadcast(channel, heard_on), message);
        }
        Some(())
    }

    pub fn gsmtap(&mut self, packet: &[u8]) -> Option<()> {
        let Packet { protocol, heard_on, payload, .. } = Packet::decode(packet)?;
        let kind = match protocol {
            Protocol::Nas(system) if !payload.is_empty() => PartKind::Nas(system),
            Protocol::Rrc(channel) => match channel.content(payload)? {
                Content::SecurityModeComplete => PartKind::RadioSecured(channel.rat()),
                Content::Establishment(step) => PartKind::RrcEstablishment(channel.rat(), step),
                Content::Broadcast => return self.broadcast(channel, heard_on, payload),
                Content::Irrelevant => return Some(()),
            },
            Protocol::Irrelevant => return Some(()),
            Protocol::Nas(_) | Protocol::Other => return None,
        };
        self.add(PartKind::Gsmtap, packet);
        self.add(kind, payload);
        Some(())
    }
}
