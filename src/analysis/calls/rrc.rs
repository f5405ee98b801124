//! RRC connections for an emergency (TS 36.331 and TS 38.331, 5.3.3).
//!
//! An RRC connection counts as a try only if the radio rejects it, or if it follows such a reject.
//! Otherwise the try is the NAS request that the connection carries.

use super::call::State;
use super::{CallMessage, ConnectionCalls, Moment, NasScope, Request, TryId};
use crate::codec::Rat;
use crate::codec::carriers::rrc::Establishment;
use crate::codec::nas::names::MessageName;
use crate::report::{Asked, Attempt, Outcome, Side};

impl ConnectionCalls {
    /// If the step concerns a request for an emergency, gives the moment of that request.
    pub fn follow_rrc(&mut self, step: Establishment, at: Moment) -> Option<Moment> {
        let waiting = self.0.as_mut().and_then(|asking| asking.rrc_request.take());
        match step {
            Establishment::Request { is_emergency: true } => {
                self.0.get_or_insert_default().rrc_request = Some(at);
                self.latest().map(|_| at)
            }
            Establishment::Request { is_emergency: false } => None,
            Establishment::Setup => self.latest().and(waiting),
            Establishment::Reject => waiting,
        }
    }
}

impl NasScope<'_> {
    /// Follows a step for which [`ConnectionCalls::follow_rrc`] has given the moment `requested`.
    pub fn on_rrc(
        &mut self,
        rat: Rat,
        step: Establishment,
        (request, requested): (Request, Moment),
        at: Moment,
    ) {
        let [request_name, setup_name, reject_name] = names(rat);
        let asking = CallMessage::new(requested, Side::Caller, request_name);
        let latest = self.connection.latest().filter(|id| self.log.is_pending(id.call, at.time));
        // A phone logs its request of NAS before it has the connection for it.
        let open = latest.filter(|&id| self.log[id].is_open());
        match step {
            Establishment::Request { .. } => {
                let was_rejected = |&id: &TryId| matches!(self.log[id].state, State::Ended(_, _, end) if end.name == reject_name);
                if latest.as_ref().is_some_and(was_rejected) {
                    let call = self.log.continued_by(self.calls(), &request, true, at.time);
                    let id = self.log.open(call, request, asking);
                    self.keep(id);
                }
            }
            Establishment::Setup => {
                let connection = Asked::Attempt(Attempt::Connection);
                if let Some(id) = open.filter(|&id| self.log[id].asked == connection) {
                    self.end(
                        id,
                        Outcome::Accepted,
                        CallMessage::new(at, Side::Network, setup_name),
                    );
                }
            }
            Establishment::Reject => {
                let id = open.unwrap_or_else(|| {
                    let call = self.log.continued_by(self.calls(), &request, true, at.time);
                    let id = self.log.open_late(call, (request, asking), &[requested.frame]);
                    self.keep(id);
                    id
                });
                self.end(id, Outcome::Rejected, CallMessage::new(at, Side::Network, reject_name));
            }
        }
    }

    fn keep(&mut self, id: TryId) {
        self.connection.set_latest(id, 0);
        if let Some(calls) = &mut self.ue {
            calls.add(id.call);
        }
    }
}

/// The names of the request, the set-up and the reject.
fn names(rat: Rat) -> [MessageName; 3] {
    let names = match rat {
        Rat::Nr => ["RRCSetupRequest", "RRCSetup", "RRCReject"],
        Rat::Lte | Rat::Umts => {
            ["RRCConnectionRequest", "RRCConnectionSetup", "RRCConnectionReject"]
        }
    };
    names.map(MessageName)
}
