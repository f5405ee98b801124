//! Finding the call of a NAS message, and of what the radio side says.

use super::result::deadline;
use super::{
    Event, Heard, Hidden, Log, Moment, RecentCalls, Request, RequestId, Role, Try, TryId, Words,
};
use crate::analysis::input::Interface;
use crate::analysis::recent::{Recent, digest};
use crate::codec::carriers::event::RadioEvent;
use crate::codec::cause::Cause;
use crate::codec::nas::message::Protocol;
use crate::codec::nas::names::MessageName;
use crate::report::{Asked, Attempt, Domain, Outcome, Side};

const MM: RequestId = RequestId::Mobility(Protocol::Mm);

/// The latest try on a connection, and the digest of its request. Nearly all have none.
#[derive(Clone, Debug, Default)]
pub struct ConnectionCalls(Option<Box<(TryId, u64)>>);

/// Whose message it is.
pub struct NasScope<'s> {
    pub log: &'s mut Log,
    /// `None` if nothing ties the message to a UE.
    pub ue: Option<&'s mut RecentCalls>,
    pub connection: &'s mut ConnectionCalls,
    pub interface: Interface,
}

#[derive(Default)]
pub struct NasMatcher {
    /// The tries that a node has sent back, by the digests of their requests.
    rerouted: Recent<TryId, 1024>,
    /// The last CM service request that is tied to no UE, until a call follows it.
    nameless_service: RecentCalls,
}

impl ConnectionCalls {
    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    fn latest(&self) -> Option<TryId> {
        self.0.as_deref().map(|&(id, _)| id)
    }
}

impl NasMatcher {
    /// `request` is there if the message is an attempt, or a call that concerns us. Gives its try.
    pub fn on_request(
        &mut self,
        mut scope: NasScope<'_>,
        id: RequestId,
        request: Option<Request>,
        (message, octets): (Heard, &[u8]),
    ) -> Option<TryId> {
        scope.grant_what_led_to(id, request.as_ref(), &message);
        let earlier = scope.find(|own| own.nas_id == Some(id));
        let Some(request) = request else {
            scope.supersede(earlier?, message.at);
            return None;
        };
        let rerouted = self.rerouted.remove(digest(octets));
        let repeated = earlier.filter(|&own| scope.repeats(own, id, &request));
        let own = match rerouted.filter(|&own| scope.log[own].is_open()).or(repeated) {
            Some(own) if rerouted.is_some() => {
                scope.log.renew(own, message);
                own
            }
            Some(own) => {
                scope.log.tell(own, Event::Repeats, message);
                own
            }
            None => self.open(&mut scope, earlier, request, message),
        };
        scope.log[own].nas_id = Some(id);
        if let Some(calls) = scope.ue {
            calls.add(own.call);
            scope.connection.0 = Some(Box::new((own, digest(octets))));
        }
        Some(own)
    }

    fn open(
        &mut self,
        scope: &mut NasScope<'_>,
        earlier: Option<TryId>,
        request: Request,
        message: Heard,
    ) -> TryId {
        if let Some(earlier) = earlier {
            scope.log[earlier].nas_id = None;
        }
        let is_call = matches!(request.asked, Asked::Call(_));
        let calls = match &scope.ue {
            Some(calls) => **calls,
            None if is_call => std::mem::take(&mut self.nameless_service),
            None => RecentCalls::default(),
        };
        let is_fallback = request.asked == Asked::Attempt(Attempt::Fallback);
        let call = scope.log.continued_by(calls, &request, message.at.time);
        let own = scope.log.open(call, request, message);
        if scope.ue.is_none() {
            scope.log.hide(own, Hidden::NoIdentity);
            if !is_call {
                self.nameless_service = RecentCalls::default();
                self.nameless_service.add(own.call);
            }
        } else if is_fallback && scope.interface != Interface::S1OrNg {
            scope.log.hide(own, Hidden::Fallback);
        }
        own
    }

