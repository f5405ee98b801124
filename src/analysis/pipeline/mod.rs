//! Passes each message through the parts of the analysis. [`Analysis::on_nas`] shows the order.

mod calls;
mod sip;

use std::num::NonZeroU32;

use super::calls::{Calls, Unobservable};
use super::gaps::{AnsweredRequest, GapChange, OpenGaps, ProcedureScope, Procedures, SeenChunk};
use super::identity::Identities;
use super::input::{Interface, Transport};
use super::lists::{ListHolder, Lists, ReceivedAccept};
use super::protection::{KeyHolder, OpenedMessage, ProtectedMessage, Protection, Readability};
use super::{
    Accepted, CapturePoint, Ciphered, Input, IpPacket, Message, Origin, Plaintext, Settings,
    Subject, UeLabel, Verdict,
};
use crate::analysis::UeId;
use crate::codec::nas::decode::Decoded;
use crate::codec::nas::message::{Mobility, NasMessage, Protocol};
use crate::codec::nas::names::MessageName;
use crate::codec::nas::outline::{is_mobility_management, may_begin_an_accept};
use crate::codec::nas::protection::{Envelope, Protected};
use crate::codec::{Accept, Direction, Rat, System, apdu};
use crate::report::{Gap, GapCause, Hides, Reject, RejectKind};
use crate::security::DecipherFailure;
use crate::ue::FrameNumber;

/// Everything that the capture has shown so far.
#[derive(Default)]
pub struct Analysis {
    identity: Identities,
    protection: Protection,
    procedures: Procedures,
    lists: Lists,
    calls: Calls,
    /// With `show_ue`: whether a message of the current PDU has named its UE.
    is_ue_shown: bool,
}

/// A NAS message as it was captured.
struct Captured<'m, 'h> {
    /// Its system, or `None` before EPS.
    system: Option<System>,
    header: Option<Protected<'m>>,
    body: Message<'m>,
    /// The body, decoded, unless the header says that it is ciphered.
    in_clear: Option<Decoded<'m>>,
    wireshark_plaintext: Option<&'h [u8]>,
}

/// A NAS message that can be read.
struct Readable<'r> {
    decoded: &'r Decoded<'r>,
    octets: &'r [u8],
    /// The result of verifying it, or `None` if it had no security header.
    opened: Option<&'r OpenedMessage>,
    transport: Transport,
    ue: Option<UeId>,
}

impl Analysis {
    pub fn open_gaps(&self) -> &OpenGaps {
        self.procedures.open_gaps()
    }

    /// How many packets were captured a second time.
    pub fn copies(&self) -> u64 {
        self.identity.copies
    }

    /// On a later pass: names the UE as the whole capture does, if its IMSI was unknown then.
    pub fn relabel(&mut self, verdict: &mut Verdict) {
        if let Some(label) = verdict.ue.as_mut().filter(|label| label.imsi.is_none()) {
            *label = self.identity.label(label.id);
        }
    }

    /// Drops the gaps from this frame on. When a read filter drops a frame, the next frame gets its
    /// number.
    pub fn forget_from(&mut self, frame: FrameNumber) {
        self.procedures.forget_from(frame);
    }

