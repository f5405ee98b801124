//! What system information says about emergency calls.

use crate::codec::Plmn;
use crate::report::CellOffer;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Broadcast {
    Sib1(Sib1),
    /// SIB2 of LTE.
    Sib2(Barring),
    /// The MIB of NR.
    Mib {
        is_barred: bool,
    },
    /// A message without any of those.
    Other,
    Damaged {
        is_sib1: bool,
    },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sib1 {
    /// There is at least one.
    pub plmns: Vec<Plmn>,
    pub tac: Option<u32>,
    pub cell: u64,
    /// Whether the cell is barred, or reserved for all its PLMNs (TS 36.304 and TS 38.304, 5.3.1).
    pub is_barred: bool,
    pub has_ims_emergency: bool,
    /// `None` in LTE, where SIB2 has it.
    pub barring: Option<Barring>,
}

/// Whether emergency calls are barred (TS 36.331 5.3.3.2, TS 38.331 5.3.14).
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Barring {
    pub common: bool,
    /// The entries that replace the common one, each with the place of its PLMN in SIB1, from 1.
    pub per_plmn: Vec<(u64, bool)>,
}

impl Sib1 {
    /// The cell's offer, given whether another message bars the cell, or emergency calls.
    pub fn offer(&self, mib_bars: bool, sib2_bars: bool) -> CellOffer {
        if self.is_barred || mib_bars {
            CellOffer::CellBarred
        } else if sib2_bars || self.bars_emergency_calls() == Some(true) {
            CellOffer::EmergencyBarred
        } else if self.has_ims_emergency {
            CellOffer::Ims
        } else {
            CellOffer::None
        }
    }

    /// `None` in LTE.
    pub fn bars_emergency_calls(&self) -> Option<bool> {
        Some(self.barring.as_ref()?.bars_any(Some(self)))
    }
}

impl Barring {
    /// Whether it bars them for any PLMN of the cell with this SIB1. If the cell is unknown, it may
    /// have a PLMN without an entry of its own.
    pub fn bars_any(&self, sib1: Option<&Sib1>) -> bool {
        let Some(sib1) = sib1 else {
            return self.common || self.per_plmn.iter().any(|&(_, is_barred)| is_barred);
        };
        (1..=sib1.plmns.len() as u64).any(|place| {
            let own = self.per_plmn.iter().find(|&&(index, _)| index == place);
            own.map_or(self.common, |&(_, is_barred)| is_barred)
        })
    }
}
