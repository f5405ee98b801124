//! Passes a SIP message through the parts of the analysis.

use super::Analysis;
use crate::analysis::calls::{
    CallId, Caller, DialogKey, KnownRequest, Piece, Request, SipMessage, Try, Unobservable,
};
use crate::analysis::dialling::{self, CallersNumbers, Numbers};
use crate::analysis::{IpPacket, Settings, Subject, Target, UeId};
use crate::codec::Invite;
use crate::codec::carriers::sip::{self, Alternative, Method, uri};
use crate::report::{self, Asked, Attempt, Domain, Timestamp};

/// The statuses that answer only a request within a dialog (RFC 3261 12.2.2, 14.2).
const OF_A_DIALOG: [u16; 2] = [481, 491];

impl Analysis {
    pub(super) fn on_sip(
        &mut self,
        octets: &[u8],
        packet: IpPacket,
        settings: &Settings,
    ) -> Option<Subject> {
        let sip = &SipMessage {
            message: sip::Message::decode(octets),
            packet,
            at: self.identity.moment(),
        };
        if let Some(piece) = self.calls.pieces.on_message(octets, &sip.message) {
            self.follow_piece(&piece, settings);
        }
        match self.calls.sip.on_message(&mut self.calls.log, sip) {
            Some(original) => self.calls.log.has_events().then_some(Subject::Copy(original)),
            None => self.follow_sip(sip, settings),
        }
    }

    /// Keeps the start of a request that may never be put together, if it asks for an emergency.
    pub(super) fn on_sip_piece(&mut self, octets: &[u8], packet: IpPacket, settings: &Settings) {
        let sip = &SipMessage {
            message: sip::Message::decode(octets),
            packet,
            at: self.identity.moment(),
        };
        let is_emergency = match (sip.message.status, sip.message.method) {
            (None, Method::Register) => sip.message.has_sos_contact(),
            (None, Method::Invite) => {
                let ue = self.sip_client(sip);
                dialling::classify(
                    &sip.message,
                    Numbers { callers: self.callers_numbers(ue), settings },
                )
                .is_some()
            }
            _ => false,
        };
        if is_emergency {
            self.calls.pieces.add(octets, packet, sip.at);
            self.give_up_on_pieces(Some(sip.at.time), settings);
        }
    }

    /// Makes a call of each piece that has waited in vain. `now` is `None` at the end of the capture.
    pub fn give_up_on_pieces(&mut self, now: Option<Timestamp>, settings: &Settings) {
        while let Some(piece) = self.calls.pieces.take_overdue(now) {
            self.follow_piece(&piece, settings);
        }
    }

    /// The calls that were made of pieces, since this was last asked.
    pub fn take_calls_of_pieces(&mut self) -> Vec<CallId> {
        std::mem::take(&mut self.calls.pieces.new_calls)
    }

    fn follow_piece(&mut self, &Piece { ref octets, packet, at, .. }: &Piece, settings: &Settings) {
        self.follow_sip(
            &SipMessage { message: sip::Message::decode(octets), packet, at },
            settings,
        );
        self.calls
            .pieces
            .new_calls
            .extend(self.calls.log.backdate_events(at.frame).map(|id| id.call));
    }

    fn follow_sip(&mut self, sip: &SipMessage<'_>, settings: &Settings) -> Option<Subject> {
        match (sip.message.status, sip.message.method) {
            (Some(_), _) | (None, Method::Ack)
                if self.calls.sip.follows_a_reinvite(&mut self.calls.log, sip) =>
            {
                None
            }
            (Some(status), _) => self.on_sip_response(sip, status, settings),
            (None, Method::Register) => self.on_register(sip),
            (None, Method::Invite) if self.is_initial(sip) => self.on_invite(sip, settings),
            (None, method) => {
                if method == Method::Invite {
                    self.calls.sip.on_reinvite(&mut self.calls.log, sip);
                }
                let key = self.dialog_of(sip, method == Method::Ack, settings)?;
                self.calls.sip.on_later_request(&mut self.calls.log, key, sip);
                None
            }
        }
    }

    /// Marks the calls that wait for SIP at either end of this ESP packet, since they may continue
    /// in it.
    pub(super) fn mark_calls_in_esp(&mut self, packet: IpPacket) {
        if self.calls.log.next_deadline().is_none() {
            return;
        }
        let ue = self
            .identity
            .at_either_end(packet)
            .or_else(|| self.only_phone().filter(|_| packet.is_mobile));
        let by_ue = ue.map(|ue| self.identity.ue_state(ue).calls);
        let by_address =
            [packet.source, packet.destination].map(|end| Some(self.calls.sip.calls_at(end?)));
        for calls in by_address.into_iter().chain([by_ue]).flatten() {
            self.calls.log.mark_waiting_unobservable(
                calls,
                Unobservable::Esp,
                Try::may_continue_in_sip,
            );
        }
    }

