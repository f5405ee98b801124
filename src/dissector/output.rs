//! Drawing a frame into the tree, and keeping its records for the tap's listeners.

use super::locate::{Located, LocatedBroadcast};
use super::{call_table, render};
use crate::analysis::{
    Analysis, Broadcast, CallId, CallLog, CellId, Cells, GapChange, Message, OpenGaps, Settings,
    Verdict, View,
};
use crate::codec::Accept;
use crate::epan::{self, Canvas, Frame, Scratch};
use crate::report::{Gap, GapCause, Hides, Record, Subject};

#[derive(Default)]
pub struct Output {
    /// The frame last dissected, with its records and the gaps that it added or withdrew.
    pub frame: u32,
    pub records: Vec<Record>,
    pub changes: Vec<GapChange>,
    /// The calls that it has a message of, and those that have changed without one.
    pub calls: Vec<CallId>,
    pub changed_calls: Vec<CallId>,
    /// All calls so far whose request was never put together.
    pub calls_of_pieces: Vec<CallId>,
    /// The cells that it has system information of.
    pub cells: Vec<CellId>,
    scratch: Scratch,
}

impl Output {
    pub fn begin(&mut self, frame: &Frame) {
        self.frame = frame.number();
        self.records.clear();
        self.changes.clear();
        self.calls.clear();
        self.changed_calls.clear();
        self.cells.clear();
    }

    /// Draws and records a message. `located` is `None` if this pass has not found it again.
    pub fn show<'m>(
        &mut self,
        frame: &'m Frame,
        located: Option<&Located<'m>>,
        verdict: &'m Verdict,
        accept: &mut Option<Accept<'m>>,
        (settings, calls): (&Settings, &CallLog),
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
            (None, None) => return self.on_lost(frame),
        };
        let message = located.map_or(Message::whole(&[]), |located| located.message);
        let view = View::new(message, verdict, accept, settings, calls);
        if let Some(place) = place {
            render::draw(frame, place, &view, &self.scratch);
        }
        if frame.is_tapped() {
            self.records.extend(view.record(frame.number(), frame.ip_source()).map(|record| {
                let country =
                    record.network().and_then(|network| epan::country(network.plmn.mcc()));
                Record { country: country.map(|name| name.to_string()), ..record }
            }));
            self.calls.extend(verdict.call_events.iter().map(|event| event.of.call));
        }
    }

    /// Says that a later pass has not found a message of the first again.
    pub fn on_lost(&mut self, frame: &Frame) {
        frame.report_failure(c"a message of the first pass is gone; read the capture in one pass");
        self.records.push(Record::new(Subject::Lost, frame.number()));
    }

    /// Draws and records a message of system information.
    pub fn show_broadcast(
        &mut self,
        frame: &Frame,
        &LocatedBroadcast { reception, message, .. }: &LocatedBroadcast<'_>,
        broadcast: &Broadcast,
        cells: &Cells,
    ) {
        if matches!(broadcast, Broadcast::Other | Broadcast::Damaged { .. }) {
            return;
        }
        let tied = cells.tie(broadcast, reception, frame.number());
        let finding = tied.finding(reception.rat);
        if frame.has_tree() || finding.is_some() {
            let range = message.start..message.start + message.message.octets.len();
            let canvas = Canvas::new(frame, message.source, range, &self.scratch);
            let cell = tied.cell.map(|id| cells.record(id));
            render::draw_broadcast(canvas.root(), broadcast, (tied, cell), finding.as_ref());
        }
        if frame.is_tapped() {
            self.cells.extend(tied.cell);
            self.records.extend(finding.map(|finding| Record {
                findings: vec![finding.into()],
                ..Record::new(Subject::Cell, frame.number())
            }));
        }
    }

    /// On the first pass: collects the changes to the gaps after each message.
    pub fn follow(&mut self, open_gaps: &OpenGaps) {
        self.changes.extend_from_slice(open_gaps.changes());
    }

    /// At the end of the first pass over a frame.
    pub fn follow_calls(&mut self, frame: &Frame, analysis: &mut Analysis) {
        for id in analysis.take_calls_of_pieces() {
            self.calls.push(id);
            self.calls_of_pieces.push(id);
        }
        self.changed_calls = analysis.take_changed_calls();
        for &id in self.calls.iter().chain(&self.changed_calls) {
            for table in frame.tables().filter(|table| table.has_row(id.number())) {
                call_table::set_row(&table, &analysis.call_record(id));
            }
        }
    }

    /// On later passes: adds the gaps that remained, and the calls that were recognised later.
    pub fn recall(&mut self, frame: &Frame, analysis: &Analysis) {
        if let Some(id) = analysis.calls().recognised_later(self.frame) {
            render::draw_recognised_later(frame, id, analysis.calls(), &self.scratch);
            self.calls.push(id.call);
        }
        let gaps = analysis.open_gaps().gaps_in(self.frame);
        self.changes.extend(gaps.copied().map(GapChange::Added));
    }

    /// Adds the gap for a link type that nothing decodes. Such a gap is never withdrawn.
    pub fn on_undecoded(&mut self, frame: &Frame) {
        let cause = GapCause::LinkType(frame.user_link_type());
        let gap = Gap { cause, frame: self.frame, hides: Hides::PossibleAccept, imsi: None };
        self.changes.push(GapChange::Added(gap));
    }

    /// Draws the frame's gaps, and has the listeners called.
    pub fn finish(&self, frame: &Frame, open_gaps: &OpenGaps) {
        let is_known = |gap: &&Gap| !frame.is_first_pass() || !gap.cause.is_provisional();
        let is_news = |change: &_| matches!(change, GapChange::Added(gap) if is_known(&gap));
        if self.changes.iter().any(is_news) {
            for gap in
                open_gaps.gaps_in(self.frame).filter(|gap| gap.is_reported()).filter(is_known)
            {
                render::draw_gap(frame, gap, &self.scratch);
            }
        }
        let has_calls = !(self.calls.is_empty() && self.changed_calls.is_empty());
        let has_others =
            !(self.records.is_empty() && self.changes.is_empty() && self.cells.is_empty());
        if (has_calls || has_others) && frame.is_tapped() {
            frame.notify_taps();
        }
    }
}
