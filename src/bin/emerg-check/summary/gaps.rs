//! The gaps of one cause, counted up.

use super::tally::{Count, FIRST_PLACES, Tally};
use emergency_numbers::report::{Gap, Hides};

#[derive(Clone, Debug, Default)]
pub struct Gaps {
    pub tally: Tally,
    /// How many of them are unread accepts, and how many may be accepts.
    pub unread: u64,
    pub possible: u64,
    /// The first subscribers concerned.
    pub imsis: Vec<String>,
}

impl Gaps {
    pub fn of(gap: &Gap, imsi: Option<String>, here: Tally) -> Self {
        let [unread, possible] =
            [Hides::Accept, Hides::PossibleAccept].map(|hides| (gap.hides == hides).into());
        Self { tally: here, unread, possible, imsis: Vec::from_iter(imsi) }
    }

    pub fn merge(&mut self, later: &Self) {
        self.tally.add(&later.tally);
        self.unread += later.unread;
        self.possible += later.possible;
        for imsi in &later.imsis {
            if self.imsis.len() < FIRST_PLACES && !self.imsis.contains(imsi) {
                self.imsis.push(imsi.clone());
            }
        }
    }

    pub fn may_hide_an_accept(&self) -> bool {
        self.unread + self.possible > 0
    }
}
