//! The lists that one UE holds (TS 24.301 5.3.7, TS 24.501 5.3.12, TS 24.008 4.7.3.1.3).

use std::sync::Arc;

use super::{Action, Numbers, Reason, Sim};
use crate::codec::list::{ListKind, Validity};
use crate::codec::{Access, Plmn};

/// Whose storage rules apply.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Rules {
    /// The published specifications.
    #[default]
    Current,
    /// TS 24.008 as CR 716 left it: MCCs are compared, and the SIM's numbers removed.
    Release5,
}

impl Rules {
    fn same_country(self, one: Plmn, other: Plmn) -> bool {
        // TS 23.122 1.2: the countries with several MCCs.
        let country = |plmn: Plmn| match (self, plmn.mcc()) {
            (Self::Current, 234..=235) => 234,
            (Self::Current, 310..=316) => 310,
            (Self::Current, 404..=406) => 404,
            (Self::Current, 440..=441) => 440,
            (Self::Current, 460..=461) => 460,
            (_, mcc) => mcc,
        };
        country(one) == country(other)
    }
}

/// What an accept has for one list.
#[derive(Clone, Debug, Default)]
pub enum Offer {
    /// A valid list.
    List(Arc<Numbers>, Validity),
    /// None, or one that the UE ignores.
    #[default]
    Absent,
    /// The capture does not show.
    Unknown,
}

/// An accept, as far as storage goes.
#[derive(Clone, Debug, Default)]
pub struct Update {
    /// The frame that holds it.
    pub frame: u32,
    /// The PLMN that it names.
    pub plmn: Option<Plmn>,
    /// The access that it came over.
    pub access: Access,
    /// Whether the UE ignores the whole message.
    pub discarded: bool,
    /// In the order of [`ListKind::ALL`].
    pub offers: [Offer; 3],
}

/// A list in the UE.
#[derive(Clone, Debug)]
pub struct Held {
    /// Its entries.
    pub numbers: Arc<Numbers>,
    /// The frame that sent it.
    pub frame: u32,
    sender: Option<Plmn>,
    validity: Validity,
    access: Access,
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
    held: [Option<Held>; 3],
    plmn: Option<Plmn>,
}

impl Store {
    /// The list of this kind that the UE holds.
    pub fn held(&self, kind: ListKind) -> Option<&Held> {
        self.held[kind as usize].as_ref()
    }

    /// The PLMN that last accepted the UE.
    pub fn plmn(&self) -> Option<Plmn> {
        self.plmn
    }

    /// Applies an accept. The changes are in the order of [`ListKind::ALL`].
    pub fn accept(&mut self, update: &Update, rules: Rules, sim: &Sim) -> [Change; 3] {
        if update.discarded {
            return self.keep_all(Reason::Discarded);
        }
        let plmn = update.plmn.or(self.plmn);
        if update.access == Access::Non3gpp && self.has_3gpp_list_for(plmn, rules) {
            return self.keep_all(Reason::Non3gppAccess);
        }
        self.plmn = plmn;
        ListKind::ALL.map(|kind| {
            let slot = &mut self.held[kind as usize];
            let reason = match &update.offers[kind as usize] {
                Offer::List(sent, validity) => {
                    let fewer = (rules == Rules::Release5 && kind == ListKind::Local)
                        .then(|| sim.remove_known(sent))
                        .flatten();
                    let reason = if fewer.is_some() { Reason::SentLessKnown } else { Reason::Sent };
                    *slot = Some(Held {
                        numbers: fewer.map_or_else(|| Arc::clone(sent), Arc::new),
                        frame: update.frame,
                        sender: plmn,
                        validity: *validity,
                        access: update.access,
                    });
                    reason
                }
                Offer::Absent => match slot {
                    Some(held) => held.without_successor(update.plmn, rules),
                    None => Reason::NothingHeld,
                },
                Offer::Unknown => Reason::Cut,
            };
            if matches!(reason.action(), Action::Deleted | Action::None) {
                *slot = None;
            }
            Change::new(reason, slot.as_ref())
        })
    }

    /// Applies a switch-off. The changes are in the order of [`ListKind::ALL`].
    pub fn switch_off(&mut self) -> [Change; 3] {
        let reason = |held: Option<Held>| held.map_or(Reason::NothingHeld, |_| Reason::SwitchOff);
        std::mem::take(self).held.map(|held| Change::new(reason(held), None))
    }

    fn keep_all(&self, reason: Reason) -> [Change; 3] {
        let reason = |held: Option<&Held>| held.map_or(Reason::NothingHeld, |_| reason);
        self.held.each_ref().map(|held| Change::new(reason(held.as_ref()), held.as_ref()))
    }

    /// TS 24.501 5.3.12A: either list from 3GPP access in this country shuts out non-3GPP access.
    fn has_3gpp_list_for(&self, plmn: Option<Plmn>, rules: Rules) -> bool {
        self.held.iter().flatten().any(|held| {
            held.access == Access::ThreeGpp
                && held
                    .sender
                    .zip(plmn)
                    .is_none_or(|(sender, here)| rules.same_country(sender, here))
        })
    }
}

impl Held {
    /// What becomes of the list at an accept from `here` that has none.
    fn without_successor(&mut self, here: Option<Plmn>, rules: Rules) -> Reason {
        match (self.sender, here) {
            (Some(sender), Some(here)) if sender == here => Reason::SamePlmn,
            (Some(sender), Some(here)) if !rules.same_country(sender, here) => {
                Reason::OtherCountry(sender)
            }
            (Some(sender), Some(_)) if self.validity == Validity::Plmn => Reason::OtherPlmn(sender),
            (Some(_), Some(_)) => Reason::SameCountry,
            _ => {
                // The first PLMN that is named stands for an unknown sender.
                self.sender = self.sender.or(here);
                Reason::NoPlmn
            }
        }
    }
}

impl Change {
    fn new(reason: Reason, held: Option<&Held>) -> Self {
        Self { reason, held: held.map(|held| (Arc::clone(&held.numbers), held.frame)) }
    }
}

#[cfg(test)]
mod tests;
