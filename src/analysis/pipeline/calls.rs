//! Passes requests for emergency service and circuit-switched calls through the parts of the
//! analysis.

use std::net::IpAddr;

use super::{Analysis, Readable, holder};
use crate::analysis::calls::{
    CallId, CallMessage, Caller, Log, NameAndCause, NasMatcher, NasScope, Request, Role, TryId,
    Unobservable,
};
use crate::analysis::dialling::{self, CallersNumbers, Numbers};
use crate::analysis::input::Interface;
use crate::analysis::lists::ListHolder;
use crate::analysis::{Dialling, Settings, Subject, Target, UeId, Verdict};
use crate::codec::carriers::event::RadioEvent;
use crate::codec::carriers::rrc::Establishment;
use crate::codec::nas::message::{CallControl, Mobility, NasMessage, Session, SessionId};
use crate::codec::nas::names::MessageName;
use crate::codec::{Direction, Rat, Spanned};
use crate::report::{Asked, Attempt, CallRecord, Domain, Side, Timestamp};

impl Analysis {
    pub fn calls(&self) -> &Log {
        &self.calls.log
    }

    /// Notes the IP addresses of the frame that got this verdict. It is a separate step because few
    /// frames belong to a call, and asking Wireshark for addresses takes time.
    pub fn set_addresses(&mut self, verdict: &Verdict, ends: [IpAddr; 2]) {
        self.calls.log.set_addresses(&verdict.call_events, self.identity.moment().frame, ends);
    }

    pub fn call_record(&mut self, id: CallId) -> CallRecord {
        let imsi = self.calls.log[id].caller.ue.and_then(|ue| self.identity.imsi(ue.id));
        self.calls.log.record(id, imsi)
    }

    /// When [`Self::on_time`] must next be called.
    pub fn next_deadline(&self) -> Option<Timestamp> {
        self.calls.log.next_deadline().into_iter().chain(self.calls.pieces.next_deadline()).min()
    }

    /// Advances the clock. It must be called for each frame from [`Self::next_deadline`] on.
    pub fn on_time(&mut self, now: Timestamp, settings: &Settings) {
        self.give_up_on_pieces(Some(now), settings);
        self.calls.log.on_time(now);
        self.calls.sip.ways_back.expire(now);
    }

    /// Whether a SIP request waits for any packet back. [`Self::on_packet`] must then be called for
    /// each frame.
    pub fn awaits_packets(&self) -> bool {
        self.calls.sip.ways_back.is_awaited()
    }

    pub fn on_packet(&mut self, ends: [IpAddr; 2]) {
        self.calls.sip.ways_back.on_packet(&mut self.calls.log, ends);
    }

    /// The calls that have changed without a message of their own, since this was last asked.
    pub fn take_changed_calls(&mut self) -> Vec<CallId> {
        self.calls.log.take_changed()
    }

    /// Follows a NAS message in the calls. If it dials an emergency number or service, gives that
    /// as the subject.
    pub(super) fn follow_in_calls(
        &mut self,
        message: &Readable<'_>,
        name: MessageName,
        settings: &Settings,
    ) -> Option<Subject> {
        let &Readable { decoded, ref transport, ue, octets, .. } = message;
        if decoded.message == NasMessage::CipheringModeCommand {
            self.on_ciphering_started(ue);
        }
        let is_emergency = self.identity.radio_event() == Some(RadioEvent::EmergencyEstablishment);
        let (id, role) = Role::of(&decoded.message, is_emergency)?;
        let mut target = None;
        if let NasMessage::CallControl(transaction, message) = decoded.message {
            // A call to the UE has transaction identifiers of its own.
            let to_ue =
                if transaction.from_caller { Direction::Downlink } else { Direction::Uplink };
            let is_setup = matches!(message, CallControl::Setup(_));
            let direction =
                if is_setup { self.identity.direction_of_setup() } else { transport.direction };
            (direction != to_ue).then_some(())?;
            target = dialling::circuit_switched(
                message,
                Numbers { callers: self.callers_numbers(ue), settings },
            );
        }
        let asked = match role {
            Role::Asks(Some(attempt)) | Role::HandsOver(attempt) => Some(Asked::Attempt(attempt)),
            _ => target.as_ref().map(|target| Asked::Call(target.value.record())),
        };
        (asked.is_some() || self.has_calls(ue)).then_some(())?;

        let inner_cause = match decoded.message {
            NasMessage::Mobility(_, Mobility::RegistrationReject(_, reject)) => {
                reject.session_cause
            }
            _ => None,
        };
        let call_message = CallMessage::new(
            self.identity.moment(),
            role.sender(),
            NameAndCause { name, cause: role.cause(), inner_cause },
        );
        if !matches!(role, Role::Asks(_) | Role::HandsOver(_)) {
            if let NasMessage::Session(_, Session::Accept(Some((SessionId(_, bearer), _)))) =
                decoded.message
            {
                self.nas_scope(ue).1.on_session(id, bearer);
            }
            self.nas_scope(ue).1.on_message(id, role, call_message);
            return None;
        }
        let request = asked.map(|asked| Request {
            is_handover: matches!(role, Role::HandsOver(_)),
            access: transport.access,
            ..self.request(ue, asked, id.domain(role))
        });
        let (matcher, scope) = self.nas_scope(ue);
        let try_id = matcher.on_request(scope, id, request, (call_message, octets))?;
        Some(self.call_subject(target?, try_id))
    }

