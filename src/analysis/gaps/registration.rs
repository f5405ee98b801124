//! An attach, an update or a 5GS registration, from its request to its outcome.

use super::open_gaps::{GapId, OpenGaps};
use crate::analysis::input::Transport;
use crate::codec::nas::message::Protocol;
use crate::codec::{Imsi, Plmn};
use crate::report::{Gap, GapCause, Hides, Timestamp};
use crate::ue::FrameNumber;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum State {
    /// Its radio connection was released before the security mode. It is unanswered, and a later
    /// security mode belongs to another connection.
    Released,
    /// If nothing follows, it is unanswered.
    Requested,
    /// The security mode is complete. If nothing follows, its accept is missing.
    Secured,
    /// The UE has done something that needs a registration. Only the answer itself closes the gap
    /// now.
    Registered,
}

/// What a request tells about its accept.
#[derive(Clone, Copy, Debug, Default)]
pub struct AnsweredRequest {
    pub comes_from: Option<Plmn>,
    pub is_periodic: bool,
}

/// An open registration. If it is dropped without an outcome, its gaps stay open.
#[derive(Clone, Debug)]
pub struct Registration {
    pub protocol: Protocol,
    pub request: AnsweredRequest,
    /// The digest of the request's octets.
    pub digest: u64,
    frame: FrameNumber,
    time: Timestamp,
    state: State,
    /// The gap on the request. It is withdrawn while there are unread answers.
    entry: GapId,
    /// The messages after the request that could not be read. The first counts as the accept.
    unread_answers: Vec<GapId>,
    imsi: Option<Imsi>,
}

impl Registration {
    pub fn open(
        protocol: Protocol,
        (request, digest): (AnsweredRequest, u64),
        &Transport { frame, time, .. }: &Transport,
        imsi: Option<Imsi>,
        open_gaps: &mut OpenGaps,
    ) -> Self {
        let entry =
            open_gaps.add(Gap { cause: GapCause::Unanswered, frame, hides: Hides::NoAccept, imsi });
        let (state, unread_answers) = (State::Requested, Vec::new());
        Self { protocol, request, digest, frame, time, state, entry, unread_answers, imsi }
    }

    /// Whether nothing has followed the request yet.
    pub fn is_new(&self) -> bool {
        self.state == State::Requested && self.unread_answers.is_empty()
    }

    pub fn has_unread_answer(&self) -> bool {
        !self.unread_answers.is_empty()
    }

    /// Whether the answer came on another connection. A handover leaves a registration open on two.
    pub fn was_answered_elsewhere(&self, open_gaps: &OpenGaps) -> bool {
        self.unread_answers.is_empty() && open_gaps.get(self.entry).is_none()
    }

    pub fn on_imsi(&mut self, imsi: Option<Imsi>, open_gaps: &mut OpenGaps) {
        if std::mem::replace(&mut self.imsi, imsi) != imsi {
            self.update_gap(open_gaps);
        }
    }

    pub fn on_secured(&mut self, open_gaps: &mut OpenGaps) {
        self.state = self.state.max(State::Secured);
        self.update_gap(open_gaps);
    }

    pub fn on_release(&mut self) {
        if self.state == State::Requested {
            self.state = State::Released;
        }
    }

    pub fn is_released(&self) -> bool {
        self.state == State::Released
    }

    pub fn on_registered_activity(&mut self, open_gaps: &mut OpenGaps) {
        self.state = State::Registered;
        self.update_gap(open_gaps);
    }

    pub fn is_secured(&self) -> bool {
        self.state == State::Secured
    }

    /// Follows a detach or a repeated request. If it comes before the UE's timers run out, no
    /// accept is due (TS 24.301 5.5.1.2.6 and 5.5.1.2.7).
    pub fn on_aborted(&mut self, now: Timestamp, open_gaps: &mut OpenGaps) {
        // T3410 and T3411, or T3510 and T3511, and a little more.
        const LONGEST_WAIT: f64 = 30.0;
        let is_waiting =
            open_gaps.get(self.entry).is_some() && now.seconds_since(self.time) <= LONGEST_WAIT;
        if self.is_secured() && is_waiting {
            self.state = State::Requested;
            self.update_gap(open_gaps);
        }
    }

    /// Follows a message that may be its accept and cannot be read.
    pub fn on_unread_answer(&mut self, gap: Gap, open_gaps: &mut OpenGaps) -> GapId {
        open_gaps.set(self.entry, None);
        let hides =
            if self.unread_answers.is_empty() { Hides::Accept } else { Hides::PossibleAccept };
        let id = open_gaps.add(Gap { hides, ..gap });
        self.unread_answers.push(id);
        id
    }

    /// Removes an unread answer whose plain copy was found.
    pub fn on_plain_copy(&mut self, id: GapId, open_gaps: &mut OpenGaps) {
        let Some(index) = self.unread_answers.iter().rposition(|&unread| unread == id) else {
            return;
        };
        self.unread_answers.remove(index);
        if let Some(&first) = self.unread_answers.first() {
            open_gaps
                .set(first, open_gaps.get(first).map(|gap| Gap { hides: Hides::Accept, ..gap }));
        }
        self.update_gap(open_gaps);
    }

    /// Its accept or its reject was read, so the messages that could not be read were neither.
    pub fn end_with_answer(self, open_gaps: &mut OpenGaps) {
        open_gaps.set(self.entry, None);
        for id in self.unread_answers {
            open_gaps.set(id, open_gaps.get(id).map(|gap| Gap { hides: Hides::NoAccept, ..gap }));
        }
    }

    /// The UE has confirmed an accept that was not read. True if no gap stands for that accept yet.
    pub fn end_with_complete(self, open_gaps: &mut OpenGaps) -> bool {
        open_gaps.set(self.entry, None);
        self.unread_answers.is_empty()
    }

    fn update_gap(&self, open_gaps: &mut OpenGaps) {
        let gap = missing(self.frame, self.imsi);
        let gap = match self.state {
            State::Released | State::Requested => {
                Gap { cause: GapCause::Unanswered, hides: Hides::NoAccept, ..gap }
            }
            State::Secured | State::Registered => gap,
        };
        open_gaps.set(self.entry, Some(gap).filter(|_| self.unread_answers.is_empty()));
    }
}

pub fn missing(frame: FrameNumber, imsi: Option<Imsi>) -> Gap {
    Gap { cause: GapCause::Missing, frame, hides: Hides::Accept, imsi }
}
