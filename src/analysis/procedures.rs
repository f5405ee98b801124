//! Which request a message opens or answers.
//!
//! A procedure is a transaction: its request opens it, it passes through named states, and an
//! answer ends it with an outcome. A connection keeps those that are open.

use super::input::{Interface, Transport};
use crate::codec::nas::plain::Plain;
use crate::codec::nas::procedure::Step;
use crate::codec::nas::protection::Protected;
use crate::codec::{Direction, Plmn, System};
use crate::ue::FrameNumber;

/// An attach, an update or a 5GS registration.
#[derive(Clone, Copy, Debug)]
struct Registration {
    /// `None` before EPS.
    system: Option<System>,
    comes_from: Option<Plmn>,
    state: State,
}

#[derive(Clone, Copy, Debug)]
enum State {
    Requested,
    /// Messages that could not be read have followed the request. The first stands for its accept.
    AnsweredUnderCipher {
        first: FrameNumber,
        latest_length: usize,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// With the PLMN that the request came from.
    Accepted(Option<Plmn>),
    Rejected,
    /// The UE has gone on to something else.
    Abandoned,
}

/// What a message did to its connection's registration.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Progress {
    pub outcome: Option<Outcome>,
    /// The frame of a ciphered answer that is no unread accept after all.
    pub settles: Option<FrameNumber>,
}

#[derive(Debug, Default)]
pub struct OpenProcedures {
    registration: Option<Registration>,
}

impl OpenProcedures {
    /// The PLMN that the pending request comes from.
    pub fn comes_from(&self) -> Option<Plmn> {
        self.registration?.comes_from
    }

    pub fn on_message(
        &mut self,
        message: &Plain<'_>,
        length: usize,
        transport: &Transport,
    ) -> Progress {
        let system = message.protocol.and_then(|protocol| protocol.system());
        let is_log = transport.interface == Interface::PhoneLog && message.accept().is_none();
        let copied = is_log.then(|| self.on_plain_copy(length)).flatten();
        let progress = match message.step {
            _ if message.accept().is_some() => {
                self.end(system, Outcome::Accepted(self.comes_from()))
            }
            Some(Step::Reject { .. }) => self.end(system, Outcome::Rejected),
            Some(Step::Service | Step::Detach(_)) => self.end(system, Outcome::Abandoned),
            Some(Step::Registration { from, .. }) => {
                self.registration =
                    Some(Registration { system, comes_from: from, state: State::Requested });
                Progress::default()
            }
            _ => Progress::default(),
        };
        Progress { settles: progress.settles.or(copied), ..progress }
    }

    /// Follows a message that stays ciphered. Tells whether it stands for an unread accept.
    pub fn on_ciphered(
        &mut self,
        message: &Protected<'_>,
        direction: Direction,
        frame: FrameNumber,
    ) -> bool {
        let may_answer = direction != Direction::Uplink && !message.completes_security_mode();
        let pending = self.registration.as_mut().filter(|open| open.system == Some(message.system));
        let Some(Registration { state, .. }) = pending.filter(|_| may_answer) else { return false };
        let earlier = state.first_ciphered_answer();
        let (first, latest_length) = (earlier.unwrap_or(frame), message.body().len());
        *state = State::AnsweredUnderCipher { first, latest_length };
        earlier.is_none()
    }

    fn end(&mut self, system: Option<System>, outcome: Outcome) -> Progress {
        let Some(ended) = self.registration.take_if(|open| open.system == system) else {
            return Progress::default();
        };
        let settles = ended.state.first_ciphered_answer().filter(|_| outcome != Outcome::Abandoned);
        Progress { outcome: Some(outcome), settles }
    }

    /// A handset logs a message ciphered and then plain. If the ciphered answer was a message of
    /// this length, it was no accept.
    fn on_plain_copy(&mut self, length: usize) -> Option<FrameNumber> {
        let state = &mut self.registration.as_mut()?.state;
        let State::AnsweredUnderCipher { first, latest_length } = *state else { return None };
        (latest_length == length).then(|| *state = State::Requested).map(|()| first)
    }
}

impl State {
    fn first_ciphered_answer(self) -> Option<FrameNumber> {
        if let Self::AnsweredUnderCipher { first, .. } = self { Some(first) } else { None }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::codec::hex;
    use crate::codec::nas::protection::Envelope;

    #[test]
    fn a_ciphered_answer_stands_for_the_accept_until_an_answer_is_read() {
        let ciphered = hex("27 1a2b3c4d 01 9c41e0");
        let Envelope::Protected(ciphered) = Envelope::decode(System::Eps, &ciphered) else {
            panic!()
        };
        for (last, outcome, settles) in [
            ("074900", Outcome::Accepted(Plmn::parse("262-01")), Some(2)),
            ("074b16", Outcome::Rejected, Some(2)),
            ("074501", Outcome::Abandoned, None),
        ] {
            let read = |open: &mut OpenProcedures, text| {
                let octets = hex(text);
                let message = Plain::decode(Some(System::Eps), &octets, Direction::Unknown);
                open.on_message(&message, octets.len(), &Transport::default())
            };
            let open = &mut OpenProcedures::default();
            read(open, "0748 70 0b f6 62f210 800101 c0000001");
            let unread =
                [2, 3].map(|frame| open.on_ciphered(&ciphered, Direction::Downlink, frame));
            assert_eq!(unread, [true, false]);
            assert_eq!(read(open, last), Progress { outcome: Some(outcome), settles });
        }
    }
}
