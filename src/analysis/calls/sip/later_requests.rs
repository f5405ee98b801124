//! What an ACK, a CANCEL, a BYE or a re-INVITE does to its call.

use super::dialog::{DialogKey, Position};
use super::{SipMatcher, SipMessage};
use crate::analysis::calls::{CallMessage, EventKind, Log, Unobservable};
use crate::codec::carriers::sip::Method;
use crate::report::Side;

impl SipMatcher {
    /// Follows an INVITE with a To tag, which shows that the call was answered. After a failure it
    /// is a further try, from a phone that has wrongly kept the tag.
    pub fn on_reinvite(&mut self, log: &mut Log, sip: &SipMessage<'_>) {
        let dialog = self.dialogs.by_call_id(sip).and_then(|key| self.dialogs.get(key));
        if let Some((id, dialog)) = dialog.and_then(|dialog| Some((dialog.latest()?, dialog))) {
            if !log[id].is_open() {
                return;
            } else if dialog.position(sip) == Position::Nearest || dialog.is_to_caller(sip) {
                log.mark_unobservable(id, Unobservable::UnseenAnswer);
            }
        }
        self.reinvites.insert(sip.exchange(), ());
    }

    /// True for a response or an ACK that belongs to a re-INVITE. It does not change the call's
    /// result.
    pub fn follows_a_reinvite(&mut self, log: &mut Log, sip: &SipMessage<'_>) -> bool {
        let follows = matches!(sip.message.method, Method::Invite | Method::Ack)
            && self.reinvites.get_mut(sip.exchange()).is_some();
        let key = follows.then(|| self.dialogs.by_call_id(sip)).flatten();
        if let Some(id) = key.and_then(|key| self.dialogs.get(key)?.latest()) {
            log.add_event(id, EventKind::Belongs, &sip.step());
        }
        follows
    }

    /// Follows any other request: an ACK, a CANCEL, a BYE, or one within a dialog.
    pub fn on_later_request(&mut self, log: &mut Log, key: DialogKey, sip: &SipMessage<'_>) {
        let Some(dialog) = self.dialogs.get(key) else { return };
        let Some(id) = dialog.latest() else { return };
        let is_callers = dialog.position(sip) == Position::Nearest;
        let is_nearest = is_callers || dialog.is_to_caller(sip);
        let from = if is_callers { Side::Caller } else { Side::Network };
        let message = || CallMessage { from, ..sip.step_with_remarks() };
        if is_callers && sip.message.method != Method::Cancel && log[id.call].answer.is_some() {
            log.acknowledge(id);
        }
        let same_sequence = dialog
            .transactions
            .iter_mut()
            .rfind(|transaction| transaction.sequence == sip.message.sequence);
        // RFC 3261 17.1.1.3: the ACK of a 2xx has a new branch.
        let same_sequence = same_sequence
            .filter(|transaction| !transaction.is_acknowledged || transaction.via == sip.via());
        match (sip.message.method, same_sequence) {
            (Method::Bye, _) if is_nearest && log.is_connected(id) => {
                let callee =
                    if is_callers { sip.message.tag_of_to() } else { sip.message.tag_of_from() };
                match dialog.answers.on_bye(callee) {
                    true => log.hang_up(id, message()),
                    false => log.add_step(id, EventKind::Belongs, message()),
                }
            }
            (Method::Refer, _) if is_nearest && !is_callers && log.is_connected(id) => {
                log[id.call].is_transferred = true;
                log.add_step(id, EventKind::Belongs, message());
            }
            (Method::Cancel, Some(_)) if is_callers && log[id].is_open() => {
                dialog.cancel(sip.message.sequence);
                log.give_up(id, &message());
                log.add_step(id, EventKind::Belongs, message());
            }
            // RFC 3261 15: a caller may also end an early dialog with a BYE.
            (Method::Bye, _) if is_nearest && log[id].is_open() => {
                dialog
                    .transactions
                    .iter_mut()
                    .for_each(|transaction| transaction.is_cancelled |= is_callers);
                log.mark_unobservable(id, Unobservable::UnseenAnswer);
                log.add_step(id, EventKind::Belongs, message());
            }
            (Method::Ack, Some(transaction))
                if is_callers && transaction.answer.is_none() && log[id].is_open() =>
            {
                log.mark_unobservable(id, Unobservable::UnseenAnswer);
                log.add_step(id, EventKind::Belongs, message());
            }
            (Method::Ack, Some(transaction)) if is_callers && transaction.via == sip.via() => {
                transaction.is_acknowledged = true;
                log.add_event(id, EventKind::Belongs, &sip.step());
            }
            (Method::Ack, None) if is_callers && log[id.call].answer.is_none() => {
                let id = Self::imply_request(log, dialog, id, sip);
                log.mark_unobservable(id, Unobservable::UnseenAnswer);
                log.add_step(id, EventKind::Belongs, message());
            }
            (method, _) => {
                let is_unanswered = dialog.transactions.iter().all(|transaction| {
                    !transaction.has_provisional && transaction.answer.is_none()
                });
                // A PRACK or an UPDATE needs the tag of an answer.
                if method == Method::Other
                    && is_callers
                    && is_unanswered
                    && sip.message.tag_of_to().is_some()
                {
                    log.mark_unobservable(id, Unobservable::UnseenAnswer);
                }
                log.add_event(id, EventKind::Belongs, &sip.step());
            }
        }
    }
}
