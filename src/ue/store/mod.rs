//! The lists that one UE holds (TS 24.301 5.3.7, TS 24.501 5.3.12, TS 24.008 4.7.3.1.3).

mod held;
mod non_3gpp;

use std::sync::Arc;

pub use held::{Held, Offer, Rules};
use non_3gpp::ThreeGppHistory;

use super::{Action, Numbers, Reason, Sim};
use crate::codec::list::{ListKind, PerList};
use crate::codec::{Access, Network, Plmn};

/// An accept, as far as storage goes.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Delivery {
    /// The frame that holds it.
    pub frame: u32,
    /// The network that it registers the UE in, if it tells.
    pub network: Option<Network>,
    /// The access that it came over.
    pub access: Access,
    /// Whether it says that the UE is registered over both accesses.
    pub on_both_accesses: bool,
    /// Whether it is one of MM or GMM. Those do not count as a registration over 3GPP access
    /// (TS 24.501 5.3.12A.1).
    pub before_eps: bool,
    /// Whether the UE discards the whole message.
    pub discarded: bool,
    /// Whether the UE has no valid SIM.
    pub has_no_sim: bool,
    /// What it has for each list.
    pub offers: PerList<Offer>,
}

/// What a message did to one list, and what is held afterwards.
#[derive(Clone, Debug)]
pub struct Change {
    /// Why; it also gives the [`Action`].
    pub reason: Reason,
    /// The entries now held, and the frame that sent them.
    pub held: Option<(Arc<Numbers>, u32)>,
}

/// One UE's lists, shared by all generations.
#[derive(Clone, Debug, Default)]
pub struct Store {
    held: PerList<Option<Held>>,
    network: Option<Network>,
    three_gpp: ThreeGppHistory,
    /// Whether the UE's last packet-switched accept was one of GPRS.
    pub(crate) on_gprs: bool,
    /// Whether the UE had no valid SIM at its last accept.
    pub(crate) has_no_sim: bool,
}

impl Store {
    /// The list of this kind that the UE holds.
    pub fn held(&self, kind: ListKind) -> Option<&Held> {
        self.held[kind].as_ref()
    }

    /// The PLMN that last accepted the UE.
    pub fn plmn(&self) -> Option<Plmn> {
        self.network.map(|network| network.plmn)
    }

    pub(crate) fn network(&self) -> Option<Network> {
        self.network
    }

    /// Applies an accept.
    pub fn deliver(&mut self, delivery: &Delivery, rules: Rules, sim: &Sim) -> PerList<Change> {
        if delivery.discarded {
            return PerList::from_fn(|kind| match self.held(kind) {
                None => Change::new(Reason::DiscardedAndNothingHeld, None),
                held => Change::new(Reason::Discarded, held),
            });
        }
        let sender = delivery.network.or(self.network);
        let country = sender.map(|sender| rules.country(sender.plmn));
        let over_3gpp = delivery.access == Access::ThreeGpp;
        if (over_3gpp || delivery.on_both_accesses) && !delivery.before_eps {
            self.three_gpp.register(country);
        }
        if over_3gpp || !self.three_gpp.is_registered {
            self.network = sender;
        }
        self.has_no_sim = delivery.has_no_sim;
        PerList::from_fn(|kind| {
            let (slot, offer) = (&mut self.held[kind], &delivery.offers[kind]);
            let left_alone = match over_3gpp {
                _ if delivery.has_no_sim => Some(Reason::NoSim),
                true => None,
                false => self.three_gpp.why_unchanged(kind, slot.as_ref(), offer, sender, rules),
            };
            let reason = left_alone.unwrap_or_else(|| match offer {
                Offer::List(sent, validity) => {
                    let fewer = (rules == Rules::Release5 && kind == ListKind::Local)
                        .then(|| sim.remove_known(sent))
                        .flatten();
                    let reason = if fewer.is_some() { Reason::SentLessKnown } else { Reason::Sent };
                    *slot = Some(Held {
                        numbers: fewer.map_or_else(|| Arc::clone(sent), Arc::new),
                        frame: delivery.frame,
                        sender,
                        validity: *validity,
                        access: delivery.access,
                    });
                    reason
                }
                Offer::Absent => slot.as_mut().map_or(Reason::NothingHeld, |held| {
                    let reason = held.reason_without_a_list(delivery.network, rules);
                    // The first network that is named stands for an unknown sender.
                    held.sender = held.sender.or(delivery.network);
                    reason
                }),
                Offer::Unknown => Reason::Cut,
            });
            if matches!(reason.action(), Action::Deleted | Action::None) {
                *slot = None;
            }
            Change::new(reason, slot.as_ref())
        })
    }

    /// Follows a detach or a reject, after which the UE is not registered over 3GPP access.
    pub fn leave_3gpp_access(&mut self) {
        self.three_gpp.is_registered = false;
    }

    /// Follows an accept that did not tell which of several PLMNs the UE is in.
    pub(crate) fn forget_network(&mut self) {
        self.network = None;
    }

    /// Applies a switch-off.
    pub fn switch_off(&mut self) -> PerList<Change> {
        let before = std::mem::take(self);
        let reason = |kind| before.held(kind).map_or(Reason::NothingHeld, |_| Reason::SwitchOff);
        PerList::from_fn(|kind| Change::new(reason(kind), None))
    }
}

impl Change {
    fn new(reason: Reason, held: Option<&Held>) -> Self {
        Self { reason, held: held.map(|held| (Arc::clone(&held.numbers), held.frame)) }
    }
}

#[cfg(test)]
mod tests;