    pub(super) fn on_ciphering_started(&mut self, ue: Option<UeId>) {
        if self.has_calls(ue) {
            let at = self.identity.moment();
            self.nas_scope(ue).1.on_ciphering_started(at);
        }
        // The core's interfaces stay readable.
        if !self.identity.transport().interface.is_of_the_core() {
            self.mark_calls_unobservable(ue, Unobservable::Ciphered, Direction::Unknown);
        }
    }

    pub(super) fn on_radio_event(&mut self, event: RadioEvent) {
        let ue = self.identity.connection_ue();
        if self.has_calls(ue) || !self.identity.connection_state().calls.is_empty() {
            let at = self.identity.moment();
            let (matcher, scope) = self.nas_scope(ue);
            matcher.on_radio_event(scope, event, at);
        }
    }

    pub(super) fn on_rrc_establishment(&mut self, rat: Rat, step: Establishment) {
        let at = self.identity.moment();
        let connection = &mut self.identity.connection_state().calls;
        // Where phones cannot be told apart, an answer may be to any of them.
        let Some(requested) = connection.follow_rrc(step, at) else { return };
        if self.identity.transport().interface == Interface::Other {
            return;
        }
        let ue = self.identity.find_or_add_ue();
        let request = self.request(ue, Asked::Attempt(Attempt::Connection), Domain::Ims);
        self.nas_scope(ue).1.on_rrc(rat, step, (request, requested), at);
    }

    /// Follows a message of this UE that cannot be read, and may be the answer that a call waits
    /// for.
    pub(super) fn mark_calls_unobservable(
        &mut self,
        ue: Option<UeId>,
        why: Unobservable,
        direction: Direction,
    ) {
        let Some(ue) = ue else { return };
        let from = (direction == Direction::Uplink).then_some(Side::Caller);
        self.calls.log.mark_waiting_unobservable(
            self.identity.ue_state(ue).calls,
            why,
            |attempt| attempt.may_continue_in_nas(from),
        );
    }

    /// The only phone in the capture, once it has had an accept. Before that, nothing shows that
    /// the capture is a mobile's.
    pub(super) fn only_phone(&mut self) -> Option<UeId> {
        self.identity
            .only_phone()
            .filter(|&ue| self.identity.ue_state(ue).lists.has_had_an_accept())
    }

    pub(super) fn callers_numbers(&mut self, ue: Option<UeId>) -> Option<CallersNumbers<'_>> {
        let ListHolder { lists, radio } = holder(&mut self.identity, ue?);
        Some(CallersNumbers { store: lists.known(), sim: self.lists.sim(radio) })
    }

    /// The subject of a call's request. A call that follows a 380 is explained even if no held
    /// number fits it.
    pub(super) fn call_subject(
        &self,
        Spanned { value: mut target, span }: Spanned<Target>,
        try_id: TryId,
    ) -> Subject {
        if let Target::Services { unexplained, .. } = &mut target {
            *unexplained &=
                self.calls.log[try_id.call].redirect_before(&self.calls.log[try_id]).is_none();
        }
        Subject::Call(Box::new(Dialling { span, target }))
    }

    pub(super) fn request(&mut self, ue: Option<UeId>, asked: Asked, domain: Domain) -> Request {
        let known = ue.and_then(|ue| self.identity.ue_state(ue).lists.snapshot()).map(Box::new);
        let caller = Caller { ue: ue.map(|ue| self.identity.label(ue)), ..Caller::default() };
        Request { asked, domain, caller, known, is_handover: false, access: None, sip: None }
    }

    fn has_calls(&mut self, ue: Option<UeId>) -> bool {
        ue.is_some_and(|ue| !self.identity.ue_state(ue).calls.is_empty())
    }

    fn nas_scope(&mut self, ue: Option<UeId>) -> (&mut NasMatcher, NasScope<'_>) {
        let interface = self.identity.transport().interface;
        let (connection, state) = self.identity.states(ue);
        let (log, ue) = (&mut self.calls.log, state.map(|state| &mut state.calls));
        (&mut self.calls.nas, NasScope { log, ue, connection: &mut connection.calls, interface })
    }
}
