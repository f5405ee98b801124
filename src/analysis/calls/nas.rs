//! Finds the call that a NAS message or a radio event belongs to.

use super::result::deadline;
use super::{
    Call, CallMessage, EventKind, Log, Moment, NameAndCause, RecentCalls, Request, RequestId, Role,
    Try, TryId, Unobservable,
};
use crate::analysis::input::Interface;
use crate::analysis::recent::{Recent, digest};
use crate::codec::Access;
use crate::codec::carriers::event::RadioEvent;
use crate::codec::cause::Cause;
use crate::codec::nas::message::Protocol;
use crate::codec::nas::names::MessageName;
use crate::report::{Asked, Attempt, Domain, Outcome, Side};

const MM: RequestId = RequestId::Mobility(Protocol::Mm);

/// The longer value of the timer for a 5GS service request. Release 17 has shortened it to 5 s for
/// a fallback (TS 24.501 10.2).
const T3517_SECONDS: f64 = 15.0;

/// What a connection has asked for. It is boxed because nearly all connections have no emergency.
#[derive(Clone, Debug, Default)]
pub struct ConnectionCalls(pub(super) Option<Box<Asking>>);

#[derive(Clone, Debug, Default)]
pub(super) struct Asking {
    /// The latest try, and the digest of its request.
    latest: Option<(TryId, u64)>,
    /// An RRC request for an emergency that has had no answer.
    pub rrc_request: Option<Moment>,
}

/// The UE and the connection of a message, with their calls.
pub struct NasScope<'s> {
    pub log: &'s mut Log,
    /// `None` if nothing ties the message to a UE.
    pub ue: Option<&'s mut RecentCalls>,
    pub connection: &'s mut ConnectionCalls,
    pub interface: Interface,
}

#[derive(Default)]
pub struct NasMatcher {
    /// The tries that a core node has rerouted, by the digests of their requests.
    rerouted: Recent<TryId, 1024>,
    /// The last CM service request that is tied to no UE, until a call follows it.
    service_without_ue: RecentCalls,
}

impl ConnectionCalls {
    pub fn is_empty(&self) -> bool {
        self.latest().is_none()
    }

    pub(super) fn latest(&self) -> Option<TryId> {
        self.latest_with_digest().map(|(id, _)| id)
    }

    fn latest_with_digest(&self) -> Option<(TryId, u64)> {
        self.0.as_ref()?.latest
    }

    pub(super) fn set_latest(&mut self, id: TryId, digest: u64) {
        self.0.get_or_insert_default().latest = Some((id, digest));
    }
}

impl NasMatcher {
    /// Follows a request, and gives its try. `request` is `None` unless it asks for emergency
    /// service or dials an emergency number.
    pub fn on_request(
        &mut self,
        mut scope: NasScope<'_>,
        id: RequestId,
        request: Option<Request>,
        (message, octets): (CallMessage, &[u8]),
    ) -> Option<TryId> {
        scope.accept_implied_request(id, request.as_ref(), &message);
        let earlier = scope.find(|attempt| attempt.nas_id == Some(id));
        let Some(request) = request else {
            scope.supersede(earlier?, message.at);
            return None;
        };
        let rerouted = self.rerouted.remove(digest(octets));
        let repeated = earlier.filter(|&try_id| scope.repeats(try_id, id, &request));
        let try_id = match rerouted.filter(|&try_id| scope.log[try_id].is_open()).or(repeated) {
            Some(try_id) if rerouted.is_some() => {
                scope.log.renew(try_id, message);
                try_id
            }
            Some(try_id) => {
                scope.log.add_step(try_id, EventKind::Repeats, message);
                try_id
            }
            None => self.open(&mut scope, earlier, request, message),
        };
        scope.log[try_id].nas_id = Some(id);
        if let Some(calls) = scope.ue {
            calls.add(try_id.call);
            scope.connection.set_latest(try_id, digest(octets));
        }
        Some(try_id)
    }

