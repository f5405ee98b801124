//! The way of an attempt or a call through the parts, in NAS and in SIP.

use super::{Analysis, Readable, holder};
use crate::analysis::calls::{self, CallersNumbers, Domain};
use crate::analysis::lists::ListHolder;
use crate::analysis::transactions::{Progress, Request, RequestId, Role};
use crate::analysis::{Call, IpPacket, Subject, Target};
use crate::codec::carriers::sip::{self, uri};
use crate::codec::nas::message::{NasMessage, Protocol};
use crate::codec::nas::names::MessageName;
use crate::codec::{Direction, Invite, Spanned};
use crate::report::{self, Asked, Attempt};
use crate::ue::{Sim, UeId};

/// Of a dialled string that is no local number, this much is kept.
const LONGEST_DIALLED: usize = 64;

impl Analysis {
    /// Follows any NAS message but an accept. Gives the call that it makes, if that concerns us.
    pub(super) fn on_nas_transaction(&mut self, message: &Readable<'_>) -> Option<Subject> {
        let &Readable { decoded, ref transport, ue, .. } = message;
        if decoded.message == NasMessage::CipheringModeCommand {
            self.on_ciphering_started(ue);
        }
        let (id, role) = Role::of(&decoded.message)?;
        let (mut call, mut request) = (None, None);
        if let NasMessage::CallControl(transaction, message) = decoded.message {
            // A call to the UE has transaction identifiers of its own.
            let to_ue =
                if transaction.from_caller { Direction::Downlink } else { Direction::Uplink };
            (transport.direction != to_ue).then_some(())?;
            let target = calls::circuit_switched(message, self.caller(ue));
            (call, request) =
                target.map(|target| self.call(ue, target, Domain::CircuitSwitched)).unzip();
        } else if let Role::Asks(Some(attempt)) = role {
            let is_circuit = id == RequestId::Mobility(Protocol::Mm)
                || id == RequestId::Mobility(Protocol::Emm) && attempt == Attempt::Fallback;
            let domain = if is_circuit { Domain::CircuitSwitched } else { Domain::Ims };
            request = Some(self.request(ue, Asked::Attempt(attempt), domain));
        }
        self.follow_transaction((id, role), decoded.name, request, ue);
        call
    }

    pub(super) fn follow_transaction(
        &mut self,
        part: (RequestId, Role),
        name: MessageName,
        request: Option<Request>,
        ue: Option<UeId>,
    ) {
        let is_idle = ue.is_none_or(|ue| self.identity.ue_state(ue).transactions.is_idle());
        if request.is_some() || !is_idle {
            let transport = self.identity.transport();
            let open = ue.map(|ue| &mut self.identity.ue_state(ue).transactions);
            self.transactions.on_nas(part, name, request, open, &transport);
        }
    }

    pub(super) fn on_ciphering_started(&mut self, ue: Option<UeId>) {
        let (Some(ue), transport) = (ue, self.identity.transport()) else { return };
        self.transactions.on_secured(&mut self.identity.ue_state(ue).transactions, &transport);
    }

    pub(super) fn on_sip(&mut self, octets: &[u8], packet: IpPacket) -> Option<Subject> {
        let message = &sip::Message::is_relevant(octets).then(|| sip::Message::decode(octets))?;
        let frame = self.identity.transport().frame;
        if let Some(status) = message.status() {
            let original = self.transactions.on_sip_response(message, status, frame);
            for progress @ Progress { transaction, .. } in self.transactions.progress() {
                let ue = transaction.request.ue.map(|ue| self.identity.ue_state(ue.id));
                if let Some(ue) = ue {
                    ue.transactions.follow(progress);
                }
            }
            return original.map(Subject::Copy);
        }
        if !message.line.starts_with(b"REGISTER ") {
            return self.on_invite(message, packet);
        }
        let sender = packet.source.zip(message.registers()).filter(|_| !message.is_forwarded());
        if let Some((source, imsi)) = sender {
            self.identity.on_sip_register(source, imsi);
        }
        message.has_sos_contact().then_some(())?;
        let ue = self.sip_sender(message, packet);
        let request = self.request(ue, Asked::Attempt(Attempt::SipRegister), Domain::Ims);
        let request = Request { address: packet.source, ..request };
        self.transactions.on_sip_request(message, request, true).map(Subject::Copy)
    }

