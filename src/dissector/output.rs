//! What a frame gives the tree and the tap's listeners.

use super::locate::Located;
use super::{render, statistics};
use crate::analysis::{
    Analysis, Gap, GapCause, Hides, Ledger, LedgerChange, Message, Settings, Verdict, View,
};
use crate::codec::Accept;
use crate::epan::{self, Frame, Scratch, Statistics, Table};
use crate::report::{Record, Subject};

#[derive(Default)]
pub struct Output {
    /// The frame last dissected, with its records and what it changed in the ledger.
    frame: u32,
    records: Vec<Record>,
    changes: Vec<LedgerChange>,
    /// A bit for each frame with a gap that the filter of `-z emerg,gaps` has let through.
    selected: Vec<u64>,
    scratch: Scratch,
}

impl Output {
    pub fn begin(&mut self, frame: &Frame) {
        self.frame = frame.number();
        self.records.clear();
        self.changes.clear();
    }

    /// Draws and records a message. `located` is `None` if this pass has not found it again.
    pub fn show<'m>(
        &mut self,
        frame: &'m Frame,
        located: Option<&Located<'m>>,
        verdict: &'m Verdict,
        accept: &mut Option<Accept<'m>>,
        settings: &Settings,
    ) {
        let place = match (&verdict.plaintext, located) {
            (Some(plaintext), _) => {
                frame.add_source(&plaintext.octets, c"Deciphered NAS").map(|source| (source, 0))
            }
            (None, Some(located)) => {
                Some((located.source, located.start + usize::from(verdict.header)))
            }
            (None, None) if verdict.only_names_its_ue() => {
                frame.sources().next().map(|source| (source, 0))
            }
            (None, None) => {
                frame.tell_failure(
                    c"a message of the first pass is gone; read the capture in one pass",
                );
                return self.records.push(Record::new(Subject::Lost, frame.number()));
            }
        };
        let message = located.map_or(Message::whole(&[]), |located| located.message);
        let view = View::new(message, verdict, accept, settings);
        if let Some(place) = place {
            render::draw(frame, place, &view, &self.scratch);
        }
        if frame.is_tapped() {
            self.records.extend(view.record(frame.number(), frame.ip_source()));
        }
    }

    /// On the first pass: follows the ledger after each message.
    pub fn follow(&mut self, ledger: &Ledger) {
        self.changes.extend_from_slice(ledger.changes());
    }

    /// On later passes, which know the gaps that have stayed and what became of a call.
    pub fn recall(&mut self, frame: &Frame, analysis: &Analysis) {
        if let Some(call) = analysis.recognised_later(self.frame) {
            render::draw_recognised_later(frame, call, &self.scratch);
        }
        let gaps = analysis.ledger().gaps_in(self.frame);
        self.changes.extend(gaps.copied().map(LedgerChange::Entered));
    }

    /// The frame's link type is one that nothing decodes. Such a gap needs no ledger.
    pub fn on_undecoded(&mut self, frame: &Frame) {
        let cause = GapCause::LinkType(frame.user_link_type());
        let gap = Gap { cause, frame: self.frame, hides: Hides::PossibleAccept, imsi: None };
        self.changes.push(LedgerChange::Entered(gap));
    }

    /// Draws the frame's gaps, and has the listeners called.
    pub fn finish(&self, frame: &Frame, ledger: &Ledger) {
        // On the first pass every request is still unanswered.
        let is_known = |gap: &&Gap| !frame.is_first_pass() || gap.cause != GapCause::Unanswered;
        let is_news = |change: &_| matches!(change, LedgerChange::Entered(gap) if is_known(&gap));
        if self.changes.iter().any(is_news) {
            for gap in ledger.gaps_in(self.frame).filter(|gap| gap.is_reported()).filter(is_known) {
                render::draw_gap(frame, gap, &self.scratch);
            }
        }
        if !(self.records.is_empty() && self.changes.is_empty()) && frame.is_tapped() {
            frame.notify_taps();
        }
    }

    pub fn count(&self, tree: &Statistics) {
        self.records.iter().for_each(|record| statistics::count(tree, record));
        self.changes.iter().for_each(|change| statistics::count_gap(tree, change));
    }

    pub fn count_in_table(&self, table: &Table) {
        let steps = self.records.iter().flat_map(|record| &record.steps);
        steps.for_each(|step| statistics::count_in_table(table, step));
    }

    pub fn print_records(&self) {
        self.records.iter().for_each(print_json);
    }

    /// A gap may yet be struck out, so all but those of the link type are printed at the end.
    pub fn select_gaps(&mut self) {
        for change in &self.changes {
            match change {
                LedgerChange::Entered(gap @ Gap { cause: GapCause::LinkType(_), .. }) => {
                    print_json(gap)
                }
                _ => {
                    let (word, bit) = bit_of(self.frame);
                    self.selected.resize(self.selected.len().max(word + 1), 0);
                    self.selected[word] |= bit;
                }
            }
        }
    }

    pub fn print_gaps(&self, ledger: &Ledger) {
        let is_selected = |gap: &&Gap| {
            let (word, bit) = bit_of(gap.frame);
            self.selected.get(word).is_some_and(|bits| bits & bit != 0)
        };
        ledger.gaps().filter(is_selected).for_each(print_json);
    }
}

fn bit_of(frame: u32) -> (usize, u64) {
    (frame as usize / 64, 1 << (frame % 64))
}

pub fn print_json(value: &impl serde::Serialize) {
    if let Ok(line) = serde_json::to_string(value) {
        epan::print_line(&line);
    }
}