    fn on_register(&mut self, sip: &SipMessage<'_>) -> Option<Subject> {
        let message = &sip.message;
        let sender = sip.packet.source.zip(message.registers()).filter(|_| !message.is_forwarded());
        if let Some((source, imsi)) = sender {
            self.identity.on_sip_register(source, imsi);
        }
        (message.has_sos_contact() && !message.deregisters()).then_some(())?;
        let key = self.calls.sip.find(&mut self.calls.log, sip, true);
        match key.map(|key| self.calls.sip.on_known_request(&mut self.calls.log, key, sip, false)) {
            Some(KnownRequest::Copy(original)) => return Some(Subject::Copy(original)),
            Some(KnownRequest::Inner) => return None,
            Some(KnownRequest::New) | None => {}
        }
        let ue = self.sip_client(sip);
        let request = self.sip_request(sip, ue, Asked::Attempt(Attempt::SipRegister));
        let calls = ue.map(|ue| &mut self.identity.ue_state(ue).calls);
        self.calls.sip.on_emergency_request(&mut self.calls.log, key, sip, request, calls);
        None
    }

    /// An INVITE with a To tag is within a dialog. But some test tools preset the tag, so one to a
    /// service URN counts unless its dialog is known.
    fn is_initial(&mut self, invite: &SipMessage<'_>) -> bool {
        let names_a_service = || {
            uri::request_uri(invite.message.line)
                .is_some_and(|uri| dialling::names_a_service(uri.value))
        };
        invite.message.tag_of_to().is_none()
            || names_a_service() && self.calls.sip.may_be_initial(&self.calls.log, invite)
    }

    fn on_invite(&mut self, sip: &SipMessage<'_>, settings: &Settings) -> Option<Subject> {
        let uri = uri::request_uri(sip.message.line)?;
        let key = self.calls.sip.find(&mut self.calls.log, sip, true);
        if let Some(key) = key {
            let recognised = self.recognition(key, sip, settings);
            let (matcher, log) = (&mut self.calls.sip, &mut self.calls.log);
            let known = matcher.on_known_request(log, key, sip, recognised.is_some());
            if let Some(service) = recognised {
                matcher.recognise(log, key, service);
            }
            match known {
                KnownRequest::Copy(original) => return Some(Subject::Copy(original)),
                KnownRequest::Inner => return None,
                KnownRequest::New => {}
            }
        }

        let ue = self.sip_client(sip);
        let is_ue = self.shows_a_ue(sip);
        let callers = self.callers_numbers(ue).or(is_ue.then(CallersNumbers::of_any_ue));
        // After a redirect or an E-CSCF, only To has the service.
        let by_to =
            || dialling::of_service_urn(sip.message.uri_of_to(), callers).filter(|_| key.is_none());
        let Some(target) =
            dialling::classify(&sip.message, Numbers { callers, settings }).or_else(by_to)
        else {
            let request = SipMessage::user_of(uri.value)
                .map(|number| self.ordinary_request(sip, ue, number, uri.value));
            self.calls.sip.on_ordinary_invite(&mut self.calls.log, key, sip, request);
            return None;
        };
        let mut request = self.sip_request(sip, ue, Asked::Call(target.record()));
        if let Some(known) = &mut request.known {
            known.lacks_the_number =
                matches!(&target, Target::Number { sources, .. } if sources.is_empty());
        }
        let calls = ue.map(|ue| &mut self.identity.ue_state(ue).calls);
        let try_id =
            self.calls.sip.on_emergency_request(&mut self.calls.log, key, sip, request, calls);
        Some(self.call_subject(uri.span.with(target), try_id))
    }

    fn on_sip_response(
        &mut self,
        sip: &SipMessage<'_>,
        status: u16,
        settings: &Settings,
    ) -> Option<Subject> {
        let is_to_invite = sip.message.method == Method::Invite && !OF_A_DIALOG.contains(&status);
        let key = self.dialog_of(sip, is_to_invite, settings)?;
        let recognised = is_to_invite.then(|| self.recognition(key, sip, settings)).flatten();
        let (matcher, log) = (&mut self.calls.sip, &mut self.calls.log);
        let original = matcher.on_response(log, key, sip, status);
        if let Some(service) = recognised {
            matcher.recognise(log, key, service);
        }
        original.map(Subject::Copy)
    }

