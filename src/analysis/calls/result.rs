//! Whether the caller got through. A call never fails for want of what a capture could not show.

use super::call::{Call, CallId, Hidden, Moment, State, Try, Words};
use crate::report::{Asked, Attempt, CallResult, Outcome, Timestamp};

/// The UE's timer T303 (TS 24.008 11.3). By then a SIP phone has sent six INVITEs.
pub const PATIENCE_SECONDS: u64 = 30;

/// When the wait that began at `start` is over.
pub fn deadline(start: Timestamp) -> Timestamp {
    Timestamp(start.0.saturating_add(PATIENCE_SECONDS * 1_000_000))
}

/// What a call's result rests on.
#[derive(Clone, Copy)]
pub(super) enum Evidence<'c> {
    Connected,
    Rejected(&'c Try, Words),
    /// A challenge or a redirect that the caller did not follow.
    NotFollowed(&'c Try, Moment, Words),
    Silence(&'c Try),
    GaveUp(&'c Try),
    Hidden(Hidden),
    GoesOnIn(CallId),
    /// A request short of a call was granted, and no call is there.
    NoCall(&'c Try),
    CaptureEnds(&'c Try),
}

impl Evidence<'_> {
    pub fn result(self) -> CallResult {
        match self {
            Self::Connected => CallResult::Connected,
            Self::Rejected(..) | Self::NotFollowed(..) | Self::Silence(_) => CallResult::Failed,
            Self::GaveUp(_) => CallResult::Abandoned,
            Self::Hidden(_) | Self::GoesOnIn(_) | Self::NoCall(_) | Self::CaptureEnds(_) => {
                CallResult::Unknown
            }
        }
    }
}

impl Call {
    pub fn result(&self) -> CallResult {
        self.evidence().result()
    }

    pub(super) fn evidence(&self) -> Evidence<'_> {
        if let Some(other) = self.goes_on_in {
            return Evidence::GoesOnIn(other);
        } else if self.connection.is_some() {
            return Evidence::Connected;
        }
        let index = self.deciding_try();
        let own = &self.tries[index];
        match (own.state, own.hidden) {
            (State::Ended(Outcome::Rejected, _, words), _) => Evidence::Rejected(own, words),
            (State::Ended(Outcome::Accepted, ..), _) => Evidence::NoCall(own),
            (State::Ended(Outcome::Abandoned, at, _), _) => self.after_giving_up(index, at.time),
            (State::Open, _) if own.gave_up.is_some() => self.after_giving_up(index, self.clock),
            (_, Some(hidden)) => Evidence::Hidden(hidden),
            (State::Deferred(at, words) | State::Ended(_, at, words), None) => {
                match self.clock >= deadline(at.time) {
                    true => Evidence::NotFollowed(own, at, words),
                    false => Evidence::CaptureEnds(own),
                }
            }
            (State::Open, None) => {
                self.silence(index, self.clock).unwrap_or(Evidence::CaptureEnds(own))
            }
        }
    }

    /// As the counts have it.
    pub(super) fn outcome_of(&self, own: &Try) -> Outcome {
        match (own.state, own.hidden) {
            (State::Ended(outcome, ..), _) => outcome,
            (State::Open, _) if own.gave_up.is_some() => Outcome::Abandoned,
            (_, Some(Hidden::NoIdentity | Hidden::UnseenAnswer)) => Outcome::Unknown,
            (State::Deferred(..), _) => match self.evidence() {
                Evidence::NotFollowed(last, ..) if last.number == own.number => Outcome::Rejected,
                _ => Outcome::Unanswered,
            },
            (State::Open, _) => Outcome::Unanswered,
        }
    }

    /// The last try. But one that still rings goes before it, and so does a call that failed, if
    /// the caller has since only prepared for another in the same domain.
    fn deciding_try(&self) -> usize {
        let last = self.tries.len() - 1;
        let rings = |own: &Try| own.is_open() && own.is_ringing && own.gave_up.is_none();
        let only_prepares = |own: &Try| {
            matches!(own.asked, Asked::Attempt(attempt) if attempt != Attempt::Fallback)
                && matches!(own.state, State::Ended(Outcome::Accepted, ..))
        };
        let failed_call = self.tries.iter().rposition(|own| !only_prepares(own)).filter(|&index| {
            let own = &self.tries[index];
            own.is_call()
                && own.domain == self.tries[last].domain
                && matches!(own.state, State::Ended(Outcome::Rejected, ..))
        });
        self.tries.iter().rposition(rings).or(failed_call).unwrap_or(last)
    }

    fn after_giving_up(&self, index: usize, latest: Timestamp) -> Evidence<'_> {
        let own = &self.tries[index];
        self.silence(index, own.gave_up.unwrap_or(latest)).unwrap_or(Evidence::GaveUp(own))
    }

    /// Whether the try had met silence by `time`. To send the same request anew ends no silence.
    fn silence(&self, index: usize, time: Timestamp) -> Option<Evidence<'_>> {
        let own = &self.tries[index];
        let is_silent = |each: &Try| !each.is_ringing && each.hidden.is_none();
        let earlier = self.tries[..index].iter().rev();
        let alike =
            earlier.take_while(|each| each.is_open() && each.asked == own.asked && is_silent(each));
        let first = alike.last().unwrap_or(own);
        (is_silent(own) && time >= deadline(first.sent.time)).then_some(Evidence::Silence(first))
    }
}
