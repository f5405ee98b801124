//! The cells, and what they offer a phone in limited service.

use std::collections::{BTreeMap, BTreeSet};

use emergency_numbers::codec::{Plmn, Rat};
use emergency_numbers::report::{CellOffer, CellRecord, FrameRef};

use super::tally::{Count, Tally};
use crate::printer::Printer;
use crate::words::{counted, some_of};

pub const TITLE: &str = "What the cells offer a phone in limited service";
/// How many cells of one network and offer are named without `--verbose`.
const NAMED: usize = 5;

/// By their first PLMN and their identity.
#[derive(Debug, Default)]
pub struct Cells(BTreeMap<(Plmn, Rat, u64), Cell>);

#[derive(Clone, Debug)]
pub struct Cell {
    /// With the worst offers of all captures.
    pub record: CellRecord,
    /// Its first SIB1 in each capture.
    pub tally: Tally,
}

impl Cells {
    pub fn add(&mut self, place: FrameRef, record: CellRecord) {
        self.add_cell(&Cell { record, tally: Tally::once(place) });
    }

    pub(super) fn merge(&mut self, later: &Self) {
        later.iter().for_each(|cell| self.add_cell(cell));
    }

    fn add_cell(&mut self, cell: &Cell) {
        let CellRecord { ref plmns, rat, offer, unbarred_offer, lacks_sib2, .. } = cell.record;
        let Some(&plmn) = plmns.first() else { return };
        let entry = self.0.entry((plmn, rat, cell.record.cell)).and_modify(|known| {
            known.tally.add(&cell.tally);
            known.record.offer = known.record.offer.max(offer);
            known.record.unbarred_offer = known.record.unbarred_offer.max(unbarred_offer);
            known.record.lacks_sib2 &= lacks_sib2;
        });
        entry.or_insert_with(|| cell.clone());
    }

    pub fn iter(&self) -> impl Iterator<Item = &Cell> {
        self.0.values()
    }

    pub fn count(&self) -> u64 {
        self.0.len() as u64
    }

    fn count_of(&self, is_counted: impl Fn(&CellRecord) -> bool) -> u64 {
        self.iter().filter(|cell| is_counted(&cell.record)).count() as u64
    }

    /// How many cells fail `--require cells`.
    pub fn failed(&self) -> u64 {
        self.count_of(fails)
    }

    /// How many cells `--require cells` can judge. It passes over one that is barred for all.
    pub fn judged(&self) -> u64 {
        self.count_of(|cell| cell.offer == CellOffer::Ims || fails(cell))
    }

    /// How many cells offer emergency calls as far as their SIB1 goes, and have no SIB2 in the capture.
    pub fn without_sib2(&self) -> u64 {
        self.count_of(|cell| cell.offer == CellOffer::Ims && cell.lacks_sib2)
    }

    /// For the last line of a run with `--require cells`.
    pub fn verdict(&self) -> Option<String> {
        let (failed, judged) = (self.failed(), self.judged());
        match (failed, judged) {
            (_, 0) => None,
            (0, _) => Some(format!(
                "{} with IMS emergency calls in limited service",
                counted(judged, "cell")
            )),
            _ => Some(format!(
                "{failed} of {} without IMS emergency calls in limited service",
                counted(judged, "cell")
            )),
        }
    }

    /// `3 cells (2 ims, 1 none)`.
    pub fn totals(&self) -> String {
        let offers = by_offer(self.iter());
        let each = offers.iter().map(|(offer, cells)| format!("{} {}", cells.len(), offer.name()));
        format!("{} ({})", counted(self.count(), "cell"), Vec::from_iter(each).join(", "))
    }

    /// A line for each network and offer. A cell counts for its first PLMN.
    pub fn lines(&self, printer: &Printer<'_>) -> Vec<String> {
        let all = Vec::from_iter(&self.0);
        let networks = all.chunk_by(|(one, _), (next, _)| (one.0, one.1) == (next.0, next.1));
        let lines = networks.flat_map(|cells| {
            let (plmn, rat, _) = *cells[0].0;
            let offers = by_offer(cells.iter().map(|&(_, cell)| cell));
            offers.into_iter().map(move |(offer, cells)| {
                let noun = if rat == Rat::Nr { "NR cell" } else { "LTE cell" };
                let count = counted(cells.len() as u64, noun);
                let (sharing, names) = (sharing(&cells), names(offer, &cells, printer));
                format!("{plmn}, {count}{sharing}: {}{names}", offer.words())
            })
        });
        lines.collect()
    }
}

/// A cell that is barred for all at times still fails for what it offers at others.
fn fails(cell: &CellRecord) -> bool {
    cell.unbarred_offer.is_some_and(|offer| offer != CellOffer::Ims)
}

fn by_offer<'c>(cells: impl Iterator<Item = &'c Cell>) -> BTreeMap<CellOffer, Vec<&'c Cell>> {
    let mut offers = BTreeMap::<_, Vec<_>>::new();
    cells.for_each(|cell| offers.entry(cell.record.offer).or_default().push(cell));
    offers
}

fn sharing(cells: &[&Cell]) -> String {
    let others = BTreeSet::from_iter(cells.iter().flat_map(|cell| &cell.record.plmns[1..]));
    let shared = cells.iter().filter(|cell| cell.record.plmns.len() > 1).count();
    match shared {
        0 => String::new(),
        _ => format!(" ({shared} shared with {})", some_of(&Vec::from_iter(others))),
    }
}

/// The cells that need action, or with `--verbose` all.
fn names(offer: CellOffer, cells: &[&Cell], printer: &Printer<'_>) -> String {
    let is_named = |cell: &&&Cell| {
        printer.is_verbose
            || offer == CellOffer::EmergencyBarred
            || printer.run.policy.requires_cells && fails(&cell.record)
    };
    let mut names = Vec::from_iter(cells.iter().filter(is_named).map(|Cell { record, tally }| {
        let tac = record.tac.map(|tac| format!("TAC {tac:#x}, ")).unwrap_or_default();
        format!("{:#x} ({tac}{})", record.cell, printer.place(tally.first[0]))
    }));
    if names.len() > NAMED && !printer.is_verbose {
        let more = names.drain(NAMED..).count();
        names.push(format!("and {more} more, which --verbose names"));
    }
    if names.is_empty() { String::new() } else { format!(" in {}", names.join(", ")) }
}
