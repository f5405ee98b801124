//! Finding the messages of a frame among the items that the host's dissectors left in its tree.
//!
//! The NAS dissectors have no table for IEs and cannot be replaced, and they stop at an IE they
//! do not expect. So we take from them only where a message lies, and read it ourselves.

mod found;
mod markers;

pub use found::{Context, Found, Kind, Message};
pub use markers::ask_for_marks;
use markers::{Marker, marker};

use super::carrier::Carriers;
use crate::codec::System;
use crate::epan::{Frame, Mark, Marks, Source, Way};

/// Calls `found` for each message of the frame, in wire order. Only the first pass finds any.
pub fn each_message<'f>(
    frame: &'f Frame,
    carriers: &Carriers,
    found: impl FnMut(Found<'f>, &Context<'f>),
) {
    let mut marks = frame.marks();
    let Some(first) = marks.next() else { return };
    let context = Context { frame, carrier: carriers.of(frame), rrc_way: None, sctp_tag: None };
    let mut search = Search { context, found, trailer: 0, messages: 0 };
    search.visit(&first);
    search.visit_all(marks);
}

struct Search<'f, F> {
    context: Context<'f>,
    found: F,
    /// How many octets the carrier is known to put after a message.
    trailer: usize,
    /// How many NAS messages were found, readable or not.
    messages: usize,
}

impl<'f, F: FnMut(Found<'f>, &Context<'f>)> Search<'f, F> {
    fn emit(&mut self, kind: Kind, message: Message<'f>) {
        self.messages += usize::from(matches!(kind, Kind::Nas | Kind::Ciphered(_) | Kind::Cut));
        (self.found)(Found { kind, message }, &self.context);
    }

