//! An SCTP packet, and which of its messages Wireshark has dissected.

use super::Located;
use crate::analysis::Message;
use crate::codec::carriers::sctp::{NasChunk, Packet};
use crate::epan::Mark;

pub(super) struct SctpPacket<'f> {
    pub located: Located<'f>,
    pub tag: Option<u32>,
    /// Where each dissected PDU begins in the packet's data source, in ascending order.
    pub starts: Vec<usize>,
    pub has_reassembled_pdu: bool,
    /// Whether all of its PDUs were read without Wireshark's tree.
    pub is_read_whole: bool,
}

impl<'f> SctpPacket<'f> {
    /// Notes the item of a protocol that SCTP carries.
    pub fn on_pdu(&mut self, pdu: &Mark<'f>) {
        match pdu.source == self.located.source {
            true => self.starts.push(pdu.start),
            false => self.has_reassembled_pdu = true,
        }
    }

    pub fn has_dissected(&self, chunk: &NasChunk<'_>) -> bool {
        match chunk.begins && chunk.ends {
            _ if self.is_read_whole => true,
            true => self.starts.binary_search(&(self.located.start + chunk.offset)).is_ok(),
            false => self.has_reassembled_pdu,
        }
    }

    pub fn octets(&self) -> Packet<'f> {
        let Message { octets, length } = self.located.message;
        Packet { octets, length }
    }
}