    fn on_invite(&mut self, message: &sip::Message<'_>, packet: IpPacket) -> Option<Subject> {
        let uri = uri::request_uri(message.line).filter(|_| !message.is_within_dialog())?;
        let (invite, frame) = (Invite::of_uri(uri.value), self.identity.transport().frame);
        if let Some(Invite::Sos(service)) = &invite
            && self.transactions.on_forwarded_sos(message, service)
        {
            return None;
        }
        self.calls.on_invite(message, frame).then_some(())?;

        let ue = self.sip_sender(message, packet);
        let is_mobile =
            message.is_over_3gpp_access() || packet.is_mobile && !message.is_forwarded();
        let stranger = is_mobile.then(|| CallersNumbers { store: None, sim: Sim::unseen() });
        let is_local_number = matches!(invite, Some(Invite::Number(_)));
        let target =
            invite.and_then(|invite| calls::over_ims(invite, self.caller(ue).or(stranger)));
        let (call, mut request) = match target {
            Some(target) => match self.calls.original_of(message, frame) {
                Some(original) => return Some(Subject::Copy(original)),
                None => {
                    let (call, request) = self.call(ue, uri.span.with(target), Domain::Ims);
                    (Some(call), request)
                }
            },
            // The network may know better.
            None => {
                let number = uri::user_part(uri.value)?.chars().take(LONGEST_DIALLED).collect();
                let asked =
                    Asked::Call(report::Call { number: Some(number), ..Default::default() });
                let mut request = self.request(ue, asked, Domain::Ims);
                if let Some(known) = &mut request.known {
                    known.lacks_the_number = is_local_number;
                }
                (None, request)
            }
        };
        request.address = packet.source.filter(|_| !message.is_forwarded());
        let original = self.transactions.on_sip_request(message, request, call.is_some());
        call.map(|call| original.map_or(call, Subject::Copy))
    }

    fn sip_sender(&mut self, request: &sip::Message<'_>, packet: IpPacket) -> Option<UeId> {
        let only = self.only_phone().filter(|_| !request.is_forwarded());
        (!request.is_forwarded()).then(|| self.identity.sip_sender(request, packet, only))?
    }

    /// Without an accept, nothing shows that the capture is a mobile's.
    pub(super) fn only_phone(&mut self) -> Option<UeId> {
        self.identity
            .only_phone()
            .filter(|&ue| self.identity.ue_state(ue).lists.has_had_an_accept())
    }

    fn caller(&mut self, ue: Option<UeId>) -> Option<CallersNumbers<'_>> {
        let ListHolder { lists, owns_sim_trace } = holder(&mut self.identity, ue?);
        Some(CallersNumbers { store: lists.known(), sim: self.lists.sim(owns_sim_trace) })
    }

    fn call(
        &mut self,
        ue: Option<UeId>,
        target: Spanned<Target>,
        domain: Domain,
    ) -> (Subject, Request) {
        let (Spanned { value: mut target, span }, mut retries) = (target, None);
        if let (Target::Services { services, unexplained, .. }, Some(ue)) = (&mut target, ue) {
            retries = self.identity.ue_state(ue).transactions.redirect_to(services);
            *unexplained &= retries.is_none();
        }
        let request = Request { retries, ..self.request(ue, Asked::Call(target.record()), domain) };
        (Subject::Call(Box::new(Call { span, target })), request)
    }

    fn request(&mut self, ue: Option<UeId>, asked: Asked, domain: Domain) -> Request {
        let mut known = ue.and_then(|ue| self.identity.ue_state(ue).lists.snapshot());
        // The network feature support IEs say nothing about circuit-switched calls.
        if let Some(known) = &mut known {
            known.offer.take_if(|_| domain != Domain::Ims);
        }
        let (frame, ue) = (self.identity.transport().frame, ue.map(|ue| self.identity.label(ue)));
        Request { frame, asked, ue, address: None, known, retries: None }
    }
}
