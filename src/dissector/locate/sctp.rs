//! Accounting for each chunk of an SCTP packet: Wireshark passes over some without a word.

use super::sctp_packet::SctpPacket;
use super::{Located, Search};
use crate::analysis::{CapturePoint, Carrier, Input, Origin};
use crate::codec::carriers::sctp::User;
use crate::epan::Source;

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
        let Some(packet) = &self.sctp else { return };
        let path = &self.path();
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
