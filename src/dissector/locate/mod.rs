//! Finding the messages of a frame: among the parts that the prefilter has read, or else among the items
//! that Wireshark's dissectors left in its tree.
//!
//! The NAS dissectors have no table for IEs and cannot be replaced, they stop at an IE they do not
//! expect, and they take ciphertext for plaintext. So we take from them only where a message lies,
//! and read it ourselves.

mod layers;
mod markers;
mod parts;
mod paths;
mod place;
mod radio;
mod sctp;
mod sctp_packet;
mod sip;
#[cfg(test)]
mod tests;

use std::cell::OnceCell;

pub use layers::{Layer, Layers};
use markers::{Marker, marker};
pub use markers::{ask_for_marks, wireshark_deciphers};
pub use parts::broadcast_among;
pub use place::{Located, LocatedBroadcast};
use sctp_packet::SctpPacket;

use crate::analysis::{CapturePoint, Carrier, Endpoint, Input, Origin};
use crate::codec::carriers::sctp::User;
use crate::codec::carriers::{llc, ran, ran_nas};
use crate::codec::{Direction, System};
use crate::epan::{Frame, LinkDirection, Mark, Marks, Source};
use crate::prefilter::{Part, RawSip};

/// Calls `found` for each message of the frame, in wire order. Only the first pass finds any. Gives
/// the system information among Wireshark's items.
pub fn each_message<'f>(
    frame: &'f Frame,
    (parts, raw_sip): (Option<&[Part]>, Option<RawSip>),
    layers: &Layers,
    found: impl FnMut(&Input<'_>, &Located<'f>, &Origin),
) -> Vec<LocatedBroadcast<'f>> {
    let mut marks = frame.marks();
    let first = marks.next();
    if first.is_none()
        && parts.is_none_or(<[Part]>::is_empty)
        && raw_sip.is_none()
        && !frame.is_cut()
    {
        return Vec::new();
    }
    let Some((side, carrier)) = layers.side(frame) else { return Vec::new() };
    let origin = Origin {
        frame: frame.number(),
        time: frame.time().into(),
        point: side,
        radio: radio::radio_of(frame, side),
        direction: direction(frame.direction(side == CapturePoint::Gsmtap)),
    };
    let mut search = Search {
        frame,
        layers,
        origin,
        found,
        endpoints: OnceCell::new(),
        sctp: None,
        mac_ids: (0, 0),
        open: None,
        nas_in_version_3: None,
        carriers_direction: Direction::Unknown,
        trailer: 0,
        messages: 0,
        sip_messages: Vec::new(),
        broadcasts: Vec::new(),
    };
    if let Some(parts) = parts {
        search.visit_parts(parts, carrier);
    } else if let Some(first) = &first {
        search.visit(first);
        search.visit_all(marks);
    }
    if let Some(raw) = raw_sip {
        search.visit_raw_sip(&raw);
    }
    search.finish();
    search.broadcasts
}

fn direction(direction: Option<LinkDirection>) -> Direction {
    match direction {
        Some(LinkDirection::Uplink) => Direction::Uplink,
        Some(LinkDirection::Downlink) => Direction::Downlink,
        None => Direction::Unknown,
    }
}

struct Search<'f, 'l, F> {
    frame: &'f Frame,
    layers: &'l Layers,
    origin: Origin,
    found: F,
    endpoints: OnceCell<[Endpoint; 2]>,
    sctp: Option<SctpPacket<'f>>,
    /// The UE id and the RNTI, as far as they have been found.
    mac_ids: (u16, u16),
    /// The carrier's PDU that has not been ended. Most have their messages beside them in the tree.
    open: Option<Located<'f>>,
    /// A NAS message in GSMTAP version 3, which Wireshark reads only with a dissector of the user's.
    nas_in_version_3: Option<(System, Located<'f>)>,
    /// What GSMTAP or RRC says. Wireshark's direction may be what it has made of ciphertext.
    carriers_direction: Direction,
    /// How many octets the carrier is known to put after a message.
    trailer: usize,
    /// How many NAS messages were found, readable or not.
    messages: usize,
    /// Each SIP message that Wireshark has dissected, with all that follows it.
    sip_messages: Vec<&'f [u8]>,
    broadcasts: Vec<LocatedBroadcast<'f>>,
}

impl<'f, F: FnMut(&Input<'_>, &Located<'f>, &Origin)> Search<'f, '_, F> {
    fn emit(&mut self, kind: Input<'f>, located: Located<'f>) {
        if let Input::Legacy | Input::Nas { .. } | Input::Cut { .. } = kind {
            self.messages += 1;
        }
        (self.found)(&kind, &located, &self.origin);
    }