    /// Judges a message. `None` if there is nothing to say about it. A decoded accept is left in
    /// `kept_accept` for reuse, unless it was deciphered.
    pub fn judge<'m>(
        &mut self,
        input: &Input<'_>,
        message: Message<'m>,
        origin: &Origin,
        settings: &Settings,
        kept_accept: &mut Option<Accept<'m>>,
    ) -> Option<Verdict> {
        self.identity.begin(origin, settings.single_ue);
        self.procedures.begin_message();
        let by_carrier = settings.show_ue.then(|| self.ue_by_carrier(input)).flatten();
        let mut verdict = self.dispatch(input, message, settings, kept_accept);
        if by_carrier.is_some() || self.calls.log.has_events() {
            let verdict = verdict.get_or_insert_with(|| Subject::Other.into());
            verdict.call_events = self.calls.log.take_events();
            let caller =
                verdict.call_events.last().and_then(|step| self.calls.log[step.of.call].caller.ue);
            let ue = verdict.ue.or(caller).map(|label| label.id).or(by_carrier);
            verdict.ue = ue.map(|ue| self.identity.label(ue));
        }
        verdict
    }

    /// The UE of a SIP message, or of a PDU that has carried no message.
    fn ue_by_carrier(&mut self, input: &Input<'_>) -> Option<UeId> {
        match *input {
            Input::Sip { packet, .. } => self.ue_of(packet),
            Input::CarrierEnd if !self.is_ue_shown => self.identity.ue_of_pdu(),
            Input::Carrier(_) => {
                self.is_ue_shown = false;
                None
            }
            _ => None,
        }
    }

    fn ue_of(&mut self, packet: IpPacket) -> Option<UeId> {
        self.identity.at_either_end(packet).or_else(|| self.only_phone())
    }

    fn dispatch<'m>(
        &mut self,
        input: &Input<'_>,
        message: Message<'m>,
        settings: &Settings,
        kept_accept: &mut Option<Accept<'m>>,
    ) -> Option<Verdict> {
        match *input {
            Input::Sctp(path) => self.identity.on_sctp(message, &path),
            Input::SctpChunk { chunk, path, is_dissected } => {
                let (verification_tag, frame) =
                    (path.tag.unwrap_or(0), self.identity.moment().frame);
                let seen = SeenChunk { chunk, verification_tag, is_dissected, frame };
                self.procedures
                    .on_sctp_chunk(&seen, || self.identity.direction_of_chunk(chunk, path));
            }
            Input::Undissected => self.procedures.on_unfinished_frame(self.identity.moment().frame),
            Input::UnreadGsmtap(kind) => {
                self.procedures.on_unread_gsmtap(kind, self.identity.moment().frame)
            }
            Input::Datagram(path) => self.identity.on_datagram(message.octets, &path),
            Input::Legacy | Input::Nas { .. } if self.identity.copy_of().is_some() => {
                return self.identity.copy_of().map(|original| Subject::Copy(original).into());
            }
            Input::Carrier(_)
            | Input::Cut { .. }
            | Input::RadioSecured(_)
            | Input::RrcEstablishment(..)
            | Input::UmtsReleased
            | Input::CipheredLlc(_)
                if self.identity.copy_of().is_some() => {}
            Input::Legacy | Input::Nas { .. } if self.identity.is_undelivered() => {}
            Input::Legacy | Input::Nas { .. } => {
                return match Captured::decode(input, message, self.identity.direction()) {
                    Some(captured) => self.on_nas(&captured, settings, kept_accept),
                    None => message.is_cut().then(|| self.on_cut(true).into()),
                };
            }
            Input::Cut { may_hold_nas } => return Some(self.on_cut(may_hold_nas).into()),
            Input::RadioSecured(radio) => self.on_radio_secured(radio.protocols()),
            Input::RrcEstablishment(rat, step) => self.on_rrc_establishment(rat, step),
            Input::UmtsReleased => self.on_umts_released(),
            Input::CipheredLlc(direction) => self.on_ciphered_llc(direction),
            Input::Carrier(carrier) => {
                self.identity.on_pdu(carrier, message.octets);
                if self.identity.is_secured() {
                    self.on_radio_secured(&[Protocol::Mm, Protocol::Gmm]);
                }
                if let Some(event) = self.identity.radio_event() {
                    self.on_radio_event(event);
                }
            }
            Input::CarrierEnd => self.identity.on_pdu_end(),
            Input::Sip { packet, message } => {
                return self.on_sip(message, packet, settings).map(Verdict::from);
            }
            Input::SipPiece(packet) => self.on_sip_piece(message.octets, packet, settings),
            Input::CipheredSip(packet) => {
                let (ends, frame) =
                    ([packet.source, packet.destination], self.identity.moment().frame);
                self.procedures.on_ciphered_flow(GapCause::Tls, ends, None, frame)
            }
            Input::CipheredEsp(packet) => self.on_esp(packet),
            Input::SimCommand if !apdu::is_answer_to_reset(message.octets) => {
                return self
                    .lists
                    .on_sim_command(message, self.identity.radio())
                    .map(Verdict::from);
            }
            Input::SimCommand | Input::CardReset => {
                self.identity.on_card_reset();
                self.lists.on_card_reset(self.identity.radio());
            }
            Input::SimResponse => {
                return self
                    .lists
                    .on_sim_response(message, self.identity.radio())
                    .map(Verdict::from);
            }
            Input::Diameter => self.protection.on_diameter(message.octets),
            Input::Gtpv2 => self.protection.on_gtpv2(message.octets),
            Input::TcpPayload(path) => self.protection.on_tcp_payload(&path, message.octets),
            Input::Json => self.protection.on_json(message.octets),
        }
        None
    }

    fn on_nas<'m>(
        &mut self,
        message: &Captured<'m, '_>,
        settings: &Settings,
        kept_accept: &mut Option<Accept<'m>>,
    ) -> Option<Verdict> {
        // Identity: whose is it? A ciphered message has only its connection to tell.
        if let Some(decoded) = &message.in_clear {
            self.identity.on_message(&decoded.message);
        }

        // Protection: can it be read?
        let opened = message.header.map(|header| self.open(message, header, settings));
        let body = match (message.header, opened.as_ref().map(|opened| &opened.contents)) {
            (Some(header), Some(&Readability::Unreadable(failure))) => {
                let (subject, ue) =
                    (self.on_ciphered(&header, failure), self.identity.find_or_add_ue());
                return Some(Verdict { ue: self.label_if(settings.show_ue, ue), ..subject.into() });
            }
            (_, Some(Readability::Deciphered(octets))) => Message::whole(octets),
            _ => message.body,
        };
        let decoded = &message.in_clear.unwrap_or_else(|| self.decode_body(message.system, body));
        let (ue, transport) = (self.identity.find_or_add_ue(), self.identity.transport());
        let readable =
            Readable { decoded, octets: body.octets, opened: opened.as_ref(), transport, ue };

        self.follow_keys(&readable);

        let mut deciphered = None;
        let accept = decoded.message.accept().map(|kind| {
            let logged = transport.point == CapturePoint::Gsmtap;
            match opened.as_ref().is_some_and(OpenedMessage::is_deciphered) {
                true => &*deciphered.insert(body.accept(kind, logged, &settings.dialect)),
                false => &*kept_accept.insert(message.body.accept(kind, logged, &settings.dialect)),
            }
        });

        // Procedures: which request does it open or answer?
        if let NasMessage::Mobility(protocol, Mobility::RegistrationComplete) = decoded.message {
            self.find_accept_in_other_direction(protocol);
        }
        let request = self.in_scope(ue, &transport, |procedures, scope| {
            procedures.on_message(&decoded.message, accept, body, scope)
        });

        // Lists, dialling and calls: what does the UE now hold, what did it ask for, and how did that end?
        let subject = match accept {
            Some(accept) => Some(self.on_accept(&readable, body, accept, request, settings)),
            None if body.is_cut() && may_begin_an_accept(body.octets) => Some(self.on_cut(true)),
            None if body.is_cut()
                && message.system.is_some()
                && !is_mobility_management(body.octets) =>
            {
                Some(self.on_cut(false))
            }
            None => self.on_other_message(&readable, settings).or_else(|| self.reject(&readable)),
        };
        let has_lists = matches!(subject, Some(Subject::Accept(_) | Subject::SwitchOff(_)));
        let label = self.label_if(has_lists || settings.show_ue, ue);
        message.verdict(subject, opened, self.settled_frame(), transport.direction, label)
    }

    /// If a Complete's connection shows only the uplink, its accept may have been read on a
    /// connection that could not be paired with it.
    fn find_accept_in_other_direction(&mut self, protocol: Protocol) {
        let is_found = self
            .identity
            .any_unpaired_downlink(|other| other.procedures.take_unconfirmed_accept(protocol));
        if is_found {
            self.identity.connection_state().procedures.add_unconfirmed_accept(protocol);
        }
    }

    fn label_if(&mut self, is_wanted: bool, ue: Option<UeId>) -> Option<UeLabel> {
        self.is_ue_shown = is_wanted;
        ue.filter(|_| is_wanted).map(|ue| self.identity.label(ue))
    }

    /// Verifies and deciphers a message. A key that fits may show whose message it is, and the
    /// security context then moves to that UE.
    fn open(
        &mut self,
        message: &Captured<'_, '_>,
        header: Protected<'_>,
        settings: &Settings,
    ) -> OpenedMessage {
        let (ue, transport) = (self.identity.find_or_add_ue(), self.identity.transport());
        let imsi = ue.and_then(|ue| self.identity.imsi(ue));
        let comes_from = self.in_scope(ue, &transport, |_, mut scope| scope.comes_from());
        let (connection, state) = self.identity.states(ue);
        let holder = state.map(|state| KeyHolder {
            imsi,
            registered_in: state.lists.registered_in(),
            comes_from,
            security: &mut state.security,
        });
        let Captured { body, wireshark_plaintext, .. } = *message;
        let protected = ProtectedMessage {
            header,
            body,
            in_clear: message.in_clear.as_ref().map(|decoded| &decoded.message),
            wireshark_plaintext,
        };
        let opened = self.protection.open(
            &protected,
            &transport,
            &mut connection.security,
            holder,
            settings,
        );
        if let Some((ue, imsi)) = ue.zip(opened.new_imsi) {
            let contexts = self.identity.ue_state(ue).security.take(header.system);
            self.identity.on_imsi(imsi);
            let owner = self.identity.find_or_add_ue().unwrap_or(ue);
            self.identity.ue_state(owner).security.merge(contexts);
        }
        opened
    }

    /// Decodes a body that was behind a ciphered header, and follows the identities in it.
    fn decode_body<'b>(&mut self, system: Option<System>, body: Message<'b>) -> Decoded<'b> {
        let decoded = Decoded::new(system, body.octets, self.identity.direction());
        self.identity.on_message(&decoded.message);
        decoded
    }

    fn follow_keys(&mut self, message: &Readable<'_>) {
        let security = message.ue.map(|ue| &mut self.identity.ue_state(ue).security);
        self.protection.on_message(
            &message.decoded.message,
            message.opened,
            &message.transport,
            security,
        );
    }

    /// Runs a step of `procedures`, and tells the UE's lists about any unread accepts that it
    /// finds.
    fn in_scope<T>(
        &mut self,
        ue: Option<UeId>,
        transport: &Transport,
        step: impl FnOnce(&mut Procedures, ProcedureScope<'_>) -> T,
    ) -> T {
        let (imsi, known) =
            (ue.and_then(|ue| self.identity.imsi(ue)), self.open_gaps().changes().len());
        let (connection, state) = self.identity.states(ue);
        let (ue, lists) = state.map(|state| (&mut state.procedures, &mut state.lists)).unzip();
        let result = step(
            &mut self.procedures,
            ProcedureScope { connection: &mut connection.procedures, ue, imsi, transport },
        );
        let Some(lists) = lists else { return result };
        for change in &self.procedures.open_gaps().changes()[known..] {
            match change {
                GapChange::Added(Gap { hides: Hides::Accept, .. }) => lists.on_unread_accept(),
                GapChange::Withdrawn(Gap { hides: Hides::Accept, .. }) => {
                    lists.on_unread_accept_withdrawn()
                }
                GapChange::Added(_) | GapChange::Withdrawn(_) => {}
            }
        }
        result
    }

    /// The frame of a ciphered answer that this message has shown to be no unread accept.
    fn settled_frame(&self) -> Option<FrameNumber> {
        self.open_gaps().changes().iter().find_map(|change| match *change {
            GapChange::Withdrawn(Gap {
                cause: GapCause::Ciphered(..),
                hides: Hides::Accept,
                frame,
                ..
            }) => Some(frame),
            _ => None,
        })
    }

    fn on_ciphered(&mut self, header: &Protected<'_>, failure: DecipherFailure) -> Subject {
        let (ue, transport) = (self.identity.find_or_add_ue(), self.identity.transport());
        self.in_scope(ue, &transport, |procedures, scope| {
            procedures.on_ciphered(header, failure, scope)
        });
        self.mark_calls_unobservable(ue, Unobservable::Ciphered, transport.direction);
        let unread = matches!(
            self.open_gaps().changes().last(),
            Some(GapChange::Added(Gap { hides: Hides::Accept, cause: GapCause::Ciphered(..), .. }))
        );
        Subject::Ciphered(Ciphered { system: header.system, failure, unread })
    }

    fn on_cut(&mut self, may_be_accept: bool) -> Subject {
        let (ue, transport) = (self.identity.find_or_add_ue(), self.identity.transport());
        self.in_scope(ue, &transport, |procedures, scope| procedures.on_cut(may_be_accept, scope));
        self.mark_calls_unobservable(ue, Unobservable::Cut, transport.direction);
        Subject::Cut
    }

    fn on_ciphered_llc(&mut self, direction: Direction) {
        let (ue, transport) = (self.identity.find_or_add_ue(), self.identity.transport());
        if direction == Direction::Downlink {
            self.in_scope(ue, &transport, Procedures::on_ciphered_llc);
        }
        self.mark_calls_unobservable(ue, Unobservable::Ciphered, direction);
    }

    fn on_radio_secured(&mut self, protocols: &[Protocol]) {
        let (ue, transport) = (self.identity.find_or_add_ue(), self.identity.transport());
        self.in_scope(ue, &transport, |procedures, scope| procedures.on_secured(protocols, scope));
        self.on_ciphering_started(ue);
    }

    fn on_umts_released(&mut self) {
        let (ue, transport) = (self.identity.find_or_add_ue(), self.identity.transport());
        self.in_scope(ue, &transport, |_, mut scope| scope.on_release(Rat::Umts.protocols()));
    }

    fn on_esp(&mut self, packet: IpPacket) {
        self.mark_calls_in_esp(packet);
        let sender = self.identity.at_either_end(IpPacket { destination: None, ..packet });
        if sender.is_some() || packet.is_mobile {
            let imsi = sender.or_else(|| self.only_phone()).and_then(|ue| self.identity.imsi(ue));
            self.procedures.on_ciphered_flow(
                GapCause::Esp,
                [packet.source, packet.destination],
                imsi,
                self.identity.transport().frame,
            );
        }
    }

    fn on_accept(
        &mut self,
        message: &Readable<'_>,
        body: Message<'_>,
        accept: &Accept<'_>,
        request: Option<AnsweredRequest>,
        settings: &Settings,
    ) -> Subject {
        let &Readable { opened, ref transport, ue, .. } = message;
        if let Some(original) = self.protection.original_of(body.octets, opened, transport) {
            return Subject::Copy(original);
        }
        let security = &self.identity.connection_state().security;
        let discard = accept.kind.system().and_then(|_| security.discards(opened, transport));
        let discarded = accept.discarded || discard.is_some();

        let holder = ue.map(|ue| holder(&mut self.identity, ue));
        let received =
            ReceivedAccept { accept, transport, request, discarded, is_cut: body.is_cut() };
        let effect = self.lists.on_accept(&received, holder, settings.rules);
        if let Some(network) = effect.network {
            self.protection.on_accept_from(network.plmn);
        }
        if let Some(ue) = ue.filter(|_| !discarded) {
            self.identity.on_accept(ue, accept);
        }
        if !discarded {
            self.follow_in_calls(message, MessageName(accept.kind.title()), settings);
        }
        Subject::Accept(Box::new(Accepted {
            kind: accept.kind,
            network: effect.network,
            stored: effect.changes,
            differences: effect.differences,
            left_without: effect.left_without,
            access: received.radio_access(),
            is_cs_attached: effect.is_cs_attached,
            is_for_emergency: effect.is_for_emergency,
            withdraws_support_of: effect.withdraws_support_of,
            discard,
            op_swap: opened.and_then(|opened| opened.op_swap),
            verified: opened.is_some_and(|opened| opened.verified().is_some()),
            logged: transport.point == CapturePoint::Gsmtap,
            from_core: transport.point == CapturePoint::Network
                && transport.interface != Interface::BaseStation,
        }))
    }

    /// The subject of a reject, unless the log has shown this one before.
    fn reject(&mut self, Readable { decoded, transport, .. }: &Readable<'_>) -> Option<Subject> {
        let NasMessage::Mobility(_, Mobility::RegistrationReject(asked_for, reject)) =
            decoded.message
        else {
            return None;
        };
        let (message, cause) = (RejectKind(asked_for), reject.cause.map(|cause| cause.number));
        let reject = Reject { plmn: transport.serving, message, cause };
        (!self.procedures.is_logged_again(reject, transport)).then_some(Subject::Reject(reject))
    }

    fn on_other_message(&mut self, message: &Readable<'_>, settings: &Settings) -> Option<Subject> {
        let &Readable { decoded, ref transport, ue, .. } = message;
        self.follow_in_calls(message, decoded.name, settings).or_else(|| {
            let NasMessage::Mobility(protocol, mobility) = decoded.message else {
                return None;
            };
            let holder = holder(&mut self.identity, ue?);
            self.lists
                .on_message(protocol, mobility, transport, holder)
                .map(|changes| Subject::SwitchOff(changes.into()))
        })
    }
}

