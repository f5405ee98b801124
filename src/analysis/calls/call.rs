//! The state that is kept for each call.

use std::net::IpAddr;
use std::num::NonZeroU32;

use super::RequestId;
use super::same_call::{Sender, SipRequest};
use crate::analysis::UeLabel;
use crate::analysis::snapshot::UeSnapshot;
use crate::codec::Access;
use crate::codec::cause::Cause;
use crate::codec::nas::message::SessionRequestId;
use crate::codec::nas::names::MessageName;
use crate::report::{Asked, Attempt, CallResult, Domain, Outcome, Side, Timestamp};
use crate::ue::FrameNumber;

/// A longer call keeps its first steps and its last `LAST_STEPS`.
const MAX_STEPS: usize = 20;
const LAST_STEPS: usize = 6;
/// How many addresses are kept for one call.
const MAX_NODES: usize = 8;
/// After this many tries, the next one begins a new call.
pub(super) const MAX_TRIES: usize = 64;

/// Counted from 1 within the capture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CallId(pub(super) NonZeroU32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TryId {
    pub call: CallId,
    pub(super) index: u8,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Moment {
    pub frame: FrameNumber,
    pub time: Timestamp,
}

#[derive(Debug)]
pub struct Call {
    pub caller: Caller,
    /// The UE's lists at the first request, if they are known.
    pub(super) known: Option<Box<UeSnapshot>>,
    /// The requests of the call, in order. There is always at least one.
    pub(super) tries: Vec<Try>,
    pub(super) steps: Vec<Step>,
    /// The addresses that its steps went between.
    pub(super) nodes: Box<[IpAddr]>,
    pub(super) answer: Option<Answer>,
    pub(super) clearing: Option<Clearing>,
    /// Whether the callee has referred the caller to another party.
    pub(super) is_transferred: bool,
    /// The access that its requests came over, if the capture shows it.
    pub(super) access: Option<Access>,
    /// Who has sent its SIP requests.
    pub(super) sender: Option<Box<Sender>>,
    /// The call that continues this one, if lost frames have split one call in two.
    pub(super) continued_in: Option<CallId>,
    pub(super) has_location: Option<bool>,
    pub(super) last_activity: Timestamp,
    /// The time up to which the capture is known to have continued.
    pub(super) clock: Timestamp,
}

/// A 2xx or a CONNECT.
#[derive(Clone, Copy, Debug)]
pub(super) struct Answer {
    pub at: Timestamp,
    /// The index of the try that it answers.
    pub index: u8,
    pub is_acknowledged: bool,
    pub last_repeat: Timestamp,
    /// Whether the try had met 30 s of silence before it.
    pub is_late: bool,
}

/// The end of an answered call.
#[derive(Clone, Copy, Debug)]
pub(super) struct Clearing {
    pub at: Timestamp,
    pub side: Side,
    pub cause: Option<Cause>,
}

#[derive(Clone, Debug, Default)]
pub struct Caller {
    pub ue: Option<UeLabel>,
    /// The sender of a SIP request, and the user in its From.
    pub address: Option<IpAddr>,
    pub user: Option<Box<str>>,
}

/// The request that begins a try.
#[derive(Debug)]
pub struct Request {
    pub asked: Asked,
    pub domain: Domain,
    pub caller: Caller,
    pub known: Option<Box<UeSnapshot>>,
    /// Whether it moves an emergency session to another access. It may then belong to a connected
    /// call.
    pub is_handover: bool,
    pub access: Option<Access>,
    /// `None` unless it is a SIP request.
    pub sip: Option<SipRequest>,
}

