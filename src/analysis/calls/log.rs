//! All calls of a capture, and what a message can do to one.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::net::IpAddr;
use std::num::NonZeroU32;
use std::ops::{Index, IndexMut};

use foldhash::HashMap;

use super::call::{Answer, Clearing, MAX_TRIES, State};
use super::result::deadline;
use super::same_call::{Sameness, same_call};
use super::{
    Call, CallId, CallMessage, Caller, NameAndCause, RecentCalls, Request, Try, TryId, Unobservable,
};
use crate::codec::cause::Cause;
use crate::report::{Asked, Outcome, Side, Timestamp};
use crate::ue::FrameNumber;

/// The effect of one message on a call.
#[derive(Clone, Copy, Debug)]
pub struct CallEvent {
    pub of: TryId,
    pub kind: EventKind,
    pub from: Side,
    pub name_and_cause: NameAndCause,
    /// Whether the message shows that the network treats the dialled number as an emergency number.
    pub recognises: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EventKind {
    Opens,
    /// The request again, as after a challenge.
    Repeats,
    /// A provisional answer, a challenge, or a proxy's rewriting.
    Proceeds,
    /// The final answer, with the frame of the request that it answers.
    Ends(Outcome, FrameNumber),
    /// A connected call ends with a fault.
    Drops,
    /// Any other message of the call: an ACK, a BYE, or one on an inner hop.
    Belongs,
}

#[derive(Default)]
pub struct Log {
    calls: Vec<Call>,
    tries: u32,
    /// When each call must be looked at again, if nothing happens to it.
    deadlines: BinaryHeap<Reverse<(Timestamp, CallId)>>,
    /// The frames of calls that looked ordinary until a later frame showed them to be emergency
    /// calls.
    recognised_later: HashMap<FrameNumber, TryId>,
    /// The events of the latest message.
    call_events: Vec<CallEvent>,
    /// The calls whose result may have changed without a message of their own.
    changed: Vec<CallId>,
}

impl Log {
    pub fn has_events(&self) -> bool {
        !self.call_events.is_empty()
    }

    pub fn take_events(&mut self) -> Box<[CallEvent]> {
        std::mem::take(&mut self.call_events).into()
    }

    pub fn take_changed(&mut self) -> Vec<CallId> {
        std::mem::take(&mut self.changed)
    }

    /// Notes the IP addresses of the frame that had these events.
    pub fn set_addresses(&mut self, events: &[CallEvent], frame: FrameNumber, ends: [IpAddr; 2]) {
        events.iter().for_each(|event| self[event.of.call].set_addresses(frame, ends));
    }

    pub fn recognised_later(&self, frame: FrameNumber) -> Option<TryId> {
        self.recognised_later.get(&frame).copied()
    }

    pub fn next_deadline(&self) -> Option<Timestamp> {
        self.deadlines.peek().map(|&Reverse((time, _))| time)
    }

    /// Advances the clock. Any frame shows that the capture was still running.
    pub fn on_time(&mut self, now: Timestamp) {
        while self.next_deadline().is_some_and(|time| time <= now)
            && let Some(Reverse((_, id))) = self.deadlines.pop()
        {
            let before = self[id].result();
            self[id].clock = now;
            if self[id].result() != before {
                self.changed.push(id);
            }
        }
    }

    /// The tries of these calls, the newest first.
    pub(super) fn tries_of(&self, calls: RecentCalls) -> impl Iterator<Item = (TryId, &Try)> {
        calls.iter().flat_map(|call| {
            let tries = self[call].tries.iter().enumerate().rev();
            tries.map(move |(index, attempt)| (TryId { call, index: index as u8 }, attempt))
        })
    }

    /// Whether a further request from the caller at this time would still belong to this call.
    pub(super) fn is_pending(&self, id: CallId, now: Timestamp) -> bool {
        self[id].is_pending(now)
    }

    /// The call among `calls` that `request` is a further try of.
    pub(super) fn continued_by(
        &self,
        calls: RecentCalls,
        request: &Request,
        is_same_ue: bool,
        now: Timestamp,
    ) -> Option<CallId> {
        calls.iter().find(|&id| same_call(&self[id], request, is_same_ue, now) == Sameness::Same)
    }

