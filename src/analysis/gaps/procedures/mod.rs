//! Which request a message opens or answers, and which gaps that leaves.
//!
//! A request opens a procedure, which passes through named states until an answer ends it.

use std::net::IpAddr;

use super::completes::{Completes, Unmatched};
use super::log_copies::LogCopies;
use super::open_gaps::{GapId, OpenGaps};
use super::registration::{self, AnsweredRequest, Registration};
use super::sctp::{self, SctpMessages, SeenChunk};
use crate::analysis::input::{Interface, Transport};
use crate::analysis::recent::{Recent, digest};
use crate::analysis::{Message, PerRadio};
use crate::codec::carriers::gsmtap;
use crate::codec::nas::message::{DetachedFrom, Mobility, NasMessage, Protocol, Session};
use crate::codec::nas::outline::without_padding;
use crate::codec::nas::protection::Protected;
use crate::codec::{Accept, Direction, Imsi, Plmn};
use crate::report::{Gap, GapCause, Hides, Reject};
use crate::security::DecipherFailure;
use crate::ue::FrameNumber;

/// How many requests may wait at once on an interface that does not tell phones apart.
const MAX_WAITING: usize = 64;

/// The open procedures of one connection, or of one UE.
#[derive(Clone, Debug, Default)]
pub struct OpenProcedures {
    /// The open registrations: one for each protocol, unless the interface does not tell phones
    /// apart.
    registrations: Vec<Registration>,
    completes: Completes,
}

/// The connection and the UE whose procedures a message may belong to.
pub struct ProcedureScope<'p> {
    pub connection: &'p mut OpenProcedures,
    pub ue: Option<&'p mut OpenProcedures>,
    pub imsi: Option<Imsi>,
    pub transport: &'p Transport,
}

#[derive(Default)]
pub struct Procedures {
    open_gaps: OpenGaps,
    logs: PerRadio<LogCopies>,
    sctp: SctpMessages,
    ciphered_flows: Recent<(), 16_384>,
    unread_gsmtap_types: Recent<(), 256>,
    /// In a phone's log: the last request, which the log may have several times.
    logged_requests: PerRadio<Vec<u8>>,
    /// The registrations that have passed the security mode, by the digest of their request. The UE
    /// may send that request again on another connection.
    secured: Recent<Registration, 256>,
}

impl Procedures {
    pub fn open_gaps(&self) -> &OpenGaps {
        &self.open_gaps
    }

    pub fn begin_message(&mut self) {
        self.open_gaps.begin_message();
    }

    /// Drops the gaps from this frame on. When a read filter drops a frame, the next frame gets its
    /// number.
    pub fn forget_from(&mut self, frame: FrameNumber) {
        self.open_gaps.forget_from(frame);
    }

    pub fn on_sctp_chunk(&mut self, chunk: &SeenChunk<'_>, direction: impl FnOnce() -> Direction) {
        self.sctp.on_chunk(chunk, direction, &mut self.open_gaps);
    }

    /// Wireshark has given up on a frame of signalling before its end.
    pub fn on_unfinished_frame(&mut self, frame: FrameNumber) {
        self.open_gaps.add(sctp::gap(GapCause::Undissected, frame));
    }

    /// Adds one gap for all GSMTAP packets of a type that nothing reads.
    pub fn on_unread_gsmtap(&mut self, kind: gsmtap::Type, frame: FrameNumber) {
        if self.unread_gsmtap_types.remember(kind, ()).is_none() {
            self.open_gaps.add(sctp::gap(GapCause::Gsmtap(kind), frame));
        }
    }

    /// Adds one gap for all ciphered ESP or TLS between two addresses.
    pub fn on_ciphered_flow(
        &mut self,
        cause: GapCause,
        mut ends: [Option<IpAddr>; 2],
        imsi: Option<Imsi>,
        frame: FrameNumber,
    ) {
        ends.sort_unstable();
        if self.ciphered_flows.remember((cause.name(), ends, imsi), ()).is_none() {
            self.open_gaps.add(Gap { cause, frame, hides: Hides::NoAccept, imsi });
        }
    }

