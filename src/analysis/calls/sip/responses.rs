//! What a SIP response does to its call.

use super::dialog::{Dialog, DialogKey, DialogKind, Position, Transaction};
use super::{SipMatcher, SipMessage};
use crate::analysis::calls::result::REMEDIABLE;
use crate::analysis::calls::{CallMessage, EventKind, Log, TryId};
use crate::analysis::recent::short_digest;
use crate::codec::carriers::sip::{Alternative, Method};
use crate::report::Outcome;
use crate::ue::FrameNumber;

/// What a final response means.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Meaning {
    Ends(Outcome),
    /// The response is no rejection: the caller should send its request again.
    Defers,
}

impl SipMatcher {
    /// Follows a response. If it repeats an earlier final response, gives the frame of that one.
    pub fn on_response(
        &mut self,
        log: &mut Log,
        key: DialogKey,
        sip: &SipMessage<'_>,
        status: u16,
    ) -> Option<FrameNumber> {
        let dialog = self.dialogs.get(key)?;
        if let DialogKind::Ordinary(ordinary) = &mut dialog.kind {
            ordinary.add_frame(sip.at.frame);
        }
        let mut id = dialog.latest()?;
        if !matches!(sip.message.method, Method::Invite | Method::Register) {
            // A capture of one direction has only the response to the CANCEL.
            if sip.message.method == Method::Cancel
                && dialog.position(sip) == Position::Nearest
                && log[id].is_open()
            {
                dialog.cancel(sip.message.sequence);
                log[id].gave_up.get_or_insert(sip.at.time);
            } else if sip.message.method == Method::Refer && status >= 300 {
                log[id.call].is_transferred = false;
            } else if log[id].has_progress && dialog.position(sip) == Position::Nearest {
                // The answer to a PRACK or an UPDATE may show that the preconditions are met.
                let is_heard = log[id].is_open() && sip.message.has_early_media();
                log[id].is_ringing |= is_heard;
            }
            log.add_event(id, EventKind::Belongs, &sip.step());
            return None;
        }
        let is_connected = log[id.call].answer.is_some();
        if dialog.position(sip) != Position::Nearest {
            let message = CallMessage { is_inner: true, ..sip.step_with_remarks() };
            match status >= 200 && !is_connected {
                true => log.add_step(id, EventKind::Belongs, message),
                false => log.add_event(id, EventKind::Belongs, &message),
            }
            return None;
        }
        log.on_nearest_hop(id);
        log.on_way_back(id);
        let unfinished = || {
            dialog.transactions.iter().rposition(|transaction| {
                transaction.sequence == sip.message.sequence && transaction.answer.is_none()
            })
        };
        let index = match dialog.transaction_of(sip).or_else(unfinished) {
            Some(index) => index,
            // It answers a re-INVITE, or the end of a registration.
            None if is_connected
                || sip.message.method == Method::Register && log[id].ending().is_some() =>
            {
                log.add_event(id, EventKind::Belongs, &sip.step());
                return None;
            }
            None => {
                id = Self::imply_request(log, dialog, id, sip);
                dialog.transactions.len() - 1
            }
        };
        if status < 200 {
            on_provisional(log, dialog, (id, index), sip);
            return None;
        } else if status < 300 {
            dialog.answers.on_answer(sip.message.tag_of_to());
        }
        if let Some((original, _)) =
            dialog.transactions[index].answer.filter(|&(_, earlier)| earlier == status)
        {
            log.repeat(id, original, &sip.step());
            return Some(original);
        }
        let meaning = on_final(log, dialog, (id, index), sip, status)?;
        self.expect_next_request(log, (key, id), sip, (meaning, status));
        None
    }

    /// Remembers the identity or the URI that a response tells the caller to use in its next
    /// request.
    fn expect_next_request(
        &mut self,
        log: &mut Log,
        (key, id): (DialogKey, TryId),
        sip: &SipMessage<'_>,
        answer: (Meaning, u16),
    ) {
        let Some(address) = sip.client() else { return };
        match answer {
            (Meaning::Defers, 300..400) => {
                _ = self.redirected.insert((sip.client(), sip.message.contact_uri()), key)
            }
            (Meaning::Ends(Outcome::Redirected), 403) => {
                self.allow_anonymous(log, address, id.call)
            }
            (Meaning::Ends(Outcome::Accepted), _) if sip.message.method == Method::Register => {
                for user in sip.message.associated_uris().filter_map(SipMessage::user_of) {
                    self.callers.add(address, Some(&user), id.call, false);
                    log[id.call].sender.get_or_insert_default().allow(short_digest(Some(user)));
                }
            }
            _ => {}
        }
    }
}

