//! Accounting for each chunk of an SCTP packet: Wireshark passes over some without a word.

use super::{Located, Search};
use crate::analysis::{CapturePoint, Carrier, Input, Message, Origin};
use crate::codec::carriers::sctp::{NasChunk, Packet, User};
use crate::epan::{Mark, Source};

/// An SCTP packet, and which of its messages Wireshark has dissected.
pub(super) struct SctpPacket<'f> {
    located: Located<'f>,
    pub tag: Option<u32>,
    /// Where each dissected PDU begins in the packet's data source, in ascending order.
    starts: Vec<usize>,
    has_reassembled_pdu: bool,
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

    fn has_dissected(&self, chunk: &NasChunk<'_>) -> bool {
        match chunk.begins && chunk.ends {
            _ if self.is_read_whole => true,
            true => self.starts.binary_search(&(self.located.start + chunk.offset)).is_ok(),
            false => self.has_reassembled_pdu,
        }
    }

    fn octets(&self) -> Packet<'f> {
        let Message { octets, length } = self.located.message;
        Packet { octets, length }
    }
}

impl<'f, F: FnMut(&Input<'_>, &Located<'f>, &Origin)> Search<'f, '_, F> {
    pub(super) fn begin_sctp(&mut self, source: Source<'f>, start: usize) {
        let located = Located::new(source, start, source.reported().saturating_sub(start));
        self.end_sctp();
        self.sctp = Some(SctpPacket {
            located,
            tag: source.octets(start + 4, 4).try_into().ok().map(u32::from_be_bytes),
            starts: Vec::new(),
            has_reassembled_pdu: false,
            is_read_whole: false,
        });
        self.emit(Input::Sctp(self.path()), located);
    }

    pub(super) fn end_sctp(&mut self) {
        let path = &self.path();
        let Some(packet) = &self.sctp else { return };
        for chunk in packet.octets().nas_chunks() {
            let is_dissected = packet.has_dissected(&chunk);
            let input = Input::SctpChunk { chunk: &chunk, path, is_dissected };
            (self.found)(&input, &packet.located, &self.origin);
        }
    }

    /// Reports the chunk that the snap length cut, since Wireshark does not look into it. False if
    /// the frame has no SCTP packet that is cut.
    pub(super) fn report_cut_chunk(&mut self) -> bool {
        let Some(packet) = self.sctp.as_ref().filter(|packet| packet.located.message.is_cut())
        else {
            return false;
        };
        let (Some(loss), packet) = (packet.octets().loss(), packet.located) else { return true };
        self.close();
        let length = packet.message.length.saturating_sub(loss.pdu_at);
        let pdu = Located::new(packet.source, packet.start + loss.pdu_at, length);
        match loss.user {
            User::Ran(system) => self.open(Carrier::Ran(system, self.path()), pdu),
            User::F1ap => self.open(Carrier::F1ap(self.path()), pdu),
            User::Legacy => {}
        }
        (self.origin.point, self.origin.direction) = (CapturePoint::Network, loss.direction);
        self.emit(Input::Cut { may_hold_nas: loss.may_hold_nas }, packet);
        true
    }
}