    /// The radio side speaks of the tries on its own connection only: a UE's old connection is often
    /// released after it has asked on a new one.
    pub fn on_radio_event(&mut self, mut scope: NasScope<'_>, event: RadioEvent, at: Moment) {
        let says = |name, cause| {
            Heard::new(at, Side::Network, Words { cause, ..MessageName(name).into() })
        };
        let open = scope.connection.latest().filter(|&own| scope.log[own].is_open());
        let asking_for =
            |attempt| open.filter(|&own| scope.log[own].asked == Asked::Attempt(attempt));
        let (service, fallback) = (asking_for(Attempt::Service), asking_for(Attempt::Fallback));
        match event {
            RadioEvent::EmergencyEstablishment => {}
            // TS 24.301 5.6.1.4.1. In 5GS a SERVICE ACCEPT tells.
            RadioEvent::ContextSetup => {
                let in_eps = |own: &TryId| {
                    scope.log[*own].nas_id == Some(RequestId::Mobility(Protocol::Emm))
                };
                scope.accept(service.filter(in_eps), says("INITIAL CONTEXT SETUP REQUEST", None));
            }
            // TS 36.413 8.3.1.2 and 8.3.4.2, TS 38.413 8.3.1.2 and 8.3.4.2.
            RadioEvent::FallbackIndicator => {
                scope.accept(fallback, says("fallback indicator", None))
            }
            // TS 36.413 and TS 38.413, 8.3.1.3 and 8.3.4.3.
            RadioEvent::SetupFailure(cause) => {
                scope.on_radio_failure(says("INITIAL CONTEXT SETUP FAILURE", cause), |_| true)
            }
            RadioEvent::ModificationFailure(cause) => scope
                .on_radio_failure(says("UE CONTEXT MODIFICATION FAILURE", cause), |attempt| {
                    attempt == Attempt::Fallback
                }),
            RadioEvent::HandoverRequired => scope.accept(fallback, says("HANDOVER REQUIRED", None)),
            RadioEvent::Reroute => {
                if let (Some(own), Some((_, request))) = (open, scope.connection.0.as_deref()) {
                    self.rerouted.insert(request, own);
                    scope.log.hide(own, Hidden::Moved);
                    scope.log.tell(own, Event::Belongs, says("REROUTE NAS REQUEST", None));
                }
            }
            RadioEvent::ReleaseRequest(cause) | RadioEvent::ReleaseCommand(cause) => {
                let is_command = matches!(event, RadioEvent::ReleaseCommand(_));
                let message = says(
                    if is_command {
                        "release command"
                    } else {
                        "release request of the radio side"
                    },
                    cause,
                );
                let moves_the_ue = cause.is_some_and(Cause::moves_the_ue);
                if moves_the_ue {
                    scope.log.hide_waiting(scope.calls(), Hidden::Moved, Try::may_go_on_in_sip);
                }
                match open {
                    _ if fallback.is_some() && moves_the_ue => scope.accept(fallback, message),
                    Some(own) if moves_the_ue => {
                        scope.log.hide(own, Hidden::Moved);
                        scope.log.tell(own, Event::Belongs, message);
                    }
                    _ => scope.on_release(is_command, message),
                }
            }
        }
    }
}