/// One request, with its repeats after a challenge or a redirect.
#[derive(Debug)]
pub struct Try {
    /// Counted from 1 within the capture.
    pub number: u32,
    pub asked: Asked,
    pub(super) domain: Domain,
    /// The frame in which its request was first sent.
    pub frame: FrameNumber,
    /// Its latest request, apart from retransmissions.
    pub(super) sent: Moment,
    pub(super) state: State,
    pub(super) is_ringing: bool,
    /// Whether it has had any 18x.
    pub(super) has_progress: bool,
    /// Whether it is a SIP request, and nothing shows that the capture has the way back.
    pub(super) lacks_way_back: bool,
    pub(super) gave_up: Option<Timestamp>,
    /// Whether the caller gave up because its own timer expired.
    pub(super) has_timed_out: bool,
    /// The default bearer that it was given.
    pub(super) session: Option<u8>,
    pub(super) unobservable: Option<Unobservable>,
    /// The id that a NAS answer is matched by, until another request reuses that id.
    pub(super) nas_id: Option<RequestId>,
    /// The index of the try whose 380 it follows.
    pub(super) follows: Option<u8>,
    /// Set once the network treats the dialled number as an emergency number. It is the service
    /// after `sos.`, or empty for the default service.
    pub(super) recognised_as: Option<Box<str>>,
    /// Whether it looked like an ordinary call until the network recognised the number.
    pub was_ordinary: bool,
    /// Whether the UE had the dialled number in none of its lists.
    pub(super) lacks_the_number: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum State {
    Open,
    /// A challenge or a redirect waits for the caller's next request.
    Deferred(Moment, NameAndCause),
    Ended(Outcome, Moment, NameAndCause),
}

/// Why the capture may not show the outcome of a try.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unobservable {
    NoIdentity,
    Ciphered,
    Cut,
    Esp,
    /// The caller has confirmed an answer that the capture lacks.
    UnseenAnswer,
    /// The UE has sent a request of the same kind that is no emergency.
    Superseded,
    /// The UE went to another node, by a handover, a redirection or a reroute.
    Moved,
    /// Only the radio side shows that a fallback succeeds, and this interface lacks that.
    Fallback,
    TooManyCalls,
    /// A fragment or a segment of the request is not in the capture.
    Incomplete,
    /// The capture has no packet from the request's receiver to its sender.
    OneDirection,
}

/// A message's name and causes. A SIP response has only its status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NameAndCause {
    pub name: MessageName,
    pub cause: Option<Cause>,
    /// The cause of a message within this one, such as the ESM reject in an attach reject.
    pub inner_cause: Option<Cause>,
}

/// A message of a call.
#[derive(Clone, Debug)]
pub struct CallMessage {
    pub at: Moment,
    pub from: Side,
    pub name_and_cause: NameAndCause,
    /// Free text from the sender: a reason phrase, Reason, Warning and Retry-After.
    pub remarks: Option<Box<str>>,
    /// Whether it was seen between proxies, beyond the hop nearest to the caller.
    pub is_inner: bool,
}

#[derive(Debug)]
pub(super) struct Step {
    pub message: CallMessage,
    /// The index of the try that it begins.
    pub opens: Option<u8>,
    pub repeats: u32,
    /// Its sender and its receiver, as indices into [`Call::nodes`].
    pub ends: Option<[u8; 2]>,
}

/// One caller's latest calls, the newest first.
#[derive(Clone, Copy, Debug, Default)]
pub struct RecentCalls([Option<CallId>; 4]);

impl CallId {
    pub fn number(self) -> u32 {
        self.0.get()
    }
}

impl From<MessageName> for NameAndCause {
    fn from(name: MessageName) -> Self {
        Self { name, cause: None, inner_cause: None }
    }
}

impl CallMessage {
    pub fn new(at: Moment, from: Side, name_and_cause: impl Into<NameAndCause>) -> Self {
        Self { at, from, name_and_cause: name_and_cause.into(), remarks: None, is_inner: false }
    }
}

impl RecentCalls {
    pub fn is_empty(&self) -> bool {
        self.0[0].is_none()
    }

    pub fn merge(&mut self, other: Self) {
        other.iter().rev().for_each(|call| self.add(call));
    }

    pub(super) fn add(&mut self, call: CallId) {
        let place =
            self.0.iter().position(|recent| *recent == Some(call)).unwrap_or(self.0.len() - 1);
        self.0[..=place].rotate_right(1);
        self.0[0] = Some(call);
    }

    pub(super) fn iter(self) -> impl DoubleEndedIterator<Item = CallId> {
        self.0.into_iter().flatten()
    }
}

impl Caller {
    pub(super) fn complete_with(&mut self, later: Self) {
        self.ue = self.ue.or(later.ue);
        self.address = self.address.or(later.address);
        self.user = self.user.take().or(later.user);
    }
}

impl Try {
    pub(super) fn new(number: u32, asked: Asked, domain: Domain, sent: Moment) -> Self {
        Self {
            number,
            asked,
            domain,
            frame: sent.frame,
            sent,
            state: State::Open,
            is_ringing: false,
            has_progress: false,
            lacks_way_back: false,
            gave_up: None,
            has_timed_out: false,
            session: None,
            unobservable: None,
            nas_id: None,
            follows: None,
            recognised_as: None,
            was_ordinary: false,
            lacks_the_number: false,
        }
    }

    /// Whether the try waits for an answer, or for the caller's next request.
    pub(super) fn waits(&self) -> bool {
        matches!(
            self.state,
            State::Open | State::Deferred(..) | State::Ended(Outcome::Redirected, ..)
        )
    }

