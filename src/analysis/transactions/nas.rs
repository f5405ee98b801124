//! Matching NAS answers to one UE's requests.

use std::sync::Arc;

use super::{Event, Progress, Request, Transaction, Transactions};
use crate::analysis::input::{Interface, Transport};
use crate::codec::cause::Cause;
use crate::codec::nas::message::{CallControl, Mobility, NasMessage, Protocol, RegistrationType};
use crate::codec::nas::message::{RequestType, ServiceType, Session, SessionRequestId};
use crate::codec::nas::names::MessageName;
use crate::report::{Asked, Attempt, Outcome};

/// For one UE. The oldest then stays unanswered.
const MOST_OPEN: usize = 8;

/// What ties an answer to its request, among one UE's messages.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RequestId {
    /// A UE has one registration or service request open in each protocol.
    Mobility(Protocol),
    Session(SessionRequestId),
    Call(u8),
}

/// A message's part in a transaction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// `None` for a request that is no attempt.
    Asks(Option<Attempt>),
    Proceeds,
    Ends(Outcome, Option<Cause>),
}

impl Role {
    pub fn of(message: &NasMessage<'_>) -> Option<(RequestId, Self)> {
        use Outcome::{Abandoned, Accepted, Rejected};
        Some(match *message {
            NasMessage::Mobility(protocol, message) => {
                (RequestId::Mobility(protocol), Self::in_mobility(protocol, message)?)
            }
            NasMessage::Session(id, message) => (
                RequestId::Session(id),
                match message {
                    Session::Request(kind) => {
                        Self::Asks((kind != RequestType::Other).then_some(Attempt::Session))
                    }
                    Session::Accept(_) => Self::Ends(Accepted, None),
                    Session::Reject(cause) => Self::Ends(Rejected, cause),
                    Session::Release(_) | Session::Confirmation => return None,
                },
            ),
            NasMessage::CallControl(call, message) => (
                RequestId::Call(call.id),
                match message {
                    CallControl::Setup(_) | CallControl::EmergencySetup(_) => Self::Asks(None),
                    CallControl::CallProceeding | CallControl::Alerting => Self::Proceeds,
                    CallControl::ConnectAcknowledge => return None,
                    CallControl::Connect => Self::Ends(Accepted, None),
                    CallControl::Clearing(cause) if call.from_caller => {
                        Self::Ends(Abandoned, cause)
                    }
                    CallControl::Clearing(cause) => Self::Ends(Rejected, cause),
                },
            ),
            NasMessage::PagingResponse(_)
            | NasMessage::CipheringModeCommand
            | NasMessage::Other => return None,
        })
    }

    fn in_mobility(protocol: Protocol, message: Mobility) -> Option<Self> {
        use Mobility::*;
        let emergency =
            if protocol == Protocol::FiveGmm { Attempt::Registration } else { Attempt::Attach };
        Some(match message {
            RegistrationRequest(own) => {
                Self::Asks((own.kind == RegistrationType::Emergency).then_some(emergency))
            }
            ServiceRequest(ServiceType::Emergency, _) => Self::Asks(Some(Attempt::Service)),
            ServiceRequest(ServiceType::EmergencyFallback, _) => {
                Self::Asks(Some(Attempt::Fallback))
            }
            ServiceRequest(ServiceType::Other, _) => Self::Asks(None),
            Accept(_) | ServiceAccept => Self::Ends(Outcome::Accepted, None),
            RegistrationReject(reject) => Self::Ends(Outcome::Rejected, reject.cause),
            ServiceReject(cause) | Abort(cause) => Self::Ends(Outcome::Rejected, cause),
            AuthenticationReject => Self::Ends(Outcome::Rejected, None),
            ServiceAbort => Self::Ends(Outcome::Abandoned, None),
            Detach(detach) => detach.by_ue.then_some(Self::Ends(Outcome::Abandoned, None))?,
            RegistrationComplete | AuthenticationRequest(_) | IdentityResponse(_) => return None,
            SecurityModeCommand(_) | SecurityModeComplete => return None,
            GutiReallocation(_) | TmsiReallocation(_) | ReallocationComplete => return None,
        })
    }
}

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
        (id, role): (RequestId, Role),
        name: MessageName,
        request: Option<Request>,
        ue: Option<&mut UeTransactions>,
        transport: &Transport,
    ) {
        let mut nobody = UeTransactions::default();
        let ue = ue.unwrap_or(&mut nobody);
        let (outcome, cause) = match role {
            Role::Asks(_) => return self.on_request(id, name, request, ue, transport),
            Role::Proceeds => {
                let mut open = ue.0.iter().flat_map(|pending| &pending.open);
                let own = open.find(|(own, _)| *own == id);
                let proceeds = |(_, call): &(_, _)| Progress::new(call, name, Event::Proceeds);
                return self.progress.extend(own.map(proceeds));
            }
            Role::Ends(outcome, cause) => (outcome, cause),
        };
        if let Some(ended) = ue.take(|own, _| own == id) {
            let frames = [ended.request.frame, transport.frame];
            let progress = Progress { cause, ..Progress::ending(&ended, name, outcome, frames) };
            ue.follow(&progress);
            self.progress.push(progress);
        }
    }

    /// TS 24.008 4.5.1.1: the start of ciphering accepts a CM service request.
    pub fn on_secured(&mut self, ue: &mut UeTransactions, transport: &Transport) {
        let service = ue.take(|id, _| id == RequestId::Mobility(Protocol::Mm));
        self.accept_by(service, MessageName("start of ciphering"), transport);
    }

    fn on_request(
        &mut self,
        id: RequestId,
        name: MessageName,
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

    fn accept_by(&mut self, open: Option<Arc<Transaction>>, name: MessageName, at: &Transport) {
        self.progress.extend(open.map(|open| {
            Progress::ending(&open, name, Outcome::Accepted, [open.request.frame, at.frame])
        }));
    }
}
