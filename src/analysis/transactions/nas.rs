//! Matching NAS answers to one UE's requests.

use std::sync::Arc;

use super::{Event, Progress, Request, Transaction, Transactions};
use crate::analysis::input::{Interface, Transport};
use crate::codec::nas::plain::Protocol;
use crate::codec::nas::request::{RequestId, Role, Signal};
use crate::report::{Asked, Attempt, Outcome};

/// For one UE. The oldest then stays unanswered.
const MOST_OPEN: usize = 8;

/// Nearly every UE has none of this.
#[derive(Debug, Default)]
pub struct UeTransactions(Option<Box<Pending>>);

#[derive(Debug, Default)]
struct Pending {
    /// The oldest first.
    open: Vec<(RequestId, Arc<Transaction>)>,
    /// The call that a 380 has redirected, and the service that it named, until a retry succeeds.
    redirect: Option<(Arc<Transaction>, Option<String>)>,
}

impl UeTransactions {
    pub fn merge(&mut self, other: Self) {
        let Some(other) = other.0 else { return };
        let own = self.0.get_or_insert_default();
        own.open.retain(|(id, _)| other.open.iter().all(|(newer, _)| newer != id));
        own.open.extend(other.open);
        own.redirect = other.redirect.or(own.redirect.take());
    }

    pub fn is_idle(&self) -> bool {
        self.0.as_ref().is_none_or(|pending| pending.open.is_empty())
    }

    /// The redirected call that an emergency call for these services is the retry of.
    pub fn redirect_to(&self, services: &str) -> Option<Arc<Transaction>> {
        let (call, named) = self.0.as_ref()?.redirect.as_ref()?;
        // The circuit-switched domain has a category for the first label, or only the default.
        let fits = |named: &str| {
            [named, named.split('.').next().unwrap_or(named), "default"].contains(&services)
        };
        named.as_deref().is_none_or(fits).then(|| call.clone())
    }

    /// Follows what a message has done to a call of this UE.
    pub fn follow(&mut self, progress: &Progress) {
        match (progress.event, &progress.recognised, &mut self.0) {
            (Event::Ends(Outcome::Redirected, _), Some(service), pending) => {
                let redirect = (progress.transaction.clone(), service.clone());
                pending.get_or_insert_default().redirect = Some(redirect);
            }
            (Event::Ends(Outcome::Accepted, _), _, Some(pending)) => {
                pending.redirect.take_if(|_| progress.transaction.request.retries.is_some());
            }
            _ => {}
        }
    }

    fn take(&mut self, is_it: impl Fn(RequestId, &Asked) -> bool) -> Option<Arc<Transaction>> {
        let open = &mut self.0.as_mut()?.open;
        let index = open.iter().position(|(id, each)| is_it(*id, &each.request.asked))?;
        Some(open.remove(index).1)
    }
}

impl Transactions {
    /// `request` is there if the message is an attempt or a call that concerns us. Without `ue`,
    /// no answer can be matched.
    pub fn on_nas(
        &mut self,
        signal: Signal,
        request: Option<Request>,
        ue: Option<&mut UeTransactions>,
        transport: &Transport,
    ) {
        let mut nobody = UeTransactions::default();
        let ue = ue.unwrap_or(&mut nobody);
        let (outcome, cause) = match signal.role {
            Role::Asks(_) => return self.on_request(signal, request, ue, transport),
            Role::Proceeds => {
                let mut open = ue.0.iter().flat_map(|pending| &pending.open);
                let own = open.find(|(id, _)| *id == signal.id);
                let proceeds =
                    |(_, call): &(_, _)| Progress::new(call, signal.name, Event::Proceeds);
                return self.progress.extend(own.map(proceeds));
            }
            Role::Accepts => (Outcome::Accepted, None),
            Role::Rejects(cause) => (Outcome::Rejected, cause),
            Role::Abandons(cause) => (Outcome::Abandoned, cause),
        };
        if let Some(ended) = ue.take(|id, _| id == signal.id) {
            let frames = [ended.request.frame, transport.frame];
            let progress =
                Progress { cause, ..Progress::ending(&ended, signal.name, outcome, frames) };
            ue.follow(&progress);
            self.progress.push(progress);
        }
    }

    /// TS 24.008 4.5.1.1: the start of ciphering accepts a CM service request.
    pub fn on_secured(&mut self, ue: &mut UeTransactions, transport: &Transport) {
        let service = ue.take(|id, _| id == RequestId::Mobility(Protocol::Mm));
        self.accept_by(service, "start of ciphering", transport);
    }

    fn on_request(
        &mut self,
        Signal { id, name, .. }: Signal,
        request: Option<Request>,
        ue: &mut UeTransactions,
        transport: &Transport,
    ) {
        // Two requests succeed without an answer, and the UE's next step shows it: a fallback by a
        // request in another system, and a CM service by the call (TS 24.501 5.6.1.4, TS 24.301
        // 5.6.1.4.1).
        let granted = ue.take(|open, asked| match id {
            RequestId::Mobility(_) => open != id && *asked == Asked::Attempt(Attempt::Fallback),
            RequestId::Call(_) => open == RequestId::Mobility(Protocol::Mm),
            _ => false,
        });
        self.accept_by(granted, name, transport);

        let is_latest =
            ue.0.as_ref().and_then(|own| own.open.last()).is_some_and(|(last, _)| *last == id);
        let earlier = ue.take(|open, _| open == id);
        let Some(request) = request else { return };
        // A log has a message at several layers. Elsewhere only a session's request is sent again
        // on the same connection.
        let may_repeat = match id {
            RequestId::Mobility(_) | RequestId::Call(_) => {
                is_latest && transport.interface == Interface::PhoneLog
            }
            _ => true,
        };
        let (transaction, event) = match earlier {
            Some(earlier) if may_repeat && earlier.request.asked == request.asked => {
                (earlier, Event::Repeats)
            }
            _ => (self.begin(request), Event::Opens),
        };
        self.progress.push(Progress::new(&transaction, name, event));
        let open = &mut ue.0.get_or_insert_default().open;
        open.drain(..open.len().saturating_sub(MOST_OPEN - 1));
        open.push((id, transaction));
    }

    fn accept_by(&mut self, open: Option<Arc<Transaction>>, name: &'static str, at: &Transport) {
        self.progress.extend(open.map(|open| {
            Progress::ending(&open, name, Outcome::Accepted, [open.request.frame, at.frame])
        }));
    }
}
