//! Having tshark read a file, a pipe, or several files as one.

use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::process::Stdio;

use super::about::{self, cannot_run, complaints};
use super::batches::Batches;
use super::merge::{self, FrameMap};
use super::stream::Stream;
use super::{Tshark, interrupt};
use crate::files::STDIN;
use crate::provenance::Sha256Sum;
use crate::system;
use emergency_numbers::report::Line;

/// tshark's warnings, if any, or why the capture was not read to its end.
pub type TsharkOutcome = Result<Option<String>, String>;

impl Tshark {
    /// Calls `each` for every line on the capture; `id` tells it from others read at once. Also gives the
    /// capture's SHA-256. `watch` gets a handle whose position is how far tshark has read a file.
    pub fn read(
        &self,
        capture: &Path,
        id: usize,
        watch: Option<&dyn Fn(File)>,
        each: impl FnMut(Line<'_>),
    ) -> (TsharkOutcome, Option<String>) {
        let read = || {
            let file = open(capture)?;
            if !file.metadata().is_ok_and(|about| about.is_file()) {
                return self.read_live(file, id, each);
            }
            // An open file needs no permission, and unlike a pipe it serves formats that seek.
            let is_by_name =
                capture.as_os_str() != STDIN && !self.runner.is_other_user() && watch.is_none();
            if let Some((watch, handle)) = watch.zip(file.try_clone().ok()) {
                watch(handle);
            }
            Ok(std::thread::scope(|scope| {
                // Standard input has one position, which is tshark's while it reads.
                let sha256 = scope.spawn(|| Sha256Sum::of_file(capture));
                let (start, mut again) = ((&file).stream_position().ok(), file.try_clone().ok());
                let outcome = match is_by_name {
                    true => self.run(&Path::new(".").join(capture), Stdio::null(), each),
                    false => self.read_stream(file, id, each),
                };
                let of_stdin = || {
                    again.as_mut()?.seek(SeekFrom::Start(start?)).ok()?;
                    Sha256Sum::of_stream(again?).ok()
                };
                (outcome, sha256.join().ok().flatten().or_else(of_stdin))
            }))
        };
        let (outcome, sha256) = read().unwrap_or_else(|error| (Err(error), None));
        (outcome.map_err(|text| by_name(&text, capture)), sha256)
    }

    fn read_live(
        &self,
        source: File,
        id: usize,
        each: impl FnMut(Line<'_>),
    ) -> Result<(TsharkOutcome, Option<String>), String> {
        let (stream, pipe) = Stream::open(source).map_err(|error| error.to_string())?;
        let outcome = match self.read_stream(pipe, id, each) {
            Err(text)
                if stream.was_interrupted()
                    && text.contains("cut short in the middle of a packet")
                    && !text.contains("panicked") =>
            {
                Ok(None)
            }
            outcome => outcome,
        };
        match stream.take_read_error() {
            Some(error) => Err(format!("it could not be read to its end: {error}")),
            None => Ok((outcome, Some(stream.sha256()))),
        }
    }

    /// Reads all of `captures` as one, and calls `each` for every line. Also gives what was wrong
    /// with each file.
    pub fn read_merged(
        &self,
        captures: &[PathBuf],
        map: &FrameMap,
        each: impl FnMut(Line<'_>),
    ) -> (TsharkOutcome, Vec<Option<String>>) {
        let editcap = about::program("editcap").unwrap_or("editcap".into());
        let convert = |capture: &PathBuf| {
            let mut editcap = self.command(&editcap);
            editcap.args(["-F", "pcapng", "-", "-"]).stdin(open(capture)?);
            editcap
                .spawn()
                .map_err(|error| format!("cannot run editcap, which --merge needs: {error}"))
        };
        let mut converters = Vec::from_iter(captures.iter().map(convert));
        let readers = Vec::from_iter(converters.iter_mut().map(|converter| {
            let pipe = converter.as_mut().ok().and_then(|editcap| editcap.stdout.take());
            BufReader::new(
                pipe.map_or(Box::new(io::empty()) as Box<dyn Read + Send>, |pipe| Box::new(pipe)),
            )
        }));
        // With an option such as -c, tshark stops early, and editcap then ends on a broken pipe.
        let mut was_read_whole = false;
        let outcome = io::pipe().map_err(|error| error.to_string()).and_then(|(merged, writer)| {
            std::thread::scope(|scope| {
                let merger = scope.spawn(|| merge::merge(readers, BufWriter::new(writer), map));
                let outcome = self.read_stream(merged, 0, each)?;
                let merged = merger.join().unwrap_or(Err(io::ErrorKind::Other.into()));
                was_read_whole = merged.is_ok();
                match merged {
                    Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                        Err(format!("cannot merge: {error}"))
                    }
                    _ => Ok(outcome),
                }
            })
        });
        let problems = converters.into_iter().zip(captures).map(|(converter, capture)| {
            let output =
                converter.and_then(|editcap| editcap.wait_with_output().map_err(cannot_run));
            output.map_or_else(Some, |output| {
                let has_failed = was_read_whole && !output.status.success();
                let failure = has_failed.then(|| format!("editcap ended with {}", output.status));
                complaints(&output.stderr[..]).map(|text| by_name(&text, capture)).or(failure)
            })
        });
        (outcome, problems.collect())
    }

    fn read_stream(
        &self,
        capture: impl Read + Into<Stdio>,
        id: usize,
        each: impl FnMut(Line<'_>),
    ) -> TsharkOutcome {
        if self.arguments.iter().all(|argument| argument != "-2") {
            return self.run("-".as_ref(), capture.into(), each);
        }
        // tshark refuses to read standard input twice.
        let copy = self
            .workspace
            .file(&format!("capture-{id}"), capture)
            .map_err(|error| error.to_string())?;
        let outcome = self.run(&copy, Stdio::null(), each);
        let _ = std::fs::remove_file(copy);
        outcome
    }

    fn run(&self, capture: &Path, stdin: Stdio, each: impl FnMut(Line<'_>)) -> TsharkOutcome {
        let mut tshark = self.command(&self.program);
        tshark.arg("-r").arg(capture).args(&self.arguments).stdin(stdin);
        let read_both = |stdout, stderr| {
            std::thread::scope(|scope| {
                let outcome = scope.spawn(|| complaints(stderr));
                (read_lines(Batches::of(stdout), each), outcome.join().unwrap_or_default())
            })
        };
        let ((read, outcome), status) = interrupt::run(tshark, read_both).map_err(cannot_run)?;
        read.map_err(|error| {
            format!("the plugin's records cannot be read ({error}); is it of another version?")
        })?;
        match outcome {
            Some(text) if !status.success() || text.contains("panicked") => Err(text),
            None if !status.success() => Err(format!("tshark ended with {status}")),
            outcome => Ok(outcome),
        }
    }
}

fn read_lines(stdout: impl BufRead, mut each: impl FnMut(Line<'_>)) -> io::Result<()> {
    for line in stdout.split(b'\n') {
        Line::from_json(&line?).transpose()?.into_iter().for_each(&mut each);
    }
    Ok(())
}

fn open(capture: &Path) -> Result<File, String> {
    let file = match capture.as_os_str() == STDIN {
        true => system::standard_input(),
        false => File::open(capture),
    };
    file.map_err(|error| error.to_string())
}

/// Wireshark's tools know a capture that they got as an open file only as their standard input.
fn by_name(complaint: &str, capture: &Path) -> String {
    let name = format!("file \"{}\"", capture.display());
    complaint.replace("standard input", &name).replace("file \"-\"", &name)
}