    fn open(
        &mut self,
        scope: &mut NasScope<'_>,
        earlier: Option<TryId>,
        request: Request,
        message: CallMessage,
    ) -> TryId {
        if let Some(earlier) = earlier {
            scope.log[earlier].nas_id = None;
        }
        let is_call = matches!(request.asked, Asked::Call(_));
        let calls = match &scope.ue {
            Some(calls) => **calls,
            None if is_call => std::mem::take(&mut self.service_without_ue),
            None => RecentCalls::default(),
        };
        let is_fallback = request.asked == Asked::Attempt(Attempt::Fallback);
        let call = scope.log.continued_by(calls, &request, scope.ue.is_some(), message.at.time);
        let try_id = scope.log.open(call, request, message);
        if scope.ue.is_none() {
            scope.log.mark_unobservable(try_id, Unobservable::NoIdentity);
            if !is_call {
                self.service_without_ue = RecentCalls::default();
                self.service_without_ue.add(try_id.call);
            }
        } else if is_fallback && scope.interface != Interface::S1OrNg {
            scope.log.mark_unobservable(try_id, Unobservable::Fallback);
        }
        try_id
    }

    /// Follows an event of S1AP or a similar protocol. It applies only to the tries on its own
    /// connection, because a UE's old connection is often released after it has asked on a new one.
    pub fn on_radio_event(&mut self, mut scope: NasScope<'_>, event: RadioEvent, at: Moment) {
        let network_message = |name, cause| {
            CallMessage::new(at, Side::Network, NameAndCause { cause, ..MessageName(name).into() })
        };
        let open = scope.connection.latest().filter(|&try_id| scope.log[try_id].is_open());
        let asking_for =
            |attempt| open.filter(|&try_id| scope.log[try_id].asked == Asked::Attempt(attempt));
        let (service, fallback) = (asking_for(Attempt::Service), asking_for(Attempt::Fallback));
        match event {
            RadioEvent::EmergencyEstablishment => {}
            // In EPS this accepts a service request (TS 24.301 5.6.1.4.1). 5GS has a SERVICE
            // ACCEPT.
            RadioEvent::ContextSetup => {
                let in_eps = |try_id: &TryId| {
                    scope.log[*try_id].nas_id == Some(RequestId::Mobility(Protocol::Emm))
                };
                scope.accept(
                    service.filter(in_eps),
                    network_message("INITIAL CONTEXT SETUP REQUEST", None),
                );
            }
            // TS 36.413 8.3.1.2 and 8.3.4.2, TS 38.413 8.3.1.2 and 8.3.4.2.
            RadioEvent::FallbackIndicator => {
                scope.accept(fallback, network_message("fallback indicator", None))
            }
            // TS 36.413 and TS 38.413, 8.3.1.3 and 8.3.4.3.
            RadioEvent::SetupFailure(cause) => scope
                .on_radio_failure(network_message("INITIAL CONTEXT SETUP FAILURE", cause), |_| {
                    true
                }),
            RadioEvent::ModificationFailure(cause) => scope.on_radio_failure(
                network_message("UE CONTEXT MODIFICATION FAILURE", cause),
                |attempt| attempt.asked == Asked::Attempt(Attempt::Fallback),
            ),
            RadioEvent::BearerFailure { ids, cause } => scope.on_radio_failure(
                network_message("failure to set up the radio bearer", cause),
                |attempt| {
                    attempt.has_session(|id| {
                        ids.checked_shr(id.into()).is_some_and(|bits| bits & 1 == 1)
                    })
                },
            ),
            RadioEvent::HandoverRequired => {
                scope.accept(fallback, network_message("HANDOVER REQUIRED", None))
            }
            RadioEvent::Reroute => {
                if let (Some(try_id), Some((_, request))) =
                    (open, scope.connection.latest_with_digest())
                {
                    self.rerouted.insert(request, try_id);
                    scope.log.mark_unobservable(try_id, Unobservable::Moved);
                    scope.log.add_step(
                        try_id,
                        EventKind::Belongs,
                        network_message("REROUTE NAS REQUEST", None),
                    );
                }
            }
            RadioEvent::ReleaseRequest(cause) | RadioEvent::ReleaseCommand(cause) => {
                let is_command = matches!(event, RadioEvent::ReleaseCommand(_));
                let message = network_message(
                    if is_command {
                        "release command"
                    } else {
                        "release request of the radio side"
                    },
                    cause,
                );
                let moves_the_ue = cause.is_some_and(Cause::moves_the_ue);
                if moves_the_ue {
                    scope.log.mark_waiting_unobservable(
                        scope.calls(),
                        Unobservable::Moved,
                        Try::may_continue_in_sip,
                    );
                }
                match open {
                    _ if fallback.is_some() && moves_the_ue => scope.accept(fallback, message),
                    Some(try_id) if moves_the_ue => {
                        scope.log.mark_unobservable(try_id, Unobservable::Moved);
                        scope.log.add_step(try_id, EventKind::Belongs, message);
                    }
                    _ => scope.on_release(is_command, message),
                }
            }
        }
    }
}

