//! The post-dissector. The first pass finds and judges each message and writes the verdict into
//! a journal; every pass draws from the message's octets and that verdict.
#![forbid(unsafe_code)]

mod contents;
mod fields;
mod journal;
mod locate;
mod preferences;
mod render;
mod statistics;

use std::sync::Mutex;

use contents::Survey;
use journal::Journal;
use locate::{Layers, Located};

use crate::analysis::{Analysis, Message, Settings, Verdict, View};
use crate::codec::Accept;
use crate::epan::{self, Expert, Field, Frame, Host, Plugin, Preference, Scratch, Statistics};
use crate::report::{self, Record, Subject};

/// The state of one open capture file.
pub struct Dissector {
    settings: Settings,
    layers: Layers,
    analysis: Analysis,
    journal: Journal,
    survey: Survey,
    output: Output,
}

#[derive(Default)]
struct Output {
    /// Those of the frame last dissected, for the tap's listeners.
    records: Vec<Record>,
    scratch: Scratch,
}

impl Output {
    /// Draws and records a message. `located` is `None` if this pass has not found it again.
    #[inline]
    fn show<'m>(
        &mut self,
        frame: &'m Frame,
        (located, verdict): (Option<&Located<'m>>, &'m Verdict),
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
}

impl Plugin for Dissector {
    const NAME: &str = "3GPP Emergency Numbers";
    const SHORT_NAME: &str = "EMERG";
    const FILTER_NAME: &str = "emerg";
    const STATISTICS_TITLE: &str = "3GPP Emergency Numbers";
    const RECORDS_ARGUMENT: &str = report::ARGUMENT;
    const CONTENTS_ARGUMENT: &str = report::CONTENTS_ARGUMENT;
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
            settings: preferences::read(host),
            layers: Layers::new(host),
            analysis: Analysis::default(),
            journal: Journal::default(),
            survey: Survey::new(host, Self::FILTER_NAME),
            output: Output::default(),
        }
    }

    fn dissect(&mut self, frame: &Frame) {
        let Self { settings, layers, analysis, journal, survey, output } = self;
        if !output.records.is_empty() {
            output.records.clear();
        }
        if frame.is_first_pass() {
            if frame.is_surveyed() {
                survey.add(frame);
            }
            journal.forget_from(frame.number());
            locate::each_message(frame, layers, |kind, located, origin| {
                let mut accept = None;
                if let Some(verdict) =
                    analysis.judge(kind, located.message, origin, settings, &mut accept)
                {
                    let verdict = journal.write(frame, located, verdict);
                    output.show(frame, (Some(located), verdict), &mut accept, settings);
                }
            });
        } else {
            for (located, verdict) in journal.read(frame) {
                output.show(frame, (located.as_ref(), verdict), &mut None, settings);
            }
        }
        if !output.records.is_empty() {
            frame.notify_taps();
        }
    }

    fn start_statistics(statistics: &Statistics) {
        statistics::start(statistics);
    }

    fn count(&self, statistics: &Statistics) {
        self.output.records.iter().for_each(|record| statistics::count(statistics, record));
    }

    fn print_records(&self) {
        for line in
            self.output.records.iter().filter_map(|record| serde_json::to_string(record).ok())
        {
            epan::print_line(&line);
        }
    }

    fn print_contents(&self) {
        serde_json::to_string(&self.survey.contents())
            .iter()
            .for_each(|line| epan::print_line(line));
    }
}