fn on_provisional(
    log: &mut Log,
    dialog: &mut Dialog,
    (id, index): (TryId, usize),
    sip: &SipMessage<'_>,
) {
    let transaction = &mut dialog.transactions[index];
    transaction.has_provisional = true;
    if transaction.answer.is_some() || !log[id].is_open() {
        return log.add_event(id, EventKind::Belongs, &sip.step());
    }
    log[id].has_progress |= sip.message.status >= Some(180);
    log[id].is_ringing |= sip.message.is_ringing();
    log.add_step(id, EventKind::Proceeds, sip.step());
}

/// Follows a final response. `None` if it does not change the try's outcome.
fn on_final(
    log: &mut Log,
    dialog: &mut Dialog,
    (id, index): (TryId, usize),
    sip: &SipMessage<'_>,
    status: u16,
) -> Option<Meaning> {
    let (meaning, message) = (meaning_of(dialog, index, sip, status), sip.step_with_remarks());
    let transaction = &mut dialog.transactions[index];
    transaction.realm = short_digest(sip.message.realm());
    let (was_answered, request) =
        (transaction.answer.replace((sip.at.frame, status)).is_some(), transaction.frame);
    let is_decided = match meaning {
        // RFC 3261 16.7: a 2xx is passed on even after a failure.
        Meaning::Ends(Outcome::Accepted) => {
            matches!(log[id].ending(), Some((_, Outcome::Accepted)))
        }
        _ => {
            let mut others = dialog
                .transactions
                .iter()
                .enumerate()
                .filter(|(_, transaction)| transaction.answer.is_none());
            let another_goes_on = others.any(|(other, transaction)| {
                other > index
                    || transaction.has_provisional && transaction.sequence == sip.message.sequence
            });
            was_answered || another_goes_on || !log[id].is_open()
        }
    };
    match meaning {
        _ if is_decided => log.add_step(id, EventKind::Belongs, message),
        Meaning::Ends(outcome) => log.end(id, outcome, request, message),
        Meaning::Defers => log.defer(id, message),
    }
    (!is_decided).then_some(meaning)
}

fn meaning_of(dialog: &Dialog, index: usize, sip: &SipMessage<'_>, status: u16) -> Meaning {
    let (earlier, transaction) = (&dialog.transactions[..index], &dialog.transactions[index]);
    Meaning::Ends(match status {
        ..300 => Outcome::Accepted,
        // The answer to a CANCEL is a 487, but another failure may cross it.
        _ if transaction.is_cancelled => Outcome::Abandoned,
        380 | 403 => match (status, sip.message.alternative()) {
            (380, Some(Alternative::Emergency(_))) | (_, Some(Alternative::AnonymousEmergency)) => {
                Outcome::Redirected
            }
            (380, Some(Alternative::Other) | None) => return Meaning::Defers,
            _ => Outcome::Rejected,
        },
        401 | 407 => {
            // A phone may begin with the credentials of an earlier challenge (RFC 3261 22.3).
            // Each proxy on the way may challenge for a realm of its own.
            let status_of =
                |transaction: &Transaction| transaction.answer.map(|(_, status)| status);
            let mut challenged =
                earlier.iter().rev().take_while(|each| matches!(status_of(each), Some(401 | 407)));
            let realm = short_digest(sip.message.realm());
            let was_challenged =
                challenged.any(|each| status_of(each) == Some(status) && each.realm == realm);
            match was_challenged
                && transaction.has_credentials[usize::from(status == 407)]
                && !sip.message.is_stale_challenge()
            {
                true => Outcome::Rejected,
                false => return Meaning::Defers,
            }
        }
        // RFC 3261 8.1.3.4 and 8.1.3.5, RFC 4028 6, RFC 3329 2.3.1.
        300..=399 | 420..=423 | 494 => return Meaning::Defers,
        _ if REMEDIABLE.contains(&status) => return Meaning::Defers,
        _ => Outcome::Rejected,
    })
}