    /// The host's items end where the capture does, and do not tell how much is missing. So one
    /// that reaches the cut in its data source is taken to go on as far as that did.
    fn message(&self, source: Source<'f>, start: usize, mut end: usize) -> Message<'f> {
        if end >= source.captured() {
            end = end.max(source.reported().saturating_sub(self.trailer));
        }
        let mut message = Message::new(source, start, end.saturating_sub(start));
        if let Some(frame) = self.context.frame.sources().next().filter(|&own| own != source)
            && ends_in_made_up_bits(message.octets, frame)
        {
            message.octets = &message.octets[..message.octets.len() - 1];
        }
        message
    }

    fn message_of(&self, mark: &Mark<'f>) -> Message<'f> {
        self.message(mark.source, mark.start, mark.start + mark.length)
    }

    fn visit_all(&mut self, marks: Marks<'f>) {
        marks.for_each(|mark| self.visit(&mark));
    }

    /// The host's limit on the tree's depth bounds the recursion.
    fn visit(&mut self, mark: &Mark<'f>) {
        match marker(mark) {
            Marker::Eps => return self.protected(mark, System::Eps),
            Marker::FiveGs => return self.protected(mark, System::FiveGs),
            Marker::S1ap => return self.pdu(mark, System::Eps),
            Marker::Ngap => return self.pdu(mark, System::FiveGs),
            Marker::Dtap => self.emit(Kind::Nas, self.message_of(mark)),
            Marker::SipRequest => self.emit(Kind::SipRequest, self.message_of(mark)),
            Marker::AnswerToReset => self.emit(Kind::CardReset, self.message_of(mark)),
            Marker::Sim => {
                let command = mark.marks().any(|inner| marker(&inner) == Marker::SimInstruction);
                self.emit(
                    if command { Kind::SimCommand } else { Kind::SimResponse },
                    self.message_of(mark),
                );
            }
            Marker::SctpTag => self.sctp(mark),
            // TS 44.064 5.5: the frame check sequence.
            Marker::Llc => self.trailer = 3,
            Marker::RrcUplink => self.context.rrc_way = Some(Way::Uplink),
            Marker::RrcDownlink => self.context.rrc_way = Some(Way::Downlink),
            Marker::EmmType
            | Marker::EpsCiphered
            | Marker::FiveGmmType
            | Marker::SimInstruction => {}
        }
        self.visit_all(mark.marks());
    }

    fn sctp(&mut self, tag: &Mark<'f>) {
        /// TS 36.412 7 and TS 38.412 7.
        const PORTS: [u16; 2] = [36412, 38412];
        self.context.sctp_tag = tag.octets().try_into().ok().map(u32::from_be_bytes);
        // The host does not look into a chunk that is cut, so only the port tells what was lost.
        if tag.source.captured() < tag.source.reported()
            && self.context.frame.endpoints().iter().any(|(_, port)| PORTS.contains(port))
        {
            self.emit(Kind::Cut, self.message_of(tag));
        }
    }

    fn pdu(&mut self, mark: &Mark<'f>, system: System) {
        let pdu = self.message_of(mark);
        self.emit(Kind::Pdu(system), pdu);
        // The host's PER decoder hands on whole octet strings only, so none within is cut.
        let trailer = std::mem::replace(&mut self.trailer, usize::MAX);
        let before = self.messages;
        self.visit_all(mark.marks());
        self.trailer = trailer;
        if pdu.is_cut() && self.messages == before && self.context.sctp_tag.is_none() {
            self.emit(Kind::Cut, pdu);
        }
        self.emit(Kind::PduEnd, pdu);
    }

    /// An EPS or 5GS NAS message, perhaps behind a security header.
    fn protected(&mut self, protocol: &Mark<'f>, system: System) {
        let (mut typed, mut ciphered) = (false, false);
        for mark in protocol.marks() {
            match marker(&mark) {
                Marker::EmmType => typed |= self.plain(protocol, &mark, 0x07, 1),
                Marker::FiveGmmType => typed |= self.plain(protocol, &mark, 0x7e, 2),
                Marker::EpsCiphered => ciphered = true,
                _ => self.visit(&mark),
            }
        }
        if typed {
            return;
        }
        let message = self.message_of(protocol);
        // TS 24.301 9.1 and 9.3.1: security header types 1 to 5 put six octets first.
        match (system, message.octets) {
            (System::Eps, [0x07, _, ..]) => self.emit(Kind::Nas, message),
            (System::Eps, [0x17 | 0x27 | 0x37 | 0x47 | 0x57, _, _, _, _, _, 0x07, _, ..])
                if !ciphered =>
            {
                self.emit(Kind::Nas, message.without(6));
            }
            (_, octets) if ciphered || may_hide_an_accept(octets) => {
                self.emit(Kind::Ciphered(system), message)
            }
            _ if message.is_cut() => self.emit(Kind::Cut, message),
            _ => {}
        }
    }

    /// The plain message whose `discriminator` lies `header` octets before the host's `kind` field.
    /// False if there is none: the host has taken ciphered octets for a message.
    fn plain(
        &mut self,
        protocol: &Mark<'f>,
        kind: &Mark<'f>,
        discriminator: u8,
        header: usize,
    ) -> bool {
        let Some(start) = kind.start.checked_sub(header) else { return false };
        // What the host deciphered has a data source of its own.
        let end = match kind.source == protocol.source {
            true => protocol.start + protocol.length,
            false => kind.source.captured(),
        };
        let message = self.message(kind.source, start, end);
        let is_message = message.octets.first() == Some(&discriminator);
        if is_message {
            self.emit(Kind::Nas, message);
        }
        is_message
    }
}

/// When the host realigns an octet string whose last bits the snap length took, it puts zeros in
/// their place and says nothing: 112 can become 110. Such octets end like the cut frame, shifted.
fn ends_in_made_up_bits(realigned: &[u8], frame: Source<'_>) -> bool {
    let (Some(&end), true) = (realigned.last_chunk(), frame.captured() < frame.reported()) else {
        return false;
    };
    let last = frame.octets(frame.captured().saturating_sub(2), 2).try_into();
    last.is_ok_and(|last| {
        (1..8).any(|shift| u16::from_be_bytes(last) << shift == u16::from_be_bytes(end))
    })
}

/// Whether a security-protected message is ciphered (TS 24.301 9.3.1, TS 24.501 9.3.1).
fn may_hide_an_accept(message: &[u8]) -> bool {
    match *message {
        // An ESM message under the null cipher, by its discriminator and type (TS 24.301 9.8).
        [0x27 | 0x47, _, _, _, _, _, first, _, 0xc1..=0xeb, ..] if first & 0xf == 2 => false,
        [0x27 | 0x47, ..] | [0x7e, 0x02 | 0x04, ..] => true,
        _ => false,
    }
}
