//! How the parts of the analysis refer to a UE.

use std::num::NonZeroU32;

use crate::codec::Imsi;

/// One UE of a capture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct UeId(NonZeroU32);

impl UeId {
    pub(super) fn from_index(index: usize) -> Self {
        Self(NonZeroU32::MIN.saturating_add(index as u32))
    }

    pub(super) fn index(self) -> usize {
        self.0.get() as usize - 1
    }
}

#[derive(Clone, Copy, Debug)]
pub struct UeLabel {
    pub(super) id: UeId,
    /// Counted from 1 within this capture.
    pub number: u32,
    pub imsi: Option<Imsi>,
}