    /// Follows a plain message. If it is an accept, `accept` has it decoded, and the result is its
    /// request, if the capture has that.
    pub fn on_message(
        &mut self,
        message: &NasMessage<'_>,
        accept: Option<&Accept<'_>>,
        body: Message<'_>,
        mut scope: ProcedureScope<'_>,
    ) -> Option<AnsweredRequest> {
        if scope.transport.interface == Interface::PhoneLog {
            let log = &mut self.logs[scope.transport.radio];
            for id in log.on_plain(message, body.octets, scope.transport.direction) {
                self.open_gaps.set(id, None);
                scope
                    .open()
                    .registrations
                    .iter_mut()
                    .for_each(|open| open.on_plain_copy(id, &mut self.open_gaps));
            }
        }
        self.refresh(&mut scope);
        match *message {
            NasMessage::Mobility(protocol, message) => match accept {
                Some(accept) => return self.on_accept(protocol, accept, body, scope),
                None => self.on_mobility(protocol, message, body, scope),
            },
            NasMessage::CipheringModeCommand => self.on_secured(&[Protocol::Mm], scope),
            NasMessage::ChannelRelease => scope.on_release(&[Protocol::Mm]),
            // A phone's log has the session request of an attach a second time, on its own.
            NasMessage::Session(id, Session::Request(_))
                if scope.transport.interface != Interface::PhoneLog =>
            {
                self.on_registered_activity(id.protocol(), &mut scope)
            }
            NasMessage::Session(..) | NasMessage::CallControl(..) => {}
            NasMessage::PagingResponse(_)
            | NasMessage::IdentityRequest(_)
            | NasMessage::SessionRefusal(..)
            | NasMessage::Other => {}
        }
        None
    }

    fn on_mobility(
        &mut self,
        protocol: Protocol,
        message: Mobility,
        body: Message<'_>,
        mut scope: ProcedureScope<'_>,
    ) {
        use Mobility::*;
        match message {
            RegistrationRequest(request) => {
                let request = AnsweredRequest {
                    comes_from: request.comes_from,
                    is_periodic: request.is_periodic,
                };
                self.on_request(protocol, request, body.octets, scope)
            }
            SecurityModeComplete => self.on_secured(&[protocol], scope),
            RegistrationReject(..) | AuthenticationReject => {
                _ = self.on_answer(protocol, &mut scope)
            }
            RegistrationComplete => self.on_complete(protocol, scope),
            Detach(detach) if detach.from == DetachedFrom::CircuitDomain => {}
            Detach(_) if !scope.is_shared() => {
                if let Some(mut open) = scope.open().take(protocol) {
                    open.on_aborted(scope.transport.time, &mut self.open_gaps);
                }
            }
            // The UE has started another procedure. On the connection of its request, that shows
            // that it was accepted.
            ServiceRequest(..) if !scope.is_shared() => {
                if scope.transport.interface == Interface::AOrIu {
                    self.on_registered_activity(protocol, &mut scope);
                }
                scope.open().take(protocol);
            }
            TmsiReallocation(_) if protocol == Protocol::Mm => {
                scope.open().completes.expect(protocol)
            }
            // TS 24.008 4.4.4.6: it also confirms an accept with a TMSI.
            ReallocationComplete if protocol == Protocol::Mm => {
                let open = scope.open();
                if !open.completes.take_due(protocol)
                    && let Some(registration) = open.find(Some(protocol))
                {
                    registration.on_registered_activity(&mut self.open_gaps);
                }
            }
            ServiceRequest(..) | ServiceAccept | ServiceReject(_) | ServiceAbort | Abort(_)
            | Detach(_) => {}
            AuthenticationRequest(_) | SecurityModeCommand(_) | IdentityResponse(_) => {}
            GutiReallocation(_) | TmsiReallocation(_) | ReallocationComplete | Accept(_) => {}
        }
    }

    fn on_accept(
        &mut self,
        protocol: Protocol,
        accept: &Accept<'_>,
        body: Message<'_>,
        mut scope: ProcedureScope<'_>,
    ) -> Option<AnsweredRequest> {
        let (transport, calls_for_complete) = (scope.transport, accept.calls_for_complete);
        let request = self.on_answer(protocol, &mut scope);
        if let Some(in_base_station) = scope.in_base_station() {
            in_base_station.completes.on_accept(
                protocol,
                calls_for_complete,
                transport,
                &mut self.open_gaps,
            );
        }
        let completes = &mut scope.open().completes;
        let completed_request =
            completes.on_accept(protocol, calls_for_complete, transport, &mut self.open_gaps);
        if body.is_cut() {
            self.open_gaps.add(scope.gap(GapCause::CutAccept, Hides::PossibleAccept));
        }
        request.or(completed_request)
    }

    /// Whether a reject is a further copy of one in a phone's log.
    pub fn is_logged_again(&mut self, reject: Reject, transport: &Transport) -> bool {
        transport.interface == Interface::PhoneLog
            && self.logs[transport.radio].on_reject(reject, transport)
    }

    /// Follows the security mode being completed for the registrations of these protocols.
    pub fn on_secured(&mut self, protocols: &[Protocol], mut scope: ProcedureScope<'_>) {
        self.refresh(&mut scope);
        if !scope.is_shared() {
            let open = scope.open().registrations.iter_mut();
            let concerned =
                open.filter(|open| protocols.contains(&open.protocol) && !open.is_released());
            for open in concerned {
                open.on_secured(&mut self.open_gaps);
                self.secured.insert(open.digest, open.clone());
            }
        }
    }

