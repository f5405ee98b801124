//! The gaps below NAS: SCTP messages that may hold an accept, and that Wireshark did not dissect.

use foldhash::{HashMap, HashSet};

use super::open_gaps::{GapId, OpenGaps};
use crate::analysis::recent::digest;
use crate::codec::Direction;
use crate::codec::carriers::sctp::NasChunk;
use crate::report::{Gap, GapCause, Hides};
use crate::ue::FrameNumber;

/// A chunk, and what the frame around it has shown.
pub struct SeenChunk<'a> {
    pub chunk: &'a NasChunk<'a>,
    pub verification_tag: u32,
    /// For a fragment: whether Wireshark has dissected a reassembled message in this frame.
    pub is_dissected: bool,
    pub frame: FrameNumber,
}

#[derive(Debug, Default)]
pub struct SctpMessages {
    /// The digests of the chunks so far. They move from the list to the set only when one is looked
    /// for, which a capture without fragments and retransmissions never does.
    unsorted: Vec<u64>,
    sorted: HashSet<u64>,
    /// By verification tag and message id.
    incomplete: HashMap<(u32, (u16, u32, bool)), Fragments>,
}

/// The fragments of one message that have come so far.
#[derive(Debug, Default)]
struct Fragments {
    first: Option<u32>,
    last: Option<u32>,
    count: u32,
    gap: Option<GapId>,
}

impl SctpMessages {
    /// `direction` is asked only for a chunk that may be a gap.
    pub fn on_chunk(
        &mut self,
        seen: &SeenChunk<'_>,
        direction: impl FnOnce() -> Direction,
        open_gaps: &mut OpenGaps,
    ) {
        let chunk = seen.chunk;
        let is_whole = chunk.begins && chunk.ends;
        let may_hold_nas = !chunk.begins || chunk.user.may_send_nas_in(chunk.payload);
        if is_whole && !may_hold_nas {
            return;
        }
        let digest = digest((seen.verification_tag, chunk.tsn, chunk.payload));
        if is_whole && seen.is_dissected {
            return self.unsorted.push(digest);
        }
        self.sorted.extend(self.unsorted.drain(..));
        let is_retransmission = !self.sorted.insert(digest);
        if is_retransmission {
            return;
        }
        let may_hide_accept = may_hold_nas && direction() != Direction::Uplink;
        if !is_whole {
            self.on_fragment(seen, may_hide_accept, open_gaps);
        } else if may_hide_accept {
            open_gaps.add(gap(GapCause::Undissected, seen.frame));
        }
    }

    fn on_fragment(
        &mut self,
        seen: &SeenChunk<'_>,
        may_hide_accept: bool,
        open_gaps: &mut OpenGaps,
    ) {
        let (chunk, key) = (seen.chunk, (seen.verification_tag, seen.chunk.message_id));
        // A message that is dropped here stays incomplete, and keeps its gap.
        let earlier = self.incomplete.remove(&key).filter(|earlier| earlier.may_have(chunk));
        let mut message = earlier.unwrap_or_else(|| Fragments {
            gap: may_hide_accept.then(|| open_gaps.add(gap(GapCause::Fragment, seen.frame))),
            ..Fragments::default()
        });
        message.count += 1;
        message.first = message.first.or(chunk.begins.then_some(chunk.fragment_number));
        message.last = message.last.or(chunk.ends.then_some(chunk.fragment_number));

        let is_complete = message.is_complete();
        if (is_complete || !may_hide_accept)
            && let Some(id) = message.gap.take()
        {
            open_gaps.set(id, None);
            if may_hide_accept && !seen.is_dissected {
                open_gaps.add(gap(GapCause::Undissected, seen.frame));
            }
        }
        if !is_complete {
            self.incomplete.insert(key, message);
        }
    }
}

impl Fragments {
    fn is_complete(&self) -> bool {
        let ends = self.first.zip(self.last);
        ends.is_some_and(|(first, last)| last.wrapping_sub(first) == self.count - 1)
    }

    /// False if the chunk is of another message with the same id.
    fn may_have(&self, chunk: &NasChunk<'_>) -> bool {
        let steps_from = |other: u32| chunk.fragment_number.wrapping_sub(other).cast_signed();
        self.first.is_none_or(|first| !chunk.begins && steps_from(first) > 0)
            && self.last.is_none_or(|last| !chunk.ends && steps_from(last) < 0)
    }
}

pub fn gap(cause: GapCause, frame: FrameNumber) -> Gap {
    Gap { cause, frame, hides: Hides::PossibleAccept, imsi: None }
}
