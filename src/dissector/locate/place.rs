//! A message's octets, and where they lie.

use crate::analysis::{Message, Reception};
use crate::codec::carriers::rrc::Channel;
use crate::epan::Source;

#[derive(Clone, Copy, Debug)]
pub struct Located<'f> {
    pub source: Source<'f>,
    pub start: usize,
    pub message: Message<'f>,
}

/// A message of system information.
#[derive(Clone, Copy, Debug)]
pub struct LocatedBroadcast<'f> {
    pub channel: Channel,
    pub reception: Reception,
    pub message: Located<'f>,
}

impl<'f> Located<'f> {
    pub fn new(source: Source<'f>, start: usize, length: usize) -> Self {
        Self { source, start, message: Message { octets: source.octets(start, length), length } }
    }

    /// The `N` octets before it: the end of the header that carries it.
    pub(super) fn preceding<const N: usize>(&self) -> Option<[u8; N]> {
        self.source.octets(self.start.checked_sub(N)?, N).try_into().ok()
    }
}
