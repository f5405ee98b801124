//! A call as a [`CallRecord`].

use super::call::{State, Step};
use super::result::Evidence;
use super::{Call, CallId, Log, Try, Unobservable};
use crate::codec::Imsi;
use crate::codec::cause::CauseKind;
use crate::report::{Asked, CallRecord, CallStep, FrameRef, FreeText, Identity, List, ListSource};
use crate::report::{Outcome, Side, TryRecord};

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
        let connected =
            call.answer.map(|answer| answer.at).filter(|_| matches!(evidence, Evidence::Connected));
        let tries = call.tries.iter().map(|attempt| TryRecord {
            asked: attempt.asked.clone(),
            frame: attempt.frame.into(),
            outcome: call.outcome_of(attempt),
        });
        let is_rejected = |attempt: &&Try| matches!(attempt.ending(), Some((_, Outcome::Rejected)));
        CallRecord {
            id: id.number(),
            result: evidence.result(),
            reason: call.reason(),
            cause: cause.filter(|cause| cause.is_of_nas_or_sip()).map(|cause| cause.number),
            imsi: imsi.map(|imsi| Identity(imsi.to_string())),
            address: call.caller.address,
            user: call.caller.user.as_deref().map(|user| Identity(user.into())),
            frame: first.frame.into(),
            start: first.time,
            number: calls.clone().find_map(|call| call.number()),
            services: calls.clone().rev().find_map(|call| call.services()),
            test: calls.clone().any(|call| call.test),
            domain: call.tries[call.tries.len() - 1].domain,
            setup_time: connected.map(|time| time.seconds_since(first.time)),
            duration: connected.zip(call.clearing).map(|(start, end)| end.at.seconds_since(start)),
            ended_by: match evidence {
                Evidence::Connected => call.clearing.map(|clearing| clearing.side),
                Evidence::Rejected(..) => Some(Side::Network),
                Evidence::GaveUp(_) => Some(Side::Caller),
                _ => call
                    .tries
                    .iter()
                    .any(|attempt| attempt.gave_up.is_some())
                    .then_some(Side::Caller),
            },
            transferred: call.is_transferred,
            location: call.has_location,
            held: call.held(),
            offer: call.tries.iter().find(is_rejected).and_then(|attempt| call.offer_for(attempt)),
            tries: tries.collect(),
            steps: call.step_records(),
            late_finding: call
                .late_finding()
                .map(|(frame, finding)| (frame.into(), finding.into())),
            bounded: matches!(evidence, Evidence::Unobservable(Unobservable::TooManyCalls)),
        }
    }
}

impl Call {
    fn held(&self) -> Option<Vec<(List, FrameRef)>> {
        let held = self
            .known
            .as_ref()?
            .lists
            .iter()
            .filter_map(|(kind, held)| Some((kind, held.as_ref()?)));
        Some(Vec::from_iter(held.map(|(kind, (numbers, frame))| {
            (
                List::held(ListSource::Network(kind), numbers.entries().iter().cloned()),
                (*frame).into(),
            )
        })))
    }

    fn step_records(&self) -> Vec<CallStep> {
        Vec::from_iter(self.steps.iter().map(|step| {
            let message = &step.message;
            CallStep {
                frame: message.at.frame.into(),
                time: message.at.time.seconds_since(self.first_request().time),
                from_ue: message.from == Side::Caller,
                inner: message.is_inner,
                message: message.name_and_cause.to_string(),
                request: step.opens.map(|index| self.tries[usize::from(index)].asked.clone()),
                is_rejection: self.is_rejection(step),
                ends: step.ends.map(|ends| ends.map(|index| self.nodes[usize::from(index)])),
                remarks: message.remarks.as_deref().map(|text| FreeText(text.into())),
                repeats: step.repeats,
            }
        }))
    }

    /// Whether a step rejects a try. Beyond the nearest hop, any SIP failure but a challenge does.
    fn is_rejection(&self, Step { message, .. }: &Step) -> bool {
        let is_this = |at, words| (at, words) == (message.at, message.name_and_cause);
        let is_inner_failure = message.name_and_cause.cause.is_some_and(|cause| {
            cause.kind == CauseKind::Sip
                && cause.number >= 400
                && ![401, 407].contains(&cause.number)
        });
        message.is_inner && is_inner_failure
            || matches!(self.evidence(), Evidence::NotFollowed(_, at, words) if is_this(at, words))
            || self.tries.iter().any(|attempt| {
                matches!(attempt.state, State::Ended(Outcome::Rejected, at, words) if is_this(at, words))
            })
    }
}
