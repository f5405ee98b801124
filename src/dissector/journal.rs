//! Keeps the verdicts of the first pass for later passes, since Wireshark provides the fields that
//! we ask for only once.

use std::hash::BuildHasher;

use foldhash::fast::FixedState;

use super::locate::Located;
use crate::analysis::{Message, Verdict};
use crate::epan::Frame;

/// Where a message lay. Its octets are not kept: a later pass has them in a data source again.
#[derive(Clone, Copy, Debug)]
pub struct MessagePosition {
    /// The index of its data source. It is only a hint, since Wireshark may make other data sources
    /// on another pass.
    source_index: u32,
    start: u32,
    captured: u32,
    length: u32,
    fingerprint: u32,
}

fn fingerprint(message: &Message<'_>) -> u32 {
    FixedState::default().hash_one(message.octets) as u32
}

impl MessagePosition {
    pub fn of(frame: &Frame, Located { source, start, message }: &Located<'_>) -> Self {
        Self {
            source_index: frame.sources().position(|each| each == *source).unwrap_or(0) as u32,
            start: *start as u32,
            captured: message.octets.len() as u32,
            length: message.length as u32,
            fingerprint: fingerprint(message),
        }
    }

    pub fn find(self, frame: &Frame) -> Option<Located<'_>> {
        let [start, captured, length] =
            [self.start, self.captured, self.length].map(|n| n as usize);
        let sources =
            frame.sources().nth(self.source_index as usize).into_iter().chain(frame.sources());
        let mut candidates = sources.map(|source| Located::new(source, start, captured));
        let found = candidates.find(|located| fingerprint(&located.message) == self.fingerprint)?;
        Some(Located { message: Message { length, ..found.message }, ..found })
    }
}

#[derive(Debug)]
struct Line {
    frame: u32,
    place: MessagePosition,
    verdict: Verdict,
}

/// The verdicts in frame order.
#[derive(Debug, Default)]
pub struct Journal(Vec<Line>);

impl Journal {
    /// Drops the verdicts from this frame on. When a read filter drops a frame, the next frame gets
    /// its number.
    pub fn forget_from(&mut self, frame: u32) {
        while self.0.pop_if(|line| line.frame >= frame).is_some() {}
    }

    pub fn write(&mut self, frame: &Frame, located: &Located<'_>, verdict: Verdict) -> &Verdict {
        let index = self.0.len();
        self.0.push(Line {
            frame: frame.number(),
            place: MessagePosition::of(frame, located),
            verdict,
        });
        &self.0[index].verdict
    }

    pub fn verdicts_on(&mut self, frame: u32) -> impl Iterator<Item = &mut Verdict> {
        self.lines_of(frame).map(|line| &mut line.verdict)
    }

    fn lines_of(&mut self, frame: u32) -> impl Iterator<Item = &mut Line> {
        let first = self.0.partition_point(|line| line.frame < frame);
        self.0[first..].iter_mut().take_while(move |line| line.frame == frame)
    }

    /// Each verdict on the frame, with its message if Wireshark has made that again.
    pub fn read<'a>(
        &'a mut self,
        frame: &'a Frame,
    ) -> impl Iterator<Item = (Option<Located<'a>>, &'a mut Verdict)> {
        self.lines_of(frame.number()).map(|line| (line.place.find(frame), &mut line.verdict))
    }
}
