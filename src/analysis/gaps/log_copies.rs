//! A handset logs a message several times: ciphered, perhaps again within RRC, and plain. A
//! ciphered message whose plain copy is in the log is no gap.

use std::collections::VecDeque;
use std::ops::RangeInclusive;

use super::completes::LOGGING_DELAY_MICROSECONDS;
use super::open_gaps::GapId;
use crate::analysis::input::Transport;
use crate::codec::Direction;
use crate::codec::nas::message::{Mobility, NasMessage};
use crate::codec::nas::outline::without_padding;
use crate::codec::nas::protection::Protected;
use crate::report::{Reject, Timestamp};

/// How many messages a copy may be away from its original.
const MAX_APART: usize = 8;

/// What all ciphered copies of one message have in common.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Ciphertext {
    mac: [u8; 4],
    sequence_number: u8,
    length: usize,
}

#[derive(Debug, Default)]
pub struct LogCopies {
    /// The latest ciphered messages. The gap is `None` once the plain copy was found.
    ciphered: VecDeque<(Ciphertext, Direction, Option<GapId>)>,
    /// The last message, if it was plain and no copy: an uplink message is logged plain first.
    plain: Option<(RangeInclusive<usize>, Direction)>,
    /// The first copy of the last reject, until the next request.
    reject: Option<(Reject, Timestamp, Direction)>,
}

impl LogCopies {
    /// Follows a ciphered message. Calls `add` to open its gap, unless its plain copy came first.
    pub fn on_ciphered(
        &mut self,
        message: &Protected<'_>,
        direction: Direction,
        add: impl FnOnce() -> GapId,
    ) {
        let (sequence_number, length) = (message.sequence_number(), message.body().len());
        let ciphertext = Ciphertext { mac: message.mac, sequence_number, length };
        let follows_plain = self.plain.take().is_some_and(|(lengths, way)| {
            lengths.contains(&length) && may_be_the_same(way, direction)
        });
        let is_copy = follows_plain
            || self.ciphered.iter().any(|&(other, _, gap)| other == ciphertext && gap.is_none());
        if self.ciphered.len() == MAX_APART {
            self.ciphered.pop_front();
        }
        self.ciphered.push_back((ciphertext, direction, (!is_copy).then(add)));
    }

    /// Follows a plain message, and gives the gaps of its ciphered copies.
    pub fn on_plain(
        &mut self,
        decoded: &NasMessage<'_>,
        message: &[u8],
        direction: Direction,
    ) -> Vec<GapId> {
        // Some modems keep the length of the protected message, and fill up with zeros.
        let lengths = without_padding(message).len()..=message.len();

        let mut unread = self.ciphered.iter().rev().filter(|(.., gap)| gap.is_some());
        let Some(&(original, ..)) = unread.find(|(each, way, _)| {
            lengths.contains(&each.length) && may_be_the_same(*way, direction)
        }) else {
            // In a log without directions, a request's accept may have the same length by chance,
            // and must not be taken for its copy.
            let is_request =
                matches!(decoded, NasMessage::Mobility(_, Mobility::RegistrationRequest(_)));
            self.plain =
                (!is_request || direction != Direction::Unknown).then_some((lengths, direction));
            return Vec::new();
        };
        self.plain = None;
        let copies = self.ciphered.iter_mut().filter(|(each, ..)| *each == original);
        copies.filter_map(|(.., gap)| gap.take()).collect()
    }

    /// Follows a reject, and tells whether it is a copy of the last. A copy comes at once, or from
    /// the other layer: RRC tells a message's direction, and a modem's NAS layer does not.
    pub fn on_reject(&mut self, reject: Reject, transport: &Transport) -> bool {
        let is_copy = self.reject.is_some_and(|(first, time, direction)| {
            let is_at_once = time.0.abs_diff(transport.time.0) < LOGGING_DELAY_MICROSECONDS;
            first == reject && (is_at_once || direction != transport.direction)
        });
        if !is_copy {
            self.reject = Some((reject, transport.time, transport.direction));
        }
        is_copy
    }

    /// Follows a request. A message before it has no copy after it.
    pub fn on_request(&mut self) {
        self.ciphered.retain(|(.., gap)| gap.is_none());
        self.reject = None;
    }
}

fn may_be_the_same(one: Direction, other: Direction) -> bool {
    one == other || [one, other].contains(&Direction::Unknown)
}