impl NasScope<'_> {
    /// Follows any message but a request.
    pub fn on_message(&mut self, id: RequestId, role: Role, message: Heard) {
        if let Role::EndsAll(domain, ..) = role {
            return self.end_all(id, domain, &message);
        }
        let Some(own) = self.find(|own| own.nas_id == Some(id)) else { return };
        let (is_open, is_call) = (self.log[own].is_open(), self.log[own].is_call());
        match role {
            Role::Proceeds | Role::Rings if is_open => {
                self.log[own].is_ringing |= role == Role::Rings;
                self.log.tell(own, Event::Proceeds, message);
            }
            Role::Ends(outcome, _) if is_open => self.end(own, outcome, message),
            Role::Confirms if is_open => {
                self.log.hide(own, Hidden::UnseenAnswer);
                self.log.tell(own, Event::Belongs, message);
            }
            Role::Ends(Outcome::Rejected | Outcome::Abandoned, _) if self.log.is_connected(own) => {
                self.log.hang_up(own, message)
            }
            _ if is_call => self.log.note(own, Event::Belongs, &message),
            _ => {}
        }
    }

    /// TS 24.008 4.5.1.1: the start of ciphering accepts a CM service request.
    pub fn on_ciphering_started(&mut self, at: Moment) {
        let service = self.find(|own| own.is_open() && own.nas_id == Some(MM));
        self.accept(service, Heard::new(at, Side::Network, MessageName("start of ciphering")));
    }

    fn calls(&self) -> RecentCalls {
        self.ue.as_deref().copied().unwrap_or_default()
    }

    fn find(&self, is_it: impl Fn(&Try) -> bool) -> Option<TryId> {
        self.log.tries_of(self.calls()).find(|(_, own)| is_it(own)).map(|(id, _)| id)
    }

    fn accept(&mut self, own: Option<TryId>, message: Heard) {
        if let Some(own) = own {
            self.end(own, Outcome::Accepted, message);
        }
    }

    fn end(&mut self, own: TryId, outcome: Outcome, message: Heard) {
        self.log.end(own, outcome, self.log[own].frame, message);
    }

    /// Some requests succeed without an answer, and the UE's next one shows it: a fallback by a
    /// request in another system or, in 5GS, from an E-UTRA cell; and a service request by what it
    /// was for (TS 24.501 5.6.1.4, TS 24.301 5.6.1.4.1, TS 24.008 4.5.1.1).
    fn grant_what_led_to(&mut self, id: RequestId, request: Option<&Request>, message: &Heard) {
        let is_fallback = |asked: &Asked| *asked == Asked::Attempt(Attempt::Fallback);
        let asks_again = request.is_some_and(|own| is_fallback(&own.asked));
        let granted = self.find(|own| {
            let Some(open) = own.nas_id.filter(|_| own.is_open()) else { return false };
            match id {
                RequestId::Mobility(protocol) => {
                    is_fallback(&own.asked)
                        && (open != id || protocol == Protocol::FiveGmm && !asks_again)
                }
                RequestId::Call(_) => open == MM,
                RequestId::Session(_) => {
                    open != MM && own.asked == Asked::Attempt(Attempt::Service)
                }
            }
        });
        if let Some(own) = granted {
            self.log.end_unheard(own, message);
        }
    }

    /// The answer with this id is now another request's.
    fn supersede(&mut self, own: TryId, at: Moment) {
        self.log[own].nas_id = None;
        if self.log[own].is_open() && at.time < deadline(self.log[own].sent.time) {
            self.log.hide(own, Hidden::Superseded);
        }
    }

    /// A log has a message at several layers. Elsewhere only a session's request is sent again
    /// within one try.
    fn repeats(&self, earlier: TryId, id: RequestId, request: &Request) -> bool {
        let own = &self.log[earlier];
        let is_latest = self.find(|_| true) == Some(earlier);
        own.is_open()
            && own.asked == request.asked
            && (matches!(id, RequestId::Session(_))
                || is_latest && self.interface == Interface::PhoneLog)
    }

    fn end_all(&mut self, id: RequestId, domain: Domain, message: &Heard) {
        let outcome =
            if message.from == Side::Caller { Outcome::Abandoned } else { Outcome::Rejected };
        let tries = self.log.tries_of(self.calls());
        let concerned = tries.filter(|(_, own)| own.domain == domain || own.nas_id == Some(id));
        for own in Vec::from_iter(concerned.map(|(id, _)| id)) {
            let waiting = &self.log[own];
            let is_recent = self.log.is_pending(own.call, message.at.time) || waiting.is_ringing;
            if self.log.is_connected(own) {
                self.log.hang_up(own, message.clone());
            } else if waiting.is_open()
                && waiting.hidden.is_none()
                && (is_recent || waiting.nas_id == Some(id))
            {
                self.end(own, outcome, message.clone());
            }
        }
    }

    /// What the core has granted last has not reached the UE. If a handover was in the way, the core
    /// tries again.
    fn on_radio_failure(&mut self, message: Heard, concerns: impl Fn(Attempt) -> bool) {
        let Some(own) = self.connection.latest() else { return };
        if matches!(self.log[own].asked, Asked::Attempt(attempt) if concerns(attempt))
            && matches!(self.log[own].ending(), Some((_, Outcome::Accepted)))
            && self.find(|_| true) == Some(own)
            && self.log.is_pending(own.call, message.at.time)
            && !message.words.cause.is_some_and(Cause::moves_the_ue)
        {
            self.end(own, Outcome::Rejected, message);
        }
    }

    /// A release ends what was asked on its connection (TS 24.008 4.5.1.2, TS 24.301 5.5.1.2.6 b).
    /// A SIP call may outlive it.
    fn on_release(&mut self, is_command: bool, message: Heard) {
        let stays = message.words.cause.is_none_or(|cause| !cause.moves_the_ue());
        let ending = self.connection.latest().filter(|_| is_command && stays);
        match ending {
            Some(own) if self.log.is_connected(own) => self.log.hang_up(own, message),
            Some(own)
                if self.log[own].is_open()
                    && self.log[own].hidden.is_none()
                    && self.log[own].nas_id.is_some() =>
            {
                self.end(own, Outcome::Rejected, message)
            }
            _ => {
                let is_live = |&(id, own): &(TryId, &Try)| {
                    self.log.is_connected(id)
                        || self.log.is_pending(id.call, message.at.time)
                        || own.is_open() && own.is_ringing
                };
                let live = self.log.tries_of(self.calls()).take(1).find(is_live).map(|(id, _)| id);
                if let Some(own) = live {
                    self.log.tell(own, Event::Belongs, message);
                }
            }
        }
    }
}