    /// The call among `calls` that `request` may be a further try of, for all that the capture shows.
    pub(super) fn perhaps_continued_by(
        &self,
        calls: RecentCalls,
        request: &Request,
        now: Timestamp,
    ) -> Option<CallId> {
        calls.iter().find(|&id| same_call(&self[id], request, false, now) != Sameness::Different)
    }

    /// A request for the same service as this try.
    pub(super) fn repeated_request(&self, id: TryId) -> Request {
        let Try { asked, domain, .. } = &self[id];
        Request {
            asked: asked.clone(),
            domain: *domain,
            caller: Caller::default(),
            known: None,
            is_handover: false,
            access: None,
            sip: None,
        }
    }

    /// Begins a try, in `call` or else in a new one.
    pub(super) fn open(
        &mut self,
        call: Option<CallId>,
        request: Request,
        message: CallMessage,
    ) -> TryId {
        let id = self.open_without_step(call, request, &message);
        self.add_event(id, EventKind::Opens, &message);
        self[id.call].add_step(message, Some(id.index));
        id
    }

    /// Begins a try without adding a step, for a request that the capture lacks. The caller must
    /// add the answer as the next step.
    pub(super) fn open_without_step(
        &mut self,
        call: Option<CallId>,
        Request { mut asked, domain, caller, known, access, sip, .. }: Request,
        &CallMessage { at, .. }: &CallMessage,
    ) -> TryId {
        let id = call.filter(|&id| self[id].tries.len() < MAX_TRIES).unwrap_or_else(|| {
            self.calls.push(Call::new(at.time));
            CallId(NonZeroU32::MIN.saturating_add(self.calls.len() as u32 - 1))
        });
        self.tries += 1;
        self.deadlines.push(Reverse((deadline(at.time), id)));
        let (number, call) = (self.tries, &mut self[id]);
        let is_redirect = |attempt: &Try| {
            attempt.recognised_as.is_some()
                && matches!(attempt.state, State::Ended(Outcome::Redirected, ..))
        };
        let mut follows = None;
        if let Asked::Call(new) = &mut asked
            && new.services.is_some()
        {
            follows = call.tries.iter().rposition(is_redirect).map(|index| index as u8);
            new.unexplained &= follows.is_none();
        }
        let lacks_the_number = known.as_ref().is_some_and(|known| known.lacks_the_number);
        call.caller.complete_with(caller);
        call.access = access.or(call.access);
        if let Some(sip) = sip {
            call.sender.get_or_insert_default().on_request(sip);
        }
        call.known = call.known.take().or(known);
        call.tries.reserve_exact(1);
        call.tries.push(Try { follows, lacks_the_number, ..Try::new(number, asked, domain, at) });
        TryId { call: id, index: call.tries.len() as u8 - 1 }
    }

    /// Begins a try for a request in earlier frames. Only a later message has shown that it is one.
    pub(super) fn open_late(
        &mut self,
        call: Option<CallId>,
        (request, message): (Request, CallMessage),
        frames: &[FrameNumber],
    ) -> TryId {
        let id = self.open_without_step(call, request, &message);
        self[id].was_ordinary = self[id].is_call();
        self[id.call].add_step(message, Some(id.index));
        self.recognised_later.extend(frames.iter().map(|&frame| (frame, id)));
        id
    }

    /// Follows a new request within a try, and restarts the wait for its answer.
    pub(super) fn renew(&mut self, id: TryId, message: CallMessage) {
        self.renew_without_step(id, &message);
        self.add_step(id, EventKind::Repeats, message);
    }

    pub(super) fn renew_without_step(&mut self, id: TryId, &CallMessage { at, .. }: &CallMessage) {
        let attempt = &mut self[id];
        // A second branch of a waiting request does not restart the 30 s timer.
        if !attempt.is_open() || attempt.unobservable.is_some() {
            attempt.sent = at;
        }
        (attempt.state, attempt.gave_up, attempt.unobservable) = (State::Open, None, None);
        attempt.has_timed_out = false;
        self.deadlines.push(Reverse((deadline(at.time), id.call)));
    }

