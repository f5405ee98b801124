//! Matching SIP responses to requests, by Call-ID and CSeq.
//!
//! Only the hop nearest to the caller counts: a proxy may try elsewhere after a failure.

use std::sync::Arc;

use super::{Event, Progress, Request, Transaction, Transactions};
use crate::analysis::recent::Recent;
use crate::codec::carriers::sip::{Alternative, Message};
use crate::codec::cause::{Cause, CauseKind};
use crate::codec::nas::names::MessageName;
use crate::report::{Asked, Outcome};
use crate::ue::FrameNumber;

/// The latest requests, by Call-ID and method. Ordinary INVITEs are among them, since any may be
/// answered with a 380; they have their own room, so that a flood of them loses no emergency call.
#[derive(Default)]
pub struct Open {
    marked: Recent<Sent, 16_384>,
    ordinary: Recent<Sent, 16_384>,
}

struct Sent {
    transaction: Arc<Transaction>,
    /// Of the latest request. One that follows a challenge has the next CSeq.
    frame: FrameNumber,
    sequence: Option<u32>,
    hops: usize,
    is_rewritten: bool,
}

impl Open {
    /// The request of this message's Call-ID and method, and whether it is marked.
    fn find(&mut self, message: &Message<'_>) -> Option<(&mut Sent, bool)> {
        let key = (message.call_id, message.cseq().1);
        match (self.marked.get_mut(key), self.ordinary.get_mut(key)) {
            (Some(marked), Some(other)) if other.frame > marked.frame => Some((other, false)),
            (Some(marked), _) => Some((marked, true)),
            (None, other) => Some((other?, false)),
        }
    }
}

impl Transactions {
    /// Follows an INVITE or an emergency REGISTER. It `is_marked` unless it is an ordinary call.
    /// Gives the frame of the same request, if there was one.
    pub fn on_sip_request(
        &mut self,
        message: &Message<'_>,
        request: Request,
        is_marked: bool,
    ) -> Option<FrameNumber> {
        let (frame, (sequence, method)) = (request.frame, message.cseq());
        let mut continued = None;
        if let Some((sent, was_marked)) = self.sip.find(message) {
            let is_same = sent.transaction.request.asked == request.asked;
            if sent.sequence == sequence && (is_same || message.hops > sent.hops) {
                return Some(sent.frame);
            } else if is_same && was_marked == is_marked && sent.transaction.ending.get().is_none()
            {
                continued = Some(sent.transaction.clone());
            }
        }
        let event = if continued.is_some() { Event::Repeats } else { Event::Opens };
        let transaction = continued.unwrap_or_else(|| self.begin(request));
        if is_marked {
            let name = if method == b"REGISTER" { "REGISTER" } else { "INVITE" };
            self.progress.push(Progress::new(&transaction, MessageName(name), event));
        }
        let sent = Sent { transaction, frame, sequence, hops: message.hops, is_rewritten: false };
        let room = if is_marked { &mut self.sip.marked } else { &mut self.sip.ordinary };
        if !message.call_id.is_empty() {
            room.insert((message.call_id, method), sent);
        }
        None
    }

    /// Follows a proxy's INVITE to an sos URN. Tells whether the caller had dialled a number, which
    /// the proxy has then recognised (TS 24.229 5.2.10.4).
    pub fn on_forwarded_sos(&mut self, message: &Message<'_>, service: &str) -> bool {
        let Some((sent, is_marked)) = self.sip.find(message) else { return false };
        let dials =
            matches!(&sent.transaction.request.asked, Asked::Call(call) if call.number.is_some());
        if !dials || message.hops <= sent.hops || std::mem::replace(&mut sent.is_rewritten, true) {
            return false;
        }
        let progress = Progress::new(
            &sent.transaction,
            MessageName("INVITE rewritten by a proxy"),
            Event::Proceeds,
        );
        if !is_marked {
            self.recognised_later.insert(sent.frame, sent.transaction.clone());
        }
        self.progress.push(Progress {
            recognised: Some(Some(service.into())),
            is_first: !is_marked,
            ..progress
        });
        true
    }

    /// Gives the frame of the same final response, if there was one.
    pub fn on_sip_response(
        &mut self,
        message: &Message<'_>,
        status: u16,
        frame: FrameNumber,
    ) -> Option<FrameNumber> {
        let (sent, is_marked) = self.sip.find(message)?;
        (sent.sequence == message.cseq().0 && message.hops <= sent.hops).then_some(())?;
        if let Some(&(earlier, _)) = sent.transaction.ending.get() {
            return (status >= 200).then_some(earlier);
        }
        let mut recognised = None;
        let outcome = match status {
            380 => message.alternative().map(|alternative| match alternative {
                Alternative::Emergency(service) => {
                    recognised = Some(service);
                    Outcome::Redirected
                }
                Alternative::Other => Outcome::Rejected,
            }),
            // After these a UE sends the request again.
            ..200 | 300..=305 | 401 | 407 | 422 | 423 | 494 => None,
            200..300 => Some(Outcome::Accepted),
            487 => Some(Outcome::Abandoned),
            _ => Some(Outcome::Rejected),
        };
        let is_first = !is_marked && !sent.is_rewritten;
        if is_first {
            recognised.as_ref()?;
            self.recognised_later.insert(sent.frame, sent.transaction.clone());
        }
        let progress = match outcome {
            Some(outcome) => {
                Progress::ending(&sent.transaction, MessageName(""), outcome, [sent.frame, frame])
            }
            None => Progress::new(&sent.transaction, MessageName(""), Event::Proceeds),
        };
        let cause = Some(Cause { kind: CauseKind::Sip, number: status });
        self.progress.push(Progress { cause, recognised, is_first, ..progress });
        None
    }
}
