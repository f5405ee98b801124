//! What a terminal is shown while the captures are read.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, IsTerminal, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use emergency_numbers::report::{CallRecord, Escaped, Record, Subject};

use crate::files::STDIN;
use crate::system;
use crate::words::counted;

/// Of the findings of one name, so many are shown as they come.
const MOST_ALIKE: u64 = 20;

pub fn is_shown() -> bool {
    io::stderr().is_terminal()
}

/// Whether it is a pipe, and somebody sees what comes.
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

pub struct Progress {
    start: Instant,
    /// Those of the captures, or `None` if one is a pipe.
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
    shown: BTreeMap<String, u64>,
}

impl Progress {
    pub fn new(paths: &[PathBuf]) -> Self {
        let sizes = paths.iter().map(|path| size_of(path)).collect();
        Self { start: Instant::now(), sizes, count: paths.len(), state: Mutex::default() }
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
            let count = state.shown.entry(finding.name.clone()).or_default();
            *count += 1;
            if *count <= MOST_ALIKE {
                let more =
                    if *count == MOST_ALIKE { " (the report will have any more)" } else { "" };
                say(&format!(
                    "frame {}: {} {}: {}{more}",
                    record.frame, finding.severity, finding.name, finding.text
                ));
            }
        }
    }

    pub fn draw(&self) {
        let state = self.state();
        let positions = state.reading.values().filter_map(|mut file| file.stream_position().ok());
        let read = state.octets_done + positions.sum::<u64>();
        let (accepts, elapsed) = (counted(state.accepts, "accept"), self.start.elapsed());
        replace_line(&match &self.sizes {
            Some(sizes) => format!(
                "{}, {} of {} done, {accepts}",
                share(read, sizes.iter().sum(), elapsed),
                state.done,
                counted(self.count as u64, "capture")
            ),
            None => {
                format!("{accepts} in {}; Ctrl-C gives the report", duration(elapsed.as_secs()))
            }
        });
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub fn on_failed_call(call: &CallRecord) {
    let asked = call.asked().map_or(String::new(), ToString::to_string);
    say(&format!(
        "frame {}: failed so far: {asked} by {}: {}",
        call.frame,
        call.who(),
        call.reason.as_deref().unwrap_or_default()
    ));
}

/// `25%, 3 min left`. The first second is mostly tshark's start, and says little.
fn share(read: u64, all: u64, elapsed: Duration) -> String {
    let share = (read as f64 / all.max(1) as f64).min(1.0);
    let left = (elapsed.as_secs() >= 1 && share > 0.0)
        .then(|| elapsed.as_secs_f64() * (1.0 - share) / share);
    format!(
        "{:.0}%{}",
        (share * 100.0).floor(),
        left.map_or(String::new(), |left| format!(", {} left", duration(left.ceil() as u64)))
    )
}

fn duration(seconds: u64) -> String {
    if seconds < 120 { format!("{seconds} s") } else { format!("{} min", seconds / 60) }
}

fn say(line: &str) {
    replace_line(&format!("{}\x1b[K\n", Escaped(line)));
}

pub fn replace_line(line: &str) {
    if is_shown() {
        let _ = write!(io::stderr().lock(), "\r{line}\x1b[K");
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_time_left_follows_from_the_share_of_the_octets() {
        assert_eq!(share(25, 100, Duration::from_secs(60)), "25%, 3 min left");
        assert_eq!(share(0, 100, Duration::from_secs(5)), "0%");
    }
}