    /// Follows a downlink GMM or SM message under GPRS ciphering. Requests are never ciphered, so
    /// it can be an accept only if a request is waiting.
    pub fn on_ciphered_llc(&mut self, mut scope: ProcedureScope<'_>) {
        self.refresh(&mut scope);
        if scope.open().find(Some(Protocol::Gmm)).is_some_and(|open| !open.has_unread_answer()) {
            scope.enter_unread(
                GapCause::GprsCiphered,
                Some(Protocol::Gmm),
                true,
                &mut self.open_gaps,
            );
        }
    }

    /// Follows a message that stays ciphered.
    pub fn on_ciphered(
        &mut self,
        message: &Protected<'_>,
        failure: DecipherFailure,
        mut scope: ProcedureScope<'_>,
    ) {
        let (protocol, mut direction) = (message.system.into(), scope.transport.direction);
        if message.completes_security_mode() {
            direction = Direction::Uplink;
            self.on_secured(&[protocol], scope.again());
        }
        self.refresh(&mut scope);
        let (cause, is_logged) = (
            GapCause::Ciphered(message.system, failure),
            scope.transport.interface == Interface::PhoneLog,
        );
        let log = &mut self.logs[scope.transport.radio];
        let mut add = || {
            scope.enter_unread(
                cause,
                Some(protocol),
                direction != Direction::Uplink,
                &mut self.open_gaps,
            )
        };
        match is_logged {
            true => log.on_ciphered(message, direction, add),
            false => _ = add(),
        }
    }

    /// Follows a message or a PDU that the snap length cut before its type.
    pub fn on_cut(&mut self, may_be_accept: bool, mut scope: ProcedureScope<'_>) {
        self.refresh(&mut scope);
        let may_answer = may_be_accept && scope.transport.direction != Direction::Uplink;
        scope.enter_unread(GapCause::CutMessage, None, may_answer, &mut self.open_gaps);
    }

    fn on_registered_activity(&mut self, protocol: Protocol, scope: &mut ProcedureScope<'_>) {
        if !scope.is_shared()
            && let Some(open) = scope.open().find(Some(protocol))
        {
            open.on_registered_activity(&mut self.open_gaps);
            self.secured.remove(open.digest);
        }
    }

    fn refresh(&mut self, scope: &mut ProcedureScope<'_>) {
        let (imsi, open) = (scope.imsi, scope.open());
        let answered =
            open.registrations.extract_if(.., |each| each.was_answered_elsewhere(&self.open_gaps));
        answered.for_each(|registration| open.completes.expect(registration.protocol));
        open.registrations.iter_mut().for_each(|each| each.on_imsi(imsi, &mut self.open_gaps));
    }

    fn on_request(
        &mut self,
        protocol: Protocol,
        about: AnsweredRequest,
        request: &[u8],
        mut scope: ProcedureScope<'_>,
    ) {
        let (imsi, transport, is_shared) = (scope.imsi, scope.transport, scope.is_shared());
        if transport.interface == Interface::PhoneLog {
            self.logs[transport.radio].on_request();
            let request = without_padding(request);
            if scope.open().find(Some(protocol)).is_some_and(|open| open.is_new())
                && self.logged_requests[transport.radio] == request
            {
                return;
            }
            request.clone_into(&mut self.logged_requests[transport.radio]);
        }
        // A registration that the base station showed before this one is over.
        if let Some(in_base_station) = scope.in_base_station() {
            in_base_station.registrations.retain(|open| open.protocol != protocol || open.is_new());
            in_base_station.completes.on_request(protocol);
        }
        let (open, digest) = (scope.open(), digest(without_padding(request)));
        if let Some(mut earlier) = self.secured.remove(digest) {
            earlier.on_aborted(transport.time, &mut self.open_gaps);
        }
        let mut is_secured = false;
        if !is_shared {
            // The network ignores the repeat, and goes on with the first.
            is_secured = open
                .take(protocol)
                .is_some_and(|earlier| earlier.digest == digest && earlier.is_secured());
            open.completes.on_request(protocol);
        } else if open.registrations.len() == MAX_WAITING {
            open.registrations.remove(0);
        }
        open.registrations.reserve_exact(1);
        open.registrations.push(Registration::open(
            protocol,
            (about, digest),
            transport,
            imsi,
            &mut self.open_gaps,
        ));
        if is_secured {
            self.on_secured(&[protocol], scope);
        }
    }

    fn on_answer(
        &mut self,
        protocol: Protocol,
        scope: &mut ProcedureScope<'_>,
    ) -> Option<AnsweredRequest> {
        let mut answer = |open: &mut OpenProcedures| {
            let registration = open.take(protocol)?;
            let request = registration.request;
            registration.end_with_answer(&mut self.open_gaps);
            Some(request)
        };
        // The base station's copy of this answer may be under the radio's ciphering.
        if let Some(in_base_station) = scope.in_base_station() {
            answer(in_base_station);
        }
        answer(scope.open()).filter(|_| !scope.is_shared())
    }

