//! A call as a [`CallRecord`], and a message's part in it as a [`Step`].

use super::result::Evidence;
use super::{Call, CallEvent, CallId, EventKind, Log, Unobservable};
use crate::codec::Imsi;
use crate::report::{Asked, CallRecord, CallStep, List, Request, Side, Step, TryRecord};

impl Log {
    /// `imsi` is the caller's, as far as the whole capture has shown it.
    pub fn record(&self, id: CallId, imsi: Option<Imsi>) -> CallRecord {
        let call = &self[id];
        let (first, evidence) = (call.first_request(), call.evidence());
        let calls = call.tries.iter().filter_map(|attempt| match &attempt.asked {
            Asked::Call(call) => Some(call),
            Asked::Attempt(_) => None,
        });
        let cause = match evidence {
            Evidence::Rejected(_, name_and_cause) | Evidence::NotFollowed(.., name_and_cause) => {
                name_and_cause.cause
            }
            _ => None,
        };
        let connected = call
            .connection
            .map(|(time, _)| time)
            .filter(|_| matches!(evidence, Evidence::Connected));
        let tries = call.tries.iter().map(|attempt| TryRecord {
            asked: attempt.asked.clone(),
            frame: attempt.frame,
            outcome: call.outcome_of(attempt),
        });
        CallRecord {
            id: id.number(),
            result: evidence.result(),
            reason: call.reason(),
            cause: cause.filter(|cause| cause.is_of_nas_or_sip()).map(|cause| cause.number),
            imsi: imsi.map(|imsi| imsi.to_string()),
            address: call.caller.address,
            user: call.caller.user.as_deref().map(Into::into),
            frame: first.frame,
            start: first.time,
            number: calls.clone().find_map(|call| call.number.clone()),
            services: calls.clone().rev().find_map(|call| call.services.clone()),
            test: calls.clone().any(|call| call.test),
            domain: call.tries[call.tries.len() - 1].domain,
            setup_time: connected.map(|time| time.seconds_since(first.time)),
            duration: connected.zip(call.hang_up).map(|(start, (end, _))| end.seconds_since(start)),
            ended_by: match evidence {
                Evidence::Connected => call.hang_up.map(|(_, side)| side),
                Evidence::Rejected(..) => Some(Side::Network),
                Evidence::GaveUp(_) => Some(Side::Caller),
                _ => call
                    .tries
                    .iter()
                    .any(|attempt| attempt.gave_up.is_some())
                    .then_some(Side::Caller),
            },
            location: call.has_location,
            held: call.held(),
            tries: tries.collect(),
            steps: call.step_records(),
            late_finding: call.late_finding().map(|(frame, finding)| (frame, finding.into())),
            bounded: matches!(evidence, Evidence::Unobservable(Unobservable::TooManyCalls)),
        }
    }
}

impl Call {
    fn held(&self) -> Option<Vec<(List, u32)>> {
        let held = self
            .known
            .as_ref()?
            .lists
            .iter()
            .filter_map(|(kind, held)| Some((kind, held.as_ref()?)));
        Some(Vec::from_iter(held.map(|(kind, (numbers, frame))| {
            (List::new(kind.name(), true, numbers.entries().iter().cloned()), *frame)
        })))
    }

    fn step_records(&self) -> Vec<CallStep> {
        Vec::from_iter(self.steps.iter().map(|step| {
            let message = &step.message;
            CallStep {
                frame: message.at.frame,
                time: message.at.time.seconds_since(self.first_request().time),
                from_ue: message.from == Side::Caller,
                inner: message.is_inner,
                message: match step.opens {
                    Some(index) => {
                        format!(
                            "{}: {}",
                            message.name_and_cause,
                            self.tries[usize::from(index)].asked
                        )
                    }
                    None => message.name_and_cause.to_string(),
                },
                remarks: message.remarks.as_deref().map(Into::into),
                repeats: step.repeats,
            }
        }))
    }
}

impl CallEvent {
    /// The event as a step of a message's record. `None` if it does not change its try.
    pub fn step(&self, log: &Log) -> Option<Step> {
        let (call, attempt) = (&log[self.of.call], &log[self.of]);
        let outcome = match self.kind {
            EventKind::Belongs => return None,
            EventKind::Ends(outcome, _) => Some(outcome),
            EventKind::Opens | EventKind::Repeats | EventKind::Proceeds => None,
        };
        let is_first = self.kind == EventKind::Opens || self.recognises && attempt.was_ordinary;
        let request = || Request {
            frame: attempt.frame,
            imsi: call.caller.ue.and_then(|ue| ue.imsi).map(|imsi| imsi.to_string()),
            address: call.caller.address,
            held: call.held(),
            retries: call.redirect_before(attempt).map(|redirected| redirected.number),
        };
        Some(Step {
            transaction: attempt.number,
            asked: attempt.asked.clone(),
            message: self.name_and_cause.to_string(),
            from_ue: self.from == Side::Caller,
            request: is_first.then(request),
            outcome,
            call: self.of.call.number(),
        })
    }
}
