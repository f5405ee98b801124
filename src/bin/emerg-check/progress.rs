//! What a terminal is shown while the captures are read.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, IsTerminal, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use emergency_numbers::report::{Asked, CallRecord, Escaped, Phrase, Record, Subject};
use indicatif::{ProgressBar, ProgressStyle};

use crate::files::STDIN;
use crate::mask::Mask;
use crate::system;
use crate::words::counted;
use emergency_numbers::codec::FindingKind;
use emergency_numbers::phrase;

/// How many findings of one name are printed as they come.
const MAX_ALIKE: u64 = 20;

pub fn is_shown() -> bool {
    io::stderr().is_terminal()
}

/// Whether the capture is a pipe, and standard error is a terminal.
pub fn is_watched_live(capture: &Path) -> bool {
    is_shown() && size_of(capture).is_none()
}

/// `None` for a pipe.
fn size_of(capture: &Path) -> Option<u64> {
    let about = match capture.as_os_str() == STDIN {
        true => system::standard_input().and_then(|file| file.metadata()),
        false => capture.metadata(),
    };
    about.map_or(Some(0), |about| about.is_file().then_some(about.len()))
}

pub struct Progress<'m> {
    mask: &'m Mask,
    bar: ProgressBar,
    /// The sizes of the captures, or `None` if one is a pipe.
    sizes: Option<Vec<u64>>,
    count: usize,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    /// By the index of the capture. The position of each is tshark's.
    reading: BTreeMap<usize, File>,
    done: usize,
    octets_done: u64,
    accepts: u64,
    shown: BTreeMap<FindingKind, u64>,
}

impl<'m> Progress<'m> {
    pub fn new(paths: &[PathBuf], mask: &'m Mask) -> Self {
        let sizes: Option<Vec<u64>> = paths.iter().map(|path| size_of(path)).collect();
        let template = match sizes {
            Some(_) => "{percent}%, {eta} left, {msg}",
            None => "{msg} in {elapsed}; Ctrl-C gives the report",
        };
        let style = ProgressStyle::with_template(template).expect("the template is valid");
        let bar = ProgressBar::new(sizes.iter().flatten().sum()).with_style(style);
        Self { mask, bar, sizes, count: paths.len(), state: Mutex::default() }
    }

    pub fn on_open(&self, index: usize, file: File) {
        self.state().reading.insert(index, file);
    }

    pub fn on_done(&self, index: usize) {
        let mut state = self.state();
        state.reading.remove(&index);
        state.done += 1;
        state.octets_done += self.sizes.as_ref().map_or(0, |sizes| sizes[index]);
    }

    pub fn on_record(&self, record: &Record, is_live: bool) {
        let mut state = self.state();
        state.accepts += u64::from(record.subject == Subject::Accept);
        for finding in record.findings.iter().filter(|_| is_live) {
            let count = state.shown.entry(finding.kind).or_default();
            *count += 1;
            if *count <= MAX_ALIKE {
                let more =
                    if *count == MAX_ALIKE { " (the report will have any more)" } else { "" };
                let (severity, name) = (finding.kind.severity().name(), finding.kind.name());
                self.print(&phrase![
                    format!("frame {}: {severity} {name}: ", record.frame),
                    finding.text.clone(),
                    more
                ]);
            }
        }
    }

    pub fn draw(&self) {
        let state = self.state();
        let positions = state.reading.values().filter_map(|mut file| file.stream_position().ok());
        self.bar.set_position(state.octets_done + positions.sum::<u64>());
        let accepts = counted(state.accepts, "accept");
        self.bar.set_message(match self.sizes {
            Some(_) => {
                format!(
                    "{} of {} done, {accepts}",
                    state.done,
                    counted(self.count as u64, "capture")
                )
            }
            None => accepts,
        });
    }

    pub fn on_failed_call(&self, call: &CallRecord) {
        let (asked, reason) = (
            call.asked().map(Asked::phrase).unwrap_or_default(),
            call.reason.clone().unwrap_or_default(),
        );
        self.print(&phrase![
            format!("frame {}: failed so far: ", call.frame.frame),
            asked,
            " by ",
            call.who(),
            ": ",
            reason
        ]);
    }

    /// Prints a line on standard error, above the progress line.
    pub fn print(&self, line: &Phrase) {
        self.bar.suspend(|| {
            _ = writeln!(io::stderr(), "{}", Escaped(self.mask.phrase(line, |_| None)))
        });
    }

    pub fn finish(&self) {
        self.bar.finish_and_clear();
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