    /// Locates a message. Wireshark's items end where the capture does, and do not tell how much is
    /// missing. So an item that reaches the cut is taken to be as long as the rest of its data
    /// source was.
    fn locate(&self, source: Source<'f>, start: usize, mut end: usize) -> Located<'f> {
        if end >= source.captured() {
            end = end.max(source.reported().saturating_sub(self.trailer));
        }
        let mut located = Located::new(source, start, end.saturating_sub(start));
        let octets = &mut located.message.octets;
        if let Some(frame) = self.frame.sources().next().filter(|&first| first != source)
            && ends_in_filled_bits(octets, frame)
        {
            *octets = &octets[..octets.len() - 1];
        }
        located
    }

    fn item(&self, mark: &Mark<'f>) -> Located<'f> {
        self.locate(mark.source, mark.start, mark.start + mark.length)
    }

    /// From the item's start to the end of its data source, for an item that is only a beginning.
    fn onwards(&self, mark: &Mark<'f>) -> Located<'f> {
        self.locate(mark.source, mark.start, mark.source.captured())
    }

    fn visit_all(&mut self, marks: Marks<'f>) {
        marks.for_each(|mark| self.visit(&mark));
    }

    /// Wireshark's limit on the tree's depth bounds the recursion.
    fn visit(&mut self, mark: &Mark<'f>) {
        let kind = marker(mark);
        if let Marker::S1ap | Marker::Ngap | Marker::F1ap | Marker::Rua | Marker::Sigtran = kind
            && let Some(packet) = &mut self.sctp
        {
            packet.on_pdu(mark);
        }
        match kind {
            // The items within these two may come from ciphertext, and add nothing that we need.
            Marker::Eps => return self.nas(mark, System::Eps),
            Marker::FiveGs => return self.nas(mark, System::FiveGs),
            Marker::S1ap => return self.ran_pdu(mark, System::Eps),
            Marker::Ngap => return self.ran_pdu(mark, System::FiveGs),
            Marker::Dtap => self.emit(Input::Legacy, self.item(mark)),
            Marker::F1ap => self.open(Carrier::F1ap(self.path()), self.item(mark)),
            Marker::Rua => self.open(Carrier::Rua(self.path()), self.item(mark)),
            Marker::Sccp => {
                let pdu = self.item(mark);
                self.open(Carrier::Sccp(self.signalling_points(&pdu)), pdu);
            }
            Marker::Bssgp => {
                // TS 48.016 9.2.10: NS-UNITDATA has the BVCI just before its SDU.
                let pdu = self.item(mark);
                let bvci = pdu.preceding().map_or(0, u16::from_be_bytes);
                self.open(Carrier::Bssgp { path: self.path(), bvci }, pdu);
            }
            Marker::Gsmtap => self.gsmtap_item(self.onwards(mark)),
            Marker::LteUeId | Marker::LteRnti | Marker::NrUeId | Marker::NrRnti => {
                self.mac_id(mark, kind)
            }
            Marker::Rrc(channel) => self.rrc(channel, self.onwards(mark)),
            Marker::SipLine => {
                let (packet, message) = (self.ip_packet(), self.onwards(mark).message.octets);
                self.sip_messages.push(message);
                self.emit(Input::Sip { packet, message }, self.item(mark));
            }
            Marker::Esp if self.layers.ends_in(self.frame, Layer::Esp) => {
                self.emit(Input::CipheredEsp(self.ip_packet()), self.item(mark));
            }
            Marker::Diameter => self.emit(Input::Diameter, self.item(mark)),
            Marker::Gtpv2 => self.emit(Input::Gtpv2, self.onwards(mark)),
            Marker::TcpPayload => self.emit(Input::TcpPayload(self.path()), self.item(mark)),
            Marker::Json => self.emit(Input::Json, self.item(mark)),
            Marker::AnswerToReset => self.emit(Input::CardReset, self.item(mark)),
            Marker::Sim => {
                let command = mark.marks().any(|inner| marker(&inner) == Marker::SimInstruction);
                self.emit(
                    if command { Input::SimCommand } else { Input::SimResponse },
                    self.item(mark),
                );
            }
            Marker::RrcSecured(radio) => self.emit(Input::RadioSecured(radio), self.item(mark)),
            Marker::UmtsReleased => self.emit(Input::UmtsReleased, self.item(mark)),
            // The two ports precede the tag.
            Marker::SctpTag => self.begin_sctp(mark.source, mark.start.saturating_sub(4)),
            Marker::Sigtran => {}
            // TS 44.064 5.5: the frame check sequence.
            Marker::Llc => {
                self.trailer = 3;
                let frame = self.onwards(mark);
                if let Some(direction) = llc::ciphered_signalling(frame.message.octets) {
                    self.emit(Input::CipheredLlc(direction), frame);
                }
            }
            // RRC tells the direction by its message only.
            Marker::RrcUplink => self.set_direction(Direction::Uplink),
            Marker::RrcDownlink => self.set_direction(Direction::Downlink),
            // These count only within their protocol, and so does ESP that Wireshark has read.
            Marker::WiresharkDeciphered | Marker::SimInstruction | Marker::Esp => {}
        }
        self.visit_all(mark.marks());
    }

    fn set_direction(&mut self, direction: Direction) {
        (self.origin.direction, self.carriers_direction) = (direction, direction);
    }

    fn open(&mut self, carrier: Carrier, pdu: Located<'f>) {
        let is_first = self.open.is_none() && self.messages == 0 && self.sctp.is_none();
        if is_first && !pdu.message.octets.is_empty() && self.frame.ip_source().is_some() {
            self.emit(Input::Datagram(self.path()), pdu);
        }
        self.emit(Input::Carrier(carrier), pdu);
        self.open = Some(pdu);
    }

    fn close(&mut self) {
        if let Some(pdu) = self.open.take() {
            self.emit(Input::CarrierEnd, pdu);
        }
    }

    fn finish(&mut self) {
        if let Some((system, located)) = self.nas_in_version_3.filter(|_| self.messages == 0) {
            self.emit(Input::Nas { system, wireshark_plaintext: None }, located);
        }
        if self.frame.is_cut()
            && !self.report_cut_chunk()
            && self.messages == 0
            && self.layers.ends_in_a_carrier(self.frame)
        {
            self.emit_for_frame(Input::Cut { may_hold_nas: true });
        }
        self.close();
        if self.sctp.is_some() {
            self.end_sctp();
        } else if self.frame.is_unfinished() && self.layers.has_signalling(self.frame) {
            self.emit_for_frame(Input::Undissected);
        }
    }

    /// For an input that stands on no octets.
    fn emit_for_frame(&mut self, input: Input<'f>) {
        if let Some(source) = self.frame.sources().next() {
            self.emit(input, Located::new(source, 0, 0));
        }
    }

    fn ran_pdu(&mut self, mark: &Mark<'f>, system: System) {
        let pdu = self.item(mark);
        self.open(Carrier::Ran(system, self.path()), pdu);
        // Wireshark's PER decoder hands on whole octet strings only, so none within is cut.
        let trailer = std::mem::replace(&mut self.trailer, usize::MAX);
        let before = self.messages;
        if !ran::is_reroute(system, pdu.message.octets) {
            self.visit_all(mark.marks());
        }
        self.trailer = trailer;
        self.rest_of_pdu(system, pdu, self.messages - before);
        if pdu.message.is_cut() && self.messages == before && self.sctp.is_none() {
            let may_hold_nas = User::Ran(system).may_send_nas_in(pdu.message.octets);
            self.emit(Input::Cut { may_hold_nas }, pdu);
        }
        self.close();
    }

    /// Finds the messages after an IE that Wireshark could not read. The prefilter reads past such
    /// an IE, and both paths must give the same result.
    fn rest_of_pdu(&mut self, system: System, pdu: Located<'f>, shown: usize) {
        let mut messages = Vec::new();
        let read = ran_nas::each_nas(system, pdu.message.octets, |message| messages.push(message));
        if read.is_none() || messages.iter().any(|message| message.is_empty()) {
            return;
        }
        for message in messages.iter().skip(shown) {
            let offset = message.as_ptr().addr() - pdu.message.octets.as_ptr().addr();
            self.plain_nas(system, Located::new(pdu.source, pdu.start + offset, message.len()));
        }
    }

    fn plain_nas(&mut self, system: System, message: Located<'f>) {
        self.origin.direction = self.carriers_direction;
        self.emit(Input::Nas { system, wireshark_plaintext: None }, message);
    }

    fn nas(&mut self, protocol: &Mark<'f>, system: System) {
        // What Wireshark has deciphered has a data source of its own.
        let deciphered = |mark: &Mark<'_>| {
            marker(mark) == Marker::WiresharkDeciphered && mark.source != protocol.source
        };
        let source = protocol.marks().find(deciphered).map(|mark| mark.source);
        let wireshark_plaintext = source.map(|source| source.octets(0, source.captured()));
        self.origin.direction = self.carriers_direction;
        self.emit(Input::Nas { system, wireshark_plaintext }, self.item(protocol));
    }
}

/// Whether Wireshark has filled in the last bits of an octet string. When it realigns a string
/// whose last bits the snap length cut, it silently puts zeros in their place, so 112 can become
/// 110. Such a string ends in the last octets of the frame, shifted.
fn ends_in_filled_bits(realigned: &[u8], frame: Source<'_>) -> bool {
    let (Some(&end), true) = (realigned.last_chunk(), frame.captured() < frame.reported()) else {
        return false;
    };
    let last = frame.octets(frame.captured().saturating_sub(2), 2).try_into();
    last.is_ok_and(|last| {
        (1..8).any(|shift| u16::from_be_bytes(last) << shift == u16::from_be_bytes(end))
    })
}
