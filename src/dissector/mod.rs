//! The post-dissector. The first pass finds and judges each message and writes the verdict into
//! a journal; every pass draws from the message's octets and that verdict.
#![forbid(unsafe_code)]

mod broadcasts;
mod call_table;
mod contents;
mod fields;
mod journal;
mod locate;
mod output;
mod preferences;
mod prefilter;
mod printers;
mod render;
mod statistics;

use std::sync::Mutex;
use std::time::Duration;

use broadcasts::Broadcasts;
use contents::Survey;
use journal::Journal;
use locate::Layers;
use output::Output;
use prefilter::WiresharkPrefilter;
use printers::Printers;
use statistics::Counted;

use crate::analysis::{Analysis, CapturePoint, Input, Settings, Subject};
use crate::epan::{
    Expert, Field, Frame, Plugin, Preference, RawFrame, Statistics, Table, Treatment, Wireshark,
};
use crate::prefilter::SKIP_ARGUMENT;
use crate::report;
use crate::report::{Contents, GAPS_ARGUMENT, Line};

/// What `-z` prints, in the order of [`Plugin::PRINTERS`].
#[derive(Clone, Copy)]
enum Printed {
    Records,
    Gaps,
    Results,
    Failures,
    Cells,
    Contents,
    Nothing,
}
const PRINTED: [Printed; 7] = [
    Printed::Records,
    Printed::Gaps,
    Printed::Results,
    Printed::Failures,
    Printed::Cells,
    Printed::Contents,
    Printed::Nothing,
];

/// The state of one open capture file.
pub struct Dissector {
    settings: Settings,
    prefilter: WiresharkPrefilter,
    layers: Layers,
    analysis: Analysis,
    journal: Journal,
    broadcasts: Broadcasts,
    survey: Survey,
    output: Output,
    printers: Printers,
    counted: Counted,
}

impl Plugin for Dissector {
    const NAME: &str = render::TITLE;
    const SHORT_NAME: &str = "EMERG";
    const FILTER_NAME: &str = "emerg";
    const STATISTICS_TITLE: &str = "3GPP Emergency Numbers";
    const TABLE_TITLE: &str = "3GPP Emergency Calls";
    const TABLE_ARGUMENT: &str = "emerg,calls";
    const COLUMNS: &[(&str, bool)] = call_table::COLUMNS;
    const FAILURE_TITLE: &str = "Emergency numbers left out";
    const PRINTERS: &[&str] = &[
        report::RECORDS_ARGUMENT,
        GAPS_ARGUMENT,
        report::RESULTS_ARGUMENT,
        report::FAILURES_ARGUMENT,
        report::CELLS_ARGUMENT,
        report::CONTENTS_ARGUMENT,
        SKIP_ARGUMENT,
    ];
    const FILTER_TITLES: &[&str] = &["3GPP UE", "Emergency call"];
    const FIELDS: &[Field] = fields::FIELDS;
    const PREFERENCES: &[Preference] = preferences::PREFERENCES;

    fn experts() -> Vec<Expert> {
        fields::experts()
    }

    fn failure_expert() -> Expert {
        fields::failure_expert()
    }

    fn state() -> &'static Mutex<Option<Self>> {
        static STATE: Mutex<Option<Dissector>> = Mutex::new(None);
        &STATE
    }

    fn open(wireshark: &Wireshark) -> Self {
        locate::ask_for_marks(wireshark);
        Self {
            settings: preferences::read(wireshark),
            prefilter: WiresharkPrefilter::new(wireshark),
            layers: Layers::new(wireshark),
            analysis: Analysis::default(),
            journal: Journal::default(),
            broadcasts: Broadcasts::new(wireshark),
            survey: Survey::new(wireshark),
            output: Output::default(),
            printers: Printers::default(),
            counted: Counted::default(),
        }
    }

    fn classify(&mut self, frame: &RawFrame<'_>) -> Treatment {
        self.prefilter.classify(
            frame,
            frame.has_printer(Printed::Nothing as usize),
            self.analysis.awaits_packets(),
        )
    }

    fn dissect(&mut self, frame: &Frame) {
        self.output.begin(frame);
        match frame.is_first_pass() {
            true => self.first_pass(frame),
            false => self.later_pass(frame),
        }
        if frame.is_tapped() && !frame.was_skipped() && self.survey.is_undecoded(frame) {
            self.output.on_undecoded(frame);
        }
        self.output.finish(frame, self.analysis.open_gaps());
    }

    fn start_statistics(plugin: Option<&mut Self>, statistics: &Statistics) {
        if let Some(plugin) = plugin {
            plugin.counted.restart(statistics);
        }
        statistics::start(statistics);
    }

    fn count(&mut self, statistics: &Statistics) {
        let Self { counted, output, analysis, broadcasts, .. } = self;
        counted.count_frame(statistics, output, analysis, &broadcasts.cells);
    }

    fn fill_table(&mut self, table: &Table<'_>) {
        call_table::add_rows(table, &self.output.calls, &mut self.analysis);
    }

    fn conversation_filter(&mut self, index: usize, frame: u32) -> Option<String> {
        let mut verdicts = self.journal.verdicts_on(frame);
        if index == 0 {
            let ue = verdicts.find_map(|verdict| {
                if self.settings.show_ue {
                    self.analysis.relabel(verdict);
                }
                verdict.ue
            })?;
            // A UE may have had another number until its IMSI was known.
            return Some(ue.imsi.map_or(format!("emerg.ue == {}", ue.number), |imsi| {
                format!("emerg.imsi == \"{imsi}\"")
            }));
        }
        let try_id = verdicts.find_map(|verdict| Some(verdict.call_events.first()?.of));
        let call = try_id.or(self.analysis.calls().recognised_later(frame))?.call;
        Some(format!("emerg.call.id == {}", call.number()))
    }

    fn print_frame(&mut self, printer: usize) {
        match PRINTED[printer] {
            Printed::Records => printers::print_records(&self.output),
            Printed::Gaps => self.printers.select_gaps(&self.output),
            Printed::Results => self.printers.select_calls(&self.output),
            Printed::Failures => self.printers.print_failures(&self.output, &mut self.analysis),
            Printed::Cells => self.printers.select_cells(&self.output),
            Printed::Contents | Printed::Nothing => {}
        }
    }

    fn print_end(&mut self, printer: usize) {
        match PRINTED[printer] {
            Printed::Gaps => self.printers.print_gaps(self.analysis.open_gaps()),
            Printed::Results => {
                self.analysis.give_up_on_pieces(None, &self.settings);
                self.output.calls_of_pieces.extend(self.analysis.take_calls_of_pieces());
                self.printers.print_calls(&self.output, &mut self.analysis)
            }
            Printed::Cells => self.printers.print_cells(&self.broadcasts.cells),
            Printed::Contents => printers::print(&Line::Contents(Contents {
                skipped: self.prefilter.skipped,
                copies: self.analysis.copies(),
                damaged_broadcasts: self.broadcasts.cells.damaged,
                has_untied_barring: self.broadcasts.cells.has_untied_barring(),
                ..self.survey.contents()
            })),
            Printed::Records | Printed::Failures | Printed::Nothing => {}
        }
    }
}