    fn on_complete(&mut self, protocol: Protocol, mut scope: ProcedureScope<'_>) {
        let (imsi, transport, is_shared) = (scope.imsi, scope.transport, scope.is_shared());
        let open = scope.open();
        let (is_copy, is_due) =
            (open.completes.is_copy(protocol, transport), open.completes.take_due(protocol));
        if is_copy || is_due && is_shared {
            return;
        }
        let registration = open.take(protocol);
        let request = registration.as_ref().map(|registration| registration.request);
        let lacks_accept = match registration {
            // The accept was read in the other direction of the connection.
            Some(registration) if is_due => {
                registration.end_with_answer(&mut self.open_gaps);
                false
            }
            Some(registration) => registration.end_with_complete(&mut self.open_gaps),
            None => !is_due,
        };
        let gap =
            lacks_accept.then(|| self.open_gaps.add(registration::missing(transport.frame, imsi)));
        if !is_shared {
            open.completes.on_complete(
                protocol,
                transport,
                gap.map(|gap| Unmatched { gap, request }),
            );
        }
    }
}

impl OpenProcedures {
    /// Takes over the procedures of a UE that has turned out to be the same.
    pub fn merge(&mut self, newer: Self) {
        if !newer.registrations.is_empty() || !newer.completes.is_empty() {
            *self = newer;
        }
    }

    /// Removes one accept that waits for its Complete. False if there is none.
    pub fn take_unconfirmed_accept(&mut self, protocol: Protocol) -> bool {
        self.completes.take_due(protocol)
    }

    /// Adds an accept that waits for its Complete, and was read in the other direction of the
    /// connection.
    pub fn add_unconfirmed_accept(&mut self, protocol: Protocol) {
        self.completes.expect(protocol);
    }

    /// The latest registration of this protocol, or with `None` of any protocol.
    fn find(&mut self, protocol: Option<Protocol>) -> Option<&mut Registration> {
        self.registrations
            .iter_mut()
            .rfind(|open| protocol.is_none_or(|wanted| wanted == open.protocol))
    }

    fn take(&mut self, protocol: Protocol) -> Option<Registration> {
        let index = self.registrations.iter().rposition(|open| open.protocol == protocol)?;
        let taken = self.registrations.remove(index);
        self.registrations.shrink_to_fit();
        Some(taken)
    }
}

impl ProcedureScope<'_> {
    /// The PLMN that the pending request comes from.
    pub fn comes_from(&mut self) -> Option<Plmn> {
        self.open().find(None)?.request.comes_from
    }

    /// Follows the release of the radio connection that carries these protocols. A phone's log is
    /// all one connection, so the next security mode would be taken for that of a waiting request.
    pub fn on_release(&mut self, protocols: &[Protocol]) {
        if !self.is_shared() {
            let open = self.open().registrations.iter_mut();
            open.filter(|open| protocols.contains(&open.protocol))
                .for_each(Registration::on_release);
        }
    }

    fn again(&mut self) -> ProcedureScope<'_> {
        ProcedureScope {
            connection: self.connection,
            ue: self.ue.as_deref_mut(),
            imsi: self.imsi,
            transport: self.transport,
        }
    }

    /// The open procedures. On Gb and within a base station they are kept with the UE, because it
    /// changes its connection ids during a procedure.
    fn open(&mut self) -> &mut OpenProcedures {
        match (self.transport.interface, &mut self.ue) {
            (Interface::Gb | Interface::BaseStation, Some(ue)) => ue,
            _ => self.connection,
        }
    }

    /// For a message on S1AP or NGAP: the same UE's procedures within the base station.
    fn in_base_station(&mut self) -> Option<&mut OpenProcedures> {
        self.ue.as_deref_mut().filter(|_| self.transport.interface == Interface::S1OrNg)
    }

    /// Whether the connection stands for many phones.
    fn is_shared(&self) -> bool {
        self.transport.interface == Interface::Other
    }

    fn gap(&self, cause: GapCause, hides: Hides) -> Gap {
        Gap { cause, frame: self.transport.frame, hides, imsi: self.imsi }
    }

    fn enter_unread(
        &mut self,
        cause: GapCause,
        protocol: Option<Protocol>,
        may_answer: bool,
        open_gaps: &mut OpenGaps,
    ) -> GapId {
        let gap = self.gap(cause, if may_answer { Hides::PossibleAccept } else { Hides::NoAccept });
        match self.open().find(protocol).filter(|_| may_answer) {
            Some(registration) => registration.on_unread_answer(gap, open_gaps),
            None => open_gaps.add(gap),
        }
    }
}

#[cfg(test)]
mod tests;