impl NasScope<'_> {
    /// Follows any message but a request.
    pub fn on_message(&mut self, id: RequestId, role: Role, message: CallMessage) {
        if let Role::EndsAll(domain, access, ..) = role {
            return self.end_all(id, (domain, access), &message);
        } else if let Role::Refuses(session, _) = role {
            return self
                .on_radio_failure(message, |attempt| attempt.has_session(|id| id == session));
        }
        let Some(try_id) = self.find(|attempt| attempt.nas_id == Some(id)) else { return };
        let (is_open, is_call) = (self.log[try_id].is_open(), self.log[try_id].is_call());
        match role {
            Role::Proceeds | Role::Rings if is_open => {
                self.log[try_id].is_ringing |= role == Role::Rings;
                self.log.add_step(try_id, EventKind::Proceeds, message);
            }
            Role::Identifies(_) if is_open => {
                self.log.add_step(try_id, EventKind::Belongs, message)
            }
            Role::Ends(outcome, cause) if is_open => {
                self.log[try_id].has_timed_out =
                    outcome == Outcome::Abandoned && cause.is_some_and(Cause::is_a_timeout);
                self.end(try_id, outcome, message)
            }
            Role::Confirms if is_open => {
                self.log.mark_unobservable(try_id, Unobservable::UnseenAnswer);
                self.log.add_step(try_id, EventKind::Belongs, message);
            }
            Role::Ends(Outcome::Rejected | Outcome::Abandoned, _)
                if self.log.is_connected(try_id) =>
            {
                self.log.hang_up(try_id, message)
            }
            _ if is_call => {
                if role == Role::Confirms {
                    self.log.acknowledge(try_id);
                }
                self.log.add_event(try_id, EventKind::Belongs, &message)
            }
            _ => {}
        }
    }

    /// Notes the default bearer that an accept gives to a request.
    pub fn on_session(&mut self, id: RequestId, session: u8) {
        if let Some(try_id) = self.find(|attempt| attempt.nas_id == Some(id) && attempt.is_open()) {
            self.log[try_id].session = Some(session);
        }
    }

    /// TS 24.008 4.5.1.1: the start of ciphering accepts a CM service request.
    pub fn on_ciphering_started(&mut self, at: Moment) {
        let service = self.find(|attempt| attempt.is_open() && attempt.nas_id == Some(MM));
        self.accept(
            service,
            CallMessage::new(at, Side::Network, MessageName("start of ciphering")),
        );
    }

    pub(super) fn calls(&self) -> RecentCalls {
        self.ue.as_deref().copied().unwrap_or_default()
    }

    fn find(&self, matches: impl Fn(&Try) -> bool) -> Option<TryId> {
        self.log.tries_of(self.calls()).find(|(_, attempt)| matches(attempt)).map(|(id, _)| id)
    }

    fn accept(&mut self, try_id: Option<TryId>, message: CallMessage) {
        if let Some(try_id) = try_id {
            self.end(try_id, Outcome::Accepted, message);
        }
    }

    pub(super) fn end(&mut self, try_id: TryId, outcome: Outcome, message: CallMessage) {
        self.log.end(try_id, outcome, self.log[try_id].frame, message);
    }

    /// Accepts a request that has no answer of its own, once the UE's next request shows that it
    /// succeeded (TS 24.501 5.6.1.4, TS 24.301 5.6.1.4.1, TS 24.008 4.5.1.1). A fallback is
    /// followed by a request in another system, or in 5GS from an E-UTRA cell. A service request is
    /// followed by the call or the session that it was for.
    fn accept_implied_request(
        &mut self,
        id: RequestId,
        request: Option<&Request>,
        message: &CallMessage,
    ) {
        let is_fallback = |asked: &Asked| *asked == Asked::Attempt(Attempt::Fallback);
        let asks_again = request.is_some_and(|request| is_fallback(&request.asked));
        let granted = self.find(|attempt| {
            let Some(open) = attempt.nas_id.filter(|_| attempt.is_open()) else { return false };
            match id {
                RequestId::Mobility(protocol) => {
                    let has_expired = open == RequestId::Mobility(Protocol::FiveGmm)
                        && message.at.time.seconds_since(attempt.sent.time) > T3517_SECONDS;
                    is_fallback(&attempt.asked)
                        && !has_expired
                        && (open != id || protocol == Protocol::FiveGmm && !asks_again)
                }
                RequestId::Call(_) => open == MM,
                RequestId::Session(_) => {
                    open != MM && attempt.asked == Asked::Attempt(Attempt::Service)
                }
            }
        });
        if let Some(try_id) = granted {
            self.log.accept_implicitly(try_id, message);
        }
    }

    /// Follows a request that is no emergency and reuses this try's id. The next answer belongs to
    /// that request.
    fn supersede(&mut self, try_id: TryId, at: Moment) {
        self.log[try_id].nas_id = None;
        if self.log[try_id].is_open() && at.time < deadline(self.log[try_id].sent.time) {
            self.log.mark_unobservable(try_id, Unobservable::Superseded);
        }
    }

    /// Whether `request` repeats the earlier one within the same try. A phone logs one message at
    /// several layers. Elsewhere only a session request is retransmitted.
    fn repeats(&self, earlier: TryId, id: RequestId, request: &Request) -> bool {
        let attempt = &self.log[earlier];
        let is_latest = self.find(|_| true) == Some(earlier);
        attempt.is_open()
            && attempt.asked == request.asked
            && (matches!(id, RequestId::Session(_))
                || is_latest && self.interface == Interface::PhoneLog)
    }

    fn end_all(
        &mut self,
        id: RequestId,
        (domain, access): (Domain, Option<Access>),
        message: &CallMessage,
    ) {
        let outcome =
            if message.from == Side::Caller { Outcome::Abandoned } else { Outcome::Rejected };
        let tries = self.log.tries_of(self.calls());
        let concerned =
            tries.filter(|(_, attempt)| attempt.domain == domain || attempt.nas_id == Some(id));
        let is_on_access = |call: &Call| {
            access.is_none_or(|named| call.access.unwrap_or(Access::ThreeGpp) == named)
        };
        let concerned = concerned.filter(|(try_id, _)| is_on_access(&self.log[try_id.call]));
        for try_id in Vec::from_iter(concerned.map(|(id, _)| id)) {
            let waiting = &self.log[try_id];
            let is_recent = self.log.is_pending(try_id.call, message.at.time) || waiting.is_ringing;
            if self.log.is_connected(try_id) {
                self.log.hang_up(try_id, message.clone());
            } else if waiting.is_open()
                && waiting.unobservable.is_none()
                && (is_recent || waiting.nas_id == Some(id))
            {
                self.end(try_id, outcome, message.clone());
            }
        }
    }

    /// Rejects the request that the core accepted last, because the radio side or the UE failed to carry it
    /// out. A failure that a handover caused does not count, since the core tries again.
    fn on_radio_failure(&mut self, message: CallMessage, concerns: impl Fn(&Try) -> bool) {
        let Some(try_id) = self.connection.latest() else { return };
        if !self.log[try_id].is_call()
            && concerns(&self.log[try_id])
            && matches!(self.log[try_id].ending(), Some((_, Outcome::Accepted)))
            && self.find(|_| true) == Some(try_id)
            && self.log.is_pending(try_id.call, message.at.time)
            && !message.name_and_cause.cause.is_some_and(Cause::moves_the_ue)
        {
            self.end(try_id, Outcome::Rejected, message);
        }
    }

    /// A release ends what was asked on its connection (TS 24.008 4.5.1.2, TS 24.301 5.5.1.2.6 b).
    /// A SIP call may outlive it.
    fn on_release(&mut self, is_command: bool, message: CallMessage) {
        let stays = message.name_and_cause.cause.is_none_or(|cause| !cause.moves_the_ue());
        let ending = self.connection.latest().filter(|_| is_command && stays);
        match ending {
            Some(try_id) if self.log.is_connected(try_id) => self.log.hang_up(try_id, message),
            Some(try_id)
                if self.log[try_id].is_open()
                    && self.log[try_id].unobservable.is_none()
                    && self.log[try_id].nas_id.is_some() =>
            {
                self.end(try_id, Outcome::Rejected, message)
            }
            _ => {
                let is_live = |&(id, attempt): &(TryId, &Try)| {
                    self.log.is_connected(id)
                        || self.log.is_pending(id.call, message.at.time)
                        || attempt.is_open() && attempt.is_ringing
                };
                let live = self.log.tries_of(self.calls()).take(1).find(is_live).map(|(id, _)| id);
                if let Some(try_id) = live {
                    self.log.add_step(try_id, EventKind::Belongs, message);
                }
            }
        }
    }
}
