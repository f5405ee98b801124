//! The cells of a capture, and what each offers a phone without service.
//!
//! Only SIB1 names its cell. SIB2 and the MIB are tied to one by where they were heard. A message that
//! repeats adds nothing to what is kept.

mod broadcast;
#[cfg(test)]
mod tests;

use foldhash::HashMap;

pub use broadcast::{Barring, Broadcast, Sib1};

use super::{ExpertItem, Radio};
use crate::codec::carriers::rrc::PhysicalCell;
use crate::codec::{FindingKind, Plmn, Rat, Span};
use crate::report::{CellOffer, CellRecord};
use crate::ue::FrameNumber;

/// Where a message was heard.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Reception {
    pub radio: Radio,
    pub rat: Rat,
    pub heard_on: PhysicalCell,
}

/// The cells are numbered in the order of their first SIB1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CellId(u32);

/// What a message of system information shows, once it is tied to its cell.
#[derive(Clone, Copy, Debug)]
pub struct TiedBroadcast {
    pub cell: Option<CellId>,
    /// `None` for a message that has no place for the barring of emergency calls.
    pub bars_emergency_calls: Option<bool>,
}

#[derive(Debug, Default)]
pub struct Cells {
    cells: Vec<Cell>,
    ids: HashMap<(Rat, Plmn, u64), CellId>,
    receptions: HashMap<Reception, Heard>,
    /// How many messages were damaged.
    pub damaged: u64,
}

#[derive(Debug)]
struct Cell {
    record: CellRecord,
    /// The latest of each message.
    sib1: Sib1,
    sib2_bars: bool,
    mib_bars: bool,
}

/// What was heard on one frequency, and with one PCI if the log has that.
#[derive(Debug, Default)]
struct Heard {
    /// The cell of the latest SIB1.
    cell: Option<CellId>,
    /// With a PCI: the latest MIB, and a SIB2 that came before any SIB1.
    mib_bars: bool,
    early_sib2: Option<Barring>,
    /// Without a PCI: a message that bars calls could not be tied.
    has_untied_barring: bool,
    /// For later passes: each frame at which SIB2's cell or its barring changed.
    ties: Vec<(FrameNumber, TiedSib2)>,
}

/// The cell of a SIB2, and whether it bars emergency calls there.
type TiedSib2 = (Option<CellId>, bool);

impl Cells {
    /// Follows a message on the first pass.
    pub fn on_broadcast(
        &mut self,
        broadcast: &Broadcast,
        reception: Reception,
        frame: FrameNumber,
    ) {
        let has_pci = reception.heard_on.pci.is_some();
        let heard = self.receptions.entry(reception).or_default();
        match broadcast {
            Broadcast::Sib1(sib1) => {
                let key = (reception.rat, sib1.plmns[0], sib1.cell);
                let id = *self.ids.entry(key).or_insert_with(|| {
                    self.cells.push(Cell::new(sib1, reception.rat, frame));
                    CellId(self.cells.len() as u32 - 1)
                });
                heard.cell = Some(id);
                let cell = &mut self.cells[id.index()];
                if cell.sib1 != *sib1 {
                    cell.sib1 = sib1.clone();
                }
                if let Some(barring) = heard.early_sib2.take() {
                    cell.on_sib2(&barring);
                }
                cell.mib_bars = heard.mib_bars;
                cell.note_offer();
            }
            Broadcast::Sib2(barring) => {
                let bars = match heard.cell.map(|id| &mut self.cells[id.index()]) {
                    Some(cell) => {
                        cell.on_sib2(barring);
                        cell.note_offer();
                        cell.sib2_bars
                    }
                    None => {
                        heard.on_sib2_without_cell(barring, has_pci);
                        barring.bars_any(None)
                    }
                };
                if heard.ties.last().is_none_or(|&(_, tied)| tied != (heard.cell, bars)) {
                    heard.ties.push((frame, (heard.cell, bars)));
                }
            }
            &Broadcast::Mib { is_barred } if has_pci => {
                heard.mib_bars = is_barred;
                if let Some(cell) = heard.cell.map(|id| &mut self.cells[id.index()]) {
                    cell.mib_bars = is_barred;
                    cell.note_offer();
                }
            }
            &Broadcast::Mib { is_barred } => heard.has_untied_barring |= is_barred,
            &Broadcast::Damaged { is_sib1 } => {
                self.damaged += 1;
                // It may have been that of another cell on the frequency.
                heard.cell.take_if(|_| is_sib1 && !has_pci);
            }
            Broadcast::Other => {}
        }
    }

