//! Finds the call that a SIP request belongs to. Only the hop nearest to the caller decides the
//! outcome, since a proxy may try another server after a failure.

mod callers;
mod dialog;
mod forks;
mod later_requests;
mod losses;
mod message;
mod pieces;
mod responses;
mod ways_back;

use std::net::IpAddr;

use callers::{ANONYMOUS, Callers};
pub use dialog::DialogKey;
use dialog::{Dialog, DialogKind, Dialogs, Ordinary, Position};
pub use message::SipMessage;
pub use pieces::{Piece, Pieces};
use ways_back::WaysBack;

use super::result::deadline;
use super::{
    CallId, CallMessage, Caller, EventKind, Log, Moment, RecentCalls, Request, TryId, Unobservable,
};
use crate::analysis::recent::Recent;
use crate::codec::carriers::sip::{Method, uri};
use crate::codec::nas::names::MessageName;
use crate::report::{Asked, CallResult};
use crate::ue::FrameNumber;

/// Equal messages that are closer together than this are one, captured twice. A real retransmission
/// comes after T1, which is 500 ms (RFC 3261 17.1.1.1).
const COPY_SECONDS: f64 = 0.1;

#[derive(Default)]
pub struct SipMatcher {
    dialogs: Dialogs,
    callers: Callers,
    /// The dialogs that a 3xx has redirected, by the caller's address and the new URI.
    redirected: Recent<DialogKey, 1024>,
    /// The re-INVITEs of calls whose answer the capture lacks.
    reinvites: Recent<(), 1024>,
    /// The latest messages, by their addresses and headers.
    latest: Recent<Moment, 256>,
    pub ways_back: WaysBack,
}

/// How an INVITE or a REGISTER relates to its known dialog.
pub enum KnownRequest {
    /// A retransmission of the request in this frame.
    Copy(FrameNumber),
    Inner,
    /// A new request from the caller.
    New,
}

impl SipMatcher {
    /// Must be called first for each message. If it was captured before, as on two tunnels, gives
    /// the frame of that copy.
    pub fn on_message(&mut self, log: &mut Log, sip: &SipMessage<'_>) -> Option<FrameNumber> {
        let ends = sip.ends()?;
        self.ways_back.on_sip(log, ends);
        let key = (ends, sip.message.head());
        let is_close = |at: &Moment| {
            at.time.seconds_since(sip.at.time).max(sip.at.time.seconds_since(at.time))
                < COPY_SECONDS
        };
        let original = self.latest.get_mut(key).copied().filter(is_close);
        if original.is_none() {
            self.latest.insert(key, sip.at);
        } else if let Some(id) =
            self.dialogs.by_call_id(sip).and_then(|key| self.dialogs.get(key)?.latest())
        {
            log.add_event(id, EventKind::Belongs, &sip.step());
        }
        original.map(|at| at.frame)
    }

    /// Whether an INVITE with a To tag may be an initial one: its dialog is unknown, or began so too
    /// and has had no answer.
    pub fn may_be_initial(&mut self, log: &Log, sip: &SipMessage<'_>) -> bool {
        let dialog = self.dialogs.by_call_id(sip).and_then(|key| self.dialogs.get(key));
        dialog.is_none_or(|dialog| {
            dialog.has_preset_tag
                && dialog.latest().is_some_and(|id| !log[id.call].is_in_progress())
        })
    }

    /// Finds the dialog of a message. With `may_be_masked`, it may be one with another Call-ID.
    pub fn find(
        &mut self,
        log: &mut Log,
        sip: &SipMessage<'_>,
        may_be_masked: bool,
    ) -> Option<DialogKey> {
        let mut found = self.dialogs.by_call_id(sip);
        // Where two captures were joined, a test script may use the same Call-ID again.
        let is_stale = |key: &mut DialogKey| {
            self.dialogs.get(*key).is_some_and(|dialog| {
                dialog.position(sip) == Position::Nearest
                    && dialog
                        .latest()
                        .is_some_and(|id| log[id.call].has_clock_gone_back(sip.at.time))
            })
        };
        if sip.is_initial_request()
            && let Some(stale) = found.take_if(is_stale)
        {
            self.dialogs.remove(stale);
        }
        let key = found.or_else(|| may_be_masked.then(|| self.by_correlation_id(log, sip))?)?;
        let shows_its_hop =
            matches!(sip.message.method, Method::Invite | Method::Ack | Method::Register);
        Some(if shows_its_hop { self.correct_for_lost_frames(log, key, sip) } else { key })
    }

