//! The `-z` options that print lines of JSON.

use std::borrow::Cow;
use std::collections::BTreeSet;

use super::output::Output;
use crate::analysis::{Analysis, CallId, CellId, Cells, GapChange, OpenGaps};
use crate::epan;
use crate::report::{CallResult, Gap, GapCause, Line};

#[derive(Default)]
pub struct Printers {
    /// The calls with a frame that passed the filter of `-z emerg,results`.
    selected_calls: BTreeSet<CallId>,
    /// The calls that `-z emerg,failures` has printed.
    failed_calls: BTreeSet<CallId>,
    /// The cells with a frame that passed the filter of `-z emerg,cells`.
    selected_cells: BTreeSet<CellId>,
    /// A bit for each frame with a gap that passed the filter of `-z emerg,gaps`.
    selected_frames: Vec<u64>,
}

impl Printers {
    pub fn select_calls(&mut self, output: &Output) {
        self.selected_calls.extend(&output.calls);
    }

    pub fn select_cells(&mut self, output: &Output) {
        self.selected_cells.extend(&output.cells);
    }

    pub fn print_cells(&self, cells: &Cells) {
        self.selected_cells.iter().for_each(|&id| print(&Line::Cell(cells.record(id).clone())));
    }

    pub fn print_failures(&mut self, output: &Output, analysis: &mut Analysis) {
        for &id in output.calls.iter().chain(&output.changed_calls) {
            if analysis.calls()[id].result() == CallResult::Failed && self.failed_calls.insert(id) {
                print(&Line::FailedCall(analysis.call_record(id)));
            }
        }
    }

    /// A request that was never put together has no frame that a filter could select, so it always counts.
    pub fn print_calls(&mut self, output: &Output, analysis: &mut Analysis) {
        self.selected_calls.extend(&output.calls_of_pieces);
        self.selected_calls.iter().for_each(|&id| print(&Line::Call(analysis.call_record(id))));
    }

    /// A gap may still be withdrawn, so only gaps of the link type are printed before the end.
    pub fn select_gaps(&mut self, output: &Output) {
        for change in &output.changes {
            match change {
                GapChange::Added(gap @ Gap { cause: GapCause::LinkType(_), .. }) => {
                    print(&Line::Gap(*gap))
                }
                _ => {
                    let (word, bit) = bit_of(output.frame);
                    self.selected_frames.resize(self.selected_frames.len().max(word + 1), 0);
                    self.selected_frames[word] |= bit;
                }
            }
        }
    }

    pub fn print_gaps(&self, open_gaps: &OpenGaps) {
        let is_selected = |gap: &&Gap| {
            let (word, bit) = bit_of(gap.frame);
            self.selected_frames.get(word).is_some_and(|bits| bits & bit != 0)
        };
        open_gaps.gaps().filter(is_selected).for_each(|&gap| print(&Line::Gap(gap)));
    }
}

fn bit_of(frame: u32) -> (usize, u64) {
    (frame as usize / 64, 1 << (frame % 64))
}

pub fn print_records(output: &Output) {
    output.records.iter().for_each(|record| print(&Line::Record(Cow::Borrowed(record))));
}

pub fn print(line: &Line<'_>) {
    if let Ok(json) = line.to_json() {
        epan::print_line(&json);
    }
}