    /// Follows a challenge or a redirect, after which the caller should send its request again.
    pub(super) fn defer(&mut self, id: TryId, message: CallMessage) {
        (self[id].state, self[id].unobservable) =
            (State::Deferred(message.at, message.name_and_cause), None);
        self[id].is_ringing = false;
        self.deadlines.push(Reverse((deadline(message.at.time), id.call)));
        self.add_step(id, EventKind::Proceeds, message);
    }

    /// Ends a try. `request` is the frame of the request that `message` answers.
    pub(super) fn end(
        &mut self,
        id: TryId,
        outcome: Outcome,
        request: FrameNumber,
        message: CallMessage,
    ) {
        let at = message.at.time;
        let is_late = self[id].is_open() && self[id.call].silence(id.index.into(), at).is_some();
        self[id].state = State::Ended(outcome, message.at, message.name_and_cause);
        if outcome == Outcome::Accepted && self[id].is_call() {
            let call = &mut self[id.call];
            if call.answer.is_none() || call.has_lost_its_answer() {
                let answer = Answer {
                    at,
                    index: id.index,
                    is_acknowledged: false,
                    last_repeat: at,
                    is_late,
                };
                (call.answer, call.clearing) = (Some(answer), None);
            }
        } else if outcome == Outcome::Redirected {
            self[id].unobservable = None;
            self.deadlines.push(Reverse((deadline(message.at.time), id.call)));
        }
        self.add_step(id, EventKind::Ends(outcome, request), message);
    }

    /// Ends a try as accepted, because the caller's `next` request shows that it was. No step is
    /// added here, since that request adds its own.
    pub(super) fn accept_implicitly(&mut self, id: TryId, next: &CallMessage) {
        self[id].state = State::Ended(Outcome::Accepted, next.at, next.name_and_cause);
        self.add_event(id, EventKind::Ends(Outcome::Accepted, self[id].frame), next);
    }

    /// Whether this try was answered, and its call has not ended.
    pub(super) fn is_connected(&self, id: TryId) -> bool {
        let call = &self[id.call];
        call.clearing.is_none() && call.answer.is_some_and(|answer| answer.index == id.index)
    }

    pub(super) fn hang_up(&mut self, id: TryId, message: CallMessage) {
        let (call, cause) = (&mut self[id.call], message.name_and_cause.cause);
        call.clearing = Some(Clearing { at: message.at.time, side: message.from, cause });
        let mut causes = cause.into_iter().chain(message.name_and_cause.inner_cause);
        let is_dropped = causes.any(Cause::is_a_fault) && !call.has_lost_its_answer();
        self.add_step(id, if is_dropped { EventKind::Drops } else { EventKind::Belongs }, message);
    }

    /// Notes that the caller has shown that it got the answer.
    pub(super) fn acknowledge(&mut self, id: TryId) {
        let call = &mut self[id.call];
        if let Some(answer) = call.answer.as_mut().filter(|_| call.clearing.is_none()) {
            answer.is_acknowledged = true;
        }
    }

    /// Notes that the caller has ended a try that had no final answer.
    pub(super) fn give_up(&mut self, id: TryId, message: &CallMessage) {
        self[id].gave_up.get_or_insert(message.at.time);
        self[id].has_timed_out |= message.name_and_cause.cause.is_some_and(Cause::is_a_timeout);
    }

    /// Notes that the capture can show an answer to this try.
    pub(super) fn on_way_back(&mut self, id: TryId) {
        if std::mem::take(&mut self[id].lacks_way_back) {
            self.changed.push(id.call);
        }
    }

    /// Turns the events so far into a call that began in an earlier frame. Gives its try.
    pub fn backdate_events(&mut self, frame: FrameNumber) -> Option<TryId> {
        let id = std::mem::take(&mut self.call_events).first()?.of;
        self.recognised_later.insert(frame, id);
        if self[id].is_open() {
            self.mark_unobservable(id, Unobservable::Incomplete);
        }
        Some(id)
    }

