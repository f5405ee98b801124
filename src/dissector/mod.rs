//! The post-dissector. The first pass finds and judges each message and writes the verdict into
//! a journal; every pass draws from the message's octets and that verdict.
#![forbid(unsafe_code)]

mod analysis;
mod carrier;
mod fields;
mod journal;
mod locate;
mod preferences;
mod records;
mod render;
mod statistics;
mod verdict;
mod view;

use std::sync::Mutex;

use analysis::Analysis;
use carrier::Carriers;
use journal::Journal;
use preferences::Settings;
use view::View;

use crate::epan::{self, Expert, Field, Frame, Host, Plugin, Preference, Scratch, Statistics};
use crate::report::{self, Record};

/// The state of one open capture file.
pub struct Dissector {
    settings: Settings,
    carriers: Carriers,
    analysis: Analysis,
    journal: Journal,
    /// Those of the frame last dissected, for the tap's listeners.
    records: Vec<Record>,
    scratch: Scratch,
}

impl Plugin for Dissector {
    const NAME: &str = "3GPP Emergency Numbers";
    const SHORT_NAME: &str = "EMERG";
    const FILTER_NAME: &str = "emerg";
    const STATISTICS_TITLE: &str = "3GPP Emergency Numbers";
    const RECORDS_ARGUMENT: &str = report::ARGUMENT;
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

    fn open(host: &Host) -> Self {
        locate::ask_for_marks(host);
        Self {
            settings: Settings::read(host),
            carriers: Carriers::new(host),
            analysis: Analysis::default(),
            journal: Journal::default(),
            records: Vec::new(),
            scratch: Scratch::default(),
        }
    }

    fn dissect(&mut self, frame: &Frame) {
        let Self { settings, carriers, analysis, journal, records, scratch } = self;
        records.clear();
        let mut show = |view: &View<'_>| {
            render::draw(frame, view, settings, scratch);
            if frame.is_tapped() {
                records.extend(records::of(frame.number(), view, settings));
            }
        };
        if frame.is_first_pass() {
            journal.forget_from(frame.number());
            locate::each_message(frame, carriers, |found, context| {
                if let Some((verdict, accept)) = analysis.judge(found, context, settings) {
                    let verdict = journal.write(frame, &found.message, verdict);
                    show(&View { message: found.message, verdict, accept });
                }
            });
        } else {
            for (message, verdict) in journal.read(frame) {
                show(&View::again(message, verdict, &settings.dialect));
            }
        }
        if !records.is_empty() {
            frame.notify_taps();
        }
    }

    fn start_statistics(statistics: &Statistics) {
        statistics::start(statistics);
    }

    fn count(&self, statistics: &Statistics) {
        self.records.iter().for_each(|record| statistics::count(statistics, record));
    }

    fn print_records(&self) {
        for line in self.records.iter().filter_map(|record| serde_json::to_string(record).ok()) {
            epan::print_line(&line);
        }
    }
}
