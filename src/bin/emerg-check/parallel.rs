//! Checking several captures at once, with progress on a terminal.

use std::io::{self, IsTerminal, Write};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use emergency_numbers::analysis::Gap;
use emergency_numbers::report::Subject;

use crate::mask::Mask;
use crate::provenance::Sha256Sum;
use crate::run::Capture;
use crate::summary::FrameRef;
use crate::tshark::{FrameMap, Line, Said, Tshark};

/// The results in the order of `paths`, however the work was shared.
pub fn check_all(
    tshark: &Tshark,
    paths: &[PathBuf],
    jobs: Option<NonZeroUsize>,
    mask: &Mask,
) -> Vec<Capture> {
    let jobs = jobs.or(thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
    let (next, accepts) = (AtomicUsize::new(0), AtomicU64::new(0));
    let (sender, results) = mpsc::channel();
    let mut done = Vec::new();
    thread::scope(|scope| {
        for sender in vec![sender; jobs.min(paths.len())] {
            let (next, accepts) = (&next, &accepts);
            scope.spawn(move || {
                let indices = std::iter::repeat_with(|| next.fetch_add(1, Relaxed));
                for (index, path) in indices.map_while(|index| Some((index, paths.get(index)?))) {
                    let _ = sender.send((index, check(tshark, index, path, accepts, mask)));
                }
            });
        }
        let start = Instant::now();
        loop {
            let (all, accepts, seconds) =
                (paths.len(), accepts.load(Relaxed), start.elapsed().as_secs());
            progress(&format!(
                "{} of {all} captures done, {accepts} accepts, {seconds} s",
                done.len()
            ));
            match results.recv_timeout(Duration::from_millis(200)) {
                Ok(result) => done.push(result),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => break progress(""),
            }
        }
    });
    done.sort_by_key(|&(index, _)| index);
    done.into_iter().map(|(_, capture)| capture).collect()
}

fn check(tshark: &Tshark, index: usize, path: &Path, accepts: &AtomicU64, mask: &Mask) -> Capture {
    let mut capture = Capture::new(path.display().to_string());
    let place = |frame| FrameRef { capture: index, frame };
    let (said, sha256) = thread::scope(|scope| {
        let sha256 = scope.spawn(|| Sha256Sum::of_file(path));
        let said = tshark.read(path, index, |line| match line {
            Line::Record(mut record) => {
                accepts.fetch_add((record.subject == Subject::Accept).into(), Relaxed);
                mask.record(&mut record);
                capture.summary.add(place(record.frame), *record);
            }
            Line::Call(mut call) => {
                mask.call(&mut call);
                capture.summary.add_call(*call, place);
            }
            Line::Gap(gap) => capture.summary.add_gap(place(gap.frame), &gap, imsi_of(&gap, mask)),
            Line::Contents(contents) => capture.contents = contents,
        });
        (said, sha256.join().ok().flatten())
    });
    Capture { problem: pass_on(&capture.name, said), sha256, ..capture }
}

fn imsi_of(gap: &Gap, mask: &Mask) -> Option<String> {
    gap.imsi.map(|imsi| mask.identity(&imsi.to_string()))
}

/// For `--merge`: what each file showed, and the one capture that they make up.
pub fn check_merged(tshark: &Tshark, paths: &[PathBuf], mask: &Mask) -> (Vec<Capture>, Capture) {
    let mut files =
        Vec::from_iter(paths.iter().map(|path| Capture::new(path.display().to_string())));
    let (mut whole, map) = (Capture::new("the merged capture".into()), FrameMap::default());

    let (said, problems) = tshark.read_merged(paths, &map, |line| match line {
        Line::Record(mut record) => {
            let place = map.place(record.frame);
            mask.record(&mut record);
            for finding in &mut record.findings {
                finding.rename_frame(|frame| {
                    let FrameRef { capture, frame } = map.place(frame);
                    format!("{} frame {frame}", mask.name(&paths[capture].display().to_string()))
                });
            }
            files[place.capture].summary.add(place, *record);
        }
        Line::Call(mut call) => {
            mask.call(&mut call);
            files[map.place(call.frame).capture].summary.add_call(*call, |frame| map.place(frame));
        }
        Line::Gap(gap) => {
            let place = map.place(gap.frame);
            files[place.capture].summary.add_gap(place, &gap, imsi_of(&gap, mask));
        }
        Line::Contents(contents) => whole.contents = contents,
    });
    for (index, (file, problem)) in files.iter_mut().zip(problems).enumerate() {
        (file.sha256, file.contents.period) =
            (Sha256Sum::of_file(&paths[index]), map.period(index));
        file.problem = problem;
        whole.summary.merge(&file.summary);
    }
    whole.problem = pass_on(&whole.name, said);
    (files, whole)
}

/// Prints tshark's warning, and gives its error.
fn pass_on(name: &str, said: Said) -> Option<String> {
    if let Ok(Some(warning)) = &said {
        progress("");
        crate::tell(&format!("{name}: {warning}"));
    }
    said.err()
}

/// Replaces the terminal's last line.
fn progress(line: &str) {
    if io::stderr().is_terminal() {
        let _ = write!(io::stderr(), "\r{line}\x1b[K");
    }
}