    /// Marks two records as one call, after their frames were already given different ids.
    pub(super) fn merge_into(&mut self, from: CallId, to: CallId) {
        self[from].continued_in = Some(to);
        self.changed.push(from);
    }

    /// Notes that the capture may not show the outcome of a try. The first reason is kept.
    pub(super) fn mark_unobservable(&mut self, id: TryId, why: Unobservable) {
        if self[id].unobservable.is_none() {
            self[id].unobservable = Some(why);
            self.changed.push(id.call);
        }
    }

    /// Follows a message on the hop nearest to the caller. The outcome can be seen there, even if
    /// the UE has moved to another node.
    pub(super) fn on_nearest_hop(&mut self, id: TryId) {
        self[id].unobservable.take_if(|why| *why == Unobservable::Moved);
    }

    /// Marks as unobservable each waiting try of these calls for which `applies` is true.
    pub fn mark_waiting_unobservable(
        &mut self,
        calls: RecentCalls,
        why: Unobservable,
        applies: impl Fn(&Try) -> bool,
    ) {
        let waiting =
            self.tries_of(calls).filter(|(_, attempt)| attempt.waits() && applies(attempt));
        for id in Vec::from_iter(waiting.map(|(id, _)| id)) {
            self.mark_unobservable(id, why);
        }
    }

    /// Notes that the network treats the try's number as an emergency number of this service.
    pub(super) fn recognise(&mut self, id: TryId, service: Box<str>) {
        self[id].recognised_as = Some(service);
        if let Some(event) = self.call_events.last_mut() {
            event.recognises = true;
            if event.kind == EventKind::Belongs {
                event.kind = EventKind::Proceeds;
            }
        }
    }

    /// Records the event of a message, and adds the message to the call's steps.
    pub(super) fn add_step(&mut self, id: TryId, kind: EventKind, message: CallMessage) {
        self.add_event(id, kind, &message);
        self[id.call].add_step(message, None);
    }

    /// Records the event of a message, without adding a step.
    pub(super) fn add_event(&mut self, of: TryId, kind: EventKind, message: &CallMessage) {
        let &CallMessage { at, from, name_and_cause, is_inner, .. } = message;
        let call = &mut self[of.call];
        call.clock = at.time;
        if !is_inner && kind != EventKind::Belongs {
            call.last_activity = at.time;
        }
        self.call_events.push(CallEvent { of, kind, from, name_and_cause, recognises: false });
    }

    /// Counts a retransmission at the step of its original.
    pub(super) fn repeat(&mut self, id: TryId, original: FrameNumber, message: &CallMessage) {
        self.add_event(id, EventKind::Belongs, message);
        let call = &mut self[id.call];
        if message.from == Side::Caller {
            call.last_activity = message.at.time;
            // A caller repeats its request only if it really has no answer.
            call.tries[usize::from(id.index)].lacks_way_back = false;
        } else if let Some(answer) = &mut call.answer
            && message.name_and_cause.cause.is_some_and(|status| status.number / 100 == 2)
        {
            answer.last_repeat = message.at.time;
        }
        if let Some(step) = call.steps.iter_mut().rfind(|step| step.message.at.frame == original) {
            step.repeats = step.repeats.saturating_add(1);
        }
    }
}

impl Index<CallId> for Log {
    type Output = Call;

    fn index(&self, id: CallId) -> &Call {
        &self.calls[id.number() as usize - 1]
    }
}

impl IndexMut<CallId> for Log {
    fn index_mut(&mut self, id: CallId) -> &mut Call {
        &mut self.calls[id.number() as usize - 1]
    }
}

impl Index<TryId> for Log {
    type Output = Try;

    fn index(&self, id: TryId) -> &Try {
        &self[id.call].tries[usize::from(id.index)]
    }
}

impl IndexMut<TryId> for Log {
    fn index_mut(&mut self, id: TryId) -> &mut Try {
        &mut self[id.call].tries[usize::from(id.index)]
    }
}