impl Dissector {
    fn first_pass(&mut self, frame: &Frame) {
        let Self { settings, analysis, survey, .. } = self;
        if analysis.next_deadline().is_some() {
            if analysis.awaits_packets()
                && let Some(ends) = frame.ip_source().zip(frame.ip_destination())
            {
                analysis.on_packet(ends.into());
            }
            analysis.on_time(frame.time().into(), settings);
        }
        if frame.has_printer(Printed::Contents as usize) {
            survey.add(frame);
        }
        if !frame.was_skipped() {
            self.judge_messages(frame);
            frame.wake_at(self.analysis.next_deadline().map(|time| Duration::from_micros(time.0)));
        }
        self.output.follow_calls(frame, &mut self.analysis);
    }

    fn judge_messages(&mut self, frame: &Frame) {
        let Self { settings, prefilter, layers, analysis, journal, broadcasts, output, .. } = self;
        prefilter.dissect_version_3(frame, layers);
        let raw_sip = prefilter.raw_sip(frame);
        let (parts, mut has_accept) = (prefilter.learn(frame), false);
        journal.forget_from(frame.number());
        analysis.forget_from(frame.number());
        broadcasts.forget_from(frame.number());
        if let Some(located) = parts.and_then(|parts| locate::broadcast_among(frame, parts)) {
            return broadcasts.show(frame, &located, output);
        }

        let found =
            locate::each_message(frame, (parts, raw_sip), layers, |input, located, origin| {
                let mut accept = None;
                if let Some(verdict) =
                    analysis.judge(input, located.message, origin, settings, &mut accept)
                {
                    has_accept |= matches!(verdict.subject, Subject::Accept(_));
                    // The addresses of a device's log are those of the program that wrote it.
                    let has_nodes =
                        origin.point == CapturePoint::Network || matches!(input, Input::Sip { .. });
                    if !verdict.call_events.is_empty()
                        && has_nodes
                        && let Some(ends) = frame.ip_source().zip(frame.ip_destination())
                    {
                        analysis.set_addresses(&verdict, ends.into());
                    }
                    let verdict = journal.write(frame, located, verdict);
                    output.show(
                        frame,
                        Some(located),
                        verdict,
                        &mut accept,
                        (settings, analysis.calls()),
                    );
                }
                output.follow(analysis.open_gaps());
            });
        found.iter().for_each(|located| broadcasts.show_and_keep(frame, located, output));
        if has_accept {
            prefilter.on_accept();
        }
    }

    fn later_pass(&mut self, frame: &Frame) {
        let Self { settings, prefilter, layers, analysis, journal, broadcasts, output, .. } = self;
        prefilter.dissect_version_3(frame, layers);
        for (located, verdict) in journal.read(frame) {
            if settings.show_ue {
                analysis.relabel(verdict);
            }
            output.show(frame, located.as_ref(), verdict, &mut None, (settings, analysis.calls()));
        }
        if broadcasts.has_any() {
            let parts = prefilter.broadcast_again(frame);
            match parts.and_then(|parts| locate::broadcast_among(frame, parts)) {
                Some(located) => broadcasts.show(frame, &located, output),
                None => broadcasts.show_kept(frame, output),
            }
        }
        output.recall(frame, analysis);
    }
}