    /// What the first pass has found for the message in this frame.
    pub fn tie(
        &self,
        broadcast: &Broadcast,
        reception: Reception,
        frame: FrameNumber,
    ) -> TiedBroadcast {
        let (cell, bars_emergency_calls) = match broadcast {
            Broadcast::Sib1(sib1) => (
                self.ids.get(&(reception.rat, sib1.plmns[0], sib1.cell)).copied(),
                sib1.bars_emergency_calls(),
            ),
            Broadcast::Sib2(_) => {
                let ties = self.receptions.get(&reception).map_or(&[][..], |heard| &heard.ties);
                let tied = ties[..ties.partition_point(|&(since, _)| since <= frame)].last();
                tied.map_or((None, None), |&(_, (cell, bars))| (cell, Some(bars)))
            }
            Broadcast::Mib { .. } | Broadcast::Other | Broadcast::Damaged { .. } => (None, None),
        };
        TiedBroadcast { cell, bars_emergency_calls }
    }

    pub fn record(&self, id: CellId) -> &CellRecord {
        &self.cells[id.index()].record
    }

    /// Whether a message has barred calls in a cell that is unknown. A barred MIB with a PCI does not
    /// count, since its cell is none of the known ones.
    pub fn has_untied_barring(&self) -> bool {
        self.receptions.values().any(|heard| {
            heard.has_untied_barring
                || heard.early_sib2.as_ref().is_some_and(|barring| barring.bars_any(None))
        })
    }
}

impl CellId {
    fn index(self) -> usize {
        self.0 as usize
    }
}

impl Heard {
    fn on_sib2_without_cell(&mut self, barring: &Barring, has_pci: bool) {
        if !has_pci {
            self.has_untied_barring |= barring.bars_any(None);
        } else if self.early_sib2.as_ref().is_none_or(|earlier| !earlier.bars_any(None)) {
            self.early_sib2 = Some(barring.clone());
        }
    }
}

impl Cell {
    fn new(sib1: &Sib1, rat: Rat, frame: FrameNumber) -> Self {
        let record = CellRecord {
            cell: sib1.cell,
            rat,
            plmns: sib1.plmns.clone(),
            tac: sib1.tac,
            offer: CellOffer::Ims,
            unbarred_offer: None,
            lacks_sib2: sib1.barring.is_none(),
            frame,
        };
        Self { record, sib1: sib1.clone(), sib2_bars: false, mib_bars: false }
    }

    fn on_sib2(&mut self, barring: &Barring) {
        (self.sib2_bars, self.record.lacks_sib2) = (barring.bars_any(Some(&self.sib1)), false);
    }

    /// Notes the present offer, if it is worse than the earlier ones.
    fn note_offer(&mut self) {
        let (offer, record) = (self.sib1.offer(self.mib_bars, self.sib2_bars), &mut self.record);
        record.offer = record.offer.max(offer);
        if offer != CellOffer::CellBarred {
            record.unbarred_offer = record.unbarred_offer.max(Some(offer));
        }
    }
}

impl TiedBroadcast {
    pub fn finding(self, rat: Rat) -> Option<ExpertItem> {
        let text = match rat {
            Rat::Nr => "The cell bars emergency calls, as access category 2 (TS 38.331 5.3.14)",
            _ => "The cell bars emergency calls, with ac-BarringForEmergency (TS 36.331 5.3.3.2)",
        };
        (self.bars_emergency_calls == Some(true))
            .then(|| ExpertItem::new(FindingKind::EmergencyBarred, Span::default(), text))
    }
}