    /// Whether the next step may be a NAS message: the answer, or a try in another domain.
    pub fn may_continue_in_nas(&self, from: Option<Side>) -> bool {
        match self.state {
            State::Open => self.nas_id.is_some() && from != Some(Side::Caller),
            State::Ended(outcome, ..) => outcome == Outcome::Redirected,
            // After any 380 a UE may try the circuit-switched domain.
            State::Deferred(_, name_and_cause) => {
                name_and_cause.cause.is_some_and(|status| status.number == 380)
            }
        }
    }

    pub fn may_continue_in_sip(&self) -> bool {
        self.nas_id.is_none()
    }

    /// Whether it was given a default bearer or a PDU session for which `is_wanted` is true. An
    /// emergency attach has only one.
    pub(super) fn has_session(&self, is_wanted: impl Fn(u8) -> bool) -> bool {
        match self.asked {
            Asked::Attempt(Attempt::Attach) => true,
            Asked::Attempt(Attempt::Session) => match self.nas_id {
                Some(RequestId::Session(SessionRequestId::PduSession(id))) => is_wanted(id),
                _ => self.session.is_some_and(is_wanted),
            },
            _ => false,
        }
    }

    pub(super) fn is_call(&self) -> bool {
        matches!(self.asked, Asked::Call(_))
    }

    pub(super) fn is_open(&self) -> bool {
        matches!(self.state, State::Open)
    }

    /// The frame that ended the try, and the outcome.
    pub fn ending(&self) -> Option<(FrameNumber, Outcome)> {
        match self.state {
            State::Ended(outcome, at, _) => Some((at.frame, outcome)),
            State::Open | State::Deferred(..) => None,
        }
    }

    pub fn dialled(&self) -> Option<&str> {
        if let Asked::Call(call) = &self.asked { call.number.as_deref() } else { None }
    }
}

impl Call {
    /// An empty call. The caller must add the first try and the first step at once.
    pub(super) fn new(start: Timestamp) -> Self {
        Self {
            caller: Caller::default(),
            known: None,
            tries: Vec::new(),
            steps: Vec::new(),
            nodes: Box::default(),
            answer: None,
            clearing: None,
            is_transferred: false,
            access: None,
            sender: None,
            continued_in: None,
            has_location: None,
            last_activity: start,
            clock: start,
        }
    }

    pub fn first_request(&self) -> Moment {
        self.steps[0].message.at
    }

    /// Connected, and not yet ended.
    pub(super) fn is_in_progress(&self) -> bool {
        self.clearing.is_none() && self.result() == CallResult::Connected
    }

    /// The try whose 380 this one follows.
    pub fn redirect_before(&self, attempt: &Try) -> Option<&Try> {
        Some(&self.tries[usize::from(attempt.follows?)])
    }

    /// Adds a message to the steps. One that repeats the last step is only counted.
    pub(super) fn add_step(&mut self, message: CallMessage, opens: Option<u8>) {
        let last = self.steps.last_mut().filter(|_| opens.is_none());
        if let Some(last) = last.filter(|last| last.message.is_like(&message)) {
            last.repeats = last.repeats.saturating_add(1);
            return;
        }
        if self.steps.len() == MAX_STEPS {
            self.steps.remove(MAX_STEPS - LAST_STEPS);
        }
        self.steps.reserve_exact(1);
        self.steps.push(Step { message, opens, repeats: 0, ends: None });
    }

    /// Notes the IP addresses of a frame, for the steps that it has added.
    pub(super) fn set_addresses(&mut self, frame: FrameNumber, addresses: [IpAddr; 2]) {
        let is_new = |step: &Step| step.message.at.frame == frame && step.ends.is_none();
        if !self.steps.last().is_some_and(is_new) {
            return;
        }
        let [source, destination] = addresses.map(|address| {
            if !self.nodes.contains(&address) && self.nodes.len() < MAX_NODES {
                self.nodes = [&self.nodes[..], &[address]].concat().into();
            }
            self.nodes.iter().position(|&node| node == address).map(|index| index as u8)
        });
        for step in self.steps.iter_mut().rev().take_while(|step| is_new(step)) {
            step.ends = source.zip(destination).map(Into::into);
        }
    }
}

impl CallMessage {
    fn is_like(&self, other: &Self) -> bool {
        (self.from, self.name_and_cause, &self.remarks, self.is_inner)
            == (other.from, other.name_and_cause, &other.remarks, other.is_inner)
    }
}
