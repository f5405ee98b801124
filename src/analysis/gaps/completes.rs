//! Matching each Complete with its accept. A Complete that has none shows that an accept was lost.

use super::open_gaps::{GapId, OpenGaps};
use super::registration::AnsweredRequest;
use crate::analysis::input::{Interface, Transport};
use crate::codec::nas::message::Protocol;
use crate::report::Timestamp;

/// A device writes one message to its log within this time, however often and in whatever order.
pub(super) const LOGGING_DELAY_MICROSECONDS: u64 = 1_000_000;

/// The accepts and Completes of one connection that have not found each other.
#[derive(Clone, Debug, Default)]
pub struct Completes {
    /// For each protocol, how many accepts that were read still wait for their Complete. In MM that
    /// is the TMSI REALLOCATION COMPLETE, so a TMSI REALLOCATION COMMAND counts too.
    due: [u8; 4],
    last: Option<Box<LastComplete>>,
}

/// The latest Complete since the last request. It is kept if it had no accept, or may have copies.
#[derive(Clone, Debug)]
struct LastComplete {
    protocol: Protocol,
    time: Timestamp,
    unmatched: Option<Unmatched>,
}

/// A Complete whose accept has not been read, but may still follow it.
#[derive(Clone, Copy, Debug)]
pub struct Unmatched {
    pub gap: GapId,
    pub request: Option<AnsweredRequest>,
}

impl Completes {
    pub fn is_empty(&self) -> bool {
        self.due == [0; 4] && self.last.is_none()
    }

    pub fn expect(&mut self, protocol: Protocol) {
        let due = &mut self.due[protocol as usize];
        *due = due.saturating_add(1);
    }

    /// Uses up one of the accepts that wait for a Complete. False if there is none.
    pub fn take_due(&mut self, protocol: Protocol) -> bool {
        let due = &mut self.due[protocol as usize];
        due.checked_sub(1).map(|fewer| *due = fewer).is_some()
    }

    /// Follows a request. A Complete after it cannot belong to an accept before it.
    pub fn on_request(&mut self, protocol: Protocol) {
        (self.due[protocol as usize], self.due[Protocol::Mm as usize]) = (0, 0);
        self.last.take_if(|last| last.protocol == protocol);
    }

    /// Whether a Complete is a log's further copy of the one before.
    pub fn is_copy(&self, protocol: Protocol, transport: &Transport) -> bool {
        let last = self.last.as_ref().filter(|last| last.protocol == protocol);
        may_have_copies(transport) && last.is_some_and(|last| last.is_logged_with(transport))
    }

    pub fn on_complete(
        &mut self,
        protocol: Protocol,
        transport: &Transport,
        unmatched: Option<Unmatched>,
    ) {
        self.last = (unmatched.is_some() || may_have_copies(transport))
            .then(|| Box::new(LastComplete { protocol, time: transport.time, unmatched }));
    }

    /// Follows an accept that was read. If its Complete has come before it, withdraws the gap of
    /// that, and gives the request that the two answer.
    pub fn on_accept(
        &mut self,
        protocol: Protocol,
        calls_for_complete: bool,
        transport: &Transport,
        open_gaps: &mut OpenGaps,
    ) -> Option<AnsweredRequest> {
        let last = self.last.as_mut().filter(|last| last.protocol == protocol);
        let early = last.filter(|last| calls_for_complete || last.is_logged_with(transport));
        let Some(Unmatched { gap, request }) = early.and_then(|last| last.unmatched.take()) else {
            if calls_for_complete {
                self.expect(protocol);
            }
            return None;
        };
        open_gaps.set(gap, None);
        request
    }
}

impl LastComplete {
    fn is_logged_with(&self, message: &Transport) -> bool {
        self.time.0.abs_diff(message.time.0) < LOGGING_DELAY_MICROSECONDS
    }
}

/// A phone logs a message in NAS and again in RRC, and the radio may send it twice.
fn may_have_copies(transport: &Transport) -> bool {
    matches!(transport.interface, Interface::PhoneLog | Interface::BaseStation)
}
