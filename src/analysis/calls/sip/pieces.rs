//! The first pieces of emergency requests that were split over IP fragments or TCP segments. A piece
//! is dropped when Wireshark has put its request together. Otherwise it stands for that request.

use std::collections::VecDeque;

use crate::analysis::IpPacket;
use crate::analysis::calls::result::deadline;
use crate::analysis::calls::{CallId, Moment};
use crate::analysis::recent::digest;
use crate::codec::carriers::sip::Message;
use crate::report::Timestamp;

const MAX_PIECES: usize = 256;
/// How much of a piece is kept.
const MAX_OCTETS: usize = 4096;

pub struct Piece {
    pub octets: Box<[u8]>,
    pub packet: IpPacket,
    pub at: Moment,
    call_id: u64,
}

#[derive(Default)]
pub struct Pieces {
    waiting: VecDeque<Piece>,
    /// The calls that pieces have begun, since they were last taken.
    pub new_calls: Vec<CallId>,
}

impl Pieces {
    pub fn add(&mut self, octets: &[u8], packet: IpPacket, at: Moment) {
        let (octets, call_id) =
            (&octets[..octets.len().min(MAX_OCTETS)], digest(Message::decode(octets).call_id));
        if self.waiting.iter().all(|piece| *piece.octets != *octets) {
            self.waiting.push_back(Piece { octets: octets.into(), packet, at, call_id });
        }
    }

    /// Follows a whole message. Gives the piece of a request that it answers or acknowledges.
    pub fn on_message(&mut self, octets: &[u8], message: &Message<'_>) -> Option<Piece> {
        self.waiting.retain(|piece| !octets.starts_with(&piece.octets));
        let index =
            self.waiting.iter().position(|piece| piece.call_id == digest(message.call_id))?;
        self.waiting.remove(index)
    }

    pub fn next_deadline(&self) -> Option<Timestamp> {
        self.waiting.front().map(|piece| deadline(piece.at.time))
    }

    /// The oldest piece, if it has waited long enough. `now` is `None` at the end of the capture.
    pub fn take_overdue(&mut self, now: Option<Timestamp>) -> Option<Piece> {
        let time = self.next_deadline()?;
        (now.is_none_or(|now| now >= time) || self.waiting.len() > MAX_PIECES)
            .then(|| self.waiting.pop_front())?
    }
}
