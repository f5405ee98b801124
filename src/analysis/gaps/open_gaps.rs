//! The gaps that would remain if the capture ended now.
//!
//! A request adds an `unanswered` gap, and its answer withdraws it. So the set is correct after
//! every message, needs no closing step, and holds nothing for a healthy registration.

use std::collections::BTreeMap;

use crate::report::Gap;
use crate::ue::FrameNumber;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct GapId {
    frame: FrameNumber,
    serial: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GapChange {
    Added(Gap),
    Withdrawn(Gap),
}

#[derive(Debug, Default)]
pub struct OpenGaps {
    gaps: BTreeMap<GapId, Gap>,
    serial: u32,
    /// The changes that the latest message made.
    changes: Vec<GapChange>,
}

impl OpenGaps {
    /// All gaps, in frame order.
    pub fn gaps(&self) -> impl Iterator<Item = &Gap> {
        self.gaps.values()
    }

    pub fn gaps_in(&self, frame: FrameNumber) -> impl Iterator<Item = &Gap> {
        let ids = GapId { frame, serial: 0 }..=GapId { frame, serial: u32::MAX };
        self.gaps.range(ids).map(|(_, gap)| gap)
    }

    /// What the latest message has changed.
    pub fn changes(&self) -> &[GapChange] {
        &self.changes
    }

    pub(super) fn begin_message(&mut self) {
        self.changes.clear();
    }

    pub(super) fn forget_from(&mut self, frame: FrameNumber) {
        while let Some(last) = self.gaps.last_entry().filter(|last| last.key().frame >= frame) {
            last.remove();
        }
    }

    pub(super) fn get(&self, id: GapId) -> Option<Gap> {
        self.gaps.get(&id).copied()
    }

    pub(super) fn add(&mut self, gap: Gap) -> GapId {
        self.serial = self.serial.wrapping_add(1);
        let id = GapId { frame: gap.frame, serial: self.serial };
        self.set(id, Some(gap));
        id
    }

    /// Replaces a gap, or withdraws it with `None`.
    pub(super) fn set(&mut self, id: GapId, gap: Option<Gap>) {
        let old = match gap {
            Some(gap) => self.gaps.insert(id, gap),
            None => self.gaps.remove(&id),
        };
        if old != gap {
            self.changes.extend(old.map(GapChange::Withdrawn));
            self.changes.extend(gap.map(GapChange::Added));
        }
    }
}
