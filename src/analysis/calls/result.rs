//! Whether the caller got through. A call never counts as failed only because the capture could not
//! show its outcome.

use super::call::{Call, CallId, Clearing, Moment, NameAndCause, State, Try, Unobservable};
use crate::codec::cause::Cause;
use crate::report::{Asked, Attempt, CallResult, Outcome, Side, Timestamp};

/// The UE's timer T303 (TS 24.008 11.3). By then a SIP phone has sent six INVITEs.
pub const T303_SECONDS: u64 = 30;

/// The end of the 30 s wait that began at `start`.
pub fn deadline(start: Timestamp) -> Timestamp {
    Timestamp(start.0.saturating_add(T303_SECONDS * 1_000_000))
}

/// The evidence that decides a call's result.
#[derive(Clone, Copy)]
pub(super) enum Evidence<'c> {
    Connected,
    Rejected(&'c Try, NameAndCause),
    /// A challenge or a redirect that the caller did not follow.
    NotFollowed(&'c Try, Moment, NameAndCause),
    Silence(&'c Try),
    /// The caller's own timer ended the try.
    TimedOut(&'c Try),
    /// The answer to this try never reached the caller.
    LostAnswer(&'c Try),
    GaveUp(&'c Try),
    Unobservable(Unobservable),
    ContinuedIn(CallId),
    /// A request for emergency service was accepted, and no call followed.
    NoCall(&'c Try),
    CaptureEnds(&'c Try),
}

impl Evidence<'_> {
    pub fn result(self) -> CallResult {
        match self {
            Self::Connected => CallResult::Connected,
            Self::Rejected(..)
            | Self::NotFollowed(..)
            | Self::Silence(_)
            | Self::TimedOut(_)
            | Self::LostAnswer(_) => CallResult::Failed,
            Self::GaveUp(_) => CallResult::Abandoned,
            Self::Unobservable(_)
            | Self::ContinuedIn(_)
            | Self::NoCall(_)
            | Self::CaptureEnds(_) => CallResult::Unknown,
        }
    }
}

impl Call {
    pub fn result(&self) -> CallResult {
        self.evidence().result()
    }

    pub(super) fn evidence(&self) -> Evidence<'_> {
        if let Some(other) = self.continued_in {
            return Evidence::ContinuedIn(other);
        } else if let Some(answer) = self.answer {
            return match self.has_lost_its_answer() {
                true => Evidence::LostAnswer(&self.tries[usize::from(answer.index)]),
                false => Evidence::Connected,
            };
        }
        let index = self.deciding_try();
        let attempt = &self.tries[index];
        match (attempt.state, attempt.unobservable) {
            (State::Ended(Outcome::Rejected, _, name_and_cause), _) => {
                Evidence::Rejected(attempt, name_and_cause)
            }
            (State::Ended(Outcome::Accepted, ..), _) => Evidence::NoCall(attempt),
            (State::Ended(Outcome::Abandoned, at, _), _) => self.after_giving_up(index, at.time),
            (State::Open, _) if attempt.gave_up.is_some() => {
                self.after_giving_up(index, self.clock)
            }
            (_, Some(unobservable)) => Evidence::Unobservable(unobservable),
            (State::Deferred(at, name_and_cause) | State::Ended(_, at, name_and_cause), None) => {
                match self.clock >= deadline(at.time) || is_final_unless_followed(name_and_cause) {
                    true => Evidence::NotFollowed(attempt, at, name_and_cause),
                    false => Evidence::CaptureEnds(attempt),
                }
            }
            (State::Open, None) => {
                self.silence(index, self.clock).unwrap_or(Evidence::CaptureEnds(attempt))
            }
        }
    }

    /// Whether the answer has no acknowledgement, and was either repeated for 30 s (RFC 3261
    /// 13.3.1.4) or cleared by the network for a timer.
    pub(super) fn has_lost_its_answer(&self) -> bool {
        let is_timeout = |clearing: Clearing| {
            clearing.side == Side::Network && clearing.cause.is_some_and(Cause::is_a_timeout)
        };
        self.answer.is_some_and(|answer| {
            !answer.is_acknowledged
                && (answer.last_repeat >= deadline(answer.at)
                    || self.clearing.is_some_and(is_timeout))
        })
    }

    /// This attempt's outcome, for the statistics.
    pub(super) fn outcome_of(&self, attempt: &Try) -> Outcome {
        match (attempt.state, attempt.unobservable) {
            (State::Ended(outcome, ..), _) => outcome,
            (State::Open, _) if attempt.gave_up.is_some() => Outcome::Abandoned,
            (_, Some(Unobservable::NoIdentity | Unobservable::UnseenAnswer)) => Outcome::Unknown,
            (State::Deferred(..), _) => match self.evidence() {
                Evidence::NotFollowed(last, ..) if last.number == attempt.number => {
                    Outcome::Rejected
                }
                _ => Outcome::Unanswered,
            },
            (State::Open, _) if attempt.lacks_way_back => Outcome::Unknown,
            (State::Open, _) => Outcome::Unanswered,
        }
    }

    /// The index of the try that decides the result. It is the last one, with two exceptions: a try
    /// that is still ringing, and a rejected call after which the caller has only registered or
    /// opened a session in the same domain.
    fn deciding_try(&self) -> usize {
        let last = self.tries.len() - 1;
        let rings =
            |attempt: &Try| attempt.is_open() && attempt.is_ringing && attempt.gave_up.is_none();
        let only_prepares = |attempt: &Try| {
            matches!(attempt.asked, Asked::Attempt(kind) if kind != Attempt::Fallback)
                && matches!(attempt.state, State::Ended(Outcome::Accepted, ..))
        };
        let failed_call =
            self.tries.iter().rposition(|attempt| !only_prepares(attempt)).filter(|&index| {
                let attempt = &self.tries[index];
                attempt.is_call()
                    && attempt.domain == self.tries[last].domain
                    && matches!(attempt.state, State::Ended(Outcome::Rejected, ..))
            });
        self.tries.iter().rposition(rings).or(failed_call).unwrap_or(last)
    }

    fn after_giving_up(&self, index: usize, latest: Timestamp) -> Evidence<'_> {
        let attempt = &self.tries[index];
        let otherwise = if attempt.has_timed_out {
            Evidence::TimedOut(attempt)
        } else {
            Evidence::GaveUp(attempt)
        };
        let silence = self.silence(index, attempt.gave_up.unwrap_or(latest));
        silence.filter(|_| !attempt.has_timed_out).unwrap_or(otherwise)
    }

    /// Whether the try had been unanswered for 30 s by `time`. A retransmission does not restart
    /// the 30 s timer.
    pub(super) fn silence(&self, index: usize, time: Timestamp) -> Option<Evidence<'_>> {
        let attempt = &self.tries[index];
        let is_silent = |each: &Try| !each.is_ringing && each.unobservable.is_none();
        let earlier = self.tries[..index].iter().rev();
        let alike = earlier
            .take_while(|each| each.is_open() && each.asked == attempt.asked && is_silent(each));
        let first = alike.last().unwrap_or(attempt);
        (is_silent(attempt) && time >= deadline(first.sent.time)).then_some(
            match attempt.lacks_way_back {
                true => Evidence::Unobservable(Unobservable::OneDirection),
                false => Evidence::Silence(first),
            },
        )
    }
}

/// The SIP failures that a caller may remedy with a changed request (RFC 3261 8.1.3.5). Unlike a
/// challenge, each is a rejection for as long as no such request is seen.
pub(super) const REMEDIABLE: [u16; 4] = [413, 415, 416, 488];

pub(super) fn is_final_unless_followed(response: NameAndCause) -> bool {
    response.cause.is_some_and(|status| REMEDIABLE.contains(&status.number))
}
