//! A message that was found, and what its carriers say about it.

use crate::codec::{Direction, System};
use crate::dissector::carrier::Carrier;
use crate::epan::{Frame, Source, Way};
use crate::ue::{Endpoint, Path};

/// A message's octets, and where they lie.
#[derive(Clone, Copy, Debug)]
pub struct Message<'f> {
    pub source: Source<'f>,
    pub start: usize,
    /// Those that were captured.
    pub octets: &'f [u8],
    /// How many were sent; if the capture cut the message, at most this many.
    pub length: usize,
}

impl<'f> Message<'f> {
    pub fn new(source: Source<'f>, start: usize, length: usize) -> Self {
        Self { source, start, octets: source.octets(start, length), length }
    }

    /// Without its first `count` octets, which were captured.
    pub(super) fn without(self, count: usize) -> Self {
        let (start, length) = (self.start + count, self.length - count);
        Self { start, octets: &self.octets[count..], length, ..self }
    }

    pub fn is_cut(&self) -> bool {
        self.octets.len() < self.length
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Kind {
    /// A plain message of MM, GMM, CC, EMM or 5GMM, or of a protocol beside them.
    Nas,
    /// A security-protected message that the host could not read.
    Ciphered(System),
    /// A PDU or NAS message that the snap length cut before the host could tell what it carries.
    Cut,
    /// An S1AP or NGAP PDU. Its NAS messages follow, then [`Kind::PduEnd`].
    Pdu(System),
    PduEnd,
    /// A command to the SIM, perhaps with its response behind it.
    SimCommand,
    SimResponse,
    CardReset,
    SipRequest,
}

#[derive(Clone, Copy, Debug)]
pub struct Found<'f> {
    pub kind: Kind,
    pub message: Message<'f>,
}

/// What the carriers say about a message.
pub struct Context<'f> {
    pub(super) frame: &'f Frame,
    pub carrier: Carrier,
    /// UMTS RRC tells the direction by its message only.
    pub(super) rrc_way: Option<Way>,
    pub(super) sctp_tag: Option<u32>,
}

impl Context<'_> {
    pub fn frame_number(&self) -> u32 {
        self.frame.number()
    }

    pub fn direction(&self) -> Direction {
        match self.rrc_way.or_else(|| self.frame.way(self.carrier == Carrier::Gsmtap)) {
            Some(Way::Uplink) => Direction::Uplink,
            Some(Way::Downlink) => Direction::Downlink,
            None => Direction::Unknown,
        }
    }

    pub fn path(&self) -> Path {
        let [source, destination] =
            self.frame.endpoints().map(|(address, port)| Endpoint { address, port });
        Path { source, destination, tag: self.sctp_tag }
    }
}
