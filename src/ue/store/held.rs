//! One list in a UE, and whether it survives an accept that has none.

use std::sync::Arc;

use crate::codec::list::Validity;
use crate::codec::{Access, Network, Plmn};
use crate::ue::{Numbers, Reason};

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
    /// One MCC for each country.
    pub(super) fn country(self, plmn: Plmn) -> u16 {
        // TS 23.122 1.2: the countries with several MCCs.
        match (self, plmn.mcc()) {
            (Self::Current, 234..=235) => 234,
            (Self::Current, 310..=316) => 310,
            (Self::Current, 404..=406) => 404,
            (Self::Current, 440..=441) => 440,
            (Self::Current, 460..=461) => 460,
            (_, mcc) => mcc,
        }
    }

    pub(crate) fn same_country(self, one: Plmn, other: Plmn) -> bool {
        self.country(one) == self.country(other)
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

/// A list in the UE.
#[derive(Clone, Debug)]
pub struct Held {
    /// Its entries.
    pub numbers: Arc<Numbers>,
    /// The frame that sent it.
    pub frame: u32,
    pub(super) sender: Option<Network>,
    pub(super) validity: Validity,
    pub(super) access: Access,
}

impl Held {
    /// What becomes of the list at an accept from `here` that has none.
    pub(super) fn reason_without_a_list(&self, here: Option<Network>, rules: Rules) -> Reason {
        let Some((sender, here)) = self.sender.zip(here) else { return Reason::NoPlmn };
        match self.validity {
            _ if sender == here => Reason::SamePlmn,
            _ if !rules.same_country(sender.plmn, here.plmn) => Reason::OtherCountry(sender.plmn),
            // TS 24.501 5.3.12: an SNPN's lists hold there only, whatever EENLV says.
            _ if sender.nid.is_some() => Reason::OtherSnpn,
            Validity::Plmn => Reason::OtherPlmn(sender.plmn),
            Validity::Country => Reason::SameCountry,
        }
    }
}
