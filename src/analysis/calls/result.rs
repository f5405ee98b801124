//! Whether the caller got through. A call never counts as failed only because the capture could not
//! show its outcome.

use super::call::{Call, CallId, Moment, NameAndCause, State, Try, Unobservable};
use crate::report::{Asked, Attempt, CallResult, Outcome, Timestamp};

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
            Self::Rejected(..) | Self::NotFollowed(..) | Self::Silence(_) => CallResult::Failed,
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
        } else if self.connection.is_some() {
            return Evidence::Connected;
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
                match self.clock >= deadline(at.time) {
                    true => Evidence::NotFollowed(attempt, at, name_and_cause),
                    false => Evidence::CaptureEnds(attempt),
                }
            }
            (State::Open, None) => {
                self.silence(index, self.clock).unwrap_or(Evidence::CaptureEnds(attempt))
            }
        }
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
        self.silence(index, attempt.gave_up.unwrap_or(latest)).unwrap_or(Evidence::GaveUp(attempt))
    }

    /// Whether the try had been unanswered for 30 s by `time`. A retransmission does not restart
    /// the 30 s timer.
    fn silence(&self, index: usize, time: Timestamp) -> Option<Evidence<'_>> {
        let attempt = &self.tries[index];
        let is_silent = |each: &Try| !each.is_ringing && each.unobservable.is_none();
        let earlier = self.tries[..index].iter().rev();
        let alike = earlier
            .take_while(|each| each.is_open() && each.asked == attempt.asked && is_silent(each));
        let first = alike.last().unwrap_or(attempt);
        (is_silent(attempt) && time >= deadline(first.sent.time))
            .then_some(Evidence::Silence(first))
    }
}