fn holder(identity: &mut Identities, ue: UeId) -> ListHolder<'_> {
    ListHolder { radio: identity.radio_of(ue), lists: &mut identity.ue_state(ue).lists }
}

impl<'m, 'h> Captured<'m, 'h> {
    /// `None` for a message that ends within its security header, or has a reserved one.
    fn decode(input: &Input<'h>, message: Message<'m>, direction: Direction) -> Option<Self> {
        let (system, wireshark_plaintext) = match *input {
            Input::Nas { system, wireshark_plaintext } => (Some(system), wireshark_plaintext),
            _ => (None, None),
        };
        let decoded = |body: Message<'m>| Decoded::new(system, body.octets, direction);
        let (header, body, in_clear) = match system
            .map_or(Envelope::Plain, |system| Envelope::decode(system, message.octets))
        {
            Envelope::Plain => (None, message, Some(decoded(message))),
            Envelope::ServiceRequest => (None, message, Some(Decoded::SERVICE_REQUEST)),
            Envelope::Protected(header) => {
                let body = message.without(header.length());
                (Some(header), body, (!header.is_ciphered()).then(|| decoded(body)))
            }
            Envelope::Unreadable => return None,
        };
        Some(Self { system, header, body, in_clear, wireshark_plaintext })
    }

    /// The verdict on this message. One without a subject gets a verdict only if it was deciphered,
    /// settles an earlier message, or should name its UE.
    fn verdict(
        &self,
        subject: Option<Subject>,
        opened: Option<OpenedMessage>,
        settles: Option<FrameNumber>,
        direction: Direction,
        ue: Option<UeLabel>,
    ) -> Option<Verdict> {
        let plaintext = self.system.zip(opened).and_then(|(system, opened)| {
            let direction = opened.verified().unwrap_or(direction);
            let Readability::Deciphered(octets) = opened.contents else { return None };
            Some(Box::new(Plaintext { system, direction, octets }))
        });
        let subject = subject
            .or((plaintext.is_some() || settles.is_some() || ue.is_some())
                .then_some(Subject::Other))?;
        let header = self.header.map_or(0, |header| header.length() as u8);
        let settles = settles.and_then(NonZeroU32::new);
        Some(Verdict { subject, plaintext, header, settles, call_events: Box::default(), ue })
    }
}
