//! The SIP messages in a frame's raw octets that Wireshark has not dissected.

use super::{Located, Search};
use crate::analysis::{Input, IpPacket, Origin};
use crate::codec::carriers::sip::Message;
use crate::prefilter::RawSip;

impl<'f, F: FnMut(&Input<'_>, &Located<'f>, &Origin)> Search<'f, '_, F> {
    pub(super) fn visit_raw_sip(&mut self, raw: &RawSip) {
        let Some(source) = self.frame.sources().next() else { return };
        let [source_address, destination] = raw.ends.map(Some);
        let packet = IpPacket { source: source_address, destination, ..self.ip_packet() };
        let has_dissected_any = !self.sip_messages.is_empty();
        if raw.is_tls && !has_dissected_any {
            return self.emit_for_frame(Input::CipheredSip(packet));
        } else if raw.is_tls || has_dissected_any && (raw.is_datagram || self.frame.is_cut()) {
            return;
        }
        let mut rest = source.octets(raw.octets.start, raw.octets.len()).trim_ascii_start();
        while !rest.is_empty() {
            let (start, decoded) =
                (raw.octets.end.saturating_sub(rest.len()), Message::decode(rest));
            let following = if raw.is_datagram { Some(&[][..]) } else { decoded.following() };
            let message = &rest[..rest.len() - following.map_or(0, <[u8]>::len)];
            // The last segment of a message may itself begin like SIP, in the middle of a body.
            let is_dissected = |known: &&[u8]| memchr::memmem::find(known, message).is_some();
            match following {
                _ if self.sip_messages.iter().any(is_dissected) => {}
                Some(_) => self.emit(
                    Input::Sip { packet, message },
                    Located::new(source, start, decoded.line.len()),
                ),
                None => {
                    self.emit(Input::SipPiece(packet), Located::new(source, start, message.len()))
                }
            }
            rest = following.unwrap_or_default().trim_ascii_start();
        }
    }
}