    fn by_correlation_id(&mut self, log: &Log, sip: &SipMessage<'_>) -> Option<DialogKey> {
        self.dialogs.by_correlation_id(sip, |dialog| match &dialog.kind {
            &DialogKind::Followed(id) => {
                log.is_pending(id.call, sip.at.time) || log[id].is_open() && log[id].is_ringing
            }
            DialogKind::Ordinary(ordinary) => sip.at.time <= deadline(ordinary.request.1.at.time),
        })
    }

    /// Whether this address has made an emergency registration.
    pub fn is_ue(&mut self, address: IpAddr) -> bool {
        self.callers.at(address).is_ue
    }

    pub fn calls_at(&mut self, address: IpAddr) -> RecentCalls {
        self.callers.at(address).calls
    }

    /// The caller and the number of a dialog that the network has not yet taken for an emergency.
    pub fn unrecognised<'s>(
        &'s mut self,
        log: &'s Log,
        key: DialogKey,
    ) -> Option<(&'s Caller, &'s str)> {
        match &self.dialogs.get(key)?.kind {
            DialogKind::Ordinary(ordinary) => match &ordinary.request.0 {
                Request { asked: Asked::Call(call), caller, .. } => {
                    Some((caller, call.number.as_deref()?))
                }
                Request { asked: Asked::Attempt(_), .. } => None,
            },
            &DialogKind::Followed(id) => log[id]
                .recognised_as
                .is_none()
                .then_some((&log[id.call].caller, log[id].dialled()?)),
        }
    }

    pub fn is_inner(&mut self, key: DialogKey, sip: &SipMessage<'_>) -> bool {
        self.dialogs.get(key).is_some_and(|dialog| dialog.position(sip) != Position::Nearest)
    }

    /// Turns an ordinary dialog into an emergency call.
    pub fn follow(&mut self, log: &mut Log, key: DialogKey, ue: Option<&mut RecentCalls>) {
        let Some(mut dialog) = self.dialogs.remove(key) else { return };
        dialog.kind = match dialog.kind {
            DialogKind::Ordinary(ordinary) => {
                let Ordinary { request, has_location, frames } = *ordinary;
                let call = self.continued_by(log, &request.0, ue.as_deref(), &request.1);
                let caller = request.0.caller.clone();
                let id = log.open_late(call, request, &frames);
                log[id.call].has_location = log[id.call].has_location.max(has_location);
                self.add_to_caller(id.call, &caller, ue, false);
                DialogKind::Followed(id)
            }
            followed @ DialogKind::Followed(_) => followed,
        };
        self.insert_dialog(log, key, dialog);
    }

    /// Notes that the network treats the dialled number as an emergency number of this service.
    pub fn recognise(&mut self, log: &mut Log, key: DialogKey, service: Box<str>) {
        if let Some(id) = self.dialogs.get(key).and_then(|dialog| dialog.latest()) {
            log.recognise(id, service);
        }
    }

    /// Follows an INVITE or a REGISTER of a known dialog, unless it is new from the caller.
    pub fn on_known_request(
        &mut self,
        log: &mut Log,
        key: DialogKey,
        sip: &SipMessage<'_>,
        is_rewritten: bool,
    ) -> KnownRequest {
        let Some(dialog) = self.dialogs.get(key) else { return KnownRequest::New };
        if let DialogKind::Ordinary(ordinary) = &mut dialog.kind {
            ordinary.add_frame(sip.at.frame);
        }
        if dialog.position(sip) != Position::Nearest {
            dialog.on_arrival(sip);
            if let Some(id) = dialog.latest() {
                let mut message = CallMessage { is_inner: true, ..sip.step() };
                if is_rewritten {
                    message.name_and_cause.name = MessageName("INVITE rewritten by a proxy");
                }
                log.add_step(id, EventKind::Belongs, message);
            }
            self.dialogs.remember_correlation_ids(key, sip, false);
            return KnownRequest::Inner;
        }
        let Some(index) = dialog.transaction_of(sip) else { return KnownRequest::New };
        // A script may play the same call again, octet for octet.
        let is_over = |id: &TryId| {
            log[id.call].clearing.is_some_and(|end| end.at < sip.at.time)
                && deadline(log[*id].sent.time) < sip.at.time
        };
        let Some(id) = dialog.latest().filter(|id| !is_over(id)) else { return KnownRequest::New };
        let original = dialog.transactions[index].frame;
        log.on_nearest_hop(id);
        log.repeat(id, original, &sip.step());
        KnownRequest::Copy(original)
    }

    /// Follows a new INVITE whose URI is not an emergency one. It still belongs to an emergency
    /// call if it follows that call's redirect.
    pub fn on_ordinary_invite(
        &mut self,
        log: &mut Log,
        key: Option<DialogKey>,
        sip: &SipMessage<'_>,
        request: Option<Request>,
    ) {
        let target = uri::request_uri(sip.message.line).map(|uri| uri.value);
        let redirected = self
            .redirected
            .remove((sip.client(), target))
            .and_then(|key| self.dialogs.get(key)?.latest());
        let redirected = redirected.filter(|id| log.is_pending(id.call, sip.at.time));
        let dialog = key.and_then(|key| self.dialogs.get(key));
        let followed = dialog
            .as_ref()
            .and_then(|dialog| dialog.latest())
            .filter(|id| log[id.call].clearing.is_none());
        if let Some(id) = followed.or(redirected) {
            let request = log.repeated_request(id);
            let id = Self::renew_or_open(log, Some(id), Some(id.call), request, sip);
            return self.add_to_dialog(log, key, id, sip);
        }
        match (dialog, request) {
            (Some(dialog @ Dialog { kind: DialogKind::Ordinary(_), .. }), _) => {
                if dialog.transaction_of(sip).is_none() {
                    dialog.add_transaction(sip);
                }
            }
            (_, Some(request)) => {
                let (key, frames) = (self.dialogs.new_key(sip), vec![sip.at.frame]);
                let ordinary = Ordinary {
                    request: (request, sip.step()),
                    has_location: sip.message.has_location(),
                    frames,
                };
                self.dialogs.insert(key, Dialog::new(DialogKind::Ordinary(ordinary.into()), sip));
                self.dialogs.remember_correlation_ids(key, sip, true);
            }
            (_, None) => {}
        }
    }

    /// Follows a new emergency INVITE or REGISTER, or the answer or the ACK to one that the capture lacks.
    pub fn on_emergency_request(
        &mut self,
        log: &mut Log,
        key: Option<DialogKey>,
        sip: &SipMessage<'_>,
        request: Request,
        ue: Option<&mut RecentCalls>,
    ) -> TryId {
        let is_register = sip.message.method == Method::Register;
        // A phone keeps the Call-ID of its registration for as long as it runs.
        let earlier =
            key.and_then(|key| self.dialogs.get(key)?.latest()).filter(|id| match is_register {
                true => log.is_pending(id.call, sip.at.time) || log[id.call].is_in_progress(),
                false => log[id.call].clearing.is_none(),
            });
        let mut caller = request.caller.clone();
        // The anonymous callers behind a proxy cannot be told apart by address and user.
        caller.address.take_if(|_| {
            sip.message.is_forwarded()
                && sip.message.is_anonymous()
                && sip.message.instance().is_none()
        });
        let call = earlier
            .map(|id| id.call)
            .or_else(|| self.continued_by(log, &request, ue.as_deref(), &sip.step()));
        let undecided = caller.address.filter(|_| call.is_none()).and_then(|address| {
            let calls = self.callers.calls_of(address, caller.user.as_deref());
            log.perhaps_continued_by(calls, &request, sip.at.time)
                .filter(|&id| log[id].caller.ue.is_none())
        });
        let id = Self::renew_or_open(log, earlier, call, request, sip);
        if let Some(earlier) = undecided {
            log.merge_into(earlier, id.call);
        }
        let is_ues_registration = is_register && !sip.message.is_forwarded();
        self.add_to_caller(id.call, &caller, ue, is_ues_registration);
        // TS 24.229 5.1.6.2, 5.1.6.8.2: a UE that cannot register calls anonymously.
        if let Some(address) = caller.address.filter(|_| is_ues_registration) {
            self.allow_anonymous(log, address, id.call);
        }
        self.add_to_dialog(log, key, id, sip);
        id
    }

    fn continued_by(
        &mut self,
        log: &Log,
        request: &Request,
        ue: Option<&RecentCalls>,
        message: &CallMessage,
    ) -> Option<CallId> {
        let Caller { address, user, .. } = &request.caller;
        let by_ue = ue.and_then(|&calls| log.continued_by(calls, request, true, message.at.time));
        let anonymous = request.sip.filter(|sip| sip.is_anonymous).map(|_| Some(ANONYMOUS));
        by_ue.or_else(|| {
            [user.as_deref()].into_iter().chain(anonymous).find_map(|user| {
                let calls = self.callers.calls_of((*address)?, user);
                let call = log.continued_by(calls, request, false, message.at.time)?;
                // Several UEs may have one address.
                (ue.is_none() || log[call].caller.ue.is_none()).then_some(call)
            })
        })
    }

    /// Lets the caller at this address go on anonymously.
    fn allow_anonymous(&mut self, log: &mut Log, address: IpAddr, call: CallId) {
        self.callers.add(address, Some(ANONYMOUS), call, false);
        log[call].sender.get_or_insert_default().may_be_anonymous = true;
    }

    /// Renews the `earlier` try if it has not ended and asks for the same, or else begins one.
    fn renew_or_open(
        log: &mut Log,
        earlier: Option<TryId>,
        call: Option<CallId>,
        request: Request,
        sip: &SipMessage<'_>,
    ) -> TryId {
        let earlier =
            earlier.filter(|&id| log[id].ending().is_none() && log[id].asked == request.asked);
        let id = match earlier {
            Some(id) => {
                log.renew(id, sip.step());
                id
            }
            None if !sip.is_initial_request() => log.open_without_step(call, request, &sip.step()),
            None => log.open(call, request, sip.step()),
        };
        if sip.message.method == Method::Invite && sip.is_initial_request() {
            log[id.call].has_location = log[id.call].has_location.max(sip.message.has_location());
        }
        id
    }

    /// Adds the request that a response or an ACK implies, where the capture lacks it.
    fn imply_request(
        log: &mut Log,
        dialog: &mut Dialog,
        mut id: TryId,
        sip: &SipMessage<'_>,
    ) -> TryId {
        match log[id].ending() {
            Some(_) => {
                id = log.open_without_step(Some(id.call), log.repeated_request(id), &sip.step())
            }
            None => log.renew_without_step(id, &sip.step()),
        }
        dialog.kind = DialogKind::Followed(id);
        dialog.add_transaction(sip);
        id
    }

    /// Adds a new request's transaction to its dialog. The dialog is created if there is none.
    fn add_to_dialog(
        &mut self,
        log: &mut Log,
        key: Option<DialogKey>,
        id: TryId,
        sip: &SipMessage<'_>,
    ) {
        if let Some(ends) = sip.ends().filter(|_| sip.is_initial_request()) {
            self.ways_back.on_request(log, id, ends);
        }
        let dialog_key = key.unwrap_or_else(|| self.dialogs.new_key(sip));
        match self
            .dialogs
            .get(dialog_key)
            .filter(|dialog| dialog.latest().is_some_and(|old| old.call == id.call))
        {
            Some(dialog) => {
                dialog.kind = DialogKind::Followed(id);
                dialog.add_transaction(sip);
            }
            None => self.insert_dialog(log, dialog_key, Dialog::new(DialogKind::Followed(id), sip)),
        }
        self.dialogs.remember_correlation_ids(dialog_key, sip, true);
    }

    fn insert_dialog(&mut self, log: &mut Log, key: DialogKey, dialog: Dialog) {
        let dropped = self.dialogs.insert(key, dialog).and_then(|oldest| oldest.latest());
        if let Some(id) =
            dropped.filter(|&id| log[id].waits() && log[id.call].result() != CallResult::Failed)
        {
            log.mark_unobservable(id, Unobservable::TooManyCalls);
        }
    }

    fn add_to_caller(
        &mut self,
        call: CallId,
        caller: &Caller,
        ue: Option<&mut RecentCalls>,
        is_ue: bool,
    ) {
        if let Some(calls) = ue {
            calls.add(call);
        }
        if let Some(address) = caller.address {
            self.callers.add(address, caller.user.as_deref(), call, is_ue);
        }
    }
}
