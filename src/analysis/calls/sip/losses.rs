//! Corrects two mistakes that lost frames cause: a proxy taken for the caller, and one call taken
//! for two.

use super::dialog::{DialogKey, DialogKind, Position};
use super::{SipMatcher, SipMessage};
use crate::analysis::calls::result::deadline;
use crate::analysis::calls::{Log, Request};

impl SipMatcher {
    /// Gives the key of the message's dialog, which differs from `key` if two dialogs were merged.
    pub(super) fn correct_for_lost_frames(
        &mut self,
        log: &mut Log,
        key: DialogKey,
        sip: &SipMessage<'_>,
    ) -> DialogKey {
        let key = self.learn_first_sender(log, key, sip).unwrap_or(key);
        if let Some(inner) = self
            .dialogs
            .next_hop_dialog(sip)
            .filter(|&inner| inner != key && sip.client() != sip.server())
        {
            self.merge(log, inner, key, sip);
        }
        self.continue_earlier_try(log, key, sip);
        key
    }

    /// Corrects the caller of a dialog whose first request was lost, so that a proxy was taken for
    /// the caller. If the dialog turns out to continue another under a masked Call-ID, gives that
    /// one's key.
    fn learn_first_sender(
        &mut self,
        log: &mut Log,
        key: DialogKey,
        sip: &SipMessage<'_>,
    ) -> Option<DialogKey> {
        let dialog =
            self.dialogs.get(key).filter(|dialog| dialog.position(sip) == Position::Nearer)?;
        let (address, followed) = (sip.client()?, dialog.latest());
        let caller = match &mut dialog.kind {
            DialogKind::Ordinary(ordinary) => &mut ordinary.request.0.caller,
            DialogKind::Followed(id) => &mut log[id.call].caller,
        };
        caller.ue.is_none().then_some(())?;
        // Within a dialog the callee is a client too, under its own name.
        let user = SipMessage::user_of(sip.message.uri_of_from());
        (user.as_deref() == caller.user.as_deref()).then_some(())?;
        caller.address = Some(address);
        dialog.move_nearer(sip);
        let id = followed?;
        if let Some(outer) = self.by_correlation_id(log, sip).filter(|&outer| outer != key) {
            return self.merge(log, key, outer, sip).map(|()| outer);
        }
        self.dialogs.remember_correlation_ids(key, sip, true);
        self.continue_earlier_try(log, key, sip);
        self.callers.add(address, user.as_deref(), id.call, false);
        None
    }

    /// Merges a dialog with a masked Call-ID into the one that it continues. It was taken for a
    /// separate call because the request before it was lost.
    fn merge(
        &mut self,
        log: &mut Log,
        inner: DialogKey,
        outer: DialogKey,
        sip: &SipMessage<'_>,
    ) -> Option<()> {
        let (from, to) =
            (self.dialogs.get(inner)?.latest()?.call, self.dialogs.get(outer)?.latest()?.call);
        (sip.at.time <= deadline(log[from].last_activity) && log[from].caller.ue.is_none())
            .then_some(())?;
        self.dialogs.merge(inner, outer);
        if from != to {
            log.merge_into(from, to);
        }
        Some(())
    }

    /// Merges an earlier call of the same sender into this one. Lost frames may have hidden until
    /// now that both have the same caller.
    fn continue_earlier_try(
        &mut self,
        log: &mut Log,
        key: DialogKey,
        sip: &SipMessage<'_>,
    ) -> Option<()> {
        let (id, address) = (self.dialogs.get(key)?.latest()?, sip.client()?);
        self.callers.at(address).calls.iter().find(|&call| call != id.call)?;
        let user = SipMessage::user_of(sip.message.uri_of_from())
            .filter(|_| !sip.message.is_anonymous())?;
        let calls = self.callers.calls_of(address, Some(&user));
        calls.iter().all(|call| call != id.call).then_some(())?;
        let first = log[id.call].first_request().time;
        let request = Request { sip: Some(sip.request()), ..log.repeated_request(id) };
        let earlier = log.perhaps_continued_by(calls, &request, sip.at.time)?;
        (earlier < id.call
            && log[earlier].last_activity <= first
            && log[earlier].caller.ue.is_none())
        .then(|| log.merge_into(earlier, id.call))
    }
}