    /// Finds the dialog of a message. With `shows_an_invite`, its To header may reveal an emergency
    /// call whose INVITE the capture lacks.
    fn dialog_of(
        &mut self,
        sip: &SipMessage<'_>,
        shows_an_invite: bool,
        settings: &Settings,
    ) -> Option<DialogKey> {
        let target = shows_an_invite
            .then(|| dialling::of_uri(sip.message.uri_of_to(), Numbers { callers: None, settings }))
            .flatten();
        if let Some(key) = self.calls.sip.find(&mut self.calls.log, sip, target.is_some()) {
            return Some(key);
        }
        let target = target?;
        let ue = self.sip_client(sip);
        let request = self.sip_request(sip, ue, Asked::Call(target.record()));
        let calls = ue.map(|ue| &mut self.identity.ue_state(ue).calls);
        self.calls.sip.on_emergency_request(&mut self.calls.log, None, sip, request, calls);
        self.calls.sip.find(&mut self.calls.log, sip, false)
    }

    /// The service after `sos.`, if this message is the first to show that the network takes a dialled
    /// number for an emergency number. The call is followed from then on.
    fn recognition(
        &mut self,
        key: DialogKey,
        sip: &SipMessage<'_>,
        settings: &Settings,
    ) -> Option<Box<str>> {
        let (caller, dialled) = self.calls.sip.unrecognised(&self.calls.log, key)?;
        let (ue, dialled) = (caller.ue.map(|label| label.id), dialled.to_owned());
        let service = match sip.message.status {
            // TS 24.229 5.2.10.4: a proxy has put the service in the number's place.
            None => match Invite::of_uri(uri::request_uri(sip.message.line)?.value)? {
                Invite::Sos(service) if self.calls.sip.is_inner(key, sip) => service,
                Invite::Sos(_) | Invite::Number(_) => return None,
            },
            // TS 24.229 5.2.10.5.
            Some(380) => match sip.message.alternative()? {
                Alternative::Emergency(service) => service.unwrap_or_default(),
                Alternative::AnonymousEmergency | Alternative::Other => return None,
            },
            // TS 24.229 5.1.6.10. Any callee may assert the number that was dialled.
            Some(..300) => {
                let numbers = Numbers { callers: self.callers_numbers(ue), settings };
                sip.message.asserted_uris().find_map(|uri| match Invite::of_uri(uri)? {
                    Invite::Sos(service) => Some(service),
                    Invite::Number(number) if number == dialled => None,
                    Invite::Number(_) => dialling::of_uri(uri, numbers).map(|_| String::new()),
                })?
            }
            Some(_) => return None,
        };
        let calls = ue.map(|ue| &mut self.identity.ue_state(ue).calls);
        self.calls.sip.follow(&mut self.calls.log, key, calls);
        Some(service.into())
    }

    /// The UE that sent the request, or that this response goes to.
    fn sip_client(&mut self, sip: &SipMessage<'_>) -> Option<UeId> {
        (!sip.message.is_forwarded()).then_some(())?;
        let only = self.only_phone();
        self.identity.sip_sender(
            &sip.message,
            IpPacket { source: sip.client(), ..sip.packet },
            only,
        )
    }

    fn shows_a_ue(&mut self, sip: &SipMessage<'_>) -> bool {
        let has_registered = sip.client().is_some_and(|address| self.calls.sip.is_ue(address));
        sip.message.is_over_3gpp_access()
            || (sip.packet.is_mobile || has_registered) && !sip.message.is_forwarded()
    }

    fn sip_request(&mut self, sip: &SipMessage<'_>, ue: Option<UeId>, asked: Asked) -> Request {
        let request = self.request(ue, asked, Domain::Ims);
        let user = SipMessage::user_of(sip.message.uri_of_from()).map(Into::into);
        let caller = Caller { address: sip.client(), user, ..request.caller };
        Request { caller, access: sip.message.access(), sip: Some(sip.request()), ..request }
    }

    /// The request of an ordinary call. It is kept because the network may still recognise the
    /// number.
    fn ordinary_request(
        &mut self,
        sip: &SipMessage<'_>,
        ue: Option<UeId>,
        number: String,
        uri: &[u8],
    ) -> Request {
        let asked = Asked::Call(report::Call::to_unlisted(number));
        let mut request = self.sip_request(sip, ue, asked);
        if let Some(known) = &mut request.known {
            known.lacks_the_number = matches!(Invite::of_uri(uri), Some(Invite::Number(_)));
        }
        request
    }
}
